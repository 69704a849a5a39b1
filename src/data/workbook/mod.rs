//! Workbooks (`.xlsx`, `.ods`) as text, so that they are parsed, hashed and archived as any other table is.
//!
//! Each sheet starts with a line that has a zero character and its name; no text file has that character. A line for
//! each of its rows follows, from row 1, with tabs between the cells, from column A.

mod size;
mod unpack;

use std::ops::Range;
use std::path::Path;

use super::{Fault, text};

const SHEET_MARK: char = '\0';

/// One sheet of a workbook's text.
#[derive(Clone)]
pub struct Sheet {
    pub name: String,
    /// Where its rows stand in that text.
    pub rows: Range<usize>,
}

/// The text of a workbook or of a text file. Neither the file nor the text may have more than `most_bytes`.
pub fn read_any(path: &Path, most_bytes: u64) -> Result<String, Fault> {
    let bytes = text::read_bytes(path, most_bytes)?;
    if bytes.starts_with(b"PK\x03\x04") { unpack::to_text(&bytes, most_bytes as usize) } else { text::decode(bytes) }
}

/// The sheets in a workbook's text; none in that of a text file.
pub fn sheets(text: &str) -> Vec<Sheet> {
    let mut sheets = Vec::new();
    let mut start = 0;
    while let Some(rest) = text[start..].strip_prefix(SHEET_MARK) {
        let Some((name, rest)) = rest.split_once('\n') else { break };
        let first_row = text.len() - rest.len();
        start = first_row + rest.find(SHEET_MARK).unwrap_or(rest.len());
        sheets.push(Sheet { name: name.to_owned(), rows: first_row..start });
    }
    sheets
}

/// The line that follows the text `before`, counted from 1; in a workbook, the row of its sheet.
pub fn line_after(before: &str) -> usize {
    let breaks = |text: &str| text.bytes().filter(|&byte| byte == b'\n').count();
    match before.rfind(SHEET_MARK).filter(|_| before.starts_with(SHEET_MARK)) {
        Some(mark) => breaks(&before[mark..]).max(1),
        None => breaks(before) + 1,
    }
}

/// The name of the cell, such as `B12`, that follows the text `before` in its sheet.
pub fn cell_after(before: &str) -> String {
    let mut column = before.rsplit('\n').next().unwrap_or("").matches('\t').count() + 1;
    let mut letters = String::new();
    while column > 0 {
        letters.insert(0, char::from(b'A' + ((column - 1) % 26) as u8));
        column = (column - 1) / 26;
    }
    format!("{letters}{}", before.matches('\n').count() + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_named_as_in_a_spreadsheet() {
        let names = [0, 25, 26, 701, 702].map(|tabs| cell_after(&format!("a\tb\n\n{}", "\t".repeat(tabs))));
        assert_eq!(names, ["A3", "Z3", "AA3", "ZZ3", "AAA3"]);
    }
}
