use arena_games::Seat;
use arena_host::{Clock, replay::Playback};
use ratatui::{crossterm::event::KeyCode, style::Color};

use super::{DUEL, MAZE, render, screen};
use crate::{
    terminal::{keyboard::Controls, theme::Theme, viewer::Viewer},
    test_match::{HUNT, MASTERMIND, SNAKE, WUMPUS, played},
};

/// In the radar's coordinates: a wall on the left, a wall that is floor, and a cell off the board.
const BELIEF: &str = r#"{"marks":[["grey",[0,1,1,0,99,0]]],"heat":[[16,[2,0]],[1,[4,0]]],"range":[0,0.5],
    "labels":[["aid",[5,0]],["名前 is far too long to fit here",[0,-2]]],
    "paths":[["green",[0,0,0,-2,3,-2]]],"numbers":[["odds",0.25]]}"#;

fn watching(playback: Playback) -> Viewer {
    let theme = Theme::new(playback.now().terms().setup.game(), false);
    Viewer::new(playback, None, theme)
}

fn mastermind(drawn: &str) -> Viewer {
    let turns = [("BALV MMMM BBLP LLLL", drawn), ("BLBB ? . PLBB", "")];
    watching(played(MASTERMIND, "", "rules.code = 'BBLP'", &turns))
}

#[test]
fn mastermind_has_a_board_for_each_agent_and_a_seat_sees_only_its_own() {
    let mut race = mastermind("");
    insta::assert_snapshot!("mastermind_of_all", screen(&mut race, ".."));
    let own = screen(&mut race, "2v");
    assert!(own.contains("the code   ?") && own.contains("M   M   M   M"), "{own}");
    assert!(!own.contains(" L "), "{own}");
}

#[test]
fn wumpus_has_coordinates_and_an_agent_remembers_its_rooms() {
    let turns = [("N E", ""), ("N E", ""), ("S W", ""), ("S W", "")];
    let mut cave =
        watching(played(WUMPUS, "", "rules = {width = 5, height = 4, pits = 1}", &turns));
    insta::assert_snapshot!("wumpus_of_all", screen(&mut cave, "..."));
    insta::assert_snapshot!("wumpus_of_one_seat", screen(&mut cave, "2v"));
}

#[test]
fn a_coiled_snake_is_joined_up() {
    let game = &*arena_games::GAMES[SNAKE];
    let mut person = Controls::new(game, game.keyboard(), Clock::UNTIMED, Theme::PLAIN);
    person.read(b"#I 1 20 15 15 1 9\0#s 1 1 1 2 1 2 2 1 2 0 2 0 1 0 0 1 0 2 0\0#E\0".to_vec());
    let (text, _) = render(80, 24, |frame| person.draw(frame));
    for part in ["0│┏━━━╸ ", "1│┃ 1◄┓ ", "2│┗━━━┛ ", "w a s d  the same"]
    {
        assert!(text.contains(part), "{part}: {text}");
    }
}

#[test]
fn a_full_inventory_is_written_in_words_for_a_spectator_and_for_a_person() {
    let words = ["aid", "armor", "ammo", "acuity", "map", "radar", "teleport", "confusion"];
    let has_all = |text: String| {
        assert!(words.iter().all(|word| text.contains(&format!("{word}×12"))), "{text}");
    };
    let letters = "HAaVMRTC".repeat(12);
    let agents = format!("[[agent]]\ninventory = '{letters}'\n").repeat(4);
    let maze = format!("{}\n", ".".repeat(25)).repeat(19);
    let mut crowd = watching(played(HUNT, &maze, &agents, &[("N N N N", BELIEF)]));
    for keys in ["", "4", "1", "i"] {
        has_all(screen(&mut crowd, keys));
    }
    let game = &*arena_games::GAMES[HUNT];
    let mut person = Controls::new(game, game.keyboard(), Clock::UNTIMED, Theme::PLAIN);
    letters.chars().for_each(|item| _ = person.read(format!("#P {item}\0#E\0").into_bytes()));
    has_all(render(80, 24, |frame| person.draw(frame)).0);
}

#[test]
fn a_drawing_shows_for_the_followed_agent_until_it_is_turned_off() {
    let mut duel = watching(played(HUNT, MAZE, DUEL, &[("N N", BELIEF), ("N N", "")]));
    let nobody = screen(&mut duel, ".");
    assert!(nobody.contains("agent 1 draws: press 1") && !nobody.contains('▪'), "{nobody}");
    insta::assert_snapshot!("drawing", screen(&mut duel, "b"));
    let marks = ["v", "b", "b", "2"].map(|keys| screen(&mut duel, keys).matches('▪').count());
    assert_eq!(marks, [2, 0, 2, 0]);
    insta::assert_snapshot!("drawing_on_a_blank_board", screen(&mut mastermind(BELIEF), "1"));
}

#[test]
fn at_the_latest_turn_the_last_drawing_stays_where_it_was_made() {
    let mut duel = watching(played(HUNT, MAZE, DUEL, &[("r N", BELIEF)]));
    let mut marks = |key| {
        duel.press(key);
        let (_, buffer) = render(80, 24, |frame| duel.draw(frame));
        let cells = buffer.content.into_iter().enumerate();
        Vec::from_iter(cells.filter(|(_, cell)| cell.symbol() == "▪").map(|(index, _)| index))
    };
    let before = marks(KeyCode::Char('1'));
    assert_eq!((before.len(), marks(KeyCode::End)), (2, before));
    assert_eq!(duel.playback.position(), 1);
}

#[test]
fn the_viewer_says_where_the_limit_was_met() {
    let turns = [("N N", BELIEF), ("N N", r#"{"full":true}"#), ("N N", "")];
    let mut duel = watching(played(HUNT, MAZE, DUEL, &turns));
    assert!(!screen(&mut duel, "1").contains("limit"));
    assert!(screen(&mut duel, "..").contains("none from turn 1"));
}

#[test]
fn every_game_fits_any_terminal_with_a_drawing_and_without_colour() {
    let large = "rules = {width = 120, height = 120}";
    let games = [
        (HUNT, MAZE, DUEL, "N N"),
        (SNAKE, "", large, "N N"),
        (WUMPUS, "", "", "N N"),
        (MASTERMIND, "", "rules = {code_length = 8, guesses = 100}", "BALVMPBA ?"),
    ];
    for (game, maze, toml, answers) in games {
        let mut viewer = watching(played(game, maze, toml, &[(answers, BELIEF)]));
        viewer.followed = Some(Seat::from_index(0));
        for (width, height) in [1, 3, 9, 12, 40, 80, 200]
            .into_iter()
            .flat_map(|width| [0, 2, 3, 5, 24, 60].map(|height| (width, height)))
        {
            let (_, buffer) = render(width, height, |frame| viewer.draw(frame));
            assert!(buffer.content.iter().all(|it| (it.fg, it.bg) == (Color::Reset, Color::Reset)));
        }
    }
}
