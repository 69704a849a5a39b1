//! Numbers and text on NEC's cards of 80 columns.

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
