//! Finding moves by what a person types.

pub(super) fn words(text: &str) -> Vec<String> {
    text.split([' ', '(', ')']).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// How well a move fits what was typed, where less is better: whole words in a row, then the starts of
/// words in a row, then the text without its spaces, and then the starts of words with others between.
pub(super) fn fit(made: &[String], typed: &[String]) -> Option<(u8, usize)> {
    if typed.is_empty() {
        return Some((0, 0));
    }
    let in_a_row = |test: fn(&String, &String) -> bool| {
        made.windows(typed.len()).position(|run| run.iter().zip(typed).all(|(a, b)| test(a, b)))
    };
    let mut rest = made.iter();
    let is_spread = typed.iter().all(|start| rest.any(|word| word.starts_with(start)));
    let fits = [
        in_a_row(|word, typed| word == typed),
        in_a_row(|word, typed| word.starts_with(typed)),
        made.concat().find(&typed.concat()),
        is_spread.then_some(0),
    ];
    (0..).zip(fits).find_map(|(grade, place)| Some((grade, place?)))
}
