//! The statements of a game, with those of a variation in place of its original's.

use std::{cell::Cell, sync::Arc};

use arena_input::{Place, Problem, Source, nearest};
use arena_machina::{Folder, base_name, join, split};

use crate::{
    Result, problem,
    syntax::{self, Definition, Expr, Name, Op, Says, Statement},
};

const MOST_VARIATIONS: usize = 20;
/// The topics that may have several statements about one subject.
const REPEATED: [&str; 5] = ["moves", "captures", "becomes", "before", "after"];

pub struct Entry {
    pub statement: Statement,
    /// It is from the game that this one is like.
    pub is_inherited: bool,
    is_used: Cell<bool>,
}

pub struct Sheet {
    pub entries: Vec<Entry>,
    pub name: String,
    /// The start of the file, for what is missing from it.
    pub top: Place,
}

/// A name without what a file's name may add to it: `TicTacToe` is in tic-tac-toe.egg.
fn bare(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn is_file_of(file: &str, game: &Name) -> bool {
    base_name(file)
        .to_lowercase()
        .strip_suffix(".egg")
        .is_some_and(|stem| bare(stem) == bare(&game.written))
}

/// Each file with its statements, from the variation to the original.
fn lineage(
    source: &Arc<Source>,
    folder: &dyn Folder,
) -> Result<Vec<(Arc<Source>, Vec<Statement>)>> {
    let mut joined = split(source).into_iter();
    let (mut next, mut files) = (joined.next(), Vec::<(Arc<Source>, _)>::new());
    while let Some(file) = next.take() {
        let statements = syntax::read(&file)?;
        let like =
            statements.iter().find(|it| it.topic == "like").and_then(|it| it.name().cloned());
        files.push((file, statements));
        let Some(like) = like else { break };
        let names = folder.names();
        let is_read = |name: &str| files.iter().any(|(file, _)| base_name(&file.name) == name);
        let beside = names.iter().find(|name| is_file_of(name, &like) && !is_read(name));
        next = match (joined.next().filter(|it| is_file_of(&it.name, &like)), beside) {
            _ if files.len() > MOST_VARIATIONS => None,
            (Some(file), _) => Some(file),
            (None, Some(name)) => Some(
                folder
                    .read(name)
                    .map_err(|it| Problem { place: Some(like.place.clone()), ..it })?,
            ),
            (None, None) => None,
        };
        if next.is_none() {
            let games = names
                .iter()
                .filter(|name| !is_read(name))
                .filter_map(|name| name.strip_suffix(".egg"));
            let games: Vec<&str> = games.collect();
            let games = nearest(&like.written, games.iter().copied())
                .map_or_else(|| games[games.len().saturating_sub(30)..].join(", "), str::to_owned);
            return Err(
                match files.iter().any(|(file, _)| is_file_of(&file.name, &like))
                    || files.len() > MOST_VARIATIONS
                {
                    true => problem(
                        &like.place,
                        "this game is like itself, or like too many others in a row",
                        "let the last one stand alone",
                    ),
                    false => problem(
                        &like.place,
                        format!("there is no game `{}` to be like", like.written),
                        format!(
                            "put {}.egg in the same folder, or name one of: {games}",
                            like.written.to_lowercase()
                        ),
                    ),
                },
            );
        }
    }
    Ok(files)
}

/// A description with the games that it is like, as one text.
pub fn gather(source: &Arc<Source>, folder: &dyn Folder) -> Result<Arc<Source>> {
    Ok(join(&lineage(source, folder)?.into_iter().map(|(file, _)| file).collect::<Vec<_>>()))
}

impl Statement {
    pub fn name(&self) -> Option<&Name> {
        self.names().first()
    }

    pub fn names(&self) -> &[Name] {
        if let Says::Names(names) = &self.says { names } else { &[] }
    }

    pub fn code(&self) -> Option<&Expr> {
        match &self.says {
            Says::Code(code) | Says::For(_, code) | Says::Definition(Definition { code, .. }) => {
                Some(code)
            }
            _ => None,
        }
    }

    pub fn numbers(&self) -> (i64, i64) {
        if let Says::Numbers(least, most) = self.says { (least, most) } else { (0, 0) }
    }

    /// Every condition and piece of code in it.
    pub fn exprs(&self) -> Vec<&Expr> {
        match &self.says {
            Says::Movement(it) => {
                it.target.iter().chain(&it.condition).chain(&it.effects).collect()
            }
            Says::Becomes(.., condition) => vec![condition],
            Says::Removes(_, removals) => {
                removals.iter().filter_map(|(.., condition)| condition.as_ref()).collect()
            }
            _ => self.code().into_iter().collect(),
        }
    }

    fn is_about_the_same(&self, other: &Self) -> bool {
        self.topic == other.topic && self.subject == other.subject
    }
}

/// `goal also is ...` and `Name also means ...` are joined to what there is with `or`.
fn add_alternative(entries: &mut [Entry], added: Statement) -> Result {
    let known = entries
        .iter_mut()
        .find(|it| it.statement.is_about_the_same(&added))
        .filter(|_| ["goal", "tie", "loss", "definition"].contains(&added.topic));
    match (known.map(|it| &mut it.statement.says), added.code()) {
        (Some(Says::Code(code) | Says::Definition(Definition { code, .. })), Some(more)) => {
            let earlier =
                if let Op::Or = code.op { code.parts.clone() } else { vec![code.clone()] };
            *code = Expr {
                op: Op::Or,
                parts: [earlier, vec![more.clone()]].concat(),
                place: more.place.clone(),
            };
            Ok(())
        }
        _ => Err(problem(
            &added.place,
            "there is nothing for this `also` to add to",
            "leave it out. It adds to a piece's moves, or to a goal, a tie, a loss or a definition that is there",
        )),
    }
}

impl Sheet {
    pub fn read(source: &Arc<Source>) -> Result<Self> {
        let files = lineage(source, &())?;
        let top = files[0]
            .1
            .first()
            .map_or(Place { source: files[0].0.clone(), span: 0..0 }, |first| first.place.clone());
        let own_name = files[0].1.iter().find_map(|it| match it.topic {
            "name" => {
                Some(syntax::quote(&it.place).split(' ').skip(2).collect::<Vec<_>>().join(" "))
            }
            "like" => Some(it.keys[0].clone()),
            _ => None,
        });
        let file = base_name(&source.name);
        let name = own_name
            .unwrap_or_else(|| file.rsplit_once('.').map_or(file, |(stem, _)| stem).to_owned());
        let mut entries = Vec::<Entry>::new();
        for (_, statements) in files.into_iter().rev() {
            for (index, statement) in statements.iter().enumerate() {
                let twin = statements[..index].iter().find(|it| {
                    it.is_about_the_same(statement)
                        && !REPEATED.contains(&it.topic)
                        && !it.adds
                        && !statement.adds
                });
                if let Some(twin) = twin.filter(|twin| twin.keys != statement.keys) {
                    let cause = format!(
                        "line {} says this already, in another way",
                        twin.place.line_and_column().0
                    );
                    return Err(problem(
                        &statement.place,
                        cause,
                        "delete one of the two. Conditions can be joined with `or`",
                    ));
                }
                let before = entries.len();
                entries.retain(|entry| match statement.topic {
                    "without" => !entry.statement.keys.starts_with(&statement.keys[1..]),
                    _ => statement.adds || !entry.statement.is_about_the_same(statement),
                });
                if statement.topic == "without" && entries.len() == before {
                    return Err(problem(
                        &statement.place,
                        match statement.keys.iter().any(|key| key == "also") {
                            true => {
                                "this `also` has become a part of what it added to, which must be written anew"
                            }
                            false => "no statement of the original starts with these words",
                        },
                        "give the first words of one, as in `without Pawn becomes`",
                    ));
                }
            }
            entries.iter_mut().for_each(|entry| entry.is_inherited = true);
            let (added, own): (Vec<_>, Vec<_>) =
                statements.into_iter().partition(|it| it.adds && !REPEATED.contains(&it.topic));
            for statement in own
                .into_iter()
                .filter(|it| !["name", "like", "without", "remark"].contains(&it.topic))
            {
                if statement.adds || entries.iter().all(|it| it.statement.keys != statement.keys) {
                    entries.push(Entry {
                        statement,
                        is_inherited: false,
                        is_used: Cell::new(false),
                    });
                }
            }
            added.into_iter().try_for_each(|statement| add_alternative(&mut entries, statement))?;
        }
        Ok(Self { entries, name, top })
    }

    /// Whether a place is in the game that this one is like.
    pub fn is_inherited(&self, place: &Place) -> bool {
        place.source.name != self.top.source.name
    }

    pub fn note_inheritance(&self, mut problem: Problem) -> Problem {
        if problem.place.as_ref().is_some_and(|place| self.is_inherited(place)) {
            problem.fix += &format!(
                "\nThis line is inherited. Give {} its own, or drop it there with `without` and its first words.",
                base_name(&self.top.source.name)
            );
        }
        problem
    }

    /// The statements on a topic, which is not yet to use them.
    pub fn peek(&self, topic: &str) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| entry.statement.topic == topic)
    }

    pub fn has(&self, topic: &str) -> bool {
        self.peek(topic).next().is_some()
    }

    pub fn all(&self, topic: &str) -> Vec<&Statement> {
        self.peek(topic).map(Entry::used).collect()
    }

    pub fn get(&self, topic: &str) -> Option<&Statement> {
        self.all(topic).pop()
    }

    pub fn about(&self, topic: &str, subject: &str) -> Vec<&Statement> {
        self.peek(topic)
            .filter(|entry| entry.statement.subject == subject)
            .map(Entry::used)
            .collect()
    }

    /// The statements that define a name, or else its singular or plural.
    pub fn definitions(&self, name: &str) -> Vec<&Entry> {
        let called = |name: &str| -> Vec<&Entry> {
            self.peek("definition")
                .filter(|it| it.statement.subject.split('(').next() == Some(name))
                .collect()
        };
        let others = [name.strip_suffix('s').unwrap_or(name).to_owned(), format!("{name}s")];
        [name]
            .into_iter()
            .chain(others.iter().map(String::as_str))
            .map(called)
            .find(|found| !found.is_empty())
            .unwrap_or_default()
    }

    /// What a name stands for, if it is defined with no parameters.
    pub fn meaning(&self, name: &str) -> Option<&Expr> {
        self.definitions(name).first().and_then(|entry| entry.used().code())
    }

    /// A number that a statement gives, with the least and the most that it may be.
    pub fn number(
        &self,
        statement: Option<&Statement>,
        least: i64,
        most: i64,
    ) -> Result<Option<i64>> {
        let Some(statement) = statement else { return Ok(None) };
        match statement.numbers() {
            (number, same) if number == same && (least..=most).contains(&number) => {
                Ok(Some(number))
            }
            _ => Err(problem(
                &statement.place,
                "this number is not allowed",
                format!("give one from {least} to {most}"),
            )),
        }
    }

    pub fn unused(&self) -> impl Iterator<Item = &Statement> {
        self.entries
            .iter()
            .filter(|entry| !entry.is_used.get() && !entry.is_inherited)
            .map(|entry| &entry.statement)
    }

    /// Whether any condition or code has a part that passes a test.
    pub fn mentions(&self, test: &dyn Fn(&Expr) -> bool) -> bool {
        self.entries.iter().flat_map(|entry| entry.statement.exprs()).any(|expr| expr.any(test))
    }
}

impl Entry {
    pub fn used(&self) -> &Statement {
        self.is_used.set(true);
        &self.statement
    }
}
