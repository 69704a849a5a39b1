//! A long burst whose response has settled. The solver takes a shorter one, and a block of its periods stands for all
//! that were left out.

use super::setup::{Timing, TransientSetup};
use crate::physics::transient::{Shape, Waveform};

/// The shortest block lasts so many periods and so many transits. Each further one is as many times longer as the third
/// number says.
const LEAST_PERIODS: f64 = 16.0;
const LEAST_TRANSITS: f64 = 32.0;
const LONGER: f64 = 4.0;

/// Fewer blocks than this are not worth leaving out.
const LEAST_LEFT_OUT: f64 = 12.0;

#[derive(Clone, Copy)]
pub struct Repetition {
    /// When the block that is repeated ends. One more block lies before it, in which the response settles.
    pub end: f64,
    /// How long a block lasts. It holds a power of two of periods, so half or a quarter of the carrier repeats too.
    pub block: f64,
    /// The number of blocks that are left out.
    pub left_out: f64,
}

/// A part of a span in which the response is that of the shorter burst, only later.
pub struct Piece {
    /// In the time of the shorter burst.
    pub span: [f64; 2],
    pub delay: f64,
    /// How often it comes in a row.
    pub count: f64,
}

impl Repetition {
    /// What leaves nothing out.
    pub const NONE: Self = Self { end: f64::INFINITY, block: 1.0, left_out: 0.0 };

    /// Those that are worth trying for a span that ends at `to`, from the shortest up. Each comes with its shorter burst.
    pub fn candidates(setup: &TransientSetup, to: f64) -> Vec<(Self, Waveform, Timing)> {
        let Shape::Burst { frequency, duration } = setup.waveform.shape else { return Vec::new() };
        let whole = setup.timing;
        let period = 1.0 / frequency;
        // The last period is kept clear of the block, since the steps blur the burst's end a little to both sides.
        let usable = duration.min(to - whole.start) - period;
        let mut block =
            period * libm::exp2(libm::log2(LEAST_PERIODS.max(LEAST_TRANSITS * whole.transit / period)).ceil());
        let mut candidates = Vec::new();
        while usable / block >= 2.0 + LEAST_LEFT_OUT {
            let left_out = (usable / block).floor() - 2.0;
            let shorter = Waveform::new(Shape::Burst { frequency, duration: duration - left_out * block });
            let timing =
                Timing { duration: whole.duration - left_out * block, ..whole.in_step_with(period, period / 32.0) };
            candidates.push((Self { end: whole.start + 2.0 * block, block, left_out }, shorter, timing));
            block *= LONGER;
        }
        candidates
    }

    fn blocks_before(self, time: f64) -> f64 {
        ((time - self.end) / self.block).ceil().clamp(0.0, self.left_out)
    }

    /// The time at which the shorter burst does the same.
    pub fn shortened(self, time: f64) -> f64 {
        time - self.blocks_before(time) * self.block
    }

    /// A time at which the long burst does what the shorter one does at this `time`.
    pub fn lengthened(self, time: f64) -> f64 {
        if time > self.end { time + self.left_out * self.block } else { time }
    }

    /// The span of the shorter burst that holds all that happens from one time to another.
    pub fn shortened_span(self, span: [f64; 2]) -> [f64; 2] {
        let around = |[from, to]: [f64; 2], piece: Piece| [from.min(piece.span[0]), to.max(piece.span[1])];
        self.pieces(span).fold([f64::INFINITY, f64::NEG_INFINITY], around)
    }

    /// The pieces of a span, in the order of time.
    pub fn pieces(self, [from, to]: [f64; 2]) -> impl Iterator<Item = Piece> {
        let [first, last] = [from, to].map(|time| self.blocks_before(time));
        let [from, to] = [from, to].map(|time| self.shortened(time));
        let piece = |span, blocks: f64, count| Piece { span, delay: blocks * self.block, count };
        let begin = self.end - self.block;
        let pieces = [
            piece([from, if first == last { to } else { self.end }], first, 1.0),
            piece([begin, self.end], first + 1.0, last - first - 1.0),
            piece([begin, to], last, f64::from(last > first)),
        ];
        pieces.into_iter().filter(|piece| piece.count > 0.0)
    }

    /// How far a `signal` could drift in the blocks that are left out, if it went on as in the last one. Its samples are
    /// one `step` apart, from the response's start on.
    pub fn drift(self, signal: &[f64], step: f64) -> f64 {
        if self.left_out == 0.0 {
            return 0.0;
        }
        let block = (self.block / step).round() as usize;
        let changes = (3 * block / 2..2 * block).map(|now| (signal[now] - signal[now - block]).abs());
        self.left_out * changes.fold(0.0, f64::max)
    }
}
