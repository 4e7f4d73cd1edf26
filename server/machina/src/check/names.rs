//! Which names a module has, and which of the others' it can see.

use std::collections::HashMap;

use arena_input::nearest;

use super::{Checker, Entry, Meaning, Pending, Progress, Scope, builtins};
use crate::{
    files::{Error, Result, Span, error},
    syntax::{Class, Name, TypeMeaning},
    tree::{Function, Op, Slot, Tree},
    types::{Enum, Type},
    vm::Word,
};

/// The values or the types of a scope.
type Table<T> = fn(&Scope) -> &HashMap<String, Entry<T>>;

const MACHINE_NAMES: [&str; 3] = ["machActive", "machAllAgents", "machTimer"];

pub(super) const VALUES: Table<Meaning> = |scope| &scope.values;
pub(super) const TYPES: Table<usize> = |scope| &scope.types;

/// `did you mean ...? `, or nothing.
pub(super) fn guess<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let mut known: Vec<(String, &str)> =
        known.into_iter().map(|it| (it.to_lowercase(), it)).collect();
    known.sort();
    let nearest = nearest(name, known.iter().map(|(lower, _)| &**lower));
    let found = known.iter().find(|(lower, it)| Some(&**lower) == nearest && *it != name);
    found.map(|(_, it)| format!("did you mean `{it}`? ")).unwrap_or_default()
}

impl Checker<'_> {
    pub(super) fn declare(&mut self, number: usize) -> Result {
        let module = &self.modules.all[number];
        self.scopes.push(Scope::default());
        for declaration in &module.types {
            let (name, index, mut progress) =
                (&declaration.name, self.types.len(), Progress::NotBegun);
            let entry = Entry { meaning: index, span: name.span, is_public: declaration.is_public };
            if let Some(twin) = self.scopes[number].types.insert(name.text.clone(), entry) {
                return Err(self.twice(name, twin.span));
            }
            if let TypeMeaning::Enum { constants, are_public } = &declaration.meaning {
                let texts = constants.iter().map(|constant| constant.text.clone()).collect();
                let of = Type::Enum(Enum { name: name.text.clone(), constants: texts }.into());
                for (value, constant) in (0..).zip(constants) {
                    let meaning = Meaning::Constant(Word(value), of.clone(), Some(index));
                    self.declare_value(number, constant, meaning, *are_public)?;
                }
                progress = Progress::Done(of);
            }
            self.types.push((number, declaration, progress));
        }
        for declaration in &module.functions {
            let (Name { text, span }, class, index) =
                (declaration.name.clone(), declaration.class, self.pending.len());
            self.declare_value(
                number,
                &declaration.name,
                Meaning::Function(index),
                declaration.is_public,
            )?;
            let first = declaration.body.as_ref().map(|_| index);
            let slot = Slot { name: text.clone(), of: Type::Any, first, module: Some(number) };
            let slot = (class == Class::Dynamic).then(|| self.add_slot(slot));
            self.pending.push(Pending {
                declaration: Some(declaration),
                slot,
                has_result: class.is_action(),
                ..Pending::default()
            });
            let (parameters, body) = (Vec::new(), Tree::leaf(span, Op::Block));
            self.checked.functions.push(Function {
                name: text,
                span,
                module: number,
                class,
                parameters,
                result: Type::Rule,
                body,
            });
        }
        Ok(())
    }

    pub(super) fn declare_value(
        &mut self,
        module: usize,
        name: &Name,
        meaning: Meaning,
        is_public: bool,
    ) -> Result {
        let entry = Entry { meaning, span: name.span, is_public };
        if MACHINE_NAMES.contains(&&*name.text) {
            return Err(error(
                name.span,
                format!("`{}` is built in", name.text),
                "delete this declaration, and just use it. Give it its first value in `init`",
            ));
        }
        let twin = self.scopes[module].values.insert(name.text.clone(), entry);
        twin.map_or(Ok(()), |twin| Err(self.twice(name, twin.span)))
    }

    pub(super) fn twice(&self, name: &Name, earlier: Span) -> Box<Error> {
        let line = self.modules.files.line(earlier, name.span);
        error(
            name.span,
            format!("`{}` is declared twice, also on {line}", name.text),
            "rename one of them",
        )
    }

    pub(super) fn check_imports(&mut self, number: usize) -> Result {
        self.context.module = number;
        for import in &self.modules.all[number].imports {
            let from = self.module_called(&import.module)?;
            for name in import.names.iter().flatten() {
                if self.scopes[from].types.contains_key(&name.text) {
                    self.exported(TYPES, from, name)?;
                } else {
                    self.exported(VALUES, from, name)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn module_called(&self, name: &Name) -> Result<usize> {
        let unknown =
            || error(name.span, format!("there is no module `{}`", name.text), "import it");
        let module = self.modules.index(&name.text).ok_or_else(unknown)?;
        self.check_reach(module, name.span).map(|()| module)
    }

    /// Whether the present module may name what is private to another.
    pub(super) fn is_trusted_by(&self, owner: usize) -> bool {
        let here = self.context.module;
        let is_main = here == self.checked.main || here == self.first_of_player;
        here == owner
            || is_main && !self.is_library(owner) && self.is_player(here) == self.is_player(owner)
    }

    /// What `M.name` or `import M (name)` means.
    pub(super) fn exported<T: Clone>(
        &self,
        table: Table<T>,
        from: usize,
        name: &Name,
    ) -> Result<T> {
        let (module, scope) = (&self.modules.all[from].name.text, &self.scopes[from]);
        let Some(entry) = table(scope).get(&name.text) else {
            let known = scope.values.keys().chain(scope.types.keys()).map(String::as_str);
            let fix = format!("{}declare it there, or leave it out", guess(&name.text, known));
            return Err(error(
                name.span,
                format!("the module {module} has no `{}`", name.text),
                fix,
            ));
        };
        if entry.is_public || self.is_trusted_by(from) {
            return Ok(entry.meaning.clone());
        }
        Err(error(
            name.span,
            format!("`{}` is private to the module {module}", name.text),
            self.how_to_reach(from, name),
        ))
    }

    fn how_to_reach(&self, owner: usize, name: &Name) -> String {
        let meaning = self.scopes[owner].values.get(&name.text).map(|entry| &entry.meaning);
        match meaning {
            _ if self.is_player(self.context.module) && !self.is_player(owner) => "a player can use only the game's public functions and actions, which `arena rules` lists".to_owned(),
            _ if self.is_library(owner) => "use one of its public names".to_owned(),
            Some(Meaning::Constant(..)) => "declare its type there as `public T is public enum { ... }`".to_owned(),
            _ => "write `public` before its declaration".to_owned(),
        }
    }

    /// What a name means in the present module, apart from locals and built-in names.
    pub(super) fn find<T: Clone>(&self, table: Table<T>, name: &Name) -> Result<Option<T>> {
        let here = self.context.module;
        if let Some(entry) = table(&self.scopes[here]).get(&name.text) {
            return Ok(Some(entry.meaning.clone()));
        }
        let mut found: Option<(usize, T)> = None;
        for import in &self.modules.all[here].imports {
            let from = self.module_called(&import.module)?;
            let Some(entry) = table(&self.scopes[from]).get(&name.text) else { continue };
            let is_listed = |text: &str| import.names.iter().flatten().any(|it| it.text == text);
            let comes_with_type =
                match self.scopes[from].values.get(&name.text).map(|it| &it.meaning) {
                    Some(Meaning::Constant(_, _, Some(of))) => {
                        is_listed(&self.types[*of].1.name.text)
                    }
                    _ => false,
                };
            let is_allowed = entry.is_public || import.names.is_some() && self.is_trusted_by(from);
            if !is_allowed || !(import.names.is_none() || is_listed(&name.text) || comes_with_type)
            {
                continue;
            }
            if let Some((other, _)) =
                found.replace((from, entry.meaning.clone())).filter(|(other, _)| *other != from)
            {
                let (other, text) = (&self.modules.all[other].name.text, &name.text);
                let cause = format!("both {other} and {} have a `{text}`", import.module.text);
                return Err(error(name.span, cause, format!("say which, as in `{other}.{text}`")));
            }
        }
        Ok(found.map(|(_, meaning)| meaning))
    }

    pub(super) fn unknown<T>(
        &self,
        table: Table<T>,
        name: &Name,
        what: &str,
        built_in: &[&str],
    ) -> Box<Error> {
        let (here, text) = (self.context.module, &name.text);
        let has_it = |module: &usize| table(&self.scopes[*module]).contains_key(text);
        let imported: Vec<usize> = self.modules.all[here]
            .imports
            .iter()
            .filter_map(|it| self.modules.index(&it.module.text))
            .collect();
        let others =
            (0..self.scopes.len()).filter(|&it| !self.is_library(it) && !self.is_player(here));
        if let Some(owner) = imported.iter().copied().chain(others).find(has_it) {
            let module = &self.modules.all[owner].name.text;
            return match table(&self.scopes[owner])[text].is_public || self.is_trusted_by(owner) {
                true => error(
                    name.span,
                    format!("`{text}` is not imported"),
                    format!("add `import {module} ({text});`"),
                ),
                false => error(
                    name.span,
                    format!("`{text}` is private to the module {module}"),
                    self.how_to_reach(owner, name),
                ),
            };
        }
        let public = imported
            .iter()
            .flat_map(|&it| table(&self.scopes[it]))
            .filter(|(_, entry)| entry.is_public);
        let declared = table(&self.scopes[here]).iter().chain(public).map(|(name, _)| &**name);
        let locals =
            self.context.locals.iter().map(|local| &*local.name).filter(|_| what != "type");
        let guess = guess(text, declared.chain(locals).chain(built_in.iter().copied()));
        error(
            name.span,
            format!("there is no {what} `{text}`"),
            format!("{guess}declare it, or import it. Capital letters count"),
        )
    }

    pub(super) fn unknown_value(&self, name: &Name) -> Box<Error> {
        let built_in: Vec<&str> = builtins::NAMES.into_iter().chain(MACHINE_NAMES).collect();
        self.unknown(VALUES, name, "function, action or constant", &built_in)
    }
}
