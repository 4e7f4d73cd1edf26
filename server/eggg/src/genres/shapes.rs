//! Keys, a clock that ticks, and shapes that move by themselves.

use super::{Line, turns::Assertions};
use crate::{
    Result,
    game::{Game, Genre},
    lower::{Scope, Value, name_in},
    output::{Rule, Section, line, list},
    problem,
    syntax::{Expr, Name, Op, Says},
};

const EDGES: [(&str, (i64, i64)); 4] =
    [("bottom", (0, -1)), ("top", (0, 1)), ("left", (-1, 0)), ("right", (1, 0))];

/// The step that leads towards an edge.
pub fn edge(name: &Name) -> Result<(i64, i64)> {
    let found = EDGES.iter().find(|(edge, _)| *edge == name.written.to_lowercase());
    found.map(|(_, step)| *step).ok_or_else(|| {
        problem(
            &name.place,
            format!("`{}` is no edge", name.written),
            "write Bottom, Top, Left or Right",
        )
    })
}

/// The step of `moves(x-1, y)`.
fn step_of(call: &Expr) -> Result<(i64, i64)> {
    let lines = Line::offsets(&call.parts, 1)
        .filter(|[x, y]| call.key() == "move" && x.step == 0 && y.step == 0);
    lines.map(|[x, y]| (x.fixed, y.fixed)).ok_or_else(|| {
        problem(&call.place, "this is no step of a shape", "write it as in `moves(x, y-1)`")
    })
}

impl<'a> Game<'a> {
    pub fn fall(&self) -> Result<(i64, i64)> {
        let code = self.sheet.get("fall").and_then(|it| it.code()).expect("it is a game of shapes");
        step_of(code).and_then(|step| match EDGES.iter().any(|(_, it)| *it == step) {
            true => Ok(step),
            false => Err(problem(
                &code.place,
                "a shape falls one square, straight towards an edge",
                "write it as in `moves(x, y-1)`",
            )),
        })
    }

    /// How far each cell of a kind of shape is from its upper left corner.
    fn cells_of(&self, kind: usize) -> Result<Vec<(i64, i64)>> {
        let name = &self.kinds[kind - 1];
        let fix = format!("draw it row by row with 1 and 0, as in `{name} is [[1, 1], [0, 1]]`");
        let listed =
            || self.sheet.get("pieces").map_or(&self.sheet.top, |it| &it.names()[kind - 1].place);
        let drawn = self.sheet.meaning(name).ok_or_else(|| {
            problem(listed(), format!("nothing says what {name} looks like"), &fix)
        })?;
        let mut cells = Vec::new();
        for (down, row) in (0..).zip(&drawn.parts) {
            for (right, cell) in (0..).zip(if let Op::List = row.op {
                &row.parts[..]
            } else {
                std::slice::from_ref(drawn)
            }) {
                let Op::Number(is_set @ (0 | 1)) = cell.op else {
                    return Err(problem(&cell.place, "this is no part of a shape", fix));
                };
                cells.extend((is_set == 1).then_some((right, -down)));
            }
        }
        if cells.is_empty() {
            Err(problem(&drawn.place, "this shape has no cells", fix))
        } else {
            Ok(cells)
        }
    }

    /// `create(WHAT, x, y)`.
    pub fn create(
        &mut self,
        what: &'a Expr,
        at: &'a [Expr],
        scope: &mut Scope,
        out: &mut Vec<Rule>,
    ) -> Result<String> {
        let kinds: Vec<usize> = match what.words() {
            [random, piece, ..] if random.key() == "random" && piece.key() == "piece" => {
                (1..=self.kinds.len()).collect()
            }
            [rand, name] if ["rand", "random"].contains(&rand.key()) => {
                let names = self.listed(name).ok_or_else(|| {
                    problem(
                        &name.place,
                        "this is not the name of a list",
                        "define one, as in `Small are [Dot, Pair]`",
                    )
                })?;
                names.iter().map(|it| self.kind_called(&name_in(it)?)).collect::<Result<_>>()?
            }
            _ => vec![self.kind_called(&name_in(what)?)?],
        };
        if let (
            [Expr { op: Op::Number(x), .. }, Expr { op: Op::Number(y), .. }],
            Some((width, height)),
        ) = (at, self.size)
        {
            for &kind in &kinds {
                if self.cells_of(kind)?.iter().any(|(right, up)| {
                    !(1..=width).contains(&(x + right)) || !(1..=height).contains(&(y + up))
                }) {
                    let cause = format!(
                        "with its upper left corner at ({x}, {y}), {} is not all on the board of {width} by {height}",
                        self.kinds[kind - 1]
                    );
                    return Err(problem(&at[0].place, cause, format!("the top row is {height}")));
                }
            }
        }
        let (x, y) = (self.number(&at[0], scope, out)?.text, self.number(&at[1], scope, out)?.text);
        let names = list(kinds.iter().map(|&kind| crate::output::string(&self.kinds[kind - 1])));
        Ok(format!("choose shape in {names} do spawn(indexOf(kindNames, shape), {x}, {y}) end"))
    }

    pub(super) fn write_keys(&mut self, assertions: &Assertions<'_>) -> Result<Option<Value>> {
        let mut options = Vec::new();
        for (number, entry) in (1..)
            .zip(self.sheet.peek("key").filter(|_| self.genre != Genre::Choice).collect::<Vec<_>>())
        {
            let Says::For(name, code) = &entry.used().says else { continue };
            if name.key.chars().count() > 1
                && !["left", "right", "up", "down", "space"].contains(&&*name.key)
                || "();".contains(&name.key)
            {
                return Err(problem(
                    &name.place,
                    format!("`{}` is no key", name.written),
                    "give a letter, a digit, `space`, or an arrow: `left`, `right`, `up` or `down`",
                ));
            }
            self.out.here = entry.statement.place.clone();
            let mut tests = self.preconditions(&name.key)?;
            let is_of_the_shape =
                code.key() == "transform" || code.key() == "move" && code.parts.len() == 2;
            self.need(
                !is_of_the_shape || self.genre == Genre::Shapes,
                &code.place,
                "a shape that moves",
            )?;
            let rule = match code.key() {
                "transform" => {
                    let table = self.write_transforms(number, code)?;
                    tests.push(Value::test(format!("fits({table}(activeKind), activeX, activeY)")));
                    format!("transform({table}(activeKind))")
                }
                _ if is_of_the_shape => {
                    let (dx, dy) = step_of(code)?;
                    tests.push(Value::test(format!("canShift({dx}, {dy})")));
                    format!("shiftActive({dx}, {dy})")
                }
                _ => self
                    .write_action(&format!("key{number}"), &[], code)
                    .map(|()| format!("key{number}(self)"))?,
            };
            options.push((
                name.key.clone(),
                tests,
                self.deed(&name.key, vec![line(rule)], assertions),
            ));
        }
        let names: Vec<&str> = options.iter().map(|(name, ..)| &**name).collect();
        Ok(self.write_named(
            &format!("Presses one of the keys: {}.", names.join(", ")),
            "key",
            options,
        ))
    }

    /// The arguments are pairs: a shape, and what it turns into.
    fn write_transforms(&mut self, number: usize, call: &Expr) -> Result<String> {
        let (pairs, []) = call.parts.as_chunks::<2>() else {
            return Err(problem(
                &call.place,
                "one of these shapes has no partner",
                "list each shape with what it turns into, as in `transforms(A, B, B, A)`",
            ));
        };
        let (mut entries, is_inherited) =
            (Vec::<(usize, usize)>::new(), self.sheet.is_inherited(&call.place));
        for [from, to] in pairs {
            match (self.kind_called(&name_in(from)?), self.kind_called(&name_in(to)?)) {
                (Ok(kind), Ok(_)) if entries.iter().any(|(known, _)| *known == kind) => {
                    return Err(problem(
                        &from.place,
                        "this shape turns into something already",
                        "list each shape once, with what it turns into after it",
                    ));
                }
                (Err(unknown), _) | (_, Err(unknown)) if !is_inherited => return Err(unknown),
                (from, to) => entries.extend(from.ok().zip(to.ok())),
            }
        }
        let entries: Vec<String> = entries
            .into_iter()
            .map(|(from, to)| format!("{} -> {}", self.kind(from), self.kind(to)))
            .collect();
        self.out.declare(
            Section::Static,
            &self.out.quoted(),
            &format!("turned{number} : Int -> Int := {{{}}}", entries.join(", ")),
        );
        Ok(format!("turned{number}"))
    }

    /// Gives the rules of a tick.
    fn write_shapes(&mut self, set_up: &mut Vec<Rule>) -> Result<Rule> {
        let (sheet, (dx, dy)) = (self.sheet, self.fall()?);
        let (fall, floor) = (
            sheet.get("fall").map_or(&sheet.top, |it| &it.place),
            EDGES.iter().find(|(_, step)| *step == (dx, dy)).map_or("", |(name, _)| name),
        );
        let round = sheet.get("round").filter(|_| !self.kinds.is_empty()).and_then(|it| it.code());
        let round = round.ok_or_else(|| problem(fall, "nothing says which shapes come, and where", "list them with `pieces are ...`, and write `round is merge(ActivePiece, Bottom) and create(random piece P, X, Y)`"))?;
        self.out.import("Shapes");
        let spell = |cells: Vec<(i64, i64)>| {
            list(cells.iter().map(|(right, up)| format!("({right}, {up})")))
        };
        let shapes = (1..=self.kinds.len())
            .map(|kind| self.cells_of(kind).map(spell))
            .collect::<Result<Vec<_>>>()?;
        self.out.declare(
            Section::Static,
            "",
            &format!("shapes : list of list of (Int, Int) := [\n  {}]", shapes.join(",\n  ")),
        );
        self.tell("The shape that moves, and where its upper left corner is.", "active : (String, Int, Int) := if activeKind != undef then (kindNames(activeKind), activeX, activeY) end");
        self.out.here = round.place.clone();
        self.write_action("newRound", &[], round)?;
        self.out.action("", "nextShape", &[line("newRound(turn)")]);
        set_up.push(line("nextShape"));
        sheet.about("sticky", floor);
        let touch = sheet.about("touch", floor).pop().and_then(|it| it.code());
        let landed = touch
            .map(|code| self.write_action("landed", &[], code))
            .transpose()?
            .map_or("nextShape", |()| "landed(turn)");
        let landed = match self.write_test("isLostOnLanding", self.loss_on_landing())? {
            Some(test) => {
                Rule::when(&format!("{test}(turn)"), vec![line("decide({})")], vec![line(landed)])
            }
            None => line(landed),
        };
        self.out.here = fall.clone();
        Ok(Rule::when(
            &format!("canShift({dx}, {dy})"),
            vec![line(format!("shiftActive({dx}, {dy})"))],
            vec![landed],
        ))
    }

    pub(super) fn write_clock(
        &mut self,
        assertions: &Assertions<'_>,
        set_up: &mut Vec<Rule>,
    ) -> Result {
        let tick = self
            .sheet
            .peek("tick")
            .find(|_| matches!(self.genre, Genre::Turns | Genre::Shapes | Genre::Puzzle))
            .map(|it| it.used());
        let period =
            tick.map(|it| it.numbers().0).or((self.genre == Genre::Shapes).then_some(1_000_000));
        let Some(period) = period else { return Ok(()) };
        if let Some(tick) = tick.filter(|_| !(10_000..=3_600_000_000).contains(&period)) {
            return Err(problem(
                &tick.place,
                "this time is not allowed",
                "give one from 0.01 to 3600 seconds",
            ));
        }
        let fall = (self.genre == Genre::Shapes).then(|| self.write_shapes(set_up)).transpose()?;
        let wind = line(format!("machTimer := tickAt({period}, level)"));
        set_up.push(wind.clone());
        let fresh = self.may("move").then(|| line("optionsFor := undef"));
        let rules = fresh
            .into_iter()
            .chain(fall)
            .chain(assertions.after(&["tick"], "turn"))
            .chain([line("endMove(turn)"), wind])
            .collect();
        self.out.rules(Section::Transition, 1, &[Rule::when("machTimer = 0", rules, Vec::new())]);
        Ok(())
    }
}
