//! Numbers with SPICE's scale factors.

/// In any letter case, so `M` is a thousandth and a million is `MEG`. The longer ones must come first.
const FACTORS: [(&str, f64); 12] = [
    ("meg", 1e6),
    ("mil", 25.4e-6),
    ("t", 1e12),
    ("g", 1e9),
    ("k", 1e3),
    ("m", 1e-3),
    ("u", 1e-6),
    ("µ", 1e-6),
    ("μ", 1e-6),
    ("n", 1e-9),
    ("p", 1e-12),
    ("f", 1e-15),
];

/// Reads `1.2e-9`, `1.2nF` or `1n2`. Letters after the scale factor are a unit, and mean nothing.
pub fn spice_number(word: &str) -> Option<f64> {
    let word = word.to_lowercase();
    let is_of_number = |character: char| character.is_ascii_digit() || "+-.e".contains(character);
    let mut end = word.find(|character| !is_of_number(character)).unwrap_or(word.len());
    // An `e` without digits after it begins a unit, as in `1.11eV`.
    end -= usize::from(word[..end].ends_with('e'));
    let (digits, suffix) = word.split_at(end);
    let scaled = FACTORS.iter().find_map(|&(name, factor)| Some((suffix.strip_prefix(name)?, factor)));
    let (rest, factor) = scaled.unwrap_or((suffix, 1.0));
    let unit = rest.trim_start_matches(|character: char| character.is_ascii_digit());
    let decimals = &rest[..rest.len() - unit.len()];
    let number: f64 = if decimals.is_empty() { digits.parse() } else { format!("{digits}.{decimals}").parse() }.ok()?;
    Some(number * factor).filter(|value| value.is_finite() && unit.chars().all(char::is_alphabetic))
}

/// Whether a number is written like `1k5`, which the dialects read differently.
pub fn has_digits_after_factor(word: &str) -> bool {
    let without_unit = word.trim_end_matches(char::is_alphabetic);
    let before_digits = without_unit.trim_end_matches(|character: char| character.is_ascii_digit());
    before_digits.ends_with(|character: char| character.is_alphabetic() && !"eE".contains(character))
}
