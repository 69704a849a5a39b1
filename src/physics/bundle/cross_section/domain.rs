//! The conductors that share one field: those over the ground, or those inside one shield.

use crate::numerics::complex::Complex;
use crate::numerics::matrix::Matrix;
use crate::physics::bundle::orbit::Orbit;
use crate::physics::materials::CoatedMetal;

#[derive(Clone)]
pub struct Domain {
    pub wall: Wall,
    /// Of what fills the space between the conductors.
    pub permittivity: Complex,
    pub conductors: Vec<PlacedConductor>,
}

#[derive(Clone)]
pub struct PlacedConductor {
    /// Where its centre is, against the bundle's axis or the shield's.
    pub orbit: Orbit,
    pub shape: CoatedMetal,
}

/// The per-unit-length matrices of a multiconductor transmission line (MTL): L′ in H/m and C′ in F/m.
/// Dielectric loss makes C′ complex.
#[derive(Clone)]
pub struct LineMatrices {
    pub inductance: Matrix,
    pub capacitance: Matrix,
}

impl LineMatrices {
    pub fn zeros(size: usize) -> Self {
        Self { inductance: Matrix::zeros(size, size), capacitance: Matrix::zeros(size, size) }
    }

    pub fn add_scaled(&mut self, factor: Complex, other: &Self) {
        self.inductance.add_scaled(factor, &other.inductance);
        self.capacitance.add_scaled(factor, &other.capacitance);
    }
}

impl Domain {
    /// The twisted groups that move its conductors, in the order in which they are first met.
    pub fn twists(&self) -> Vec<usize> {
        let mut twists = Vec::new();
        for arm in self.conductors.iter().flat_map(|conductor| &conductor.orbit.arms) {
            if !twists.contains(&arm.twist) {
                twists.push(arm.twist);
            }
        }
        twists
    }

    /// Everything that its constants depend on, so that equal domains are solved once.
    pub fn key(&self) -> Vec<u64> {
        let twists = self.twists();
        let mut numbers = match self.wall {
            Wall::Ground { height } => vec![0.0, height],
            Wall::Shield { radius } => vec![1.0, radius],
        };
        numbers.extend([self.permittivity.re, self.permittivity.im]);
        for PlacedConductor { orbit, shape } in &self.conductors {
            numbers.extend([shape.radius, shape.outer_radius, shape.permittivity.re, shape.permittivity.im]);
            numbers.extend([orbit.centre.re, orbit.centre.im, orbit.arms.len() as f64]);
            for arm in &orbit.arms {
                let twist = twists.iter().take_while(|&&other| other != arm.twist).count();
                numbers.extend([arm.offset.re, arm.offset.im, twist as f64]);
            }
        }
        numbers.into_iter().map(f64::to_bits).collect()
    }
}

/// The conductor at zero potential.
#[derive(Clone, Copy)]
pub enum Wall {
    /// So far below the origin.
    Ground { height: f64 },
    /// Around the origin.
    Shield { radius: f64 },
}

#[derive(Clone, Copy)]
pub struct Circle {
    pub centre: Complex,
    /// With the permittivity relative to what surrounds it.
    pub shape: CoatedMetal,
}
