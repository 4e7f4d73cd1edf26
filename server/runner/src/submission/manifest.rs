//! `agent.toml`, which overrides detection.

use std::path::Path;

use arena_input::{
    Problem, Source,
    settings::{Setting, Settings},
};

use super::{
    files,
    recipe::{Language, Recipe, Run, words},
};

/// What an `agent.toml` says.
#[derive(Debug, Default)]
pub(super) struct Manifest {
    pub game: Option<String>,
    /// There is none without a `run`.
    pub recipe: Option<Recipe>,
}

/// Reads the one in this folder of a submission. A missing one says nothing.
pub(super) fn read(root: &Path, folder: &Path) -> Result<Manifest, Problem> {
    const LIMIT: u64 = 1 << 20;
    let path = root.join(folder).join("agent.toml");
    let source = Source::decode("agent.toml", &files::beginning(&path, LIMIT));
    let settings = Settings::parse(&source)?;
    let (build, run) = (settings.root().get("build"), settings.root().get("run"));
    let game = settings.root().text("game")?.map(str::to_owned);
    settings.finish()?;
    if build.is_none() && run.is_none() {
        return Ok(Manifest { game, recipe: None });
    }
    let missing = || {
        Problem::new("agent.toml has no `run`", "add a line such as run = \"python3 bot.py\"")
            .at(&source, 0..0)
    };
    let run =
        commands(&run.ok_or_else(missing)?).and_then(|mut commands| match commands.len() {
            1 => Ok(commands.remove(0)),
            _ => Err(Problem::new(
                "`run` in agent.toml must be one command",
                "put several in a script, and run that",
            )),
        })?;
    let build = build.as_ref().map(commands).transpose()?.unwrap_or_default();
    let build = build.into_iter().map(words).collect();
    let recipe = Recipe::new(Language::Manifest, folder, build, Run::Written(words(run)));
    Ok(Manifest { game, recipe: Some(recipe) })
}

/// Command lines joined by `&&`, or one command as a list of words.
fn commands(setting: &Setting<'_>) -> Result<Vec<Vec<String>>, Problem> {
    if let Ok(list) = setting.list().as_deref()
        && !list.is_empty()
    {
        return Ok(vec![
            list.iter().map(|word| word.text().map(str::to_owned)).collect::<Result<_, _>>()?,
        ]);
    }
    let line = setting.text()?;
    if line.trim().is_empty() {
        return Ok(Vec::new());
    }
    let all = split_words(line).map_err(|problem| setting.blame(problem))?;
    let commands = all.split(|word| word == "&&").map(|command| check(command.to_vec()));
    commands.collect::<Result<_, _>>().map_err(|problem| setting.blame(problem))
}

/// The words of a command line, quoted as for a shell. No shell runs it.
pub(super) fn split_command(line: &str) -> Result<Vec<String>, Problem> {
    check(split_words(line)?)
}

fn split_words(line: &str) -> Result<Vec<String>, Problem> {
    // On Windows a backslash is part of a path.
    let line = if cfg!(windows) { line.replace('\\', "\\\\") } else { line.to_owned() };
    shlex::split(&line).ok_or_else(|| {
        Problem::new(format!("the command `{line}` has an unclosed quote"), "close it")
    })
}

fn check(words: Vec<String>) -> Result<Vec<String>, Problem> {
    if words.is_empty() {
        return Err(Problem::new("the command is empty", "name a program and its arguments"));
    }
    match words
        .iter()
        .find(|word| ["&&", "||", "|", ";", "<", ">", ">>", "2>&1", "&"].contains(&word.as_str()))
    {
        Some(operator) => Err(Problem::new(
            format!("the command uses `{operator}`, but no shell runs it"),
            "write sh -c '…' around it",
        )),
        None => Ok(words),
    }
}
