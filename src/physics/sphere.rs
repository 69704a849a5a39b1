//! Averages and maxima over all directions, for any pattern.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::receiver::{Pattern, best_alpha, best_polarisation, shapes};
use super::wave::PlaneWave;
use crate::numerics::complex::Complex;
use crate::numerics::quadrature::{panels, panels_for};
use crate::numerics::search::CONTENDER;
use crate::numerics::square;
use crate::numerics::vector::{Vector, cross, dot, step};

/// A top this far below the highest may yet lead to a higher one.
const RIVAL: f64 = 0.97;

/// A later top must be higher by this share to replace an earlier one, so that rounding decides nothing.
const MARGIN: f64 = 1e-9;

/// The range of φ that holds every value of the pattern, as start and width. Mirrored, the waves come from above.
fn azimuths(mirrored: bool) -> (f64, f64) {
    if mirrored { (FRAC_PI_2, PI) } else { (0.0, TAU) }
}

fn ring(pattern: &(impl Pattern + ?Sized), theta: f64, phis: &[f64]) -> Vec<[Complex; 2]> {
    shapes(pattern, &phis.iter().map(|&phi| PlaneWave::from_radians(theta, phi, 0.0)).collect::<Vec<_>>())
}

/// Gauss–Legendre in θ, and in φ the midpoint rule, which is exact for the harmonics that the extent allows.
pub(super) fn mean_square(pattern: &(impl Pattern + ?Sized)) -> f64 {
    let extent = pattern.extent();
    let (start, width) = azimuths(extent.mirrored);
    let count = ((extent.across + 6.0 * libm::cbrt(extent.across) + 6.0) * width / TAU).ceil() as usize;
    let phis: Vec<f64> = (0..count).map(|index| start + width * (index as f64 + 0.5) / count as f64).collect();
    let weighted_ring = |(theta, weight): (f64, f64)| {
        let sum: f64 = ring(pattern, theta, &phis).iter().map(|[p, q]| p.norm_sqr() + q.norm_sqr()).sum();
        weight * libm::sin(theta) * sum
    };
    panels(0.0, PI, panels_for(PI * (extent.whole + 3.0))).map(weighted_ring).sum::<f64>() / (4 * count) as f64
}

/// A square, and the two coordinates at which a pattern has it. Outside a climb they are θ and φ.
#[derive(Clone, Copy)]
struct Top {
    square: f64,
    place: [f64; 2],
}

impl Top {
    fn wave(&self, alpha: f64) -> PlaneWave {
        PlaneWave::from_radians(self.place[0], self.place[1], alpha)
    }
}

/// Samples the sphere with six points to the narrowest possible lobe, then climbs every lobe that could be highest.
pub(super) fn supremum(pattern: &(impl Pattern + ?Sized)) -> (f64, PlaneWave) {
    let grid = Grid::new(pattern);
    let squares_at = |places: &[[f64; 2]]| {
        let waves: Vec<_> = places.iter().map(|&[theta, phi]| PlaneWave::from_radians(theta, phi, 0.0)).collect();
        shapes(pattern, &waves).into_iter().map(best_polarisation).collect()
    };
    let highest = grid.squares.iter().flatten().copied().fold(0.0, f64::max);
    let peaks = local_maxima(&grid.squares, CONTENDER * highest);
    let mut tops: Vec<Top> = peaks.iter().map(|&cell| climb(&squares_at, grid.top(cell), grid.steps)).collect();
    let mut best = Top { square: 0.0, place: [0.0, PI] };
    for &top in &tops {
        if top.square > best.square * (1.0 + 1e-12) {
            best = top;
        }
    }

    // Along a level ridge the samples rise and fall with their distance from its crest, which can hide its top.
    for cell in local_maxima(&grid.crests(), RIVAL * best.square) {
        if !peaks.contains(&cell) {
            tops.push(climb(&squares_at, grid.top(cell), grid.steps));
        }
    }
    let floor = RIVAL * best.square;
    let mut tried: Vec<Vector> = Vec::new();
    for top in tops.into_iter().filter(|top| top.square > floor) {
        let (direction, _) = top.wave(0.0).vectors();
        let is_new = tried.iter().all(|&other| dot(other, direction) < 1.0 - 1e-6);
        tried.push(direction);
        let onward = if is_new { climb_on(pattern, top, grid.steps[0]) } else { top };
        if onward.square > best.square * (1.0 + MARGIN) {
            best = onward;
        }
    }

    // The climb may have crossed a pole or the ground plane.
    let (mut direction, _) = best.wave(0.0).vectors();
    if pattern.extent().mirrored {
        direction[0] = -direction[0].abs();
    }
    let [theta, phi] = angles_of(direction);
    (best.square, PlaneWave::from_radians(theta, phi, best_alpha(ring(pattern, theta, &[phi])[0])))
}

/// θ and φ of a `direction` of any length.
fn angles_of([x, y, z]: Vector) -> [f64; 2] {
    [libm::atan2(libm::hypot(x, y), z), libm::atan2(y, x)]
}

/// The largest square of any polarisation, in rows of one θ and columns of one φ.
struct Grid {
    thetas: Vec<f64>,
    phis: Vec<f64>,
    steps: [f64; 2],
    squares: Vec<Vec<f64>>,
}

impl Grid {
    fn new(pattern: &(impl Pattern + ?Sized)) -> Self {
        let extent = pattern.extent();
        let (start, width) = azimuths(extent.mirrored);
        let rows = (3.0 * extent.whole) as usize + 16;
        let columns = ((3.0 * extent.across + 15.0) * width / PI) as usize + 1;
        let steps = [PI / rows as f64, width / (columns - 1) as f64];
        let thetas: Vec<f64> = (0..rows).map(|row| steps[0] * (row as f64 + 0.5)).collect();
        let phis: Vec<f64> = (0..columns).map(|column| start + steps[1] * column as f64).collect();
        let row_at = |&theta: &f64| ring(pattern, theta, &phis).into_iter().map(best_polarisation).collect();
        let squares = thetas.iter().map(row_at).collect();
        Self { thetas, phis, steps, squares }
    }

    fn top(&self, [row, column]: [usize; 2]) -> Top {
        Top { square: self.squares[row][column], place: [self.thetas[row], self.phis[column]] }
    }

    /// The squares, with each that tops its row or its column raised to the parabola through its neighbours there.
    fn crests(&self) -> Vec<Vec<f64>> {
        let mut crests = self.squares.clone();
        for (row, squares) in self.squares.iter().enumerate() {
            for (column, &here) in squares.iter().enumerate() {
                let mut rise = 0.0f64;
                if row > 0 && row + 1 < self.thetas.len() {
                    rise = rise_to_vertex(self.squares[row - 1][column], here, self.squares[row + 1][column]);
                }
                if column > 0 && column + 1 < self.phis.len() {
                    rise = rise.max(rise_to_vertex(squares[column - 1], here, squares[column + 1]));
                }
                crests[row][column] += rise;
            }
        }
        crests
    }
}

/// How far the parabola through three evenly spaced values rises above the middle one, if that is the highest.
fn rise_to_vertex(before: f64, here: f64, after: f64) -> f64 {
    let bend = 2.0 * here - before - after;
    if here >= before.max(after) && bend > 0.0 { square(after - before) / (8.0 * bend) } else { 0.0 }
}

/// The rows and columns of the values above `floor` that none of their eight neighbours exceeds.
fn local_maxima(values: &[Vec<f64>], floor: f64) -> Vec<[usize; 2]> {
    let around = |index: usize, count: usize| index.saturating_sub(1)..count.min(index + 2);
    let mut maxima = Vec::new();
    for (row, in_row) in values.iter().enumerate() {
        for (column, &value) in in_row.iter().enumerate() {
            let tops = |other: &Vec<f64>| other[around(column, in_row.len())].iter().all(|&next| next <= value);
            if value > floor && values[around(row, values.len())].iter().all(tops) {
                maxima.push([row, column]);
            }
        }
    }
    maxima
}

/// Goes on from the end of a climb where that may have stopped short: near a pole, where steps in φ lead nowhere, and
/// where the other polarisation is nearly as strong, so that its lobe may lie hidden under this one.
fn climb_on(pattern: &(impl Pattern + ?Sized), mut top: Top, grid_step: f64) -> Top {
    let any_polarisation = |_: &PlaneWave, shape| best_polarisation(shape);
    if libm::sin(top.place[0]).abs() < 2.0 * grid_step {
        top = climb_around(pattern, top, grid_step, &any_polarisation);
    }
    let [p, q] = shapes(pattern, &[top.wave(0.0)])[0];
    let weakest_square = p.norm_sqr() + q.norm_sqr() - top.square;
    if weakest_square < CONTENDER * top.square {
        return top;
    }
    let (_, weak_field) = top.wave(best_alpha([p, q]) + FRAC_PI_2).vectors();
    let weak_polarisation = |wave: &PlaneWave, [p, q]: [Complex; 2]| {
        let (direction, theta_hat) = wave.vectors();
        let [cos, sin] = [theta_hat, cross(direction, theta_hat)].map(|axis| dot(axis, weak_field));
        (p * cos + q * sin).norm_sqr() / (cos * cos + sin * sin)
    };
    let other = climb_around(pattern, top, grid_step, &weak_polarisation);
    if other.square < RIVAL * top.square {
        return top;
    }
    // Short steps keep the climb on this lobe.
    let other = climb_around(pattern, other, grid_step / 16.0, &any_polarisation);
    if other.square > top.square { other } else { top }
}

/// Climbs in the plane that touches the sphere at `start`, which has no pole. `square_of` takes a wave at α = 0 and its
/// responses at α = 0 and α = 90°.
fn climb_around(
    pattern: &(impl Pattern + ?Sized),
    start: Top,
    first_step: f64,
    square_of: &dyn Fn(&PlaneWave, [Complex; 2]) -> f64,
) -> Top {
    let (centre, theta_hat) = start.wave(0.0).vectors();
    let phi_hat = cross(centre, theta_hat);
    let angles_at = |[down, sideways]: [f64; 2]| angles_of(step(step(centre, down, theta_hat), sideways, phi_hat));
    let squares_at = |places: &[[f64; 2]]| {
        let wave_at = |[theta, phi]: [f64; 2]| PlaneWave::from_radians(theta, phi, 0.0);
        let waves: Vec<_> = places.iter().map(|&place| wave_at(angles_at(place))).collect();
        waves.iter().zip(shapes(pattern, &waves)).map(|(wave, shape)| square_of(wave, shape)).collect()
    };
    let origin = [0.0; 2];
    let squares: Vec<f64> = squares_at(&[origin]);
    let top = climb(&squares_at, Top { square: squares[0], place: origin }, [first_step; 2]);
    Top { place: angles_at(top.place), ..top }
}

/// Moves to the best of eight neighbours, or to the top of the paraboloid through them, with ever shorter steps.
fn climb(squares_at: &impl Fn(&[[f64; 2]]) -> Vec<f64>, mut top: Top, steps: [f64; 2]) -> Top {
    const AROUND: [[f64; 2]; 8] =
        [[-1., 0.], [1., 0.], [0., -1.], [0., 1.], [-1., -1.], [1., 1.], [-1., 1.], [1., -1.]];
    let mut scale = 0.5;
    for _ in 0..300 {
        let Top { square: here, place: centre } = top;
        let try_offsets = |offsets: &[[f64; 2]]| -> Vec<Top> {
            let place = |offset: &[f64; 2]| [0, 1].map(|axis| centre[axis] + scale * steps[axis] * offset[axis]);
            let places: Vec<[f64; 2]> = offsets.iter().map(place).collect();
            squares_at(&places).into_iter().zip(places).map(|(square, place)| Top { square, place }).collect()
        };
        let mut trials = try_offsets(&AROUND);
        let at = |index: usize| trials[index].square;
        let slope = [(at(1) - at(0)) / 2.0, (at(3) - at(2)) / 2.0];
        let bend = [at(0) + at(1) - 2.0 * here, at(2) + at(3) - 2.0 * here];
        let twist = (at(4) + at(5) - at(6) - at(7)) / 4.0;
        let determinant = bend[0] * bend[1] - twist * twist;
        let peaked = (0..8).all(|index| at(index) <= here);
        if determinant > 0.0 && bend[0] < 0.0 {
            let vertex = [twist * slope[1] - bend[1] * slope[0], twist * slope[0] - bend[0] * slope[1]];
            trials.extend(try_offsets(&[vertex.map(|part| part / determinant)]));
        }
        top = trials.into_iter().fold(top, |top, trial| if trial.square > top.square { trial } else { top });
        if peaked {
            scale /= 4.0;
        }
        if scale < 1e-5 {
            break;
        }
    }
    top
}
