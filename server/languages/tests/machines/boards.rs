//! Games of EGGG in which pieces are placed, moved or chosen.

use arena_rules::{Move, State, nth_combination};

use crate::{Table, example, try_run};

const NOUGHTS: &str = "players are Cross and Nought
3x3 grid
turn is player place piece
Line(A, B) means (x-A, y-B) and (x, y) and (x+A, y+B)
goal is Line(1, 0) or Line(0, 1) or Line(1, 1) or Line(1, -1)";

/// How many games the first player wins, draws and loses.
fn tally(state: &mut dyn State, totals: &mut [u32; 3]) {
    if state.is_over().unwrap() {
        totals[2 - state.goal(0).unwrap().points().unwrap() as usize / 50] += 1;
        return;
    }
    let mut legal = [Vec::<Move>::new(), Vec::new()];
    (0..2).for_each(|role| state.legal(role, &mut legal[role]).unwrap());
    for joint in (0..).map_while(|number| nth_combination(&legal, number)) {
        let mut next = state.fork();
        next.step(&joint).unwrap();
        tally(&mut *next, totals);
    }
}

#[test]
fn tic_tac_toe_has_255168_games() {
    let mut totals = [0; 3];
    tally(&mut *Table::egg(NOUGHTS).state, &mut totals);
    assert_eq!(totals, [131_184, 46_080, 77_904]);
}

#[test]
fn chess_has_the_known_counts() {
    assert_eq!(Table::egg(&example("chess.egg")).counts(4), [20, 400, 8902, 197_281]);
}

/// Moves such as `e2e4`, as they are written in the arena.
fn chess(moves: &str) -> Table {
    let number = |letter: u8| if letter >= b'a' { letter - b'a' + 1 } else { letter - b'0' };
    let spell = |made: &str| {
        format!(
            "(move {} {})",
            made.bytes().take(4).map(|it| number(it).to_string()).collect::<Vec<_>>().join(" "),
            &made[4..]
        )
    };
    let mut table = Table::egg(&example("chess.egg"));
    table.play(&moves.split(' ').map(spell).collect::<String>());
    table
}

#[test]
fn chess_has_its_special_moves_and_its_ends() {
    assert_eq!(chess("f2f3 e7e5 g2g4 d8h4").result(), Some(vec![0, 100]));
    assert_eq!(chess("e2e4 f7f5 d1h5").legal(1), ["(move 7 7 7 6)"]);
    assert!(!chess("e2e4 a7a6 e4e5 d7d5 e5d6").facts("cell").contains("(cell 4 5"));
    assert!(
        chess("e2e4 e7e5 g1f3 g8f6 f1c4 f8c5 e1g1 e8g8")
            .facts("cell")
            .contains("(cell 6 8 black rook)")
    );
    assert!(
        chess("a2a4 b7b5 a4b5 a7a6 b5a6 h7h6 a6a7 h6h5 a7b8knight")
            .facts("cell")
            .contains("(cell 2 8 white knight)")
    );
    let there_and_back = "g1f3 g8f6 f3g1 f6g8";
    assert_eq!(
        [
            chess(there_and_back).result(),
            chess(&format!("{there_and_back} {there_and_back}")).result()
        ],
        [None, Some(vec![50, 50])]
    );
}

#[test]
fn the_evaluator_has_the_thesis_weights_and_prefers_more_and_central_pieces() {
    let text = "module M import Evaluation (weights); static width := 8; height := 8; kindNames := [\"a\"]; powers := [1];
        seats: one dynamic quarter := [(weights(8 * y + x + 1) + 50) / 100 | y in 0 .. 3, x in 0 .. 3];";
    assert_eq!(
        try_run(text, 0).unwrap().0["quarter"],
        "[292, 312, 324, 329, 312, 336, 349, 356, 324, 349, 365, 372, 329, 356, 372, 380]"
    );
    let estimate = |mut table: Table| table.state.estimate(0).unwrap().unwrap();
    assert_eq!(estimate(chess("e2e4 e7e5")), 0);
    assert!(estimate(chess("g1f3")) > estimate(chess("g1h3")));
    assert!(
        estimate(chess("e2e4 e7e5 g1f3 d8h4 f3h4")) > estimate(chess("e2e4 e7e5 g1f3 d8h4 f3e5"))
    );
}

#[test]
fn pieces_drop_and_a_filled_board_is_a_tie() {
    let mut table = Table::egg(&example("four-in-a-row.egg"));
    assert_eq!(
        table.play("(drop 1) (drop 1) (drop 1) (drop 1) (drop 1) (drop 1)").legal(0).len(),
        6
    );
    assert_eq!(
        table.play("(drop 2) (drop 2) (drop 3) (drop 3) (drop 4)").result(),
        Some(vec![100, 0])
    );
    assert_eq!(
        Table::egg(&NOUGHTS.replace("3x3", "2x1")).play("(place 1 1) (place 2 1)").result(),
        Some(vec![50, 50])
    );
}

#[test]
fn losses_preconditions_and_rounds_change_a_placing_game() {
    let row = "(place 1 1) (place 1 2) (place 2 1) (place 2 2) (place 3 1)";
    assert_eq!(Table::egg(&NOUGHTS.replace("goal", "loss")).play(row).result(), Some(vec![0, 100]));
    assert_eq!(
        Table::egg(&format!("{NOUGHTS}\nassert place: y == 1 or not empty(x, y-1)")).counts(2),
        [3, 9]
    );
    assert_eq!(
        Table::egg(&format!("{NOUGHTS}\nassert after move: no ((x, y) and (x+1, y))"))
            .play("(place 2 2) (place 1 1)")
            .legal(0)
            .len(),
        5
    );
    let mut series = Table::egg(&format!("{NOUGHTS}\n3 rounds"));
    assert_eq!(series.play(&[row; 3].join(" ")).result(), Some(vec![2, 1]));
}

#[test]
fn a_rule_may_jump_capture_on_a_condition_and_give_another_turn() {
    let text = "players are a and b\npieces are Man and Gun\nturn is player move piece\ngoal is count(opponent piece) == 0
board starts [[a Gun, a Man, b Man, empty, b Man]]
Man moves (x+2, y) if other(x+1, y) => remove(x+1, y) => player moves again
Gun captures (x+2..4, y) if not empty(x+1, y)";
    let mut table = Table::egg(text);
    assert_eq!(table.legal(0), ["(move 1 1 3 1)", "(move 1 1 5 1)", "(move 2 1 4 1)"]);
    assert_eq!(
        table.play("(move 2 1 4 1)").facts("cell"),
        "(cell 1 1 a gun) (cell 4 1 a man) (cell 5 1 b man)"
    );
    assert_eq!(table.facts("turn"), "(turn a)");
}

#[test]
fn a_shuffled_list_has_one_order_for_all_its_uses() {
    let text = "players are a and b\npieces are P and Q and R\nturn is player move piece\npiece moves (x, y+forward)\ngoal is full
Back is [P, Q, R]\nshuffle Back\nboard starts [b Back, [0, 0, 0], a Back]";
    let cells = Table::egg(text).play("(draw place 3) (draw place 1)").facts("cell");
    assert_eq!(
        cells,
        "(cell 1 1 a r) (cell 1 3 b r) (cell 2 1 a p) (cell 2 3 b p) (cell 3 1 a q) (cell 3 3 b q)"
    );
}

#[test]
fn choices_are_made_at_once_and_score_in_each_round() {
    let text = example("rock-paper-scissors.egg").replace("100 rounds", "three rounds");
    let moves = "(pick rock) (pick scissors) (pick rock) (pick rock) (pick paper) (pick rock)";
    assert_eq!(Table::egg(&text).play(moves).result(), Some(vec![2, 0]));
    assert_eq!(
        Table::egg(&text.replace("score increments", ""))
            .play("(pick rock) (pick rock) (pick rock) (pick paper)")
            .result(),
        Some(vec![0, 100])
    );
    let dilemma = "pieces are Help and Cheat\nmove is choose\nturns synchronize\n2 rounds\ngoal is highest(score)
assert after round: opponent(Help) => score += 3\nassert after round: player(Cheat) => score increments";
    assert_eq!(
        Table::egg(dilemma).play("(pick help) (pick cheat) (pick cheat) (pick cheat)").result(),
        Some(vec![1, 5])
    );
}
