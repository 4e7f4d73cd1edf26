//! Putting the screen together.

use std::fmt;

use arena_games::frame::{Frame, Pos, Terrain};
use arena_host::{Standing, Terms};
use ratatui::{
    layout::{Constraint, Layout, Rect},
    text::{Line, Span},
    widgets::{Block, Paragraph},
};

use super::{
    board::Board,
    feed, help, inspector,
    keys::KEYS,
    scoreboard,
    theme::{self, Theme, fit, seat_colour},
    viewer::{Overlay, SPEEDS, Viewer},
};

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
    pub fn new(screen: &mut ratatui::Frame<'_>, terrain: Option<&Terrain>, theme: Theme) -> Self {
        const PANEL: std::ops::RangeInclusive<i32> = 30..=46;
        let area = screen.area();
        screen.render_widget(Block::new().style(theme.page()), area);
        let rows = [Constraint::Length(1), Constraint::Fill(1), Constraint::Length(1)];
        let [top, middle, bottom] = area.layout(&Layout::vertical(rows));
        let width = i32::from(area.width);
        let spare = terrain.map_or(width / 4, |terrain| {
            let zoom = ((width - PANEL.start()) / (2 * terrain.width))
                .min(i32::from(middle.height) / terrain.height);
            width - 2 * terrain.width * zoom.clamp(1, 3) - 2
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

/// The game and the maze.
pub(super) fn title(terms: &Terms, theme: Theme) -> Line<'static> {
    let game = Span::styled(
        format!(" {} ", terms.setup.game().name().to_uppercase()),
        theme.chip(theme::TEXT),
    );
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
        let frame = self.playback.now().game().frame();
        let legend = self.playback.now().terms().setup.game().legend();
        let mut ranked = self.playback.now().outcome().agents;
        ranked.sort_by_key(|standing| standing.rank);
        let (theme, areas) = (self.theme, Areas::new(screen, Some(&frame.terrain), self.theme));

        let board = Board {
            frame: &frame,
            legend,
            theme,
            centre: self.aim(&frame),
            followed: self.followed,
            sight_only: self.sight_only,
        };
        let window = board.window(areas.board);
        self.centre =
            Pos { x: window.first.x + window.columns / 2, y: window.first.y + window.rows / 2 };
        screen.render_widget(board, areas.board);
        screen.render_widget(Paragraph::new(self.panel(&frame, &ranked, areas.panel)), areas.panel);
        screen.render_widget(self.top_line(), areas.top);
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

    fn aim(&self, frame: &Frame) -> Pos {
        let followed = frame.tokens.iter().find(|token| Some(token.seat) == self.followed);
        let middle = Pos { x: frame.terrain.width / 2, y: frame.terrain.height / 2 };
        self.scrolled_to.or(followed.map(|token| token.at)).unwrap_or(middle)
    }

    fn panel(&mut self, frame: &Frame, ranked: &[Standing], area: Rect) -> Vec<Line<'static>> {
        const LEAST_FEED: usize = 6;
        let (width, height) = (usize::from(area.width).saturating_sub(1), usize::from(area.height));
        let inspected =
            ranked.iter().find(|standing| self.inspecting && Some(standing.id) == self.followed);
        let Some(standing) = inspected else {
            let mut lines =
                scoreboard::lines(self, frame, ranked, width, height.saturating_sub(LEAST_FEED));
            lines.push(heading("feed", area.width, self.theme));
            lines.extend(feed::lines(self, width, height.saturating_sub(lines.len())));
            return lines;
        };
        let mut lines = scoreboard::lines(self, frame, std::slice::from_ref(standing), width, 3);
        lines.push(heading("< in  | printed  > out", area.width, self.theme));
        let exchange = inspector::lines(&self.playback.exchange(standing.id), self.theme, width);
        let room = height.saturating_sub(lines.len());
        self.inspector_scroll = self.inspector_scroll.min(exchange.len().saturating_sub(room));
        let hidden = exchange.len().saturating_sub(self.inspector_scroll + room);
        lines.extend(exchange.into_iter().skip(self.inspector_scroll).take(room));
        if let Some(last) = lines.last_mut().filter(|_| hidden > 0) {
            *last = self.theme.faint(format!(" ↓ {} more lines", hidden + 1)).into();
        }
        lines
    }

    fn top_line(&self) -> Line<'static> {
        let referee = self.playback.now();
        let mut line = title(referee.terms(), self.theme);
        line.push_span(Span::raw(format!(" turn {}", referee.turns_played())));
        line.push_span(self.theme.faint(format!(" of {}", referee.terms().setup.turns())));
        if let Some(seat) = self.followed.filter(|_| self.sight_only) {
            line.push_span(Span::styled(
                format!("  as {seat} sees it"),
                self.theme.fg(seat_colour(seat)),
            ));
        }
        line
    }

    fn state(&self) -> Line<'static> {
        let source =
            if self.pace.is_some() && self.is_at_latest() { Source::Live } else { Source::Replay };
        let (text, colour) = match (self.is_at_end(), self.paused) {
            (true, _) => ("the end".to_owned(), theme::TEXT),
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
