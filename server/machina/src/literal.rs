//! Values and updates, written as a program would write them.

use arena_input::visible_text;

use crate::{
    check::STOPPED,
    program::Program,
    types::Type,
    vm::{Heap, Update, Word},
};

pub(crate) struct Literals<'a> {
    program: &'a Program,
    heap: &'a Heap,
    /// A value is cut off after about this many bytes.
    longest: usize,
}

pub(crate) fn string(heap: &Heap, value: Word) -> String {
    heap.items(value).iter().filter_map(|letter| char::from_u32(letter.0 as u32)).collect()
}

impl<'a> Literals<'a> {
    pub fn new(program: &'a Program, heap: &'a Heap, longest: usize) -> Self {
        Self { program, heap, longest }
    }

    pub fn value(&self, value: Word, of: &Type) -> String {
        let mut out = String::new();
        self.write(value, of, &mut out);
        out
    }

    /// The arguments of a call, which are [together](crate::tree::Tree::together). Strings have no quotes.
    pub fn arguments(&self, together: Word, types: &[Type]) -> Vec<String> {
        let values = if types.len() == 1 { &[together] } else { self.heap.items(together) };
        let plain = |(&value, of): (&Word, &Type)| match of {
            Type::String if value != Word::UNDEFINED => {
                visible_text(&string(self.heap, value.first(value.len().min(self.longest))))
            }
            _ => self.value(value, of),
        };
        values.iter().zip(types).map(plain).collect()
    }

    fn write(&self, value: Word, of: &Type, out: &mut String) {
        let items = self.heap.items(value);
        let (open, close) = match of {
            _ if value == Word::UNDEFINED => return out.push_str("undef"),
            Type::Bool => return out.push_str(if value == Word::TRUE { "true" } else { "false" }),
            Type::Agent(_) => return out.push_str(&visible_text(&self.program.agent_name(value))),
            Type::Enum(declared) => {
                return out.push_str(
                    declared.constants.get(value.0 as usize).map_or("?", String::as_str),
                );
            }
            Type::String => {
                return out.push_str(&format!(
                    "{:?}",
                    string(self.heap, value.first(value.len().min(self.longest)))
                ));
            }
            Type::Record(record) => {
                out.push_str(record.declared.as_ref().map_or("", |(name, _)| name));
                ('(', ')')
            }
            Type::List(_) => ('[', ']'),
            Type::Set(_) | Type::Map(_) | Type::Braces => ('{', '}'),
            Type::Int | Type::Any | Type::Rule => return out.push_str(&value.0.to_string()),
        };
        out.push(open);
        for (index, &item) in items.iter().enumerate() {
            let is_value = matches!(of, Type::Map(_)) && index % 2 == 1;
            out.push_str(if is_value {
                " -> "
            } else if index > 0 {
                ", "
            } else {
                ""
            });
            if out.len() > self.longest {
                out.push('…');
                break;
            }
            self.write(item, of.part(index), out);
        }
        out.push(close);
    }

    /// What an update changes, and its type.
    pub fn location(&self, update: &Update) -> (String, &'a Type) {
        let Some(slot) = self.program.checked.slots.get(update.slot as usize) else {
            return ("a var".to_owned(), &Type::Any);
        };
        let (mut written, mut of) = (slot.name.clone(), &slot.of);
        for (_, key) in (0..).map_while(|depth| self.heap.step_of(update.path, depth)) {
            let (step, inner) = match of {
                Type::Record(record) => {
                    let field = &record.fields[key.0 as usize];
                    (format!(".{}", field.name), &field.of)
                }
                Type::Map(pair) => (self.key(key, &pair[0]), &pair[1]),
                Type::Set(item) => (self.key(key, item), &Type::Bool),
                _ => (format!("({})", key.0), of.part(0)),
            };
            (written, of) = (written + &step, inner);
        }
        (written, of)
    }

    fn key(&self, key: Word, of: &Type) -> String {
        match of {
            Type::Record(record) if record.declared.is_none() && key != Word::UNDEFINED => {
                self.value(key, of)
            }
            _ => format!("({})", self.value(key, of)),
        }
    }

    pub fn update(&self, update: &Update) -> String {
        match self.location(update) {
            _ if update.slot == STOPPED => "stop".to_owned(),
            (location, Type::Any) if update.value.is_collection() => format!("{location} := …"),
            (location, of) => format!("{location} := {}", self.value(update.value, of)),
        }
    }
}
