//! Undoing what a site or a browser adds to the name of a file that it has seen before.

use std::{fs, path::Path};

use arena_runner::submission::{Fault, Files, SizeLimits};

use crate::words::is_number;

/// A name such as `Agent-1.java`. A student may have chosen it too.
struct Renamed<'a> {
    given: &'a str,
    stem: &'a str,
    /// All that was added.
    ending: &'a str,
    extension: &'a str,
}

/// A stem without one `-2`, `(2)` or `-<UUID>`. Canvas adds the last when it has run out of numbers.
fn shorter(stem: &str) -> Option<&str> {
    const UUID: &str = "-00000000-0000-0000-0000-000000000000";
    let is_uuid = |end: &str| {
        end.bytes().zip(UUID.bytes()).all(|(a, b)| a == b || b == b'0' && a.is_ascii_hexdigit())
    };
    let by_uuid = || stem.split_at_checked(stem.len().checked_sub(UUID.len())?);
    let counted = || stem.strip_suffix(')').map_or(stem.rsplit_once('-'), |it| it.rsplit_once('('));
    let found = by_uuid().filter(|(_, end)| is_uuid(end));
    let found = found.or_else(|| counted().filter(|(_, number)| is_number(number)));
    found.map(|(start, _)| start.trim_end_matches([' ', '+'])).filter(|start| !start.is_empty())
}

impl<'a> Renamed<'a> {
    fn of(given: &'a str) -> Option<Self> {
        let (whole, extension) = given.split_at(given.rfind('.').unwrap_or(given.len()));
        let stem = std::iter::successors(shorter(whole), |stem| shorter(stem)).last()?;
        Some(Self { given, stem, ending: &whole[stem.len()..], extension })
    }

    fn plain(&self) -> String {
        format!("{}{}", self.stem, self.extension)
    }

    /// The same file without its last ending, which the student's own number may come before.
    fn one_step_back(&self) -> Option<String> {
        let whole = &self.given[..self.stem.len() + self.ending.len()];
        shorter(whole).filter(|it| *it != self.stem).map(|it| format!("{it}{}", self.extension))
    }

    /// Whether the code spells the name with its ending, or fills a number in.
    fn is_named_in(&self, code: &str) -> bool {
        let ends = |rest: &str| rest.starts_with(['"', '\'']);
        code.match_indices(self.stem).any(|(at, _)| {
            let rest = &code[at + self.stem.len()..];
            let is_filled_in = |rest: &str| ends(rest) || rest.starts_with(['{', '%', '$', '*']);
            rest.strip_prefix(self.ending)
                .is_some_and(|it| ends(it) || it.starts_with(self.extension))
                || self.ending.starts_with('-')
                    && rest.strip_prefix('-').is_some_and(is_filled_in)
                    && !code.contains(&self.plain())
        })
    }
}

/// The name without any such ending, if it has one.
pub(super) fn plain(name: &str) -> Option<String> {
    Renamed::of(name).map(|renamed| renamed.plain())
}

/// Gives these files their own names back, as far as the endings can be told from the student's.
pub(super) fn restore<'a>(
    names: impl Iterator<Item = &'a str>,
    folder: &Path,
    limits: SizeLimits,
) -> Result<(), Fault> {
    let renamed: Vec<Renamed<'_>> = names.filter_map(Renamed::of).collect();
    if renamed.is_empty() {
        return Ok(());
    }
    let code = Files::of_folder(folder, limits)?.code();
    for file in &renamed {
        let is_own = |name: &String| Renamed::of(name).is_some_and(|it| it.is_named_in(&code));
        let is_shared = renamed.iter().filter(|other| other.plain() == file.plain()).count() > 1;
        let name = match file.one_step_back().filter(is_own) {
            Some(name) if !code.contains(file.given) => name,
            _ if is_shared || file.is_named_in(&code) => continue,
            _ => file.plain(),
        };
        let (from, to) = (folder.join(file.given), folder.join(name));
        if from.is_file() && !to.exists() {
            fs::rename(from, to)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_ending_is_taken_off_unless_the_code_uses_it() {
        let dir = tempfile::tempdir().unwrap();
        let uuid = "helper-0f8fad5b-d9cb-469f-a165-70867728950e.py";
        let given =
            ["agent (1)-2.py", uuid, "map(3).py", "Makefile-1", "layer-1-1.txt", "layer-2.txt"];
        for name in given {
            fs::write(dir.path().join(name), "open(f'layer-{n}.txt')").unwrap();
        }
        restore(given.into_iter(), dir.path(), SizeLimits::default()).unwrap();
        let found = Files::of_folder(dir.path(), SizeLimits::default()).unwrap().paths;
        let expected =
            ["Makefile", "agent.py", "helper.py", "layer-1.txt", "layer-2.txt", "map.py"];
        assert_eq!(found, expected.map(Path::new));
    }
}
