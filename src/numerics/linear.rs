//! Small systems of linear equations, solved with the same rounding on every processor.

use super::complex::Complex;

/// Solves the equations whose `rows` hold the coefficients followed by the right-hand side; `None` if singular.
pub fn solve(mut rows: Vec<Vec<Complex>>) -> Option<Vec<Complex>> {
    let size = rows.len();
    for column in 0..size {
        let pivot = (column..size).max_by(|&a, &b| rows[a][column].l1_norm().total_cmp(&rows[b][column].l1_norm()))?;
        rows.swap(column, pivot);
        let leading: Vec<Complex> = rows[column].iter().map(|entry| entry / rows[column][column]).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&leading).for_each(|(entry, lead)| *entry -= factor * lead);
        }
        rows[column] = leading;
    }
    rows.iter().map(|row| row[size].is_finite().then_some(row[size])).collect()
}
