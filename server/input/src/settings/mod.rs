//! Settings from a TOML file, from flags and from replays, each value remembering its origin.
//!
//! Each part of the arena asks a [`Section`] for the keys that it knows. Whatever nobody asked for
//! is an unknown key, which [`Settings::finish`] reports. So no list of keys can go out of date.

mod section;
mod tree;

use std::{cell::RefCell, sync::Arc};

pub use section::{Millionths, Section, Setting};
use tree::{Node, Origin, Table, Value};

use crate::{Problem, Source, nearest};

/// A tree of unchecked settings.
#[derive(Debug, Default)]
pub struct Settings {
    root: Table,
    /// The dotted paths that were asked for, in order.
    known: RefCell<Vec<String>>,
}

impl Settings {
    /// Reads a TOML file.
    pub fn parse(source: &Arc<Source>) -> Result<Self, Problem> {
        Ok(Self { root: tree::parse_toml(source)?, ..Self::default() })
    }

    /// Takes the members of a JSON object. `origin` names it in messages.
    pub fn from_json(json: &serde_json::Value, origin: &str) -> Self {
        match tree::from_json(json, &Origin::Named(origin.into())).value {
            Value::Table(root) => Self { root, ..Self::default() },
            _ => Self::default(),
        }
    }

    /// Overrides the key at a dotted path, on behalf of a flag that `origin` names in messages.
    ///
    /// `value` is read as TOML, or else as text, so that a shell need not quote it twice.
    pub fn set(&mut self, path: &str, value: &str, origin: &str) {
        let origin = Origin::Named(origin.into());
        let node = tree::parse_toml_value(value, &origin);
        self.root.insert(path, node.unwrap_or_else(|| Node::text(value, origin)));
    }

    /// Like [`set`](Self::set), for a value that is text whatever it looks like.
    pub fn set_text(&mut self, path: &str, value: &str, origin: &str) {
        self.root.insert(path, Node::text(value, Origin::Named(origin.into())));
    }

    /// The top level.
    pub fn root(&self) -> Section<'_> {
        Section::new(Some(&self.root), String::new(), &self.known)
    }

    /// Fails on the first key that nobody asked for.
    pub fn finish(&self) -> Result<(), Problem> {
        check_known(&self.root, "", &self.known.borrow())
    }
}

fn check_known(table: &Table, prefix: &str, known: &[String]) -> Result<(), Problem> {
    for member in &table.members {
        let path = format!("{prefix}{}", member.key);
        if member.key.contains('.') || !known.contains(&path) {
            let fix = suggest(&member.key, prefix, known);
            return Err(member.origin.problem(format!("unknown key `{path}`"), fix));
        }
        let nodes = match &member.node.value {
            Value::List(nodes) => nodes.as_slice(),
            _ => std::slice::from_ref(&member.node),
        };
        for node in nodes {
            if let Value::Table(inner) = &node.value {
                check_known(inner, &format!("{path}."), known)?;
            }
        }
    }
    Ok(())
}

fn suggest(key: &str, prefix: &str, known: &[String]) -> String {
    let siblings = known.iter().filter_map(|path| path.strip_prefix(prefix));
    let siblings: Vec<&str> = siblings.filter(|name| !name.contains('.')).collect();
    let elsewhere = known.iter().find(|path| path.rsplit('.').next() == Some(key));
    match (elsewhere, nearest(key, siblings.iter().copied())) {
        (Some(path), _) => match path.rsplit_once('.') {
            Some((table, _)) => format!("did you mean `{path}`? It belongs under [{table}]"),
            None => format!("`{key}` belongs at the top, above the first [table]"),
        },
        (None, Some(name)) => format!("did you mean `{prefix}{name}`?"),
        (None, None) => format!("remove it, or choose from: {}", siblings.join(", ")),
    }
}
