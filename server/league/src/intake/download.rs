//! Sorting the class's download into one bundle of files for each student.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
};

use arena_games::{Problem, plain_text};
use arena_runner::submission::{Archive, Fault, Files, SizeLimits, is_clutter, is_zip, respell};

use super::names::{Numbered, Owner};
use crate::Progress;

/// A file of these kinds at the top, that is nobody's by its name, is the teacher's.
const PAPERWORK: [&str; 11] =
    ["csv", "docx", "html", "json", "jsonl", "log", "md", "pdf", "toml", "txt", "xlsx"];

#[derive(Clone, Debug)]
enum Place {
    Disk(PathBuf),
    /// A zip, and an index into it.
    Zip(PathBuf, usize),
}

/// What one student handed in.
#[derive(Clone, Debug)]
pub struct Bundle {
    /// Unique in the class, and free of control characters.
    pub name: String,
    /// The number that Canvas or Moodle gave the student.
    pub student_id: Option<String>,
    /// Whether Canvas marked it as late.
    pub late: bool,
    /// Each file or folder, by its path in the submission.
    parts: BTreeMap<String, Place>,
    numbered: Vec<Numbered>,
}

/// The bundles in a folder or a zip, in order of name. `out` is passed over if it lies among them.
pub(crate) fn survey(
    download: &Path,
    out: Option<&Path>,
    progress: &dyn Progress,
) -> Result<Vec<Bundle>, Problem> {
    let mut listed = if download.is_file() && is_zip(download) {
        list_zip(download)?
    } else {
        list_folder(download, out)?
    };
    // Of two files with one name, the later upload has the higher number, and so comes last.
    listed.sort_by(|(_, a, _), (_, b, _)| (a.len(), a).cmp(&(b.len(), b)));
    let mut bundles: BTreeMap<(String, Option<String>, String), Bundle> = BTreeMap::new();
    for (place, path, is_folder) in listed {
        let (top, inner) = path.split_once('/').unwrap_or((&path, ""));
        let Owner { name, id, late, file, numbered } =
            Owner::of(top, is_folder || !inner.is_empty());
        let extension =
            Path::new(&file).extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if id.is_none() && PAPERWORK.contains(&&*extension) {
            progress.warn(&format!("{top} is not a submission, and is left out"));
            continue;
        }
        let name = Some(plain_text(&name).trim().to_owned())
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| "unnamed".into());
        let key =
            (name.clone(), id.clone(), if id.is_some() { String::new() } else { top.to_owned() });
        let bundle = bundles.entry(key).or_insert_with(|| Bundle {
            name,
            student_id: id,
            late: false,
            parts: BTreeMap::new(),
            numbered: Vec::new(),
        });
        bundle.late |= late;
        // A student may have several folders, and each is copied whole.
        let part = match (inner, &*file) {
            ("", "") if matches!(place, Place::Disk(_)) => path.clone(),
            ("", _) => file,
            _ => inner.to_owned(),
        };
        if bundle.parts.insert(part.clone(), place).is_none() {
            bundle.numbered.extend(numbered);
        } else if !is_folder {
            let text = format!("{} handed in {part} twice, and only {path} is used", bundle.name);
            progress.warn(&plain_text(&text));
        }
    }
    if bundles.is_empty() {
        let fix = "give a folder with one folder, file or zip for each student, or the zip from Canvas or Moodle";
        return Err(Problem::new(format!("{} holds no submissions", download.display()), fix));
    }
    Ok(tell_namesakes_apart(bundles))
}

fn tell_namesakes_apart(
    bundles: BTreeMap<(String, Option<String>, String), Bundle>,
) -> Vec<Bundle> {
    let names: Vec<String> = bundles.values().map(|bundle| bundle.name.clone()).collect();
    let mut unique: BTreeMap<String, Bundle> = BTreeMap::new();
    for ((name, id, top), mut bundle) in bundles {
        if names.iter().filter(|other| **other == name).count() > 1 {
            bundle.name = format!("{name} ({})", id.unwrap_or_else(|| plain_text(&top)));
        }
        while unique.contains_key(&bundle.name) {
            bundle.name.push('+');
        }
        unique.insert(bundle.name.clone(), bundle);
    }
    unique.into_values().collect()
}

/// Each thing, with its path from the top and whether it is a folder.
type Listing = Vec<(Place, String, bool)>;

fn list_folder(folder: &Path, out: Option<&Path>) -> Result<Listing, Problem> {
    let unreadable = |error| {
        Problem::new(
            format!("cannot read {}: {error}", folder.display()),
            "give a folder or a zip of submissions",
        )
    };
    let out = out.and_then(|out| out.canonicalize().ok());
    let mut listed = Vec::new();
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let path = entry.path();
        let holds_out = out
            .as_ref()
            .zip(path.canonicalize().ok())
            .is_some_and(|(out, path)| out.starts_with(path));
        if !is_clutter(&entry.file_name()) && !holds_out && !path.join("work/run.lock").exists() {
            listed.push((
                Place::Disk(path.clone()),
                entry.file_name().to_string_lossy().into_owned(),
                path.is_dir(),
            ));
        }
    }
    listed.sort_by(|a, b| a.1.cmp(&b.1));
    Ok(listed)
}

fn list_zip(zip: &Path) -> Result<Listing, Problem> {
    let mut files = Archive::open(zip)?.files()?;
    let is_hidden = |path: &str| {
        path.split('/').next().is_some_and(|top| top != ".." && is_clutter(top.as_ref()))
    };
    files.retain(|(_, path)| !is_hidden(path));
    // Someone may have zipped the folder that holds the class.
    while let Some((top, _)) = files.first().and_then(|(_, path)| path.split_once('/'))
        && Owner::of(top, true).id.is_none()
        && let prefix = format!("{top}/")
        && files.iter().all(|(_, path)| path.starts_with(&prefix))
    {
        files.iter_mut().for_each(|(_, path)| drop(path.drain(..prefix.len())));
        files.retain(|(_, path)| !path.is_empty() && !is_hidden(path));
    }
    Ok(files
        .into_iter()
        .map(|(index, path)| {
            let is_folder = path.ends_with('/');
            (Place::Zip(zip.to_owned(), index), path, is_folder)
        })
        .collect())
}

impl Bundle {
    /// One file, archive or folder, handed in under this name.
    pub fn of_path(name: &str, path: &Path) -> Self {
        let file = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let parts = BTreeMap::from([(file, Place::Disk(path.to_owned()))]);
        Self { name: plain_text(name), student_id: None, late: false, parts, numbered: Vec::new() }
    }

    /// Copies or unpacks the bundle, and nothing of anyone else's, into an empty folder.
    pub(super) fn stage(&self, folder: &Path, limits: SizeLimits) -> Result<(), Fault> {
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
            Archive::open(zip)?.unpack(&zipped, folder, limits)?;
        }
        self.remove_numbers(folder, limits)?;
        respell(folder, limits)
    }

    /// Takes off the numbers that Canvas added, as far as they can be told from the student's own.
    fn remove_numbers(&self, folder: &Path, limits: SizeLimits) -> Result<(), Fault> {
        if self.numbered.is_empty() {
            return Ok(());
        }
        let code = Files::of_folder(folder, limits)?.code();
        for file in self.numbered.iter().filter(|file| !file.is_named_in(&code)) {
            let plain = file.plain();
            let is_shared = self.parts.contains_key(&plain)
                || self.numbered.iter().filter(|other| other.plain() == plain).count() > 1;
            let (from, to) = (folder.join(file.given()), folder.join(plain));
            if !is_shared && from.is_file() && !to.exists() {
                fs::rename(from, to)?;
            }
        }
        Ok(())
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
