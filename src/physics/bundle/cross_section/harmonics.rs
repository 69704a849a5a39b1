//! L′ and C′ of a domain as Fourier series in the angles of its twisted groups.
//!
//! The series holds every term up to a highest sum of orders. Its coefficients come from a lattice rule: in sample i, an
//! angle with the multiplier z stands at i·z/samples of a turn. The rule has just enough samples to tell the terms apart.
//! Where a part of a turn only exchanges like wires, terms of different symmetry are told apart without further samples.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::domain::{Domain, LineMatrices};
use super::twist_average::{add_sample, cost_of_samples, mean_over, symmetries_of};
use crate::numerics::complex::{Complex, cis};

/// The highest sum of a term's orders, for no angle, for one, and so on.
const HIGHEST_ORDERS: [usize; 7] = [0, 16, 10, 8, 6, 5, 4];
/// With fewer orders, the terms that are left out would spoil the coupling of two pairs.
const LEAST_HIGHEST_ORDER: usize = 4;
/// The entries of all of a series' matrices, which bounds the memory.
const MOST_ENTRIES: usize = 1_500_000;

/// The term `constants`·exp(j·Σ order·angle).
pub struct Harmonic {
    /// One for each of [`Domain::twists`]. The mean over all angles may leave them out.
    pub orders: Vec<i32>,
    pub constants: LineMatrices,
}

/// Whether there is a series for so many angles and conductors.
pub fn has_series(angles: usize, conductors: usize) -> bool {
    highest_order(angles, conductors).is_some()
}

fn highest_order(angles: usize, conductors: usize) -> Option<usize> {
    let wanted = *HIGHEST_ORDERS.get(angles)?;
    let fits = |&order: &usize| term_count(angles, order) * conductors * conductors <= MOST_ENTRIES;
    (LEAST_HIGHEST_ORDER.min(wanted)..=wanted).rev().find(fits)
}

/// The length of [`orders_up_to`], by the recurrence of the Delannoy numbers.
fn term_count(angles: usize, highest: usize) -> usize {
    let mut counts = vec![1; highest + 1];
    for _ in 0..angles {
        let with_one_angle_less = counts.clone();
        for order in 1..=highest {
            counts[order] += counts[order - 1] + with_one_angle_less[order - 1];
        }
    }
    counts[highest]
}

/// The number of terms of a domain's series.
pub fn series_length(domain: &Domain) -> usize {
    let angles = domain.twists().len();
    highest_order(angles, domain.conductors.len()).map_or(0, |highest| term_count(angles, highest))
}

/// The nanoseconds that [`fourier_series`] takes. A lattice has about half as many samples again as it needs to tell apart.
pub fn cost_of_series(domain: &Domain) -> f64 {
    let symmetries: usize = domain.twists().into_iter().map(|twist| symmetries_of(domain, twist).len()).product();
    cost_of_samples(domain, (3 * series_length(domain) / 2 / symmetries).max(1))
}

/// `None` if the field solution fails, or if there is no such series.
pub fn fourier_series(domain: &Domain) -> Option<Vec<Harmonic>> {
    let size = domain.conductors.len();
    let twists = domain.twists();
    let symmetries: Vec<_> = twists.iter().map(|&twist| symmetries_of(domain, twist)).collect();
    let terms = orders_up_to(twists.len(), highest_order(twists.len(), size)? as i32);
    let lattice = Lattice::telling_apart(&terms, &symmetries.iter().map(Vec::len).collect::<Vec<_>>());
    let mut samples = vec![LineMatrices::zeros(size); lattice.samples];
    for (number, sample) in samples.iter_mut().enumerate() {
        let angle = |twist: usize| {
            let index = twists.iter().take_while(|&&other| other != twist).count();
            lattice.angle(number * lattice.multipliers[index])
        };
        add_sample(sample, domain, angle, lattice.samples)?;
    }
    let turns_back: Vec<Complex> = (0..lattice.samples).map(|steps| cis(-lattice.angle(steps))).collect();
    let harmonic = |orders: Vec<i32>| {
        let line = lattice.spectral_line(&orders);
        let mut constants = LineMatrices::zeros(size);
        for (number, sample) in samples.iter().enumerate() {
            constants.add_scaled(turns_back[number * line % lattice.samples], sample);
        }
        for (permutations, &order) in symmetries.iter().zip(&orders) {
            constants = mean_over(permutations, order, &constants);
        }
        Harmonic { orders, constants }
    };
    Some(terms.into_iter().map(harmonic).collect())
}

/// All lists of an order for each of the `angles` whose sizes add up to `highest` at most.
fn orders_up_to(angles: usize, highest: i32) -> Vec<Vec<i32>> {
    if angles == 0 {
        return vec![Vec::new()];
    }
    let mut all = Vec::new();
    for last in -highest..=highest {
        for mut orders in orders_up_to(angles - 1, highest - last.abs()) {
            orders.push(last);
            all.push(orders);
        }
    }
    all
}

struct Lattice {
    samples: usize,
    multipliers: Vec<usize>,
}

impl Lattice {
    /// A small lattice on which no two `terms` of one symmetry look alike. Its multipliers are the powers of one number,
    /// as in Korobov's rules. `symmetries` says in how many parts of a turn each angle brings like wires to the same places.
    fn telling_apart(terms: &[Vec<i32>], symmetries: &[usize]) -> Self {
        let mut by_symmetry: HashMap<Vec<i32>, Vec<&[i32]>> = HashMap::new();
        for orders in terms {
            let symmetry = orders.iter().zip(symmetries).map(|(order, &parts)| order.rem_euclid(parts as i32));
            by_symmetry.entry(symmetry.collect()).or_default().push(orders);
        }
        let mut samples = by_symmetry.values().map(Vec::len).max().unwrap_or(1);
        loop {
            for base in 1..=samples.div_ceil(2) {
                let powers = std::iter::successors(Some(1), |power| Some(power * base % samples));
                let lattice = Self { samples, multipliers: powers.take(symmetries.len()).collect() };
                if by_symmetry.values().all(|terms| lattice.tells_apart(terms)) {
                    return lattice;
                }
            }
            // An even count could not tell a pair's orders apart, which go in steps of two.
            samples = (samples + 1 + samples / 32) | 1;
        }
    }

    fn tells_apart(&self, terms: &[&[i32]]) -> bool {
        let mut is_taken = vec![false; self.samples];
        terms.iter().all(|orders| !std::mem::replace(&mut is_taken[self.spectral_line(orders)], true))
    }

    /// How often a term turns from the first sample to the last, up to whole multiples of their number.
    fn spectral_line(&self, orders: &[i32]) -> usize {
        let terms = orders.iter().zip(&self.multipliers);
        let turns: i64 = terms.map(|(&order, &multiplier)| i64::from(order) * multiplier as i64).sum();
        turns.rem_euclid(self.samples as i64) as usize
    }

    fn angle(&self, steps: usize) -> f64 {
        TAU * (steps % self.samples) as f64 / self.samples as f64
    }
}
