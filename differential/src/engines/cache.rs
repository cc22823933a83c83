//! The folder of built drivers in the user's cache.

use std::fs::{self, Permissions};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

/// The file in each entry that holds the checksum of its other files.
const CHECKSUM: &str = "checksum";

/// A folder that holds a built driver.
pub(super) enum Folder {
    Cached(PathBuf),
    /// The cache could not be written. This folder is removed when it is dropped.
    Temporary(TempDir),
}

impl Folder {
    pub fn path(&self) -> &Path {
        match self {
            Folder::Cached(path) => path,
            Folder::Temporary(folder) => folder.path(),
        }
    }
}

/// The place of one driver in the cache.
pub(super) struct Entry {
    /// `None` if the user has no cache folder.
    path: Option<PathBuf>,
}

impl Entry {
    /// The entry of the driver that is built from these `inputs` on this kind of machine.
    pub fn of(inputs: impl Hash) -> Entry {
        let key = hash((inputs, std::env::consts::OS, std::env::consts::ARCH));
        Entry { path: dirs::cache_dir().map(|it| it.join(format!("rexamine/driver-{key:016x}"))) }
    }

    /// The entry's folder, if it is there and its files are as they were built.
    pub fn intact(&self) -> Option<Folder> {
        let path = self.path.as_ref()?;
        let recorded = fs::read_to_string(path.join(CHECKSUM)).ok()?;
        (recorded == checksum(path).ok()?).then(|| Folder::Cached(path.clone()))
    }

    /// Removes the entry. It is renamed first, so that no other run sees a part of it.
    pub fn discard(&self) {
        if let Some((path, trash)) = self.path.as_ref().zip(self.folder_beside()) {
            // If this fails, `store` cannot replace the entry either and keeps its own folder.
            let _ = fs::rename(path, trash.path().join("discarded"));
        }
    }

    /// An empty folder to build in: beside the entry if possible, and otherwise a temporary one.
    pub fn build_folder(&self) -> io::Result<TempDir> {
        self.folder_beside().map_or_else(|| private_folder(&std::env::temp_dir()), Ok)
    }

    /// Makes the folder in which the driver was `built` the entry, if the cache can be written.
    pub fn store(&self, built: TempDir) -> io::Result<Folder> {
        fs::write(built.path().join(CHECKSUM), checksum(built.path())?)?;
        let rename = || {
            let path = self.path.clone()?;
            fs::rename(built.path(), &path).ok().map(|()| Folder::Cached(path))
        };
        // If another run was faster, its copy is as good as ours. Anything else is in the way.
        let stored = rename().or_else(|| self.intact()).or_else(|| {
            self.discard();
            rename().or_else(|| self.intact())
        });
        Ok(stored.unwrap_or(Folder::Temporary(built)))
    }

    fn folder_beside(&self) -> Option<TempDir> {
        let cache = self.path.as_ref()?.parent()?;
        fs::create_dir_all(cache).and_then(|()| private_folder(cache)).ok()
    }
}

/// A new folder that only the user can enter, whatever the umask, since programs are run from it.
fn private_folder(parent: &Path) -> io::Result<TempDir> {
    tempfile::Builder::new().permissions(Permissions::from_mode(0o700)).tempdir_in(parent)
}

/// A checksum of the names and contents of the regular files in `folder`.
fn checksum(folder: &Path) -> io::Result<String> {
    let mut files = Vec::new();
    for file in folder.read_dir()? {
        let file = file?;
        if file.file_type()?.is_file() && file.file_name() != CHECKSUM {
            files.push((file.file_name(), hash(fs::read(file.path())?)));
        }
    }
    files.sort();
    Ok(format!("{:016x}\n", hash(files)))
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
