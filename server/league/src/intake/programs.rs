//! Handing the built programs from the run that plans to the runs that play.

use std::{collections::HashMap, fs, io};

use arena_host::Agent;
use arena_runner::{Confinement, Program};

use super::Admitted;
use crate::{Entry, Folder, Plan, Result, error::OnFile};

/// How to start each program, by its entry's fingerprint. Each planning writes it again, so it is no
/// stored format.
const PROGRAMS: &str = "work/programs.json";

pub(crate) fn save_programs(folder: &Folder, admitted: &[Admitted]) -> Result {
    let programs: Vec<_> = admitted
        .iter()
        .filter_map(|one| Some((&one.entry.fingerprint, one.program.as_ref()?)))
        .collect();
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
    let setup = plan.terms()?.swap_remove(0).setup;
    let agent = |entry: &Entry| {
        let program = programs.get(&entry.fingerprint).cloned();
        let program = program.map(|program| match confinement {
            Some(kind) => program.confined_by(kind),
            None => program,
        });
        Admitted { entry: entry.clone(), program }.agent(setup.game())
    };
    plan.entries.iter().map(agent).collect()
}
