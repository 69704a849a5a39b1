//! Twisted groups that keep step, against a cascade of short untwisted sections with every wire at its true place.
//!
//! The cascade shares only the field solution of a fixed cross-section with the bundle. Its geometry, its chain matrices
//! and its loads are its own.

use std::f64::consts::{PI, TAU};

use proptest::prelude::*;

use super::cross_section::{Domain, PlacedConductor, Wall, line_constants};
use super::orbit::Orbit;
use super::*;
use crate::numerics::complex::{Complex, J, abs, cis};
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::numerics::seeded;
use crate::physics::Termination;
use crate::physics::loads::circuit::{Circuit, Element, Side, Terminal, WireEnd};
use crate::physics::materials::CoatedMetal;

const HEIGHT: f64 = 0.02;
const ARM: f64 = 0.7e-3;
const SPACING: f64 = 3e-3;
const SHIELD_RADIUS: f64 = 5e-3;
const SECTIONS_PER_TURN: f64 = 32.0;
const FREQUENCIES: [f64; 3] = [1e6, 20e6, 100e6];
/// The bundle leaves out terms that grow with the frequency, and so do the errors that it may have.
const TOLERANCES: [f64; 3] = [0.025, 0.03, 0.1];

/// A ring of wires around a place of its own. The first group is driven, and is on the trunk all the way.
#[derive(Clone, Copy, Debug)]
struct Group {
    wires: usize,
    pitch: f64,
    /// Of its first wire at its near end.
    angle: f64,
    /// Whether its route starts at the trunk's end.
    runs_backwards: bool,
    /// Whether it runs on a branch of its own until the fork.
    joins_at_fork: bool,
}

#[derive(Clone, Debug)]
struct Harness {
    groups: Vec<Group>,
    length: f64,
    shape: CoatedMetal,
    /// With one, all groups lie in a perfect shield that is twisted with this pitch, and bonded at both ends.
    shield_pitch: Option<f64>,
    /// How much higher the trunk's end is than its start.
    climb: f64,
    /// For each wire, its load at the trunk's start and that at its end.
    loads: Vec<[Termination; 2]>,
}

fn pair(pitch: f64) -> Group {
    Group { wires: 2, pitch, angle: 0.0, runs_backwards: false, joins_at_fork: false }
}

fn ohms(resistance: f64) -> Termination {
    Termination::Impedance(resistance.into())
}

impl Harness {
    /// Bare wires between nearly balanced loads, which leave the pairs' own coupling all that there is to see.
    fn of(groups: &[Group], length: f64) -> Self {
        let wires = groups.iter().map(|group| group.wires).sum();
        let loads = (0..wires).map(|wire| [ohms(50.0), ohms(if wire % 2 == 0 { 50.0 } else { 50.5 })]).collect();
        Self { groups: groups.into(), length, shape: CoatedMetal::bare(0.3e-3), shield_pitch: None, climb: 0.0, loads }
    }

    fn fork(&self) -> f64 {
        0.37 * self.length
    }

    /// The groups lie on the corners of a rhombus, as seen along the trunk.
    fn centre(group: usize) -> Complex {
        [Complex::from(-0.5), Complex::from(0.5), J * 0.87, -J * 0.87][group] * SPACING
    }

    fn arm(group: &Group, wire: usize) -> Complex {
        ARM * cis(group.angle + TAU * wire as f64 / group.wires as f64)
    }

    fn bundle(&self) -> Bundle {
        let slope = self.climb / self.length;
        let on_trunk = |distance: f64| [distance * (1.0 - slope * slope).sqrt(), 0.0, HEIGHT + slope * distance];
        let [along, _, up] = on_trunk(self.fork());
        let points = vec![on_trunk(0.0), on_trunk(self.fork()), on_trunk(self.length), [along, self.fork(), up]];
        let mut members = Vec::new();
        if let Some(pitch) = self.shield_pitch {
            let wall = ShieldWall::Given { resistance: 0.0, inductance: 0.0 };
            let shape = CoatedMetal::bare(SHIELD_RADIUS);
            let shield = Some(Shield { inner_radius: SHIELD_RADIUS, filling: Complex::ONE, shape, wall });
            let body = Body::Group { twist: Some(pitch), shield };
            members.push(DesignMember { group: None, offset: None, route: vec![0, 1, 2], body });
        }
        for (number, group) in self.groups.iter().enumerate() {
            let mut route = vec![if group.joins_at_fork { 3 } else { 0 }, 1, 2];
            let mut offset = Self::centre(number);
            if group.runs_backwards {
                route.reverse();
                offset = -offset.conj();
            }
            let body = Body::Group { twist: Some(group.pitch), shield: None };
            let own = DesignMember { group: self.shield_pitch.map(|_| 0), offset: Some(offset), route, body };
            let index = members.len();
            members.push(own.clone());
            members.extend((0..group.wires).map(|wire| DesignMember {
                group: Some(index),
                offset: Some(Self::arm(group, wire)),
                body: Body::Wire { shape: self.shape, conductivity: None },
                ..own.clone()
            }));
        }
        Bundle::new(Layout::new(Design { points, members }).unwrap(), Default::default())
    }

    /// At each frequency, the wires' currents at the trunk's start and then at its end, for 1 V between the first two.
    fn by_bundle(&self) -> Vec<Vec<Complex>> {
        let shields = self.shield_pitch.iter().count();
        let element = |conductor, side, load: &Termination| Element {
            terminals: [Terminal::End(WireEnd { conductor, side }), Terminal::Ground],
            load: load.clone(),
        };
        let mut circuit = Circuit::default();
        for end in [0, 1] {
            let groups = self.groups.iter().flat_map(|group| vec![group; group.wires]);
            for (wire, group) in groups.enumerate() {
                let side = if (end == 0) == group.runs_backwards { Side::Far } else { Side::Near };
                circuit.elements.push(element(shields + wire, side, &self.loads[wire][end]));
            }
        }
        if shields > 0 {
            circuit.elements.extend([Side::Near, Side::Far].map(|side| element(0, side, &ohms(0.0))));
        }
        let bundle = self.bundle();
        assert!(bundle.twists.is_followed());
        // The loads' currents flow to the ground, which at the start is against the trunk.
        let source = [vec![Tap::ElementCurrent(0).times(-0.5), Tap::ElementCurrent(1).times(0.5)]];
        let wires = self.loads.len();
        let at = |frequency: f64| {
            let network = bundle.network(&circuit, NetworkSetup::at(frequency)).unwrap();
            let driven = network.drive(&source).unwrap();
            let current = |load| driven.reading(Tap::ElementCurrent(load), 0) * if load < wires { -1.0 } else { 1.0 };
            (0..2 * wires).map(current).collect()
        };
        FREQUENCIES.map(at).into()
    }

    /// The places of a group's wires at a `distance` along the trunk, or along the branch before the fork.
    fn places(&self, number: usize, distance: f64) -> Vec<Complex> {
        let group = &self.groups[number];
        let turn_of_shield = self.shield_pitch.map_or(Complex::ONE, |pitch| cis(TAU * distance / pitch));
        let place = |wire: usize| {
            let arm = match group.runs_backwards {
                false => Self::arm(group, wire) * cis(TAU * distance / group.pitch),
                true => -(Self::arm(group, wire) * cis(TAU * (self.length - distance) / group.pitch)).conj(),
            };
            (Self::centre(number) + arm) * turn_of_shield
        };
        (0..group.wires).map(place).collect()
    }

    /// [[0, L′], [C′, 0]] at one `distance`, for voltages and 100 Ω times the currents.
    fn constants_at(&self, distance: f64) -> Matrix {
        let wires = self.loads.len();
        let mut on_trunk_and_branch = [Vec::new(), Vec::new()];
        let mut numbers = 0..wires;
        for (number, group) in self.groups.iter().enumerate() {
            let is_on_branch = group.joins_at_fork && distance < self.fork();
            on_trunk_and_branch[usize::from(is_on_branch)]
                .extend(self.places(number, distance).into_iter().zip(&mut numbers));
        }
        let mut matrix = Matrix::zeros(2 * wires, 2 * wires);
        for (placed, level_at) in on_trunk_and_branch.iter().zip([distance, self.fork()]) {
            if placed.is_empty() {
                continue;
            }
            let wall = match self.shield_pitch {
                Some(_) => Wall::Shield { radius: SHIELD_RADIUS },
                None => Wall::Ground { height: HEIGHT + self.climb * level_at / self.length },
            };
            let at_rest =
                |&(centre, _)| PlacedConductor { orbit: Orbit { centre, arms: Vec::new() }, shape: self.shape };
            let conductors = placed.iter().map(at_rest).collect();
            let constants = line_constants(&Domain { wall, permittivity: Complex::ONE, conductors }).unwrap();
            for (row, &(_, first)) in placed.iter().enumerate() {
                for (column, &(_, second)) in placed.iter().enumerate() {
                    matrix.set(first, wires + second, constants.inductance.get(row, column) / 100.0);
                    matrix.set(wires + first, second, constants.capacitance.get(row, column) * 100.0);
                }
            }
        }
        matrix
    }

    /// The currents of [`Self::by_bundle`], from a cascade of short, uniform pieces.
    fn by_cascade(&self) -> Vec<Vec<Complex>> {
        let wires = self.loads.len();
        let shortest_pitch = self.groups.iter().map(|group| group.pitch).fold(f64::INFINITY, f64::min);
        let mut chains = FREQUENCIES.map(|_| Matrix::identity(2 * wires));
        for [from, to] in [[0.0, self.fork()], [self.fork(), self.length]] {
            let count = (SECTIONS_PER_TURN * (to - from) / shortest_pitch).ceil();
            let length = (to - from) / count;
            for section in 0..count as usize {
                let constants = self.constants_at(from + length * (section as f64 + 0.5));
                for (chain, frequency) in chains.iter_mut().zip(FREQUENCIES) {
                    // A section is so short that five terms of its exponential reach rounding.
                    let mut term = chain.clone();
                    for order in 1..=5 {
                        term = constants.times(&term).scaled(-J * (TAU * frequency * length / f64::from(order)));
                        chain.add_scaled(Complex::ONE, &term);
                    }
                }
            }
        }
        chains.iter().zip(FREQUENCIES).map(|(chain, frequency)| self.currents_of(chain, frequency)).collect()
    }

    /// With U + Z·I = emf at the start, and U − Z·I = 0 at the end.
    fn currents_of(&self, chain: &Matrix, frequency: f64) -> Vec<Complex> {
        let wires = self.loads.len();
        let mut equations = Matrix::zeros(2 * wires, 2 * wires);
        for (wire, loads) in self.loads.iter().enumerate() {
            let [start, end] = loads.each_ref().map(|load| load.finite_impedance(frequency).unwrap() / 100.0);
            equations.set(wire, wire, Complex::ONE);
            equations.set(wire, wires + wire, start);
            for column in 0..2 * wires {
                equations.set(wires + wire, column, chain.get(wire, column) - end * chain.get(wires + wire, column));
            }
        }
        let emfs = Matrix::from_fn(2 * wires, 1, |row, _| [0.5, -0.5].get(row).unwrap_or(&0.0).into());
        let at_start = inverse(&equations).unwrap().times(&emfs);
        let at_end = chain.times(&at_start);
        [at_start, at_end].iter().flat_map(|it| (0..wires).map(|wire| it.get(wires + wire, 0) / 100.0)).collect()
    }

    /// At each frequency, the largest error of any group's differential currents at its ends, against the larger of them.
    fn errors(&self) -> Vec<f64> {
        let wires = self.loads.len();
        let error_at = |(got, wanted): (&Vec<Complex>, &Vec<Complex>)| {
            let mut first = 0;
            let mut worst = 0.0_f64;
            for group in &self.groups {
                let differential =
                    |currents: &[Complex]| [first, wires + first].map(|it| currents[it] - currents[it + 1]);
                let [got, wanted] = [differential(got), differential(wanted)];
                let error = abs(got[0] - wanted[0]).max(abs(got[1] - wanted[1]));
                worst = worst.max(error / abs(wanted[0]).max(abs(wanted[1])));
                first += group.wires;
            }
            worst
        };
        self.by_bundle().iter().zip(&self.by_cascade()).map(error_at).collect()
    }

    #[track_caller]
    fn assert_agrees(&self) {
        let errors = self.errors();
        assert!(errors.iter().zip(TOLERANCES).all(|(&error, most)| error < most), "{errors:?} for {self:?}");
    }
}

#[test]
fn pairs_of_one_pitch_keep_their_angle() {
    for (angle, length) in [(0.0, 0.2), (0.0, 0.207), (PI / 3.0, 0.2), (PI / 2.0, 0.213)] {
        Harness::of(&[pair(0.04), Group { angle, ..pair(0.04) }], length).assert_agrees();
    }
}

#[test]
fn nearly_equal_pitches_drift_apart() {
    for pitch in [0.04001, 0.041, 0.046] {
        Harness::of(&[pair(0.04), pair(pitch)], 0.6).assert_agrees();
    }
}

#[test]
fn pitches_in_a_simple_ratio_keep_step() {
    for (wires, pitch, length) in
        [(2, 0.06, 0.12), (2, 0.0601, 0.12), (3, 0.04, 0.12), (2, 0.03, 0.127), (4, 0.06, 0.12)]
    {
        Harness::of(&[pair(0.02), Group { wires, ..pair(pitch) }], length).assert_agrees();
    }
}

#[test]
fn three_and_four_pairs_couple_through_each_other() {
    Harness::of(&[pair(0.04); 4], 0.12).assert_agrees();
    Harness::of(&[pair(0.04), pair(0.041), pair(0.0395)], 0.24).assert_agrees();
    Harness::of(&[pair(0.04), pair(0.041), pair(0.0395), pair(0.027)], 0.16).assert_agrees();
}

#[test]
fn pairs_keep_step_within_a_twisted_shield() {
    for pitch in [0.04, 0.042] {
        Harness { shield_pitch: Some(0.11), ..Harness::of(&[pair(0.04), pair(pitch)], 0.25) }.assert_agrees();
    }
}

#[test]
fn pairs_keep_step_on_a_slope() {
    Harness { climb: 0.03, ..Harness::of(&[pair(0.04), pair(0.04)], 0.45) }.assert_agrees();
}

/// What the pins of real circuits are: a driver, a termination, an input, a filter and a choke.
fn pin() -> impl Strategy<Value = Termination> {
    let input = |farads| Termination::Parallel(vec![ohms(1e4), Termination::Capacitor(farads)]);
    prop_oneof![
        (2.0..20.0).prop_map(ohms),
        (50.0..200.0).prop_map(ohms),
        (5e-12..50e-12).prop_map(input),
        (0.2e-9..2e-9).prop_map(input),
        (0.2e-6..2e-6).prop_map(|henries| Termination::Series(vec![ohms(5.0), Termination::Inductor(henries)])),
    ]
}

fn random_harness() -> impl Strategy<Value = Harness> {
    let ratio = prop_oneof![Just(1.0), 0.9..1.1, Just(2.0), Just(3.0), Just(1.5)];
    let group = (2..=3_usize, ratio, 0.0..TAU, any::<[bool; 2]>());
    let groups = prop::collection::vec(group, 1..=2);
    let loads = prop::collection::vec([pin(), pin()], 8);
    (0.02..0.05, 3.0..7.0, any::<bool>(), groups, loads).prop_map(|(pitch, turns, has_coats, others, mut loads)| {
        let mut groups = vec![pair(pitch)];
        for (wires, ratio, angle, [runs_backwards, joins_at_fork]) in others {
            groups.push(Group { wires, pitch: pitch * ratio, angle, runs_backwards, joins_at_fork });
        }
        let mut harness = Harness::of(&groups, turns * pitch);
        loads.truncate(harness.loads.len());
        if has_coats {
            harness.shape =
                CoatedMetal { outer_radius: 0.55e-3, permittivity: Complex::new(3.0, -0.05), ..harness.shape };
        }
        Harness { loads, ..harness }
    })
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn random_harnesses_agree(harness in random_harness()) {
        harness.assert_agrees();
    }
}
