//! Showing a program, read-only, the parts of this machine that it may read.

use std::{
    collections::BTreeMap,
    ffi::{CString, OsString},
    fs::{self, DirBuilder, File},
    io,
    os::unix::{
        ffi::OsStringExt,
        fs::{DirBuilderExt, OpenOptionsExt, symlink},
    },
    path::{Component, Path, PathBuf},
};

use rustix::{
    fs::{StatVfsMountFlags, statvfs},
    mount::{MountFlags, mount, mount_bind, mount_bind_recursive, mount_remount},
};

use super::Doing;
use crate::sandbox::Policy;

/// While the new root is being made, the machine's files are under the first, and it is the second.
pub const OLD: &str = "/old";
pub const NEW: &str = "/new";

pub fn under(root: &str, path: &Path) -> PathBuf {
    Path::new(root).join(path.strip_prefix("/").unwrap_or(path))
}

pub fn mount_tmpfs(target: &Path, options: &str) -> io::Result<()> {
    let options = CString::new(options)?;
    Ok(mount("tmpfs", target, "tmpfs", MountFlags::NOSUID | MountFlags::NODEV, &*options)?)
}

#[derive(Debug, PartialEq, Eq)]
enum Item {
    Shown {
        is_folder: bool,
    },
    /// It lies inside something that is shown, and is covered up.
    Hidden {
        is_folder: bool,
    },
    Link(PathBuf),
}

/// What appears at each path. A folder sorts before what it holds.
pub struct View(BTreeMap<PathBuf, Item>);

impl View {
    /// Looks at this machine's files. `own` are the paths that the new root has for itself.
    pub fn plan(policy: &Policy, own: &[&str]) -> Self {
        let mut view = Self(BTreeMap::new());
        let mut wanted = policy.readable.clone();
        while let Some(path) = wanted.pop() {
            let Some(real) = view.follow(&path) else { continue };
            if own.iter().any(|own| real == Path::new(own)) || real.starts_with("/proc") {
                continue;
            }
            if own.iter().any(|own| Path::new(own).starts_with(&real)) {
                wanted.extend(
                    fs::read_dir(real).into_iter().flatten().flatten().map(|entry| entry.path()),
                );
            } else {
                view.0.insert(real.clone(), Item::Shown { is_folder: real.is_dir() });
            }
        }
        for path in &policy.hidden {
            view.0.insert(path.clone(), Item::Hidden { is_folder: path.is_dir() });
        }
        view
    }

    /// The real path of something, noting each link on the way so that it works inside too.
    fn follow(&mut self, path: &Path) -> Option<PathBuf> {
        const MAX_LINKS: usize = 40;
        let parts_of = |path: &Path| -> Vec<PathBuf> {
            path.components().rev().map(|part| PathBuf::from(part.as_os_str())).collect()
        };
        let (mut real, mut rest, mut links) = (PathBuf::new(), parts_of(path), Vec::new());
        while let Some(part) = rest.pop() {
            match part.components().next()? {
                Component::ParentDir => _ = real.pop(),
                Component::CurDir => {}
                _ => real.push(part),
            }
            if real.symlink_metadata().ok()?.is_symlink() {
                let target = fs::read_link(&real).ok().filter(|_| links.len() < MAX_LINKS)?;
                rest.extend(parts_of(&target));
                links.push((real.clone(), Item::Link(target)));
                real.pop();
            }
        }
        self.0.extend(links);
        Some(real)
    }

    /// Makes it all appear in the new root.
    pub fn build(&self) -> io::Result<()> {
        // The folders that the current path lies in, and whether each is shown.
        let mut above: Vec<(&Path, bool)> = Vec::new();
        for (path, item) in &self.0 {
            above.retain(|(folder, _)| path.starts_with(folder));
            let is_visible = above.last().is_some_and(|&(_, is_shown)| is_shown);
            let target = under(NEW, path);
            let done = match (item, is_visible) {
                (Item::Shown { .. } | Item::Link(_), true) | (Item::Hidden { .. }, false) => {
                    continue;
                }
                (Item::Link(to), false) => {
                    make_parents(&target).and_then(|()| symlink(to, &target))
                }
                (&Item::Shown { is_folder }, false) => show(path, &target, is_folder),
                (Item::Hidden { is_folder: true }, true) => {
                    mount_tmpfs(&target, "mode=555,size=64k")
                }
                (Item::Hidden { is_folder: false }, true) => cover_file(&target),
            };
            match done {
                // The new root has its own, or the teacher's file has been removed since.
                Err(error)
                    if matches!(
                        error.kind(),
                        io::ErrorKind::AlreadyExists | io::ErrorKind::NotFound
                    ) && !matches!(item, Item::Shown { .. }) => {}
                done => done.doing(&format!("mount {}", path.display()))?,
            }
            above.push((path, matches!(item, Item::Shown { .. })));
        }
        Ok(())
    }
}

/// The folders on the way to a mount point are not the program's to write in.
fn make_parents(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o555).create(path.parent().unwrap_or(path))
}

pub fn show(path: &Path, target: &Path, is_folder: bool) -> io::Result<()> {
    make_parents(target)?;
    if is_folder {
        fs::create_dir_all(target)?;
    } else {
        File::create(target)?;
    }
    Ok(mount_bind_recursive(under(OLD, path), target)?)
}

/// Puts an empty file that nobody may open in its place.
fn cover_file(target: &Path) -> io::Result<()> {
    const COVER: &str = "/cover";
    File::options().write(true).create(true).truncate(true).mode(0o000).open(COVER)?;
    Ok(mount_bind(COVER, target)?)
}

/// Makes every mount in the new root read-only, except these.
pub fn make_read_only(except: &[PathBuf]) -> io::Result<()> {
    let table = fs::read(under(OLD, "/proc/self/mountinfo".as_ref()))?;
    let points = table
        .split(|&byte| byte == b'\n')
        .filter_map(|line| line.split(|&byte| byte == b' ').nth(4));
    for point in
        points.map(unescape).filter(|point| point.starts_with(NEW) && !except.contains(point))
    {
        // A mount that cannot be reached, because it is covered or private, is no danger.
        let Ok(stats) = statvfs(&point) else { continue };
        // The kernel refuses to drop a restriction that the original has.
        let mut flags = MountFlags::BIND | MountFlags::RDONLY | MountFlags::NOSUID;
        flags.set(MountFlags::NODEV, stats.f_flag.contains(StatVfsMountFlags::NODEV));
        flags.set(MountFlags::NOEXEC, stats.f_flag.contains(StatVfsMountFlags::NOEXEC));
        mount_remount(&point, flags, "").doing(&format!("make {} read-only", point.display()))?;
    }
    Ok(())
}

/// The mount table writes a space, a tab, a line end and a backslash as a backslash and three digits.
fn unescape(field: &[u8]) -> PathBuf {
    let mut pieces = field.split(|&byte| byte == b'\\');
    let mut path = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at(piece.len().min(3));
        path.push(digits.iter().fold(0, |byte: u8, digit| byte << 3 | digit & 7));
        path.extend_from_slice(rest);
    }
    OsString::from_vec(path).into()
}
