//! A grid that is filled in to match a solution.

use super::turns::Assertions;
use crate::{
    Result,
    game::{Game, Genre},
    lower::{Hold, Value, name_in},
    output::{Rule, Section, line, list, string},
    problem,
    syntax::{Expr, Op},
};

const MOST_SYMBOLS: usize = 100;

/// What is written in a square, in capitals. It is `None` for a 0 or `empty`.
fn symbol(entry: &Expr) -> Result<Option<String>> {
    Ok(Some(name_in(entry)?.written.to_uppercase())
        .filter(|it| it != "0" && entry.key() != "empty"))
}

/// All that may be written: the whole alphabet, the numbers up to the highest, or else what is used.
fn alphabet(used: &[&String]) -> Vec<String> {
    let numbers: Option<Vec<usize>> = used
        .iter()
        .map(|it| it.parse().ok().filter(|it| (1..=MOST_SYMBOLS).contains(it)))
        .collect();
    if let Some(highest) = numbers.and_then(|numbers| numbers.into_iter().max()) {
        return (1..=highest).map(|number| number.to_string()).collect();
    }
    let has_latin = used
        .iter()
        .any(|it| it.len() == 1 && it.starts_with(|letter: char| letter.is_ascii_alphabetic()));
    let latin = ('A'..='Z').filter(|_| has_latin).map(String::from);
    latin
        .chain(used.iter().map(|it| (*it).clone()))
        .collect::<std::collections::BTreeSet<_>>()
        .into_iter()
        .collect()
}

impl<'a> Game<'a> {
    fn entries(&self, board: &'a Expr) -> Result<Vec<&'a Expr>> {
        let rows = self.rows_of(board)?;
        let is_plain = |row: &&Expr| {
            matches!(row.op, Op::List)
                && Some(row.parts.len() as i64) == self.size.map(|(width, _)| width)
        };
        match rows.iter().find(|row| !is_plain(row)) {
            Some(row) => Err(problem(
                &row.place,
                "this row is not written out",
                "write each square, as in `[A, B, 0]`",
            )),
            None => Ok(rows.iter().flat_map(|row| &row.parts).collect()),
        }
    }

    /// For each square, whether the start gives its symbol.
    fn givens(&self, solution: &[Option<String>]) -> Result<Vec<bool>> {
        let shows_blocks = self.sheet.get("colors").is_some();
        let start =
            self.sheet.get("start").and_then(|it| it.code()).filter(|it| it.key() != "empty");
        let Some(start) = start else { return Ok(vec![false; solution.len()]) };
        let is_given = |(entry, wanted): (&Expr, &Option<String>)| match (
            symbol(entry)?.filter(|_| entry.key() != "black"),
            wanted,
        ) {
            (None, None) => Ok(false),
            (None, Some(_)) if !shows_blocks || entry.key() == "empty" => Ok(false),
            (Some(open), Some(wanted))
                if open == "WHITE"
                    || open == "1" && (shows_blocks || wanted.parse::<u32>().is_err()) =>
            {
                Ok(false)
            }
            (Some(given), Some(wanted)) if given == *wanted => Ok(true),
            _ => Err(problem(
                &entry.place,
                format!(
                    "this does not agree with the solution, which has {} here",
                    wanted.as_deref().unwrap_or("a block")
                ),
                "write 0 for a block, `empty` for a square to fill in, or else what the solution has",
            )),
        };
        self.entries(start)?.into_iter().zip(solution).map(is_given).collect()
    }

    pub(super) fn write_puzzle(
        &mut self,
        assertions: &Assertions<'_>,
        set_up: &mut Vec<Rule>,
    ) -> Result<Option<Value>> {
        let Some(statement) = self.sheet.get("solution").filter(|_| self.genre == Genre::Puzzle)
        else {
            return Ok(None);
        };
        let board = statement.code().expect("it has a board");
        let solution = self.entries(board)?.into_iter().map(symbol).collect::<Result<Vec<_>>>()?;
        let (symbols, givens) =
            (alphabet(&solution.iter().flatten().collect::<Vec<_>>()), self.givens(&solution)?);
        self.out.here = statement.place.clone();
        if symbols.len() > MOST_SYMBOLS
            || solution.iter().zip(&givens).all(|(symbol, &is_given)| is_given || symbol.is_none())
        {
            return Err(problem(
                &statement.place,
                "there is nothing to fill in, or there are too many different symbols",
                format!("leave a square open, and use at most {MOST_SYMBOLS} symbols"),
            ));
        }
        self.out.import("Solution");
        self.out.declare(
            Section::Static,
            "What may be written in a square.",
            &format!(
                "public symbols : list of String := {}",
                list(symbols.iter().map(|it| string(it)))
            ),
        );
        let width = self.size.map_or(1, |(width, _)| width as usize);
        for (name, is_whole) in [("solution", true), ("given", false)] {
            let code = |(symbol, &is_given): (&Option<String>, &bool)| {
                symbols
                    .iter()
                    .position(|it| Some(it) == symbol.as_ref() && (is_whole || is_given))
                    .map_or(0, |it| it + 1)
            };
            let codes: Vec<String> =
                solution.iter().zip(&givens).map(|it| code(it).to_string()).collect();
            let rows: Vec<String> = codes.chunks(width).map(list).collect();
            self.out.declare(
                Section::Static,
                "",
                &format!("{name} : list of Int := fromRows([\n  {}])", rows.join(",\n  ")),
            );
        }
        set_up.push(line("board := given"));
        let has_numbers = !self.sheet.all("numbers").is_empty();
        let numbered = if has_numbers {
            "\n  elseif isEmpty(x, y) and wordNumber(x, y) != undef then text(wordNumber(x, y))"
        } else {
            ""
        };
        let comment = format!(
            "What is on a square: `block` or a symbol{}. (1, 1) is at the lower left.",
            if has_numbers { ", or else the number of its word" } else { "" }
        );
        self.tell(&comment, &format!("cell(x in columns, y in rows) : String :=\n  if isBlock(x, y) then \"block\"{numbered}\n  else symbols(at(x, y)) end"));
        let pieces = list([string("block")].into_iter().chain(symbols.iter().map(|it| string(it))));
        self.out.declare(Section::Panels, "", &format!("grid cell (width, height, {pieces})"));
        let tests = [
            vec![Value::truth("square(x, y) in blanks", Hold::Comparison)],
            self.preconditions("write")?,
        ]
        .concat();
        self.out.declare(
            Section::Derived,
            "",
            &format!(
                "mayWrite(player : Agent; x, y : Int) : Bool := {}",
                Value::joined(tests, Hold::And).text
            ),
        );
        let rules =
            self.deed("write", vec![line("put(x, y, indexOf(symbols, symbol))")], assertions);
        self.out.action(
            "Writes in a square, perhaps over an earlier symbol.",
            "public write(x in columns, y in rows, symbol in symbols) when mayWrite(self, x, y)",
            &rules,
        );
        self.out.action("Hands in the grid as it is.", "public finish", &[line("stop")]);
        Ok(Some(Value::test("true")))
    }
}
