//! NEC-2's cards as text, and those that give it the frequencies.

pub const COLUMNS: usize = 80;

/// Three numbers of so many digits fit on a load's card.
const DIGITS: usize = 12;

/// A card of its `start` and its `numbers`, which have been rounded. Zeros before a point give way if it is too long.
pub fn card(start: &str, numbers: &[f64]) -> String {
    let mut card = start.to_owned();
    for &value in numbers {
        card.push(' ');
        card.push_str(&written(value));
    }
    if card.len() > COLUMNS { card.replace(" 0.", " .").replace(" -0.", " -.") } else { card }
}

/// A card whose few `numbers` have room for all the digits that matter.
pub fn exact_card(start: &str, numbers: &[f64]) -> String {
    card(start, &numbers.iter().map(|&value| with_digits(value, DIGITS)).collect::<Vec<_>>())
}

pub fn with_digits(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

pub fn with_decimals(value: f64, decimals: usize) -> f64 {
    format!("{value:.decimals$}").parse().unwrap_or(value)
}

/// No more characters than the value needs.
pub fn written(value: f64) -> String {
    if value == 0.0 {
        "0".into()
    } else if (1e-4..1e7).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// A `text` on as many comment cards as it needs.
pub fn comment_cards(text: &str) -> Vec<String> {
    let mut cards: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match cards.last_mut() {
            Some(card) if card.len() + 1 + word.len() <= COLUMNS => *card += &format!(" {word}"),
            _ => cards.push(format!("CM {word}")),
        }
    }
    cards
}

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
