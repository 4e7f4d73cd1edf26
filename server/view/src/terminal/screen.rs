//! Owning the terminal.

use std::{
    io,
    mem::ManuallyDrop,
    sync::{
        Arc,
        mpsc::{self, Receiver},
    },
    thread,
    time::Duration,
};

use ratatui::{
    DefaultTerminal,
    crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers},
};

/// The whole terminal, which goes back to how it was when this is dropped or any thread panics.
pub struct Screen {
    /// Its own `drop` panics if the terminal has been closed.
    terminal: ManuallyDrop<DefaultTerminal>,
    events: Receiver<io::Result<Event>>,
    /// The thread that reads the events goes on while this exists.
    _open: Arc<()>,
}

impl Screen {
    /// Takes over the terminal.
    pub fn open() -> io::Result<Self> {
        const BEAT: Duration = Duration::from_millis(20);
        let terminal = ratatui::try_init().inspect_err(|_| drop(ratatui::try_restore()))?;
        let ((sender, events), open) = (mpsc::channel(), Arc::new(()));
        let watch = Arc::downgrade(&open);
        let screen = Self { terminal: ManuallyDrop::new(terminal), events, _open: open };
        // Once the terminal has hung up, `poll` never returns. That must not keep the program from ending.
        thread::Builder::new().spawn(move || {
            while watch.strong_count() > 0 {
                let event = event::poll(BEAT).and_then(|has| has.then(event::read).transpose());
                let has_failed = event.is_err();
                if event.transpose().is_some_and(|event| sender.send(event).is_err()) || has_failed
                {
                    break;
                }
            }
        })?;
        Ok(screen)
    }

    pub(super) fn draw(&mut self, draw: impl FnOnce(&mut ratatui::Frame<'_>)) -> io::Result<()> {
        self.terminal.draw(draw).map(drop)
    }

    /// Waits up to `patience` for something that calls for drawing again.
    pub(super) fn input(&mut self, patience: Duration) -> io::Result<Option<Input>> {
        let Ok(event) = self.events.recv_timeout(patience) else { return Ok(None) };
        Ok(Some(match event?.as_key_press_event() {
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
        // There is nobody to tell if the terminal has gone.
        let _ = self.terminal.show_cursor();
        // The panic hook has done it already, and doing it twice moves the cursor over the message.
        if !std::thread::panicking() {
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
