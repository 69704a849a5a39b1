//! Roots of functions of one variable.

/// An end of the interval that holds a root.
#[derive(Clone, Copy, PartialEq)]
enum BracketEnd {
    Low,
    High,
}

/// Where the rising function `f` crosses zero between `low` and `high`, or the end nearer to that.
/// This is the method of false position with the Illinois rule. Every fourth step bisects, in case that stalls.
pub fn rising_root(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    let mut at_low = f(low);
    let mut at_high = f(high);
    if at_low >= 0.0 {
        return low;
    }
    if at_high <= 0.0 {
        return high;
    }
    let mut last_moved = None;
    for step in 0..200 {
        let secant = low - at_low * (high - low) / (at_high - at_low);
        let takes_secant = step % 4 != 3 && secant > low && secant < high;
        let x = if takes_secant { secant } else { (low + high) / 2.0 };
        let value = f(x);
        let rounding = 4e-16 * (low.abs() + high.abs()).max(1e-3);
        if value == 0.0 || high - low <= rounding {
            return x;
        }
        // The Illinois rule halves the value at an end that stays where it is twice in a row.
        let moved = if value < 0.0 { BracketEnd::Low } else { BracketEnd::High };
        let damping = if last_moved == Some(moved) { 0.5 } else { 1.0 };
        match moved {
            BracketEnd::Low => {
                low = x;
                at_low = value;
                at_high *= damping;
            }
            BracketEnd::High => {
                high = x;
                at_high = value;
                at_low *= damping;
            }
        }
        last_moved = Some(moved);
    }
    (low + high) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    #[test]
    fn root_is_found_to_rounding_even_from_an_infinite_end() {
        assert_close(rising_root(0.0, 50.0, |x| libm::log(x) - 1.0), std::f64::consts::E, 1e-14);
    }
}
