//! The loops that run the view.

use std::{
    io,
    sync::{
        Arc,
        mpsc::{Receiver, TryRecvError},
    },
    time::{Duration, Instant},
};

use arena_host::{Event, Referee, replay::Playback};
use ratatui::crossterm::event::KeyCode;
use tokio::sync::Semaphore;
use tokio_util::sync::CancellationToken;

use super::{
    lobby::{LobbyScreen, Waiting},
    screen::{Input, Screen},
    theme::Theme,
    viewer::Viewer,
};

const FRAME: Duration = Duration::from_millis(16);

/// The view's ends of the lines to a match on another thread.
pub struct Live {
    /// What the match reports.
    pub events: Receiver<Event>,
    /// The match's [pace](arena_host::Controls::pace).
    pub pace: Arc<Semaphore>,
}

/// Shows the lobby and then the match, until the spectator quits or `stop` is cancelled.
pub fn watch_live(waiting: Waiting, live: &Live, stop: &CancellationToken) -> io::Result<()> {
    let (mut screen, theme) =
        (Screen::open()?, Theme::from_environment(waiting.terms.setup.game()));
    let mut lobby = LobbyScreen::new(waiting);
    while !stop.is_cancelled() {
        match live.events.try_recv() {
            Ok(Event::Begin(terms, seats)) => {
                // The match itself has started, so its copy does too.
                let Ok(start) = Referee::new(&terms, &seats) else { break };
                let playback = Playback::new(start);
                let viewer = Viewer::new(playback, Some(Arc::clone(&live.pace)), theme);
                return run(&mut screen, viewer, Some(&live.events), stop);
            }
            Ok(Event::Lobby(waiting_agents)) => lobby.waiting_agents = waiting_agents,
            Ok(Event::Log(line)) => lobby.last_log = Some(line),
            Ok(_) => {}
            Err(TryRecvError::Disconnected) => break,
            Err(TryRecvError::Empty) => {
                screen.draw(|frame| lobby.draw(frame, theme))?;
                if let Some(Input::Interrupt | Input::Key(KeyCode::Char('q'))) =
                    screen.input(4 * FRAME)?
                {
                    break;
                }
            }
        }
    }
    Ok(())
}

/// Shows a recorded match, with a `warning` at its end, until the spectator quits or `stop` is
/// cancelled.
pub fn watch_replay(
    playback: Playback,
    warning: Option<String>,
    stop: &CancellationToken,
) -> io::Result<()> {
    let theme = Theme::from_environment(playback.now().terms().setup.game());
    let mut viewer = Viewer::new(playback, None, theme);
    if let Some(warning) = warning {
        viewer.hear(Event::Log(warning));
    }
    run(&mut Screen::open()?, viewer, None, stop)
}

fn run(
    screen: &mut Screen,
    mut viewer: Viewer,
    events: Option<&Receiver<Event>>,
    stop: &CancellationToken,
) -> io::Result<()> {
    let (mut stale, mut then) = (true, Instant::now());
    while !stop.is_cancelled() {
        for event in events.into_iter().flat_map(Receiver::try_iter) {
            stale |= !matches!(&event, Event::Awaiting(seats) if *seats == viewer.awaited);
            viewer.hear(event);
        }
        let now = Instant::now();
        stale |= viewer.tick(now - std::mem::replace(&mut then, now));
        if std::mem::take(&mut stale) {
            screen.draw(|frame| viewer.draw(frame))?;
        }
        match screen.input(FRAME)? {
            Some(Input::Interrupt) => break,
            Some(Input::Key(key)) if viewer.press(key) => break,
            Some(_) => stale = true,
            None => {}
        }
    }
    Ok(())
}
