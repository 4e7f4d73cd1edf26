//! Grading agents of known strength, to show what a rubric gives for them.

use std::{fs, io, path::Path};

use arena_games::{Game, visible_text};
use arena_league::{Class, Folder, Options, grade::Grade, intake::Layout};
use clap::ValueEnum;

use super::{ClassFlags, Display, Workplace};
use crate::{
    agents, bundled,
    failure::{Failure, Result},
    games, output,
    starter::{self, Language},
};

/// An agent's name, and each of its files with its text.
type Reference = (String, Vec<(String, String)>);

fn references(game: &dyn Game, program: &Path) -> Vec<Reference> {
    let bundled = bundled::roster(game).agents.iter().map(|agent| {
        let words =
            [&program.to_string_lossy(), "agent", agent.name, "--game", &games::argument_for(game)];
        let run = serde_json::json!(shlex::try_join(words).unwrap_or_default());
        (
            format!("{} (bundled)", agent.name),
            vec![("agent.toml".to_owned(), format!("run = {run}\n"))],
        )
    });
    let starters = Language::value_variants().iter().map(|language| {
        (format!("starter ({})", format!("{language:?}").to_lowercase()), language.files(game))
    });
    let tutorial =
        starter::tutorial_agent(game).map(|code| vec![("agent.py".to_owned(), code.to_owned())]);
    bundled.chain(starters).chain(tutorial.map(|files| ("tutorial".to_owned(), files))).collect()
}

fn write_class(class: &Path, references: &[Reference]) -> io::Result<()> {
    for (name, files) in references {
        for (path, text) in files {
            let path = class.join(name).join(path);
            fs::create_dir_all(path.parent().unwrap_or(class))?;
            fs::write(path, text)?;
        }
    }
    Ok(())
}

/// All the agents are the arena's or the teacher's own, so none is confined.
pub fn calibrate(flags: &ClassFlags, mut options: Options) -> Result {
    let refused = |error| Failure::system("write the agents to a temporary folder", &error);
    let temporary = tempfile::tempdir().map_err(refused)?;
    (options.submissions, options.caps) = (temporary.path().join("class"), None);
    (options.hints.layout, options.intake.offer) = (Some(Layout::Plain), Default::default());
    let references = references(options.venues[0].setup.game(), &agents::own_program()?);
    write_class(&options.submissions, &references).map_err(refused)?;

    let class = Class::find(&options, None, &Display::default())?;
    let workplace =
        Workplace::new(Folder::create(&temporary.path().join("out"), None)?, flags.jobs)?;
    let plan = class.plan(&workplace.session())?;
    let mut grades = workplace.session().grades(&plan, &workplace.play(&plan, None)?)?;
    // The starter of a language that is not installed has been warned of.
    grades.retain(|grade| grade.forfeit.is_none());
    grades.sort_by(|a, b| a.score.total_cmp(&b.score));
    if flags.report.json {
        return output::print_json(
            &serde_json::json!({ "seed": plan.seed().to_string(), "grades": grades }),
        );
    }
    let tests = grades.first().map_or(&[][..], |grade| &grade.tests);
    let line = |grade: &Grade| {
        let points: Vec<String> =
            grade.tests.iter().map(|test| format!("{:5.1}", test.score)).collect();
        let interval = grade.interval();
        [
            grade.name.clone(),
            format!("{:.1}", grade.score),
            interval,
            grade.matches.to_string(),
            points.join(" "),
        ]
    };
    let numbers: Vec<String> =
        (1..=tests.len()).map(|number| format!("{:>5}", format!("({number})"))).collect();
    let titles = ["Agent", ">Score", ">95% interval", ">Matches", &numbers.join(" ")];
    let legend = (1..).zip(tests).map(|(number, it)| {
        format!("({number}) {}, of {}\n", visible_text(&it.name), it.max_score)
    });
    output::print(&format!(
        "{}\n{}",
        output::table(titles, grades.iter().map(line)),
        legend.collect::<String>()
    ))
}
