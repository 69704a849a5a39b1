//! Lines and environments as plain facts and coordinates, for a report to draw. A swept fact becomes a span.

use std::collections::BTreeSet;

use super::job::Job;
use crate::data::notation::{count, engineering, hertz, metres, round_to, short};
use crate::numerics::complex::abs;
use crate::physics::{SPEED_OF_LIGHT, Termination};
use crate::scenario::model::{Environment, EnvironmentKind, Level, Line, ModelName, Named, Structure};

pub struct Sketch {
    pub name: String,
    /// Such as "Wire over ground".
    pub kind: &'static str,
    pub picture: Picture,
    /// Labels and values.
    pub facts: Vec<(String, String)>,
}

/// Vectors are (x, y, z) = (up, −left, along).
#[derive(Clone)]
pub enum Picture {
    /// Labelled by the facts `length`, `height` or `spacing`, `near` and `far`.
    Straight {
        over_ground: bool,
    },
    /// Each wire's name and points.
    Routed(Vec<(String, Vec<[f64; 3]>)>),
    Wave {
        direction: [f64; 3],
        field: [f64; 3],
    },
    WorstCase,
    Turntable {
        directions: u32,
    },
    Chamber,
}

#[derive(Default)]
pub(super) struct Sketches {
    drafts: Vec<Draft>,
    assumptions: BTreeSet<&'static str>,
}

struct Draft {
    is_line: bool,
    name: String,
    kind: &'static str,
    picture: Picture,
    facts: Vec<(String, Vec<Fact>)>,
}

/// A text, with its number if it has an order.
type Fact = (Option<f64>, String);

fn measure(value: f64, unit: &str) -> Fact {
    (Some(value), engineering(value, unit, 4))
}

fn words(text: impl Into<String>) -> Fact {
    (None, text.into())
}

fn counted(number: u32) -> Fact {
    (Some(f64::from(number)), count(u64::from(number)))
}

impl Draft {
    fn note(&mut self, label: &str, fact: Fact) {
        let known = self.facts.iter().position(|known| known.0 == label).unwrap_or(self.facts.len());
        if known == self.facts.len() {
            self.facts.push((label.into(), Vec::new()));
        }
        if self.facts[known].1.iter().all(|other| other.1 != fact.1) {
            self.facts[known].1.push(fact);
        }
    }
}

/// Up to three values in full, more as the span from the smallest to the largest.
fn summary(mut facts: Vec<Fact>) -> String {
    let is_ordered = facts.iter().all(|fact| fact.0.is_some());
    if is_ordered {
        facts.sort_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(std::cmp::Ordering::Equal));
    }
    let texts: Vec<&str> = facts.iter().map(|fact| fact.1.as_str()).collect();
    match texts[..] {
        [first, _, _, .., last] if is_ordered => format!("{first} to {last}"),
        [_, _, _, _, _, _, _, ..] => format!("{}, …", texts[..6].join(", ")),
        _ => texts.join(", "),
    }
}

impl Sketches {
    pub fn add(&mut self, job: &dyn Job, frequencies: &[f64]) {
        for &frequency in frequencies {
            job.observer().into_iter().for_each(|observer| self.add_line(observer.line, frequency));
            job.environments().into_iter().for_each(|environment| self.add_environment(environment, frequency));
        }
    }

    fn draft(&mut self, is_line: bool, name: &str, kind: &'static str, picture: Picture) -> &mut Draft {
        let known = self
            .drafts
            .iter()
            .position(|draft| (draft.is_line, &*draft.name, draft.kind) == (is_line, name, kind))
            .unwrap_or(self.drafts.len());
        if known == self.drafts.len() {
            self.drafts.push(Draft { is_line, name: name.into(), kind, picture, facts: Vec::new() });
        }
        &mut self.drafts[known]
    }

    fn add_line(&mut self, line: &Named<Line>, frequency: f64) {
        let Ok(structure) = line.at(frequency) else { return };
        self.assumptions.insert(match line.model() {
            ModelName::Classical => "Model `classical`: line theory with the field uniform across the line. It needs kh < 1, is good below about 0.3, and leaves out risers and radiation.",
            ModelName::FiniteHeight => "Model `finite_height`: line theory with the wave's phase across the line kept. It needs kh < 1, and leaves out risers and radiation.",
            ModelName::FullWave => "Model `full_wave`: the thin-wire method of moments, with the loads as gaps at the wires' feet. A position is measured along the wire from its near foot.",
        });
        let wavelength = line.scales_with_wavelength().then_some(SPEED_OF_LIGHT / frequency);
        let size = |length: f64| {
            wavelength.map_or((Some(length), metres(length)), |wavelength| measure(length / wavelength, "lambda"))
        };
        let tone = |resonance: f64, length: f64| match wavelength {
            Some(_) => (Some(resonance * length), format!("l = {} λ", short(resonance * length / SPEED_OF_LIGHT, 3))),
            None => (Some(resonance), hertz(round_to(resonance, 4))),
        };
        let loads = line.wires();
        let (straight, risers) = match &structure {
            Structure::Uniform(straight, ..) => (straight, 0.0),
            Structure::Wires(_, Some(straight)) => (straight, 2.0 * straight.height),
            Structure::Wires(harness, None) => {
                let named = loads.iter().map(|wire| wire.0.to_owned()).zip(wires(line, frequency));
                let draft = self.draft(true, &line.name, "Routed wires", Picture::Routed(named.collect()));
                for (wire, (name, ends)) in harness.wires.iter().zip(&loads) {
                    draft.note(&format!("{name}: length"), size(wire.length()));
                    draft.note(&format!("{name}: radius"), (Some(wire.radius), metres(wire.radius)));
                    draft.note(
                        &format!("{name}: near, far"),
                        words(format!("{}, {}", load(&ends[0].termination).1, load(&ends[1].termination).1)),
                    );
                    draft.note(
                        &format!("{name}: half wave"),
                        tone(SPEED_OF_LIGHT / (2.0 * wire.length()), wire.length()),
                    );
                }
                self.assumptions.insert(OVER_GROUND);
                return;
            }
        };
        self.assumptions.extend(straight.over_ground.then_some(OVER_GROUND));
        let (kind, across, factor) =
            if straight.over_ground { ("Wire over ground", "height", 1.0) } else { ("Two-wire line", "spacing", 2.0) };
        let draft = self.draft(true, &line.name, kind, Picture::Straight { over_ground: straight.over_ground });
        let ends = loads[0].1.map(|end| end.termination.clone());
        draft.note("length", size(straight.length));
        draft.note(across, (Some(straight.height), metres(factor * straight.height)));
        draft.note("near", load(&ends[0]));
        draft.note("far", load(&ends[1]));
        draft.note("radius", (Some(straight.radius), metres(straight.radius)));
        draft.note("Zc", measure(abs(straight.impedance(frequency)), "ohm"));
        let unfolded = straight.lengthened(risers);
        let resonance = unfolded.first_resonance(&ends).map(|resonance| tone(resonance, straight.length));
        draft.note(
            if risers > 0.0 { "first resonance, with risers" } else { "first resonance" },
            resonance.unwrap_or_else(|| words("none")),
        );
        draft.note("model", words(line.model().word()));
        straight
            .conductivity
            .into_iter()
            .for_each(|conductivity| draft.note("conductivity", measure(conductivity, "S/m")));
        if straight.velocity_factor != 1.0 || straight.loss_tangent != 0.0 {
            draft.note("velocity factor", measure(straight.velocity_factor, ""));
            draft.note("loss tangent", measure(straight.loss_tangent, ""));
        }
    }

    fn add_environment(&mut self, environment: &Named<Environment>, frequency: f64) {
        let (kind, picture, assumption) = match &environment.kind {
            EnvironmentKind::Wave(wave, site_angles) => {
                let (direction, field) = wave.vectors();
                (
                    "Plane wave",
                    Picture::Wave { direction, field },
                    if site_angles.is_some() { SITE_ANGLES } else { POLAR_ANGLES },
                )
            }
            EnvironmentKind::WorstCase => ("Worst plane wave", Picture::WorstCase, POLAR_ANGLES),
            EnvironmentKind::Turntable(hall) => {
                ("Turntable test", Picture::Turntable { directions: hall.directions }, TURNTABLE)
            }
            EnvironmentKind::Chamber(chamber) if chamber.is_simulated() => {
                ("Simulated reverberation chamber", Picture::Chamber, SIMULATED)
            }
            EnvironmentKind::Chamber(_) => ("Reverberation chamber", Picture::Chamber, CHAMBER),
        };
        self.assumptions.insert(assumption);
        let draft = self.draft(false, &environment.name, kind, picture);
        let field = environment.field(frequency).unwrap_or(0.0);
        let label = if environment.chamber().is_some() { "E₀, rms total field" } else { "field, rms" };
        draft.note(
            label,
            if environment.stated_field().is_some() {
                measure(field, "V/m")
            } else {
                words(format!("{} at {}", measure(field, "V/m").1, hertz(frequency)))
            },
        );
        environment.modulation.iter().for_each(|modulation| draft.note("results are", words(modulation.label())));
        match &environment.kind {
            EnvironmentKind::Wave(wave, site_angles) => {
                let (labels, angles) = site_angles.map_or((["θ", "φ", "α"], wave.angles()), |angles| {
                    (["elevation", "azimuth", "polarisation from vertical"], angles)
                });
                labels.into_iter().zip(angles).for_each(|(label, angle)| draft.note(label, measure(angle, "deg")));
            }
            EnvironmentKind::WorstCase => draft.note("direction", words("the worst at each row")),
            EnvironmentKind::Turntable(hall) => {
                [("directions", hall.directions), ("planes", hall.planes), ("orientations", hall.orientations)]
                    .into_iter()
                    .for_each(|(label, number)| draft.note(label, counted(number)));
            }
            EnvironmentKind::Chamber(chamber) => {
                draft.note("stirrer positions", counted(chamber.positions));
                if chamber.level != Level::TotalRms {
                    draft.note(chamber.level.word(), measure(field * chamber.level_ratio, "V/m"));
                }
                if let Some(waves) = chamber.simulation(frequency) {
                    draft.note(if waves.standing { "standing waves" } else { "waves" }, counted(waves.waves));
                    draft.note("seed", words(waves.seed.to_string()));
                    draft.note(
                        "waves are",
                        words(if chamber.redraw { "new at each frequency" } else { "the same at each frequency" }),
                    );
                    if waves.fresh < waves.waves {
                        draft.note(
                            "overlap",
                            measure(100.0 - 100.0 * f64::from(waves.fresh) / f64::from(waves.waves), "%"),
                        );
                    }
                }
            }
        }
    }

    pub fn assumptions(&self) -> Vec<String> {
        let general = "Every field, voltage and current is an rms value, unless it is labelled as a peak. The time factor is exp(+jωt), and phases refer to the incident wave at the origin.";
        [general].into_iter().chain(self.assumptions.iter().copied()).map(String::from).collect()
    }

    /// Lines first.
    pub fn finish(mut self) -> Vec<Sketch> {
        self.drafts.sort_by_key(|draft| !draft.is_line);
        let finish = |Draft { name, kind, picture, facts, .. }| Sketch {
            name,
            kind,
            picture,
            facts: facts.into_iter().map(|(label, facts)| (label, summary(facts))).collect(),
        };
        self.drafts.into_iter().map(finish).collect()
    }
}

const OVER_GROUND: &str = "The ground is perfect and endless. A plane wave's field is that of the incident wave alone, and its reflection is added.";
const POLAR_ANGLES: &str = "The line runs along z from `near` to `far`, and x is up. A wave travels to (θ, φ), with θ from z and φ from x; at α = 0 its E lies in the plane of z and that direction.";
const SITE_ANGLES: &str =
    "Site angles: a wave comes down at its elevation, heading at its azimuth from along the line towards the left.";
const TURNTABLE: &str = "On the turntable the line's orientation in the device is unknown. Statistics are of the test's largest response, over random orientations.";
const CHAMBER: &str = "The chamber is ideal, and its stirrer positions are independent. `max` and `min` are the expected extremes over them.";
const SIMULATED: &str = "A simulated chamber sums random plane waves at each stirrer position, so its results scatter as a measurement's do.";

fn load(termination: &Termination) -> Fact {
    let network = |parts: &[Termination], sign: &str| {
        let part =
            |part: &Termination| if part.parts().len() > 1 { format!("({})", load(part).1) } else { load(part).1 };
        words(parts.iter().map(part).collect::<Vec<_>>().join(sign))
    };
    match termination {
        Termination::Open => (Some(f64::INFINITY), "open".into()),
        _ if *termination == Termination::SHORT => (Some(0.0), "short".into()),
        Termination::Impedance(z) if z.im == 0.0 => measure(z.re, "ohm"),
        Termination::Impedance(z) => {
            words(format!("{} {} j{} Ω", short(z.re, 4), if z.im < 0.0 { "−" } else { "+" }, short(z.im.abs(), 4)))
        }
        Termination::Relative(multiple) => {
            (Some(*multiple), if *multiple == 1.0 { "matched".into() } else { measure(*multiple, "Zc").1 })
        }
        Termination::Capacitor(capacitance) => measure(*capacitance, "F"),
        Termination::Inductor(inductance) => measure(*inductance, "H"),
        Termination::Series(parts) => network(parts, " + "),
        Termination::Parallel(parts) => network(parts, " ∥ "),
        Termination::Sampled(_) => words("from a file"),
    }
}

/// Each wire's points; a straight line only as its direction.
pub(super) fn wires(line: &Line, frequency: f64) -> Vec<Vec<[f64; 3]>> {
    match line.at(frequency) {
        Ok(Structure::Wires(harness, None)) => harness
            .wires
            .iter()
            .map(|wire| wire.path.iter().map(|&[along, left, up]| [up, -left, along]).collect())
            .collect(),
        _ => vec![vec![[0.0; 3], [0.0, 0.0, 1.0]]],
    }
}
