//! Decides which columns are drawn as lines, and which pair up as bands.

use crate::evaluate::Column;

/// Columns are given by their places among those that share a y axis.
#[derive(Clone, Copy)]
pub enum ColumnShape {
    Line(usize),
    /// Two opposite percentiles, such as the 5th and the 95th.
    Band {
        lower: usize,
        upper: usize,
    },
}

impl ColumnShape {
    /// The shapes that show all of the `columns`: lines first, then bands from the outside in.
    pub fn all_of(columns: &[&Column]) -> Vec<Self> {
        let share = |place: usize| columns[place].percentile.as_ref().map_or(0.0, |percentile| percentile.share);
        let mut lines = Vec::new();
        let mut bands = Vec::new();
        for place in 0..columns.len() {
            match opposite_percentile(columns, place) {
                None => lines.push(Self::Line(place)),
                Some(upper) if share(place) < 0.5 => bands.push(Self::Band { lower: place, upper }),
                // The upper edge of a band is drawn with its lower edge.
                Some(_) => {}
            }
        }
        bands.sort_by(|a, b| share(a.lower_column()).total_cmp(&share(b.lower_column())));
        lines.append(&mut bands);
        lines
    }

    pub fn is_band(self) -> bool {
        matches!(self, Self::Band { .. })
    }

    pub fn shows(self, column: usize) -> bool {
        self.lower_column() == column || self.upper_column() == column
    }

    /// The column of a band's lower edge, or a line's only column.
    pub fn lower_column(self) -> usize {
        match self {
            Self::Line(column) => column,
            Self::Band { lower, .. } => lower,
        }
    }

    /// The column of a band's upper edge, or a line's only column.
    pub fn upper_column(self) -> usize {
        match self {
            Self::Line(column) => column,
            Self::Band { upper, .. } => upper,
        }
    }
}

/// The place of another percentile of the same family whose share adds up to 1 with that of the column at `place`.
fn opposite_percentile(columns: &[&Column], place: usize) -> Option<usize> {
    let own = columns[place].percentile.as_ref()?;
    for (other_place, column) in columns.iter().enumerate() {
        let Some(other) = &column.percentile else { continue };
        if other_place != place && own.family == other.family && (own.share + other.share - 1.0).abs() < 1e-9 {
            return Some(other_place);
        }
    }
    None
}
