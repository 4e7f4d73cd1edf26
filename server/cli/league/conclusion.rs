//! The end of a tournament: its files, and what is printed.

use arena_games::visible_text;
use arena_league::{
    Format, Ledger, Plan, Row, Schedule, Standings,
    grade::{self, Grade},
    report,
};

use super::{ReportFlags, Workplace};
use crate::{
    failure::{Failure, Result},
    log, output,
};

/// Writes the report if every match has been played, and otherwise names what is missing.
pub fn conclude(workplace: &Workplace, plan: &Plan, ledger: Ledger, flags: &ReportFlags) -> Result {
    let (folder, schedule) = (&workplace.folder, Schedule::new(plan, &ledger));
    require_complete(workplace, plan, &schedule, &ledger)?;
    let ledger = ledger.tidy(folder, &schedule.fixtures)?;
    let standings = Standings::new(plan, &schedule, &ledger);
    let grades = match &plan.format {
        Format::Grade { rubric } => Some(grade::write(folder, plan, rubric, &schedule, &ledger)?),
        _ => None,
    };
    if let Some((grades, gradebook)) = grades.as_ref().zip(flags.read_gradebook()?) {
        gradebook.fill(grades, folder)?.iter().for_each(|line| tracing::warn!("{line}"));
        log::say(&format!("to import: {}", folder.path("gradebook.csv").display()));
    }
    let watch = flags.watch.unwrap_or(if plan.entries.len() > 100 { 1 } else { 3 });
    let options = report::Options { watch, public: flags.public, aliases: flags.aliases };
    report::write(plan, &schedule, &ledger, &standings, options, &workplace.runner())?;
    match (grades, flags.json) {
        (Some(grades), true) => output::print_json(&serde_json::json!({ "grades": grades }))?,
        (Some(grades), false) => print_grades(&grades)?,
        (None, true) => output::print_json(&serde_json::json!({ "standings": standings.rows }))?,
        (None, false) => print_standings(&standings.rows)?,
    }
    log::say(&format!(
        "the report on {} matches: {}",
        schedule.fixtures.len(),
        folder.path("index.html").display()
    ));
    Ok(())
}

fn require_complete(
    workplace: &Workplace,
    plan: &Plan,
    schedule: &Schedule,
    ledger: &Ledger,
) -> Result {
    const NAMED: usize = 10;
    let name = |&entry: &usize| plan.entries[entry].name.as_str();
    let matches = schedule.pending(ledger).map(|f| {
        format!("match {}: {}", f.id, f.seats.iter().map(name).collect::<Vec<_>>().join(" v "))
    });
    let checks = grade::unchecked(&workplace.folder, plan);
    let missing: Vec<String> =
        matches.chain(checks.iter().map(|entry| format!("the check of {}", name(entry)))).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let later = if schedule.rounds_to_draw > 0 {
        format!(", and {} rounds follow", schedule.rounds_to_draw)
    } else {
        String::new()
    };
    let fix = format!(
        "run the shards again, or the command without --shard; only what is missing is played. It starts with:\n{}",
        missing[..missing.len().min(NAMED)].join("\n")
    );
    Err(Failure::failed(format!("{} results are missing{later}", missing.len()), fix))
}

fn first_line(text: &str) -> String {
    const COLUMNS: usize = 70;
    visible_text(text.lines().next().unwrap_or_default()).chars().take(COLUMNS).collect()
}

fn print_standings(rows: &[Row]) -> Result {
    let line = |row: &Row| {
        let rating = row
            .rating
            .zip(row.rating_high)
            .map_or(String::new(), |(rating, high)| format!("{rating:.0} ±{:<3.0}", high - rating));
        let close = if row.apart_from_next || row.rating.is_none() { "" } else { "≈" };
        let [rank, wins, draws, losses, faults] =
            [row.rank as u32, row.wins, row.draws, row.losses, row.faults].map(|n| n.to_string());
        [
            rank,
            row.name.clone(),
            rating,
            close.to_owned(),
            wins,
            draws,
            losses,
            faults,
            first_line(&row.note),
        ]
    };
    let table = output::table(
        [">Rank", "Name", ">Rating", "", ">Won", ">Drew", ">Lost", ">Faults", "Note"],
        rows.iter().map(line),
    );
    output::print(&format!(
        "{table}\n± is a 95% interval. ≈ marks an entry that cannot be told apart from the next.\n"
    ))
}

fn print_grades(grades: &[Grade]) -> Result {
    let line = |grade: &Grade| {
        let note = grade.forfeit.as_deref().unwrap_or(if grade.late { "late" } else { "" });
        [
            grade.name.clone(),
            format!("{:.2}", grade.score),
            grade.max_score.to_string(),
            first_line(note),
        ]
    };
    output::print(&output::table(["Name", ">Score", ">Of", "Note"], grades.iter().map(line)))
}
