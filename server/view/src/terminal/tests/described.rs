use std::sync::Arc;

use arena_games::{
    Seat, Source, Spec, describe,
    frame::{Card, Content, Frame, Panel, Pos, Suit},
    settings::Settings,
};
use arena_host::{Clock, Play, Referee, SeatStart, Terms, Turn, replay::Playback};
use ratatui::{crossterm::event::KeyCode, style::Color};

use super::{render, screen};
use crate::terminal::{keyboard::Controls, panels, theme::Theme, viewer::Viewer};

/// Two roles put their men on a board of SIZE by SIZE.
const PLACING: &str = "(role white) (role black) (rival white black) (rival black white)
(init (control white)) (init (step 0)) (succ 0 1) (succ 1 2) (succ 2 3)
(<= (init (cell ?x ?y blank)) (index ?x) (index ?y))
(<= (legal ?r (put ?x ?y)) (true (control ?r)) (true (cell ?x ?y blank)))
(<= (legal ?r noop) (rival ?r ?s) (true (control ?s)))
(<= (next (cell ?x ?y (king ?r))) (does ?r (put ?x ?y)))
(<= (next (cell ?x ?y ?v)) (true (cell ?x ?y ?v)) (not (does white (put ?x ?y))) (not (does black (put ?x ?y))))
(<= (next (control ?s)) (true (control ?r)) (rival ?r ?s))
(<= (next (step ?b)) (true (step ?a)) (succ ?a ?b))
(<= terminal (true (step 3))) (goal white 100) (goal black 0)";

const DEALING: &str = "(role ann) (role bob) (role random) (init fresh)
(<= (legal random (deal queen ace)) (true fresh)) (<= (legal random noop) (not (true fresh)))
(legal ann check) (legal bob check) (legal ann raise) (legal bob raise)
(<= (next (has ann ?a hearts)) (does random (deal ?a ?b)))
(<= (next (has bob ?b spades)) (does random (deal ?a ?b)))
(<= (sees ann (has ?a hearts)) (does random (deal ?a ?b)))
(<= (next done) (not (true fresh))) (<= terminal (true done)) (goal ann 30) (goal bob 70)";

const BURNING: &str = "(role me) (init 1.5 match) (init 4 (fuse long)) (legal me blow)
(<= (next ?t ?f) (true ?t ?f)) (<= terminal (expired (fuse long))) (goal me 0)";

fn placing(size: usize) -> String {
    (1..=size).map(|index| format!("(index {index})")).collect::<String>() + PLACING
}

fn start(rules: &str) -> Referee {
    let game = describe(Source::decode("test.kif", rules.as_bytes())).unwrap();
    let settings = Settings::default();
    let setup = game.configure(Spec { turns: 50, maze: None, settings: settings.root() }).unwrap();
    let seat = |name: &str| SeatStart { name: name.into(), absent: None };
    let seats = [seat("mcts"), seat("random")];
    let terms = Terms { setup, maze_name: None, seed: 1, clock: Clock::TIMED };
    Referee::new(&terms, &seats[..game.outline().roles.len()]).unwrap()
}

/// In each turn, every role that is asked gives that turn's answer.
fn viewer(rules: &str, answers: &[&str]) -> Viewer {
    let mut playback = Playback::new(start(rules));
    for answer in answers {
        let referee = playback.latest();
        let play = |seat| {
            let text = if referee.awaits(seat) { answer } else { "." };
            Play::parse(text, &*referee.terms().setup).unwrap()
        };
        playback.push(Turn { plays: referee.seats().map(play).collect(), ..Turn::default() });
    }
    let theme = Theme::new(playback.now().terms().setup.game(), true);
    Viewer::new(playback, None, theme)
}

#[test]
fn the_screens_of_described_games() {
    let moves = ["(put 1 1)", "(put 2 3)"];
    insta::assert_snapshot!("small_board", screen(&mut viewer(&placing(3), &moves), ".."));
    insta::assert_snapshot!("large_board", screen(&mut viewer(&placing(13), &moves), ".."));
    let mut cards = viewer(DEALING, &["raise"]);
    insta::assert_snapshot!("cards", screen(&mut cards, "."));
    insta::assert_snapshot!("cards_of_one_seat", screen(&mut cards, "v"));
    insta::assert_snapshot!("real_time", screen(&mut viewer(BURNING, &["wait 9"]), "."));
}

#[test]
fn a_card_may_lie_face_down() {
    let ten = Card::FaceUp { rank: "10".into(), suit: Some(Suit::Diamonds) };
    let panels = vec![Panel::new("hand", Content::Cards(vec![ten, Card::FaceDown]))];
    let hand = Frame { panels, ..Frame::default() };
    let (text, _) = render(10, 4, |frame| {
        let (area, corner) = (frame.area(), &mut Pos { x: 0, y: 0 });
        let look = panels::Look { theme: Theme::PLAIN, legend: &[], names: &[], drawing: None };
        panels::draw(&hand, area, frame.buffer_mut(), corner, "", look);
    });
    assert!(text.contains("│10♦││░░░│"), "{text}");
}

#[test]
fn a_board_that_does_not_fit_scrolls() {
    let mut huge = viewer(&placing(22), &["(put 22 1)"]);
    let board = |screen: String| screen.lines().take(21).any(|line| line.contains("· wK"));
    assert!(screen(&mut huge, ".").contains("↓→ more: w a s d") && !board(screen(&mut huge, "")));
    assert!(board(screen(&mut huge, &"sd".repeat(30))));
}

#[test]
fn strange_symbols_fit_any_terminal_and_need_no_colour() {
    let long = "名前".repeat(500);
    let rules = placing(3).replace("king", "王").replace("black", &long).replace("cell", &long);
    for mut viewer in [viewer(&rules, &["(put 1 1)", "(put 2 3)"]), viewer(DEALING, &["raise"])] {
        viewer.theme.colour = false;
        for keys in ["..", "v", "?"] {
            screen(&mut viewer, keys);
            let sizes = [1, 5, 9, 40, 80, 200].map(|w| [0, 1, 3, 8, 24].map(|h| (w, h)));
            for (width, height) in sizes.concat() {
                let (text, buffer) = render(width, height, |frame| viewer.draw(frame));
                assert!(width < 80 || height < 24 || text.contains("TEST  turn "), "{text}");
                assert!(
                    buffer.content.iter().all(|it| (it.fg, it.bg) == (Color::Reset, Color::Reset))
                );
            }
        }
    }
}

#[test]
fn a_person_picks_one_of_many_moves() {
    let mut referee = start(&placing(15));
    let (setup, mut message) = (Arc::clone(&referee.terms().setup), Vec::new());
    referee.write_message(Seat::from_index(0), None, &mut message);
    let game = setup.game();
    let mut controls = Controls::new(game, game.keyboard(), Clock::TIMED, Theme::PLAIN);
    let mut enter = |typed: &str, keys: &[KeyCode]| {
        controls.read(message.clone());
        for key in [KeyCode::Esc].into_iter().chain(typed.chars().map(KeyCode::Char)) {
            controls.press(key);
        }
        keys.iter().for_each(|&key| _ = controls.press(key));
        for (width, height) in [(1, 1), (9, 3), (40, 5)] {
            render(width, height, |frame| controls.draw(frame));
        }
        let (shown, _) = render(80, 24, |frame| controls.draw(frame));
        (shown, controls.press(KeyCode::Enter).unwrap_or_default())
    };
    let (shown, answer) = enter("12", &[KeyCode::Down]);
    insta::assert_snapshot!("picking", shown);
    assert_eq!(answer, "(put 12 2)");
    assert_eq!(enter("(PUT 1 1)", &[]).1, "(put 1 1)");
    assert_eq!(enter("p 14 7x", &[KeyCode::Backspace]).1, "(put 14 7)");
    assert_eq!(enter("t97", &[]).1, "(put 9 7)");
    assert_eq!(enter("", &[KeyCode::Up, KeyCode::Left]).1, "(put 15 5)");
    let (shown, answer) = enter("queen", &[]);
    assert!(shown.contains("no move fits") && answer.is_empty(), "{shown}");
}
