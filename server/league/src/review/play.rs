//! Finding agents that play alike, whatever their code looks like.
//!
//! All students have the same seeds, so agents that decide alike play the very same matches.

use std::{
    collections::{BTreeMap, HashSet},
    fs::File,
    io::BufReader,
};

use arena_agents::Bundled;
use arena_client::Message;
use arena_games::{Seat, Setup, agent_seed};
use arena_host::replay::{self, Move};
use xxhash_rust::xxh3::xxh3_64;

use super::{Finding, Kind, Part, Side};
use crate::{Fixture, Ledger, Plan, Result, Role, Schedule, Session, bundled};

/// An entry's first matches are read until there are this many moves, or this many matches.
const MOVES: usize = 2000;
const MATCHES: usize = 12;
const FEWEST_MOVES: usize = 30;
/// One move in this many may differ from a bundled agent's.
const SLIPS: usize = 50;
/// The moves of one match that the page shows.
const SHOWN: usize = 100;

type Games<'a> = Vec<(&'a Fixture, Seat, Vec<Move>)>;

/// How one entry plays.
struct Style {
    digest: u64,
    moves: usize,
    side: Side,
    like_bundled: Option<Finding>,
}

pub(super) fn compare(
    session: &Session<'_>,
    plan: &Plan,
    schedule: &Schedule,
    ledger: &Ledger,
) -> Result<Vec<Finding>> {
    let setup = &*plan.terms()?.swap_remove(0).setup;
    let plays = |&entry: &usize| {
        plan.entries[entry].role == Role::Student && plan.entries[entry].broken.is_none()
    };
    let work = async |entry: usize, _: &_| {
        let (mut games, mut room): (Games<'_>, _) = (Vec::new(), MOVES);
        for fixture in schedule.of_entry(entry).filter(|it| ledger.has(it)).take(MATCHES) {
            let seat = Seat::from_index(fixture.seat_of(entry));
            // The report tells of a replay that cannot be read.
            let file = File::open(session.folder.replay(fixture.id)).ok().filter(|_| room > 0);
            let moves = file
                .and_then(|it| replay::moves(BufReader::new(it), seat, room).ok())
                .unwrap_or_default();
            room -= moves.len();
            games.push((fixture, seat, moves));
        }
        Ok(Style::of(&plan.entries[entry].name, &games, setup))
    };
    let mut styles = Vec::new();
    session.each(
        "entries to review",
        (0..plan.entries.len()).filter(plays).collect(),
        work,
        |style| {
            styles.push(style);
            Ok(())
        },
    )?;
    styles.sort_by(|a, b| a.side.title.cmp(&b.side.title));
    let (mut findings, mut alike) = (Vec::new(), BTreeMap::<u64, Vec<Style>>::new());
    for mut style in styles {
        match style.like_bundled.take() {
            Some(finding) => findings.push(finding),
            None => alike.entry(style.digest).or_default().push(style),
        }
    }
    for group in alike.into_values().filter(|group| group.len() > 1) {
        let what = format!("the same {} moves in their first matches", group[0].moves);
        let names = group.iter().map(|style| style.side.title.clone()).collect();
        let sides = group.into_iter().take(2).map(|style| style.side).collect();
        findings.push(Finding::new(Kind::SamePlay, names, &what, sides));
    }
    Ok(findings)
}

impl Style {
    /// There is none for an agent that hardly played, or always does the same.
    fn of(name: &str, games: &Games<'_>, setup: &dyn Setup) -> Option<Self> {
        let actions: Vec<&str> =
            games.iter().flat_map(|game| &game.2).map(|it| &*it.action).collect();
        if actions.len() < FEWEST_MOVES || actions.iter().collect::<HashSet<_>>().len() < 2 {
            return None;
        }
        let like = |agent: &Bundled| {
            let theirs = answers(agent, setup, games, actions.len() / SLIPS)?;
            let theirs: Vec<&str> = theirs.iter().map(String::as_str).collect();
            let same = actions.iter().zip(&theirs).filter(|(own, other)| own == other).count();
            let what = format!(
                "{same} of its first {} moves are those of the bundled agent {}",
                actions.len(),
                agent.name
            );
            let sides = vec![
                side(name, games, &actions, &theirs),
                side(agent.name, games, &theirs, &actions),
            ];
            Some(Finding::new(Kind::PlaysLikeBundled, vec![name.to_owned()], &what, sides))
        };
        Some(Self {
            digest: xxh3_64(actions.join("\n").as_bytes()),
            moves: actions.len(),
            side: side(name, games, &actions, &actions),
            like_bundled: bundled::roster(setup.game()).agents.iter().find_map(like),
        })
    }
}

/// What a bundled agent answers to the same messages, unless it differs more often than it may.
fn answers(
    agent: &Bundled,
    setup: &dyn Setup,
    games: &Games<'_>,
    mut slips: usize,
) -> Option<Vec<String>> {
    let mut answers = Vec::new();
    for (fixture, seat, moves) in games.iter().filter(|game| !game.2.is_empty()) {
        let mut bot = bundled::bot(agent, setup, agent_seed(fixture.seed, *seat).into());
        for Move { message, action } in moves {
            let mut answer = String::new();
            bot.answer(Message::new(message), &mut answer);
            slips = slips.checked_sub(usize::from(answer != *action))?;
            answers.push(answer);
        }
    }
    Some(answers)
}

/// `own` and `other` have an action for each move of the games.
fn side(title: &str, games: &Games<'_>, own: &[&str], other: &[&str]) -> Side {
    let (mut pairs, mut parts) = (own.iter().zip(other), Vec::new());
    for (fixture, _, moves) in games.iter().filter(|game| !game.2.is_empty()) {
        let lines =
            pairs.by_ref().take(moves.len()).map(|(own, other)| ((*own).to_owned(), own == other));
        let mut lines: Vec<_> = lines.collect();
        lines.truncate(SHOWN);
        lines.shrink_to_fit();
        parts.push(Part { title: format!("match {}", fixture.id), lines });
    }
    Side { title: title.to_owned(), parts }
}
