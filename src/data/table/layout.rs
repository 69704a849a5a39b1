//! Finds what sets a table's cells apart, and where its numbers begin.

use super::super::quantity::starts_as_number;
use super::super::{Fault, place_in};
use super::{Column, cell, header};

/// Lines looked at to find the layout, not counting comments and empty ones.
const SAMPLE: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Separator {
    Mark(u8),
    Spaces,
}

pub struct Layout {
    pub separator: Separator,
    /// Where the first row of numbers starts.
    pub body: usize,
    pub headings: Vec<Column>,
}

const COMMENT_MARKS: [&str; 4] = ["#", "!", "%", "//"];

/// The text after a comment's mark. A spreadsheet's `#N/A` or `#DIV/0!` is a bad cell, not a comment.
pub fn comment(line: &str) -> Option<&str> {
    let line = line.trim_start();
    if line.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let rest = COMMENT_MARKS.iter().find_map(|mark| line.strip_prefix(mark))?;
    let errors = ["N/A", "NV", "DIV/0!", "VALUE!", "WERT!", "REF!", "NUM!", "NAME?"];
    (!errors.iter().any(|error| rest.starts_with(error))).then_some(rest)
}

/// A line without the comment at its end.
fn before_comment(line: &str) -> &str {
    let starts_comment = |&(index, _): &(usize, &str)| {
        index > 0 && line[..index].ends_with(' ') && comment(&line[index..]).is_some_and(|rest| rest.starts_with(' '))
    };
    line.match_indices(['#', '!']).find(starts_comment).map_or(line, |(index, _)| &line[..index])
}

impl Separator {
    /// A line's cells as slices of it, still in their quotes.
    pub fn raw_cells(self, line: &str) -> Vec<&str> {
        let mut quoted = false;
        let splits = |c: char| {
            quoted ^= c == '"';
            !quoted && if let Self::Mark(mark) = self { c == char::from(mark) } else { c == ' ' || c == '\t' }
        };
        let mut cells: Vec<&str> =
            line.split(splits).map(str::trim).filter(|cell| self != Self::Spaces || !cell.is_empty()).collect();
        cells.truncate(cells.iter().rposition(|cell| !unquoted(cell).is_empty()).map_or(0, |last| last + 1));
        cells
    }

    /// Calls `visit` with the start and the cells of each row from `body` on, until it returns false.
    /// Comments, empty rows and empty cells at a row's end are left out.
    pub fn each_record(self, text: &str, body: usize, mut visit: impl FnMut(usize, &[&str]) -> bool) {
        let mut unquoter = Unquoter::new(self);
        let mut cells: Vec<&str> = Vec::new();
        // Looked for once in the whole text, since that is much faster than in each line.
        let [has_remarks, has_quotes] =
            [&['#', '!'][..], &['"']].map(|marks| marks.iter().any(|&mark| text[body..].contains(mark)));
        for line in text[body..].lines().filter(|line| comment(line).is_none()) {
            let (start, line) = (
                place_in(text, line).map_or(body, |place| place.start),
                if has_remarks { before_comment(line) } else { line },
            );
            let mut trimmed = |cells: &[&str]| {
                cells.iter().rposition(|cell| !cell.is_empty()).is_none_or(|last| visit(start, &cells[..=last]))
            };
            cells.clear();
            let goes_on = match self {
                Self::Mark(_) if has_quotes && line.contains('"') => trimmed(&unquoter.cells(line)),
                Self::Mark(mark) => {
                    cells.extend(line.split([char::from(mark)]).map(str::trim));
                    trimmed(&cells)
                }
                Self::Spaces if has_quotes && line.contains('"') => {
                    trimmed(&self.raw_cells(line).into_iter().map(unquoted).collect::<Vec<_>>())
                }
                Self::Spaces => {
                    cells.extend(line.split_ascii_whitespace());
                    trimmed(&cells)
                }
            };
            if !goes_on {
                return;
            }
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
            return vec!["\""];
        }
        self.record.iter().map(unquoted).collect()
    }
}

pub fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(cell).trim()
}

impl Layout {
    pub fn find(text: &str) -> Result<Self, Fault> {
        let lines = text.lines().filter(|line| !line.trim().is_empty() && comment(line).is_none());
        let mut budget = 1usize << 20;
        let within_budget = |(index, line): &(usize, &str)| {
            budget = budget.saturating_sub(line.len());
            budget > 0 || *index < 8
        };
        let sample: Vec<&str> =
            lines.take(SAMPLE).enumerate().take_while(within_budget).map(|(_, line)| before_comment(line)).collect();
        let no_table = || {
            let hint = "a table has two or more columns of numbers, set apart by commas, semicolons, tabs or spaces";
            Fault::new("the file holds no table of numbers", hint)
        };
        let numeric = |separator: Separator, line: &str| -> Vec<bool> {
            separator.raw_cells(line).into_iter().take(64).map(|cell| cell::is_number(unquoted(cell))).collect()
        };
        let is_row = |kinds: &Vec<bool>| kinds.iter().filter(|&&number| number).count() >= 2;
        // A decimal comma or a space inside a cell can mimic a separator, but a semicolon or a tab cannot.
        let candidates = [b';', b'\t', b'|', b','].map(Separator::Mark).into_iter().chain([Separator::Spaces]);
        let score = |separator: Separator| {
            let rows = sample.iter().map(|line| numeric(separator, line)).filter(is_row);
            let strong = !matches!(separator, Separator::Spaces | Separator::Mark(b','));
            rows.map(|kinds| if strong || kinds.iter().all(|&number| number) { 3 } else { 2 }).sum::<usize>()
        };
        let (mut separator, _) = candidates
            .rev()
            .map(|separator| (separator, score(separator)))
            .max_by_key(|pair| pair.1)
            .ok_or_else(no_table)?;
        let last = *sample.iter().rfind(|line| is_row(&numeric(separator, line))).ok_or_else(no_table)?;
        if separator == Separator::Mark(b'\t') && last.trim().contains("\t\t") && !last.trim().contains(' ') {
            // Tabs that align the columns rather than count them.
            separator = Separator::Spaces;
        }

        // Rows of data have numbers where the last one has; a heading may have numbers too, but not in the first of these.
        let pattern = numeric(separator, last);
        let key = pattern.iter().position(|&number| number).unwrap_or(0);
        let cells = |line| separator.raw_cells(line).into_iter().map(unquoted).collect::<Vec<_>>();
        let starts_data = |line| {
            let (cells, kinds) = (cells(line), numeric(separator, line));
            let agreeing = kinds.iter().zip(&pattern).filter(|(a, b)| **a && **b).count();
            let fits = separator != Separator::Spaces || cells.len() <= pattern.len() || agreeing >= 2;
            cells.get(key).is_some_and(|cell| starts_as_number(cell)) && agreeing >= 1 && fits
        };
        let mut first = sample.iter().position(|&line| starts_data(line)).ok_or_else(no_table)?;
        // Rows with a bad first cell under a heading of words are data too, to be refused rather than passed over.
        let damaged = sample[..first]
            .iter()
            .rev()
            .take_while(|line| numeric(separator, line).contains(&true) || cells(line).is_empty())
            .count();
        if let Some(&heading) = first.checked_sub(damaged + 1).map(|index| &sample[index])
            && separator.raw_cells(heading).iter().filter(|cell| !cell.is_empty()).count() == cells(last).len()
        {
            first -= damaged;
        }
        let body = place_in(text, sample[first]).ok_or_else(no_table)?.start;
        let row = sample[first..].iter().map(|line| cells(line).len()).find(|&width| width > 0).unwrap_or(0);
        Ok(Self { separator, body, headings: header::find(text, body, separator, row)? })
    }
}
