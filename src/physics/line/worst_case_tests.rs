//! The searches for the worst case against dense sampling, above all where two lobes are nearly equal.

use std::f64::consts::{FRAC_PI_2, PI};

use proptest::prelude::*;

use crate::numerics::complex::{Complex, abs};
use crate::numerics::peaks::even_places;
use crate::numerics::search::rising_root;
use crate::numerics::{assert_close, seeded};
use crate::physics::*;

/// The largest square at evenly spaced θ and these φ, which no supremum may fall short of.
fn sampled_maximum(receiver: &Receiver, intervals: usize, phis: &[f64]) -> f64 {
    let mut waves = Vec::new();
    for theta in even_places(0.0, PI, intervals) {
        waves.extend(phis.iter().map(|&phi| PlaneWave::from_radians(theta, phi, 0.0)));
    }
    receiver.shapes(&waves).into_iter().map(best_polarisation).fold(0.0, f64::max)
}

/// The worst case is reached by its wave, and no sampled wave exceeds it.
#[track_caller]
fn assert_highest(receiver: &Receiver) {
    let worst = receiver.worst_case();
    assert_close(abs(receiver.response(&worst.wave)), worst.response, 1e-9);
    let phis: Vec<f64> = even_places(0.0, FRAC_PI_2, 6).collect();
    let sampled = sampled_maximum(receiver, 1000, &phis);
    assert!(
        receiver.supremum_without_gain() >= sampled * (1.0 - 1e-9),
        "{} < {sampled}",
        receiver.supremum_without_gain()
    );
}

fn any_load() -> impl Strategy<Value = Termination> {
    let impedance = (0.0..4.0f64, -500.0..500.0)
        .prop_map(|(decades, reactance)| Termination::Impedance(Complex::new(libm::exp10(decades), reactance)));
    prop_oneof![1 => Just(Termination::MATCHED), 3 => impedance]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn no_wave_exceeds_the_worst_case_even_where_the_lobes_of_two_planes_are_nearly_equal(
        length_decades in -2.0..0.5f64,
        height_decades in -2.5..-0.6f64,
        ends in [any_load(), any_load()],
        model in prop::sample::select(vec![Model::Classical, Model::FiniteHeight, Model::FiniteHeight]),
        quantity in prop::sample::select(vec![Quantity::Voltage, Quantity::Current]),
        share in 0.0..1.0f64,
        lead in 0.0..3e-3f64,
    ) {
        let length = libm::exp10(length_decades);
        let line = Line::over_ground(length, libm::exp10(height_decades), Conductor::Impedance(200.0)).unwrap();
        let at = |share: f64| line.receiver(SPEED_OF_LIGHT, model, &ends, quantity, Place::Along(share * length)).unwrap();
        // Where this is 0, the best wave in the line's upright plane is just ahead of the best from its side.
        let imbalance = |share: f64| {
            let [upright, side] = [0.0, FRAC_PI_2].map(|phi| sampled_maximum(&at(share), 200, &[phi]));
            upright / side - 1.0 - lead
        };
        let sign = imbalance(1.0).signum();
        for share in [0.0, share, rising_root(share, 1.0, |share| sign * imbalance(share))] {
            assert_highest(&at(share));
        }
    }
}

#[test]
fn a_lobe_that_lies_under_the_flank_of_another_is_found() {
    let line = Line::over_ground(13.2, 0.133, Conductor::Radius(0.02)).unwrap();
    let ends = [Termination::MATCHED, Termination::Impedance(Complex::new(2.36, 0.3))];
    for position in even_places(11.8, 12.1, 100) {
        let place = Place::Along(position);
        assert_highest(&line.receiver(15.48e6, Model::FiniteHeight, &ends, Quantity::Current, place).unwrap());
    }
}

#[test]
fn the_search_over_the_sphere_finds_the_top_of_a_level_ridge() {
    let ends = [Termination::SHORT, Termination::SHORT];
    for length in even_places(0.01, 0.05, 20) {
        let line = Line::over_ground(length, 0.003, Conductor::Impedance(200.0)).unwrap();
        let middle = Place::Along(length / 2.0);
        let receiver = line.receiver(SPEED_OF_LIGHT, Model::FiniteHeight, &ends, Quantity::Current, middle).unwrap();
        let respond = |waves: &_, responses: &mut _| receiver.pattern.respond(waves, responses);
        assert_close(sphere::supremum(&respond, receiver.pattern.extent()).0, receiver.supremum_without_gain(), 1e-8);
    }
}

#[test]
fn the_search_over_the_sphere_finds_a_top_beside_a_pole() {
    let phis: Vec<f64> = even_places(FRAC_PI_2, 3.0 * FRAC_PI_2, 8).collect();
    for lean in even_places(-0.004, 0.004, 8) {
        let path = vec![[0.0, 0.0, 0.0], [0.0, 0.0, 0.02], [0.02, lean, 0.02], [0.02, lean, 0.0]];
        for far in [10.0, 50.0, 1000.0] {
            let ends = [50.0, far].map(Termination::resistor);
            let harness = Harness::new(vec![(Wire::new(path.clone(), 2e-4).unwrap(), ends)]).unwrap();
            let receiver = harness.receiver(SPEED_OF_LIGHT, 0, Quantity::Current, Place::Near).unwrap();
            assert!(receiver.supremum_without_gain() >= sampled_maximum(&receiver, 1000, &phis) * (1.0 - 1e-9));
        }
    }
}
