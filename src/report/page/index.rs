//! The page that lists the reports of a run.

use serde_json::{Value, json};

use super::render_page;
use crate::data::text::printable;
use crate::evaluate::Failure;
use crate::report::file_names::{PAGE, address};
use crate::report::manifest::{Manifest, Standing, VerdictEntry};
use crate::report::templates::Templates;

/// One scenario of a run.
pub struct IndexEntry<'a> {
    pub name: &'a str,
    /// `None` if it failed.
    pub manifest: Option<&'a Manifest>,
}

pub fn index_page(entries: &[IndexEntry], templates: &Templates) -> Result<String, Failure> {
    // The entries are sorted, so that the page does not depend on the order of the arguments or of the shards.
    let mut entries: Vec<&IndexEntry> = entries.iter().collect();
    entries.sort_by_key(|entry| entry.name);
    let reports: Vec<Value> = entries.into_iter().map(entry_context).collect();
    render_page(templates, "index.html", json!({"title": "Reports", "reports": reports}))
}

fn entry_context(entry: &IndexEntry) -> Value {
    let worst = entry.manifest.and_then(worst_verdict);
    let standing = entry.manifest.and_then(|manifest| manifest.verdicts.iter().map(VerdictEntry::standing).max());
    json!({
        "standing": standing.map(Standing::class),
        "words": standing.map(Standing::words),
        "name": printable(entry.name),
        "address": format!("{}/{PAGE}", address(entry.name)),
        "title": entry.manifest.map(|manifest| &manifest.title),
        "outputs": entry.manifest.map(|manifest| manifest.tables.len()),
        "warnings": entry.manifest.map(|manifest| manifest.warnings.len()),
        "exceeded": worst.map(|verdict| verdict.exceeded),
        "yield": worst.and_then(VerdictEntry::yield_phrase),
        "excused": worst.and_then(VerdictEntry::excused_trials),
        "margin": worst.map(VerdictEntry::least_margin),
    })
}

/// The verdict with the smallest margin.
fn worst_verdict(manifest: &Manifest) -> Option<&VerdictEntry> {
    manifest.verdicts.iter().min_by(|a, b| a.least_margin_db().total_cmp(&b.least_margin_db()))
}
