//! A game's moves, percepts and settings, for its rule sheet.

use arena_input::visible_text;

use crate::{program::Program, syntax::Openness, types::Type};

/// What stands for each term that a value is spread over.
fn shape(of: &Type, name: &str, is_last: bool, out: &mut Vec<String>) {
    match of {
        Type::Record(record) => {
            for (index, field) in
                record.fields.iter().enumerate().filter(|(_, field)| record.tells(field))
            {
                shape(&field.of, &field.name, is_last && index + 1 == record.fields.len(), out);
            }
        }
        Type::List(item) | Type::Set(item) if is_last => out.push(format!("{}...", one(item, ""))),
        _ => out.push(one(of, name)),
    }
}

fn one(of: &Type, name: &str) -> String {
    let (mut parts, head) = (
        Vec::new(),
        match of {
            Type::Record(record) => record.declared.as_ref().map_or("tuple", |(name, _)| name),
            Type::List(_) => "list",
            Type::Set(_) => "set",
            Type::Map(_) => return "(map KEY VALUE...)".to_owned(),
            Type::Enum(declared) if declared.constants.len() <= 8 => {
                return declared.constants.join("|").to_lowercase();
            }
            _ if !name.is_empty() => return name.to_uppercase(),
            Type::Int => return "NUMBER".to_owned(),
            Type::String => return "TEXT".to_owned(),
            Type::Agent(_) => return "ROLE".to_owned(),
            _ => return of.to_string().to_uppercase(),
        },
    );
    shape(of, "", true, &mut parts);
    format!("({} {})", head.to_lowercase(), parts.join(" "))
}

/// The shape of some parameters, with their names if there is one for each.
fn parameters(of: &Type, names: &[String], is_last: bool, out: &mut Vec<String>) {
    match of {
        Type::Record(record) if record.fields.len() == names.len() && names.len() != 1 => {
            for (index, (field, name)) in record.fields.iter().zip(names).enumerate() {
                shape(&field.of, name, is_last && index + 1 == names.len(), out);
            }
        }
        _ => shape(of, names.first().map_or("", String::as_str), is_last, out),
    }
}

fn item(name: &arena_rules::Term, parts: &[String], comment: &str) -> String {
    let term =
        if parts.is_empty() { name.to_string() } else { format!("({name} {})", parts.join(" ")) };
    format!("- `{term}`{}{}\n", if comment.is_empty() { "" } else { ": " }, visible_text(comment))
}

pub(super) fn describe(program: &Program) -> String {
    let (game, functions) = (program.game(), &program.checked.functions);
    let mut text = "## Moves\n\n".to_owned();
    for action in &game.actions {
        let mut parts = Vec::new();
        parameters(
            &Type::together(functions[action.function].parameters.clone()),
            &action.names,
            true,
            &mut parts,
        );
        text += &item(&action.name, &parts, &action.comment);
    }
    let is_open = game.openness == Openness::Open;
    text += match is_open {
        true => "\n## Facts\n\nThey come in the `#S` lines.",
        false => {
            "\n## Percepts\n\nThey come in the `#P` lines, and the last step's are all that hold now."
        }
    };
    text += " What is false, empty or not defined is left out.\n\n";
    for shown in game.shown.iter().filter(|shown| shown.is_public || is_open) {
        let is_for_each_seat = is_open && program.effects[shown.function].uses_self.is_some();
        let (mut parts, mut names) =
            (Vec::from_iter(is_for_each_seat.then(|| "ROLE".to_owned())), &shown.names[..]);
        let mut of = &functions[shown.function].result;
        while let Type::Map(pair) = of {
            parameters(&pair[0], std::mem::take(&mut names), false, &mut parts);
            of = &pair[1];
        }
        match of {
            Type::Bool => {}
            Type::Set(member) => shape(member, "", true, &mut parts),
            _ => shape(of, "", true, &mut parts),
        }
        text += &item(&shown.name, &parts, &shown.comment);
    }
    if !program.parameters.is_empty() {
        let setting = |it: &arena_rules::Parameter| {
            format!(
                "`rules.{}` is {}",
                it.name,
                if it.is_flag { (it.value == 1).to_string() } else { it.value.to_string() }
            )
        };
        text += &format!(
            "\n## Settings\n\n{}.\n",
            program.parameters.iter().map(setting).collect::<Vec<_>>().join(", ")
        );
    }
    text
}
