//! Playing a described game by picking from the legal moves.

use arena_client::Message;
use arena_rules::{Term, Time, Update};

use super::{
    Described,
    picture::{Fact, Memory, Scene, have_same_terms, spell},
};
use crate::{
    Key, KeyboardAgent, KeyboardView, Menu, Seat,
    frame::{Frame, Vitals},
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
}

impl Picker {
    pub fn new(game: Described) -> Self {
        // This takes a moment, which must not come out of a match on the wall clock.
        game.layout();
        Self {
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

    fn list_choices(&mut self) {
        let typed = words(&self.filter.to_lowercase());
        let moves = self.update.legal.iter().cloned().map(Some);
        let all = moves.chain(self.may_wait().then_some(None));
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

fn words(text: &str) -> Vec<String> {
    text.split([' ', '(', ')']).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// How well a move fits what was typed, where less is better: whole words in a row, then the starts of
/// words in a row, then the text without its spaces, and then the starts of words with others between.
fn fit(made: &[String], typed: &[String]) -> Option<(u8, usize)> {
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

impl KeyboardAgent for Picker {
    fn keys(&self) -> &'static [(&'static str, &'static str)] {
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
        for step in &self.update.steps {
            self.memory.note(step);
            (self.steps, self.percepts) = (step.number, step.percepts.clone());
        }
        self.result = message.line('G').map(|line| line.field(1).unwrap_or(0));
        self.list_choices();
        // In real time a message must not move the choice from under the person's finger.
        let favourite = self.favourite.clone().filter(|made| self.update.legal.contains(made));
        self.choose(favourite.or(chosen));
    }

    fn press(&mut self, key: Key) -> Option<String> {
        let count = self.choices.len().max(1);
        match key {
            Key::Up => self.chosen = (self.chosen + count - 1) % count,
            Key::Down => self.chosen = (self.chosen + 1) % count,
            Key::Left => self.chosen = self.chosen.saturating_sub(PAGE),
            Key::Right => self.chosen = (self.chosen + PAGE).min(count - 1),
            Key::Enter => {
                let choice = self.choices.get(self.chosen)?.clone();
                let answer =
                    choice.as_ref().map_or(format!("wait {}", Time::NEVER), Term::to_string);
                self.filter.clear();
                self.list_choices();
                self.favourite.clone_from(&choice);
                self.choose(choice);
                return Some(answer);
            }
            Key::Char(_) | Key::Backspace | Key::Escape => {
                match key {
                    Key::Char(letter) => self.filter.push(letter),
                    Key::Backspace => _ = self.filter.pop(),
                    _ => self.filter.clear(),
                }
                self.list_choices();
            }
        }
        self.favourite = self.chosen_move().cloned();
        None
    }

    fn view(&self) -> KeyboardView {
        let (layout, chosen) = (self.game.layout(), self.chosen_move());
        let (facts, before) = (&self.update.facts, self.before.as_deref());
        let is_hidden = self.game.outline.is_hidden;
        let frame = Frame {
            panels: match is_hidden {
                true => self.memory.panels(layout, &self.percepts, chosen),
                false => layout.facts.panels(Scene { facts, before, chosen }, "facts"),
            },
            vitals: vec![Vitals::default()],
            time: self.update.time,
            hides_scores: false,
        };
        let name = |choice: &Option<Term>| choice.as_ref().map_or(WAIT.to_owned(), spell);
        let menu = Menu {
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
