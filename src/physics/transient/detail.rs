//! The narrow features of a recorded waveform, which could slip between a solver's steps.
//!
//! Their height says little of what they do, since a wire picks up a change and not a level. So they are sorted by
//! their width, and the solver weighs each with what the cable passes at that speed.

/// A feature is listed if it is this many times higher than all earlier ones of its width.
const NOTABLY_HIGHER: f64 = 1.1;

/// A row can belong to a feature if it has a neighbour within so many widths. Any other row is only a corner.
const WIDTHS_TO_NEIGHBOUR: f64 = 4.0;

#[derive(Clone, Copy)]
pub struct Detail {
    pub width: f64,
    /// How far a row lies off the cubic through the waveform at one and two widths to either side of it.
    pub height: f64,
    pub time: f64,
}

/// For each width, from the `widest` down by halves, the features in the order of time.
pub struct Details(Vec<Vec<Detail>>);

impl Details {
    /// The waveform stays at its first value before the rising `times`, and at its last one after them.
    pub fn new(times: &[f64], values: &[f64], widest: f64) -> Self {
        let gap_after = |row: usize| times.get(row + 1).map_or(f64::INFINITY, |next| next - times[row]);
        let gaps: Vec<f64> = (0..times.len()).map(|row| gap_after(row).min(gap_after(row.saturating_sub(1)))).collect();
        let closest = gaps.iter().copied().filter(|&gap| gap > 0.0).fold(f64::INFINITY, f64::min);
        let of_width = |width: f64| {
            let mut around = [-2.0, -1.0, 1.0, 2.0].map(|widths| (widths * width, Cursor { times, values, row: 0 }));
            let mut found: Vec<Detail> = Vec::new();
            for row in (0..times.len()).filter(|&row| gaps[row] <= WIDTHS_TO_NEIGHBOUR * width) {
                let time = times[row];
                let [far_before, before, after, far_after] =
                    around.each_mut().map(|(offset, cursor)| cursor.at(time + *offset));
                let height = (values[row] - (4.0 * (before + after) - far_before - far_after) / 6.0).abs();
                if height > NOTABLY_HIGHER * found.last().map_or(0.0, |earlier| earlier.height) {
                    found.push(Detail { width, height, time });
                }
            }
            found
        };
        let widths = std::iter::successors(Some(widest), |width| Some(width / 2.0));
        Self(widths.take_while(|width| WIDTHS_TO_NEIGHBOUR * width >= closest).map(of_width).collect())
    }

    /// The highest of each width that comes before a time.
    pub fn highest_before(&self, end: f64) -> impl Iterator<Item = Detail> {
        self.0.iter().filter_map(move |of_width| of_width.iter().rfind(|detail| detail.time < end).copied())
    }
}

/// Reads a waveform at rising times, without a search for each.
struct Cursor<'a> {
    times: &'a [f64],
    values: &'a [f64],
    row: usize,
}

impl Cursor<'_> {
    fn at(&mut self, time: f64) -> f64 {
        while self.row + 2 < self.times.len() && self.times[self.row + 1] <= time {
            self.row += 1;
        }
        let Self { times, values, row } = *self;
        let share = ((time - times[row]) / (times[row + 1] - times[row])).clamp(0.0, 1.0);
        values[row] + share * (values[row + 1] - values[row])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_has_no_detail_and_a_spike_on_it_has_its_height() {
        let times: Vec<f64> = (0..=1024).map(f64::from).collect();
        let mut values: Vec<f64> = times.iter().map(|time| libm::pow(time / 1024.0, 3.0)).collect();
        values[600] += 0.01;
        let details = Details::new(&times, &values, 4.0);
        assert!(details.highest_before(500.0).all(|detail| detail.height < 1e-6));
        for detail in details.highest_before(900.0).filter(|detail| detail.width >= 1.0) {
            assert!(detail.time == 600.0 && (detail.height - 0.01).abs() < 1e-12);
        }
        assert_eq!(details.highest_before(900.0).count(), 5);
    }
}
