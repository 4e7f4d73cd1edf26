//! Checking operators.

use super::{Checker, Typed, values::mismatch};
use crate::{
    files::{Result, Span, error},
    syntax::{Arithmetic, Node, Operator},
    tree::{Op, Pattern, Tree},
    types::Type,
    vm::{Builtin, Kind, Word},
};

impl Checker<'_> {
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        sides: &[Node; 2],
        span: Span,
    ) -> Result<Typed> {
        let ((left, left_type), (right, right_type)) =
            (self.value(&sides[0])?, self.value(&sides[1])?);
        let both = left_type
            .join(&right_type)
            .ok_or_else(|| mismatch(right.span, &right_type, &left_type));
        let order = |op, of: Type, sides: [Tree; 2]| match of.is_plain() {
            true => Tree::new(span, op, sides),
            false => Tree::new(
                span,
                op,
                [Tree::new(span, Op::Builtin(Builtin::Compare), sides), Tree::number(span, 0)],
            ),
        };
        let test = match operator {
            Operator::Arithmetic(which) => {
                return arithmetic(which, (left, left_type), (right, right_type), span);
            }
            Operator::Range => {
                numbers([(&left, &left_type), (&right, &right_type)])?;
                return Ok((
                    Tree::new(span, Op::Range(Kind::Set), [left, right]),
                    Type::set(Type::Int),
                ));
            }
            Operator::Equal => equal(&both?, [left, right], span),
            Operator::Unequal => equal(&both?, [left, right], span).not(),
            Operator::Less => order(Op::Less, both?, [left, right]),
            Operator::AtMost => order(Op::AtMost, both?, [left, right]),
            Operator::Greater => order(Op::AtMost, both?, [left, right]).not(),
            Operator::AtLeast => order(Op::Less, both?, [left, right]).not(),
            Operator::In => {
                let no_items = || {
                    error(
                        right.span,
                        format!("this is `{right_type}`, which has no items"),
                        "give a set, a list or a map",
                    )
                };
                let (kind, item) = right_type.items().ok_or_else(no_items)?;
                item.join(&left_type).ok_or_else(|| mismatch(left.span, &left_type, &item))?;
                self.member(left, right, kind, span)
            }
        };
        Ok((test, Type::Bool))
    }

    pub(super) fn member(&mut self, item: Tree, mut all: Tree, kind: Kind, span: Span) -> Tree {
        if let (Op::Range(_), Some(last), Some(first)) =
            (&all.op, all.parts.get(1).cloned(), all.parts.first().cloned())
        {
            let local = self.fresh_local();
            let it = Tree::leaf(span, Op::Local(local));
            all = Tree::new(
                span,
                Op::And,
                [
                    Tree::new(span, Op::AtMost, [first, it.clone()]),
                    Tree::new(span, Op::AtMost, [it, last]),
                ],
            );
            return Tree::new(span, Op::Let(Pattern::Local(local)), [item, all]);
        }
        Tree::new(
            span,
            Op::Builtin(if kind == Kind::List { Builtin::IsInList } else { Builtin::HasKey }),
            [all, item],
        )
    }
}

/// `undef` counts as false and as empty here too, unless that word itself is written.
fn equal(of: &Type, mut sides: [Tree; 2], span: Span) -> Tree {
    if of.blank() != Word::UNDEFINED
        && !sides.iter().any(|side| matches!(side.op, Op::Word(Word::UNDEFINED)))
    {
        sides = sides.map(|side| match side.op {
            Op::Word(_) | Op::Build(_) | Op::Each(..) => side,
            _ => {
                Tree::new(span, Op::Builtin(Builtin::OrElse), [side, Tree::word(span, of.blank())])
            }
        });
    }
    Tree::new(span, Op::Equal(of.is_plain()), sides)
}

fn numbers(sides: [(&Tree, &Type); 2]) -> Result {
    let wrong = sides.into_iter().find(|(_, of)| of.join(&Type::Int).is_none());
    wrong.map_or(Ok(()), |(side, of)| Err(mismatch(side.span, of, &Type::Int)))
}

fn arithmetic(
    which: Arithmetic,
    (left, left_type): Typed,
    (mut right, mut right_type): Typed,
    span: Span,
) -> Result<Typed> {
    use Arithmetic::{Add, Multiply, Subtract};
    let is_set = matches!(left_type, Type::Set(_) | Type::Braces);
    // The thesis adds a single item to a set.
    if is_set && left_type.join(&right_type).is_none() && right_type.items().is_none() {
        (right, right_type) =
            (Tree::new(right.span, Op::Build(Kind::Set), [right]), Type::set(right_type));
    }
    let both =
        left_type.join(&right_type).ok_or_else(|| mismatch(right.span, &right_type, &left_type));
    let (builtin, of) = match (which, &left_type) {
        (Add, Type::List(_) | Type::String) => (Builtin::Join, both?),
        (Add, Type::Set(_) | Type::Map(_) | Type::Braces) => (Builtin::Union, both?),
        (Multiply, Type::Set(_) | Type::Braces)
            if right_type.join(&Type::set(Type::Any)).is_some() =>
        {
            (Builtin::Intersection, both?)
        }
        (Subtract, Type::List(_) | Type::Set(_) | Type::Map(_) | Type::Braces) => {
            let wanted = Type::set(left_type.items().map_or(Type::Any, |(_, item)| item));
            wanted.join(&right_type).ok_or_else(|| mismatch(right.span, &right_type, &wanted))?;
            (Builtin::Without, left_type)
        }
        _ => {
            numbers([(&left, &left_type), (&right, &right_type)])?;
            return Ok((Tree::new(span, Op::Arithmetic(which), [left, right]), Type::Int));
        }
    };
    Ok((Tree::new(span, Op::Builtin(builtin), [left, right]), of))
}
