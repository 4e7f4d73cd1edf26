//! Reading modules, their sections, and what those declare.

use super::{
    Class, Domain, Form, Function, Import, Module, Name, Node, Openness, Panel, Seats,
    TypeDeclaration, TypeMeaning, TypeName,
    parser::{MOST_ITEMS, Parser},
    tokens::Kind,
};
use crate::files::{Result, error};

const SECTIONS: [&str; 14] = [
    "module",
    "import",
    "type",
    "static",
    "dynamic",
    "derived",
    "external",
    "action",
    "actions",
    "init",
    "initial",
    "transition",
    "seats",
    "panels",
];
const SECTION_FIX: &str = "a module has the sections import, type, static, dynamic, derived, external, action, init, transition, seats and panels";

impl Parser<'_> {
    pub(super) fn modules(&mut self) -> Result<Vec<Module>> {
        let mut modules = Vec::new();
        while modules.is_empty() || self.token().kind != Kind::End {
            if !self.take("module") {
                return Err(match modules.is_empty() {
                    true => error(
                        self.token().span,
                        "a file in Machĭna starts with `module`",
                        "write `module NAME` on its first line",
                    ),
                    false => error(
                        self.tokens[self.at - 1].span,
                        "this `end` closes the module, but more follows it",
                        "delete an `end` that is one too many, or start another `module`",
                    ),
                });
            }
            modules.push(self.module()?);
            self.check_count(modules.len(), 100, "modules in a file")?;
        }
        Ok(modules)
    }

    pub(super) fn starts_section(&self) -> bool {
        let is_of_seats = self.is_any(&["open", "secret"]) && self.ahead(1).text == "seats";
        is_of_seats || self.is_any(&SECTIONS) || self.token().kind == Kind::End
    }

    fn module(&mut self) -> Result<Module> {
        let name = self.name("a module")?;
        self.take_any(&[";", ":"]);
        self.variables.clear();
        let (imports, types, functions, panels, mentions, doubts) = Default::default();
        let mut module = Module {
            name,
            imports,
            types,
            functions,
            seats: None,
            panels,
            init: None,
            transition: None,
            mentions,
            doubts,
        };
        while !self.is("module") && self.token().kind != Kind::End {
            if self.take("end") {
                self.take_any(&[";", "."]);
                break;
            }
            self.section(&mut module)?;
        }
        let mut named = std::collections::HashSet::new();
        module.mentions =
            self.mentions.drain(..).filter(|name| named.insert(name.text.clone())).collect();
        module.doubts = std::mem::take(&mut self.doubts);
        Ok(module)
    }

    fn section(&mut self, module: &mut Module) -> Result {
        if !self.starts_section() {
            let word = self.token();
            let guess = arena_input::nearest(word.text, SECTIONS)
                .map(|it| format!("did you mean `{it}`? "));
            let cause = format!("a section should start here, and `{:.40}` is none", word.text);
            return Err(error(word.span, cause, guess.unwrap_or_default() + SECTION_FIX));
        }
        let heading = self.advance();
        let second: &[&str] = match heading.text {
            "initial" => &["state", "states"],
            "transition" => &["rule", "rules"],
            "open" | "secret" => &["seats"],
            _ => &["functions"],
        };
        if !self.token().starts_line {
            self.take_any(second);
        }
        self.take(":");
        let twice = || {
            error(heading.span, format!("the module has `{}` twice", heading.text), "join the two")
        };
        match heading.text {
            // In the thesis this heads the declarations, and in the paper the start rule.
            "initial" if self.starts_section() => {}
            "init" | "initial" | "transition" => {
                let rule = if heading.text == "transition" {
                    &mut module.transition
                } else {
                    &mut module.init
                };
                if rule.replace(self.top_block(heading)?).is_some() {
                    return Err(twice());
                }
                if self.follows_layout
                    && self.is("end")
                    && self.token().starts_line
                    && self.token().indent > heading.indent
                {
                    return Err(error(
                        self.token().span,
                        "this `end` has nothing to close",
                        "delete it",
                    ));
                }
                // An `end` may close the rule as well as the module.
                let closes_rule = self.is("end")
                    && self.ahead(1).kind != Kind::End
                    && self.ahead(1).text != "module";
                if closes_rule
                    && (self.ahead(1).text == "end" || SECTIONS.contains(&self.ahead(1).text))
                {
                    self.advance();
                }
            }
            "seats" | "open" | "secret" => {
                let openness = match heading.text {
                    "open" => Openness::Open,
                    "secret" => Openness::Secret,
                    _ => Openness::Hidden,
                };
                let mut items = vec![self.expression()?];
                while self.take(",") {
                    items.push(self.expression()?);
                    self.check_count(items.len(), 256, "seats")?;
                }
                self.skip_separators();
                let span = heading.span.to(items[items.len() - 1].span);
                if module.seats.replace(Seats { span, openness, items }).is_some() {
                    return Err(twice());
                }
            }
            section => {
                while !self.starts_section() && !self.is("end") {
                    self.declaration(section, module)?;
                    self.check_count(
                        module.functions.len() + module.types.len() + module.panels.len(),
                        MOST_ITEMS,
                        "declarations in a module",
                    )?;
                    self.check_count(module.imports.len(), 100, "imports")?;
                    self.skip_separators();
                }
            }
        }
        Ok(())
    }

    fn declaration(&mut self, section: &str, module: &mut Module) -> Result {
        let class = match section {
            "import" => return self.import().map(|import| module.imports.push(import)),
            "type" => return self.type_declaration().map(|it| module.types.push(it)),
            "panels" => return self.panel().map(|panel| module.panels.push(panel)),
            "static" => Class::Static,
            "dynamic" => Class::Dynamic,
            "derived" => Class::Derived,
            "external" => Class::External,
            _ => return self.action_declaration().map(|action| module.functions.push(action)),
        };
        self.functions(class).map(|functions| module.functions.extend(functions))
    }

    fn import(&mut self) -> Result<Import> {
        let module = self.name("a module")?;
        self.mentions.push(module.clone());
        let names = self
            .take("(")
            .then(|| self.list(")", &mut |parser| parser.name("something to import")))
            .transpose()?;
        self.variables.extend(names.iter().flatten().map(|name| name.text.clone()));
        Ok(Import { module, names })
    }

    fn panel(&mut self) -> Result<Panel> {
        let (kind, function) = (self.name("a kind of panel")?, self.name("the function to draw")?);
        let arguments =
            if self.take("(") { self.list(")", &mut Self::expression)? } else { Vec::new() };
        Ok(Panel { kind, function, arguments })
    }

    fn type_declaration(&mut self) -> Result<TypeDeclaration> {
        let (is_public, name) = (self.take("public"), self.name("a type")?);
        if !self.take_any(&["is", "="]) {
            return Err(self.unexpected("`is`", "write `Name is enum { A, B }`, `Name is (x : Int; y : Int)` or `Name is set of Int`"));
        }
        let are_public = self.take("public");
        let is_record = self.is("(")
            && (1..self.partner(0).unwrap_or(400)).any(|by| self.ahead(by).text == ":");
        let meaning = if are_public || self.is("enum") {
            self.expect("enum", "only the constants of an `enum` are made public here")?;
            self.expect("{", "write `enum { A, B }`")?;
            TypeMeaning::Enum {
                constants: self.list("}", &mut |parser| parser.name("a constant"))?,
                are_public,
            }
        } else if is_record && self.take("(") {
            let groups = self.list(")", &mut |parser| {
                let (is_public, names) = (parser.take("public"), parser.names("a field")?);
                parser.expect(":", "give each field a type, as in `x, y : Int`")?;
                let kind = parser.type_name()?;
                Ok(names
                    .into_iter()
                    .map(|name| (name, kind.clone(), is_public))
                    .collect::<Vec<_>>())
            })?;
            TypeMeaning::Record(groups.concat())
        } else {
            TypeMeaning::Alias(self.type_name()?)
        };
        Ok(TypeDeclaration { name, is_public, meaning })
    }

    fn names(&mut self, of: &str) -> Result<Vec<Name>> {
        let mut names = vec![self.name(of)?];
        while self.take(",") {
            names.push(self.name(of)?);
            self.check_count(names.len(), 100, "names with one type")?;
        }
        Ok(names)
    }

    pub(super) fn type_name(&mut self) -> Result<TypeName> {
        self.nested(|parser| {
            let first = parser.simple_type()?;
            Ok(if parser.take("->") {
                TypeName::Map(first.into(), parser.type_name()?.into())
            } else {
                first
            })
        })
    }

    fn simple_type(&mut self) -> Result<TypeName> {
        if self.take("(") {
            let (start, mut parts) = (self.token().span, self.list(")", &mut Self::type_name)?);
            return match parts.len() {
                0 => {
                    Err(error(start, "these brackets hold no type", "write a pair as `(Int, Int)`"))
                }
                1 => Ok(parts.remove(0)),
                _ => Ok(TypeName::Tuple(parts)),
            };
        }
        let name = self.name("a type")?;
        if self.take(".") {
            return Ok(TypeName::Named(Some(name), self.name("a type")?));
        }
        if !self.take("of") {
            return Ok(TypeName::Named(None, name));
        }
        match &*name.text.to_lowercase() {
            "set" => Ok(TypeName::Set(self.nested(Self::simple_type)?.into())),
            "list" => Ok(TypeName::List(self.nested(Self::simple_type)?.into())),
            "agent" => {
                let module = self.name("a module")?;
                self.mentions.push(module.clone());
                Ok(TypeName::AgentOf(module))
            }
            _ => Err(error(
                name.span,
                format!("there is no `{} of`", name.text),
                "write `set of T`, `list of T`, `Agent of M`, or `A -> B` for a map",
            )),
        }
    }

    fn parameters(&mut self) -> Result<Vec<(super::Pattern, Domain)>> {
        if !self.take("(") {
            return Ok(Vec::new());
        }
        let groups = self.list(")", &mut |parser| {
            let mut patterns = vec![parser.pattern()?];
            while parser.take(",") {
                patterns.push(parser.pattern()?);
            }
            let domain = match parser.take("in") {
                true => Domain::In(parser.expression()?),
                false => {
                    parser.expect(":", "give each parameter a type, as in `x : Int`, or its values, as in `x in 1 .. 3`")?;
                    Domain::Type(parser.type_name()?)
                }
            };
            Ok(patterns.into_iter().map(|pattern| (pattern, domain.clone())).collect::<Vec<_>>())
        })?;
        Ok(groups.concat())
    }

    /// Several names may share a type and a value.
    fn functions(&mut self, mut class: Class) -> Result<Vec<Function>> {
        let (comment, is_public) = (self.token().comment.clone(), self.take("public"));
        let (names, parameters) = (self.names("a function")?, self.parameters()?);
        let range = (class == Class::External && self.take("in"))
            .then(|| self.operand_before_value())
            .transpose()?;
        let result = self.take(":").then(|| self.type_name()).transpose()?;
        let body = self.take_any(&[":=", "="]).then(|| self.expression()).transpose()?;
        match class {
            Class::Dynamic if body.is_some() && !parameters.is_empty() => class = Class::Derived,
            Class::External if result.is_none() && body.is_none() && range.is_none() => {
                class = Class::ExternalAction
            }
            Class::Dynamic if result.is_none() && body.is_none() => {
                return Err(self.unexpected("`:` and a type", "write `name : Int` or `name : Int := 0`. Rules go under `init`, `transition` or `action`"));
            }
            Class::Static | Class::Derived if body.is_none() => {
                return Err(self.unexpected(
                    "`:=` and a value",
                    "write `name : Int := 3`. What can be updated goes under `dynamic`",
                ));
            }
            _ => {}
        }
        if class == Class::Dynamic {
            self.variables.extend(names.iter().map(|name| name.text.clone()));
        }
        let function = Function {
            name: names[0].clone(),
            class,
            is_public,
            parameters,
            result,
            range,
            guard: None,
            body,
            comment,
        };
        Ok(names.into_iter().map(|name| Function { name, ..function.clone() }).collect())
    }

    fn action_declaration(&mut self) -> Result<Function> {
        let heading = self.token();
        let (is_public, is_loop) = (self.take("public"), self.take("loop"));
        let (name, parameters) = (self.name("an action")?, self.parameters()?);
        let guard = self.take("when").then(|| self.expression()).transpose()?;
        if !self.take_any(&[":=", "="]) {
            return Err(self.unexpected("`:=`", "write an action as `name(x : Int) := RULES end`. If this is a rule, an `end` above it is one too many"));
        }
        let named = parameters.iter().filter_map(|(pattern, _)| {
            if let super::Pattern::Name(name) = pattern { Some(&name.text) } else { None }
        });
        let added: Vec<String> =
            named.filter(|name| self.variables.insert((*name).clone())).cloned().collect();
        self.action = Some((
            heading.indent,
            !self.token().starts_line || self.token().indent > heading.indent,
        ));
        let body = self.top_block(heading)?;
        self.action = None;
        added.iter().for_each(|name| _ = self.variables.remove(name));
        let end = self.token();
        if self.is("end")
            && !(self.follows_layout && end.starts_line && end.indent < heading.indent)
        {
            if self.follows_layout && end.starts_line && end.indent > heading.indent {
                return Err(error(end.span, "this `end` has nothing to close", "delete it"));
            }
            self.advance();
        }
        let (class, comment) =
            (if is_loop { Class::Loop } else { Class::Action }, heading.comment.clone());
        Ok(Function {
            name,
            class,
            is_public,
            parameters,
            result: None,
            range: None,
            guard,
            body: Some(body),
            comment,
        })
    }

    /// Whether the next action starts here. The paper writes no `end` after one.
    pub(super) fn starts_action(&self) -> bool {
        let Some((indent, is_indented)) = self.action else { return false };
        let token = self.token();
        if token.kind != Kind::Name {
            return self.is_any(&["public", "loop"]);
        }
        match self.ahead(1).text {
            "when" => true,
            ":=" => {
                token.starts_line
                    && token.indent <= indent
                    && (is_indented && self.follows_layout || !self.variables.contains(token.text))
            }
            "(" => self.partner(1).is_some_and(|close| {
                let first =
                    if self.ahead(2).text == "(" { self.partner(2).unwrap_or(close) } else { 2 };
                let after_names = (first + 1..close)
                    .step_by(2)
                    .map(|by| self.ahead(by).text)
                    .find(|text| *text != ",");
                [":=", "=", "when"].contains(&self.ahead(close + 1).text)
                    && (close == 2 || matches!(after_names, Some(":" | "in")))
            }),
            _ => false,
        }
    }

    fn top_block(&mut self, heading: &super::tokens::Token<'_>) -> Result<Node> {
        let rules = self.rules(None)?;
        if !self.starts_section() && !self.starts_action() && !self.is("end") {
            let cause = format!("`{:.40}` belongs to nothing here", self.token().text);
            return Err(error(
                self.token().span,
                cause,
                "look above it for an `end` that is one too many",
            ));
        }
        Ok(Node { span: heading.span, form: Form::Block(rules) })
    }
}
