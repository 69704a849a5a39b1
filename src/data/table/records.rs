//! A table's text as lines and cells, without its comments.

use std::ops::ControlFlow;

use crate::data::place_in;
use crate::data::quantity::starts_as_number;

/// A spreadsheet's cell holds no more characters, so a quote that stays open for longer is a stray one.
const LONGEST_CELL: usize = 32_767;

/// What sets the cells of a row apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    /// One of the [`MARKS`].
    Mark(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

/// The marks that can set cells apart, the least doubtful first.
pub const MARKS: [char; 4] = [';', '\t', '|', ','];

/// The lines of a text. A line break inside a quoted cell does not end a line.
pub fn lines(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        if text.is_empty() {
            return None;
        }
        let line = first_line(text);
        text = text.get(line.len() + 1..).unwrap_or("");
        Some(line)
    })
}

/// The first of the [`lines`].
pub fn first_line(text: &str) -> &str {
    let end_of_line = |from: usize| text[from..].find('\n').map_or(text.len(), |length| from + length);
    let mut end = end_of_line(0);
    let mut searched = 0;
    while let Some(offset) = text[searched..end].find('"') {
        let opening = searched + offset;
        let Some(closing) = closing_quote(text, opening) else { break };
        if closing > end {
            if comment(text).is_some() || !is_whole_cell(text, opening, closing) {
                break;
            }
            end = end_of_line(closing);
        }
        searched = closing + 1;
    }
    &text[..end]
}

/// Where the quote at `opening` is closed. Two quotes in a row stand for one inside the cell.
fn closing_quote(text: &str, opening: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut index = opening + 1;
    while index < bytes.len().min(opening + LONGEST_CELL) {
        if bytes[index] != b'"' {
            index += 1;
        } else if bytes.get(index + 1) == Some(&b'"') {
            index += 2;
        } else {
            return Some(index);
        }
    }
    None
}

/// Whether two quotes enclose a cell, and are not signs for inches or ditto marks in two rows.
fn is_whole_cell(text: &str, opening: usize, closing: usize) -> bool {
    let before = text[..opening].trim_end_matches(' ');
    let after = text[closing + 1..].trim_start_matches(' ');
    let is_ditto = text[opening + 1..].strip_prefix('\n').is_some_and(starts_as_number);
    (before.is_empty() || before.ends_with(MARKS))
        && (after.is_empty() || after.starts_with(MARKS) || after.starts_with('\n'))
        && !is_ditto
}

const COMMENT_MARKS: [&str; 4] = ["#", "!", "%", "//"];

/// The text after a comment's mark. A spreadsheet's `#N/A` or `#DIV/0!` is a bad cell, not a comment.
pub fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    if line.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let rest = COMMENT_MARKS.iter().find_map(|mark| line.strip_prefix(mark))?;
    (!is_spreadsheet_error(rest)).then_some(rest)
}

/// Whether the text after a `#` is that of `#N/A`, `#NV`, `#DIV/0!`, `#NAME?` or the like.
fn is_spreadsheet_error(text: &str) -> bool {
    let length = text.bytes().take_while(|byte| matches!(byte, b'A'..=b'Z' | b'/' | b'0')).count();
    let (word, rest) = text.split_at(length);
    ["N/A", "NV"].contains(&word) || (!word.is_empty() && rest.starts_with(['!', '?']))
}

/// A line without the comment at its end, whose mark stands between spaces and outside quotes.
pub fn before_comment(line: &str) -> &str {
    let mut is_quoted = false;
    for (index, mark) in line.match_indices(['#', '!', '"']) {
        if mark == "\"" {
            is_quoted = !is_quoted;
        } else if !is_quoted && line[..index].ends_with(' ') && line[index + 1..].starts_with(' ') {
            return &line[..index];
        }
    }
    line
}

impl Separator {
    pub const COMMA: Self = Self::Mark(b',');
    pub const TAB: Self = Self::Mark(b'\t');

    fn matches(self, character: char) -> bool {
        match self {
            Self::Mark(mark) => character == char::from(mark),
            Self::Spaces => character == ' ' || character == '\t',
        }
    }

    /// A line's cells as slices of it, still in their quotes.
    pub fn all_cells(self, line: &str) -> Vec<&str> {
        let mut is_quoted = false;
        let ends_cell = |character: char| {
            if character == '"' {
                is_quoted = !is_quoted;
            }
            !is_quoted && self.matches(character)
        };
        let mut cells: Vec<&str> = line.split(ends_cell).map(str::trim).collect();
        if self == Self::Spaces {
            cells.retain(|cell| !cell.is_empty());
        }
        cells
    }

    /// A line's cells, still in their quotes, without the empty ones at its end.
    pub fn raw_cells(self, line: &str) -> Vec<&str> {
        let mut cells = self.all_cells(line);
        while cells.last().is_some_and(|cell| unquoted(cell).is_empty()) {
            cells.pop();
        }
        cells
    }

    /// A line's cells without their quotes.
    pub fn cells(self, line: &str) -> Vec<&str> {
        self.raw_cells(line).into_iter().map(unquoted).collect()
    }

    /// Calls `visit` with the start and the cells of each row from the byte `body` on, until it breaks.
    /// Comments, empty rows and empty cells at a row's end are left out.
    pub fn each_record<T>(
        self,
        text: &str,
        body: usize,
        mut visit: impl FnMut(usize, &[&str]) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let rows = &text[body..];
        // These are looked for once in the whole text, since that is much faster than in each line.
        let has_comments = rows.contains('#') || rows.contains('!');
        let has_quotes = rows.contains('"');
        let mut unquoter = Unquoter::new(self);
        let mut plain_cells = Vec::new();
        for line in lines(rows).filter(|line| comment(line).is_none()) {
            let start = place_in(text, line).map_or(body, |place| place.start);
            let line = if has_comments { before_comment(line) } else { line };
            let quoted_cells;
            let cells = if has_quotes && line.contains('"') {
                quoted_cells = if self == Self::Spaces { self.cells(line) } else { unquoter.cells(line) };
                &quoted_cells
            } else {
                self.split_plain_line(line, &mut plain_cells);
                &plain_cells
            };
            if let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) {
                visit(start, &cells[..=last])?;
            }
        }
        ControlFlow::Continue(())
    }

    /// Replaces the `cells` by those of a line without quotes, so that all rows share one allocation.
    fn split_plain_line<'a>(self, line: &'a str, cells: &mut Vec<&'a str>) {
        cells.clear();
        match self {
            Self::Mark(mark) => cells.extend(line.split([char::from(mark)]).map(str::trim)),
            Self::Spaces => cells.extend(line.split_ascii_whitespace()),
        }
    }
}

/// Reads lines with quoted cells by the rules of CSV. A line at a time, so that a stray quote spoils only its own row.
struct Unquoter {
    reader: csv::Reader<std::io::Cursor<Vec<u8>>>,
    record: csv::StringRecord,
}

impl Unquoter {
    fn new(separator: Separator) -> Self {
        let mark = if let Separator::Mark(mark) = separator { mark } else { b' ' };
        let reader =
            csv::ReaderBuilder::new().delimiter(mark).has_headers(false).flexible(true).from_reader(Default::default());
        Self { reader, record: csv::StringRecord::new() }
    }

    fn cells(&mut self, line: &str) -> Vec<&str> {
        line.as_bytes().clone_into(self.reader.get_mut().get_mut());
        let rewound = self.reader.seek_raw(std::io::SeekFrom::Start(0), csv::Position::new());
        if rewound.and_then(|()| self.reader.read_record(&mut self.record)).is_err() {
            // A lone quote is no number, so the row is refused as any damaged one is.
            return vec!["\""];
        }
        self.record.iter().map(unquoted).collect()
    }
}

/// A cell without the quotes and spaces around it.
pub fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(cell).trim()
}
