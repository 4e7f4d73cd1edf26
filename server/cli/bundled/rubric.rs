//! Each game's default rubric.

use std::sync::Arc;

use arena_games::{Game, Source};
use arena_rules::survey::Survey;

use super::RUBRICS;

/// A described game gets as many games as have about this many steps in all. Short games are cheap, and
/// luck counts most in them.
const STEPS: f64 = 5000.0;
const FEWEST_GAMES: u32 = 72;
const MOST_GAMES: u32 = 2400;

pub fn default_rubric(game: &dyn Game) -> Arc<Source> {
    let get = |name| RUBRICS.get(name).expect("every game has a rubric");
    let Some(rules) = game.rules() else { return get(game.name()) };
    let template =
        get(if game.outline().seats() == Some(1) { "described-solo" } else { "described" });
    // Steps are counted and not timed, so that every machine comes to the same rubric.
    let mut steps = 0;
    let survey = Survey::run(rules, 0, &mut |games| {
        steps += 1;
        games == 0 || games < 40 && steps < 1000
    });
    let games = ((STEPS / survey.length.mean().max(1.0)) as u32)
        .next_multiple_of(24)
        .clamp(FEWEST_GAMES, MOST_GAMES);
    let half = format!("games = {}\n", games / 2);
    let text = template
        .text
        .replace("games = 120\n", &half)
        .replace("games = 240  ", &format!("games = {games:<5}"));
    Source::decode(&template.name, text.as_bytes())
}
