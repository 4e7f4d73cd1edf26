mod described;
mod native;

use std::{sync::Arc, time::Duration};

use arena_games::{Source, Spec, settings::Settings};
use arena_host::{Clock, Event, Note, Play, Referee, SeatStart, Terms, Turn, replay::Playback};
use ratatui::{
    Terminal, backend::TestBackend, buffer::Buffer, crossterm::event::KeyCode, style::Color,
};
use tokio::sync::Semaphore;

use super::{
    lobby::{LobbyScreen, Waiting},
    theme::Theme,
    viewer::Viewer,
};

const MAZE: &str = "xxxxxxxxx\nx     H x\nx xxx x x\nx a  t Rx\nxxxxxxxxx";
const DUEL: &str = "[rules]\narmor = 0\n[[agent]]\nx = 1\ny = 1\nheading = 'east'\n[[agent]]\nx = 4\ny = 1\nheading = 'south'";

fn terms(maze: &str, toml: &str) -> Terms {
    let settings = Settings::parse(&Source::decode("", toml.as_bytes())).unwrap();
    let spec = Spec {
        turns: 500,
        maze: Some(Source::decode("", maze.as_bytes())),
        settings: settings.root(),
    };
    let setup = arena_games::GAMES[0].configure(spec).unwrap();
    Terms { setup, maze_name: Some("test".into()), seed: 1, clock: Clock::TIMED }
}

/// Agent 1 shoots in every turn, and the others wait.
fn turn(referee: &Referee) -> Turn {
    let play = |text| Play::parse(text, &*referee.terms().setup).unwrap();
    let plays = referee.seats().map(|seat| play(if seat.id() == 1 { "S" } else { "N" })).collect();
    let first = referee.seats().filter(|_| referee.turns_played() == 0);
    let notes = first.map(|seat| Note::Sent(seat, vec![None])).collect();
    Turn { plays, notes, ..Turn::default() }
}

fn viewer(maze: &str, toml: &str, agents: usize, turns: usize) -> Viewer {
    let start = |index: usize| SeatStart {
        name: ["ada", "名前のとても長いエージェントです"][index % 2].into(),
        absent: None,
    };
    let mut playback = Playback::new(
        Referee::new(&terms(maze, toml), &Vec::from_iter((0..agents).map(start))).unwrap(),
    );
    (0..turns).for_each(|_| playback.push(turn(playback.latest())));
    Viewer::new(playback, None, Theme::new(&*arena_games::GAMES[0], true))
}

fn render(width: u16, height: u16, draw: impl FnOnce(&mut ratatui::Frame<'_>)) -> (String, Buffer) {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(draw).unwrap();
    (terminal.backend().to_string(), terminal.backend().buffer().clone())
}

fn screen(viewer: &mut Viewer, keys: &str) -> String {
    for key in keys.chars() {
        viewer.press(if key == '\n' { KeyCode::Enter } else { KeyCode::Char(key) });
    }
    render(80, 24, |frame| viewer.draw(frame)).0
}

#[test]
fn the_screens_of_a_duel() {
    let mut duel = viewer(MAZE, DUEL, 2, 9);
    insta::assert_snapshot!("a_hit", screen(&mut duel, ".."));
    insta::assert_snapshot!("a_kill", screen(&mut duel, "n"));
    insta::assert_snapshot!("sight_and_lines", screen(&mut duel, "g1\nvi"));
    insta::assert_snapshot!("help", screen(&mut duel, "?"));
}

#[test]
fn an_agents_own_sight_hides_what_it_does_not_perceive() {
    let mut duel = viewer(MAZE, DUEL, 2, 0);
    let shown = |screen: String| ["+H", "≡a", "^t"].map(|glyph| screen.contains(glyph));
    assert_eq!(shown(screen(&mut duel, "")), [true, true, true]);
    assert_eq!(shown(screen(&mut duel, "1v")), [true, false, false]);
    assert_eq!(shown(screen(&mut duel, "2")), [false, false, false]);
}

#[test]
fn a_large_maze_scrolls_by_hand_and_with_the_followed_agent() {
    let maze = format!("H{}\n{}", ".".repeat(99), ".\n".repeat(60));
    let mut large = viewer(&maze, "[[agent]]\nx = 2\ny = 2", 1, 0);
    assert!(!screen(&mut large, "").contains("+H"));
    assert!(screen(&mut large, "1").contains("+H"));
    assert!(!screen(&mut large, "d").contains("+H"));
    assert!(screen(&mut large, "a").contains("+H"));
}

#[test]
fn every_screen_fits_any_terminal() {
    let mut crowd = viewer(&format!("{}\n", ".".repeat(20)).repeat(20), "", 256, 3);
    let lobby = LobbyScreen::new(Waiting {
        terms: terms(MAZE, ""),
        seats: 9,
        address: "0.0.0.0:1".parse().ok(),
    });
    for keys in [".", "9", "v", "i", "?"] {
        screen(&mut crowd, keys);
        for (width, height) in [1, 2, 3, 9, 40, 80, 300]
            .into_iter()
            .flat_map(|w| [0, 1, 2, 3, 8, 24, 90].map(|h| (w, h)))
        {
            let (text, _) = render(width, height, |frame| crowd.draw(frame));
            assert!(width < 80 || height < 24 || text.contains("turn 1 of 500"), "{text}");
            render(width, height, |frame| lobby.draw(frame, crowd.theme));
        }
    }
}

#[test]
fn without_colour_nothing_is_coloured() {
    let mut duel = viewer(MAZE, DUEL, 2, 9);
    for (colour, keys) in [(true, "."), (false, "n"), (false, "vi"), (false, "?")] {
        duel.theme.colour = colour;
        screen(&mut duel, keys);
        let (_, buffer) = render(80, 24, |frame| duel.draw(frame));
        assert_eq!(
            buffer.content.iter().any(|cell| (cell.fg, cell.bg) != (Color::Reset, Color::Reset)),
            colour
        );
    }
}

#[test]
fn seeking_in_any_order_gives_the_states_that_were_played() {
    let mut long = viewer(MAZE, "[rules]\narmor = 0\nammo = 999", 5, 0);
    let mut digests = vec![long.playback.latest().game().digest()];
    for _ in 0..500 {
        long.playback.push(turn(long.playback.latest()));
        digests.push(long.playback.latest().game().digest());
    }
    for position in (0..200).map(|step| step * 173 % 501) {
        long.jump(position);
        assert_eq!(long.playback.now().game().digest(), digests[position]);
    }
}

#[test]
fn a_live_match_gets_one_permit_a_turn_and_none_while_paused() {
    let (mut live, pace) = (viewer(MAZE, DUEL, 2, 0), Arc::new(Semaphore::new(0)));
    live.pace = Some(Arc::clone(&pace));
    let second =
        |live: &mut Viewer| (0..10).for_each(|_| _ = live.tick(Duration::from_millis(100)));
    second(&mut live);
    assert_eq!(pace.available_permits(), 1, "permits do not pile up behind a slow agent");
    live.hear(Event::Awaiting(live.playback.now().seats().take(1).collect()));
    assert!(screen(&mut live, " ").contains("waiting for ada (ID 1)"));
    second(&mut live);
    assert_eq!(pace.available_permits(), 0);
    screen(&mut live, ".");
    assert_eq!(pace.available_permits(), 1);
    live.hear(Event::Turn(turn(live.playback.latest())));
    assert!(screen(&mut live, "").contains("turn 1 of"));
}
