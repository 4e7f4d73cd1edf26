//! Copying and removing folders that a stranger's program has had its hands on.

use std::{
    fs::{self, File, Metadata},
    io,
    path::{Path, PathBuf},
};

use walkdir::WalkDir;

use crate::sys;

/// Everything under a folder. Links are never followed.
pub(crate) struct Tree {
    root: PathBuf,
    /// Each path from the root. A folder comes before what it holds.
    pub items: Vec<(PathBuf, Metadata)>,
}

impl Tree {
    pub fn read(root: &Path) -> io::Result<Self> {
        let mut items = Vec::new();
        for entry in WalkDir::new(root).min_depth(1) {
            let entry = entry?;
            let path = entry.path().strip_prefix(root).unwrap_or(entry.path());
            items.push((path.to_owned(), entry.metadata()?));
        }
        Ok(Self { root: root.to_owned(), items })
    }

    /// Makes `folder` a copy, which a program will know as `seen_as`.
    pub fn copy_to(&self, folder: &Path, seen_as: &Path) -> io::Result<()> {
        fs::create_dir(folder)?;
        for (path, meta) in &self.items {
            let (from, to) = (self.root.join(path), folder.join(path));
            if meta.is_dir() {
                fs::create_dir(to)?;
            } else if meta.is_symlink() {
                let target = fs::read_link(from)?;
                let inside = target.strip_prefix(&self.root).map(|rest| seen_as.join(rest));
                link(inside.as_deref().unwrap_or(&target), &to)?;
            } else if meta.is_file() {
                // Where the file system can, this shares the data instead of copying it.
                let mut copy = File::create_new(to)?;
                io::copy(&mut File::open(from)?, &mut copy)?;
                copy.set_modified(meta.modified()?)?;
                copy.set_permissions(meta.permissions())?;
            }
        }
        Ok(())
    }
}

#[cfg(unix)]
fn link(target: &Path, path: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, path)
}

/// Links need a privilege on Windows, so one to a file becomes a copy, and any other is left out.
#[cfg(not(unix))]
fn link(target: &Path, path: &Path) -> io::Result<()> {
    let _ = fs::copy(path.with_file_name(target), path);
    Ok(())
}

/// Leaves what a build has made in a state that can always be copied: all of it is the owner's to
/// read and write, nothing is special, and no path is too long to use under another folder.
pub(crate) fn make_ordinary(root: &Path) {
    const LONGEST: usize = 2048;
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        let _ = sys::unlock_folder(&folder);
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten() {
            let (path, Ok(meta)) = (entry.path(), entry.metadata()) else { continue };
            let is_too_long = path.as_os_str().len() - root.as_os_str().len() > LONGEST;
            if meta.is_dir() && is_too_long {
                let _ = remove_tree(&path);
            } else if meta.is_dir() {
                folders.push(path);
            } else if meta.is_file() {
                make_file_ordinary(&path, &meta);
            } else if !meta.is_symlink() {
                let _ = fs::remove_file(path);
            }
        }
    }
}

#[cfg(unix)]
fn make_file_ordinary(path: &Path, meta: &Metadata) {
    use std::os::unix::fs::PermissionsExt;
    let mode = meta.permissions().mode() & 0o7777;
    if mode & 0o755 | 0o600 != mode {
        let _ = fs::set_permissions(path, fs::Permissions::from_mode(mode & 0o755 | 0o600));
    }
}

#[cfg(not(unix))]
fn make_file_ordinary(_path: &Path, _meta: &Metadata) {}

/// Removes a folder, however deep it is and whatever parts of it have been locked.
pub(crate) fn remove_tree(root: &Path) -> io::Result<()> {
    sys::unlock_folder(root)?;
    let (mut folders, mut moved) = (vec![root.to_owned()], 0u64);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(&folder)?.collect::<io::Result<Vec<_>>>()? {
            let mut path = entry.path();
            if !entry.file_type()?.is_dir() {
                fs::remove_file(path)?;
                continue;
            }
            sys::unlock_folder(&path)?;
            // Moving each folder to the top keeps every path short.
            while folder != root && path.parent() != Some(root) {
                moved += 1;
                let top = root.join(format!(".moved-{moved}"));
                if top.symlink_metadata().is_err() {
                    fs::rename(&path, &top)?;
                    path = top;
                }
            }
            folders.push(path);
        }
        if folder != root {
            fs::remove_dir(folder)?;
        }
    }
    fs::remove_dir(root)
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;

    #[test]
    fn a_tree_deeper_than_any_path_is_cut_back_copied_and_removed() {
        let dir = tempfile::tempdir().unwrap();
        let [root, copy, next, outside] =
            ["root", "copy", "next", "outside"].map(|n| dir.path().join(n));
        fs::create_dir(&root).unwrap();
        for _ in 0..60 {
            fs::create_dir(&next).unwrap();
            fs::rename(&root, next.join("d".repeat(100))).unwrap();
            fs::rename(&next, &root).unwrap();
        }
        fs::write(&outside, "kept").unwrap();
        fs::write(root.join("special"), "").unwrap();
        fs::set_permissions(root.join("special"), fs::Permissions::from_mode(0o4100)).unwrap();
        symlink(&outside, root.join("out")).unwrap();
        symlink(root.join("special"), root.join("in")).unwrap();
        assert!(Tree::read(&root).is_err());

        make_ordinary(&root);
        Tree::read(&root).unwrap().copy_to(&copy, &copy).unwrap();
        assert_eq!(copy.join("special").metadata().unwrap().permissions().mode() & 0o7777, 0o700);
        assert_eq!(fs::read_link(copy.join("in")).unwrap(), copy.join("special"));
        assert_eq!(fs::read_link(copy.join("out")).unwrap(), outside);
        remove_tree(&copy).unwrap();
        assert!(!copy.exists() && fs::read_to_string(outside).unwrap() == "kept");
    }
}
