//! Habits from other languages, which GDL reads in another way or not at all.

use std::sync::Arc;

use arena_input::{Problem, Source};

use super::Node;

const ARROWS: [&str; 10] = ["=>", "<-", "->", ":-", "<==", "=<", "⇒", "←", "→", "implies"];

const NO_ARITHMETIC: &str =
    "GDL has no arithmetic, so list what you need as facts, such as `(less 1 2)` or `(succ 1 2)`";

/// What to write in place of a sign that compares or counts.
pub fn in_place_of(sign: &str) -> Option<&'static str> {
    Some(match sign {
        "=" | "==" => {
            "write `(distinct ?x ?y)` for two terms that differ, and one variable twice for two that are equal"
        }
        "!=" | "\\=" | "\\==" | "/=" | "~=" | "<>" | "=\\=" | "≠" => "write `(distinct ?x ?y)`",
        "<" | ">" | "<=" | ">=" | "=<" | "≤" | "≥" | "+" | "-" | "*" | "/" => NO_ARITHMETIC,
        _ => return None,
    })
}

/// The sign at the start of the text that would open a comment in another language.
pub fn comment_sign(text: &str) -> Option<&'static str> {
    ["#", "//", "/*", "%", "--"].into_iter().find(|sign| text.starts_with(sign))
}

pub fn is_arrow(sign: &str) -> bool {
    ARROWS.contains(&sign)
}

/// The sentences that look like rules, but have another arrow, which no condition reads.
pub fn wrong_arrows(source: &Arc<Source>, sentences: &[Node]) -> Vec<Problem> {
    let mut found: Vec<&Node> =
        sentences.iter().filter(|it| is_arrow(&it.name) && it.args.len() > 1).collect();
    for arrow in ARROWS {
        let has_it = |it: &&Node| it.name == arrow;
        if found.iter().any(has_it) && sentences.iter().any(|it| it.has_condition(arrow)) {
            found.retain(|it| !has_it(it));
        }
    }
    let problem = |sentence: &Node| {
        let cause = format!("`{}` does not make a rule, so this is read as a fact", sentence.name);
        Problem::new(cause, "write `(<= head condition…)`, with the head first")
            .at(source, sentence.span.clone())
    };
    found.into_iter().map(problem).collect()
}
