//! The risers and the radiation of a bundle, as far as [`Risers`] puts them back into line theory.

use super::propagation::Propagation;
use crate::numerics::complex::Complex;
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::physics::bundle::constants::PerUnitLength;
use crate::physics::bundle::layout::Layout;
use crate::physics::line::Risers;
use crate::physics::materials::wavenumber;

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
