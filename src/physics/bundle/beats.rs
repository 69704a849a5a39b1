//! Finds twisted groups that keep step, and decides how closely the line follows their angles.
//!
//! The coupling of two groups has terms that turn with a·θ₁ − b·θ₂. With unrelated pitches all of them turn quickly, and
//! their mean is 0. With pitches that are equal or in the ratio a : b, one stands still, and near such a ratio it beats
//! slowly along the line. Then the mean over all angles can be wrong by any factor.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::cross_section::has_series;
use super::layout::{Layout, Step, Stretch, Turning};
use crate::numerics::complex::{Complex, abs, cis};
use crate::numerics::sinc;
use crate::physics::materials::wavenumber;

/// The highest a + b of a ratio that counts as simple.
const HIGHEST_ORDER: i32 = 7;
/// Nearly equal pitches keep step if their beat takes so many turns of the slower group. Each further order makes a
/// term about half as strong, so its beat must be twice as long.
const LEAST_TURNS_OF_BEAT: f64 = 6.0;
/// A staircase of so many steps has 98 % of a beat's amplitude.
const STEPS_PER_BEAT: f64 = 12.0;
/// Where less than a beat fits into the bundle, it still gets so many steps, unless each would drift by less than so
/// many radians.
const LEAST_STEPS: f64 = 16.0;
const HARMLESS_DRIFT: f64 = 0.02;
/// The steps of all beats, and the entries of a matrix for each, which bound the time and the memory.
const MOST_STEPS: usize = 1024;
const MOST_ENTRIES: usize = 400_000;
/// A ripple counts as lumped at the ends while it takes no more than this share of the shortest wavelength.
const LONGEST_RIPPLE: f64 = 0.15;
/// Two pairs run together for whole turns if that leaves less than this share of what a part of a turn can give.
const HARMLESS_SHARE: f64 = 0.01;
/// The model leaves out terms that grow with the square of the frequency. Against cascades of short sections, they
/// matter for the crosstalk of two pairs once a turn takes the first of these shares of the wavelength. Where whole
/// turns cancel all else, they do once the beat takes the second.
const LONGEST_TURN_FOR_CROSSTALK: f64 = 0.02;
const LONGEST_CANCELLING_BEAT: f64 = 0.004;

/// What a bundle's L′ and C′ make of its twists.
pub enum TwistModel {
    /// No groups keep step, so the mean over all angles serves.
    Averaged,
    /// Some do, and all groups are taken at their true angles.
    Followed {
        /// For each stretch, the longest step that resolves its beats.
        longest_steps: Vec<f64>,
        /// The slowest of the strong terms that the steps do not resolve.
        slowest_ripple: Beat,
    },
    /// These two groups keep step, but one field holds too many different pitches to follow them all.
    TooManyPitches { groups: [usize; 2] },
}

/// A term of the coupling of two groups, or the turn of one group, which is then named twice.
#[derive(Clone, Copy)]
pub struct Beat {
    pub groups: [usize; 2],
    /// In radians per metre.
    pub rate: f64,
    /// Whether it takes so many turns that it needs steps of its own.
    is_slow: bool,
}

impl Beat {
    pub fn length(self) -> f64 {
        TAU / self.rate
    }

    /// Up to which it may be taken as a ripple.
    pub fn highest_frequency(self, layout: &Layout) -> f64 {
        frequency_of(LONGEST_RIPPLE * self.rate, layout)
    }
}

/// At which the slowest wave turns by so many radians per metre.
fn frequency_of(phase_constant: f64, layout: &Layout) -> f64 {
    phase_constant / (wavenumber(1.0) * layout.highest_permittivity().sqrt())
}

impl TwistModel {
    pub fn of(layout: &Layout) -> Self {
        if layout.design.members.iter().filter(|member| member.twist().is_some()).count() < 2 {
            return Self::Averaged;
        }
        let turnings: Vec<Vec<Turning>> = layout.stretches.iter().map(|stretch| layout.turnings(stretch)).collect();
        let beats: Vec<Vec<Beat>> = turnings.iter().map(|turnings| strong_beats(turnings)).collect();
        let Some(in_step) = beats.iter().flatten().find(|beat| beat.groups[0] != beat.groups[1]) else {
            return Self::Averaged;
        };
        let stretches = || layout.stretches.iter().zip(&turnings);
        if !stretches().all(|(stretch, turnings)| can_follow(layout, stretch, turnings)) {
            return Self::TooManyPitches { groups: in_step.groups };
        }
        let twisted = || stretches().filter(|(_, turnings)| !turnings.is_empty()).map(|(stretch, _)| stretch);
        let length: f64 = twisted().map(|stretch| stretch.length).sum();
        let most_wires = twisted().map(|stretch| stretch.strands.len()).fold(1, usize::max);
        let most_steps = MOST_STEPS.min(MOST_ENTRIES / (most_wires * most_wires)) as f64;
        let is_resolved = |beat: &&Beat| beat.is_slow && STEPS_PER_BEAT * beat.rate * length / TAU <= most_steps;
        let longest_step = |beats: &Vec<Beat>| {
            let fastest = beats.iter().filter(is_resolved).map(|beat| beat.rate).fold(0.0, f64::max);
            (TAU / fastest / STEPS_PER_BEAT).min((length / LEAST_STEPS).max(HARMLESS_DRIFT / fastest))
        };
        let ripples = beats.iter().flatten().filter(|beat| !is_resolved(beat));
        let slowest_ripple = *ripples.min_by(|a, b| a.rate.total_cmp(&b.rate)).expect("the fastest turn is not slow");
        Self::Followed { longest_steps: beats.iter().map(longest_step).collect(), slowest_ripple }
    }

    pub fn is_followed(&self) -> bool {
        matches!(self, Self::Followed { .. })
    }

    /// The uniform parts of the stretch with this `index`: its level steps, each cut as finely as the beats need.
    pub fn steps(&self, layout: &Layout, index: usize) -> Vec<Step> {
        let level_steps = layout.stretches[index].steps();
        let Self::Followed { longest_steps, .. } = self else { return level_steps };
        let mut steps = Vec::new();
        for Step { from, to, height } in level_steps {
            // A length of exactly so many steps does not get another one by rounding.
            let count = (((to - from) / longest_steps[index] * (1.0 - 1e-9)).ceil() as usize).max(1);
            let end = |part: usize| if part == count { to } else { from + (to - from) * part as f64 / count as f64 };
            steps.extend((0..count).map(|part| Step { from: end(part), to: end(part + 1), height }));
        }
        steps
    }
}

/// Each two groups that share a field, with the frequency up to which the `model` gives the crosstalk between their
/// differential modes. The mean over their angles gives it only if they run together for whole turns.
pub fn twisted_neighbours(layout: &Layout, model: &TwistModel) -> Vec<([usize; 2], f64)> {
    let mut shared_runs: BTreeMap<[usize; 2], Vec<([Turning; 2], f64)>> = BTreeMap::new();
    for stretch in &layout.stretches {
        let turnings = layout.turnings(stretch);
        for (index, &second) in turnings.iter().enumerate() {
            for &first in turnings[..index].iter().filter(|first| first.shield == second.shield) {
                shared_runs.entry([first.group, second.group]).or_default().push(([first, second], stretch.length));
            }
        }
    }
    let holds_up_to = |runs: &[([Turning; 2], f64)]| {
        let [first, second] = runs[0].0.map(|turning| turning.rate.abs());
        // Over a part of a turn, the strongest term adds up to this length at most.
        let most = 2.0 / (first + second);
        let is_harmless = |&[a, b]: &[f64; 2]| {
            let strength = libm::pow(0.25, a + b.abs() - 2.0);
            strength * abs(integral_of_term([a, b], runs)) < HARMLESS_SHARE * most
        };
        // A differential mode has only the odd orders of its group's angle.
        let orders = [1.0, 3.0, 5.0].map(|a| [-5.0, -3.0, -1.0, 1.0, 3.0, 5.0].map(|b| [a, b]));
        if orders.as_flattened().iter().all(is_harmless) {
            frequency_of(LONGEST_CANCELLING_BEAT * (first - second).abs(), layout)
        } else if model.is_followed() {
            frequency_of(LONGEST_TURN_FOR_CROSSTALK * first.min(second), layout)
        } else {
            0.0
        }
    };
    shared_runs.iter().map(|(&groups, runs)| (groups, holds_up_to(runs))).collect()
}

/// ∫exp(j(a·θ₁ + b·θ₂))ds over the `runs` of two groups, each with its length.
fn integral_of_term([a, b]: [f64; 2], runs: &[([Turning; 2], f64)]) -> Complex {
    let of_run = |&([first, second], length): &([Turning; 2], f64)| {
        let half_turn = (a * first.rate + b * second.rate) * length / 2.0;
        cis(a * first.start + b * second.start + half_turn) * sinc(half_turn) * length
    };
    runs.iter().map(of_run).sum()
}

/// Each group's own turn, and the slow beats of each two groups in one field.
fn strong_beats(turnings: &[Turning]) -> Vec<Beat> {
    let fastest = turnings.iter().map(|turning| turning.rate.abs()).fold(0.0, f64::max);
    let mut beats = Vec::new();
    for (index, second) in turnings.iter().enumerate() {
        let rate = second.rate.abs();
        beats.push(Beat { groups: [second.group; 2], rate, is_slow: LEAST_TURNS_OF_BEAT * rate <= fastest });
        for first in turnings[..index].iter().filter(|first| first.shield == second.shield) {
            let [slower, faster] = [first.rate.abs().min(rate), first.rate.abs().max(rate)];
            for order in 2..=HIGHEST_ORDER {
                let least_turns = LEAST_TURNS_OF_BEAT * f64::from(1 << (order - 2));
                let beat_rate = |of_faster: i32| f64::from(order - of_faster) * slower - f64::from(of_faster) * faster;
                for of_faster in (1..=order / 2).filter(|&of_faster| is_in_lowest_terms(of_faster, order)) {
                    let rate = beat_rate(of_faster).abs();
                    // A beat of exactly the least turns is slow however its pitches round.
                    if least_turns * rate <= slower * (1.0 + 1e-9) {
                        beats.push(Beat { groups: [first.group, second.group], rate, is_slow: true });
                    }
                }
            }
        }
    }
    beats
}

fn is_in_lowest_terms(numerator: i32, denominator: i32) -> bool {
    !(2..=numerator).any(|factor| numerator % factor == 0 && denominator % factor == 0)
}

/// Whether each field of the stretch has a series. Groups of one pitch need only one angle in it.
fn can_follow(layout: &Layout, stretch: &Stretch, turnings: &[Turning]) -> bool {
    let is_first_of_its_pitch = |&index: &usize| !turnings[..index].iter().any(|it| it.is_locked_to(&turnings[index]));
    let fields: Vec<_> = (0..turnings.len()).filter(is_first_of_its_pitch).map(|it| turnings[it].shield).collect();
    fields.iter().all(|&shield| {
        has_series(fields.iter().filter(|&&other| other == shield).count(), layout.count_within(stretch, shield))
    })
}
