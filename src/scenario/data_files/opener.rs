//! Opens the data files that a scenario names, and keeps what was made of them for the rest of a sweep.

use std::sync::Arc;

use crate::data::{Fault, quoted};
use crate::scenario::diagnostic::Problem;
use crate::scenario::files::ReadFromDisk;
use crate::scenario::syntax::{At, Reader, Text, TextPlace};
use crate::scenario::{Files, Source, Span};

/// Opens the files for one key of a scenario, and remembers which they were.
pub struct Opener<'a> {
    pub(super) files: &'a Files,
    /// Where the scenario names the file.
    pub(super) named_at: TextPlace,
    pub(super) warnings: Vec<Problem>,
    opened: Vec<Span>,
}

impl Opener<'_> {
    /// Opens a file by its path as the scenario has `written` it.
    pub(super) fn open(&mut self, from_disk: ReadFromDisk, written: &str) -> Result<Arc<Source>, Problem> {
        let (path, name) = self.files.resolve(self.named_at.span, written);
        match self.files.open(from_disk, &path, name) {
            Ok(source) => {
                self.opened.push(source.span);
                Ok(source)
            }
            Err(fault) => Err(self.error(format!("{}: {}", quoted(written), fault.cause), fault.hint)),
        }
    }

    /// An error that points at the file's name in the scenario.
    pub(super) fn error(&self, cause: impl Into<String>, hint: impl Into<String>) -> Problem {
        Problem::error(self.named_at, cause, hint)
    }
}

/// A `fault` as an error that points into the `source`, which the scenario names at `named_at`.
pub fn error_in(source: &Source, named_at: TextPlace, fault: Fault) -> Problem {
    let span = source.span.moved(fault.place.unwrap_or(0..0));
    Problem::error(TextPlace { span, used_at: Some(named_at.span) }, fault.cause, fault.hint)
}

/// All that loading a file gave, which every later reading of the same key must get too.
struct CachedLoad<T> {
    result: Result<T, Problem>,
    warnings: Vec<Problem>,
    opened: Vec<Span>,
}

/// What `load` makes of the file that the scenario calls `written`. It is made once, however often it is asked for,
/// so the `cache_key` must hold everything else that `load` depends on.
pub fn load_once<T: Clone + Send + Sync + 'static>(
    reader: &mut Reader,
    written: &At<Text>,
    cache_key: &str,
    load: impl FnOnce(&mut Opener) -> Result<T, Problem>,
) -> Option<T> {
    let files = reader.files;
    let cached = files.once(format!("{:?}{}{cache_key}", written.place, written.0), || {
        let mut opener = Opener { files, named_at: written.place, warnings: Vec::new(), opened: Vec::new() };
        let result = load(&mut opener);
        CachedLoad { result, warnings: opener.warnings, opened: opener.opened }
    });
    reader.problems.extend_from_slice(&cached.warnings);
    reader.trace.files.extend(&cached.opened);
    reader.accept(cached.result.clone())
}
