use std::{fs::File, io::Write, path::PathBuf};

use arena_games::{
    Game, Problem,
    hunt::{self, Blueprint, Hunt, Maze},
};
use clap::{Args, Subcommand, value_parser};

use crate::{
    config,
    failure::{Result, file_problem},
    output,
};

#[derive(Debug, Subcommand)]
pub enum MazeCommand {
    /// Generate a connected maze with loops and rooms
    New(New),
    /// Validate a maze and draw it
    Check(Check),
}

impl MazeCommand {
    pub fn run(self) -> Result {
        match self {
            Self::New(command) => command.run(),
            Self::Check(command) => command.run(),
        }
    }
}

#[derive(Debug, Args)]
pub struct New {
    /// Columns, the border included
    #[arg(long, value_name = "N", default_value_t = Blueprint::default().width)]
    width: usize,
    /// Rows, the border included
    #[arg(long, value_name = "N", default_value_t = Blueprint::default().height)]
    height: usize,
    /// The percentage of needless walls to knock through, each making a loop
    #[arg(long, value_name = "PERCENT", default_value_t = Blueprint::default().loops, value_parser = value_parser!(u32).range(..=100))]
    loops: u32,
    /// How many rooms to clear [default: to suit the size]
    #[arg(long, value_name = "N")]
    rooms: Option<usize>,
    /// How many items to lay [default: to suit the size]
    #[arg(long, value_name = "N")]
    items: Option<usize>,
    /// Make it the same after half a turn
    #[arg(long)]
    symmetric: bool,
    /// Fixes the maze [default: random, and written into it]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Write to this new file instead of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl New {
    fn run(self) -> Result {
        let Self { width, height, loops, rooms, items, symmetric, .. } = self;
        let seed = self.seed.unwrap_or_else(rand::random);
        let maze =
            hunt::generate(&Blueprint { width, height, loops, rooms, items, symmetric }, seed)?;
        let optional = [
            rooms.map(|rooms| format!(" --rooms {rooms}")),
            items.map(|items| format!(" --items {items}")),
            symmetric.then(|| " --symmetric".to_owned()),
        ];
        let optional: String = optional.into_iter().flatten().collect();
        let text = format!(
            "; arena maze new --width {width} --height {height} --loops {loops}{optional} --seed {seed}\n{}\n",
            maze.rows().join("\n")
        );
        let Some(path) = &self.out else { return output::print(&text) };
        if path.is_file() {
            let cause = format!("{} exists already", path.display());
            return Err(
                Problem::new(cause, "give --out another name, or delete that file first").into()
            );
        }
        let written = File::create(path).and_then(|mut file| file.write_all(text.as_bytes()));
        Ok(written.map_err(|error| file_problem("write", path, &error))?)
    }
}

#[derive(Debug, Args)]
pub struct Check {
    /// A maze file, or a bundled maze
    #[arg(value_name = "FILE")]
    maze: String,
    /// Print the findings as one line of JSON
    #[arg(long)]
    json: bool,
}

impl Check {
    fn run(self) -> Result {
        let maze = Maze::parse(&config::read_maze(&self.maze)?)?;
        let (field, legend, unreachable) = (maze.field(), Hunt.legend(), maze.unreachable());
        let (width, height, floor) =
            (field.terrain.width, field.terrain.height, maze.floor_count());
        if self.json {
            output::print_json(&serde_json::json!({
                "width": width, "height": height, "floor": floor, "unreachable": unreachable, "rows": maze.rows(),
            }))?;
        } else {
            let mut text = arena_view::terminal::print(&field, legend, &unreachable);
            text += &format!("\n{width} × {height}, with {floor} floor cells\n");
            for (index, kind) in legend.iter().enumerate() {
                match field.things.iter().filter(|thing| thing.kind == index).count() {
                    0 => {}
                    count => text += &format!("{count:>4}  {} {}\n", kind.glyph, kind.name),
                }
            }
            output::print(&text)?;
        }
        if let Some(first) = unreachable.first() {
            tracing::warn!(
                "unreachable floor cells (drawn as !!): {}, the first at x = {}, y = {}. \
                 An agent can start there and be walled in; open a way, or fill them with x",
                unreachable.len(),
                first.x,
                first.y
            );
        }
        Ok(())
    }
}
