//! Names that give nobody away.

use crate::{MatchId, Plan, Role};

const COLOURS: [&str; 16] = [
    "amber", "azure", "copper", "coral", "crimson", "golden", "indigo", "ivory", "jade", "lilac",
    "ochre", "olive", "russet", "silver", "teal", "violet",
];
const ANIMALS: [&str; 16] = [
    "badger", "crane", "falcon", "gecko", "heron", "ibex", "lynx", "marten", "moth", "otter",
    "panda", "puffin", "raven", "tapir", "walrus", "wren",
];

/// One for each entry. A student keeps theirs for as long as the folder lasts, and yardsticks keep
/// their names.
pub(super) fn assign(plan: &Plan) -> Vec<String> {
    let mut aliases: Vec<String> = Vec::new();
    for entry in &plan.entries {
        let candidates = (0u32..).map(|attempt| {
            let draw = MatchId::of([&*plan.salt, &entry.name, &attempt.to_string()]).0 as usize;
            format!("{} {} {}", COLOURS[draw % 16], ANIMALS[draw / 16 % 16], 100 + draw / 256 % 900)
        });
        let alias = candidates
            .into_iter()
            .find(|alias| !aliases.contains(alias))
            .filter(|_| entry.role == Role::Student);
        aliases.push(alias.unwrap_or_else(|| entry.name.clone()));
    }
    aliases
}
