//! `[[agent]]` tables: the first life of each agent.

use arena_client::hunt::{Heading, Item};
use serde::{Serialize, Serializer};

use super::{
    Maze,
    rules::{FULL_ARMOR, MOST},
};
use crate::{
    MAX_AGENTS, Problem,
    frame::Pos,
    settings::{Section, Setting},
};

/// The headings as a configuration spells them, in the order of [`Heading::ALL`].
const HEADINGS: [&str; 4] = ["north", "east", "south", "west"];

/// What one table fixes. The rest is drawn at random or comes from `[rules]`.
#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct FirstLife {
    #[serde(flatten)]
    pub at: Option<Pos>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "write_heading")]
    pub heading: Option<Heading>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub health: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub armor: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ammo: Option<u32>,
    #[serde(skip_serializing_if = "String::is_empty")]
    inventory: String,
}

impl FirstLife {
    pub fn read_all(settings: &Section<'_>, maze: &Maze) -> Result<Vec<Self>, Problem> {
        let mut lives: Vec<Self> = Vec::new();
        for setting in settings.list("agent")? {
            if lives.len() == MAX_AGENTS {
                let cause = format!("a match has at most {MAX_AGENTS} agents");
                return Err(setting.blame(Problem::new(cause, "remove the extra [[agent]] tables")));
            }
            let life = Self::read(&setting, maze)?;
            if let Some(other) = lives.iter().position(|l| l.at.is_some() && l.at == life.at) {
                let cause =
                    format!("agents {} and {} start in one cell", other + 1, lives.len() + 1);
                return Err(setting.blame(Problem::new(cause, "give each agent its own x and y")));
            }
            lives.push(life);
        }
        Ok(lives)
    }

    fn read(setting: &Setting<'_>, maze: &Maze) -> Result<Self, Problem> {
        let table = setting.section()?;
        let terrain = maze.terrain();
        let x = table.whole("x", 0..=terrain.width - 1)?;
        let y = table.whole("y", 0..=terrain.height - 1)?;
        if x.is_some() != y.is_some() {
            let fix = "give both, or remove both to start on a random cell";
            return Err(setting.blame(Problem::new("this agent has only one of `x` and `y`", fix)));
        }
        let at = x.zip(y).map(|(x, y)| Pos { x, y });
        if let Some(Pos { x, y }) = at.filter(|&at| terrain.is_wall(at)) {
            let cause = format!("this agent would start in the wall at x = {x}, y = {y}");
            let fix = "choose a floor cell; x is the column and y the row, from 0 at the top left";
            return Err(setting.blame(Problem::new(cause, fix)));
        }
        Ok(Self {
            at,
            heading: table.get("heading").map(|setting| read_heading(&setting)).transpose()?,
            health: table.whole("health", 1..=MOST)?,
            armor: table.whole("armor", 0..=FULL_ARMOR)?,
            ammo: table.whole("ammo", 0..=MOST)?,
            inventory: table
                .get("inventory")
                .map_or(Ok(String::new()), |setting| read_inventory(&setting))?,
        })
    }

    pub fn inventory(&self) -> impl Iterator<Item = Item> {
        self.inventory.chars().filter_map(Item::from_letter)
    }
}

fn read_heading(setting: &Setting<'_>) -> Result<Heading, Problem> {
    let given = setting.text()?;
    match HEADINGS.iter().position(|name| name.eq_ignore_ascii_case(given.trim())) {
        Some(index) => Ok(Heading::ALL[index]),
        None => Err(setting.blame(Problem::unknown("heading", given, HEADINGS))),
    }
}

fn write_heading<S: Serializer>(heading: &Option<Heading>, out: S) -> Result<S::Ok, S::Error> {
    heading.map(|heading| HEADINGS[heading as usize]).serialize(out)
}

fn read_inventory(setting: &Setting<'_>) -> Result<String, Problem> {
    let letters = setting.text()?.replace([' ', ','], "");
    match letters.chars().find(|&letter| Item::from_letter(letter).is_none()) {
        Some(letter) => Err(setting.blame(Problem::new(
            format!("{letter:?} is not an item"),
            "use the letters H A a V M R T C, as in \"RM\"; case matters",
        ))),
        None => Ok(letters),
    }
}
