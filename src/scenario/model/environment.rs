//! The fields that light a line, made from their keys.

use std::f64::consts::TAU;

use super::amount::Count;
use super::environment_keys::{
    ChamberKeys, EnvironmentKeys, Level, MonteCarloKeys, PlaneWaveKeys, WaveKind, WaveStrength,
};
use super::injection::{ClampKeys, SourceKeys};
use super::modulation::Modulation;
use super::profile::Profile;
use crate::data::notation::{engineering, hertz, rough_hertz, round_to};
use crate::data::unit::Dimension;
use crate::physics::environments::chamber;
use crate::physics::{MonteCarlo, PlaneWave, Turntable};
use crate::scenario::syntax::{At, KeyPlaces, Node, Read, Reader, schema};
use crate::scenario::{Caveat, Problem};

/// A common rule of thumb for where a chamber's statistics begin to hold.
const LEAST_MODES: f64 = 60.0;

/// After so many time constants, the mean energy in a chamber has reached 92 % of its final value.
const TIME_CONSTANTS_IN_PULSE: f64 = 2.5;

#[derive(Clone)]
pub struct Environment {
    pub kind: EnvironmentKind,
    pub modulation: Option<Modulation>,
    /// Where its keys stand.
    pub places: KeyPlaces,
    strength: Strength,
}

#[derive(Clone)]
pub enum EnvironmentKind {
    Wave(IncidentWave),
    WorstCase,
    Turntable(Turntable),
    Chamber(Chamber),
    Source(Box<SourceKeys>),
    Clamp(Box<ClampKeys>),
}

#[derive(Clone)]
pub struct IncidentWave {
    pub wave: PlaneWave,
    /// Elevation, azimuth and polarisation in degrees, if it was given by them.
    pub site_angles: Option<[f64; 3]>,
}

#[derive(Clone)]
pub struct Chamber {
    pub positions: u32,
    pub level: Level,
    /// The stated `field` over E0.
    pub level_ratio: f64,
    pub redraw: bool,
    simulation: Option<MonteCarlo>,
    volume: Option<At<f64>>,
}

#[derive(Clone)]
enum Strength {
    Stated(Profile),
    Fed { power: Profile, quality_factor: Profile, volume: f64 },
}

impl Chamber {
    /// The waves at `frequency`, if the positions are simulated.
    pub fn simulation(&self, frequency: f64) -> Option<MonteCarlo> {
        // Rounded, so that a frequency has the same waves whether it was typed or computed by a range.
        self.simulation.map(|simulation| MonteCarlo {
            draw: if self.redraw { round_to(frequency, 12).to_bits() } else { 0 },
            ..simulation
        })
    }

    pub fn is_simulated(&self) -> bool {
        self.simulation.is_some()
    }
}

impl Environment {
    /// The carrier's rms level: the incident wave's field, a chamber's E0, a source's emf or a clamp's current.
    pub fn level(&self, frequency: f64) -> Result<f64, Problem> {
        match &self.strength {
            Strength::Stated(field) => {
                Ok(field.at(frequency)? / self.chamber().map_or(1.0, |chamber| chamber.level_ratio))
            }
            Strength::Fed { power, quality_factor, volume } => {
                Ok(chamber::field_from_power(power.at(frequency)?, quality_factor.at(frequency)?, *volume, frequency))
            }
        }
    }

    /// The level as it was stated, if it is the same at every frequency.
    pub fn stated_level(&self) -> Option<f64> {
        if let Strength::Stated(field) = &self.strength { field.constant() } else { None }
    }

    pub fn level_dimension(&self) -> Dimension {
        match self.kind {
            EnvironmentKind::Source(_) => Dimension::Voltage,
            EnvironmentKind::Clamp(_) => Dimension::Current,
            EnvironmentKind::Wave(_)
            | EnvironmentKind::WorstCase
            | EnvironmentKind::Turntable(_)
            | EnvironmentKind::Chamber(_) => Dimension::ElectricField,
        }
    }

    /// The value that results stand for, which is a peak or an average, over the carrier's rms value.
    pub fn crest(&self) -> f64 {
        self.modulation.map_or(1.0, Modulation::crest)
    }

    /// The level as the scenario states it, over the rms level. A chamber's need not be E₀.
    pub fn stated_over_rms(&self) -> f64 {
        self.chamber().map_or(1.0, |chamber| chamber.level_ratio)
    }

    /// Whether it takes the strongest or the mean of many waves, so that its response has no nulls of its own.
    pub fn has_many_waves(&self) -> bool {
        match self.kind {
            EnvironmentKind::WorstCase | EnvironmentKind::Turntable(_) | EnvironmentKind::Chamber(_) => true,
            EnvironmentKind::Wave(_) | EnvironmentKind::Source(_) | EnvironmentKind::Clamp(_) => false,
        }
    }

    pub fn chamber(&self) -> Option<&Chamber> {
        if let EnvironmentKind::Chamber(chamber) = &self.kind { Some(chamber) } else { None }
    }

    /// A warning if the chamber has too few modes at the `lowest` frequency.
    pub fn too_few_modes(&self, lowest: f64) -> Option<Caveat> {
        let volume = self.chamber()?.volume?;
        let modes = chamber::modes_below(lowest, *volume);
        (modes < LEAST_MODES).then(|| {
            let usable = lowest * libm::cbrt(LEAST_MODES / modes);
            let cause = format!(
                "below {} this chamber has fewer than {LEAST_MODES} modes, too few for the statistics of an ideal chamber",
                hertz(round_to(usable, 3))
            );
            let hint = "start at a higher frequency, or read the results below it as a rough guide";
            Caveat::new(volume.place, cause, hint, usable)
        })
    }

    /// A warning if a pulse ends before the chamber's field has built up, which it does with the time constant Q/ω.
    pub fn too_short_pulse(&self, frequency: f64) -> Option<Caveat> {
        let width = self.modulation?.pulse_width()?;
        let Strength::Fed { quality_factor, .. } = &self.strength else { return None };
        let time_constant = quality_factor.at(frequency).ok()? / (TAU * frequency);
        (width < TIME_CONSTANTS_IN_PULSE * time_constant).then(|| {
            let cause = format!(
                "at {} this chamber's time constant is {}, so a pulse of {} does not reach the full field",
                rough_hertz(frequency),
                engineering(time_constant, "s", 2),
                engineering(width, "s", 4)
            );
            let hint = "the results are those of the steady state: lengthen the pulse, or load the chamber";
            Caveat::new(self.places.of("modulation"), cause, hint, time_constant / width)
        })
    }

    /// The frequencies at which the field's tables have their rows.
    pub fn corner_frequencies(&self) -> Vec<f64> {
        match &self.strength {
            Strength::Stated(field) => field.corner_frequencies().to_vec(),
            Strength::Fed { power, quality_factor, .. } => {
                [power.corner_frequencies(), quality_factor.corner_frequencies()].concat()
            }
        }
    }
}

impl Read for Environment {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let of_wave = |keys: WaveStrength, kind| Self {
            kind,
            modulation: keys.modulation,
            places: keys.places,
            strength: Strength::Stated(keys.field.0),
        };
        let environment = match EnvironmentKeys::read(node, reader)? {
            EnvironmentKeys::PlaneWave(keys) => keys.kind().map(|kind| of_wave(keys.strength, kind)),
            EnvironmentKeys::WorstCase(keys) => Ok(of_wave(keys, EnvironmentKind::WorstCase)),
            EnvironmentKeys::Turntable(keys) => {
                let turntable = Turntable {
                    directions: keys.directions.map_or(4, Count::as_u32),
                    planes: keys.planes.map_or(1, Count::as_u32),
                    orientations: keys.orientations.map_or(10_000, Count::as_u32),
                    seed: keys.seed.map_or(0, |seed| seed.0),
                };
                Ok(of_wave(keys.strength, EnvironmentKind::Turntable(turntable)))
            }
            EnvironmentKeys::Reverberation(keys) => keys.environment(),
            EnvironmentKeys::Source(keys) => Ok(Self {
                modulation: keys.modulation,
                places: keys.places.clone(),
                strength: Strength::Stated(keys.voltage.0.clone()),
                kind: EnvironmentKind::Source(keys.into()),
            }),
            EnvironmentKeys::Clamp(keys) => Ok(Self {
                modulation: keys.modulation,
                places: keys.places.clone(),
                strength: Strength::Stated(keys.current.0.clone()),
                kind: EnvironmentKind::Clamp(keys.into()),
            }),
        };
        reader.accept(environment)
    }
}

schema!(Environment => EnvironmentKeys);

/// The error for those of `keys` that are not given.
fn missing(places: &KeyPlaces, keys: &[&str], hint: &str) -> Problem {
    let lacking: Vec<&str> = keys.iter().copied().filter(|key| places.find(key).is_none()).collect();
    let cause = format!("`{}` {} missing", lacking.join("`, `"), if lacking.len() == 1 { "is" } else { "are" });
    Problem::error(places.whole, cause, hint)
}

impl PlaneWaveKeys {
    fn kind(&self) -> Result<EnvironmentKind, Problem> {
        const POLAR: [&str; 3] = ["theta", "phi", "alpha"];
        const SITE: [&str; 3] = ["elevation", "azimuth", "polarization"];
        let hint = "give `theta`, `phi` and `alpha`, or `elevation`, `azimuth` and `polarization`";
        if SITE.iter().all(|key| self.places.find(key).is_none()) {
            let (Some(theta), Some(phi), Some(alpha)) = (self.theta, self.phi, self.alpha) else {
                return Err(missing(&self.places, &POLAR, hint));
            };
            let wave = PlaneWave::new(theta.0, phi.0, alpha.0);
            return Ok(EnvironmentKind::Wave(IncidentWave { wave, site_angles: None }));
        }
        self.places.refuse(&POLAR, "belongs to the other convention of angles", hint)?;
        let (Some(elevation), Some(azimuth), Some(tilt)) = (self.elevation, self.azimuth, self.polarization) else {
            return Err(missing(&self.places, &SITE, hint));
        };
        let wave = PlaneWave::from_site(elevation.0, azimuth.0, tilt.0);
        Ok(EnvironmentKind::Wave(IncidentWave { wave, site_angles: Some([elevation.0, azimuth.0, tilt.0]) }))
    }
}

impl ChamberKeys {
    fn environment(self) -> Result<Environment, Problem> {
        let hint = "give `field`, or `power`, `quality_factor` and `volume`";
        let strength = match (self.field, self.power, self.quality_factor, self.volume) {
            (Some(field), ..) => {
                self.places.refuse(&["power", "quality_factor"], "cannot be given together with `field`", hint)?;
                Strength::Stated(field.0)
            }
            (None, Some(power), Some(quality_factor), Some(volume)) => {
                self.places.refuse(&["level"], "says what `field` is, and there is none", "remove it")?;
                Strength::Fed { power: power.0, quality_factor: quality_factor.0, volume: volume.0 }
            }
            (None, None, None, _) => return Err(missing(&self.places, &["field"], hint)),
            _ => return Err(missing(&self.places, &["power", "quality_factor", "volume"], hint)),
        };
        let positions = self.stirrer_positions.as_u32();
        let level = self.level.unwrap_or(Level::TotalRms);
        let level_ratio = match level {
            Level::TotalRms => 1.0,
            Level::MaxComponent => chamber::max_component_over_rms(positions),
            Level::MaxTotal => chamber::max_total_over_rms(positions),
        };
        let chamber = Chamber {
            positions,
            level,
            level_ratio,
            redraw: self.monte_carlo.as_ref().is_some_and(|keys| keys.redraw == Some(true)),
            simulation: self.monte_carlo.as_ref().map(|keys| keys.simulation(positions)).transpose()?,
            volume: self.volume.map(|volume| At { value: volume.0, place: self.places.of("volume") }),
        };
        Ok(Environment {
            kind: EnvironmentKind::Chamber(chamber),
            modulation: self.modulation,
            places: self.places,
            strength,
        })
    }
}

impl MonteCarloKeys {
    fn simulation(&self, positions: u32) -> Result<MonteCarlo, Problem> {
        let waves = self.waves.map_or(100, Count::as_u32);
        let seed = self.seed.map_or(0, |seed| seed.0);
        let overlap = self.overlap.map_or(0.0, |share| share.0);
        let simulation =
            MonteCarlo::new(positions, waves, seed).and_then(|simulation| simulation.with_overlap(overlap));
        let simulation = simulation.map_err(|error| {
            let hint = "give a share below 1, like `50 %`, or more waves";
            Problem::error(self.places.of("overlap"), error.to_string(), hint)
        })?;
        Ok(if self.kind == Some(WaveKind::Standing) { simulation.standing() } else { simulation })
    }
}
