//! The moves of a game with a board, buttons, keys or choices.

use crate::{
    Result,
    game::{Game, Genre},
    lower::{Hold, Scope, Value},
    output::{Rule, Section, line, list, string},
    problem,
    syntax::{Expr, Says, singular},
};

/// The moves whose assertions know their square.
const AT_A_SQUARE: [&str; 4] = ["place", "drop", "click", "write"];

/// What the `assert after` statements say.
#[derive(Default)]
pub(super) struct Assertions<'a> {
    /// What each is after, and the call that runs it, with `self` as the player.
    calls: Vec<(&'a str, String)>,
    /// The conditions that a move must leave true.
    pub filters: Vec<&'a Expr>,
}

impl Assertions<'_> {
    pub fn after(&self, deeds: &[&str], player: &str) -> Vec<Rule> {
        self.calls
            .iter()
            .filter(|(deed, _)| deeds.contains(deed))
            .map(|(_, call)| line(call.replace("self", player)))
            .collect()
    }
}

impl<'a> Game<'a> {
    pub(super) fn write_assertions(&mut self) -> Result<Assertions<'a>> {
        let (mut assertions, mut tests) = (Assertions::default(), Vec::new());
        for (number, entry) in (1..).zip(
            self.sheet
                .peek("after")
                .chain(self.sheet.peek("before").filter(|it| it.statement.subject == "game")),
        ) {
            let (statement, is_first) = (&entry.statement, entry.statement.topic == "before");
            let Says::For(name, code) = &statement.says else { continue };
            let deed = match &*name.key {
                "game" if is_first => "game",
                "move" | "turn" if self.genre != Genre::Cards => "move",
                "round"
                    if matches!(self.genre, Genre::Choice | Genre::Cards)
                        || self.sheet.has("rounds") =>
                {
                    "round"
                }
                "tick" if self.sheet.has("tick") || self.genre == Genre::Shapes => "tick",
                "write" if self.genre == Genre::Puzzle => "write",
                key if self.is_a_deed(key) => key,
                _ if entry.is_inherited => continue,
                _ => {
                    return Err(problem(
                        &name.place,
                        format!("this game has no `{}`", name.written),
                        "name a button, a key, `move`, `round`, `tick`, `place`, `drop` or `click` that it has",
                    ));
                }
            };
            self.out.here = entry.used().place.clone();
            if deed == "move" && self.has_pieces() && self.action_in(code)?.is_none() {
                tests.push(self.sure_condition(code, &mut Scope::new("player", &[]))?);
                assertions.filters.push(code);
                continue;
            }
            let (name, square) = (
                format!("assertion{number}"),
                if AT_A_SQUARE.contains(&deed) { &["x", "y"][..] } else { &[] },
            );
            self.write_action(&name, square, code)?;
            assertions
                .calls
                .push((deed, format!("{name}({})", [&["self"], square].concat().join(", "))));
        }
        if !tests.is_empty() {
            self.out.declare(
                Section::Derived,
                "What must hold after a move.",
                &format!(
                    "isAllowed(player : Agent) : Bool := {}",
                    Value::joined(tests, Hold::And).text
                ),
            );
        }
        Ok(assertions)
    }

    /// What `assert NAME: CONDITION` asks of a move.
    pub(super) fn preconditions(&mut self, deed: &str) -> Result<Vec<Value>> {
        let square = if AT_A_SQUARE.contains(&deed) { &["x", "y"][..] } else { &[] };
        let codes: Vec<&Expr> = [singular(deed)]
            .into_iter()
            .chain((!self.may("move") && ["place", "drop"].contains(&deed)).then_some("move"))
            .flat_map(|it| self.sheet.about("before", it))
            .filter_map(|it| it.code())
            .collect();
        codes
            .into_iter()
            .map(|code| self.sure_condition(code, &mut Scope::new("player", square)))
            .collect()
    }

    /// The rules of one move, from its own to the end of the turn.
    pub(super) fn deed(
        &self,
        name: &str,
        own: Vec<Rule>,
        assertions: &Assertions<'_>,
    ) -> Vec<Rule> {
        let has_buttons = self.out.has_imported("Buttons");
        let before = [(has_buttons, "clearMessages"), (self.may("move"), "optionsFor := undef")]
            .into_iter()
            .filter(|(is_needed, _)| *is_needed);
        let noted = has_buttons.then(|| line(format!("lastPressed := {}", string(name))));
        let after = assertions.after(&[singular(name), "move"], "self");
        before
            .map(|(_, rule)| line(rule))
            .chain(own)
            .chain(noted)
            .chain(after)
            .chain([line("endMove(self)")])
            .collect()
    }

    /// Gives the rules of the start.
    pub(super) fn write_turns(&mut self) -> Result<Vec<Rule>> {
        let (assertions, mut ways, mut rights) = (self.write_assertions()?, Vec::new(), Vec::new());
        let (mut set_up, counts) = self.write_board()?;
        self.out.here = self
            .sheet
            .peek("turn")
            .next()
            .map_or(&self.sheet.top, |it| &it.statement.place)
            .clone();
        for verb in ["place", "drop"].into_iter().filter(|verb| self.may(verb)).collect::<Vec<_>>()
        {
            ways.push(self.write_placing(verb, &assertions)?);
        }
        if self.may("move") {
            let played;
            (played, rights) = self.write_movement(&assertions.filters)?;
            let mut allowed = self.preconditions("move")?;
            allowed.push(Value::test("movesOf(player) != []"));
            self.out.declare(
                Section::Derived,
                "",
                &format!(
                    "mayMoveAPiece(player : Agent) : Bool := {}",
                    Value::joined(allowed, Hold::And).text
                ),
            );
            let heading = &format!(
                "public move({} in [written(made) | made in options]) when self = turn and mayMoveAPiece(self)",
                self.move_pattern()
            );
            let becomes = if self.sheet.has("becomes") {
                " BECOMES is left out, unless the piece changes its kind."
            } else {
                ""
            };
            self.out.action(
                &format!("Moves the piece on (x, y).{becomes}"),
                heading,
                &self.deed("move", played, &assertions),
            );
            ways.push(Value::test("mayMoveAPiece(player)"));
        }
        if self.has_pieces() {
            self.out.declare(
                Section::Derived,
                "",
                &format!(
                    "mayMove(player : Agent) : Bool := {}",
                    Value::joined(std::mem::take(&mut ways), Hold::Or).text
                ),
            );
            ways.push(Value::test("mayMove(player)"));
            self.write_evaluator(&counts, &assertions.filters)?;
        }
        ways.extend(self.write_choosing(&assertions)?);
        ways.extend(self.write_clicks(&assertions)?);
        ways.extend(self.write_buttons(&assertions)?);
        ways.extend(self.write_keys(&assertions)?);
        ways.extend(self.write_puzzle(&assertions, &mut set_up)?);
        if ways.is_empty() {
            let fix = "add `turn is player place piece`, `turn is player move piece`, `move is choose`, a button or a key";
            return Err(problem(&self.sheet.top, "no statement says what a player does", fix));
        }
        self.write_clock(&assertions, &mut set_up)?;
        set_up.extend(assertions.after(&["game"], "turn"));
        self.write_ending(&assertions, Value::joined(ways, Hold::Or), set_up, &rights)
    }

    /// Gives the rules that lay the board out, and how many pieces of each kind that brings.
    fn write_board(&mut self) -> Result<(Vec<Rule>, Vec<usize>)> {
        if self.size.is_none() || self.genre == Genre::Puzzle {
            return Ok(Default::default());
        }
        let (cell, pieces) = match (self.has_pieces(), self.own_kind("player"), &self.colors[..]) {
            (true, Some(_), _) => (": Agent := ownerAt(x, y)".to_owned(), ", [text(seat) | seat in seats]".to_owned()),
            (true, None, _) => (": (Agent, String) := if not isEmpty(x, y) then (ownerAt(x, y), kindNames(kindAt(x, y))) end".to_owned(), ", pieceNames".to_owned()),
            _ if self.genre == Genre::Shapes => {
                (": String := if square(x, y) in activeSquares then \"active\" elseif not isEmpty(x, y) then \"block\" end".to_owned(), ", [\"block\", \"active\"]".to_owned())
            }
            (.., []) => (": Int := if not isEmpty(x, y) then at(x, y) end".to_owned(), String::new()),
            (.., colors) => {
                self.out.declare(Section::Static, "", &format!("colorNames : list of String := {}", list(colors.iter().map(|it| string(it)))));
                (": String := colorNames(at(x, y) + 1)".to_owned(), ", colorNames".to_owned())
            }
        };
        self.tell(
            "What is on a square. (1, 1) is at the lower left.",
            &format!("cell(x in columns, y in rows) {cell}"),
        );
        self.out.declare(Section::Panels, "", &format!("grid cell (width, height{pieces})"));
        if self.has_pieces() {
            self.out.import("Pieces");
        }
        if self.owners.len() > 1 {
            let kinds = (1..=self.owners.len()).filter_map(|player| {
                Some(self.kind(self.owners.iter().position(|it| *it == player)? + 1))
            });
            self.out.declare(
                Section::Static,
                "",
                &format!("ownKinds : list of Int := {}", list(kinds)),
            );
        }
        if let Some(solution) = self.sheet.get("solution") {
            let layout = self.layout(solution.code().expect("it has a board"))?;
            self.out.here = solution.place.clone();
            self.out.declare(
                Section::Static,
                "",
                &format!("solution : list of Int := {}", layout.text),
            );
        }
        let start = self
            .sheet
            .get("start")
            .and_then(|it| it.code())
            .map(|board| self.layout(board))
            .transpose()?;
        let (text, counts) =
            start.map_or(("emptyBoard".to_owned(), Vec::new()), |it| (it.text, it.counts));
        Ok((
            [line(format!("board := {text}"))]
                .into_iter()
                .chain(self.has_pieces().then(|| line("forgetMoves")))
                .collect(),
            counts,
        ))
    }

    fn write_placing(&mut self, verb: &str, assertions: &Assertions<'_>) -> Result<Value> {
        let (name, own) =
            (if verb == "place" { "mayPlace" } else { "mayDrop" }, self.own_kind("self"));
        let mut tests = [vec![Value::test("isEmpty(x, y)")], self.preconditions(verb)?].concat();
        tests.extend((!assertions.filters.is_empty()).then(|| {
            Value::test("(after enter(x, y, piece(player, kind)) give isAllowed(player))")
        }));
        self.out.declare(
            Section::Derived,
            "",
            &format!(
                "{name}(player : Agent; x, y, kind : Int) : Bool := {}",
                Value::joined(tests, Hold::And).text
            ),
        );
        let (squares, y) = if verb == "place" {
            ("x in columns, y in rows", "y")
        } else {
            ("x in columns", "landing(x)")
        };
        let (parameters, kind) = own.map_or(
            (format!("{squares}, kind in kindNames"), "indexOf(kindNames, kind)".to_owned()),
            |kind| (squares.to_owned(), kind),
        );
        let is_open = if verb == "place" { "" } else { "landing(x) != undef and " };
        let rules =
            self.deed(verb, vec![line(format!("enter(x, y, piece(self, {kind}))"))], assertions);
        let (comment, rules) = match verb {
            "place" => ("Puts a piece on an empty square.", rules),
            _ => (
                "Lets a piece fall down a column.",
                vec![Rule::under("let y = landing(x) in".to_owned(), rules)],
            ),
        };
        self.out.action(comment, &format!("public {verb}({parameters}) when self = turn and {is_open}{name}(self, x, {y}, {kind})"), &rules);
        let kind = self.own_kind("player").unwrap_or(kind);
        Ok(Value::truth(
            format!("exists {parameters} : {is_open}{name}(player, x, {y}, {kind})"),
            Hold::Or,
        ))
    }

    /// A move that names one of some things, each with its conditions and its rules.
    pub(super) fn write_named(
        &mut self,
        comment: &str,
        verb: &str,
        options: Vec<(String, Vec<Value>, Vec<Rule>)>,
    ) -> Option<Value> {
        let (mut tests, mut arms, names) =
            (String::new(), Vec::new(), list(options.iter().map(|(name, ..)| string(name))));
        let test = format!("may{}{}", verb[..1].to_uppercase(), &verb[1..]);
        for (name, own, rules) in options {
            tests.extend((!own.is_empty()).then(|| {
                format!("\n    {} => {};", string(&name), Value::joined(own, Hold::And).text)
            }));
            arms.push(Rule::Arm(string(&name), rules));
        }
        if arms.is_empty() {
            return None;
        }
        let body = if tests.is_empty() {
            " true".to_owned()
        } else {
            format!("\n  case name of{tests}\n    otherwise => true\n  end")
        };
        self.out.declare(
            Section::Derived,
            "",
            &format!("{test}(player : Agent; name : String) : Bool :={body}"),
        );
        let is_due = if self.genre == Genre::Choice { "" } else { "self = turn and " };
        self.out.action(
            comment,
            &format!("public {verb}(name in {names}) when {is_due}{test}(self, name)"),
            &[Rule::Group("case name of".to_owned(), arms)],
        );
        Some(Value::truth(format!("exists name in {names} : {test}(player, name)"), Hold::Or))
    }

    fn write_choosing(&mut self, assertions: &Assertions<'_>) -> Result<Option<Value>> {
        if !self.may("choose") {
            return Ok(None);
        }
        if self.kinds.is_empty() {
            return Err(problem(
                &self.out.here,
                "there is nothing to choose from",
                "list the choices, as in `pieces are Rock and Paper and Scissors`",
            ));
        }
        self.out.import("Choice");
        self.tell(
            "What each player chose last.",
            "picked(seat in seats) : String := kindNames(picks(seat))",
        );
        let mut options = Vec::new();
        for (number, name) in (1..).zip(self.kinds.clone()) {
            let pick = vec![line(format!("notePick(self, {})", self.kind(number)))];
            let tests = [self.preconditions("choose")?, self.preconditions(&name)?].concat();
            options.push((
                name,
                tests,
                if self.genre == Genre::Choice {
                    pick
                } else {
                    self.deed("choose", pick, assertions)
                },
            ));
        }
        Ok(self.write_named(
            &format!("Chooses one of: {}.", self.kinds.join(", ").to_lowercase()),
            "pick",
            options,
        ))
    }

    fn write_clicks(&mut self, assertions: &Assertions<'_>) -> Result<Option<Value>> {
        let Some(click) =
            self.sheet.peek("click").find(|_| self.genre == Genre::Turns && self.verbs.is_empty())
        else {
            return Ok(None);
        };
        self.out.here = click.used().place.clone();
        let test = Value::joined(self.preconditions("click")?, Hold::And);
        self.out.declare(
            Section::Derived,
            "",
            &format!("mayClick(player : Agent; x, y : Int) : Bool := {}", test.text),
        );
        let rules = self.deed(
            "click",
            vec![line(format!("rotate(x, y, {})", self.colors.len().max(2)))],
            assertions,
        );
        self.out.action(
            "Gives a square the next colour.",
            "public click(x in columns, y in rows) when self = turn and mayClick(self, x, y)",
            &rules,
        );
        Ok(Some(Value::truth("exists x in columns, y in rows : mayClick(player, x, y)", Hold::Or)))
    }

    fn write_buttons(&mut self, assertions: &Assertions<'_>) -> Result<Option<Value>> {
        let mut options = Vec::new();
        for entry in
            self.sheet.peek("button").filter(|_| self.genre != Genre::Choice).collect::<Vec<_>>()
        {
            let (name, mut rules) = (&entry.used().names()[0], Vec::new());
            self.out.here = name.place.clone();
            if options.iter().any(|(known, ..): &(String, _, _)| {
                known.to_lowercase() == name.written.to_lowercase()
            }) {
                return Err(problem(
                    &name.place,
                    "there is a button of this name already",
                    "rename it",
                ));
            }
            if self.sheet.definitions(&name.written).is_empty()
                || !self.routine(name, false)?.changes
            {
                if assertions.after(&[&name.written], "self").is_empty()
                    && name.written.to_lowercase() != "pass"
                {
                    self.doubt(
                        &name.place,
                        format!("the button {} does nothing but use up a turn", name.written),
                        &format!("write `{} means ACTION`", name.written),
                    );
                }
            } else {
                let mut scope = Scope::new("self", &[]);
                self.call(name, &[], &mut scope, &mut rules)?;
                rules = scope.declared(rules);
            }
            let own =
                if rules.len() > 1 { vec![Rule::Group("seq".to_owned(), rules)] } else { rules };
            options.push((
                name.written.clone(),
                self.preconditions(&name.written)?,
                self.deed(&name.written, own, assertions),
            ));
        }
        let names: Vec<String> = options.iter().map(|(name, ..)| name.to_lowercase()).collect();
        Ok(self.write_named(
            &format!("Presses one of the buttons: {}.", names.join(", ")),
            "press",
            options,
        ))
    }
}
