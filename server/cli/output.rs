//! Results, on standard output.

use std::io::{self, ErrorKind, IsTerminal, Write};

use arena_games::{Statistic, visible_lines, visible_text};
use arena_host::{AgentUsage, Outcome, Standing, Status};
use arena_league::series::Totals;
use unicode_width::UnicodeWidthStr;

use crate::failure::{Failure, Result};

/// What became of an agent that did not end in time, and what to do.
pub const CUT_OFF: &str = "so it was ended, and a file that it was saving may be incomplete. Make it stop \
    after the message with #G, or raise clock.first_turn_ms, which is also its time to end";

/// Whether there is a terminal to draw on.
pub fn has_terminal() -> bool {
    io::stdout().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Prints text. A reader that has had enough, such as `head`, is no failure.
pub fn print(text: &str) -> Result {
    let mut out = io::stdout().lock();
    match crate::log::above_the_bar(|| out.write_all(text.as_bytes()).and_then(|()| out.flush())) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::system("print the results", &error))
        }
        _ => Ok(()),
    }
}

/// Prints one line of JSON.
pub fn print_json(value: &impl serde::Serialize) -> Result {
    print(&(serde_json::to_string(value).expect("results have only string keys") + "\n"))
}

/// Lines up rows under a heading. A column whose title starts with `>` is aligned to the right.
pub fn table<const N: usize>(
    titles: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    table_of_any_width(&titles, rows.into_iter().map(Vec::from))
}

fn table_of_any_width(
    titles: &[impl AsRef<str>],
    rows: impl Iterator<Item = Vec<String>>,
) -> String {
    let heading =
        titles.iter().map(|title| title.as_ref().trim_start_matches('>').to_owned()).collect();
    let rows: Vec<Vec<String>> = [heading].into_iter().chain(rows).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..titles.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(titles).zip(&widths).map(|((cell, title), width)| {
            let padding = " ".repeat(width - cell.width());
            if title.as_ref().starts_with('>') { padding + cell } else { cell.clone() + &padding }
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// A stranger's lines, made safe, with all but the first indented.
pub fn hanging(text: &str) -> String {
    visible_lines(text).replace('\n', "\n    ")
}

/// A word as a person would have to type it.
pub fn quoted(word: &str) -> String {
    let is_plain = word.chars().all(|c| c.is_alphanumeric() || "-_./:\\".contains(c));
    let quoted = if is_plain { None } else { shlex::try_quote(word).ok() };
    visible_text(quoted.as_deref().unwrap_or(word))
}

/// Prints the result of one match.
pub fn print_outcome(outcome: &Outcome, statistics: &[Vec<Statistic>], json: bool) -> Result {
    if json {
        return print_json(outcome);
    }
    let mut ranked: Vec<_> = outcome.agents.iter().collect();
    ranked.sort_by_key(|standing| standing.rank);
    let columns = |standing: &Standing| {
        let mut columns = vec![
            (">Rank".to_owned(), standing.rank.to_string()),
            (">ID".to_owned(), standing.id.to_string()),
            ("Name".to_owned(), standing.name.clone()),
        ];
        columns.extend(standing.role.clone().map(|role| ("Role".to_owned(), role)));
        columns.push((">Score".to_owned(), standing.score.to_string()));
        for Statistic { name, value } in statistics.get(standing.id.index()).into_iter().flatten() {
            let (first, rest) = name.split_at(1);
            columns.push((format!(">{}{rest}", first.to_uppercase()), value.to_string()));
        }
        if outcome.agents.iter().any(|it| it.refused_moves > 0) {
            columns.push((">Not legal".to_owned(), standing.refused_moves.to_string()));
        }
        columns.push((">Missed".to_owned(), standing.missed_turns.to_string()));
        columns.push(("Status".to_owned(), standing.status.to_string()));
        columns.into_iter().unzip::<_, _, Vec<_>, Vec<_>>()
    };
    let Outcome { game, seed, turns, .. } = outcome;
    let mut text = format!(
        "{game}, seed {seed}, {turns} turn{}{}\n\n",
        if *turns == 1 { "" } else { "s" },
        match (outcome.interrupted, outcome.cut_short) {
            (true, _) => ", interrupted",
            (false, true) => ", scored before the game's end",
            (false, false) => "",
        }
    );
    text += &table_of_any_width(
        &columns(ranked[0]).0,
        ranked.iter().map(|standing| columns(standing).1),
    );
    for standing in ranked {
        if let Some(detail) = &standing.detail {
            text += &format!("\n{} (ID {}): {}\n", standing.name, standing.id, hanging(detail));
        }
    }
    print(&text)
}

/// A paragraph for each kind of fault that an agent had in a series.
pub fn faults(name: &str, totals: &Totals) -> String {
    let paragraph = |(status, (count, first)): (&Status, &(usize, String))| {
        format!("\n{name}: {status} in {count} of the games, first in {}\n", hanging(first))
    };
    let mut text: String = totals.faults.iter().map(paragraph).collect();
    if totals.cut_off > 0 {
        text += &format!(
            "\n{name} was still running after {} of the games, {CUT_OFF}\n",
            totals.cut_off
        );
    }
    text
}

/// Prints what each launched agent used.
pub fn print_usage(outcome: &Outcome, usage: &[AgentUsage]) -> Result {
    let figure =
        |value: Option<f64>, unit| value.map_or("unknown".to_owned(), |n| format!("{n:.1} {unit}"));
    let row = |used: &AgentUsage| {
        [
            used.id.to_string(),
            outcome.agents[used.id.index()].name.clone(),
            figure(used.cpu_ms, "ms"),
            figure(used.slowest_answer_ms, "ms"),
            figure(used.peak_memory_mib, "MiB"),
        ]
    };
    if usage.is_empty() {
        return Ok(());
    }
    let titles = [">ID", "Name", ">CPU time", ">Slowest answer", ">Peak memory"];
    print(&format!("\n{}", table(titles, usage.iter().map(row))))
}
