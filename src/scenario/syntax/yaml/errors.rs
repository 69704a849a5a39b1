//! Puts the library's errors in the user's terms and at the user's places. The library tells them apart only by text.

use super::limits::{OWN_MESSAGE_MARK, too_many_values};
use super::prepared::Prepared;
use super::tokens::LINE_BREAKS;
use crate::data::text::printable;
use crate::scenario::diagnostic::Problem;
use crate::scenario::files::Source;

/// How the library words a second document, for which it gives no place.
const MANY_DOCUMENTS: &str = "more than one document";

/// The library's message starts with the path of keys to the fault, which can be very long. Only its end is shown.
const MOST_MESSAGE_BYTES: usize = 200;

pub fn syntax_problem(source: &Source, prepared: &Prepared, error: &serde_yaml::Error) -> Problem {
    let start = source.text.floor_char_boundary(offset_of(error, prepared));
    let span = source.span.moved(start..start + 1);
    let message = library_message(source, prepared, error);
    if let Some((_, own_message)) = message.rsplit_once(OWN_MESSAGE_MARK) {
        let hint = "use fewer aliases and shorter lists: a range or a table file can replace a long one";
        Problem::error(span, own_message, hint)
    } else if message.contains("repetition limit") {
        Problem::error(span, too_many_values(), "use fewer aliases, and name shared parts instead")
    } else if message.contains(MANY_DOCUMENTS) {
        Problem::error(span, "the file holds more than one YAML document", "keep one scenario in a file")
    } else if message.contains("enum") {
        Problem::error(span, "a YAML tag (`!`) has no meaning here", "remove it, or put the text in quotes")
    } else if is_indented_with_tab(&source.text, start) {
        Problem::error(span, "the line is indented with a tab", "YAML needs spaces there")
    } else {
        let shown_from = message.floor_char_boundary(message.len().saturating_sub(MOST_MESSAGE_BYTES));
        let cause = format!("this is not valid YAML: {}", printable(&message[shown_from..]));
        let hint =
            "check the indentation and the brackets, and put text that holds `: ` or starts with a sign in quotes";
        Problem::error(span, cause, hint)
    }
}

/// Where the fault lies in the user's text.
fn offset_of(error: &serde_yaml::Error, prepared: &Prepared) -> usize {
    match error.location() {
        Some(location) => prepared.original_offset(location.index()),
        None if error.to_string().contains(MANY_DOCUMENTS) => prepared.second_document.unwrap_or(0),
        None => 0,
    }
}

/// Whether the line that holds `offset` has a tab in its indentation.
fn is_indented_with_tab(text: &str, offset: usize) -> bool {
    let line_start = text[..offset].rfind('\n').map_or(0, |line_end| line_end + 1);
    text[line_start..].trim_start_matches(' ').starts_with('\t')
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
    let rest_of_line = text_from(&prepared.text, line.parse().ok()?, column.parse().ok()?)?;
    let offset = prepared.original_place(rest_of_line)?.start;
    let before = source.text.get(..offset)?;
    let line = before.split('\n').count();
    let column = before.rsplit('\n').next()?.chars().count() + 1;
    Some(format!("{words} at line {line} column {column}"))
}

/// The rest of a line of `text` from a column on. Both count from 1.
fn text_from(text: &str, line: usize, column: usize) -> Option<&str> {
    let line_text = text.split(LINE_BREAKS).nth(line.checked_sub(1)?)?;
    let (offset, _) = line_text.char_indices().nth(column.checked_sub(1)?)?;
    Some(&line_text[offset..])
}
