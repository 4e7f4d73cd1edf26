//! Unicode has two spellings of an accented letter. macOS finds a file by either, and Linux does not.

use std::{fs, path::Path};

use unicode_normalization::UnicodeNormalization;
use walkdir::WalkDir;

use super::{Fault, Files, SizeLimits, paths};

/// Gives each file and folder the spelling that the code uses. Use it only on a copy.
pub fn respell(folder: &Path, limits: SizeLimits) -> Result<(), Fault> {
    // A folder is renamed after what is in it.
    let walk = WalkDir::new(folder).min_depth(1).contents_first(true).into_iter().flatten();
    let accented: Vec<_> =
        walk.map(|entry| entry.into_path()).filter(|path| !paths::name(path).is_ascii()).collect();
    if accented.is_empty() {
        return Ok(());
    }
    let files = Files::of_folder(folder, limits)?;
    let code = files.code();
    // An import has no extension.
    let is_used = |name: &str| code.contains(paths::stem(name.as_ref()));
    for path in accented {
        let name = paths::name(&path);
        let is_linked = files.links.iter().any(|(_, target)| target.iter().any(|it| it == name));
        if is_linked || is_used(name) {
            continue;
        }
        let spellings: [String; 2] = [name.nfc().collect(), name.nfd().collect()];
        let wanted = spellings.iter().find(|it| is_used(it)).map(|it| path.with_file_name(it));
        if let Some(wanted) = wanted.filter(|it| it.symlink_metadata().is_err()) {
            fs::rename(&path, wanted)?;
        }
    }
    Ok(())
}
