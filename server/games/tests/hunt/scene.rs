//! Before, actions, after.

use std::sync::Arc;

use arena_games::{
    Game, Match, Problem, Prompt, Seat, Setup, Source, Spec,
    frame::{Field, Heading, Pos},
    hunt::Hunt,
    settings::Settings,
};

pub fn configure(maze: &str, toml: &str) -> Result<Arc<dyn Setup>, Problem> {
    let settings = Settings::parse(&Source::decode("test.toml", toml.as_bytes()))?;
    let maze = Some(Source::decode("test.txt", maze.as_bytes()));
    let setup = Hunt.configure(Spec { turns: 1000, maze, settings: settings.root() })?;
    settings.finish()?;
    Ok(setup)
}

pub fn seat(id: usize) -> Seat {
    Seat::from_index(id - 1)
}

/// A position before the first turn.
#[derive(Clone)]
pub struct Before {
    maze: String,
    rules: String,
    agents: Vec<String>,
}

/// `picture` has rows split by `/`, `.` for floor, and digits for agents.
/// `headings` has one of `^>v<` for each agent, in order of ID.
pub fn before(picture: &str, headings: &str) -> Before {
    let agent = |(index, arrow)| {
        let digit = char::from(b'1' + index as u8);
        let (y, row) = picture.split('/').enumerate().find(|(_, row)| row.contains(digit)).unwrap();
        let heading = ["north", "east", "south", "west"]["^>v<".find::<char>(arrow).unwrap()];
        format!("x = {}\ny = {y}\nheading = '{heading}'\n", row.find(digit).unwrap())
    };
    Before {
        maze: picture.replace('/', "\n").replace(|c: char| c.is_ascii_digit(), "."),
        rules: String::new(),
        agents: headings.chars().enumerate().map(agent).collect(),
    }
}

impl Before {
    pub fn rule(mut self, line: &str) -> Self {
        self.rules += &format!("{line}\n");
        self
    }

    pub fn agent(mut self, id: usize, line: &str) -> Self {
        self.agents[id - 1] += &format!("{line}\n");
        self
    }

    /// Replaces the ground under the agents.
    pub fn ground(mut self, picture: &str) -> Self {
        self.maze = picture.replace('/', "\n");
        self
    }

    pub fn seeded(&self, seed: u64) -> Scene {
        let agents: String = self.agents.iter().map(|keys| format!("[[agent]]\n{keys}")).collect();
        let setup = configure(&self.maze, &format!("[rules]\n{}{agents}", self.rules)).unwrap();
        Scene::start(setup, self.agents.len(), seed)
    }

    pub fn play(&self, turns: &str) -> Scene {
        self.seeded(1).then(turns)
    }
}

pub struct Scene {
    pub setup: Arc<dyn Setup>,
    pub game: Box<dyn Match>,
}

impl Scene {
    pub fn start(setup: Arc<dyn Setup>, agents: usize, seed: u64) -> Self {
        Self { game: setup.start(agents, seed).unwrap(), setup }
    }

    /// Plays turns split by `,`, each with one action for each agent: `"S UH, F N"`.
    pub fn then(mut self, turns: &str) -> Self {
        for turn in turns.split_terminator(',') {
            let parse = |action: &str| Some(self.setup.parse(action.as_bytes()).unwrap());
            let answers: Vec<_> = turn.split_whitespace().map(parse).collect();
            Seat::all(answers.len()).for_each(|seat| self.game.mark_told(seat));
            self.game.step(&answers).unwrap();
        }
        self
    }

    pub fn field(&self) -> Field {
        self.game.frame(None).field().unwrap().clone()
    }

    /// The whole truth, drawn as for `before`.
    pub fn picture(&self) -> String {
        let field = self.field();
        let symbol = |at: Pos| {
            let token = field.tokens.iter().find(|token| token.at == at);
            let thing = field.things.iter().find(|thing| thing.at == at);
            match (token, thing) {
                (Some(token), _) => char::from(b'0' + token.seat.id() as u8),
                (_, Some(thing)) => Hunt.legend()[thing.kind].glyph.chars().last().unwrap(),
                _ if field.terrain.is_wall(at) => 'x',
                _ => '.',
            }
        };
        let cells: Vec<char> = field.terrain.positions().map(symbol).collect();
        let rows: Vec<String> =
            cells.chunks(field.terrain.width as usize).map(String::from_iter).collect();
        rows.join("/")
    }

    pub fn headings(&self) -> String {
        let arrow = |heading: Option<Heading>| ['^', '>', 'v', '<'][heading.unwrap() as usize];
        self.field().tokens.iter().map(|token| arrow(token.heading)).collect()
    }

    /// Health, armor and rounds.
    pub fn vitals(&self, id: usize) -> [u32; 3] {
        std::array::from_fn(|index| self.game.frame(None).vitals[id - 1].gauges[index].value)
    }

    /// Effects and inventory.
    pub fn badges(&self, id: usize) -> String {
        let mut vitals = self.game.frame(None).vitals.swap_remove(id - 1);
        let held = vitals.items.iter().map(|it| match (&"HAaVMRTC"[it.kind..][..1], it.count) {
            (letter, 1) => letter.to_owned(),
            (letter, count) => format!("{letter}{count}"),
        });
        let held: String = held.collect();
        vitals.badges.extend((!held.is_empty()).then(|| format!("[{held}]")));
        vitals.badges.join(" ")
    }

    pub fn score(&self, id: usize) -> (i64, u32, u32) {
        let tally = self.game.tally(seat(id));
        (tally.score, tally.kills, tally.deaths)
    }

    /// The message, with `|` for NUL.
    pub fn prompted(&self, id: usize, prompt: Prompt<'_>) -> String {
        let mut bytes = Vec::new();
        self.game.fork().write_percept(seat(id), prompt, &mut bytes);
        String::from_utf8(bytes).unwrap().replace('\0', "|")
    }

    /// The message's lines that have one of these tags.
    pub fn told(&self, id: usize, tags: &str) -> String {
        let message = self.prompted(id, Prompt::default());
        let wanted = |line: &&str| line.chars().nth(1).is_some_and(|tag| tags.contains(tag));
        message.split('|').filter(wanted).collect::<Vec<_>>().join("|")
    }

    pub fn events(&self, id: usize) -> String {
        self.told(id, "fTCKPU")
    }
}

/// How often each outcome occurs over seeds 0 to `seeds`, in order of outcome.
pub fn outcomes<T: Ord>(seeds: u64, outcome: impl Fn(u64) -> T) -> Vec<(T, u32)> {
    let mut counts = std::collections::BTreeMap::new();
    (0..seeds).for_each(|seed| *counts.entry(outcome(seed)).or_insert(0) += 1);
    counts.into_iter().collect()
}

/// Checks that `count` of `trials` is within four standard deviations of the probability `p`.
#[track_caller]
pub fn assert_rate(count: u32, trials: u32, p: f64) {
    let (count, trials) = (f64::from(count), f64::from(trials));
    let allowed = 4.0 * (trials * p * (1.0 - p)).sqrt();
    assert!((count - trials * p).abs() <= allowed, "{count} of {trials} is not a rate of {p}");
}

/// Checks that exactly these outcomes occur, about equally often.
#[track_caller]
pub fn assert_uniform(expected: &[&str], outcome: impl Fn(u64) -> String) {
    let seen = outcomes(900, outcome);
    let mut expected = expected.to_vec();
    expected.sort_unstable();
    assert_eq!(seen.iter().map(|(outcome, _)| outcome).collect::<Vec<_>>(), expected);
    for (_, count) in &seen {
        assert_rate(*count, 900, 1.0 / seen.len() as f64);
    }
}
