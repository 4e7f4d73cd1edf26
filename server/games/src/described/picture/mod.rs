//! Drawing a described game.
//!
//! If it declares no panels, some random games show which facts the rules can make. From those the
//! [`Layout`] finds boards and playing cards, once for each game. Every other fact goes into a table.

mod axis;
mod board;
mod cards;
mod declared;
mod glyphs;
mod inference;
mod layout;
mod pieces;
mod relation;
mod sample;
mod squares;
#[cfg(test)]
mod tests;

use std::{
    collections::{HashSet, VecDeque},
    sync::Arc,
};

use arena_input::plain_text;
use arena_rules::{Rules, Step, Term, Time};
pub(super) use cards::{card_name, cards_in};
pub(super) use layout::{Layout, Scene};
pub(super) use squares::{Size, Spot};

use super::{Described, play::DescribedMatch};
use crate::{
    Seat,
    frame::{Audience, Content, Frame, News, Panel, Vitals},
};

/// A fact, with its lifetime in real time.
pub(super) type Fact = (Term, Option<Time>);

/// What the state was before, so that a change can be shown.
#[derive(Clone, Default)]
pub(super) struct Trail {
    /// The facts before the last turn, and how long that turn took.
    previous: Arc<[Fact]>,
    elapsed: Time,
    now: Time,
    /// The facts before the last turn that changed any.
    before_change: Option<Arc<[Fact]>>,
}

impl Trail {
    pub fn note_state(&mut self, previous: Arc<[Fact]>, facts: &[Fact], time: Option<Time>) {
        if time.is_none() || !have_same_terms(&previous, facts) {
            self.before_change = Some(previous.clone());
        }
        let now = time.unwrap_or_default();
        (self.previous, self.elapsed, self.now) = (previous, now - self.now, now);
    }
}

pub(super) fn have_same_terms(left: &[Fact], right: &[Fact]) -> bool {
    left.iter().map(|(term, _)| term).eq(right.iter().map(|(term, _)| term))
}

/// The latest steps in which a role did or saw something, with the last one first.
#[derive(Clone, Default)]
pub(super) struct Memory(VecDeque<Arc<Step>>);

impl Memory {
    const STEPS: usize = 60;

    pub fn note(&mut self, step: &Step) {
        let has_moves = step.moves.iter().any(|(_, made)| !is_idle(made));
        // In real time percepts last, so their end is news too.
        let was_seeing = self.0.front().is_some_and(|last| !last.percepts.is_empty());
        if has_moves || !step.percepts.is_empty() || step.time.is_some() && was_seeing {
            self.0.truncate(Self::STEPS - 1);
            self.0.push_front(Arc::new(step.clone()));
        }
    }

    /// One line for each step, with the role of each move.
    pub fn moves(&self) -> Vec<String> {
        let lines = self.0.iter().flat_map(|step| {
            let made = step.moves.iter().filter(|(_, made)| !is_idle(made));
            made.map(|(role, made)| format!("{} {} {}", moment(step), spell(role), spell(made)))
        });
        lines.collect()
    }

    /// What a role of a game with hidden information can be shown. `percepts` are its latest.
    pub fn panels(&self, layout: &Layout, percepts: &[Term], chosen: Option<&Term>) -> Vec<Panel> {
        const MOST_PERCEPTS: usize = 40;
        let timeless = |terms: &[Term]| -> Vec<Fact> {
            terms.iter().map(|term| (term.clone(), None)).collect()
        };
        let earlier = self.0.get(1).map(|step| timeless(&step.percepts));
        let scene = Scene { facts: &timeless(percepts), before: earlier.as_deref(), chosen };
        let is_timed = self.0.front().is_some_and(|step| step.time.is_some());
        let mut panels = match is_timed || layout.has_whole_percepts {
            true => layout.percepts.panels(scene, "percepts"),
            false => layout.percepts.pictures(scene).0,
        };
        let line = |step: &Arc<Step>| {
            let made = step.moves.iter().filter(|(_, made)| !is_idle(made));
            let mut parts: Vec<_> =
                made.map(|(_, made)| format!("played {}", spell(made))).collect();
            // A whole board in each line would bury the rest.
            let is_long = step.percepts.len() > 4;
            let seen = step.percepts.iter().filter(|it| !is_long || !layout.percepts.places(it));
            let mut seen: Vec<_> = seen.take(MOST_PERCEPTS).map(spell).collect();
            if seen.len() < step.percepts.len() {
                let more = if seen.is_empty() { "facts" } else { "more" };
                seen.push(format!("{} {more}", step.percepts.len() - seen.len()));
            }
            parts.extend((!seen.is_empty()).then(|| format!("saw {}", seen.join(", "))));
            parts.extend(parts.is_empty().then(|| "saw nothing".to_owned()));
            format!("{} {}", moment(step), parts.join("; "))
        };
        let mut lines: Vec<String> = match layout.has_whole_percepts {
            true => (0..self.0.len()).map(|index| self.change(layout, index)).collect(),
            false => self.0.iter().map(line).collect(),
        };
        lines.extend(lines.is_empty().then(|| "Nothing yet.".to_owned()));
        panels.push(Panel::new("own moves and percepts, latest first", Content::Text(lines)));
        panels
    }

    /// A step's move, and those of its percepts that the step before did not have.
    fn change(&self, layout: &Layout, index: usize) -> String {
        const MOST_PERCEPTS: usize = 3;
        let (step, earlier) = (&self.0[index], self.0.get(index + 1));
        let known: HashSet<&Term> = earlier.iter().flat_map(|step| &step.percepts).collect();
        let new = step.percepts.iter().filter(|percept| !known.contains(percept));
        let (placed, mut others): (Vec<_>, Vec<_>) = new.partition(|it| layout.percepts.places(it));
        others.sort_by_key(|percept| cards_in(percept).next().is_none());
        let mut seen: Vec<_> =
            others.iter().take(MOST_PERCEPTS).map(|it| spell_with_cards(it)).collect();
        let more = others.len() - seen.len();
        seen.extend((more > 0).then(|| format!("{more} more")));
        seen.extend((!placed.is_empty()).then(|| "a new board".to_owned()));
        let made = step.moves.iter().filter(|(_, made)| !is_idle(made));
        let mut parts: Vec<_> =
            made.map(|(_, made)| format!("played {}", spell_with_cards(made))).collect();
        parts.extend((!seen.is_empty()).then(|| format!("saw {}", seen.join(", "))));
        parts.extend(parts.is_empty().then(|| "saw less".to_owned()));
        format!("{} {}", moment(step), parts.join("; "))
    }
}

/// Whether a language's own machinery makes the moves of chance, the timers and the percepts. The
/// panels and the table show what comes of those.
fn has_machinery(rules: &dyn Rules) -> bool {
    rules.nature().tells_only_news || !rules.displays().is_empty()
}

/// Whether a role's moves are worth a line each.
pub(super) fn is_listed(rules: &dyn Rules, role: usize) -> bool {
    !(rules.roles()[role].is_chance && has_machinery(rules))
}

fn moment(step: &Step) -> String {
    step.time.map_or_else(|| format!("{}.", step.number), |time| format!("{}:", seconds(time)))
}

fn seconds(time: Time) -> String {
    format!("{:.2}s", time.0 as f64 / 1e6)
}

/// Whether this is the usual move of a role that has nothing to do.
fn is_idle(made: &Term) -> bool {
    made.args.is_empty() && ["noop", "no_op", "no-op", "nop"].contains(&&*made.name)
}

/// Text from a game's file, made safe and short enough to show.
pub(super) fn shown(text: &str) -> String {
    shown_up_to(text, 120)
}

fn shown_up_to(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => plain_text(&text[..end]) + "…",
        None => plain_text(text),
    }
}

pub(super) fn spell(term: &Term) -> String {
    shown(&term.to_string())
}

/// A term whose cards are written short, as in `(discard Q♠ 2♥)`.
pub(super) fn spell_with_cards(term: &Term) -> String {
    let short = |arg: &Term| card_name(arg).map_or_else(|| arg.clone(), |it| Term::symbol(&it));
    spell(&Term { name: term.name.clone(), args: term.args.iter().map(short).collect() })
}

impl Described {
    pub(super) fn layout(&self) -> &Layout {
        self.layout.get_or_init(|| Layout::of(&self.rules, &self.outline.roles))
    }
}

pub(super) fn frame(played: &DescribedMatch, viewer: Option<Seat>) -> Frame {
    let (outline, layout) = (&played.game.outline, played.game.layout());
    let blinkered = viewer.filter(|_| outline.is_hidden).map(|seat| &played.players[seat.index()]);
    let before = played.trail.before_change.as_deref();
    Frame {
        panels: match blinkered {
            Some(player) => player.memory.panels(layout, &player.percepts, None),
            None => {
                layout.facts.panels(Scene { facts: &played.facts, before, chosen: None }, "facts")
            }
        },
        vitals: vec![Vitals::default(); played.players.len()],
        time: outline.is_real_time.then(|| played.world.now()),
        hides_scores: blinkered.is_some() && !played.is_over,
    }
}

pub(super) fn news(played: &DescribedMatch) -> Vec<News> {
    const MOST_EXPIRIES: usize = 4;
    let (outline, trail) = (&played.game.outline, &played.trail);
    let news = |actor: Option<Seat>, text: String| News {
        actor,
        verb: match outline.is_real_time {
            true => format!("{text} at {}", seconds(trail.now)).into(),
            false => text.into(),
        },
        target: None,
        major: played.is_over,
        audience: match actor {
            _ if !outline.is_hidden => Audience::Everyone,
            Some(seat) => Audience::Only(seat),
            None => Audience::Nobody,
        },
    };
    let expired =
        trail.previous.iter().filter(|(_, left)| left.is_some_and(|left| left <= trail.elapsed));
    let has_machinery = has_machinery(played.rules());
    let expiries = expired
        .take(if has_machinery { 0 } else { MOST_EXPIRIES })
        .map(|(fact, _)| news(None, format!("{} expired", spell(fact))));
    let moves = played.last_moves.iter().enumerate().filter_map(|(role, made)| {
        let made =
            made.as_ref().filter(|made| !is_idle(made) && is_listed(played.rules(), role))?;
        let made = if has_machinery { spell_with_cards(made) } else { spell(made) };
        Some(match played.players.iter().position(|player| player.role == role) {
            Some(index) => news(Some(Seat::from_index(index)), made),
            None => news(None, format!("{} {made}", spell(&played.rules().roles()[role].name))),
        })
    });
    expiries.chain(moves).collect()
}
