//! The constants per length of all conductors on one step of a stretch.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use super::cross_section::{
    Domain, LineMatrices, PlacedConductor, Wall, at_shared_heights, between_shared_heights, cost_of_constants,
    line_constants,
};
use super::layout::{Layout, Step, Stretch};
use crate::numerics::complex::{Complex, J};
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::numerics::memo::Memo;

/// The solved domains by their keys; `None` where the field solution failed.
pub type DomainMemo = Memo<Vec<u64>, Option<Arc<LineMatrices>>>;

/// Rows and columns are the stretch's strands.
pub struct StepConstants {
    pub step: Step,
    constants: LineMatrices,
}

/// The characteristic impedances of two wires in Ω, without loss and with all other conductors at ground potential.
#[derive(Clone, Copy)]
pub struct PairImpedances {
    /// Between the two.
    pub differential: f64,
    /// Of both together against the ground.
    pub common: f64,
}

impl StepConstants {
    pub fn new(layout: &Layout, stretch: &Stretch, step: Step, memo: &DomainMemo) -> Option<Self> {
        let size = stretch.strands.len();
        let mut constants =
            LineMatrices { inductance: Matrix::zeros(size, size), capacitance: Matrix::zeros(size, size) };
        for PlacedDomain { domain, shield, members } in domains(layout, stretch, step) {
            let own = match at_shared_heights(&domain).filter(|_| stretch.is_piece_of_lay) {
                Some(shared) => Arc::new(between_shared_heights(&shared, step.height, |it| solved(it, memo))?),
                None => solved(&domain, memo)?,
            };
            add_domain(&mut constants, &own, shield, &members);
        }
        Some(Self { step, constants })
    }

    /// Z′ = jωL′ plus the conductors' `own` impedances.
    pub fn impedance(&self, frequency: f64, own: &Matrix) -> Matrix {
        let mut impedance = own.clone();
        impedance.add_scaled(J * (TAU * frequency), &self.constants.inductance);
        impedance
    }

    /// Y′ = jωC′.
    pub fn admittance(&self, frequency: f64) -> Matrix {
        self.constants.capacitance.scaled(J * (TAU * frequency))
    }

    /// Z = 1/√(C′·L′⁻¹), with each matrix reduced to the mode's voltages.
    pub fn pair_impedances(&self, [first, second]: [usize; 2]) -> Option<PairImpedances> {
        let reluctance = inverse(&self.constants.inductance)?;
        let of_mode = |[own, other]: [f64; 2]| {
            let reduced = |matrix: &Matrix| {
                own * own * matrix.get(first, first).re
                    + 2.0 * own * other * matrix.get(first, second).re
                    + other * other * matrix.get(second, second).re
            };
            1.0 / (reduced(&self.constants.capacitance) * reduced(&reluctance)).sqrt()
        };
        Some(PairImpedances { differential: of_mode([0.5, -0.5]), common: of_mode([1.0, 1.0]) })
    }
}

/// The key and the estimated nanoseconds of each domain that [`StepConstants::new`] solves.
pub fn domain_costs(layout: &Layout, stretch: &Stretch, step: Step) -> Vec<(Vec<u64>, f64)> {
    let as_solved = |PlacedDomain { domain, .. }| match at_shared_heights(&domain).filter(|_| stretch.is_piece_of_lay) {
        Some(shared) => shared.map(|it| it.domain).to_vec(),
        None => vec![domain],
    };
    let solved = domains(layout, stretch, step).into_iter().flat_map(as_solved);
    solved.map(|domain| (domain.key(), cost_of_constants(&domain))).collect()
}

/// A domain, with the strands of the stretch that it is about.
struct PlacedDomain {
    domain: Domain,
    /// `None` over the ground.
    shield: Option<usize>,
    /// For each conductor, its own strand and those that it encloses.
    members: Vec<Range<usize>>,
}

/// That over the ground, and that inside each shield.
fn domains(layout: &Layout, stretch: &Stretch, step: Step) -> Vec<PlacedDomain> {
    let mut domains = vec![filled(layout, stretch, None, Wall::Ground { height: step.height }, Complex::ONE)];
    for (index, strand) in stretch.strands.iter().enumerate() {
        if let Some(shield) = layout.design.members[layout.conductors[strand.conductor]].shield() {
            let wall = Wall::Shield { radius: shield.inner_radius };
            domains.push(filled(layout, stretch, Some(index), wall, shield.filling));
        }
    }
    domains
}

/// The domain of the strands that lie directly in a `shield`, or in none.
fn filled(
    layout: &Layout,
    stretch: &Stretch,
    shield: Option<usize>,
    wall: Wall,
    permittivity: Complex,
) -> PlacedDomain {
    let mut placed = Vec::new();
    for (index, strand) in stretch.strands.iter().enumerate() {
        let enclosure = layout.enclosures[strand.conductor].as_ref();
        if enclosure.map(|it| it.shield) == shield.map(|shield| stretch.strands[shield].conductor) {
            let orbit = enclosure.map_or(&strand.orbit, |it| &it.orbit).clone();
            let with_enclosed = index..index + 1 + layout.enclosed_by(strand.conductor);
            placed.push((PlacedConductor { orbit, shape: layout.shape(strand.conductor) }, with_enclosed));
        }
    }
    // In the order of their places, like wires that have changed places make the same domain.
    placed.sort_by(|(a, _), (b, _)| {
        a.orbit.centre.re.total_cmp(&b.orbit.centre.re).then(a.orbit.centre.im.total_cmp(&b.orbit.centre.im))
    });
    let (conductors, members) = placed.into_iter().unzip();
    PlacedDomain { domain: Domain { wall, permittivity, conductors }, shield, members }
}

/// In a domain, a conductor's current includes those of all that it encloses, and its voltage is against the shield.
fn add_domain(constants: &mut LineMatrices, own: &LineMatrices, shield: Option<usize>, members: &[Range<usize>]) {
    for (row, first) in members.iter().enumerate() {
        for (column, second) in members.iter().enumerate() {
            for inner_row in first.clone() {
                for inner_column in second.clone() {
                    constants.inductance.add_to(inner_row, inner_column, own.inductance.get(row, column));
                }
            }
            let capacitance = own.capacitance.get(row, column);
            constants.capacitance.add_to(first.start, second.start, capacitance);
            if let Some(shield) = shield {
                constants.capacitance.add_to(first.start, shield, -capacitance);
                constants.capacitance.add_to(shield, second.start, -capacitance);
                constants.capacitance.add_to(shield, shield, capacitance);
            }
        }
    }
}

fn solved(domain: &Domain, memo: &DomainMemo) -> Option<Arc<LineMatrices>> {
    let count = domain.conductors.len();
    let bytes = 2 * count * count.next_multiple_of(8) * size_of::<Complex>();
    memo.get(domain.key(), bytes, || line_constants(domain).map(Arc::new))
}
