//! A bundle with all its sizes known.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::bare_wires::as_routed_wires;
use super::describe::describe;
use super::design::layout;
use super::kind::BundleLine;
use super::lay::laid;
use super::loads::{loads_at, placed_loads, shield_loops};
use super::members::members;
use super::points::Points;
use super::sizes::SizeReader;
use super::slips::likely_slips;
use super::solution::BundleSolution;
use super::taps::TapFinder;
use super::twists::twist_warning;
use super::wiring::Wiring;
use crate::cable::description::Description;
use crate::cable::full_wave::FullWaveCable;
use crate::cable::placed_load::{PlacedLoad, ShieldLoop};
use crate::cable::ports::scattering;
use crate::cable::probe::{LumpedSource, Mode, Probe, ProbeTarget};
use crate::cable::seam::{Band, Cable, Method, Ports, Solution, SolverCache, SolverCost, Variation};
use crate::data::notation::{count, hertz, metres, round_to};
use crate::data::quoted;
use crate::numerics::complex::Complex;
use crate::numerics::vector::Vector;
use crate::physics::bundle::{Bundle, Layout};
use crate::physics::{Place, Termination, wavenumber};
use crate::scenario::model::{BundleKeys, CircuitPart, NodePair, TransferImpedance};
use crate::scenario::{Caveat, Problem, TextPlace};

/// Limits in wavelengths, which bound the memory: of all stretches, of all wires together, and of a cross-section.
const LONGEST_ROUTES: f64 = 2000.0;
const LONGEST_WIRES: f64 = 50_000.0;
const WIDEST_CROSS_SECTION: f64 = 6.0;

#[derive(Clone)]
pub struct BundleCable {
    keys: Arc<BundleKeys>,
    points: Arc<Points>,
    bundle: Arc<Bundle>,
    /// The layout as designed, where the bundle has that of a lay.
    designed: Option<Arc<Layout>>,
    wiring: Wiring,
}

impl BundleCable {
    pub fn new(keys: Arc<BundleKeys>, wavelength: Option<f64>, cache: &SolverCache) -> Result<Self, Problem> {
        let points = Points::new(&keys, wavelength)?;
        let designed = layout(&keys, &points, wavelength)?;
        let laid = keys.lay.as_ref().map(|lay| laid(&keys, lay, &designed, SizeReader { wavelength })).transpose()?;
        let (layout, designed) = match laid.flatten() {
            Some(laid) => (laid, Some(designed.into())),
            None => (designed, None),
        };
        Ok(Self {
            wiring: Wiring::new(&keys)?,
            keys,
            points: points.into(),
            bundle: Bundle::new(layout, cache.bundles.clone()).into(),
            designed,
        })
    }

    fn designed_layout(&self) -> &Layout {
        self.designed.as_deref().unwrap_or(&self.bundle.layout)
    }

    fn tap_finder(&self, frequency: f64) -> TapFinder<'_> {
        TapFinder { layout: &self.bundle.layout, wiring: &self.wiring, frequency }
    }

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

    fn too_high(&self, band: Band) -> Option<Caveat> {
        let height = self.bundle.height();
        let limit = 1.0 / (wavenumber(1.0) * height);
        (band.highest > limit).then(|| {
            let from = hertz(round_to(limit, 3));
            let cause = format!("kh exceeds 1 above {from} for h = {}, where line theory does not hold", metres(round_to(height, 3)));
            let hint = "line theory is good below about kh = 0.3; beyond, a `routed` line of bare wires shows how far it is off";
            let place = self.keys.places.find("height").unwrap_or(self.keys.places.whole);
            Caveat::new(place, cause, hint, band.highest / limit)
        })
    }

    fn uncoupled_stretches(&self) -> Option<Caveat> {
        let layout = self.designed_layout();
        let run = layout.longest_close_run()?;
        let [first, second] = run.stretches.map(|stretch| layout.stretches[stretch].points);
        let cause = format!(
            "the stretches {} and {} run side by side for {}, but only wires on one stretch couple",
            self.points.between(first),
            self.points.between(second),
            metres(round_to(run.length, 2))
        );
        let hint = "let their routes name the same points where they run together, and set the wires apart by `offset`";
        Some(Caveat::new(self.points.places[second[1]], cause, hint, run.length))
    }
}

impl Cable for BundleCable {
    fn method(&self) -> Method {
        Method::LineTheory { height: self.bundle.height() }
    }

    fn wire_length(&self, wire: usize) -> f64 {
        self.bundle.layout.route_length(wire)
    }

    /// A coat holds little of the field between a wire and the ground, but a shield's filling holds all of it.
    fn electrical_length(&self, wire: usize) -> f64 {
        self.wire_length(wire) * self.bundle.layout.filling_around(wire).re.sqrt()
    }

    fn longest_electrical_length(&self) -> f64 {
        let layout = &self.bundle.layout;
        let longest = (0..layout.conductors.len()).map(|wire| self.wire_length(wire)).fold(0.0, f64::max);
        longest * layout.highest_permittivity().sqrt()
    }

    fn extent(&self) -> f64 {
        self.bundle.diameter()
    }

    fn corners(&self) -> Vec<Vector> {
        self.bundle.corners()
    }

    fn loads(&self) -> Vec<PlacedLoad> {
        placed_loads(&self.wiring, &self.bundle.layout)
    }

    fn with_loads(&self, loads: Vec<Termination>) -> Arc<dyn Cable> {
        let mut cable = self.clone();
        for (element, load) in cable.wiring.circuit.elements.iter_mut().zip(loads) {
            element.load = load;
        }
        Arc::new(cable)
    }

    fn loads_at(&self, probe: &Probe) -> Vec<usize> {
        loads_at(&self.wiring, probe).unwrap_or_default()
    }

    fn shield_loops(&self) -> Vec<ShieldLoop> {
        shield_loops(&self.bundle.layout)
    }

    fn has_dielectric_loss(&self) -> bool {
        let layout = &self.bundle.layout;
        let coats = (0..layout.conductors.len()).map(|conductor| layout.shape(conductor).permittivity);
        let fillings = layout.design.members.iter().filter_map(|member| Some(member.shield()?.filling));
        coats.chain(fillings).any(|permittivity| permittivity.im != 0.0)
    }

    fn has_measured_data(&self) -> bool {
        let members = members(&self.keys);
        let mut transfers = members.iter().filter_map(|member| member.keys.shield()?.transfer_impedance.as_ref());
        !self.wiring.circuit.multiports.is_empty() || transfers.any(|it| matches!(it, TransferImpedance::Measured(_)))
    }

    fn log_determinant(&self, frequency: f64) -> Option<f64> {
        let circuit = &self.wiring.circuit;
        Some(self.bundle.network(circuit, &[], frequency).ok()?.log_determinant(circuit, frequency))
    }

    fn varied(&self, variation: Variation) -> Option<Arc<dyn Cable>> {
        match variation {
            Variation::Risers(risers) => {
                let mut cable = self.clone();
                cable.wiring.circuit.risers = Some(risers);
                Some(Arc::new(cable))
            }
            Variation::FullWave => {
                let harness = as_routed_wires(&self.bundle.layout, &self.wiring.circuit)?;
                let kind = Arc::new(BundleLine(self.keys.clone()));
                Some(Arc::new(FullWaveCable::new(kind, harness, &SolverCache::default())))
            }
            Variation::Coarser => None,
        }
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
        self.check_size(frequency)
    }

    fn check(&self, frequency: f64, probe: &Probe) -> Result<(), Problem> {
        self.tap_finder(frequency).of_probe(probe).map(drop)
    }

    fn check_source(&self, source: &LumpedSource) -> Result<(), Problem> {
        // A source's taps are the same at every frequency.
        self.tap_finder(1.0).of_source(source).map(drop)
    }

    fn wires_beside(&self, wire: usize, place: Place, key: TextPlace) -> Result<Vec<usize>, Problem> {
        let Place::Along(distance) = place else { return Ok(vec![wire]) };
        let position = self.tap_finder(1.0).position(wire, distance, key)?;
        Ok(self.bundle.layout.stretches[position.stretch].strands.iter().map(|strand| strand.conductor).collect())
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        let slips = likely_slips(&self.keys, self.designed_layout(), &self.wiring);
        let slips = slips.into_iter().chain(twist_warning(&self.keys, &self.bundle, band));
        self.too_high(band).into_iter().chain(self.uncoupled_stretches()).chain(slips).collect()
    }

    /// A shield, or the average over the twist, gives both wires of a pair the same surroundings. With like loads, nothing turns common
    /// into differential mode, which no real pair achieves.
    fn probe_warning(&self, probe: &Probe) -> Option<Caveat> {
        let pair = match probe.target {
            ProbeTarget::Wires(wires) if wires.mode == Mode::Differential => [wires.wires[0], wires.wires[1]],
            ProbeTarget::Between(nodes) => self.wiring.conductors_at(nodes)?,
            ProbeTarget::Wires(_) | ProbeTarget::Element(_) => return None,
        };
        let group = self.bundle.layout.balanced_pair(pair).filter(|_| self.wiring.circuit.is_symmetric_in(pair))?;
        let name = members(&self.keys)[group].name;
        let consequence = match self.bundle.twists.is_followed() {
            true => "only what the twists leave over gives it a differential signal",
            false => "crosstalk and common mode give it no differential signal at all",
        };
        let cause = format!("the pair {} and its loads are perfectly balanced, so {consequence}", quoted(name));
        let hint = "a real pair's is set by its imbalance: give the loads their tolerance, such as 1 % or a few pF";
        Some(Caveat::new(name.place, cause, hint, 0.0))
    }

    fn describe(&self, _: f64) -> Description {
        Description::Bundle(Box::new(describe(&self.keys, &self.points, &self.bundle, &self.wiring)))
    }

    fn cost(&self, frequency: f64, _: &Probe) -> SolverCost {
        let work = self.bundle.work(frequency);
        let wave = 0.2 * work.terms + 2.5 * work.phases;
        let [whole, across] = [self.bundle.diameter(), self.bundle.width()].map(|size| wavenumber(frequency) * size);
        let directions = (whole / 2.0 + 8.0) * (across / 2.0 + 5.0);
        SolverCost {
            solve: 5000.0 + 0.6 * work.of_network,
            all_directions: 4.0 * work.phases * directions,
            receiver: 500.0 + 0.4 * work.of_probe + 5.0 * work.terms,
            wave,
            turntable_wave: wave,
            mean_square: 0.3 * work.terms * directions,
            supremum: ((3.0 * whole + 16.0) * (3.0 * across + 16.0) + 1000.0) * wave,
            series_terms: None,
        }
    }

    fn preparation_costs(&self) -> Vec<(Vec<u64>, f64)> {
        self.bundle.cross_section_costs()
    }

    fn with_ports(&self, ports: Ports) -> Result<Arc<dyn Cable>, Problem> {
        Ok(Arc::new(Self { wiring: self.wiring.with_ports(ports)?, ..self.clone() }))
    }

    fn scattering(&self, frequency: f64, ports: Ports) -> Result<Vec<Complex>, Problem> {
        let wiring = self.wiring.with_ports(ports)?;
        let pairs: Vec<NodePair> = ports.nodes.iter().map(|port| port.as_pair()).collect();
        let source = |pair| LumpedSource { target: ProbeTarget::Between(pair), key: self.keys.places.whole };
        let taps = TapFinder { wiring: &wiring, ..self.tap_finder(frequency) };
        let solution = BundleSolution { bundle: &self.bundle, taps, place: self.keys.places.whole };
        scattering(&solution, &pairs.iter().map(source).collect::<Vec<_>>())
    }

    fn solve(&self, frequency: f64) -> Result<Box<dyn Solution + '_>, Problem> {
        Ok(Box::new(BundleSolution {
            bundle: &self.bundle,
            taps: self.tap_finder(frequency),
            place: self.keys.places.whole,
        }))
    }
}
