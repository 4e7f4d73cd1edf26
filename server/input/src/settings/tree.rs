//! The unchecked tree, and building it from TOML or JSON.

use std::{ops::Range, sync::Arc};

use toml::de::{DeTable, DeValue};

use crate::{Problem, Source};

#[derive(Clone, Debug)]
pub(super) enum Origin {
    File(Arc<Source>, Range<usize>),
    /// A flag, or something else without lines.
    Named(Arc<str>),
}

impl Origin {
    pub fn problem(&self, cause: String, fix: String) -> Problem {
        self.blame(Problem::new(cause, fix))
    }

    pub fn blame(&self, problem: Problem) -> Problem {
        match self {
            Self::File(source, span) => problem.at(source, span.clone()),
            Self::Named(name) => Problem { cause: format!("{name}: {}", problem.cause), ..problem },
        }
    }

    fn narrowed(&self, span: Range<usize>) -> Self {
        match self {
            Self::File(source, _) => Self::File(Arc::clone(source), span),
            Self::Named(_) => self.clone(),
        }
    }
}

#[derive(Debug)]
pub(super) enum Value {
    Flag(bool),
    Whole(i128),
    Real(f64),
    Text(String),
    List(Vec<Node>),
    Table(Table),
    /// Something that no setting takes, such as a date.
    Other,
}

#[derive(Debug)]
pub(super) struct Node {
    pub value: Value,
    pub origin: Origin,
}

impl Node {
    pub fn text(text: &str, origin: Origin) -> Self {
        Self { value: Value::Text(text.to_owned()), origin }
    }
}

#[derive(Debug)]
pub(super) struct Member {
    pub key: String,
    /// Where the key is; the node knows where the value is.
    pub origin: Origin,
    pub node: Node,
}

#[derive(Debug, Default)]
pub(super) struct Table {
    pub members: Vec<Member>,
}

impl Table {
    pub fn get(&self, key: &str) -> Option<&Node> {
        self.members.iter().find(|member| member.key == key).map(|member| &member.node)
    }

    /// Puts a node at a dotted path, replacing whatever is in the way.
    pub fn insert(&mut self, path: &str, node: Node) {
        // No setting lies deeper than this, and the rest would be recursion without a bound.
        const DEEPEST: usize = 8;
        self.insert_at(&path.splitn(DEEPEST, '.').map(str::trim).collect::<Vec<_>>(), node);
    }

    fn insert_at(&mut self, path: &[&str], mut node: Node) {
        let [key, rest @ ..] = path else { return };
        let old = self.members.iter().position(|member| member.key == *key);
        let old = old.map(|index| self.members.remove(index).node.value);
        let origin = node.origin.clone();
        if !rest.is_empty() {
            let mut inner =
                if let Some(Value::Table(inner)) = old { inner } else { Self::default() };
            inner.insert_at(rest, node);
            node = Node { value: Value::Table(inner), origin: origin.clone() };
        }
        self.members.push(Member { key: (*key).to_owned(), origin, node });
    }
}

pub(super) fn parse_toml(source: &Arc<Source>) -> Result<Table, Problem> {
    match DeTable::parse(&source.text) {
        Ok(table) => Ok(from_toml_table(table.get_ref(), &Origin::File(Arc::clone(source), 0..0))),
        Err(error) => {
            let span = error.span().unwrap_or(0..0);
            let cause = format!("this is not valid TOML: {}", error.message());
            let fix = syntax_fix(error.message(), &source.text, span.start);
            Err(Problem::new(cause, fix).at(source, span))
        }
    }
}

fn syntax_fix(message: &str, text: &str, offset: usize) -> &'static str {
    let before = text.get(..offset).unwrap_or_default();
    let line_start = before.rfind('\n').map_or(0, |newline| newline + 1);
    let line = text[line_start..].lines().next().unwrap_or_default();
    let decimal_comma = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
    if message.contains("duplicate") {
        "give each key and each [table] only once"
    } else if line.contains(['“', '”', '‘', '’', '„']) {
        "use straight quotes (\") instead of curly ones"
    } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "this line has a no-break or wide space; replace it with a normal space"
    } else if line.contains('\\') {
        "write a path with forward slashes, or in single quotes: 'mazes\\mine.txt'"
    } else if line.as_bytes().windows(3).any(decimal_comma) {
        "write a number with a decimal point and no commas, as in 2.5 or 10000"
    } else {
        "write each setting as `key = value`, with text in quotes and comments after #"
    }
}

pub(super) fn parse_toml_value(text: &str, origin: &Origin) -> Option<Node> {
    DeValue::parse(text.trim()).ok().map(|value| from_toml(value.get_ref(), origin.clone()))
}

fn from_toml_table(table: &DeTable<'_>, origin: &Origin) -> Table {
    let members = table.iter().map(|(key, value)| Member {
        key: key.get_ref().to_string(),
        origin: origin.narrowed(key.span()),
        node: from_toml(value.get_ref(), origin.narrowed(value.span())),
    });
    Table { members: members.collect() }
}

fn from_toml(value: &DeValue<'_>, origin: Origin) -> Node {
    let value = match value {
        DeValue::Boolean(flag) => Value::Flag(*flag),
        DeValue::Integer(n) => {
            i128::from_str_radix(n.as_str(), n.radix()).map_or(Value::Other, Value::Whole)
        }
        DeValue::Float(real) => real.as_str().parse().map_or(Value::Other, Value::Real),
        DeValue::String(text) => Value::Text(text.to_string()),
        DeValue::Array(items) => Value::List(
            items.iter().map(|v| from_toml(v.get_ref(), origin.narrowed(v.span()))).collect(),
        ),
        DeValue::Table(table) => Value::Table(from_toml_table(table, &origin)),
        DeValue::Datetime(time) => Value::Text(time.to_string()),
    };
    Node { value, origin }
}

pub(super) fn from_json(json: &serde_json::Value, origin: &Origin) -> Node {
    use serde_json::Value as Json;
    let value = match json {
        Json::Null => Value::Other,
        Json::Bool(flag) => Value::Flag(*flag),
        Json::Number(number) => {
            let real = || number.as_f64().map_or(Value::Other, Value::Real);
            number.as_i128().map_or_else(real, Value::Whole)
        }
        Json::String(text) => Value::Text(text.clone()),
        Json::Array(items) => Value::List(items.iter().map(|v| from_json(v, origin)).collect()),
        Json::Object(object) => {
            let members = object.iter().map(|(key, value)| Member {
                key: key.clone(),
                origin: origin.clone(),
                node: from_json(value, origin),
            });
            Value::Table(Table { members: members.collect() })
        }
    };
    Node { value, origin: origin.clone() }
}
