//! Code that changes something.

use super::{Bound, Hold, Owner, Scope, Sort, Value, over, values::binary, words::misuse};
use crate::{
    Result,
    game::{Game, Genre, identifier},
    output::{Rule, line},
    problem,
    syntax::{Expr, Op},
};

const COMMANDS: [&str; 11] = [
    "create", "display", "merge", "move", "place", "remove", "round", "set", "tie", "toggle",
    "update",
];

fn has_return(expr: &Expr) -> bool {
    expr.any(&|part| matches!(part.op, Op::Return))
}

/// Rules that are left out once a function has its result.
fn unless_returned(rules: Vec<Rule>) -> Vec<Rule> {
    if rules.is_empty() { rules } else { vec![Rule::when("result = undef", rules, Vec::new())] }
}

impl<'a> Game<'a> {
    pub fn is_command(&self, expr: &Expr) -> bool {
        match (&expr.op, &*self.engine_word(expr), expr.parts.len()) {
            (Op::Phrase, ..) => ["increment", "decrement", "become", "win", "lose", "move"]
                .contains(&expr.parts[1].key()),
            (_, "move", count) => count == 4,
            (_, "round", count) => count == 1,
            (Op::Word(_), word, _) => word == "tie",
            (_, word, _) => COMMANDS.contains(&word),
        }
    }

    /// The first part of an expression that changes something, or is a statement.
    pub fn action_in(&mut self, expr: &'a Expr) -> Result<Option<&'a Expr>> {
        let is_action = match &expr.op {
            op if op.is_statement() => true,
            Op::Word(name) | Op::Call(name) if name.is_authors() && self.is_code(&name.written) => {
                self.routine(name, false)?.changes
            }
            _ => self.is_command(expr),
        };
        if is_action {
            return Ok(Some(expr));
        }
        expr.parts.iter().find_map(|part| self.action_in(part).transpose()).transpose()
    }

    /// A statement. It is done for each x and y that it leaves open.
    pub(super) fn statement(
        &mut self,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result {
        // What follows `=>` is done once, unless it speaks of the square itself.
        let is_once = matches!(expr.op, Op::Then)
            && expr.parts[1..].iter().all(|part| scope.free_in(part).is_empty());
        let free = if is_once { Vec::new() } else { scope.free_in(expr) };
        if free.is_empty() {
            return self.effect(expr, scope, out);
        }
        self.need(self.size.is_some(), &expr.place, "a board")?;
        let mut rules = Vec::new();
        scope.with(&free, Bound::Number, |scope| self.effect(expr, scope, &mut rules))?;
        out.push(Rule::under(
            format!("for {} do", over(&free)),
            if has_return(expr) { unless_returned(rules) } else { rules },
        ));
        Ok(())
    }

    fn rules_of(&mut self, expr: Option<&'a Expr>, scope: &mut Scope) -> Result<Vec<Rule>> {
        let mut rules = Vec::new();
        expr.map_or(Ok(()), |expr| self.effect(expr, scope, &mut rules)).map(|()| rules)
    }

    pub(super) fn effect(
        &mut self,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result {
        let parts = &expr.parts[..];
        if let (Op::If | Op::Ternary | Op::While | Op::Then, [first, ..]) = (&expr.op, parts)
            && let Some(slip) = first.conjuncts().iter().find(|it| matches!(it.op, Op::Assign("")))
        {
            return Err(problem(
                &slip.place,
                "this gives a value, where a condition is needed",
                "write `==` to compare, or `;` between two actions",
            ));
        }
        match &expr.op {
            Op::Block => {
                for (index, part) in parts.iter().enumerate() {
                    let mut rules = Vec::new();
                    self.statement(part, scope, &mut rules)?;
                    out.extend(if parts[..index].iter().any(has_return) {
                        unless_returned(rules)
                    } else {
                        rules
                    });
                }
            }
            Op::If | Op::Ternary => {
                let test = self.truth(&parts[0], scope, out)?;
                let (then, otherwise) =
                    (self.rules_of(parts.get(1), scope)?, self.rules_of(parts.get(2), scope)?);
                out.push(Rule::when(&test.text, then, otherwise));
            }
            // As in the thesis, the rules run once before the condition is first tested.
            Op::While => {
                let (again, mut rules) = (scope.temporary(), self.rules_of(parts.get(1), scope)?);
                let mut test = self.closed(&parts[0], scope, &mut rules)?;
                if has_return(expr) {
                    test = Value::joined(
                        vec![Value::truth("result = undef", Hold::Comparison), test],
                        Hold::And,
                    );
                }
                rules.push(line(format!("{again} := {}", test.into_number().text)));
                out.extend([
                    line(format!("{again} := 1")),
                    Rule::under(format!("while {again} = 1 do"), rules),
                ]);
            }
            Op::Return => {
                let value = self.number(&parts[0], scope, out)?;
                out.push(line(format!("result := {}", value.text)));
            }
            Op::And | Op::Then => self.in_turn(parts, scope, out)?,
            Op::Or => {
                let (last, others) = parts.split_last().expect("it has parts");
                let mut later = self.rules_of(Some(last), scope)?;
                for part in others.iter().rev() {
                    let mut rules = Vec::new();
                    let test = self.truth(part, scope, &mut rules)?;
                    rules.push(Rule::when(&test.negated().text, later, Vec::new()));
                    later = rules;
                }
                out.extend(later);
            }
            Op::Assign(_) | Op::Step(..) => _ = self.assign(expr, scope, out, false)?,
            _ if self.action_in(expr)?.is_none() => {
                self.value(expr, scope, out)?;
                let fix = if let Op::Binary("==") = expr.op {
                    "write `=` to give a value"
                } else {
                    "write `CONDITION => ACTION`, or `return` before a function's value"
                };
                return Err(problem(&expr.place, "this does nothing", fix));
            }
            _ => _ = self.value(expr, scope, out)?,
        }
        Ok(())
    }

    /// Conditions and actions, up to the first condition that fails.
    fn in_turn(&mut self, parts: &'a [Expr], scope: &mut Scope, out: &mut Vec<Rule>) -> Result {
        let (first, rest, mut later) = (&parts[0], &parts[1..], Vec::new());
        if rest.is_empty() {
            return self.effect(first, scope, out);
        }
        if parts.len() > 40 {
            return Err(problem(
                &first.place,
                "too much is joined here",
                "put `;` between actions, and give conditions names",
            ));
        }
        if let Some((name, sort, values)) = self.binder_in(first, scope)? {
            let test = scope.with(&[&name], sort, |scope| {
                self.in_turn(rest, scope, &mut later).and_then(|()| self.truth(first, scope, out))
            })?;
            let (name, is_repeated) = (identifier(&name), sort == Bound::Number);
            let found = format!("{name} in {values} : {}", test.held(Hold::And));
            let once = vec![Rule::under(format!("let {name} = (first {found}) in"), later)];
            out.push(if is_repeated {
                Rule::under(format!("while exists {found} do"), once)
            } else {
                Rule::when(&format!("exists {found}"), once, Vec::new())
            });
            return Ok(());
        }
        let test = match first.op {
            Op::Assign(_) | Op::Step(..) => {
                self.effect(first, scope, out).map(|()| Value::test("true"))?
            }
            _ => self.closed(first, scope, out)?,
        };
        self.in_turn(rest, scope, &mut later)?;
        if test.text == "true" {
            out.extend(later)
        } else {
            out.push(Rule::when(&test.text, later, Vec::new()))
        }
        Ok(())
    }

    pub(super) fn assign(
        &mut self,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
        is_wanted: bool,
    ) -> Result<Value> {
        let (sign, amount) = match expr.op {
            Op::Step(by, _) => (if by > 0 { "+" } else { "-" }, Value::number("1")),
            Op::Assign(sign) => (sign, self.number(&expr.parts[1], scope, out)?),
            _ => unreachable!("only these assign"),
        };
        let mut value = self.change(&expr.parts[0], sign, &amount, scope, out)?;
        if let (Op::Step(..), false, true) =
            (&expr.op, matches!(expr.op, Op::Step(_, true)), is_wanted)
        {
            value = binary(if sign == "+" { "-" } else { "+" }, &value, &amount);
        }
        Ok(value)
    }

    /// Gives the target as a value.
    fn change(
        &mut self,
        target: &'a Expr,
        sign: &str,
        amount: &Value,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        let written = target.word().map_or("", |name| &name.written);
        let is_local = scope.locals.contains(&identifier(written));
        let is_variable = is_local
            || self.variables.contains(written)
            || matches!(target.op, Op::Grid)
            || ["level", "score"].contains(&target.key())
                && (self.count.1 == 2 || target.parts.iter().all(|it| it.key() != "opponent"));
        if !is_variable || scope.sort_of(written).is_some() {
            return Err(problem(
                &target.place,
                "this cannot be given a value",
                "write `==` to compare. A variable, `score`, `level` and `grid[x][y]` can be given one",
            ));
        }
        scope.changes |= !is_local;
        let old = self.number(target, scope, out)?;
        let new = if sign.is_empty() { amount.clone() } else { binary(sign, &old, amount) }.text;
        out.push(line(
            match old.text.strip_prefix("valueAt(").and_then(|at| at.strip_suffix(')')) {
                Some(at) => format!("put({at}, {new})"),
                None if ["level", "score"].contains(&target.key()) => {
                    format!("Rounds.{} := {new}", old.text)
                }
                None => format!("{} := {new}", old.text),
            },
        ));
        Ok(old)
    }

    pub(super) fn command(
        &mut self,
        expr: &'a Expr,
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result {
        let (word, parts, player, place) =
            (self.engine_word(expr), &expr.parts[..], scope.player, &expr.place);
        let keys: Vec<&str> =
            parts.iter().map(Expr::key).filter(|_| matches!(expr.op, Op::Phrase)).collect();
        if let [_, verb @ ("increment" | "decrement")] = keys[..] {
            return self
                .change(
                    &parts[0],
                    if verb == "increment" { "+" } else { "-" },
                    &Value::number("1"),
                    scope,
                    out,
                )
                .map(drop);
        }
        scope.changes = true;
        if ["move", "remove", "toggle", "place"].contains(&&*word) {
            self.need(self.size.is_some(), place, "a board")?;
        }
        if ["merge", "create", "set", "round"].contains(&&*word) {
            self.need(self.genre == Genre::Shapes, place, "a shape that moves")?;
        }
        let rule = match (&*word, &keys[..], parts) {
            (_, ["grid" | "board", "become", "empty"], _) => self
                .need(self.size.is_some(), place, "a board")
                .map(|()| "board := emptyBoard".to_owned())?,
            (_, ["grid" | "board", "become", _], [.., filler]) => {
                return self.effect(filler, scope, out);
            }
            (_, ["player", "move", "again"], _) => "goesAgain := true".to_owned(),
            (_, ["player", "win"] | ["opponent", "lose"], _) => format!("decide({{{player}}})"),
            (_, ["player", "lose"] | ["opponent", "win"], _) => {
                format!("decide(othersThan({player}))")
            }
            (_, [_, "win"], [who, _]) => format!("decide({{{}}})", self.one_player(who, scope)?),
            ("tie", _, []) => "tie".to_owned(),
            ("update", _, []) | ("set", _, [_, _]) => return Ok(()),
            ("display", _, [_, ..]) => {
                self.out.import("Buttons");
                let mut texts = Vec::new();
                for part in parts {
                    let value = self.value(part, scope, out)?;
                    texts.push(if value.sort == Sort::Text {
                        value.text
                    } else {
                        format!("text({})", value.into_number().text)
                    });
                }
                format!("display({})", texts.join(" + "))
            }
            ("move", _, [_, _, _, _]) => format!("carry({})", self.arguments(parts, scope, out)?),
            ("remove", _, [_, _]) => format!("put({}, 0)", self.arguments(parts, scope, out)?),
            ("toggle", _, [_, _]) if !self.has_pieces() => format!(
                "rotate({}, {})",
                self.arguments(parts, scope, out)?,
                self.colors.len().max(2)
            ),
            ("place", _, [_, _] | [_, _, _]) => {
                let what = self.placed(parts.first().filter(|_| parts.len() == 3), expr, scope)?;
                format!("put({}, {what})", self.arguments(&parts[parts.len() - 2..], scope, out)?)
            }
            ("merge", ..) => "merge".to_owned(),
            ("round", ..) => "nextShape".to_owned(),
            ("create", _, [what, _, _]) => self.create(what, &parts[1..], scope, out)?,
            _ => {
                let fix = "write `player wins`, `player loses`, `player moves again`, `score increments` or `grid becomes empty`";
                return Err(misuse(&word, place)
                    .unwrap_or_else(|| problem(place, "this action is not understood", fix)));
            }
        };
        out.push(line(rule));
        Ok(())
    }

    /// What `place` puts on a square.
    fn placed(
        &mut self,
        what: Option<&'a Expr>,
        whole: &Expr,
        scope: &mut Scope,
    ) -> Result<String> {
        if !self.has_pieces() {
            return what.map_or(Ok("1".to_owned()), |color| self.color(color, scope));
        }
        let named = what.map(|what| self.pieces_called(what, scope)).transpose()?;
        let owner = match named.as_ref().map(|it| &it.owner) {
            Some(Owner::Just(owner)) => owner.clone(),
            Some(Owner::Besides(player)) => format!("seatAfter({player}, 1)"),
            _ => scope.player.to_owned(),
        };
        let kind = named.and_then(|it| it.kind).or_else(|| self.own_kind(&owner));
        let kind = kind.ok_or_else(|| {
            problem(
                &whole.place,
                "this does not say which kind of piece",
                format!("name it, as in `place({}, x, y)`", self.kinds[0]),
            )
        })?;
        Ok(format!("piece({owner}, {kind})"))
    }

    /// The kind of a player's pieces, if each has just one.
    pub fn own_kind(&self, player: &str) -> Option<String> {
        match (&self.owners[..], self.kinds.len()) {
            (_, 1) => Some(self.kind(1)),
            ([], _) => None,
            _ => Some(format!("ownKinds(number({player}))")),
        }
    }
}
