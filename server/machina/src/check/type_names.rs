//! From what a file calls a type to the type.

use super::{Checker, Progress, names::TYPES};
use crate::{
    files::{Result, Span, error},
    syntax::{Name, TypeMeaning, TypeName},
    types::{Field, Record, Type},
};

impl Checker<'_> {
    pub(super) fn declared_type(&mut self, number: usize) -> Result<Type> {
        let (module, declaration, progress) = &mut self.types[number];
        let (module, declaration) = (*module, *declaration);
        let Name { text, span } = &declaration.name;
        match progress {
            Progress::Done(of) => return Ok(of.clone()),
            Progress::Begun => {
                let fix = "number the parts, and keep them in a list or a map";
                return Err(error(*span, format!("the type `{text}` contains itself"), fix));
            }
            Progress::NotBegun => *progress = Progress::Begun,
        }
        let outer = std::mem::replace(&mut self.context.module, module);
        let of = match &declaration.meaning {
            TypeMeaning::Alias(name) => self.type_called(name, *span)?,
            TypeMeaning::Record(declared) => {
                let mut fields = Vec::new();
                for (index, (name, of, is_public)) in declared.iter().enumerate() {
                    if let Some((twin, ..)) =
                        declared[..index].iter().find(|(it, ..)| it.text == name.text)
                    {
                        return Err(self.twice(name, twin.span));
                    }
                    fields.push(Field {
                        name: name.text.clone(),
                        of: self.type_called(of, name.span)?,
                        is_public: *is_public,
                    });
                }
                Self::bounded(
                    *span,
                    Type::Record(Record { declared: Some((text.clone(), module)), fields }.into()),
                )?
            }
            TypeMeaning::Enum { .. } => unreachable!("an enumeration is done as it is declared"),
        };
        self.context.module = outer;
        self.types[number].2 = Progress::Done(of.clone());
        Ok(of)
    }

    pub(super) fn type_called(&mut self, name: &TypeName, span: Span) -> Result<Type> {
        let mut inner =
            |name: &TypeName| self.deeper(span, |checker| checker.type_called(name, span));
        let of = match name {
            TypeName::List(item) => Type::list(inner(item)?),
            TypeName::Set(item) => Type::set(inner(item)?),
            TypeName::Map(key, value) => Type::map(inner(key)?, inner(value)?),
            TypeName::Tuple(parts) => Type::tuple(parts.iter().map(inner).collect::<Result<_>>()?),
            TypeName::AgentOf(module) => self
                .module_called(module)
                .map(|_| Type::Agent(Some(module.text.as_str().into())))?,
            TypeName::Named(Some(module), name) => {
                let number = self.exported(TYPES, self.module_called(module)?, name)?;
                self.deeper(span, |checker| checker.declared_type(number))?
            }
            TypeName::Named(None, name) => match self.simple_type(name)? {
                Some(of) => of,
                None => {
                    return Err(self.unknown(
                        TYPES,
                        name,
                        "type",
                        &["Int", "Bool", "String", "Agent"],
                    ));
                }
            },
        };
        Self::bounded(span, of)
    }

    pub(super) fn simple_type(&mut self, name: &Name) -> Result<Option<Type>> {
        Ok(Some(match (self.find(TYPES, name)?, &*name.text) {
            (Some(number), _) => self.deeper(name.span, |checker| checker.declared_type(number))?,
            (None, "Int" | "Integer") => Type::Int,
            (None, "Bool" | "Boolean") => Type::Bool,
            (None, "String") => Type::String,
            (None, "Agent" | "agent") => Type::AGENT,
            (None, _) => return Ok(None),
        }))
    }
}
