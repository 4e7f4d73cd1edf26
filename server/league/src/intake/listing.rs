//! What a download holds, whether it is a folder or a zip.

use std::{
    fs,
    path::{Path, PathBuf},
};

use arena_games::{Problem, Source};
use arena_runner::submission::{Archive, SizeLimits, is_clutter, is_zip};

use super::{
    code_page,
    layout::{self, Hints, Layout, Top},
};
use crate::{Progress, file_problem};

#[derive(Clone, Debug)]
pub(super) enum Place {
    Disk(PathBuf),
    /// A zip, and an index into it.
    Zip(PathBuf, usize),
}

/// A file in a zip, or a file or a whole folder on the disk.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub place: Place,
    pub top: Top,
    /// Its path inside `top`, which is empty if it is `top` itself.
    pub inner: String,
}

impl Item {
    pub fn text(&self) -> Result<String, Problem> {
        let name = Path::new(&self.top.name);
        let bytes = match &self.place {
            Place::Disk(path) => fs::read(path),
            Place::Zip(zip, index) => tempfile::tempdir().and_then(|dir| {
                let files = [(*index, "file".to_owned())];
                let mut archive = Archive::open(zip).map_err(std::io::Error::other)?;
                let unpacked = archive.unpack(&files, dir.path(), SizeLimits::default());
                unpacked.map_err(|fault| std::io::Error::other(fault.to_string()))?;
                fs::read(dir.path().join("file"))
            }),
        };
        let bytes = bytes.map_err(|error| file_problem("read", name, &error))?;
        Ok(Source::decode("", &bytes).text.clone())
    }
}

/// Lists a download. `out` is passed over if it lies in it.
pub(super) fn list(
    download: &Path,
    out: Option<&Path>,
    hints: &Hints,
    progress: &dyn Progress,
) -> Result<Vec<Item>, Problem> {
    if download.is_file() && is_zip(download) {
        return list_zip(download, hints, progress);
    }
    let items = list_folder(download, out)?;
    // Unpacking a download often puts it into a folder of its own.
    if let [Item { place: Place::Disk(path), top, .. }] = &items[..]
        && top.is_folder
        && hints.layout != Some(Layout::Plain)
        && layout::shape(top) == Layout::Plain
        && let Ok(inner) = list_folder(path, out)
        && let tops = inner.iter().map(|item| item.top.clone()).collect::<Vec<_>>()
        && layout::decide(&tops).is_ok_and(|layout| layout != Layout::Plain)
    {
        return Ok(inner);
    }
    Ok(items)
}

fn list_folder(folder: &Path, out: Option<&Path>) -> Result<Vec<Item>, Problem> {
    let unreadable = |error| {
        Problem::new(
            format!("cannot read {}: {error}", folder.display()),
            "give a folder or a zip of submissions",
        )
    };
    let out = out.and_then(|out| out.canonicalize().ok());
    let mut items = Vec::new();
    for entry in fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let path = entry.path();
        let holds_out = out
            .as_ref()
            .zip(path.canonicalize().ok())
            .is_some_and(|(out, path)| out.starts_with(path));
        if !is_clutter(&entry.file_name()) && !holds_out && !path.join("work/run.lock").exists() {
            let name = entry.file_name().to_string_lossy().into_owned();
            let top = Top { name, is_folder: path.is_dir() };
            items.push(Item { place: Place::Disk(path), top, inner: String::new() });
        }
    }
    items.sort_by(|a, b| a.top.cmp(&b.top));
    Ok(items)
}

fn list_zip(zip: &Path, hints: &Hints, progress: &dyn Progress) -> Result<Vec<Item>, Problem> {
    let mut archive = Archive::open(zip)?;
    if !code_page::settle(&mut archive, &hints.roster) {
        progress.warn(
            "the zip does not say how its names are encoded, so letters beyond English may be wrong; use the zip as it was downloaded",
        );
    }
    let mut files = archive.files()?;
    let is_hidden = |path: &str| {
        path.split('/').next().is_some_and(|top| top != ".." && is_clutter(top.as_ref()))
    };
    files.retain(|(_, path)| !is_hidden(path));
    // Someone may have zipped the folder that holds the class.
    while let Some((top, _)) = files.first().and_then(|(_, path)| path.split_once('/'))
        && layout::shape(&Top { name: top.to_owned(), is_folder: true }) == Layout::Plain
        && let prefix = format!("{top}/")
        && files.iter().all(|(_, path)| path.starts_with(&prefix))
    {
        files.iter_mut().for_each(|(_, path)| drop(path.drain(..prefix.len())));
        files.retain(|(_, path)| !path.is_empty() && !is_hidden(path));
    }
    let item = |(index, path): (usize, String)| {
        let (name, inner) = path.split_once('/').unwrap_or((&path, ""));
        let top = Top { name: name.to_owned(), is_folder: path.contains('/') };
        Item { place: Place::Zip(zip.to_owned(), index), top, inner: inner.to_owned() }
    };
    Ok(files.into_iter().map(item).collect())
}
