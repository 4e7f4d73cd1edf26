//! What makes a machine a game: its seats, percepts, moves, scores and panels.

use arena_rules::Term;

use super::{Checker, Context, Head, Meaning, clauses::names_in, names::VALUES};
use crate::{
    files::{Result, Span, error},
    spelling::symbol,
    syntax::{self, Class, Form, Name, Node, Operator},
    tree::{Action, Clause, Game, Op, Panel, Pattern, Purpose, Shown, Slot, Tree},
    types::Type,
    vm::{Kind, Word},
};

impl Checker<'_> {
    fn game(&mut self) -> &mut Game {
        self.checked.game.as_mut().expect("there are seats")
    }

    pub(super) fn declare_seats(&mut self) -> Result {
        let modules = self.modules.all.iter().enumerate();
        let mut declared = modules.filter_map(|(module, it)| Some((module, it.seats.as_ref()?)));
        let Some((module, seats)) = declared.next() else { return Ok(()) };
        if let Some((_, second)) = declared.next() {
            let line = self.modules.files.line(seats.span, second.span);
            return Err(error(
                second.span,
                format!("there are seats on {line} already"),
                "a game declares them once, and a player not at all",
            ));
        }
        let (span, mut names) = (seats.span, Vec::<String>::new());
        for item in seats.items.iter().filter(|_| numbered(&seats.items).is_none()) {
            let (Form::Name(text) | Form::Text(text)) = &item.form else {
                return Err(error(
                    item.span,
                    "this is not the name of a seat",
                    "write `seats: white, black`, or `seats: 1 .. n` for numbered ones",
                ));
            };
            if names
                .iter()
                .map(String::as_str)
                .chain(["random"])
                .any(|name| symbol(name) == symbol(text))
            {
                return Err(error(
                    item.span,
                    format!("the name `{text}` is taken"),
                    "give each seat its own. Capital letters do not count here, and `random` is chance",
                ));
            }
            names.push(text.clone());
            if let Form::Name(_) = item.form {
                let meaning = Meaning::Constant(Word(names.len() as i64), Type::AGENT, None);
                self.declare_value(
                    module,
                    &Name { text: text.clone(), span: item.span },
                    meaning,
                    true,
                )?;
            }
        }
        self.context.module = module;
        let all = Tree::new(
            span,
            Op::Range(Kind::List),
            [Tree::number(span, 1), Tree::number(span, names.len())],
        );
        let list = self.make("seats", Class::Static, Vec::new(), (all, Type::list(Type::AGENT)));
        let (shown, actions, panels) = Default::default();
        self.checked.game = Some(Game {
            module,
            span,
            openness: seats.openness,
            names,
            seats: list,
            shown,
            actions,
            score: None,
            estimate: None,
            panels,
        });
        Ok(())
    }

    pub(super) fn check_game(&mut self) -> Result {
        let Some(Game { module, seats, .. }) = self.checked.game else { return Ok(()) };
        let written = &self.modules.all[module];
        let own: Vec<usize> = (0..self.pending.len())
            .filter(|&it| self.checked.functions[it].module == module)
            .collect();
        for &function in &own {
            let Some(declaration) = self.pending[function].declaration else { continue };
            if self.is_move(function) {
                self.add_move(function, declaration)?;
            }
        }
        for (index, function) in own
            .into_iter()
            .filter(|&it| self.is_move(it))
            .collect::<Vec<_>>()
            .into_iter()
            .enumerate()
        {
            self.check_move(index, function)?;
        }
        for declaration in
            written.functions.iter().filter(|it| it.is_public && !it.class.is_action())
        {
            self.show(&declaration.name, false)?;
        }
        (self.game().score, self.game().estimate) =
            (self.of_a_seat("score")?, self.of_a_seat("estimate")?);
        for panel in &written.panels {
            let panel = self.panel(panel)?;
            self.game().panels.push(panel);
        }
        if let Some(last) = written.seats.as_ref().and_then(|it| numbered(&it.items)) {
            self.context = Context { module, ..Context::default() };
            self.checked.functions[seats].body.parts[1] = self.expect(last, &Type::Int)?;
        }
        Ok(())
    }

    pub(super) fn is_move(&self, function: usize) -> bool {
        let is_of_game = self
            .checked
            .game
            .as_ref()
            .is_some_and(|game| game.module == self.checked.functions[function].module);
        is_of_game
            && self.pending[function]
                .declaration
                .is_some_and(|it| it.is_public && it.class.is_action())
    }

    /// A guard may ask whether another move is legal, so all are listed before any is checked.
    fn add_move(&mut self, function: usize, declaration: &syntax::Function) -> Result {
        let (name, span) = (symbol(&declaration.name.text), declaration.name.span);
        if name.is_noop() || self.game().actions.iter().any(|action| action.name == name) {
            return Err(error(
                span,
                format!("the move `{name}` exists already"),
                "rename it. Capital letters do not count in a move, and a seat with nothing to do plays `noop`",
            ));
        }
        self.context = Context { module: self.game().module, ..Context::default() };
        let [offers, probe] = [(); 2].map(|()| {
            self.make(
                &declaration.name.text,
                Class::Derived,
                Vec::new(),
                (Tree::leaf(span, Op::Block), Type::Any),
            )
        });
        let told = self.told_slot(&name, Type::Any);
        let (names, comment) = (parameter_names(declaration), declaration.comment.clone());
        self.game().actions.push(Action {
            name,
            function,
            offers,
            probe,
            conditions: Vec::new(),
            told,
            names,
            comment,
        });
        Ok(())
    }

    fn told_slot(&mut self, name: &Term, of: Type) -> u32 {
        match self.first_of_player < self.modules.all.len() {
            true => self.add_slot(Slot { name: name.to_string(), of, first: None, module: None }),
            false => 0,
        }
    }

    fn check_move(&mut self, index: usize, function: usize) -> Result {
        let (head, declaration) =
            (self.head(function)?, self.pending[function].declaration.expect("a move is declared"));
        let span = declaration.name.span;
        if let Some(missing) = head.parameters.iter().position(|(_, values)| values.is_none()) {
            let fix = "write its values, as in `x in 1 .. 3`. If the action is no move, leave out `public`";
            return Err(error(
                declaration.parameters[missing].0.span(),
                "the legal moves cannot be listed, since this parameter may have any value",
                fix,
            ));
        }
        if let Some(index) =
            self.checked.functions[function].parameters.iter().position(|of| !of.is_told_whole())
        {
            let fix = "let the move name a public field, or a place in a list";
            return Err(error(
                declaration.parameters[index].0.span(),
                "the legal moves would show the private fields of this parameter",
                fix,
            ));
        }
        self.context = head.context.clone();
        let guard = declaration.guard.as_ref().map(|guard| self.condition(guard)).transpose()?;
        let tests = guard
            .map(|guard| if let Op::And = guard.op { guard.parts } else { vec![guard] })
            .unwrap_or_default();
        let (clauses, parts) = head.clauses(tests, span);
        let (mut probe, mut conditions) = (Vec::new(), Vec::new());
        for (clause, part) in clauses.iter().zip(&parts) {
            let test = match clause {
                Clause::In(Pattern::Local(local)) => self.member(
                    Tree::leaf(span, Op::Local(*local)),
                    part.clone(),
                    Kind::List,
                    part.span,
                ),
                Clause::If => part.clone(),
                _ => continue,
            };
            conditions.push(part.span);
            probe.extend([test.not(), Tree::number(span, conditions.len())]);
        }
        probe.push(Tree::number(span, 0));
        let offers = match &clauses[..] {
            // The values of a single parameter need not be copied.
            [tests @ .., Clause::In(_)] | [tests @ .., Clause::In(_), Clause::Let(_)]
                if tests.iter().all(|it| matches!(it, Clause::If)) =>
            {
                let guard = Tree::new(span, Op::And, &parts[..tests.len()]);
                Tree::new(
                    span,
                    Op::If,
                    [guard, parts[tests.len()].clone(), Tree::word(span, Word::EMPTY)],
                )
            }
            _ => Tree::new(
                span,
                Op::Each(Purpose::Collect(Kind::List), clauses),
                [parts, vec![head.arguments(span)]].concat(),
            ),
        };
        let Action { offers: lister, probe: prober, .. } = self.game().actions[index];
        self.game().actions[index].conditions = conditions;
        self.checked.functions[lister].body = offers;
        self.checked.functions[prober].parameters =
            self.checked.functions[function].parameters.clone();
        self.checked.functions[prober].body = head.around(Tree::new(span, Op::If, probe));
        Ok(())
    }

    /// The number of a function among those that are shown. One with endless arguments cannot be.
    fn show(&mut self, name: &Name, is_needed: bool) -> Result<Option<usize>> {
        self.context = Context { module: self.game().module, ..Context::default() };
        let Some(Meaning::Function(function)) = self.find(VALUES, name)? else {
            return Err(self.unknown_value(name));
        };
        let (written, declaration) =
            (symbol(&name.text), self.pending[function].declaration.expect("it has a name"));
        if let Some(index) = self.game().shown.iter().position(|it| it.name == written) {
            let cause = format!("there is a percept `{written}` already");
            return if is_needed {
                Ok(Some(index))
            } else {
                Err(error(
                    name.span,
                    cause,
                    "rename one. Capital letters do not count in a percept",
                ))
            };
        }
        let (head, (parameters, result), span) =
            (self.head(function)?, self.signature(function)?, declaration.name.span);
        let (body, of) = if parameters.is_empty() || declaration.class == Class::Dynamic {
            (self.use_of(function, Vec::new(), span), self.stored_type(function)?)
        } else if head.parameters.iter().all(|(_, values)| values.is_some()) {
            let (clauses, mut parts) = head.clauses(Vec::new(), span);
            let arguments =
                (0..parameters.len()).map(|local| Tree::leaf(span, Op::Local(local))).collect();
            parts.extend([head.arguments(span), self.use_of(function, arguments, span)]);
            (
                Tree::new(span, Op::Each(Purpose::Collect(Kind::Map), clauses), parts),
                Type::map(Type::together(parameters), result),
            )
        } else if is_needed {
            return Err(error(
                name.span,
                format!("`{}` cannot be drawn, since its parameters may have any value", name.text),
                "write their values, as in `x in 1 .. 3`",
            ));
        } else {
            return Ok(None);
        };
        // A constant with parameters is a helper, which a player can work out for itself.
        if declaration.class == Class::Static && !declaration.parameters.is_empty() && !is_needed {
            return Ok(None);
        }
        if let Type::Rule = of {
            return Err(error(name.span, "an action cannot be drawn", "name a function"));
        }
        self.body(function)?;
        let repeated =
            if let Op::Call(_) = body.op { &self.checked.functions[function].body } else { &body };
        let slot = if let Op::Slot(slot) = repeated.op { Some(slot) } else { None };
        let is_public =
            declaration.is_public && self.checked.functions[function].module == self.context.module;
        let (told, names, comment) = (
            self.told_slot(&written, of.clone()),
            parameter_names(declaration),
            declaration.comment.clone(),
        );
        let function = self.make(&name.text, Class::Derived, Vec::new(), (body, of));
        self.game().shown.push(Shown {
            name: written,
            function,
            is_public,
            slot,
            told,
            names,
            comment,
        });
        Ok(Some(self.game().shown.len() - 1))
    }

    fn of_a_seat(&mut self, name: &str) -> Result<Option<usize>> {
        let module = self.game().module;
        let Some(&Meaning::Function(function)) =
            self.scopes[module].values.get(name).map(|it| &it.meaning)
        else {
            return Ok(None);
        };
        let (span, (parameters, result)) =
            (self.checked.functions[function].span, self.signature(function)?);
        let seat = Tree::leaf(span, Op::Local(0));
        let body = match (&parameters[..], &result) {
            ([Type::Agent(_)], Type::Int) => self.use_of(function, vec![seat], span),
            ([], Type::Map(pair)) if matches!(**pair, [Type::Agent(_), Type::Int]) => Tree::new(
                span,
                Op::Part(Kind::Map),
                [self.use_of(function, Vec::new(), span), seat],
            ),
            ([], Type::Int) => self.use_of(function, Vec::new(), span),
            _ => {
                return Err(error(
                    span,
                    format!("the arena reads `{name}`, but cannot with these types"),
                    format!("write `{name}(seat : Agent) : Int := ...`, or rename it"),
                ));
            }
        };
        self.context = Context { module, ..Context::default() };
        Ok(Some(self.make(name, Class::Derived, vec![Type::AGENT], (body, Type::Int))))
    }

    fn panel(&mut self, panel: &syntax::Panel) -> Result<Panel> {
        let (shown, span) =
            (self.show(&panel.function, true)?.unwrap_or_default(), panel.kind.span);
        match (&*panel.kind.text, &panel.arguments[..]) {
            ("cards", []) => Ok(Panel::Cards(shown)),
            ("text", []) => Ok(Panel::Text(shown)),
            ("grid", [width, height, pieces @ ..]) if pieces.len() < 2 => {
                let pieces = pieces
                    .first()
                    .map(|it| self.expect(it, &Type::list(Type::String)))
                    .transpose()?;
                let parts = [
                    self.expect(width, &Type::Int)?,
                    self.expect(height, &Type::Int)?,
                    pieces.unwrap_or(Tree::word(span, Word::EMPTY)),
                ];
                let shape =
                    (Tree::new(span.to(height.span), Op::Build(Kind::Record), parts), Type::Any);
                Ok(Panel::Grid(
                    shown,
                    self.make("the size of a grid", Class::Static, Vec::new(), shape),
                ))
            }
            _ => Err(error(
                span,
                "this is no panel",
                "write `grid FUNCTION (WIDTH, HEIGHT)`, `cards FUNCTION` or `text FUNCTION`",
            )),
        }
    }
}

/// The `n` of `1 .. n`.
fn numbered(items: &[Node]) -> Option<&Node> {
    match items {
        [Node { form: Form::Binary(Operator::Range, ends), .. }]
            if matches!(ends[0].form, Form::Number(1)) =>
        {
            Some(&ends[1])
        }
        _ => None,
    }
}

fn parameter_names(declaration: &syntax::Function) -> Vec<String> {
    declaration
        .parameters
        .iter()
        .flat_map(|(pattern, _)| names_in(pattern))
        .map(|name| name.text.clone())
        .collect()
}

impl Head {
    fn arguments(&self, span: Span) -> Tree {
        Tree::together(
            span,
            (0..self.parameters.len()).map(|local| Tree::leaf(span, Op::Local(local))).collect(),
        )
    }

    /// Goes through the values of the parameters. Each test comes as early as it can, but keeps its order.
    fn clauses(&self, tests: Vec<Tree>, span: Span) -> (Vec<Clause>, Vec<Tree>) {
        let (mut clauses, mut tests) = (Vec::new(), tests.into_iter().peekable());
        for (local, (pattern, values)) in self.parameters.iter().enumerate() {
            let later = self.parameters[local..].iter().filter_map(|(pattern, _)| pattern.as_ref());
            let unbound: Vec<usize> =
                (local..self.parameters.len()).chain(later.flat_map(Pattern::locals)).collect();
            let is_ready = |test: &Tree| {
                let mut is_ready = true;
                test.visit(&mut |part| {
                    is_ready &= !matches!(part.op, Op::Local(used) if unbound.contains(&used))
                });
                is_ready
            };
            clauses.extend(
                std::iter::from_fn(|| tests.next_if(is_ready)).map(|test| (Clause::If, test)),
            );
            clauses
                .extend(values.clone().map(|values| (Clause::In(Pattern::Local(local)), values)));
            clauses.extend(
                pattern
                    .clone()
                    .map(|pattern| (Clause::Let(pattern), Tree::leaf(span, Op::Local(local)))),
            );
        }
        clauses.into_iter().chain(tests.map(|test| (Clause::If, test))).unzip()
    }
}
