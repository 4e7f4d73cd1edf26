//! Whole tournaments between entries of known strength.

use std::collections::{BTreeMap, HashSet};

use arena_games::Chance;
use arena_host::{Clock, Status, Terms};

use super::*;
use crate::{Entry, Format, Role};

fn plan(format: Format, entries: usize, seed: u64) -> Plan {
    let settings = arena_games::settings::Settings::default();
    let maze = Some(arena_games::Source::decode("", b"........"));
    let setup = arena_games::GAMES[0]
        .configure(arena_games::Spec { turns: 1, maze, settings: settings.root() })
        .unwrap();
    let entry = |index| Entry::bundled(format!("{index:03}"), "idle", Role::Student);
    let terms = [Terms { setup, maze_name: None, seed, clock: Clock::TIMED }];
    Plan::new(format, None, &terms, String::new(), (0..entries).map(entry).collect()).unwrap()
}

/// How games depart from independent wins and losses.
#[derive(Clone, Copy, Debug)]
enum Style {
    Plain,
    /// The games on one seed all go the same way, whatever the seats.
    SeedDecides,
    /// Close games are drawn.
    Draws,
}

fn uniform(chance: &mut Chance) -> f64 {
    (f64::from(chance.below(1 << 30)) + 0.5) / f64::from(1 << 30)
}

fn play(plan: &Plan, elos: &[f64], style: Style) -> (Schedule, Standings) {
    let result = |fixture: &Fixture| -> Vec<SeatResult> {
        let table = fixture.seats.iter().map(|&entry| (entry as u64 + 1).pow(5)).sum::<u64>();
        let luck =
            if let Style::SeedDecides = style { fixture.seed ^ table } else { fixture.id.0 as u64 };
        // Strength plus Gumbel noise is the Plackett-Luce model.
        let form = |&entry: &usize| {
            elos[entry] / 173.7 - (-uniform(&mut Chance::new(luck, entry as u64)).ln()).ln()
        };
        let forms: Vec<f64> = fixture.seats.iter().map(form).collect();
        let gap = if let Style::Draws = style { 0.5 } else { 0.0 };
        let rank = |own: &f64| 1 + forms.iter().filter(|&&other| other > own + gap).count() as u16;
        forms
            .iter()
            .map(|own| SeatResult {
                rank: rank(own),
                status: Status::Finished,
                missed_turns: 0,
                refused_moves: 0,
                score: 0,
            })
            .collect()
    };
    let schedule = Schedule::draw(plan, &|fixture| Some(result(fixture)));
    let results: Vec<Vec<SeatResult>> = schedule.fixtures.iter().map(result).collect();
    let standings = Standings::from_results(
        plan,
        &schedule,
        schedule.fixtures.iter().zip(results.iter().map(Vec::as_slice)),
    );
    (schedule, standings)
}

#[test]
fn the_intervals_hold_the_true_rating_95_times_in_100() {
    const ENTRIES: usize = 20;
    const RUNS: u64 = 150;
    let elos: Vec<f64> = (0..ENTRIES).map(|entry| 30.0 * (entry as f64 - 9.5)).collect();
    let (swiss, melee) = (
        Format::Swiss { games: 4, rounds: 7 },
        Format::Melee { games: None, rounds: 10, table: 4 },
    );
    for (format, style) in [
        (Format::RoundRobin { games: 4 }, Style::Plain),
        (Format::RoundRobin { games: 4 }, Style::Draws),
        (Format::RoundRobin { games: 4 }, Style::SeedDecides),
        (swiss, Style::Plain),
        (melee, Style::Plain),
        (Format::Knockout { games: 4 }, Style::Plain),
    ] {
        let covered = (0..RUNS).map(|seed| {
            let rows = play(&plan(format.clone(), ENTRIES, seed), &elos, style).1.rows;
            rows.iter()
                .filter(|row| {
                    (row.rating_low.unwrap()..row.rating_high.unwrap())
                        .contains(&(MEAN + elos[row.entry]))
                })
                .count()
        });
        let share = covered.sum::<usize>() as f64 / (ENTRIES as f64 * RUNS as f64);
        println!("{format:?}, {style:?}: {share:.3}");
        assert!((0.925..0.995).contains(&share));
    }
}

#[test]
fn equals_are_seldom_told_apart_and_a_wide_gap_always_is() {
    let apart = |gap: f64| {
        (0..400)
            .filter(|&seed| {
                play(&plan(Format::RoundRobin { games: 60 }, 2, seed), &[gap, 0.0], Style::Plain)
                    .1
                    .rows[0]
                    .apart_from_next
            })
            .count()
    };
    assert!((8..32).contains(&apart(0.0)));
    assert_eq!(apart(400.0), 400);
}

#[test]
fn in_every_format_each_entry_has_each_seat_of_a_seed_once() {
    let formats = [
        Format::RoundRobin { games: 4 },
        Format::Swiss { games: 2, rounds: 4 },
        Format::Knockout { games: 2 },
        Format::Melee { games: None, rounds: 3, table: 4 },
    ];
    for (format, entries) in
        formats.iter().flat_map(|format| [2, 3, 7, 10].map(|entries| (format, entries)))
    {
        let (schedule, _) =
            play(&plan(format.clone(), entries, 1), &vec![0.0; entries], Style::Plain);
        let mut tables = BTreeMap::<_, Vec<&Fixture>>::new();
        for fixture in &schedule.fixtures {
            tables
                .entry((
                    fixture.seed,
                    Vec::from_iter(std::collections::BTreeSet::from_iter(&fixture.seats)),
                ))
                .or_default()
                .push(fixture);
        }
        for ((_, table), games) in tables {
            let places: HashSet<_> =
                games.iter().flat_map(|game| game.seats.iter().enumerate()).collect();
            assert_eq!(
                (games.len(), places.len()),
                (table.len(), table.len().pow(2)),
                "{format:?}"
            );
        }
        assert_eq!(
            schedule.fixtures.iter().map(|fixture| fixture.id).collect::<HashSet<_>>().len(),
            schedule.fixtures.len()
        );
    }
}

#[test]
fn swiss_avoids_rematches_and_second_byes() {
    for seed in 0..30 {
        let (_, standings) =
            play(&plan(Format::Swiss { games: 2, rounds: 6 }, 15, seed), &[0.0; 15], Style::Plain);
        assert!(standings.cross.concat().iter().all(|record| record.games() <= 2), "{seed}");
        assert!(standings.rows.iter().all(|row| row.matches >= 10));
    }
}

#[test]
fn a_knockout_waits_for_each_round_and_crowns_the_one_who_never_lost() {
    let plan = plan(Format::Knockout { games: 2 }, 11, 1);
    let opening = Schedule::opening(&plan);
    assert_eq!((opening.fixtures.len(), opening.rounds_to_draw), (6, 3));
    let (schedule, standings) =
        play(&plan, &Vec::from_iter((0..11).map(|entry| 5000.0 * f64::from(entry))), Style::Plain);
    assert_eq!(
        (schedule.fixtures.len(), standings.rows[0].entry, standings.rows[0].losses),
        (20, 10, 0)
    );
}

#[test]
fn a_late_entry_leaves_a_round_robins_other_matches_as_they_were() {
    let ids = |entries| -> HashSet<_> {
        Schedule::opening(&plan(Format::RoundRobin { games: 3 }, entries, 1))
            .fixtures
            .iter()
            .map(|f| f.id)
            .collect()
    };
    assert_eq!(ids(6).difference(&ids(5)).count(), 15);
    assert!(ids(5).is_subset(&ids(6)));
}
