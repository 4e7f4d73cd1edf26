//! The paths that a source spells out, whole or in parts. It reads line by line, in any language.

use std::{collections::HashMap, path::Path};

/// Calls that join their arguments into a path.
const JOINING: [&str; 9] =
    ["join", "Join", "joinpath", "resolve", "Path", "PurePath", "File", "Paths.get", "Path.of"];
/// Calls that take a folder.
const LISTING: [&str; 10] = [
    "listdir",
    "scandir",
    "walk",
    "glob",
    "chdir",
    "expanduser",
    "readdir",
    "readdirSync",
    "opendir",
    "read_dir",
];
const PRINTING: [&str; 11] = [
    "print",
    "println",
    "println!",
    "eprintln!",
    "printf",
    "fprintf",
    "puts",
    "Println",
    "Printf",
    "console.log",
    "console.error",
];
const HOME: [&str; 4] = [".home()", "homedir()", "env.HOME", "UserHomeDir()"];
const HOME_NAMES: [&str; 3] = ["HOME", "USERPROFILE", "user.home"];
const LONGEST: usize = 260;

/// What a path starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    /// The folder of the source file.
    Source,
    /// The working folder, or something that reading does not show.
    Unknown,
}

#[derive(Clone, Debug)]
pub(super) struct Quoted {
    pub path: String,
    pub base: Base,
    pub line: usize,
}

/// A string in a line.
struct Literal<'a> {
    /// The code since the string before it.
    before: &'a str,
    text: &'a str,
    /// The innermost call that it is in.
    call: &'a str,
}

/// Where each variable that holds a path leads.
type Known<'a> = HashMap<&'a str, (Base, String)>;

/// The short quoted texts that may be paths, with the parts of one path put together.
pub(super) fn paths(text: &str, most: usize) -> Vec<Quoted> {
    let is_comment = |line: &str| {
        !line.starts_with("#include") && ["#", "//", "/*", "*"].iter().any(|m| line.starts_with(m))
    };
    let (mut found, mut known) = (Vec::new(), Known::new());
    for (line, code) in (1..).zip(text.lines()).filter(|(_, it)| !is_comment(it.trim_start())) {
        let (literals, rest) = literals(code);
        let variable = code.split_once('=').map(|(left, _)| last_name(left.trim_end()));
        let mut place = if literals.is_empty() { start(code, &known) } else { None };
        for parts in literals.chunk_by(continues) {
            let Some((base, path)) = whole(parts, &known) else { continue };
            place = rest.trim_matches([')', ';', ' ']).is_empty().then(|| (base, path.clone()));
            if path.contains(char::is_alphanumeric) && found.len() < most {
                found.push(Quoted { path, base, line });
            }
        }
        match (variable, place) {
            (Some(name), Some(place)) if !name.is_empty() => _ = known.insert(name, place),
            (Some(name), _) => _ = known.remove(name),
            (None, _) => {}
        }
    }
    found
}

/// The strings in a line, and the code after the last.
fn literals(mut rest: &str) -> (Vec<Literal<'_>>, &str) {
    let (mut found, mut calls) = (Vec::new(), Vec::new());
    while let Some(open) = rest.find(['"', '\''])
        && let Some((text, after)) = rest[open + 1..].split_once(&rest[open..=open])
    {
        for (at, bracket) in rest[..open].match_indices(['(', ')', '[', ']']) {
            match bracket {
                "(" => calls.push(last_name(&rest[..at])),
                "[" => calls.push(""),
                _ => _ = calls.pop(),
            }
        }
        let before = rest[..open].trim_end_matches(['r', 'f']).trim();
        found.push(Literal { before, text, call: calls.last().copied().unwrap_or_default() });
        rest = after;
    }
    (found, rest)
}

/// The dotted name that some code ends in.
fn last_name(code: &str) -> &str {
    code.rsplit(|c: char| !c.is_alphanumeric() && !"_.!".contains(c)).next().unwrap_or_default()
}

fn is_one_of(call: &str, names: &[&str]) -> bool {
    let above = |name: &&str| call.strip_suffix(name);
    names.iter().filter_map(above).any(|above| above.is_empty() || above.ends_with('.'))
}

/// Whether a string is the next part of the path before it.
fn continues(last: &Literal<'_>, next: &Literal<'_>) -> bool {
    let link = next.before.trim_start_matches([')', ']', ' ']);
    // In `join(settings["key"], "a")` the first is no part, and in `File("a.h5", "r")` the second.
    let is_a_folder = HOME_NAMES.contains(&last.text)
        || (link == next.before || is_one_of(last.call, &JOINING) || last.text == "~")
            && Path::new(last.text).extension().is_none();
    match link {
        "/" | ".joinpath(" => is_a_folder,
        "," => is_a_folder && is_one_of(next.call, &JOINING),
        _ => false,
    }
}

fn whole(parts: &[Literal<'_>], known: &Known<'_>) -> Option<(Base, String)> {
    let Literal { before, text, call } = *parts.first()?;
    let joins = is_one_of(call, &JOINING);
    let joined_to = (before.strip_suffix('/').or(before.strip_suffix(".joinpath(")))
        .or(before.strip_suffix(',').filter(|_| joins));
    let is_for_a_folder = before.strip_suffix('=').is_some_and(|left| {
        let name = last_name(left.trim_end()).to_lowercase();
        ["dir", "folder", "path"].iter().any(|word| name.split(['_', '.']).any(|it| it == *word))
    });
    let is_a_path = parts.len() > 1
        || text.contains(['.', '/', '\\'])
        || joins
        || joined_to.is_some()
        || is_for_a_folder
        || is_one_of(call, &LISTING);
    if !is_a_path || joined_to.is_none() && is_one_of(call, &PRINTING) {
        return None;
    }
    let mut texts: Vec<&str> = parts.iter().map(|part| part.text).collect();
    if parts.len() > 1 && HOME_NAMES.contains(&text) {
        texts[0] = "~";
    }
    let (base, above) =
        joined_to.and_then(|code| start(code, known)).unwrap_or((Base::Unknown, String::new()));
    texts.splice(..0, Some(&*above).filter(|above| !above.is_empty()));
    let path = texts.join("/").replace("\\\\", "\\");
    (path.len() <= LONGEST).then_some((base, path))
}

/// Where the expression at the end of some code leads.
fn start(code: &str, known: &Known<'_>) -> Option<(Base, String)> {
    let code = code.rsplit(['=', ',']).next()?.trim_end_matches([';', ' ']);
    if HOME.iter().any(|home| code.ends_with(home)) {
        return Some((Base::Unknown, "~".into()));
    }
    let index = code.split_once(".parents[").and_then(|(_, rest)| rest.split(']').next());
    let steps = code.matches(".parent").count()
        + code.matches("dirname(").count()
        + index.and_then(|index| index.parse::<u8>().ok()).map_or(0, usize::from);
    let name = last_name(code.split(".parent").next()?.trim_end_matches(')'));
    let (base, above, steps) = match name {
        _ if code.contains("__file__") => (Base::Source, "", steps.checked_sub(1)?),
        "__dirname" => (Base::Source, "", steps),
        _ => known.get(name).map(|(base, above)| (*base, &**above, steps))?,
    };
    let parts = Some(above).filter(|above| !above.is_empty()).into_iter();
    let path = parts.chain(std::iter::repeat_n("..", steps)).collect::<Vec<_>>().join("/");
    (path.len() <= LONGEST).then_some((base, path))
}
