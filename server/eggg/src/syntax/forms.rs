//! The forms of statements, for pointing to the one that a slip is nearest to.

use arena_input::nearest;

use super::tokens::{Kind, Token, singular};

const FORMS: [&str; 51] = [
    "game is NAME",
    "NAME is like NAME",
    "without WORDS",
    "2 players",
    "players are NAME and NAME",
    "turns alternate",
    "turns synchronize",
    "turn is player place piece",
    "turn is player move piece",
    "turn is player drop piece",
    "move is choose",
    "turn is 0.5 seconds",
    "turn is ActivePiece moves(x, y-1)",
    "3x3 grid",
    "board starts empty",
    "board starts [[ROW], [ROW]]",
    "pieces are NAME and NAME",
    "squares are black and white",
    "squares display numbers",
    "PIECE moves (x, y+1) if CONDITION",
    "PIECE captures (x+1, y+1) if CONDITION",
    "PIECE captures as it moves",
    "PIECE becomes PIECE if CONDITION",
    "PIECE is worth 3",
    "goal is CONDITION",
    "tie is CONDITION",
    "loss is CONDITION",
    "Name means CONDITION",
    "score increments",
    "score starts 0",
    "10 rounds",
    "game lasts 200 moves",
    "game has NAME button",
    "click makes square toggle",
    "key j moves(x-1, y)",
    "assert after move: CODE",
    "assert NAME: CONDITION",
    "game is shuffle(deck) and deal(cards, 5) and compare(cards)",
    "hands are [NAME, NAME]",
    "hand is five cards",
    "ranks are 2..14",
    "suits are NAME and NAME",
    "money starts 100",
    "ante is 10",
    "stake is 10",
    "raises are 3",
    "bottom is sticky",
    "piece touches Bottom => round(n+1)",
    "round is CODE",
    "solution is [[ROW], [ROW]]",
    "text is NAME",
];

/// The form that shares the most with a statement, or `None` if no form shares anything.
pub fn nearest_form(tokens: &[Token]) -> Option<&'static str> {
    let words: Vec<String> = tokens
        .iter()
        .take(8)
        .map(|token| match token.kind {
            Kind::Size(..) => "3x3".to_owned(),
            _ => singular(&token.written.to_lowercase()).to_owned(),
        })
        .collect();
    let likeness = |form: &'static str| {
        let own = form
            .split([' ', '(', ')', ':', ','])
            .filter(|word| word.chars().any(char::is_lowercase))
            .map(singular);
        let score = |(index, word): (usize, &str)| {
            let weight = if ["is", "and", "if", "x", "y"].contains(&word) {
                1
            } else if index == 0 {
                6
            } else {
                4
            };
            match words.iter().any(|typed| typed == word) {
                true => 4 * weight,
                false
                    if words
                        .iter()
                        .any(|typed| typed.len() > 2 && nearest(typed, [word]).is_some()) =>
                {
                    2 * weight
                }
                false => -1,
            }
        };
        own.enumerate().map(score).sum::<i32>()
    };
    FORMS.into_iter().rev().max_by_key(|form| likeness(form)).filter(|form| likeness(form) > 5)
}
