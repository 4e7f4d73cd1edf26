//! Putting the screen together.

use std::{fmt, time::Duration};

use arena_games::{
    Time,
    frame::{Field, Frame, Pos},
};
use arena_host::{Clock, Standing, Terms};
use ratatui::{
    layout::{Constraint, Layout, Rect},
    text::{Line, Span},
    widgets::{Block, Paragraph},
};

use super::{
    belief,
    board::{self, Board},
    help,
    keys::KEYS,
    panels::{self, Look},
    theme::{self, Theme, fit},
    viewer::{Overlay, SPEEDS, Viewer},
};
use crate::sketch::Sketch;

/// Where the turn on the screen comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Live,
    Replay,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Live => "live",
            Self::Replay => "replay",
        })
    }
}

/// The parts of the screen.
pub(super) struct Areas {
    pub top: Rect,
    pub board: Rect,
    pub panel: Rect,
    pub bottom: Rect,
}

impl Areas {
    /// Clears the screen and divides it. The panel takes the width that the board cannot use.
    pub fn new(screen: &mut ratatui::Frame<'_>, field: Option<&Field>, theme: Theme) -> Self {
        const PANEL: std::ops::RangeInclusive<i32> = 30..=46;
        let area = screen.area();
        screen.render_widget(Block::new().style(theme.page()), area);
        let rows = [Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1)];
        let [top, middle, bottom] = area.layout(&Layout::vertical(rows));
        let width = i32::from(area.width);
        let spare = field.map_or(width / 4, |field| {
            width - board::width_within(field, width - PANEL.start(), middle.height.into()) - 2
        });
        let panel = spare.clamp(*PANEL.start(), *PANEL.end()).min(width / 2);
        let [board, panel] = middle
            .layout(&Layout::horizontal([Constraint::Fill(1), Constraint::Length(panel as u16)]));
        for bar in [top, bottom] {
            screen.render_widget(Block::new().style(theme.bg(theme::BAR)), bar);
        }
        Self { top, board, panel, bottom }
    }
}

pub(super) fn game_name(name: &str, theme: Theme) -> Span<'static> {
    let name = fit(&name.to_uppercase(), 20);
    Span::styled(format!(" {} ", name.trim_end()), theme.chip(theme::TEXT))
}

/// The time of a real-time game.
pub(super) fn game_clock(frame: &Frame, theme: Theme) -> Option<Span<'static>> {
    let text = format!("  time {}", panels::seconds(frame.time?));
    Some(Span::styled(text, theme.fg(theme::GOOD)))
}

/// How much of a game's time passes in so long on the wall clock.
pub(super) fn game_time(elapsed: Duration, clock: &Clock) -> Time {
    Time(elapsed.as_nanos().checked_div(clock.play_clock_ms.into()).unwrap_or(0) as u64)
}

/// The game and the maze.
pub(super) fn title(terms: &Terms, theme: Theme) -> Line<'static> {
    let game = game_name(terms.setup.game().name(), theme);
    let maze =
        terms.maze_name.as_ref().map(|name| Span::raw(format!(" {} ", fit(name, 20).trim_end())));
    Line::from_iter([game].into_iter().chain(maze))
}

pub(super) fn heading(text: &str, width: u16, theme: Theme) -> Line<'static> {
    let rule = "─".repeat(usize::from(width).saturating_sub(Span::raw(text).width() + 5));
    theme.faint(format!(" ─ {text} {rule}")).into()
}

impl Viewer {
    pub fn draw(&mut self, screen: &mut ratatui::Frame<'_>) {
        let (referee, theme) = (self.playback.now(), self.theme);
        let mut frame = referee.game().frame(self.eyes());
        if self.is_on_the_wall() {
            frame.age(game_time(self.since_turn, &referee.terms().clock));
        }
        // The scoreboard is the spectator's, whatever the board shows.
        let whole = self.eyes().map_or_else(|| frame.clone(), |_| referee.game().frame(None));
        let sketch = self.followed.and_then(|it| Sketch::at_cursor(&mut self.playback, &whole, it));
        let shown = sketch.as_ref().filter(|it| self.shows_drawing && it.drawing.has_cells());
        if let Some(sketch) = shown.filter(|_| frame.field().is_none() && frame.grid().is_none()) {
            frame.panels.push(belief::blank_board(sketch.size));
        }
        let (referee, drawing) = (self.playback.now(), shown.map(|sketch| &sketch.drawing));
        let legend = referee.terms().setup.game().legend();
        let mut ranked = referee.outcome().agents;
        ranked.sort_by_key(|standing| Some(standing.rank).filter(|_| !frame.hides_scores));
        let areas = Areas::new(screen, frame.field(), theme);

        let [for_field, for_panels] = panels::share(&frame, areas.board);
        if let Some(field) = frame.field() {
            let (centre, followed) = (self.aim(field), self.followed);
            let board = Board { field, legend, theme, centre, followed, drawing };
            let window = board.window(for_field);
            self.centre =
                Pos { x: window.first.x + window.columns / 2, y: window.first.y + window.rows / 2 };
            screen.render_widget(board, for_field);
        }
        let (scroll, buffer) = (&mut self.panel_scroll, screen.buffer_mut());
        let names: Vec<&str> = referee.seats().map(|seat| referee.name(seat)).collect();
        let look = Look { theme, legend, names: &names, drawing };
        panels::draw(&frame, for_panels, buffer, scroll, "w a s d", look);
        let side = self.side(&whole, frame.hides_scores, &ranked, sketch.as_ref(), areas.panel);
        screen.render_widget(Paragraph::new(side), areas.panel);
        screen.render_widget(self.top_line(&frame), areas.top);
        screen.render_widget(self.state().right_aligned(), areas.top);
        screen.render_widget(self.bottom_line(&ranked), areas.bottom);
        if self.overlay == Overlay::Help {
            help::draw_box(
                screen,
                screen.area(),
                "Keys and symbols",
                help::lines(KEYS, legend, &frame, theme),
                theme,
            );
        }
    }

    fn aim(&self, field: &Field) -> Pos {
        let followed = field.tokens.iter().find(|token| Some(token.seat) == self.followed);
        let middle = Pos { x: field.terrain.width / 2, y: field.terrain.height / 2 };
        self.scrolled_to.or(followed.map(|token| token.at)).unwrap_or(middle)
    }

    fn top_line(&self, frame: &Frame) -> Line<'static> {
        let referee = self.playback.now();
        let mut line = title(referee.terms(), self.theme);
        line.push_span(Span::raw(format!(" turn {}", referee.turns_played())));
        // A game with roles ends by its own rules, long before its limit.
        if referee.terms().setup.game().outline().roles.is_empty() {
            line.push_span(self.theme.faint(format!(" of {}", referee.terms().setup.turns())));
        }
        line.extend(game_clock(frame, self.theme));
        if let Some(seat) = self.eyes() {
            line.push_span(Span::styled(
                format!("  as {seat} sees it"),
                self.theme.fg(self.theme.seat(seat)),
            ));
        }
        line
    }

    fn state(&self) -> Line<'static> {
        let source =
            if self.pace.is_some() && self.is_at_latest() { Source::Live } else { Source::Replay };
        let (text, colour) = match (self.is_at_end(), self.paused) {
            (true, _) => ("the end".to_owned(), theme::TEXT),
            _ if self.is_on_the_wall() => ("live, real time".to_owned(), theme::GOOD),
            (_, true) => (format!("{source}, paused"), theme::WARNING),
            _ if source == Source::Live && self.speed == SPEEDS.len() - 1 => {
                ("live, full speed".to_owned(), theme::GOOD)
            }
            _ => (format!("{source}, {} turns/s", SPEEDS[self.speed]), theme::GOOD),
        };
        Span::styled(format!(" {text} "), self.theme.chip(colour)).into()
    }

    fn bottom_line(&self, ranked: &[Standing]) -> Line<'static> {
        /// A line of the log is given the whole width for this many turns.
        const FRESH: usize = 40;
        let referee = self.playback.now();
        let list = |seats: &mut dyn Iterator<Item = arena_games::Seat>| {
            seats
                .map(|seat| format!("{} (ID {seat})", referee.name(seat)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let position = self.playback.position();
        let fresh = self.log.front().filter(|(at, _)| (*at..at + FRESH).contains(&position));
        let (text, colour) = if let Overlay::GoTo(turn) = self.overlay {
            (format!("go to turn {turn}: press Enter"), theme::TEXT)
        } else if self.is_at_end() && self.playback.is_finished() {
            let first = list(
                &mut ranked
                    .iter()
                    .filter(|standing| standing.rank == 1)
                    .map(|standing| standing.id),
            );
            (format!("q quits, Home rewinds. First: {first}"), theme::GOOD)
        } else if let Some((_, line)) =
            fresh.filter(|(at, _)| self.awaited.is_empty() || *at == position)
        {
            (line.clone(), theme::WARNING)
        } else if !self.awaited.is_empty() {
            (format!("waiting for {}", list(&mut self.awaited.iter().copied())), theme::WARNING)
        } else {
            (
                "space pause  ←→ step  +- speed  Tab follow  v sight  i lines  ? keys  q quit"
                    .to_owned(),
                theme::FAINT,
            )
        };
        Span::styled(format!(" {text}"), self.theme.fg(colour)).into()
    }
}
