//! `agent.toml`, which overrides detection.

use std::path::Path;

use arena_input::{
    Problem, Source,
    settings::{Setting, Settings},
};

use super::{
    files, paths,
    recipe::{Language, Recipe, Run, words},
    variables, wildcards,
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
    let here = root.join(folder);
    let run = commands(&run.ok_or_else(missing)?, &here).and_then(|mut commands| match commands
        .len()
    {
        1 => Ok(commands.remove(0)),
        _ => Err(Problem::new(
            "`run` in agent.toml must be one command",
            "put several in a script, and run that",
        )),
    })?;
    let build = build.as_ref().map(|it| expanded(it, &here)).transpose()?.unwrap_or_default();
    let build = build.into_iter().map(words).collect();
    let command = words(&run[variables::program_at(&run)..]);
    let mut recipe = Recipe::new(Language::Manifest, folder, build, Run::Written(command));
    recipe.variables = variables::leading(&run);
    Ok(Manifest { game, recipe: Some(recipe) })
}

/// The commands of a build, with the files that were handed in for each `*` outside quotes.
fn expanded(setting: &Setting<'_>, folder: &Path) -> Result<Vec<Vec<String>>, Problem> {
    /// These take a pattern as it is.
    const OPTIONS: [&str; 5] = ["-cp", "-classpath", "--class-path", "-name", "-path"];
    let bare: Vec<&str> = setting.text().unwrap_or_default().split_whitespace().collect();
    let mut all = Vec::new();
    for command in commands(setting, folder)? {
        let mut whole = Vec::new();
        for (at, word) in command.iter().enumerate() {
            let is_pattern = word.contains('*')
                && bare.contains(&word.as_str())
                && !word.starts_with('-')
                && !word.contains(['=', ':', ';'])
                && at > 0
                && !OPTIONS.contains(&&*command[at - 1]);
            let found = if is_pattern { wildcards::expand(folder, word) } else { Vec::new() };
            if is_pattern && found.is_empty() && command[0] != "rm" {
                return Err(setting.blame(Problem::new(
                    format!("`{word}` matches no file in the folder of agent.toml"),
                    "check it, or write sh -c '…' around the command if the build makes those files",
                )));
            }
            whole.extend(if found.is_empty() { vec![word.clone()] } else { found });
        }
        all.push(whole);
    }
    Ok(all)
}

/// Outside Windows a backslash is dropped, and the program would miss a file that nobody named.
fn check_slashes(line: &str, folder: &Path) -> Result<(), Problem> {
    let is_a_path = |word: &&str| {
        let first = word.split_once('\\').map(|(first, _)| first).filter(|it| !it.is_empty());
        let inside = first.and_then(|first| paths::follow(Path::new(""), first));
        !word.ends_with('\\') && inside.is_some_and(|it| folder.join(it).is_dir())
    };
    let Some(path) = line.split_whitespace().find(is_a_path).filter(|_| !cfg!(windows)) else {
        return Ok(());
    };
    let python = if line.starts_with("py ") { ", and python3 for py" } else { "" };
    Err(Problem::new(
        format!("`{path}` is a path only on Windows"),
        format!("write {} with forward slashes{python}", path.replace('\\', "/")),
    ))
}

/// Command lines joined by `&&`, or one command as a list of words.
fn commands(setting: &Setting<'_>, folder: &Path) -> Result<Vec<Vec<String>>, Problem> {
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
    check_slashes(line, folder).map_err(|problem| setting.blame(problem))?;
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
