//! Plane waves E·e·exp(−j k·r), with phase zero at the origin.
//!
//! (θ, φ) is where a wave travels to and α its polarisation: k/|k| = (sinθ cosφ, sinθ sinφ, cosθ) and
//! e = cosα·θ̂ + sinα·φ̂.

use crate::numerics::complex::{Complex, arg, cis};
use crate::numerics::half_turn::half_turn;
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, Real};
use crate::numerics::vector::Vector;

/// The direction and polarisation of a plane wave of 1 V/m.
///
/// Over ground this is the incident wave alone, and the reflection is added. A wave that leaves the ground stands for
/// the reflected half of the same pair, so every direction is valid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlaneWave {
    /// e^(jθ).
    theta: Complex,
    /// e^(jφ).
    phi: Complex,
    /// e^(jα).
    alpha: Complex,
}

/// e^(jx) for x in degrees, exact at the multiples of 90°, so that a null of a pattern is 0.
fn cis_degrees(degrees: f64) -> Complex {
    let quarter_turns = (degrees / 90.0).round();
    let nearest_axis = match quarter_turns.rem_euclid(4.0) as u8 {
        0 => Complex::ONE,
        1 => Complex::I,
        2 => -Complex::ONE,
        _ => -Complex::I,
    };
    cis((degrees - 90.0 * quarter_turns).to_radians()) * nearest_axis
}

impl PlaneWave {
    /// The wave that travels to (`theta`, `phi`) with polarisation `alpha`, all in degrees.
    pub fn new(theta: f64, phi: f64, alpha: f64) -> Self {
        Self { theta: cis_degrees(theta), phi: cis_degrees(phi), alpha: cis_degrees(alpha) }
    }

    /// The wave that comes down at `elevation`, heading `azimuth` from along the line towards its left.
    /// `polarization` turns the field from vertical (0°) to horizontal (90°).
    pub fn from_site(elevation: f64, azimuth: f64, polarization: f64) -> Self {
        let down = cis_degrees(elevation);
        let heading = cis_degrees(azimuth);
        let tilt = cis_degrees(polarization);
        let direction = [-down.im, -down.re * heading.im, down.re * heading.re];
        let vertical = [down.re, -down.im * heading.im, down.im * heading.re];
        let horizontal = [0.0, -heading.re, -heading.im];
        let field = std::array::from_fn(|axis| tilt.re * vertical[axis] + tilt.im * horizontal[axis]);
        let across = libm::hypot(direction[0], direction[1]);
        let Angles { theta, phi, alpha } = Angles::of_vectors(direction, field, across);
        Self { theta: theta.into(), phi: phi.into(), alpha: alpha.into() }
    }

    /// θ, φ and α in degrees, each in (−180°, 180°].
    pub fn angles(&self) -> [f64; 3] {
        [self.theta, self.phi, self.alpha].map(|turn| arg(turn).to_degrees())
    }

    pub(crate) fn from_radians(theta: f64, phi: f64, alpha: f64) -> Self {
        Self { theta: cis(theta), phi: cis(phi), alpha: cis(alpha) }
    }

    /// The α in degrees that points the field as far upwards as this direction allows.
    pub(crate) fn vertical_alpha(&self) -> f64 {
        // These are the x components of θ̂ and φ̂.
        arg(Complex::new(self.theta.re * self.phi.re, -self.phi.im)).to_degrees()
    }

    /// e^(jθ) and e^(jφ).
    pub(crate) fn direction_angles(&self) -> [Complex; 2] {
        [self.theta, self.phi]
    }

    /// The wave with its field turned by 90° about its direction.
    pub(in crate::physics) fn crossed(self) -> Self {
        Self { alpha: self.alpha * Complex::I, ..self }
    }

    /// cosα·`along_theta` + sinα·`along_phi`.
    pub(crate) fn mix(&self, [along_theta, along_phi]: [Complex; 2]) -> Complex {
        along_theta * self.alpha.re + along_phi * self.alpha.im
    }

    /// k/|k| and e.
    pub(crate) fn vectors(&self) -> (Vector, Vector) {
        let phasor = |turn: Complex| Phasor { re: turn.re, im: turn.im };
        let angles = Angles { theta: phasor(self.theta), phi: phasor(self.phi), alpha: phasor(self.alpha) };
        (angles.direction(), angles.field())
    }
}

/// The angles of a wave, or of eight, each as cosine + j·sine.
#[derive(Clone, Copy, Default)]
pub(crate) struct Angles<T> {
    pub theta: Phasor<T>,
    pub phi: Phasor<T>,
    pub alpha: Phasor<T>,
}

/// Eight waves in memory.
pub(crate) type Waves = Angles<Block>;

impl<T: Real> Angles<T> {
    /// The wave with the unit vectors `direction` and `field`; `across` is sinθ.
    #[inline(always)]
    pub fn of_vectors(direction: [T; 3], field: [T; 3], across: T) -> Self {
        // On the z axis this term gives φ = 0 instead of 0/0, without a branch. Elsewhere it is lost in the rounding.
        const NUDGE: f64 = 1e-100;
        let inverse = across.filled(1.0) / (across + NUDGE);
        let theta = Phasor { re: direction[2], im: across };
        let phi = Phasor { re: direction[0] + NUDGE, im: direction[1] }.scaled(inverse);
        let alpha = Phasor {
            re: theta.re * (field[0] * phi.re + field[1] * phi.im) - theta.im * field[2],
            im: field[1] * phi.re - field[0] * phi.im,
        };
        Self { theta, phi, alpha }
    }

    /// k/|k|.
    #[inline(always)]
    pub fn direction(&self) -> [T; 3] {
        [self.theta.im * self.phi.re, self.theta.im * self.phi.im, self.theta.re]
    }

    /// θ̂ and φ̂: the field at α = 0 and at α = 90°.
    #[inline(always)]
    pub fn polarisations(&self) -> [[T; 3]; 2] {
        let Self { theta, phi, .. } = *self;
        [[theta.re * phi.re, theta.re * phi.im, -theta.im], [-phi.im, phi.re, phi.re.filled(0.0)]]
    }

    /// e.
    #[inline(always)]
    pub fn field(&self) -> [T; 3] {
        let [theta_hat, phi_hat] = self.polarisations();
        let Phasor { re: cos, im: sin } = self.alpha;
        [theta_hat[0] * cos + phi_hat[0] * sin, theta_hat[1] * cos + phi_hat[1] * sin, theta_hat[2] * cos]
    }

    /// The wave that travels the other way with the same e.
    #[inline(always)]
    pub fn opposite(&self) -> Self {
        let theta = Phasor { re: -self.theta.re, im: self.theta.im };
        Self { theta, phi: Phasor { re: -self.phi.re, im: -self.phi.im }, alpha: self.alpha.conj() }
    }
}

impl<V: Lanes> Angles<V> {
    #[inline(always)]
    pub fn load(zero: V, waves: &Waves) -> Self {
        let Angles { theta, phi, alpha } = waves;
        Self { theta: Phasor::load(zero, theta), phi: Phasor::load(zero, phi), alpha: Phasor::load(zero, alpha) }
    }

    #[inline(always)]
    pub fn block(&self) -> Waves {
        Waves { theta: self.theta.block(), phi: self.phi.block(), alpha: self.alpha.block() }
    }
}

impl Waves {
    /// Up to eight waves; the last fills the remaining lanes.
    pub fn of(waves: &[PlaneWave]) -> Self {
        let mut block = Self::default();
        for lane in 0..LANES {
            let wave = &waves[lane.min(waves.len() - 1)];
            block.theta.set_lane(lane, wave.theta);
            block.phi.set_lane(lane, wave.phi);
            block.alpha.set_lane(lane, wave.alpha);
        }
        block
    }

    pub fn wave(&self, lane: usize) -> PlaneWave {
        PlaneWave { theta: self.theta.lane(lane), phi: self.phi.lane(lane), alpha: self.alpha.lane(lane) }
    }
}

/// A point that is given as (along, left, up), in the axes (x, y, z) of a wave's angles.
pub(crate) fn in_field_axes([along, left, up]: Vector) -> Vector {
    [up, -left, along]
}

/// The scalar products of eight `vectors` with one `vector`.
#[inline(always)]
pub(crate) fn project<V: Lanes>(vectors: [V; 3], vector: Vector) -> V {
    vectors[0] * vector[0] + vectors[1] * vector[1] + vectors[2] * vector[2]
}

/// The image of a point or a vector (x, y, z) in the ground.
pub(crate) fn mirrored([x, y, z]: Vector) -> Vector {
    [-x, y, z]
}

/// The point of the ground below one that is given as (x, y, z).
pub(crate) fn foot_of([_, y, z]: Vector) -> Vector {
    [0.0, y, z]
}

/// Eight isotropic, randomly polarised waves from three uniform blocks: cosθ is uniform in (−1, 1), φ over a whole turn
/// and α over half a turn \[section 3.1.2\].
#[inline(always)]
pub(in crate::physics) fn random_waves<V: Lanes>(zero: V, uniform: &[Block]) -> Angles<V> {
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
pub(in crate::physics) fn angle_in_whole_turn<V: Lanes>(uniform: V) -> Phasor<V> {
    let Phasor { re: cos, im: sin } = half_turn(uniform * 0.5);
    Phasor { re: (cos + sin) * (cos - sin), im: (cos + cos) * sin }
}

/// e^(jx) with x uniform in (0, π), from a number that is uniform in (−1, 1).
#[inline(always)]
pub(in crate::physics) fn angle_in_half_turn<V: Lanes>(uniform: V) -> Phasor<V> {
    let about_zero = half_turn(uniform * 0.5);
    // The product with j adds a quarter turn.
    Phasor { re: -about_zero.im, im: about_zero.re }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::vector::{length, minus};

    #[test]
    fn site_angles_give_the_vectors_of_the_site_frame() {
        let (direction, field) = PlaneWave::from_site(30.0, 90.0, 0.0).vectors();
        assert!(length(minus(direction, [-0.5, -(0.75f64.sqrt()), 0.0])) < 1e-15);
        assert!(length(minus(field, [0.75f64.sqrt(), -0.5, 0.0])) < 1e-15);
    }

    #[test]
    fn a_wave_along_the_line_keeps_its_polarisation() {
        assert_eq!(PlaneWave::from_site(0.0, 0.0, 90.0).vectors(), ([0.0, 0.0, 1.0], [0.0, -1.0, 0.0]));
        assert_eq!(PlaneWave::from_site(0.0, 180.0, 0.0).vectors(), ([0.0, 0.0, -1.0], [1.0, 0.0, 0.0]));
    }
}
