//! The full-wave solver against laws that every solution must obey.

use std::f64::consts::TAU;

use crate::numerics::complex::{Complex, abs};
use crate::numerics::{assert_close, square};
use crate::physics::*;

fn resistors(near: f64, far: f64) -> [Termination; 2] {
    [near, far].map(Termination::resistor)
}

fn bent(radius: f64) -> Wire {
    Wire::new(vec![[0., 0., 0.], [0., 0., 0.05], [0.4, 0., 0.05], [0.4, -0.3, 0.08], [0.42, -0.3, 0.]], radius).unwrap()
}

fn coupled_pair() -> Harness {
    let other = Wire::new(vec![[0., 0.03, 0.], [0., 0.03, 0.04], [0.3, 0.05, 0.04], [0.3, 0.05, 0.]], 5e-4).unwrap();
    Harness::new(vec![(bent(1e-3), resistors(50.0, 150.0)), (other, resistors(10.0, 1e3))]).unwrap()
}

#[test]
fn port_admittances_are_reciprocal() {
    for frequency in [1e4, 7e8] {
        let harness = coupled_pair();
        let solution = harness.solve(frequency, harness.ends.iter().flatten().collect()).unwrap();
        let admittance = |a: usize, b: usize| solution.shorted.mesh().ports[a].current(&solution.port_currents[b]);
        for (a, b) in [(0, 1), (0, 3), (1, 2)] {
            assert!(abs(admittance(a, b) / admittance(b, a) - 1.0) < 1e-9);
        }
    }
}

/// A level row shares its integrals among its segments, while the least slope has each pair computed by itself.
#[test]
fn a_level_wire_equals_one_with_a_vanishing_slope() {
    let response = |rise: f64| {
        let path = vec![[0., 0., 0.], [0., 0., 0.05], [0.9, 0.3, 0.05 + rise], [0.9, 0.3, 0.]];
        let wire = Wire { conductivity: Some(1e5), ..Wire::new(path, 1e-3).unwrap() };
        let harness = Harness::new(vec![(wire, resistors(50.0, 150.0))]).unwrap();
        harness.receiver(7e8, 0, Quantity::Voltage, Place::Far).unwrap().response(&PlaneWave::new(60.0, 150.0, 30.0))
    };
    assert!(abs(response(0.0) / response(1e-13) - 1.0) < 1e-10);
}

/// The power that 1 V puts into shorted, perfect wires is radiated, and then ⟨|I|²⟩ = λ²P/(2πη).
#[test]
fn the_chamber_takes_what_the_drive_radiates() {
    let harness = Harness::new(vec![(bent(1e-4), resistors(0.0, 0.0))]).unwrap();
    for frequency in [1e8, 9e8] {
        let solution = harness.solve(frequency, harness.ends.iter().flatten().collect()).unwrap();
        let power = solution.shorted.mesh().ports[0].current(&solution.port_currents[0]).re;
        let rms = harness.receiver(frequency, 0, Quantity::Current, Place::Near).unwrap().chamber_rms();
        assert_close(rms * rms, square(SPEED_OF_LIGHT / frequency) * power / (TAU * WAVE_IMPEDANCE), 1e-4);
    }
}

#[test]
fn the_error_falls_with_the_square_of_the_segment_length() {
    let line = Line::over_ground(1.5, 0.1, Conductor::Radius(1e-5)).unwrap();
    let response = |refinement| {
        let harness = Harness::of_line(&line, &resistors(50.0, 50.0)).unwrap().refined(refinement).unwrap();
        harness.receiver(7e8, 0, Quantity::Voltage, Place::Near).unwrap().response(&PlaneWave::new(60.0, 150.0, 30.0))
    };
    let [coarse, middle, fine] = [1.0, 2.0, 4.0].map(response);
    let order = libm::log2(abs(coarse - middle) / abs(middle - fine));
    assert!((1.7..2.3).contains(&order), "order {order}");
}

#[test]
fn a_long_low_line_meets_line_theory_down_to_ten_kilohertz() {
    let wave = PlaneWave::new(60.0, 150.0, 30.0);
    let wire = Conductor::Radius(2e-4);
    let lines = [
        Line::over_ground(20.0, 0.01, wire),
        Line::two_wire(20.0, 0.02, wire).and_then(|line| line.with_conductivity(5.8e7)),
    ];
    let short = Termination::SHORT;
    let open = Termination::Open;
    let loads = [
        (resistors(50.0, 1e3), Quantity::Voltage),
        ([short.clone(), short], Quantity::Current),
        ([open.clone(), open], Quantity::Voltage),
    ];
    for line in lines.map(Result::unwrap) {
        for ((ends, quantity), frequency) in loads.iter().flat_map(|load| [1e4, 1e6].map(|frequency| (load, frequency)))
        {
            for place in [Place::Near, Place::Far] {
                let response = |model| line.receiver(frequency, model, ends, *quantity, place).unwrap().response(&wave);
                let error = abs(response(Model::FullWave) / response(Model::Classical) - 1.0);
                assert!(error < 0.005, "{error} at {frequency} Hz for {ends:?}");
            }
        }
    }
}

#[test]
fn the_current_at_a_foot_is_that_in_its_load() {
    let harness = coupled_pair();
    let wave = PlaneWave::new(110.0, 200.0, 10.0);
    let current = |place| harness.receiver(4e8, 1, Quantity::Current, place).unwrap().response(&wave);
    assert!(abs(current(Place::Along(0.0)) / current(Place::Near) + 1.0) < 1e-9);
    assert!(abs(current(Place::Along(harness.wires[1].length())) / current(Place::Far) - 1.0) < 1e-9);
}

/// Two close wires in a field along them are a half-wave dipole, whose short-circuit current is λ/π over about 85 Ω.
#[test]
fn a_two_wire_line_carries_its_common_mode_between_the_ends() {
    let line = Line::two_wire(0.5, 2e-3, Conductor::Radius(1e-5)).unwrap();
    let middle =
        line.receiver(SPEED_OF_LIGHT, Model::FullWave, &resistors(50.0, 50.0), Quantity::Current, Place::Along(0.251));
    let both = 2.0 * abs(middle.unwrap().response(&PlaneWave::new(90.0, 90.0, 0.0)));
    assert_close(both, 2.0 / TAU / abs(Complex::new(73.1, 42.5)), 0.08);
}

#[test]
fn impossible_routes_each_have_their_own_message() {
    let refusal = |paths: &[&[[f64; 3]]]| {
        let wires: Result<Vec<_>, _> =
            paths.iter().map(|path| Ok((Wire::new(path.to_vec(), 1e-3)?, resistors(1.0, 1.0)))).collect();
        wires.and_then(Harness::new).unwrap_err().to_string()
    };
    let arch = [[0., 0., 0.], [0., 0., 0.1], [1., 0., 0.1], [1., 0., 0.]];
    let crossing = [[0.5, -1., 0.], [0.5, -1., 0.101], [0.5, 1., 0.101], [0.5, 1., 0.]];
    assert!(refusal(&[&arch, &crossing]).contains("of wire 1 cross, touch"));
    assert!(refusal(&[&[arch[0], arch[1], arch[2]]]).contains("must be on the ground"));
    assert!(refusal(&[&[arch[0], arch[1], arch[1], arch[3]]]).contains("point 3 repeats"));
    assert!(refusal(&[&[arch[0], arch[1], [0.5, 0., -0.1], arch[2], arch[3]]]).contains("dips into the ground"));
    assert!(refusal(&[&[arch[0], arch[1], [0.5, 0., 0.], arch[2], arch[3]]]).contains("touches the ground"));
    assert!(refusal(&[&[arch[0], arch[1], arch[2], [0.5, 0., 0.1], [0.5, 0., 0.]]]).contains("fold onto"));
    assert!(
        refusal(&[&[arch[0], arch[1], [1e-3, 0., 0.1], arch[2], arch[3]]]).contains("shorter than the wire is thick")
    );
}
