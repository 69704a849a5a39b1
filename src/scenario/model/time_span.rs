//! The times at which a transient is reported.

use super::amount::{Duration, Instant};
use crate::data::notation::{count, short};
use crate::data::unit::Dimension;
use crate::scenario::syntax::{Node, Read, Reader, TextPlace, keys, schema};
use crate::scenario::{Problem, Range};

/// The span is cut into so many steps unless it says otherwise.
const USUAL_STEPS: f64 = 500.0;

keys! {
    pub struct TimeKeys {
        /// The first time; 0 unless given. A wave may reach the line before 0.
        from: Option<Instant>,
        /// The last time.
        to: Instant,
        /// The time between two rows; a 500th of the span unless given. The solver chooses its own step.
        step: Option<Duration>,
    }
}

#[derive(Clone)]
pub struct TimeSpan {
    pub from: f64,
    pub to: f64,
    /// The times of the rows. The last step may be shorter.
    pub rows: Range,
    pub place: TextPlace,
}

impl TimeSpan {
    /// The limit on the steps of a span, and on those that the solver takes.
    pub const MOST_STEPS: usize = 4_000_000;
}

impl Read for TimeSpan {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let keys = TimeKeys::read(node, reader)?;
        reader.accept(keys.span())
    }
}

schema!(TimeSpan => TimeKeys);

impl TimeKeys {
    fn span(&self) -> Result<TimeSpan, Problem> {
        let from = self.from.map_or(0.0, |from| from.0);
        let to = self.to.0;
        if to <= from {
            return Err(Problem::error(
                self.places.of("to"),
                "`to` must be later than `from`",
                "`from` is 0 unless given",
            ));
        }
        let step = self.step.map_or((to - from) / USUAL_STEPS, |step| step.0);
        let steps = Range::whole_steps((to - from) / step).max(1.0);
        if steps > TimeSpan::MOST_STEPS as f64 {
            let shown = if steps < 1e15 { count(steps as u64) } else { short(steps, 3) };
            let cause = format!("this span has {shown} steps; the limit is {}", count(TimeSpan::MOST_STEPS as u64));
            let hint =
                "take a larger `step`: it only says where to report, and `peak`, `max` and `min` do not depend on it";
            return Err(Problem::error(self.places.of("step"), cause, hint));
        }
        let len = steps as usize + 1;
        let rows = Range { step, ..Range::linear(from, to, len, Dimension::Time) };
        Ok(TimeSpan { from, to, rows, place: self.places.whole })
    }
}
