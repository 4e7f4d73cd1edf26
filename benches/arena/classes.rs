//! Tournaments.

use std::{
    collections::BTreeMap,
    fs,
    io::{BufWriter, Write},
    path::Path,
    time::Duration,
};

use arena_league::{Plan, Schedule};

use crate::{
    Options,
    measure::{
        Usage, arena, descendants, release, run, scratch, side_by_side, watch, with_interval, write,
    },
};

const LOOK: Duration = Duration::from_millis(20);

/// An agent that waits, and first runs `each_turn`, in which `turn` counts from 0.
pub fn c_agent(each_turn: &str) -> String {
    format!(
        "#include \"arena.h\"\nstatic int turn;\n\
         static hunt_action act(const hunt_percept *p, void *state) {{ {each_turn} turn++; return HUNT_WAIT; }}\n\
         int main(int argc, char **argv) {{ return hunt_run(argc, argv, \"\", act, NULL); }}\n"
    )
}

/// What the misbehaving agents do.
const VICES: [(&str, &str); 5] = [
    ("crashes", "if (turn == 5) abort();"),
    ("hangs", "if (turn == 5) sleep(99);"),
    ("floods", "if (turn < 10) for (int i = 0; i < 9999; i++) puts(\"flood flood flood flood\");"),
    (
        "hogs",
        "while (turn == 5) { volatile char *p = malloc(1 << 20); for (int i = 0; i < 1 << 20; i += 4096) p[i] = 1; }",
    ),
    (
        "litters",
        "if (turn == 5 && !fork()) { setsid(); close(3); if (!fork()) sleep(99); _exit(0); }",
    ),
];

fn starters(dir: &Path, languages: &[&str], count: usize) {
    starters_of(env!("CARGO_BIN_EXE_arena").as_ref(), dir, languages, count);
}

fn starters_of(program: &Path, dir: &Path, languages: &[&str], count: usize) {
    for (index, language) in languages.iter().cycle().take(count).enumerate() {
        run(release(program, dir, &format!("new {language} class/{language}-{index}")));
        write(dir, &format!("class/{language}-{index}/name.txt"), &index.to_string());
    }
}

/// The class of 50, with the starters and the kits that this program gives out.
fn mixed_class(program: &Path) -> tempfile::TempDir {
    let dir = scratch();
    starters_of(program, dir.path(), &["python", "java", "c", "javascript"], 45);
    VICES
        .iter()
        .for_each(|(name, vice)| write(dir.path(), &format!("class/{name}.c"), &c_agent(vice)));
    dir
}

/// The seconds of a whole tournament, in a new folder.
fn tournament(dir: &Path, more: &str) -> f64 {
    let _ = fs::remove_dir_all(dir.join("o"));
    run(arena(dir, &format!("tournament class --out o --seed 1 {more}"))).0
}

pub fn jobs(_: &Options) {
    let dir = scratch();
    starters(dir.path(), &["python"], 6);
    let [two, one, ratio] =
        side_by_side(5, |side| tournament(dir.path(), ["--jobs 2", "--jobs 1"][side]));
    println!(
        "  60 matches of Python agents and the report: {two:.1} s with 2 jobs beside {one:.1} s with 1: {ratio:.2}x (goal 1.8x)"
    );
}

pub fn confinement(_: &Options) {
    let dir = scratch();
    starters(dir.path(), &["python"], 4);
    for megabytes in [0, 50] {
        let data = "0123456789".repeat(megabytes * 100_000);
        (0..4).for_each(|index| write(dir.path(), &format!("class/python-{index}/data"), &data));
        for kind in ["namespaces", "landlock"] {
            let sides = ["--no-sandbox".to_owned(), format!("--confinement {kind}")];
            let [free, confined, ratio] =
                side_by_side(7, |side| tournament(dir.path(), &sides[side]));
            println!(
                "  24 matches with {megabytes} MB of data in each entry, {kind}: {confined:.2} s beside {free:.2} s: {:+.1}% (goal under 10%)",
                100.0 * (ratio - 1.0)
            );
        }
    }
}

/// Runs a tournament, and checks that every result is there and nothing is left behind.
fn audit(dir: &Path, matches: usize, more: &str) -> Usage {
    write(dir, "tmp/.keep", "");
    let mut command = arena(dir, &format!("tournament class --out o --seed 1 {more}"));
    command.env("TMPDIR", dir.join("tmp"));
    let usage = watch(command, LOOK);
    let ledger = fs::read_to_string(dir.join("o/matches.jsonl")).expect("there is a ledger");
    let mut statuses = BTreeMap::<&str, usize>::new();
    ledger
        .split(r#""status":""#)
        .skip(1)
        .filter_map(|rest| rest.split('"').next())
        .for_each(|s| *statuses.entry(s).or_default() += 1);
    let left = (descendants().len(), fs::read_dir(dir.join("tmp")).map_or(0, Iterator::count) - 1);
    assert_eq!(
        (ledger.lines().count(), left),
        (matches, (0, 0)),
        "results, and processes and scratch folders left"
    );
    println!(
        "  {matches} matches in {:.0} s, builds and report included: {:.1} a second; {statuses:?}",
        usage.seconds,
        matches as f64 / usage.seconds
    );
    println!(
        "  peak memory {:.0} MB, and {:.0} MB with the agents; no process or scratch folder left",
        usage.peak_mb, usage.family_mb
    );
    usage
}

const SWISS: &str = "--format swiss --games 2";

pub fn mixed(_: &Options) {
    audit(mixed_class(env!("CARGO_BIN_EXE_arena").as_ref()).path(), 450, SWISS);
}

/// Every result of a tournament, whatever its order and the names of its matches.
fn results(dir: &Path) -> Vec<String> {
    let ledger = fs::read_to_string(dir.join("o/matches.jsonl")).expect("there is a ledger");
    let result = |line| {
        let line: serde_json::Value = serde_json::from_str(line).expect("a line is JSON");
        let fields = ["name", "rank", "score", "kills", "deaths", "missed_turns", "status"];
        let agents = [0, 1].map(|seat| fields.map(|field| &line["agents"][seat][field]));
        format!("{} {} {agents:?}", line["seed"], line["turns"])
    };
    let mut results: Vec<String> = ledger.lines().map(result).collect();
    results.sort();
    results
}

/// The mixed class, as each of two releases hands it out and plays it.
pub fn releases(options: &Options) {
    let Some(earlier) = &options.earlier else {
        return println!("  skipped, for want of --earlier");
    };
    let programs = [env!("CARGO_BIN_EXE_arena").as_ref(), earlier.as_path()];
    let first = std::cell::OnceCell::new();
    let ([ours, theirs], ratio) = with_interval(3, |side| {
        let dir = mixed_class(programs[side]);
        let args = format!("tournament class --out o --seed 1 {SWISS}");
        let (seconds, results) =
            (run(release(programs[side], dir.path(), &args)).0, results(dir.path()));
        assert!(
            results.len() == 450 && *first.get_or_init(|| results.clone()) == results,
            "the results differ"
        );
        println!("  {:.0} s for {}", seconds, programs[side].display());
        seconds
    });
    println!("  the same 450 results in {ours:.0} s beside {theirs:.0} s: {ratio}, goal 2x");
}

pub fn soak(_: &Options) {
    let dir = scratch();
    (0..96).for_each(|index| write(dir.path(), &format!("class/{index}.c"), &c_agent("")));
    VICES
        .iter()
        .for_each(|(name, vice)| write(dir.path(), &format!("class/{name}.c"), &c_agent(vice)));
    let usage = audit(
        dir.path(),
        10_100,
        "--games 2 --turns 20 --memory 32 --watch 0 --set clock.turn_ms=200 --set clock.max_missed=1",
    );
    let halves = usage.descriptors.split_at(usage.descriptors.len() / 2);
    let [early, late] = [halves.0, halves.1].map(|half| half.iter().copied().max().unwrap_or(0));
    println!("  at most {early} descriptors in the first half, and {late} in the second");
}

/// Playing is not what is measured here, so the winners are drawn, and every replay is one real match.
pub fn report(_: &Options) {
    const ENTRIES: usize = 500;
    let dir = scratch();
    let dir = dir.path();
    run(arena(dir, "match reflex reflex --replay real.replay"));
    (0..ENTRIES).for_each(|index| write(dir, &format!("class/{index}.py"), &format!("# {index}")));
    let planning =
        watch(arena(dir, "tournament class --out o --games 2 --shard 1/4000000000"), LOOK);

    let planned = Plan::load(&dir.join("o")).ok().flatten().expect("there is a plan");
    let (fixtures, mut chance) =
        (Schedule::opening(&planned).fixtures, arena_games::Chance::new(1, 0));
    let mut ledger = BufWriter::new(
        fs::File::create(dir.join("o/matches.jsonl")).expect("the folder is writable"),
    );
    fs::create_dir_all(dir.join("o/replays")).expect("the folder is writable");
    for (index, fixture) in fixtures.iter().enumerate() {
        let first_wins = chance
            .happens(fixture.seats[0] as u32 + 1, (fixture.seats[0] + fixture.seats[1]) as u32 + 2);
        let agents = [0, 1].map(|seat| {
            let (name, won) = (&planned.entries[fixture.seats[seat]].name, first_wins == (seat == 0));
            serde_json::json!({ "id": seat + 1, "name": name, "rank": 2 - u8::from(won), "score": 10 * u8::from(won),
                "kills": u8::from(won), "deaths": 0, "missed_turns": 0, "status": "finished" })
        });
        let line = serde_json::json!({ "match_id": fixture.id, "game": "hunt", "seed": "1", "turns": 1000, "agents": agents });
        writeln!(ledger, "{line}").expect("the folder is writable");
        // A file can have only so many links.
        let source = dir.join(format!("copy-{}", index / 50_000));
        let _ = source.exists() || fs::copy(dir.join("real.replay"), &source).is_ok();
        fs::hard_link(source, dir.join(format!("o/replays/{}.replay.gz", fixture.id)))
            .expect("links can be made");
    }
    ledger.flush().expect("the folder is writable");
    let report = watch(arena(dir, "merge o"), LOOK);
    println!(
        "  {ENTRIES} entries and {} matches: intake and planning {:.1} s in {:.0} MB",
        fixtures.len(),
        planning.seconds,
        planning.peak_mb
    );
    println!(
        "  rating and the report, with a replay page for each entry: {:.1} s in {:.0} MB",
        report.seconds, report.peak_mb
    );
}
