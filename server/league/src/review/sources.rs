//! Reading each entry's sources while its files are open, and keeping them for the review.

use std::{fs, path::Path};

use arena_agents::{ROSTERS, general};
use arena_games::{Source, plain_text};
use arena_runner::submission::Files;
use serde::{Deserialize, Serialize};

use super::{Finding, Kind, Part, Side};
use crate::{Entry, Folder, Plan, Result, folder::file_name};

/// Each planning writes it again, so it is no stored format.
const PLACE: &str = "work/review";
const SOURCES: &str = "c cc cjs cpp cxx go h hpp ipynb java js kt mjs mts py pyw rs sh ts";
/// Other people's libraries.
const VENDORED: [&str; 3] = ["node_modules", "site-packages", "vendor"];
/// The most text that is compared of one entry.
const MOST_BYTES: usize = 512 << 10;

/// A file of code.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SourceFile {
    /// From the top of the submission.
    pub path: String,
    /// Its text.
    pub text: String,
}

/// Code that every student has.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Given {
    /// What to call it, as in "the Python starter". A kit has no name.
    pub name: Option<String>,
    /// The code.
    pub file: SourceFile,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(super) struct Sources {
    pub name: String,
    pub files: Vec<SourceFile>,
    /// The file that is or runs the arena's program, and what shows that.
    pub program: Option<SourceFile>,
}

pub(crate) fn begin(folder: &Folder, given: &[Given]) -> Result {
    folder.clear(PLACE)?;
    folder.write(format!("{PLACE}/given.json"), serde_json::json!(given).to_string())
}

pub(crate) fn keep_sources(folder: &Folder, entry: &Entry, files: &Files) -> Result {
    let sources = Sources::read(&entry.name, files);
    folder.write(
        format!("{PLACE}/entries/{}.json", file_name(&entry.name)),
        serde_json::json!(sources).to_string(),
    )
}

pub(super) fn load(folder: &Folder, plan: &Plan) -> Option<(Vec<Given>, Vec<Sources>)> {
    let read = |name: &str| fs::read(folder.path(format!("{PLACE}/{name}.json"))).ok();
    let sources = |entry: &Entry| {
        serde_json::from_slice(&read(&format!("entries/{}", file_name(&entry.name)))?).ok()
    };
    Some((
        serde_json::from_slice(&read("given")?).ok()?,
        plan.students().into_iter().filter_map(sources).collect(),
    ))
}

impl Sources {
    fn read(name: &str, files: &Files) -> Self {
        let (mut sources, mut room) =
            (Self { name: name.to_owned(), ..Self::default() }, MOST_BYTES);
        // Beside other code, a file in Machĭna is a copy of the game.
        let is_player = files.paths.iter().all(|it| it.extension().is_some_and(|end| end == "mc"));
        for path in &files.paths {
            let bytes = fs::read(files.root.join(path)).unwrap_or_default();
            let shown = plain_text(&path.display().to_string());
            if sources.program.is_none() {
                sources.program = sign_of_our_program(path, &bytes)
                    .map(|text| SourceFile { path: shown.clone(), text });
            }
            let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
            let is_vendored = path.iter().any(|part| VENDORED.iter().any(|name| part == *name));
            if is_vendored || !is_player && !SOURCES.split(' ').any(|known| known == extension) {
                continue;
            }
            let text = match &*extension {
                "ipynb" => code_cells(&bytes).unwrap_or_default(),
                _ if bytes.len() > room => continue,
                _ => Source::decode("", &bytes).text.clone(),
            };
            if let Some(left) = room.checked_sub(text.len()) {
                sources.files.push(SourceFile { path: shown, text });
                room = left;
            }
        }
        sources
    }

    pub fn own_program(&self) -> Option<Finding> {
        let SourceFile { path, text } = self.program.clone()?;
        let what = format!("{path} is the arena's own program, or runs it");
        let parts = vec![Part { title: path, lines: vec![(text, true)] }];
        let side = Side { title: self.name.clone(), parts };
        Some(Finding::new(Kind::OwnProgram, vec![self.name.clone()], &what, vec![side]))
    }
}

fn code_cells(notebook: &[u8]) -> Option<String> {
    let notebook: serde_json::Value = serde_json::from_slice(notebook).ok()?;
    let cells = notebook["cells"].as_array()?.iter().filter(|cell| cell["cell_type"] == "code");
    let text = |cell: &serde_json::Value| match cell["source"].as_array() {
        Some(lines) => lines.iter().filter_map(|line| line.as_str()).collect::<String>(),
        None => cell["source"].as_str().unwrap_or_default().to_owned(),
    };
    Some(cells.map(|cell| text(cell) + "\n").collect())
}

fn sign_of_our_program(path: &Path, bytes: &[u8]) -> Option<String> {
    let agents = || ROSTERS.iter().chain([&general::ROSTER]).flat_map(|roster| roster.agents);
    let has = |text: &str| memchr::memmem::find(bytes, text.as_bytes()).is_some();
    // Every release describes its agents in these words.
    if bytes.contains(&0) {
        let found: Vec<_> =
            agents().filter(|agent| has(agent.about)).map(|agent| agent.name).collect();
        return (found.len() >= 4)
            .then(|| format!("It has the bundled agents in it: {}", found.join(", ")));
    }
    let is_run = path
        .extension()
        .is_none_or(|it| ["toml", "sh", "py", "js"].iter().any(|known| it == *known));
    let text =
        String::from_utf8_lossy(if is_run && bytes.len() < MOST_BYTES { bytes } else { &[] });
    let runs_one = |line: &&str| {
        let words: Vec<&str> =
            line.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty()).collect();
        let is_call = |three: &[&str]| {
            three[..2] == ["arena", "agent"] && agents().any(|it| it.name == three[2])
        };
        !line.trim_start().starts_with(['#', '/']) && words.windows(3).any(is_call)
    };
    text.lines().find(runs_one).map(|line| line.chars().take(300).collect())
}
