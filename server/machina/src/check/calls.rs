//! Checking names, calls, fields, and looking into collections.

use super::{
    ACTIVE, ALL_AGENTS, Checker, Meaning, TIMER, Typed, builtins,
    names::{TYPES, VALUES, guess},
};
use crate::{
    files::{Error, Result, Span, error},
    syntax::{Form, Name, Node},
    tree::{Op, Tree},
    types::{Field, Record, Type},
    vm::Kind,
};

pub(super) fn wrong_count(
    span: Span,
    name: &str,
    wanted: usize,
    given: usize,
    form: &str,
) -> Box<Error> {
    let wanted = match wanted {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{wanted} arguments"),
    };
    error(span, format!("`{name}` takes {wanted}, and is given {given}"), format!("write `{form}`"))
}

impl Checker<'_> {
    pub(super) fn apply(&mut self, value: &Node, arguments: &[Node], span: Span) -> Result<Typed> {
        match &value.form {
            Form::Name(text) => self.named(
                None,
                &Name { text: text.clone(), span: value.span },
                Some(arguments),
                span,
            ),
            Form::Field(value, name) => self.field(value, name, Some(arguments), span),
            _ => self.value(value).and_then(|value| self.look_into(value, Some(arguments), span)),
        }
    }

    pub(super) fn named(
        &mut self,
        module: Option<usize>,
        name: &Name,
        arguments: Option<&[Node]>,
        span: Span,
    ) -> Result<Typed> {
        if let Some(local) = self.local(&name.text).filter(|_| module.is_none()) {
            let op = if local.is_variable {
                Op::Variable(local.number)
            } else {
                Op::Local(local.number)
            };
            return self.look_into((Tree::leaf(name.span, op), local.of.clone()), arguments, span);
        }
        let is_a_type = |from: usize| {
            !self.scopes[from].values.contains_key(&name.text)
                && self.scopes[from].types.contains_key(&name.text)
        };
        let meaning = match module {
            Some(from) if is_a_type(from) => {
                let of = self.declared_type(self.exported(TYPES, from, name)?)?;
                return self.of_type(of, name, arguments, span);
            }
            Some(from) => Some(self.exported(VALUES, from, name)?),
            None => self.find(VALUES, name)?,
        };
        let slot = |op: fn(u32) -> Op, slot: u32| {
            (Tree::leaf(name.span, op(slot)), self.checked.slots[slot as usize].of.clone())
        };
        let value = match (meaning, &*name.text) {
            (Some(Meaning::Function(function)), _) => return self.call(function, arguments, span),
            (Some(Meaning::Constant(word, of, _)), _) => (Tree::word(name.span, word), of),
            (None, "machActive") => slot(Op::Slot, ACTIVE),
            (None, "machAllAgents") => slot(Op::Guarded, ALL_AGENTS),
            (None, "machTimer") => slot(Op::Slot, TIMER),
            (None, "seats") => match self.all_of(&Type::AGENT, name.span) {
                Some(seats) => (seats, Type::list(Type::AGENT)),
                None => {
                    return Err(error(
                        span,
                        "no module declares the seats",
                        "add a section such as `seats: white, black`",
                    ));
                }
            },
            (None, text) if builtins::NAMES.contains(&text) && arguments.is_some() => {
                return self.builtin(text, arguments.unwrap_or_default(), span);
            }
            (None, _) => match self.simple_type(name)? {
                Some(of) => return self.of_type(of, name, arguments, span),
                None => return Err(self.unknown_value(name)),
            },
        };
        self.look_into(value, arguments, span)
    }

    /// A record's type makes one, and an enumeration is the set of its constants.
    fn of_type(
        &mut self,
        of: Type,
        name: &Name,
        arguments: Option<&[Node]>,
        span: Span,
    ) -> Result<Typed> {
        if let Type::Record(record) = &of {
            let given = arguments.unwrap_or_default();
            if given.len() != record.fields.len() {
                let fields = record
                    .fields
                    .iter()
                    .map(|it| if it.name.is_empty() { it.of.to_string() } else { it.name.clone() });
                let form = format!("{}({})", name.text, fields.collect::<Vec<_>>().join(", "));
                return Err(wrong_count(span, &name.text, record.fields.len(), given.len(), &form));
            }
            let parts =
                given.iter().zip(&record.fields).map(|(it, field)| self.expect(it, &field.of));
            return Ok((
                Tree::new(span, Op::Build(Kind::Record), parts.collect::<Result<Vec<_>>>()?),
                of,
            ));
        }
        match self
            .all_of(&of, span)
            .filter(|_| arguments.is_none() && !matches!(of, Type::Agent(_)))
        {
            Some(all) => Ok((all, Type::set(of))),
            None => Err(error(
                span,
                format!("`{}` is a type, and not a value", name.text),
                "only an enumeration stands for its values. Numbers are written `1 .. n`, and the players of a game `seats`",
            )),
        }
    }

    fn call(&mut self, function: usize, arguments: Option<&[Node]>, span: Span) -> Result<Typed> {
        if self.pending[function].slot.is_some() && !self.is_told(function) {
            let whole = (self.use_of(function, Vec::new(), span), self.stored_type(function)?);
            return self.look_into(whole, arguments, span);
        }
        let (parameters, result) = self.signature(function)?;
        let is_looked_into = parameters.is_empty() && result.items().is_some();
        let given = self.arguments(
            function,
            &parameters,
            arguments.filter(|_| !is_looked_into).unwrap_or_default(),
            span,
        )?;
        let used = match self.is_told(function) {
            true => self.told(function, given, &result, span),
            false => self.use_of(function, given, span),
        };
        self.look_into((used, result), arguments.filter(|_| is_looked_into), span)
    }

    pub(super) fn arguments(
        &mut self,
        function: usize,
        parameters: &[Type],
        given: &[Node],
        span: Span,
    ) -> Result<Vec<Tree>> {
        if given.len() != parameters.len() {
            let name = &self.checked.functions[function].name;
            let form = if parameters.is_empty() {
                name.clone()
            } else {
                format!("{name}{}", Type::tuple(parameters.to_vec()))
            };
            return Err(wrong_count(span, name, parameters.len(), given.len(), &form));
        }
        given.iter().zip(parameters).map(|(argument, of)| self.expect(argument, of)).collect()
    }

    /// A call with checked arguments. Those of a dynamic function may be left out.
    pub(super) fn use_of(&self, function: usize, arguments: Vec<Tree>, span: Span) -> Tree {
        match self.pending[function].slot.map(|slot| Tree::leaf(span, Op::Slot(slot))) {
            None => Tree::new(span, Op::Call(function), arguments),
            Some(whole) if arguments.is_empty() => whole,
            Some(whole) => {
                Tree::new(span, Op::Part(Kind::Map), [whole, Tree::together(span, arguments)])
            }
        }
    }

    fn look_into(
        &mut self,
        (whole, of): Typed,
        arguments: Option<&[Node]>,
        span: Span,
    ) -> Result<Typed> {
        let Some(arguments) = arguments.filter(|arguments| !arguments.is_empty()) else {
            return Ok((whole, of));
        };
        let (kind, key, result) = match &of {
            Type::List(item) => (Kind::List, Type::Int, (**item).clone()),
            Type::Set(item) => (Kind::Set, (**item).clone(), Type::Bool),
            Type::Map(pair) => (Kind::Map, pair[0].clone(), pair[1].clone()),
            _ => {
                return Err(error(
                    span,
                    format!("this is `{of}`, which takes no arguments"),
                    "only a function, a list, a set and a map do. To multiply, write `*`",
                ));
            }
        };
        let key = match arguments {
            [only] => self.expect(only, &key)?,
            _ => self.expect(&Node { span, form: Form::Tuple(arguments.to_vec()) }, &key)?,
        };
        Ok((Tree::new(span, Op::Part(kind), [whole, key]), result))
    }

    pub(super) fn field(
        &mut self,
        value: &Node,
        name: &Name,
        arguments: Option<&[Node]>,
        span: Span,
    ) -> Result<Typed> {
        if let Form::Name(text) = &value.form {
            let module = Name { text: text.clone(), span: value.span };
            let has_it = |from: usize| {
                self.scopes[from].values.contains_key(&name.text)
                    || self.scopes[from].types.contains_key(&name.text)
            };
            let is_module = |from: usize| {
                has_it(from) || self.find(VALUES, &module).is_ok_and(|found| found.is_none())
            };
            if self.local(text).is_none() && self.modules.index(text).is_some_and(is_module) {
                return self.named(Some(self.module_called(&module)?), name, arguments, span);
            }
        }
        let (whole, of) = self.value(value)?;
        let Type::Record(record) = &of else {
            let fix = match of {
                Type::Agent(_) => {
                    "keep what an agent has in a map, as in `place : Agent -> Int`, and write `place(a)`"
                }
                _ => "only a record has fields. A built-in function comes first, as in `size(x)`",
            };
            return Err(error(name.span, format!("`{of}` has no field `{}`", name.text), fix));
        };
        let Some(index) = record.fields.iter().position(|field| field.name == name.text) else {
            let names: Vec<&str> = record.fields.iter().map(|field| &*field.name).collect();
            let fix = match record.declared {
                Some(_) => format!("{}it has: {}", guess(&name.text, names.clone()), names.join(", ")),
                None => "take a tuple apart with `let (a, b) = ... in`, or declare the record's type here".to_owned(),
            };
            return Err(error(name.span, format!("`{of}` has no field `{}`", name.text), fix));
        };
        self.check_field(record, &record.fields[index], name.span)?;
        let part = Tree::new(
            value.span.to(name.span),
            Op::Part(Kind::Record),
            [whole, Tree::number(name.span, index)],
        );
        self.look_into((part, record.fields[index].of.clone()), arguments, span)
    }

    pub(super) fn check_field(&self, record: &Record, field: &Field, span: Span) -> Result {
        match &record.declared {
            Some((name, owner)) if !field.is_public && !self.is_trusted_by(*owner) => {
                let module = &self.modules.all[*owner].name.text;
                let cause = format!(
                    "the field `{}` of {name} is private to the module {module}",
                    field.name
                );
                Err(error(
                    span,
                    cause,
                    "write `public` before the field, or read it with a public function of that module",
                ))
            }
            _ => Ok(()),
        }
    }
}
