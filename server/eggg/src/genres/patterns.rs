//! The deck, and the patterns of cards that hands are ranked by.

use crate::{
    Result,
    game::{Game, Genre, identifier},
    lower::{Routine, name_in},
    output::{Section, list, string},
    problem,
    syntax::{Expr, Name, Op},
};

const FACES: [&str; 4] = ["jack", "queen", "king", "ace"];
const SUITS: [&str; 4] = ["clubs", "diamonds", "hearts", "spades"];

/// A rank or a suit in a pattern.
#[derive(Clone, PartialEq)]
enum Wish {
    Any,
    Fixed(String),
    /// A capital letter, and what is added to it.
    Variable(String, i64),
}

impl Wish {
    fn text(&self) -> String {
        match self {
            Self::Any => "undef".to_owned(),
            Self::Fixed(text) | Self::Variable(text, 0) => text.clone(),
            Self::Variable(name, offset) => {
                format!("{name} {} {}", if *offset < 0 { "-" } else { "+" }, offset.abs())
            }
        }
    }
}

fn rank_called(expr: &Expr) -> Option<i64> {
    let name = name_in(expr).ok()?.written.to_lowercase();
    FACES
        .iter()
        .position(|face| *face == name)
        .map(|index| 11 + index as i64)
        .or(name.parse().ok().filter(|rank| (1..=100).contains(rank)))
}

impl<'a> Game<'a> {
    pub fn ranks(&self) -> Result<Vec<i64>> {
        let Some(code) =
            self.sheet.get("deck").or_else(|| self.sheet.get("ranks")).and_then(|it| it.code())
        else {
            return Ok((2..=14).collect());
        };
        let mut ranks = Vec::new();
        for item in self.listed(code).unwrap_or(code.conjuncts()) {
            let (least, most) = match item.op {
                Op::Range(least @ 1.., most @ ..=100) => (least, most),
                _ => rank_called(item).map(|rank| (rank, rank)).ok_or_else(|| problem(&item.place, "this is no rank", "write numbers from 1 to 100, a range, or Jack, Queen, King and Ace, which are 11 to 14"))?,
            };
            if (least..=most).any(|rank| ranks.contains(&rank)) {
                return Err(problem(
                    &item.place,
                    "this rank is listed twice",
                    "list each once. For several cards of a rank, write `ranks are ...` and `suits are ...`",
                ));
            }
            ranks.extend(least..=most);
        }
        ranks.sort_unstable();
        if ranks.is_empty() {
            Err(problem(&code.place, "the deck has no cards", "list some ranks"))
        } else {
            Ok(ranks)
        }
    }

    /// `deck is [...]` has one card of each rank, and no suits.
    pub fn suits(&self) -> Vec<String> {
        let listed = self.sheet.get("suits").map(|it| {
            it.names()
                .iter()
                .take(16)
                .map(|name| name.written.to_lowercase())
                .collect::<std::collections::BTreeSet<_>>()
        });
        listed.map_or_else(
            || {
                SUITS
                    .iter()
                    .filter(|_| !self.sheet.has("deck"))
                    .map(|it| (*it).to_owned())
                    .collect()
            },
            Vec::from_iter,
        )
    }

    pub fn is_pattern(&self, code: &Expr) -> bool {
        self.genre == Genre::Cards
            && code.conjuncts().iter().all(|card| matches!(card.op, Op::Tuple))
    }

    /// `Ace`, as a condition.
    pub fn held_card(&self, expr: &Expr, player: &str) -> Option<String> {
        let rank = FACES
            .iter()
            .position(|face| *face == self.engine_word(expr))
            .filter(|_| self.genre == Genre::Cards && expr.parts.is_empty())?;
        Some(format!("hasOne(hands({player}), {}, undef)", 11 + rank))
    }

    fn wish(&self, expr: &Expr, is_rank: bool) -> Result<Wish> {
        let letter =
            |it: &Expr| it.word().filter(|name| name.written.chars().count() == 1).cloned();
        let variable = |name: &Name, offset| {
            Wish::Variable(
                format!("{}{}", if is_rank { "rank" } else { "suit" }, name.written),
                offset,
            )
        };
        let known = match (&expr.op, &expr.parts[..], letter(expr)) {
            (_, _, Some(name)) => {
                return Ok(if name.is_authors() { variable(&name, 0) } else { Wish::Any });
            }
            (
                Op::Binary(sign @ ("+" | "-")),
                [left, Expr { op: Op::Number(offset @ 0..=100), .. }],
                _,
            ) if is_rank => letter(left)
                .filter(Name::is_authors)
                .map(|name| variable(&name, if *sign == "+" { *offset } else { -offset })),
            _ if is_rank => rank_called(expr)
                .filter(|rank| self.ranks().is_ok_and(|ranks| ranks.contains(rank)))
                .map(|rank| Wish::Fixed(rank.to_string())),
            _ => name_in(expr)
                .ok()
                .map(|name| name.written.to_lowercase())
                .filter(|suit| self.suits().contains(suit))
                .map(|suit| Wish::Fixed(string(&suit))),
        };
        let fix = "write a card as (RANK, SUIT). A capital letter stands for the same in each card, a small one for anything, `R+1` for the next rank, and a name for itself";
        known.ok_or_else(|| {
            problem(
                &expr.place,
                format!("the deck has no such {}", if is_rank { "rank" } else { "suit" }),
                fix,
            )
        })
    }

    /// Writes a function that gives a hand's best value under a pattern, or undef. Gives its name.
    pub fn write_pattern(&mut self, name: &Name, code: &'a Expr) -> Result<String> {
        let function = identifier(&name.written);
        if self.routines.insert(function.clone(), Some(Routine::of_a_pattern(&function))).is_some()
        {
            return Ok(function);
        }
        let card = |card: &Expr| match &card.parts[..] {
            [rank, suit] if code.conjuncts().len() <= 13 => {
                Ok([self.wish(rank, true)?, self.wish(suit, false)?])
            }
            _ => Err(problem(
                &card.place,
                "this is no card, or there are more than 13",
                "write a card as (RANK, SUIT)",
            )),
        };
        let (cards, mut clauses) =
            (code.conjuncts().iter().map(card).collect::<Result<Vec<_>>>()?, Vec::new());
        let is_one_card = |card: &[Wish; 2]| {
            card[0] != Wish::Any
                && card[1] != Wish::Any
                && cards.iter().filter(|it| *it == card).count() > 1
        };
        if cards.iter().any(is_one_card)
            || cards.len() > 1 && cards.iter().flatten().all(|wish| *wish == Wish::Any)
        {
            let fix = "a capital is the same in each card, and a small letter is anything. A pair is `(R, s) and (R, s)`";
            return Err(problem(
                &code.place,
                "this asks for the same card twice, or for nothing at all",
                fix,
            ));
        }
        for side in 0..2 {
            let mut bound: Vec<&String> = Vec::new();
            for (variable, offset) in cards.iter().filter_map(|card| {
                if let Wish::Variable(name, offset) = &card[side] {
                    Some((name, offset))
                } else {
                    None
                }
            }) {
                if bound.contains(&variable) {
                    continue;
                }
                let wishes: Vec<&Wish> = cards
                    .iter()
                    .map(|card| &card[side])
                    .filter(|it| matches!(it, Wish::Variable(name, _) if name == variable))
                    .collect();
                clauses.push(match (side, offset, wishes.iter().all(|wish| *wish == wishes[0])) {
                    (1, ..) => format!("{variable} in suitsIn(cards)"),
                    (_, 0, is_one) => format!(
                        "{variable} in {}(cards)",
                        if is_one { "ranksIn" } else { "ranksForRuns" }
                    ),
                    _ => format!("{variable} in [held - ({offset}) | held in ranksForRuns(cards)]"),
                });
                clauses.extend(bound.iter().map(|other| format!("{variable} != {other}")));
                bound.push(variable);
                // These only save time.
                for (_, wish) in wishes
                    .iter()
                    .enumerate()
                    .filter(|(index, wish)| !wishes[..*index].contains(wish))
                {
                    let (count, asked) = (
                        wishes.iter().filter(|it| *it == wish).count(),
                        if side == 0 {
                            format!("{}, undef", wish.text())
                        } else {
                            format!("undef, {}", wish.text())
                        },
                    );
                    clauses.extend(match count {
                        1 => (*wish != wishes[0]).then(|| format!("hasOne(cards, {asked})")),
                        _ => Some(format!("howMany(cards, {asked}) >= {count}")),
                    });
                }
            }
        }
        let matched = format!(
            "matched(cards, {}, 0)",
            list(cards.iter().map(|[rank, suit]| format!(
                "Card({}, {})",
                rank.text(),
                suit.text()
            )))
        );
        let body = if clauses.is_empty() {
            matched
        } else {
            format!("max([ {matched}\n      | {} ])", clauses.join(", "))
        };
        let outer = std::mem::replace(
            &mut self.out.here,
            self.sheet.definitions(&name.written)[0].statement.place.clone(),
        );
        self.out.declare(
            Section::Derived,
            &self.out.quoted(),
            &format!("{function}(cards : list of Card) : list of Int :=\n  {body}"),
        );
        self.out.here = outer;
        Ok(function)
    }

    /// Writes `rating` and `handName`.
    pub(super) fn write_ranking(&mut self) -> Result {
        let (mut names, mut arms) = (Vec::new(), String::new());
        let listed = self.sheet.get("hands").and_then(|it| it.code());
        for (number, hand) in (1..).zip(
            listed
                .into_iter()
                .flat_map(|code| self.listed(code).unwrap_or(code.conjuncts()))
                .collect::<Vec<_>>(),
        ) {
            let name = name_in(hand)?;
            let pattern = self.sheet.meaning(&name.written).filter(|code| self.is_pattern(code));
            let pattern = pattern.ok_or_else(|| {
                problem(
                    &name.place,
                    format!("`{}` is no pattern of cards", name.written),
                    format!("define it, as in `{} is (R, s) and (R, s)`", name.written),
                )
            })?;
            arms += &format!("\n    {number} => {}(cards);", self.write_pattern(&name, pattern)?);
            names.push(string(&name.written));
        }
        let comment =
            "Of two hands, the one whose list is greater wins. The cards are given best first.";
        if names.is_empty() {
            self.out.declare(
                Section::Derived,
                comment,
                "rating(cards : list of Card) : list of Int := matched(cards, [], 0)",
            );
            return Ok(());
        }
        self.out.declare(
            Section::Static,
            "",
            &format!("handNames : list of String := {}", list(&names)),
        );
        self.out.declare(Section::Derived, "", &format!("valueAs(class : Int; cards : list of Card) : list of Int :=\n  case class of{arms}\n    otherwise => matched(cards, [], 0)\n  end"));
        let text = format!(
            "classOf(cards : list of Card) : Int := first class in 1 .. {} : valueAs(class, cards) != undef",
            names.len() + 1
        );
        self.out.declare(
            Section::Derived,
            "The first of the patterns that some cards have, or else the number after the last.",
            &text,
        );
        self.out.declare(Section::Derived, comment, "rating(cards : list of Card) : list of Int := let class = classOf(cards) in cons(-class, valueAs(class, cards))");
        self.tell(
            "The best pattern in your cards.",
            "best : String := handNames(classOf(usable(self)))",
        );
        Ok(())
    }
}
