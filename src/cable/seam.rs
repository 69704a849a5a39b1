//! What every kind of line must be able to say.

use std::sync::Arc;

use super::built_line::BuiltLine;
use super::description::Description;
use super::placed_load::{PlacedLoad, ShieldLoop};
use super::probe::{LumpedSource, Probe};
use crate::numerics::complex::Complex;
use crate::numerics::vector::Vector;
use crate::physics::bundle::BundleCache;
use crate::physics::{self, FullWaveCache, Place, PlaneWave, Quantity, Receiver, Risers, Termination};
use crate::scenario::model::{Load, PortNodes};
use crate::scenario::{At, Caveat, KeyPlaces, Problem, TextPlace};

/// A line's keys, and what follows from them before any size is known.
pub trait LineKind: Send + Sync {
    /// The names by which an output picks a wire; none for a line with one nameless wire.
    fn wire_names(&self) -> Vec<&str>;

    /// The wire with this name and those inside it, or all wires of the group with this name.
    fn wires_under(&self, name: &str) -> Option<Vec<usize>> {
        self.wire_names().iter().position(|known| *known == name).map(|wire| vec![wire])
    }

    fn loads(&self) -> Vec<&Load>;

    /// The frequencies at which its measured data other than loads have their rows.
    fn corner_frequencies(&self) -> Vec<f64> {
        Vec::new()
    }

    fn is_over_ground(&self) -> bool;

    /// Whether the line has one height and one Zc, by which results can be normalised.
    fn can_normalize(&self) -> bool;

    fn optional_keys(&self) -> Vec<OptionalKey>;

    /// The key that a complaint of the physics is about.
    fn key_at_fault(&self, error: &physics::Error) -> TextPlace;

    /// The cable. A line with sizes in wavelengths is given the `wavelength`.
    fn build(self: Arc<Self>, wavelength: Option<f64>, cache: &SolverCache) -> Result<Arc<dyn Cable>, Problem>;
}

/// A line with all its sizes known.
pub trait Cable: Send + Sync {
    fn method(&self) -> Method;

    /// In metres.
    fn wire_length(&self, wire: usize) -> f64;

    /// The length of air that delays a wave about as much as the wire does, in metres.
    fn electrical_length(&self, wire: usize) -> f64;

    /// The same for the slowest wave on the longest wire, and never less.
    fn longest_electrical_length(&self) -> f64;

    /// The largest distance between two of its points, which bounds how narrow a lobe of its pattern can be.
    fn extent(&self) -> f64;

    /// Points as (x, y, z), one of which any plane wave meets no later than the cable or its image.
    fn corners(&self) -> Vec<Vector>;

    /// In the order of [`LineKind::loads`].
    fn loads(&self) -> Vec<PlacedLoad>;

    /// The same cable with these in the places of its loads.
    fn with_loads(&self, loads: Vec<Termination>) -> Arc<dyn Cable>;

    /// The indices of the loads across which a probe reads the voltage, or whose whole current it reads.
    fn loads_at(&self, probe: &Probe) -> Vec<usize> {
        PlacedLoad::at_end_of_wire(probe)
    }

    fn shield_loops(&self) -> Vec<ShieldLoop> {
        Vec::new()
    }

    /// Whether a dielectric has a loss tangent, which is the same at every frequency and so not quite causal.
    fn has_dielectric_loss(&self) -> bool {
        false
    }

    /// Whether it holds measured data other than loads.
    fn has_measured_data(&self) -> bool {
        false
    }

    /// Refuses a frequency at which it cannot be solved, but without the work.
    fn check_frequency(&self, _frequency: f64) -> Result<(), Problem> {
        Ok(())
    }

    /// Refuses what solving for this probe would refuse, but without the work.
    fn check(&self, frequency: f64, probe: &Probe) -> Result<(), Problem>;

    fn check_source(&self, source: &LumpedSource) -> Result<(), Problem>;

    /// The same cable with the reference resistance at each port, unless it has no such port.
    fn with_ports(&self, ports: Ports) -> Result<Arc<dyn Cable>, Problem>;

    /// The wires that a clamp at this place of a `wire` would hold. `key` gets the blame if there is no such place.
    fn wires_beside(&self, wire: usize, _place: Place, _key: TextPlace) -> Result<Vec<usize>, Problem> {
        Ok(vec![wire])
    }

    /// What can be computed, but lies outside the range of the model.
    fn warnings(&self, band: Band) -> Vec<Caveat>;

    /// Why what this probe reads may not mean what it seems to.
    fn probe_warning(&self, _probe: &Probe) -> Option<Caveat> {
        None
    }

    fn describe(&self, frequency: f64) -> Description;

    fn cost(&self, frequency: f64, probe: &Probe) -> SolverCost;

    /// Work before the first solution, as nanoseconds under a key. A run does the work of equal keys once.
    fn preparation_costs(&self) -> Vec<(Vec<u64>, f64)> {
        Vec::new()
    }

    fn solve(&self, frequency: f64) -> Result<Box<dyn Solution + '_>, Problem>;

    /// What a probe reads in a chamber of 1 V/m at each frequency, if the cable has a faster way than by its receivers.
    fn chamber_rms(&self, _frequencies: &[f64], _probe: &Probe) -> Result<Option<Vec<f64>>, Problem> {
        Ok(None)
    }

    /// The S-parameters between the ports, row by row.
    fn scattering(&self, frequency: f64, ports: Ports) -> Result<Vec<Complex>, Problem>;

    /// The response to 1 V/m that `unit: normalized` divides by, if the line has one height and one Zc.
    fn normalizing_response(&self, _frequency: f64, _quantity: Quantity) -> Option<f64> {
        None
    }

    /// ln|det| of its equations, written so that it has a zero for each resonance and no pole near one.
    fn log_determinant(&self, frequency: f64) -> Option<f64>;

    /// `None` if the `variation` does not apply to its method.
    fn varied(&self, variation: Variation) -> Option<Arc<dyn Cable>>;

    /// The size of its system of equations, if it is cut into segments.
    fn unknowns(&self, _frequency: f64) -> usize {
        0
    }

    /// A deck for NEC-2, if that can model the cable.
    fn nec_deck(&self, _request: &DeckRequest) -> Option<String> {
        None
    }
}

/// A cable at one frequency.
pub trait Solution: Sync {
    /// What each probe reads for any plane wave.
    fn receivers(&self, probes: &[Probe]) -> Result<Vec<Receiver>, Problem>;

    /// For each probe, what it reads for each of the sources.
    fn transfers(&self, sources: &[LumpedSource], probes: &[Probe]) -> Result<Vec<Vec<Complex>>, Problem>;
}

/// Ports, each with the `reference` resistance in place of its own load.
#[derive(Clone, Copy)]
pub struct Ports<'a> {
    pub nodes: &'a [At<PortNodes>],
    pub reference: f64,
}

/// The lowest and the highest frequency of an output, or of a part of it.
#[derive(Clone, Copy, PartialEq)]
pub struct Band {
    pub lowest: f64,
    pub highest: f64,
}

/// How a cable is computed, which decides how its error is estimated.
#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    /// With h, the greatest height, since the error grows with kh.
    LineTheory {
        height: f64,
    },
    FullWave,
}

/// Another way to compute a cable, whose difference from the usual one shows the error.
#[derive(Clone, Copy)]
pub enum Variation {
    /// Line theory with what it leaves out put back roughly.
    Risers(Risers),
    /// Full wave in place of line theory.
    FullWave,
    /// Full wave with half as many segments.
    Coarser,
}

/// A key that has an effect only together with others.
#[derive(Clone, Copy)]
pub struct OptionalKey {
    pub name: &'static str,
    pub place: TextPlace,
    pub has_effect: bool,
    /// What it needs to have one.
    pub needs: &'static str,
}

impl OptionalKey {
    /// `None` if the key is not given.
    pub fn find(places: &KeyPlaces, name: &'static str, has_effect: bool, needs: &'static str) -> Option<Self> {
        Some(Self { name, place: places.find(name)?, has_effect, needs })
    }
}

pub struct DeckRequest<'a> {
    pub frequencies: &'a [f64],
    pub wave: PlaneWave,
    pub probe: Probe<'a>,
    /// Sentences for the deck's comment cards.
    pub remarks: &'a [String],
}

/// Work that depends only on a line's geometry, and so serves all the loads and outputs of one run.
#[derive(Clone, Default)]
pub struct SolverCache {
    pub(super) full_wave: Arc<FullWaveCache>,
    pub(super) bundles: Arc<BundleCache>,
    /// A line that has been built already, and is to be taken for that of its name.
    pub(super) line: Option<Arc<BuiltLine>>,
}

impl SolverCache {
    /// The same cache, with which an output is prepared on this `line` in place of the one that its keys describe.
    pub fn with_line(&self, line: BuiltLine) -> Self {
        Self { line: Some(line.into()), ..self.clone() }
    }
}

/// Nanoseconds of one core, fitted with `benches/estimates.py` on a 3 GHz processor.
#[derive(Clone, Copy)]
pub struct SolverCost {
    /// For one frequency, whatever the number of probes.
    pub solve: f64,
    /// The same for what the probes share of an average over all directions.
    pub all_directions: f64,
    /// The others are for one probe.
    pub receiver: f64,
    pub wave: f64,
    pub turntable_wave: f64,
    pub mean_square: f64,
    pub supremum: f64,
    /// The length of the pattern's series in cosθ, if it has one.
    pub series_terms: Option<usize>,
}
