//! Making sure that every variable gets its values from a positive condition.

use arena_input::Problem;

use super::{Condition, Program, Rule};

/// The most conditions that writing out `or` may add to a description.
const MAX_COPIED: usize = 500_000;

/// Splits each rule at every `or` that gives a variable its values, and refuses a rule that is unsafe.
pub fn make_safe(program: &mut Program) -> Result<(), Problem> {
    let (mut pending, mut safe, mut copied) = (std::mem::take(&mut program.rules), Vec::new(), 0);
    pending.reverse();
    while let Some(rule) = pending.pop() {
        let bound = bound_by_atoms(&rule);
        let Some((at, branches)) = binding_or(&rule, &bound) else {
            check(program, &rule, &bound)?;
            safe.push(rule);
            continue;
        };
        for branch in branches.iter().rev() {
            let parts = if let Condition::All(parts) = branch {
                parts.clone()
            } else {
                vec![branch.clone()]
            };
            let body = [&rule.body[..at], &parts, &rule.body[at + 1..]].concat();
            let copy = Rule {
                body,
                head: rule.head.clone(),
                variables: rule.variables.clone(),
                span: rule.span.clone(),
            };
            copied += 1 + copy.variables.len();
            copy.for_each_atom(&mut |_, _| copied += 1);
            if copied > MAX_COPIED {
                let cause = "the `or`s of this rule combine in too many ways";
                return Err(program.problem(
                    &rule.span,
                    cause,
                    "give each `or` a relation of its own",
                ));
            }
            pending.push(copy);
        }
    }
    program.set_rules(safe);
    Ok(())
}

fn bound_by_atoms(rule: &Rule) -> Vec<bool> {
    let mut bound = vec![false; rule.variables.len()];
    for condition in rule.body.iter().filter(|condition| matches!(condition, Condition::Holds(_))) {
        condition.for_each_variable(&mut |variable| bound[variable] = true);
    }
    bound
}

/// The first `or` or `and` in which a variable that is not `bound` is in a positive atom.
fn binding_or<'a>(rule: &'a Rule, bound: &[bool]) -> Option<(usize, &'a [Condition])> {
    rule.body.iter().enumerate().find_map(|(at, condition)| {
        let mut binds = false;
        condition.for_each_atom(false, &mut |atom, is_denied| {
            for arg in atom.args.iter().filter(|_| !is_denied) {
                arg.for_each_variable(&mut |variable| binds |= !bound[variable]);
            }
        });
        match condition {
            Condition::Any(branches) if binds => Some((at, &branches[..])),
            Condition::All(_) if binds => Some((at, std::slice::from_ref(condition))),
            _ => None,
        }
    })
}

fn check(program: &Program, rule: &Rule, bound: &[bool]) -> Result<(), Problem> {
    let mut free = None;
    let mut note = |variable: usize| free = free.or(Some(variable).filter(|&v| !bound[v]));
    rule.head.args.iter().for_each(|arg| arg.for_each_variable(&mut note));
    rule.body.iter().for_each(|condition| condition.for_each_variable(&mut note));
    let Some(name) = free.map(|variable| &rule.variables[variable]) else { return Ok(()) };
    let mut is_in_head = false;
    let mut look = |variable: usize| is_in_head |= Some(variable) == free;
    rule.head.args.iter().for_each(|arg| arg.for_each_variable(&mut look));
    let is_denied = !is_in_head && rule.body.iter().any(|it| matches!(it, Condition::Not(_)));
    let for_all = format!(
        ".\nIf you mean that it holds for no `{name}` at all, write a rule whose head leaves `{name}` out, and put `not` before that"
    );
    let (cause, fix) = match rule.body.is_empty() {
        true => (
            format!("this fact has the variable `{name}`, and nothing says what that stands for"),
            format!(
                "write a rule with a condition such as `(index {name})`, or check that the rule above does not close too early"
            ),
        ),
        false => (
            format!("this rule is unsafe: no positive condition gives `{name}` its values"),
            format!(
                "add a condition such as `(role {name})` or `(index {name})`, outside any `not` or `distinct`, or correct the variable's spelling"
            ) + if is_denied { &for_all } else { "" },
        ),
    };
    Err(program.problem(&rule.span, cause, fix))
}
