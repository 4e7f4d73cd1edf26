//! Giving a player that is written in Machĭna a seat.
//!
//! It runs inside this process. Its work and its memory are counted, so it needs no clock and no
//! confinement, and plays alike on every machine.

use std::{fs::File, io, io::Read, path::Path, sync::Arc};

use arena_client::Message;
use arena_games::{Problem, Source, visible_text};
use arena_host::{
    Agent, Clock, Exit, Responder, Status, Terms, Trouble,
    check::{self, Finding},
};
use arena_languages::{
    MAX_BYTES,
    machina::{Folder, Player, Playing, base_name},
};
use arena_rules::{Rules, Update};
use arena_runner::submission::Submission;

/// A player's files, which all lie in one folder.
struct Own(Vec<Arc<Source>>);

impl Folder for Own {
    fn names(&self) -> Vec<String> {
        self.0.iter().map(|source| base_name(&source.name).to_owned()).collect()
    }

    fn read(&self, name: &str) -> Result<Arc<Source>, Problem> {
        let found = self.0.iter().find(|source| base_name(&source.name) == name);
        found.cloned().map_or_else(|| ().read(name), Ok)
    }
}

/// Compiles a submission for a game with these rules, if it is in Machĭna.
pub fn read(
    submission: &Submission,
    rules: Option<&Arc<dyn Rules>>,
) -> Option<Result<Player, Problem>> {
    let main = submission.recipe.player()?;
    let (files, mut room) = (&submission.files, MAX_BYTES);
    let mut source = |path: &Path| {
        let (name, mut bytes) = (path.display().to_string(), Vec::new());
        File::open(files.root.join(path))
            .and_then(|file| file.take(room as u64 + 1).read_to_end(&mut bytes))
            .map_err(|error| crate::file_problem("read", path, &error))?;
        room = room.checked_sub(bytes.len()).ok_or_else(|| {
            let cause = format!("the player is larger than {} MiB", MAX_BYTES >> 20);
            Problem::new(cause, "write long tables as rules")
        })?;
        Ok::<_, Problem>(Source::decode(name, &bytes))
    };
    let others = files.paths.iter().map(|path| &**path).filter(|path| *path != main);
    let sources: Result<Vec<_>, _> = [main].into_iter().chain(others).map(&mut source).collect();
    Some(sources.and_then(|all| compile(&all[0].clone(), &Own(all), rules)))
}

pub(crate) fn compile(
    source: &Arc<Source>,
    folder: &dyn Folder,
    rules: Option<&Arc<dyn Rules>>,
) -> Result<Player, Problem> {
    let rules = rules.ok_or_else(|| {
        Problem::new(
            format!("{} is in Machĭna, and the game is built in", source.name),
            "choose a game in Machĭna or EGGG, with --game or with `game` in agent.toml",
        )
    })?;
    Player::read(&**rules, source, folder)
}

/// The agent for a player. If that did not compile, it forfeits as after a failed build.
pub fn agent(player: Result<Player, Problem>) -> Agent {
    match player {
        Ok(player) => Agent::Relayed(Arc::new(move |_, _, seed| {
            Box::new(Seated { playing: player.start(seed.into()), printed: Vec::new(), exit: None })
        })),
        Err(problem) => Agent::Broken(Exit::new(Status::BuildFailed, in_words(&problem))),
    }
}

pub(crate) fn in_words(problem: &Problem) -> String {
    problem.to_string().lines().map(visible_text).collect::<Vec<_>>().join("\n")
}

/// The text that follows `#T` in a player's answer to a message.
pub fn answer(playing: &mut Playing, message: &[u8]) -> Result<String, Problem> {
    let made = playing.answer(&Update::read(message))?;
    // In real time its legal moves can change with no message.
    Ok(made.map_or_else(|| "wait 0.25".to_owned(), |made| made.to_string()))
}

/// Runs the [checks](check::run). An agent that has no clock in a match has none here.
pub async fn check(
    agent: &Agent,
    terms: &Terms,
    mut report: impl FnMut(&Finding),
) -> io::Result<Vec<Finding>> {
    if !matches!(agent, Agent::Relayed(_)) {
        return check::run(agent, terms, report).await;
    }
    // The usual advice is about the protocol, which the arena speaks for a player.
    let reworded = |mut finding: Finding| {
        if let Some(fault) = &mut finding.fault {
            fault.fix = "correct the player at the line that is named. If a move was refused, test it first with `legal(MOVE)`".into();
        }
        finding
    };
    let terms = Terms { clock: Clock { turn_ms: 0, ..terms.clock }, ..terms.clone() };
    let findings = check::run(agent, &terms, |it| report(&reworded(it.clone()))).await?;
    Ok(findings.into_iter().map(reworded).collect())
}

struct Seated {
    playing: Playing,
    /// The last lines that it has printed.
    printed: Vec<String>,
    exit: Option<Exit>,
}

impl Responder for Seated {
    fn respond(&mut self, message: &[u8], reply: &mut Vec<u8>) {
        const LINES: usize = 12;
        if Message::new(message).is_last() || message.starts_with(b"#X") {
            return;
        }
        let answer = answer(&mut self.playing, message);
        self.printed.extend(self.playing.take_printed());
        self.printed.drain(..self.printed.len().saturating_sub(LINES));
        match answer {
            Ok(action) => reply.extend(format!("#T {action}\0").bytes()),
            Err(problem) => {
                let mut detail = in_words(&problem);
                if !self.printed.is_empty() {
                    detail += "\nThe end of its output:";
                    detail.extend(self.printed.iter().map(|it| format!("\n{}", visible_text(it))));
                }
                self.exit = Some(Exit::new(Status::Crashed, detail));
            }
        }
    }

    fn take_trouble(&mut self) -> Option<Trouble> {
        self.exit.take().map(Trouble::Out)
    }
}
