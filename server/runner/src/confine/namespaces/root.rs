//! The file system that a program sees: one tmpfs for all that it writes, so that it can move a file
//! between its folders, with the machine's readable parts mounted in it.

use std::{
    fs::{self, File, Permissions},
    io,
    os::unix::fs::{MetadataExt, PermissionsExt, symlink},
    path::{Path, PathBuf},
};

use rustix::{
    fs::{XattrFlags, setxattr},
    mount::{
        MountFlags, MountPropagationFlags, UnmountFlags, mount, mount_bind, mount_change, unmount,
    },
    process::pivot_root,
};

use super::{
    Doing, HOST, ID, USER,
    mounts::{self, NEW, OLD, View, mount_tmpfs, under},
};
use crate::{
    Caps, Program,
    confine::{
        monitor::Monitor,
        processor_files,
        storage::{BLOCK, Originals, Store},
    },
    program::{FILES, Places, Workspace},
    sandbox::Policy,
    tree::Tree,
};

pub const SHARED_MEMORY: &str = "/dev/shm";
/// The tmpfs, and the layer of it that becomes the root.
const DATA: &str = "/data";
const UPPER: &str = "/data/upper";
/// A submission that takes more room than this is not copied, but seen through an overlay. A small one
/// is copied, because a folder of an overlay's lower layer cannot be renamed.
const COPY_UP_TO: u64 = 4 << 20;

/// What the supervisor needs once it is inside.
pub struct Root {
    pub places: Places,
    pub monitor: Monitor,
    pub largest_file: u64,
}

/// Makes the new root, and leaves this machine's behind.
pub fn enter(program: &Program, policy: &Policy) -> io::Result<Root> {
    let places = Places {
        files: Path::new("/").join(FILES),
        home: "/agent".into(),
        temporary: "/tmp".into(),
    };
    let own = [
        "/tmp",
        "/var/tmp",
        "/agent",
        "/files",
        SHARED_MEMORY,
        "/etc/passwd",
        "/etc/group",
        "/etc/hosts",
        "/etc/nsswitch.conf",
    ];
    let (view, dir) = (View::plan(policy, &own), Path::new(&program.dir).canonicalize()?);
    let processor_files = processor_files();
    leave_old_root()?;

    let (original, is_build) = (under(OLD, &dir), program.workspace == Workspace::Build);
    let tree = Tree::read(&original)?;
    let size: u64 = tree.items.iter().map(|(_, meta)| room(meta.len())).sum();
    mount_data(policy.caps, size)?;
    let originals =
        if is_build || size <= COPY_UP_TO { None } else { mount_overlay(&original, &tree).ok() };
    let files = under(NEW, &places.files);
    if originals.is_none() {
        mount_bind(UPPER, NEW)?;
        match is_build {
            true => mounts::show(&dir, &files, true)?,
            false => tree.copy_to(&files, &places.files)?,
        }
    }
    let shared_memory = furnish(&places, policy.caps)?;
    view.build()?;
    // If the teacher is root, the program owns the kernel's settings, so these must be read-only too.
    let flags = MountFlags::RDONLY | MountFlags::NOSUID | MountFlags::NODEV | MountFlags::NOEXEC;
    mount("proc", under(NEW, "/proc".as_ref()), "proc", flags, None).doing("mount /proc")?;
    for (number, (path, content)) in processor_files.iter().enumerate() {
        let (stand_in, target) = (format!("/stand-in-{number}"), under(NEW, path.as_ref()));
        if target.exists() {
            fs::write(&stand_in, content)?;
            mount_bind(stand_in, target)?;
        }
    }
    mounts::make_read_only(&[NEW.into(), files, under(NEW, SHARED_MEMORY.as_ref())])?;

    let mut stores = vec![Store::Tmpfs(File::open(DATA)?.into())];
    stores.extend(is_build.then(|| Store::Folder(places.files.clone())));
    std::env::set_current_dir(NEW)?;
    pivot_root(".", ".")?;
    unmount(".", UnmountFlags::DETACH)?;
    std::env::set_current_dir("/")?;

    let mut shared = vec![Store::Tmpfs(shared_memory.into())];
    shared.extend(File::open("/proc/sysvipc/shm").map(Store::Segments));
    let monitor = Monitor::new(policy.caps, stores, originals, shared);
    Ok(Root { places, monitor, largest_file: policy.caps.largest_file(size) })
}

/// What a file of this length takes.
fn room(length: u64) -> u64 {
    length.max(1).next_multiple_of(BLOCK)
}

/// Moves to an empty root, with this machine's under [`OLD`].
fn leave_old_root() -> io::Result<()> {
    // Any folder that is sure to be there will do, since the pivot uncovers it again.
    const ANY: &str = "/tmp";
    mount_change("/", MountPropagationFlags::PRIVATE | MountPropagationFlags::REC)?;
    mount_tmpfs(ANY.as_ref(), "mode=700")?;
    for folder in [OLD, NEW, DATA] {
        fs::create_dir(under(ANY, folder.as_ref()))?;
    }
    pivot_root(ANY, under(ANY, OLD.as_ref()))?;
    std::env::set_current_dir("/")
}

/// The options of a tmpfs that fills up only past a cap, so that the monitor sees the cap broken.
fn past_the_cap(bytes: u64) -> String {
    let bytes = bytes + (4 << 20);
    format!("size={bytes},nr_inodes={}", bytes / BLOCK)
}

fn mount_data(caps: Caps, own_size: u64) -> io::Result<()> {
    mount_tmpfs(DATA.as_ref(), &past_the_cap((caps.disk_mib << 20) + own_size))?;
    fs::create_dir(UPPER)
}

/// Makes the root an overlay on the folder that holds the program's folder. This needs Linux 6.6.
fn mount_overlay(original: &Path, tree: &Tree) -> io::Result<Originals> {
    let lower = original
        .parent()
        .filter(|_| original.ends_with(FILES))
        .ok_or(io::ErrorKind::Unsupported)?;
    let mut beside = Vec::new();
    for entry in fs::read_dir(lower)? {
        let entry = entry?;
        if entry.file_name() != FILES {
            // It would be part of the root. The builder's own files are removed from there below.
            let is_file = entry.file_type()?.is_file();
            beside.push(is_file.then(|| entry.file_name()).ok_or(io::ErrorKind::Unsupported)?);
        }
    }
    // A file of another group could not be copied up, and so could not be changed.
    let top = original.metadata()?;
    if tree
        .items
        .iter()
        .map(|(_, meta)| meta)
        .chain([&top])
        .any(|meta| (meta.uid(), meta.gid()) != (ID, ID))
    {
        return Err(io::ErrorKind::Unsupported.into());
    }
    // Without these attributes, an overlay cannot make a folder where one was removed.
    setxattr(DATA, "user.test", b"", XattrFlags::empty())?;
    fs::create_dir("/data/work")?;
    fs::create_dir("/lower")?;
    mount_bind(lower, "/lower")?;
    let upper = File::open(UPPER)?.into();
    let options = c"lowerdir=/lower,upperdir=/data/upper,workdir=/data/work,userxattr";
    mount("overlay", NEW, "overlay", MountFlags::NOSUID | MountFlags::NODEV, options)?;
    // The arena locks one of them, and the program must not get to hold that lock.
    beside.iter().for_each(|name| _ = fs::remove_file(Path::new(NEW).join(name)));
    let files =
        tree.items.iter().map(|(path, meta)| (Path::new(FILES).join(path), room(meta.len())));
    Ok(Originals { upper, files: files.collect() })
}

/// Adds what every system has. Returns the root of its shared memory.
fn furnish(places: &Places, caps: Caps) -> io::Result<File> {
    let inside = |path: &str| -> PathBuf { under(NEW, path.as_ref()) };
    for folder in ["/etc", "/proc", "/tmp", "/var/tmp", SHARED_MEMORY] {
        fs::create_dir_all(inside(folder))?;
    }
    fs::create_dir(under(NEW, &places.home))?;
    let home = places.home.display();
    fs::write(
        inside("/etc/passwd"),
        format!("{USER}:x:{ID}:{ID}::{home}:/bin/sh\nnobody:x:65534:65534::/:/bin/false\n"),
    )?;
    fs::write(inside("/etc/group"), format!("{USER}:x:{ID}:\nnogroup:x:65534:\n"))?;
    fs::write(inside("/etc/hosts"), format!("127.0.0.1 localhost {HOST}\n::1 localhost\n"))?;
    fs::write(inside("/etc/nsswitch.conf"), "passwd: files\ngroup: files\nhosts: files\n")?;
    symlink("/proc/self/fd", inside("/dev/fd"))?;
    for (number, name) in ["/dev/stdin", "/dev/stdout", "/dev/stderr"].into_iter().enumerate() {
        symlink(format!("/proc/self/fd/{number}"), inside(name))?;
    }
    for folder in ["/", "/dev", "/etc", "/var"] {
        fs::set_permissions(inside(folder), Permissions::from_mode(0o555))?;
    }
    mount_tmpfs(&inside(SHARED_MEMORY), &past_the_cap(caps.memory_mib << 20))?;
    File::open(inside(SHARED_MEMORY))
}
