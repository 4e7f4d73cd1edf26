//! How a turn, a round and the game end, and the scores.

use super::turns::Assertions;
use crate::{
    Result,
    game::{Game, Genre},
    lower::{Hold, Scope, Value},
    output::{Rule, Section, line, list},
    problem,
    syntax::{Expr, Op, Says},
};

/// A game has at most 10,000 steps, and chance takes some of them.
const MOST_MOVES: i64 = 9000;

impl<'a> Game<'a> {
    /// The `6` of `level(6)`. `level(highest)` is the one after the last that a function has a case for.
    pub fn goal_level(&self, goal: &Expr) -> Result<i64> {
        let cases = self.sheet.peek("definition").filter_map(|it| {
            if let Says::Definition(it) = &it.statement.says { it.case } else { None }
        });
        match goal.op {
            Op::Number(level) => Some(level),
            _ => cases.max().map(|last| last + 1).filter(|_| goal.key() == "highest"),
        }
        .ok_or_else(|| problem(&goal.place, "this is no level", "give a number. `highest` needs a function with a case for each level, such as `Rule(1) is ...`"))
    }

    fn goal(&self) -> Option<&'a Expr> {
        self.sheet.get("goal")?.code()
    }

    pub fn is_for_most_points(&self) -> bool {
        self.goal().is_some_and(|goal| {
            goal.key() == "highest"
                && goal.parts.first().is_some_and(|it| ["score", "point"].contains(&it.key()))
        })
    }

    /// What ends a game of shapes when one lands.
    pub fn loss_on_landing(&self) -> Option<&'a Expr> {
        self.goal()
            .filter(|goal| self.genre == Genre::Shapes && matches!(goal.op, Op::No))
            .map(|goal| &goal.parts[0])
    }

    pub fn is_by_points(&self) -> bool {
        let counts_rounds = self.genre == Genre::Turns && self.sheet.has("rounds");
        let counts_points = self.sheet.mentions(&|it| it.key() == "score")
            && (self.goal().is_none() || self.loss_on_landing().is_some());
        self.sheet.has("increments") || self.is_for_most_points() || counts_rounds || counts_points
    }

    /// The conditions of a tie: that of `tie is`, and the definitions that end in `=> tie`.
    pub fn ties(&self) -> Vec<Expr> {
        let stated = self.sheet.get("tie").and_then(|it| it.code());
        let marked = self.sheet.peek("definition").filter_map(|it| {
            if let Says::Definition(it) = &it.statement.says { Some(it) } else { None }
        });
        let marked = marked.filter(|it| {
            it.is_tie && !stated.is_some_and(|tie| tie.any(&|part| part.key() == it.name.written))
        });
        stated
            .cloned()
            .into_iter()
            .chain(marked.map(|it| Expr {
                place: it.name.place.clone(),
                op: Op::Word(it.name.clone()),
                parts: Vec::new(),
            }))
            .collect()
    }

    /// Writes a function for a condition, and gives its name.
    pub(super) fn write_test(
        &mut self,
        name: &'static str,
        condition: Option<&'a Expr>,
    ) -> Result<Option<&'static str>> {
        let Some(condition) = condition else { return Ok(None) };
        let test = self.condition(condition, &mut Scope::new("player", &[]))?;
        self.out.here = condition.place.clone();
        self.out.declare(
            Section::Derived,
            "",
            &format!("{name}(player : Agent) : Bool := {}", test.text),
        );
        Ok(Some(name))
    }

    fn tie_test(&mut self, player: &str) -> Result<Vec<Value>> {
        let stated = self.sheet.get("tie").and_then(|it| it.code());
        let mut tests = Vec::from_iter(
            self.write_test("isTied", stated)?.map(|name| Value::test(format!("{name}({player})"))),
        );
        for name in self.ties().iter().skip(tests.len()).filter_map(Expr::word) {
            let routine = self.routine(name, false)?;
            if routine.changes || routine.parameters > 0 || !routine.is_a_condition() {
                return Err(problem(
                    &name.place,
                    "only a plain condition can lead to a tie here",
                    "write `assert after move: CONDITION => tie`",
                ));
            }
            tests.push(Value::test(format!("{}({player})", routine.name)));
        }
        Ok(tests)
    }

    /// Gives the rules of the start.
    pub(super) fn write_ending(
        &mut self,
        assertions: &Assertions<'_>,
        may_act: Value,
        mut set_up: Vec<Rule>,
        rights: &[String],
    ) -> Result<Vec<Rule>> {
        let (sheet, is_by_points) = (self.sheet, self.is_by_points());
        let goal =
            self.goal().filter(|_| !self.is_for_most_points() && self.loss_on_landing().is_none());
        let can_be_won = sheet.mentions(&|it| {
            matches!(it.op, Op::Phrase) && ["win", "lose"].contains(&it.parts[1].key())
        });
        if self.goal().is_none() && !sheet.has("loss") && !can_be_won && !is_by_points {
            return Err(problem(
                &sheet.top,
                "no statement says how the game is won",
                "add `goal is CONDITION`, `loss is CONDITION` or `goal is highest(score)`",
            ));
        }
        let (goal, loss) = (
            self.write_test("isWon", goal)?,
            self.write_test("isLost", sheet.get("loss").and_then(|it| it.code()))?,
        );
        let scores = goal.is_some() && sheet.get("increments").is_some();
        let mut ties = self.tie_test("turn")?;
        self.out.here =
            sheet.peek("goal").next().map_or(&sheet.top, |it| &it.statement.place).clone();
        self.write_scores(is_by_points)?;
        if self.genre == Genre::Choice {
            self.write_round_of_choices(assertions, [goal, loss], scores, ties);
            return Ok(set_up);
        }
        let has_clock = sheet.has("tick") || self.genre == Genre::Shapes;
        let usual = if has_clock {
            MOST_MOVES
        } else {
            (3 * self.size.map_or(0, |(width, height)| width * height)).max(1000)
        };
        let longest = sheet.number(sheet.get("lasts"), 1, MOST_MOVES)?.unwrap_or(usual);
        self.out.declare(
            Section::External,
            "After this many moves the game ends as it stands.",
            &format!("longest in 1 .. {MOST_MOVES} := {longest}"),
        );
        if self.count.1 > 1 {
            self.tell("Whose turn it is.", "turn := Rounds.turn");
        }
        let mut next = Vec::from_iter(
            self.may("move")
                .then(|| [line("options := legalMoves(turn)"), line("optionsFor := turn")])
                .into_iter()
                .flatten(),
        );
        if sheet.mentions(&|it| it.key() == "repetition") {
            let moves = if self.may("move") {
                format!(", options, [{} | player in seats]", list(rights))
            } else {
                String::new()
            };
            next.push(line(format!("notePosition(digest((board, turn{moves})))")));
        }
        set_up.extend(next.clone());
        self.out.action("", "setUp", &set_up);
        if !has_clock && self.count.1 > 1 {
            ties.push(Value::test("mayAct(turn)").negated());
            self.out.declare(
                Section::Derived,
                "",
                &format!("mayAct(player : Agent) : Bool := {}", may_act.text),
            );
        }
        let mut rules = [vec![line("passTurn")], next].concat();
        let won = if scores { "award({player})" } else { "decide({player})" };
        rules.extend(
            goal.map(|goal| Rule::when(&format!("{goal}(player)"), vec![line(won)], Vec::new())),
        );
        rules.extend(loss.map(|loss| {
            Rule::when(
                &format!("not isDecided and {loss}(player)"),
                vec![line("decide(othersThan(player))")],
                Vec::new(),
            )
        }));
        rules.extend((!ties.is_empty()).then(|| {
            Rule::when(
                &format!("not isDecided and {}", Value::joined(ties, Hold::Or).held(Hold::And)),
                vec![line("tie")],
                Vec::new(),
            )
        }));
        if sheet.has("rounds") {
            let each = assertions.after(&["round"], "side");
            let each =
                (!each.is_empty()).then(|| Rule::under("for side in seats do".to_owned(), each));
            let again =
                [line("nextRound"), Rule::when("not isDecided", vec![line("setUp")], Vec::new())];
            rules.push(Rule::when(
                "isDecided",
                [line("award(winners)")].into_iter().chain(each).chain(again).collect(),
                Vec::new(),
            ));
        }
        rules.push(Rule::when("isDecided or movesMade >= longest", vec![line("stop")], Vec::new()));
        self.out.action(
            "The goal is tested for the player who has just moved, and a tie for the next.",
            "endMove(player : Agent)",
            &rules,
        );
        Ok(vec![line("setUp")])
    }

    fn write_round_of_choices(
        &mut self,
        assertions: &Assertions<'_>,
        [goal, loss]: [Option<&str>; 2],
        scores: bool,
        ties: Vec<Value>,
    ) {
        let mut rules =
            Vec::from_iter(self.out.has_imported("Buttons").then(|| line("clearMessages")));
        let each = assertions.after(&["move", "choose", "round"], "side");
        rules.extend(
            (!each.is_empty()).then(|| Rule::under("for side in seats do".to_owned(), each)),
        );
        let those = |test: &str| format!("{{side | side in seats, {test}(side)}}");
        let decide = |who: String| {
            Rule::under(
                format!("let who = {who} in"),
                vec![Rule::when(
                    "who != {} and who != everyone",
                    vec![line("decide(who)")],
                    Vec::new(),
                )],
            )
        };
        rules.extend(goal.map(|goal| {
            if scores { line(format!("award({})", those(goal))) } else { decide(those(goal)) }
        }));
        rules.extend(loss.map(|loss| decide(format!("everyone - {}", those(loss)))));
        rules.extend((!ties.is_empty()).then(|| {
            Rule::when(&Value::joined(ties, Hold::Or).text, vec![line("tie")], Vec::new())
        }));
        rules.extend([
            line("pickAgain"),
            Rule::when("isDecided", vec![line("stop")], vec![line("nextRound")]),
        ]);
        self.out.rules(Section::Transition, 1, &[Rule::when("allHavePicked", rules, Vec::new())]);
    }

    fn write_scores(&mut self, is_by_points: bool) -> Result {
        let first = self.sheet.about("starts", "level").first().map_or(1, |it| it.numbers().0);
        let last = self
            .goal()
            .filter(|goal| goal.key() == "level")
            .and_then(|goal| goal.parts.first())
            .map(|it| self.goal_level(it))
            .transpose()?;
        let score = match last.filter(|&last| last > first && self.count.1 == 1) {
            _ if is_by_points => "points(seat)".to_owned(),
            Some(last) => format!("max(0, min(100, 100 * (level - {first}) / {}))", last - first),
            None if self.genre == Genre::Puzzle && self.sheet.get("composite").is_some() => {
                "shareRight".to_owned()
            }
            None => "verdict(seat)".to_owned(),
        };
        self.out.declare(Section::Derived, "", &format!("score(seat : Agent) : Int := {score}"));
        if is_by_points || self.sheet.mentions(&|it| it.key() == "score") {
            self.tell("Each player's score so far.", "points := Rounds.points");
        }
        let estimate = if is_by_points {
            Some("1000 * lead(seat)")
        } else {
            self.has_pieces().then_some("standing(seat)")
        };
        estimate.into_iter().for_each(|estimate| {
            self.out.declare(
                Section::Derived,
                "",
                &format!("estimate(seat : Agent) : Int := {estimate}"),
            )
        });
        Ok(())
    }
}
