//! Messages quote rules in KIF. The author of an infix file gets them in that form.

use arena_input::Problem;

/// Rewrites each term and variable that stands between backticks.
pub fn in_infix(problem: Problem) -> Problem {
    Problem { cause: respell(&problem.cause), fix: respell(&problem.fix), ..problem }
}

fn respell(text: &str) -> String {
    let piece = |(index, piece): (usize, &str)| {
        let is_kif = index % 2 == 1 && piece.starts_with(['(', '?']);
        is_kif.then(|| term(piece)).flatten().unwrap_or_else(|| piece.to_owned())
    };
    text.split('`').enumerate().map(piece).collect::<Vec<_>>().join("`")
}

fn term(kif: &str) -> Option<String> {
    let (mut outer, mut list) = (Vec::new(), Vec::new());
    for word in kif.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        match word {
            "(" => outer.push(std::mem::take(&mut list)),
            ")" => {
                let inner = std::mem::replace(&mut list, outer.pop()?);
                list.push(compound(&inner)?);
            }
            _ => list.push(word.strip_prefix('?').map_or(word.to_owned(), capitalized)),
        }
    }
    list.pop().filter(|whole| !whole.is_empty() && list.is_empty() && outer.is_empty())
}

fn compound(parts: &[String]) -> Option<String> {
    let (name, args) = parts.split_first()?;
    Some(match (name.as_str(), args) {
        ("<=", [head, body @ ..]) => format!("{head} :- {}", body.join(" & ")),
        ("not", [denied]) => format!("~{denied}"),
        _ => format!("{name}({})", args.join(",")),
    })
}

/// A variable may have been given a number after a full stop, to keep it apart from another.
fn capitalized(name: &str) -> String {
    let mut letters = name.chars().take_while(|&letter| letter != '.');
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
