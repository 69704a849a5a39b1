//! Linear interpolation in a table.

/// Where `x` lies among ascending `knots`: the knot before it and the share of the way to the next.
/// `None` outside them, with room for the rounding of a number written with twelve digits.
pub fn bracket(knots: &[f64], x: f64) -> Option<(usize, f64)> {
    let first = *knots.first()?;
    let last = *knots.last()?;
    if x < first - 1e-11 * first.abs() || x > last + 1e-11 * last.abs() {
        return None;
    }
    let before = knots.partition_point(|&knot| knot <= x).saturating_sub(1);
    let share = knots.get(before + 1).map_or(0.0, |next| (x - knots[before]) / (next - knots[before]));
    Some((before, if share > 0.0 { share } else { 0.0 }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bracket_holds_both_ends_and_nothing_beyond() {
        let knots = [1.0, 2.0, 4.0];
        assert_eq!(bracket(&knots, 1.0), Some((0, 0.0)));
        assert_eq!(bracket(&knots, 3.0), Some((1, 0.5)));
        assert_eq!(bracket(&knots, 4.0), Some((2, 0.0)));
        assert_eq!(bracket(&knots, 4.001), None);
    }
}
