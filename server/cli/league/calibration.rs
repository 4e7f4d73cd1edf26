//! Grading agents of known strength, to show what a rubric gives for them.

use std::{fs, io, path::Path, time::Instant};

use arena_games::{Game, visible_text};
use arena_league::{Class, Error, Folder, Ledger, Options, Schedule, grade::Grade, intake::Layout};
use clap::ValueEnum;

use super::{ClassFlags, Display, Workplace};
use crate::{
    agents, bundled,
    failure::{Failure, Result},
    log, output,
    starter::{self, Language},
};

/// An agent's name, and each of its files with its text.
type Reference = (String, Vec<(String, String)>);

fn references(game: &dyn Game, program: &Path) -> Vec<Reference> {
    // In most games `modeller` is `minimax` again, so it marks no other level.
    let levels = bundled::roster(game).agents.iter().filter(|agent| agent.name != "modeller");
    let bundled = levels.map(|agent| {
        let (program, flags) = (program.to_string_lossy(), agents::flags_for(game));
        let words = [&program, "agent", agent.name].into_iter().chain(flags.iter().map(|it| &**it));
        let run = serde_json::json!(shlex::try_join(words).unwrap_or_default());
        (
            format!("{} (bundled)", agent.name),
            vec![("agent.toml".to_owned(), format!("run = {run}\n"))],
        )
    });
    // In a described game they all play at random.
    let languages =
        if game.rules().is_some() { &[Language::Python] } else { Language::value_variants() };
    let starters = languages.iter().filter_map(|language| {
        let name = format!("starter ({})", format!("{language:?}").to_lowercase());
        Some((name, language.files(game).ok()?))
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

/// Work in a temporary folder cannot carry on.
fn without_folder(mut error: Error) -> Error {
    let (Error::Input(problem) | Error::Failed(problem)) = &mut error;
    problem.fix = problem.fix.replace("it carries on", "it starts from the beginning");
    error
}

/// Plays a rubric's reference agents, unconfined, and returns its `text` with their scores in their place.
/// It warns if a submission's matches may not fit in an autograder's `minutes`.
pub fn measure_scale(
    flags: &ClassFlags,
    mut options: Options,
    text: &str,
    minutes: u32,
) -> Result<String> {
    const SECONDS_TO_LAUNCH: f64 = 0.05;
    let temporary =
        tempfile::tempdir().map_err(|error| Failure::system("make a temporary folder", &error))?;
    (options.caps, options.intake.offer) = (None, Default::default());
    let class = Class::without_students(&options, &Display::default())?;
    let workplace = Workplace::new(Folder::create(temporary.path(), None)?, flags.jobs)?;
    let (session, start) = (workplace.session(), Instant::now());
    let plan = class.plan(&session).map_err(without_folder)?;
    let spent = start.elapsed().as_secs_f64() * session.jobs as f64;
    let ledger = Ledger::open(session.folder, session.progress)?;
    let text = session.rubric_in_numbers(&plan, &ledger, text)?;

    let each =
        spent / Schedule::new(&plan, &ledger).fixtures.len().max(1) as f64 + SECONDS_TO_LAUNCH;
    let matches = plan.format.rubric().map_or(0, |rubric| rubric.most_matches());
    let needed = ((f64::from(matches) * each + 30.0) / 60.0).ceil();
    if needed > f64::from(minutes) {
        tracing::warn!(
            "a submission plays up to {matches} matches, which may take {needed} min even if it answers at once. It can lose points when time runs out, so raise --time-limit, or lower `games` in the rubric"
        );
    }
    Ok(text)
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
    let session = workplace.session();
    let plan = class.plan(&session).map_err(without_folder)?;
    let (ledger, played) = session.play(&plan, None).map_err(without_folder)?;
    log::say(&format!("played {played} matches"));
    let mut grades = session.grades(&plan, &ledger)?;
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
