//! How many of the stirrer positions are independent.

use std::sync::LazyLock;

use crate::evaluate::outputs::finding::Finding;
use crate::numerics::correlation::{coefficient_quantile, decorrelation_lag};
use crate::numerics::memo::Memo;
use crate::scenario::Problem;
use crate::scenario::model::{CorrelationThreshold, MeasurementKeys};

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

pub struct Independence {
    positions: usize,
    /// The autocorrelation below which two positions count as independent.
    threshold: f64,
    is_default: bool,
}

impl Independence {
    pub fn new(keys: &MeasurementKeys) -> Result<Self, Problem> {
        let positions = keys.data.positions();
        let refuse = |cause: String| {
            Err(Problem::error(keys.places.of("correlation_threshold"), cause, "the usual threshold is 0.37"))
        };
        let threshold = match keys.correlation_threshold {
            None => USUAL_THRESHOLD,
            Some(CorrelationThreshold::Fixed(threshold)) if threshold >= 1.0 => {
                return refuse("a threshold of correlation lies below 1".into());
            }
            Some(CorrelationThreshold::Fixed(threshold)) => threshold,
            Some(CorrelationThreshold::ByCount) if positions < FEWEST_FOR_BY_COUNT => {
                return refuse(format!(
                    "`by_count` needs at least {FEWEST_FOR_BY_COUNT} stirrer positions, but the data has {positions}"
                ));
            }
            Some(CorrelationThreshold::ByCount) => threshold_by_count(positions),
        };
        Ok(Self { positions, threshold, is_default: keys.correlation_threshold.is_none() })
    }

    /// The positions over the lag at which the power's autocorrelation falls below the threshold.
    pub fn independent_positions(&self, squares: &[f64]) -> f64 {
        decorrelation_lag(squares, self.threshold).map_or(1.0, |lag| squares.len() as f64 / lag.max(1.0))
    }

    pub fn finding(&self, median: f64) -> Finding {
        let could_go_by_count = self.is_default && self.positions >= FEWEST_FOR_BY_COUNT;
        Finding::IndependentPositions {
            median,
            positions: self.positions,
            threshold: self.threshold,
            threshold_by_count: could_go_by_count.then(|| threshold_by_count(self.positions)),
        }
    }
}
