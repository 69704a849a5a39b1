//! How well the readings follow the Rayleigh law.

use crate::data::unit::Dimension;
use crate::evaluate::outputs::finding::Finding;
use crate::evaluate::table::{Column, Role, Scale, Table};
use crate::grid::{Axis, Grid};
use crate::numerics::kolmogorov_smirnov::KolmogorovSmirnov;
use crate::numerics::sample::mean;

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
