//! The rule sheet of a described game.

use super::{Described, look_ahead::MOST_KEPT, setup::Limits};
use crate::{Game, visible_lines};

pub(super) fn write(game: &Described, limits: Limits) -> String {
    let (outline, rules, words) = (&game.outline, &game.rules, game.rules.in_words());
    let mut facts = vec![format!(
        "The roles, in order of ID: `{}`. Each plays for its own score.",
        outline.roles.join("`, `")
    )];
    if outline.has_chance {
        facts.push(
            "The arena plays `random`, by drawing uniformly from its legal moves.".to_owned(),
        );
    }
    facts.push(match outline.is_hidden {
        true if words.is_some() => {
            "An agent is told only its own moves, its legal moves, and its percepts.".to_owned()
        }
        true => "An agent is told only its own moves, its legal moves, and what `sees` gives it."
            .to_owned(),
        false if words.is_some() => {
            "An agent is told every move, the facts, and its legal moves.".to_owned()
        }
        false => "An agent is told every move, the state, and its legal moves.".to_owned(),
    });
    facts.push(match outline.is_real_time {
        true => format!(
            "It is played in real time. An agent answers with a move and a delay, or waits. Two of its moves are at least {} s apart. A move that is not legal when its time comes is refused.",
            limits.move_gap()
        ),
        false => "An agent is asked only when it has a choice. If its answer is late or not legal, a random legal move is played for it.".to_owned(),
    });
    facts.push(format!(
        "An agent that is out scores 0. The game must end within {} turns{}.",
        limits.turns,
        if limits.turns < game.default_turns() { ", or it is scored as it stands" } else { "" }
    ));
    let most = if outline.is_real_time { MOST_KEPT as u32 } else { u32::MAX };
    facts.push(match (limits.look_ahead.min(most), limits.playouts) {
        (0, _) => "An agent may not ask what would follow a move.".to_owned(),
        (states, true) => format!(
            "In each turn an agent may ask about {states} states, and for random games from them."
        ),
        (states, false) => format!(
            "In each turn an agent may ask about {states} states, but not for random games."
        ),
    });
    let text = visible_lines(&rules.source().text);
    let longest_run = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest_run + 1));
    let source = match rules.nature().has_secret_rules {
        true => "The description holds the solution, so it is not shown here.\n".to_owned(),
        false => format!("## The rules, in {}\n\n{fence}\n{text}\n{fence}\n", rules.language()),
    };
    let arena =
        format!("- {}\n\nSections 8 to 10 of PROTOCOL.txt have the lines.", facts.join("\n- "));
    match words {
        Some(words) => {
            format!("# {}\n\n{words}\n## In the arena\n\n{arena}\n\n{source}", game.name)
        }
        None => format!("# {}\n\n{arena}\n\n{source}", game.name),
    }
}
