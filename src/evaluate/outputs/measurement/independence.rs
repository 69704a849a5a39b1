//! How many of the stirrer positions are independent.

use std::sync::LazyLock;

use crate::data::notation::short;
use crate::evaluate::Finding;
use crate::numerics::correlation::{coefficient_quantile, decorrelation_lag};
use crate::numerics::memo::Memo;
use crate::scenario::Problem;
use crate::scenario::model::{CorrelationThreshold, Measurement};

/// About 1/e.
const USUAL_THRESHOLD: f64 = 0.37;

/// With fewer positions, the threshold by count is not above 0.
const FEWEST_FOR_BY_COUNT: usize = 15;

/// The coefficient that so many positions fall below by chance in 5 % of all measurements, if their true correlation
/// is 0.44. These are the defaults of mpylab's evaluation of a chamber's autocorrelation.
fn threshold_by_count(positions: usize) -> f64 {
    static KNOWN: LazyLock<Memo<usize, f64>> = LazyLock::new(|| Memo::new(1000));
    KNOWN.get(positions, 1, || coefficient_quantile(positions, 0.44, 0.05))
}

impl Measurement {
    pub(super) fn check_threshold(&self) -> Result<(), Problem> {
        let cause = match self.correlation_threshold {
            Some(CorrelationThreshold::Fixed(threshold)) if threshold >= 1.0 => {
                "a threshold of correlation lies below 1".into()
            }
            Some(CorrelationThreshold::ByCount) if self.data.positions() < FEWEST_FOR_BY_COUNT => format!(
                "`by_count` needs at least {FEWEST_FOR_BY_COUNT} stirrer positions, but the data has {}",
                self.data.positions()
            ),
            _ => return Ok(()),
        };
        Err(Problem::error(self.places.of("correlation_threshold"), cause, "the usual threshold is 0.37"))
    }

    fn threshold(&self) -> f64 {
        match self.correlation_threshold {
            None => USUAL_THRESHOLD,
            Some(CorrelationThreshold::Fixed(threshold)) => threshold,
            Some(CorrelationThreshold::ByCount) => threshold_by_count(self.data.positions()),
        }
    }

    /// The positions over the lag at which the power's autocorrelation falls below the threshold.
    pub(super) fn independent_positions(&self, squares: &[f64]) -> f64 {
        decorrelation_lag(squares, self.threshold()).map_or(1.0, |lag| squares.len() as f64 / lag.max(1.0))
    }

    pub(super) fn independence_finding(&self, median: f64) -> Finding {
        let positions = self.data.positions();
        let mut text = format!(
            "In the median over frequency, {} of the {positions} stirrer positions are independent, by a correlation threshold of {}.",
            short(median, 3),
            short(self.threshold(), 2)
        );
        if self.correlation_threshold.is_none() && positions >= FEWEST_FOR_BY_COUNT {
            let by_count = short(threshold_by_count(positions), 2);
            text += &format!(" That is the same for any count; `correlation_threshold: by_count` takes {by_count}.");
        }
        Finding { text, numbers: vec![("independent_positions", median)] }
    }
}
