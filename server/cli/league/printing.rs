//! What a tournament prints.

use arena_games::visible_text;
use arena_league::{
    Builds, Conclusion, Entry, Preview, Row, Rows, grade::Grade, gradebook::Cell, intake::Layout,
};

use crate::{failure::Result, findings, output};

pub fn print_conclusion(conclusion: &Conclusion, json: bool) -> Result {
    let rows = &conclusion.standings.rows;
    match (&conclusion.grades, json) {
        (Some(grades), true) => output::print_json(&serde_json::json!({
            "grades": grades, "cells": conclusion.cells, "review": conclusion.findings,
        })),
        (Some(grades), false) => print_grades(grades).and_then(|()| print_cells(&conclusion.cells)),
        (None, true) => output::print_json(&serde_json::json!({ "standings": rows })),
        (None, false) => print_standings(rows),
    }
}

fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

fn first_line(text: &str) -> String {
    shortened(&visible_text(text.lines().next().unwrap_or_default()), 70)
}

/// One long name must not push everyone's grade off the screen.
fn name(name: &str) -> String {
    shortened(name, 40)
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
        let interval = grade.interval();
        let score = format!("{:.2}", grade.score);
        [name(&grade.name), score, grade.max_score.to_string(), interval, first_line(&grade.note())]
    };
    output::print(&output::table(
        ["Name", ">Score", ">Of", ">95% interval", "Note"],
        grades.iter().map(line),
    ))
}

fn print_cells(cells: &[Cell]) -> Result {
    if cells.is_empty() {
        return Ok(());
    }
    let line = |cell: &Cell| {
        let Cell { student, entry, old, new, remark } = cell.clone();
        let [old, new] = [old, new].map(|it| if it.is_empty() { "(empty)".to_owned() } else { it });
        [name(&student), name(&entry.unwrap_or_default()), old, new, remark.unwrap_or_default()]
    };
    let titles = ["In the gradebook", "Entry", ">Old", ">New", "Remark"];
    output::print(&format!("\n{}", output::table(titles, cells.iter().map(line))))
}

/// Where each entry's grade would go, if there is a gradebook.
fn rows_table(rows: &Rows) -> String {
    if rows.of_entries.is_empty() {
        return String::new();
    }
    let lines = |(entry, rows): (&String, &Vec<String>)| match rows.is_empty() {
        true => vec![[entry.clone(), "NO ROW".to_owned()]],
        false => rows.iter().map(|row| [entry.clone(), row.clone()]).collect(),
    };
    let others = rows.others.iter().map(|row| ["(no submission)".to_owned(), row.clone()]);
    format!(
        "\n{}",
        output::table(
            ["Entry", "Its row in the gradebook"],
            rows.of_entries.iter().flat_map(lines).chain(others)
        )
    )
}

pub fn print_preview(preview: &Preview, rows: &Rows, json: bool) -> Result {
    let Preview { entries: students, schedule, builds, obstacle } = preview;
    let (matches, rounds) = (schedule.fixtures.len(), schedule.rounds_to_draw);
    if json {
        return output::print_json(&serde_json::json!({
            "entries": students, "matches": matches, "later_rounds": rounds,
            "more_matches_at_most": schedule.more_at_most, "rows": rows.of_entries,
            "builds": builds, "obstacle": obstacle.as_ref().map(ToString::to_string),
        }));
    }
    let row = |entry: &Entry| {
        let how = entry.broken.as_ref().map_or(entry.recipe.clone(), |exit| {
            format!("FORFEITS: {}", exit.detail.lines().next().unwrap_or_default())
        });
        let late =
            rows.lateness.get(&entry.name).map(String::as_str).or(entry.late.then_some("late"));
        let id = entry.student_id.as_deref().into_iter().chain(late).collect::<Vec<_>>().join(", ");
        [entry.name.clone(), id, visible_text(&how)]
    };
    let later = match (rounds, schedule.more_at_most) {
        (0, 0) => String::new(),
        (0, more) => format!(", with up to {more} more where a grade needs them"),
        _ => format!(" in the first of {} rounds", rounds + 1),
    };
    let mut layouts = students.iter().filter_map(|entry| Some(entry.origin.as_ref()?.layout));
    let layout = layouts.find(|&layout| layout != Layout::Plain);
    let layout =
        layout.map(|layout| format!("The names are read as {layout}'s.\n")).unwrap_or_default();
    let table = output::table(["Entry", "ID", "How it would be run"], students.iter().map(row));
    let remarks: String = students.iter().map(remarks).collect();
    let builds = match builds {
        Builds::NoneNeeded => "Nothing was built or written.",
        Builds::Tried => "The builds were tried in a temporary folder, and nothing was kept.",
        Builds::NotConfined => {
            "Nothing was written.\nEntries that need a build were not built, since --no-sandbox would run their builds unconfined. They may still fail."
        }
        Builds::CannotConfine => {
            "Nothing was written.\nEntries that need a build were not built, since this system cannot confine a build. They may still fail."
        }
    };
    let obstacle = obstacle.as_ref().map_or(String::new(), |problem| {
        format!("\nA real run would stop: {}\n", visible_text(&problem.to_string()))
    });
    output::print(&format!(
        "{table}{remarks}{}\n{} submissions, and {matches} matches{later}. {builds}\n{layout}{obstacle}",
        rows_table(rows),
        students.len()
    ))
}

/// What does not fit in an entry's row: the start of a build's errors, and the warnings.
fn remarks(entry: &Entry) -> String {
    const BUILD_LINES: usize = 6;
    let errors = entry.broken.iter().flat_map(|exit| exit.detail.lines().skip(1).take(BUILD_LINES));
    let is_in_the_row =
        |text: &String| entry.broken.as_ref().is_some_and(|exit| exit.detail == *text);
    let warnings = entry.warnings.iter().filter(|one| !is_in_the_row(&one.to_string()));
    let lines: String = errors
        .map(visible_text)
        .chain(warnings.map(|warning| format!("{}: {warning}", findings::label(warning))))
        .map(|line| format!("  {line}\n"))
        .collect();
    if lines.is_empty() { lines } else { format!("\n{}\n{lines}", entry.name) }
}
