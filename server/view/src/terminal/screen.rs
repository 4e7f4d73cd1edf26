//! Owning the terminal.

use std::{io, time::Duration};

use ratatui::{
    DefaultTerminal,
    crossterm::event::{self, KeyCode, KeyEvent, KeyModifiers},
};

/// The whole terminal, which goes back to how it was when this is dropped or any thread panics.
pub struct Screen(DefaultTerminal);

impl Screen {
    /// Takes over the terminal.
    pub fn open() -> io::Result<Self> {
        ratatui::try_init().map(Self).inspect_err(|_| drop(ratatui::try_restore()))
    }

    pub(super) fn draw(&mut self, draw: impl FnOnce(&mut ratatui::Frame<'_>)) -> io::Result<()> {
        self.0.draw(draw).map(drop)
    }

    /// Waits up to `patience` for something that calls for drawing again.
    pub(super) fn input(&mut self, patience: Duration) -> io::Result<Option<Input>> {
        if !event::poll(patience)? {
            return Ok(None);
        }
        Ok(Some(match event::read()?.as_key_press_event() {
            Some(KeyEvent {
                code: KeyCode::Char('c'), modifiers: KeyModifiers::CONTROL, ..
            }) => Input::Interrupt,
            Some(key) => Input::Key(key.code),
            None => Input::Redraw,
        }))
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        // The panic hook has done it already, and doing it twice moves the cursor over the message.
        if !std::thread::panicking() {
            // There is nobody to tell if the terminal has gone.
            let _ = ratatui::try_restore();
        }
    }
}

pub(super) enum Input {
    Key(KeyCode),
    /// Ctrl-C, which raw mode does not turn into a signal.
    Interrupt,
    Redraw,
}
