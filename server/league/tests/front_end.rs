//! A front end with no command line: it admits entries, plays their fixtures and rates them.

use std::{fs, path::Path, process::ExitCode, sync::Mutex};

use arena_games::{GAMES, Source, Spec, settings::Settings};
use arena_host::{Clock, Status, Terms};
use arena_league::{
    Entry, Folder, Format, Ledger, Plan, Progress, Role, Schedule, Session, Standings, batch,
    intake::{Admitted, Bundle, Intake},
    play_fixture,
};
use arena_runner::submission::Builder;
use tokio_util::sync::CancellationToken;

#[derive(Default)]
struct Heard(Mutex<Vec<String>>);

impl Progress for Heard {
    fn begin(&self, steps: usize, unit: &str) {
        self.0.lock().unwrap().push(format!("{steps} {unit}"));
    }
}

fn main() -> ExitCode {
    if let Some(status) = arena_runner::supervisor::run_if_asked() {
        return status;
    }
    if cfg!(unix) {
        an_upload_is_admitted_played_and_rated(tempfile::tempdir().unwrap().path());
    }
    ExitCode::SUCCESS
}

fn an_upload_is_admitted_played_and_rated(dir: &Path) {
    let upload = dir.join("agent.sh");
    fs::write(&upload, "#!/bin/sh\nexit 3\n").unwrap();
    let builder = Builder::isolated(&dir.join("builds"), None).unwrap();
    let (intake, bundle) = (Intake::default(), Bundle::of_path("upload", &upload));
    let upload = batch::block_on(intake.admit(&bundle, &builder, dir)).unwrap().unwrap();
    let entry = Entry::bundled("yardstick".into(), "idle", Role::Yardstick);
    let admitted = [upload, Admitted { entry, program: None, player: None }];

    let (settings, maze) = (Settings::default(), Some(Source::decode("", b"........")));
    let setup = GAMES[0].configure(Spec { turns: 5, maze, settings: settings.root() }).unwrap();
    let terms = [Terms { setup, maze_name: None, seed: 1, clock: Clock::TIMED }];
    let entries = admitted.iter().map(|one| one.entry.clone()).collect();
    let plan =
        Plan::new(Format::RoundRobin { games: 4 }, None, &terms, String::new(), entries).unwrap();
    let agents = admitted.map(|one| one.agent(&*GAMES[0]).unwrap());

    let (schedule, stop) = (Schedule::opening(&plan), CancellationToken::new());
    let controls = arena_host::Controls::stopped_by(stop.clone());
    let first = play_fixture(&schedule.fixtures[0], &plan, &terms, &agents, &controls);
    let first = batch::block_on(first).unwrap().unwrap().unwrap();
    let own = first.outcome.agents.iter().find(|agent| agent.name == "upload").unwrap();
    assert_eq!((own.status, own.rank), (Status::Crashed, 2));

    let (folder, heard) = (Folder::create(&dir.join("out"), None).unwrap(), Heard::default());
    let mut ledger = Ledger::open(&folder, &heard).unwrap();
    ledger.keep(&folder, first).unwrap();
    let session = Session { folder: &folder, jobs: 1, stop: &stop, progress: &heard };
    session.play_matches(&plan, &agents, &mut ledger).unwrap();
    assert_eq!(*heard.0.lock().unwrap(), ["3 matches"]);

    let rows = Standings::new(&plan, &schedule, &ledger).rows;
    assert_eq!((&*rows[0].name, rows[0].wins, rows[1].faults), ("yardstick", 4, 4));
    assert!(rows[0].rating > rows[1].rating);
}
