//! The rules in plain English, made by rephrasing the statements.

mod phrases;

use std::collections::BTreeSet;

use arena_input::plain_text;
use phrases::{among, capitalized, counted};

use crate::{
    game::{Game, Genre},
    genres::Line,
    syntax::{Expr, Movement, Op, Says},
};

/// Sentences, in paragraphs.
struct Writer<'a, 'b> {
    game: &'b Game<'a>,
    paragraphs: Vec<Vec<String>>,
}

pub fn describe(game: &Game<'_>) -> String {
    let mut writer = Writer { game, paragraphs: Vec::new() };
    for part in [
        Writer::setting,
        Writer::turns,
        Writer::pieces,
        Writer::cards,
        Writer::assertions,
        Writer::ending,
        Writer::definitions,
    ] {
        writer.paragraphs.push(Vec::new());
        part(&mut writer);
    }
    let paragraphs = writer
        .paragraphs
        .iter()
        .filter(|it| !it.is_empty())
        .map(|it| wrapped(&plain_text(&it.join(" ")).replace('<', "&lt;")));
    format!("## The rules\n\n{}\n\n", paragraphs.collect::<Vec<_>>().join("\n\n"))
}

fn wrapped(text: &str) -> String {
    let mut lines = vec![String::new()];
    for word in text.split(' ') {
        // At the start of a line, Markdown would take a number or a sign for a list.
        let may_start = word.starts_with(|first: char| first.is_alphabetic() || first == '(');
        match lines.last_mut().filter(|line| line.len() + word.len() < 100 || !may_start) {
            Some(line) => *line += &format!("{}{word}", if line.is_empty() { "" } else { " " }),
            None => lines.push(word.to_owned()),
        }
    }
    lines.join("\n")
}

impl<'a> Writer<'a, '_> {
    fn say(&mut self, sentence: impl AsRef<str>) {
        self.paragraphs
            .last_mut()
            .expect("one is begun")
            .push(format!("{}.", capitalized(sentence.as_ref())));
    }

    fn code(&self, topic: &str) -> Option<&'a Expr> {
        self.game.sheet.peek(topic).next()?.statement.code()
    }

    fn number(&self, topic: &str) -> Option<i64> {
        self.game.sheet.peek(topic).next().map(|it| it.statement.numbers().0)
    }

    fn setting(&mut self) {
        let game = self.game;
        let players = if game.count.0 == game.count.1 {
            counted(game.count.0, "player")
        } else {
            format!("{} to {} players", game.count.0, game.count.1)
        };
        let board = game.size.map(|(width, height)| {
            format!(", on a board of {} and {}", counted(width, "column"), counted(height, "row"))
        });
        self.say(format!("this is a game for {players}{}", board.unwrap_or_default()));
        if game.size.is_some() {
            self.say("a square is written (column, row), and (1, 1) is at the lower left");
        }
        if game.players.len() > 1 {
            self.say(format!("the players are {}", among(&game.players, "and")));
        }
        if !game.colors.is_empty() {
            self.say(format!("a square is {}", among(&game.colors, "or")));
        }
        if game.has_pieces() && game.owners.is_empty() && game.kinds.len() > 1 {
            self.say(format!("the pieces are {}", among(&game.kinds, "and")));
        }
        let rows = self
            .code("start")
            .and_then(|start| game.listed(start))
            .filter(|_| game.size.is_some() && game.genre != Genre::Puzzle);
        let row = |(row, number): (&Expr, i64)| {
            let entries = if let Op::List = row.op {
                row.parts.iter().map(Expr::written).collect()
            } else {
                vec![row.written()]
            };
            let is_uniform = entries.len() > 1 && entries.iter().all(|it| *it == entries[0]);
            entries.iter().any(|it| it != "empty" && it != "0").then(|| {
                format!(
                    "row {number} has {}",
                    if is_uniform {
                        format!("{} on each square", entries[0])
                    } else {
                        entries.join(", ")
                    }
                )
            })
        };
        let filled: Vec<String> = rows
            .into_iter()
            .flat_map(|rows| rows.iter().zip((1..=rows.len() as i64).rev()))
            .filter_map(row)
            .collect();
        match &filled[..] {
            [] if game.size.is_some() && game.colors.is_empty() && game.genre != Genre::Puzzle => {
                self.say("the board starts empty")
            }
            [] => {}
            rows => self.say(format!("at the start, from the left, {}", rows.join("; "))),
        }
        for entry in game.sheet.peek("shuffle") {
            self.say(format!("{} are in a random order", entry.statement.subject));
        }
    }

    fn turns(&mut self) {
        let (game, sheet) = (self.game, self.game.sheet);
        let verb = |verb: &&str| match *verb {
            "place" => "puts a piece on an empty square".to_owned(),
            "drop" => "drops a piece down a column, where it falls as far as it can".to_owned(),
            "move" => "moves one of their pieces".to_owned(),
            _ => format!("chooses {}", among(&game.kinds, "or")),
        };
        let mut ways: Vec<String> = game.verbs.iter().map(verb).collect();
        ways.extend(
            sheet
                .has("click")
                .then(|| "clicks a square (which gives it the next colour)".to_owned()),
        );
        ways.extend(
            [("button", "presses a button"), ("key", "presses a key")]
                .into_iter()
                .filter(|(topic, _)| sheet.has(topic))
                .map(|(_, way)| way.to_owned()),
        );
        let first = game.players.first().map_or("the first player".to_owned(), String::clone);
        match game.genre {
            Genre::Cards => return,
            Genre::Choice => self.say(format!("in each round every player {}, and all do so at the same time", among(&ways, "or"))),
            Genre::Puzzle => self.say("in each turn the player writes a symbol in a square that was open at the start, or hands in the grid"),
            _ if sheet.has("tick") || game.genre == Genre::Shapes => self.say(format!("at any moment, the player {}", among(&ways, "or"))),
            _ if game.count.1 == 1 => self.say(format!("in each turn the player {}", among(&ways, "or"))),
            _ => self.say(format!("the players take turns, and {first} begins. In a turn, a player {}", among(&ways, "or"))),
        }
        let seconds = self.number("tick").unwrap_or(1_000_000) as f64 / 1e6;
        if let Some(step) = self.code("fall").and_then(|it| phrases::direction(&it.parts)) {
            self.say(format!("one of the shapes {} is active. Every {seconds} s it moves {step}, and it lands when it cannot", among(&game.kinds, "and")));
            self.code("round").into_iter().for_each(|round| {
                self.say(format!(
                    "at the start, and when a shape has landed: {}",
                    game.deed_in_words(round)
                ))
            });
        } else if sheet.has("tick") {
            self.say(format!("a clock ticks every {seconds} s"));
        }
        for entry in sheet.peek("key") {
            let Says::For(name, code) = &entry.statement.says else { continue };
            self.say(match (code.key(), phrases::direction(&code.parts)) {
                ("transform", _) => {
                    format!("the key {} turns the shape, if there is room", name.key)
                }
                ("move", Some(step)) => {
                    format!("the key {} moves the shape {step}, if there is room", name.key)
                }
                _ => format!("the key {}: {}", name.key, game.deed_in_words(code)),
            });
        }
        for name in sheet.peek("button").map(|it| &it.statement.subject) {
            let code = sheet.definitions(name).first().and_then(|it| it.statement.code());
            self.say(format!(
                "the button {name}{}",
                code.map_or(" uses up a turn".to_owned(), |code| format!(
                    ": {}",
                    game.deed_in_words(code)
                ))
            ));
        }
    }

    fn pieces(&mut self) {
        let game = self.game;
        for (kind, name) in (1..).zip(&game.kinds).filter(|_| game.may("move")) {
            self.paragraphs.push(Vec::new());
            let is_its = |piece, statement| {
                game.kinds_meant(piece, statement).is_ok_and(|kinds| kinds.contains(&kind))
            };
            for (topic, verb) in [("moves", "moves"), ("captures", "captures")] {
                let rules = game.sheet.peek(topic).filter_map(|it| {
                    if let Says::Movement(rule) = &it.statement.says {
                        Some(&**rule).filter(|rule| is_its(&rule.piece, &it.statement))
                    } else {
                        None
                    }
                });
                let (plain, others): (Vec<&Movement>, _) = rules.partition(|rule| {
                    game.conditions_of(rule).is_empty() && rule.effects.is_none()
                });
                let ways: Vec<String> = plain.iter().map(|rule| phrases::target(rule)).collect();
                if !ways.is_empty() {
                    let passes = plain.iter().any(|rule| {
                        Line::offsets(&rule.target, 1)
                            .is_some_and(|[x, y]| x.step != 0 || y.step != 0)
                    });
                    let jumps = passes && plain.iter().all(|rule| rule.condition.is_none());
                    self.say(format!(
                        "the {name} {verb} {}{}",
                        ways.join("; or "),
                        if jumps {
                            ", and may jump"
                        } else if passes {
                            ", over empty squares"
                        } else {
                            ""
                        }
                    ));
                }
                for rule in others {
                    let conditions = game.conditions_of(rule);
                    let when = if conditions.is_empty() {
                        String::new()
                    } else {
                        format!(" if {}", among(&conditions, "and"))
                    };
                    let then = rule
                        .effects
                        .as_ref()
                        .map(|it| format!(". Then {}", game.deed_in_words(it)));
                    self.say(format!(
                        "the {name} {verb} {}{when}{}",
                        phrases::target(rule),
                        then.unwrap_or_default()
                    ));
                }
            }
            if game.captures_as_it_moves(kind).unwrap_or(false) {
                self.say(format!("the {name} captures as it moves"));
            }
            for entry in game.sheet.peek("becomes") {
                if let Says::Becomes(piece, kinds, condition) = &entry.statement.says
                    && is_its(piece, &entry.statement)
                {
                    let kinds: Vec<String> = kinds.iter().map(|it| it.written.clone()).collect();
                    self.say(format!(
                        "it becomes a {} if, on arriving, {}",
                        among(&kinds, "or"),
                        game.test_in_words(condition, true)
                    ));
                }
            }
        }
    }

    fn cards(&mut self) {
        let (game, Some(phases)) = (self.game, self.code("phases")) else { return };
        let (ranks, suits) = (game.ranks().unwrap_or_default(), game.suits());
        let ranks: Vec<String> = ranks.iter().map(|&rank| phrases::rank(rank)).collect();
        let suits = if suits.is_empty() {
            "one card of each of".to_owned()
        } else {
            format!("the suits {}, each with", among(&suits, "and"))
        };
        self.say(format!(
            "the deck has {suits} the ranks {}, from the lowest",
            among(&ranks, "and")
        ));
        let phases: Vec<String> =
            phases.conjuncts().iter().map(|it| game.phase_in_words(it)).collect();
        self.say(format!("in each round: {}", phases.join("; then ")));
        self.say("the next player begins the next round");
        if game.out.has_imported("Betting") {
            let purse =
                game.sheet.about("starts", "money").first().map_or(100, |it| it.numbers().0);
            let [ante, stake, raises] = [("ante", purse.min(10)), ("stake", 10), ("raises", 3)]
                .map(|(topic, usual)| self.number(topic).unwrap_or(usual));
            self.say(format!(
                "each player starts with {purse}, and pays {ante} into the pot to be in a round"
            ));
            self.say(format!(
                "a player may pass, or bet {stake}. The others then call or fold{}",
                if raises > 0 {
                    format!(", or raise by as much, up to {}", counted(raises, "time"))
                } else {
                    String::new()
                }
            ));
            self.say("nobody may bet more than the poorest can call");
        }
        let hands = self
            .code("hands")
            .map(|code| game.listed(code).unwrap_or(code.conjuncts()))
            .unwrap_or_default();
        let hand = |hand: &Expr| {
            format!(
                "{} ({})",
                hand.written(),
                game.sheet.meaning(hand.key()).map_or(String::new(), phrases::pattern)
            )
        };
        if !hands.is_empty() {
            self.paragraphs.push(Vec::new());
            self.say(format!(
                "from the highest, the hands are {}",
                among(&hands.iter().map(hand).collect::<Vec<_>>(), "and")
            ));
            self.say("between two of a kind, the ranks in the pattern decide, and then the other cards. In a run, an ace may also be low");
        }
        self.say(format!(
            "the {} hand wins the round, and equal hands share",
            if game.is_lowest_best() { "lowest" } else { "highest" }
        ));
    }

    fn assertions(&mut self) {
        let game = self.game;
        for entry in game.sheet.peek("before").chain(game.sheet.peek("after")) {
            let (Says::For(name, code), is_after) =
                (&entry.statement.says, entry.statement.topic == "after")
            else {
                continue;
            };
            let what = if name.is_authors() {
                name.written.clone()
            } else {
                format!("a {}", name.key.replace("choose", "choice").replace("place", "placing"))
            };
            self.say(match (is_after, &*name.key) {
                (false, "game") if game.is_hidden() && game.is_secret() => continue,
                (false, "game") => format!("before the game: {}", game.deed_in_words(code)),
                (false, _) => {
                    format!("{what} is allowed only if {}", game.test_in_words(code, false))
                }
                (true, _) if game.is_a_test(code) => format!(
                    "a move is legal only if, after it, {}",
                    game.test_in_words(code, false)
                ),
                (true, _) => format!("after {what}: {}", game.deed_in_words(code)),
            });
        }
    }

    fn ending(&mut self) {
        let (game, sheet) = (self.game, self.game.sheet);
        let test = |code: &Expr| game.test_in_words(code, false);
        match (
            self.code("goal").filter(|_| game.genre != Genre::Cards && !game.is_for_most_points()),
            game.loss_on_landing(),
        ) {
            (_, Some(loss)) => self.say(format!(
                "the game ends if, when a shape lands, {}, or if there is no room for the next",
                test(loss)
            )),
            (Some(goal), _) if sheet.has("increments") => {
                self.say(format!("a player gets a point whenever {}", test(goal)))
            }
            (Some(goal), _) => {
                self.say(format!("a player wins if, after their move, {}", test(goal)))
            }
            _ => {}
        }
        self.code("loss").into_iter().for_each(|loss| {
            self.say(format!("a player loses if, after their move or before it, {}", test(loss)))
        });
        game.measure()
            .into_iter()
            .for_each(|it| self.say(format!("a player's points are {}", game.number_in_words(it))));
        game.ties().iter().for_each(|tie| self.say(format!("it is a tie if {}", test(tie))));
        let rounds = self
            .number("rounds")
            .or(matches!(game.genre, Genre::Cards | Genre::Choice).then_some(10));
        rounds.into_iter().for_each(|rounds| {
            self.say(format!(
                "the game has {}, unless the settings say otherwise",
                counted(rounds, "round")
            ))
        });
        if game.genre == Genre::Turns && game.count.1 > 1 {
            self.say(if game.is_by_points() {
                "play also ends if the player to move can do nothing"
            } else {
                "it is also a tie if the player to move can do nothing"
            });
        }
        self.say(match game.genre {
            Genre::Cards if game.out.has_imported("Betting") => "it ends sooner if only one player can pay. A player's score is their share of all the money, from 0 to 100",
            Genre::Cards => "a player's score is the number of rounds that they have won",
            _ if game.is_by_points() && game.genre == Genre::Turns && sheet.has("rounds") => "a player gets a point for each round that they win, and the score is the points",
            _ if game.is_by_points() => "a player's score is their points",
            Genre::Puzzle if sheet.has("composite") => "the score is the share of the squares that are right, from 0 to 100",
            _ if self.code("goal").is_some_and(|goal| goal.key() == "level") && game.count.1 == 1 => "the score is the share of the levels that are passed, from 0 to 100",
            _ => "a win scores 100, a tie 50 and a loss 0",
        });
    }

    /// Those that the other sentences have named, unless they are the secret.
    fn definitions(&mut self) {
        let (game, mut said) = (self.game, BTreeSet::new());
        for entry in game.sheet.peek("definition") {
            let Says::Definition(definition) = &entry.statement.says else { continue };
            let name = &definition.name.written;
            if !game.routines.contains_key(&crate::game::identifier(name))
                || !game.is_code(name)
                || game.is_a_deed(name)
            {
                continue;
            }
            let parameters = definition
                .parameters
                .iter()
                .map(|it| it.written.clone())
                .collect::<Vec<_>>()
                .join(", ");
            let whole = if parameters.is_empty() {
                entry.statement.subject.clone()
            } else {
                format!("{name}({parameters})")
            };
            if !game.is_secret() {
                self.paragraphs.push(Vec::new());
                let is_a_test = game.is_a_test(&definition.code);
                self.say(if is_a_test {
                    format!("{whole} means that {}", game.test_in_words(&definition.code, false))
                } else {
                    format!("{whole} means: {}", game.deed_in_words(&definition.code))
                });
            } else if said.insert(name) {
                self.say(format!("what {name} does is secret"));
            }
        }
    }
}
