//! Conditions on pieces: which are meant, what they attack, and how they have moved.

use super::{Bound, Hold, Scope, Value, squares::quantifier};
use crate::{
    Result,
    game::{Game, identifier, place_among},
    output::Rule,
    problem,
    syntax::{Expr, Name, Op, singular},
};

#[derive(Clone, PartialEq, Eq)]
pub enum Owner {
    Anyone,
    Just(String),
    Besides(String),
}

/// What words such as `opponent King`, `"white Rook"` or `player piece P` stand for.
#[derive(Clone)]
pub struct Pieces {
    pub owner: Owner,
    pub kind: Option<String>,
    /// The name of one of them.
    variable: Option<String>,
    is_bound: bool,
}

impl Pieces {
    fn owners(&self) -> String {
        match &self.owner {
            Owner::Anyone => "everyone".to_owned(),
            Owner::Just(player) => format!("{{{player}}}"),
            Owner::Besides(player) => format!("othersThan({player})"),
        }
    }

    /// A list of their squares.
    pub fn squares(&self) -> String {
        match (&self.variable, &self.owner, &self.kind) {
            (Some(name), ..) if self.is_bound => format!("[{}]", identifier(name)),
            (_, Owner::Just(player), Some(kind)) => format!("holding(piece({player}, {kind}))"),
            (_, _, kind) => {
                format!("find({}, {})", self.owners(), kind.as_deref().unwrap_or("undef"))
            }
        }
    }

    pub fn count(&self) -> String {
        format!("howMany({}, {})", self.owners(), self.kind.as_deref().unwrap_or("undef"))
    }

    /// Whether what a square holds is one of them.
    pub fn test(&self, value: &str) -> Value {
        let compared = |text: String| Value::truth(text, Hold::Comparison);
        let kind =
            compared(self.kind.as_ref().map_or(format!("kindOf({value}) != undef"), |kind| {
                format!("kindOf({value}) = {kind}")
            }));
        match (&self.owner, &self.kind) {
            (Owner::Just(player), Some(kind)) => {
                compared(format!("{value} = piece({player}, {kind})"))
            }
            (Owner::Just(player), None) => compared(format!("ownerOf({value}) = {player}")),
            (Owner::Besides(player), _) => Value::joined(
                vec![kind, compared(format!("ownerOf({value}) != {player}"))],
                Hold::And,
            ),
            (Owner::Anyone, _) => kind,
        }
    }

    fn or_own(mut self, scope: &Scope) -> Self {
        if self.owner == Owner::Anyone {
            self.owner = Owner::Just(scope.player.to_owned());
        }
        self
    }
}

impl<'a> Game<'a> {
    pub fn pieces_called(&self, expr: &Expr, scope: &Scope) -> Result<Pieces> {
        self.pieces_among(expr.words(), expr, scope)
    }

    fn pieces_among(&self, words: &[Expr], whole: &Expr, scope: &Scope) -> Result<Pieces> {
        self.need(self.has_pieces(), &whole.place, "pieces on a board")?;
        let mut names = Vec::new();
        for word in words {
            let name = super::name_in(word)?;
            names.extend(name.written.split_whitespace().map(|it| Name {
                key: singular(it).to_owned(),
                written: it.to_owned(),
                ..name.clone()
            }));
        }
        let mut pieces =
            Pieces { owner: Owner::Anyone, kind: None, variable: None, is_bound: false };
        for (index, name) in names.iter().enumerate() {
            let (written, kind) = (&name.written, place_among(&self.kinds, &name.written));
            match (&*name.key, scope.sort_of(written), self.player_called(written), kind) {
                (_, Some(Bound::Piece), ..) => {
                    (pieces.variable, pieces.is_bound) = (Some(written.clone()), true)
                }
                (_, Some(Bound::Player), ..) => pieces.owner = Owner::Just(identifier(written)),
                ("player", ..) => pieces.owner = Owner::Just(scope.player.to_owned()),
                ("opponent" | "other", ..) => {
                    pieces.owner = Owner::Besides(scope.player.to_owned())
                }
                ("piece" | "any", ..) => {}
                (_, _, Some(player), _) if index == 0 => {
                    pieces.owner = Owner::Just(self.seat(player))
                }
                (.., Some(kind)) => {
                    pieces.kind = Some(self.kind(kind));
                    if let (Owner::Anyone, Some(&owner)) =
                        (&pieces.owner, self.owners.get(kind - 1))
                    {
                        pieces.owner = Owner::Just(self.seat(owner));
                    }
                }
                _ if name.is_authors() && written.chars().count() == 1 && index > 0 => {
                    pieces.variable = Some(written.clone())
                }
                _ => _ = self.kind_called(name)?,
            }
        }
        Ok(pieces)
    }

    pub(super) fn one_player(&self, expr: &Expr, scope: &Scope) -> Result<String> {
        let name = super::name_in(expr.words().last().unwrap_or(expr))?;
        match (&*name.key, scope.sort_of(&name.written), self.player_called(&name.written)) {
            (_, Some(Bound::Player), _) => Ok(identifier(&name.written)),
            ("player", ..) => Ok(scope.player.to_owned()),
            ("opponent", ..) => Ok(format!("seatAfter({}, 1)", scope.player)),
            (.., Some(player)) => Ok(self.seat(player)),
            _ => Err(problem(
                &name.place,
                format!("`{}` is no player", name.written),
                "write `player`, `opponent`, or a name from `players are ...`",
            )),
        }
    }

    /// A name that a call gives its values: with what it is, and a collection of them.
    pub(super) fn binder_in(
        &mut self,
        expr: &'a Expr,
        scope: &Scope,
    ) -> Result<Option<(String, Bound, String)>> {
        let Op::Call(name) = &expr.op else { return Ok(None) };
        let is_new = |it: &&Name| {
            let is_taken = scope.sort_of(&it.written).is_some()
                || scope.locals.contains(&identifier(&it.written))
                || place_among(&self.kinds, &it.written).is_some();
            it.is_authors()
                && it.written.chars().count() == 1
                && !is_taken
                && self.player_called(&it.written).is_none()
        };
        match (&*self.engine_word(expr), &expr.parts[..]) {
            ("turn", [whose]) => Ok(whose
                .words()
                .last()
                .and_then(Expr::word)
                .filter(is_new)
                .map(|it| (it.written.clone(), Bound::Player, "[turn]".to_owned()))),
            ("attacking" | "attacked", parts) => {
                let found = parts.iter().find_map(|part| {
                    Some((part, part.words().get(1..)?.last()?.word().filter(is_new)?))
                });
                found
                    .map(|(part, name)| {
                        Ok((
                            name.written.clone(),
                            Bound::Piece,
                            self.pieces_called(part, scope)?.squares(),
                        ))
                    })
                    .transpose()
            }
            ("", [only]) => {
                let found = only.word().filter(is_new).zip(self.left_open(name));
                Ok(found.map(|(it, axis)| {
                    (
                        it.written.clone(),
                        Bound::Number,
                        if axis == "x" { "columns" } else { "rows" }.to_owned(),
                    )
                }))
            }
            _ => Ok(None),
        }
    }

    /// The `y` of a definition with no parameters that says `some y`. A call may give it a value.
    pub(super) fn left_open(&self, name: &Name) -> Option<&'static str> {
        let entry = *self.sheet.definitions(&name.written).first()?;
        let crate::syntax::Says::Definition(definition) = &entry.statement.says else {
            return None;
        };
        let is_open =
            |axis: &&str| definition.code.any(&|part| quantifier(part) == Some(("some", axis)));
        ["y", "x"]
            .into_iter()
            .find(is_open)
            .filter(|_| definition.parameters.is_empty() && definition.case.is_none())
    }

    pub(super) fn of_pieces(
        &mut self,
        word: &str,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        let (parts, player) = (&expr.parts[..], scope.player);
        if let ("move", [only]) = (word, parts) {
            return self.has_moves(only, scope);
        }
        let must_move = ["attacked", "attacking", "nocheck", "unmoved"].contains(&word);
        self.need(
            if must_move { self.may("move") } else { self.has_pieces() },
            &expr.place,
            if must_move { "pieces that move" } else { "pieces on a board" },
        )?;
        let some = |pieces: &Pieces, test: &str| {
            Value::quantified("exists", &format!("s in {}", pieces.squares()), &Value::test(test))
        };
        let mut square = |game: &mut Self, at: &'a [Expr], scope: &mut Scope| {
            game.arguments(at, scope, out).map(|at| format!("square({at})"))
        };
        Ok(match (word, parts) {
            ("captured", []) => Value::test("captured"),
            ("repetition", []) => Value::number("repetitions"),
            ("attacked", [what]) => some(
                &self.pieces_called(what, scope)?.or_own(scope),
                "isAttacked(ownerOf(board(s)), s)",
            ),
            ("attacked", [_, _]) => {
                Value::test(format!("isAttacked({player}, {})", square(self, parts, scope)?))
            }
            ("nocheck", [_, _]) => {
                Value::test(format!("isAttacked({player}, {})", square(self, parts, scope)?))
                    .negated()
            }
            ("nocheck", [whose, _, _]) => Value::test(format!(
                "isAttacked({}, {})",
                self.one_player(whose, scope)?,
                square(self, &parts[1..], scope)?
            ))
            .negated(),
            ("attacking", [attacker, victim]) => {
                let victims = self.pieces_called(victim, scope)?.squares();
                let test = format!(
                    "exists made in reachable(ownerOf(board(s)), [s]) : made.to in {victims}"
                );
                some(&self.pieces_called(attacker, scope)?.or_own(scope), &test)
            }
            ("unmoved", [what]) => {
                some(&self.pieces_called(what, scope)?.or_own(scope), "not touched(s)")
            }
            ("unmoved", [.., _, _]) if parts.len() <= 3 => {
                let at = square(self, &parts[parts.len() - 2..], scope)?;
                let what = if parts.len() == 3 {
                    self.pieces_called(&parts[0], scope)?.test(&format!("board({at})"))
                } else {
                    Value::test("true")
                };
                Value::joined(
                    vec![what, Value::test(format!("touched({at})")).negated()],
                    Hold::And,
                )
            }
            ("lastmove", [what, at @ ..]) if [0, 2, 4].contains(&at.len()) => {
                let mut tests = vec![self.pieces_called(what, scope)?.test("lastPiece")];
                for (end, at) in ["to", "from"].into_iter().zip(at.rchunks(2)) {
                    tests.push(Value::truth(
                        format!("lastMove.{end} = {}", square(self, at, scope)?),
                        Hold::Comparison,
                    ));
                }
                Value::joined(tests, Hold::And)
            }
            _ => {
                return Err(problem(
                    &expr.place,
                    format!("`{}` does not take these arguments", expr.key()),
                    "docs/eggg.md shows how each of the engine's words is used",
                ));
            }
        })
    }

    /// `moves(WHO)`, perhaps with `remove WHAT` after that.
    fn has_moves(&mut self, expr: &'a Expr, scope: &mut Scope) -> Result<Value> {
        self.need(self.has_pieces(), &expr.place, "pieces on a board")?;
        let words = expr.words();
        let (movers, victims) =
            words.split_at(words.iter().position(|it| it.key() == "remove").unwrap_or(words.len()));
        let movers = self.pieces_among(movers, expr, scope)?;
        let mut tests = Vec::new();
        if movers.is_bound {
            tests
                .push(Value::truth(format!("made.from in {}", movers.squares()), Hold::Comparison));
        }
        tests.extend(movers.kind.iter().map(|kind| {
            Value::truth(format!("kindOf(board(made.from)) = {kind}"), Hold::Comparison)
        }));
        if let [_, victims @ ..] = victims {
            tests.push(Value::truth(
                format!("made.to in {}", self.pieces_among(victims, expr, scope)?.squares()),
                Hold::Comparison,
            ));
        }
        let movers = if movers.is_bound { movers } else { movers.or_own(scope) };
        let side = if let Owner::Just(player) = &movers.owner { player } else { "side" };
        let test = match tests.is_empty() {
            true => Value::test(format!("mayMove({side})")),
            false => {
                self.need(self.may("move"), &expr.place, "pieces that move")?;
                Value::quantified(
                    "exists",
                    &format!("made in movesOf({side})"),
                    &Value::joined(tests, Hold::And),
                )
            }
        };
        Ok(if side == "side" {
            Value::quantified("exists", &format!("side in {}", movers.owners()), &test)
        } else {
            test
        })
    }
}
