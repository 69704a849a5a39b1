//! The fields that light a line.

use super::super::syntax::{KeyPlaces, Node, NodeKind, Read, Reader, keys, keywords, read_keyword, schema, tagged};
use super::super::{Caveat, Problem};
use super::amount::{Angle, AnyQuantity, Count, Fraction, Volume};
use super::profile::{FieldStrength, InputPower, Profile, QualityFactor};
use crate::data::notation::{hertz, round_to, short};
use crate::data::quantity::starts_as_number;
use crate::numerics::laws::{Gaussian, StirrerStatistic};
use crate::physics::{MonteCarlo, PlaneWave, Turntable, chamber};

/// A common rule of thumb for where a chamber's statistics begin to hold.
const LEAST_MODES: f64 = 60.0;

pub type Positions = Count<1, 1_000_000>;
type Seed = Count<0, { u64::MAX }>;

tagged! {
    /// A field.
    pub enum EnvironmentKeys {
        /// One plane wave.
        PlaneWave(PlaneWaveKeys) = "plane_wave",
        /// The plane wave that couples most, at each frequency.
        WorstCase(WaveStrength) = "worst_case",
        /// A test in an anechoic hall, from a few directions and with two polarisations.
        Turntable(TurntableKeys) = "turntable",
        /// A reverberation chamber.
        Reverberation(ChamberKeys) = "reverberation",
    }
}

keys! {
    pub struct WaveStrength {
        /// The rms field of the incident wave.
        field: FieldStrength,
        /// Amplitude modulation. Results are then those at its crest.
        modulation: Option<Modulation>,
    }
}

keys! {
    pub struct PlaneWaveKeys [strength: WaveStrength] {
        /// The angle between the line and where the wave travels to.
        theta: Option<Angle>,
        /// The angle of that direction around the line, from the upward x axis.
        phi: Option<Angle>,
        /// The polarisation: 0 puts E in the plane of the line and the direction.
        alpha: Option<Angle>,
        /// The angle at which the wave comes down; instead of `theta`, `phi` and `alpha`.
        elevation: Option<Angle>,
        /// Its heading, from along the line towards the left.
        azimuth: Option<Angle>,
        /// `vertical`, `horizontal`, or an angle from vertical.
        polarization: Option<Polarization>,
    }
}

keys! {
    pub struct TurntableKeys [strength: WaveStrength] {
        /// Directions in each plane; 4 unless given.
        directions: Option<Count<1, 3600>>,
        /// Mutually perpendicular planes; 1 unless given.
        planes: Option<Count<1, 3>>,
        /// Random orientations of the line in the device; 10000 unless given.
        orientations: Option<Count<1, 4_000_000>>,
        /// Selects the orientations; 0 unless given.
        seed: Option<Seed>,
    }
}

keys! {
    pub struct ChamberKeys {
        /// The field strength; `level` says which. Give this, or `power`, `quality_factor` and `volume`.
        field: Option<FieldStrength>,
        /// What `field` is; `total_rms` unless given.
        level: Option<Level>,
        /// The net input power.
        power: Option<InputPower>,
        /// The loaded chamber's quality factor.
        quality_factor: Option<QualityFactor>,
        /// The chamber's volume. With it, frequencies with too few modes get a warning.
        volume: Option<Volume>,
        /// The number of independent stirrer positions.
        stirrer_positions: Positions,
        /// Simulates the positions instead of using their laws.
        monte_carlo: Option<MonteCarloKeys>,
        /// Amplitude modulation. Results are then those at its crest.
        modulation: Option<Modulation>,
    }
}

keys! {
    pub struct MonteCarloKeys {
        /// Plane waves at each position; 100 unless given.
        waves: Option<Count<1, 1_000_000>>,
        /// Selects the waves; 0 unless given.
        seed: Option<Seed>,
        /// The kind of wave; `travelling` unless given.
        kind: Option<WaveKind>,
        /// The share of its waves that a position keeps from the last; 0 unless given.
        overlap: Option<Fraction>,
        /// Draws new waves at each frequency, as in a measurement.
        redraw: Option<bool>,
    }
}

keywords! {
    pub enum Level {
        /// E0, the rms value of the total field.
        TotalRms = "total_rms",
        /// The expected maximum of one component's magnitude over the stirrer positions.
        MaxComponent = "max_component",
        /// The expected maximum of the total field's magnitude over the stirrer positions.
        MaxTotal = "max_total",
    }
}

keywords! {
    pub enum WaveKind {
        /// Plane waves.
        Travelling = "travelling",
        /// Pairs of opposite plane waves.
        Standing = "standing",
    }
}

keywords! {
    pub enum ModulationPeak {
        /// The rms value at the crest of the modulation: 1 + depth times the carrier's.
        Envelope = "envelope",
        /// The highest instantaneous value: √2 times that.
        Instantaneous = "instantaneous",
    }
}

keys! {
    pub struct ModulationKeys {
        /// The depth of the modulation, such as `80 %`.
        depth: Fraction,
        /// Which peak the results are; `envelope` unless given.
        peak: Option<ModulationPeak>,
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Modulation {
    depth: f64,
    peak: ModulationPeak,
}

impl Read for Modulation {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let (Fraction(depth), peak) = match node.kind {
            NodeKind::Map(_) => ModulationKeys::read(node, reader).map(|keys| (keys.depth, keys.peak))?,
            _ => (Fraction::read(node, reader)?, None),
        };
        if depth > 1.0 {
            return reader.refuse(node.span, "a depth of modulation cannot exceed 100 %", "write it like `80 %`");
        }
        Some(Self { depth, peak: peak.unwrap_or(ModulationPeak::Envelope) })
    }
}

schema!(Modulation => AnyQuantity | ModulationKeys);

impl Modulation {
    /// What the results are, in a few words.
    pub fn label(self) -> String {
        let peak = if self.peak == ModulationPeak::Envelope { "rms at the crest" } else { "instantaneous peak" };
        format!("{peak} of {} % AM", short(100.0 * self.depth, 4))
    }
}

/// Degrees from vertical.
#[derive(Clone, Copy)]
pub struct Polarization(f64);

impl Read for Polarization {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if starts_as_number(&node.on_one_line()) {
            return Angle::read(node, reader).map(|angle| Self(angle.0));
        }
        read_keyword(node, reader, &["vertical", "horizontal"]).map(|index| Self(90.0 * index as f64))
    }
}

schema!(Polarization => AnyQuantity | SitePolarization);

struct SitePolarization;

schema!(SitePolarization => { "enum": ["vertical", "horizontal"] });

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
    volume: Option<super::super::At<f64>>,
}

#[derive(Clone)]
enum Strength {
    Field(Profile),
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
    /// The carrier's rms field in V/m: the incident wave's, or a chamber's E0.
    pub fn field(&self, frequency: f64) -> Result<f64, Problem> {
        match &self.strength {
            Strength::Field(field) => {
                Ok(field.at(frequency)? / self.chamber().map_or(1.0, |chamber| chamber.level_ratio))
            }
            Strength::Fed { power, quality_factor, volume } => {
                Ok(chamber::field_from_power(power.at(frequency)?, quality_factor.at(frequency)?, *volume, frequency))
            }
        }
    }

    /// The `field` as it was stated, if it is the same at every frequency.
    pub fn stated_field(&self) -> Option<f64> {
        if let Strength::Field(field) = &self.strength { field.constant() } else { None }
    }

    /// The peak that results stand for, over the carrier's rms value.
    pub fn crest(&self) -> f64 {
        self.modulation.map_or(1.0, |modulation| {
            (1.0 + modulation.depth) * if modulation.peak == ModulationPeak::Envelope { 1.0 } else { 2f64.sqrt() }
        })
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

    /// The frequencies at which the field's tables have their rows.
    pub fn corner_frequencies(&self) -> Vec<f64> {
        match &self.strength {
            Strength::Field(field) => field.corner_frequencies().to_vec(),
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
            strength: Strength::Field(keys.field.0),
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
        };
        reader.accept(environment)
    }
}

schema!(Environment => EnvironmentKeys);

/// Refuses the first of `keys` that is given.
fn refuse_any(places: &KeyPlaces, keys: &[&str], cause: &str, hint: &str) -> Result<(), Problem> {
    let given = keys.iter().find_map(|key| Some((key, places.find(key)?)));
    given.map_or(Ok(()), |(key, place)| Err(Problem::error(place, format!("`{key}` {cause}"), hint)))
}

/// The error for those of `keys` that are not given.
fn missing(places: &KeyPlaces, keys: &[&str], hint: &str) -> Problem {
    let lacking: Vec<&str> = keys.iter().copied().filter(|key| places.find(key).is_none()).collect();
    Problem::error(
        places.whole,
        format!("`{}` {} missing", lacking.join("`, `"), if lacking.len() == 1 { "is" } else { "are" }),
        hint,
    )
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
        refuse_any(&self.places, &POLAR, "belongs to the other convention of angles", hint)?;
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
                refuse_any(&self.places, &["power", "quality_factor"], "cannot be given together with `field`", hint)?;
                Strength::Field(field.0)
            }
            (None, Some(power), Some(quality_factor), Some(volume)) => {
                refuse_any(&self.places, &["level"], "says what `field` is, and there is none", "remove it")?;
                Strength::Fed { power: power.0, quality_factor: quality_factor.0, volume: volume.0 }
            }
            (None, None, None, _) => return Err(missing(&self.places, &["field"], hint)),
            _ => return Err(missing(&self.places, &["power", "quality_factor", "volume"], hint)),
        };
        let (positions, level) = (self.stirrer_positions.as_u32(), self.level.unwrap_or(Level::TotalRms));
        let expected_maximum =
            |components| Gaussian { components, squared: false }.over(StirrerStatistic::Maximum, positions).mean();
        let level_ratio = match level {
            Level::TotalRms => 1.0,
            Level::MaxComponent => expected_maximum(1) / 3f64.sqrt(),
            Level::MaxTotal => expected_maximum(3),
        };
        let simulate = |keys: &MonteCarloKeys| {
            let simulation =
                MonteCarlo::new(positions, keys.waves.map_or(100, Count::as_u32), keys.seed.map_or(0, |seed| seed.0))
                    .and_then(|simulation| simulation.with_overlap(keys.overlap.map_or(0.0, |share| share.0)))
                    .map_err(|error| {
                        Problem::error(
                            keys.places.of("overlap"),
                            error.to_string(),
                            "give a share below 1, like `50 %`, or more waves",
                        )
                    })?;
            Ok(if keys.kind == Some(WaveKind::Standing) { simulation.standing() } else { simulation })
        };
        let chamber = Chamber {
            positions,
            level,
            level_ratio,
            redraw: self.monte_carlo.as_ref().is_some_and(|keys| keys.redraw == Some(true)),
            simulation: self.monte_carlo.as_ref().map(simulate).transpose()?,
            volume: self.volume.map(|volume| super::super::At { value: volume.0, place: self.places.of("volume") }),
        };
        Ok(Environment {
            kind: EnvironmentKind::Chamber(chamber),
            modulation: self.modulation,
            places: self.places,
            strength,
        })
    }
}
