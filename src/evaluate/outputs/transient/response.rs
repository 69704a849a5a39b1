//! A probe's response over a span, in stretches that each have their own step.
//!
//! Most responses are one stretch. A table that begins with a jump makes the line ring at once, however slow the rest of
//! it is. Nothing that comes later can change that beginning, so it is solved by itself, in finer steps.

use super::curve::{Comparison, Edges, TimeCurve};
use super::refinement::{Refinement, Solved};
use super::repetition::{Piece, Repetition};
use super::setup::{Timing, TransientSetup};
use super::simulation::Simulation;
use crate::evaluate::control::RunError;
use crate::scenario::Range;

/// A smaller jump than this share of the waveform's peak gets no closer look.
const NOTABLE_JUMP: f64 = 1e-3;

/// Each stretch ends so many times later than the one before it. The last one begins after so many of its steps.
const STRETCH_RATIO: f64 = 16.0;

/// The first stretch lasts no less than so many transits, and its steps are then no longer than one.
const LEAST_TRANSITS: f64 = 4.0;

/// A shorter burst stands for a long one if what it leaves out could drift by no more than this share of the swing.
const HARMLESS_DRIFT: f64 = 1e-3;

pub struct Response {
    span: [f64; 2],
    /// In the order of time and without gaps. Their times are those that the `repetition` has shortened.
    stretches: Vec<Stretch>,
    repetition: Repetition,
}

struct Stretch {
    span: [f64; 2],
    solved: Solved,
}

impl Stretch {
    fn curve(&self) -> &TimeCurve {
        &self.solved.simulated.quantity
    }
}

impl Response {
    /// `rows` are the times at which the curve itself is reported, if it is.
    pub fn new(simulation: Simulation, span: [f64; 2], rows: Option<&Range>) -> Result<Self, RunError> {
        let mut candidates = Repetition::candidates(simulation.setup, span[1]).into_iter().peekable();
        while let Some((repetition, waveform, timing)) = candidates.next() {
            let setup = TransientSetup { waveform: &waveform, timing, repetition, ..simulation.setup.clone() };
            let shorter = Simulation { setup: &setup, ..simulation };
            // Coarse steps usually show already that a longer block is needed.
            let comparison = Comparison { span, rows: &[], starts_with_jump: false, edges: Edges::Strict, shift: 0.0 };
            if candidates.peek().is_some() && Refinement::new(shorter, comparison).first_drift()? > HARMLESS_DRIFT {
                continue;
            }
            let response = Self::in_stretches(shorter, span, rows)?;
            if response.stretches.iter().all(|stretch| stretch.solved.simulated.drift <= HARMLESS_DRIFT) {
                return Ok(response);
            }
        }
        Self::in_stretches(simulation, span, rows)
    }

    fn in_stretches(simulation: Simulation, span: [f64; 2], rows: Option<&Range>) -> Result<Self, RunError> {
        let whole = simulation.setup;
        let repetition = whole.repetition;
        let [mut reached, to] = repetition.shortened_span(span);
        let starts_with_jump = whole.waveform.first_jump() > NOTABLE_JUMP;
        let shift = whole.waveform.resolving_step() / 2.0;
        let mut stretches = Vec::new();
        let close_looks = if starts_with_jump { close_looks(whole.timing) } else { Vec::new() };
        let ends = close_looks.into_iter().map(|timing| (timing, to.min(timing.start + timing.duration)));
        for (timing, end) in ends.chain([(whole.timing, to)]) {
            if end <= reached {
                continue;
            }
            let span = [reached, end];
            let times =
                rows.into_iter().flat_map(|rows| (0..rows.len).map(|row| repetition.shortened(rows.value(row))));
            let rows: Vec<f64> = times.filter(|time| (reached..=end).contains(time)).collect();
            let setup = TransientSetup { timing, ..whole.clone() };
            let shift = if end < to { shift.min(timing.first_step) } else { shift };
            let comparison = Comparison { span, rows: &rows, starts_with_jump, edges: Edges::Strict, shift };
            let mut solved = Refinement::new(Simulation { setup: &setup, ..simulation }, comparison).solve()?;
            solved.error_time = repetition.lengthened(solved.error_time);
            stretches.push(Stretch { span, solved });
            reached = end;
        }
        Ok(Self { span, stretches, repetition })
    }

    /// Its value before anything arrives.
    pub fn rest(&self) -> f64 {
        self.stretches[0].curve().rest
    }

    /// How far it gets from that.
    pub fn swing(&self) -> f64 {
        self.stretches.iter().map(|stretch| stretch.curve().swing()).fold(0.0, f64::max)
    }

    pub fn at(&self, time: f64) -> f64 {
        let time = self.repetition.shortened(time);
        let index = self.stretches.partition_point(|stretch| stretch.span[1] < time);
        self.stretches[index.min(self.stretches.len() - 1)].curve().at(time)
    }

    /// The lowest and the highest value of a part of its span.
    pub fn extremes(&self, part: [f64; 2]) -> [f64; 2] {
        let of_stretches = self.within(part).map(|(stretch, piece)| stretch.curve().extremes(piece.span));
        of_stretches.fold([self.at(part[0]); 2], |all, one| [all[0].min(one[0]), all[1].max(one[1])])
    }

    /// When `sign` times the response is highest within a part of its span.
    pub fn time_of_extreme(&self, part: [f64; 2], sign: f64) -> f64 {
        let times =
            self.within(part).map(|(stretch, piece)| stretch.curve().time_of_extreme(piece.span, sign) + piece.delay);
        times.fold(part[0], |best, time| if sign * self.at(time) > sign * self.at(best) { time } else { best })
    }

    /// 0 unless it was asked for.
    pub fn energy(&self) -> f64 {
        let of_piece = |(stretch, piece): (&Stretch, Piece)| {
            Some(piece.count * stretch.solved.simulated.power.as_ref()?.integral(piece.span, |power| power))
        };
        self.within(self.span).filter_map(of_piece).fold(0.0, |sum, energy| sum + energy)
    }

    /// The stretch with the largest error, and that error as a share of the whole swing.
    pub fn least_accurate(&self) -> (&Solved, f64) {
        let swing = self.swing();
        let share = |it: &Stretch| if swing > 0.0 { it.curve().swing() / swing } else { 1.0 };
        let errors =
            self.stretches.iter().map(|it| (&it.solved, (it.solved.error + it.solved.simulated.drift) * share(it)));
        errors.max_by(|a, b| a.1.total_cmp(&b.1)).expect("a span has a stretch")
    }

    /// The pieces of a part of its span, each with the stretch that holds it.
    fn within(&self, part: [f64; 2]) -> impl Iterator<Item = (&Stretch, Piece)> {
        self.repetition.pieces(part).flat_map(|piece| {
            self.stretches.iter().filter_map(move |stretch| {
                let span = [piece.span[0].max(stretch.span[0]), piece.span[1].min(stretch.span[1])];
                (span[0] <= span[1]).then_some((stretch, Piece { span, ..piece }))
            })
        })
    }
}

/// The stretches before that of the `whole` span, from the shortest up. There are none if its steps resolve the line.
fn close_looks(whole: Timing) -> Vec<Timing> {
    let longest = (whole.first_step > whole.transit).then_some(STRETCH_RATIO * whole.first_step);
    let durations = std::iter::successors(longest, |duration| Some(duration / STRETCH_RATIO));
    let mut timings: Vec<Timing> =
        durations.take_while(|&it| it >= LEAST_TRANSITS * whole.transit).map(|it| whole.shortened_to(it)).collect();
    timings.reverse();
    timings
}
