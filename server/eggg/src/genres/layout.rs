//! Boards that are written out row by row.

use crate::{
    Result,
    game::{Game, identifier, place_among},
    lower::{Owner, Scope, name_in},
    output::list,
    problem,
    syntax::{Expr, Op},
};

const MOST_ENTRIES: usize = 64;

/// A board as an expression.
#[derive(Default)]
pub struct Layout {
    pub text: String,
    /// The lists that are shuffled once for all their uses, as the start of a `let`.
    shuffles: Vec<String>,
    /// How often each kind of piece is on it, for all players together.
    pub counts: Vec<usize>,
}

impl<'a> Game<'a> {
    /// The list that an entry of a row brings in whole, and the word before its name.
    fn spliced(&self, entry: &'a Expr) -> Option<(Option<&'a Expr>, &'a Expr, &'a [Expr])> {
        let (name, before) = entry
            .words()
            .split_last()
            .filter(|(name, before)| name.word().is_some() && before.len() < 2)?;
        Some((before.first().filter(|it| it.word().is_some()), name, self.listed(name)?))
            .filter(|_| before.first().is_none_or(|it| it.key() != "rand"))
    }

    fn entries_of(row: &'a Expr) -> &'a [Expr] {
        if let Op::List = row.op { &row.parts } else { std::slice::from_ref(row) }
    }

    fn length_of(&self, row: &'a Expr) -> usize {
        Self::entries_of(row)
            .iter()
            .map(|entry| self.spliced(entry).map_or(1, |(.., items)| items.len()))
            .sum()
    }

    pub fn size_of(&self, board: &'a Expr) -> Option<(i64, i64)> {
        let rows = self.listed(board)?;
        Some((self.length_of(rows.first()?) as i64, rows.len() as i64))
    }

    /// The rows from the top, which must fit the grid.
    pub fn rows_of(&self, board: &'a Expr) -> Result<&'a [Expr]> {
        let no_board = || {
            problem(
                &board.place,
                "this is no board",
                "write `empty`, or the rows from the top, as in `[[X, empty], [empty, O]]`",
            )
        };
        let (rows, (width, height)) = self.listed(board).zip(self.size).ok_or_else(no_board)?;
        let fix = "make the two agree. A size is the columns and then the rows, as in `7x6 grid`";
        if rows.len() as i64 != height {
            return Err(problem(
                &board.place,
                format!("this has {} rows, and the grid has {height}", rows.len()),
                fix,
            ));
        }
        match rows.iter().find(|row| self.length_of(row) as i64 != width) {
            Some(row) => Err(problem(
                &row.place,
                format!(
                    "this row has {} squares, and the grid is {width} wide",
                    self.length_of(row)
                ),
                fix,
            )),
            None => Ok(rows),
        }
    }

    pub fn layout(&self, board: &'a Expr) -> Result<Layout> {
        let mut layout = Layout {
            text: "emptyBoard".to_owned(),
            counts: vec![0; self.kinds.len()],
            ..Layout::default()
        };
        if board.key() == "empty" {
            return Ok(layout);
        }
        let mut rows = Vec::new();
        for row in self.rows_of(board)? {
            let (mut parts, mut single) = (Vec::new(), Vec::new());
            for entry in Self::entries_of(row) {
                let Some((before, name, items)) = self.spliced(entry) else {
                    single.push(self.single(entry, &mut layout.counts)?);
                    continue;
                };
                parts.extend((!single.is_empty()).then(|| list(std::mem::take(&mut single))));
                parts.push(self.splice(before, name, items, &mut layout)?);
            }
            parts.extend((!single.is_empty()).then(|| list(single)));
            rows.push(parts.join(" + "));
        }
        let lets = if layout.shuffles.is_empty() {
            String::new()
        } else {
            format!("let {} in\n  ", layout.shuffles.join("; "))
        };
        layout.text = format!("{lets}fromRows([\n    {}])", rows.join(",\n    "));
        Ok(layout)
    }

    fn splice(
        &self,
        before: Option<&'a Expr>,
        name: &'a Expr,
        items: &'a [Expr],
        layout: &mut Layout,
    ) -> Result<String> {
        let owner = before.filter(|it| it.key() != "shuffle");
        let values = items
            .iter()
            .map(|item| self.entry(owner, item, &mut layout.counts))
            .collect::<Result<Vec<_>>>()?;
        let defined = self.sheet.definitions(name.key())[0].statement.subject.clone();
        let is_shuffled = self
            .sheet
            .peek("shuffle")
            .filter(|it| {
                place_among(std::slice::from_ref(&defined), &it.statement.subject).is_some()
            })
            .inspect(|it| _ = it.used())
            .count()
            > 0;
        if before.is_some() && owner.is_none() {
            return Ok(format!("shuffled({})", list(values)));
        }
        if !is_shuffled {
            return Ok(list(values));
        }
        let order = format!("{}_order", identifier(&defined));
        let shuffle = format!("{order} = shuffled([1 .. {}])", items.len());
        layout.shuffles.extend((!layout.shuffles.contains(&shuffle)).then_some(shuffle));
        Ok(format!("[{}(place) | place in {order}]", list(values)))
    }

    fn single(&self, entry: &'a Expr, counts: &mut [usize]) -> Result<String> {
        match entry.words() {
            [rand, name] if rand.key() == "rand" => {
                let items =
                    self.listed(name).filter(|items| (1..=MOST_ENTRIES).contains(&items.len()));
                let items = items.ok_or_else(|| {
                    problem(
                        &name.place,
                        "this is not the name of a list",
                        "define one, as in `Tiles are [0, 1, 1]`",
                    )
                })?;
                let values = items
                    .iter()
                    .map(|item| self.entry(None, item, counts))
                    .collect::<Result<Vec<_>>>()?;
                Ok(format!("choose value in {} do value end", list(values)))
            }
            _ => self.entry(None, entry, counts),
        }
    }

    fn entry(&self, owner: Option<&Expr>, entry: &Expr, counts: &mut [usize]) -> Result<String> {
        match entry.op {
            Op::Number(0) => return Ok("0".to_owned()),
            Op::Word(_) if entry.key() == "empty" => return Ok("0".to_owned()),
            Op::Number(number)
                if !self.has_pieces()
                    && (self.colors.is_empty()
                        || (0..self.colors.len() as i64).contains(&number)) =>
            {
                return Ok(number.to_string());
            }
            _ if !self.has_pieces() => {
                let color = place_among(&self.colors, &name_in(entry)?.written)
                    .map(|place| (place - 1).to_string());
                let fix = "write `empty`, a number, or a colour from `squares are ...`. Pieces need `turn is player move piece` or `turn is player place piece`";
                return color
                    .ok_or_else(|| problem(&entry.place, "a square cannot hold this", fix));
            }
            _ => {}
        }
        let whole = Expr {
            op: Op::Phrase,
            parts: owner.into_iter().chain(entry.words()).cloned().collect(),
            place: entry.place.clone(),
        };
        let pieces = self.pieces_called(&whole, &Scope::new("seats(1)", &[]))?;
        let owner = match pieces.owner {
            Owner::Just(owner) => owner,
            _ if self.count.1 == 1 => self.seat(1),
            _ => {
                let example = format!(
                    "{} {}",
                    self.players.first().map_or("player1", String::as_str),
                    self.kinds[0]
                );
                return Err(problem(
                    &entry.place,
                    "this does not say whose piece it is",
                    format!("put the player first, as in `{example}`"),
                ));
            }
        };
        let kind = pieces.kind.or_else(|| self.own_kind(&owner));
        let kind = kind.ok_or_else(|| {
            problem(
                &entry.place,
                "this does not say which kind of piece it is",
                format!("add one of: {}", self.kinds.join(", ")),
            )
        })?;
        if let Some(index) = (0..self.kinds.len()).find(|&index| self.kind(index + 1) == kind) {
            counts[index] += 1;
        }
        Ok(format!("piece({owner}, {kind})"))
    }
}
