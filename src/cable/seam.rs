//! A cable, and the little that a solver must be able to do for it. All else is written once, over that.

use std::sync::Arc;

use super::built_line::SolverCache;
use super::cost::SolverCost;
use super::full_wave;
use super::geometry::{Form, Geometry};
use super::line_kind::LineKind;
use super::netlist::Netlist;
use super::probe::{LumpedSource, Mode, Probe, ProbeTarget};
use super::solution::Solution;
use crate::data::notation::{hertz, metres, round_to};
use crate::physics::bundle::ShieldWall;
use crate::physics::{Harness, Place, PlaneWave, Quantity, Risers, Termination, wavenumber};
use crate::scenario::{Caveat, Problem, TextPlace};

/// A line with all its sizes known.
#[derive(Clone)]
pub struct Cable {
    pub geometry: Arc<Geometry>,
    pub netlist: Netlist,
    pub(super) solver: Arc<dyn Solver>,
    pub(super) kind: Arc<dyn LineKind>,
}

/// A method for one geometry. It holds no loads, so one solver serves every netlist.
pub trait Solver: Send + Sync {
    fn solve<'a>(&'a self, netlist: &'a Netlist, frequency: f64) -> Result<Box<dyn Solution + 'a>, Problem>;

    /// Refuses a frequency at which it cannot solve, but without the work.
    fn check_frequency(&self, frequency: f64) -> Result<(), Problem>;

    /// Refuses what solving for this probe would refuse, but without the work.
    fn check_probe(&self, netlist: &Netlist, frequency: f64, probe: &Probe) -> Result<(), Problem>;

    /// What can be computed, but lies outside the range of the model.
    fn warnings(&self, band: Band) -> Vec<Caveat>;

    fn accuracy(&self, frequency: f64) -> Accuracy;

    /// `None` if the `variation` does not apply to this method.
    fn varied(&self, variation: Variation) -> Option<Arc<dyn Solver>>;

    fn cost(&self, frequency: f64, probe: &Probe) -> SolverCost;

    /// What a probe reads in a chamber of 1 V/m at each frequency, if there is a faster way than by its receivers.
    fn chamber_rms(&self, _: &Netlist, _frequencies: &[f64], _: &Probe) -> Result<Option<Vec<f64>>, Problem> {
        Ok(None)
    }
}

/// What a solver's results at one frequency may be off by. Judging estimates each error that is given.
#[derive(Clone, Copy, Default)]
pub struct Accuracy {
    /// Given if the risers and the radiation are left out: kh for the greatest height h, with which that error grows.
    pub neglected_kh: Option<f64>,
    /// Whether `model: full_wave` would put them back.
    pub has_full_wave_model: bool,
    /// Given if the wires are cut into segments: the size of the system of equations.
    pub unknowns: Option<usize>,
    /// What remains in dB however short the segments are, since one tube stands for all wires of a bundle.
    pub of_cross_section_db: f64,
}

impl Accuracy {
    pub fn has_segments(self) -> bool {
        self.unknowns.is_some()
    }
}

/// A change of a solver, whose difference from the usual one shows the error.
#[derive(Clone, Copy)]
pub enum Variation {
    /// Line theory with what it leaves out put back roughly.
    Risers(Risers),
    /// Half as many segments.
    Coarser,
    /// A bundle in full wave instead of line theory.
    FullWave,
}

/// The lowest and the highest frequency of an output, or of a part of it.
#[derive(Clone, Copy, PartialEq)]
pub struct Band {
    pub lowest: f64,
    pub highest: f64,
}

/// The warning for a `band` that reaches beyond kh = 1 at this `height`.
pub fn beyond_line_theory(height: f64, band: Band, key: TextPlace, hint: &str) -> Option<Caveat> {
    let limit = 1.0 / (wavenumber(1.0) * height);
    (band.highest > limit).then(|| {
        let [from, height] = [hertz(round_to(limit, 3)), metres(round_to(height, 3))];
        let cause = format!("kh exceeds 1 above {from} for h = {height}, where line theory does not hold");
        Caveat::new(key, cause, hint, band.highest / limit)
    })
}

impl Cable {
    pub fn solve(&self, frequency: f64) -> Result<Box<dyn Solution + '_>, Problem> {
        self.solver.solve(&self.netlist, frequency)
    }

    pub fn accuracy(&self, frequency: f64) -> Accuracy {
        self.solver.accuracy(frequency)
    }

    pub fn cost(&self, frequency: f64, probe: &Probe) -> SolverCost {
        self.solver.cost(frequency, probe)
    }

    /// What a probe reads in a chamber of 1 V/m at each frequency, if there is a faster way than by its receivers.
    pub fn chamber_rms(&self, frequencies: &[f64], probe: &Probe) -> Result<Option<Vec<f64>>, Problem> {
        self.solver.chamber_rms(&self.netlist, frequencies, probe)
    }

    pub fn check_frequency(&self, frequency: f64) -> Result<(), Problem> {
        self.solver.check_frequency(frequency)
    }

    pub fn check_probe(&self, frequency: f64, probe: &Probe) -> Result<(), Problem> {
        self.solver.check_probe(&self.netlist, frequency, probe)
    }

    /// Refuses a source that has no place on the cable, or that drives nothing.
    pub fn check_source(&self, frequency: f64, source: &LumpedSource) -> Result<(), Problem> {
        self.netlist.loads_in_series_with(source)?;
        if let ProbeTarget::Wires(clamped) = source.target
            && source.as_probe().is_between_ends()
        {
            self.geometry.check_clamped_shields(clamped.wires, source.key)?;
        }
        self.check_probe(frequency, &source.as_probe())
    }

    /// What can be computed, but lies outside the range of the model or is hardly meant.
    pub fn warnings(&self, band: Band) -> Vec<Caveat> {
        let mut warnings = self.solver.warnings(band);
        warnings.extend(self.geometry.bundle().into_iter().flat_map(|bundle| bundle.warnings(&self.netlist, band)));
        warnings
    }

    /// Whether it holds measured data other than loads.
    pub fn has_measured_data(&self) -> bool {
        let mut shields = self.geometry.wires.iter().filter_map(|wire| wire.shield.as_ref());
        !self.netlist.circuit.multiports.is_empty() || shields.any(|it| matches!(it.wall, ShieldWall::Measured(_)))
    }

    /// The response to 1 V/m that `unit: normalized` divides by, if the line has one height and one Zc.
    pub fn normalizing_response(&self, frequency: f64, quantity: Quantity) -> Option<f64> {
        let Form::Straight { line, .. } = &self.geometry.form else { return None };
        Some(line.normalizing_response(frequency, quantity))
    }

    /// The cable with these `loads` in the places of its own.
    pub fn with_loads(&self, loads: impl IntoIterator<Item = Termination>) -> Arc<Self> {
        let mut cable = self.clone();
        for (element, load) in cable.netlist.circuit.elements.iter_mut().zip(loads) {
            element.load = load;
        }
        Arc::new(cable)
    }

    /// `None` if the `variation` does not apply to its method.
    pub fn varied(&self, variation: Variation) -> Option<Arc<Self>> {
        Some(Arc::new(Self { solver: self.solver.varied(variation)?, ..self.clone() }))
    }

    /// The cable in full wave, if that can solve it.
    pub fn in_full_wave(&self, cache: &SolverCache) -> Option<Arc<Self>> {
        if let Some(bundle) = self.geometry.bundle() {
            return self.varied(Variation::FullWave).filter(|_| bundle.check_room_for_full_wave().is_ok());
        }
        Some(full_wave::cable(self.kind.clone(), self.thin_wires()?.sharing(cache.full_wave.clone())).into())
    }

    /// A deck for NEC-2, if that can model the cable. The `remarks` are sentences for its comment cards.
    pub fn nec_deck(&self, frequencies: &[f64], wave: &PlaneWave, probe: &Probe, remarks: &[String]) -> Option<String> {
        let target = probe.on_wires().ok().filter(|target| target.mode == Mode::Single)?;
        let harness = self.thin_wires().filter(|harness| !harness.wires.iter().any(|wire| wire.shape.has_coat()))?;
        let place = match target.place {
            // A bundle's positions leave out the riser.
            Place::Along(position) if self.geometry.bundle().is_some() => {
                let [_, _, height] = harness.wires[target.wires[0]].path[1];
                Place::Along(height + position)
            }
            place => place,
        };
        harness.nec_deck(frequencies, wave, target.wires[0], place, remarks).ok()
    }

    /// The cable as the method of moments takes it wire by wire. `None` if it has more than plain wires with loads at their
    /// ends, or if those would touch.
    fn thin_wires(&self) -> Option<Harness> {
        let ends = self.netlist.only_end_loads()?;
        if let Form::Straight { line, .. } = &self.geometry.form {
            return Harness::of_line(line, &ends[0]).ok();
        }
        let wires = self.geometry.wires.iter().zip(ends).map(|(wire, ends)| Some((wire.thin_wire.clone()?, ends)));
        Harness::new(wires.collect::<Option<_>>()?).ok()
    }
}
