//! The files that one scenario reads.

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use sha2::{Digest, Sha256};

use super::diagnostic::{Diagnostic, Location, Problem};
use crate::data::text::{self, printable};
use crate::data::{Fault, workbook};

/// More findings than this would bury the first ones.
const MOST_DIAGNOSTICS: usize = 100;

/// Bytes of one of a scenario's texts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    file: u32,
    start: u32,
    end: u32,
}

impl Span {
    /// Other bytes of the same text.
    pub fn moved(self, range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32, ..self }
    }

    /// Whether `next` follows with only one byte between.
    pub fn is_joined_to(self, next: Self) -> bool {
        self.file == next.file && self.end + 1 == next.start
    }
}

pub struct Source {
    pub path: PathBuf,
    /// The path as seen from the scenario's folder.
    pub name: String,
    pub text: String,
    /// Of the decoded text, so that it does not change with the encoding or with git's line ends.
    pub hash: String,
    /// The text's start.
    pub span: Span,
}

impl Source {
    /// Whether the text is the value of a `--set`.
    pub fn is_override(&self) -> bool {
        self.name.starts_with("--set ")
    }
}

/// Which columns of a data file were taken as what.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ColumnNote {
    /// The path as seen from the scenario's folder.
    pub file: String,
    /// Such as "`Frequency` (MHz) as the frequency, `Voltage` (mV) as the measured value".
    pub text: String,
}

/// Shared with the tables, since a measured curve's columns are chosen only once its chart is known.
#[derive(Clone, Default)]
pub(super) struct ColumnNotes(Arc<Mutex<BTreeSet<ColumnNote>>>);

impl ColumnNotes {
    pub fn add(&self, file: &str, text: &str) {
        locked(&self.0).insert(ColumnNote { file: printable(file), text: printable(text) });
    }
}

/// In hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Texts, and what was made of them. Each file is read once, so a run sees one state of it.
#[derive(Default)]
pub struct Files {
    /// Texts by path that stand in for the disk.
    archive: Option<BTreeMap<PathBuf, String>>,
    sources: Mutex<Vec<Arc<Source>>>,
    wanted: Mutex<BTreeSet<PathBuf>>,
    /// Held while a file is opened, so that two threads that need it do not both add it.
    opening: Mutex<()>,
    made: Mutex<HashMap<(String, TypeId), Arc<dyn Any + Send + Sync>>>,
    pub(super) notes: ColumnNotes,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Files {
    /// Files that are read from `archive` and not from the disk.
    pub fn archived(archive: BTreeMap<PathBuf, String>) -> Self {
        Self { archive: Some(archive), ..Self::default() }
    }

    /// Every file that was read, by its path from the scenario's folder.
    pub fn archive(&self) -> BTreeMap<PathBuf, String> {
        let sources = self.sources();
        let folder = sources.first().and_then(|scenario| scenario.path.parent()).unwrap_or(Path::new(""));
        let entry = |source: &Arc<Source>| {
            let is_relative = folder.join(&source.name) == source.path;
            (if is_relative { source.name.clone().into() } else { source.path.clone() }, source.text.clone())
        };
        sources.iter().filter(|source| !source.is_override()).map(entry).collect()
    }

    pub(super) fn read(&self, path: &Path, most_bytes: u64) -> Result<String, Fault> {
        self.read_by(path, || text::read(path, most_bytes))
    }

    fn read_by(&self, path: &Path, from_disk: impl FnOnce() -> Result<String, Fault>) -> Result<String, Fault> {
        self.want(path);
        match &self.archive {
            Some(archive) => archive
                .get(path)
                .cloned()
                .ok_or_else(|| Fault::new("the first shard does not hold this file", "run the shards again")),
            None => from_disk(),
        }
    }

    /// The names of the files in a folder.
    pub(super) fn list(&self, folder: &Path) -> std::io::Result<Vec<String>> {
        self.want(folder);
        let paths: Vec<PathBuf> = match &self.archive {
            Some(archive) => archive.keys().filter(|path| path.parent() == Some(folder)).cloned().collect(),
            None => std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?,
        };
        Ok(paths.iter().filter_map(|path| Some(path.file_name()?.to_string_lossy().into_owned())).collect())
    }

    pub(super) fn add(&self, path: PathBuf, name: String, text: String) -> Arc<Source> {
        let mut sources = locked(&self.sources);
        let span = Span { file: sources.len() as u32, start: 0, end: 0 };
        let source = Arc::new(Source { path, name, hash: sha256(text.as_bytes()), text, span });
        sources.push(source.clone());
        source
    }

    pub(super) fn open(&self, path: &Path, name: String, most_bytes: u64) -> Result<Arc<Source>, Fault> {
        self.open_by(path, name, || text::read(path, most_bytes))
    }

    /// The same for a file that may be a workbook, whose text is that of all its sheets.
    pub(super) fn open_table(&self, path: &Path, name: String, most_bytes: u64) -> Result<Arc<Source>, Fault> {
        self.open_by(path, name, || workbook::read_any(path, most_bytes))
    }

    fn open_by(
        &self,
        path: &Path,
        name: String,
        from_disk: impl FnOnce() -> Result<String, Fault>,
    ) -> Result<Arc<Source>, Fault> {
        let _opening = locked(&self.opening);
        let known = locked(&self.sources).iter().find(|source| source.path == path).cloned();
        known.map_or_else(|| Ok(self.add(path.to_owned(), name, self.read_by(path, from_disk)?)), Ok)
    }

    /// Which columns were taken as what, in the order of the files' names.
    pub fn column_notes(&self) -> Vec<ColumnNote> {
        locked(&self.notes.0).iter().cloned().collect()
    }

    /// The path and the name of the file that the text at `origin` calls `written`.
    pub(super) fn resolve(&self, origin: Span, written: &str) -> (PathBuf, String) {
        let origin = self.source(origin);
        // Scenarios travel between Windows and other systems.
        let written = PathBuf::from(written.trim().replace('\\', "/"));
        let beside = |file: &Path| file.parent().unwrap_or(Path::new("")).join(&written);
        let name = if written.is_absolute() {
            written.file_name().unwrap_or_default().into()
        } else {
            beside(Path::new(&origin.name))
        };
        (beside(&origin.path), name.to_string_lossy().replace('\\', "/"))
    }

    /// Notes a file or folder that the scenario depends on, whether or not it exists.
    fn want(&self, path: &Path) {
        locked(&self.wanted).insert(path.to_owned());
    }

    /// Everything that was read or looked for.
    pub fn wanted(&self) -> BTreeSet<PathBuf> {
        locked(&self.wanted).clone()
    }

    pub fn source(&self, span: Span) -> Arc<Source> {
        locked(&self.sources)[span.file as usize].clone()
    }

    pub fn sources(&self) -> Vec<Arc<Source>> {
        locked(&self.sources).clone()
    }

    /// What `make` gives, computed once for each `key`. Other threads that ask for it meanwhile wait.
    pub(super) fn once<T: Send + Sync + 'static>(&self, key: String, make: impl FnOnce() -> T) -> Arc<T> {
        let empty_slot = || Arc::new(OnceLock::<Arc<T>>::new()) as Arc<dyn Any + Send + Sync>;
        let slot = locked(&self.made).entry((key, TypeId::of::<T>())).or_insert_with(empty_slot).clone();
        let slot: &OnceLock<Arc<T>> = slot.downcast_ref().expect("the type is part of the key");
        slot.get_or_init(|| Arc::new(make())).clone()
    }

    /// The problems in the order of the text, errors first. Of those that a sweep repeats, the first is kept.
    pub fn diagnose(&self, mut problems: Vec<Problem>) -> Vec<Diagnostic> {
        let mut seen = HashSet::new();
        problems.retain(|problem| seen.insert((problem.place, problem.severity, problem.hint.clone())));
        // Data files are opened by several threads, in no fixed order, so they follow the scenario by their names.
        problems.sort_by_cached_key(|problem| {
            let span = problem.place.span;
            let other_file = (span.file > 0).then(|| self.source(span).name.clone());
            (!problem.is_error(), other_file, span)
        });
        let left_out = problems.iter().skip(MOST_DIAGNOSTICS).filter(|problem| problem.is_error()).count();
        let diagnose = |Problem { severity, place, cause, hint }| Diagnostic {
            severity,
            cause,
            hint,
            location: Some(self.locate(place.span)),
            used_at: place.used_at.map(|span| self.locate(span)),
        };
        let more = (left_out > 0)
            .then(|| Diagnostic::unplaced(format!("{left_out} more errors are not shown"), "mend those above first"));
        problems.into_iter().take(MOST_DIAGNOSTICS).map(diagnose).chain(more).collect()
    }

    fn locate(&self, span: Span) -> Location {
        const CONTEXT: usize = 160;
        let source = self.source(span);
        let (before, after) = source.text.split_at(source.text.floor_char_boundary(span.start as usize));
        let (lead, rest) = (before.rsplit('\n').next().unwrap_or(""), after.split('\n').next().unwrap_or(""));
        let (marked, trail) =
            rest.split_at(rest.floor_char_boundary((span.end.saturating_sub(span.start) as usize).min(CONTEXT)));
        let shown_lead = printable(&lead[lead.floor_char_boundary(lead.len().saturating_sub(4 * CONTEXT))..]);
        let (marked, trail) = (printable(marked), printable(&trail[..trail.floor_char_boundary(CONTEXT)]));
        Location {
            path: if source.is_override() {
                printable(&source.name)
            } else {
                printable(&source.path.to_string_lossy())
            },
            name: printable(&source.name),
            line: workbook::line_after(before),
            column: lead.chars().count() + 1,
            marked: shown_lead.len()..shown_lead.len() + marked.len(),
            excerpt: shown_lead + &marked + &trail,
        }
    }
}
