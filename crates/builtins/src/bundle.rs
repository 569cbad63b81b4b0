//! The files that a built executable holds. Each keeps the absolute name that it had when it was built,
//! under the name of the executable, where no real file can be.

use ronri_machine::State;
use ronri_term::Atom;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Empty, except in a built executable.
#[derive(Default)]
pub struct Bundle {
    root: PathBuf,
    /// Where relative names are looked for, as these folders were called in the build.
    folders: Vec<PathBuf>,
    files: BTreeMap<PathBuf, Vec<u8>>,
}

impl State for Bundle {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

impl Bundle {
    /// The first of the folders is that of the main file.
    pub fn new(root: PathBuf, folders: Vec<PathBuf>, files: Vec<(PathBuf, Vec<u8>)>) -> Bundle {
        let mut bundle = Bundle { root, folders, files: BTreeMap::new() };
        bundle.files = files.into_iter().map(|(path, bytes)| (bundle.place(&path), bytes)).collect();
        bundle
    }

    /// The present name of what had an absolute name in the build.
    pub fn place(&self, original: &Path) -> PathBuf {
        self.root.join(original.strip_prefix("/").unwrap_or(original))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.files.is_empty()
    }

    /// What a name may have meant in the build.
    pub(crate) fn meanings(&self, name: &Path) -> Vec<PathBuf> {
        self.folders.iter().map(|folder| self.place(&folder.join(name))).collect()
    }

    /// The file with a present, normal name.
    pub(crate) fn file(&self, path: &Path) -> Option<&[u8]> {
        self.files.get(path).map(Vec::as_slice)
    }

    pub(crate) fn has_directory(&self, path: &Path) -> bool {
        path != self.root
            && path.starts_with(&self.root)
            && self.files.keys().any(|file| file != path && file.starts_with(path))
    }

    /// A file's name from the folder of the main file, if it is one of these.
    pub(crate) fn short_name(&self, path: &Path) -> Option<PathBuf> {
        let original = Path::new("/").join(path.strip_prefix(&self.root).ok()?);
        Some(original.strip_prefix(self.folders.first()?).unwrap_or(&original).to_owned())
    }
}
