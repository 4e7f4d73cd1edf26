//! Operators, and conditions that look over the board.

use super::{Bound, Hold, Scope, Sort, Value, over};
use crate::{
    Result,
    game::Game,
    output::{Rule, line, string},
    problem,
    syntax::{Expr, Op},
};

impl<'a> Game<'a> {
    /// A condition that changes nothing. It holds if it does for some x and y that it leaves open.
    pub fn condition(&mut self, expr: &'a Expr, scope: &mut Scope) -> Result<Value> {
        if let Some(action) = self.action_in(expr)? {
            let fix = if let Op::Assign("") = action.op {
                "write `==` to compare"
            } else {
                "move it to an `assert after move: ...`"
            };
            return Err(problem(
                &action.place,
                "this changes something, which a condition may not",
                fix,
            ));
        }
        self.closed(expr, scope, &mut Vec::new())
    }

    /// The same, where nothing may be drawn at random either.
    pub fn sure_condition(&mut self, expr: &'a Expr, scope: &mut Scope) -> Result<Value> {
        let test = self.condition(expr, scope)?;
        match scope.draws {
            true => Err(problem(
                &expr.place,
                "which moves are legal cannot depend on a draw made here",
                "draw in an `assert after move: ...`, and keep the result in a variable",
            )),
            false => Ok(test),
        }
    }

    pub(super) fn closed(
        &mut self,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        let free = scope.free_in(expr);
        if free.is_empty() {
            return self.truth(expr, scope, out);
        }
        self.need(self.size.is_some(), &expr.place, "a board")?;
        let tests_a_square = |it: &Expr| {
            matches!(it.op, Op::Tuple | Op::Grid | Op::Call(_)) && !scope.free_in(it).is_empty()
        };
        if !expr.any(&tests_a_square) {
            return Err(problem(
                &expr.place,
                "this holds if it does for any square, and it tests none",
                "say what is on (x, y), as in `(x, y) and y == 3`, or make x and y parameters of a definition",
            ));
        }
        let test = scope.with(&free, Bound::Number, |scope| self.condition(expr, scope))?;
        Ok(Value::quantified("exists", &over(&free), &test))
    }

    pub(super) fn truth(
        &mut self,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        self.sorted(expr, scope, out).map(Value::into_truth)
    }

    pub fn number(
        &mut self,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        self.sorted(expr, scope, out).map(Value::into_number)
    }

    fn sorted(&mut self, expr: &'a Expr, scope: &mut Scope, out: &mut Vec<Rule>) -> Result<Value> {
        match self.value(expr, scope, out)? {
            Value { sort: Sort::Text, .. } => Err(problem(
                &expr.place,
                "this is text, where a number or a condition is needed",
                "text can only be displayed, or name a piece, as in `on(\"white Rook\", 1, 1)`",
            )),
            value => Ok(value),
        }
    }

    /// What it changes on the way is added to `out`.
    pub(super) fn value(
        &mut self,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        let parts = &expr.parts[..];
        Ok(match &expr.op {
            Op::Number(number) => Value {
                hold: if *number < 0 { Hold::Sum } else { Hold::Whole },
                ..Value::number(number.to_string())
            },
            Op::Text(text) => Value { text: string(text), sort: Sort::Text, hold: Hold::Whole },
            Op::Range(..) => Value::number(scope.step.ok_or_else(|| {
                problem(
                    &expr.place,
                    "a range cannot stand here",
                    "use it in a square, as in `empty(x+1..7, y)`, or in `rand(1..6)`",
                )
            })?),
            Op::Grid => {
                self.need(self.size.is_some(), &expr.place, "a board")?;
                Value::number(format!("valueAt({})", self.arguments(parts, scope, out)?))
            }
            Op::Tuple => self.square_test("", expr, scope, out)?,
            Op::Not => {
                if matches!(parts[0].op, Op::And | Op::Or)
                    && expr.written().starts_with("not ")
                    && !expr.written().starts_with("not (")
                {
                    self.doubt(
                        &expr.place,
                        "this `not` holds all that is joined to it with `&&` or `||`".to_owned(),
                        "write `!` for just the first part, or use `and` and `or`, or add brackets",
                    );
                }
                self.truth(&parts[0], scope, out)?.negated()
            }
            Op::No => self.closed(&parts[0], scope, out)?.negated(),
            Op::And | Op::Or if self.action_in(expr)?.is_some() => {
                self.in_order(expr, scope, out)?
            }
            Op::And => self.conjunction(parts, scope)?,
            Op::Or => Value::joined(
                parts.iter().map(|part| self.truth(part, scope, out)).collect::<Result<_>>()?,
                Hold::Or,
            ),
            Op::Binary(sign) => {
                let (left, right) =
                    (self.number(&parts[0], scope, out)?, self.number(&parts[1], scope, out)?);
                binary(sign, &left, &right)
            }
            Op::Ternary => self.choice(parts, scope, out)?,
            Op::Call(_) if self.binder_in(expr, scope)?.is_some() => {
                self.conjunction(std::slice::from_ref(expr), scope)?
            }
            Op::Word(_) | Op::Call(_) | Op::Phrase => self.named(expr, scope, out)?,
            Op::Assign(_) | Op::Step(..) => self.assign(expr, scope, out, true)?,
            Op::List => {
                return Err(problem(
                    &expr.place,
                    "a list cannot stand here",
                    "lists are for boards, shapes, pieces, hands and texts",
                ));
            }
            _ => self.effect(expr, scope, out).map(|()| Value::test("true"))?,
        })
    }

    pub(super) fn arguments(
        &mut self,
        parts: &'a [Expr],
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<String> {
        Ok(parts
            .iter()
            .map(|part| Ok(self.number(part, scope, out)?.text))
            .collect::<Result<Vec<_>>>()?
            .join(", "))
    }

    /// A name that one condition binds holds for those after it.
    fn conjunction(&mut self, parts: &'a [Expr], scope: &mut Scope) -> Result<Value> {
        let mut tests = Vec::new();
        for (index, part) in parts.iter().enumerate() {
            let Some((name, sort, values)) = self.binder_in(part, scope)? else {
                tests.push(self.truth(part, scope, &mut Vec::new())?);
                continue;
            };
            if scope.bound.len() > 12 {
                return Err(problem(
                    &part.place,
                    "too many names are bound here",
                    "give some of the conditions names of their own",
                ));
            }
            let rest =
                scope.with(&[&name], sort, |scope| self.conjunction(&parts[index..], scope))?;
            tests.push(Value::quantified(
                "exists",
                &format!("{} in {values}", crate::game::identifier(&name)),
                &rest,
            ));
            break;
        }
        Ok(Value::joined(tests, Hold::And))
    }

    /// An `and` or an `or` whose later parts are run only if they matter.
    fn in_order(
        &mut self,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        let so_far = scope.temporary();
        for (index, part) in expr.parts.iter().enumerate() {
            let mut rules = Vec::new();
            let value = self.number(part, scope, &mut rules)?;
            rules.push(line(format!("{so_far} := {}", value.text)));
            match (index, &expr.op) {
                (0, _) => out.extend(rules),
                (_, Op::And) => out.push(Rule::when(&format!("{so_far} != 0"), rules, Vec::new())),
                _ => out.push(Rule::when(&format!("{so_far} = 0"), rules, Vec::new())),
            }
        }
        Ok(Value::number(so_far))
    }

    fn choice(
        &mut self,
        parts: &'a [Expr],
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        let (test, mut rules) = (self.truth(&parts[0], scope, out)?, [Vec::new(), Vec::new()]);
        let (first, second) = (
            self.value(&parts[1], scope, &mut rules[0])?,
            self.value(&parts[2], scope, &mut rules[1])?,
        );
        let is_plain = rules.iter().all(Vec::is_empty);
        if (first.sort == Sort::Text) != (second.sort == Sort::Text)
            || first.sort == Sort::Text && !is_plain
        {
            return Err(problem(
                &parts[2].place,
                "one of these two is text, and the other is not",
                "make them alike",
            ));
        }
        let [first, second] = if first.sort == second.sort && is_plain {
            [first, second]
        } else {
            [first, second].map(Value::into_number)
        };
        if is_plain {
            return Ok(Value {
                text: format!("if {} then {} else {} end", test.text, first.text, second.text),
                sort: first.sort,
                hold: Hold::Whole,
            });
        }
        let (chosen, [mut then, mut otherwise]) = (scope.temporary(), rules);
        then.push(line(format!("{chosen} := {}", first.text)));
        otherwise.push(line(format!("{chosen} := {}", second.text)));
        out.push(Rule::when(&test.text, then, otherwise));
        Ok(Value::number(chosen))
    }
}

pub(super) fn binary(sign: &str, left: &Value, right: &Value) -> Value {
    let (sign, hold, right_hold) = match sign {
        "**" | "|" | "&" | "^" => {
            let function = ["power", "bitOr", "bitAnd", "bitXor"]
                [["**", "|", "&"].iter().position(|it| *it == sign).unwrap_or(3)];
            return Value::number(format!("{function}({}, {})", left.text, right.text));
        }
        "+" | "-" => (sign, Hold::Sum, Hold::Product),
        "*" | "/" => (sign, Hold::Product, Hold::Whole),
        "%" => ("mod", Hold::Product, Hold::Whole),
        _ => {
            let sign = if sign == "==" { "=" } else { sign };
            return Value::truth(
                format!("{} {sign} {}", left.held(Hold::Sum), right.held(Hold::Sum)),
                Hold::Comparison,
            );
        }
    };
    Value {
        text: format!("{} {sign} {}", left.held(hold), right.held(right_hold)),
        sort: Sort::Number,
        hold,
    }
}
