//! What depends on what.

use std::collections::VecDeque;

use arena_input::Problem;
use arena_rules::components;

use super::{Atom, DOES, GOAL, INIT, LEGAL, Level, Pattern, Program, Rule, TERMINAL, Unifier};

/// How many pairs of a condition and a head are compared, at most. The evaluator finds any cycle
/// through `not` that is missed for this.
const MAX_PAIRS: usize = 300_000;

/// For each relation, the relations whose rules use it.
fn users(program: &Program) -> Vec<Vec<usize>> {
    let mut users = vec![Vec::new(); program.relations.len()];
    for rule in &program.rules {
        rule.for_each_atom(&mut |atom, _| users[atom.relation].push(rule.head.relation));
    }
    users
}

pub fn set_levels(program: &mut Program) {
    let users = users(program);
    let level_of = |given| if given == DOES { Level::Move } else { Level::State };
    let given = (0..users.len()).filter(|&relation| program.is_given(relation));
    let mut raised: Vec<(usize, Level)> = given.map(|given| (given, level_of(given))).collect();
    while let Some((relation, level)) = raised.pop() {
        if program.relations[relation].level < level {
            program.relations[relation].level = level;
            raised.extend(users[relation].iter().map(|&user| (user, level)));
        }
    }
}

pub fn check_levels(program: &Program) -> Result<(), Problem> {
    for rule in &program.rules {
        let relation = &program.relations[rule.head.relation];
        let most = match (rule.head.relation, relation.name.as_str(), relation.arity) {
            (INIT, ..) | (_, "base", 1) | (_, "input", 2) => Level::Static,
            (LEGAL | GOAL | TERMINAL, ..) => Level::State,
            _ => continue,
        };
        let Some(atom) = first_above(program, rule, most) else { continue };
        let used = &program.relations[atom.relation];
        let (given, fix) = match used.level {
            Level::Move => {
                ("does", "note the move in the state with a `next` rule, and test that with `true`")
            }
            _ => ("true", "use only what never changes here"),
        };
        let through = match program.is_given(atom.relation) {
            true => format!("`{}`", used.name),
            false => format!("`{given}`, as it does through `{}`", used.name),
        };
        return Err(program.problem(
            &atom.span,
            format!("`{}` may not depend on {through}", relation.name),
            fix,
        ));
    }
    Ok(())
}

fn first_above<'a>(program: &Program, rule: &'a Rule, level: Level) -> Option<&'a Atom> {
    let mut first = None;
    rule.for_each_atom(&mut |atom, _| {
        first = first.or(Some(atom).filter(|_| program.relations[atom.relation].level > level));
    });
    first
}

/// Refuses a rule that depends on itself through `not`. A relation may, as when `(goal ?r 0)` denies
/// `(goal ?r 100)`, so rules are linked only where a condition can match a head.
pub fn check_negation(program: &Program) -> Result<(), Problem> {
    let group = components(&users(program));
    let mut is_suspect = vec![false; group.len()];
    for rule in &program.rules {
        let own = group[rule.head.relation];
        rule.for_each_atom(&mut |atom, is_denied| {
            is_suspect[own] |= is_denied && group[atom.relation] == own
        });
    }
    let (mut needs, mut denials, mut pairs) =
        (vec![Vec::new(); program.rules.len()], Vec::new(), 0);
    for (index, rule) in program.rules.iter().enumerate() {
        let own = group[rule.head.relation];
        rule.for_each_atom(&mut |atom, is_denied| {
            if !is_suspect[own] || group[atom.relation] != own {
                return;
            }
            for &other in
                program.relations[atom.relation].rules.iter().take(MAX_PAIRS.saturating_sub(pairs))
            {
                pairs += 1;
                if can_match(program, rule, atom, &program.rules[other]) {
                    needs[index].push(other);
                    denials.extend(is_denied.then_some((index, other, atom)));
                }
            }
        });
    }
    let group = components(&needs);
    let Some(&(rule, denied, atom)) = denials.iter().find(|(a, b, _)| group[*a] == group[*b])
    else {
        return Ok(());
    };
    let name =
        |rule: usize| format!("`{}`", program.relations[program.rules[rule].head.relation].name);
    let chain: Vec<String> = path(&needs, denied, rule).into_iter().take(8).map(name).collect();
    Err(program.problem(
        &atom.span,
        format!(
            "the rules are not stratified: {} denies {}, so it depends on itself through `not`",
            name(rule),
            chain.join(", which needs ")
        ),
        "define what is denied without this rule's head, perhaps in a relation of its own",
    ))
}

fn can_match(program: &Program, rule: &Rule, atom: &Atom, other: &Rule) -> bool {
    let own = rule.variables.len();
    let head: Vec<Pattern> = other.head.args.iter().map(|arg| arg.shifted(own)).collect();
    Unifier::new(own + other.variables.len()).unify_all(&program.terms, &atom.args, &head)
}

/// A shortest path between two nodes that are linked, with both ends.
fn path(edges: &[Vec<usize>], from: usize, to: usize) -> Vec<usize> {
    let (mut before, mut queue) = (vec![None; edges.len()], VecDeque::from([from]));
    while let Some(node) = queue.pop_front() {
        for &next in &edges[node] {
            if next != from && before[next].is_none() {
                before[next] = Some(node);
                queue.push_back(next);
            }
        }
    }
    let mut path: Vec<usize> = std::iter::successors(Some(to), |&node| before[node]).collect();
    path.reverse();
    path
}
