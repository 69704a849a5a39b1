//! Workbooks (`.xlsx`, `.ods`) as text, so that they are parsed, hashed and archived as any other table is.
//!
//! Each sheet starts with a line that has a zero character and its name; no text file has that character. A line for
//! each of its rows follows, from row 1, with tabs between the cells, from column A.

mod size;
mod unpack;

use std::ops::Range;

pub use unpack::{UNSAVED_FORMULA, read_any, unsaved_formula};

const SHEET_MARK: char = '\0';

/// One sheet of a workbook's text.
#[derive(Clone)]
pub struct Sheet {
    pub name: String,
    /// Where its rows stand in that text.
    pub rows: Range<usize>,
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
    let is_workbook = before.starts_with(SHEET_MARK);
    match before.rfind(SHEET_MARK) {
        // The line with the sheet's name is no row.
        Some(mark) if is_workbook => breaks(&before[mark..]).max(1),
        _ => breaks(before) + 1,
    }
}

/// The name of the cell, such as `B12`, that follows the text `before` in its sheet.
pub fn cell_after(before: &str) -> String {
    let row = before.matches('\n').count() + 1;
    let start_of_row = before.rsplit('\n').next().unwrap_or("");
    let mut column = start_of_row.matches('\t').count() + 1;
    let mut letters = String::new();
    while column > 0 {
        letters.insert(0, char::from(b'A' + ((column - 1) % 26) as u8));
        column = (column - 1) / 26;
    }
    format!("{letters}{row}")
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
