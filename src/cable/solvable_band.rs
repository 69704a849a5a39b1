//! How far the frequencies reach at which a line can be solved. Measured data and the full-wave solver set such ends.

/// This stands for 0 Hz, which the solvers do not take.
const NEARLY_DC: f64 = 1e-5;

/// The lowest frequency that `is_solvable`; `None` if there is none.
pub fn lowest_solvable(is_solvable: impl Fn(f64) -> bool) -> Option<f64> {
    const RATIO: f64 = 1.2;
    let mut frequency = NEARLY_DC;
    while !is_solvable(frequency) {
        frequency *= RATIO;
        if frequency > 1e13 {
            return None;
        }
    }
    Some(if frequency == NEARLY_DC { frequency } else { edge(frequency, frequency / RATIO, is_solvable) })
}

/// The highest one up to that which is `wanted`, given one that is `known` to be solvable.
pub fn highest_solvable(known: f64, wanted: f64, is_solvable: impl Fn(f64) -> bool) -> f64 {
    if wanted <= known || is_solvable(wanted) { wanted } else { edge(known, wanted, is_solvable) }
}

fn edge(mut inside: f64, mut outside: f64, is_solvable: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..24 {
        let middle = (inside * outside).sqrt();
        if is_solvable(middle) { inside = middle } else { outside = middle }
    }
    inside
}
