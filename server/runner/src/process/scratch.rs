//! A folder that lasts for one job.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use crate::sys;

pub(super) struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("arena-scratch-").tempdir()?.keep();
        Ok(Self(folder.canonicalize()?))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Makes what is in `folder` appear here, so that an agent finds its files by their usual names
    /// and can still make new ones beside them.
    pub fn link_to(&self, folder: &Path) -> io::Result<()> {
        fs::read_dir(folder)?.try_for_each(|entry| {
            entry.and_then(|e| sys::mirror(&e.path(), &self.0.join(e.file_name())))
        })
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = remove_tree(&self.0);
    }
}

/// Removes a folder that an agent, now gone, may have locked parts of.
pub(crate) fn remove_tree(root: &Path) -> io::Result<()> {
    fs::remove_dir_all(root).or_else(|_| {
        let mut folders = vec![root.to_owned()];
        while let Some(folder) = folders.pop() {
            sys::unlock_folder(&folder)?;
            let inner = fs::read_dir(&folder)?
                .flatten()
                .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()));
            folders.extend(inner.map(|entry| entry.path()));
        }
        fs::remove_dir_all(root)
    })
}
