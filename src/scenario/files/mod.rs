//! The files that one scenario reads. They are found and read once, and kept with what was parsed from them.

mod diagnose;

use std::any::{Any, TypeId};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use sha2::{Digest, Sha256};

use super::diagnostic::Span;
use crate::data::text::{self, printable};
use crate::data::{Fault, table};

/// One text of a scenario: its own file, an included file, a data file or the value of a `--set`.
pub struct Source {
    pub path: PathBuf,
    /// The path as seen from the scenario's folder.
    pub name: String,
    pub text: String,
    /// The hash is of the decoded text, so that it does not change with the encoding or with git's line ends.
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

/// The SHA-256 hash in hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    Sha256::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Reads a file of at most so many bytes from the disk as text.
pub type ReadFromDisk = fn(&Path, u64) -> Result<String, Fault>;

/// Holds a `OnceLock<Arc<T>>` of any `T`.
type CacheSlot = Arc<dyn Any + Send + Sync>;

#[derive(PartialEq, Eq, Hash)]
struct CacheKey {
    name: String,
    value_type: TypeId,
}

/// Texts, and what was made of them. Each file is read once, so a run sees one state of it.
#[derive(Default)]
pub struct Files {
    /// Texts by path that stand in for the disk.
    archive: Option<BTreeMap<PathBuf, String>>,
    sources: Mutex<Vec<Arc<Source>>>,
    /// The files and folders that the scenario depends on, whether or not they exist.
    wanted: Mutex<BTreeSet<PathBuf>>,
    /// Held while a file is opened, so that two threads that need it do not both add it.
    opening: Mutex<()>,
    cache: Mutex<HashMap<CacheKey, CacheSlot>>,
    pub(in crate::scenario) notes: ColumnNotes,
}

impl Files {
    /// Files that are read from `archive` and not from the disk.
    pub fn archived(archive: BTreeMap<PathBuf, String>) -> Self {
        Self { archive: Some(archive), ..Self::default() }
    }

    /// Every file that was read, by its path from the scenario's folder.
    pub fn archive(&self) -> BTreeMap<PathBuf, String> {
        let sources = self.sources();
        let mut archive = BTreeMap::new();
        let Some(scenario) = sources.first() else { return archive };
        for source in sources.iter().filter(|source| !source.is_override()) {
            let is_relative = folder_of(&scenario.path).join(&source.name) == source.path;
            let path = if is_relative { PathBuf::from(&source.name) } else { source.path.clone() };
            archive.insert(path, source.text.clone());
        }
        archive
    }

    /// Everything that was read or looked for.
    pub fn wanted(&self) -> BTreeSet<PathBuf> {
        locked(&self.wanted).clone()
    }

    /// The text that `span` lies in.
    pub fn source(&self, span: Span) -> Arc<Source> {
        locked(&self.sources)[span.file_index()].clone()
    }

    pub fn sources(&self) -> Vec<Arc<Source>> {
        locked(&self.sources).clone()
    }

    /// Which columns were taken as what, in the order of the files' names.
    pub fn column_notes(&self) -> Vec<ColumnNote> {
        self.notes.sorted()
    }

    /// The path and the name of the file that the text at `origin` calls `written`.
    pub(in crate::scenario) fn resolve(&self, origin: Span, written: &str) -> (PathBuf, String) {
        let origin = self.source(origin);
        // Scenarios travel between Windows and other systems.
        let written = PathBuf::from(written.trim().replace('\\', "/"));
        let path = folder_of(&origin.path).join(&written);
        let name = if written.is_absolute() {
            PathBuf::from(written.file_name().unwrap_or_default())
        } else {
            folder_of(Path::new(&origin.name)).join(&written)
        };
        (path, name.to_string_lossy().replace('\\', "/"))
    }

    /// The names of the files in a folder.
    pub(in crate::scenario) fn list(&self, folder: &Path) -> std::io::Result<Vec<String>> {
        self.note_wanted(folder);
        let mut names = Vec::new();
        if let Some(archive) = &self.archive {
            for path in archive.keys().filter(|path| path.parent() == Some(folder)) {
                names.extend(path.file_name().map(|name| name.to_string_lossy().into_owned()));
            }
        } else {
            for entry in std::fs::read_dir(folder)? {
                names.push(entry?.file_name().to_string_lossy().into_owned());
            }
        }
        Ok(names)
    }

    /// The text of a file, which is not kept until it is given to [`Self::add`].
    pub(in crate::scenario) fn read(&self, path: &Path, most_bytes: u64) -> Result<String, Fault> {
        self.read_with(text::read, path, most_bytes)
    }

    /// The text of the scenario itself, which may also come from standard input.
    pub(in crate::scenario) fn read_scenario(&self, path: &Path, most_bytes: u64) -> Result<String, Fault> {
        self.read_with(text::read_file_or_input, path, most_bytes)
    }

    /// Keeps a text, so that spans can point into it.
    pub(in crate::scenario) fn add(&self, path: PathBuf, name: String, text: String) -> Arc<Source> {
        let mut sources = locked(&self.sources);
        let span = Span::start_of_file(sources.len());
        let source = Arc::new(Source { path, name, hash: sha256(text.as_bytes()), text, span });
        sources.push(source.clone());
        source
    }

    /// Reads and keeps a data file, unless it is kept already.
    pub(in crate::scenario) fn open(
        &self,
        from_disk: ReadFromDisk,
        path: &Path,
        name: String,
    ) -> Result<Arc<Source>, Fault> {
        let _opening = locked(&self.opening);
        if let Some(known) = locked(&self.sources).iter().find(|source| source.path == path) {
            return Ok(known.clone());
        }
        let text = self.read_with(from_disk, path, table::MOST_BYTES)?;
        Ok(self.add(path.to_owned(), name, text))
    }

    /// What `make` gives, computed once for each `key`. Other threads that ask for it meanwhile wait.
    pub(in crate::scenario) fn once<T: Send + Sync + 'static>(&self, key: String, make: impl FnOnce() -> T) -> Arc<T> {
        let key = CacheKey { name: key, value_type: TypeId::of::<T>() };
        let slot = self.cache_slot(key, || Arc::new(OnceLock::<Arc<T>>::new()));
        let slot: &OnceLock<Arc<T>> = slot.downcast_ref().expect("the type is part of the key");
        slot.get_or_init(|| Arc::new(make())).clone()
    }

    fn cache_slot(&self, key: CacheKey, empty_slot: fn() -> CacheSlot) -> CacheSlot {
        locked(&self.cache).entry(key).or_insert_with(empty_slot).clone()
    }

    fn read_with(&self, from_disk: ReadFromDisk, path: &Path, most_bytes: u64) -> Result<String, Fault> {
        self.note_wanted(path);
        let Some(archive) = &self.archive else { return from_disk(path, most_bytes) };
        match archive.get(path) {
            Some(text) => Ok(text.clone()),
            None => Err(Fault::new("the first shard does not hold this file", "run the shards again")),
        }
    }

    fn note_wanted(&self, path: &Path) {
        locked(&self.wanted).insert(path.to_owned());
    }
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// Which columns of a data file were taken as what.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ColumnNote {
    /// The path as seen from the scenario's folder.
    pub file: String,
    /// Such as "`Frequency` (MHz) as the frequency, `Voltage` (mV) as the measured value".
    pub text: String,
}

/// All clones add to the same notes. A table keeps a clone, since a measured curve's columns are chosen only once its
/// chart is known.
#[derive(Clone, Default)]
pub struct ColumnNotes(Arc<Mutex<BTreeSet<ColumnNote>>>);

impl ColumnNotes {
    pub fn add(&self, file: &str, text: &str) {
        locked(&self.0).insert(ColumnNote { file: printable(file), text: printable(text) });
    }

    pub(super) fn sorted(&self) -> Vec<ColumnNote> {
        locked(&self.0).iter().cloned().collect()
    }
}

/// The collections behind these locks only grow by whole entries, so they stay usable if another thread panics.
fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
