//! The parts of the module, for each kind of game.

mod cards;
mod ending;
mod evaluator;
mod layout;
mod movement;
mod patterns;
mod puzzle;
mod rays;
mod shapes;
mod turns;

pub use rays::{Line, is_about_the_target};
pub use shapes::edge;

use crate::{
    Result,
    game::{Game, Genre, identifier},
    output::{Rule, Section, line, list, string},
    problem,
    syntax::{Op, Says},
};

/// The words that start statements of the engine. With a capital they would define a name instead.
const SUBJECTS: [&str; 12] = [
    "board", "game", "goal", "hand", "loss", "move", "piece", "player", "round", "square", "tie",
    "turn",
];

impl Game<'_> {
    pub fn write(&mut self) -> Result {
        let sheet = self.sheet;
        for entry in sheet.peek("definition") {
            let name = &entry.statement.keys[0];
            if SUBJECTS.contains(&crate::syntax::singular(&name.to_lowercase()))
                && !sheet.mentions(&|it| it.key() == name)
            {
                return Err(problem(
                    &entry.statement.place,
                    format!("this defines a name `{name}` of your own, which nothing uses"),
                    format!(
                        "the engine's words are in lower case: write `{}`",
                        name.to_lowercase()
                    ),
                ));
            }
        }
        self.declare_variables()?;
        if sheet.has("tick")
            || self.genre == Genre::Shapes
            || sheet.mentions(&|it| {
                self.engine_word(it) == "display" || it.key() == "lastmove" && it.parts.len() == 1
            })
        {
            self.out.import("Buttons");
        }
        let mut start = self.first_values()?;
        start.extend(if self.genre == Genre::Cards {
            self.write_cards()?
        } else {
            self.write_turns()?
        });
        self.out.here = sheet.top.clone();
        if !start.is_empty() {
            self.out.rules(Section::Init, 1, &start);
        }
        self.write_common_facts();
        self.check_the_rest()?;
        let seats = match (&self.players[..], self.count) {
            ([], (least, most)) if least < most => "1 .. players".to_owned(),
            ([], (count, _)) => format!("1 .. {count}"),
            (names, _) => names.iter().map(|name| string(name)).collect::<Vec<_>>().join(", "),
        };
        let openness = if self.is_secret() {
            "secret "
        } else if self.is_hidden() {
            ""
        } else {
            "open "
        };
        self.out.seats = format!("{openness}seats: {seats};");
        Ok(())
    }

    pub fn has_levels(&self) -> bool {
        self.sheet.mentions(&|it| it.key() == "level")
    }

    /// The description holds the answer, or a rule for each level that the player is to find.
    pub fn is_secret(&self) -> bool {
        let has_cases = self.sheet.peek("definition").any(|it| it.statement.subject.contains('('));
        self.sheet.has("solution") && !self.has_pieces() || self.has_levels() && has_cases
    }

    /// What is drawn into a variable is not told.
    pub fn is_hidden(&self) -> bool {
        let draws = self.sheet.mentions(&|it| {
            matches!(it.op, Op::Word(_) | Op::Call(_)) && ["flip", "rand"].contains(&it.key())
        });
        self.is_secret() || self.genre == Genre::Cards || draws && !self.variables.is_empty()
    }

    fn first_values(&mut self) -> Result<Vec<Rule>> {
        let (sheet, mut rules) = (self.sheet, Vec::new());
        if let Some(order) = sheet.peek("order").find(|_| self.genre != Genre::Puzzle) {
            let is_at_once = order.statement.keys[1] == "synchronize";
            if is_at_once && (self.genre != Genre::Choice || self.verbs != ["choose"]) {
                return Err(problem(
                    &order.statement.place,
                    "only choices can be made at the same time",
                    "add `move is choose`, or write `turns alternate`",
                ));
            }
            if order.used().keys.last().is_some_and(|way| way == "counterclockwise") {
                self.out.declare(Section::Static, "", "direction := -1");
            }
        }
        if let Some(points) =
            sheet.number(sheet.about("starts", "score").pop(), -1_000_000, 1_000_000)?
        {
            rules.push(line(format!("Rounds.points := {{seat -> {points} | seat in seats}}")));
        }
        rules.extend(
            sheet
                .number(sheet.about("starts", "level").pop(), 0, 1000)?
                .map(|level| line(format!("Rounds.level := {level}"))),
        );
        let usual = matches!(self.genre, Genre::Cards | Genre::Choice).then_some(10);
        if let Some(rounds) = sheet.number(sheet.get("rounds"), 1, self.most_rounds())?.or(usual) {
            self.out.declare(
                Section::External,
                "How many rounds there are.",
                &format!("public rounds in 1 .. {} := {rounds}", self.most_rounds()),
            );
            self.tell("This round, counting from 1.", "round := Rounds.round");
        }
        Ok(rules)
    }

    /// A game has at most 10,000 steps, and each card that is dealt is one.
    fn most_rounds(&self) -> i64 {
        if self.genre == Genre::Choice { 5000 } else { 200 }
    }

    /// Declares a percept.
    fn tell(&mut self, comment: &str, text: &str) {
        self.out.declare(Section::Derived, comment, &format!("public {text}"));
    }

    fn write_common_facts(&mut self) {
        if self.has_levels() {
            self.tell("The level.", "level := Rounds.level");
        }
        if self.sheet.mentions(&|it| self.engine_word(it) == "display") {
            self.tell("What the game has said to the last move.", "message := Buttons.messages");
            self.out.declare(Section::Panels, "", "text message");
        }
        if !self.variables.is_empty() && !self.is_hidden() {
            let entries: Vec<String> = self
                .variables
                .iter()
                .map(|name| format!("{} -> {}", string(name), identifier(name)))
                .collect();
            self.tell(
                "Each variable of the rules.",
                &format!("variable : String -> Int := {{{}}}", entries.join(", ")),
            );
        }
    }

    /// `text is Clues`.
    fn write_text(&mut self) -> Result {
        let Some(name) = self.sheet.get("text").and_then(|it| it.name()) else { return Ok(()) };
        let Some(lines) = self.sheet.meaning(&name.written) else {
            let fix = format!("write `{} are [\"1 across: ...\", \"2 down: ...\"]`", name.written);
            self.doubt(
                &name.place,
                format!("nothing defines `{}`, so the player is shown no text", name.written),
                &fix,
            );
            return Ok(());
        };
        let text = |it: &crate::syntax::Expr| {
            if let Op::Text(text) = &it.op {
                Ok(string(text))
            } else {
                Err(problem(&it.place, "this is no text", "put each line in quotes"))
            }
        };
        let lines =
            if let Op::List = lines.op { &lines.parts[..] } else { std::slice::from_ref(lines) };
        let lines = lines.iter().map(text).collect::<Result<Vec<_>>>()?;
        self.out.declare(
            Section::Static,
            "The lines of the game's text.",
            &format!("public words : list of String := {}", list(lines)),
        );
        self.out.declare(Section::Panels, "", "text words");
        Ok(())
    }

    /// Nothing that the author has written may pass without effect and without a word.
    fn check_the_rest(&mut self) -> Result {
        self.write_text()?;
        for statement in self.sheet.unused().collect::<Vec<_>>() {
            let name = match &statement.says {
                Says::Definition(definition) => &definition.name,
                Says::Removes(name, _) => name,
                _ => {
                    let kind = [
                        "where players take turns",
                        "where all choose at once",
                        "of cards",
                        "of falling shapes",
                        "where a grid is filled in",
                    ][self.genre as usize];
                    let fix = "delete it, or add the statements that it goes with. docs/eggg.md lists those of each kind of game";
                    return Err(problem(
                        &statement.place,
                        format!("this has no effect in this game, which is one {kind}"),
                        fix,
                    ));
                }
            };
            let is_mentioned = self.sheet.mentions(&|it| it.key() == name.written);
            if self.is_code(&name.written) {
                self.routine(name, false)?;
            }
            if !is_mentioned {
                self.doubt(
                    &name.place,
                    format!("nothing uses `{}`", name.written),
                    "use it, or delete it",
                );
            }
        }
        Ok(())
    }
}
