//! Playing a described game by picking from the legal moves.

mod cursor;
mod filter;
mod hand;
#[cfg(test)]
mod tests;

use arena_client::Message;
use arena_rules::{Display, Term, Time, Update};
use cursor::Cursor;
use filter::{fit, words};
use hand::Hand;

use super::{
    Described,
    picture::{Fact, Memory, Scene, have_same_terms, is_listed, spell, spell_with_cards},
};
use crate::{
    Key, KeyboardAgent, KeyboardView, Menu, Seat,
    frame::{Content, Frame, Heading, Vitals},
};

/// How many moves the left and right arrows skip.
const PAGE: usize = 10;
/// In real time, the last choice. In simulated time nothing happens until the person answers.
const WAIT: &str = "wait for the next event";

pub(super) struct Picker {
    game: Described,
    seat: Option<Seat>,
    role: Option<Term>,
    update: Update,
    /// The facts before the last message that changed any.
    before: Option<Vec<Fact>>,
    memory: Memory,
    percepts: Vec<Term>,
    steps: u32,
    /// The score, once the game is over.
    result: Option<i64>,
    filter: String,
    /// The legal moves that fit the filter, with the best fit first. `None` is to wait.
    choices: Vec<Option<Term>>,
    chosen: usize,
    /// The move that the person last chose. It is chosen again whenever it is legal.
    favourite: Option<Term>,
    /// Only a game that declares a grid has one.
    cursor: Option<Cursor>,
    prefers_the_list: bool,
    hand: Hand,
    /// Some move so far has been a `(key K)`.
    has_keys: bool,
}

impl Picker {
    pub fn new(game: Described) -> Self {
        // This takes a moment, which must not come out of a match on the wall clock.
        let cursor = game.layout().declared_size().map(Cursor::new);
        Self {
            cursor,
            prefers_the_list: false,
            hand: Hand::default(),
            has_keys: false,
            game,
            seat: None,
            role: None,
            update: Update::default(),
            before: None,
            memory: Memory::default(),
            percepts: Vec::new(),
            steps: 0,
            result: None,
            filter: String::new(),
            choices: Vec::new(),
            chosen: 0,
            favourite: None,
        }
    }

    fn chosen_move(&self) -> Option<&Term> {
        self.choices.get(self.chosen)?.as_ref()
    }

    fn may_wait(&self) -> bool {
        self.game.outline.is_real_time && self.result.is_none()
    }

    /// The cursor, if the arrows move it now.
    fn pointer(&self) -> Option<&Cursor> {
        let is_wanted = !self.prefers_the_list && self.filter.is_empty();
        self.cursor.as_ref().filter(|cursor| is_wanted && cursor.is_needed())
    }

    fn is_played_by_keys(&self) -> bool {
        self.has_keys && self.update.legal.iter().all(is_a_key)
    }

    fn list_choices(&mut self) {
        let typed = words(&self.filter.to_lowercase());
        let mut moves = self.update.legal.clone();
        if let Some(cursor) = &self.cursor {
            let is_pointing = self.pointer().is_some();
            moves.retain(|made| cursor.allows(made, is_pointing));
            moves.sort_by_cached_key(|made| !cursor.is_off_the_board(made));
        }
        let all = moves.into_iter().map(Some).chain(self.may_wait().then_some(None));
        let rate = |choice: Option<Term>| {
            let text = choice.as_ref().map_or(WAIT.to_owned(), Term::to_string);
            Some((fit(&words(&text), &typed)?, choice))
        };
        let mut fitting: Vec<_> = all.filter_map(rate).collect();
        fitting.sort_by_key(|&(fit, _)| fit);
        (self.choices, self.chosen) = (fitting.into_iter().map(|(_, it)| it).collect(), 0);
    }

    /// Makes a move the chosen one, if it is on the list.
    fn choose(&mut self, made: Option<Term>) {
        let found = self.choices.iter().position(|choice| made.is_some() && *choice == made);
        self.chosen = found.unwrap_or(0);
    }

    /// The answer that plays a move, or waits.
    fn play(&mut self, choice: Option<Term>) -> String {
        let answer = choice.as_ref().map_or(format!("wait {}", Time::NEVER), Term::to_string);
        self.filter.clear();
        self.cursor.iter_mut().for_each(Cursor::put_back);
        self.list_choices();
        self.favourite.clone_from(&choice);
        self.choose(choice);
        answer
    }

    /// The legal move `(key K)` of a key.
    fn move_of(&self, key: Key) -> Option<Term> {
        let name = match key {
            Key::Up => "up",
            Key::Down => "down",
            Key::Left => "left",
            Key::Right => "right",
            Key::Char(' ') => "space",
            Key::Char(letter) => &letter.to_lowercase().to_string(),
            Key::Enter | Key::Tab | Key::Backspace | Key::Escape => return None,
        };
        self.update.legal.iter().find(|made| is_a_key(made) && &*made.args[0].name == name).cloned()
    }

    fn press_on_the_board(&mut self, key: Key) -> Option<String> {
        let (cursor, mut made) = (self.cursor.as_mut()?, None);
        match key {
            Key::Up => cursor.step(Heading::North),
            Key::Down => cursor.step(Heading::South),
            Key::Left => cursor.step(Heading::West),
            Key::Right => cursor.step(Heading::East),
            Key::Enter | Key::Char(' ') => made = cursor.pick(),
            Key::Char(letter) => match cursor.write(&letter.to_lowercase().to_string()) {
                None => return self.press_in_the_list(key),
                written => made = written,
            },
            Key::Tab | Key::Backspace | Key::Escape => return self.press_in_the_list(key),
        }
        self.list_choices();
        made.map(|made| self.play(Some(made)))
    }

    fn press_in_the_list(&mut self, key: Key) -> Option<String> {
        let count = self.choices.len().max(1);
        match key {
            Key::Up => self.chosen = (self.chosen + count - 1) % count,
            Key::Down => self.chosen = (self.chosen + 1) % count,
            Key::Left => self.chosen = self.chosen.saturating_sub(PAGE),
            Key::Right => self.chosen = (self.chosen + PAGE).min(count - 1),
            Key::Enter => return Some(self.play(self.choices.get(self.chosen)?.clone())),
            Key::Char(_) if self.is_played_by_keys() => {}
            Key::Char(digit) if self.filter.is_empty() && self.hand.card(digit).is_some() => {
                let card = self.hand.card(digit)?;
                self.choose(hand::toggle(card, self.chosen_move(), &self.update.legal).cloned());
            }
            Key::Char(_) | Key::Tab | Key::Backspace | Key::Escape => {
                match key {
                    Key::Char(letter) => self.filter.push(letter),
                    Key::Backspace if !self.filter.is_empty() => _ = self.filter.pop(),
                    _ => {
                        if key == Key::Tab {
                            self.prefers_the_list = self.pointer().is_some();
                        }
                        self.filter.clear();
                        self.cursor.iter_mut().for_each(Cursor::put_back);
                    }
                }
                self.list_choices();
            }
        }
        self.favourite = self.chosen_move().cloned();
        None
    }

    /// What stands above the list, and what stands on the last line.
    fn advice(&self) -> (String, &'static str) {
        let (prompt, hint) = match self.pointer() {
            Some(cursor) if cursor.has_picked() => {
                ("pick the next square", "arrows move  Enter pick  Esc put back")
            }
            Some(_) => ("Tab lists every move", "arrows move  Enter pick  Tab list"),
            None if self.is_played_by_keys() => ("press a move's key", "(key K) is played by K"),
            None if !self.hand.is_empty() => {
                ("", "digits add or remove cards  ↑↓ choose  Enter play")
            }
            None if self.cursor.as_ref().is_some_and(Cursor::is_needed) => {
                ("type to filter", "↑↓ choose  type to filter  Enter play  Tab board")
            }
            None => ("type to filter", "↑↓ choose  type to filter  Enter play"),
        };
        (self.hand.key().filter(|_| prompt.is_empty()).unwrap_or_else(|| prompt.to_owned()), hint)
    }

    fn remarks(&self) -> Vec<String> {
        let role = self.role.as_ref().map(|role| format!("You are {}.", spell(role)));
        let refusal = self.update.refused.as_ref().map(|made| match &*made.name {
            "?" => format!("Your answer was refused, and {}.", self.stand_in()),
            _ => format!("{} was no longer legal.", spell(made)),
        });
        let result =
            self.result.map(|score| format!("The game is over, and your score is {score}."));
        role.into_iter().chain(refusal).chain(result).collect()
    }

    fn stand_in(&self) -> &'static str {
        if self.game.outline.is_real_time { "you waited" } else { "a random move was played" }
    }
}

fn is_a_key(made: &Term) -> bool {
    &*made.name == "key" && made.args.len() == 1
}

impl KeyboardAgent for Picker {
    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        if self.pointer().is_some() {
            return &[
                ("↑ ↓ ← →", "move the cursor"),
                ("Enter", "pick the square"),
                ("Esc", "put the piece back"),
                ("a-z 0-9", "write, or find a move"),
                ("Tab", "go to the list, or back"),
            ];
        }
        &[
            ("↑ ↓", "choose a move"),
            ("← →", "10 moves up or down"),
            ("a-z 0-9", "list only moves that fit"),
            ("⌫ Esc", "take back a letter or all"),
            ("Enter", "play the chosen move"),
        ]
    }

    fn read(&mut self, message: Message<'_>) {
        let chosen = self.chosen_move().cloned();
        let earlier = std::mem::replace(&mut self.update, Update::read(message.as_bytes()));
        if let Some(introduction) = &self.update.introduction {
            self.seat = u16::try_from(introduction.numbers[0]).ok().map(Seat::nearest);
            self.role = Some(introduction.role.clone());
        } else if !have_same_terms(&earlier.facts, &self.update.facts) {
            self.before = Some(earlier.facts);
        }
        let rules = &*self.game.rules;
        for step in &mut self.update.steps {
            step.moves.retain(|(role, _)| rules.role(role).is_none_or(|it| is_listed(rules, it)));
            self.memory.note(step);
            (self.steps, self.percepts) = (step.number, step.percepts.clone());
        }
        self.result = message.line('G').map(|line| line.field(1).unwrap_or(0));
        let Update { legal, facts, .. } = &self.update;
        self.has_keys |= legal.iter().any(is_a_key);
        if rules.displays().iter().any(|display| matches!(display, Display::Cards(_))) {
            self.hand =
                Hand::new(legal, self.percepts.iter().chain(facts.iter().map(|(it, _)| it)));
        }
        self.cursor.iter_mut().for_each(|cursor| cursor.offer(legal));
        self.list_choices();
        // In real time a message must not move the choice from under the person's finger.
        let favourite = self.favourite.clone().filter(|made| self.update.legal.contains(made));
        self.choose(favourite.or(chosen));
    }

    fn press(&mut self, key: Key) -> Option<String> {
        match self.move_of(key) {
            Some(made) => Some(self.play(Some(made))),
            None if self.pointer().is_some() => self.press_on_the_board(key),
            None => self.press_in_the_list(key),
        }
    }

    fn view(&self) -> KeyboardView {
        let (layout, chosen) =
            (self.game.layout(), self.chosen_move().filter(|_| self.pointer().is_none()));
        let (facts, before) = (&self.update.facts, self.before.as_deref());
        let is_hidden = self.game.outline.is_hidden;
        let mut frame = Frame {
            panels: match is_hidden {
                true => self.memory.panels(layout, &self.percepts, chosen),
                false => layout.facts.panels(Scene { facts, before, chosen }, "facts"),
            },
            vitals: vec![Vitals::default()],
            time: self.update.time,
            hides_scores: false,
        };
        let grid = frame.panels.iter_mut().find_map(|panel| match &mut panel.content {
            Content::Grid(grid) => Some(grid),
            _ => None,
        });
        if let Some((cursor, grid)) = self.pointer().zip(grid) {
            cursor.mark(grid);
        }
        let spell = if self.hand.is_empty() { spell } else { spell_with_cards };
        let name = |choice: &Option<Term>| choice.as_ref().map_or(WAIT.to_owned(), spell);
        let (prompt, hint) = self.advice();
        let menu = Menu {
            is_on_the_board: self.pointer().is_some(),
            prompt,
            hint,
            seat: self.seat,
            steps: self.steps,
            filter: self.filter.clone(),
            choices: self.choices.iter().map(name).collect(),
            chosen: self.chosen,
            total: self.update.legal.len() + usize::from(self.may_wait()),
            played: if is_hidden { Vec::new() } else { self.memory.moves() },
        };
        KeyboardView { frame, remarks: self.remarks(), menu: Some(menu) }
    }
}
