//! The lists that messages are made of. Unlike a term, a list may be empty or start with a list.

use arena_rules::Term;

/// The items of a list, as they are written. `NIL` is the empty one.
pub fn items(list: &str) -> Option<Vec<&str>> {
    let list = list.trim();
    if list.eq_ignore_ascii_case("nil") {
        return Some(Vec::new());
    }
    let inside = list.strip_prefix('(')?.strip_suffix(')')?;
    let (mut items, mut depth, mut start, mut in_comment) = (Vec::new(), 0_usize, None, false);
    for (at, letter) in inside.char_indices().chain([(inside.len(), '\n')]) {
        in_comment = letter == ';' || in_comment && letter != '\n' && letter != '\r';
        let is_gap = in_comment || letter.is_whitespace();
        if depth == 0 && (is_gap || letter == '(') {
            items.extend(start.take().map(|start| &inside[start..at]));
        }
        if !is_gap {
            start = start.or(Some(at));
            depth = match letter {
                '(' => depth + 1,
                ')' => depth.checked_sub(1)?,
                _ => depth,
            };
            if depth == 0 && letter == ')' {
                items.extend(start.take().map(|start| &inside[start..=at]));
            }
        }
    }
    (depth == 0).then_some(items)
}

/// The terms in a list.
pub fn terms(list: &str) -> Option<Vec<Term>> {
    items(list)?.into_iter().map(Term::parse).collect()
}

/// A list of terms.
pub fn write<'a>(terms: impl IntoIterator<Item = &'a Term>) -> String {
    let items: Vec<String> = terms.into_iter().map(Term::to_string).collect();
    if items.is_empty() { "NIL".to_owned() } else { format!("({})", items.join(" ")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_split_at_its_top_level() {
        let split = items(" ( PLAY m.1((mark 1 2) ; a ) comment\n noop)NIL )\r\n");
        assert_eq!(split.unwrap(), ["PLAY", "m.1", "((mark 1 2) ; a ) comment\n noop)", "NIL"]);
        assert_eq!([items("Nil"), items("()")], [Some(vec![]), Some(vec![])]);
        assert_eq!([items("(a (b)"), items("(a) (b)"), items("a")], [None, None, None]);
    }
}
