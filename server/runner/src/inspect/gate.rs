//! Keeping a rehearsal from the Python packages that only the student has.

use std::{
    fs, io,
    path::{Path, PathBuf},
};

use super::{Inspector, packages::Place};

impl Inspector {
    /// If the course lists its packages, makes a folder that hides all others from a Python that has
    /// it on its `PYTHONPATH`.
    pub fn write_gate(&self, folder: &Path) -> io::Result<Option<PathBuf>> {
        let Some(modules) = self.judge(&Place::Grading).modules_on_offer() else { return Ok(None) };
        fs::create_dir(folder)?;
        fs::write(folder.join("sitecustomize.py"), include_str!("gate.py"))?;
        fs::write(folder.join("offered.txt"), Vec::from_iter(modules).join("\n"))?;
        Ok(Some(folder.to_owned()))
    }
}
