//! The direction and polarisation with the largest response. Every place in this file is (θ, φ), unless it says
//! otherwise.

use std::f64::consts::{FRAC_PI_2, PI};

use super::samples::SphereSamples;
use super::{angles_of, wave_towards};
use crate::numerics::complex::Complex;
use crate::numerics::peaks::CONTENDING_SHARE;
use crate::numerics::vector::{Vector, cross, dot, step};
use crate::physics::receiving::pattern::{Extent, Respond, best_alpha, best_polarisation, responses_to};
use crate::physics::receiving::wave::PlaneWave;

/// A top that reaches this share of the highest one may yet lead to a higher one.
const RIVAL_SHARE: f64 = 0.97;

/// Samples the sphere, and then climbs every lobe that could be the highest. Gives the largest square and its wave.
pub fn supremum(respond: Respond, extent: Extent) -> (f64, PlaneWave) {
    let samples = SphereSamples::new(respond, extent);
    let squares_at = |places: &[[f64; 2]]| {
        let waves: Vec<PlaneWave> = places.iter().copied().map(wave_towards).collect();
        responses_to(respond, &waves).into_iter().map(best_polarisation).collect()
    };

    let peaks = samples.peaks(CONTENDING_SHARE * samples.highest());
    let mut tops = Vec::new();
    let mut best = PatternPoint { square: 0.0, place: [0.0, PI] };
    for &peak in &peaks {
        let top = climb(&squares_at, samples.point(peak), samples.steps);
        // Of equal tops the first wins, whatever the rounding.
        if top.square > best.square * (1.0 + 1e-12) {
            best = top;
        }
        tops.push(top);
    }
    for peak in samples.peaks_of_crests(RIVAL_SHARE * best.square) {
        if !peaks.contains(&peak) {
            tops.push(climb(&squares_at, samples.point(peak), samples.steps));
        }
    }

    let best = best_of_rivals(respond, best, &tops, samples.steps[0]);
    (best.square, best_wave_towards(respond, extent, best.place))
}

/// Climbs on from each of the `tops` that comes close to `best`, and gives the highest point of all.
fn best_of_rivals(respond: Respond, mut best: PatternPoint, tops: &[PatternPoint], sample_step: f64) -> PatternPoint {
    /// A later top must be higher by this share to replace an earlier one, so that rounding decides nothing.
    const MARGIN: f64 = 1e-9;
    let floor = RIVAL_SHARE * best.square;
    let mut tried: Vec<Vector> = Vec::new();
    for &top in tops.iter().filter(|top| top.square > floor) {
        let (direction, _) = wave_towards(top.place).vectors();
        let is_new = tried.iter().all(|&other| dot(other, direction) < 1.0 - 1e-6);
        tried.push(direction);
        let rival = if is_new { climb_on(respond, top, sample_step) } else { top };
        if rival.square > best.square * (1.0 + MARGIN) {
            best = rival;
        }
    }
    best
}

/// The best polarised wave at a `place`, with angles in their usual ranges. A climb may cross a pole or the ground
/// plane.
fn best_wave_towards(respond: Respond, extent: Extent, place: [f64; 2]) -> PlaneWave {
    let (mut direction, _) = wave_towards(place).vectors();
    if extent.mirrored {
        direction[0] = -direction[0].abs();
    }
    let [theta, phi] = angles_of(direction);
    let responses = responses_to(respond, &[wave_towards([theta, phi])])[0];
    PlaneWave::from_radians(theta, phi, best_alpha(responses))
}

/// Goes on from the end of a climb where that may have stopped short: near a pole, where steps in φ lead nowhere, and
/// where the other polarisation is nearly as strong, so that its lobe may lie hidden under this one.
fn climb_on(respond: Respond, mut top: PatternPoint, sample_step: f64) -> PatternPoint {
    let is_near_pole = libm::sin(top.place[0]).abs() < 2.0 * sample_step;
    if is_near_pole {
        top = climb_in_tangent_plane(respond, top, sample_step, SoughtField::Best);
    }
    let [p, q] = responses_to(respond, &[wave_towards(top.place)])[0];
    let weakest_square = p.norm_sqr() + q.norm_sqr() - top.square;
    if weakest_square < CONTENDING_SHARE * top.square {
        return top;
    }
    let [theta, phi] = top.place;
    let (_, weak_field) = PlaneWave::from_radians(theta, phi, best_alpha([p, q]) + FRAC_PI_2).vectors();
    let other = climb_in_tangent_plane(respond, top, sample_step, SoughtField::NearestTo(weak_field));
    if other.square < RIVAL_SHARE * top.square {
        return top;
    }
    // Short steps keep the climb on this lobe.
    let other = climb_in_tangent_plane(respond, other, sample_step / 16.0, SoughtField::Best);
    if other.square > top.square { other } else { top }
}

/// The polarisation whose square a climb follows.
#[derive(Clone, Copy)]
enum SoughtField {
    /// The one that gives most in each direction.
    Best,
    /// The one whose field is nearest to this vector.
    NearestTo(Vector),
}

impl SoughtField {
    /// The square in the direction of a `wave` with α = 0, from the responses at α = 0 and α = 90°.
    fn square(self, wave: &PlaneWave, [p, q]: [Complex; 2]) -> f64 {
        match self {
            Self::Best => best_polarisation([p, q]),
            Self::NearestTo(field) => {
                let (direction, theta_hat) = wave.vectors();
                let along_theta = dot(theta_hat, field);
                let along_phi = dot(cross(direction, theta_hat), field);
                (p * along_theta + q * along_phi).norm_sqr() / (along_theta * along_theta + along_phi * along_phi)
            }
        }
    }
}

/// Climbs in the plane that touches the sphere at `start`. Its coordinates, along θ̂ and φ̂, have no pole.
fn climb_in_tangent_plane(respond: Respond, start: PatternPoint, first_step: f64, sought: SoughtField) -> PatternPoint {
    let (centre, theta_hat) = wave_towards(start.place).vectors();
    let phi_hat = cross(centre, theta_hat);
    let angles_at = |[down, sideways]: [f64; 2]| angles_of(step(step(centre, down, theta_hat), sideways, phi_hat));
    let squares_at = |offsets: &[[f64; 2]]| -> Vec<f64> {
        let waves: Vec<PlaneWave> = offsets.iter().map(|&offset| wave_towards(angles_at(offset))).collect();
        let responses = responses_to(respond, &waves);
        waves.iter().zip(responses).map(|(wave, responses)| sought.square(wave, responses)).collect()
    };
    let origin = PatternPoint { square: squares_at(&[[0.0; 2]])[0], place: [0.0; 2] };
    let top = climb(&squares_at, origin, [first_step; 2]);
    PatternPoint { square: top.square, place: angles_at(top.place) }
}

/// Two coordinates, and the square that a pattern has there.
#[derive(Clone, Copy)]
pub struct PatternPoint {
    pub square: f64,
    pub place: [f64; 2],
}

/// A function that gives the square at each of several places.
type SquaresAt<'a> = &'a dyn Fn(&[[f64; 2]]) -> Vec<f64>;

/// The offsets of a point's neighbours in steps, in the order that [`paraboloid_vertex`] takes them.
const NEIGHBOURS: [[f64; 2]; 8] =
    [[-1., 0.], [1., 0.], [0., -1.], [0., 1.], [-1., -1.], [1., 1.], [-1., 1.], [1., -1.]];

/// Climbs to the top of one lobe, in any two coordinates.
///
/// This is a pattern search with Newton steps. It moves to the best of eight neighbours, or to the top of the paraboloid
/// through them, and shortens its steps whenever no neighbour is higher.
fn climb(squares_at: SquaresAt, mut top: PatternPoint, steps: [f64; 2]) -> PatternPoint {
    const MOST_MOVES: usize = 300;
    const FINEST_SCALE: f64 = 1e-5;
    let mut scale = 0.5;
    for _ in 0..MOST_MOVES {
        let centre = top;
        let place_at = |offset: [f64; 2]| {
            [centre.place[0] + scale * steps[0] * offset[0], centre.place[1] + scale * steps[1] * offset[1]]
        };
        let places = NEIGHBOURS.map(place_at);
        let squares = squares_at(&places);
        for (&square, place) in squares.iter().zip(places) {
            if square > top.square {
                top = PatternPoint { square, place };
            }
        }
        if let Some(vertex) = paraboloid_vertex(centre.square, &squares) {
            let place = place_at(vertex);
            let square = squares_at(&[place])[0];
            if square > top.square {
                top = PatternPoint { square, place };
            }
        }
        if squares.iter().all(|&square| square <= centre.square) {
            scale /= 4.0;
        }
        if scale < FINEST_SCALE {
            break;
        }
    }
    top
}

/// Newton's step −H⁻¹g, with the gradient g and the Hessian H from central differences; `None` unless it leads to a
/// maximum.
fn paraboloid_vertex(centre: f64, neighbours: &[f64]) -> Option<[f64; 2]> {
    let &[west, east, south, north, south_west, north_east, north_west, south_east] = neighbours else { return None };
    let slope_x = (east - west) / 2.0;
    let slope_y = (north - south) / 2.0;
    let bend_x = west + east - 2.0 * centre;
    let bend_y = south + north - 2.0 * centre;
    let twist = (south_west + north_east - north_west - south_east) / 4.0;
    let determinant = bend_x * bend_y - twist * twist;
    let is_maximum = determinant > 0.0 && bend_x < 0.0;
    let x = (twist * slope_y - bend_y * slope_x) / determinant;
    let y = (twist * slope_x - bend_x * slope_y) / determinant;
    is_maximum.then_some([x, y])
}
