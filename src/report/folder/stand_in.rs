//! A copy of a result folder, made of hard links, which takes its place while its files are replaced.
//!
//! One swap puts the stand-in in place, and a second one brings the folder back with its new results. So at every moment
//! the path shows one whole run and all of the user's own files. The folder itself comes back, rather than a new one,
//! because it has the user's permissions and may be the current folder of a shell.

use std::collections::BTreeSet;
use std::fs::{self, Metadata};
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::readable_entries;

pub use system::swap;

/// The inode numbers of the files that are accounted for. Any other file was saved by the user in the meantime.
#[derive(Default, Serialize, Deserialize)]
pub struct KnownFiles(BTreeSet<u64>);

impl KnownFiles {
    pub fn add_files_of(&mut self, folder: &Path) -> io::Result<()> {
        for entry in fs::read_dir(folder)? {
            self.0.insert(system::inode(&entry?.metadata()?)?);
        }
        Ok(())
    }

    fn contains(&self, file: &Metadata) -> bool {
        system::inode(file).is_ok_and(|inode| self.0.contains(&inode))
    }
}

/// Makes `stand_in` a copy of `folder`. This fails where there are no hard links, and for a file that is protected.
pub fn build(folder: &Path, stand_in: &Path, known: &mut KnownFiles) -> io::Result<()> {
    fs::create_dir(stand_in)?;
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let link = stand_in.join(entry.file_name());
        if entry.file_type()?.is_dir() {
            build(&entry.path(), &link, known)?;
        } else {
            fs::hard_link(entry.path(), &link)?;
            known.0.insert(system::inode(&link.symlink_metadata()?)?);
        }
    }
    system::copy_access(&folder.metadata()?, stand_in)
}

/// Moves what the user has saved into the folder that is now `aside` to the one that is `in_place`.
pub fn rescue_new_files(aside: &Path, in_place: &Path, known: &KnownFiles) -> io::Result<()> {
    for entry in fs::read_dir(aside)? {
        let entry = entry?;
        let metadata = entry.metadata()?;
        let destination = in_place.join(entry.file_name());
        if metadata.is_dir() {
            rescue_new_files(&entry.path(), &destination, known)?;
            continue;
        }
        let was_saved_again = destination.symlink_metadata().is_ok_and(|later| !known.contains(&later));
        if !known.contains(&metadata) && !was_saved_again {
            fs::create_dir_all(in_place)?;
            fs::rename(entry.path(), destination)?;
        }
    }
    Ok(())
}

/// Removes the folder that is aside, even if it has read-only folders in it.
pub fn discard(aside: &Path) {
    if fs::remove_dir_all(aside).is_err() {
        make_writable(aside);
        drop(fs::remove_dir_all(aside));
    }
}

fn make_writable(folder: &Path) {
    if !folder.symlink_metadata().is_ok_and(|metadata| metadata.is_dir()) {
        return;
    }
    system::allow_changes(folder);
    for entry in readable_entries(folder) {
        make_writable(&entry.path());
    }
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
mod system {
    use std::fs::{self, Metadata, Permissions};
    use std::io;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
    use std::path::Path;

    use rustix::fs::{CWD, RenameFlags, renameat_with};

    /// Gives each of two folders the path of the other, in one step.
    pub fn swap(one: &Path, other: &Path) -> io::Result<()> {
        Ok(renameat_with(CWD, one, CWD, other, RenameFlags::EXCHANGE)?)
    }

    pub fn inode(file: &Metadata) -> io::Result<u64> {
        Ok(file.ino())
    }

    /// After a kill the stand-in stays for good, so it has to admit the same people.
    pub fn copy_access(original: &Metadata, folder: &Path) -> io::Result<()> {
        // Only root may give a folder away, but anyone may give it to a group of theirs.
        drop(chown(folder, None, Some(original.gid())));
        drop(chown(folder, Some(original.uid()), None));
        fs::set_permissions(folder, original.permissions())
    }

    pub fn allow_changes(folder: &Path) {
        drop(fs::set_permissions(folder, Permissions::from_mode(0o700)));
    }
}

/// Other systems cannot swap folders, so no stand-in is ever finished there.
#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
mod system {
    use std::fs::Metadata;
    use std::io::{self, ErrorKind::Unsupported};
    use std::path::Path;

    pub fn swap(_one: &Path, _other: &Path) -> io::Result<()> {
        Err(Unsupported.into())
    }

    pub fn inode(_file: &Metadata) -> io::Result<u64> {
        Err(Unsupported.into())
    }

    pub fn copy_access(_original: &Metadata, _folder: &Path) -> io::Result<()> {
        Err(Unsupported.into())
    }

    pub fn allow_changes(_folder: &Path) {}
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn what_the_user_saves_around_a_swap_is_kept() {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().join("results");
        let aside = root.path().join("aside");
        let save = |name: &str, text: &str| {
            fs::write(root.path().join("draft"), text).unwrap();
            fs::rename(root.path().join("draft"), folder.join(name)).unwrap();
        };
        fs::create_dir_all(folder.join("notes")).unwrap();
        save("notes/edited", "first");
        save("edited twice", "first");
        let mut known = KnownFiles::default();
        build(&folder, &aside, &mut known).unwrap();

        save("notes/edited", "second");
        save("edited twice", "second");
        save("new", "first");
        swap(&folder, &aside).unwrap();
        save("edited twice", "third");
        rescue_new_files(&aside, &folder, &known).unwrap();

        let texts = ["notes/edited", "edited twice", "new"].map(|name| fs::read_to_string(folder.join(name)).unwrap());
        assert_eq!(texts, ["second", "third", "first"]);
    }
}
