//! The built-in functions.

use super::{Kind, Outcome, Vm, Word, fault, interpreter::no_number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    Abs,
    Sqrt,
    Power,
    BitAnd,
    BitOr,
    BitXor,
    Digits,
    /// -1, 0 or 1.
    Compare,
    Lesser,
    Greater,
    /// The first, unless it is `undef`.
    OrElse,
    Digest,
    Size,
    Sum,
    Least,
    Greatest,
    Head,
    Last,
    Take,
    Drop,
    Cons,
    Count,
    IndexOf,
    IsInList,
    /// Of a set or a map.
    HasKey,
    Join,
    /// Of two maps, the second wins.
    Union,
    Intersection,
    Without,
    Reverse,
    Sort,
    ToList,
    ToSet,
    Keys,
    Values,
}

impl Vm<'_> {
    /// One that takes a single argument ignores `b`.
    pub(super) fn builtin(&mut self, builtin: Builtin, a: Word, b: Word) -> Outcome {
        use Builtin as B;
        let heap = &mut *self.heap;
        let (start, count) = (heap.len(), |count: usize| Word(count as i64));
        let is_map = a.kind() == Kind::Map;
        Ok(match builtin {
            B::Abs | B::Sqrt | B::Power | B::BitAnd | B::BitOr | B::BitXor => {
                arithmetic(builtin, a, b)?
            }
            B::Digits => {
                heap.text(&if a == Word::UNDEFINED { "undef".to_owned() } else { a.0.to_string() })?
            }
            B::Compare => Word(heap.compare(a, b) as i64),
            B::Lesser | B::Greater if a.min(b) == Word::UNDEFINED => return Err(no_number([a, b])),
            B::Lesser | B::Greater => {
                if heap.compare(a, b).is_le() == (builtin == B::Lesser) {
                    a
                } else {
                    b
                }
            }
            B::OrElse => {
                if a == Word::UNDEFINED {
                    b
                } else {
                    a
                }
            }
            B::Digest => Word((heap.digest(0, a) >> 4) as i64),
            B::Size => count(if is_map { a.len() / 2 } else { a.len() }),
            B::Head => heap.items(a).first().copied().unwrap_or(Word::UNDEFINED),
            B::Last => heap.items(a).last().copied().unwrap_or(Word::UNDEFINED),
            B::Take | B::Drop if !b.is_number() => return Err(no_number([b; 2])),
            B::Take | B::Drop if a.len() == 0 => Word::EMPTY,
            B::Take => a.first(b.0.clamp(0, a.len() as i64) as usize),
            B::Drop => a.skip(b.0.clamp(0, a.len() as i64) as usize),
            B::HasKey => heap.search(a, is_map, b).is_ok().into(),
            B::ToList => a.with_kind(Kind::List),
            B::Cons => {
                heap.words.push(a);
                heap.copy(b, 0..b.len());
                heap.seal(Kind::List, start)?
            }
            B::Join | B::Union if b.len() == 0 && a.is_collection() => a,
            B::Join | B::Union if a.len() == 0 && b.is_collection() => b,
            B::Without if b.len() == 1 && a.kind() == Kind::Set => {
                heap.with(Kind::Set, a, &[(heap.items(b)[0], Word::FALSE)])?
            }
            B::Join => {
                heap.copy(a, 0..a.len());
                heap.copy(b, 0..b.len());
                heap.seal(Kind::List, start)?
            }
            B::Count | B::IndexOf | B::IsInList => {
                let (items, is_it) = (heap.items(a), |&item: &Word| heap.equal(item, b));
                heap.spend(items.len() / 2);
                match builtin {
                    B::Count => count(items.iter().filter(|item| is_it(item)).count()),
                    B::IndexOf => items
                        .iter()
                        .position(is_it)
                        .map_or(Word::UNDEFINED, |index| count(index + 1)),
                    _ => items.iter().any(is_it).into(),
                }
            }
            B::Sum | B::Least | B::Greatest => {
                heap.spend(a.len());
                let mut items = heap.items(a).iter().copied();
                let add = |sum: Word, item: Word| {
                    Some(Word(sum.0.wrapping_add(item.0)))
                        .filter(|it| it.is_number())
                        .ok_or_else(|| no_number([sum, item]))
                };
                match builtin {
                    B::Sum => items.try_fold(Word(0), add)?,
                    B::Least => {
                        items.min_by(|&a, &b| heap.compare(a, b)).unwrap_or(Word::UNDEFINED)
                    }
                    _ => items.max_by(|&a, &b| heap.compare(a, b)).unwrap_or(Word::UNDEFINED),
                }
            }
            _ => self.rearranged(builtin, a, b)?,
        })
    }

    /// Those that make a collection from some of the items of others.
    fn rearranged(&mut self, builtin: Builtin, a: Word, b: Word) -> Outcome {
        use Builtin as B;
        let (heap, out) = (&mut *self.heap, &mut self.scratch.items);
        let (start, items, is_map) = (out.len(), heap.items(a), a.kind() == Kind::Map);
        heap.spend(2 * (a.len() + if let B::Union = builtin { b.len() } else { 0 }));
        let kind = match builtin {
            B::Union | B::Intersection | B::Without => {
                let is_in_b =
                    |entry: &&[Word]| heap.search(b, b.kind() == Kind::Map, entry[0]).is_ok();
                out.extend(
                    items
                        .chunks(1 + usize::from(is_map))
                        .filter(|it| is_in_b(it) == (builtin == B::Intersection))
                        .flatten(),
                );
                if builtin == B::Union {
                    out.extend(heap.items(b));
                }
                a.kind()
            }
            B::Keys | B::Values => {
                out.extend(items.iter().skip(usize::from(builtin == B::Values)).step_by(2));
                if builtin == B::Keys { Kind::Set } else { Kind::List }
            }
            _ => {
                out.extend(items);
                match builtin {
                    B::Reverse => out[start..].reverse(),
                    B::Sort => heap.sort(&mut out[start..])?,
                    _ => {}
                }
                if builtin == B::ToSet { Kind::Set } else { Kind::List }
            }
        };
        let made = if let B::Union | B::ToSet = builtin {
            heap.build(kind, &mut out[start..])
        } else {
            heap.make(kind, &out[start..])
        };
        out.truncate(start);
        made
    }
}

fn arithmetic(builtin: Builtin, a: Word, b: Word) -> Outcome {
    let result = match builtin {
        _ if a.min(b) == Word::UNDEFINED => None,
        Builtin::Abs => Some(a.0.abs()),
        Builtin::Sqrt if a.0 < 0 => {
            return Err(fault(
                "this is the square root of a negative number",
                "test the number first",
            ));
        }
        Builtin::Sqrt => Some(a.0.isqrt()),
        Builtin::Power if b.0 < 0 => {
            return Err(fault(
                "this power has a negative exponent",
                "numbers are whole, so divide instead",
            ));
        }
        Builtin::Power => u32::try_from(b.0).ok().and_then(|exponent| a.0.checked_pow(exponent)),
        Builtin::BitAnd => Some(a.0 & b.0),
        Builtin::BitOr => Some(a.0 | b.0),
        _ => Some(a.0 ^ b.0),
    };
    result.map(Word).filter(|result| result.is_number()).ok_or_else(|| no_number([a, b]))
}
