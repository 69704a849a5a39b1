//! Averages and maxima over all directions, for any pattern.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::receiver::{Pattern, best_alpha, best_polarisation, shapes};
use super::wave::PlaneWave;
use crate::numerics::quadrature::{panels, panels_for};
use crate::numerics::search::CONTENDER;

/// The range of φ that holds every value of the pattern, as start and width. Mirrored, the waves come from above.
fn azimuths(mirrored: bool) -> (f64, f64) {
    if mirrored { (FRAC_PI_2, PI) } else { (0.0, TAU) }
}

fn ring(pattern: &(impl Pattern + ?Sized), theta: f64, phis: &[f64]) -> Vec<[super::Complex64; 2]> {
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

/// Samples the sphere with six points to the narrowest possible lobe, then climbs every lobe that could be highest.
pub(super) fn supremum(pattern: &(impl Pattern + ?Sized)) -> (f64, PlaneWave) {
    let extent = pattern.extent();
    let (start, width) = azimuths(extent.mirrored);
    let rows = (3.0 * extent.whole) as usize + 16;
    let columns = ((3.0 * extent.across + 15.0) * width / PI) as usize + 1;
    let steps = [PI / rows as f64, width / (columns - 1) as f64];
    let thetas: Vec<f64> = (0..rows).map(|row| steps[0] * (row as f64 + 0.5)).collect();
    let phis: Vec<f64> = (0..columns).map(|column| start + steps[1] * column as f64).collect();
    let squares = |&theta: &f64| ring(pattern, theta, &phis).into_iter().map(best_polarisation).collect();
    let grid: Vec<Vec<f64>> = thetas.iter().map(squares).collect();
    let highest = grid.iter().flatten().copied().fold(0.0, f64::max);

    let mut best = (0.0, [0.0, PI]);
    for (row, column) in (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column))) {
        let value = grid[row][column];
        let around = |index: usize, count: usize| index.saturating_sub(1)..count.min(index + 2);
        let tops = |other: &Vec<f64>| other[around(column, columns)].iter().all(|&neighbour| neighbour <= value);
        if value > CONTENDER * highest && grid[around(row, rows)].iter().all(tops) {
            let top = climb(pattern, (value, [thetas[row], phis[column]]), steps);
            if top.0 > best.0 * (1.0 + 1e-12) {
                best = top;
            }
        }
    }
    // The climb may have crossed a pole or the ground plane.
    let (mut direction, _) = PlaneWave::from_radians(best.1[0], best.1[1], 0.0).vectors();
    if extent.mirrored {
        direction[0] = -direction[0].abs();
    }
    let theta = libm::atan2(libm::hypot(direction[0], direction[1]), direction[2]);
    let phi = libm::atan2(direction[1], direction[0]);
    (best.0, PlaneWave::from_radians(theta, phi, best_alpha(ring(pattern, theta, &[phi])[0])))
}

/// Moves to the best of eight neighbours, or to the top of the paraboloid through them, with ever shorter steps.
fn climb(pattern: &(impl Pattern + ?Sized), mut top: (f64, [f64; 2]), steps: [f64; 2]) -> (f64, [f64; 2]) {
    const AROUND: [[f64; 2]; 8] =
        [[-1., 0.], [1., 0.], [0., -1.], [0., 1.], [-1., -1.], [1., 1.], [-1., 1.], [1., -1.]];
    let mut scale = 0.5;
    for _ in 0..300 {
        let (here, centre) = top;
        let try_offsets = |offsets: &[[f64; 2]]| -> Vec<(f64, [f64; 2])> {
            let place = |offset: &[f64; 2]| [0, 1].map(|axis| centre[axis] + scale * steps[axis] * offset[axis]);
            let waves: Vec<_> = offsets.iter().map(place).map(|[t, p]| PlaneWave::from_radians(t, p, 0.0)).collect();
            shapes(pattern, &waves).into_iter().map(best_polarisation).zip(offsets.iter().map(place)).collect()
        };
        let mut trials = try_offsets(&AROUND);
        let at = |index: usize| trials[index].0;
        let slope = [(at(1) - at(0)) / 2.0, (at(3) - at(2)) / 2.0];
        let bend = [at(0) + at(1) - 2.0 * here, at(2) + at(3) - 2.0 * here];
        let twist = (at(4) + at(5) - at(6) - at(7)) / 4.0;
        let determinant = bend[0] * bend[1] - twist * twist;
        let peaked = (0..8).all(|index| at(index) <= here);
        if determinant > 0.0 && bend[0] < 0.0 {
            let vertex = [twist * slope[1] - bend[1] * slope[0], twist * slope[0] - bend[0] * slope[1]];
            trials.extend(try_offsets(&[vertex.map(|part| part / determinant)]));
        }
        top = trials.into_iter().fold(top, |top, trial| if trial.0 > top.0 { trial } else { top });
        if peaked {
            scale /= 4.0;
        }
        if scale < 1e-5 {
            break;
        }
    }
    top
}
