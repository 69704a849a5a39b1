//! Plane waves from random directions, eight at a time.

use super::wave::Angles;
use crate::numerics::half_turn::half_turn;
use crate::numerics::lanes::{Block, Lanes, Phasor};

/// Eight isotropic, randomly polarised waves from three uniform blocks: cosθ is uniform in (−1, 1), φ over a whole turn
/// and α over half a turn \[section 3.1.2\].
#[inline(always)]
pub(super) fn random_waves<V: Lanes>(zero: V, uniform: &[Block]) -> Angles<V> {
    let cos_theta = zero.load(&uniform[0]);
    let sin_theta = ((cos_theta + 1.0) * (-cos_theta + 1.0)).root();
    Angles {
        theta: Phasor { re: cos_theta, im: sin_theta },
        phi: angle_in_whole_turn(zero.load(&uniform[1])),
        alpha: angle_in_half_turn(zero.load(&uniform[2])),
    }
}

/// e^(jx) with x uniform in (−π, π), from a number that is uniform in (−1, 1).
#[inline(always)]
pub(super) fn angle_in_whole_turn<V: Lanes>(uniform: V) -> Phasor<V> {
    let Phasor { re: cos, im: sin } = half_turn(uniform * 0.5);
    Phasor { re: (cos + sin) * (cos - sin), im: (cos + cos) * sin }
}

/// e^(jx) with x uniform in (0, π), from a number that is uniform in (−1, 1).
#[inline(always)]
pub(super) fn angle_in_half_turn<V: Lanes>(uniform: V) -> Phasor<V> {
    let about_zero = half_turn(uniform * 0.5);
    // The product with j adds a quarter turn.
    Phasor { re: -about_zero.im, im: about_zero.re }
}
