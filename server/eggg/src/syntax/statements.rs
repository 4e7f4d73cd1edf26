//! Telling which statement a line is.

use std::sync::Arc;

use arena_input::Source;

use super::{
    Definition, Expr, Movement, Name, Op, Says, Statement,
    code::Parser,
    forms::nearest_form,
    tokens::{Kind, Token, cut},
};
use crate::{Result, problem};

/// A statement's topic and subject, and what it says. `None` stands for words that are no statement.
type Read = Option<(&'static str, String, Says)>;

pub fn read(source: &Arc<Source>) -> Result<Vec<Statement>> {
    let statement = |mut tokens: Vec<Token>| {
        if tokens.len() > 1 {
            tokens.pop_if(|last| last.key == "." || last.key == ";");
        }
        let keys: Vec<String> = tokens.iter().map(|token| token.key.clone()).collect();
        let adds = keys[0] == "assert" || keys.get(1).is_some_and(|second| second == "also");
        if adds && keys[0] != "assert" {
            tokens.remove(1);
        }
        let mut parser = Parser::new(&tokens);
        let read = parser.topic()?.filter(|_| parser.rest().is_empty());
        let stopped = parser.rest().first().filter(|it| {
            parser.at > 2
                && source.text[tokens[0].place.span.start..it.place.span.start].contains('\n')
        });
        parser.at = tokens.len();
        let place = parser.since(0);
        let (topic, subject, says) = read.ok_or_else(|| {
            let fix = match nearest_form(&tokens) {
                _ if stopped.is_some() => "an indented line goes on with the statement before it. If a new one starts there, do not indent it".to_owned(),
                _ if keys.iter().take(8).any(|key| key == "mean") && keys[0].starts_with(char::is_lowercase) => "start a name of your own with a capital".to_owned(),
                _ if !adds && keys.iter().any(|key| key == "also") => "`also` follows a statement's first word, so a definition with parameters cannot have it. Join its cases with `or`".to_owned(),
                _ if keys.last().is_some_and(|key| key == "button") => "write one statement for each: `game has NAME button`".to_owned(),
                _ if ["networked", "port"].contains(&&*keys[0]) => "delete it: `arena serve` serves any game".to_owned(),
                Some(form) => format!("the nearest form is `{form}`. The engine's own words are in lower case, and yours start with a capital"),
                None => "define a name of your own as `Name means ...`. docs/eggg.md lists all statements".to_owned(),
            };
            problem(&place, "this statement is not understood", fix)
        })?;
        Ok(Statement { topic, subject, adds, says, keys, place })
    };
    cut(source)?.into_iter().map(statement).collect()
}

impl Parser<'_> {
    /// Takes some words, if they all come next.
    fn takes(&mut self, words: &str) -> bool {
        let (count, next) = (words.split(' ').count(), self.rest().iter().map(|token| &*token.key));
        let are_next = next.take(count).eq(words.split(' '));
        self.at += if are_next { count } else { 0 };
        are_next
    }

    /// Names with `and`, `or` or commas between them, perhaps in brackets.
    fn names(&mut self) -> Option<Vec<Name>> {
        let (is_list, mut names) = (self.take("["), Vec::new());
        while names.is_empty() || self.take(",") | (self.take("and") || self.take("or")) {
            let token = self
                .rest()
                .first()
                .filter(|token| matches!(token.kind, Kind::Word | Kind::Number(_)))?;
            names.push(Name {
                key: token.key.clone(),
                written: token.written.clone(),
                place: token.place.clone(),
            });
            self.at += 1;
        }
        (!is_list || self.take("]")).then_some(names)
    }

    fn topic(&mut self) -> Result<Read> {
        let start = self.at;
        if let Some(read) = self.setting() {
            return Ok(Some(read));
        }
        self.at = start;
        let about = |topic, code| Some((topic, String::new(), Says::Code(code)));
        for (words, topic) in [
            ("board start", "start"),
            ("grid start", "start"),
            ("goal is", "goal"),
            ("tie is", "tie"),
            ("loss is", "loss"),
            ("round is", "round"),
            ("solution is", "solution"),
            ("game is", "phases"),
            ("rank is", "ranks"),
            ("deck is", "deck"),
            ("hand is", "hands"),
        ] {
            if self.takes(words) {
                return Ok(about(topic, self.code()?));
            }
        }
        if self.takes("turn is ActivePiece") {
            return Ok(about("fall", self.code()?));
        }
        if self.take("assert") {
            return self.assertion();
        }
        let topic = if self.takes("piece touch") {
            "touch"
        } else if self.take("key") {
            "key"
        } else {
            return self.of_a_name();
        };
        let Some(token) = self.rest().first() else { return Ok(None) };
        let name = Name {
            key: token.key.to_lowercase(),
            written: token.written.clone(),
            place: token.place.clone(),
        };
        self.at += 1;
        if !(self.take("=>") || self.take("mean") || self.take("is") || topic == "key") {
            return Ok(None);
        }
        Ok(Some((topic, name.key.clone(), Says::For(name, self.code()?))))
    }

    /// The statements that hold no code.
    fn setting(&mut self) -> Read {
        let plain = |topic, says| Some((topic, String::new(), says));
        let single = |number| Says::Numbers(number, number);
        let keys: Vec<&str> = self.rest().iter().map(|token| &*token.key).collect();
        let kinds: Vec<&Kind> = self.rest().iter().map(|token| &token.kind).collect();
        if let ([Kind::Size(width, height), _], [_, "grid" | "board"])
        | ([_, _, Kind::Size(width, height)], ["grid" | "board", "is", _]) =
            (&kinds[..], &keys[..])
        {
            self.at += keys.len();
            return plain("grid", Says::Numbers(*width, *height));
        }
        if let (
            [Kind::Number(width), _, Kind::Number(height), _],
            [_, "x" | "by", _, "grid" | "board"],
        ) = (&kinds[..], &keys[..])
        {
            self.at += keys.len();
            return plain("grid", Says::Numbers(*width, *height));
        }
        if let Some((least, most)) = self.numbers() {
            return ["player", "round"].into_iter().find(|it| self.take(it)).and_then(|it| {
                plain(if it == "player" { "count" } else { "rounds" }, Says::Numbers(least, most))
            });
        }
        let (skipped, topic) = match keys[..] {
            ["without", _, ..] => (keys.len(), "without"),
            ["score", "increment"] => (2, "increments"),
            ["composite", "puzzle"] => (2, "composite"),
            ["square", "display", "number"] | ["board", "display", "number", ..] => {
                (keys.len(), "numbers")
            }
            // These say what is so anyway.
            ["square", "has", "letter" | "number", ..]
            | ["solution", "display", "letter" | "number"]
            | ["game", "has", "hand"]
            | ["side" | "top" | "bottom" | "left" | "right", "is", "solid"] => {
                (keys.len(), "remark")
            }
            ["turn", "alternate", "clockwise" | "counterclockwise"]
            | ["deal", "move", "clockwise" | "counterclockwise"] => (2, "order"),
            ["turn", "alternate" | "synchronize"] => (1, "order"),
            ["top" | "bottom" | "left" | "right", "is", "sticky"] => (0, "sticky"),
            ["click", "make", "square", "toggle" | "rotate"] => (3, "click"),
            ["game", "has", _, "button"] => (2, "button"),
            ["game", "is", _, ..] if !keys.contains(&"(") && keys.len() < 12 => {
                (keys.len(), "name")
            }
            ["text", "is", _] => (2, "text"),
            ["shuffle", _] => (1, "shuffle"),
            [_, "is", "like", _] => (3, "like"),
            [_, "capture", "as", "it", "move"] => (0, "as it moves"),
            _ => (0, ""),
        };
        if !topic.is_empty() {
            let end = self.at + keys.len();
            self.at += skipped;
            let name = self.name().filter(|_| skipped < keys.len());
            self.at = end;
            let subject = match topic {
                "button" | "shuffle" | "as it moves" | "sticky" => name.as_ref()?.written.clone(),
                "remark" | "numbers" | "without" => keys.join(" "),
                "order" if keys[0] == "deal" => {
                    return Some(("remark", keys.join(" "), Says::Nothing))
                        .filter(|_| keys[2] == "clockwise");
                }
                _ => String::new(),
            };
            return if skipped < keys.len() {
                Some((topic, subject, Says::Names(vec![name?])))
            } else {
                Some((topic, subject, Says::Nothing))
            };
        }
        if self.takes("player is") {
            return match self.numbers() {
                Some((least, most)) => plain("count", Says::Numbers(least, most)),
                None => plain("players", Says::Names(self.names()?)),
            };
        }
        for (words, topic) in
            [("piece is", "pieces"), ("square is", "colors"), ("suit is", "suits")]
        {
            if self.takes(words) {
                return plain(topic, Says::Names(self.names()?));
            }
        }
        for (words, topic, unit) in [
            ("ante is", "ante", ""),
            ("stake is", "stake", ""),
            ("raise is", "raises", ""),
            ("game last", "lasts", "move"),
            ("hand is", "hand", "card"),
        ] {
            if self.takes(words) {
                return self
                    .number()
                    .filter(|_| unit.is_empty() || self.take(unit))
                    .and_then(|number| plain(topic, single(number)));
            }
        }
        if self.takes("turn is") || self.takes("move is") {
            if let [_, _, _, unit @ ("second" | "millisecond")] = keys[..] {
                let (&Kind::Decimal(time) | &Kind::Number(time)) = kinds[2] else { return None };
                let millionths = if let Kind::Number(_) = kinds[2] {
                    time.checked_mul(1_000_000)?
                } else {
                    time
                };
                self.at += 2;
                return plain(
                    "tick",
                    single(if unit == "second" { millionths } else { millionths / 1000 }),
                );
            }
            let mut verbs = Vec::new();
            while verbs.is_empty() || self.take("or") {
                self.take("player");
                verbs
                    .push(self.name().filter(|verb| {
                        ["place", "drop", "move", "choose"].contains(&&*verb.key)
                    })?);
                _ = (self.take("a") || self.take("any")) | self.take("piece");
            }
            return plain("turn", Says::Names(verbs));
        }
        let name = self.name()?;
        let topic = if self.takes("is worth") {
            "worth"
        } else if self.take("start") {
            "starts"
        } else {
            return None;
        };
        self.take("at");
        Some((topic, name.written, single(self.number()?)))
    }

    fn assertion(&mut self) -> Result<Read> {
        const FIX: &str = "write `assert after move: CODE`, `assert before game: CODE` or `assert NAME: CONDITION`";
        self.take(":");
        let topic = if self.take("after") { "after" } else { "before" };
        self.take("before");
        let name = self.name().ok_or_else(|| self.unexpected("what it is about", FIX))?;
        if !self.take(":") && topic == "before" && self.at == 2 {
            return Err(self.unexpected("`:`", FIX));
        }
        Ok(Some((topic, name.key.clone(), Says::For(name, self.code()?))))
    }

    /// The statements that start with a piece, or with a name that they define.
    fn of_a_name(&mut self) -> Result<Read> {
        let Some(name) = self.name() else { return Ok(None) };
        let verb = self.key();
        if ["move", "capture"].contains(&verb) && self.rest().get(1).is_some_and(|it| it.key == "(")
        {
            self.at += 2;
            let (start, target) = (self.at - 1, self.list(")")?);
            let target = target.try_into().map_err(|_| {
                problem(
                    &self.since(start),
                    "this is no square",
                    "write a column and a row, as in `(x, y+1)`",
                )
            })?;
            let is_for_all_directions = self.takes("in any direction");
            let condition = self.take("if").then(|| self.expression()).transpose()?;
            let effects = self.take("=>").then(|| self.effects()).transpose()?;
            let (subject, is_capture) = (name.written.clone(), verb == "capture");
            return Ok(Some((
                if is_capture { "captures" } else { "moves" },
                subject,
                Says::Movement(Box::new(Movement {
                    piece: name,
                    is_capture,
                    target,
                    is_for_all_directions,
                    condition,
                    effects,
                })),
            )));
        }
        if self.take("become") {
            let Some(kinds) = self.names().filter(|_| self.take("if")) else { return Ok(None) };
            return Ok(Some((
                "becomes",
                name.written.clone(),
                Says::Becomes(name, kinds, self.expression()?),
            )));
        }
        let arguments = if self.take("(") { self.list(")")? } else { Vec::new() };
        if !name.is_authors() || !(self.take("mean") || self.take("is") || self.take("has")) {
            return Ok(None);
        }
        if self.takes("player remove") {
            return Ok(Some((
                "definition",
                name.written.clone(),
                Says::Removes(name, self.removals()?),
            )));
        }
        let case =
            if let [Expr { op: Op::Number(case), .. }] = arguments[..] { Some(case) } else { None };
        let parameter = |it: &Expr| {
            let named = it
                .word()
                .filter(|name| name.is_authors() || ["x", "y"].contains(&&*name.key))
                .cloned();
            named.ok_or_else(|| {
                problem(
                    &it.place,
                    "this is no parameter",
                    "write names with capitals, as in `Near(X, Y)`, or one number, as in `Rule(2)`",
                )
            })
        };
        let parameters =
            arguments.iter().filter(|_| case.is_none()).map(parameter).collect::<Result<_>>()?;
        let mut code = self.code()?;
        let is_tie =
            matches!((&code.op, &code.parts[..]), (Op::Then, [_, last]) if last.key() == "tie");
        if is_tie {
            code = code.parts.remove(0);
        }
        let subject = case.map_or(name.written.clone(), |case| format!("{}({case})", name.written));
        Ok(Some((
            "definition",
            subject,
            Says::Definition(Definition { name, case, parameters, code, is_tie }),
        )))
    }

    /// After a movement, each `=>` is followed by an action.
    fn effects(&mut self) -> Result<Expr> {
        let mut code = self.code()?;
        if let Op::Then = code.op {
            code.op = Op::Block;
        }
        Ok(code)
    }

    fn removals(&mut self) -> Result<Vec<(i64, i64, Option<Expr>)>> {
        const FIX: &str = "write it as in `player removes 0..3 cards or 4 cards if Ace`";
        let mut removals = Vec::new();
        while removals.is_empty() || self.take("or") {
            let counts = self.numbers().filter(|&(least, most)| 0 <= least && least <= most);
            let (least, most) = counts.ok_or_else(|| self.unexpected("a number of cards", FIX))?;
            self.expect("card", FIX)?;
            removals.push((
                least,
                most,
                self.take("if").then(|| self.joined("and", Op::And, Self::negation)).transpose()?,
            ));
        }
        Ok(removals)
    }
}
