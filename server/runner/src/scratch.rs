//! A folder on the disk that lasts for one run of a program.

use std::{
    fs,
    io::{self, ErrorKind, Write},
    path::PathBuf,
};

use crate::{
    Program,
    link::Report,
    program::{Disk, FILES, Places, Workspace},
    tree::{self, Tree},
};

pub(crate) struct Scratch {
    pub root: PathBuf,
    pub places: Places,
}

impl Scratch {
    /// A home, a temporary folder, and unless it is a build, a copy of the program's files.
    pub fn new(program: &Program) -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("arena-").tempdir()?;
        // On Windows the canonical form is one that many programs cannot work in.
        let root = if cfg!(unix) { folder.path().canonicalize()? } else { folder.path().into() };
        let _ = folder.keep();
        Report::Scratch(root.clone().into()).send();
        let original = PathBuf::from(&program.dir);
        let is_build = program.workspace == Workspace::Build;
        let places = Places {
            files: if is_build { original.clone() } else { root.join(FILES) },
            home: root.join("home"),
            temporary: root.join("tmp"),
        };
        let scratch = Self { root, places };
        crate::sys::unlock_folder(&scratch.root)?;
        fs::create_dir(&scratch.places.home)?;
        fs::create_dir(&scratch.places.temporary)?;
        if !is_build {
            Tree::read(&original)?.copy_to(&scratch.places.files, &scratch.places.files)?;
        }
        Ok(scratch)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = tree::remove_tree(&self.root);
    }
}

/// After a program has failed, blames the machine if there is no room on one of its disks.
pub(crate) fn report_full_disk(disks: &[Disk<'_>]) {
    // A program may delete what it could not finish, so a little room proves nothing.
    const ROOM: usize = 4 << 20;
    for Disk { folder, name } in disks {
        let tried =
            tempfile::tempfile_in(folder).and_then(|mut file| file.write_all(&vec![0; ROOM]));
        if tried
            .is_err_and(|e| matches!(e.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded))
        {
            return Report::Failed(format!("the disk of {} is full", name.display())).send();
        }
    }
}

/// Blames the program for not starting, unless the machine has run out of something.
pub(crate) fn report_unstartable(error: &io::Error) {
    // Too many open files, in the system or in the process, has no kind of its own.
    let is_out_of_files = cfg!(unix) && matches!(error.raw_os_error(), Some(23 | 24));
    if is_out_of_files || matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::OutOfMemory) {
        Report::Failed(format!("no process can be started: {error}")).send();
    } else {
        Report::Unstartable(error.to_string()).send();
    }
}
