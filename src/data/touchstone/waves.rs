//! S parameters against complex port impedances, and how they become those against resistances.
//!
//! At a port of impedance Z the waves a and b are in proportion to U + Z·I and U − Z′·I, so that:
//!
//! ```text
//! U = (Z′·a + Z·b)/m        I = (a − b)/m
//! ```
//!
//! Z′ and m depend on the definition of the waves. Against a resistance R all definitions agree on (U ± R·I)/(2√R).

use crate::numerics::complex::{Complex, abs, sqrt};
use crate::numerics::linear;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum WaveDefinition {
    /// Z′ = Z and m = √Z, as scikit-rf reads the files of HFSS.
    #[default]
    Traveling,
    /// Z′ = Z and m = √(Re Z)·Z/|Z|, after Marks and Williams.
    Pseudo,
    /// Z′ = Z* and m = √(Re Z), after Kurokawa.
    Power,
}

/// A port whose waves are to be taken against a `resistance` instead of its `impedance`.
pub struct Renormalization {
    pub definition: WaveDefinition,
    pub impedance: Complex,
    pub resistance: f64,
}

impl Renormalization {
    /// Z′.
    fn outgoing_impedance(&self) -> Complex {
        if self.definition == WaveDefinition::Power { self.impedance.conj() } else { self.impedance }
    }

    /// m·√R, by which both new waves are too large. The factor 2 is the same at all ports, so it is left out.
    fn scale(&self) -> Complex {
        let m = match self.definition {
            WaveDefinition::Traveling => sqrt(self.impedance),
            WaveDefinition::Pseudo => self.impedance.re.sqrt() * self.impedance / abs(self.impedance),
            WaveDefinition::Power => self.impedance.re.sqrt().into(),
        };
        m * self.resistance.sqrt()
    }

    /// m·(U + R·I) for the old waves `a` and `b`.
    fn incoming(&self, a: Complex, b: Complex) -> Complex {
        (self.outgoing_impedance() + self.resistance) * a + (self.impedance - self.resistance) * b
    }

    /// m·(U − R·I) for the old waves `a` and `b`.
    fn outgoing(&self, a: Complex, b: Complex) -> Complex {
        (self.outgoing_impedance() - self.resistance) * a + (self.impedance + self.resistance) * b
    }

    /// The reflection factor against the resistance, of the load that has this one against the impedance.
    pub fn reflection(&self, reflection: Complex) -> Complex {
        self.outgoing(Complex::ONE, reflection) / self.incoming(Complex::ONE, reflection)
    }
}

/// An entry of the identity matrix.
pub fn identity(row: usize, column: usize) -> f64 {
    if row == column { 1.0 } else { 0.0 }
}

/// One column of the S matrix against the ports' resistances, from all `columns` of that against their impedances.
pub fn renormalized_column(ports: &[Renormalization], columns: &[Vec<Complex>], from: usize) -> Option<Vec<Complex>> {
    // The unknowns are the old incoming waves for which a new wave of 1 enters the port `from`, and none the others.
    let mut equations = Vec::new();
    for (row, port) in ports.iter().enumerate() {
        let mut equation = Vec::new();
        for (index, column) in columns.iter().enumerate() {
            equation.push(port.incoming(identity(row, index).into(), column[row]));
        }
        equation.push(if row == from { port.scale() } else { Complex::ZERO });
        equations.push(equation);
    }
    let incoming = linear::solve(equations)?;

    let mut renormalized = Vec::new();
    for (row, port) in ports.iter().enumerate() {
        let outgoing = columns.iter().zip(&incoming).map(|(column, wave)| column[row] * wave).sum();
        renormalized.push(port.outgoing(incoming[row], outgoing) / port.scale());
    }
    Some(renormalized)
}
