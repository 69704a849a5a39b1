//! What an environment's card says.

use super::card::{Card, Picture};
use super::fact::Fact;
use super::injection_facts;
use crate::cable::Band;
use crate::data::notation::rough_hertz;
use crate::physics::transient::Shape;
use crate::scenario::model::{
    Chamber, EnvironmentKind, EquivalenceKeys, IncidentWave, Level, NamedEnvironment, Output,
};

/// The `output` is one that uses the environment.
pub fn card(environment: &NamedEnvironment, output: &Output, frequency: f64, band: Band) -> Card {
    let (kind, picture) = kind_and_picture(&environment.kind);
    let mut card = Card::new(&environment.name, kind, picture);
    let field = environment.level(frequency).unwrap_or(0.0);
    let mut strength = Fact::measure(field, "V/m");
    if environment.stated_level().is_none() {
        strength = Fact::words(format!("{} at {}", strength.text, rough_hertz(frequency)));
    }
    let is_pulse = matches!(output, Output::Transient(keys) if !matches!(keys.waveform.shape, Shape::Burst { .. }));
    let label = |what: &str| format!("{what}, {}", if is_pulse { "peak" } else { "rms" });
    match environment.kind {
        EnvironmentKind::Source(_) => card.note(&label("emf"), injection_facts::level(environment, band)),
        EnvironmentKind::Clamp(_) => card.note(&label("current"), injection_facts::level(environment, band)),
        EnvironmentKind::Chamber(_) => card.note("E₀, rms total field", strength),
        _ => card.note(&label("field"), strength),
    }
    if let Some(modulation) = environment.modulation {
        match output {
            Output::Rectification(_) | Output::Equivalence(EquivalenceKeys { part: Some(_), .. }) => {
                card.note("modulation", Fact::words(modulation.name()));
            }
            _ => card.note("results are", Fact::words(modulation.label())),
        }
    }
    match &environment.kind {
        EnvironmentKind::Wave(incident) => note_angles(&mut card, incident),
        EnvironmentKind::Source(keys) => injection_facts::note_source(&mut card, keys),
        EnvironmentKind::Clamp(keys) => injection_facts::note_clamp(&mut card, keys),
        EnvironmentKind::WorstCase => card.note("direction", Fact::words("the worst at each row")),
        EnvironmentKind::Turntable(hall) => {
            card.note("directions", Fact::count(hall.directions));
            card.note("planes", Fact::count(hall.planes));
            card.note("orientations", Fact::count(hall.orientations));
        }
        EnvironmentKind::Chamber(chamber) => note_chamber(&mut card, chamber, field, frequency),
    }
    card
}

fn kind_and_picture(kind: &EnvironmentKind) -> (&'static str, Picture) {
    match kind {
        EnvironmentKind::Wave(incident) => {
            let (direction, field) = incident.wave.vectors();
            ("Plane wave", Picture::Wave { direction, field })
        }
        EnvironmentKind::Source(keys) if injection_facts::is_between_wires(keys) => {
            ("Source", Picture::SourceBetweenWires)
        }
        EnvironmentKind::Source(_) => ("Source", Picture::SourceToGround),
        EnvironmentKind::Clamp(keys) => ("Injection clamp", Picture::Clamp(injection_facts::method(keys))),
        EnvironmentKind::WorstCase => ("Worst plane wave", Picture::WorstCase),
        EnvironmentKind::Turntable(hall) => ("Turntable test", Picture::Turntable { directions: hall.directions }),
        EnvironmentKind::Chamber(chamber) if chamber.is_simulated() => {
            ("Simulated reverberation chamber", Picture::Chamber)
        }
        EnvironmentKind::Chamber(_) => ("Reverberation chamber", Picture::Chamber),
    }
}

fn note_angles(card: &mut Card, incident: &IncidentWave) {
    let (labels, angles) = match incident.site_angles {
        Some(angles) => (["elevation", "azimuth", "polarisation from vertical"], angles),
        None => (["θ", "φ", "α"], incident.wave.angles()),
    };
    for (label, angle) in labels.into_iter().zip(angles) {
        card.note(label, Fact::measure(angle, "deg"));
    }
}

fn note_chamber(card: &mut Card, chamber: &Chamber, field: f64, frequency: f64) {
    card.note("stirrer positions", Fact::count(chamber.positions));
    if chamber.level != Level::TotalRms {
        card.note(
            if chamber.level == Level::MaxComponent { "largest component" } else { "largest total field" },
            Fact::measure(field * chamber.level_ratio, "V/m"),
        );
    }
    let Some(simulation) = chamber.simulation(frequency) else { return };
    card.note(if simulation.standing { "standing waves" } else { "waves" }, Fact::count(simulation.waves));
    card.note("seed", Fact::words(simulation.seed.to_string()));
    card.note(
        "waves are",
        Fact::words(if chamber.redraw { "new at each frequency" } else { "the same at each frequency" }),
    );
    if simulation.fresh < simulation.waves {
        let fresh_percent = 100.0 * f64::from(simulation.fresh) / f64::from(simulation.waves);
        card.note("overlap", Fact::measure(100.0 - fresh_percent, "%"));
    }
}
