use arena_client::Message;
use arena_rules::{Introduction, Step, Term, Update};

use crate::{
    Key::{self, Char, Down, Enter, Escape, Left, Right, Tab, Up},
    KeyboardAgent, Source, describe,
    frame::{Card, Content, Mark},
};

const CHESS: &str = include_str!("../../../../../config/games/chess.egg");
const DROPPING: &str = include_str!("../../../../../config/games/four-in-a-row.egg");
const POKER: &str = include_str!("../../../../../config/games/kuhn-poker.egg");

/// A keyboard that is told of these terms, as facts and as percepts, and of these moves.
fn told(rules: &str, terms: &str, legal: &str) -> Box<dyn KeyboardAgent> {
    let game = describe(Source::decode("test.egg", rules.as_bytes())).unwrap();
    let percepts = Term::parse_all(terms).unwrap();
    let (numbers, role) = ([1, 2, 50], Term::symbol("white"));
    let update = Update {
        introduction: Some(Introduction { numbers, role, roles: Vec::new(), is_hidden: false }),
        facts: percepts.iter().map(|fact| (fact.clone(), None)).collect(),
        steps: vec![Step { number: 1, percepts, ..Step::default() }],
        legal: Term::parse_all(legal).unwrap(),
        ..Update::default()
    };
    let (mut keyboard, mut message) = (game.keyboard(), Vec::new());
    update.write(&mut message);
    keyboard.read(Message::new(&message));
    keyboard
}

fn answers(keyboard: &mut dyn KeyboardAgent, keys: &[Key]) -> Vec<String> {
    keys.iter().filter_map(|&key| keyboard.press(key)).collect()
}

/// Each square with a piece or a mark, as its column, its row, its glyph and its mark.
fn squares(keyboard: &dyn KeyboardAgent) -> Vec<String> {
    let frame = keyboard.view().frame;
    let Content::Grid(grid) = &frame.panels[0].content else { panic!("{frame:?}") };
    let squares = grid.squares.iter().map(|square| {
        let (x, y) = (&grid.columns[square.at.x as usize], &grid.rows[square.at.y as usize]);
        let glyph = square.piece.map_or("", |kind| &grid.pieces[kind].glyph);
        let mark = square.mark.map_or("", |mark| match mark {
            Mark::Changed => "*",
            Mark::Chosen => "!",
            Mark::Picked => "^",
            Mark::Offered => "?",
        });
        format!("{x}{y}{glyph}{mark}")
    });
    let mut squares: Vec<_> = squares.collect();
    squares.sort();
    squares
}

#[test]
fn a_piece_is_picked_and_then_its_square_and_then_one_of_the_moves_that_are_left() {
    let legal = "(move 1 7 1 8 queen) (move 1 7 1 8 rook) (move 2 7 2 6) (move 2 7 3 7) resign";
    let keyboard = &mut *told(CHESS, "(cell 1 7 white pawn) (cell 2 7 black king)", legal);
    assert_eq!(squares(keyboard), ["17♙!", "27♚"]);
    assert!(answers(keyboard, &[Left, Enter, Right, Enter, Down]).is_empty());
    assert_eq!(squares(keyboard), ["17♙", "26!", "27♚^", "37?"]);
    assert_eq!(answers(keyboard, &[Enter]), ["(move 2 7 2 6)"]);
    assert!(answers(keyboard, &[Up, Enter, Escape, Right, Enter]).is_empty());
    let promoting = [Left, Left, Enter, Up, Enter, Down, Enter];
    assert_eq!(answers(keyboard, &promoting), ["(move 1 7 1 8 rook)"]);
    assert_eq!(answers(keyboard, &[Tab, Enter]), ["resign"]);
    keyboard.press(Up);
    assert_eq!(squares(keyboard), ["17♙", "27♚!", "37!"]);
}

#[test]
fn a_letter_is_written_at_the_cursor_and_a_drop_needs_only_its_column() {
    let legal = "(write 1 1 a) (write 1 1 b) (write 2 1 a) (write 2 1 b)";
    let written = answers(&mut *told(CHESS, "", legal), &[Char('B'), Char('a')]);
    assert_eq!(written, ["(write 1 1 b)", "(write 2 1 a)"]);
    let dropped = answers(&mut *told(DROPPING, "", "(drop 1) (drop 2)"), &[Down, Right, Enter]);
    assert_eq!(dropped, ["(drop 2)"]);
}

#[test]
fn only_the_keys_of_legal_moves_play() {
    let keyboard = &mut *told(CHESS, "", "(key j) (key left) (key space)");
    let played = answers(keyboard, &[Char('x'), Right, Char('J'), Left, Char(' ')]);
    assert_eq!(played, ["(key j)", "(key left)", "(key space)"]);
}

#[test]
fn pieces_are_drawn_by_name_and_what_has_no_square_goes_in_the_table() {
    let facts =
        "(cell 1 1 block) (cell 2 1 active) (cell 3 1 white_head) (cell 9 1 block) (width 8)";
    let keyboard = told(CHESS, facts, "");
    assert_eq!(squares(&*keyboard), ["11█", "21▒", "31◆"]);
    let frame = keyboard.view().frame;
    let Content::Table(table) = &frame.panels[1].content else { panic!("{frame:?}") };
    assert!(table.rows.iter().map(|row| row.cells.join(" ")).eq(["cell 9 1 block"]));
}

#[test]
fn digits_add_and_remove_the_cards_of_a_hand() {
    let (queen, two) = ("(card 12 spades)", "(card 2 hearts)");
    let legal = format!("discard (discard {two}) (discard {queen}) (discard {queen} {two})");
    let percepts = format!("(hand {queen} {two}) (lastshown player2 (card 14) undef)");
    let keyboard = &mut *told(POKER, &percepts, &legal);
    let view = keyboard.view();
    let shown = vec![Card::FaceUp { rank: "A".into(), suit: None }, Card::FaceDown];
    let panel = &view.frame.panels[1];
    assert_eq!((&*panel.title, &panel.content), ("lastshown player2", &Content::Cards(shown)));
    let menu = view.menu.unwrap();
    assert_eq!((&*menu.prompt, &*menu.choices[3]), ("1:Q♠ 2:2♥", "(discard Q♠ 2♥)"));
    let played = answers(keyboard, &[Char('2'), Char('1'), Enter, Char('1'), Enter]);
    assert_eq!(played, [format!("(discard {queen} {two})"), format!("(discard {two})")]);
}
