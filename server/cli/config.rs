//! From flags and files to checked settings. Flags beat the file, which beats the defaults.

use std::{
    fs::File,
    io::{ErrorKind, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

use arena_games::{
    GAMES, Game, MAX_TURNS, Problem, Source, Spec, plain_text,
    settings::{Setting, Settings},
};
use arena_host::{Clock, Network, Terms};
use arena_runner::inspect::Assignment;
use clap::Args;

use crate::{
    bundled::{MAZES, PRESETS, Shelf},
    failure::file_problem,
    games,
};

const MAX_CONFIG_MIB: u64 = 1;
/// Room for the largest maze in UTF-16, with comments.
const MAX_MAZE_MIB: u64 = 8;

/// The flags that choose what is played.
#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Settings")]
pub struct SettingFlags {
    /// A bundled game (see `arena list`), or a file that describes one [default: hunt; outside a tournament, the agents' own]
    #[arg(long, value_name = "NAME|FILE")]
    pub game: Option<String>,
    /// A TOML file of settings, or a bundled preset (see `arena list`)
    #[arg(long, value_name = "FILE")]
    pub config: Option<String>,
    /// A bundled maze or a maze file [default: classic]
    #[arg(long, value_name = "NAME|FILE")]
    pub maze: Option<String>,
    /// Fixes all chance [default: random, and reported]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// The length of a match [default: 1000, or until a described game ends]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    pub turns: Option<String>,
    /// Sets any key of the configuration, as in --set rules.ammo=20; may be repeated
    #[arg(long, value_name = "KEY=VALUE")]
    pub set: Vec<String>,
}

/// The flags that choose where a server listens.
#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Network")]
pub struct NetworkFlags {
    /// The address to listen on; 0.0.0.0 opens the server to the network [default: 127.0.0.1]
    #[arg(long, value_name = "ADDR")]
    listen: Option<String>,
    /// The port to listen on; 0 picks a free one
    #[arg(long, value_name = "P")]
    port: Option<u16>,
}

/// Checked settings.
pub struct Config {
    pub terms: Terms,
    pub network: Network,
    /// Whether the seed was given, rather than drawn.
    pub is_seeded: bool,
    /// The `[assignment]` table, if there is one.
    pub assignment: Option<Assignment>,
    /// The files that the settings come from or name.
    pub files: Vec<PathBuf>,
}

/// The file with the flags laid over it, not yet checked.
pub struct Layers {
    settings: Settings,
    /// Where the paths in the file start from.
    folder: PathBuf,
    files: Vec<PathBuf>,
    /// How many agents the command has.
    agents: Option<usize>,
}

impl SettingFlags {
    /// Loads the settings of a command that opens no port of the user's choosing.
    pub fn load_config(&self, clock: Clock) -> Result<Config, Problem> {
        self.load_with(clock, Network::DEFAULT, &NetworkFlags::default())
    }

    /// `clock` and `network` are the command's defaults.
    pub fn load_with(
        &self,
        clock: Clock,
        network: Network,
        flags: &NetworkFlags,
    ) -> Result<Config, Problem> {
        let layers = self.layer(flags)?;
        let game = layers.game_or_default()?;
        layers.check(&*game, clock, network)
    }

    pub fn layer(&self, network: &NetworkFlags) -> Result<Layers, Problem> {
        let mut settings = match &self.config {
            Some(name) => {
                Settings::parse(&read_named(&PRESETS, name, Path::new(""), MAX_CONFIG_MIB)?)?
            }
            None => Settings::default(),
        };
        let file = self.config.as_deref().and_then(|name| on_disk(&PRESETS, name, Path::new("")));
        let folder = file.as_deref().and_then(Path::parent).unwrap_or(Path::new("")).to_owned();
        // A maze that the file names stays hidden when a flag chooses another.
        let maze = settings.root().get("maze").and_then(|maze| maze.text().ok());
        let files =
            file.into_iter().chain(maze.and_then(|name| on_disk(&MAZES, name, &folder))).collect();
        for assignment in &self.set {
            let (path, value) = split_assignment(assignment)?;
            settings.set(path, value, &format!("--set {assignment}"));
        }
        let flags = [
            ("game", self.game.clone()),
            ("maze", self.maze.clone()),
            ("seed", self.seed.map(|seed| seed.to_string())),
            ("turns", self.turns.clone()),
            ("network.listen", network.listen.clone()),
            ("network.port", network.port.map(|port| port.to_string())),
        ];
        for (path, value) in flags {
            if let Some(value) = value {
                settings.set_text(
                    path,
                    &value,
                    &format!("--{}", path.trim_start_matches("network.")),
                );
            }
        }
        Ok(Layers { settings, folder, files, agents: None })
    }
}

/// The key and the value of a --set.
pub fn split_assignment(assignment: &str) -> Result<(&str, &str), Problem> {
    let fix = "write KEY=VALUE, as in --set rules.ammo=20";
    assignment
        .split_once('=')
        .ok_or_else(|| Problem::new(format!("--set {assignment} gives no value"), fix))
}

impl Layers {
    /// Lets a flag set a key.
    pub fn set(&mut self, path: &str, value: &str, flag: &str) {
        self.settings.set_text(path, value, flag);
    }

    /// Makes this the number of players, if the game leaves that open and no setting gives it.
    pub fn for_agents(self, agents: Option<usize>) -> Self {
        Self { agents, ..self }
    }

    fn set_players(&mut self, game: &dyn Game) -> Result<(), Problem> {
        let (Some(agents), Some(rules)) = (self.agents, game.rules()) else { return Ok(()) };
        let is_open = rules.parameters().iter().any(|it| {
            it.name == "players"
                && !it.is_flag
                && it.value == game.outline().roles.len() as i64
                && it.range.contains(&(agents as i64))
        });
        if is_open && self.settings.root().section("rules")?.get("players").is_none() {
            self.settings.set("rules.players", &agents.to_string(), "the number of agents");
        }
        Ok(())
    }

    /// The game, if one is named.
    pub fn game(&self) -> Result<Option<Arc<dyn Game>>, Problem> {
        let find = |setting: Setting<'_>| {
            let folder = if setting.is_in_file() { &self.folder } else { Path::new("") };
            games::find(setting.text()?, folder).map_err(|problem| setting.blame(problem))
        };
        self.settings.root().get("game").map(find).transpose()
    }

    pub fn game_or_default(&self) -> Result<Arc<dyn Game>, Problem> {
        Ok(self.game()?.unwrap_or_else(|| GAMES[0].clone()))
    }

    pub fn assignment(&self) -> Result<Option<Assignment>, Problem> {
        Assignment::read(&self.settings.root())
    }

    /// `clock` and `network` are the command's defaults.
    pub fn check(
        mut self,
        game: &dyn Game,
        clock: Clock,
        network: Network,
    ) -> Result<Config, Problem> {
        self.set_players(game)?;
        let root = self.settings.root();
        let mut files: Vec<PathBuf> =
            self.files.iter().cloned().chain(games::file_of(game)).collect();
        let maze = self.read_maze(game, root.get("maze"), &mut files)?;
        let maze_name = maze.as_ref().and_then(|source| Path::new(&source.name).file_stem());
        let maze_name = maze_name.map(|stem| plain_text(&stem.to_string_lossy()));
        let turns = root.whole("turns", 1..=MAX_TURNS)?.unwrap_or(game.default_turns());
        let given_seed = root.whole("seed", 0..=u64::MAX)?;
        let seed = given_seed.unwrap_or_else(rand::random);
        let (network, clock) = (network.read(&root)?, clock.read(&root, game)?);
        let assignment = self.assignment()?;
        let setup = game.configure(Spec { turns, maze, settings: root })?;
        self.settings.finish()?;
        Ok(Config {
            terms: Terms { setup, maze_name, seed, clock },
            network,
            is_seeded: given_seed.is_some(),
            assignment,
            files,
        })
    }

    /// A maze that is read from the disk is added to `files`.
    fn read_maze(
        &self,
        game: &dyn Game,
        setting: Option<Setting<'_>>,
        files: &mut Vec<PathBuf>,
    ) -> Result<Option<Arc<Source>>, Problem> {
        let Some(setting) = setting else {
            return Ok(game.default_maze().and_then(|name| MAZES.get(name)));
        };
        if game.default_maze().is_none() {
            let cause = format!("{} is not played in a maze", game.name());
            return Err(setting.blame(Problem::new(cause, "leave the maze out")));
        }
        let folder = if setting.is_in_file() { &self.folder } else { Path::new("") };
        files.extend(on_disk(&MAZES, setting.text()?, folder));
        read_named(&MAZES, setting.text()?, folder, MAX_MAZE_MIB)
            .map(Some)
            .map_err(|problem| setting.blame(problem))
    }
}

/// A bundled maze or a maze file.
pub fn read_maze(name: &str) -> Result<Arc<Source>, Problem> {
    read_named(&MAZES, name, Path::new(""), MAX_MAZE_MIB)
}

/// The path that a name stands for, unless it is bundled.
fn on_disk(shelf: &Shelf, name: &str, folder: &Path) -> Option<PathBuf> {
    shelf.names().all(|bundled| bundled != name).then(|| folder.join(name))
}

/// A bundled file, or else one on disk. A bundled name wins, so it means the same in every folder.
fn read_named(
    shelf: &Shelf,
    name: &str,
    folder: &Path,
    limit_mib: u64,
) -> Result<Arc<Source>, Problem> {
    if let Some(source) = shelf.get(name) {
        return Ok(source);
    }
    let path = folder.join(name);
    if name.is_empty() || path.metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
        let bundled = Problem::unknown(shelf.kind, name, shelf.names());
        let cause = format!(
            "there is no file `{}`, and no bundled {} of that name",
            path.display(),
            shelf.kind
        );
        return Err(Problem::new(cause, format!("check the path, or {}", bundled.fix)));
    }
    Ok(Source::decode(path.display().to_string(), &read_bytes(&path, limit_mib)?))
}

pub fn read_bytes(path: &Path, limit_mib: u64) -> Result<Vec<u8>, Problem> {
    let (limit, mut bytes) = (limit_mib << 20, Vec::new());
    let read = File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes));
    if read.map_err(|error| file_problem("read", path, &error))? as u64 > limit {
        let cause = format!("{} is over the limit of {limit_mib} MiB", path.display());
        return Err(Problem::new(cause, "check that this is the right file"));
    }
    Ok(bytes)
}
