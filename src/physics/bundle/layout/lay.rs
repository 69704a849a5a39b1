//! One hand-laid harness: its members change places along the route, and its axis wanders.

use std::collections::HashMap;
use std::f64::consts::TAU;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::clearance::LayoutFault;
use super::placement::{Placement, pack};
use super::routes::Layout;
use super::stretch::Stretch;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::vector::{Vector, dot, minus, step};
use crate::physics::bundle::design::Design;

/// Members are neighbours up to this multiple of the distance to the nearest, which takes in a packing's near misses.
const NEIGHBOURHOOD: f64 = 1.3;
const WAVES_OF_WANDER: usize = 24;

pub struct Lay {
    /// After about this length a member's place is forgotten. `None` keeps the places.
    pub mixing_length: Option<f64>,
    /// The standard deviation of the axis, in height and sideways.
    pub wander: f64,
    /// Over this distance the wander's correlation falls to e^(−1/2).
    pub wander_length: f64,
    /// The longest piece that counts as uniform. The same draws give the same harness, whatever this is.
    pub step: f64,
    pub seed: [u8; 32],
}

impl Layout {
    /// The number of pieces that a lay with this `step` cuts the stretches into.
    pub fn pieces_in_lay(&self, step: f64) -> usize {
        self.stretches.iter().map(|stretch| pieces_of(stretch, step)).fold(0, usize::saturating_add)
    }

    /// Whether the members can change places. Given offsets leave room for that only if all are of one size.
    pub fn can_mix(&self) -> bool {
        let placement = Placement::new(&self.design);
        let members = self.design.members_of(None);
        let is_like_first =
            |&member: &usize| (placement.radius(member) / placement.radius(members[0]) - 1.0).abs() < 1e-9;
        placement.given_offsets(&members).is_none() || members.iter().all(is_like_first)
    }

    /// This layout as it is laid by hand. The design's points keep their indices, and further ones follow them.
    pub fn laid(&self, lay: Lay) -> Result<Self, LayoutFault> {
        let mut generator = ChaCha8Rng::from_seed(lay.seed);
        let wander = Wander::new(&lay, &mut generator);
        let mut points = self.design.points.clone();
        for stretch in self.stretches.iter().rev() {
            for point in stretch.points {
                points[point] = wander.moved(self.design.points[point], stretch);
            }
        }
        let mut mixer = Mixer { layout: self, placement: Placement::new(&self.design), orders: HashMap::new() };
        let mut inserted = HashMap::new();
        let mut places = HashMap::new();
        for stretch in &self.stretches {
            let count = pieces_of(stretch, lay.step);
            let [first, last] = stretch.points.map(|point| self.design.points[point]);
            let mut chain = vec![stretch.points[0]];
            for index in 1..count {
                chain.push(points.len());
                points.push(wander.moved(step(first, index as f64 / count as f64, minus(last, first)), stretch));
            }
            chain.push(stretch.points[1]);
            let generator = ChaCha8Rng::from_rng(&mut generator);
            places.extend(chain.array_windows().copied().zip(mixer.places_along(
                stretch,
                count,
                lay.mixing_length,
                generator,
            )));
            inserted.insert([stretch.points[1], stretch.points[0]], chain.iter().rev().copied().collect());
            inserted.insert(stretch.points, chain);
        }
        let mut members = self.design.members.clone();
        for member in &mut members {
            let chains = member.route.array_windows().map(|ends: &[usize; 2]| -> &Vec<usize> { &inserted[ends] });
            member.route = member.route[..1].iter().chain(chains.flat_map(|chain| &chain[1..])).copied().collect();
        }
        Self::of_pieces(Design { points, members }, &places)
    }
}

fn pieces_of(stretch: &Stretch, step: f64) -> usize {
    let for_slope = stretch.steps().len();
    ((stretch.length / step * (1.0 - 1e-12)).ceil() as usize).max(for_slope)
}

/// Two smooth Gaussian fields over space, so that branches agree where they meet: sums of waves of random wave vectors.
struct Wander {
    sideways: Vec<(Vector, f64)>,
    upwards: Vec<(Vector, f64)>,
    amplitude: f64,
}

impl Wander {
    fn new(lay: &Lay, generator: &mut ChaCha8Rng) -> Self {
        let mut wave = || {
            let mut normal = || {
                (-2.0 * libm::log(1.0 - generator.random::<f64>())).sqrt() * libm::cos(TAU * generator.random::<f64>())
            };
            let wave_vector = [(); 3].map(|()| normal() / lay.wander_length);
            (wave_vector, TAU * generator.random::<f64>())
        };
        let [sideways, upwards] = [(); 2].map(|()| (0..WAVES_OF_WANDER).map(|_| wave()).collect());
        Self { sideways, upwards, amplitude: lay.wander * (2.0 / WAVES_OF_WANDER as f64).sqrt() }
    }

    /// A `point` of the `stretch`, as (along, left, up).
    fn moved(&self, point: Vector, stretch: &Stretch) -> Vector {
        let field = |waves: &[(Vector, f64)]| {
            self.amplitude * waves.iter().map(|&(k, phase)| libm::cos(dot(k, point) + phase)).sum::<f64>()
        };
        let left = [stretch.left[2], -stretch.left[1], 0.0];
        step(step(point, field(&self.sideways), left), field(&self.upwards), [0.0, 0.0, 1.0])
    }
}

/// Lets neighbours change places at random distances, as a Poisson process.
struct Mixer<'a> {
    layout: &'a Layout,
    placement: Placement<'a>,
    /// The order in which the members have reached each point.
    orders: HashMap<usize, Vec<usize>>,
}

impl Mixer<'_> {
    /// For each of `count` equal pieces, the places of the stretch's members at its middle, in the order declared.
    fn places_along(
        &mut self,
        stretch: &Stretch,
        count: usize,
        mixing_length: Option<f64>,
        mut generator: ChaCha8Rng,
    ) -> Vec<Vec<Complex>> {
        let members = self.layout.members_on(stretch);
        let nominal = self.layout.nominal_places(stretch, &self.placement);
        let Some(mixing_length) = mixing_length.filter(|_| members.len() > 1) else { return vec![nominal; count] };
        let is_packed = self.placement.given_offsets(&self.layout.design.members_of(None)).is_none();
        let neighbours = if is_packed { neighbours(&pack(&vec![1.0; members.len()])) } else { neighbours(&nominal) };
        // A place is forgotten at the rate of one pair's swaps times the least eigenvalue of the neighbours' Laplacian,
        // which for n members in a round bundle is about 16/n, and 2 for a few.
        let relaxation = (16.0 / members.len() as f64).min(2.0);
        let mean_distance = mixing_length * relaxation / neighbours.len() as f64;

        let mut order = self.order_at_start(stretch, &members, &mut generator);
        let mut next_swap = -mean_distance * libm::log(1.0 - generator.random::<f64>());
        let mut swap_up_to = |distance: f64, order: &mut Vec<usize>| {
            while next_swap < distance {
                let [first, second] = neighbours[(generator.random::<f64>() * neighbours.len() as f64) as usize];
                order.swap(first, second);
                next_swap -= mean_distance * libm::log(1.0 - generator.random::<f64>());
            }
        };
        let mut pieces = Vec::with_capacity(count);
        let mut slots = nominal.clone();
        let mut packed_radii = Vec::new();
        for piece in 0..count {
            swap_up_to(stretch.length * (piece as f64 + 0.5) / count as f64, &mut order);
            let radii: Vec<f64> = order.iter().map(|&member| self.placement.radius(member)).collect();
            if is_packed && radii != packed_radii {
                slots = pack(&radii);
                packed_radii = radii;
            }
            let mut places = nominal.clone();
            for (member, &slot) in order.iter().zip(&slots) {
                places[members.partition_point(|other| other < member)] = slot;
            }
            pieces.push(places);
        }
        swap_up_to(stretch.length, &mut order);
        self.orders.entry(stretch.points[1]).or_insert(order);
        pieces
    }

    /// Members keep the order in which they arrive, and those that begin here take random places among them.
    fn order_at_start(&self, stretch: &Stretch, members: &[usize], generator: &mut ChaCha8Rng) -> Vec<usize> {
        let arriving = self.orders.get(&stretch.points[0]).map_or(&[][..], Vec::as_slice);
        let mut order: Vec<usize> = arriving.iter().copied().filter(|member| members.contains(member)).collect();
        for &member in members.iter().filter(|member| !arriving.contains(member)) {
            order.insert((generator.random::<f64>() * (order.len() + 1) as f64) as usize, member);
        }
        order
    }
}

/// The pairs of `places` that lie next to each other. Each is also joined to the nearest before it, so that all hang together.
fn neighbours(places: &[Complex]) -> Vec<[usize; 2]> {
    let distance = |first: usize, second: usize| abs(places[first] - places[second]);
    let mut pairs = Vec::new();
    for second in 1..places.len() {
        let nearest = (0..second).map(|first| distance(first, second)).fold(f64::INFINITY, f64::min);
        pairs.extend(
            (0..second)
                .filter(|&first| distance(first, second) <= NEIGHBOURHOOD * nearest)
                .map(|first| [first, second]),
        );
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::square;
    use crate::physics::bundle::design::{Body, DesignMember};
    use crate::physics::materials::CoatedMetal;

    const HEIGHT: f64 = 0.05;
    const MIXING_LENGTH: f64 = 0.25;
    const PIECES_PER_MIXING_LENGTH: usize = 4;

    fn wire(radius: f64, group: Option<usize>) -> DesignMember {
        let body = Body::Wire { shape: CoatedMetal::bare(radius), conductivity: None };
        DesignMember { group, offset: None, route: vec![0, 1], body }
    }

    /// Lays of a straight metre.
    fn lays(members: Vec<DesignMember>, wander: f64, count: u8) -> Vec<Layout> {
        let design = Design { points: vec![[0.0, 0.0, HEIGHT], [1.0, 0.0, HEIGHT]], members };
        let nominal = Layout::new(design).ok().unwrap();
        let lay = |seed: u8| Lay {
            mixing_length: Some(MIXING_LENGTH),
            wander,
            wander_length: MIXING_LENGTH,
            step: MIXING_LENGTH / PIECES_PER_MIXING_LENGTH as f64,
            seed: [seed; 32],
        };
        (0..count).map(|seed| nominal.laid(lay(seed)).ok().unwrap()).collect()
    }

    fn place(layout: &Layout, piece: usize, conductor: usize) -> Complex {
        layout.stretches[piece].strands[conductor].orbit.centre
    }

    /// The correlation of a wire's place with that so many `pieces` further on.
    fn correlation(lays: &[Layout], pieces: usize) -> f64 {
        let mut product = 0.0;
        let mut power = 0.0;
        for layout in lays {
            for conductor in 0..layout.conductors.len() {
                let first = place(layout, 0, conductor);
                let later = place(layout, pieces, conductor);
                product += first.re * later.re + first.im * later.im;
                power += square(abs(first));
            }
        }
        product / power
    }

    #[test]
    fn a_place_is_forgotten_after_about_the_mixing_length() {
        for wires in [2, 3, 7, 19] {
            let lays = lays(vec![wire(5e-4, None); wires], 0.0, if wires < 7 { 250 } else { 40 });
            let after_one = correlation(&lays, PIECES_PER_MIXING_LENGTH);
            let after_three = correlation(&lays, 3 * PIECES_PER_MIXING_LENGTH);
            println!("{wires} wires: {after_one} and {after_three}");
            // A decay over 0.5 to 1.5 mixing lengths leaves e⁻² to e^(−2/3).
            assert!((0.135..0.51).contains(&after_one) && after_three.abs() < 0.2, "{after_one}, {after_three}");
        }
    }

    #[test]
    fn the_axis_has_the_given_deviation() {
        let lays = lays(vec![wire(5e-4, None)], 0.005, 250);
        for (coordinate, nominal) in [(1, 0.0), (2, HEIGHT)] {
            let points = lays.iter().flat_map(|layout| &layout.design.points);
            let squares: Vec<f64> = points.map(|point| square(point[coordinate] - nominal)).collect();
            let deviation = (squares.iter().sum::<f64>() / squares.len() as f64).sqrt();
            assert!((deviation / 0.005 - 1.0).abs() < 0.08, "{deviation}");
        }
    }

    #[test]
    fn a_group_moves_as_one_among_unlike_wires() {
        let group = DesignMember { body: Body::Group { twist: None, shield: None }, ..wire(0.0, None) };
        let members = vec![group, wire(4e-4, Some(0)), wire(4e-4, Some(0)), wire(3e-4, None), wire(9e-4, None)];
        let lays = lays(members, 0.0, 5);
        let within_group = place(&lays[0], 0, 0) - place(&lays[0], 0, 1);
        for layout in &lays {
            for piece in 0..layout.stretches.len() {
                assert!(abs(place(layout, piece, 0) - place(layout, piece, 1) - within_group) < 1e-12);
            }
        }
        // A metre has only about six swaps, so in a single lay a member may well stay where it is.
        for conductor in 0..4 {
            let moves_in = |layout: &Layout| {
                let start = place(layout, 0, conductor);
                (1..layout.stretches.len()).any(|piece| abs(place(layout, piece, conductor) - start) > 3e-4)
            };
            assert!(lays.iter().any(moves_in));
        }
    }
}
