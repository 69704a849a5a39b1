//! The constants per length of all conductors on one step of a stretch.
//!
//! Where the twists are followed, L′ and C′ are Fourier series along the step. A term that turns slowly counts with its
//! mean over the step. One that turns quickly is a ripple: its whole turns cancel, and the parts of a turn that are left
//! over act as a small lumped L and C at either end.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::cross_section::{
    Domain, Harmonic, LineMatrices, PlacedConductor, SharedDomain, Wall, at_shared_heights, between_shared_heights,
    cost_of_constants, cost_of_series, fourier_series, line_constants, series_length,
};
use super::layout::{Layout, Step, Stretch, Turning};
use crate::numerics::complex::{Complex, J, cis};
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::numerics::memo::Memo;
use crate::numerics::sinc;

/// A term that turns by more radians than this in a step is a ripple. Steps could not resolve half a turn.
const LEAST_TURN_OF_RIPPLE: f64 = 3.0;
/// The angle between groups of one pitch is rounded to such parts of a turn, so that like stretches share their field.
const PARTS_OF_A_TURN: f64 = (1_u64 << 30) as f64;

/// The bits of every number that the field of a domain depends on.
pub type DomainKey = Vec<u64>;

/// The solved domains by their keys; `None` where the field solution failed.
pub type DomainMemo = Memo<DomainKey, Option<Arc<[Harmonic]>>>;

/// Rows and columns are the stretch's strands.
pub struct PerUnitLength {
    pub step: Step,
    pub(super) constants: LineMatrices,
    ripples: Vec<Ripple>,
    /// The ripples' integrals at the step's two ends, which most frequencies need.
    ripples_at_ends: [OnceLock<LineMatrices>; 2],
}

/// The series of one domain, with its share in the mean over the shared heights.
struct Ripple {
    placed: Arc<PlacedDomain>,
    series: Arc<[Harmonic]>,
    weight: f64,
}

/// The characteristic impedances of two wires in Ω, without loss and with all other conductors at ground potential.
#[derive(Clone, Copy)]
pub struct PairImpedances {
    /// Between the two.
    pub differential: f64,
    /// Of both together against the ground.
    pub common: f64,
}

impl PerUnitLength {
    /// Unless the twists are followed, the constants are the means over all their angles.
    pub fn new(
        layout: &Layout,
        stretch: &Stretch,
        step: Step,
        follows_twists: bool,
        memo: &DomainMemo,
    ) -> Option<Self> {
        let mut constants = LineMatrices::zeros(stretch.strands.len());
        let mut ripples = Vec::new();
        let length = step.to - step.from;
        let mean_of_term = |start: f64, rate: f64| {
            let is_slow = (rate * length).abs() <= LEAST_TURN_OF_RIPPLE;
            is_slow.then(|| cis(start + rate * (step.from + step.to) / 2.0) * sinc(rate * length / 2.0))
        };
        for placed in domains(layout, stretch, step, follows_twists).into_iter().map(Arc::new) {
            let mean = |domain: &Domain| Some(placed.sum(&placed.solved(domain, memo)?, mean_of_term));
            let own = match &placed.at_shared_heights {
                Some(shared) => between_shared_heights(shared, step.height, mean)?,
                None => mean(&placed.domain)?,
            };
            placed.add_to(&mut constants, &own);
            if !placed.turnings.is_empty() {
                for (domain, weight) in placed.as_solved() {
                    ripples.push(Ripple { placed: placed.clone(), series: placed.solved(domain, memo)?, weight });
                }
            }
        }
        Some(Self { step, constants, ripples, ripples_at_ends: Default::default() })
    }

    pub fn uniform(step: Step, constants: LineMatrices) -> Self {
        Self { step, constants, ripples: Vec::new(), ripples_at_ends: Default::default() }
    }

    /// The impedance in series and the admittance in parallel that the ripples add to a line that ends at this
    /// `distance`. A line that starts there gets their negatives. `None` without ripples.
    pub fn part_turns(&self, distance: f64, frequency: f64) -> Option<[Matrix; 2]> {
        if self.ripples.is_empty() {
            return None;
        }
        let integral = match [self.step.from, self.step.to].iter().position(|&end| end == distance) {
            Some(end) => self.ripples_at_ends[end].get_or_init(|| self.integral_of_ripples(distance)),
            None => &self.integral_of_ripples(distance),
        };
        Some([&integral.inductance, &integral.capacitance].map(|matrix| matrix.scaled(J * (TAU * frequency))))
    }

    /// In H and F. Of all integrals, this is the one whose mean along the line is 0.
    fn integral_of_ripples(&self, distance: f64) -> LineMatrices {
        let mut integral = LineMatrices::zeros(self.constants.inductance.rows());
        for Ripple { placed, series, weight } in &self.ripples {
            let integral_of_term = |start: f64, rate: f64| {
                let is_ripple = (rate * (self.step.to - self.step.from)).abs() > LEAST_TURN_OF_RIPPLE;
                is_ripple.then(|| -J * cis(start + rate * distance) * (weight / rate))
            };
            placed.add_to(&mut integral, &placed.sum(series, integral_of_term));
        }
        integral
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

/// An estimate of the work on the field of one domain. A run solves equal keys once.
pub struct CrossSectionCost {
    pub key: DomainKey,
    pub nanoseconds: f64,
}

/// That of each domain that [`PerUnitLength::new`] solves.
pub fn domain_costs(layout: &Layout, stretch: &Stretch, step: Step, follows_twists: bool) -> Vec<CrossSectionCost> {
    let mut costs = Vec::new();
    for placed in domains(layout, stretch, step, follows_twists) {
        let cost = if placed.turnings.is_empty() { cost_of_constants } else { cost_of_series };
        costs.extend(
            placed
                .as_solved()
                .into_iter()
                .map(|(domain, _)| CrossSectionCost { key: placed.key(domain), nanoseconds: cost(domain) }),
        );
    }
    costs
}

/// A domain, with the strands of the stretch that it is about.
struct PlacedDomain {
    domain: Domain,
    /// What is solved in its stead, for a piece of a lay.
    at_shared_heights: Option<[SharedDomain; 2]>,
    /// `None` over the ground.
    shield: Option<usize>,
    /// For each conductor, its own strand and those that it encloses.
    members: Vec<Range<usize>>,
    /// One for each of the domain's twists, if they are followed.
    turnings: Vec<Turning>,
}

/// That over the ground, and that inside each shield.
fn domains(layout: &Layout, stretch: &Stretch, step: Step, follows_twists: bool) -> Vec<PlacedDomain> {
    let mut domains = vec![filled(layout, stretch, None, Wall::Ground { height: step.height }, Complex::ONE)];
    for (index, strand) in stretch.strands.iter().enumerate() {
        if let Some(shield) = layout.design.members[layout.conductors[strand.conductor]].shield() {
            let wall = Wall::Shield { radius: shield.inner_radius };
            domains.push(filled(layout, stretch, Some(index), wall, shield.filling));
        }
    }
    let turnings = if follows_twists { layout.turnings(stretch) } else { Vec::new() };
    for placed in &mut domains {
        placed.follow(&turnings);
        if stretch.is_piece_of_lay {
            placed.at_shared_heights = at_shared_heights(&placed.domain);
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
    let domain = Domain { wall, permittivity, conductors };
    PlacedDomain { domain, at_shared_heights: None, shield, members, turnings: Vec::new() }
}

impl PlacedDomain {
    /// Takes its own of the stretch's `turnings`. All groups of one pitch turn with the first of them, so that the
    /// series needs only one angle for them.
    fn follow(&mut self, turnings: &[Turning]) {
        for arm in self.domain.conductors.iter_mut().flat_map(|conductor| &mut conductor.orbit.arms) {
            let Some(own) = turnings.iter().find(|turning| turning.group == arm.twist) else { continue };
            match self.turnings.iter().find(|leader| leader.is_locked_to(own)) {
                None => self.turnings.push(*own),
                Some(leader) => {
                    let parts = ((own.start - leader.start) / TAU * PARTS_OF_A_TURN).round() as i64;
                    arm.offset *= cis(TAU * parts.rem_euclid(PARTS_OF_A_TURN as i64) as f64 / PARTS_OF_A_TURN);
                    arm.twist = leader.group;
                }
            }
        }
    }

    /// The domains that are solved for it, with their weights.
    fn as_solved(&self) -> Vec<(&Domain, f64)> {
        match &self.at_shared_heights {
            Some(shared) => shared.iter().map(|it| (&it.domain, it.weight)).collect(),
            None => vec![(&self.domain, 1.0)],
        }
    }

    /// A domain's series and its mean over all angles have different keys.
    fn key(&self, domain: &Domain) -> DomainKey {
        let mut key = domain.key();
        key.push(self.turnings.len() as u64);
        key
    }

    /// The series of one of the domains [`Self::as_solved`]. Where no twist is followed, the mean is its only term.
    fn solved(&self, domain: &Domain, memo: &DomainMemo) -> Option<Arc<[Harmonic]>> {
        let count = domain.conductors.len();
        let bytes = 2 * count * count.next_multiple_of(8) * size_of::<Complex>();
        if self.turnings.is_empty() {
            let mean = || Some([Harmonic { orders: Vec::new(), constants: line_constants(domain)? }].into());
            return memo.get(self.key(domain), bytes, mean);
        }
        memo.get(self.key(domain), bytes * series_length(domain), || fourier_series(domain).map(Arc::from))
    }

    /// The sum of those terms that get a `factor` for their angle at the stretch's first point and their radians per metre.
    fn sum(&self, series: &[Harmonic], factor: impl Fn(f64, f64) -> Option<Complex>) -> LineMatrices {
        let mut sum = LineMatrices::zeros(self.members.len());
        for Harmonic { orders, constants } in series {
            let combined = |part: fn(&Turning) -> f64| {
                orders.iter().zip(&self.turnings).map(|(&order, turning)| f64::from(order) * part(turning)).sum()
            };
            if let Some(factor) = factor(combined(|turning| turning.start), combined(|turning| turning.rate)) {
                sum.add_scaled(factor, constants);
            }
        }
        sum
    }

    /// Adds the domain's `own` matrices to those of the stretch. In a domain, a conductor's current includes those of
    /// all that it encloses, and its voltage is against the shield.
    fn add_to(&self, constants: &mut LineMatrices, own: &LineMatrices) {
        for (row, first) in self.members.iter().enumerate() {
            for (column, second) in self.members.iter().enumerate() {
                for inner_row in first.clone() {
                    for inner_column in second.clone() {
                        constants.inductance.add_to(inner_row, inner_column, own.inductance.get(row, column));
                    }
                }
                let capacitance = own.capacitance.get(row, column);
                constants.capacitance.add_to(first.start, second.start, capacitance);
                if let Some(shield) = self.shield {
                    constants.capacitance.add_to(first.start, shield, -capacitance);
                    constants.capacitance.add_to(shield, second.start, -capacitance);
                    constants.capacitance.add_to(shield, shield, capacitance);
                }
            }
        }
    }
}
