//! The keys of a `transient`: its waveform, and the times at which it is reported.

use crate::data::notation::{count, short};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::physics::transient::{Shape, Waveform};
use crate::scenario::data_files::{TableOptions, load_trace};
use crate::scenario::model::amount::{DecayRate, Duration, DurationOrZero, Factor, Frequency, Instant};
use crate::scenario::syntax::{At, Node, Read, Reader, Text, TextPlace, keys, keywords, schema};
use crate::scenario::{Problem, Range, choices};

keywords! {
    pub enum WaveformName {
        /// The early-time pulse of a nuclear explosion at high altitude. It rises in 2.5 ns and is 23 ns wide.
        HempE1 = "hemp_e1",
    }
}

keys! {
    pub struct DoubleExponentialWaveform {
        /// exp(−αt) − exp(−βt), scaled to a peak of 1.
        double_exponential: DoubleExponentialKeys,
    }
}

keys! {
    pub struct DoubleExponentialKeys {
        /// How fast it decays, per second.
        alpha: DecayRate,
        /// How fast it rises, per second. It is larger than `alpha`.
        beta: DecayRate,
    }
}

keys! {
    pub struct DampedSineWaveform {
        /// exp(−πft/Q)·sin 2πft, scaled to a peak of 1.
        damped_sine: DampedSineKeys,
    }
}

keys! {
    pub struct DampedSineKeys {
        /// The frequency at which it rings.
        frequency: Frequency,
        /// Its quality factor.
        q: Factor,
    }
}

keys! {
    pub struct TrapezoidWaveform {
        /// Three straight pieces, with a peak of 1.
        trapezoid: TrapezoidKeys,
    }
}

keys! {
    pub struct TrapezoidKeys {
        /// The time from 0 to the peak.
        rise: Duration,
        /// The time at the peak.
        hold: DurationOrZero,
        /// The time from the peak to 0.
        fall: Duration,
    }
}

keys! {
    pub struct BurstWaveform {
        /// √2·sin 2πft, since a carrier's level is an rms value.
        burst: BurstKeys,
    }
}

keys! {
    pub struct BurstKeys {
        /// The carrier's frequency.
        frequency: Frequency,
        /// How long it lasts.
        duration: Duration,
    }
}

keys! {
    pub struct TableWaveform [options: TableOptions] {
        /// A file with a column of times and one of values, such as an oscilloscope's export. It is scaled to a peak of 1.
        table: At<Text>,
    }
}

schema!(Waveform => WaveformName | DoubleExponentialWaveform | DampedSineWaveform | TrapezoidWaveform | BurstWaveform | TableWaveform);

impl Read for Waveform {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let shape = if node.scalar().is_some_and(|word| word.trim().eq_ignore_ascii_case(WaveformName::HempE1.word())) {
            Shape::HEMP_E1
        } else if node.get("double_exponential").is_some() {
            let keys = DoubleExponentialWaveform::read(node, reader)?.double_exponential;
            reader.accept(keys.shape())?
        } else if node.get("damped_sine").is_some() {
            let keys = DampedSineWaveform::read(node, reader)?.damped_sine;
            Shape::DampedSine { frequency: keys.frequency.0, quality: keys.q.0 }
        } else if node.get("trapezoid").is_some() {
            let keys = TrapezoidWaveform::read(node, reader)?.trapezoid;
            Shape::Trapezoid { rise: keys.rise.0, hold: keys.hold.0, fall: keys.fall.0 }
        } else if node.get("burst").is_some() {
            let keys = BurstWaveform::read(node, reader)?.burst;
            Shape::Burst { frequency: keys.frequency.0, duration: keys.duration.0 }
        } else if node.get("table").is_some() {
            let keys = TableWaveform::read(node, reader)?;
            Shape::Table(load_trace(reader, &keys.table, &keys.options)?)
        } else {
            return refuse_unknown_waveform(node, reader);
        };
        Some(Self::new(shape))
    }
}

fn refuse_unknown_waveform(node: &Node, reader: &mut Reader) -> Option<Waveform> {
    const KINDS: [&str; 6] = ["hemp_e1", "double_exponential", "damped_sine", "trapezoid", "burst", "table"];
    let first_entry = node.entries().first();
    let given = first_entry.map_or_else(|| node.on_one_line(), |entry| entry.key.to_string());
    let hint = format!(
        "{}; write it like `hemp_e1` or `{{burst: {{frequency: 1 MHz, duration: 5 us}}}}`",
        choices(&given, KINDS)
    );
    let cause = format!("{} is not a waveform", quoted(&given));
    reader.refuse(first_entry.map_or(node.span, |entry| entry.span), cause, hint)
}

impl DoubleExponentialKeys {
    fn shape(&self) -> Result<Shape, Problem> {
        if self.beta.0 <= self.alpha.0 {
            let hint = "`beta` sets the rise and `alpha` the decay, both per second, like `alpha: 4e7, beta: 6e8`";
            return Err(Problem::error(self.places.of("beta"), "`beta` must be larger than `alpha`", hint));
        }
        Ok(Shape::DoubleExponential { alpha: self.alpha.0, beta: self.beta.0 })
    }
}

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
            let cause = "`to` must be later than `from`";
            return Err(Problem::error(self.places.of("to"), cause, "`from` is 0 unless given"));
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
