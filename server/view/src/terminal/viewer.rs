//! What the spectator has chosen to see, and moving on in time.

use std::{collections::VecDeque, sync::Arc, time::Duration};

use arena_games::{Seat, frame::Pos};
use arena_host::{Event, replay::Playback};
use tokio::sync::Semaphore;

use super::theme::Theme;

/// In turns a second.
pub(super) const SPEEDS: [u32; 10] = [1, 2, 4, 8, 15, 30, 60, 250, 1000, 10_000];
const KEPT_LOG_LINES: usize = 100;

/// What is drawn over the match.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Overlay {
    None,
    Help,
    /// A turn's number being typed.
    GoTo(usize),
}

pub(super) struct Viewer {
    pub playback: Playback,
    /// For a live match, the permits that let it play on.
    pub pace: Option<Arc<Semaphore>>,
    pub theme: Theme,
    pub paused: bool,
    /// An index into [`SPEEDS`].
    pub speed: usize,
    /// Time that has not yet been spent on turns.
    owed: Duration,
    pub followed: Option<Seat>,
    pub sight_only: bool,
    pub shows_drawing: bool,
    pub inspecting: bool,
    pub inspector_scroll: usize,
    /// The middle of the board's window, once it has been scrolled by hand.
    pub scrolled_to: Option<Pos>,
    /// The middle of the window as it was last drawn.
    pub centre: Pos,
    /// How far the panels that are not fields have been scrolled.
    pub panel_scroll: Pos,
    /// How long ago the latest turn came, in a live match on the wall clock.
    pub since_turn: Duration,
    pub overlay: Overlay,
    pub awaited: Vec<Seat>,
    /// Each line with the position at which it came.
    pub log: VecDeque<(usize, String)>,
}

impl Viewer {
    pub fn new(playback: Playback, pace: Option<Arc<Semaphore>>, theme: Theme) -> Self {
        let terms = playback.now().terms();
        let (clock, outline) = (terms.clock, terms.setup.game().outline());
        let speed = match () {
            // Such a live match sets its own pace.
            () if pace.is_some() && (clock.tick().is_some() || clock.is_on_the_wall()) => {
                SPEEDS.len() - 1
            }
            // A game with roles is short, and each of its moves takes a moment to read.
            () if !outline.roles.is_empty() => 1 + usize::from(outline.is_real_time),
            () => 3,
        };
        Self {
            playback,
            pace,
            theme,
            paused: false,
            speed,
            owed: Duration::ZERO,
            followed: None,
            sight_only: false,
            shows_drawing: true,
            inspecting: false,
            inspector_scroll: 0,
            scrolled_to: None,
            centre: Pos { x: 0, y: 0 },
            panel_scroll: Pos { x: 0, y: 0 },
            since_turn: Duration::ZERO,
            overlay: Overlay::None,
            awaited: Vec::new(),
            log: VecDeque::new(),
        }
    }

    pub fn is_at_latest(&self) -> bool {
        self.playback.position() == self.playback.last_position()
    }

    /// Whether the cursor is on the last position that there will ever be.
    pub fn is_at_end(&self) -> bool {
        self.is_at_latest() && (self.playback.is_finished() || self.pace.is_none())
    }

    /// Whether the screen follows a match whose time goes on between its turns.
    pub fn is_on_the_wall(&self) -> bool {
        let is_live = self.pace.is_some() && self.is_at_latest() && !self.playback.is_finished();
        is_live && self.playback.now().terms().clock.is_on_the_wall()
    }

    /// The seat through whose eyes the match is shown.
    pub fn eyes(&self) -> Option<Seat> {
        self.followed.filter(|_| self.sight_only)
    }

    /// Takes in what a live match reports.
    pub fn hear(&mut self, event: Event) {
        match event {
            Event::Turn(turn) => {
                let keeping_up = self.is_at_latest();
                self.playback.push(turn);
                self.awaited.clear();
                self.since_turn = Duration::ZERO;
                if keeping_up {
                    self.playback.seek(usize::MAX);
                }
            }
            Event::Awaiting(seats) => self.awaited = seats,
            Event::End { interrupted, notes } => self.playback.finish(interrupted, notes),
            Event::Log(line) => {
                self.log.truncate(KEPT_LOG_LINES - 1);
                self.log.push_front((self.playback.last_position(), line));
            }
            Event::Lobby(_) | Event::Begin(..) => {}
        }
    }

    /// Lets time pass. Returns whether there is something new to draw.
    pub fn tick(&mut self, elapsed: Duration) -> bool {
        self.since_turn += elapsed;
        if self.is_on_the_wall() {
            let tenths = |time: Duration| time.as_millis() / 100;
            return tenths(self.since_turn) > tenths(self.since_turn - elapsed);
        }
        if self.paused || self.overlay != Overlay::None || self.is_at_end() {
            return false;
        }
        let turn = Duration::from_secs(1) / SPEEDS[self.speed];
        // Time lost while the view was held up is not made up for.
        self.owed += elapsed.min(Duration::from_millis(100));
        let turns = (self.owed.as_nanos() / turn.as_nanos()) as u32;
        self.owed -= turn * turns;
        self.forward(turns as usize);
        turns > 0
    }

    /// Moves on through what has been played, or else lets a live match play on.
    pub fn forward(&mut self, turns: usize) {
        match &self.pace {
            Some(pace) if self.is_at_latest() => {
                pace.add_permits(turns.saturating_sub(pace.available_permits()))
            }
            _ => self.playback.seek(self.playback.position() + turns),
        }
    }

    pub fn pause(&mut self) {
        self.paused = true;
        if let Some(pace) = &self.pace {
            pace.forget_permits(usize::MAX);
        }
    }

    pub fn jump(&mut self, position: usize) {
        self.pause();
        self.playback.seek(position);
    }
}
