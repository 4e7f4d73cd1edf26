//! Conditions, actions, directions and cards in words.

use crate::{
    game::Game,
    genres::{Line, is_about_the_target},
    lower::range_in,
    syntax::{Expr, Movement, Op, Says},
};

pub fn capitalized(text: &str) -> String {
    text.chars().take(1).flat_map(char::to_uppercase).chain(text.chars().skip(1)).collect()
}

pub fn counted(count: i64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b and c`.
pub fn among(items: &[String], word: &str) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} {word} {last}", others.join(", ")),
        _ => items.concat(),
    }
}

pub fn rank(rank: i64) -> String {
    ["jack", "queen", "king", "ace"]
        .get((rank as usize).wrapping_sub(11))
        .map_or_else(|| rank.to_string(), |name| (*name).to_owned())
}

/// Such as `1 up and 2 left`, for a square at some distance from (x, y).
pub fn direction(square: &[Expr]) -> Option<String> {
    let ([x, y], [_, mirrored]) = (Line::offsets(square, 1)?, Line::offsets(square, -1)?);
    let vertical = if y == mirrored { ["down", "up"] } else { ["back", "forward"] };
    let word = |words: [&'static str; 2], amount: i64| {
        (amount != 0).then(|| words[usize::from(amount > 0)])
    };
    match range_in(square).ok()? {
        None => {
            let parts = [(vertical, y.fixed), (["left", "right"], x.fixed)].into_iter().filter_map(
                |(words, amount)| Some(format!("{} {}", amount.abs(), word(words, amount)?)),
            );
            Some(parts.collect::<Vec<_>>().join(" and ")).filter(|it| !it.is_empty())
        }
        Some((least, most))
            if x.fixed == 0 && y.fixed == 0 && x.step.abs().max(y.step.abs()) == 1 =>
        {
            let words: Vec<&str> =
                word(vertical, y.step).into_iter().chain(word(["left", "right"], x.step)).collect();
            Some(format!("{least} to {most} {}", words.join(" and ")))
        }
        Some(_) => None,
    }
}

fn square(parts: &[Expr]) -> String {
    format!("({})", parts.iter().map(Expr::written).collect::<Vec<_>>().join(", "))
}

pub fn target(rule: &Movement) -> String {
    let turned = if rule.is_for_all_directions { " (or the same in any direction)" } else { "" };
    direction(&rule.target).unwrap_or_else(|| format!("to {}", square(&rule.target))) + turned
}

/// Such as `5 cards of one suit in a run`.
pub fn pattern(code: &Expr) -> String {
    let cards: Vec<&[Expr]> = code
        .conjuncts()
        .iter()
        .map(|card| &card.parts[..])
        .filter(|card| card.len() == 2)
        .collect();
    let is_letter = |it: &Expr| it.word().is_some_and(|name| name.written.chars().count() == 1);
    let is_any = |it: &Expr| is_letter(it) && it.word().is_some_and(|name| !name.is_authors());
    let are_all =
        |side: usize, test: &dyn Fn(&Expr) -> bool| cards.iter().all(|card| test(&card[side]));
    let suit = match cards.first() {
        _ if are_all(1, &is_any) => "",
        Some(first) if are_all(1, &|it| is_letter(it) && it.key() == first[1].key()) => {
            " of one suit"
        }
        _ => return among(&cards.iter().map(|card| square(card)).collect::<Vec<_>>(), "and"),
    };
    let mut ranks: Vec<String> =
        cards.iter().map(|card| card[0].written().replace(' ', "")).collect();
    let is_run = |sign: &str| {
        (1..cards.len()).all(|step| ranks[step] == format!("{}{sign}{step}", ranks[0]))
    };
    if cards.len() == 1 && is_letter(&cards[0][0]) || are_all(0, &is_any) {
        return format!("{}{suit}", counted(cards.len() as i64, "card"));
    }
    if cards.len() > 1 && (is_run("+") || is_run("-")) {
        return format!("{} cards{suit} in a run", cards.len());
    }
    if !are_all(0, &is_letter) {
        return format!("the ranks {}{suit}", among(&ranks, "and"));
    }
    ranks.sort();
    let mut groups: Vec<usize> = ranks.chunk_by(PartialEq::eq).map(<[_]>::len).collect();
    groups.sort_unstable_by(|left, right| right.cmp(left));
    let groups: Vec<String> = groups
        .iter()
        .enumerate()
        .map(|(index, size)| {
            format!("{size} of {}", if index == 0 { "one rank" } else { "another" })
        })
        .collect();
    format!("{}{suit}", among(&groups, "and"))
}

/// Such as `the opponent's King`.
fn pieces(expr: &Expr) -> String {
    let written = expr.written().replace(['"', '\''], "");
    let mut words: Vec<&str> = written.split(' ').collect();
    let owner = match words[0] {
        "player" if words.len() > 1 => "the player's",
        "opponent" if words.len() > 1 => "the opponent's",
        "player" | "opponent" => return format!("the {written}"),
        _ if written.chars().count() == 1 => return written,
        _ => "the",
    };
    words.drain(..usize::from(owner != "the"));
    format!("{owner} {}", words.join(" "))
}

impl Game<'_> {
    /// What a rule of movement asks, apart from an open way to its square.
    pub(super) fn conditions_of(&self, rule: &Movement) -> Vec<String> {
        let is_usual = |it: &&Expr| {
            is_about_the_target(it, "empty", rule)
                || rule.is_capture && is_about_the_target(it, "other", rule)
        };
        rule.condition
            .iter()
            .flat_map(Expr::conjuncts)
            .filter(|it| !is_usual(it))
            .map(|it| self.part_in_words(it, true))
            .collect()
    }

    pub(super) fn is_a_test(&self, code: &Expr) -> bool {
        let changes = |it: &Expr| {
            self.routines
                .get(&crate::game::identifier(it.key()))
                .is_some_and(|routine| routine.as_ref().is_some_and(|it| it.changes))
        };
        !code.any(&|it| self.is_command(it) || changes(it) || it.op.is_statement())
    }

    fn part_in_words(&self, expr: &Expr, is_of_a_piece: bool) -> String {
        let words = self.test_in_words(expr, is_of_a_piece);
        if matches!(expr.op, Op::And | Op::Or) { format!("({words})") } else { words }
    }

    pub(super) fn test_in_words(&self, expr: &Expr, is_of_a_piece: bool) -> String {
        self.test_or_opposite(expr, is_of_a_piece, true)
    }

    fn test_or_opposite(&self, expr: &Expr, is_of_a_piece: bool, holds: bool) -> String {
        let (parts, [is, has]) =
            (&expr.parts[..], if holds { ["is", "has"] } else { ["is not", "does not have"] });
        let place = |at: &[Expr]| {
            direction(at)
                .filter(|_| is_of_a_piece)
                .map_or_else(|| square(at), |way| format!("the square {way}"))
        };
        let words = match (&expr.op, &*self.engine_word(expr), parts) {
            (Op::Not | Op::No, _, [inner]) => {
                return self.test_or_opposite(inner, is_of_a_piece, !holds);
            }
            (Op::And, ..) if parts.iter().all(|it| matches!(it.op, Op::Tuple)) => {
                format!(
                    "the player has all of {}",
                    among(&parts.iter().map(|it| square(&it.parts)).collect::<Vec<_>>(), "and")
                )
            }
            (Op::And, ..) => parts
                .iter()
                .map(|it| self.part_in_words(it, is_of_a_piece))
                .collect::<Vec<_>>()
                .join(" and "),
            (Op::Or, ..) => parts
                .iter()
                .map(|it| self.test_in_words(it, is_of_a_piece))
                .collect::<Vec<_>>()
                .join(", or "),
            (Op::Binary(sign @ ("==" | "!=" | "<" | "<=" | ">" | ">=")), _, [left, right]) => {
                let relation =
                    ["is", "is not", "is less than", "is at most", "is more than", "is at least"]
                        [["==", "!=", "<", "<=", ">"]
                            .iter()
                            .position(|it| it == sign)
                            .unwrap_or(5)];
                format!("{} {relation} {}", self.number_in_words(left), self.number_in_words(right))
            }
            (Op::Phrase, _, [word, test]) if word.key() == "anywhere" => {
                format!("{} somewhere", self.test_in_words(test, false))
            }
            (Op::Tuple, ..) => return format!("the player {has} {}", square(parts)),
            (Op::Grid, ..) => return format!("{} {is} on", square(parts)),
            (Op::Word(name), ..) if self.player_called(&name.written).is_some() => {
                return format!("the player {is} {}", name.written);
            }
            (_, "empty", [_, _]) => return format!("{} {is} empty", place(parts)),
            (_, "other", [_, _]) => return format!("{} {has} an opponent's piece", place(parts)),
            (_, "on", [_, _]) if is_of_a_piece && direction(parts).is_none() => {
                return match (parts[0].key(), parts[1].key()) {
                    ("x", _) => format!("it {is} on row {}", parts[1].written()),
                    (_, "y") => format!("it {is} in column {}", parts[0].written()),
                    _ => format!("it {is} on {}", square(parts)),
                };
            }
            (_, "on", [x, y]) if x.written() == "all x" && y.written() == "some y" => {
                "a row is full".to_owned()
            }
            (_, "on", [x, y]) if x.written() == "some x" && y.written() == "all y" => {
                "a column is full".to_owned()
            }
            (_, "on", [_, _]) => return format!("{} {is} taken", place(parts)),
            (_, "on", [what, at @ ..]) => return format!("{} {is} on {}", pieces(what), place(at)),
            (_, "attacked", [what]) => return format!("{} {is} attacked", pieces(what)),
            (_, "attacked", at) => return format!("{} {is} attacked", square(at)),
            (_, "nocheck", [.., _, _]) => {
                return format!(
                    "{} {} attacked",
                    square(&parts[parts.len() - 2..]),
                    if holds { "is not" } else { "is" }
                );
            }
            (_, "attacking", [attacker, victim]) => {
                format!("{} attacks {}", pieces(attacker), pieces(victim))
            }
            (_, "unmoved", [what]) => format!("{} has never moved", pieces(what)),
            (_, "unmoved", [.., _, _]) => {
                format!("the piece on {} has never moved", square(&parts[parts.len() - 2..]))
            }
            (_, "lastmove", [what]) if self.is_a_deed(&what.written().replace('"', "")) => {
                format!("the last move was {}", what.written().replace('"', ""))
            }
            (_, "lastmove", [what, at @ ..]) => {
                let ends: String = [" to ", " from "]
                    .into_iter()
                    .zip(at.rchunks(2))
                    .rev()
                    .map(|(word, at)| format!("{word}{}", square(at)))
                    .collect();
                format!(
                    "the last move was by {}{ends}",
                    pieces(what).replacen("the ", "a ", usize::from(what.words().len() == 1))
                )
            }
            (_, "move", [who]) => {
                let words = pieces(who);
                return match words.split_once(" remove ") {
                    Some((who, what)) => {
                        format!("{who} {} capture {what}", if holds { "can" } else { "cannot" })
                    }
                    None => format!("{words} {has} a legal move"),
                };
            }
            (_, "turn", [who]) => {
                format!("it is the turn of {}", pieces(who.words().last().unwrap_or(who)))
            }
            (_, word @ ("player" | "opponent"), [option]) => {
                format!("the {word} chooses {}", option.written())
            }
            (_, "touch", [_, edge]) => {
                format!("the shape touches the {}", edge.written().to_lowercase())
            }
            (_, "level", [goal]) => {
                format!("level {} is reached", self.goal_level(goal).unwrap_or_default())
            }
            (_, "solve", []) => return format!("the grid {is} the solution"),
            (_, "full", []) => return format!("the board {is} full"),
            (_, "captured", []) => {
                return format!("the last move was {}a capture", if holds { "" } else { "not " });
            }
            (_, "flip", []) => "a coin shows heads".to_owned(),
            (_, word @ ("ace" | "king" | "queen" | "jack"), []) => {
                format!("the player holds a{} {word}", if word == "ace" { "n" } else { "" })
            }
            (Op::Word(_) | Op::Call(_), ..) => {
                return format!(
                    "{} {}",
                    expr.written().replace("()", ""),
                    if holds { "holds" } else { "does not hold" }
                );
            }
            _ => {
                return format!(
                    "{} {} 0",
                    self.number_in_words(expr),
                    if holds { "is not" } else { "is" }
                );
            }
        };
        if holds { words } else { format!("it is not so that ({words})") }
    }

    pub(super) fn number_in_words(&self, expr: &Expr) -> String {
        match (&*self.engine_word(expr), &expr.parts[..]) {
            ("x", []) => "the column".to_owned(),
            ("y", []) => "the row".to_owned(),
            ("score", []) => "the player's score".to_owned(),
            ("level" | "round", []) => format!("the {}", expr.key()),
            ("move", []) => "the number of moves so far".to_owned(),
            ("repetition", []) => "the number of times that this position has come up".to_owned(),
            ("count", [what]) if what.any(&|it| ["x", "y"].contains(&it.key())) => {
                format!("the number of squares where {}", self.part_in_words(what, false))
            }
            ("count", [what]) => format!(
                "the number of squares with {}",
                pieces(what).replacen(
                    "the ",
                    if what.words().len() == 1 { "a " } else { "the " },
                    1
                )
            ),
            _ => match (&expr.op, &expr.parts[..]) {
                (Op::Ternary, [test, first, second]) => format!(
                    "{} if {}, and otherwise {}",
                    first.written(),
                    self.test_in_words(test, false),
                    second.written()
                ),
                _ => expr.written(),
            },
        }
    }

    pub(super) fn deed_in_words(&self, expr: &Expr) -> String {
        let (parts, deed, test) = (
            &expr.parts[..],
            |it: &Expr| self.deed_in_words(it),
            |it: &Expr| self.test_in_words(it, false),
        );
        let keys: Vec<&str> = parts.iter().map(Expr::key).collect();
        match (&expr.op, &*self.engine_word(expr), parts) {
            (Op::Block, ..) => parts.iter().map(deed).collect::<Vec<_>>().join("; "),
            (Op::And | Op::Then, ..) => {
                let step = |it: &Expr| {
                    if self.is_a_test(it) { format!("if {}", test(it)) } else { deed(it) }
                };
                parts.iter().map(step).collect::<Vec<_>>().join(", then ")
            }
            (Op::Or, ..) => parts.iter().map(deed).collect::<Vec<_>>().join("; otherwise "),
            (Op::If | Op::Ternary, _, [condition, then, otherwise @ ..]) => {
                format!(
                    "if {}, then {}{}",
                    test(condition),
                    deed(then),
                    otherwise
                        .first()
                        .map(|it| format!("; otherwise {}", deed(it)))
                        .unwrap_or_default()
                )
            }
            (Op::While, _, [condition, body]) => {
                format!("{}, again and again while {}", deed(body), test(condition))
            }
            (Op::Return, _, [value]) => format!("its value is {}", self.number_in_words(value)),
            (Op::Assign(""), _, [target, value]) => {
                format!("{} becomes {}", self.number_in_words(target), self.number_in_words(value))
            }
            (Op::Assign(sign @ ("+" | "-")), _, [target, value]) => format!(
                "{} goes {} by {}",
                self.number_in_words(target),
                if *sign == "+" { "up" } else { "down" },
                value.written()
            ),
            (Op::Step(by, _), _, [target]) => format!(
                "{} goes {} by 1",
                self.number_in_words(target),
                if *by > 0 { "up" } else { "down" }
            ),
            (Op::Phrase, _, [target, _]) if ["increment", "decrement"].contains(&keys[1]) => {
                format!(
                    "{} goes {} by 1",
                    self.number_in_words(target),
                    if keys[1] == "increment" { "up" } else { "down" }
                )
            }
            (Op::Phrase, ..) => format!("the {}", expr.written()),
            (_, "display", _) => format!(
                "the player is shown {}",
                among(&parts.iter().map(Expr::written).collect::<Vec<_>>(), "and")
            ),
            (_, "move", [_, _, _, _]) => {
                format!("what is on {} goes to {}", square(&parts[..2]), square(&parts[2..]))
            }
            (_, "remove", _) => format!("what is on {} is removed", square(parts)),
            (_, "toggle", _) => format!("{} gets the next colour", square(parts)),
            (_, "place", [.., _, _]) => format!(
                "{} is put on {}",
                if parts.len() == 3 { parts[0].written() } else { "a piece".to_owned() },
                square(&parts[parts.len() - 2..])
            ),
            (_, "merge", _) => "the shape becomes a part of the board".to_owned(),
            (_, "create", [what, at @ ..]) => format!(
                "{} appears at {}",
                if what.words().len() > 1 { "a random shape".to_owned() } else { what.written() },
                square(at)
            ),
            (_, "set", _) => "it is the active shape".to_owned(),
            (_, "update", _) => "the board is shown".to_owned(),
            (_, "tie", _) => "it is a tie".to_owned(),
            _ => format!("{} is done", expr.written().replace("()", "")),
        }
    }

    pub(super) fn phase_in_words(&self, phase: &Expr) -> String {
        let removals = self.sheet.definitions(phase.key()).into_iter().find_map(|it| {
            if let Says::Removes(_, removals) = &it.statement.says { Some(removals) } else { None }
        });
        match (&*self.engine_word(phase), &phase.parts[..], removals) {
            (_, arguments, Some(removals)) => {
                let way = |(least, most, condition): &(i64, i64, Option<Expr>)| {
                    let count = if least == most {
                        counted(*least, "card")
                    } else {
                        format!("{least} to {most} cards")
                    };
                    format!(
                        "{count}{}",
                        condition
                            .as_ref()
                            .map(|it| format!(" if {}", self.test_in_words(it, false)))
                            .unwrap_or_default()
                    )
                };
                let kept = arguments
                    .iter()
                    .filter_map(Expr::word)
                    .find(|it| it.is_authors())
                    .map(|it| format!(", and keeps {}", it.written));
                format!(
                    "each player gives up {}{}",
                    removals.iter().map(way).collect::<Vec<_>>().join(", or "),
                    kept.unwrap_or_default()
                )
            }
            ("deal", [to, count @ ..], _) => {
                let count = count.first().map_or("a hand of".to_owned(), Expr::written);
                let cards = if count == "1" { "card" } else { "cards" };
                if to.key() == "table" {
                    format!("the table gets {count} {cards} that all can use")
                } else {
                    format!("each player gets {count} {cards} that no other sees")
                }
            }
            ("bet", ..) => "the players bet".to_owned(),
            ("compare", ..) => "the hands are shown and compared".to_owned(),
            _ if matches!(phase.op, Op::Or) => {
                "the players bet, and may fold at any time".to_owned()
            }
            _ => "the deck is shuffled".to_owned(),
        }
    }
}
