//! An environment as the outputs see it: one excitation, or an ensemble of plane waves.

use std::sync::Arc;

use super::injection::Injection;
use super::observer::Observer;
use crate::cable::{Band, BuiltLine, OptionalKey, Solutions};
use crate::data::notation::short;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::grid::Axis;
use crate::numerics::complex::Complex;
use crate::physics::receiving::currents::Field;
use crate::physics::{PlaneWave, Turntable};
use crate::scenario::model::{Chamber, Environment, EnvironmentKind, NamedEnvironment};
use crate::scenario::{Caveat, Problem, TextPlace};

/// A wave counts as cancelled if the ground leaves less than this share of it: a horizontal one below about 1°.
const CANCELLED: f64 = 0.02;

/// An environment on an output's line.
pub struct Test {
    pub environment: NamedEnvironment,
    pub stimulus: Stimulus,
    /// What it is, such as "a clamp".
    pub described: &'static str,
    /// Where the output names it.
    pub key: TextPlace,
}

pub enum Stimulus {
    One(Excitation),
    Many(Ensemble),
}

/// What gives each probe one phasor.
pub enum Excitation {
    Field(Arc<dyn Field>),
    Lumped(Injection),
}

/// Many plane waves, which a probe's receiver answers for.
pub enum Ensemble {
    WorstCase,
    Turntable(Turntable),
    Chamber(Chamber),
}

impl Excitation {
    /// What the observer's probes with these `numbers` read at a level of 1.
    pub fn phasors(&self, observer: &Observer, at: &Solutions, numbers: &[usize]) -> Result<Vec<Complex>, Problem> {
        match self {
            Self::Field(field) => {
                observer.ask(at, numbers, |solution, probes| solution.readings(&**field, at.frequency, probes))
            }
            Self::Lumped(injection) => Ok(injection.drive(observer, at, numbers)?.responses),
        }
    }
}

impl Test {
    /// This is the one place among the outputs that knows all kinds of environment.
    pub fn new(environment: &NamedEnvironment, line: &BuiltLine, key: TextPlace) -> Result<Self, Problem> {
        use {Excitation::*, Stimulus::*};
        let (stimulus, described) = match &environment.kind {
            EnvironmentKind::Wave(incident) => (One(Field(Arc::new(incident.wave))), "a plane wave"),
            EnvironmentKind::Source(keys) => (One(Lumped(Injection::source(keys, line)?)), "a source"),
            EnvironmentKind::Clamp(keys) => (One(Lumped(Injection::clamp(keys, line)?)), "a clamp"),
            EnvironmentKind::WorstCase => (Many(Ensemble::WorstCase), "the worst case"),
            EnvironmentKind::Turntable(turntable) => (Many(Ensemble::Turntable(*turntable)), "a turntable"),
            EnvironmentKind::Chamber(chamber) => (Many(Ensemble::Chamber(chamber.clone())), "a reverberation chamber"),
        };
        Ok(Self { environment: environment.clone(), stimulus, described, key })
    }

    pub fn field(&self) -> Option<&dyn Field> {
        if let Stimulus::One(Excitation::Field(field)) = &self.stimulus { Some(&**field) } else { None }
    }

    pub fn plane_wave(&self) -> Option<PlaneWave> {
        self.field()?.as_plane_wave()
    }

    pub fn injection(&self) -> Option<&Injection> {
        if let Stimulus::One(Excitation::Lumped(injection)) = &self.stimulus { Some(injection) } else { None }
    }

    pub fn ensemble(&self) -> Option<&Ensemble> {
        if let Stimulus::Many(ensemble) = &self.stimulus { Some(ensemble) } else { None }
    }

    pub fn is_closed_loop(&self) -> bool {
        self.injection().is_some_and(Injection::is_closed_loop)
    }

    /// Refuses a source or a clamp that has no place on the `line`.
    pub fn check(&self, line: &BuiltLine, frequency: f64) -> Result<(), Problem> {
        self.injection().map_or(Ok(()), |injection| injection.check(line, frequency))
    }

    pub fn optional_keys(&self, used: EnvironmentUse) -> Vec<OptionalKey> {
        let mut keys = used.optional_keys(&self.environment);
        keys.extend(self.injection().into_iter().flat_map(Injection::optional_keys));
        keys
    }

    /// Why what the `observer` reads up to a `frequency` may be far too low.
    pub fn warning(&self, observer: &Observer, frequency: f64) -> Option<Caveat> {
        self.cancelled_wave(&observer.line).or_else(|| self.injection()?.crosstalk_warning(observer, frequency))
    }

    /// The warnings for a carrier that sweeps this `band`.
    pub fn carrier_warnings(&self, observer: &Observer, band: Band) -> Vec<Caveat> {
        let overdriven = self.injection().and_then(|it| it.overdriven_by_carrier(&observer.line, band.lowest));
        overdriven.into_iter().chain(self.warning(observer, band.highest)).collect()
    }

    /// Close to a perfect ground the reflection doubles a wave's vertical field. It leaves of the horizontal field only
    /// what the difference of the two paths allows, which is in proportion to the sine of the elevation.
    fn cancelled_wave(&self, line: &BuiltLine) -> Option<Caveat> {
        let ([elevation_sine, ..], [vertical, ..]) = self.plane_wave()?.vectors();
        let horizontal_squared = 1.0 - vertical * vertical;
        let remaining = (vertical * vertical + elevation_sine * elevation_sine * horizontal_squared).sqrt();
        if remaining >= CANCELLED || !line.is_over_ground() {
            return None;
        }
        let places = &self.environment.places;
        let elevation = (1e3 * libm::asin(elevation_sine.abs()).to_degrees()).round() / 1e3;
        Some(Caveat::new(
            places.find("elevation").or(places.find("phi")).unwrap_or(places.whole),
            format!(
                "the endless ground cancels a horizontal wave at an elevation of {}°, so next to nothing couples; on a real bench it would",
                short(elevation, 3)
            ),
            "give the angle at which the wave really comes down, or use `worst_case`",
            -remaining,
        ))
    }
}

/// The chamber that the key at `place` must name.
pub fn required_chamber(environment: &NamedEnvironment, place: TextPlace) -> Result<Chamber, Problem> {
    environment.chamber().cloned().ok_or_else(|| {
        let cause = format!("{} is not a reverberation chamber", quoted(&environment.name));
        Problem::error(place, cause, "name an environment of the type `reverberation`")
    })
}

/// The axis of a simulation's single stirrer positions, counted from 1.
pub fn position_axis(chamber: &Chamber) -> Axis {
    Axis::linear("position", Dimension::Number, 1.0, f64::from(chamber.positions), chamber.positions as usize)
}

/// What an output takes from an environment.
#[derive(Clone, Copy)]
pub struct EnvironmentUse {
    pub simulation: bool,
    pub field_strength: bool,
}

impl EnvironmentUse {
    pub const ALL: Self = Self { simulation: true, field_strength: true };

    pub fn optional_keys(self, environment: &Environment) -> Vec<OptionalKey> {
        let places = &environment.places;
        let simulated = "an output with simulated values, which a comparison and a measurement do not have";
        let by_strength = "an output that depends on the field strength";
        let keys = [
            OptionalKey::find(places, "monte_carlo", self.simulation, simulated),
            OptionalKey::find(places, "modulation", self.field_strength, by_strength),
        ];
        keys.into_iter().flatten().collect()
    }
}
