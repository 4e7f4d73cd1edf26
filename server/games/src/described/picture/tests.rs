use arena_rules::{Term, Time};

use super::{Fact, Scene, layout::Plan, sample::Sample};
use crate::{
    Seat, Source, Spec, describe,
    frame::{Card, Content, Grid, Mark, Panel, Pos, Suit},
    settings::Settings,
};

fn facts(text: &str) -> Vec<Fact> {
    Term::parse_all(text).unwrap().into_iter().map(|term| (term, None)).collect()
}

fn plan(roles: &str, states: &[&str]) -> Plan {
    let mut sample = Sample::default();
    states.iter().for_each(|state| sample.add(Term::parse_all(state).unwrap()));
    Plan::new(&sample, &Vec::from_iter(roles.split(' ').map(str::to_owned)))
}

/// The column names, and then each row. `.` is empty, `#` a hole, `*` changed and `!` chosen.
fn sketch_grid(grid: &Grid) -> String {
    let cell = |at: Pos| {
        let square = grid.squares.iter().find(|square| square.at == at);
        let bare = if grid.holes.contains(&at) { "#" } else { "." };
        let glyph = square.and_then(|it| it.piece).map_or(bare, |it| &grid.pieces[it].glyph);
        let mark = square.and_then(|it| it.mark);
        format!("{glyph}{}", mark.map_or("", |it| if it == Mark::Changed { "*" } else { "!" }))
    };
    let row = |(y, name)| {
        let cells: Vec<_> = (0..grid.columns.len() as i32).map(|x| cell(Pos { x, y })).collect();
        format!(" / {name}: {}", cells.join(" "))
    };
    grid.columns.join(" ") + &(0..).zip(&grid.rows).map(row).collect::<String>()
}

fn sketch(panels: &[Panel]) -> Vec<String> {
    let one = |panel: &Panel| match &panel.content {
        Content::Grid(grid) => sketch_grid(grid),
        Content::Table(table) => {
            let rows = table.rows.iter().map(|row| row.cells.join(" ").trim().to_owned());
            rows.collect::<Vec<_>>().join(", ")
        }
        Content::Text(lines) => lines.join(" / "),
        _ => panel.title.clone(),
    };
    panels.iter().map(one).collect()
}

fn panels(plan: &Plan, state: &str) -> Vec<Panel> {
    plan.panels(Scene { facts: &facts(state), before: None, chosen: None }, "facts")
}

/// Learns from all the states, and draws the last.
fn draw(roles: &str, states: &[&str]) -> Vec<String> {
    sketch(&panels(&plan(roles, states), states[states.len() - 1]))
}

/// Each kind of piece in a row of these values, as its glyph and its owner's ID.
fn pieces(roles: &str, values: &[&str]) -> String {
    let cell = |(x, value)| format!("(cell {x} 1 {value}) (cell {x} 2 {value})");
    let state: String = (1..).zip(values).map(cell).collect();
    let panels = panels(&plan(roles, &[&state]), &state);
    let Content::Grid(grid) = &panels[0].content else { panic!("{panels:?}") };
    let top =
        grid.squares.iter().filter(|it| it.at.y == 0).map(|it| &grid.pieces[it.piece.unwrap()]);
    let names = top.map(|it| format!("{}/{}", it.glyph, it.owner.map_or(0, Seat::id)));
    names.collect::<Vec<_>>().join(" ")
}

#[test]
fn a_full_board_has_its_blanks_empty_and_the_rest_in_a_table() {
    for blank in ["b", "blank", "empty"] {
        let state = "(cell 1 1 x) (cell 1 2 _) (cell 2 1 _) (cell 2 2 o) (control x) over";
        let drawn = draw("x o", &[&state.replace('_', blank)]);
        assert_eq!(drawn, ["1 2 / 2: . o / 1: x .", "control x, over"]);
    }
}

#[test]
fn a_board_of_only_filled_cells_keeps_its_size_and_grows_for_what_was_never_seen() {
    let plan = plan("red black", &["", "(cell 1 1 red)", "(cell 2 1 red) (cell 4 2 black)"]);
    assert_eq!(sketch(&panels(&plan, ""))[0], "1 2 3 4 / 2: . . . . / 1: . . . .");
    assert_eq!(
        sketch(&panels(&plan, "(cell 3 3 black) (cell off 1 red)")),
        ["1 2 3 4 / 3: . . ○ . / 2: . . . . / 1: . . . .", "cell off 1 red"]
    );
}

#[test]
fn coordinates_are_found_in_their_many_forms() {
    let expected = "a b / 2: . ○ / 1: ● .";
    for state in [
        "(cell a 1 white) (cell b 2 black)",
        "(cell 1 a white) (cell 2 b black)",
        "(cell a1 white) (cell b2 black)",
        "(at white a 1) (at black b 2)",
        "(at (square a 1) white) (at (square b 2) black)",
    ] {
        assert_eq!(draw("white black", &[state]), [expected, ""], "{state}");
    }
    assert_eq!(draw("x o", &["(cell y9 x1 x) (cell y10 x2 o)"])[0], "x1 x2 / y10: . o / y9: x .");
    assert_eq!(draw("x o", &["(cell -1 top x) (cell 0 low o)"])[0], "-1 0 / top: x . / low: . o");
    assert_eq!(draw("me", &["(heap a 3) (heap b 0) (heap c 12)"])[0], "a b c / : 3 0 12");
}

#[test]
fn a_puzzle_of_numbers_reads_like_a_page() {
    let state = "(cell 1 1 1) (cell 1 2 2) (cell 1 3 3) (cell 2 1 4) (cell 2 2 5) (cell 2 3 b)";
    assert_eq!(draw("me", &[state])[0], "1 2 3 / 1: 1 2 3 / 2: 4 5 .");
}

#[test]
fn several_boards_are_told_apart_by_a_word_or_by_their_relation() {
    let boards = ["1 2 / 2: . o / 1: x .", "1 2 / 2: . x / 1: o .", ""];
    for [one, two] in [["cell 1", "cell 2"], ["cell away", "cell home"], ["cell1", "cell2"]] {
        let state = format!("({one} 1 1 x) ({one} 2 2 o) ({two} 1 1 o) ({two} 2 2 x)")
            + &format!("({one} 1 2 b) ({one} 2 1 b) ({two} 1 2 b) ({two} 2 1 b)");
        assert_eq!(draw("x o", &[&state]), boards, "{state}");
    }
    let state = "(cell 1 1 1 x) (cell 3 3 1 o) (cell 1 1 2 o) (cell 2 2 2 x)";
    assert_eq!(draw("x o", &[state])[1], "1 2 3 / 3: . . . / 2: . x . / 1: o . .");
    let all = (0..16).map(|n| [3, 2, 1, 0].map(|bit| (1 + (n >> bit & 1)).to_string()).join(" "));
    let mark = |key: String| format!("(cell {key} {})", if key == "1 2 2 1" { "x" } else { "b" });
    assert_eq!(
        draw("x o", &[&all.map(mark).collect::<String>()])[0],
        "1,1 1,2 2,1 2,2 / 1,1: . . . . / 1,2: . . x . / 2,1: . . . . / 2,2: . . . ."
    );
}

#[test]
fn relations_share_a_board_and_what_is_covered_goes_to_the_table() {
    let walls = "(wall 1 1) (wall 1 2) (wall 2 2) (wall 3 1)";
    let states =
        [format!("{walls} (at robot 2 1)"), format!("{walls} (at robot 2 1) (at gold 3 2)")];
    let plan = plan("robot", &[&states[0], &states[1]]);
    assert_eq!(
        sketch(&panels(&plan, &format!("{walls} (at gold 3 2) (at robot 3 2)"))),
        ["1 2 3 / 2: wa wa ● / 1: wa . wa", "at gold 3 2"]
    );
}

#[test]
fn a_cell_that_a_full_board_never_has_is_a_hole() {
    let drawn = draw("me", &["(cell 1 1 empty) (cell 2 1 peg) (cell 2 2 peg)"]);
    assert_eq!(drawn[0], "1 2 / 2: # pe / 1: . pe");
}

#[test]
fn facts_that_are_no_board_stay_in_the_table() {
    for states in [
        ["(score red 1) (score blue 2) (step 1)", "(score red 2) (score blue 3) (step 2)"],
        ["(on d1 d2) (on d2 d3) (on d3 peg)", "(on d1 peg) (on d2 d3) (on d3 rod)"],
        ["(on a b) (on b c) (on c d)", "(on b a) (on c b) (on d c)"],
        ["(line 1 1 1 2) (line 1 1 2 1) (line 1 2 2 2)", "(line 2 1 2 2)"],
        ["(bid 1 2)", "(bid 2 3)"],
        ["(on disc peg) (on ring disc) (on cap ring)", "(on disc peg) (on ring peg) (on cap ring)"],
    ] {
        assert_eq!(draw("red blue", &states).len(), 1, "{states:?}");
    }
}

#[test]
fn pieces_differ_without_colour_and_belong_to_the_role_that_they_name() {
    assert_eq!(pieces("xplayer oplayer", &["x", "o"]), "x/1 o/2");
    assert_eq!(pieces("white black", &["x", "o"]), "x/0 o/0");
    assert_eq!(pieces("red black", &["wp", "bp", "bk"]), "wp/1 bp/2 bk/2");
    assert_eq!(pieces("red blue black", &["red", "blue", "black"]), "●/1 ○/2 ▲/3");
    let chess = ["whiteking", "white_knight", "(piece black rook)", "blackking"];
    assert_eq!(pieces("white black", &chess), "wK/1 wN/1 bR/2 bK/2");
    assert_eq!(pieces("me", &["wall", "water", "wa", "piece12"]), "wl/0 wt/0 wa/0 p12/0");
    assert_eq!(pieces("white black", &["w", "b", "empty"]), "w/1 b/2");
}

#[test]
fn the_last_change_and_the_chosen_move_are_marked() {
    let (before, after) = ("(cell 1 1 x) (cell 2 2 o)", "(cell 2 1 x) (cell 2 2 o)");
    let (plan, now, earlier) = (plan("x o", &[before, after]), facts(after), facts(before));
    let draw = |before, chosen: &str| {
        let chosen = Term::parse(chosen);
        sketch(&plan.panels(Scene { facts: &now, before, chosen: chosen.as_ref() }, "facts"))
            .remove(0)
    };
    assert_eq!(draw(Some(&earlier), ""), "1 2 / 2: . o / 1: .* x*");
    assert_eq!(draw(None, "(move o 2 2 1 2)"), "1 2 / 2: .! o! / 1: . x");
    assert_eq!(draw(None, "(drop 1)"), "1 2 / 2: .! o / 1: .! x");
}

#[test]
fn ranks_and_suits_are_playing_cards_but_kings_and_queens_alone_are_not() {
    let state = "(has ann (card 10 hearts)) (has ann (card ace clubs)) (pile jack) (won king)";
    let panels = panels(&plan("ann", &[state, "(won queen)"]), state);
    assert_eq!(sketch(&panels), ["has ann", "pile", "won king"]);
    let card = |rank: &str, suit| Card::FaceUp { rank: rank.into(), suit: Some(suit) };
    let hand = vec![card("10", Suit::Hearts), card("A", Suit::Clubs)];
    assert_eq!(panels[0].content, Content::Cards(hand));
}

#[test]
fn a_huge_state_and_a_long_symbol_are_cut_short() {
    let state: String = (0..5000).map(|n| format!("(cell {n} {n} {})", "é".repeat(200))).collect();
    let panels = panels(&plan("me", &[&state]), &state);
    let [Panel { content: Content::Table(table), .. }] = &panels[..] else { panic!() };
    assert_eq!((table.rows.len(), table.left_out), (300, 4700));
    assert_eq!(table.rows[0].cells[1].chars().count(), 121);
}

fn start(rules: &str) -> Box<dyn crate::Match> {
    let game = describe(Source::decode("test.kif", rules.as_bytes())).unwrap();
    let settings = Settings::default();
    let setup = game.configure(Spec { turns: 50, maze: None, settings: settings.root() }).unwrap();
    setup.start(game.outline().roles.len(), 1).unwrap()
}

#[test]
fn through_a_seats_eyes_there_are_only_its_own_moves_and_percepts() {
    let mut played = start(
        "(role ann) (role bob) (role random) (init (secret gold))
         (legal ann wave) (legal bob plot) (legal random deal)
         (<= (next (secret ?s)) (true (secret ?s))) (sees ann smoke) (sees bob fire)
         (<= terminal (true never)) (goal ann 0) (goal bob 0)",
    );
    played.step(&[None, None]).unwrap();
    let ann = Seat::from_index(0);
    let (own, all) = (played.frame(Some(ann)), played.frame(None));
    assert_eq!(sketch(&own.panels), ["1. played wave; saw smoke"]);
    assert_eq!(sketch(&all.panels), ["secret gold"]);
    assert_eq!((own.hides_scores, all.hides_scores), (true, false));
    let news = played.news();
    let verbs = news.iter().map(|news| (&*news.verb, news.audience.includes(ann)));
    assert!(verbs.eq([("wave", true), ("plot", false), ("random deal", false)]), "{news:?}");
}

#[test]
fn real_time_shows_the_clock_the_lifetimes_and_the_expiries() {
    let mut played = start(
        "(role me) (init 1.5 green) (init 4 fuse) (init infinity calm) (legal me look)
         (<= (next ?t ?f) (true ?t ?f)) (<= terminal (expired fuse)) (goal me 0)",
    );
    played.step(&[None]).unwrap();
    assert_eq!(played.news()[0].verb, "green expired at 1.50s");
    let mut frame = played.frame(None);
    frame.age(Time(500_000));
    let Content::Table(table) = &frame.panels[0].content else { panic!("{frame:?}") };
    let lifetimes: Vec<_> = table.rows.iter().map(|row| (&*row.cells[0], row.left)).collect();
    assert_eq!(frame.time, Some(Time(2_000_000)));
    assert_eq!(lifetimes, [("calm", None), ("fuse", Some(Time(2_000_000)))]);
}
