use arena_agents::{ROSTERS, general};

use crate::{
    bundled::{MAZES, PRESETS, Shelf, games},
    failure::Result,
    output::{self, table},
};

pub fn run() -> Result {
    let agents = ROSTERS.iter().chain([&general::ROSTER]).flat_map(|roster| {
        roster.agents.iter().map(|agent| [agent.name, roster.game, agent.about].map(str::to_owned))
    });
    let described = games::FILES.iter().map(|(name, _, text)| [(*name).to_owned(), about(text)]);
    let tables = [
        table(["Agent", "Game", ""], agents),
        table(["Described game", ""], described),
        shelf("Maze", &MAZES),
        shelf("Preset", &PRESETS),
    ];
    output::print(&tables.join("\n"))
}

/// Each file says what it is in a comment on its first line.
fn about(text: &str) -> String {
    text.lines().next().unwrap_or_default().trim_start_matches([';', '#', '%', '/', ' ']).to_owned()
}

fn shelf(title: &str, shelf: &Shelf) -> String {
    table([title, ""], shelf.files.iter().map(|(name, text)| [(*name).to_owned(), about(text)]))
}
