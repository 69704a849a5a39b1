//! Multiconductor transmission-line (MTL) theory as a bundle's solver, alone or with the method of moments (MoM).

use std::cell::RefCell;
use std::f64::consts::TAU;
use std::rc::Rc;
use std::sync::Arc;

use super::full_wave;
use super::kind::members;
use super::taps::TapFinder;
use crate::cable::cost::SolverCost;
use crate::cable::netlist::Netlist;
use crate::cable::probe::{LumpedSource, Probe};
use crate::cable::seam::{Accuracy, Band, Solver, Variation, beyond_line_theory};
use crate::cable::solution::Solution;
use crate::data::notation::{count, hertz};
use crate::numerics::complex::Complex;
use crate::physics::bundle::{Bundle, BundleNetwork, NetworkFault, NetworkSetup, RoutePosition, WeightedTap};
use crate::physics::receiving::currents::Currents;
use crate::physics::{Receiver, Risers, wavenumber};
use crate::scenario::model::{BundleKeys, CircuitPart, TransferImpedance};
use crate::scenario::{Caveat, Problem};

/// Limits in wavelengths, which bound the memory: of all stretches, of all wires together, and of a cross-section.
const LONGEST_ROUTES: f64 = 2000.0;
const LONGEST_WIRES: f64 = 50_000.0;
const WIDEST_CROSS_SECTION: f64 = 6.0;

#[derive(Clone)]
pub struct BundleSolver {
    pub keys: Arc<BundleKeys>,
    pub bundle: Arc<Bundle>,
    pub risers: Option<Risers>,
    /// Given in full wave.
    pub refinement: Option<f64>,
}

impl BundleSolver {
    fn check_size(&self, frequency: f64) -> Result<(), Problem> {
        let size = self.bundle.electrical_size(frequency);
        let limits = [
            ("the bundle's routes are", size.of_routes, LONGEST_ROUTES, "long"),
            ("the bundle's wires together are", size.of_wires, LONGEST_WIRES, "long"),
            ("the bundle's cross-section is", size.across, WIDEST_CROSS_SECTION, "wide"),
        ];
        for (what, radians, most, how) in limits {
            if radians > most * TAU || radians.is_nan() {
                let cause = format!(
                    "at {} {what} more than the limit of {} wavelengths {how}",
                    hertz(frequency),
                    count(most as u64)
                );
                let hint = "check the units of its sizes and its `conductivity`, or end the band lower";
                return Err(Problem::error(self.keys.places.whole, cause, hint));
            }
        }
        Ok(())
    }
}

impl Solver for BundleSolver {
    fn solve<'a>(&'a self, netlist: &'a Netlist, frequency: f64) -> Result<Box<dyn Solution + 'a>, Problem> {
        let taps = TapFinder { layout: &self.bundle.layout, netlist, frequency };
        Ok(Box::new(BundleSolution { solver: self, taps, latest: RefCell::default() }))
    }

    fn check_frequency(&self, frequency: f64) -> Result<(), Problem> {
        for part in self.keys.circuit.iter().flatten() {
            if let CircuitPart::MultiPort(multiport) = part {
                multiport.check(frequency)?;
            }
        }
        for shield in members(&self.keys).iter().filter_map(|member| member.keys.shield()) {
            if let Some(TransferImpedance::Measured(table)) = &shield.transfer_impedance {
                table.check(frequency)?;
            }
        }
        self.check_size(frequency)?;
        self.refinement.map_or(Ok(()), |refinement| self.check_full_wave(frequency, refinement))
    }

    fn check_probe(&self, netlist: &Netlist, frequency: f64, probe: &Probe) -> Result<(), Problem> {
        if self.refinement.is_some() {
            full_wave::check_probe(probe)?;
        }
        TapFinder { layout: &self.bundle.layout, netlist, frequency }.of_probe(probe).map(drop)
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        if self.refinement.is_some() {
            return Vec::from_iter(self.fatness_warning(band));
        }
        let hint = "line theory is good below about kh = 0.3; use `model: full_wave` beyond";
        let place = self.keys.places.find("height").unwrap_or(self.keys.places.whole);
        Vec::from_iter(beyond_line_theory(self.bundle.height(), band, place, hint))
    }

    fn accuracy(&self, frequency: f64) -> Accuracy {
        let Some(refinement) = self.refinement else {
            let neglected_kh = Some(wavenumber(frequency) * self.bundle.height());
            return Accuracy { neglected_kh, has_full_wave_model: true, ..Accuracy::default() };
        };
        let shape = self.bundle.runs_shape();
        let unknowns = Some(shape.unknowns(frequency, refinement));
        Accuracy { unknowns, of_cross_section_db: shape.fatness.error_db(frequency), ..Accuracy::default() }
    }

    fn varied(&self, variation: Variation) -> Option<Arc<dyn Solver>> {
        Some(Arc::new(match (variation, self.refinement) {
            (Variation::Risers(risers), None) => Self { risers: Some(risers), ..self.clone() },
            (Variation::Coarser, Some(refinement)) => Self { refinement: Some(refinement / 2.0), ..self.clone() },
            (Variation::FullWave, None) if self.is_too_wide() => return None,
            (Variation::FullWave, None) => Self { refinement: Some(1.0), ..self.clone() },
            (Variation::Risers(_) | Variation::FullWave, Some(_)) | (Variation::Coarser, None) => return None,
        }))
    }

    fn cost(&self, frequency: f64, _: &Probe) -> SolverCost {
        let of_line_theory = SolverCost::of_bundle(&self.bundle, frequency);
        self.refinement
            .map_or(of_line_theory, |refinement| of_line_theory.in_full_wave(&self.bundle, frequency, refinement))
    }
}

/// A position is a cut in the network, so the equations wait until the probes are known.
struct BundleSolution<'a> {
    solver: &'a BundleSolver,
    taps: TapFinder<'a>,
    /// It serves all further questions that need the same cuts.
    latest: RefCell<Option<Rc<BundleNetwork>>>,
}

/// Probes that need the same network: those at one position, or all those at ends and in the circuit.
struct ProbeGroup {
    position: Option<RoutePosition>,
    numbers: Vec<usize>,
    taps: Vec<Vec<WeightedTap>>,
}

impl BundleSolution<'_> {
    fn setup(&self, cuts: Vec<RoutePosition>) -> NetworkSetup {
        NetworkSetup {
            cuts,
            risers: self.solver.risers,
            refinement: self.solver.refinement,
            ..NetworkSetup::at(self.taps.frequency)
        }
    }

    fn network(&self, setup: NetworkSetup) -> Result<Rc<BundleNetwork>, NetworkFault> {
        let mut latest = self.latest.borrow_mut();
        if let Some(network) = latest.as_ref().filter(|network| network.setup == setup) {
            return Ok(network.clone());
        }
        Ok(latest.insert(self.solver.bundle.network(&self.taps.netlist.circuit, setup)?.into()).clone())
    }

    /// The answers to all `probes` in their order, from those to each group of them.
    fn by_groups<T>(
        &self,
        probes: &[Probe],
        answer: impl Fn(&ProbeGroup) -> Result<Vec<T>, NetworkFault>,
    ) -> Result<Vec<T>, Problem> {
        let mut groups: Vec<ProbeGroup> = Vec::new();
        for (number, probe) in probes.iter().enumerate() {
            if self.solver.refinement.is_some() {
                full_wave::check_probe(probe)?;
            }
            let found = self.taps.of_probe(probe)?;
            let index = groups.iter().position(|group| group.position == found.position).unwrap_or(groups.len());
            if index == groups.len() {
                groups.push(ProbeGroup { position: found.position, numbers: Vec::new(), taps: Vec::new() });
            }
            groups[index].numbers.push(number);
            groups[index].taps.push(found.taps);
        }
        let mut numbered = Vec::with_capacity(probes.len());
        for group in groups {
            let answers = answer(&group).map_err(|fault| self.explain(fault))?;
            numbered.extend(group.numbers.into_iter().zip(answers));
        }
        numbered.sort_by_key(|&(number, _)| number);
        Ok(numbered.into_iter().map(|(_, answer)| answer).collect())
    }

    fn explain(&self, fault: NetworkFault) -> Problem {
        let at = hertz(self.taps.frequency);
        let (cause, hint) = match fault {
            NetworkFault::CrossSection => (
                "the field between the bundle's wires cannot be resolved".into(),
                "leave more room between their metals",
            ),
            NetworkFault::OutsideData => {
                (format!("measured data in the bundle does not cover {at}"), "narrow the band")
            }
            NetworkFault::Singular => (
                format!("at {at} the bundle and its circuit have no single solution"),
                "look for a loop of loads without impedance or a node between opens, or add some loss",
            ),
        };
        Problem::error(self.solver.keys.places.whole, cause, hint)
    }
}

impl Solution for BundleSolution<'_> {
    fn currents(&self, probes: &[Probe], radians_per_metre: f64) -> Result<Vec<Currents>, Problem> {
        self.by_groups(probes, |group| {
            let setup = NetworkSetup { radians_per_metre, ..self.setup(Vec::from_iter(group.position)) };
            self.solver.bundle.currents(&*self.network(setup)?, &group.taps)
        })
    }

    fn receivers(&self, probes: &[Probe]) -> Result<Vec<Receiver>, Problem> {
        self.by_groups(probes, |group| {
            self.solver.bundle.receivers(&*self.network(self.setup(Vec::from_iter(group.position)))?, &group.taps)
        })
    }

    fn transfers(&self, sources: &[LumpedSource], probes: &[Probe]) -> Result<Vec<Vec<Complex>>, Problem> {
        let mut source_cuts = Vec::new();
        let mut emfs = Vec::new();
        for source in sources {
            let found = self.taps.of_source(source)?;
            // Sources at one position share a cut, since each cut adds four unknowns for every wire.
            let shared = source_cuts.iter().position(|&cut| Some(cut) == found.position);
            emfs.push((shared.unwrap_or(source_cuts.len()), found.taps));
            source_cuts.extend(found.position.filter(|_| shared.is_none()));
        }
        self.by_groups(probes, |group| {
            // The probes' own cut is number 0, and those of the sources follow.
            let first_of_sources = group.position.iter().count();
            let cuts = [group.position.as_slice(), &source_cuts].concat();
            let network = self.network(self.setup(cuts))?;
            let driven = network.drive(&group.taps)?;
            let transfer = |probe: usize, (cut, taps): &(usize, Vec<WeightedTap>)| {
                taps.iter().map(|it| it.weight * driven.reading(it.tap.at_cut(first_of_sources + cut), probe)).sum()
            };
            Ok((0..group.taps.len()).map(|probe| emfs.iter().map(|emf| transfer(probe, emf)).collect()).collect())
        })
    }

    fn log_determinant(&self) -> Option<f64> {
        Some(self.network(self.setup(Vec::new())).ok()?.log_determinant(&self.taps.netlist.circuit))
    }
}
