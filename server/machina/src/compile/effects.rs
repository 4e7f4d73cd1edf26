//! What each function may do, with all that it calls, and whether it is allowed to.

use arena_rules::components;

use crate::{
    check::STOPPED,
    files::{Result, Span, error},
    syntax::Class,
    tree::{Checked, Op, Tree},
};

/// For each thing that a function may do, where its own text leads to that.
#[derive(Clone, Debug, Default)]
pub(crate) struct Effects {
    pub reads: Option<Span>,
    pub uses_self: Option<Span>,
    pub draws: Option<Span>,
    pub may_stop: bool,
    /// Whether, in a player, it may make a move.
    pub may_move: bool,
    pub is_recursive: bool,
    /// For each parameter, whether it is updated, and so stands for a location.
    pub assigns: Vec<bool>,
}

/// The effects of each function, and the functions in groups that call only earlier ones and each other.
pub(super) fn find(checked: &Checked) -> (Vec<Effects>, Vec<Vec<usize>>) {
    let functions = &checked.functions;
    let mut callees = vec![Vec::new(); functions.len()];
    for (callees, function) in callees.iter_mut().zip(functions) {
        function.body.visit(&mut |part| {
            callees.extend(if let Op::Call(callee) = part.op { Some(callee) } else { None })
        });
    }
    for setting in &checked.settings {
        callees[setting.function].extend(setting.range);
    }
    let (group_of, mut groups) = (components(&callees), vec![Vec::new(); functions.len()]);
    (0..functions.len())
        .for_each(|function| groups[functions.len() - 1 - group_of[function]].push(function));
    let blank = |count| Effects { assigns: vec![false; count], ..Effects::default() };
    let mut all: Vec<Effects> =
        functions.iter().map(|function| blank(function.parameters.len())).collect();
    let found = |it: &Effects| {
        (
            [it.reads, it.uses_self, it.draws].map(|span| span.is_some()),
            [it.may_stop, it.may_move],
            it.assigns.clone(),
        )
    };
    for group in &groups {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &function in group {
                let mut effects = all[function].clone();
                effects.is_recursive = group.len() > 1 || callees[function].contains(&function);
                functions[function].body.visit(&mut |part| {
                    effects.may_move |= may_move(checked, part, &all);
                    effects.note(part, &all);
                });
                has_grown |= effects.is_recursive && found(&effects) != found(&all[function]);
                all[function] = effects;
            }
        }
    }
    (all, groups)
}

/// The parts of a tree that must be locations.
fn targets<'a>(tree: &'a Tree, all: &'a [Effects]) -> impl Iterator<Item = &'a Tree> {
    let assigns = match tree.op {
        Op::Update => &[true][..],
        Op::Call(callee) => &all[callee].assigns,
        _ => &[],
    };
    tree.parts.iter().zip(assigns).filter_map(|(part, is_assigned)| is_assigned.then_some(part))
}

/// Whether a tree itself, apart from its parts, can lead to `stop`.
pub(super) fn may_stop(tree: &Tree, all: &[Effects]) -> bool {
    matches!(tree.op, Op::Slot(STOPPED))
        || matches!(tree.op, Op::Call(callee) if all[callee].may_stop)
}

fn may_move(checked: &Checked, tree: &Tree, all: &[Effects]) -> bool {
    matches!(tree.op, Op::Emit(action) if checked.functions[action].class != Class::ExternalAction)
        || matches!(tree.op, Op::Call(callee) if all[callee].may_move)
}

impl Effects {
    fn note(&mut self, tree: &Tree, all: &[Self]) {
        self.may_stop |= may_stop(tree, all);
        let here = |does: bool| does.then_some(tree.span);
        let [reads, uses_self, draws] = match tree.op {
            Op::Call(callee) => {
                [all[callee].reads, all[callee].uses_self, all[callee].draws].map(|it| it.is_some())
            }
            _ => [
                matches!(tree.op, Op::Slot(_) | Op::Guarded(_) | Op::Ask(_) | Op::Emit(_)),
                matches!(tree.op, Op::Me),
                matches!(tree.op, Op::Choose(..)),
            ],
        };
        (self.reads, self.uses_self, self.draws) = (
            self.reads.or(here(reads)),
            self.uses_self.or(here(uses_self)),
            self.draws.or(here(draws)),
        );
        for target in targets(tree, all) {
            if let Op::Local(local) = target.root().op
                && let Some(is_assigned) = self.assigns.get_mut(local)
            {
                *is_assigned = true;
            }
        }
    }

    /// Whether it has one value for good.
    pub fn is_constant(&self) -> bool {
        self.reads.or(self.uses_self).or(self.draws).is_none() && self.assigns.is_empty()
    }
}

/// Whether a tree names a location, in a function with this many parameters.
pub(super) fn is_location(tree: &Tree, parameters: usize) -> bool {
    match tree.root().op {
        Op::Local(local) => local < parameters,
        Op::Slot(_) | Op::Variable(_) => true,
        _ => false,
    }
}

pub(super) fn check(checked: &Checked, all: &[Effects], first_of_player: usize) -> Result {
    for (function, effects) in checked.functions.iter().zip(all) {
        let name = &function.name;
        if let (Class::Static, Some(span)) =
            (function.class, effects.reads.or(effects.uses_self).or(effects.draws))
        {
            let fix = "use only constants here. What depends on the state or on `self` goes under `derived`, and what is drawn under `dynamic`";
            return Err(error(span, format!("this can change, but `{name}` is static"), fix));
        }
        if !function.class.is_action() && effects.assigns.contains(&true) {
            return Err(error(
                function.span,
                format!("`{name}` updates a parameter, which only an action can"),
                "copy it to a `var`",
            ));
        }
        let mut found = Ok(());
        function.body.visit(&mut |part| {
            if found.is_ok() {
                found = check_targets(checked, all, part, function.parameters.len());
            }
            if found.is_ok() && function.module >= first_of_player {
                found = check_reach(checked, all, part, first_of_player);
            }
        });
        found?;
    }
    let Some(game) = &checked.game else { return Ok(()) };
    let questions =
        game.shown.iter().map(|it| it.function).chain(game.actions.iter().map(|it| it.offers));
    for question in questions.chain(game.score).chain(game.estimate) {
        if let Some(span) = all[question].draws {
            let fix = "draw in a rule, and keep the result in a dynamic function";
            return Err(error(
                span,
                "this draws at random, which a percept, a guard or a score may not",
                fix,
            ));
        }
    }
    match game.actions.iter().find(|action| all[action.function].assigns.contains(&true)) {
        Some(action) => Err(error(
            checked.functions[action.function].span,
            "a move cannot update its parameters",
            "copy them to a `var`",
        )),
        None => Ok(()),
    }
}

fn check_targets(checked: &Checked, all: &[Effects], tree: &Tree, parameters: usize) -> Result {
    let Some(target) = targets(tree, all).find(|target| !is_location(target, parameters)) else {
        return Ok(());
    };
    let (what, fix) = match (&tree.op, &target.root().op) {
        // A loop works on its own copy of such an argument.
        (Op::Call(callee), _) if checked.functions[*callee].class == Class::Loop => return Ok(()),
        (Op::Call(callee), _) => (
            format!(
                "`{}` updates this argument, which is no location",
                checked.functions[*callee].name
            ),
            "give a dynamic function, or a part of one",
        ),
        (_, Op::Call(callee)) => (
            format!(
                "`{}` is not dynamic, so it cannot be updated",
                checked.functions[*callee].name
            ),
            "declare it under `dynamic`, or update what it is made from",
        ),
        (_, Op::Local(_)) => (
            "a name from `let`, `forall` or `choose` cannot be updated".to_owned(),
            "update a dynamic function, or a `var` in a `seq`",
        ),
        (_, Op::Guarded(_)) => (
            "this can only be read here".to_owned(),
            "a player changes the game only by its moves, and only `create` adds an agent",
        ),
        _ => (
            "this is no location, so it cannot be updated".to_owned(),
            "update a dynamic function, or a part of one",
        ),
    };
    Err(error(target.span, what, fix))
}

fn check_reach(checked: &Checked, all: &[Effects], tree: &Tree, first_of_player: usize) -> Result {
    if let Op::Sequence { gives: true, .. } = tree.op {
        let mut tried = None;
        tree.visit(&mut |part| tried = tried.or(may_move(checked, part, all).then_some(part.span)));
        if let Some(span) = tried {
            let cause =
                "a player cannot try a move with `after`, since it does not have the game's state";
            return Err(error(
                span,
                cause,
                "work out what the move would do from the percepts, in a `var`",
            ));
        }
    }
    let is_of_game = match tree.op {
        Op::Call(callee) => {
            checked.functions[callee].module < first_of_player && all[callee].reads.is_some()
        }
        Op::Slot(slot) => {
            checked.slots[slot as usize].module.is_some_and(|module| module < first_of_player)
        }
        _ => false,
    };
    match is_of_game {
        true => Err(error(
            tree.span,
            "this uses the game's state, which a player does not have",
            "use the game's percepts, which `arena rules` lists",
        )),
        false => Ok(()),
    }
}
