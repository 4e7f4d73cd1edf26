//! A person at the keyboard, who sees only what an agent would.

use std::{
    io,
    sync::mpsc::{Receiver, Sender, TryRecvError},
    time::{Duration, Instant},
};

use arena_client::Message;
use arena_games::{
    Game, Key, KeyboardAgent, KeyboardView,
    frame::{Carried, Field, Frame, Pos},
    visible_text,
};
use arena_host::{Clock, replay::Spoken};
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
    layout::{Areas, game_clock, game_name, game_time, heading},
    menu,
    panels::{self, Look},
    scoreboard,
    screen::{Input, Screen},
    theme::{self, Theme, fit},
};

/// Lets a person answer `messages` until they quit, or the messages stop before the last one.
/// With a tick, each message is answered at once, with the key pressed since the last. On the wall
/// clock, the person answers at any moment.
pub fn play_from_keyboard(
    game: &dyn Game,
    keyboard: Box<dyn KeyboardAgent>,
    clock: Clock,
    messages: &Receiver<Vec<u8>>,
    answers: &Sender<String>,
    stop: &CancellationToken,
) -> io::Result<()> {
    const MOMENT: Duration = Duration::from_millis(16);
    const CLOCK_STEP: Duration = Duration::from_millis(100);
    let mut screen = Screen::open()?;
    let mut seat = Controls::new(game, keyboard, clock, Theme::from_environment(game));
    let (mut stale, mut drawn_at) = (true, Instant::now());
    while !stop.is_cancelled() {
        // Keys that are pressed ahead wait a moment for their message, rather than being lost.
        let mut patience = if seat.may_answer || seat.is_over() || seat.has_tick() {
            Duration::ZERO
        } else {
            Duration::from_millis(200)
        };
        loop {
            match messages.recv_timeout(patience).or_else(|_| messages.try_recv()) {
                // A lost connection shows when the messages stop.
                Ok(message) => _ = seat.read(message).map(|answer| answers.send(answer)),
                Err(TryRecvError::Disconnected) if !seat.is_over() => return Ok(()),
                Err(_) => break,
            }
            (stale, patience) = (true, Duration::ZERO);
        }
        if std::mem::take(&mut stale) || seat.is_running() && drawn_at.elapsed() >= CLOCK_STEP {
            screen.draw(|frame| seat.draw(frame))?;
            drawn_at = Instant::now();
        }
        let Some(input) = screen.input(MOMENT)? else { continue };
        stale = true;
        match input {
            Input::Interrupt => break,
            Input::Key(KeyCode::Char('q')) if !seat.is_typing() => break,
            Input::Key(key) => _ = seat.press(key).map(|answer| answers.send(answer)),
            Input::Redraw => {}
        }
    }
    Ok(())
}

pub(super) struct Controls<'a> {
    game: &'a dyn Game,
    keyboard: Box<dyn KeyboardAgent>,
    clock: Clock,
    theme: Theme,
    has_menu: bool,
    message: Vec<u8>,
    read_at: Instant,
    count: usize,
    may_answer: bool,
    help: bool,
    scroll: Pos,
    queued: Option<String>,
}

impl<'a> Controls<'a> {
    pub fn new(
        game: &'a dyn Game,
        keyboard: Box<dyn KeyboardAgent>,
        clock: Clock,
        theme: Theme,
    ) -> Self {
        Self {
            game,
            has_menu: keyboard.view().menu.is_some(),
            keyboard,
            clock,
            theme,
            message: Vec::new(),
            read_at: Instant::now(),
            count: 0,
            may_answer: false,
            help: false,
            scroll: Pos { x: 0, y: 0 },
            queued: None,
        }
    }

    fn is_over(&self) -> bool {
        Message::new(&self.message).is_last()
    }

    /// A move that is picked from a menu is for the state on the screen, so it is never kept for later.
    fn has_tick(&self) -> bool {
        self.clock.tick().is_some() && !self.has_menu
    }

    /// Whether the game's time is passing.
    fn is_running(&self) -> bool {
        self.clock.is_on_the_wall() && self.count > 0 && !self.is_over()
    }

    /// Whether `q` is a letter like any other.
    fn is_typing(&self) -> bool {
        self.has_menu && self.count > 0 && !self.is_over()
    }

    /// Returns the answer, if it is not to wait for a key.
    pub fn read(&mut self, message: Vec<u8>) -> Option<String> {
        self.keyboard.read(Message::new(&message));
        (self.message, self.read_at) = (message, Instant::now());
        self.count += 1;
        let answer = self
            .queued
            .take()
            .or_else(|| self.keyboard.coast())
            .filter(|_| self.has_tick() && !self.is_over());
        self.may_answer = !self.is_over() && answer.is_none();
        answer
    }

    pub fn press(&mut self, key: KeyCode) -> Option<String> {
        const SCROLL: i32 = 8;
        if std::mem::take(&mut self.help) {
            return None;
        }
        match key {
            KeyCode::Char('?') => self.help = true,
            KeyCode::PageUp => self.scroll.y -= SCROLL,
            KeyCode::PageDown => self.scroll.y += SCROLL,
            KeyCode::Home => self.scroll.x -= 2 * SCROLL,
            KeyCode::End => self.scroll.x += 2 * SCROLL,
            _ if self.may_answer || self.has_tick() => return self.answer(key),
            _ => {}
        }
        None
    }

    fn answer(&mut self, key: KeyCode) -> Option<String> {
        let answer = self.keyboard.press(match key {
            KeyCode::Up => Key::Up,
            KeyCode::Down => Key::Down,
            KeyCode::Left => Key::Left,
            KeyCode::Right => Key::Right,
            KeyCode::Enter => Key::Enter,
            KeyCode::Tab => Key::Tab,
            KeyCode::Backspace => Key::Backspace,
            KeyCode::Esc => Key::Escape,
            KeyCode::Char(c) => Key::Char(c),
            _ => return None,
        })?;
        if self.clock.is_on_the_wall() || std::mem::take(&mut self.may_answer) {
            return Some(answer);
        }
        self.queued = Some(answer);
        None
    }

    pub fn draw(&mut self, screen: &mut ratatui::Frame<'_>) {
        let (theme, KeyboardView { mut frame, remarks, menu }) = (self.theme, self.keyboard.view());
        if self.is_running() {
            frame.age(game_time(self.read_at.elapsed(), &self.clock));
        }
        let areas = Areas::new(screen, None, theme);
        let turn = menu.as_ref().map_or(self.count.saturating_sub(1), |menu| menu.steps as usize);
        let mut title = Line::from(game_name(self.game.name(), theme));
        title.push_span(format!(" turn {turn}"));
        title.extend(game_clock(&frame, theme));
        screen.render_widget(title, areas.top);
        screen.render_widget(Line::from(self.state()).right_aligned(), areas.top);
        let hint = match menu.as_ref().filter(|_| self.is_typing()) {
            Some(menu) => format!(" {}  ? keys  Ctrl-C quit", menu.hint),
            None => " ? symbols  q quit".to_owned(),
        };
        screen.render_widget(theme.faint(hint), areas.bottom);
        if self.count == 0 {
            return;
        }

        let [for_fields, for_panels] = panels::share(&frame, areas.board);
        let fields: Vec<_> =
            frame.panels.iter().filter_map(|it| Some((&it.title, it.field()?))).collect();
        let shares = fields.iter().map(|(_, it)| Constraint::Fill(it.terrain.width.min(20) as u16));
        for ((caption, field), &area) in
            fields.iter().zip(&*Layout::horizontal(shares).split(for_fields))
        {
            self.draw_field(screen, caption, field, area);
        }
        let (scroll, buffer) = (&mut self.scroll, screen.buffer_mut());
        let look = Look { theme, legend: self.game.legend(), names: &[], drawing: None };
        panels::draw(&frame, for_panels, buffer, scroll, "PgUp PgDn Home End", look);
        let side = match &menu {
            Some(menu) => menu::lines(menu, &remarks, self.may_answer, areas.panel, theme),
            None => self.panel(&frame, remarks, areas.panel.width),
        };
        screen.render_widget(Paragraph::new(side), areas.panel);
        if self.help {
            let lines = help::lines(self.keyboard.keys(), self.game.legend(), &frame, theme);
            help::draw_box(screen, screen.area(), "Keys and symbols", lines, theme);
        }
    }

    fn draw_field(
        &self,
        screen: &mut ratatui::Frame<'_>,
        caption: &str,
        field: &Field,
        area: Rect,
    ) {
        let own = field.tokens.iter().find(|token| Some(token.seat) == field.viewer);
        let (legend, centre) = (self.game.legend(), own.map_or(Pos { x: 0, y: 0 }, |it| it.at));
        let (theme, followed) = (self.theme, field.viewer);
        let board = Board { field, legend, theme, centre, followed, drawing: None };
        // The caption goes into the board's edge, if it has one.
        let rows = [Constraint::Length(field.axes.is_none().into()), Constraint::Fill(1)];
        let [_, rest] = area.layout(&Layout::vertical(rows));
        let cells = board.window(rest).area;
        screen.render_widget(board, rest);
        let above = Rect { y: cells.y.saturating_sub(1), height: 1, ..area };
        let caption = Line::from(theme.faint(format!(" {caption} "))).centered();
        screen.render_widget(caption, above.intersection(area));
    }

    fn state(&self) -> Span<'static> {
        let result = Message::new(&self.message)
            .line('G')
            .and_then(|line| line.field::<i64>(0).zip(line.field::<i64>(1)));
        let (text, colour) = match result {
            Some((rank, score)) => (format!("over: rank {rank}, score {score}"), theme::TEXT),
            None if self.may_answer || self.has_tick() => ("your move".to_owned(), theme::GOOD),
            None => ("waiting for the others".to_owned(), theme::WARNING),
        };
        Span::styled(format!(" {text} "), self.theme.chip(colour))
    }

    fn panel(&self, frame: &Frame, remarks: Vec<String>, width: u16) -> Vec<Line<'static>> {
        const REMARK_LINES: usize = 3;
        let (theme, columns) = (self.theme, usize::from(width).saturating_sub(1));
        let mut lines = Vec::new();
        if let Some(vitals) = frame.vitals.first() {
            let has_gauges = !vitals.gauges.is_empty();
            lines.extend(has_gauges.then(|| scoreboard::gauges(vitals, theme, columns)));
            lines.push(theme.faint(format!("  {}", vitals.badges.join(" "))).into());
            let item = |item: &Carried| {
                let key = theme.faint(format!("{}: ", item.key));
                vec![key, scoreboard::item(item, self.game.legend(), theme)]
            };
            lines.extend(panels::flow(vitals.items.iter().map(item), "  ", columns));
        }
        let least = lines.len() + REMARK_LINES;
        lines.extend(
            remarks
                .into_iter()
                .map(|text| Line::styled(format!("  {text}"), theme.fg(theme::WARNING))),
        );
        lines.resize(lines.len().max(least), Line::default());
        lines.push(heading("keys", width, theme));
        let widest = self.keyboard.keys().iter().map(|(key, _)| Span::raw(*key).width()).max();
        let key = |&(key, meaning): &(&str, &'static str)| {
            Line::from(vec![
                format!("  {}", fit(key, widest.unwrap_or(0) + 2)).into(),
                theme.faint(meaning),
            ])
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
