//! What all pages have in common.

use serde_json::Value;

use crate::report::failure::Failure;
use crate::report::templates::Templates;

/// This ends every page, whatever its template, so that a later run knows that it may replace it.
pub const GENERATED_MARK: &str = "<!-- Written by emcouple. The next run replaces this file. -->";

/// Fills the template `name` with the `context` and the number of this release.
pub fn render_page(templates: &Templates, name: &str, mut context: Value) -> Result<String, Failure> {
    context["emcouple"] = env!("CARGO_PKG_VERSION").into();
    Ok(templates.render(name, context)? + GENERATED_MARK + "\n")
}
