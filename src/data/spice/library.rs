//! A SPICE file as its models and subcircuits. Every word is a slice of the text, so a fault can point at it.

use super::parameters::is_of_diode_card;

/// Within a subcircuit, these commands change which parts it has.
const CHANGING_PARTS: [&str; 5] = [".include", ".inc", ".lib", ".if", ".ifdef"];

#[derive(Default)]
pub struct Library<'a> {
    pub models: Vec<ModelCard<'a>>,
    pub subcircuits: Vec<Subcircuit<'a>>,
    /// What follows each `.options`.
    pub options: Vec<Vec<&'a str>>,
    /// The temperatures after all `.temp` commands.
    pub temperatures: Vec<&'a str>,
    /// The first word of each line that continues another without a `+`.
    unmarked_continuations: Vec<&'a str>,
}

pub struct ModelCard<'a> {
    pub name: &'a str,
    /// What follows the name, with each `=` as a word of its own.
    pub words: Vec<&'a str>,
    /// The index of the subcircuit that it is defined in.
    pub within: Option<usize>,
}

pub struct Subcircuit<'a> {
    pub name: &'a str,
    pub pins: Vec<&'a str>,
    /// The words of each of its parts.
    pub parts: Vec<Vec<&'a str>>,
    /// A command in it that adds parts or chooses among them.
    pub changed_by: Option<&'a str>,
}

impl<'a> Library<'a> {
    pub fn parse(text: &'a str) -> Self {
        let mut library = Self::default();
        let mut open: Vec<usize> = Vec::new();
        for statement in library.statements(text) {
            let within = open.last().copied();
            match (statement[0].to_lowercase().as_str(), &statement[1..], within) {
                (".model", [name, words @ ..], _) => {
                    library.models.push(ModelCard { name, words: words.into(), within });
                }
                (".subckt", [name, words @ ..], _) => {
                    open.push(library.subcircuits.len());
                    library.subcircuits.push(Subcircuit {
                        name,
                        pins: pins(words),
                        parts: Vec::new(),
                        changed_by: None,
                    });
                }
                (".ends", ..) => drop(open.pop()),
                (".options" | ".option" | ".opt", words, _) => library.options.push(words.into()),
                (".temp", words, _) => library.temperatures.extend(words.iter().filter(|word| **word != "=")),
                (command, _, Some(index)) if CHANGING_PARTS.contains(&command) => {
                    library.subcircuits[index].changed_by.get_or_insert(statement[0]);
                }
                (command, _, Some(index)) if !command.starts_with('.') => {
                    library.subcircuits[index].parts.push(statement);
                }
                _ => {}
            }
        }
        library
    }

    /// The words of each statement. A line that begins with `+` continues the one before, also across comments.
    fn statements(&mut self, text: &'a str) -> Vec<Vec<&'a str>> {
        let mut statements: Vec<Vec<&str>> = Vec::new();
        for line in text.lines().map(|line| without_comment(line.trim())) {
            let marked = line.strip_prefix('+');
            let words = words(marked.unwrap_or(line));
            match statements.last_mut() {
                _ if words.is_empty() => {}
                Some(statement) if marked.is_some() => statement.extend(words),
                Some(statement) if holds_only_parameters(&words) => {
                    self.unmarked_continuations.push(words[0]);
                    statement.extend(words);
                }
                _ => statements.push(words),
            }
        }
        statements
    }

    /// The first of a statement's `words` that starts a line without the `+` that belongs there.
    pub fn lost_plus_in(&self, words: &[&'a str]) -> Option<&'a str> {
        let starts_such_line =
            |word: &&str| self.unmarked_continuations.binary_search_by_key(&word.as_ptr(), |it| it.as_ptr()).is_ok();
        words.iter().copied().find(starts_such_line)
    }
}

/// Whether a line is like `BV=5.1` or `BV 5.1 IBV 1m`. No statement starts so, but copying easily loses a `+`.
fn holds_only_parameters(words: &[&str]) -> bool {
    let is_pair =
        |pair: &[&str]| matches!(pair, [name, value] if is_of_diode_card(name) && spice_number(value).is_some());
    // Another sign, such as `&`, may stand in place of the `+`.
    let starts_with_sign = !words[0].contains(char::is_alphanumeric) && words.get(2) == Some(&"=");
    !words[0].starts_with('.') && (words.get(1) == Some(&"=") || starts_with_sign || words.chunks(2).all(is_pair))
}

/// The pins among the words after a subcircuit's name, which its parameters may follow.
fn pins<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let is_pin = |&index: &usize| !words[index].contains(':') && words.get(index + 1) != Some(&"=");
    (0..words.len()).take_while(is_pin).map(|index| words[index]).collect()
}

fn without_comment(line: &str) -> &str {
    if line.starts_with(['*', '#', '$']) {
        return "";
    }
    let end = [";", " $", "\t$", "//"].iter().filter_map(|mark| line.find(mark)).min();
    &line[..end.unwrap_or(line.len())]
}

/// Brackets and commas separate words as spaces do. What stands in braces or double quotes is one word.
fn words(mut line: &str) -> Vec<&str> {
    let separates = |character: char| character.is_whitespace() || "(),".contains(character);
    let mut words = Vec::new();
    loop {
        line = line.trim_start_matches(separates);
        let length = match line.chars().next() {
            None => return words,
            Some('=') => Some(1),
            Some('{') => line.find('}').map(|end| end + 1),
            Some('"') => line[1..].find('"').map(|end| end + 2),
            Some(_) => line.find(|character| separates(character) || character == '='),
        };
        let (word, rest) = line.split_at(length.unwrap_or(line.len()));
        words.push(word);
        line = rest;
    }
}

/// SPICE's scale factors, in any letter case, so `M` is a thousandth and a million is `MEG`. The longer ones must come first.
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
