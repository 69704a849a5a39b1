//! Cross-sections against published, exact and independently computed values. Only the ratios of lengths matter.

use std::f64::consts::TAU;

use proptest::prelude::*;

use super::{Domain, LineMatrices, PlacedConductor, Wall, line_constants};
use crate::numerics::complex::{Complex, abs, cis};
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::numerics::seeded;
use crate::physics::bundle::orbit::Orbit;
use crate::physics::materials::{CoatedMetal, SPEED_OF_LIGHT, WAVE_IMPEDANCE};

/// μ₀/2π and 2πε₀.
const INDUCTANCE_UNIT: f64 = WAVE_IMPEDANCE / SPEED_OF_LIGHT / TAU;
const CAPACITANCE_UNIT: f64 = TAU / (WAVE_IMPEDANCE * SPEED_OF_LIGHT);

const FAR_GROUND: Wall = Wall::Ground { height: 1e6 };

fn coated(radius: f64, outer_radius: f64, permittivity: f64) -> CoatedMetal {
    CoatedMetal { radius, outer_radius, permittivity: permittivity.into() }
}

fn placed(centre: impl Into<Complex>, shape: CoatedMetal) -> PlacedConductor {
    PlacedConductor { orbit: Orbit::default().moved(centre.into(), None), shape }
}

fn in_air(wall: Wall, conductors: Vec<PlacedConductor>) -> LineMatrices {
    line_constants(&Domain { wall, permittivity: Complex::ONE, conductors }).unwrap()
}

#[track_caller]
fn assert_close(got: Complex, wanted: impl Into<Complex>, relative: f64) {
    let wanted = wanted.into();
    assert!(abs(got - wanted) <= relative * abs(wanted), "got {got:e}, wanted {wanted:e}");
}

/// Holds each entry to a share of the geometric mean of the two diagonal entries in its row and its column.
#[track_caller]
fn assert_matrices_close(got: &Matrix, wanted: &Matrix, relative: f64) {
    for row in 0..wanted.rows() {
        for column in 0..wanted.columns() {
            let scale = abs(wanted.get(row, row) * wanted.get(column, column)).sqrt();
            let error = abs(got.get(row, column) - wanted.get(row, column)) / scale;
            assert!(error <= relative, "entry {row}, {column} is off by {error:e}");
        }
    }
}

/// Inductances or potential coefficients, with the first conductor as the return of all others.
fn against_first(matrix: &Matrix) -> Matrix {
    Matrix::from_fn(matrix.rows() - 1, matrix.columns() - 1, |row, column| {
        matrix.get(row + 1, column + 1) - matrix.get(row + 1, 0) - matrix.get(0, column + 1) + matrix.get(0, 0)
    })
}

/// C. R. Paul, *Analysis of Multiconductor Transmission Lines*, 2nd ed., as quoted in OpenSEMBA's tulip.
#[test]
fn a_ribbon_cable_has_pauls_matrices() {
    let wires = [0.0, 1.27, 2.54].map(|left| placed(left, coated(0.1905, 0.4445, 3.5)));
    let constants = in_air(FAR_GROUND, wires.to_vec());
    let inductance = against_first(&constants.inductance);
    let capacitance = inverse(&against_first(&inverse(&constants.capacitance).unwrap())).unwrap();
    for (row, column, microhenries, picofarads) in
        [(0, 0, 0.7485, 37.432), (0, 1, 0.5077, -18.716), (1, 1, 1.0154, 24.982)]
    {
        assert_close(inductance.get(row, column), microhenries * 1e-6, 2e-5);
        assert_close(capacitance.get(row, column), picofarads * 1e-12, 2e-5);
    }
}

#[test]
fn a_bare_wire_over_the_ground_is_exact_down_to_the_narrowest_gap() {
    for height in [1.01, 1.1, 2.0, 30.0, 1e4] {
        let constants = in_air(Wall::Ground { height }, vec![placed(0.0, CoatedMetal::bare(1.0))]);
        assert_close(constants.inductance.get(0, 0), INDUCTANCE_UNIT * libm::acosh(height), 1e-8);
        assert_close(constants.capacitance.get(0, 0), CAPACITANCE_UNIT / libm::acosh(height), 1e-8);
    }
}

#[test]
fn two_bare_wires_are_exact_down_to_the_narrowest_gap() {
    for radius in [1.0, 0.5, 0.1, 0.02] {
        for gap in [0.01, 0.2, 5.0] {
            let distance = 1.0 + gap + radius;
            let wires =
                vec![placed(0.0, CoatedMetal::bare(1.0)), placed(distance * cis(0.7), CoatedMetal::bare(radius))];
            let exact = libm::acosh((distance * distance - 1.0 - radius * radius) / (2.0 * radius));
            let inductance = against_first(&in_air(FAR_GROUND, wires).inductance);
            assert_close(inductance.get(0, 0), INDUCTANCE_UNIT * exact, 1e-7);
        }
    }
}

#[test]
fn a_coaxial_line_has_its_two_lossy_layers_in_series() {
    let coat = Complex::new(3.2, -0.1);
    let filling = Complex::new(2.25, -0.01);
    let conductors = vec![placed(0.0, CoatedMetal { radius: 0.45, outer_radius: 1.0, permittivity: coat })];
    let domain = Domain { wall: Wall::Shield { radius: 1.5 }, permittivity: filling, conductors };
    let constants = line_constants(&domain).unwrap();
    let layers = libm::log(1.0 / 0.45) / coat + libm::log(1.5) / filling;
    assert_close(constants.capacitance.get(0, 0), CAPACITANCE_UNIT / layers, 1e-13);
    assert_close(constants.inductance.get(0, 0), INDUCTANCE_UNIT * libm::log(1.5 / 0.45), 1e-13);
}

#[test]
fn an_eccentric_wire_in_a_shield_is_exact_down_to_the_narrowest_gap() {
    for (radius, offset) in [(3.0, 1e-6), (3.0, 0.5), (3.0, 1.99), (1.1, 0.09), (20.0, 18.99)] {
        let constants = in_air(Wall::Shield { radius }, vec![placed(offset * cis(2.0), CoatedMetal::bare(1.0))]);
        let exact = libm::acosh((radius * radius + 1.0 - offset * offset) / (2.0 * radius));
        assert_close(constants.capacitance.get(0, 0), CAPACITANCE_UNIT / exact, 1e-7);
    }
}

#[test]
fn a_very_wide_shield_acts_as_the_ground() {
    let radius = 1e6;
    let wires = |up: f64| {
        vec![
            placed(Complex::new(0.0, up), coated(0.6, 1.0, 4.0)),
            placed(Complex::new(1.2, up + 0.9), coated(0.3, 0.5, 2.3)),
        ]
    };
    let over_ground = in_air(Wall::Ground { height: 1.0 }, wires(0.0));
    let in_shield = in_air(Wall::Shield { radius }, wires(1.0 - radius));
    assert_matrices_close(&in_shield.capacitance, &over_ground.capacitance, 1e-5);
}

/// The mutual capacitances over 2πε₀ are those of `tests/bundle_references.py`, with 500 orders or more.
#[test]
fn coats_that_touch_have_the_capacitance_of_a_far_longer_series() {
    let like = |radius, permittivity| [coated(radius, 1.0, permittivity); 2];
    let cases = [
        (like(0.4, 2.3), 0.479131607),
        (like(0.4, 4.0), 0.705886909),
        (like(0.8, 4.0), 1.452768954),
        (like(0.4, 10.0), 1.315995849),
        (like(0.8, 30.0), 4.725013767),
        (like(0.4, 100.0), 6.834620078),
        (like(0.95, 4.0), 3.063223406),
        (like(0.99, 4.0), 6.984819604),
        (like(0.99, 10.0), 11.119348262),
        ([coated(4.0, 5.0, 4.0), coated(0.3, 0.5, 4.0)], 0.874866290),
        ([coated(0.6, 1.0, 4.0), CoatedMetal::bare(0.5)], 1.264134532),
        (like(0.99, 100.0), 36.488732533),
    ];
    for ([first, second], mutual) in cases {
        let wires = vec![placed(-first.outer_radius, first), placed(second.outer_radius, second)];
        let capacitance = in_air(Wall::Ground { height: 20.0 }, wires).capacitance;
        assert_close(capacitance.get(0, 1), -mutual * CAPACITANCE_UNIT, 2e-5);
    }
}

/// Touching wires, on the opposite ends of an arm of the group `twist`.
fn twisted_pair(axis: &Orbit, twist: usize) -> Vec<PlacedConductor> {
    let wire = |arm: f64| PlacedConductor {
        orbit: axis.clone().moved(arm.into(), Some(twist)),
        shape: coated(0.55, 1.0, 3.2),
    };
    vec![wire(1.0), wire(-1.0)]
}

/// Compares with the mean over all combinations of so many `angles` of each group.
#[track_caller]
fn assert_is_full_average(conductors: Vec<PlacedConductor>, angles: usize) {
    let domain = Domain { wall: Wall::Ground { height: 8.0 }, permittivity: Complex::ONE, conductors };
    let size = domain.conductors.len();
    let samples = angles.pow(domain.twists().len() as u32);
    let mut inductance = Matrix::zeros(size, size);
    let mut capacitance = Matrix::zeros(size, size);
    for sample in 0..samples {
        let angle = |twist: usize| TAU * (sample / angles.pow(twist as u32) % angles) as f64 / angles as f64;
        let at_rest = domain.conductors.iter().map(|it| placed(it.orbit.position(angle), it.shape)).collect();
        let constants = in_air(domain.wall, at_rest);
        inductance.add_scaled((1.0 / samples as f64).into(), &constants.inductance);
        capacitance.add_scaled((1.0 / samples as f64).into(), &constants.capacitance);
    }
    let averaged = line_constants(&domain).unwrap();
    assert_matrices_close(&averaged.inductance, &inductance, 1e-4);
    assert_matrices_close(&averaged.capacitance, &capacitance, 1e-4);
}

fn axis_at(centre: Complex) -> Orbit {
    Orbit::default().moved(centre, None)
}

#[test]
fn a_pair_that_brushes_a_wire_has_the_average_of_a_turn() {
    let mut conductors = twisted_pair(&Orbit::default(), 0);
    conductors.push(placed(3.0, coated(0.55, 1.0, 3.2)));
    assert_is_full_average(conductors, 96);
}

#[test]
fn two_pairs_that_brush_each_other_have_the_average_of_all_their_angles() {
    let conductors = [twisted_pair(&Orbit::default(), 0), twisted_pair(&axis_at(4.0.into()), 1)].concat();
    assert_is_full_average(conductors, 18);
}

#[test]
fn a_pair_within_a_twisted_group_has_the_average_of_both_angles() {
    let mut conductors = twisted_pair(&Orbit::default().moved(1.0.into(), Some(0)), 1);
    conductors
        .push(PlacedConductor { orbit: Orbit::default().moved((-2.0).into(), Some(0)), shape: coated(0.55, 1.0, 3.2) });
    assert_is_full_average(conductors, 18);
}

/// Symmetric, with its signs, larger than without the coats, and the same in any order of the conductors.
fn assert_has_the_form_of_a_capacitance(wall: Wall, mut conductors: Vec<PlacedConductor>) {
    let LineMatrices { inductance, capacitance } = in_air(wall, conductors.clone());
    assert_matrices_close(&capacitance.transposed(), &capacitance, 1e-12);
    let of_bare_wires = inverse(&inductance).unwrap().scaled((INDUCTANCE_UNIT * CAPACITANCE_UNIT).into());
    let size = conductors.len();
    for row in 0..size {
        assert!(capacitance.get(row, row).re > of_bare_wires.get(row, row).re);
        assert!((0..size).map(|column| capacitance.get(row, column).re).sum::<f64>() > 0.0);
        for column in 0..row {
            assert!(capacitance.get(row, column).re < 0.0 && inductance.get(row, column).re > 0.0);
        }
    }
    conductors.reverse();
    let reversed = in_air(wall, conductors).capacitance;
    let restored = Matrix::from_fn(size, size, |row, column| reversed.get(size - 1 - row, size - 1 - column));
    assert_matrices_close(&restored, &capacitance, 1e-9);
}

proptest! {
    #![proptest_config(seeded(30))]

    /// Each wire lies somewhere in its own cell of a grid, three cells wide.
    #[test]
    fn capacitances_are_symmetric_and_have_their_signs(
        wires in proptest::collection::vec((0.3..1.0, 0.2..0.98, 1.0..8.0, 0.0..TAU), 2..7),
    ) {
        let mut conductors = Vec::new();
        for (index, &(outer_radius, metal_share, permittivity, angle)) in wires.iter().enumerate() {
            let cell = Complex::new((index % 3) as f64 * 2.0 - 2.0, (index / 3) as f64 * 2.0 - 1.0);
            let shape = coated(metal_share * outer_radius, outer_radius, permittivity);
            conductors.push(placed(cell + (1.0 - outer_radius) * cis(angle), shape));
        }
        assert_has_the_form_of_a_capacitance(Wall::Ground { height: 2.0 }, conductors.clone());
        assert_has_the_form_of_a_capacitance(Wall::Shield { radius: 3.3 }, conductors);
    }
}
