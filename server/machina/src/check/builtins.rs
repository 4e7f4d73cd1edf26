//! The types of the built-in functions.

use super::{Checker, Typed, calls::wrong_count, values::mismatch};
use crate::{
    files::{Result, Span, error},
    syntax::{Arithmetic, Node},
    tree::{Op, Tree},
    types::Type,
    vm::{Builtin, Kind, Word},
};

pub(super) const NAMES: [&str; 28] = [
    "abs", "bitAnd", "bitOr", "bitXor", "cons", "count", "digest", "drop", "head", "indexOf",
    "keys", "last", "legal", "max", "min", "number", "power", "reverse", "size", "sort", "sqrt",
    "sum", "tail", "take", "text", "toList", "toSet", "values",
];

/// The arguments of a function, as its error shows them.
fn form_of(name: &str, given: usize) -> &'static [&'static str] {
    match name {
        "bitAnd" | "bitOr" | "bitXor" | "power" => &["a", "b"],
        "min" | "max" if given > 1 => &["a", "b"],
        "cons" => &["item", "list"],
        "count" | "indexOf" => &["list", "item"],
        "take" | "drop" => &["list", "n"],
        "abs" | "sqrt" => &["n"],
        "keys" | "values" => &["map"],
        "digest" | "number" | "text" => &["value"],
        "legal" => &["move"],
        _ => &["items"],
    }
}

impl Checker<'_> {
    pub(super) fn builtin(&mut self, name: &str, arguments: &[Node], span: Span) -> Result<Typed> {
        let form = form_of(name, arguments.len());
        if form.len() != arguments.len() {
            return Err(wrong_count(
                span,
                name,
                form.len(),
                arguments.len(),
                &format!("{name}({})", form.join(", ")),
            ));
        }
        if name == "legal" {
            return self.legality(&arguments[0]).map(|test| (test, Type::Bool));
        }
        let (mut parts, types): (Vec<Tree>, Vec<Type>) =
            arguments.iter().map(|it| self.value(it)).collect::<Result<_>>()?;
        let fit = |index: usize, wanted: Type| {
            types[index]
                .join(&wanted)
                .ok_or_else(|| mismatch(arguments[index].span, &types[index], &wanted))
        };
        let item = || {
            let items =
                types[0].items().filter(|(kind, _)| *kind != Kind::Map).map(|(_, item)| item);
            let fix = "give a list or a set. `keys(m)` and `values(m)` give those of a map";
            items.ok_or_else(|| {
                error(arguments[0].span, format!("`{name}` does not take `{}`", types[0]), fix)
            })
        };
        let numbers = |builtin| {
            (0..types.len())
                .try_for_each(|it| fit(it, Type::Int).map(drop))
                .map(|()| (builtin, Type::Int))
        };
        let (builtin, of) = match (name, &types[0]) {
            ("abs", _) => numbers(Builtin::Abs)?,
            ("sqrt", _) => numbers(Builtin::Sqrt)?,
            ("power", _) => numbers(Builtin::Power)?,
            ("bitAnd", _) => numbers(Builtin::BitAnd)?,
            ("bitOr", _) => numbers(Builtin::BitOr)?,
            ("bitXor", _) => numbers(Builtin::BitXor)?,
            ("min", _) if types.len() == 2 => (Builtin::Lesser, fit(1, types[0].clone())?),
            ("max", _) if types.len() == 2 => (Builtin::Greater, fit(1, types[0].clone())?),
            ("min", _) => (Builtin::Least, item()?),
            ("max", _) => (Builtin::Greatest, item()?),
            ("size", Type::String | Type::Map(_)) => (Builtin::Size, Type::Int),
            ("size", _) => item().map(|_| (Builtin::Size, Type::Int))?,
            ("sum", _) => item()?
                .join(&Type::Int)
                .map(|of| (Builtin::Sum, of))
                .ok_or_else(|| mismatch(span, &types[0], &Type::list(Type::Int)))?,
            ("head", _) => (Builtin::Head, item()?),
            ("last", _) => (Builtin::Last, item()?),
            ("tail", _) => {
                parts.push(Tree::number(span, 1));
                item().map(|_| (Builtin::Drop, types[0].clone()))?
            }
            ("take" | "drop", _) => {
                item().and(fit(1, Type::Int))?;
                (if name == "take" { Builtin::Take } else { Builtin::Drop }, types[0].clone())
            }
            ("cons", _) => (Builtin::Cons, fit(1, Type::list(types[0].clone()))?),
            ("count", _) => fit(1, item()?).map(|_| (Builtin::Count, Type::Int))?,
            ("indexOf", _) => fit(1, item()?).map(|_| (Builtin::IndexOf, Type::Int))?,
            ("reverse", _) => (Builtin::Reverse, Type::list(item()?)),
            ("sort", _) => (Builtin::Sort, Type::list(item()?)),
            ("toList", _) => (Builtin::ToList, Type::list(item()?)),
            ("toSet", _) => (Builtin::ToSet, Type::set(item()?)),
            ("keys", Type::Map(pair)) => (Builtin::Keys, Type::set(pair[0].clone())),
            ("values", Type::Map(pair)) => (Builtin::Values, Type::list(pair[1].clone())),
            ("digest", _) => (Builtin::Digest, Type::Int),
            ("number", Type::Agent(_)) => return Ok((parts.remove(0), Type::Int)),
            ("number", Type::Enum(_)) => return Ok((plus_one(parts.remove(0)), Type::Int)),
            ("text", of) => {
                return self.text_of(parts.remove(0), of).map(|text| (text, Type::String));
            }
            (_, of) => {
                let fix = if name == "number" {
                    "give a constant of an enumeration, or a seat"
                } else {
                    "give a map"
                };
                return Err(error(
                    arguments[0].span,
                    format!("`{name}` does not take `{of}`"),
                    fix,
                ));
            }
        };
        Ok((Tree::new(span, Op::Builtin(builtin), parts), of))
    }

    fn text_of(&self, value: Tree, of: &Type) -> Result<Tree> {
        let span = value.span;
        let text = |text: &String| Tree::leaf(span, Op::Text(text.clone()));
        let among = |names: &[String], index| {
            Tree::new(
                span,
                Op::Part(Kind::List),
                [
                    Tree::new(
                        span,
                        Op::Build(Kind::List),
                        names.iter().map(text).collect::<Vec<_>>(),
                    ),
                    index,
                ],
            )
        };
        let digits = |value| Tree::new(span, Op::Builtin(Builtin::Digits), [value]);
        Ok(match (of, &self.checked.game) {
            (Type::String, _) => value,
            (Type::Int, _) => digits(value),
            (Type::Bool, _) => {
                Tree::new(span, Op::If, [value, text(&"true".into()), text(&"false".into())])
            }
            (Type::Enum(declared), _) => among(&declared.constants, plus_one(value)),
            (Type::Agent(_), Some(game)) if !game.names.is_empty() => among(&game.names, value),
            (Type::Agent(_), game) => {
                let stem = text(&if game.is_some() { "player" } else { "agent" }.into());
                Tree::new(span, Op::Builtin(Builtin::Join), [stem, digits(value)])
            }
            _ => {
                return Err(error(
                    span,
                    format!("`text` does not take `{of}`"),
                    "join the texts of its parts with `+`",
                ));
            }
        })
    }
}

fn plus_one(value: Tree) -> Tree {
    let span = value.span;
    Tree::new(span, Op::Arithmetic(Arithmetic::Add), [value, Tree::word(span, Word(1))])
}
