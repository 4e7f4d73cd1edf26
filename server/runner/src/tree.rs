//! Copying and removing folders that a stranger's program has had its hands on.

use std::{
    collections::HashMap,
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

    /// Makes `folder` a copy, which a program will know as `seen_as`. It takes no more room than the
    /// original, which is what a build was held to.
    pub fn copy_to(&self, folder: &Path, seen_as: &Path) -> io::Result<()> {
        fs::create_dir(folder)?;
        let mut copies: HashMap<u64, PathBuf> = HashMap::new();
        for (path, meta) in &self.items {
            let (from, to) = (self.root.join(path), folder.join(path));
            if meta.is_dir() {
                fs::create_dir(to)?;
            } else if meta.is_symlink() {
                let target = fs::read_link(from)?;
                let inside = target.strip_prefix(&self.root).map(|rest| seen_as.join(rest));
                link(inside.as_deref().unwrap_or(&target), &to)?;
            } else if let Some(twin) = shared_inode(meta).and_then(|inode| copies.get(&inode)) {
                fs::hard_link(twin, to)?;
            } else if meta.is_file() {
                copies.extend(shared_inode(meta).map(|inode| (inode, to.clone())));
                let mut copy = File::create_new(to)?;
                copy_data(&mut File::open(from)?, meta, &mut copy)?;
                copy.set_modified(meta.modified()?)?;
                copy.set_permissions(meta.permissions())?;
            }
        }
        Ok(())
    }
}

/// What a file has in common with its other names, if it has any.
#[cfg(unix)]
fn shared_inode(meta: &Metadata) -> Option<u64> {
    use std::os::unix::fs::MetadataExt;
    (meta.is_file() && meta.nlink() > 1).then(|| meta.ino())
}

#[cfg(not(unix))]
fn shared_inode(_meta: &Metadata) -> Option<u64> {
    None
}

/// Leaves a file's holes as holes. Where the file system can, the rest is shared and not copied.
#[cfg(target_os = "linux")]
fn copy_data(from: &mut File, meta: &Metadata, to: &mut File) -> io::Result<()> {
    use std::io::Read;

    use rustix::fs::{SeekFrom, seek};
    let mut end = 0;
    loop {
        let start = match seek(&*from, SeekFrom::Data(end)) {
            Err(rustix::io::Errno::NXIO) => return to.set_len(meta.len()),
            start => start?,
        };
        end = seek(&*from, SeekFrom::Hole(start))?;
        seek(&*from, SeekFrom::Start(start))?;
        seek(&*to, SeekFrom::Start(start))?;
        io::copy(&mut from.take(end - start), to)?;
    }
}

#[cfg(not(target_os = "linux"))]
fn copy_data(from: &mut File, _meta: &Metadata, to: &mut File) -> io::Result<()> {
    io::copy(from, to).map(drop)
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

    #[cfg(target_os = "linux")]
    #[test]
    fn a_copy_keeps_holes_and_hard_links() {
        use std::os::unix::fs::{FileExt, MetadataExt};
        let dir = tempfile::tempdir().unwrap();
        let [root, copy] = ["root", "copy"].map(|name| dir.path().join(name));
        fs::create_dir(&root).unwrap();
        let sparse = File::create(root.join("one")).unwrap();
        sparse.write_all_at(b"middle", 5 << 20).and_then(|()| sparse.set_len(9 << 20)).unwrap();
        fs::hard_link(root.join("one"), root.join("two")).unwrap();
        Tree::read(&root).unwrap().copy_to(&copy, &copy).unwrap();
        assert!(fs::read(copy.join("two")).unwrap() == fs::read(root.join("one")).unwrap());
        let meta = copy.join("one").metadata().unwrap();
        assert!(meta.nlink() == 2 && meta.blocks() * 512 < 1 << 20);
    }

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
