//! Environments as a scenario spells them.

use super::amount::{Angle, AnyQuantity, Count, Fraction, Volume};
use super::injection::{ClampKeys, SourceKeys};
use super::modulation::Modulation;
use super::profile::{FieldStrength, InputPower, QualityFactor};
use crate::data::quantity::starts_as_number;
use crate::scenario::syntax::{Node, Read, Reader, keys, keywords, read_keyword, schema, tagged};

pub type Positions = Count<1, 1_000_000>;
type Seed = Count<0, { u64::MAX }>;

tagged! {
    /// A field, a source or a clamp.
    pub enum EnvironmentKeys {
        /// One plane wave.
        PlaneWave(PlaneWaveKeys) = "plane_wave",
        /// The plane wave that couples most, at each frequency.
        WorstCase(WaveStrength) = "worst_case",
        /// A test in an anechoic hall, from a few directions and with two polarisations.
        Turntable(TurntableKeys) = "turntable",
        /// A reverberation chamber.
        Reverberation(ChamberKeys) = "reverberation",
        /// An emf in series with a load, for crosstalk and direct injection.
        Source(SourceKeys) = "source",
        /// Bulk current injection.
        Clamp(ClampKeys) = "clamp",
    }
}

keys! {
    pub struct WaveStrength {
        /// The rms field of the incident wave.
        field: FieldStrength,
        /// Amplitude or pulse modulation. Results are then those at its crest.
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
        /// Amplitude or pulse modulation. Results are then those at its crest.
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

/// Degrees from vertical.
#[derive(Clone, Copy)]
pub struct Polarization(pub f64);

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
