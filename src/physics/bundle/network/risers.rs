//! Short lines that stand for what plain line theory leaves out: the risers and the radiation, as far as [`Risers`] puts
//! them back, and in full wave the overhangs at a bend.

use std::f64::consts::TAU;

use super::propagation::Propagation;
use crate::numerics::complex::{Complex, J};
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::physics::bundle::constants::PerUnitLength;
use crate::physics::bundle::layout::Layout;
use crate::physics::line::Risers;
use crate::physics::materials::{WAVE_IMPEDANCE, wavenumber};

/// Between its wires a riser is as good a line as any, so those modes see more of its height than the common mode does.
/// Modes that line theory gives one speed are thereby set apart, as they really are.
const LONGER_BETWEEN_WIRES: f64 = 0.15;

/// The piece of line that stands for the riser of some `strands`, where a stretch with these `constants` ends.
/// `None` if there are no such strands.
pub fn along_riser(
    risers: Risers,
    strands: &[usize],
    constants: &PerUnitLength,
    metals: &Matrix,
    frequency: f64,
) -> Option<Propagation> {
    let count = Some(strands.len()).filter(|&count| count > 0)?;
    let of_strands = |all: Matrix| Matrix::from_fn(count, count, |row, column| all.get(strands[row], strands[column]));
    let impedance = of_strands(constants.impedance(frequency, metals));
    // The wires that run on have no charge on the riser, so it is the inverse of Y′ that loses their rows.
    let elastance = of_strands(inverse(&constants.admittance(frequency))?);

    let between_wires = risers.length_over_height + LONGER_BETWEEN_WIRES;
    let common_share = risers.length_over_height / between_wires;
    let impedance = with_common_mode_scaled(&impedance, common_share)?;
    let admittance = inverse(&with_common_mode_scaled(&elastance, 1.0 / common_share)?)?;
    Some(Propagation::new(impedance, admittance, between_wires * constants.step.height, wavenumber(frequency)))
}

/// A line of length 1 that stands for the `overhangs` of wires with these `constants`, which may be negative.
///
/// The field between two wires goes on for the mean of theirs, but only as far out as the bend disturbs it. That is about
/// the height h, or at high frequencies a tenth of the wavelength, where the line's own field reaches 2h.
pub fn along_overhangs(overhangs: &[f64], constants: &PerUnitLength, metals: &Matrix, frequency: f64) -> Propagation {
    let size = overhangs.len();
    let mean = |row: usize, column: usize| (overhangs[row] + overhangs[column]) / 2.0;
    let times_means =
        |all: &Matrix| Matrix::from_fn(size, size, |row, column| all.get(row, column) * mean(row, column));
    let k = wavenumber(frequency);
    let of_outer_field = WAVE_IMPEDANCE / TAU * libm::log(2.0 * libm::hypot(1.0, 1.6 * k * constants.step.height));
    let outer = Matrix::from_fn(size, size, |row, column| J * (of_outer_field * mean(row, column)));

    let mut impedance = times_means(&constants.impedance(frequency, metals));
    impedance.add_scaled((-k).into(), &outer);
    let of_line = constants.admittance(frequency);
    let mut admittance = times_means(&of_line);
    admittance.add_scaled((1.0 / k).into(), &of_line.times(&outer).times(&of_line));
    Propagation::new(impedance, admittance, 1.0, 0.0)
}

/// Z′ with the radiation resistance. Only the sum of all currents radiates, so that adds to every entry.
pub fn with_radiation(
    risers: Risers,
    impedance: &Matrix,
    layout: &Layout,
    constants: &PerUnitLength,
    frequency: f64,
) -> Matrix {
    let length = layout.stretches.iter().map(|stretch| stretch.length).sum();
    plus_in_every_entry(impedance, risers.radiation_resistance(frequency, constants.step.height, length).into())
}

/// An impedance matrix in which that of all wires in parallel is changed by a `factor`, and none between two wires.
fn with_common_mode_scaled(impedance: &Matrix, factor: f64) -> Option<Matrix> {
    let admittance = inverse(impedance)?;
    let size = impedance.rows();
    let in_parallel: Complex = (0..size * size).map(|entry| admittance.get(entry / size, entry % size)).sum();
    Some(plus_in_every_entry(impedance, (factor - 1.0) / in_parallel))
}

fn plus_in_every_entry(matrix: &Matrix, value: Complex) -> Matrix {
    Matrix::from_fn(matrix.rows(), matrix.columns(), |row, column| matrix.get(row, column) + value)
}
