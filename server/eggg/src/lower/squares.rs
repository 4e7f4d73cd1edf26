//! Conditions on squares: `(x, y)`, `empty`, `other`, `on` and `count`.

use super::{Bound, Hold, Scope, Value, over};
use crate::{
    Result,
    game::{Game, place_among},
    output::Rule,
    problem,
    syntax::{Expr, Op},
};

/// `all x` or `some y`: the first word and the second.
pub(super) fn quantifier(expr: &Expr) -> Option<(&str, &str)> {
    match expr.words() {
        [first, second]
            if ["all", "some"].contains(&first.key()) && ["x", "y"].contains(&second.key()) =>
        {
            Some((first.key(), second.key()))
        }
        _ => None,
    }
}

pub fn range_in(exprs: &[Expr]) -> Result<Option<(i64, i64)>> {
    let mut ranges = Vec::new();
    exprs.iter().for_each(|expr| {
        expr.visit(&mut |part| {
            ranges.extend(if let Op::Range(least, most) = part.op {
                Some((part, (least, most)))
            } else {
                None
            })
        })
    });
    match ranges.iter().find(|(_, range)| *range != ranges[0].1 || range.1 - range.0 > 64) {
        Some((other, _)) => Err(problem(
            &other.place,
            "the ranges of one square step together, so they must be the same, and no wider than a board",
            "write a rule for each direction",
        )),
        None => Ok(ranges.first().map(|(_, range)| *range)),
    }
}

impl<'a> Game<'a> {
    /// `word` is empty for a bare square.
    pub(super) fn square_test(
        &mut self,
        word: &str,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        self.need(self.size.is_some(), &expr.place, "a board")?;
        let (what, square) = match &expr.parts[..] {
            [what, square @ ..] if word == "on" && square.len() == 2 => (Some(what), square),
            square @ [_, _] => (None, square),
            _ => {
                return Err(problem(
                    &expr.place,
                    "this is no square",
                    format!("give a column and a row, as in `{word}(x, y+1)`"),
                ));
            }
        };
        let (range, outer) = (range_in(square)?, scope.step);
        // A piece that has gone some steps needs all of them empty, and anything else is asked of its last.
        let is_walked = range.is_some() && (word == "empty" || outer.is_none());
        scope.step = if is_walked { Some("each") } else { outer };
        let mut coordinates = Vec::new();
        for part in square {
            coordinates.push(match quantifier(part) {
                Some((_, name)) => name.to_owned(),
                None => self.number(part, scope, out)?.text,
            });
        }
        scope.step = outer;
        let mut test = self.at_square(word, what, expr, &coordinates, scope)?;
        if let Some((least, most)) = range.filter(|_| is_walked) {
            let most = outer.map_or(most.to_string(), |step| format!("min({step}, {most})"));
            test = Value::quantified(
                if word == "empty" || word.is_empty() { "forall" } else { "exists" },
                &format!("each in {least} .. {most}"),
                &test,
            );
        }
        for (wanted, quantified) in [("all", "forall"), ("some", "exists")] {
            for (_, name) in square.iter().filter_map(quantifier).filter(|(word, name)| {
                *word == wanted && (wanted == "all" || scope.sort_of(name).is_none())
            }) {
                test = Value::quantified(quantified, &over(&[name]), &test);
            }
        }
        Ok(test)
    }

    fn at_square(
        &mut self,
        word: &str,
        what: Option<&'a Expr>,
        expr: &Expr,
        coordinates: &[String],
        scope: &mut Scope,
    ) -> Result<Value> {
        let (at, player) = (coordinates.join(", "), scope.player);
        let compared = |text: String| Value::truth(text, Hold::Comparison);
        let or_the_target = |test: Value| match scope.is_capturing {
            true => Value::joined(vec![compared(format!("square({at}) = to")), test], Hold::Or),
            false => test,
        };
        Ok(match (word, what) {
            ("empty", _) => or_the_target(Value::test(format!("isEmpty({at})"))),
            ("other", _) => {
                self.need(self.has_pieces(), &expr.place, "pieces on a board")?;
                or_the_target(Value::test(format!("isOther({player}, square({at}))")))
            }
            ("on", None) if scope.is_of_a_piece => {
                let differing =
                    ["x", "y"].into_iter().zip(coordinates).filter(|(own, given)| own != given);
                Value::joined(
                    differing.map(|(own, given)| compared(format!("{own} = {given}"))).collect(),
                    Hold::And,
                )
            }
            ("", _) if self.has_pieces() => compared(format!("ownerAt({at}) = {player}")),
            (_, None) => compared(format!("valueAt({at}) != 0")),
            (_, Some(color)) if !self.has_pieces() => {
                compared(format!("at({at}) = {}", self.color(color, scope)?))
            }
            (_, Some(what)) => self.pieces_called(what, scope)?.test(&format!("at({at})")),
        })
    }

    /// What a square without pieces holds.
    pub(super) fn color(&mut self, expr: &'a Expr, scope: &mut Scope) -> Result<String> {
        match &expr.op {
            Op::Text(text) => place_among(&self.colors, text)
                .map(|place| (place - 1).to_string())
                .ok_or_else(|| {
                    problem(
                        &expr.place,
                        format!("no square is {text}"),
                        "list the colours, as in `squares are black and white`",
                    )
                }),
            _ => self
                .condition(expr, &mut scope.clone())
                .and_then(|_| self.number(expr, scope, &mut Vec::new()))
                .map(|value| value.held(Hold::Sum)),
        }
    }

    /// How many pieces, squares of a colour, or squares that meet a condition there are.
    pub(super) fn count_of(&mut self, expr: &'a Expr, scope: &mut Scope) -> Result<Value> {
        self.need(self.size.is_some(), &expr.place, "a board")?;
        let mentioned = Scope::default().free_in(expr);
        if mentioned.is_empty() {
            return Ok(Value::number(match self.has_pieces() && expr.key() != "empty" {
                true => self.pieces_called(expr, scope)?.count(),
                false => format!("count(board, {})", self.color(expr, scope)?),
            }));
        }
        let free = Some(scope.free_in(expr)).filter(|free| !free.is_empty()).unwrap_or(mentioned);
        let is_of_a_piece = std::mem::take(&mut scope.is_of_a_piece);
        let test = scope.with(&free, Bound::Number, |scope| self.condition(expr, scope))?;
        scope.is_of_a_piece = is_of_a_piece;
        let clauses = if free.len() == 2 {
            "s in squares, let x = columnOf(s), let y = rowOf(s)".to_owned()
        } else {
            over(&free)
        };
        Ok(Value::number(format!("size([1 | {clauses}, {}])", test.held(Hold::And))))
    }
}
