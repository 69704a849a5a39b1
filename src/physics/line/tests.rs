//! Line theory against closed forms, limits and the methods that serve any pattern.

use std::f64::consts::PI;

use proptest::prelude::*;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::numerics::complex::{Complex, abs, cis};
use crate::numerics::vector::{Vector, cross, dot, length, scaled, step};
use crate::numerics::{assert_close, seeded, sinc, square};
use crate::physics::materials::wire_impedance;
use crate::physics::*;

/// The frequency at which a metre is a wavelength.
const FREQUENCY: f64 = SPEED_OF_LIGHT;

#[derive(Clone, Debug)]
struct ProbedLine {
    line: Line,
    model: Model,
    ends: [Termination; 2],
    quantity: Quantity,
    place: Place,
}

impl ProbedLine {
    fn lossless(wavelengths: f64, ends: [Termination; 2], quantity: Quantity, place: Place) -> Self {
        let line = Line::two_wire(wavelengths, 0.02, Conductor::Impedance(300.0)).unwrap();
        Self { line, model: Model::Classical, ends, quantity, place }
    }

    fn receiver(&self) -> Receiver {
        self.line.receiver(FREQUENCY, self.model, &self.ends, self.quantity, self.place).unwrap()
    }

    /// The supremum and the expectation of the square, over (Eh)² or (Eh/Zc)².
    fn normalised(&self) -> [f64; 2] {
        let unit = self.line.height / if self.quantity == Quantity::Current { 300.0 } else { 1.0 };
        [self.receiver().worst_case().response, self.receiver().chamber_rms()].map(|value| square(value / unit))
    }
}

fn any_case() -> impl Strategy<Value = ProbedLine> {
    let load = || {
        let reactance = prop_oneof![Just(0.0), -500.0..500.0];
        (1.0..2000.0, reactance).prop_map(|(r, x)| Termination::Impedance(Complex::new(r, x)))
    };
    let model = prop::sample::select(vec![Model::Classical, Model::FiniteHeight]);
    let quantity = prop::sample::select(vec![Quantity::Voltage, Quantity::Current]);
    (any_line(), model, [load(), load()], quantity).prop_flat_map(|(line, model, ends, quantity)| {
        let place = prop_oneof![Just(Place::Near), Just(Place::Far), (0.0..line.length).prop_map(Place::Along)];
        place.prop_map(move |place| ProbedLine { line, model, ends: ends.clone(), quantity, place })
    })
}

fn any_line() -> impl Strategy<Value = Line> {
    let losses = prop::option::of((1e3..1e8, 0.6..1.0, 0.0..0.05));
    (any::<bool>(), 0.01..3.0f64, 0.005..0.25f64, losses).prop_map(|(over_ground, length, height, losses)| {
        let wire = Conductor::Radius(1e-3);
        let line = if over_ground {
            Line::over_ground(length, height, wire)
        } else {
            Line::two_wire(length, 2.0 * height, wire)
        };
        let Some((conductivity, velocity_factor, loss_tangent)) = losses else { return line.unwrap() };
        line.unwrap().with_conductivity(conductivity).unwrap().with_dielectric(velocity_factor, loss_tangent).unwrap()
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn shortcuts_agree_with_quadrature_and_search_over_the_sphere(case in any_case()) {
        let receiver = case.receiver();
        let respond = |waves: &_, responses: &mut _| receiver.pattern.respond(waves, responses);
        let extent = receiver.pattern.extent();
        assert_close(receiver.pattern.mean_square(), sphere::mean_square(&respond, extent), 1e-9);
        assert_close(receiver.pattern.supremum().0, sphere::supremum(&respond, extent).0, 1e-7);
        let worst = receiver.worst_case();
        assert_close(abs(receiver.response(&worst.wave)), worst.response, 1e-10);
    }

    #[test]
    fn monte_carlo_kernels_equal_the_plain_sum(case in any_case(), standing: bool, draw in 0..2u64) {
        let chamber = MonteCarlo { standing, draw, ..MonteCarlo::new(11, 150, 5).unwrap().with_overlap(0.3).unwrap() };
        let receiver = case.receiver();
        let waves = chamber.waves_of(10);
        let sum: Complex = waves.iter().map(|(wave, phase)| receiver.response(wave) * phase).sum();
        let plain = sum * (receiver.sky_share() / waves.len() as f64).sqrt();
        prop_assert!(abs(chamber.responses(&receiver)[10] - plain) < 1e-10 * receiver.chamber_rms());
    }

    #[test]
    fn turntable_kernels_equal_the_plain_maximum(case in any_case(), directions in 1..7u32, planes in 1..=3u32) {
        let hall = Turntable::new(directions, planes, 300, 3).unwrap();
        let receiver = case.receiver();
        let [p, n] = hall.frame(277);
        assert_close(hall.responses(&receiver)[277], plain_test(&receiver, p, n, directions, planes), 1e-9);
    }
}

/// The largest response of a turntable test whose first wave travels along `p` with its field along `n`.
fn plain_test(receiver: &Receiver, p: Vector, n: Vector, directions: u32, planes: u32) -> f64 {
    let q = cross(n, p);
    let mut largest = 0.0f64;
    for [first, second, normal] in [[p, q, n], [q, n, p], [n, p, q]].into_iter().take(planes as usize) {
        for turn in (0..directions).map(|index| cis(2.0 * PI * f64::from(index) / f64::from(directions))) {
            let k = step(scaled(first, turn.re), turn.im, second);
            let wave = |alpha| PlaneWave::from_radians(libm::acos(k[2]), libm::atan2(k[1], k[0]), alpha);
            let [along, across] = [0.0, PI / 2.0].map(|alpha| dot(wave(alpha).vectors().1, normal));
            for alpha in [0.0, PI / 2.0].map(|offset| libm::atan2(across, along) + offset) {
                largest = largest.max(abs(receiver.response(&wave(alpha))));
            }
        }
    }
    largest
}

/// Two perpendicular unit vectors in a uniformly random orientation, from two points that are uniform in a ball.
fn uniform_frame(source: &mut ChaCha8Rng) -> [Vector; 2] {
    let mut in_ball = || loop {
        let point: Vector = std::array::from_fn(|_| source.random_range(-1.0..1.0));
        if length(point) < 1.0 {
            return point;
        }
    };
    let first = in_ball();
    [first, cross(first, in_ball())].map(|vector| scaled(vector, 1.0 / length(vector)))
}

#[test]
fn a_turntable_agrees_with_uniform_rotations_for_any_directions_and_planes() {
    const COUNT: u32 = 4000;
    // A short, matched line is deaf to one end, so it shows a frame that prefers one.
    let receiver = ProbedLine::lossless(0.01, [Termination::MATCHED; 2], Quantity::Voltage, Place::Near).receiver();
    let mut source = ChaCha8Rng::seed_from_u64(1);
    for directions in 1..=5 {
        for planes in 1..=3 {
            let mut plain = Vec::new();
            for _ in 0..COUNT {
                let [p, n] = uniform_frame(&mut source);
                plain.push(plain_test(&receiver, p, n, directions, planes));
            }
            let ours = Turntable::new(directions, planes, COUNT, 7).unwrap().responses(&receiver);
            let mean = |values: &[f64]| values.iter().sum::<f64>() / f64::from(COUNT);
            let wanted = mean(&plain);
            let variance = mean(&plain.iter().map(|value| square(value - wanted)).collect::<Vec<_>>());
            let standard_error = (2.0 * variance / f64::from(COUNT)).sqrt();
            assert!((mean(&ours) - wanted).abs() < 4.0 * standard_error, "{directions} directions, {planes} planes");
        }
    }
}

#[test]
fn the_plain_lossless_formula_holds_along_the_axis_too() {
    let near = -0.5;
    let far = 0.6;
    let kl = 2.0 * PI * 0.8;
    let ends = [near, far].map(|reflection| Termination::Relative((1.0 + reflection) / (1.0 - reflection)));
    let receiver = ProbedLine::lossless(0.8, ends, Quantity::Voltage, Place::Near).receiver();
    for theta in [0.0f64, 1e-7, 60.0, 90.0, 180.0] {
        let u = libm::cos(theta.to_radians());
        let cos = |degrees: f64| libm::cos(degrees.to_radians());
        let a = -0.01 * cos(30.0 + 10.0) * (1.0 - cis(-kl * (1.0 + u)));
        let b = 0.01 * cos(30.0 - 10.0) * (cis(-kl * u) - cis(-kl));
        let plain = (1.0 + near) * (a + far * cis(-kl) * b) / (1.0 - near * far * cis(-2.0 * kl));
        assert!(abs(receiver.response(&PlaneWave::new(theta, 10.0, 30.0)) - plain) < 1e-16);
    }
}

#[test]
fn very_short_lines_between_like_ends_reach_four_and_four_thirds() {
    for (end, quantity) in [(Termination::SHORT, Quantity::Current), (Termination::Open, Quantity::Voltage)] {
        for place in [Place::Near, Place::Along(3e-11), Place::Far] {
            let [supremum, expectation] =
                ProbedLine::lossless(1e-10, [end.clone(), end.clone()], quantity, place).normalised();
            assert_close(supremum, 4.0, 1e-12);
            assert_close(expectation, 4.0 / 3.0, 1e-12);
        }
    }
}

#[test]
fn resonances_between_full_reflections_are_infinite_zero_or_their_limit() {
    let short = Termination::SHORT;
    let open = Termination::Open;
    let at_near = |size, ends: [&Termination; 2], quantity| {
        ProbedLine::lossless(size, ends.map(Clone::clone), quantity, Place::Near).normalised()
    };
    assert_eq!(at_near(0.5, [&short, &short], Quantity::Current), [f64::INFINITY; 2]);
    assert_eq!(at_near(0.3, [&short, &short], Quantity::Voltage), [0.0; 2]);
    assert_eq!(at_near(0.25, [&open, &short], Quantity::Current), [0.0; 2]);
    for [supremum, expectation] in
        [at_near(1.5, [&short, &short], Quantity::Voltage), at_near(0.5, [&open, &open], Quantity::Current)]
    {
        assert_close(supremum, 4.0, 1e-12);
        assert_close(expectation, 0.5, 1e-12);
    }
}

#[test]
fn voltage_next_to_a_short_keeps_its_digits() {
    let rms =
        |z| ProbedLine::lossless(0.3, [Termination::SHORT, Termination::MATCHED], Quantity::Voltage, Place::Along(z));
    assert_close(rms(1e-13).receiver().chamber_rms() / rms(1e-11).receiver().chamber_rms(), 0.01, 1e-9);
}

#[test]
fn current_along_a_matched_line_follows_equation_5_17() {
    let ends = [Termination::MATCHED, Termination::MATCHED];
    let [_, expectation] = ProbedLine::lossless(2.125, ends, Quantity::Current, Place::Along(0.7)).normalised();
    assert_close(expectation, 2.0 - sinc(4.0 * PI * 0.7) - sinc(4.0 * PI * 1.425), 1e-13);
}

#[test]
fn results_meet_the_lossless_ones_as_the_loss_vanishes_up_to_a_thousand_wavelengths() {
    for wavelengths in [0.01, 0.3, 0.6, 7.4, 1000.1] {
        let ends = [Termination::resistor(50.0), Termination::resistor(900.0)];
        let mut case = ProbedLine::lossless(wavelengths, ends, Quantity::Voltage, Place::Far);
        let lossless = case.normalised();
        case.line = case.line.with_conductivity(1e30).unwrap().with_dielectric(1.0, 1e-16).unwrap();
        for (lossy, lossless) in case.normalised().into_iter().zip(lossless) {
            assert_close(lossy, lossless, 1e-8);
        }
    }
}

#[test]
fn a_thousand_wavelengths_with_100_db_of_loss_agree_with_dense_sampling() {
    let mut case =
        ProbedLine::lossless(1000.0, [Termination::MATCHED, Termination::Open], Quantity::Voltage, Place::Far);
    case.line = case.line.with_dielectric(1.0, 3.7e-3).unwrap();
    assert!(case.line.constants(FREQUENCY).gamma.re * 1000.0 * 8.686 > 100.0);
    let receiver = case.receiver();
    let count = 400_000;
    let thetas = (0..count).map(|index| PI * (f64::from(index) + 0.5) / f64::from(count));
    let waves: Vec<_> = thetas.clone().map(|theta| PlaneWave::from_radians(theta, PI / 4.0, 0.0)).collect();
    let squares: Vec<[f64; 2]> = receiver.shapes(&waves).iter().map(|pair| pair.map(|part| part.norm_sqr())).collect();
    let sum: f64 = squares.iter().zip(thetas).map(|([p, q], theta)| (p + q) * libm::sin(theta)).sum();
    assert_close(receiver.pattern.mean_square(), sum * PI / f64::from(4 * count), 1e-8);
    assert_close(receiver.pattern.supremum().0, 2.0 * squares.iter().flatten().copied().fold(0.0, f64::max), 1e-6);
}

#[test]
fn a_wire_has_its_dc_resistance_and_its_skin_resistance() {
    let radius = 1e-3;
    let sigma = 5.8e7;
    assert_close(wire_impedance(1e-3, radius, sigma).re, 1.0 / (PI * radius * radius * sigma), 1e-12);
    let depth = (2.0 / (wavenumber(1e10) * WAVE_IMPEDANCE * sigma)).sqrt();
    assert_close(wire_impedance(1e10, radius, sigma).re, 1.0 / (PI * sigma * depth * (2.0 * radius - depth)), 1e-6);
}

#[test]
fn insulation_is_a_capacitor_in_series_with_the_air() {
    let bare = Line::over_ground(1.0, 1.0, Conductor::Radius(1e-3)).unwrap();
    let coated = bare.with_insulation(1e-3, 3.0, 0.0).unwrap();
    let elastance = libm::log(2.0) / 3.0 + libm::log(2.0 / 2e-3);
    assert_close(square(coated.velocity_factor), elastance / libm::log(2.0 / 1e-3), 1e-8);
    assert_eq!(bare.with_insulation(1e-3, 1.0, 0.0).unwrap().impedance(1e6), bare.impedance(1e6));
}
