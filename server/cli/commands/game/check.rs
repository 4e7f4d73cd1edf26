use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use arena_games::{Problem, visible_lines, visible_text};
use arena_rules::{
    Rules, Term,
    survey::{Spread, Survey},
};
use clap::{Args, value_parser};
use serde_json::{Value, json};

use super::{
    GameFile,
    steps::{Walk, line_of, parse_term},
};
use crate::{
    failure::{self, Failure, Result},
    output,
};

/// Without --games, play stops after this many games or this long.
const USUAL_GAMES: u64 = 1000;
const USUAL_TIME: Duration = Duration::from_secs(2);
/// A first game that lasts this long is taken to have no end.
const LONGEST_TIME: Duration = Duration::from_secs(20);
/// The most steps before a fault that are printed in full, unless JSON is asked for.
const MOST_STEPS: usize = 200;
/// How many are printed of a longer game, such as one with no end.
const FIRST_STEPS: usize = 10;

#[derive(Debug, Args)]
pub struct Check {
    #[command(flatten)]
    file: GameFile,
    /// How many games to play [default: 1000, or what fits in 2 seconds]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    games: Option<u64>,
    /// Fixes the random moves
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print the report as one line of JSON
    #[arg(long)]
    json: bool,
    /// Play nothing at random, but say why this holds or does not, as in '(legal x (mark 1 1))'
    #[arg(long, value_name = "SENTENCE", conflicts_with_all = ["games", "seed", "json"])]
    why: Option<String>,
    /// First play this step: the moves of the roles that have a choice, or a line for `walk`; may be repeated
    #[arg(long, value_name = "MOVES", requires = "why", allow_hyphen_values = true)]
    after: Vec<String>,
    /// Take these moves as being played, to ask about `next` or `sees`
    #[arg(long, value_name = "MOVES", requires = "why", allow_hyphen_values = true)]
    doing: Option<String>,
}

impl Check {
    pub fn run(self) -> Result {
        if let Some(sentence) = &self.why {
            return self.explain(&self.file.load_draft()?, sentence);
        }
        let rules = self.file.load()?;
        let start = Instant::now();
        let mut may_go_on = |played| match self.games {
            _ if played == 0 => start.elapsed() < LONGEST_TIME,
            Some(games) => played < games,
            None => played < USUAL_GAMES && start.elapsed() < USUAL_TIME,
        };
        let survey = Survey::run(&rules, self.seed, &mut may_go_on);
        let doubts = [rules.doubts(), survey.doubts(&*rules)].concat();
        match self.json {
            true => output::print_json(&as_json(&*rules, &survey, &doubts))?,
            false => output::print(&as_text(&*rules, &survey))?,
        }
        // They come after the moves, which may fill the screen.
        doubts.iter().for_each(failure::warn);
        let Some((mut fault, steps)) = survey.fault else { return Ok(()) };
        fault.fix += match steps.is_empty() {
            true => "\n`arena game walk --facts` shows the first state, and --why gives reasons.",
            false => {
                "\nGive those moves to `arena game walk --facts` to see each state, or ask with --why and --after."
            }
        };
        Err(Failure::Failed(*fault))
    }

    fn explain(&self, rules: &Arc<dyn Rules>, sentence: &str) -> Result {
        let unreadable = || {
            Problem::new(
                "--why takes one sentence, in KIF or in the infix form",
                "write it in quotes, like --why '(legal x (mark 1 1))' or --why 'legal(x,mark(1,1))'",
            )
        };
        let mut sentence = parse_term(sentence).ok_or_else(unreadable)?;
        if rules.nature().is_real_time {
            sentence = sentence.with_plain_times();
        }
        let (mut walk, mut before) = (Walk::start(rules)?, None);
        for (number, step) in (1..).zip(self.after.iter().flat_map(|steps| steps.lines())) {
            before = Some((walk.world.clone(), step.trim()));
            walk.step(step.trim(), &format!("step {number} of --after"))?;
        }
        let doing = self.doing.as_deref().map(|moves| walk.joint_move(moves.trim())).transpose()?;
        let mut reasons = walk.world.state.explain(&sentence, &doing.unwrap_or_default());
        // A fact has its reasons in the step that led here. In real time that may be an expiry.
        if let Ok(text) = &mut reasons
            && &*sentence.name == "true"
            && !rules.nature().is_real_time
        {
            let (name, moves, words) = match before {
                Some((world, step)) => {
                    walk.world = world;
                    ("next", walk.joint_move(step)?, "In the last step")
                }
                None => ("init", Vec::new(), "At the start"),
            };
            let cause =
                walk.world.state.explain(&Term { name: name.into(), ..sentence }, &moves)?;
            *text += &format!("{words}, {cause}");
        }
        // Only a fault of the rules has a place in them.
        let reasons = reasons.map_err(|fault| {
            if fault.place.is_some() { Failure::Failed(*fault) } else { Failure::Input(*fault) }
        })?;
        output::print(&(visible_lines(&reasons) + "\n"))
    }
}

fn as_json(rules: &dyn Rules, survey: &Survey, doubts: &[Problem]) -> Value {
    let spread = |it: Spread| {
        (it.count > 0).then(|| json!({ "least": it.least, "mean": it.mean(), "most": it.most }))
    };
    let problem = |it: &Problem| json!({ "line": it.place.as_ref().map(|place| place.line_and_column().0), "cause": it.cause, "fix": it.fix });
    let roles = rules.roles().iter().zip(&survey.roles).map(|(role, summary)| {
        json!({ "name": role.name.to_string(), "branching": spread(summary.branching), "score": spread(summary.scores), "wins": summary.wins })
    });
    let fault = survey.fault.as_ref().map(|(fault, steps)| {
        let mut fault = problem(fault);
        fault["moves"] = steps.iter().map(line_of).collect();
        fault
    });
    json!({
        "language": rules.language(), "games": survey.length.count, "length": spread(survey.length),
        "roles": roles.collect::<Value>(), "warnings": doubts.iter().map(problem).collect::<Value>(), "fault": fault,
    })
}

fn as_text(rules: &dyn Rules, survey: &Survey) -> String {
    let spread = |it: Spread| match it.count {
        0 => "-".to_owned(),
        _ if it.least == it.most => it.least.to_string(),
        _ => format!("{:.1} ({} to {})", it.mean(), it.least, it.most),
    };
    let games = survey.length.count;
    let mut text = format!("{}: {}\n", visible_text(&rules.source().name), rules.language());
    if games > 0 {
        let rows = rules.roles().iter().zip(&survey.roles).map(|(role, summary)| {
            let wins = format!("{:.0}%", 100.0 * summary.wins as f64 / games as f64);
            let wins =
                if role.is_chance || rules.players().len() == 1 { "-".to_owned() } else { wins };
            [role.name.to_string(), spread(summary.branching), spread(summary.scores), wins]
        });
        let table = output::table(["Role", "Moves to choose from", "Score", ">Won"], rows);
        let plural = if games == 1 { "" } else { "s" };
        let steps = if survey.length.most == 1 { "step" } else { "steps" };
        let length = spread(survey.length);
        text += &format!("{games} random game{plural}, of {length} {steps}\n\n{table}");
    }
    match &survey.fault {
        None => {
            text + "\nNo fault: each state had a move for every role that needs one, and each game had an end and its scores.\n"
        }
        Some((_, steps)) if steps.is_empty() => {
            text + "\nThere is a fault at the start, before any moves.\n"
        }
        Some((_, steps)) => {
            text += "\nThese moves lead to a fault:\n";
            let shown = if steps.len() > MOST_STEPS { FIRST_STEPS } else { steps.len() };
            text.extend(steps.iter().take(shown).map(|step| format!("{}\n", line_of(step))));
            if let more @ 1.. = steps.len() - shown {
                text += &format!("and {more} more, which --json lists\n");
            }
            text
        }
    }
}
