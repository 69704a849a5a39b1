//! How well the readings follow the Rayleigh law.

use crate::data::notation::{count, short};
use crate::data::unit::Dimension;
use crate::evaluate::outcome::Conclusion;
use crate::evaluate::{Column, Finding, Role, Scale, Table};
use crate::grid::{Axis, Grid};
use crate::numerics::sample::{Fit, mean};
use crate::scenario::model::Measurement;

/// A fit with a smaller p-value is called a misfit.
const SIGNIFICANCE: f64 = 0.01;

impl Measurement {
    /// Each frequency's magnitudes over their rms value, all together, against the law of that ratio.
    /// For B Rayleigh variables it is 1 − (1 − r²/B)^(B − 1), which tends to Rayleigh's own.
    /// The test needs independent readings, so it takes only every `stride`-th position.
    pub(super) fn conclude_fit(&self, name: &str, stride: usize, conclusion: &mut Conclusion) {
        let positions = self.data.positions().div_ceil(stride) as f64;
        let mut ratios = Vec::new();
        for squares in (0..self.data.frequencies.len()).map(|index| self.squares(index)) {
            let squares: Vec<f64> = squares.into_iter().step_by(stride).collect();
            let mean_square = mean(squares.iter().copied());
            ratios.extend(squares.iter().filter(|_| mean_square > 0.0).map(|square| (square / mean_square).sqrt()));
        }
        if ratios.is_empty() {
            return;
        }
        ratios.sort_unstable_by(f64::total_cmp);
        let law = |ratio: f64| 1.0 - libm::pow((1.0 - ratio * ratio / positions).max(0.0), positions - 1.0);
        let fit = Fit::of(&ratios, law);
        let thinned = if stride > 1 { format!(" that lie {stride} positions apart") } else { String::new() };
        let verdict = if fit.p_value < SIGNIFICANCE { "do not follow" } else { "agree with" };
        let text = format!(
            "The {} readings{thinned} {verdict} the Rayleigh law: their cdf lies within {} of it (Kolmogorov–Smirnov test, p = {}).",
            count(ratios.len() as u64),
            short(fit.distance, 2),
            short(fit.p_value, 2)
        );
        conclusion
            .findings
            .push(Finding { text, numbers: vec![("ks_distance", fit.distance), ("ks_p_value", fit.p_value)] });

        let axis = Axis::linear("magnitude_over_rms", Dimension::Number, 0.0, 3.0, 151);
        let row =
            |ratio: f64| [ratios.partition_point(|&other| other <= ratio) as f64 / ratios.len() as f64, law(ratio)];
        let values = (0..axis.len).flat_map(|index| row(axis.members[0].number(index))).collect();
        let columns = ["measured", "law"]
            .map(|name| Column::new(name, "Probability", Dimension::Number, Scale::Linear, Role::Curve));
        let table = Table::in_memory(format!("{name}.cdf"), Grid { axes: vec![axis] }, columns.into(), values);
        conclusion.tables.push((
            "Distribution of the readings",
            "Every reading over the rms value at its frequency, beside the Rayleigh law".into(),
            table,
        ));
    }
}
