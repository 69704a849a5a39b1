//! A scenario's line for one combination of parameters, and the frequencies at which it can be solved.

use std::sync::Arc;

use super::bundle::BundleLine;
use super::line_kind::{LineKind, OptionalKey, UnreadableLine};
use super::operating_point::at_operating_point;
use super::seam::{Accuracy, Band, Cable, Variation};
use super::solution::Solutions;
use super::straight::StraightLine;
use crate::physics::bundle::BundleCache;
use crate::physics::device::Device;
use crate::physics::{FullWaveCache, SPEED_OF_LIGHT, Termination};
use crate::scenario::model::{LineKeys, NamedLine};
use crate::scenario::{Caveat, Problem};

/// This stands for 0 Hz, which the solvers do not take.
const NEARLY_DC: f64 = 1e-5;

/// Work that depends only on a line's geometry, and so serves all the loads and outputs of one run.
#[derive(Clone, Default)]
pub struct SolverCache {
    pub(super) full_wave: Arc<FullWaveCache>,
    pub(super) bundles: Arc<BundleCache>,
    /// A line that has been built already, and is to be taken for that of its name.
    line: Option<Arc<BuiltLine>>,
}

impl SolverCache {
    /// This cache, with which an output is prepared on this `line` in place of the one that its keys describe.
    pub fn with_line(&self, line: BuiltLine) -> Self {
        Self { line: Some(line.into()), ..self.clone() }
    }
}

#[derive(Clone)]
pub struct BuiltLine {
    pub name: String,
    is_readable: bool,
    kind: Arc<dyn LineKind>,
    cables: Cables,
}

#[derive(Clone)]
enum Cables {
    /// An error is kept until the cable is needed, so that an output's other errors are found in the same go.
    Fixed(Result<Arc<Cable>, Problem>),
    /// Some size is given in wavelengths, so each frequency has a cable of its own.
    InWavelengths(Arc<CableAt>),
}

/// Builds the cable for a frequency.
type CableAt = dyn Fn(f64) -> Result<Arc<Cable>, Problem> + Send + Sync;

/// The one place that knows all kinds of line.
fn kind_of(line: &NamedLine) -> Arc<dyn LineKind> {
    match line.keys.as_deref() {
        Ok(LineKeys::TwoWire(keys)) => Arc::new(StraightLine::two_wire(keys)),
        Ok(LineKeys::WireOverGround(keys)) => Arc::new(StraightLine::over_ground(keys)),
        Ok(LineKeys::Routed(keys)) => Arc::new(keys.clone()),
        Ok(LineKeys::Bundle(keys)) => Arc::new(BundleLine(Arc::new(keys.clone()))),
        Err(problem) => Arc::new(UnreadableLine(problem.clone())),
    }
}

fn build(kind: &Arc<dyn LineKind>, wavelength: Option<f64>, cache: &SolverCache) -> Result<Arc<Cable>, Problem> {
    let cable = kind.clone().build(wavelength, cache)?;
    let is_biased = kind.loads().iter().any(|load| load.termination.has_device(Device::is_source));
    if is_biased { at_operating_point(&cable) } else { Ok(cable.into()) }
}

impl BuiltLine {
    pub fn new(line: &NamedLine, cache: &SolverCache) -> Self {
        if let Some(built) = cache.line.as_deref().filter(|built| built.name == line.name) {
            return built.clone();
        }
        let kind = kind_of(line);
        let cables = if line.has_sizes_in_wavelengths {
            let (kind, cache) = (kind.clone(), cache.clone());
            Cables::InWavelengths(Arc::new(move |frequency| build(&kind, Some(SPEED_OF_LIGHT / frequency), &cache)))
        } else {
            Cables::Fixed(build(&kind, None, cache))
        };
        Self { name: line.name.clone(), is_readable: line.keys.is_ok(), kind, cables }
    }

    /// The cable at `frequency`, unless its sizes are impossible.
    pub fn at(&self, frequency: f64) -> Result<Arc<Cable>, Problem> {
        match &self.cables {
            Cables::Fixed(cable) => cable.clone(),
            Cables::InWavelengths(cable_at) => cable_at(frequency),
        }
    }

    /// The line with a `variation` of its solver, if that applies.
    pub fn varied(&self, variation: Variation) -> Self {
        self.changed(move |cable| cable.varied(variation))
    }

    /// The line in full wave, if that can solve it.
    pub fn in_full_wave(&self, cache: &SolverCache) -> Self {
        let cache = cache.clone();
        self.changed(move |cable| cable.in_full_wave(&cache))
    }

    /// A cable stays as it is where the `change` gives none.
    fn changed(&self, change: impl Fn(&Cable) -> Option<Arc<Cable>> + Send + Sync + 'static) -> Self {
        let change = move |cable: Arc<Cable>| change(&cable).unwrap_or(cable);
        let cables = match self.cables.clone() {
            Cables::Fixed(cable) => Cables::Fixed(cable.map(change)),
            Cables::InWavelengths(cable_at) => Cables::InWavelengths(Arc::new(move |it| cable_at(it).map(&change))),
        };
        Self { cables, ..self.clone() }
    }

    /// ln|det| of its equations at one frequency and at its multiples up to the `highest_harmonic`, as far as it can be
    /// solved there. Only nonlinear loads make harmonics. Each then comes twice: with those at rest, and as they conduct.
    pub fn log_determinants(&self, at: &Solutions, highest_harmonic: usize) -> Vec<f64> {
        const CONDUCTING_OHMS: f64 = 1.0;
        let frequency = at.frequency;
        let mut cables = Vec::from_iter(self.at(frequency));
        if let Some(at_rest) = cables.first().filter(|_| highest_harmonic > 1) {
            let mut conduct = |part: &Termination| {
                if part.is_nonlinear() { Termination::resistor(CONDUCTING_OHMS) } else { part.clone() }
            };
            cables.push(at_rest.with_loads(at_rest.netlist.loads().map(|load| load.with_parts(&mut conduct))));
        }
        let harmonics = (1..=highest_harmonic).map(|order| order as f64 * frequency);
        let pairs = harmonics.flat_map(|harmonic| cables.iter().map(move |cable| (cable, harmonic)));
        let log_determinant = |(cable, harmonic): (&Arc<Cable>, f64)| {
            let alone = Solutions::at(harmonic);
            let solutions = if harmonic == frequency { at } else { &alone };
            solutions.ask(cable, |solution| Ok(solution.log_determinant())).ok()?
        };
        pairs.take_while(|&(cable, harmonic)| self.is_solvable(cable, harmonic)).map_while(log_determinant).collect()
    }

    /// Refuses a frequency that a measured load does not cover.
    pub fn check_loads(&self, frequency: f64) -> Result<(), Problem> {
        self.kind.loads().into_iter().try_for_each(|load| load.check(frequency))
    }

    /// Whether its `cable` and its measured loads allow a frequency.
    pub fn is_solvable(&self, cable: &Cable, frequency: f64) -> bool {
        self.check_loads(frequency).is_ok() && cable.check_frequency(frequency).is_ok()
    }

    /// For an output that takes the line as linear.
    pub fn small_signal_warning(&self) -> Option<Caveat> {
        let load = self.kind.loads().into_iter().find(|load| load.termination.is_nonlinear())?;
        let cause =
            "the outputs in frequency take nonlinear loads with their small-signal impedance at the operating point";
        let hint = "they show neither clamping nor rectification: use a `transient` or a `rectification` for those";
        Some(Caveat::new(load.place, cause, hint, 0.0))
    }

    /// The name that each load has among the `terminations`, if any. A straight line's are the near and the far one.
    pub fn load_names(&self) -> Vec<Option<&str>> {
        self.kind.loads().into_iter().map(|load| load.name.as_deref()).collect()
    }

    pub fn has_measured_loads(&self) -> bool {
        self.kind.loads().iter().any(|load| load.is_measured())
    }

    pub fn has_sizes_in_wavelengths(&self) -> bool {
        matches!(self.cables, Cables::InWavelengths(..))
    }

    /// None for a line with one nameless wire.
    pub fn wire_names(&self) -> Vec<&str> {
        self.kind.wire_names()
    }

    pub fn wires_under(&self, name: &str) -> Option<Vec<usize>> {
        self.kind.wires_under(name)
    }

    /// Whether its keys could be read. If not, nothing is known of its wires.
    pub fn is_readable(&self) -> bool {
        self.is_readable
    }

    pub fn is_over_ground(&self) -> bool {
        self.kind.is_over_ground()
    }

    /// Whether it has one height and one Zc, by which results can be normalised. Only a straight line has, whose wire
    /// has no name.
    pub fn can_normalize(&self) -> bool {
        self.wire_names().is_empty()
    }

    pub fn optional_keys(&self) -> Vec<OptionalKey> {
        self.kind.optional_keys()
    }

    /// What is doubtful about the loads' data, and where the model's range is left.
    pub fn warnings(&self, band: Band) -> Vec<Caveat> {
        let mut warnings = Vec::new();
        for load in self.kind.loads() {
            warnings.extend(load.warnings(band.lowest, band.highest).into_iter().map(Caveat::from));
        }
        if self.has_sizes_in_wavelengths() {
            for frequency in [band.highest, band.lowest] {
                let alone = Band { lowest: frequency, highest: frequency };
                warnings.extend(self.at(frequency).iter().flat_map(|cable| cable.warnings(alone)));
            }
        } else {
            warnings.extend(self.at(band.highest).iter().flat_map(|cable| cable.warnings(band)));
        }
        warnings
    }

    /// The frequencies within the band at which its measured data have their rows.
    pub fn corner_frequencies(&self, band: Band) -> Vec<f64> {
        let mut corners = self.kind.corner_frequencies();
        corners.retain(|corner| (band.lowest..=band.highest).contains(corner));
        corners.extend(self.kind.loads().iter().flat_map(|load| load.corner_frequencies(band.lowest, band.highest)));
        corners
    }

    /// A line with impossible sizes has no error to estimate.
    pub fn accuracy(&self, frequency: f64) -> Accuracy {
        self.at(frequency).map(|cable| cable.accuracy(frequency)).unwrap_or_default()
    }

    /// The frequency at which kh reaches 1, where line theory ends, if that is not above the band.
    pub fn end_of_line_theory(&self, band: Band) -> Option<f64> {
        let at_top = self.accuracy(band.highest).neglected_kh.filter(|&kh| kh > 1.0)?;
        let is_beyond_throughout = self.accuracy(band.lowest).neglected_kh? > 1.0;
        Some(if is_beyond_throughout { band.lowest } else { band.highest / at_top })
    }
}

/// The lowest frequency that `is_solvable`; `None` if there is none. Measured data and the full-wave solver set such ends.
pub fn lowest_solvable(is_solvable: impl Fn(f64) -> bool) -> Option<f64> {
    const RATIO: f64 = 1.2;
    let mut frequency = NEARLY_DC;
    while !is_solvable(frequency) {
        frequency *= RATIO;
        if frequency > 1e13 {
            return None;
        }
    }
    Some(if frequency == NEARLY_DC { frequency } else { edge(frequency, frequency / RATIO, is_solvable) })
}

/// The highest one up to that which is `wanted`, given one that is `known` to be solvable.
pub fn highest_solvable(known: f64, wanted: f64, is_solvable: impl Fn(f64) -> bool) -> f64 {
    if wanted <= known || is_solvable(wanted) { wanted } else { edge(known, wanted, is_solvable) }
}

fn edge(mut inside: f64, mut outside: f64, is_solvable: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..24 {
        let middle = (inside * outside).sqrt();
        if is_solvable(middle) { inside = middle } else { outside = middle }
    }
    inside
}
