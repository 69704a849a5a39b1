//! Where one tube no longer stands for a bundle's wires: if they lie far from their axis, or in another tube.

use crate::numerics::complex::abs;
use crate::numerics::square;
use crate::numerics::vector::{Vector, distance_between, length, minus, step};
use crate::physics::bundle::layout::{Layout, Stretch};
use crate::physics::materials::wavenumber;

/// The error in dB for the root of the radians by which a wire lies off its axis, and for the square of those of a radius.
/// The first holds for nine in ten points against the method of moments with every wire. The second is that of the field on a tube's axis
/// against its mean around the tube.
const DB_PER_ROOT_RADIAN_OF_SPREAD: f64 = 5.0;
const DB_PER_SQUARE_RADIAN_OF_RADIUS: f64 = 2.2;

/// How far a bundle's metal lies from its axis, in metres.
#[derive(Clone, Copy, Default)]
pub struct Fatness {
    /// Of any metal.
    pub reach: f64,
    /// Of any conductor's centre.
    spread: f64,
    radius: f64,
    /// The share of its height by which the middle of a stretch's wires lies above or below the axis.
    off_centre: f64,
    length: f64,
    /// The error in dB of the crosstalk between the two wires that lie furthest apart. It does not fall with the frequency.
    pub of_crosstalk_db: f64,
}

impl Fatness {
    pub fn of(layout: &Layout) -> Self {
        let mut fatness = Self::default();
        for stretch in &layout.stretches {
            let mut ups = [f64::MAX, f64::MIN];
            for strand in &stretch.strands {
                fatness.spread = fatness.spread.max(strand.orbit.farthest());
                fatness.radius = fatness.radius.max(layout.shape(strand.conductor).radius);
                ups = [ups[0].min(strand.orbit.centre.im), ups[1].max(strand.orbit.centre.im)];
            }
            fatness.reach = fatness.reach.max(reach_of(layout, stretch));
            let height = stretch.height_at(stretch.length / 2.0);
            fatness.off_centre = fatness.off_centre.max((ups[0] + ups[1]).abs() / 2.0 / height);
            fatness.length += stretch.length;
            fatness.of_crosstalk_db = fatness.of_crosstalk_db.max(error_of_crosstalk_db(layout, stretch, height));
        }
        fatness
    }

    /// What a result may be off by, however short the segments are.
    pub fn error_db(&self, frequency: f64) -> f64 {
        let k = wavenumber(frequency);
        // The tube radiates as if the wires lay at the axis's height, which matters once they can resonate.
        let of_height = 20.0 * libm::log10(1.0 + self.off_centre) * (k * self.length).min(1.0);
        let of_radius = DB_PER_SQUARE_RADIAN_OF_RADIUS * square(k * self.radius);
        DB_PER_ROOT_RADIAN_OF_SPREAD * (k * self.spread).sqrt() + of_radius + of_height + self.of_crosstalk_db
    }
}

/// The bends change the mutual inductance of two wires by as much as the bundle's own, which is wrong by about that of a
/// piece as long as their distance d. Against this stands that of their run, ln(1 + 4h²/d²)/2 for each length.
fn error_of_crosstalk_db(layout: &Layout, stretch: &Stretch, height: f64) -> f64 {
    let mut share: f64 = 0.0;
    for (index, first) in stretch.strands.iter().enumerate() {
        for second in &stretch.strands[..index] {
            let distance = abs(first.orbit.centre - second.orbit.centre);
            let length = layout.route_length(first.conductor).min(layout.route_length(second.conductor));
            if distance > 0.0 {
                share = share.max(2.0 * distance / (length * libm::log1p(square(2.0 * height / distance))));
            }
        }
    }
    20.0 * libm::log10(1.0 + share)
}

fn reach_of(layout: &Layout, stretch: &Stretch) -> f64 {
    stretch.strands.iter().map(|it| it.orbit.farthest() + layout.shape(it.conductor).radius).fold(0.0, f64::max)
}

/// A stretch by its two points, or a riser by its one.
#[derive(Clone, Copy)]
pub enum RunName {
    Stretch([usize; 2]),
    Riser(usize),
}

struct RunExtent {
    name: RunName,
    ends: [Vector; 2],
    reach: f64,
}

/// Two stretches or risers that lie in each other for more than a fork or a crossing does.
pub fn overlapping_runs(layout: &Layout) -> Option<[RunName; 2]> {
    let of_stretch = |stretch: &Stretch| RunExtent {
        name: RunName::Stretch(stretch.points),
        ends: [stretch.start, stretch.end()],
        reach: reach_of(layout, stretch),
    };
    let mut runs: Vec<RunExtent> = layout.stretches.iter().map(of_stretch).collect();
    for riser in layout.risers() {
        let [along, left, up] = layout.design.points[riser.point];
        let reach = riser.wires.iter().map(|wire| runs[wire.leg.stretch].reach).fold(0.0, f64::max);
        runs.push(RunExtent { name: RunName::Riser(riser.point), ends: [0.0, up].map(|x| [x, -left, along]), reach });
    }
    let with_earlier = |(index, later): (usize, &RunExtent)| {
        runs[..index].iter().find(|earlier| overlap(earlier, later)).map(|earlier| [earlier.name, later.name])
    };
    runs.iter().enumerate().find_map(with_earlier)
}

fn overlap(first: &RunExtent, second: &RunExtent) -> bool {
    const SAMPLES: usize = 64;
    /// A fork of 10° parts within so many widths.
    const HARMLESS_WIDTHS: f64 = 6.0;
    let width = first.reach + second.reach;
    if distance_between(first.ends, second.ends) >= width {
        return false;
    }
    let way = |run: &RunExtent| minus(run.ends[1], run.ends[0]);
    let (shorter, longer) = if length(way(first)) < length(way(second)) { (first, second) } else { (second, first) };
    let is_inside = |&sample: &usize| {
        let [from, to] =
            [0.49, 0.51].map(|at| step(shorter.ends[0], (sample as f64 + at) / SAMPLES as f64, way(shorter)));
        distance_between([from, to], longer.ends) < width
    };
    let share = (0..SAMPLES).filter(is_inside).count() as f64 / SAMPLES as f64;
    let widths = share * length(way(shorter)) / width;
    widths > HARMLESS_WIDTHS || (share == 1.0 && widths > 2.0)
}
