//! The hint for a word that is not one of the valid ones.

use crate::data::quoted;

const MOST_LISTED: usize = 30;

// These two bound the time that the comparison takes.
const MOST_COMPARED_WORDS: usize = 1000;
const MOST_COMPARED_CHARACTERS: usize = 80;

/// A word is suggested if at least half of it agrees with what was given. Likeness is counted in thousandths.
const LEAST_LIKENESS: u32 = 500;

/// A hint that names the nearest of the `valid` words, if one is near, and lists them.
pub fn choices<'a>(given: &str, valid: impl IntoIterator<Item = &'a str>) -> String {
    let valid: Vec<&str> = valid.into_iter().collect();
    hint(given, &valid)
}

fn hint(given: &str, valid: &[&str]) -> String {
    match (nearest(given, valid), valid) {
        (_, []) => "there are none yet: define one first".into(),
        (Some(word), [_]) => format!("did you mean {}?", quoted(word)),
        (None, [only]) => format!("the only choice is {}", quoted(only)),
        (Some(word), _) => format!("did you mean {}? The choices are {}", quoted(word), listed(valid)),
        (None, _) => format!("the choices are {}", listed(valid)),
    }
}

/// The word that `given` is most likely a misspelling of. Of equally near ones it is the first.
pub fn nearest<'a>(given: &str, valid: &[&'a str]) -> Option<&'a str> {
    let given: String = given.to_lowercase().chars().take(MOST_COMPARED_CHARACTERS).collect();
    let mut nearest = None;
    let mut needed_likeness = LEAST_LIKENESS;
    for &word in valid.iter().take(MOST_COMPARED_WORDS) {
        let likeness = (1000.0 * strsim::normalized_damerau_levenshtein(&given, &word.to_lowercase())) as u32;
        if likeness >= needed_likeness {
            nearest = Some(word);
            needed_likeness = likeness + 1;
        }
    }
    nearest
}

fn listed(words: &[&str]) -> String {
    let mut listed: Vec<String> = words.iter().take(MOST_LISTED).map(|word| quoted(word)).collect();
    if words.len() > MOST_LISTED {
        listed.push("…".into());
    }
    listed.join(", ")
}
