//! The stretches and the risers of a bundle as tubes, and how finely those are cut.

use std::sync::Arc;

use super::limits::Fatness;
use crate::numerics::complex::Complex;
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::numerics::memo::Memo;
use crate::numerics::vector::{Vector, length, minus, scaled, step};
use crate::physics::bundle::constants::PerUnitLength;
use crate::physics::bundle::cross_section::LineMatrices;
use crate::physics::bundle::layout::{Layout, Overhangs, Riser, RiserWire, Step};
use crate::physics::full_wave::{
    Division, Level, MeshedTubes, SegmentLengths, Tube, line_factor, longest_segment, radius_for,
};
use crate::physics::materials::{EPSILON_0, MU_0, SPEED_OF_LIGHT};

/// The segments to a wavelength lie between these, and within that are half as long as the run is high. A low run
/// radiates little, so its resonances are sharp and need more.
const PER_WAVELENGTH: [f64; 2] = [12.0, 24.0];
/// Charge gathers at a bend over about the height, which gets so many segments.
const PER_HEIGHT_AT_BENDS: f64 = 10.0;
/// In metres: the lowest segment of a riser, which is not refined. It is the gap that holds the loads, and one of no
/// length would have a capacitance that grows without end as the segments shrink.
const GAP: f64 = 2.5e-3;

/// What is known of the runs without solving a cross-section.
pub struct RunsShape {
    pub risers: Vec<Riser>,
    /// The stretches, and then the risers.
    runs: Vec<Run>,
    pub overhangs: Vec<Overhangs>,
    pub fatness: Fatness,
}

struct Run {
    /// As (along, left, up).
    ends: [Vector; 2],
    /// The length of the segments at its ends, unless the wavelength wants shorter ones.
    at_bends: f64,
}

impl RunsShape {
    pub fn of(layout: &Layout) -> Self {
        let risers = layout.risers();
        let points = &layout.design.points;
        let thickest = (0..layout.conductors.len()).map(|it| layout.shape(it).radius).fold(0.0, f64::max);
        let at_bends = |height: f64| (height / PER_HEIGHT_AT_BENDS).max(thickest);
        let mut runs = Vec::new();
        for stretch in &layout.stretches {
            let ends = stretch.points.map(|point| points[point]);
            // The pieces of a lay meet at angles too small to gather charge.
            let has_bend = !stretch.is_piece_of_lay || risers.iter().any(|it| stretch.points.contains(&it.point));
            runs.push(Run { ends, at_bends: if has_bend { at_bends(ends[0][2].min(ends[1][2])) } else { f64::MAX } });
        }
        for riser in &risers {
            let [along, left, up] = points[riser.point];
            runs.push(Run { ends: [[along, left, 0.0], [along, left, up]], at_bends: at_bends(up) });
        }
        Self { fatness: Fatness::of(layout), overhangs: layout.overhangs(&risers), risers, runs }
    }

    fn divisions(&self, frequency: f64, refinement: f64) -> Vec<Vec<Division>> {
        self.runs.iter().map(|run| run.divisions(frequency, refinement)).collect()
    }

    /// The size of the dense system.
    pub fn unknowns(&self, frequency: f64, refinement: f64) -> usize {
        let segments = |division: &Division| division.lengths.segments_in(division.ends);
        self.runs.len() + self.divisions(frequency, refinement).iter().flatten().map(segments).sum::<usize>()
    }
}

impl Run {
    fn divisions(&self, frequency: f64, refinement: f64) -> Vec<Division> {
        let per_wavelength = SPEED_OF_LIGHT / frequency / (self.ends[0][2].max(self.ends[1][2]) / 2.0);
        let longest = longest_segment(frequency, per_wavelength.clamp(PER_WAVELENGTH[0], PER_WAVELENGTH[1]));
        let between_bends = longest.min(length(minus(self.ends[1], self.ends[0])));
        let lengths = SegmentLengths { at_bends: self.at_bends.min(between_bends), between_bends }.refined(refinement);
        let [start @ [along, left, lowest], end] = self.ends;
        if lowest > 0.0 {
            return vec![Division { ends: self.ends, lengths }];
        }
        let gap = GAP.min(end[2] / 4.0).min(longest);
        let above_gap = [along, left, gap];
        let in_one = SegmentLengths { at_bends: gap, between_bends: gap };
        vec![Division { ends: [start, above_gap], lengths: in_one }, Division { ends: [above_gap, end], lengths }]
    }
}

/// The runs with their cross-sections solved.
pub struct Runs {
    /// The one step of each riser.
    pub of_risers: Vec<PerUnitLength>,
    tubes: Vec<Tube>,
    /// The bits of every number that the field of the runs depends on, but for the metals.
    pub key: Arc<[u64]>,
}

/// By the key of the runs and the bits of the segments' lengths.
pub type MeshMemo = Memo<(Arc<[u64]>, Vec<u64>), Arc<MeshedTubes>>;

impl Runs {
    /// `of_stretches` holds the steps of each stretch. `None` if a cross-section is singular.
    pub fn new(layout: &Layout, shape: &RunsShape, of_stretches: &[&[PerUnitLength]]) -> Option<Self> {
        let of_riser = |riser| along_riser(layout, riser, of_stretches);
        let of_risers: Vec<PerUnitLength> = shape.risers.iter().map(of_riser).collect::<Option<_>>()?;
        let all_steps = of_stretches.iter().copied().chain(of_risers.iter().map(std::slice::from_ref));
        let tube = |steps: &[PerUnitLength]| Tube {
            radius: steps.iter().map(|it| equivalent_radius(&it.constants, it.step.height)).fold(0.0, f64::max),
            levels: steps.iter().map(|it| Level { to: it.step.to, height: it.step.height }).collect(),
        };
        Some(Self { tubes: all_steps.map(tube).collect(), of_risers, key: layout.key().into() })
    }

    pub fn meshed(&self, shape: &RunsShape, frequency: f64, refinement: f64, memo: &MeshMemo) -> Arc<MeshedTubes> {
        const BYTES_FOR_EACH_UNKNOWN: usize = 2000;
        let divisions = shape.divisions(frequency, refinement);
        let lengths = divisions.iter().flatten().map(|division| division.lengths);
        let bits = lengths.flat_map(|it| [it.at_bends, it.between_bends]).map(f64::to_bits).collect();
        let bytes = BYTES_FOR_EACH_UNKNOWN * shape.unknowns(frequency, refinement) + size_of_val(&*self.key);
        memo.get((self.key.clone(), bits), bytes, || Arc::new(MeshedTubes::new(&self.tubes, &divisions)))
    }
}

/// That of a tube with the capacitance of all wires together. With a thinner one, line theory would have less energy in
/// the field than the tube takes away from it, and a resonance that no wire has would appear.
fn equivalent_radius(constants: &LineMatrices, height: f64) -> f64 {
    let size = constants.capacitance.rows();
    let capacitance: f64 = (0..size * size).map(|entry| constants.capacitance.get(entry / size, entry % size).re).sum();
    radius_for(height, EPSILON_0 / capacitance)
}

/// The wires that come from one stretch.
struct Branch {
    /// L′/μ₀ and ε₀/C′ for the height of the riser.
    factors: [Matrix; 2],
    centre: Vector,
    /// It needs so much room around its centre.
    radius: f64,
}

/// The wires of each branch keep the cross-section of their stretch, and the branches lie beside each other.
fn along_riser(layout: &Layout, riser: &Riser, of_stretches: &[&[PerUnitLength]]) -> Option<PerUnitLength> {
    let mut branches = Vec::new();
    let mut places = Vec::new();
    for wires in riser.branches() {
        places.extend((0..wires.len()).map(|wire| (branches.len(), wire)));
        let steps = of_stretches[wires[0].leg.stretch];
        let is_at_first_point = layout.stretches[wires[0].leg.stretch].points[0] == riser.point;
        branches.push(branch(layout, riser, wires, &steps[if is_at_first_point { 0 } else { steps.len() - 1 }])?);
    }
    let [of_currents, of_charges] = [0, 1].map(|which| {
        Matrix::from_fn(places.len(), places.len(), |row, column| {
            let [(own, own_wire), (other, other_wire)] = [places[row], places[column]];
            if own == other {
                return branches[own].factors[which].get(own_wire, other_wire);
            }
            let [own, other] = [&branches[own], &branches[other]];
            line_factor(riser.height, length(minus(own.centre, other.centre)).max(own.radius + other.radius)).into()
        })
    });
    let constants = LineMatrices {
        inductance: of_currents.scaled(MU_0.into()),
        capacitance: inverse(&of_charges)?.scaled(EPSILON_0.into()),
    };
    Some(PerUnitLength::uniform(Step { from: 0.0, to: riser.height, height: riser.height }, constants))
}

fn branch(layout: &Layout, riser: &Riser, wires: &[RiserWire], at_end: &PerUnitLength) -> Option<Branch> {
    let to_riser_height = Complex::from(libm::log(riser.height / at_end.step.height) / std::f64::consts::TAU);
    let of_wires = |all: &Matrix, unit: f64| {
        let entry = |row: usize, column: usize| all.get(wires[row].leg.strand, wires[column].leg.strand) / unit;
        Matrix::from_fn(wires.len(), wires.len(), |row, column| entry(row, column) + to_riser_height)
    };
    // The wires that run on have no charge on the riser, so it is the inverse of C′ that loses their rows.
    let factors = [
        of_wires(&at_end.constants.inductance, MU_0),
        of_wires(&inverse(&at_end.constants.capacitance)?, 1.0 / EPSILON_0),
    ];
    let sum_of_feet = wires.iter().fold([0.0; 3], |sum, wire| step(sum, 1.0, wire.foot));
    let centre = scaled(sum_of_feet, 1.0 / wires.len() as f64);
    let reach = |wire: &RiserWire| length(minus(wire.foot, centre)) + layout.shape(wire.end.conductor).outer_radius;
    let alone =
        LineMatrices { inductance: factors[0].clone(), capacitance: inverse(&factors[1])?.scaled(EPSILON_0.into()) };
    Some(Branch {
        centre,
        radius: wires.iter().map(reach).fold(equivalent_radius(&alone, riser.height), f64::max),
        factors,
    })
}
