//! Each mistake is shown on the author's line, with its fix.

use crate::{assert_blames, source, try_run};

#[test]
fn in_machina() {
    let head = "module M import Other (Box, open);\ntype C is enum { Red }; dynamic n := 0; m : Int -> Int; row := [1]; static k := 1;\n";
    let other = "\nmodule Other type public Box is (lid : Int); dynamic hidden := 1; derived public open := Box(1);
        transition skip";
    for (line, words) in [
        ("init n := true", "`Bool`, where `Int` is needed"),
        ("init if n then stop end", "compare it"),
        ("init n = 1", "write `:=`"),
        ("init if n == 1 then stop end", "write `=` to compare"),
        ("init if n = 1 stop end", "`then` should be here"),
        ("init n := N", "did you mean `n`?"),
        ("init n := rwo(1)", "did you mean `row`?"),
        ("init n := row[1]", "use round ones"),
        ("init k := 2", "not dynamic"),
        ("init let x = 1 in x := 2 end", "cannot be updated"),
        ("init return", "only in a loop action"),
        ("init n := m(Red)", "number(x)"),
        ("init n := size(1, 2)", "write `size(items)`"),
        ("init n := 1.5", "numbers are whole"),
        ("init m(1) := m(2) + 1", "`undef`, where a number is needed"),
        ("init row(2) := 1", "item 2 of a list of 1"),
        ("init n := 1 / n", "divides by 0"),
        ("init n := power(10, 18) * 10", "more than 18 digits"),
        ("static s := n", "`s` is static"),
        ("static s : Int := t; t : Int := s", "depends on itself"),
        ("derived f(x : Int) := f(x)", "its type must be written"),
        ("dynamic e := {}", "does not show its type"),
        ("dynamic n : Int", "declared twice, also on line 2"),
        ("type T is (next : T)", "contains itself"),
        ("dynamic t : Itn", "did you mean `Int`?"),
        ("action a(x : Int) := x := 1 end init a(2)", "no location"),
        ("action a when true := skip end", "only a move has a guard"),
        ("import Nowhere;", "Nowhere.mc in the same folder"),
        ("import Grid;", "declare `width` in your own module"),
        ("transtion n := 1", "`:=` and a value"),
        ("/* open", "never closed"),
        ("dynamic machTimer := 5", "built in"),
    ] {
        assert_blames(&try_run(&format!("{head}{line}{other}"), 0).unwrap_err(), 3, words);
    }
    for (line, words) in [
        ("derived d := hidden", "private to the module Other"),
        ("derived d := Other.hidden", "write `public`"),
        ("derived d := open.lid", "the field `lid`"),
    ] {
        assert_blames(
            &try_run(&format!("module Machina end\nmodule M import Other;\n{line}{other}"), 0)
                .unwrap_err(),
            3,
            words,
        );
    }
}

#[test]
fn in_a_game_in_machina() {
    let head = "module M\nseats: a, b\n";
    for (line, words) in [
        ("action public go(n : Int) := stop end", "write its values"),
        ("action public go when choose b in Bool do b end := stop end", "draws at random"),
        ("derived public p := choose b in Bool do b end", "draws at random"),
        ("derived score(n : Int) : Int := 1", "score(seat : Agent)"),
        ("action public noop := stop end", "exists already"),
        (
            "type T is (public a : Int; b : Int); action public go(t in {T(1, 2)}) := stop end",
            "private fields",
        ),
        ("external level : Int;", "nothing supplies"),
        ("external effort := 1;", "every game has a setting"),
        ("derived public p := 1; panels grid p (0, 1)", "1 to 256"),
    ] {
        assert_blames(
            &arena_languages::load(source("g.mc", &format!("{head}{line}"))).err().unwrap(),
            3,
            words,
        );
    }
    assert_blames(
        &arena_languages::load(source("g.mc", "module M")).err().unwrap(),
        1,
        "arena game run",
    );
}

#[test]
fn in_eggg() {
    let head = "3x3 grid\nturn is player place piece\nplayers are red and blue\ngoal is full\n";
    for (line, words) in [
        ("turns alternat", "nearest form is `turns alternate`"),
        ("Board starts empty", "nearest form is `board starts empty`"),
        ("Tie is full", "write `tie`"),
        ("4x4 grid", "line 1 says this already"),
        ("tie is Blocked", "nothing defines `Blocked`"),
        ("tie is ful", "did you mean `full`?"),
        ("tie is on(Rook, 1, 1)", "no piece called `Rook`"),
        ("tie is TOTAL = 3", "write `==`"),
        ("assert after move: LEFT = 0 => player loses", "write `==`"),
        ("tie is (x, y", "never closed"),
        ("tie is (0, 1)", "outside the board"),
        ("tie is y == 3", "tests none"),
        ("tie is 1 < moves < 3", "share a value"),
        ("tie is (x-1..1, y)", "just one number"),
        ("tie is rand(6)", "rand(1..6)"),
        ("Far(A) also means (A, 1)", "Join its cases"),
        ("tie is (x, y) and (x+1, y) in any direction", "only for a piece's moves"),
        ("tie also is full", "nothing for this `also`"),
        ("loss is full", "this is the goal too"),
        ("pieces are red", "not one for each"),
        ("assert place: Low\nLow means (x, y) and y == 1", "anywhere Low"),
        ("tie is Sum > 1\nassert after move: Sum++", "write `SUM`"),
        ("board starts [[red, empty, empty], [empty, blue], [0, 0, 0]]", "this row has 2 squares"),
        ("board starts [[red, ..., blue]]", "write out all"),
        ("hand is five cards", "no effect in this game"),
        ("turns synchronize", "only choices"),
        ("3 players", "2 players have names"),
        ("assert after Jump: score increments", "this game has no `Jump`"),
        ("assert place: flip", "cannot depend on a draw"),
        ("Loop means Loop", "uses itself"),
        ("Count is { $total = 1 }", "Perl"),
        ("networked game", "arena serve"),
        ("Mine is like Nothing", "no game `Nothing`"),
        ("without tie", "no statement of the original"),
        ("assert before game: score = 1 / (x - 1)", "divides by 0"),
        ("assert before game: while (1) { score increments }", "never ends"),
    ] {
        let fault = arena_languages::load(source("g.egg", &format!("{head}{line}")))
            .and_then(|rules| rules.start().map_err(|fault| *fault));
        assert_blames(&fault.err().unwrap_or_else(|| panic!("{line}")), 5, words);
    }
    for (text, words) in [
        ("", "what a player does"),
        ("turn is player place piece", "no board"),
        ("3x3 grid\nturn is player place piece", "how the game is won"),
    ] {
        assert_blames(&arena_languages::load(source("g.egg", text)).err().unwrap(), 1, words);
    }
}

#[test]
fn what_is_allowed_in_eggg_but_odd_gets_a_warning() {
    let head = "game has Go button\nGo means score increments\n";
    for (line, words) in [
        ("Spare means 1 == 1", "nothing uses `Spare`"),
        ("game has Stop button", "does nothing"),
        ("assert Go: not score > 1 && score < 5", "this `not` holds all"),
    ] {
        assert_blames(
            &arena_languages::load(source("g.egg", &format!("{head}{line}"))).unwrap().doubts()[0],
            3,
            words,
        );
    }
}
