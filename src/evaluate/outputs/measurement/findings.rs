//! What a chamber's readings say: of the field's uniformity along each axis, of the independence of the stirrer positions,
//! of the Rayleigh law, and of the line's electrical length.

use std::sync::LazyLock;

use crate::data::notation::{hertz, short};
use crate::data::unit::Dimension;
use crate::evaluate::outputs::common::finding::Finding;
use crate::evaluate::outputs::common::observer::Observer;
use crate::evaluate::table::{Column, Role, Scale, Table};
use crate::grid::{Axis, Grid};
use crate::numerics::correlation::{coefficient_quantile, decorrelation_lag};
use crate::numerics::kolmogorov_smirnov::KolmogorovSmirnov;
use crate::numerics::memo::Memo;
use crate::numerics::sample::mean;
use crate::physics::SPEED_OF_LIGHT;
use crate::scenario::model::{CorrelationThreshold, MeasurementKeys, Probes, ValueKind};
use crate::scenario::{Caveat, Problem};

const AXES: [&str; 3] = ["x", "y", "z"];

/// The worst figure of each axis at the readings' `frequencies`.
pub fn axis_finding(probes: &Probes, frequencies: &[f64]) -> Option<Finding> {
    if !probes.has_axis_uniformities() {
        return None;
    }
    let mut worst = [0.0_f64; 3];
    for &frequency in frequencies {
        for (worst, figure) in worst.iter_mut().zip(probes.at(frequency).ok()?.axis_uniformities) {
            *worst = worst.max(figure);
        }
    }
    Some(Finding::AxisUniformity { worst })
}

/// Where one axis alone lies above a limit.
struct AxisExcess {
    axis: &'static str,
    frequency: f64,
    figure: f64,
    bound: f64,
}

/// A warning if `uniformity` has an upper limit that one axis alone exceeds.
pub fn warn_of_one_axis(measurement: &MeasurementKeys) -> Option<Caveat> {
    let probes = measurement.probes.as_ref().filter(|probes| probes.has_axis_uniformities())?;
    let limit = measurement.common.limit.as_ref()?;
    let judged = limit.of.as_ref().or(measurement.common.values.0.first())?;
    let upper = limit.upper.as_ref().filter(|_| judged.kind == Some(ValueKind::Uniformity))?;
    let mut worst: Option<AxisExcess> = None;
    for &frequency in measurement.data.frequencies.iter() {
        let Some(bound) = upper.at(frequency, true) else { continue };
        for (axis, figure) in AXES.into_iter().zip(probes.at(frequency).ok()?.axis_uniformities) {
            if figure - bound > worst.as_ref().map_or(0.0, |worst| worst.figure - worst.bound) {
                worst = Some(AxisExcess { axis, frequency, figure, bound });
            }
        }
    }
    let AxisExcess { axis, frequency, figure, bound } = worst?;
    let cause = format!(
        "the {axis} axis alone has a uniformity of {} dB at {}, beyond the limit of {} dB",
        short(figure, 3),
        hertz(frequency),
        short(bound, 3)
    );
    let hint =
        format!("`uniformity` takes the three axes together; to judge this one, set a limit on `uniformity_{axis}`");
    Some(Caveat::new(upper.place, cause, hint, figure - bound))
}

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

/// Each frequency's magnitudes over their rms value, all together.
pub struct RelativeReadings {
    /// In rising order.
    ratios: Vec<f64>,
    /// How many each frequency has.
    positions: usize,
    stride: usize,
}

impl RelativeReadings {
    /// From the squares at each frequency. The test needs independent readings, so only every `stride`-th is taken.
    /// `None` if all readings are 0.
    pub fn new(squares_by_frequency: impl Iterator<Item = Vec<f64>>, stride: usize) -> Option<Self> {
        let mut ratios = Vec::new();
        let mut positions = 0;
        for squares in squares_by_frequency {
            let squares: Vec<f64> = squares.into_iter().step_by(stride).collect();
            positions = squares.len();
            let mean_square = mean(squares.iter().copied());
            if mean_square > 0.0 {
                ratios.extend(squares.iter().map(|square| (square / mean_square).sqrt()));
            }
        }
        ratios.sort_unstable_by(f64::total_cmp);
        (!ratios.is_empty()).then_some(Self { ratios, positions, stride })
    }

    /// For B Rayleigh variables that ratio has the cdf 1 − (1 − r²/B)^(B − 1), which tends to Rayleigh's own.
    fn law(&self, ratio: f64) -> f64 {
        let positions = self.positions as f64;
        1.0 - libm::pow((1.0 - ratio * ratio / positions).max(0.0), positions - 1.0)
    }

    pub fn finding(&self) -> Finding {
        Finding::of_readings(
            self.ratios.len(),
            self.stride,
            KolmogorovSmirnov::of(&self.ratios, |ratio| self.law(ratio)),
        )
    }

    /// The table `<output>.cdf`.
    pub fn cdf_table(&self, output: &str) -> Table {
        let axis = Axis::linear("magnitude_over_rms", Dimension::Number, 0.0, 3.0, 151);
        let mut values = Vec::new();
        for index in 0..axis.len {
            let ratio = axis.members[0].number(index);
            let below = self.ratios.partition_point(|&other| other <= ratio);
            values.extend([below as f64 / self.ratios.len() as f64, self.law(ratio)]);
        }
        let column = |name, label: &str| {
            let mut column = Column::new(name, "Probability", Dimension::Number, Scale::Linear, Role::Curve);
            column.label = label.into();
            column
        };
        let columns = vec![column("measured", "readings"), column("law", "Rayleigh law")];
        Table::in_memory(format!("{output}.cdf"), Grid { axes: vec![axis] }, columns, values)
    }
}

/// l = nc/(2f) for the lowest of the `minima` \[5.55\]. Its order n follows from their spacing or the line's length.
pub fn electrical_length(minima: &[f64], observer: Option<&Observer>) -> Finding {
    let resonance = minima[0];
    let spacing = match minima {
        [first, .., last] => Some((last - first) / (minima.len() - 1) as f64),
        _ => observer.and_then(|observer| nominal_spacing(observer, resonance)),
    };
    let order = spacing.map_or(1.0, |spacing| (resonance / spacing).round().max(1.0));
    Finding::ElectricalLength { length: order * SPEED_OF_LIGHT / (2.0 * resonance), resonance, order }
}

/// The spacing of the minima that the scenario's own line would have.
fn nominal_spacing(observer: &Observer, frequency: f64) -> Option<f64> {
    let cable = observer.line.at(frequency).ok()?;
    let wire = observer.probe(0, &cable, frequency).on_wires().ok()?.wires[0];
    Some(SPEED_OF_LIGHT / (2.0 * cable.geometry.wires[wire].electrical_length))
}
