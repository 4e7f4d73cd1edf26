//! What a name or a call means.

use arena_input::nearest;

use super::{Bound, Hold, Scope, Value};
use crate::{
    Result,
    game::{Game, Genre, identifier, place_among},
    output::{Rule, string},
    problem,
    syntax::{Expr, Name, Op},
};

/// How each of the engine's words is used.
const USES: [&str; 41] = [
    "abs(A)",
    "Attacked(King)",
    "Attacking(player piece P, opponent King)",
    "captured",
    "count(player piece)",
    "empty(x, y)",
    "flip",
    "forward",
    "full",
    "height",
    "highest(score)",
    "lastmove(Pawn, x, y)",
    "level",
    "max(A, B)",
    "min(A, B)",
    "moves(opponent)",
    "nocheck(x, y)",
    "on(Rook, x, y)",
    "opponent(Rock)",
    "other(x, y)",
    "player(Rock)",
    "rand(1..6)",
    "repetitions",
    "round",
    "score",
    "solve",
    "touches(ActivePiece, Top)",
    "turn(player)",
    "unmoved(Rook, 1, 1)",
    "width",
    "create(random piece P, 1, 1)",
    "display(\"text\")",
    "merge(ActivePiece, Bottom)",
    "move(x, y, x, y+1)",
    "place(x, y)",
    "remove(x, y)",
    "set(ActivePiece, P)",
    "tie",
    "toggle(x, y)",
    "update()",
    "lowest(hand)",
];

fn word_of(form: &str) -> &str {
    form.split('(').next().unwrap_or(form)
}

/// The engine has this word, but not with the arguments that it was given, or not in this game.
pub(super) fn misuse(word: &str, place: &arena_input::Place) -> Option<arena_input::Problem> {
    let forms: Vec<String> = USES
        .iter()
        .filter(|it| crate::syntax::singular(&word_of(it).to_lowercase()) == word)
        .map(|it| format!("`{it}`"))
        .collect();
    let more = match word {
        "opponent" | "player" => ". For a square, write `other(x, y)` or `(x, y)`",
        "highest" | "lowest" => ", as the whole of a goal",
        _ => ", in a game that has what it needs",
    };
    (!forms.is_empty()).then(|| {
        problem(
            place,
            format!("`{word}` cannot be used like this"),
            format!("write it as in {}{more}", forms.join(" or ")),
        )
    })
}

impl<'a> Game<'a> {
    /// The engine's word for a name. One with a capital has it too, unless the author has defined it.
    pub fn engine_word(&self, expr: &Expr) -> String {
        match &expr.op {
            Op::Word(name) | Op::Call(name) if !name.is_authors() => name.key.clone(),
            Op::Word(name) | Op::Call(name)
                if self.sheet.definitions(&name.written).is_empty()
                    && name.written.chars().any(char::is_lowercase) =>
            {
                crate::syntax::singular(&name.written.to_lowercase()).to_owned()
            }
            _ => String::new(),
        }
    }

    pub(super) fn named(
        &mut self,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        if let Some(name) = expr.word() {
            let written = &name.written;
            match scope.sort_of(written) {
                Some(Bound::Number) => {
                    return Ok(Value::number(if name.is_authors() {
                        identifier(written)
                    } else {
                        written.clone()
                    }));
                }
                Some(_) => {
                    return Err(problem(
                        &name.place,
                        format!("`{written}` is a piece or a player, and not a number"),
                        "use it in `moves`, `Attacking` or `Attacked`",
                    ));
                }
                None if scope.locals.contains(&identifier(written))
                    || self.variables.contains(written) =>
                {
                    return Ok(Value::number(identifier(written)));
                }
                None => {}
            }
        }
        if self.is_command(expr) {
            return self.command(expr, scope, out).map(|()| Value::test("true"));
        }
        if let (Op::Phrase, [word, rest]) = (&expr.op, &expr.parts[..])
            && word.key() == "anywhere"
        {
            let mut inner = Scope {
                bound: scope
                    .bound
                    .iter()
                    .filter(|(name, _)| name != "x" && name != "y")
                    .cloned()
                    .collect(),
                ..scope.clone()
            };
            let value = self.named(rest, &mut inner, out)?;
            *scope = Scope { bound: std::mem::take(&mut scope.bound), ..inner };
            return Ok(value);
        }
        let (Op::Word(name) | Op::Call(name)) = &expr.op else {
            if let Ok(pieces) = self.pieces_called(expr, scope) {
                return Ok(Value::truth(format!("{} > 0", pieces.count()), Hold::Comparison));
            }
            return Err(problem(
                &expr.place,
                "these words mean nothing together",
                "look for a missing `and`, comma or bracket. If a new statement starts here, do not indent it",
            ));
        };
        if name.is_authors() && !self.sheet.definitions(&name.written).is_empty() {
            return self.call(name, &expr.parts, scope, out);
        }
        if let (Op::Word(_), Some(player)) = (&expr.op, self.player_called(&name.written)) {
            return Ok(Value::truth(
                format!("{} = {}", scope.player, self.seat(player)),
                Hold::Comparison,
            ));
        }
        if let (Op::Word(_), Some(color)) = (&expr.op, place_among(&self.colors, &name.written)) {
            return Ok(Value::number((color - 1).to_string()));
        }
        self.of_the_engine(expr, name, scope, out)
    }

    fn of_the_engine(
        &mut self,
        expr: &'a Expr,
        name: &Name,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        let (word, parts, player, place) =
            (self.engine_word(expr), &expr.parts[..], scope.player, &expr.place);
        let is_bare = expr.word().is_some();
        Ok(match (&*word, parts) {
            ("x" | "y", []) => {
                return Err(problem(
                    place,
                    format!("`{word}` has no value here"),
                    "use it in a condition or an action, which then goes over the board",
                ));
            }
            ("flip", []) => {
                scope.draws = true;
                Value::number("choose flip in 0 .. 1 do flip end")
            }
            ("rand", [Expr { op: Op::Range(..), .. }] | [_, _]) => {
                let (least, most) = match parts[0].op {
                    Op::Range(least, most) if parts.len() == 1 => {
                        (least.to_string(), most.to_string())
                    }
                    _ => (
                        self.number(&parts[0], scope, out)?.held(Hold::Sum),
                        self.number(&parts[1], scope, out)?.held(Hold::Sum),
                    ),
                };
                scope.draws = true;
                Value::number(format!("choose rand in {least} .. {most} do rand end"))
            }
            ("level" | "round", []) if is_bare => Value::number(word),
            ("level", [goal]) => {
                Value::truth(format!("level >= {}", self.goal_level(goal)?), Hold::Comparison)
            }
            ("move", []) if is_bare => Value::number("movesMade"),
            ("score", []) => Value::number(format!("points({player})")),
            ("score", [whose]) if whose.key() == "opponent" && self.count.1 != 2 => {
                Value::number(format!("(points({player}) - lead({player}))"))
            }
            ("score", [whose]) => {
                Value::number(format!("points({})", self.one_player(whose, scope)?))
            }
            ("turn", [whose]) => {
                Value::truth(format!("turn = {}", self.one_player(whose, scope)?), Hold::Comparison)
            }
            ("forward", []) => Value::number(format!("forward({player})")),
            ("width" | "height", []) => {
                self.need(self.size.is_some(), place, "a board").map(|()| Value::number(word))?
            }
            ("full", []) => self
                .need(self.size.is_some(), place, "a board")
                .map(|()| Value::truth("count(board, 0) = 0", Hold::Comparison))?,
            ("solve", []) if self.sheet.has("solution") => {
                Value::truth("board = solution", Hold::Comparison)
            }
            ("empty", []) => Value::number("0"),
            ("abs", [_]) | ("min" | "max", [_, _]) => {
                Value::number(format!("{word}({})", self.arguments(parts, scope, out)?))
            }
            ("player" | "opponent", [Expr { op: Op::Or, .. }]) => {
                return Err(problem(
                    place,
                    "this takes one choice",
                    format!("write `{word}(A) or {word}(B)`"),
                ));
            }
            ("player" | "opponent", [option]) => {
                self.need(self.may("choose"), place, "a choice")?;
                let option = self.kind(self.kind_called(&name_in(option)?)?);
                match &*word {
                    "player" => {
                        Value::truth(format!("picks({player}) = {option}"), Hold::Comparison)
                    }
                    _ => Value::test(format!("anotherPicked({player}, {option})")),
                }
            }
            ("lastmove", [only])
                if self.is_a_deed(&name_in(only).map(|it| it.written).unwrap_or_default()) =>
            {
                self.out.import("Buttons");
                Value::truth(
                    format!("lastPressed = {}", string(&name_in(only)?.written)),
                    Hold::Comparison,
                )
            }
            ("touch", [active, edge]) if active.key() == "ActivePiece" => {
                self.need(self.genre == Genre::Shapes, place, "a shape that moves")?;
                let (dx, dy) = crate::genres::edge(&name_in(edge)?)?;
                match self.fall()? == (dx, dy) {
                    true => Value::truth(
                        format!("activeKind != undef and not canShift({dx}, {dy})"),
                        Hold::And,
                    ),
                    false => Value::test(format!("isAtEdge({dx}, {dy})")),
                }
            }
            ("empty" | "other" | "on", _) => self.square_test(&word, expr, scope, out)?,
            ("count", [only]) => self.count_of(only, scope)?,
            (
                "attacked" | "attacking" | "nocheck" | "unmoved" | "lastmove" | "move" | "captured"
                | "repetition",
                _,
            ) => self.of_pieces(&word, expr, scope, out)?,
            _ => match self.held_card(expr, player) {
                Some(test) => Value::test(test),
                None => return Err(self.unknown(name, &word)),
            },
        })
    }

    /// Whether a button, a key or a kind of move has this name.
    pub fn is_a_deed(&self, name: &str) -> bool {
        let is_it = |topic| self.sheet.peek(topic).any(|it| it.statement.subject == name);
        is_it("button")
            || is_it("key")
            || self.may(name)
            || name == "click" && self.sheet.has("click")
    }

    fn unknown(&self, name: &Name, word: &str) -> arena_input::Problem {
        let written = &name.written;
        if let Some(misused) = misuse(word, &name.place) {
            return misused;
        }
        let is_given = |it: &Expr| {
            matches!(it.op, Op::Assign(_) | Op::Step(..) | Op::Phrase)
                && it.parts[0].key() == written
        };
        if name.is_authors()
            && self.sheet.mentions(&is_given)
            && place_among(&self.kinds, written).is_none()
        {
            return problem(
                &name.place,
                format!("`{written}` lasts only for the statement that gives it a value"),
                format!(
                    "write `{}`, all in capitals, to keep it for the game",
                    written.to_uppercase()
                ),
            );
        }
        if ["X", "Y"].contains(&&**written) && place_among(&self.kinds, written).is_none() {
            return problem(
                &name.place,
                format!("nothing gives `{written}` a value"),
                format!("write `{}` for any square", written.to_lowercase()),
            );
        }
        if place_among(&self.kinds, written).is_some() {
            let fix = if self.may("choose") {
                format!("write `player({written})` or `opponent({written})`")
            } else {
                format!("write `on({written}, x, y)`")
            };
            return problem(
                &name.place,
                format!("`{written}` is a piece, and not a condition or a number"),
                fix,
            );
        }
        let defined =
            self.sheet.peek("definition").filter_map(|it| it.statement.subject.split('(').next());
        let known: Vec<&str> = defined
            .chain(self.variables.iter().chain(&self.players).map(String::as_str))
            .chain(USES.map(word_of))
            .collect();
        let lower: Vec<String> = known.iter().map(|it| it.to_lowercase()).collect();
        let guess = nearest(written, lower.iter().map(String::as_str))
            .and_then(|it| lower.iter().position(|known| known == it));
        let guess =
            guess.map(|index| format!("did you mean `{}`? ", known[index])).unwrap_or_default();
        match name.is_authors() {
            true => problem(
                &name.place,
                format!("nothing defines `{written}`, or gives it a value"),
                format!("{guess}define it, as in `{written} means ...`"),
            ),
            false => problem(
                &name.place,
                format!("the engine has no word `{written}`"),
                format!(
                    "{guess}your own names start with a capital. Perl's functions are not there"
                ),
            ),
        }
    }
}

/// A name, whether or not it is in quotes.
pub fn name_in(expr: &Expr) -> Result<Name> {
    match &expr.op {
        Op::Word(name) => Ok(name.clone()),
        Op::Text(_) | Op::Number(_) => {
            let written = if let Op::Text(text) = &expr.op { text.clone() } else { expr.written() };
            Ok(Name { key: written.clone(), written, place: expr.place.clone() })
        }
        _ => Err(problem(&expr.place, "a name should be here", "write one word")),
    }
}
