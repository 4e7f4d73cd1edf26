//! `*` in a command that no shell runs.

use std::{fs, path::Path};

/// The paths from `folder` that a pattern stands for, in order. No link is followed, and nothing above
/// the folder is listed.
pub(super) fn expand(folder: &Path, pattern: &str) -> Vec<String> {
    if pattern.starts_with('/') {
        return Vec::new();
    }
    let mut found = vec![String::new()];
    let mut parts = pattern.split('/').filter(|part| !["", "."].contains(part)).peekable();
    while let Some(part) = parts.next() {
        let is_last = parts.peek().is_none();
        let inside = |above: &String| {
            let entries = fs::read_dir(folder.join(above)).into_iter().flatten().flatten();
            entries
                .filter(|entry| is_last || entry.file_type().is_ok_and(|kind| kind.is_dir()))
                .filter_map(|entry| entry.file_name().into_string().ok())
                .filter(|name| fits(part, name))
                .map(|name| format!("{above}{name}{}", if is_last { "" } else { "/" }))
                .collect::<Vec<_>>()
        };
        found = found.iter().flat_map(inside).collect();
    }
    found.sort();
    // No name may pass for an option.
    found.into_iter().map(|it| if it.starts_with('-') { format!("./{it}") } else { it }).collect()
}

fn fits(pattern: &str, name: &str) -> bool {
    let Some((start, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = name.strip_prefix(start).and_then(|name| name.strip_suffix(end));
    let left = inner.and_then(|inner| {
        middle.split('*').try_fold(inner, |left, piece| Some(left.split_once(piece)?.1))
    });
    left.is_some() && name.starts_with('.') == pattern.starts_with('.')
}
