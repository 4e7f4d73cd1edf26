//! Pieces that move: their rules, what they attack, and the legal moves.

use std::collections::BTreeMap;

use super::rays::is_about_the_target;
use crate::{
    Result,
    game::{Game, place_among},
    lower::{Hold, Scope, Value, range_in},
    output::{Rule, Section, line, list},
    problem,
    syntax::{Expr, Movement, Name, Op, Says, Statement},
};

/// The rules that are no rays.
#[derive(Default)]
struct Special {
    /// For each kind of piece, the functions that give its moves, and those that give what it attacks.
    moves: BTreeMap<usize, Vec<String>>,
    attacks: BTreeMap<usize, Vec<String>>,
    effects: Vec<Rule>,
    /// What the rules ask about pieces that have not moved.
    rights: Vec<String>,
}

pub(super) fn of_a_piece() -> Scope {
    let mut scope = Scope::new("player", &["x", "y"]);
    scope.is_of_a_piece = true;
    scope
}

impl<'a> Game<'a> {
    /// The kinds that a statement is about. An inherited one may be about a piece that is gone.
    pub fn kinds_meant(&self, name: &Name, statement: &Statement) -> Result<Vec<usize>> {
        match place_among(&self.kinds, &name.written) {
            _ if name.key == "piece" => Ok((1..=self.kinds.len()).collect()),
            None if self.sheet.is_inherited(&statement.place) => Ok(Vec::new()),
            _ => Ok(vec![self.kind_called(name)?]),
        }
    }

    pub fn captures_as_it_moves(&self, kind: usize) -> Result<bool> {
        let mut does = false;
        for statement in self.sheet.all("as it moves") {
            does |= self.kinds_meant(&statement.names()[0], statement)?.contains(&kind);
        }
        Ok(does)
    }

    pub(super) fn move_pattern(&self) -> &'static str {
        if self.sheet.has("becomes") { "(x, y, toX, toY, becomes)" } else { "(x, y, toX, toY)" }
    }

    /// Gives the rules that follow each move, and what else makes two positions differ.
    pub(super) fn write_movement(
        &mut self,
        filters: &[&'a Expr],
    ) -> Result<(Vec<Rule>, Vec<String>)> {
        let (mut rays, mut special) = (Vec::new(), Special::default());
        let statements = [self.sheet.all("moves"), self.sheet.all("captures")].concat();
        for (number, statement) in (1..).zip(&statements) {
            let Says::Movement(rule) = &statement.says else { continue };
            self.out.here = statement.place.clone();
            for kind in self.kinds_meant(&rule.piece, statement)? {
                let may_take = rule
                    .condition
                    .as_ref()
                    .is_some_and(|it| it.any(&|part| is_about_the_target(part, "other", rule)));
                let captures = rule.is_capture
                    || may_take
                    || rule.effects.is_none() && self.captures_as_it_moves(kind)?;
                let range = range_in(&rule.target)?;
                let found: Option<Vec<_>> = (1..=self.count.1 as usize)
                    .map(|player| self.rays_of(rule, player, range))
                    .collect();
                self.check_on_board(&rule.target)?;
                let Some(found) = found else {
                    if rule.is_for_all_directions {
                        return Err(problem(
                            &statement.place,
                            "only a plain step or slide can go in any direction",
                            "write a rule for each direction",
                        ));
                    }
                    self.write_special(rule, (number, kind), captures, &mut special)?;
                    continue;
                };
                let is_for_all = found.iter().all(|it| *it == found[0]);
                for (player, own) in (1..).zip(&found).take(if is_for_all { 1 } else { usize::MAX })
                {
                    let owner = if is_for_all { "undef".to_owned() } else { self.seat(player) };
                    rays.extend(own.iter().map(|[dx, dy, reach]| {
                        format!(
                            "Ray({owner}, {}, {dx}, {dy}, {}, {}, {captures})",
                            self.kind(kind),
                            reach.min(&64),
                            !rule.is_capture
                        )
                    }));
                }
            }
        }
        self.out.here = self.sheet.get("turn").map_or(&self.sheet.top, |it| &it.place).clone();
        if statements.is_empty() || rays.len() > 1500 {
            return Err(problem(
                &self.out.here,
                "no statement says how a piece moves, or too many do",
                format!("write one such as `{} moves (x, y+1)`", self.kinds[0]),
            ));
        }
        let comment = "Whose piece (undef for anyone's), its kind, dx, dy, how many steps, and whether it moves and captures so.";
        self.out.declare(
            Section::Static,
            comment,
            &format!("rays : list of Ray := [\n  {}]", rays.join(",\n  ")),
        );
        let (comment, of, last) = if self.sheet.has("becomes") {
            (", and what the piece becomes", ", String", ", kindNames(made.becomes)")
        } else {
            ("", "", "")
        };
        self.write_reach(&special);
        self.write_promotions()?;
        self.write_legal_moves(filters, &special)?;
        self.out.declare(Section::Derived, &format!("A move as it is written: from a square to a square{comment}."), &format!("written(made : Move) : (Int, Int, Int, Int{of}) := (columnOf(made.from), rowOf(made.from), columnOf(made.to), rowOf(made.to){last})"));
        Ok((
            vec![line(format!(
                "play(self, first made in options : written(made) = {})",
                self.move_pattern()
            ))],
            special.rights,
        ))
    }

    fn write_special(
        &mut self,
        rule: &'a Movement,
        (number, kind): (usize, usize),
        captures: bool,
        special: &mut Special,
    ) -> Result {
        let (range, rule_number) =
            (range_in(&rule.target)?, if rule.effects.is_some() { number } else { 0 });
        for is_capturing in
            [false, true].into_iter().filter(|&it| if it { captures } else { !rule.is_capture })
        {
            let name = format!("{}{number}", if is_capturing { "attack" } else { "way" });
            let lists = if is_capturing { &mut special.attacks } else { &mut special.moves };
            let is_written = lists.values().any(|names| names.contains(&name));
            lists.entry(kind).or_default().push(name.clone());
            if is_written {
                continue;
            }
            let mut scope = of_a_piece();
            (scope.is_capturing, scope.step) = (is_capturing, range.map(|_| "step"));
            rule.target.iter().try_for_each(|it| self.sure_condition(it, &mut scope).map(drop))?;
            let (x, y) = (
                self.number(&rule.target[0], &mut scope, &mut Vec::new())?,
                self.number(&rule.target[1], &mut scope, &mut Vec::new())?,
            );
            let test = rule
                .condition
                .as_ref()
                .map(|it| self.sure_condition(it, &mut scope))
                .transpose()?
                .unwrap_or(Value::test("true"));
            let (to, test) = (format!("square({}, {})", x.text, y.text), test.held(Hold::And));
            let body = match (range, is_capturing) {
                (None, false) => format!(
                    "if {test}\n  then stepTo(square(x, y), {to}, {rule_number}) else [] end"
                ),
                (_, _) => {
                    let ((least, most), free) = (
                        range.unwrap_or((1, 1)),
                        if is_capturing { "to != 0" } else { "board(to) = 0" },
                    );
                    format!(
                        "[Move(square(x, y), to, undef, {rule_number}) | step in {least} .. {most}, let to = {to}, {free}, {test}]"
                    )
                }
            };
            self.out.declare(
                Section::Derived,
                &self.out.quoted(),
                &format!("{name}(player : Agent; x, y : Int) : list of Move :=\n  {body}"),
            );
        }
        let unmoved = rule.condition.iter().flat_map(Expr::conjuncts).filter(|it| {
            it.key() == "unmoved" && !it.any(&|part| ["x", "y"].contains(&part.key()))
        });
        let tests =
            unmoved.map(|it| self.condition(it, &mut of_a_piece())).collect::<Result<Vec<_>>>()?;
        special.rights.extend((!tests.is_empty()).then(|| Value::joined(tests, Hold::And).text));
        let arm =
            format!("{number} => effect{number}(player, columnOf(made.from), rowOf(made.from))");
        if let Some(effects) = rule.effects.as_ref().filter(|_| {
            !special.effects.iter().any(|it| matches!(it, Rule::Line(known) if *known == arm))
        }) {
            self.write_action(&format!("effect{number}"), &["x", "y"], effects)?;
            special.effects.push(line(arm));
        }
        Ok(())
    }

    /// The moves that a list of functions for each kind gives the pieces on the squares `own`.
    fn by_kind(&self, lists: &BTreeMap<usize, Vec<String>>) -> String {
        let calls = |names: &Vec<String>| {
            names
                .iter()
                .map(|name| format!("{name}(player, columnOf(from), rowOf(from))"))
                .collect::<Vec<_>>()
                .join(" + ")
        };
        let arms: String = lists
            .iter()
            .map(|(kind, names)| format!("\n      {} => {};", self.kind(*kind), calls(names)))
            .collect();
        format!("[ made | from in own, made in\n    case kindOf(board(from)) of{arms}\n    end ]")
    }

    fn write_reach(&mut self, special: &Special) {
        let (mut reach, mut attacked) =
            ("rayMoves(player, own)".to_owned(), "isOnARay(victim, target)".to_owned());
        if !special.moves.is_empty() {
            let text = format!(
                "otherMoves(player : Agent; own : list of Int) : list of Move :=\n  {}",
                self.by_kind(&special.moves)
            );
            self.out.declare(Section::Derived, "The moves that are no rays.", &text);
            reach += " + otherMoves(player, own)";
        }
        if !special.attacks.is_empty() {
            let text = format!(
                "otherAttacks(player : Agent; own : list of Int) : list of Move :=\n  {}",
                self.by_kind(&special.attacks)
            );
            self.out.declare(
                Section::Derived,
                "The captures that are no rays, whatever stands at their ends.",
                &text,
            );
            reach += " + capturesAmong(player, otherAttacks(player, own))";
            attacked += " or (exists side in othersThan(victim), made in otherAttacks(side, squaresOf(side)) : made.to = target)";
        }
        self.out.declare(
            Section::Derived,
            "The moves of some pieces, whether or not they are legal.",
            &format!("reachable(player : Agent; own : list of Int) : list of Move := {reach}"),
        );
        self.out.declare(
            Section::Derived,
            "",
            &format!("isAttacked(victim : Agent; target : Int) : Bool := {attacked}"),
        );
        let effects = (!special.effects.is_empty())
            .then(|| Rule::Group("case made.rule of".to_owned(), special.effects.clone()));
        self.out.action(
            "",
            "play(player : Agent; made : Move)",
            &[line("shift(made)")].into_iter().chain(effects).collect::<Vec<_>>(),
        );
    }

    fn write_promotions(&mut self) -> Result {
        let mut arms = String::new();
        for statement in self.sheet.all("becomes") {
            let Says::Becomes(piece, kinds, condition) = &statement.says else { continue };
            let (from, to) = (
                self.kinds_meant(piece, statement)?,
                kinds
                    .iter()
                    .map(|it| self.kinds_meant(it, statement))
                    .collect::<Result<Vec<_>>>()?
                    .concat(),
            );
            if from.is_empty() || to.is_empty() {
                continue;
            }
            let is_of_kind = Value::joined(
                from.iter()
                    .map(|&it| Value::truth(format!("kind = {}", self.kind(it)), Hold::Comparison))
                    .collect(),
                Hold::Or,
            );
            let test = Value::joined(
                vec![is_of_kind, self.sure_condition(condition, &mut of_a_piece())?],
                Hold::And,
            );
            arms += &format!(
                "\n  {}if {} then {}",
                if arms.is_empty() { "" } else { "else" },
                test.text,
                list(to.iter().map(|&it| self.kind(it)))
            );
        }
        let body = if arms.is_empty() {
            " unchanged".to_owned()
        } else {
            format!("{arms}\n  else unchanged end")
        };
        self.out.declare(
            Section::Derived,
            "What a piece may become on arriving at (x, y).",
            &format!("promotions(player : Agent; kind, x, y : Int) : list of Int :={body}"),
        );
        Ok(())
    }

    /// The kind of piece in `not Attacked(King)`.
    pub fn guarded_by(&self, filter: &Expr) -> Option<String> {
        let (Op::Not | Op::No, [call]) = (&filter.op, &filter.parts[..]) else { return None };
        let [what] = &call.parts[..] else { return None };
        let pieces = self
            .pieces_called(what, &of_a_piece())
            .ok()
            .filter(|_| self.engine_word(call) == "attacked")?;
        pieces.kind.filter(|_| {
            pieces.owner == crate::lower::Owner::Anyone
                || pieces.owner == crate::lower::Owner::Just("player".to_owned())
        })
    }

    fn write_legal_moves(&mut self, filters: &[&'a Expr], special: &Special) -> Result {
        let tried = "(after play(player, made) give isAllowed(player))";
        let guarded = if let [only] = filters {
            self.guarded_by(only).filter(|_| special.attacks.is_empty())
        } else {
            None
        };
        let (risks, test) = match guarded {
            Some(kind) => (
                format!("let risks = risky(player, {kind}) in\n  "),
                format!(",\n    rule = 0 and becomes = undef and from not in risks or {tried}"),
            ),
            None => (
                String::new(),
                if filters.is_empty() { String::new() } else { format!(",\n    {tried}") },
            ),
        };
        let text = format!(
            "legalMoves(player : Agent) : list of Move :=\n  {risks}[ made\n  | (from, to, _, rule) in reachable(player, squaresOf(player)),\n    \
             becomes in promotions(player, kindOf(board(from)), columnOf(to), rowOf(to)),\n    let made = Move(from, to, becomes, rule){test} ]"
        );
        self.out.declare(
            Section::Derived,
            "The legal moves of a player, whose turn it may or may not be.",
            &text,
        );
        self.out.declare(
            Section::Dynamic,
            "The legal moves are worked out once in a turn.",
            "options : list of Move",
        );
        self.out.declare(Section::Dynamic, "", "optionsFor : Agent");
        self.out.declare(Section::Derived, "", "movesOf(player : Agent) : list of Move := if player = optionsFor then options else legalMoves(player) end");
        Ok(())
    }
}
