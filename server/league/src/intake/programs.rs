//! Handing the built programs from the run that plans to the runs that play.

use std::{collections::HashMap, fs, io, sync::Arc};

use arena_games::Source;
use arena_host::Agent;
use arena_runner::{Confinement, Program};

use super::Admitted;
use crate::{Entry, Folder, Plan, Result, error::OnFile};

/// How to start each program, by its entry's fingerprint. Each planning writes it again, so it is no
/// stored format.
const PROGRAMS: &str = "work/programs.json";
/// Likewise the name and the text of each player in Machĭna.
const PLAYERS: &str = "work/players.json";

pub(crate) fn save_programs(folder: &Folder, admitted: &[Admitted]) -> Result {
    let programs: Vec<_> = admitted
        .iter()
        .filter_map(|one| Some((&one.entry.fingerprint, one.program.as_ref()?)))
        .collect();
    let players = admitted.iter().filter_map(|one| {
        let Source { name, text } = &**one.player.as_ref()?;
        Some((&one.entry.fingerprint, (name, text)))
    });
    folder.write(PLAYERS, serde_json::json!(players.collect::<Vec<_>>()).to_string())?;
    let json = serde_json::to_vec(&programs).map_err(io::Error::from);
    folder.write(PROGRAMS, json.on("write", &folder.path(PROGRAMS))?)
}

/// An agent for each of the plan's entries. This machine may confine in another way than the one that planned.
pub(crate) fn load_agents(
    folder: &Folder,
    plan: &Plan,
    confinement: Option<Confinement>,
) -> Result<Vec<Agent>> {
    let saved = fs::read(folder.path(PROGRAMS)).unwrap_or_default();
    let programs: Vec<(String, Program)> = serde_json::from_slice(&saved).unwrap_or_default();
    let programs: HashMap<String, Program> = programs.into_iter().collect();
    let saved = fs::read(folder.path(PLAYERS)).unwrap_or_default();
    let players: Vec<(String, (String, String))> =
        serde_json::from_slice(&saved).unwrap_or_default();
    let players: HashMap<String, _> = players.into_iter().collect();
    let setup = plan.terms()?.swap_remove(0).setup;
    let agent = |entry: &Entry| {
        let program = programs.get(&entry.fingerprint).cloned();
        let program = program.map(|program| match confinement {
            Some(kind) => program.confined_by(kind),
            None => program,
        });
        let player = players.get(&entry.fingerprint).cloned();
        let player = player.map(|(name, text)| Arc::new(Source { name, text }));
        Admitted { entry: entry.clone(), program, player }.agent(setup.game())
    };
    plan.entries.iter().map(agent).collect()
}
