//! The text of a module in Machĭna, with the statement that each line comes from.

use std::collections::{BTreeMap, BTreeSet};

use arena_input::{Place, plain_text};

use crate::syntax::quote;

const WIDTH: usize = 100;

/// The sections, in their order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    External,
    Static,
    Dynamic,
    Derived,
    Action,
    Init,
    Transition,
    Panels,
}

/// Rules in a list follow each other, so that each sees what those before it have done.
#[derive(Clone)]
pub enum Rule {
    Line(String),
    /// A heading such as `if a then`, its rules, and those after an `else`.
    Nest(String, Vec<Self>, Vec<Self>),
    /// A heading, and arms or other lines that are no sequence.
    Group(String, Vec<Self>),
    /// A label of a `case`, and its rules.
    Arm(String, Vec<Self>),
}

impl Rule {
    pub fn when(condition: &str, rules: Vec<Self>, otherwise: Vec<Self>) -> Self {
        Self::Nest(format!("if {condition} then"), rules, otherwise)
    }

    pub fn under(heading: String, rules: Vec<Self>) -> Self {
        Self::Nest(heading, rules, Vec::new())
    }
}

pub fn line(text: impl Into<String>) -> Rule {
    Rule::Line(text.into())
}

/// Text as a string of Machĭna.
pub fn string(text: &str) -> String {
    format!("\"{}\"", plain_text(text).replace('\\', "\\\\").replace('"', "\\\""))
}

pub fn list(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    format!(
        "[{}]",
        items.into_iter().map(|item| item.as_ref().to_owned()).collect::<Vec<_>>().join(", ")
    )
}

pub struct Output {
    /// The statement that is being compiled.
    pub here: Place,
    top: Place,
    pub seats: String,
    imports: BTreeSet<&'static str>,
    sections: BTreeMap<Section, Vec<(String, Place)>>,
}

impl Output {
    pub fn new(top: &Place) -> Self {
        Self {
            here: top.clone(),
            top: top.clone(),
            seats: String::new(),
            imports: ["Rounds"].into(),
            sections: BTreeMap::new(),
        }
    }

    pub fn import(&mut self, library: &'static str) {
        self.imports.insert(library);
    }

    pub fn has_imported(&self, library: &str) -> bool {
        self.imports.contains(library)
    }

    fn push(&mut self, section: Section, depth: usize, text: &str) {
        let lines = self.sections.entry(section).or_default();
        for part in text.split('\n') {
            lines.extend(wrap(part, 2 * depth).into_iter().map(|line| (line, self.here.clone())));
        }
    }

    /// A declaration, after a comment unless that is empty.
    pub fn declare(&mut self, section: Section, comment: &str, text: &str) {
        self.comment(section, comment);
        let is_long = text.len() + 2 > WIDTH && !text.contains('\n');
        let text = if is_long { text.replacen(" := ", " :=\n  ", 1) } else { text.to_owned() };
        self.push(section, 1, &format!("{text};"));
    }

    /// The statement that is being compiled, for a comment.
    pub fn quoted(&self) -> String {
        let quoted = plain_text(&quote(&self.here));
        quoted
            .char_indices()
            .nth(WIDTH - 10)
            .map_or(quoted.clone(), |(end, _)| format!("{} …", &quoted[..end]))
    }

    fn comment(&mut self, section: Section, comment: &str) {
        let lines = self.sections.entry(section).or_default();
        if !lines.is_empty() && (section == Section::Action || !comment.is_empty()) {
            lines.push((String::new(), self.here.clone()));
        }
        lines.extend(
            (!comment.is_empty())
                .then(|| (format!("  // {}", plain_text(comment)), self.here.clone())),
        );
    }

    pub fn action(&mut self, comment: &str, heading: &str, rules: &[Rule]) {
        self.comment(Section::Action, comment);
        self.push(Section::Action, 1, &format!("{heading} :="));
        self.rules(Section::Action, 2, rules);
        self.push(Section::Action, 1, "end");
    }

    /// A function whose value is that of an expression after some rules.
    pub fn function_after(&mut self, comment: &str, heading: &str, rules: &[Rule], value: &str) {
        self.comment(Section::Derived, comment);
        self.push(Section::Derived, 1, &format!("{heading} :="));
        self.push(Section::Derived, 2, "after");
        rules.iter().for_each(|rule| self.rule(Section::Derived, 3, rule));
        self.push(Section::Derived, 2, &format!("give {value};"));
    }

    pub fn rules(&mut self, section: Section, depth: usize, rules: &[Rule]) {
        match rules {
            [] => self.push(section, depth, "skip"),
            [only] if !matches!(only, Rule::Line(text) if text.starts_with("var ")) => {
                self.rule(section, depth, only)
            }
            _ => self.rule(section, depth, &Rule::Group("seq".to_owned(), rules.to_vec())),
        }
    }

    fn rule(&mut self, section: Section, depth: usize, rule: &Rule) {
        match rule {
            Rule::Line(text) => return self.push(section, depth, &format!("{text};")),
            Rule::Arm(label, rules) => {
                self.push(section, depth, &format!("{label} =>"));
                return self.rules(section, depth + 1, rules);
            }
            Rule::Group(heading, rules) => {
                self.push(section, depth, heading);
                rules.iter().for_each(|rule| self.rule(section, depth + 1, rule));
            }
            Rule::Nest(heading, rules, otherwise) => {
                self.push(section, depth, heading);
                self.rules(section, depth + 1, rules);
                let mut otherwise = otherwise;
                while let [Rule::Nest(heading, rules, later)] = &otherwise[..]
                    && heading.starts_with("if ")
                {
                    self.push(section, depth, &format!("else{heading}"));
                    self.rules(section, depth + 1, rules);
                    otherwise = later;
                }
                if !otherwise.is_empty() {
                    self.push(section, depth, "else");
                    self.rules(section, depth + 1, otherwise);
                }
            }
        }
        self.push(section, depth, "end");
    }

    pub fn finish(&self, module: &str) -> (String, Vec<Place>) {
        let imports = self.imports.iter().copied().collect::<Vec<_>>().join("; ");
        let heading = format!(
            "// Compiled from EGGG. `arena game expand NAME` prints each of the libraries that it imports.\nmodule {module}\n\nimport\n  {imports};\n\n{}",
            self.seats
        );
        let at_top = |text: &str| (text.to_owned(), self.top.clone());
        let mut lines: Vec<(String, Place)> = heading.lines().map(at_top).collect();
        for (section, own) in &self.sections {
            let name = [
                "external",
                "static",
                "dynamic",
                "derived",
                "action",
                "init",
                "transition",
                "panels",
            ][*section as usize];
            lines.extend([at_top(""), at_top(name)].into_iter().chain(own.iter().cloned()));
        }
        lines.push(at_top("end"));
        lines.into_iter().map(|(text, place)| (text + "\n", place)).unzip()
    }
}

/// Breaks a long line, at the outermost `or`, `and`, `|`, `+` or comma that is near its end.
fn wrap(text: &str, indent: usize) -> Vec<String> {
    let (mut breaks, mut depth, mut is_quoted, mut is_escaped) = (Vec::new(), 0_i32, false, false);
    for (at, letter) in text.char_indices() {
        match letter {
            _ if std::mem::take(&mut is_escaped) => {}
            '\\' => is_escaped = true,
            '"' => is_quoted = !is_quoted,
            '(' | '[' | '{' if !is_quoted => depth += 1,
            ')' | ']' | '}' if !is_quoted => depth -= 1,
            ' ' if !is_quoted => {
                let rank = [" or ", " | ", " and ", " + "]
                    .iter()
                    .position(|word| text[at..].starts_with(word));
                let rank = rank
                    .or(text[..at].ends_with([',', ':']).then_some(1))
                    .filter(|_| !text[..at].ends_with(" :") || depth == 0);
                breaks.extend(rank.map(|rank| (at, 4 * depth + rank as i32)));
            }
            _ => {}
        }
    }
    let (mut lines, mut start) = (Vec::new(), 0);
    let own = text.len() - text.trim_start().len();
    loop {
        let margin = if start == 0 { indent } else { indent + own + 4 };
        let reach = start + WIDTH.saturating_sub(margin).max(40);
        let near = breaks
            .iter()
            .filter(|(at, _)| (start + 20..=reach).contains(at))
            .rev()
            .min_by_key(|(_, rank)| *rank);
        let end = near
            .or(breaks.iter().find(|(at, _)| *at > reach))
            .filter(|_| text.len() > reach)
            .map(|&(at, _)| at);
        lines.push(format!("{:margin$}{}", "", &text[start..end.unwrap_or(text.len())]));
        let Some(end) = end else { return lines };
        start = end + 1;
    }
}
