//! Where a conductor is in the cross-section, as its twisted groups turn.

use crate::numerics::complex::{Complex, abs, cis};

/// A point left + j·up: a fixed centre, and for each twisted group that holds it an arm that turns with that group.
#[derive(Clone, Default)]
pub struct Orbit {
    pub centre: Complex,
    pub arms: Vec<Arm>,
}

#[derive(Clone, Copy)]
pub struct Arm {
    /// At the angle 0.
    pub offset: Complex,
    /// The group, by its index among the bundle's members.
    pub twist: usize,
}

impl Orbit {
    /// Moved by an `offset` that turns with the group `twist`, if there is one.
    pub fn moved(mut self, offset: Complex, twist: Option<usize>) -> Self {
        match twist {
            _ if offset == Complex::ZERO => {}
            None => self.centre += offset,
            Some(twist) => match self.arms.iter_mut().find(|arm| arm.twist == twist) {
                Some(arm) => arm.offset += offset,
                None => self.arms.push(Arm { offset, twist }),
            },
        }
        self
    }

    pub fn minus(&self, other: &Self) -> Self {
        let of_centres = self.clone().moved(-other.centre, None);
        other.arms.iter().fold(of_centres, |orbit, arm| orbit.moved(-arm.offset, Some(arm.twist)))
    }

    /// As it is seen from the other end of the stretch.
    pub fn mirrored(&self) -> Self {
        let arms = self.arms.iter().map(|arm| Arm { offset: -arm.offset.conj(), ..*arm }).collect();
        Self { centre: -self.centre.conj(), arms }
    }

    /// The point when each group has turned by its `angle`, from left towards up.
    pub fn position(&self, angle: impl Fn(usize) -> f64) -> Complex {
        self.arms.iter().fold(self.centre, |point, arm| point + arm.offset * cis(angle(arm.twist)))
    }

    /// The greatest distance from its centre.
    pub fn swing(&self) -> f64 {
        self.arms.iter().map(|arm| abs(arm.offset)).sum()
    }

    /// The greatest distance from the origin.
    pub fn farthest(&self) -> f64 {
        abs(self.centre) + self.swing()
    }

    /// The least distance from the origin, which it has when all other arms point against the longest.
    pub fn nearest(&self) -> f64 {
        let longest = self.arms.iter().map(|arm| abs(arm.offset)).fold(abs(self.centre), f64::max);
        (2.0 * longest - self.farthest()).max(0.0)
    }
}
