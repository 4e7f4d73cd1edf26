//! Sorting the class's download into one bundle of files for each student.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

use arena_games::{Problem, plain_text};
use arena_runner::submission::{Files, SizeLimits};

use super::{
    Bundle,
    layout::{self, Hints, Layout, Top, Upload, gradescope::METADATA, is_document},
    listing::{self, Item, Place},
    renamed,
};
use crate::{Progress, words::some_of};

/// A file or folder, with what its name says.
type Handed<'a> = (&'a Item, Upload);

/// The bundles in a folder or a zip, in order of name. `out` is passed over if it lies among them.
pub(crate) fn survey(
    download: &Path,
    out: Option<&Path>,
    hints: &Hints,
    progress: &dyn Progress,
) -> Result<Vec<Bundle>, Problem> {
    let warn = |text: String| progress.warn(&plain_text(&text));
    let mut items = listing::list(download, out, hints, progress)?;
    // Of two files with one name, the later upload has the higher number, and so comes last.
    items.sort_by(|a, b| (a.top.name.len(), &a.top).cmp(&(b.top.name.len(), &b.top)));
    let uploads = read_names(&items, hints, &warn)?;
    let mut owners: BTreeMap<(String, String), Vec<Handed<'_>>> = BTreeMap::new();
    for item in &items {
        if let Some(upload) = uploads.get(&item.top) {
            // A number stays the same when a name is corrected.
            let is_numbered = upload.id.is_some() && upload.origin.layout != Layout::Moodle;
            let name = if is_numbered { String::new() } else { upload.origin.owner.clone() };
            owners.entry((name, upload.key.clone())).or_default().push((item, upload.clone()));
        }
    }
    if owners.is_empty() {
        let fix = "give a folder with one folder, file or zip for each student, or the zip from your course site";
        return Err(Problem::new(format!("{} holds no submissions", download.display()), fix));
    }
    let mut bundles = Vec::new();
    for ((_, key), handed) in owners {
        bundles.push((bundle(last_attempt(handed, &warn)?, &warn), key));
    }
    Ok(tell_namesakes_apart(bundles))
}

/// What the name of each thing at the top says, without those that are nobody's.
fn read_names(
    items: &[Item],
    hints: &Hints,
    warn: &dyn Fn(String),
) -> Result<BTreeMap<Top, Upload>, Problem> {
    let tops: BTreeSet<&Top> = items.iter().map(|item| &item.top).collect();
    let tops: Vec<Top> = tops.into_iter().cloned().collect();
    let layout = hints.layout.map_or_else(|| layout::decide(&tops), Ok)?;
    let text = |name: &str| {
        let missing = || Problem::new(format!("there is no {name}"), "leave out --layout");
        items.iter().find(|item| item.top.name == name).ok_or_else(missing)?.text()
    };
    let read = layout::read(layout, &tops, hints, &text, warn)?;
    let mut uploads = BTreeMap::new();
    for (top, upload) in tops.into_iter().zip(read) {
        let is_the_sites =
            top.name == METADATA || (layout == Layout::Brightspace && top.name == "index.html");
        let upload = match upload {
            Some(upload) => upload,
            None if is_the_sites => continue,
            None if !top.is_folder && is_document(&top.name) => {
                warn(format!("{} is not a submission, and is left out", top.name));
                continue;
            }
            None => {
                if layout != Layout::Plain {
                    warn(format!(
                        "{} is not named as {layout} names files, so it is an entry of its own",
                        top.name
                    ));
                }
                Upload::plain(&top)
            }
        };
        uploads.insert(top, upload);
    }
    Ok(uploads)
}

/// The names of the files in it, as the student gave them.
fn file_names((item, upload): &Handed<'_>) -> Vec<String> {
    match &item.place {
        _ if upload.is_receipt => Vec::new(),
        Place::Disk(path) if item.top.is_folder => {
            let paths = Files::of_folder(path, SizeLimits::default()).unwrap_or_default().paths;
            paths.iter().map(|path| path.display().to_string()).collect()
        }
        _ if item.top.is_folder => vec![item.inner.clone()],
        _ => vec![upload.file.clone()],
    }
}

/// Of one student's attempts, the last that holds more than documents.
fn last_attempt<'a>(
    mut handed: Vec<Handed<'a>>,
    warn: &dyn Fn(String),
) -> Result<Vec<Handed<'a>>, Problem> {
    let attempts: BTreeSet<&String> = handed.iter().map(|(_, upload)| &upload.attempt).collect();
    let (count, owner) = (attempts.len(), handed[0].1.origin.owner.clone());
    if count == 1 {
        return Ok(handed);
    }
    if handed.iter().any(|(_, upload)| upload.origin.handed_in.is_none()) {
        return Err(Problem::new(
            format!("cannot tell which attempt of {owner} is the last: {}", some_of(attempts)),
            "take the earlier ones out of the download, or download it with dates in English",
        ));
    }
    let code = |one: &Handed<'_>| file_names(one).into_iter().filter(|name| !is_document(name));
    let merit = |one: &&Handed<'_>| {
        (code(one).next().is_some(), one.1.origin.handed_in, one.1.attempt.clone())
    };
    let last = handed.iter().max_by_key(merit).expect("there are several").1.attempt.clone();
    let earlier: Vec<Handed<'_>> = handed.extract_if(.., |one| one.1.attempt != last).collect();
    let used: BTreeSet<String> = handed.iter().flat_map(file_names).collect();
    let unused: BTreeSet<String> =
        earlier.iter().flat_map(code).filter(|name| !used.contains(name)).collect();
    let lacking = match unused.is_empty() {
        true => String::new(),
        false => format!("; only the others have {}", some_of(unused)),
    };
    warn(format!("{owner} has {count} attempts, and that of {last} is used{lacking}"));
    Ok(handed)
}

fn bundle(handed: Vec<Handed<'_>>, warn: &dyn Fn(String)) -> Bundle {
    let first = handed.iter().find(|(_, upload)| upload.origin.attachment.is_some());
    let Upload { mut origin, id, .. } = first.unwrap_or(&handed[0]).1.clone();
    origin.owner = plain_text(&origin.owner).trim().to_owned();
    let mut bundle = Bundle {
        name: if origin.owner.is_empty() { "unnamed".into() } else { origin.owner.clone() },
        student_id: id.as_deref().map(plain_text),
        late: handed.iter().any(|(_, upload)| upload.late),
        origin,
        parts: BTreeMap::new(),
    };
    for (Item { place, top, inner }, upload) in handed.into_iter().filter(|it| !it.1.is_receipt) {
        let part = match place {
            // A student may have several folders, and each is copied whole.
            Place::Disk(_) if top.is_folder => &top.name,
            _ if top.is_folder => inner,
            _ => &upload.file,
        };
        let is_file = !(part.is_empty() || part.ends_with('/'));
        if bundle.parts.insert(part.clone(), place.clone()).is_some() && is_file {
            warn(format!("{} handed in {part} twice, and only {} is used", bundle.name, top.name));
        }
    }
    for name in bundle
        .parts
        .keys()
        .filter(|name| bundle.origin.layout != Layout::Plain && !is_document(name))
    {
        if let Some(plain) = renamed::plain(name).filter(|plain| bundle.parts.contains_key(plain)) {
            warn(format!(
                "{} handed in both {plain} and {name}; --dry-run shows which is run",
                bundle.name
            ));
        }
    }
    bundle
}

fn tell_namesakes_apart(mut bundles: Vec<(Bundle, String)>) -> Vec<Bundle> {
    bundles.sort_by(|(a, a_key), (b, b_key)| (&a.name, a_key).cmp(&(&b.name, b_key)));
    let names: Vec<String> = bundles.iter().map(|(bundle, _)| bundle.name.clone()).collect();
    let mut unique: BTreeMap<String, Bundle> = BTreeMap::new();
    for (mut bundle, key) in bundles {
        if names.iter().filter(|other| **other == bundle.name).count() > 1 {
            bundle.name = format!("{} ({})", bundle.name, plain_text(&key));
        }
        while unique.contains_key(&bundle.name) {
            bundle.name.push('+');
        }
        unique.insert(bundle.name.clone(), bundle);
    }
    unique.into_values().collect()
}
