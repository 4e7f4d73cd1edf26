//! A person at the keyboard, who sees only what an agent would.

use std::{
    io,
    sync::mpsc::{Receiver, Sender, TryRecvError},
    time::Duration,
};

use arena_client::Message;
use arena_games::{
    Game, Key, KeyboardAgent,
    frame::{Frame, Pos},
    visible_text,
};
use arena_host::replay::Spoken;
use ratatui::{
    crossterm::event::KeyCode,
    layout::{Constraint, Layout, Rect},
    text::{Line, Span},
    widgets::Paragraph,
};
use tokio_util::sync::CancellationToken;

use super::{
    board::Board,
    help, inspector,
    layout::{Areas, heading},
    scoreboard,
    screen::{Input, Screen},
    theme::{self, Theme, fit},
};

/// Lets a person answer `messages` until they quit, or the messages stop before the last one.
/// If the match is `real_time`, each message is answered at once, with the key pressed since the last.
pub fn play_from_keyboard(
    game: &dyn Game,
    real_time: bool,
    messages: &Receiver<Vec<u8>>,
    answers: &Sender<String>,
    stop: &CancellationToken,
) -> io::Result<()> {
    let mut screen = Screen::open()?;
    let theme = Theme::from_environment();
    let mut seat = Controls {
        game,
        keyboard: game.keyboard(),
        theme,
        message: Vec::new(),
        count: 0,
        may_answer: false,
        help: false,
        real_time,
        queued: None,
    };
    let mut stale = true;
    while !stop.is_cancelled() {
        // Keys that are pressed ahead wait a moment for their message, rather than being lost.
        let patience = if seat.may_answer || seat.is_over() || real_time {
            Duration::ZERO
        } else {
            Duration::from_millis(200)
        };
        match messages.recv_timeout(patience).or_else(|_| messages.try_recv()) {
            Ok(message) => {
                if let Some(answer) = seat.read(message) {
                    let _ = answers.send(answer);
                }
                stale = true;
            }
            Err(TryRecvError::Disconnected) if !seat.is_over() => break,
            Err(_) => {}
        }
        if std::mem::take(&mut stale) {
            screen.draw(|frame| seat.draw(frame))?;
        }
        let Some(input) = screen.input(Duration::from_millis(16))? else { continue };
        stale = true;
        match input {
            Input::Interrupt | Input::Key(KeyCode::Char('q')) => break,
            Input::Key(key) => {
                if let Some(answer) = seat.press(key) {
                    // A lost connection shows when the messages stop.
                    let _ = answers.send(answer);
                }
            }
            Input::Redraw => {}
        }
    }
    Ok(())
}

struct Controls<'a> {
    game: &'a dyn Game,
    keyboard: Box<dyn KeyboardAgent>,
    theme: Theme,
    message: Vec<u8>,
    count: usize,
    may_answer: bool,
    help: bool,
    real_time: bool,
    queued: Option<String>,
}

impl Controls<'_> {
    fn is_over(&self) -> bool {
        Message::new(&self.message).is_last()
    }

    /// Returns the answer, if it is not to wait for a key.
    fn read(&mut self, message: Vec<u8>) -> Option<String> {
        self.keyboard.read(Message::new(&message));
        self.message = message;
        self.count += 1;
        let answer = self
            .queued
            .take()
            .or_else(|| self.keyboard.coast())
            .filter(|_| self.real_time && !self.is_over());
        self.may_answer = !self.is_over() && answer.is_none();
        answer
    }

    fn press(&mut self, key: KeyCode) -> Option<String> {
        let key = match key {
            _ if std::mem::take(&mut self.help) => return None,
            KeyCode::Char('?') => {
                self.help = true;
                return None;
            }
            _ if !self.may_answer && !self.real_time => return None,
            KeyCode::Up => Key::Up,
            KeyCode::Down => Key::Down,
            KeyCode::Left => Key::Left,
            KeyCode::Right => Key::Right,
            KeyCode::Enter => Key::Enter,
            KeyCode::Backspace => Key::Backspace,
            KeyCode::Char(c) => Key::Char(c),
            _ => return None,
        };
        let answer = self.keyboard.press(key)?;
        if std::mem::take(&mut self.may_answer) {
            return Some(answer);
        }
        self.queued = Some(answer);
        None
    }

    fn draw(&self, screen: &mut ratatui::Frame<'_>) {
        let (theme, view) = (self.theme, self.keyboard.view());
        let areas = Areas::new(screen, None, theme);
        let title =
            Span::styled(format!(" {} ", self.game.name().to_uppercase()), theme.chip(theme::TEXT));
        screen.render_widget(
            Line::from(vec![title, format!(" turn {}", self.count.saturating_sub(1)).into()]),
            areas.top,
        );
        screen.render_widget(Line::from(self.state()).right_aligned(), areas.top);
        screen.render_widget(theme.faint(" ? symbols  q quit"), areas.bottom);
        let Some((_, first)) = view.pictures.first().filter(|_| self.count > 0) else { return };

        let shares = view
            .pictures
            .iter()
            .map(|(_, frame)| Constraint::Fill(frame.terrain.width.min(20) as u16));
        for ((caption, frame), &area) in
            view.pictures.iter().zip(Layout::horizontal(shares).split(areas.board).iter())
        {
            self.draw_picture(screen, caption, frame, area);
        }
        screen.render_widget(
            Paragraph::new(self.panel(first, view.remarks, areas.panel.width)),
            areas.panel,
        );
        if self.help {
            help::draw_box(
                screen,
                screen.area(),
                "Keys and symbols",
                help::lines(self.keyboard.keys(), self.game.legend(), first, theme),
                theme,
            );
        }
    }

    fn draw_picture(
        &self,
        screen: &mut ratatui::Frame<'_>,
        caption: &str,
        frame: &Frame,
        area: Rect,
    ) {
        let [top, rest] =
            area.layout(&Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]));
        screen.render_widget(Line::from(self.theme.faint(caption)).centered(), top);
        let own_seat = frame.cards.len().checked_sub(1).map(arena_games::Seat::from_index);
        let centre = frame
            .tokens
            .iter()
            .find(|token| Some(token.seat) == own_seat)
            .map_or(Pos { x: 0, y: 0 }, |token| token.at);
        let board = Board {
            frame,
            legend: self.game.legend(),
            theme: self.theme,
            centre,
            followed: own_seat,
            sight_only: true,
        };
        screen.render_widget(board, rest);
    }

    fn state(&self) -> Span<'static> {
        let result = Message::new(&self.message)
            .line('G')
            .and_then(|line| line.field::<i64>(0).zip(line.field::<i64>(1)));
        let (text, colour) = match result {
            Some((rank, score)) => (format!("over: rank {rank}, score {score}"), theme::TEXT),
            None if self.may_answer || self.real_time => ("your move".to_owned(), theme::GOOD),
            None => ("waiting for the others".to_owned(), theme::WARNING),
        };
        Span::styled(format!(" {text} "), self.theme.chip(colour))
    }

    fn panel(&self, frame: &Frame, remarks: Vec<String>, width: u16) -> Vec<Line<'static>> {
        const REMARK_LINES: usize = 3;
        let (theme, columns) = (self.theme, usize::from(width).saturating_sub(1));
        let mut lines = Vec::new();
        if let Some(card) = frame.cards.last() {
            lines.extend([
                scoreboard::gauges(card, theme, columns),
                theme.faint(format!("  {}", card.badges.join(" "))).into(),
            ]);
        }
        let least = lines.len() + REMARK_LINES;
        lines.extend(
            remarks
                .into_iter()
                .map(|text| Line::styled(format!("  {text}"), theme.fg(theme::WARNING))),
        );
        lines.resize(lines.len().max(least), Line::default());
        lines.push(heading("keys", width, theme));
        let key = |&(key, meaning): &(&str, &'static str)| {
            Line::from(vec![format!("  {}", fit(key, 7)).into(), theme.faint(meaning)])
        };
        lines.extend(self.keyboard.keys().iter().map(key));
        lines.push(heading("the message", width, theme));
        let text = String::from_utf8_lossy(&self.message);
        let received: Vec<Spoken> = text
            .split_terminator('\0')
            .take(200)
            .map(|line| Spoken::Received(visible_text(line)))
            .collect();
        lines.extend(inspector::lines(&received, theme, columns));
        lines
    }
}
