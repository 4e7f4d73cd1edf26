//! What one student handed in.

use std::{collections::BTreeMap, fs, path::Path};

use arena_games::{Problem, plain_text};
use arena_runner::submission::{Archive, Fault, Files, SizeLimits, respell};

use super::{Layout, Origin, listing::Place, renamed};

/// What one student handed in.
#[derive(Clone, Debug)]
pub struct Bundle {
    /// Unique in the class, and free of control characters.
    pub name: String,
    /// The number or the login that the download has for the student.
    pub student_id: Option<String>,
    /// Whether Canvas marked it as late.
    pub late: bool,
    /// What else the download says.
    pub origin: Origin,
    /// Each file or folder, by its path in the submission.
    pub(super) parts: BTreeMap<String, Place>,
}

impl Bundle {
    /// One file, archive or folder, handed in under this name.
    pub fn of_path(name: &str, path: &Path) -> Self {
        let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let parts = BTreeMap::from([(file, Place::Disk(path.to_owned()))]);
        let origin = Origin { owner: plain_text(name), ..Origin::default() };
        Self { name: origin.owner.clone(), student_id: None, late: false, origin, parts }
    }

    /// Copies or unpacks the bundle, and nothing of anyone else's, into an empty folder.
    pub(crate) fn stage(&self, folder: &Path, limits: SizeLimits) -> Result<(), Fault> {
        let mut zipped = Vec::new();
        for (name, place) in &self.parts {
            match place {
                Place::Zip(_, index) => zipped.push((*index, name.clone())),
                Place::Disk(path) if path.is_dir() => {
                    Files::of_folder(path, limits)?.copy_to(folder)?
                }
                Place::Disk(path) => copy_file(
                    path,
                    &folder.join(Path::new(name).file_name().unwrap_or("agent".as_ref())),
                    limits,
                )?,
            }
        }
        if let Some(Place::Zip(zip, _)) = self.parts.values().next() {
            // No student made the class's zip, so its damage must not cost one their grade.
            let damaged = || {
                Fault::Arena(std::io::Error::other(format!(
                    "{} is damaged, and must be downloaded again",
                    zip.display()
                )))
            };
            let mut archive = Archive::open(zip).map_err(|_| damaged())?;
            let unpacked = archive.unpack(&zipped, folder, limits);
            unpacked.map_err(|fault| if archive.is_damaged() { damaged() } else { fault })?;
        }
        if matches!(self.origin.layout, Layout::Canvas | Layout::Blackboard | Layout::Brightspace) {
            let loose = self.parts.keys().map(String::as_str).filter(|name| !name.contains('/'));
            renamed::restore(loose, folder, limits)?;
        }
        respell(folder, limits)
    }
}

fn copy_file(from: &Path, to: &Path, limits: SizeLimits) -> Result<(), Fault> {
    let unreadable = |why: String| {
        Problem::new(format!("it cannot be read: {why}"), "check the file and its permissions")
    };
    let meta = fs::metadata(from).map_err(|error| unreadable(error.to_string()))?;
    if !meta.is_file() {
        return Err(unreadable("it is not a regular file".into()).into());
    }
    limits.check(1, meta.len())?;
    let mut source = fs::File::open(from).map_err(|error| unreadable(error.to_string()))?;
    std::io::copy(&mut source, &mut fs::File::create(to)?)?;
    Ok(())
}
