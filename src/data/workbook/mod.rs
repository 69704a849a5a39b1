//! Workbooks (`.xlsx`, `.ods`) as text, so that they are parsed, hashed and archived as any other table is.

mod sheets;
mod size;
mod unpack;

pub use sheets::{Sheet, cell_after, line_after, sheets};
pub use unpack::{UNSAVED_FORMULA, read_any, unsaved_formula};
