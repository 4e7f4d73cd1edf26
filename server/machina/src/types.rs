//! Types. No value carries its own, so they also say how to print one.

use std::{fmt, sync::Arc};

use crate::vm::{Kind, Word};

#[derive(Clone, Debug)]
pub(crate) enum Type {
    Int,
    Bool,
    String,
    /// Perhaps of one module.
    Agent(Option<Arc<str>>),
    Enum(Arc<Enum>),
    Record(Arc<Record>),
    List(Arc<Self>),
    Set(Arc<Self>),
    Map(Arc<[Self; 2]>),
    /// That of `undef`, and of the items of an empty collection.
    Any,
    /// That of `{}`, which is a set or a map.
    Braces,
    Rule,
}

#[derive(Debug)]
pub(crate) struct Enum {
    pub name: String,
    pub constants: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Record {
    /// A tuple has no name and no module.
    pub declared: Option<(String, usize)>,
    pub fields: Vec<Field>,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: String,
    pub of: Type,
    pub is_public: bool,
}

impl Record {
    /// Whether a seat is told a field. If none is public, the record is read through functions, and is told whole.
    pub fn tells(&self, field: &Field) -> bool {
        field.is_public || self.fields.iter().all(|field| !field.is_public)
    }
}

impl Type {
    pub const AGENT: Self = Self::Agent(None);

    pub fn tuple(parts: Vec<Self>) -> Self {
        let field = |of| Field { name: String::new(), of, is_public: true };
        Self::Record(
            Record { declared: None, fields: parts.into_iter().map(field).collect() }.into(),
        )
    }

    /// A tuple, unless there is just one part.
    pub fn together(mut parts: Vec<Self>) -> Self {
        if parts.len() == 1 { parts.remove(0) } else { Self::tuple(parts) }
    }

    pub fn list(of: Self) -> Self {
        Self::List(of.into())
    }

    pub fn set(of: Self) -> Self {
        Self::Set(of.into())
    }

    pub fn map(key: Self, value: Self) -> Self {
        Self::Map([key, value].into())
    }

    /// The type that has the values of both, if there is one.
    pub fn join(&self, other: &Self) -> Option<Self> {
        Some(match (self, other) {
            (Self::Rule, Self::Rule) => Self::Rule,
            (Self::Rule, _) | (_, Self::Rule) => return None,
            (Self::Any, known) | (known, Self::Any) => known.clone(),
            (Self::Braces, known @ (Self::Set(_) | Self::Map(_) | Self::Braces))
            | (known @ (Self::Set(_) | Self::Map(_)), Self::Braces) => known.clone(),
            (Self::Int, Self::Int) | (Self::Bool, Self::Bool) | (Self::String, Self::String) => {
                self.clone()
            }
            (Self::Agent(left), Self::Agent(right)) if left == right => self.clone(),
            (Self::Agent(None), Self::Agent(_)) | (Self::Agent(_), Self::Agent(None)) => {
                Self::AGENT
            }
            (Self::Enum(left), Self::Enum(right)) if Arc::ptr_eq(left, right) => self.clone(),
            (Self::List(left), Self::List(right)) => Self::list(left.join(right)?),
            (Self::Set(left), Self::Set(right)) => Self::set(left.join(right)?),
            (Self::Map(left), Self::Map(right)) => {
                Self::map(left[0].join(&right[0])?, left[1].join(&right[1])?)
            }
            (Self::Record(left), Self::Record(right)) if Arc::ptr_eq(left, right) => self.clone(),
            (Self::Record(left), Self::Record(right))
                if left.fields.len() == right.fields.len() =>
            {
                let pairs = left.fields.iter().zip(&right.fields);
                let parts =
                    pairs.map(|(left, right)| left.of.join(&right.of)).collect::<Option<_>>()?;
                match (&left.declared, &right.declared) {
                    (None, None) => Self::tuple(parts),
                    (Some(_), None) => self.clone(),
                    (None, Some(_)) => other.clone(),
                    (Some(_), Some(_)) => return None,
                }
            }
            _ => return None,
        })
    }

    fn parts(&self) -> Vec<&Self> {
        match self {
            Self::Record(record) => record.fields.iter().map(|field| &field.of).collect(),
            Self::List(item) | Self::Set(item) => vec![item],
            Self::Map(pair) => pair.iter().collect(),
            _ => Vec::new(),
        }
    }

    /// The type of a collection's word at this index.
    pub fn part(&self, index: usize) -> &Self {
        match self {
            Self::Record(record) => record.fields.get(index).map_or(&Self::Any, |field| &field.of),
            Self::List(item) | Self::Set(item) => item,
            Self::Map(pair) => &pair[index % 2],
            _ => &Self::Any,
        }
    }

    pub fn size(&self) -> usize {
        1 + self.parts().into_iter().map(Self::size).sum::<usize>()
    }

    pub fn is_known(&self) -> bool {
        !matches!(self, Self::Any | Self::Braces) && self.parts().into_iter().all(Self::is_known)
    }

    /// Whether a seat is told all of a value.
    pub fn is_told_whole(&self) -> bool {
        let hides = matches!(self, Self::Record(record) if record.fields.iter().any(|field| !record.tells(field)));
        !hides && self.parts().into_iter().all(Self::is_told_whole)
    }

    /// Whether its values are equal only if their words are.
    pub fn is_plain(&self) -> bool {
        matches!(self, Self::Int | Self::Bool | Self::Agent(_) | Self::Enum(_))
    }

    /// Which kind of collection it is, and what `in` goes through.
    pub fn items(&self) -> Option<(Kind, Self)> {
        match self {
            Self::List(item) => Some((Kind::List, (**item).clone())),
            Self::Set(item) => Some((Kind::Set, (**item).clone())),
            Self::Map(pair) => Some((Kind::Map, pair[0].clone())),
            Self::Braces => Some((Kind::Set, Self::Any)),
            _ => None,
        }
    }

    /// The value of a dynamic function that has not been given one.
    pub fn blank(&self) -> Word {
        match self {
            Self::Bool => Word::FALSE,
            Self::List(_) | Self::Set(_) | Self::Map(_) | Self::Braces => Word::EMPTY,
            _ => Word::UNDEFINED,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inner =
            |of: &Self| if let Self::Map(_) = of { format!("({of})") } else { of.to_string() };
        match self {
            Self::Int => f.write_str("Int"),
            Self::Bool => f.write_str("Bool"),
            Self::String => f.write_str("String"),
            Self::Agent(None) => f.write_str("Agent"),
            Self::Agent(Some(module)) => write!(f, "Agent of {module}"),
            Self::Enum(declared) => f.write_str(&declared.name),
            Self::Record(record) => match &record.declared {
                Some((name, _)) => f.write_str(name),
                None => write!(
                    f,
                    "({})",
                    self.parts().into_iter().map(Self::to_string).collect::<Vec<_>>().join(", ")
                ),
            },
            Self::List(item) => write!(f, "list of {}", inner(item)),
            Self::Set(item) => write!(f, "set of {}", inner(item)),
            Self::Map(pair) => write!(f, "{} -> {}", inner(&pair[0]), pair[1]),
            Self::Any => f.write_str("anything"),
            Self::Braces => f.write_str("an empty set or map"),
            Self::Rule => f.write_str("a rule"),
        }
    }
}
