//! A SPICE file as its models and subcircuits. Every word is a slice of the text, so a fault can point at it.

pub struct Library<'a> {
    pub models: Vec<ModelCard<'a>>,
    pub subcircuits: Vec<Subcircuit<'a>>,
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
    /// The words of each of its parts.
    pub parts: Vec<Vec<&'a str>>,
}

impl<'a> Library<'a> {
    pub fn parse(text: &'a str) -> Self {
        let mut library = Self { models: Vec::new(), subcircuits: Vec::new() };
        let mut open: Vec<usize> = Vec::new();
        for statement in statements(text) {
            let within = open.last().copied();
            match (statement[0].to_lowercase().as_str(), &statement[1..]) {
                (".model", [name, words @ ..]) => library.models.push(ModelCard { name, words: words.into(), within }),
                (".subckt", [name, ..]) => {
                    open.push(library.subcircuits.len());
                    library.subcircuits.push(Subcircuit { name, parts: Vec::new() });
                }
                (".ends", _) => drop(open.pop()),
                (command, _) if command.starts_with('.') => {}
                _ => {
                    if let Some(subcircuit) = within {
                        library.subcircuits[subcircuit].parts.push(statement);
                    }
                }
            }
        }
        library
    }
}

/// The words of each statement. A line that begins with `+` continues the one before, also across comments.
fn statements(text: &str) -> Vec<Vec<&str>> {
    let mut statements: Vec<Vec<&str>> = Vec::new();
    for line in text.lines().map(|line| without_comment(line.trim())) {
        match (line.strip_prefix('+'), statements.last_mut()) {
            (Some(more), Some(statement)) => statement.extend(words(more)),
            _ => statements.extend(Some(words(line)).filter(|words| !words.is_empty())),
        }
    }
    statements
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
