//! The screen before the match starts.

use std::net::SocketAddr;

use arena_games::{
    Seat,
    frame::{Content, Field, Frame, Pos},
};
use arena_host::{Terms, WaitingAgent};
use ratatui::{
    text::{Line, Span},
    widgets::Paragraph,
};

use super::{
    board::Board,
    layout::{Areas, heading, title},
    panels,
    theme::{self, Theme, fit},
};

/// A match that has not started.
pub struct Waiting {
    /// What will be played.
    pub terms: Terms,
    /// How many agents it needs.
    pub seats: usize,
    /// Where people should connect, unless the arena brings all the agents itself.
    pub address: Option<SocketAddr>,
}

pub(super) struct LobbyScreen {
    waiting: Waiting,
    /// The bare board, which gives away nothing that the seed decides.
    preview: Frame,
    pub waiting_agents: Vec<WaitingAgent>,
    pub last_log: Option<String>,
}

impl LobbyScreen {
    pub fn new(waiting: Waiting) -> Self {
        let started = waiting.terms.setup.start(waiting.seats, 0);
        let mut preview = started.map(|started| started.frame(None)).unwrap_or_default();
        for panel in &mut preview.panels {
            match &mut panel.content {
                Content::Field(field) => {
                    *field = Field { axes: field.axes, ..Field::empty(field.terrain.clone()) };
                }
                Content::Pegs(pegs) => (pegs.code, pegs.boards) = (None, Vec::new()),
                _ => {}
            }
        }
        Self { waiting, preview, waiting_agents: Vec::new(), last_log: None }
    }

    pub fn draw(&self, screen: &mut ratatui::Frame<'_>, theme: Theme) {
        let (Waiting { terms, seats, address }, frame) = (&self.waiting, &self.preview);
        let areas = Areas::new(screen, frame.field(), theme);
        let [for_field, for_panels] = panels::share(frame, areas.board);
        if let Some(field) = frame.field() {
            let centre = Pos { x: field.terrain.width / 2, y: field.terrain.height / 2 };
            let board = Board { field, legend: &[], theme, centre, followed: None, drawing: None };
            screen.render_widget(board, for_field);
        }
        let (corner, buffer) = (&mut Pos { x: 0, y: 0 }, screen.buffer_mut());
        let look = panels::Look { theme, legend: &[], names: &[], drawing: None };
        panels::draw(frame, for_panels, buffer, corner, "in the match", look);
        screen.render_widget(title(terms, theme), areas.top);
        let count = format!(" lobby: {} of {seats} ", self.waiting_agents.len());
        screen.render_widget(
            Line::from(Span::styled(count, theme.chip(theme::WARNING))).right_aligned(),
            areas.top,
        );

        let mut lines = Vec::new();
        if let Some(address) = address {
            let host = if address.ip().is_unspecified() {
                "this machine".to_owned()
            } else {
                address.ip().to_string()
            };
            lines.push(heading("connect to", areas.panel.width, theme));
            lines.push(Line::styled(
                format!("  {host}, port {}", address.port()),
                theme.fg(theme::GOOD).bold(),
            ));
            lines.push(Line::default());
        }
        lines.push(heading("seats", areas.panel.width, theme));
        let room = usize::from(areas.panel.height).saturating_sub(lines.len());
        // In a long list, the latest arrivals are the ones to show.
        let skipped = (self.waiting_agents.len() + 1).min(*seats).saturating_sub(room);
        lines.extend(
            Seat::all(*seats).skip(skipped).take(room).map(|seat| self.seat_line(seat, theme)),
        );
        screen.render_widget(Paragraph::new(lines), areas.panel);

        let hint = self
            .last_log
            .as_deref()
            .unwrap_or("The match starts when every seat is taken. q quits.");
        screen.render_widget(theme.faint(format!(" {hint}")), areas.bottom);
    }

    fn seat_line(&self, seat: Seat, theme: Theme) -> Line<'static> {
        let role = self.waiting.terms.setup.game().outline().roles.get(seat.index());
        let role = role.map(|role| format!("{} ", fit(role, 12).trim_end())).unwrap_or_default();
        let number = format!("{:>3} {role}", seat.id());
        Line::from(match self.waiting_agents.get(seat.index()) {
            Some(WaitingAgent { peer, name }) => vec![
                Span::raw(" "),
                Span::styled(number, theme.chip(theme.seat(seat))),
                Span::raw(name.as_ref().map(|name| format!(" {name}")).unwrap_or_default()),
                theme.faint(format!(" {}", peer.ip())),
            ],
            None => vec![theme.faint(format!(" {number} waiting…"))],
        })
    }
}
