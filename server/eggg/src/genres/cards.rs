//! A game of cards, as rounds of phases.

use crate::{
    Result,
    game::{Game, identifier},
    lower::{Hold, Scope, Value},
    output::{Rule, Section, line, list, string},
    problem,
    syntax::{Expr, Name, Op, Says},
};

const FIX: &str = "a phase is shuffle(deck), deal(cards, N), deal(table, N), bet(money), a name for `player removes N cards`, or compare(cards), and `and` joins them";

/// What the phases have asked for.
#[derive(Default)]
struct Phases<'a> {
    names: Vec<String>,
    arms: Vec<Rule>,
    /// The phases of betting, and those in which a player may fold at any time.
    bets: Vec<usize>,
    free_folds: Vec<usize>,
    fold: Option<&'a Name>,
    /// Each way of giving up cards, with its phases.
    removals: Vec<(&'a Name, Vec<usize>)>,
    /// The names for how many cards were kept.
    kept: Vec<&'a str>,
    has_table: bool,
}

fn phase_is(numbers: &[usize]) -> String {
    Value::joined(
        numbers
            .iter()
            .map(|number| Value::truth(format!("stage = {number}"), Hold::Comparison))
            .collect(),
        Hold::Or,
    )
    .held(Hold::And)
}

impl<'a> Game<'a> {
    /// Gives the rules of the start.
    pub(super) fn write_cards(&mut self) -> Result<Vec<Rule>> {
        let (sheet, assertions, mut phases) =
            (self.sheet, self.write_assertions()?, Phases::default());
        let statement = sheet.get("phases").expect("it is a game of cards");
        let (ranks, suits) = (self.ranks()?, self.suits());
        self.out.import("Cards");
        self.out.here = statement.place.clone();
        self.out.declare(
            Section::Static,
            "",
            &format!("ranks : list of Int := {}", list(ranks.iter().map(i64::to_string))),
        );
        self.out.declare(
            Section::Static,
            "",
            &format!(
                "suits : list of String := {}",
                if suits.is_empty() {
                    list(["undef"])
                } else {
                    list(suits.iter().map(|it| string(it)))
                }
            ),
        );
        if let Some(size) = sheet.number(sheet.get("hand"), 1, 52)? {
            self.out.declare(Section::Static, "", &format!("handSize := {size}"));
        }
        let all = statement.code().expect("it has phases").conjuncts();
        for (number, phase) in (1..).zip(all) {
            self.add_phase(
                phase,
                (number, all.len()),
                (ranks.len() * suits.len().max(1)) as i64,
                &mut phases,
            )?;
        }
        if !phases.names.iter().any(|name| name == "deal") {
            return Err(problem(&statement.place, "no cards are dealt", FIX));
        }
        if phases.bets.is_empty() && phases.removals.is_empty() {
            return Err(problem(
                &statement.place,
                "the players have nothing to decide",
                "add `bet(money)`, or a phase in which they give up cards",
            ));
        }
        self.write_ranking()?;
        self.out.here = statement.place.clone();
        let bets = !phases.bets.is_empty();
        self.write_card_facts(&phases);
        self.write_removals(&phases)?;
        if bets {
            self.write_betting(&phases)?;
        }
        self.write_showdown(bets, assertions.after(&["round"], "side"))?;
        let begin = if bets {
            vec![line("seatPlayers(solvent)"), line("collectAntes")]
        } else {
            vec![line("seatPlayers(everyone)")]
        };
        let is_done =
            format!("stage > {} or size(inPlay) < min(2, size(seats))", phases.arms.len());
        let next = Rule::when(
            &is_done,
            vec![line("showdown")],
            vec![Rule::Group("case stage of".to_owned(), phases.arms)],
        );
        let go_on = Rule::when(
            "waiting = []",
            vec![line("stage := stage + 1"), Rule::when("stage = 1", begin, Vec::new()), next],
            Vec::new(),
        );
        self.out.here = statement.place.clone();
        self.out.declare(Section::Dynamic, "The number of the phase.", "stage : Int := 0");
        self.out.rules(
            Section::Transition,
            1,
            &[Rule::when("owed != []", vec![line("dealOne")], vec![go_on])],
        );
        Ok(assertions.after(&["game"], "turn"))
    }

    fn add_phase(
        &mut self,
        phase: &'a Expr,
        (number, last): (usize, usize),
        cards: i64,
        phases: &mut Phases<'a>,
    ) -> Result {
        let (main, other) = if let (Op::Or, [main, other]) = (&phase.op, &phase.parts[..]) {
            (main, Some(other))
        } else {
            (phase, None)
        };
        let removal = self.sheet.definitions(main.key()).into_iter().find_map(|it| {
            if let Says::Removes(name, _) = &it.used().says { Some(name) } else { None }
        });
        let (name, rule) = match (&*self.engine_word(main), &main.parts[..], removal) {
            ("bet", ..) => {
                phases.bets.push(number);
                if let Some(other) = other {
                    let loses = self.sheet.meaning(other.key()).is_some_and(|code| {
                        code.words().iter().map(Expr::key).eq(["player", "lose"])
                    });
                    let name = other.word().filter(|_| loses || self.engine_word(other) == "fold");
                    phases.fold = Some(name.ok_or_else(|| {
                        problem(
                            &other.place,
                            "this is no way of leaving a round",
                            "write `Fold`, with `Fold means player loses`",
                        )
                    })?);
                    phases.free_folds.push(number);
                }
                ("bet".to_owned(), "openBetting".to_owned())
            }
            _ if other.is_some() => {
                return Err(problem(&phase.place, "only a bet can have an `or`", FIX));
            }
            ("shuffle" | "riffle_shuffle" | "cut", ..) => {
                ("shuffle".to_owned(), "gatherDiscards".to_owned())
            }
            ("compare", ..) if number == last => return Ok(()),
            ("compare", ..) => {
                return Err(problem(&phase.place, "the comparison ends a round", "put it last"));
            }
            ("deal", [to, count @ ..], _)
                if count.len() < 2 && ["card", "hand", "table"].contains(&to.key()) =>
            {
                let is_table = to.key() == "table";
                if let Some(Expr { op: Op::Number(each), place, .. }) =
                    count.first().filter(|_| !is_table)
                    && each.saturating_mul(self.count.1) > cards
                {
                    return Err(problem(
                        place,
                        format!(
                            "the deck has {cards} cards, which is too few for {} players",
                            self.count.1
                        ),
                        "deal fewer, or allow fewer players",
                    ));
                }
                let mut scope = Scope::new("player", &phases.kept);
                count.iter().try_for_each(|it| self.sure_condition(it, &mut scope).map(drop))?;
                if let Some(only) = count.first().filter(|it| phases.kept.contains(&it.key())) {
                    self.doubt(&only.place, format!("`{}` is the number of cards that a player has kept", only.key()), "to replace those given up, write the size of the hand less that, as in `5-N`");
                }
                let count = count
                    .first()
                    .map(|it| self.number(it, &mut scope, &mut Vec::new()))
                    .transpose()?
                    .map_or("handSize".to_owned(), |it| it.held(Hold::Sum));
                let kept: String = phases
                    .kept
                    .iter()
                    .map(|name| format!("let {} = kept(player), ", identifier(name)))
                    .collect();
                phases.has_table |= is_table;
                let (who, among) =
                    if is_table { ("undef", "take(inPlay, 1)") } else { ("player", "inPlay") };
                (
                    "deal".to_owned(),
                    format!(
                        "Cards.owed := [{who} | dealt in 1 .. {cards}, player in {among}, {kept}dealt <= {count}]"
                    ),
                )
            }
            (_, arguments, Some(name)) => {
                let kept = arguments
                    .iter()
                    .filter_map(Expr::word)
                    .filter(|it| it.is_authors() && !phases.kept.contains(&&*it.written))
                    .map(|it| &*it.written)
                    .collect::<Vec<_>>();
                phases.kept.extend(kept);
                match phases.removals.iter_mut().find(|(known, _)| known.written == name.written) {
                    Some((_, numbers)) => numbers.push(number),
                    None => phases.removals.push((name, vec![number])),
                }
                (name.written.to_lowercase(), "waiting := inPlay".to_owned())
            }
            _ => return Err(problem(&phase.place, "this is no phase", FIX)),
        };
        phases.arms.push(line(format!("{number} => {rule}")));
        phases.names.push(name);
        Ok(())
    }

    fn write_card_facts(&mut self, phases: &Phases<'_>) {
        self.tell(
            "Your cards, best first. Jack, queen, king and ace are 11 to 14.",
            "hand := hands(self)",
        );
        self.tell(
            "How many cards each player holds.",
            "held(seat in seats) : Int := size(hands(seat))",
        );
        self.tell(
            "The players who are still in this round, from the one who begins.",
            "playing := inPlay",
        );
        self.tell("Who is to act.", "turn := head(waiting)");
        self.tell("Who gets the next cards, while they are dealt.", "dealing := owed");
        self.tell(
            "The phase: its number in the round, and its name.",
            &format!("phase := (stage, {}(stage))", list(phases.names.iter().map(|it| string(it)))),
        );
        self.tell("The hands that were compared in the round before.", "lastShown := Cards.shown");
        self.out.declare(Section::Panels, "", "cards hand");
        if phases.has_table {
            self.tell("The cards that all can use.", "table := Cards.table");
            self.out.declare(Section::Panels, "", "cards table");
        }
        self.out.declare(Section::Panels, "", "cards lastShown");
        if !phases.removals.is_empty() {
            self.tell("How many cards each player has kept.", "kept := Cards.kept");
        }
    }

    /// The name of a move, which may not be that of another.
    fn move_called(&self, name: &Name) -> Result<String> {
        match ["pass", "bet", "call", "raise", "noop"].contains(&&*name.written.to_lowercase()) {
            true => Err(problem(
                &name.place,
                format!("there is a move `{}` already", name.written.to_lowercase()),
                "choose another name",
            )),
            false => Ok(identifier(&name.written)),
        }
    }

    fn write_removals(&mut self, phases: &Phases<'a>) -> Result {
        for (name, numbers) in &phases.removals {
            let statement = &self.sheet.definitions(&name.written)[0].statement;
            let Says::Removes(_, removals) = &statement.says else { continue };
            let mut tests = Vec::new();
            for (least, most, condition) in removals {
                let condition = condition
                    .as_ref()
                    .map(|it| self.sure_condition(it, &mut Scope::new("self", &[])))
                    .transpose()?;
                let count = Value::truth(format!("(number in {least} .. {most})"), Hold::Whole);
                tests
                    .push(Value::joined([count].into_iter().chain(condition).collect(), Hold::And));
            }
            self.out.here = statement.place.clone();
            let allowed = format!(
                "[number | number in 0 .. size(hands(self)), {}]",
                Value::joined(tests, Hold::Or).text
            );
            let ways = format!(
                "[cards | number in let allowed = {allowed} in if allowed = [] then [0] else allowed end end, cards in selections(hands(self), number)]"
            );
            let heading = format!(
                "public {}(cards in {ways}) when isToAct(self) and {}",
                self.move_called(name)?,
                phase_is(numbers)
            );
            self.out.action(
                "Gives up these cards, which are listed as they are in the hand.",
                &heading,
                &[line("giveUp(self, cards)")],
            );
        }
        Ok(())
    }

    fn write_betting(&mut self, phases: &Phases<'a>) -> Result {
        let sheet = self.sheet;
        if self.count.0 < 2 {
            return Err(problem(
                &self.out.here,
                "one player has nobody to bet against",
                "allow at least 2 players",
            ));
        }
        self.out.import("Betting");
        let purse =
            sheet.number(sheet.about("starts", "money").pop(), 1, 1_000_000)?.unwrap_or(100);
        let (stake, raises) = (
            sheet.number(sheet.get("stake"), 1, 1_000_000)?.unwrap_or(10),
            sheet.number(sheet.get("raises"), 0, 20)?.unwrap_or(3),
        );
        let ante = sheet.number(sheet.get("ante"), 0, purse)?.unwrap_or(purse.min(10));
        for (comment, name, value) in [
            ("Each player's money at the start.", "purse", purse),
            ("What each pays to be in a round.", "ante", ante),
            ("What a bet or a raise adds.", "stake", stake),
            ("How many raises a phase may have.", "mostRaises", raises),
        ] {
            self.out.declare(Section::Static, comment, &format!("public {name} := {value}"));
        }
        self.tell("Each player's money, apart from the pot.", "money := Betting.money");
        self.tell("What the winner of this round gets.", "pot := Betting.pot");
        self.tell("What each has put in during this phase.", "bets := Betting.bets");
        self.tell("The bets of this round, in order.", "history := Betting.history");
        self.tell("Those of the round before.", "lastHistory := Betting.lastHistory");
        self.out.declare(
            Section::Derived,
            "",
            &format!(
                "isToBet(player : Agent) : Bool := isToAct(player) and {}",
                phase_is(&phases.bets)
            ),
        );
        let fold = phases
            .fold
            .map(|name| self.move_called(name))
            .transpose()?
            .unwrap_or("fold".to_owned());
        let may_fold = if phases.free_folds.is_empty() {
            "toCall(self) > 0".to_owned()
        } else {
            format!("(toCall(self) > 0 or {})", phase_is(&phases.free_folds))
        };
        for (comment, name, guard, rule) in [
            ("Bets nothing, while nobody has bet.", "pass", "toCall(self) = 0", "stay"),
            (
                "Bets the stake, or all that the poorest player has if that is less.",
                "bet",
                "mayBet",
                "offer",
            ),
            ("Matches the highest bet.", "call", "toCall(self) > 0", "stay"),
            (
                "Matches the highest bet, and adds to it as a bet does.",
                "raise",
                "mayRaise",
                "offer",
            ),
            ("Leaves the round, and loses what is in the pot.", &fold, &may_fold, "leave"),
        ] {
            if name == "raise" && raises == 0 {
                continue;
            }
            let rules =
                [line(format!("{rule}(self), note(self, {})", string(&name.to_lowercase())))];
            self.out.action(
                comment,
                &format!("public {name} when isToBet(self) and {guard}"),
                &rules,
            );
        }
        Ok(())
    }

    pub fn is_lowest_best(&self) -> bool {
        self.sheet.get("goal").and_then(|it| it.code()).is_some_and(|goal| goal.key() == "lowest")
    }

    fn write_showdown(&mut self, bets: bool, each: Vec<Rule>) -> Result {
        let is_known = |goal: &&Expr| {
            matches!(
                (goal.key(), goal.parts.first().map(Expr::key)),
                ("highest", Some("hand" | "money" | "card")) | ("lowest", Some("hand" | "card"))
            )
        };
        if let Some(goal) =
            self.sheet.get("goal").and_then(|it| it.code()).filter(|goal| !is_known(goal))
        {
            return Err(problem(
                &goal.place,
                "this is no goal for a game of cards",
                "write `highest(hand)` or `lowest(hand)`",
            ));
        }
        let best = format!(
            "{}([rating(usable(side)) | side in inPlay])",
            if self.is_lowest_best() { "min" } else { "max" }
        );
        let who = "[side | side in inPlay, rating(usable(side)) = top]";
        let pay =
            line(if bets { format!("payOut({who})") } else { format!("award(toSet({who}))") });
        let mut rules = vec![Rule::under(format!("let top = {best} in"), vec![pay])];
        rules.extend(
            (!each.is_empty()).then(|| Rule::under("for side in inPlay do".to_owned(), each)),
        );
        let is_over = if bets { "isDecided or size(solvent) < 2" } else { "isDecided" };
        rules.extend([
            line("endHands"),
            line("stage := 0"),
            Rule::when(is_over, vec![line("stop")], vec![line("nextRound")]),
        ]);
        self.out.action("The best hand wins the round. Equal hands share.", "showdown", &rules);
        self.out.declare(
            Section::Derived,
            "",
            &format!(
                "score(seat : Agent) : Int := {}(seat)",
                if bets { "share" } else { "points" }
            ),
        );
        if !bets {
            self.sheet.get("increments");
            self.tell("How many rounds each player has won.", "points := Rounds.points");
        }
        Ok(())
    }
}
