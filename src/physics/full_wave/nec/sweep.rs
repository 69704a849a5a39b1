//! Frequencies as FR cards, each of which steps by a sum or by a factor.

use super::card::exact_card;

/// How far, as a share, a card's frequency may be from the one that it stands for.
const TOLERANCE: f64 = 1e-9;

/// The cards that give the `frequencies` in their order, each with as many as it can take.
pub fn frequency_cards(frequencies: &[f64]) -> Vec<String> {
    let mut cards = Vec::new();
    let mut rest = frequencies;
    while let Some(&first) = rest.first() {
        let second = rest.get(1).copied().unwrap_or(first);
        let by_sum = leading_run(rest, |steps| first + steps * (second - first));
        let by_factor = leading_run(rest, |steps| first * libm::pow(second / first, steps));
        let count = by_sum.max(by_factor);
        let steps = (count - 1).max(1) as f64;
        let last = rest[count - 1];
        cards.push(if by_sum == count {
            exact_card(&format!("FR 0 {count} 0 0"), &[first / 1e6, (last - first) / steps / 1e6])
        } else {
            exact_card(&format!("FR 1 {count} 0 0"), &[first / 1e6, libm::pow(last / first, 1.0 / steps)])
        });
        rest = &rest[count..];
    }
    cards
}

/// How many of the first `frequencies` are where a rule puts them after so many steps. The first always is.
fn leading_run(frequencies: &[f64], rule: impl Fn(f64) -> f64) -> usize {
    let follows = |&index: &usize| (rule(index as f64) - frequencies[index]).abs() <= TOLERANCE * frequencies[index];
    1 + (1..frequencies.len()).take_while(follows).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_cut_into_even_and_geometric_runs() {
        let cards = frequency_cards(&[1e6, 2e6, 3e6, 1e7, 3e7, 9e7, 1e8]);
        assert_eq!(cards, ["FR 0 3 0 0 1 1", "FR 1 3 0 0 10 3", "FR 0 1 0 0 100 0"]);
    }
}
