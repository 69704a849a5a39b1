//! A series is what one entry of a legend stands for: a line, a set of dots or a band.

use super::canvas::Stroke;
use super::sweep_key::SweepKey;

/// An x and a y value, in the units of the chart's axes.
pub type DataPoint = (f64, f64);

#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    Line,
    /// One of many lines, behind their envelope.
    Faint,
    Dots,
    /// The area between two edges.
    Band,
    /// A line that shows a limit instead of a result.
    Limit,
    /// A wide, pale stroke behind those parts of a line that are remarkable.
    Halo,
}

pub struct NamedCurve {
    pub name: String,
    /// By rising x. A y of plus infinity is a gap.
    pub points: Vec<DataPoint>,
}

pub struct Series {
    /// Its entry in the legend.
    pub label: String,
    pub key: SweepKey,
    pub look: Look,
    pub stroke: Stroke,
    /// One curve, or a band's lower and upper edge.
    pub curves: Vec<NamedCurve>,
    /// Whether the marked point of its panel lies on it.
    pub has_mark: bool,
}

impl Series {
    /// A series of one curve.
    pub fn single(label: String, look: Look, stroke: Stroke, points: Vec<DataPoint>) -> Self {
        let curves = vec![NamedCurve { name: label.clone(), points }];
        Self { label, key: SweepKey::default(), look, stroke, curves, has_mark: false }
    }

    pub fn y_values(&self) -> impl Iterator<Item = f64> {
        self.curves.iter().flat_map(|curve| &curve.points).map(|&(_, y)| y)
    }

    /// Whether it is a long line that turns at more than two in five points. Such a line is drawn thin, and behind
    /// the smooth ones.
    pub fn is_noisy(&self) -> bool {
        let points = &self.curves[0].points;
        matches!(self.look, Look::Line | Look::Limit) && points.len() > 60 && 5 * count_turns(points) > 2 * points.len()
    }
}

/// How often a curve changes between rising and falling.
fn count_turns(points: &[DataPoint]) -> usize {
    let mut turns = 0;
    for neighbours in points.windows(3) {
        let rise_before = neighbours[1].1 - neighbours[0].1;
        let rise_after = neighbours[2].1 - neighbours[1].1;
        if rise_before * rise_after < 0.0 {
            turns += 1;
        }
    }
    turns
}

/// Numbers things as they first appear, which is how they get their colours. `seen` holds the earlier ones.
pub fn number_by_first_appearance<T: PartialEq>(seen: &mut Vec<T>, thing: T) -> usize {
    seen.iter().position(|earlier| *earlier == thing).unwrap_or_else(|| {
        seen.push(thing);
        seen.len() - 1
    })
}
