//! A Makefile and some C beside an agent in another language: its native library, or a leftover.

use std::path::Path;

use super::{
    c_builds, entry,
    project::Project,
    scan,
    source::{Kind, Source},
};
use crate::submission::{
    paths,
    recipe::{Recipe, words},
};

/// The agent in another language, if the Makefile in this folder cannot be what makes the agent.
pub(super) fn agent_beside<'a>(project: &'a Project<'_>, folder: &Path) -> Option<&'a Source> {
    let text = &c_builds::makefile(project, folder)?.text;
    let reaches_anywhere =
        ["find ", "*/", "include ", "$(MAKE)"].iter().any(|it| text.contains(it));
    let may_be_built = |source: &Source| {
        let inner = paths::route(folder, &source.path);
        let is_named = |part: &std::ffi::OsStr| text.contains(&*part.to_string_lossy());
        !paths::is_under(&inner, &entry::ASIDE)
            || reaches_anywhere
            || paths::parent(&inner).iter().any(is_named)
    };
    let mut sources = project.sources.iter().zip(project.leading_to(entry::talks));
    let has_c_agent = sources.any(|(source, talks)| {
        let is_of_a_program = source.has_main || !text.contains("-shared");
        talks && source.kind.is_c() && is_of_a_program && may_be_built(source)
    });
    // A script called `agent`, handed in or made, is what runs after the build.
    let has_script =
        project.source(&folder.join("agent")).is_some_and(|it| it.kind == Kind::Script)
            || text.contains("chmod");
    if has_c_agent || has_script {
        return None;
    }
    let is_other = |it: &Source| {
        matches!(
            it.kind,
            Kind::Python | Kind::Notebook | Kind::Java | Kind::JavaScript | Kind::TypeScript
        )
    };
    let entry = entry::choose(project, is_other).ok()?;
    (entry.talks && !entry.source.is_test).then_some(entry.source)
}

/// Puts what `make` compiles before the agent's own steps.
pub(super) fn build_first(project: &Project<'_>, recipe: &mut Recipe, make: &Recipe) {
    let makefile = c_builds::makefile(project, &make.folder);
    let Some(goals) = makefile.and_then(|makefile| goals(&makefile.text)) else { return };
    recipe.amend(&mut |attempt| {
        let mut command = make.build[0].clone();
        if attempt.folder != make.folder {
            command.extend(["-C".into(), paths::local(&attempt.folder, &make.folder).into()]);
        }
        command.extend(words(&goals));
        attempt.build.insert(0, command);
        attempt.edits.extend(make.edits.iter().cloned());
    });
}

/// What to ask `make` for, so that it compiles and does not start the agent. An empty list stands for
/// its first target, and `None` for nothing to compile.
fn goals(makefile: &str) -> Option<Vec<String>> {
    let has = |line: &str, names: &[&str]| scan::words(line).any(|word| names.contains(&word));
    let compiles =
        |line: &&str| has(line, &["cc", "gcc", "clang", "CC", "CXX"]) || line.contains("++ ");
    let starts = |line: &&str| {
        let runners = ["python", "python3", "PYTHON", "py", "java", "JAVA", "node", "NODE", "npm"];
        has(line, &runners) && !compiles(line) && !has(line, &["build_ext", "javac"])
    };
    let mut rules: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in makefile.lines().filter(|line| !line.starts_with('#')) {
        if line.starts_with('\t') {
            rules.last_mut().into_iter().for_each(|(_, commands)| commands.push(line));
        } else if let Some((target, rest)) = line.split_once(':')
            && !target.contains('=')
            && !rest.starts_with('=')
        {
            rules.push((target.trim(), rest.split(';').skip(1).collect()));
        }
    }
    if !rules.iter().any(|(_, commands)| commands.iter().any(starts)) {
        return Some(Vec::new());
    }
    let value = |name: &str| {
        let mut settings = makefile.lines().filter_map(|line| line.split_once('='));
        let found = settings.find(|(it, _)| it.trim_end_matches([' ', ':', '?']) == name);
        found.map(|(_, value)| value.trim())
    };
    rules.retain(|(_, commands)| commands.iter().any(compiles) && !commands.iter().any(starts));
    let targets = rules.iter().filter_map(|(target, _)| match target.strip_prefix('$') {
        Some(name) => value(name.trim_matches(['(', ')', '{', '}'])),
        None => Some(*target),
    });
    let is_plain = |it: &&str| !it.contains(['%', '$']) && !it.starts_with(['.', '-']);
    let goals = targets.flat_map(str::split_whitespace).filter(is_plain).map(str::to_owned);
    Some(goals.collect::<Vec<_>>()).filter(|goals| !goals.is_empty())
}
