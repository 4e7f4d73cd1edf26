//! What each key does.

use arena_games::{Seat, frame::Heading};
use ratatui::crossterm::event::KeyCode;

use super::viewer::{Overlay, SPEEDS, Viewer};

/// How many turns a page key moves, and how many cells a scroll key does.
const PAGE: usize = 50;
const SCROLL: i32 = 4;

pub(super) const KEYS: &[(&str, &str)] = &[
    ("space", "pause or play"),
    ("← →", "one turn back or forward"),
    ("PgUp PgDn", "50 turns back or forward"),
    ("Home End", "first or latest turn"),
    ("g", "go to a turn"),
    ("n N", "next or previous event"),
    ("+ -", "faster or slower"),
    ("1-9 Tab", "follow an agent"),
    ("0", "follow nobody"),
    ("v", "see only what it sees"),
    ("b", "hide or show its drawing"),
    ("i", "show its messages"),
    ("↑ ↓", "scroll those messages"),
    ("w a s d", "scroll a large board"),
    ("q", "quit"),
];

impl Viewer {
    /// Returns whether to quit.
    pub fn press(&mut self, key: KeyCode) -> bool {
        match (std::mem::replace(&mut self.overlay, Overlay::None), key) {
            (Overlay::None, KeyCode::Char('q')) => return true,
            (Overlay::None, _) => {
                self.steer_time(key);
                self.steer_sight(key);
            }
            (Overlay::GoTo(turn), KeyCode::Char(digit @ '0'..='9')) => {
                let longer = 10 * turn + usize::from(digit as u8 - b'0');
                self.overlay = Overlay::GoTo(longer.min(self.playback.last_position()));
            }
            (Overlay::GoTo(turn), KeyCode::Backspace) => self.overlay = Overlay::GoTo(turn / 10),
            (Overlay::GoTo(turn), KeyCode::Enter) => self.jump(turn),
            (Overlay::GoTo(_) | Overlay::Help, _) => {}
        }
        false
    }

    fn steer_time(&mut self, key: KeyCode) {
        let here = self.playback.position();
        let mut events =
            self.playback.news().iter().filter(|(_, news)| news.major).map(|&(at, _)| at);
        let target = match key {
            KeyCode::Left | KeyCode::Char(',') => Some(here.saturating_sub(1)),
            KeyCode::PageUp => Some(here.saturating_sub(PAGE)),
            KeyCode::PageDown => Some(here + PAGE),
            KeyCode::Home => Some(0),
            KeyCode::End => Some(usize::MAX),
            KeyCode::Char('n') => events.find(|&at| at > here),
            KeyCode::Char('N') => events.rfind(|&at| at < here),
            _ => None,
        };
        match (target, key) {
            (Some(position), _) => self.jump(position),
            (_, KeyCode::Right | KeyCode::Char('.')) => {
                self.pause();
                self.forward(1);
            }
            (_, KeyCode::Char(' ')) if self.paused => self.paused = false,
            (_, KeyCode::Char(' ')) => self.pause(),
            (_, KeyCode::Char('+' | '=')) => self.speed = (self.speed + 1).min(SPEEDS.len() - 1),
            (_, KeyCode::Char('-' | '_')) => self.speed = self.speed.saturating_sub(1),
            (_, KeyCode::Char('g')) => self.overlay = Overlay::GoTo(0),
            _ => {}
        }
    }

    fn steer_sight(&mut self, key: KeyCode) {
        let seats = self.playback.now().seats().count();
        let current = self.followed.map(Seat::index);
        match key {
            KeyCode::Char(digit @ '1'..='9') if usize::from(digit as u8 - b'1') < seats => {
                self.follow(usize::from(digit as u8 - b'1'));
            }
            KeyCode::Tab => self.follow(current.map_or(0, |index| index + 1) % seats),
            KeyCode::BackTab => self.follow((current.unwrap_or(0) + seats - 1) % seats),
            KeyCode::Char('0') | KeyCode::Esc => {
                self.scrolled_to = Some(self.centre);
                (self.followed, self.sight_only, self.inspecting) = (None, false, false);
            }
            KeyCode::Char(key @ ('v' | 'i')) => {
                *(if key == 'v' { &mut self.sight_only } else { &mut self.inspecting }) ^= true;
                self.follow(current.unwrap_or(0));
            }
            KeyCode::Char('b') if self.followed.is_some() => self.shows_drawing ^= true,
            KeyCode::Char('b') => {
                let drawer = Seat::all(seats).position(|seat| self.playback.draws(seat));
                drawer.into_iter().for_each(|index| self.follow(index));
                self.shows_drawing = true;
            }
            KeyCode::Up => self.inspector_scroll = self.inspector_scroll.saturating_sub(1),
            KeyCode::Down => self.inspector_scroll += 1,
            KeyCode::Char('?') => self.overlay = Overlay::Help,
            KeyCode::Char(key) => {
                if let Some(index) = "wdsa".find(key) {
                    self.scrolled_to = Some(self.centre.towards(Heading::ALL[index], SCROLL));
                    self.panel_scroll = self.panel_scroll.towards(Heading::ALL[index], SCROLL);
                }
            }
            _ => {}
        }
    }

    fn follow(&mut self, index: usize) {
        (self.followed, self.scrolled_to) = (Some(Seat::from_index(index)), None);
    }
}
