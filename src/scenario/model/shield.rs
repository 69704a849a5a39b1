//! A shield as a scenario spells it.

use super::amount::{Angle, Count, Factor, Fraction, InductancePerLength, Length, ResistancePerLength};
use super::conductor::Conductivity;
use super::transfer_table::{TransferTable, TransferTableKeys};
use crate::scenario::syntax::{Node, Read, Reader, keys, schema};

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
