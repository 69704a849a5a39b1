//! The part of Z′ that comes from the metal: the wires' own impedances, and the walls of the shields.

use super::design::Body;
use super::layout::Layout;
use super::shield::WallImpedances;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::matrix::Matrix;
use crate::physics::materials::wire_impedance;

/// Those of each conductor at one frequency.
pub struct MetalImpedances(Vec<MetalImpedance>);

enum MetalImpedance {
    Wire(Complex),
    /// The so many conductors after it lie inside it.
    Shield {
        wall: WallImpedances,
        enclosed: usize,
    },
}

impl MetalImpedances {
    /// `None` if a measured transfer impedance does not cover the frequency.
    pub fn new(layout: &Layout, frequency: f64) -> Option<Self> {
        let mut all = Vec::with_capacity(layout.conductors.len());
        // Neighbours are mostly alike, and their Bessel functions would be a tenth of all the work.
        let mut previous = None;
        for (conductor, &member) in layout.conductors.iter().enumerate() {
            all.push(match &layout.design.members[member].body {
                &Body::Wire { shape, conductivity: Some(conductivity) } => {
                    let metal = (shape.radius, conductivity);
                    let known = previous.filter(|&(known, _)| known == metal).map(|(_, impedance)| impedance);
                    let impedance = known.unwrap_or_else(|| wire_impedance(frequency, shape.radius, conductivity));
                    previous = Some((metal, impedance));
                    MetalImpedance::Wire(impedance)
                }
                Body::Group { shield: Some(shield), .. } => MetalImpedance::Shield {
                    wall: shield.wall.impedances(frequency)?,
                    enclosed: layout.enclosed_by(conductor),
                },
                _ => MetalImpedance::Wire(Complex::ZERO),
            });
        }
        Some(Self(all))
    }

    pub fn largest(&self) -> f64 {
        let size = |metal: &MetalImpedance| match metal {
            MetalImpedance::Wire(impedance) => abs(*impedance),
            MetalImpedance::Shield { wall, .. } => abs(wall.inner) + abs(wall.transfer),
        };
        self.0.iter().map(size).fold(0.0, f64::max)
    }

    /// Every number that they consist of.
    pub fn numbers(&self) -> Vec<f64> {
        let impedances = |metal: &MetalImpedance| match *metal {
            MetalImpedance::Wire(impedance) => vec![impedance],
            MetalImpedance::Shield { wall, .. } => vec![wall.outer, wall.transfer, wall.inner],
        };
        self.0.iter().flat_map(impedances).flat_map(|impedance| [impedance.re, impedance.im]).collect()
    }

    /// The matrix for the `conductors` that run together. A shield adds Z_out·I_o² − 2Zt·I_o·I_i + Z_in·I_i² to its quadratic form,
    /// where I_i is the sum of the inner currents and I_o that with the shield's own.
    pub fn on(&self, conductors: impl ExactSizeIterator<Item = usize>) -> Matrix {
        let mut matrix = Matrix::zeros(conductors.len(), conductors.len());
        for (own, conductor) in conductors.enumerate() {
            match self.0[conductor] {
                MetalImpedance::Wire(impedance) => matrix.add_to(own, own, impedance),
                MetalImpedance::Shield { wall, enclosed } => {
                    for row in own..=own + enclosed {
                        for column in own..=own + enclosed {
                            let entry = match (row == own, column == own) {
                                (true, true) => wall.outer,
                                (false, false) => wall.outer - 2.0 * wall.transfer + wall.inner,
                                _ => wall.outer - wall.transfer,
                            };
                            matrix.add_to(row, column, entry);
                        }
                    }
                }
            }
        }
        matrix
    }
}
