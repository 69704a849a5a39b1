use std::f64::consts::PI;

use proptest::prelude::*;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::numerics::complex::{abs, cis};
use crate::numerics::vector::{Vector, cross, dot, length, scaled, step};
use crate::numerics::{assert_close, seeded, sinc, square};
use crate::physics::{MonteCarlo, PlaneWave, Turntable, sphere};

/// The frequency at which a metre is a wavelength.
const FREQUENCY: f64 = SPEED_OF_LIGHT;

#[derive(Clone, Debug)]
struct Case {
    line: Line,
    model: Model,
    ends: [Termination; 2],
    quantity: Quantity,
    place: Place,
}

impl Case {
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

    /// The telegrapher's equations integrated by Runge–Kutta, sharing no formula with the solution under test.
    fn integrated(&self, wave: &PlaneWave) -> Complex {
        let (k, (gamma, zc), (direction, e)) = (2.0 * PI, self.line.constants(FREQUENCY), wave.vectors());
        let taper = if self.model == Model::FiniteHeight { sinc(k * direction[0] * self.line.height) } else { 1.0 };
        let advance = |mut state: [Complex; 2], field: f64, to: f64| {
            let slope = |z: f64, [voltage, current]: [Complex; 2]| {
                let w = cis(-k * direction[2] * z) * (2.0 * field * self.line.height * taper);
                let series_source = J * w * k * (direction[2] * e[0] - direction[0] * e[2]);
                [series_source - gamma * zc * current, -gamma / zc * (voltage + w * e[0])]
            };
            let dz = to / 4000.0;
            for z in (0..4000).map(|index| f64::from(index) * dz) {
                let moved = |by: [Complex; 2], share: f64| [0, 1].map(|part| state[part] + by[part] * dz * share);
                let k1 = slope(z, state);
                let k2 = slope(z + dz / 2.0, moved(k1, 0.5));
                let k3 = slope(z + dz / 2.0, moved(k2, 0.5));
                let k4 = slope(z + dz, moved(k3, 1.0));
                state = moved([0, 1].map(|part| k1[part] + 2.0 * (k2[part] + k3[part]) + k4[part]), 1.0 / 6.0);
            }
            state
        };
        let [near, far] = self.ends.each_ref().map(|end| end.end(FREQUENCY, zc, Culprit::NearLoad).unwrap());
        let allowed = [near.voltage, -near.current / zc];
        let mismatch = |[voltage, current]: [Complex; 2]| voltage * far.current - current * zc * far.voltage;
        let length = self.line.length;
        let amount = -mismatch(advance([Complex::ZERO; 2], 1.0, length)) / mismatch(advance(allowed, 0.0, length));
        let (z, sign) = match self.place {
            Place::Near => (0.0, -1.0),
            Place::Far => (length, 1.0),
            Place::Along(z) => (z, 1.0),
        };
        let [voltage, current] = advance(allowed.map(|part| part * amount), 1.0, z);
        if self.quantity == Quantity::Voltage { voltage } else { sign * current }
    }
}

fn any_case() -> impl Strategy<Value = Case> {
    let load = || {
        let reactance = prop_oneof![Just(0.0), -500.0..500.0];
        (1.0..2000.0, reactance).prop_map(|(r, x)| Termination::Impedance(Complex::new(r, x)))
    };
    let loss = prop::option::of((1e3..1e8, 0.6..1.0, 0.0..0.05));
    let size = (0.01..3.0f64, 0.005..0.25f64, 0.0..1.0f64);
    (size, [load(), load()], loss, any::<[bool; 3]>(), 0..3usize).prop_map(|(size, ends, loss, flags, place)| {
        let mut line = Line::new(flags[0], size.0, size.1, Conductor::Radius(1e-3)).unwrap();
        if let Some((conductivity, velocity, tangent)) = loss {
            line = line.with_conductivity(conductivity).unwrap().with_dielectric(velocity, tangent).unwrap();
        }
        Case {
            line,
            model: if flags[1] { Model::Classical } else { Model::FiniteHeight },
            ends,
            quantity: if flags[2] { Quantity::Voltage } else { Quantity::Current },
            place: [Place::Near, Place::Far, Place::Along(size.0 * size.2)][place],
        }
    })
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn responses_solve_the_telegraphers_equations(case in any_case(), angles in [0.0..180.0, 0.0..360.0, 0.0..180.0]) {
        let (wave, receiver) = (PlaneWave::new(angles[0], angles[1], angles[2]), case.receiver());
        prop_assert!(abs(receiver.response(&wave) - case.integrated(&wave)) < 1e-8 * receiver.chamber_rms());
    }

    #[test]
    fn shortcuts_agree_with_quadrature_and_search_over_the_sphere(case in any_case()) {
        let receiver = case.receiver();
        assert_close(receiver.pattern.mean_square(), sphere::mean_square(&*receiver.pattern), 1e-9);
        assert_close(receiver.pattern.supremum().0, sphere::supremum(&*receiver.pattern).0, 1e-7);
        let worst = receiver.worst_case();
        assert_close(abs(receiver.response(&worst.wave)), worst.response, 1e-10);
    }

    #[test]
    fn monte_carlo_kernels_equal_the_plain_sum(case in any_case(), standing: bool, draw in 0..2u64) {
        let chamber = MonteCarlo { standing, draw, ..MonteCarlo::new(11, 150, 5).unwrap().with_overlap(0.3).unwrap() };
        let (receiver, waves) = (case.receiver(), chamber.waves_of(10));
        let sum: Complex = waves.iter().map(|(wave, phase)| receiver.response(wave) * phase).sum();
        let plain = sum * (receiver.sky_share() / waves.len() as f64).sqrt();
        prop_assert!(abs(chamber.responses(&receiver)[10] - plain) < 1e-10 * receiver.chamber_rms());
    }

    #[test]
    fn turntable_kernels_equal_the_plain_maximum(case in any_case(), directions in 1..7u32, planes in 1..=3u32) {
        let (hall, receiver) = (Turntable::new(directions, planes, 300, 3).unwrap(), case.receiver());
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
    let receiver = Case::lossless(0.01, [Termination::MATCHED; 2], Quantity::Voltage, Place::Near).receiver();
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
    let (near, far, kl) = (-0.5, 0.6, 2.0 * PI * 0.8);
    let ends = [near, far].map(|reflection| Termination::Relative((1.0 + reflection) / (1.0 - reflection)));
    let receiver = Case::lossless(0.8, ends, Quantity::Voltage, Place::Near).receiver();
    for theta in [0.0f64, 1e-7, 60.0, 90.0, 180.0] {
        let (u, cos) = (libm::cos(theta.to_radians()), |degrees: f64| libm::cos(degrees.to_radians()));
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
                Case::lossless(1e-10, [end.clone(), end.clone()], quantity, place).normalised();
            assert_close(supremum, 4.0, 1e-12);
            assert_close(expectation, 4.0 / 3.0, 1e-12);
        }
    }
}

#[test]
fn resonances_between_full_reflections_are_infinite_zero_or_their_limit() {
    let (short, open) = (Termination::SHORT, Termination::Open);
    let at_near = |size, ends: [&Termination; 2], quantity| {
        Case::lossless(size, ends.map(Clone::clone), quantity, Place::Near).normalised()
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
    let rms = |z| Case::lossless(0.3, [Termination::SHORT, Termination::MATCHED], Quantity::Voltage, Place::Along(z));
    assert_close(rms(1e-13).receiver().chamber_rms() / rms(1e-11).receiver().chamber_rms(), 0.01, 1e-9);
}

#[test]
fn current_along_a_matched_line_follows_equation_5_17() {
    let ends = [Termination::MATCHED, Termination::MATCHED];
    let [_, expectation] = Case::lossless(2.125, ends, Quantity::Current, Place::Along(0.7)).normalised();
    assert_close(expectation, 2.0 - sinc(4.0 * PI * 0.7) - sinc(4.0 * PI * 1.425), 1e-13);
}

#[test]
fn results_meet_the_lossless_ones_as_the_loss_vanishes_up_to_a_thousand_wavelengths() {
    for wavelengths in [0.01, 0.3, 0.6, 7.4, 1000.1] {
        let ends = [Termination::resistor(50.0), Termination::resistor(900.0)];
        let mut case = Case::lossless(wavelengths, ends, Quantity::Voltage, Place::Far);
        let lossless = case.normalised();
        case.line = case.line.with_conductivity(1e30).unwrap().with_dielectric(1.0, 1e-16).unwrap();
        case.normalised().into_iter().zip(lossless).for_each(|(lossy, lossless)| assert_close(lossy, lossless, 1e-8));
    }
}

#[test]
fn a_thousand_wavelengths_with_100_db_of_loss_agree_with_dense_sampling() {
    let mut case = Case::lossless(1000.0, [Termination::MATCHED, Termination::Open], Quantity::Voltage, Place::Far);
    case.line = case.line.with_dielectric(1.0, 3.7e-3).unwrap();
    assert!(case.line.constants(FREQUENCY).0.re * 1000.0 * 8.686 > 100.0);
    let (receiver, count) = (case.receiver(), 400_000);
    let thetas = (0..count).map(|index| PI * (f64::from(index) + 0.5) / f64::from(count));
    let waves: Vec<_> = thetas.clone().map(|theta| PlaneWave::from_radians(theta, PI / 4.0, 0.0)).collect();
    let squares: Vec<[f64; 2]> = receiver.shapes(&waves).iter().map(|pair| pair.map(|part| part.norm_sqr())).collect();
    let sum: f64 = squares.iter().zip(thetas).map(|([p, q], theta)| (p + q) * libm::sin(theta)).sum();
    assert_close(receiver.pattern.mean_square(), sum * PI / f64::from(4 * count), 1e-8);
    assert_close(receiver.pattern.supremum().0, 2.0 * squares.iter().flatten().copied().fold(0.0, f64::max), 1e-6);
}

#[test]
fn a_wire_has_its_dc_resistance_and_its_skin_resistance() {
    let (radius, sigma) = (1e-3, 5.8e7);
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
