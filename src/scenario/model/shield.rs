//! A shield as a scenario spells it: a tube, a braid, or a transfer impedance that is given or measured.

use std::sync::Arc;

use super::amount::{
    Angle, Count, Factor, Fraction, InductancePerLength, Length, ResistancePerLength, Sign, read_quantity,
};
use super::conductor::Conductivity;
use super::profile::{Interpolation, check_covered};
use super::table_keys::Rows;
use crate::data::unit::Dimension;
use crate::numerics::bracket;
use crate::numerics::complex::{Complex, cis};
use crate::physics::bundle::MeasuredTransfer;
use crate::scenario::Problem;
use crate::scenario::data_files::profile_table::Curve;
use crate::scenario::data_files::{TableOptions, TransferCurves, load_transfer_table};
use crate::scenario::syntax::{Node, Read, Reader, TextPlace, keys, schema};

keys! {
    pub struct ShieldKeys {
        /// Its inner radius.
        radius: Length,
        /// The relative permittivity of what fills it; 1 unless given.
        permittivity: Option<Factor>,
        /// The tan δ of what fills it; 0 unless given.
        loss_tangent: Option<Fraction>,
        /// The wall's thickness. Without `transfer_impedance`, the shield is a solid tube of this thickness.
        thickness: Option<Length>,
        /// Of a tube or a braid: its conductivity, or a metal's name. That of the bundle unless given.
        conductivity: Option<Conductivity>,
        /// A resistance and an inductance per length, or a measured table.
        transfer_impedance: Option<TransferImpedance>,
        /// A braid, by its make.
        braid: Option<BraidKeys>,
    }
}

keys! {
    pub struct BraidKeys {
        /// The number of carriers, of both directions together.
        carriers: Count<2, 1000>,
        /// The number of wires in each carrier.
        ends: Count<1, 1000>,
        /// The diameter of one wire.
        diameter: Length,
        /// The carriers' angle from the axis.
        angle: Angle,
    }
}

keys! {
    /// Zt = R + jωL.
    pub struct GivenTransferKeys {
        /// R, such as `14 mohm/m`.
        resistance: ResistancePerLength,
        /// L, such as `1.1 nH/m`; 0 unless given. It may be negative.
        inductance: Option<InductancePerLength>,
    }
}

#[derive(Clone)]
pub enum TransferImpedance {
    Given(GivenTransferKeys),
    Measured(TransferTable),
}

impl Read for TransferImpedance {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if node.get("table").is_some() {
            TransferTable::read(node, reader).map(Self::Measured)
        } else {
            GivenTransferKeys::read(node, reader).map(Self::Given)
        }
    }
}

schema!(TransferImpedance => GivenTransferKeys | TransferTableKeys);

keys! {
    /// A transfer impedance over frequency. It is never extrapolated.
    pub struct TransferTableKeys [options: TableOptions] {
        /// A file of magnitudes, perhaps with a phase, or of real and imaginary parts; or [frequency, magnitude] pairs.
        table: Rows,
        /// How to go from one row to the next; `log` unless given.
        interpolation: Option<Interpolation>,
    }
}

/// A transfer impedance over frequency, as a data sheet or a test bench gives it.
#[derive(Clone)]
pub struct TransferTable {
    curves: Arc<TransferCurves>,
    interpolation: Interpolation,
    place: TextPlace,
}

impl Read for TransferTable {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let keys = TransferTableKeys::read(node, reader)?;
        let curves = match &keys.table {
            Rows::Inline(pairs) => {
                keys.options.check_unused(reader)?;
                let magnitudes = Curve::from_pairs(pairs, reader, |node, reader| {
                    read_quantity(node, reader, &[Dimension::ResistancePerLength], Sign::Positive, "14 mohm/m")
                })?;
                Arc::new(TransferCurves { magnitudes, phases: None })
            }
            Rows::File(written) => load_transfer_table(reader, written, &keys.options)?,
        };
        let interpolation = keys.interpolation.unwrap_or(Interpolation::Log);
        Some(Self { curves, interpolation, place: reader.place(node.span) })
    }
}

impl TransferTable {
    /// Refuses a frequency that it does not cover.
    pub fn check(&self, frequency: f64) -> Result<(), Problem> {
        check_covered(self.place, "the table", &self.curves.magnitudes.frequencies, frequency)
    }

    /// The frequencies of its rows.
    pub fn frequencies(&self) -> &[f64] {
        &self.curves.magnitudes.frequencies
    }

    /// A row at 0 Hz has no place on a logarithmic axis, so the way from it to the next is straight.
    fn interpolation_after(&self, row: usize) -> Interpolation {
        let starts_at_zero = self.curves.magnitudes.frequencies[row] == 0.0;
        if starts_at_zero && self.interpolation == Interpolation::Log {
            Interpolation::Linear
        } else {
            self.interpolation
        }
    }

    /// How far `frequency` is on the way from this row to the next, from 0 to 1. `linear_share` is that on a linear axis.
    fn share_after(&self, row: usize, linear_share: f64, frequency: f64) -> f64 {
        match self.interpolation_after(row) {
            Interpolation::Linear => linear_share,
            Interpolation::Log => self.curves.magnitudes.logarithmic_share(row, frequency),
            // A frequency computed by a range may fall a rounding short of the band that it means.
            Interpolation::Bands => (linear_share + 1e-12).floor(),
        }
    }
}

impl MeasuredTransfer for TransferTable {
    fn resistance(&self) -> f64 {
        let phase = self.curves.phases.as_ref().map_or(0.0, |phases| phases[0]);
        // A bench whose leads are swapped gives a phase near 180°, and still no surface has a negative resistance.
        self.curves.magnitudes.values[0] * libm::cos(phase.to_radians()).abs()
    }

    fn has_phase(&self) -> bool {
        self.curves.phases.is_some()
    }

    fn at(&self, frequency: f64) -> Option<Complex> {
        let (row, linear_share) = bracket(&self.curves.magnitudes.frequencies, frequency)?;
        let magnitude = self.curves.magnitudes.at(frequency, self.interpolation_after(row))?;
        let Some(phases) = &self.curves.phases else {
            // The phase is that of R + jωL: what exceeds the resistance is inductive, and a smaller magnitude is real.
            let real = magnitude.min(self.resistance());
            return Some(Complex::new(real, (magnitude * magnitude - real * real).sqrt()));
        };
        let mut phase = phases[row];
        if linear_share > 0.0 {
            phase += self.share_after(row, linear_share, frequency) * (phases[row + 1] - phases[row]);
        }
        Some(magnitude * cis(phase.to_radians()))
    }
}
