//! Whole gradings of students whose true strength is known.

use arena_games::{Chance, Source, Spec, settings::Settings};
use arena_host::{Clock, Status, Terms};

use super::{Rubric, interval::Interval, points::Evidence};
use crate::{Entry, Fixture, Format, Plan, Role, Schedule, result::SeatResult};

const STUDENTS: usize = 2000;

/// A student's lead over the opponent of this name, from a supply of chance and the match's seed.
type Lead<'a> = &'a dyn Fn(&str, &mut Chance, u64) -> f64;

fn uniform(chance: &mut Chance) -> f64 {
    (f64::from(chance.below(1 << 30)) + 0.5) / f64::from(1 << 30)
}

fn normal(chance: &mut Chance) -> f64 {
    (0..12).map(|_| uniform(chance)).sum::<f64>() - 6.0
}

fn plan(rubric: &str) -> (Plan, Rubric) {
    let mut names = std::collections::BTreeSet::new();
    let source = Source::decode("", rubric.as_bytes());
    let rubric = Rubric::parse(&source, |name| {
        Ok(name.to_owned()).inspect(|it| _ = names.insert(it.clone()))
    })
    .unwrap();
    let yardsticks = names.into_iter().map(|name| Entry::bundled(name, "idle", Role::Yardstick));
    let students =
        (0..STUDENTS).map(|index| Entry::bundled(index.to_string(), "idle", Role::Student));
    let (settings, maze) = (Settings::default(), Some(Source::decode("", b"........")));
    let setup = arena_games::GAMES[0].configure(Spec { turns: 1, maze, settings: settings.root() });
    let terms = [Terms { setup: setup.unwrap(), maze_name: None, seed: 1, clock: Clock::TIMED }];
    let format = Format::Grade { rubric: rubric.clone() };
    (
        Plan::new(format, None, &terms, String::new(), yardsticks.chain(students).collect())
            .unwrap(),
        rubric,
    )
}

/// Each student's grade, and the mean number of their games. A reference always has its `levels` lead.
fn grade(rubric: &str, levels: &[(&str, &str, f64)], lead: Lead<'_>) -> (Vec<Interval>, usize) {
    let (plan, rubric) = plan(rubric);
    let results = |fixture: &Fixture| {
        let [first, second] = [0, 1].map(|seat| &plan.entries[fixture.seats[seat]]);
        let level = |a: &Entry, b: &Entry| {
            levels.iter().find(|it| (it.0, it.1) == (&a.name, &b.name)).map(|it| it.2)
        };
        let own = |student: &Entry, opponent: &Entry| {
            let seed = fixture.seed ^ student.name.parse::<u64>().unwrap();
            lead(&opponent.name, &mut Chance::new(fixture.id.0 as u64, 0), seed)
        };
        let lead = match (first.role, second.role) {
            (Role::Student, _) => own(first, second),
            (_, Role::Student) => -own(second, first),
            _ => level(first, second).or(level(second, first).map(|it| -it)).unwrap(),
        };
        let seat = |lead: f64| SeatResult {
            rank: 1 + u16::from(lead < 0.0),
            status: Status::Finished,
            missed_turns: 0,
            refused_moves: 0,
            score: lead.max(0.0).round() as i64,
        };
        Some(vec![seat(lead), seat(-lead)])
    };
    let schedule = Schedule::draw(&plan, &results);
    let curves = schedule.curves(&plan, &rubric, &results).unwrap();
    let earn = |entry| {
        let (findings, first_fault) = (Vec::new(), String::new());
        let (plan, schedule, curves) = (&plan, &schedule, &curves);
        Evidence { plan, schedule, results: &results, curves, entry, findings, first_fault }
            .earn(&rubric)
            .1
    };
    let games = (0..STUDENTS).map(|entry| schedule.of_entry(entry).count()).sum::<usize>();
    ((0..STUDENTS).map(earn).collect(), games / STUDENTS)
}

/// The share of the intervals that hold the truth, and the standard deviation of the grades.
fn judge(what: &str, (grades, games): (Vec<Interval>, usize), truth: f64) -> (f64, f64) {
    let held = grades.iter().filter(|it| it.low - 0.02 <= truth && truth <= it.high + 0.02).count();
    let mean = grades.iter().map(|it| it.value).sum::<f64>() / STUDENTS as f64;
    let variance = grades.iter().map(|it| (it.value - mean).powi(2)).sum::<f64>() / STUDENTS as f64;
    let (coverage, deviation) = (held as f64 / STUDENTS as f64, variance.sqrt());
    println!(
        "{what}: true {truth:.1}, mean {mean:.1}, sd {deviation:.2}, {games} games, held {:.1}%",
        100.0 * coverage
    );
    assert!(coverage > 0.92 && (mean - truth).abs() < 1.0, "{what}");
    (coverage, deviation)
}

#[test]
fn the_intervals_hold_and_a_default_grade_is_steady() {
    // Leads and their scatter are like those in the `duel` maze.
    let levels = [
        ("idle", "random", 0.0),
        ("learner", "random", 96.0),
        ("hunter", "random", 210.0),
        ("reflex", "explorer", -51.0),
        ("hunter", "explorer", 18.0),
    ];
    let mut coverage = Vec::new();
    for [easy, hard] in [[36.0, -63.0], [70.0, -45.0], [100.0, -29.0], [150.0, -15.0], [206.0, 0.0]]
    {
        let lead = |name: &str, chance: &mut Chance, _| match name {
            "random" => easy + 25.0 * normal(chance),
            _ => hard + 22.0 * normal(chance),
        };
        let ramp = |lead: f64, from: f64, to: f64, full: f64| {
            ((lead - from) / (to - from) / full).clamp(0.0, 1.0)
        };
        let truth = 5.0
            + 25.0 * ramp(easy, 0.0, 96.0, 1.0)
            + 45.0 * ramp(easy, 96.0, 210.0, 0.9)
            + 20.0 * ramp(hard, -51.0, 18.0, 1.0);
        let graded = grade(include_str!("../../../../config/rubrics/hunt.toml"), &levels, &lead);
        assert!(graded.1 <= 100);
        let (held, deviation) = judge("margins", graded, truth);
        assert!(deviation < 2.0);
        coverage.push(held);
    }
    assert!((0.94..0.99).contains(&(coverage.iter().sum::<f64>() / 5.0)), "{coverage:?}");
}

#[test]
fn the_intervals_hold_for_results_that_are_all_or_nothing() {
    let margin = "[[criterion]]\nkind = 'margin'\nopponent = 'a'\nfrom = 0\nto = 1\ngames = 100\npoints = 100";
    let finds = |_: &str, chance: &mut Chance, _| f64::from(u8::from(uniform(chance) < 0.7));
    judge("a margin of 0 or 1", grade(margin, &[], &finds), 70.0);

    let wins = "[[criterion]]\nkind = 'wins'\nopponent = 'a'\ngames = 40\npoints = 100";
    for (what, odds, seed_decides) in
        [("wins", 0.5, false), ("wins", 0.9, false), ("wins, by seed", 0.7, true)]
    {
        let lead = |_: &str, chance: &mut Chance, seed| {
            let draw =
                uniform(&mut if seed_decides { Chance::new(seed, 0) } else { chance.clone() });
            if draw < odds { 1.0 } else { -1.0 }
        };
        judge(what, grade(wins, &[], &lead), 100.0 * odds);
    }
}
