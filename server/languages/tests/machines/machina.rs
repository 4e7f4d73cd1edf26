//! What each construct of Machĭna means.

use crate::{assert_blames, source, state_of, try_run};

#[test]
fn expressions_have_these_values() {
    let declarations = "module M type C is enum { Red, Green, Blue }; P is (x, y : Int); static
        fact(n : Int) : Int := if n = 0 then 1 else n * fact(n - 1) end; ages := {\"b\" -> 2, \"a\" -> 1};";
    for (expression, value) in [
        (
            "[1 + 2 * 3, -7 / 2, -7 mod 3, 7 mod -3, 7 - 2 - 1, fact(10)]",
            "[7, -4, 2, -2, 4, 3628800]",
        ),
        (
            "[abs(-3), sqrt(17), power(2, 10), bitAnd(6, 3), bitOr(6, 3), bitXor(6, 3), min(1, 2), max({4, 9})]",
            "[3, 4, 1024, 2, 7, 5, 1, 9]",
        ),
        (
            "[1 < 2, 2 <= 1, 3 > 3, 3 >= 3, [1, 2] < [1, 3], \"b\" > \"ab\", Red < Blue, not true or true]",
            "[true, false, false, true, true, true, true, true]",
        ),
        (
            "({3, 1, 3} + {2} - {1}, {1, 2} * {2, 3}, {1} + 5, {2 .. 4}, [3 .. 1])",
            "({2, 3}, {2}, {1, 5}, {2, 3, 4}, [])",
        ),
        (
            "(cons(0, [1]) + [2], tail([1, 2]), take([1, 2], 5), drop([1, 2], 1), reverse([1, 2]), sort([2, 1, 2]), [1, 2, 1] - {1})",
            "([0, 1, 2], [2], [1, 2], [2], [2, 1], [1, 2, 2], [2])",
        ),
        (
            "[head([5, 6]), last([5, 6]), [5, 6](2), [5, 6](3), size(ages), sum(values(ages)), count([1, 1], 1), indexOf([4, 5], 5)]",
            "[5, 6, 6, undef, 2, 3, 2, 2]",
        ),
        (
            "(ages + {\"a\" -> 7}, ages - {\"a\"}, keys(ages), ages(\"z\"))",
            "({\"a\" -> 7, \"b\" -> 2}, {\"b\" -> 2}, {\"a\", \"b\"}, undef)",
        ),
        (
            "[2 in 1 .. 3, 4 not in [4], \"a\" in ages, {1}(1), P(1, 2) = (1, 2), {P(1, 2)} = {P(1, 2)}]",
            "[true, false, true, true, true, true]",
        ),
        ("[(a, b) | a in 1 .. 3, let b = a * a, b != 4]", "[(1, 1), (3, 9)]"),
        ("[n | n in [1, 2, 9, 3], while n < 5]", "[1, 2]"),
        ("{c -> number(c) | c in C}", "{Red -> 1, Green -> 2, Blue -> 3}"),
        (
            "((exists n in 1 .. 3 : n > 2), (forall n in 1 .. 3 holds n > 2), (first n in [4, 7, 8] : n > 5), (first n in [4] : n > 5))",
            "(true, false, 7, undef)",
        ),
        (
            "let (a : rest) = [1, 2]; (x, y) = P(3, 4) in (a, rest, x + P(5, 6).y) end",
            "(1, [2], 9)",
        ),
        ("[case c of Red, Green => 1; otherwise => 2 end | c in C]", "[1, 1, 2]"),
        ("text(12) + text(Blue) + text(true)", "\"12Bluetrue\""),
        (
            "after var n := 1; for k in 1 .. 4 do n := n * 2 end; while n < 100 do n := n + 50 end give n",
            "116",
        ),
    ] {
        assert_eq!(
            state_of(&format!("{declarations} dynamic v := {expression}")),
            format!("v = {value}"),
            "{expression}"
        );
    }
}

#[test]
fn the_updates_of_a_step_read_the_old_state_and_land_beside_stop() {
    let swap = "module M dynamic a := 1; b := 2; row := [1, 2, 3];
        init a := b, b := a; forall i in 2 .. 3 do row(i) := row(i - 1) end stop
        transition a := 99";
    assert_eq!(state_of(swap), "a = 2, b = 1, row = [1, 1, 2]");
}

#[test]
fn separate_parts_of_one_value_are_updated_together() {
    let text = "module M type P is (x : Int; tags : set of Int);
        dynamic m : Int -> set of Int; p := P(1, {1}); f(a, b : Int) : Int; gone := {1 -> 1, 2 -> 2};
        init (m(2))(5) := true, m(1)(6) := true, m(2)(4) := true, m(2)(4) := true,
          p.x := 2, p.tags(1) := false, f(1, 2) := 3, gone(1) := undef";
    assert_eq!(
        state_of(text),
        "f = {(1, 2) -> 3}, gone = {2 -> 2}, m = {1 -> {6}, 2 -> {4, 5}}, p = P(2, {})"
    );
}

#[test]
fn a_clash_names_the_location_and_both_lines() {
    let head = "module M\ndynamic rooms : Int -> set of Int; n := 0;\n";
    for (rules, line, words) in [
        (
            "init\nrooms(7) := rooms(7) + {1},\nrooms(7) := rooms(7) + {2}",
            5,
            "`rooms(7)` two values: line 4 and line 5",
        ),
        ("init\nrooms(7)(1) := true,\nrooms := {}", 5, "`rooms` two values: line 4 and line 5"),
        ("init\nforall k in 1 .. 2 do n := k end", 4, "line 4 does both"),
        (
            "action\nloop a := n := 1, return end\ninit a,\nn := 2",
            6,
            "`n` two values: line 4 and line 6",
        ),
    ] {
        assert_blames(&try_run(&format!("{head}{rules}"), 0).unwrap_err(), line, words);
    }
}

#[test]
fn an_action_updates_its_arguments_and_a_loop_gives_only_its_net_change() {
    let text = "module M dynamic m := {1 -> 5, 2 -> 0}; total := 0; seen := 0;
        action
          bump(place : Int) := place := place + 1 end
          loop add(left : Int) :=
            if left = 0 then return else total := total + left, m(1) := m(1) + 1, left := left - 1 end
          end
        init add(4), bump(m(2)), seen := total";
    assert_eq!(state_of(text), "m = {1 -> 9, 2 -> 1}, seen = 0, total = 10");
}

#[test]
fn choose_is_uniform_repeats_for_a_seed_and_does_nothing_without_options() {
    let text = "module M dynamic counts := [0, 0, 0]; n := 0; untouched := 1;
        transition
          choose k in 1 .. 6 satisfying k mod 2 = 0 do counts(k / 2) := counts(k / 2) + 1 end,
          choose k in 1 .. 0 do untouched := 0 end,
          n := n + 1, if n = 2999 then stop end";
    let [first, again, other] = [1, 1, 2].map(|seed| try_run(text, seed).unwrap().0);
    assert!(first == again && first != other && first["untouched"] == "1");
    let counts: Vec<u32> = first["counts"]
        .trim_matches(['[', ']'])
        .split(", ")
        .map(|it| it.parse().unwrap())
        .collect();
    assert!(counts.iter().all(|count| (900..1100).contains(count)), "{counts:?}");
}

const WORKER: &str = "module Worker external say(who : Agent); dynamic public left : Agent -> Int;
    transition if left(self) > 0 then say(self), left(self) := left(self) - 1 end end\n";

#[test]
fn agents_move_in_rounds_unless_the_main_module_schedules_them() {
    let start = "module Machina import Worker (left);
        dynamic order : list of Agent;
        init create a : Agent of Worker do create b : agent of Worker do
          left(a) := 2, left(b) := 2, order := [b, b, a, a] end end\n";
    let policy = "transition if order != [] then machActive(head(order)) := true, order := tail(order) end\n";
    assert_eq!(
        try_run(&format!("{start}end {WORKER}"), 0).unwrap().1,
        ["agent1", "agent2", "agent1", "agent2"]
    );
    assert_eq!(
        try_run(&format!("{start}{policy}end {WORKER}"), 0).unwrap().1,
        ["agent2", "agent2", "agent1", "agent1"]
    );
}

#[test]
fn the_main_module_starts_last_and_supplies_external_functions() {
    let text = "module Part external scale(n : Int) : Int; dynamic public log : list of Int; init log := log + [scale(1)] end
        module Main import Part; derived scale(n : Int) : Int := 10 * n; init Part.log := log + [2]";
    assert_eq!(state_of(text), "log = [10, 2]");
}

#[test]
fn an_external_function_without_a_value_is_read_once_in_each_step() {
    let text =
        "module M external next : Int; dynamic total := 0; transition total := total + next * next";
    let (machine, mut lines) = (
        arena_languages::load_machine(source("a.mc", text)).unwrap(),
        ["3", " 0 ", "4"].into_iter(),
    );
    let mut run = machine.run(0);
    while run.step(false, &mut |_| lines.next().map(str::to_owned)).unwrap().is_some() {}
    assert_eq!(run.state(), [("total".to_owned(), "25".to_owned())]);
}

#[test]
fn both_documents_spellings_are_read() {
    let paper = "module Counter
import: Shelf (limit);
dynamic functions:
    a, b : Int;
derived:
    twice (n : Int) : Int := 2 * n
actions:
    put (n : Int) :=
        a := n,
        b := twice (n)
    finish :=
        stop
initial state:
    a := 0
transition rule:
    if a = limit then finish
    else let next = a + 1 in
        put (next)
    end
module Shelf
static public limit : Int := 3";
    let thesis = "module Machina
initial states:
type
  Phase is public enum { Up, Done };
dynamic
  a : Int = 0; b : Int = 0;
action
  loop climb(phase : Phase) :=
    case phase of
      Up =>
        forall n in {1..3}
          if n = a + 1 then
            a := n;
        if a = 3 then
          phase := Done;
      Done => return;
    end;
  end;
init
  climb(Up);
transition
  let x := a; y = x + x; in b := y end
end";
    assert_eq!([state_of(paper), state_of(thesis)], ["a = 3, b = 6"; 2]);
}

#[test]
fn indentation_closes_a_block_only_if_its_end_is_missing() {
    let head = "module M\ndynamic a := 0; b := 0;\ninit\n";
    assert_eq!(state_of(&format!("{head}  if false then\n    a := 1\n  b := 1\n")), "a = 0, b = 1");
    assert_eq!(
        state_of(&format!("{head}  if false then\n    a := 1\n  b := 1\n  end\n")),
        "a = 0, b = 0"
    );
    let flat = arena_languages::load_machine(source(
        "a.mc",
        &format!("{head}if false then\na := 1\nb := 1\n"),
    ))
    .unwrap();
    assert_blames(&flat.doubts()[0], 4, "has no `end`");
}

#[test]
fn a_trace_has_each_update_with_its_line() {
    let text = "module M\ndynamic m : Int -> Int;\ninit\nseq m(1) := 5; m(2) := m(1) end,\nstop";
    let machine = arena_languages::load_machine(source("a.mc", text)).unwrap();
    let step = machine.run(0).step(true, &mut |_| None).unwrap().unwrap();
    let updates: Vec<String> =
        step.updates.iter().map(|(update, line)| format!("{update} @ {line}")).collect();
    assert_eq!(updates, ["m(1) := 5 @ line 4", "m(2) := 5 @ line 4", "stop @ line 5"]);
}
