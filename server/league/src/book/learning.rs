//! Finding the moves that win or lose more often than chance explains.

use std::{
    cmp::{Ordering, Reverse},
    collections::BTreeMap,
};

use arena_games::Problem;

use super::{BookMove, games::Played};

const MOST_MOVES: usize = 1024;
/// Chi-square with one degree of freedom exceeds this with a chance of 0.05.
const CRITICAL_VALUE: f64 = 3.841;
/// The test needs this many games that are not drawn.
const FEWEST_GAMES: u32 = 10;

/// Goes through the openings breadth first, and the commonest first.
pub fn significant_moves(games: &[Played]) -> Result<Vec<BookMove>, Problem> {
    let (mut kept, mut most_decided) = (Vec::new(), 0);
    // The games of each opening that has `depth` steps.
    let (mut level, mut depth) = (vec![games.iter().collect::<Vec<_>>()], 0);
    while !level.is_empty() && kept.len() < MOST_MOVES {
        let mut next = Vec::new();
        for games in &level {
            for mut tallied in tally(games, depth) {
                most_decided = most_decided.max(tallied.wins + tallied.losses);
                if let Some(is_winning) = verdict(&tallied, games[0].results.len()) {
                    tallied.is_winning = is_winning;
                    kept.push(tallied);
                }
            }
            let mut branches = BTreeMap::<&str, Vec<&Played>>::new();
            for game in games.iter().filter(|game| depth < game.opening.len()) {
                branches.entry(&game.opening[depth].joint).or_default().push(game);
            }
            next.extend(branches.into_values().filter(|it| it.len() >= FEWEST_GAMES as usize));
        }
        next.sort_by_key(|games| Reverse(games.len()));
        (level, depth) = (next, depth + 1);
    }
    kept.truncate(MOST_MOVES);
    if kept.is_empty() { Err(nothing_kept(games.len(), most_decided)) } else { Ok(kept) }
}

/// The results of each move in games with the same first `depth` steps, the commonest move first.
fn tally(games: &[&Played], depth: usize) -> Vec<BookMove> {
    let mut moves = BTreeMap::new();
    for game in games {
        for (seat, role, made) in game.opening.get(depth).into_iter().flat_map(|it| &it.choices) {
            let tallied = moves.entry((seat, made)).or_insert_with(|| BookMove {
                after: game.opening[..depth].iter().map(|turn| turn.joint.clone()).collect(),
                role: role.clone(),
                made: made.clone(),
                is_winning: false,
                wins: 0,
                draws: 0,
                losses: 0,
            });
            match game.results[*seat] {
                Ordering::Greater => tallied.wins += 1,
                Ordering::Equal => tallied.draws += 1,
                Ordering::Less => tallied.losses += 1,
            }
        }
    }
    let mut moves: Vec<BookMove> = moves.into_values().collect();
    moves.sort_by_key(|it| Reverse(it.wins + it.draws + it.losses));
    moves
}

/// Whether a move wins, if its wins are significantly far from one player's even share.
fn verdict(tallied: &BookMove, players: usize) -> Option<bool> {
    let (decided, share) = (tallied.wins + tallied.losses, 1.0 / players as f64);
    let surplus = f64::from(tallied.wins) - f64::from(decided) * share;
    let chi_square = surplus * surplus / (f64::from(decided) * share * (1.0 - share));
    (decided >= FEWEST_GAMES && chi_square > CRITICAL_VALUE).then_some(surplus > 0.0)
}

fn nothing_kept(games: usize, most_decided: u32) -> Problem {
    let fix = "play more games, as with `arena tournament --games N`, or name more folders";
    let cause = match (games, most_decided) {
        (0, _) => {
            let cause = "every game was cut short, or had an agent that dropped out";
            return Problem::new(cause, "name replays of games that were played to their end");
        }
        (_, ..FEWEST_GAMES) => format!(
            "too few games ({games}): a move must be in {FEWEST_GAMES} that are not drawn, and the most is {most_decided}"
        ),
        _ => {
            format!("in these {games} games no move wins or loses more often than chance explains")
        }
    };
    Problem::new(cause, fix)
}

#[cfg(test)]
mod tests {
    use super::{super::games::Turn, *};

    /// Games in which the first of two seats makes all of these moves.
    fn games(moves: &[&str], wins: usize, losses: usize) -> Vec<Played> {
        let turn = |made: &&str| Turn {
            joint: format!("{made} noop"),
            choices: vec![(0, "first".into(), (*made).into())],
        };
        let game = |number| {
            let result = if number < wins { Ordering::Greater } else { Ordering::Less };
            Played {
                opening: moves.iter().map(turn).collect(),
                results: vec![result, result.reverse()],
            }
        };
        (0..wins + losses).map(game).collect()
    }

    #[test]
    fn significant_moves_are_kept_by_depth_and_then_by_how_common_they_are() {
        let all = [
            games(&["a", "x"], 1, 9),
            games(&["b", "y"], 15, 5),
            games(&["c"], 14, 6),
            games(&["d"], 9, 0),
        ];
        let kept = significant_moves(&all.into_iter().flatten().collect::<Vec<_>>()).unwrap();
        let kept: Vec<_> = kept.iter().map(|it| (&*it.made, it.is_winning)).collect();
        assert_eq!(kept, [("b", true), ("a", false), ("y", true), ("x", false)]);
    }

    #[test]
    fn a_book_has_at_most_1024_moves() {
        let lines = (0..400).flat_map(|first| games(&[&first.to_string(), "x", "y"], 10, 0));
        let kept = significant_moves(&lines.collect::<Vec<_>>()).unwrap();
        assert_eq!((kept.len(), &*kept[799].made, &*kept[1023].made), (1024, "x", "y"));
    }
}
