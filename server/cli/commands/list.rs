use arena_agents::ROSTERS;

use crate::{
    bundled::{MAZES, PRESETS, Shelf},
    failure::Result,
    output::{self, table},
};

pub fn run() -> Result {
    let agents = ROSTERS.iter().flat_map(|roster| {
        roster.agents.iter().map(|agent| [agent.name, roster.game, agent.about].map(str::to_owned))
    });
    let tables =
        [table(["Agent", "Game", ""], agents), shelf("Maze", &MAZES), shelf("Preset", &PRESETS)];
    output::print(&tables.join("\n"))
}

/// Each file says what it is in a comment on its first line.
fn shelf(title: &str, shelf: &Shelf) -> String {
    let about = |text: &str| {
        text.lines().next().unwrap_or_default().trim_start_matches([';', '#', ' ']).to_owned()
    };
    table([title, ""], shelf.files.iter().map(|(name, text)| [(*name).to_owned(), about(text)]))
}
