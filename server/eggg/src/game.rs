//! What all parts of the compiler need to know of a game: its players, pieces, board and kind.

use std::collections::{BTreeMap, BTreeSet};

use arena_input::{Place, Problem};

use crate::{
    Result,
    lower::Routine,
    output::{Output, Section, list, string},
    problem,
    sheet::Sheet,
    syntax::{Expr, Name, Op, Statement},
};

const MOST_PLAYERS: i64 = 16;
const MOST_SQUARES: i64 = 1024;
const MOST_KINDS: usize = 64;
/// The libraries' names that the author's would hide.
const TAKEN: [&str; 14] = [
    "Act",
    "Betting",
    "Buttons",
    "Card",
    "Cards",
    "Choice",
    "Evaluation",
    "Grid",
    "Move",
    "Pieces",
    "Ray",
    "Rounds",
    "Shapes",
    "Solution",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Genre {
    /// Players take turns at a board, or with buttons.
    Turns,
    /// All choose at once.
    Choice,
    Cards,
    /// Shapes that move by themselves.
    Shapes,
    /// A grid to write in.
    Puzzle,
}

pub struct Game<'a> {
    pub sheet: &'a Sheet,
    /// That of its module.
    pub name: String,
    pub genre: Genre,
    /// There are none if the players are numbered.
    pub players: Vec<String>,
    pub count: (i64, i64),
    /// What a turn may be: `place`, `drop`, `move` or `choose`.
    pub verbs: Vec<&'a str>,
    pub kinds: Vec<String>,
    /// If each player has one kind of piece: the player of each kind, counting from 1.
    pub owners: Vec<usize>,
    pub colors: Vec<String>,
    pub size: Option<(i64, i64)>,
    /// The names in capitals that last for the game.
    pub variables: BTreeSet<String>,
    /// `None` while one is being compiled.
    pub routines: BTreeMap<String, Option<Routine>>,
    pub out: Output,
    pub doubts: Vec<Problem>,
}

/// An author's name as it stands in Machĭna.
pub fn identifier(name: &str) -> String {
    match name.chars().next() {
        _ if TAKEN.contains(&name) => format!("{name}_"),
        Some(first) if first.is_lowercase() || first.is_ascii_digit() => format!("the_{name}"),
        _ => name.to_owned(),
    }
}

/// The place of a name among some, counting from 1. A plural fits too.
pub fn place_among(names: &[String], name: &str) -> Option<usize> {
    let is_plural =
        |it: &String| name.strip_suffix('s') == Some(it) || it.strip_suffix('s') == Some(name);
    names
        .iter()
        .position(|it| it == name)
        .or_else(|| names.iter().position(is_plural))
        .map(|index| index + 1)
}

fn distinct(statement: Option<&Statement>, most: usize) -> Result<Vec<String>> {
    let names = statement.map_or(&[][..], Statement::names);
    for (index, name) in names.iter().enumerate() {
        if index == most {
            return Err(problem(
                &name.place,
                format!("there are more than {most} of these"),
                "leave some out",
            ));
        }
        if names[..index].iter().any(|it| it.written.to_lowercase() == name.written.to_lowercase())
        {
            return Err(problem(
                &name.place,
                format!("`{}` is listed twice", name.written),
                "list each once",
            ));
        }
    }
    Ok(names.iter().map(|name| name.written.clone()).collect())
}

impl<'a> Game<'a> {
    pub fn new(sheet: &'a Sheet) -> Result<Self> {
        let is_at_once = sheet.peek("order").any(|it| it.statement.keys[1] == "synchronize");
        let genre = match () {
            () if sheet.has("phases") => Genre::Cards,
            () if sheet.has("fall") => Genre::Shapes,
            () if sheet.has("solution")
                && !["click", "turn", "button", "key"].into_iter().any(|it| sheet.has(it)) =>
            {
                Genre::Puzzle
            }
            () if is_at_once => Genre::Choice,
            () => Genre::Turns,
        };
        let turn = sheet
            .peek("turn")
            .filter(|_| matches!(genre, Genre::Turns | Genre::Choice))
            .map(|it| it.used())
            .next();
        let words = sheet
            .name
            .split(|it: char| !it.is_alphanumeric())
            .flat_map(|word| word.chars().enumerate());
        let name: String = words
            .flat_map(|(index, it)| if index == 0 { it.to_uppercase().collect() } else { vec![it] })
            .filter(|it| it.is_alphanumeric())
            .collect();
        let is_fit = name.starts_with(|it: char| it.is_alphabetic() && !it.is_lowercase())
            && !TAKEN.contains(&&*name);
        let (players, kinds, owners, colors, variables, routines, doubts) = Default::default();
        let mut game = Self {
            sheet,
            name: if is_fit { name } else { format!("Game{name}") },
            genre,
            verbs: turn.iter().flat_map(|it| it.names()).map(|verb| &*verb.key).collect(),
            count: (1, 1),
            size: None,
            out: Output::new(&sheet.top),
            players,
            kinds,
            owners,
            colors,
            variables,
            routines,
            doubts,
        };
        game.find_players()?;
        game.find_pieces()?;
        game.find_size()?;
        Ok(game)
    }

    pub fn has_pieces(&self) -> bool {
        self.verbs.iter().any(|verb| *verb != "choose")
    }

    pub fn may(&self, verb: &str) -> bool {
        self.verbs.contains(&verb)
    }

    fn find_players(&mut self) -> Result {
        let [mut named, mut counted] =
            ["players", "count"].map(|topic| self.sheet.peek(topic).next());
        if let (Some(names), Some(count)) = (named, counted)
            && count.statement.numbers()
                != (names.statement.names().len() as i64, names.statement.names().len() as i64)
        {
            match (names.is_inherited, count.is_inherited) {
                (true, false) => named = None,
                (false, true) => counted = None,
                _ => {
                    return Err(problem(
                        &count.statement.place,
                        format!("{} players have names", names.statement.names().len()),
                        "give that number, or leave out one of the two statements",
                    ));
                }
            }
        }
        let [named, counted] = [named, counted].map(|entry| entry.map(|it| it.used()));
        self.players = distinct(named, MOST_PLAYERS as usize)?;
        let usual = if self.genre == Genre::Cards || !self.verbs.is_empty() { 2 } else { 1 };
        let count = if self.players.is_empty() { usual } else { self.players.len() as i64 };
        self.count = counted.map_or((count, count), Statement::numbers);
        self.out.here = counted.or(named).map_or(&self.sheet.top, |it| &it.place).clone();
        let is_alone =
            matches!(self.genre, Genre::Shapes | Genre::Puzzle) || self.sheet.has("tick");
        match self.count {
            (_, 2..) if is_alone => {
                return Err(problem(
                    &self.out.here,
                    "a puzzle, or a game with a clock, is for one player",
                    "write `one player`. For more, go on in Machĭna from `arena game expand`",
                ));
            }
            (least @ 1.., most @ ..=MOST_PLAYERS) if least < most => {
                self.out.declare(
                    Section::External,
                    "",
                    &format!("players in {least} .. {most} := {least}"),
                );
            }
            (least @ 1..=MOST_PLAYERS, most) if least == most => {}
            _ => {
                return Err(problem(
                    &self.out.here,
                    "this number of players is not allowed",
                    format!("give 1 to {MOST_PLAYERS}, as in `2 players` or `2..6 players`"),
                ));
            }
        }
        if let Some(name) = named
            .into_iter()
            .flat_map(Statement::names)
            .find(|it| ["random", "player", "opponent", "empty"].contains(&&*it.key.to_lowercase()))
        {
            return Err(problem(
                &name.place,
                format!("`{}` means something else", name.written),
                "choose another name",
            ));
        }
        for (number, name) in (1..).zip(self.players.clone()) {
            self.out.declare(
                Section::Static,
                "",
                &format!("{} : Agent := seats({number})", Self::seat_called(&name)),
            );
        }
        Ok(())
    }

    fn seat_called(name: &str) -> String {
        format!("seat_{name}")
    }

    /// A player, counting from 1.
    pub fn seat(&self, number: usize) -> String {
        self.players
            .get(number - 1)
            .map_or_else(|| format!("seats({number})"), |name| Self::seat_called(name))
    }

    /// The player with a name. Those that have none are `player1` and so on.
    pub fn player_called(&self, name: &str) -> Option<usize> {
        let numbered = name.strip_prefix("player").and_then(|digits| digits.parse().ok());
        let numbered = numbered
            .filter(|&it| self.players.is_empty() && (1..=self.count.0 as usize).contains(&it));
        self.players
            .iter()
            .position(|it| it.to_lowercase() == name.to_lowercase())
            .map(|index| index + 1)
            .or(numbered)
    }

    fn find_pieces(&mut self) -> Result {
        let listed = self
            .sheet
            .peek("pieces")
            .filter(|_| !self.verbs.is_empty() || self.genre == Genre::Shapes)
            .map(|it| it.used())
            .next();
        self.kinds = distinct(listed, MOST_KINDS)?;
        if !self.has_pieces()
            && self.genre != Genre::Puzzle
            && self.genre != Genre::Cards
            && self.genre != Genre::Shapes
            && self.verbs.is_empty()
        {
            self.colors = distinct(self.sheet.get("colors"), MOST_KINDS)?;
        }
        let is_own = |topic| self.sheet.peek(topic).any(|it| !it.is_inherited);
        let are_marks = self.has_pieces()
            && !self.may("move")
            && !self.sheet.peek("turn").any(|it| it.statement.keys.iter().any(|key| key == "any"));
        let fits = self.count == (self.kinds.len() as i64, self.kinds.len() as i64);
        if are_marks && !fits && !is_own("pieces") && (is_own("players") || is_own("count")) {
            self.kinds.clear();
        } else if let Some(listed) = listed.filter(|_| {
            are_marks && !fits && self.kinds.iter().any(|kind| self.player_called(kind).is_some())
        }) {
            return Err(problem(
                &listed.place,
                "some of these are named after players, but there is not one for each",
                "list one for each player, or leave this statement out",
            ));
        }
        // Of just these two, white is the one that is on.
        if self.colors == ["white", "black"] {
            self.colors.reverse();
        }
        let by_name: Option<Vec<usize>> =
            self.kinds.iter().map(|kind| self.player_called(kind)).collect();
        let is_paired = self.has_pieces()
            && self.count.0 == self.count.1
            && self.kinds.len() as i64 == self.count.0;
        self.owners = match by_name {
            Some(owners) if is_paired => owners,
            _ if is_paired && are_marks => (1..=self.kinds.len()).collect(),
            _ => Vec::new(),
        };
        if self.kinds.is_empty() && self.has_pieces() {
            self.kinds.push("piece".to_owned());
        }
        if !self.kinds.is_empty() {
            self.out.here = listed.map_or(&self.sheet.top, |it| &it.place).clone();
            for (number, kind) in (1..).zip(self.kinds.clone()) {
                self.out.declare(
                    Section::Static,
                    "",
                    &format!("{} := {number}", identifier(&kind)),
                );
            }
            self.out.declare(
                Section::Static,
                "",
                &format!(
                    "kindNames : list of String := {}",
                    list(self.kinds.iter().map(|it| string(it)))
                ),
            );
        }
        Ok(())
    }

    fn find_size(&mut self) -> Result {
        // In a game of choices, the board is only a menu.
        if self.genre == Genre::Cards || self.may("choose") && !self.has_pieces() {
            _ = (self.may("choose")).then(|| (self.sheet.get("grid"), self.sheet.get("start")));
            return Ok(());
        }
        let drawn = ["start", "solution"]
            .into_iter()
            .flat_map(|topic| self.sheet.peek(topic))
            .find_map(|it| Some((&it.statement, self.size_of(it.statement.code()?)?)));
        let stated = self.sheet.peek("grid").next().filter(|it| {
            !it.is_inherited
                || drawn.is_none()
                || self
                    .sheet
                    .peek("start")
                    .chain(self.sheet.peek("solution"))
                    .all(|it| it.is_inherited)
        });
        let Some((statement, (width, height))) =
            stated.map(|it| (it.used(), it.statement.numbers())).or(drawn)
        else {
            return match self.has_pieces() || self.genre == Genre::Shapes || self.sheet.has("click")
            {
                true => Err(problem(
                    &self.sheet.top,
                    "the game has no board",
                    "give its columns and rows, as in `3x3 grid`",
                )),
                false => Ok(()),
            };
        };
        if !(1..=64).contains(&width)
            || !(1..=64).contains(&height)
            || width * height > MOST_SQUARES
        {
            return Err(problem(
                &statement.place,
                format!("a board of {width} by {height} is not allowed"),
                format!("give it 1 to 64 columns and rows, and at most {MOST_SQUARES} squares"),
            ));
        }
        (self.size, self.out.here) = (Some((width, height)), statement.place.clone());
        self.out.import("Grid");
        self.out.declare(Section::Static, "", &format!("public width := {width}"));
        self.out.declare(Section::Static, "", &format!("public height := {height}"));
        Ok(())
    }

    /// A list, perhaps through its name.
    pub fn listed(&self, expr: &'a Expr) -> Option<&'a [Expr]> {
        let named = || {
            self.sheet
                .definitions(&expr.word()?.written)
                .into_iter()
                .find(|it| it.statement.code().is_some_and(|it| matches!(it.op, Op::List)))
        };
        if let Op::List = expr.op {
            Some(&expr.parts)
        } else {
            Some(&named()?.used().code()?.parts)
        }
    }

    pub fn need(&self, is_met: bool, place: &Place, what: &str) -> Result {
        let fix = match what {
            "a board" => "add one, as in `3x3 grid`",
            "pieces on a board" => {
                "add `turn is player place piece` or `turn is player move piece`"
            }
            "pieces that move" => "add `turn is player move piece`",
            "a choice" => "add `move is choose`",
            _ => "add `turn is ActivePiece moves(x, y-1)`",
        };
        if is_met {
            Ok(())
        } else {
            Err(problem(place, format!("this needs {what}, and the game has none"), fix))
        }
    }

    pub fn kind_called(&self, name: &Name) -> Result<usize> {
        place_among(&self.kinds, &name.written).ok_or_else(|| {
            let unknown =
                Problem::unknown("piece", &name.written, self.kinds.iter().map(String::as_str));
            problem(
                &name.place,
                unknown.cause,
                format!("{}; or add it to `pieces are ...`", unknown.fix),
            )
        })
    }

    pub fn kind(&self, number: usize) -> String {
        identifier(&self.kinds[number - 1])
    }

    pub fn doubt(&mut self, place: &Place, cause: String, fix: &str) {
        if self
            .doubts
            .iter()
            .all(|known| known.place.as_ref().is_none_or(|it| it.span != place.span))
        {
            self.doubts.push(problem(place, cause, fix));
        }
    }
}
