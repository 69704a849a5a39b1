//! The one place that knows the YAML library.
//!
//! The text is prepared, and then read twice. The first pass learns its shape and holds it to the limits. The second,
//! knowing where the scalars are, asks for each as a string borrowed from the text: that gives its spelling and place.

mod prepared;
mod tokens;

use std::cell::Cell;
use std::collections::HashSet;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::super::{Problem, Source, Span};
use super::{Entry, Kind, Node};
use crate::data::quoted;
use prepared::Prepared;
use tokens::LINE_BREAKS;

/// The largest scenario file.
pub const MOST_BYTES: u64 = 1 << 20;
const MOST_DEPTH: usize = 100;
/// Counted with every alias written out.
const MOST_VALUES: usize = 300_000;
const MOST_EXPANDED_BYTES: usize = 8 << 20;

/// The tree of `source`. Repeated keys and bad merges are added to `problems`, and leave a usable tree.
pub fn parse(source: &Source, problems: &mut Vec<Problem>) -> Option<Node> {
    let mut node = read_tree(source).map_err(|problem| problems.push(problem)).ok()?;
    merge(&mut node, problems);
    Some(node)
}

fn read_tree(source: &Source) -> Result<Node, Problem> {
    check_characters(source)?;
    let prepared = &Prepared::new(&source.text);
    let library = || serde_yaml::Deserializer::from_str(&prepared.text);
    let explain = |error| syntax_problem(source, prepared, &error);
    let shape = Survey { budget: &Budget::default(), depth: 0 }.deserialize(library()).map_err(explain)?;
    Collect { prepared, shape: &shape, near: source.span }.deserialize(library()).map_err(explain)
}

/// Refuses what the library would report without a place, or would take quadratic time over.
fn check_characters(source: &Source) -> Result<(), Problem> {
    let (mut depth, mut inside, mut before) = (0usize, None, '\n');
    for (index, character) in source.text.char_indices() {
        let refuse = |cause: String, hint| {
            Err(Problem::error(source.span.moved(index..index + character.len_utf8()), cause, hint))
        };
        match (inside, character) {
            (_, '\u{FFFE}' | '\u{FFFF}') | (_, '\0'..='\u{8}' | '\u{B}'..='\u{1F}' | '\u{7F}'..='\u{9F}') => {
                return refuse(
                    format!("the control character U+{:04X} is not allowed", u32::from(character)),
                    "delete it",
                );
            }
            (Some(closing), _) if character == closing && !(closing == '"' && before == '\\') => inside = None,
            (Some(_), _) => {}
            (None, '#') if before.is_whitespace() => inside = Some('\n'),
            (None, '"' | '\'') if depth > 0 && " \n[{,:".contains(before) => inside = Some(character),
            (None, '[' | '{') => depth += 1,
            (None, ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MOST_DEPTH {
            return refuse(
                format!("the nesting is deeper than the limit of {MOST_DEPTH}"),
                "close the brackets, or name inner parts",
            );
        }
        before = character;
    }
    Ok(())
}

/// The library's message without the fault's own place. A second place, as of an open bracket, is made the user's.
fn library_message(source: &Source, prepared: &Prepared, error: &serde_yaml::Error) -> String {
    let mut message = error.to_string();
    if let Some(fault) = error.location() {
        message = message.replacen(&format!(" at line {} column {}", fault.line(), fault.column()), "", 1);
    }
    with_original_place(&message, source, prepared).unwrap_or(message)
}

/// `None` if the message does not end in a place.
fn with_original_place(message: &str, source: &Source, prepared: &Prepared) -> Option<String> {
    let (words, place) = message.rsplit_once(" at line ")?;
    let (line, column) = place.split_once(" column ")?;
    let line_text = prepared.text.split(LINE_BREAKS).nth(line.parse::<usize>().ok()?.checked_sub(1)?)?;
    let (in_line, _) = line_text.char_indices().nth(column.parse::<usize>().ok()?.checked_sub(1)?)?;
    let before = source.text.get(..prepared.original_place(&line_text[in_line..])?.start)?;
    let line = before.split('\n').count();
    let column = before.rsplit('\n').next()?.chars().count() + 1;
    Some(format!("{words} at line {line} column {column}"))
}

fn syntax_problem(source: &Source, prepared: &Prepared, error: &serde_yaml::Error) -> Problem {
    let offset = match error.location() {
        Some(location) => prepared.original_offset(location.index()),
        None if error.to_string().contains(MANY_DOCUMENTS) => prepared.second_document.unwrap_or(0),
        None => 0,
    };
    let start = source.text.floor_char_boundary(offset);
    let line_start = source.text[..start].rfind('\n').map_or(0, |line_end| line_end + 1);
    let mut indentation = source.text[line_start..].chars().take_while(|&character| " \t".contains(character));
    let is_indented_with_tab = indentation.any(|character| character == '\t');
    let message = library_message(source, prepared, error);
    let message = message.rsplit(LIMIT).next().unwrap_or("").to_owned();
    let (cause, hint) = match message.as_str() {
        _ if error.to_string().contains(LIMIT) => {
            (message, "use fewer aliases and shorter lists: a range or a table file can replace a long one")
        }
        _ if message.contains("repetition limit") => {
            (too_many_values(), "use fewer aliases, and name shared parts instead")
        }
        _ if message.contains(MANY_DOCUMENTS) => {
            ("the file holds more than one YAML document".into(), "keep one scenario in a file")
        }
        _ if message.contains("enum") => {
            ("a YAML tag (`!`) has no meaning here".into(), "remove it, or put the text in quotes")
        }
        _ if is_indented_with_tab => ("the line is indented with a tab".into(), "YAML needs spaces there"),
        _ => (
            format!(
                "this is not valid YAML: {}",
                crate::data::text::printable(
                    &message[message.floor_char_boundary(message.len().saturating_sub(200))..]
                )
            ),
            "check the indentation and the brackets, and put text that holds `: ` or starts with a sign in quotes",
        ),
    };
    Problem::error(source.span.moved(start..start + 1), cause, hint)
}

/// How the library words a second document, for which it gives no place.
const MANY_DOCUMENTS: &str = "more than one document";

/// Marks our own messages among the library's.
const LIMIT: &str = "\u{1}";

fn too_many_values() -> String {
    format!(
        "with its aliases written out, the file has more than the limit of {MOST_VALUES} values or {MOST_EXPANDED_BYTES} bytes"
    )
}

#[derive(Default)]
struct Budget {
    values: Cell<usize>,
    bytes: Cell<usize>,
}

enum Shape {
    Empty,
    Scalar,
    List(Vec<Shape>),
    Map(Vec<Shape>),
}

#[derive(Clone, Copy)]
struct Survey<'a> {
    budget: &'a Budget,
    depth: usize,
}

impl Survey<'_> {
    fn spend<E: de::Error>(self, bytes: usize, shape: Shape) -> Result<Shape, E> {
        self.budget.values.update(|values| values + 1);
        self.budget.bytes.update(|sum| sum + bytes);
        if self.budget.values.get() > MOST_VALUES || self.budget.bytes.get() > MOST_EXPANDED_BYTES {
            return Err(E::custom(format!("{LIMIT}{}", too_many_values())));
        }
        Ok(shape)
    }

    fn deeper<E: de::Error>(self) -> Result<Self, E> {
        if self.depth == MOST_DEPTH {
            return Err(E::custom(format!("{LIMIT}the nesting is deeper than the limit of {MOST_DEPTH}")));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'de> DeserializeSeed<'de> for Survey<'_> {
    type Value = Shape;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Shape, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit_scalars {
    ($($method:ident($type:ty)),*) => {
        $(fn $method<E: de::Error>(self, _: $type) -> Result<Shape, E> {
            self.spend(24, Shape::Scalar)
        })*
    };
}

impl<'de> Visitor<'de> for Survey<'_> {
    type Value = Shape;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    visit_scalars!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128),
        visit_f64(f64)
    );

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Shape, E> {
        self.spend(text.len(), Shape::Scalar)
    }

    fn visit_unit<E: de::Error>(self) -> Result<Shape, E> {
        self.spend(0, Shape::Empty)
    }

    fn visit_none<E: de::Error>(self) -> Result<Shape, E> {
        self.visit_unit()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Shape, A::Error> {
        let (inner, mut items) = (self.deeper()?, Vec::new());
        while let Some(item) = list.next_element_seed(inner)? {
            items.push(item);
        }
        self.spend(0, Shape::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Shape, A::Error> {
        let (inner, mut values) = (self.deeper()?, Vec::new());
        while let Some((_, value)) = map.next_entry_seed(inner, inner)? {
            values.push(value);
        }
        self.spend(0, Shape::Map(values))
    }
}

#[derive(Clone, Copy)]
struct Collect<'a> {
    prepared: &'a Prepared,
    shape: &'a Shape,
    /// The place for a value that has none of its own.
    near: Span,
}

impl<'de> DeserializeSeed<'de> for Collect<'_> {
    type Value = Node;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Node, D::Error> {
        match self.shape {
            Shape::Scalar => deserializer.deserialize_str(self),
            _ => deserializer.deserialize_any(self),
        }
    }
}

impl<'de> Visitor<'de> for Collect<'_> {
    type Value = Node;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a word as the key")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Node, E> {
        let span = self.prepared.original_place(text).map_or(self.near, |range| self.near.moved(range));
        Ok(Node { span, kind: Kind::Scalar(text.into(), Default::default()) })
    }

    fn visit_unit<E: de::Error>(self) -> Result<Node, E> {
        Ok(Node { span: self.near, kind: Kind::Empty })
    }

    fn visit_none<E: de::Error>(self) -> Result<Node, E> {
        self.visit_unit()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Node, A::Error> {
        let (Shape::List(shapes), mut items) = (self.shape, Vec::new()) else {
            unreachable!("both passes read one text")
        };
        for shape in shapes {
            let mut item: Node = list.next_element_seed(Self { shape, ..self })?.expect("both passes read one text");
            // No key names an item, so it stands where its first word does.
            item.span = match &item.kind {
                Kind::List(inner) => inner.first().map_or(item.span, |first| first.span),
                Kind::Map(entries) => entries.first().map_or(item.span, |first| first.span),
                _ => item.span,
            };
            items.push(item);
        }
        Ok(Node { span: self.near, kind: Kind::List(items) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Node, A::Error> {
        let (Shape::Map(shapes), mut entries) = (self.shape, Vec::new()) else {
            unreachable!("both passes read one text")
        };
        for shape in shapes {
            let key = map.next_key_seed(Self { shape: &Shape::Scalar, ..self })?.expect("both passes read one text");
            let value = map.next_value_seed(Self { shape, near: key.span, ..self })?;
            entries.push(Entry { key: key.flow().into(), span: key.span, value });
        }
        Ok(Node { span: self.near, kind: Kind::Map(entries) })
    }
}

/// Drops repeated keys and applies merge keys, under which a mapping's own entries win.
fn merge(node: &mut Node, problems: &mut Vec<Problem>) {
    let entries = match &mut node.kind {
        Kind::List(items) => return items.iter_mut().for_each(|item| merge(item, problems)),
        Kind::Map(entries) => entries,
        _ => return,
    };
    let (mut seen, mut inherited) = (HashSet::new(), Vec::new());
    for mut entry in std::mem::take(entries) {
        merge(&mut entry.value, problems);
        if !seen.insert(entry.key.clone()) {
            problems.push(Problem::error(
                entry.span,
                format!("{} is given twice", quoted(&entry.key)),
                "keep one of the two",
            ));
        } else if &*entry.key != "<<" {
            entries.push(entry);
        } else {
            for parent in if let Kind::List(parents) = entry.value.kind { parents } else { vec![entry.value] } {
                match parent.kind {
                    Kind::Map(more) => inherited.extend(more),
                    _ => {
                        problems.push(Problem::error(entry.span, "only mappings can be merged", "write `<<: *anchor`"))
                    }
                }
            }
        }
    }
    entries.extend(inherited.into_iter().filter(|entry| seen.insert(entry.key.clone())));
}
