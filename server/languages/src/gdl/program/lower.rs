//! From the tree to relations and rules, with each keyword in its proper place.

use std::{collections::HashMap, sync::Arc};

use arena_input::{Problem, Source};
use arena_rules::{Nature, Time};

use super::{
    Atom, Condition, EXPIRED, INIT, KEYWORDS, NEXT, Pattern, Program, Relation, Rule, SEES, TRUE,
};
use crate::gdl::{
    syntax::Node,
    terms::{MAX_SIZE, Overflow, Terms},
};

const LOGIC: [&str; 5] = ["<=", "not", "or", "and", "distinct"];
/// The most conditions and the most variables in one rule.
const MAX_PARTS: usize = 1000;

/// Each keyword, with an example of its use.
fn keywords(is_real_time: bool) -> [(&'static str, &'static [&'static str]); KEYWORDS] {
    let fact: &[&str] = if is_real_time { &["LIFETIME", "FACT"] } else { &["FACT"] };
    [
        ("role", &["NAME"]),
        ("init", fact),
        ("true", fact),
        ("next", fact),
        ("legal", &["ROLE", "MOVE"]),
        ("does", &["ROLE", "MOVE"]),
        ("goal", &["ROLE", "SCORE"]),
        ("terminal", &[]),
        ("sees", &["ROLE", "PERCEPT"]),
        ("expired", &["FACT"]),
    ]
}

/// A game is in real time if half of its `init` and `next` have a lifetime, or if one has and the
/// game uses `expired`. So a slip is reported where it is.
fn is_real_time(sentences: &[Node]) -> bool {
    let heads =
        sentences.iter().filter_map(|s| if s.name == "<=" { s.args.first() } else { Some(s) });
    let uses_expired = sentences.iter().any(|it| it.has_condition("expired"))
        && heads.clone().all(|head| head.name != "expired");
    let (timed, plain): (Vec<&Node>, Vec<&Node>) = heads
        .filter(|head| head.name == "init" || head.name == "next")
        .partition(|head| head.args.len() == 2);
    let has_time = |head: &&Node| is_meant_as_time(&head.args[0]);
    timed.len() >= plain.len() && timed.iter().any(has_time) || uses_expired && !timed.is_empty()
}

fn is_meant_as_time(node: &Node) -> bool {
    Time::parse(&node.name).is_some() || node.name.starts_with(|first: char| first.is_ascii_digit())
}

pub fn lower(source: Arc<Source>, sentences: &[Node]) -> Result<Program, Problem> {
    let nature = Nature { is_real_time: is_real_time(sentences), ..Nature::default() };
    let (relations, rules, roles, role_ids) = Default::default();
    let program =
        Program { source, terms: Terms::default(), relations, rules, roles, role_ids, nature };
    let mut lowering = Lowering { program, relations: HashMap::new(), variables: Vec::new() };
    for (name, args) in keywords(nature.is_real_time) {
        lowering.relation(name, args.len());
    }
    let mut rules = Vec::new();
    for sentence in sentences {
        rules.extend(lowering.sentence(sentence)?);
    }
    lowering.program.set_rules(rules);
    Ok(lowering.program)
}

struct Lowering {
    program: Program,
    relations: HashMap<(String, usize), usize>,
    variables: Vec<String>,
}

impl Lowering {
    fn refuse<T>(
        &self,
        node: &Node,
        cause: impl Into<String>,
        fix: impl Into<String>,
    ) -> Result<T, Problem> {
        Err(self.program.problem(&node.span, cause, fix))
    }

    fn relation(&mut self, name: &str, arity: usize) -> usize {
        let relations = &mut self.program.relations;
        *self.relations.entry((name.to_owned(), arity)).or_insert_with(|| {
            relations.push(Relation { name: name.to_owned(), arity, ..Relation::default() });
            relations.len() - 1
        })
    }

    /// Stores a ground fact, and returns anything else as a rule.
    fn sentence(&mut self, node: &Node) -> Result<Option<Rule>, Problem> {
        let (head, conditions) = match (node.name.as_str(), node.args.split_first()) {
            ("<=", Some(parts)) => parts,
            _ => (node, &[][..]),
        };
        if LOGIC.contains(&head.name.as_str()) {
            let cause = format!("`{}` can stand only among the conditions of a rule", head.name);
            let fix = "write `(<= head condition…)`, and check that the rule above does not close too early";
            return self.refuse(head, cause, fix);
        }
        let atom = self.atom(head)?;
        if self.program.is_given(atom.relation) {
            let cause =
                format!("the game manager says what `{}` holds of, and no rule can", head.name);
            let fix = "use `init` or `next` for a fact of the state and `legal` for a move, or check that the rule above does not close too early";
            return self.refuse(head, cause, fix);
        }
        let mut body = Vec::new();
        for condition in conditions {
            match self.condition(condition)? {
                Condition::All(parts) => body.extend(parts),
                other => body.push(other),
            }
        }
        if body.len() > MAX_PARTS {
            let cause = format!("this rule has more than {MAX_PARTS} conditions");
            return self.refuse(head, cause, "split it into several relations");
        }
        let variables = std::mem::take(&mut self.variables);
        if body.is_empty() && variables.is_empty() {
            let ground =
                |arg: &Pattern| if let Pattern::Ground(id) = arg { Some(*id) } else { None };
            let args = atom.args.iter().filter_map(ground).collect();
            self.program.relations[atom.relation].facts.push((args, node.span.clone()));
            return Ok(None);
        }
        Ok(Some(Rule { head: atom, body, variables, span: node.span.clone() }))
    }

    fn condition(&mut self, node: &Node) -> Result<Condition, Problem> {
        let mut parts =
            || node.args.iter().map(|part| self.condition(part)).collect::<Result<_, _>>();
        match (node.name.as_str(), &node.args[..]) {
            ("or", _) => Ok(Condition::Any(parts()?)),
            ("and", _) => Ok(Condition::All(parts()?)),
            ("not", [inner]) => Ok(Condition::Not(Box::new(self.condition(inner)?))),
            ("distinct", [left, right]) => {
                Ok(Condition::Distinct(self.pattern(left)?, self.pattern(right)?))
            }
            ("not", _) => self.refuse(
                node,
                "`not` takes one condition",
                "write it like `(not (true (cell 1 1 x)))`",
            ),
            ("distinct", _) => self.refuse(
                node,
                "`distinct` compares two terms",
                "write it like `(distinct ?x ?y)`",
            ),
            _ => self.atom(node).map(Condition::Holds),
        }
    }

    fn atom(&mut self, node: &Node) -> Result<Atom, Problem> {
        if node.is_variable() {
            let fix = "name a relation here; a fact of the state is tested with `(true ?f)`";
            return self.refuse(node, "a variable cannot be a sentence", fix);
        }
        let is_real_time = self.program.nature.is_real_time;
        // A game that does not use the later keywords may have relations with their names.
        let is_strict = |index: usize| index < SEES || index == EXPIRED && is_real_time;
        let mut keywords = keywords(is_real_time).into_iter().enumerate();
        if let Some((index, (name, args))) = keywords.find(|(_, (name, _))| *name == node.name)
            && is_strict(index)
            && args.len() != node.args.len()
        {
            let has_lifetime = [INIT, TRUE, NEXT].contains(&index);
            if has_lifetime && is_real_time && node.args.len() == 1 {
                let cause =
                    format!("this `{name}` needs a lifetime, since the game is in real time");
                let lifetime = if index == TRUE { "?left" } else { "infinity" };
                let fix = format!("put one before the fact, as in `({name} {lifetime} FACT)`");
                return self.refuse(node, cause, fix);
            }
            let form = if args.is_empty() {
                name.to_owned()
            } else {
                format!("({name} {})", args.join(" "))
            };
            let cause = format!(
                "`{name}` has {} here, but takes {}",
                arguments(node.args.len()),
                args.len()
            );
            let mut fix = format!("write `{form}`, and check the brackets");
            if has_lifetime && node.args.len() == 2 && is_meant_as_time(&node.args[0]) {
                fix +=
                    ".\nFor a game in real time, give every `init`, `true` and `next` a lifetime";
            }
            return self.refuse(node, cause, fix);
        }
        let relation = self.relation(&node.name, node.args.len());
        if is_real_time && [INIT, TRUE, NEXT].contains(&relation) {
            let lifetime = &node.args[0];
            if !lifetime.is_variable()
                && (Time::parse(&lifetime.name).is_none() || !lifetime.args.is_empty())
            {
                let fix =
                    "write `infinity`, or seconds from 0 with up to 6 decimals, such as `1.5`";
                return self.refuse(lifetime, "this is not a lifetime", fix);
            }
        }
        let args = node.args.iter().map(|arg| self.pattern(arg)).collect::<Result<_, _>>()?;
        Ok(Atom { relation, args, span: node.span.clone() })
    }

    fn pattern(&mut self, node: &Node) -> Result<Pattern, Problem> {
        if node.is_variable() {
            return self.variable(node);
        }
        // Games about logic have terms such as `(not 5)`.
        if ["<=", "distinct"].contains(&node.name.as_str()) {
            let cause = format!("`{}` is a keyword, and cannot stand inside a term", node.name);
            return self.refuse(node, cause, "close the bracket before it, or choose another name");
        }
        let args: Vec<Pattern> =
            node.args.iter().map(|arg| self.pattern(arg)).collect::<Result<_, _>>()?;
        let time = Time::parse(&node.name).filter(|_| self.program.nature.is_real_time);
        let terms = &mut self.program.terms;
        let head = terms.symbol(&time.map_or(node.name.clone(), |time| time.to_string()));
        let ground = |arg: &Pattern| if let Pattern::Ground(id) = arg { Some(*id) } else { None };
        let pattern =
            head.and_then(|head| match args.iter().map(ground).collect::<Option<Vec<_>>>() {
                _ if args.len() >= MAX_SIZE => Err(Overflow::TooLarge),
                Some(ids) if ids.is_empty() => Ok(Pattern::Ground(head)),
                Some(ids) => terms.apply(head, &ids).map(Pattern::Ground),
                None => Ok(Pattern::Apply(head, args)),
            });
        pattern.or_else(|overflow| match overflow {
            Overflow::TooLarge => self.refuse(
                node,
                format!("this term has more than {MAX_SIZE} symbols"),
                "split it into several facts",
            ),
            Overflow::TooMany => self.refuse(
                node,
                "the file has too many different terms",
                "write long tables of facts as rules",
            ),
        })
    }

    fn variable(&mut self, node: &Node) -> Result<Pattern, Problem> {
        if !node.args.is_empty() {
            let fix =
                "start the bracket with a symbol; in the infix form, symbols start in lower case";
            return self.refuse(node, "a variable cannot have arguments", fix);
        }
        if node.name == "?" {
            return self.refuse(
                node,
                "this variable has no name",
                "write its name straight after the `?`",
            );
        }
        if let Some(known) = self.variables.iter().position(|name| *name == node.name) {
            return Ok(Pattern::Variable(known));
        }
        if self.variables.len() == MAX_PARTS {
            let cause = format!("this rule has more than {MAX_PARTS} variables");
            return self.refuse(node, cause, "split it into several relations");
        }
        self.variables.push(node.name.clone());
        Ok(Pattern::Variable(self.variables.len() - 1))
    }
}

pub fn arguments(count: usize) -> String {
    format!("{count} argument{}", if count == 1 { "" } else { "s" })
}
