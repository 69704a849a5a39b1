//! The HTML pages, and what their templates are given. House styles rely on the names of these values.

mod figure;
mod findings;
mod index;
mod output;
mod ranking;
mod rendering;
mod report;
mod trials;

pub use figure::panel_group_context;
pub use index::{IndexEntry, index_page};
pub use rendering::{GENERATED_MARK, render_page};
pub use report::report_page;
