//! The author's functions, and the code of other statements, as functions and actions.

use super::{Hold, Scope, Sort, Value};
use crate::{
    Result,
    game::{Game, identifier, place_among},
    output::{Rule, Section, line},
    problem,
    syntax::{Definition, Expr, Name, Op, Says},
};

/// How many definitions may use each other in a row.
const MAX_DEPTH: usize = 20;

/// What a compiled definition is like. Its first parameter is the player.
#[derive(Clone, Debug)]
pub struct Routine {
    pub name: String,
    pub parameters: usize,
    sort: Sort,
    /// It is an action, since it changes something that lasts.
    pub changes: bool,
    draws: bool,
    /// It is an action with one more parameter, for its result.
    returns: bool,
}

impl Routine {
    pub fn of_a_pattern(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            parameters: 0,
            sort: Sort::Truth,
            changes: false,
            draws: false,
            returns: false,
        }
    }

    pub fn is_a_condition(&self) -> bool {
        self.sort == Sort::Truth
    }
}

/// Code that has been compiled, but not yet written.
struct Body {
    rules: Vec<Rule>,
    value: Value,
    scope: Scope,
    returns: bool,
}

fn is_variable(name: &Name) -> bool {
    name.is_authors()
        && name.written.chars().count() > 1
        && !name.written.chars().any(char::is_lowercase)
}

/// The names that some code gives values to.
fn assigned(code: &Expr) -> Vec<&Name> {
    let mut names = Vec::new();
    code.visit(&mut |part| {
        let is_stepped = matches!(&part.parts[..], [_, verb] if matches!(part.op, Op::Phrase) && ["increment", "decrement"].contains(&verb.key()));
        if is_stepped || matches!(part.op, Op::Assign(_) | Op::Step(..)) {
            names.extend(part.parts[0].word().filter(|name| name.is_authors()));
        }
    });
    names
}

impl<'a> Game<'a> {
    /// Declares the names in capitals that are given a value anywhere.
    pub fn declare_variables(&mut self) -> Result {
        let sheet = self.sheet;
        let codes = sheet.entries.iter().flat_map(|entry| entry.statement.exprs());
        let given = codes
            .flat_map(assigned)
            .filter(|name| is_variable(name))
            .map(|name| (&name.written, &name.place));
        let started = sheet.peek("starts").map(|it| (&it.statement.subject, &it.statement.place));
        for (name, place) in
            started.filter(|(name, _)| !name.chars().any(char::is_lowercase)).chain(given)
        {
            if place_among(&self.kinds, name).is_some()
                || self.player_called(name).is_some()
                || !sheet.definitions(name).is_empty()
            {
                return Err(problem(
                    place,
                    format!("`{name}` is a piece, a player or a definition, and so no variable"),
                    "write `==` to compare, or choose another name",
                ));
            }
            if self.variables.insert(name.clone()) {
                let first = self.first_value(name);
                self.out.here = place.clone();
                self.out.declare(
                    Section::Dynamic,
                    "",
                    &format!("{} : Int := {first}", identifier(name)),
                );
            }
        }
        Ok(())
    }

    pub fn first_value(&self, variable: &str) -> i64 {
        self.sheet.about("starts", variable).first().map_or(0, |it| it.numbers().0)
    }

    /// Whether a name is defined as code, and not as a list or a part of a card game.
    pub fn is_code(&self, name: &str) -> bool {
        self.sheet
            .definitions(name)
            .first()
            .and_then(|it| it.statement.code())
            .is_some_and(|code| !matches!(code.op, Op::List) && !self.is_pattern(code))
    }

    fn body(&mut self, code: &'a Expr, parameters: &[&str]) -> Result<Body> {
        let (mut scope, mut rules) = (Scope::new("player", parameters), Vec::new());
        for name in assigned(code).into_iter().filter(|it| {
            !self.variables.contains(&it.written) && !parameters.contains(&&*it.written)
        }) {
            if place_among(&self.kinds, &name.written).is_some()
                || !self.sheet.definitions(&name.written).is_empty()
            {
                return Err(problem(
                    &name.place,
                    format!("`{}` is a piece or a definition, and so no variable", name.written),
                    "write `==` to compare, or choose another name",
                ));
            }
            scope.locals.extend(
                Some(identifier(&name.written)).filter(|name| !scope.locals.contains(name)),
            );
        }
        let (only, returns) = (
            if let (Op::Return, [only]) = (&code.op, &code.parts[..]) { only } else { code },
            code.any(&|it| matches!(it.op, Op::Return)),
        );
        if self.action_in(only)?.is_none() && (!returns || scope.free_in(only).is_empty()) {
            let value = match scope.free_in(only).is_empty() {
                true => self.value(only, &mut scope, &mut rules)?,
                false => self.closed(only, &mut scope, &mut rules)?,
            };
            return Ok(Body { rules, value, scope, returns: false });
        }
        self.statement(code, &mut scope, &mut rules)?;
        let rules = scope.declared(
            returns.then(|| line("var result : Int := undef")).into_iter().chain(rules).collect(),
        );
        let value =
            Value::number(if returns { "if result = undef then 0 else result end" } else { "0" });
        Ok(Body { rules, value, scope, returns })
    }

    /// Writes a body as a function, or as an action that does or does not hand back a result.
    fn write_body(
        &mut self,
        name: &str,
        parameters: &[&str],
        mut body: Body,
        action: Option<bool>,
    ) {
        let numbers = parameters
            .iter()
            .map(|it| if ["x", "y"].contains(it) { (*it).to_owned() } else { identifier(it) });
        let numbers: Vec<String> =
            numbers.chain((action == Some(true)).then(|| "answer".to_owned())).collect();
        let numbers = if numbers.is_empty() {
            String::new()
        } else {
            format!("; {} : Int", numbers.join(", "))
        };
        let (heading, comment) = (format!("{name}(player : Agent{numbers})"), self.out.quoted());
        if let Some(hands_back) = action {
            body.rules.extend(
                hands_back.then(|| line(format!("answer := {}", body.value.into_number().text))),
            );
            return self.out.action(&comment, &heading, &body.rules);
        }
        let heading =
            format!("{heading} : {}", ["Int", "Bool", "String"][body.value.sort as usize]);
        match body.rules.is_empty() {
            true => self.out.declare(
                Section::Derived,
                &comment,
                &format!("{heading} := {}", body.value.text),
            ),
            false => self.out.function_after(&comment, &heading, &body.rules, &body.value.text),
        }
    }

    /// Writes the code of a statement as an action.
    pub fn write_action(&mut self, name: &str, parameters: &[&str], code: &'a Expr) -> Result {
        let body = self.body(code, parameters)?;
        if body.rules.is_empty() && self.action_in(code)?.is_none() {
            self.effect(code, &mut Scope::new("player", &["x", "y"]), &mut Vec::new())?;
        }
        self.write_body(name, parameters, body, Some(false));
        Ok(())
    }

    /// Compiles a definition, once. With `is_given`, its `some y` is a parameter.
    pub fn routine(&mut self, name: &Name, is_given: bool) -> Result<Routine> {
        let entries = self.sheet.definitions(&name.written);
        let cases = entries.iter().map(|it| it.used()).filter_map(|it| {
            if let Says::Definition(definition) = &it.says {
                Some((&it.place, definition))
            } else {
                None
            }
        });
        let cases: Vec<(_, &'a Definition)> =
            cases.filter(|_| self.is_code(&name.written)).collect();
        let Some(&(_, first)) = cases.first() else {
            return Err(problem(
                &name.place,
                format!(
                    "`{}` is a list or a part of a card game, and cannot be used here",
                    name.written
                ),
                "use a condition, a number or an action",
            ));
        };
        let key = identifier(&first.name.written) + if is_given { "_at" } else { "" };
        match self.routines.get(&key) {
            Some(Some(routine)) => return Ok(routine.clone()),
            Some(None) => {
                return Err(problem(
                    &name.place,
                    format!("`{}` uses itself", name.written),
                    "use `while` to repeat something",
                ));
            }
            None if self.routines.values().filter(|it| it.is_none()).count() > MAX_DEPTH => {
                return Err(problem(
                    &name.place,
                    format!("more than {MAX_DEPTH} definitions use each other in a row"),
                    "join some of them",
                ));
            }
            None => self.routines.insert(key.clone(), None),
        };
        if let Some((place, _)) =
            cases.iter().find(|(_, it)| it.case.is_some() != first.case.is_some())
        {
            return Err(problem(
                place,
                format!("`{}` is defined both case by case and as a whole", name.written),
                "keep one of the two",
            ));
        }
        let open = self.left_open(name).filter(|_| is_given);
        let parameters: Vec<&str> =
            first.parameters.iter().map(|it| &*it.written).chain(open).collect();
        let (outer, mut bodies) = (self.out.here.clone(), Vec::new());
        for (place, definition) in &cases {
            self.out.here = (*place).clone();
            bodies.push(self.body(&definition.code, &parameters)?);
        }
        let (changes, draws) =
            (bodies.iter().any(|it| it.scope.changes), bodies.iter().any(|it| it.scope.draws));
        let returns = changes && bodies.iter().any(|it| it.returns);
        let sort = if bodies.iter().all(|it| it.value.sort == bodies[0].value.sort) {
            bodies[0].value.sort
        } else {
            Sort::Number
        };
        for ((place, definition), mut body) in cases.iter().zip(bodies) {
            if body.value.sort != sort && body.value.sort == Sort::Text {
                return Err(problem(
                    place,
                    "this case is text, and another is not",
                    "make them alike",
                ));
            }
            body.value = if sort == Sort::Number { body.value.into_number() } else { body.value };
            self.out.here = (*place).clone();
            self.write_body(
                &case_name(&key, definition.case),
                &parameters,
                body,
                changes.then_some(returns),
            );
        }
        let routine = Routine {
            name: key.clone(),
            parameters: parameters.len() + usize::from(first.case.is_some()),
            sort,
            changes,
            draws,
            returns,
        };
        self.write_cases(&routine, &cases.iter().filter_map(|(_, it)| it.case).collect::<Vec<_>>());
        self.out.here = outer;
        self.routines.insert(key, Some(routine.clone()));
        Ok(routine)
    }

    /// A case that is not there is 0, and does nothing.
    fn write_cases(
        &mut self,
        Routine { name, sort, changes, returns, .. }: &Routine,
        cases: &[i64],
    ) {
        let answer = if *returns { ", answer" } else { "" };
        let (heading, call) =
            (format!("{name}(player : Agent; which{answer} : Int)"), |case: i64| {
                format!("{}(player{answer})", case_name(name, Some(case)))
            });
        if cases.is_empty() {
        } else if *changes {
            let arms = cases
                .iter()
                .map(|&case| line(format!("{case} => {}", call(case))))
                .chain(returns.then(|| line("otherwise => answer := 0")));
            self.out.action(
                "",
                &heading,
                &[Rule::Group("case which of".to_owned(), arms.collect())],
            );
        } else {
            let (of, nothing) =
                [("Int", "0"), ("Bool", "false"), ("String", "\"\"")][*sort as usize];
            let arms: String =
                cases.iter().map(|&case| format!("\n    {case} => {};", call(case))).collect();
            self.out.declare(
                Section::Derived,
                "",
                &format!(
                    "{heading} : {of} :=\n  case which of{arms}\n    otherwise => {nothing}\n  end"
                ),
            );
        }
    }

    /// A definition has an x and a y of its own. Where the caller has them too, either could be meant.
    fn check_whose_square(&self, name: &Name, scope: &Scope) -> Result {
        for entry in self.sheet.definitions(&name.written) {
            let Says::Definition(Definition { code, parameters, .. }) = &entry.statement.says
            else {
                continue;
            };
            let goes_over_all = code.any(&|it| matches!(it.op, Op::Return | Op::While))
                || code.written().starts_with('{');
            let (own, statements) = (
                Scope::new("", &parameters.iter().map(|it| &*it.written).collect::<Vec<_>>()),
                if let Op::Block = code.op { &code.parts[..] } else { std::slice::from_ref(code) },
            );
            if !goes_over_all
                && statements
                    .iter()
                    .flat_map(|it| own.free_in(it))
                    .any(|it| scope.sort_of(it).is_some())
            {
                let written = &name.written;
                let fix = format!(
                    "to mean this square, start its parameters and its arguments with `x, y`, as in `{written}(x, y)`. To mean any, write `anywhere {written}`"
                );
                return Err(problem(
                    &name.place,
                    format!("x and y have values here, but `{written}` has an x or a y of its own"),
                    fix,
                ));
            }
        }
        Ok(())
    }

    pub fn call(
        &mut self,
        name: &Name,
        arguments: &'a [Expr],
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<Value> {
        if let (Some(pattern), []) =
            (self.sheet.meaning(&name.written).filter(|code| self.is_pattern(code)), arguments)
        {
            let function = self.write_pattern(name, pattern)?;
            return Ok(Value::truth(
                format!("{function}(usable({})) != undef", scope.player),
                Hold::Comparison,
            ));
        }
        let routine = self.routine(name, arguments.len() == 1 && self.left_open(name).is_some())?;
        self.check_whose_square(name, scope)?;
        if arguments.len() != routine.parameters {
            let cause = format!(
                "`{}` has {} parameters, and is given {}",
                name.written,
                routine.parameters,
                arguments.len()
            );
            return Err(problem(&name.place, cause, "give it as many as its definition has"));
        }
        (scope.changes, scope.draws) =
            (scope.changes || routine.changes, scope.draws || routine.draws);
        let (mut texts, mut repeated) = (vec![scope.player.to_owned()], None);
        for argument in arguments {
            texts.push(match argument.words() {
                [way, from]
                    if ["higher", "lower"].contains(&way.key())
                        && routine.changes
                        && repeated.is_none() =>
                {
                    self.need(self.size.is_some(), &argument.place, "a board")?;
                    let from = self.number(from, scope, out)?.held(Hold::Sum);
                    repeated = Some(if way.key() == "higher" {
                        format!("{from} .. max(width, height)")
                    } else {
                        format!("reverse(1 .. {from})")
                    });
                    "line".to_owned()
                }
                _ => self.number(argument, scope, out)?.text,
            });
        }
        let answer = routine.returns.then(|| scope.temporary());
        let call = format!(
            "{}({})",
            routine.name,
            texts.into_iter().chain(answer.clone()).collect::<Vec<_>>().join(", ")
        );
        if !routine.changes {
            return Ok(Value { text: call, sort: routine.sort, hold: Hold::Whole });
        }
        out.push(repeated.map_or_else(
            || line(&call),
            |lines| Rule::under(format!("for line in {lines} do"), vec![line(&call)]),
        ));
        Ok(answer.map_or(Value::test("true"), Value::number))
    }
}

fn case_name(name: &str, case: Option<i64>) -> String {
    case.map_or(name.to_owned(), |case| {
        format!("{name}_{}", case.to_string().replace('-', "minus"))
    })
}
