//! What a number of trials says about the share of all units that pass.

/// Two-sided 95 % of a normal law lie within so many standard deviations.
const Z_95: f64 = 1.959_963_984_540_054;

/// How many of the `trials` may fail before their share falls below the `required` one. One must always pass.
pub fn excused_trials(required: f64, trials: usize) -> usize {
    // A yield such as 99 % of 100 trials must not become 99.000…1 trials.
    let needed = (required * trials as f64 * (1.0 - 1e-12)).ceil().max(1.0) as usize;
    trials.saturating_sub(needed)
}

/// The fewest trials whose interval lies above the `required` share if none fails. It then starts at n/(n + z²).
pub fn trials_to_show(required: f64) -> f64 {
    (Z_95 * Z_95 * required / (1.0 - required)).ceil()
}

/// E. B. Wilson's 95 % interval for a share, which stays sensible when no trial or every trial fails.
pub fn wilson_interval(kept: usize, trials: usize) -> [f64; 2] {
    let [kept, trials] = [kept as f64, trials as f64];
    let half_width = Z_95 * (kept * (trials - kept) / trials + Z_95 * Z_95 / 4.0).sqrt();
    [-half_width, half_width].map(|side| ((kept + Z_95 * Z_95 / 2.0 + side) / (trials + Z_95 * Z_95)).clamp(0.0, 1.0))
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ContinuousCDF, Normal};

    use super::*;

    /// The values of R. G. Newcombe, Statistics in Medicine 17, 1998.
    #[test]
    fn the_interval_is_the_published_one() {
        let [low, high] = wilson_interval(81, 263);
        assert!((low - 0.2553).abs() < 5e-5 && (high - 0.3662).abs() < 5e-5);
        assert!((wilson_interval(0, 20)[1] - 0.1611).abs() < 5e-5);
    }

    /// At either end of the interval, the share that was found lies just within the normal law's two-sided 95 %.
    #[test]
    fn the_interval_inverts_the_normal_law_of_statrs() {
        for (kept, trials) in [(1, 20), (81, 263), (999, 1000)] {
            let share_below = |end: f64| {
                let law = Normal::new(end, (end * (1.0 - end) / trials as f64).sqrt()).unwrap();
                law.cdf(kept as f64 / trials as f64)
            };
            let [at_low, at_high] = wilson_interval(kept, trials).map(share_below);
            assert!((at_low - 0.975).abs() < 1e-9 && (at_high - 0.025).abs() < 1e-9, "{kept} of {trials}");
        }
    }
}
