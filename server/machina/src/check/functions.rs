//! Checking a declared function or action.

use super::{Checker, Context, Head, Meaning, Progress};
use crate::{
    files::{Result, error},
    syntax::{self, Class, Domain, Form, Operator},
    tree::{Op, Setting, Tree},
    types::Type,
    vm::Kind,
};

impl<'a> Checker<'a> {
    fn declaration(&self, function: usize) -> &'a syntax::Function {
        self.pending[function].declaration.expect("what the checker makes is done already")
    }

    /// Checks something of another function, and comes back.
    fn aside<T>(
        &mut self,
        context: Context,
        check: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = std::mem::replace(&mut self.context, context);
        let checked = check(self);
        self.context = outer;
        checked
    }

    /// Checks the parameters, and the type of the result if it is written.
    pub(super) fn head(&mut self, function: usize) -> Result<Head> {
        let (declaration, module) =
            (self.declaration(function), self.checked.functions[function].module);
        let syntax::Name { text, span } = &declaration.name;
        match &self.pending[function].head {
            Progress::Done(head) => return Ok(head.clone()),
            Progress::Begun => {
                return Err(error(
                    *span,
                    format!("the parameters of `{text}` depend on `{text}` itself"),
                    "give them types, or other values",
                ));
            }
            Progress::NotBegun => self.pending[function].head = Progress::Begun,
        }
        let context =
            Context { module, local_count: declaration.parameters.len(), ..Context::default() };
        let head = self.aside(context, |checker| {
            let (mut types, mut parameters) = (Vec::new(), Vec::new());
            for (number, (pattern, domain)) in declaration.parameters.iter().enumerate() {
                let (values, of) = match domain {
                    Domain::In(values) => {
                        checker.options(values).map(|(values, of)| (Some(values), of))?
                    }
                    Domain::Type(name) => {
                        let of = checker.type_called(name, pattern.span())?;
                        (checker.all_of(&of, pattern.span()), of)
                    }
                };
                if !of.is_known() {
                    return Err(error(
                        pattern.span(),
                        "the type of this parameter is not known",
                        "give it values whose type is declared",
                    ));
                }
                parameters.push((checker.bind_parameter(pattern, number, &of)?, values));
                types.push(of);
            }
            if let Some(name) = &declaration.result {
                let result = checker.type_called(name, *span)?;
                checker.checked.functions[function].result = result;
                checker.pending[function].has_result = true;
            }
            checker.checked.functions[function].parameters = types;
            Ok(Head { context: checker.context.clone(), parameters })
        })?;
        self.pending[function].head = Progress::Done(head.clone());
        Ok(head)
    }

    pub(super) fn signature(&mut self, function: usize) -> Result<(Vec<Type>, Type)> {
        if self.pending[function].declaration.is_some()
            && !matches!(self.pending[function].head, Progress::Done(_))
        {
            self.head(function)?;
        }
        if !self.pending[function].has_result {
            if let Progress::Begun = self.pending[function].body {
                let syntax::Name { text, span } = &self.declaration(function).name;
                return Err(error(
                    *span,
                    format!("`{text}` uses itself, so its type must be written"),
                    format!("write it as in `{text} : Int := ...`"),
                ));
            }
            self.body(function)?;
        }
        let function = &self.checked.functions[function];
        Ok((function.parameters.clone(), function.result.clone()))
    }

    /// The type of the whole of a dynamic function.
    pub(super) fn stored_type(&mut self, function: usize) -> Result<Type> {
        let (parameters, result) = self.signature(function)?;
        Ok(if parameters.is_empty() {
            result
        } else {
            Type::map(Type::together(parameters), result)
        })
    }

    pub(super) fn body(&mut self, function: usize) -> Result {
        let Progress::NotBegun = self.pending[function].body else { return Ok(()) };
        let (head, declaration) = (self.head(function)?, self.declaration(function));
        self.pending[function].body = Progress::Begun;
        let context =
            Context { is_in_loop: declaration.class == Class::Loop, ..head.context.clone() };
        let body = self.aside(context, |checker| checker.meaning_of(function, declaration))?;
        self.checked.functions[function].body = head.around(body);
        (self.pending[function].body, self.pending[function].has_result) =
            (Progress::Done(()), true);
        if let Some(slot) = self.pending[function].slot {
            let of = self.stored_type(function)?;
            if !of.is_known() {
                let syntax::Name { text, span } = &declaration.name;
                return Err(error(
                    *span,
                    format!("the first value of `{text}` does not show its type"),
                    format!("write it, as in `{text} : set of Int := {{}}`"),
                ));
            }
            self.checked.slots[slot as usize].of = of;
        }
        Ok(())
    }

    fn meaning_of(&mut self, function: usize, declaration: &'a syntax::Function) -> Result<Tree> {
        let (span, class) = (declaration.name.span, declaration.class);
        if let Some(guard) = declaration.guard.as_ref().filter(|_| !self.is_move(function)) {
            return Err(error(
                guard.span,
                "only a move has a guard",
                "make the action public, in the module that has `seats`, or use `if` in its body",
            ));
        }
        let arguments = || {
            (0..declaration.parameters.len())
                .map(|local| Tree::leaf(span, Op::Local(local)))
                .collect::<Vec<_>>()
        };
        let (body, of) = match (self.supplier(function), &declaration.body) {
            (Some(supplier), _) => {
                let (wanted, (given, result)) =
                    (self.checked.functions[function].clone(), self.signature(supplier)?);
                let fits = given.len() == wanted.parameters.len()
                    && given.iter().zip(&wanted.parameters).all(|(a, b)| a.join(b).is_some());
                let is_alike = matches!(result, Type::Rule) == class.is_action();
                if !fits
                    || !is_alike
                    || self.pending[function].has_result && result.join(&wanted.result).is_none()
                {
                    let module = &self.modules.all[wanted.module].name.text;
                    let parameters = if wanted.parameters.is_empty() {
                        String::new()
                    } else {
                        Type::tuple(wanted.parameters).to_string()
                    };
                    let fix = format!(
                        "give it the types `{}{parameters} : {}`, or rename it",
                        wanted.name, wanted.result
                    );
                    return Err(error(
                        self.checked.functions[supplier].span,
                        format!(
                            "this supplies an external function of {module}, but has other types"
                        ),
                        fix,
                    ));
                }
                (self.use_of(supplier, arguments(), self.checked.functions[supplier].span), result)
            }
            (None, Some(body)) if class.is_action() => {
                let rule = self.rule(body)?;
                return Ok(if class == Class::Loop {
                    Tree::new(span, Op::Loop, [rule])
                } else {
                    rule
                });
            }
            (None, Some(body)) if self.pending[function].has_result => {
                let of = self.checked.functions[function].result.clone();
                (self.expect(body, &of)?, of)
            }
            (None, Some(body)) => self.value(body)?,
            (None, None) if class == Class::Dynamic => return Ok(Tree::leaf(span, Op::Block)),
            (None, None) if class == Class::ExternalAction => {
                return Ok(Tree::new(
                    span,
                    Op::Emit(function),
                    [Tree::together(span, arguments())],
                ));
            }
            (None, None) => return self.asked(function),
        };
        if !self.pending[function].has_result {
            self.checked.functions[function].result = of;
        }
        if class == Class::External && self.supplier(function).is_none() {
            self.add_setting(function, declaration)?;
        }
        Ok(body)
    }

    /// The function of the same name, in a module that imports this external one's.
    fn supplier(&self, function: usize) -> Option<usize> {
        let wanted = &self.checked.functions[function];
        if !matches!(wanted.class, Class::External | Class::ExternalAction) {
            return None;
        }
        let name = &self.modules.all[wanted.module].name.text;
        let may_supply = |module: &usize| {
            let imports_it =
                self.modules.all[*module].imports.iter().any(|import| import.module.text == *name);
            *module != wanted.module
                && !self.is_library(*module)
                && (imports_it || self.is_library(wanted.module))
                && self.is_player(*module) == self.is_player(wanted.module)
        };
        (0..self.scopes.len()).filter(may_supply).find_map(|module| {
            match self.scopes[module].values.get(&wanted.name)?.meaning {
                Meaning::Function(supplier) => Some(supplier),
                Meaning::Constant(..) => None,
            }
        })
    }

    /// An external function with no value of its own is read from the input.
    fn asked(&mut self, function: usize) -> Result<Tree> {
        let wanted = &self.checked.functions[function];
        let (name, module) = (&wanted.name, &self.modules.all[wanted.module].name.text);
        if self.checked.game.is_none()
            && wanted.parameters.is_empty()
            && self.pending[function].has_result
            && !self.is_library(wanted.module)
        {
            return Ok(Tree::leaf(wanted.span, Op::Ask(function)));
        }
        let cause = format!("nothing supplies the external function `{name}` of {module}");
        if !self.is_library(wanted.module) {
            return Err(error(
                wanted.span,
                cause,
                "give it a value with `:=`, or declare a function of that name in a module that imports this one",
            ));
        }
        let imports = self
            .modules
            .all
            .iter()
            .flat_map(|it| &it.imports)
            .filter(|it| !self.modules.files.is_library(it.module.span));
        let import = imports
            .min_by_key(|import| import.module.text != *module)
            .map_or(wanted.span, |import| import.module.span);
        Err(error(
            import,
            cause,
            format!("declare `{}` in your own module", self.modules.files.quote(wanted.span)),
        ))
    }

    fn add_setting(&mut self, function: usize, declaration: &'a syntax::Function) -> Result {
        let checked = &self.checked.functions[function];
        let is_simple =
            checked.parameters.is_empty() && matches!(checked.result, Type::Int | Type::Bool);
        if !is_simple || self.is_library(checked.module) || self.is_player(checked.module) {
            return Ok(());
        }
        let range = declaration.range.as_ref().map(|range| {
            let Form::Binary(Operator::Range, ends) = &range.form else {
                return Err(error(
                    range.span,
                    "the values of a setting are a range",
                    "write it as in `width in 2 .. 64 := 20`",
                ));
            };
            let ends = [self.expect(&ends[0], &Type::Int)?, self.expect(&ends[1], &Type::Int)?];
            let pair = (
                Tree::new(range.span, Op::Build(Kind::Record), ends),
                Type::tuple(vec![Type::Int; 2]),
            );
            Ok(self.make("the range of a setting", Class::Static, Vec::new(), pair))
        });
        self.checked.settings.push(Setting { function, range: range.transpose()? });
        Ok(())
    }
}

impl Head {
    /// Something that may use the parts of the parameters.
    pub(super) fn around(&self, inner: Tree) -> Tree {
        self.parameters.iter().enumerate().rfold(
            inner,
            |inner, (local, (pattern, _))| match pattern {
                Some(pattern) => Tree::new(
                    inner.span,
                    Op::Let(pattern.clone()),
                    [Tree::leaf(inner.span, Op::Local(local)), inner],
                ),
                None => inner,
            },
        )
    }
}
