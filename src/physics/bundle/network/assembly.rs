//! Sets up and factorises a bundle's equations.
//!
//! Every load has its current as an unknown and U − Z·I = 0 as its equation, so exact shorts and opens need no stand-ins.
//! The equations are those of the adjoint network, which is the network itself with its multiports transposed.

use super::common_emfs::meshed_panels;
use super::propagation::Propagation;
use super::risers::{along_overhangs, along_riser, with_radiation};
use super::solution::NetworkFault;
use super::unknowns::{Batches, BranchIndices, CURRENT_SCALE, CutIndices, Joint, NodeIndices, Piece, node_number};
use crate::numerics::complex::{Complex, abs};
use crate::numerics::frontal::{Equations, Factors};
use crate::numerics::matrix::Matrix;
use crate::physics::bundle::constants::PerUnitLength;
use crate::physics::bundle::full_wave::Feedback;
use crate::physics::bundle::layout::{Layout, Overhangs, Riser, RiserWire, RoutePosition};
use crate::physics::bundle::metals::MetalImpedances;
use crate::physics::full_wave::TubeNodes;
use crate::physics::line::Risers;
use crate::physics::loads::circuit::{Circuit, Element, MultiPort, Side, Terminal, WireEnd};
use crate::physics::materials::wavenumber;

const ONE: Complex = Complex::ONE;

/// What a network is made for, beside its bundle and its circuit.
#[derive(Clone, PartialEq)]
pub struct NetworkSetup {
    pub frequency: f64,
    /// The positions at which all strands can be tapped.
    pub cuts: Vec<RoutePosition>,
    /// Plain line theory has none.
    pub risers: Option<Risers>,
    /// Given in full wave: how many times finer its segments are than usual.
    pub refinement: Option<f64>,
    /// How quickly a field along the wires may change. The panels on which it is integrated are cut to suit.
    pub radians_per_metre: f64,
}

impl NetworkSetup {
    /// For plain line theory and plane waves, without cuts.
    pub fn at(frequency: f64) -> Self {
        Self { frequency, cuts: Vec::new(), risers: None, refinement: None, radians_per_metre: wavenumber(frequency) }
    }
}

pub struct BundleNetwork {
    pub setup: NetworkSetup,
    pub(super) factors: Factors,
    pub(super) equations: usize,
    pub(super) indices: Indices,
    /// Those of each stretch from its first point on, and in full wave then those of each riser from its foot on.
    pub pieces: Vec<Vec<Piece>>,
    /// Line theory has none.
    pub(in crate::physics::bundle) feedback: Option<Feedback>,
}

/// What a network has in full wave only.
#[derive(Clone, Copy)]
pub struct Meshed<'a> {
    pub risers: &'a [Riser],
    /// Those of each stretch, and then of each riser.
    pub nodes: &'a [TubeNodes],
    pub overhangs: &'a [Overhangs],
}

#[derive(Default)]
pub(super) struct Indices {
    /// For each conductor, at each point of its route. The currents count towards its far end.
    pub joints: Vec<Vec<Joint>>,
    pub nodes: Vec<NodeIndices>,
    pub ends: Vec<BranchIndices>,
    /// In full wave, the joint at the foot of each end.
    pub feet: Vec<Joint>,
    pub elements: Vec<BranchIndices>,
    pub cuts: Vec<Vec<CutIndices>>,
}

impl BundleNetwork {
    /// `constants` holds the steps of each stretch, and then of each riser if it is `meshed`.
    pub fn new(
        layout: &Layout,
        constants: &[&[PerUnitLength]],
        meshed: Option<Meshed>,
        circuit: &Circuit,
        setup: NetworkSetup,
    ) -> Result<Self, NetworkFault> {
        let mut assembly = NetworkAssembly::new(layout, meshed, circuit, &setup);
        assembly.add_circuit(circuit)?;
        assembly.add_conductors();
        let metals = MetalImpedances::new(layout, setup.frequency).ok_or(NetworkFault::OutsideData)?;
        let mut pieces = Vec::new();
        for (run, stretch) in layout.stretches.iter().enumerate() {
            let metals = metals.on(stretch.strands.iter().map(|strand| strand.conductor));
            pieces.push(assembly.add_stretch(run, constants[run], &metals));
        }
        for (run, riser) in (pieces.len()..).zip(assembly.risers()) {
            let metals = metals.on(riser.wires.iter().map(|wire| wire.end.conductor));
            pieces.push(assembly.add_run(run, assembly.joints_of_riser(riser), constants[run], &metals));
        }
        assembly.add_balances();
        let NetworkAssembly { equations, batches, indices, .. } = assembly;
        let count = equations.count();
        let factors = equations.factorise(batches.in_order(layout)).ok_or(NetworkFault::Singular)?;
        Ok(Self { factors, equations: count, indices, pieces, setup, feedback: None })
    }
}

struct NetworkAssembly<'a> {
    layout: &'a Layout,
    meshed: Option<Meshed<'a>>,
    setup: &'a NetworkSetup,
    equations: Equations,
    batches: Batches,
    indices: Indices,
    nodes: Vec<OpenNode>,
}

/// A node whose balance of currents is still being collected.
struct OpenNode {
    voltage: usize,
    /// The point of the routes that it lies at or hangs on.
    point: Option<usize>,
    leaving: Vec<(usize, Complex)>,
}

impl<'a> NetworkAssembly<'a> {
    fn new(layout: &'a Layout, meshed: Option<Meshed<'a>>, circuit: &Circuit, setup: &'a NetworkSetup) -> Self {
        let conductors = layout.conductors.len();
        let mut points = Vec::new();
        for &member in &layout.conductors {
            let route = &layout.design.members[member].route;
            points.extend([route.first().copied(), route.last().copied()]);
        }
        points.resize(2 * conductors + circuit.own_nodes, None);
        for terminals in circuit.branches() {
            if let [Some(first), Some(second)] = terminals.map(|terminal| node_number(terminal, conductors)) {
                points[first] = points[first].or(points[second]);
                points[second] = points[second].or(points[first]);
            }
        }
        let indices = Indices { cuts: vec![Vec::new(); setup.cuts.len()], ..Indices::default() };
        let batches = Batches::new(layout);
        // Each end of a conductor has the two unknowns of its joint, and those of its node and its load.
        let equations = Equations::with_capacity(8 * conductors);
        let mut assembly = Self { layout, meshed, setup, equations, batches, indices, nodes: Vec::new() };
        for point in points {
            let voltage = assembly.unknown_at(point);
            assembly.nodes.push(OpenNode { voltage, point, leaving: Vec::new() });
        }
        assembly
    }

    fn unknown_at(&mut self, point: Option<usize>) -> usize {
        let unknown = self.equations.new_unknown();
        match point {
            Some(point) => self.batches.at_points[point].push(unknown),
            None => self.batches.elsewhere.push(unknown),
        }
        unknown
    }

    /// The nodes of a branch, each with the sign of its voltage in the branch's.
    fn nodes_of(&self, terminals: [Terminal; 2]) -> impl Iterator<Item = (usize, f64)> + use<> {
        let numbers = terminals.map(|terminal| node_number(terminal, self.layout.conductors.len()));
        numbers.into_iter().zip([1.0, -1.0]).filter_map(|(node, sign)| Some((node?, sign)))
    }

    /// The unknown of a new current from the first terminal to the second.
    fn new_branch(&mut self, terminals: [Terminal; 2]) -> usize {
        let current = self.unknown_at(self.nodes_of(terminals).find_map(|(node, _)| self.nodes[node].point));
        for (node, sign) in self.nodes_of(terminals) {
            self.nodes[node].leaving.push((current, sign.into()));
        }
        current
    }

    fn voltage_terms(
        &self,
        terminals: [Terminal; 2],
        factor: Complex,
    ) -> impl Iterator<Item = (usize, Complex)> + use<> {
        let voltage_at = |terminal| Some(self.nodes[node_number(terminal, self.layout.conductors.len())?].voltage);
        terminals
            .map(voltage_at)
            .into_iter()
            .zip([factor, -factor])
            .filter_map(|(voltage, factor)| Some((voltage?, factor)))
    }

    fn add_circuit(&mut self, circuit: &Circuit) -> Result<(), NetworkFault> {
        circuit.elements.iter().try_for_each(|element| self.add_element(element))?;
        circuit.multiports.iter().try_for_each(|multiport| self.add_multiport(multiport))
    }

    /// Z·I − U = emf, scaled so that no coefficient exceeds 1.
    fn add_element(&mut self, element: &Element) -> Result<(), NetworkFault> {
        let current = self.new_branch(element.terminals);
        let impedance =
            element.load.impedance(self.setup.frequency, Complex::ZERO).map_err(|_| NetworkFault::OutsideData)?;
        let (of_current, per_volt) = match impedance {
            None => (ONE, 0.0),
            Some(impedance) => {
                let scale = 1.0 / (abs(impedance) / CURRENT_SCALE).max(1.0);
                (impedance * (scale / CURRENT_SCALE), scale)
            }
        };
        let voltages = self.voltage_terms(element.terminals, (-per_volt).into()).filter(|_| impedance.is_some());
        let equation = self.equations.add(voltages.chain([(current, of_current)]));
        self.indices.elements.push(BranchIndices { current, sense: 1.0, equation, per_volt });
        Ok(())
    }

    /// b = Sᵀa, with a = (U + R·I)/2√R and b = (U − R·I)/2√R at each port.
    fn add_multiport(&mut self, multiport: &MultiPort) -> Result<(), NetworkFault> {
        let scattering = multiport.network.scattering(self.setup.frequency).ok_or(NetworkFault::OutsideData)?;
        let references = &multiport.network.references;
        let currents: Vec<usize> = multiport.ports.iter().map(|&port| self.new_branch(port)).collect();
        for (own, own_reference) in references.iter().enumerate() {
            let mut terms = Vec::new();
            for (other, reference) in references.iter().enumerate() {
                let direct = if other == own { ONE } else { Complex::ZERO };
                let scattered = scattering.get(other, own) * (own_reference / reference).sqrt();
                terms.extend(self.voltage_terms(multiport.ports[other], direct - scattered));
                terms.push((currents[other], -(direct + scattered) * (reference / CURRENT_SCALE)));
            }
            self.equations.add(terms);
        }
        Ok(())
    }

    /// Gives each conductor its joints, and links its ends to their nodes.
    fn add_conductors(&mut self) {
        for (conductor, &member) in self.layout.conductors.iter().enumerate() {
            let route = &self.layout.design.members[member].route;
            let joints: Vec<Joint> = route.iter().map(|&point| self.new_joint_at(point)).collect();
            for side in [Side::Near, Side::Far] {
                let (index, outwards) = if side == Side::Near { (0, -1.0) } else { (joints.len() - 1, 1.0) };
                let mut joint = joints[index];
                if self.meshed.is_some() {
                    joint = self.new_joint_at(route[index]);
                    self.indices.feet.push(joint);
                }
                let node = &mut self.nodes[WireEnd { conductor, side }.number()];
                node.leaving.push((joint.current, Complex::from(-outwards)));
                let equation = self.equations.add([(node.voltage, ONE), (joint.voltage, -ONE)]);
                self.indices.ends.push(BranchIndices {
                    current: joint.current,
                    sense: outwards,
                    equation,
                    per_volt: 1.0,
                });
            }
            self.indices.joints.push(joints);
        }
    }

    fn new_joint_at(&mut self, point: usize) -> Joint {
        Joint { voltage: self.unknown_at(Some(point)), current: self.unknown_at(Some(point)), sense: 1.0 }
    }

    fn risers(&self) -> &'a [Riser] {
        self.meshed.map_or(&[], |meshed| meshed.risers)
    }

    /// Those at its foot and at its top. Their currents count upwards.
    fn joints_of_riser(&self, riser: &Riser) -> [Vec<Joint>; 2] {
        let of_wire = |&RiserWire { end, .. }: &RiserWire| {
            let joints = &self.indices.joints[end.conductor];
            let (top, sense) = if end.side == Side::Near { (joints[0], 1.0) } else { (joints[joints.len() - 1], -1.0) };
            (Joint { sense, ..self.indices.feet[end.number()] }, Joint { sense, ..top })
        };
        let (feet, tops) = riser.wires.iter().map(of_wire).unzip();
        [feet, tops]
    }

    fn add_balances(&mut self) {
        for node in &self.nodes {
            self.indices
                .nodes
                .push(NodeIndices { voltage: node.voltage, balance: self.equations.add(node.leaving.iter().copied()) });
        }
    }

    /// The strands' joints at the first and at the last point of a stretch.
    fn joints_at_ends(&self, stretch: usize) -> [Vec<Joint>; 2] {
        let mut ends = [Vec::new(), Vec::new()];
        for strand in &self.layout.stretches[stretch].strands {
            let joints = &self.indices.joints[strand.conductor];
            let [entry, exit] =
                [strand.leg, strand.leg + 1].map(|index| Joint { sense: strand.sense, ..joints[index] });
            ends[0].push(if strand.sense > 0.0 { entry } else { exit });
            ends[1].push(if strand.sense > 0.0 { exit } else { entry });
        }
        ends
    }

    fn new_joints_within(&mut self, run: usize, count: usize) -> Vec<Joint> {
        if run >= self.layout.stretches.len() {
            return (0..count).map(|_| self.new_joint_at(self.point_of_run(run, 0))).collect();
        }
        let new_joint =
            |_| Joint { voltage: self.equations.new_unknown(), current: self.equations.new_unknown(), sense: 1.0 };
        let joints: Vec<Joint> = (0..count).map(new_joint).collect();
        self.batches.within_stretches[run].push(joints.iter().flat_map(|it| [it.voltage, it.current]).collect());
        joints
    }

    fn add_stretch(&mut self, stretch: usize, steps: &[PerUnitLength], metals: &Matrix) -> Vec<Piece> {
        let [first_joints, last_joints] = self.joints_at_ends(stretch);
        let first_joints = self.above_risers(stretch, 0, first_joints, &steps[0], metals);
        let last_joints = self.above_risers(stretch, 1, last_joints, &steps[steps.len() - 1], metals);
        self.add_run(stretch, [first_joints, last_joints], steps, metals)
    }

    /// The runs are the stretches, and then the risers of full wave.
    fn add_run(
        &mut self,
        run: usize,
        [mut joints, last_joints]: [Vec<Joint>; 2],
        steps: &[PerUnitLength],
        metals: &Matrix,
    ) -> Vec<Piece> {
        joints = self.within_overhangs(run, 0, joints, &steps[0], metals);
        let last_joints = self.within_overhangs(run, 1, last_joints, &steps[steps.len() - 1], metals);
        let spans = spans(run, steps, &self.setup.cuts);
        let mut pieces = Vec::new();
        for (index, span) in spans.iter().enumerate() {
            let mut impedance = span.constants.impedance(self.setup.frequency, metals);
            if let Some(risers) = self.setup.risers {
                impedance = with_radiation(risers, &impedance, self.layout, span.constants, self.setup.frequency);
            }
            let propagation = Propagation::new(
                impedance,
                span.constants.admittance(self.setup.frequency),
                span.to - span.from,
                self.setup.radians_per_metre,
            );
            // Where a level line simply goes on, the parts of a turn before and after the joint make a whole one.
            let part_turns = |distance: f64, goes_on: bool| {
                if goes_on { None } else { span.constants.part_turns(distance, self.setup.frequency) }
            };
            let entry = part_turns(span.from, index > 0 && spans[index - 1].goes_on_into(span));
            let exit = part_turns(span.to, spans.get(index + 1).is_some_and(|next| span.goes_on_into(next)));
            let mut chains_left = propagation.sections + entry.iter().count() + exit.iter().count();
            let mut add_chain = |chain: &[[Matrix; 2]; 2]| {
                chains_left -= 1;
                let is_last = index + 1 == spans.len() && chains_left == 0;
                let next = if is_last { last_joints.clone() } else { self.new_joints_within(run, joints.len()) };
                let first_equation = self.equations.count();
                self.add_section(chain, &joints, &next);
                (std::mem::replace(&mut joints, next), first_equation)
            };
            if let Some(lumped) = entry {
                add_chain(&chain_of_entry(lumped));
            }
            let chain = propagation.chain_matrix();
            let (starts, first_equations) = (0..propagation.sections).map(|_| add_chain(&chain)).unzip();
            if let Some(lumped) = exit {
                add_chain(&chain_of_exit(lumped));
            }
            let panels_in = |meshed: Meshed| meshed_panels(&propagation, &meshed.nodes[run], span.from, index == 0);
            let meshed_panels = self.meshed.map_or_else(Vec::new, panels_in);
            pieces.push(Piece { from: span.from, propagation, starts, first_equations, meshed_panels });
            if let Some(cut) = span.ends_at_cut {
                let after = self.new_joints_within(run, joints.len());
                self.add_cut(cut, &joints, &after);
                joints = after;
            }
        }
        pieces
    }

    /// In full wave, gives the wires their overhangs at the start (0) or the end (1) of a run. Returns the joints between
    /// those and the run, in place of the `joints` at the bend.
    fn within_overhangs(
        &mut self,
        run: usize,
        end: usize,
        mut joints: Vec<Joint>,
        constants: &PerUnitLength,
        metals: &Matrix,
    ) -> Vec<Joint> {
        let overhangs = self.meshed.map_or(&[][..], |meshed| &meshed.overhangs[run][end]);
        if overhangs.iter().all(|overhang| overhang.abs() < 1e-12) {
            return joints;
        }
        let propagation = along_overhangs(overhangs, constants, metals, self.setup.frequency);
        let chain = propagation.chain_matrix();
        for _ in 0..propagation.sections {
            let point = self.point_of_run(run, end);
            let inner: Vec<Joint> = joints.iter().map(|_| self.new_joint_at(point)).collect();
            let [first, last] = if end == 0 { [&joints, &inner] } else { [&inner, &joints] };
            self.add_section(&chain, first, last);
            joints = inner;
        }
        joints
    }

    /// The point at the start (0) or the end (1) of a stretch, or that of a riser.
    fn point_of_run(&self, run: usize, end: usize) -> usize {
        let stretches = &self.layout.stretches;
        stretches.get(run).map_or_else(|| self.risers()[run - stretches.len()].point, |stretch| stretch.points[end])
    }

    /// Gives a riser to the strands that end at the first (0) or the last (1) point of a stretch, if there are to be risers.
    /// Of the `joints` at that point, theirs become its foot, and are replaced by new ones at its top.
    fn above_risers(
        &mut self,
        stretch: usize,
        point: usize,
        mut joints: Vec<Joint>,
        constants: &PerUnitLength,
        metals: &Matrix,
    ) -> Vec<Joint> {
        let Some(risers) = self.setup.risers else { return joints };
        let is_end = |joint: &Joint| self.indices.ends.iter().any(|end| end.current == joint.current);
        let ending: Vec<usize> = (0..joints.len()).filter(|&strand| is_end(&joints[strand])).collect();
        let Some(propagation) = along_riser(risers, &ending, constants, metals, self.setup.frequency) else {
            return joints;
        };
        let chain = propagation.chain_matrix();
        let mut lower: Vec<Joint> = ending.iter().map(|&strand| joints[strand]).collect();
        for _ in 0..propagation.sections {
            let upper = self.new_joints_within(stretch, ending.len());
            // Currents count the way of the stretch, which leads up at its first point and down at its last.
            let [start, end] = if point == 0 { [&lower, &upper] } else { [&upper, &lower] };
            self.add_section(&chain, start, end);
            lower = upper;
        }
        for (&strand, top) in ending.iter().zip(lower) {
            joints[strand] = top;
        }
        joints
    }

    /// The chain matrix times what is at the start equals what is at the end.
    fn add_section(&mut self, chain: &[[Matrix; 2]; 2], start: &[Joint], end: &[Joint]) {
        let size = start.len();
        let mut matrix = Matrix::zeros(2 * size, 4 * size);
        for (row, at_end) in end.iter().enumerate() {
            for (column, joint) in start.iter().enumerate() {
                matrix.set(row, column, chain[0][0].get(row, column));
                matrix.set(row, size + column, chain[0][1].get(row, column) * (joint.sense / CURRENT_SCALE));
                matrix.set(size + row, column, chain[1][0].get(row, column) * CURRENT_SCALE);
                matrix.set(size + row, size + column, chain[1][1].get(row, column) * joint.sense);
            }
            matrix.set(row, 2 * size + row, -ONE);
            matrix.set(size + row, 3 * size + row, (-at_end.sense).into());
        }
        let mut unknowns = Vec::with_capacity(4 * size);
        for joints in [start, end] {
            unknowns.extend(joints.iter().map(|joint| joint.voltage));
            unknowns.extend(joints.iter().map(|joint| joint.current));
        }
        self.equations.add_dense(unknowns, matrix);
    }

    /// The voltages step by the emfs, and the currents by what is injected. Both sides lie within the stretch.
    fn add_cut(&mut self, cut: usize, before: &[Joint], after: &[Joint]) {
        for (before, after) in before.iter().zip(after) {
            let equation = self.equations.add([(after.voltage, ONE), (before.voltage, -ONE)]);
            let balance = self.equations.add([(after.current, ONE), (before.current, -ONE)]);
            self.indices.cuts[cut].push(CutIndices {
                node: NodeIndices { voltage: before.voltage, balance },
                branch: BranchIndices { current: before.current, sense: 1.0, equation, per_volt: 1.0 },
            });
        }
    }
}

/// A part of a step between its ends and its cuts. It may have no length.
struct StepPart<'a> {
    constants: &'a PerUnitLength,
    from: f64,
    to: f64,
    ends_at_cut: Option<usize>,
}

impl StepPart<'_> {
    fn goes_on_into(&self, next: &Self) -> bool {
        self.ends_at_cut.is_none() && self.constants.step.height == next.constants.step.height
    }
}

/// The chain parameters of an admittance in parallel, followed by an impedance in series.
fn chain_of_exit([impedance, admittance]: [Matrix; 2]) -> [[Matrix; 2]; 2] {
    let identity = Matrix::identity(impedance.rows());
    let mut of_voltages = identity.clone();
    of_voltages.add_product(&impedance, &admittance);
    [[of_voltages, impedance.scaled(-ONE)], [admittance.scaled(-ONE), identity]]
}

/// The inverse of [`chain_of_exit`], so that a line may be cut anywhere.
fn chain_of_entry([impedance, admittance]: [Matrix; 2]) -> [[Matrix; 2]; 2] {
    let identity = Matrix::identity(impedance.rows());
    let mut of_currents = identity.clone();
    of_currents.add_product(&admittance, &impedance);
    [[identity, impedance], [admittance, of_currents]]
}

fn spans<'a>(stretch: usize, steps: &'a [PerUnitLength], cuts: &[RoutePosition]) -> Vec<StepPart<'a>> {
    let distance = |cut: usize| cuts[cut].distance;
    let mut own_cuts: Vec<usize> = (0..cuts.len()).filter(|&cut| cuts[cut].stretch == stretch).collect();
    own_cuts.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
    let mut own_cuts = own_cuts.into_iter().peekable();
    let mut spans = Vec::new();
    for constants in steps {
        let mut from = constants.step.from;
        while let Some(cut) = own_cuts.next_if(|&cut| distance(cut) <= constants.step.to) {
            spans.push(StepPart { constants, from, to: distance(cut), ends_at_cut: Some(cut) });
            from = distance(cut);
        }
        spans.push(StepPart { constants, from, to: constants.step.to, ends_at_cut: None });
    }
    spans
}
