//! Games of EGGG for one player: buttons and levels, falling shapes, and grids to fill in.

use arena_rules::{Chance, Time};

use crate::{Table, example};

const RIDDLE: &str = "2x2 grid
squares are white and black
click makes square toggle
game has Show button
game has Claim button
Show means grid becomes Sample(level); display(\"rule \", level)
Claim means Rule(level) && ++STREAK or STREAK = 0
assert Claim: lastmove(\"Show\") || lastmove(\"click\")
assert after move: STREAK == 2 => level = level+1 => STREAK = 0
goal is level(highest)
Rule(1) is Lit++ if grid[x][y]; return Lit == 3
Rule(2) is Rows |= 2**y if grid[x][y]; return 1 if Rows == 6; return 0
Sample(1) is while (!Rule(1)) { grid[x][y] = flip ? 1 : 0 }
Sample(2) is { grid[x][y] = x == y }";

#[test]
fn buttons_run_code_and_levels_give_the_score() {
    let (mut table, chance) = (Table::egg(RIDDLE), &mut Chance::new(1, 0));
    assert!(
        table.rules.nature().has_secret_rules
            && !table.legal(0).contains(&"(press claim)".to_owned())
    );
    table.play("(press show)").draw(chance);
    assert_eq!(
        (table.sees(0, "cell").matches("white").count(), table.sees(0, "message")),
        (3, "(message rule_1)".to_owned())
    );
    table
        .play("(press claim) (click 1 1) (press claim) (press show)")
        .draw(chance)
        .play("(press claim)");
    assert_eq!(
        (table.sees(0, "level"), table.sees(0, "streak")),
        ("(level 1)".to_owned(), String::new())
    );
    table.play("(press show)").draw(chance).play("(press claim)");
    assert_eq!(table.state.goal(0).unwrap().points(), Some(50));
    assert_eq!(
        table.play("(press show) (press claim) (press show) (press claim)").result(),
        Some(vec![100])
    );
}

#[test]
fn a_secret_is_not_in_the_words_of_the_rules() {
    let words = Table::egg(RIDDLE).rules.in_words().unwrap();
    assert!(words.contains("Rule does is secret") && !words.contains("Lit"), "{words}");
}

#[test]
fn a_click_switches_five_lights() {
    let text = example("lights-out.egg").replace("assert before game", "#")
        + "board starts [[0,0,0,0],[0,1,0,0],[1,1,1,0],[0,1,0,0]]";
    assert_eq!(Table::egg(&text).play("(click 1 1)").facts("cell").matches("white").count(), 4);
    assert_eq!(Table::egg(&text).play("(click 2 2)").result(), Some(vec![100]));
}

const WELL: &str = "2x4 grid
pieces are Flat and Tall
Flat is [[1, 1]]
Tall is [[1], [1]]
turn is 0.25 seconds
turn is ActivePiece moves(x, y-1)
key d moves(x+1, y)
key w transforms(Flat, Tall, Tall, Flat)
round is merge(ActivePiece, Bottom) and Sweep() and create(Flat, 1, 4)
Sweep means Whole(Y) and Sink(higher Y) and score increments
Whole means on(all x, some y)
Sink(Y) means move(x, Y+1, x, Y)
goal is no touches(ActivePiece, Top)";

fn tick(table: &mut Table, times: usize) -> &mut Table {
    for _ in 0..times {
        assert_eq!(table.state.next_expiry(), Time(250_000));
        table.state.age(Time(250_000)).unwrap();
        table.state.step(&[None]).unwrap();
    }
    table
}

#[test]
fn shapes_fall_turn_land_and_clear_their_rows() {
    let mut table = Table::egg(WELL);
    assert_eq!(
        [table.legal(0), table.play("(key w)").legal(0)],
        [&["(key w)"][..], &["(key d)", "(key w)"]]
    );
    assert_eq!(
        tick(&mut table, 3).facts("cell"),
        "(cell 1 1 block) (cell 1 2 block) (cell 1 4 active) (cell 2 4 active)"
    );
    assert_eq!(
        tick(table.play("(key w) (key d)"), 3).facts("cell"),
        "(cell 1 4 active) (cell 2 4 active)"
    );
    assert_eq!(table.facts("points"), "(points player1 2)");
    assert_eq!(tick(tick(table.play("(key w)"), 3).play("(key w)"), 1).result(), Some(vec![2]));
}

#[test]
fn a_grid_is_filled_in_for_part_or_all_of_the_points() {
    let text = "goal is solve\nsolution is [[O, X], [N, 0]]\nboard starts [[O, empty], [empty, 0]]\nsquares display numbers
text is Hints\nHints are [\"1 across: it pulls a cart\"]";
    let mut table = Table::egg(text);
    assert_eq!(
        (table.legal(0).len(), table.sees(0, "cell")),
        (2 * 26 + 1, "(cell 1 2 o) (cell 2 1 block)".to_owned())
    );
    assert_eq!(table.sees(0, "words"), "(words 1_across:_it_pulls_a_cart)");
    assert_eq!(table.play("(write 2 2 z) (write 1 1 n) (write 2 2 x)").result(), Some(vec![100]));
    for (more, score) in [("", 0), ("\ncomposite puzzle", 50)] {
        assert_eq!(
            Table::egg(&format!("{text}{more}")).play("(write 1 1 n) finish").result(),
            Some(vec![score])
        );
    }
}
