//! What rules mean, however they are written.

use arena_rules::{Goal, count_sequences};

use crate::{FRAME, load, spelled, start, step, term};

/// What some rules derive for `(init …)`.
fn derived(rules: &str) -> String {
    spelled(start(&format!("{FRAME} {rules}")).facts())
}

#[test]
fn untidy_rules_mean_what_tidy_ones_do() {
    let numbers = "(n 1) (n 2) (n 10) (odd 1)";
    for (rules, facts) in [
        ("(<= (INIT (Even ?X)) (N ?x) (NOT (odd ?X)))", "(even 2) (even 10)"),
        ("(<= (init (a ?x)) (not (odd ?x)) (distinct ?x 2) (n ?x))", "(a 10)"),
        ("(<= (init a)) (<= (init (b)) (p)) (<= p (n 1))", "a b"),
        ("(<= (init a) undefined) (<= (init b) (not (undefined 1)))", "b"),
        ("(<= (init (a ?x)) (or (odd ?x) (and (n ?x) (distinct ?x 2))))", "(a 1) (a 10)"),
        ("(<= (init (a ?x)) (n ?x) (not (or (odd ?x) (not (distinct ?x 2)))))", "(a 10)"),
        ("(<= (init a) (or))  (<= (init b) (n 1 2)) (n 1 2)", "b"),
        ("(<= (init (same ?x)) (pair ?x ?x)) (pair 1 2) (pair 3 3)", "(same 3)"),
        ("(<= (init ?f) (box (w ?f))) (box (w (not 5))) (box (v 6)) (box w)", "(not 5)"),
        ("(<= (base (cell ?anything))) (<= (input me ?m) (not (odd ?m))) (init a)", "a"),
        (
            "(base (cell 1)) (<= (base (cell 2)) (n 2)) (<= (init ?f) (base ?f))",
            "(cell 1) (cell 2)",
        ),
        ("(<= (init (a ?x)) (m ?x)) (m 7) (<= (m ?x) (odd ?x))", "(a 1) (a 7)"),
        (
            "(<= (init (p ?x 0)) (n ?x) (not (init (p ?x 9)))) (<= (init (p ?x 9)) (odd ?x))",
            "(p 1 9) (p 2 0) (p 10 0)",
        ),
    ] {
        assert_eq!(derived(&format!("{numbers}\r\n{rules} ; a (comment\r\n")), facts, "{rules}");
    }
}

#[test]
fn recursion_gives_the_least_set_in_any_order_and_through_cycles() {
    let edges = "(e a b) (e b c) (e c a) (e c d) (e x y) (e y x) (node a) (node d) (node x)";
    let questions =
        "(<= (init (from ?y)) (path a ?y)) (<= (init (cut ?y)) (node ?y) (not (path ?y d)))";
    for recursive in [
        "(<= (path ?x ?z) (path ?x ?y) (e ?y ?z))",
        "(<= (path ?x ?z) (e ?x ?y) (path ?y ?z))",
        "(<= (path ?x ?z) (path ?x ?y) (path ?y ?z))",
        "(<= (path ?x ?z) (far ?x ?z)) (<= (far ?x ?z) (e ?x ?y) (path ?y ?z)) (<= (far ?x ?z) (far ?x ?z))",
    ] {
        let direct = "(<= (path ?x ?y) (e ?x ?y))";
        for rules in [format!("{recursive} {direct}"), format!("{direct} {recursive}")] {
            let facts = derived(&format!("{edges} {questions} {rules}"));
            assert_eq!(facts, "(cut d) (cut x) (from a) (from b) (from c) (from d)", "{rules}");
        }
    }
}

#[test]
fn recursion_may_go_thousands_deep() {
    let chain: String = (0..5000).map(|n| format!("(succ {n} {})", n + 1)).collect();
    let less = "(<= (less ?a ?b) (succ ?a ?b)) (<= (less ?a ?c) (succ ?a ?b) (less ?b ?c))";
    assert_eq!(
        derived(&format!("{chain} {less} (<= (init yes) (less 0 5000)) (<= (init no) (less 1 0))")),
        "yes"
    );
}

#[test]
fn only_what_is_asked_for_is_derived() {
    let digits: String = (0..100).map(|n| format!("(d {n})")).collect();
    let huge = "(<= (any ?a ?b ?c ?e ?f ?g) (d ?a) (d ?b) (d ?c) (d ?e) (d ?f) (d ?g))";
    assert_eq!(derived(&format!("{digits} {huge} (<= (init yes) (any 1 2 3 4 5 ?g))")), "yes");
}

#[test]
fn percepts_come_from_the_old_state_and_the_joint_move() {
    let mut state = start(
        "(role me) (role random) (legal me look) (legal random (hide 1)) (legal random (hide 2)) (init fresh)
         (<= (next (at ?x)) (does random (hide ?x)))
         (<= (sees me (does me ?m)) (does me ?m))
         (<= (sees me first) (true fresh))
         (<= (sees me (now ?x)) (next (at ?x)) (legal me look))
         (<= terminal (true (at 2))) (<= (goal me 1) terminal) (<= (goal me 2) (true (at 1))) (<= (goal me 3) (true (at 1)))",
    );
    assert_eq!(
        (spelled(state.percepts(0)), state.goal(0).unwrap()),
        (String::new(), Goal::Missing)
    );
    step(&mut state, &["look", "(hide 1)"]);
    assert_eq!(spelled(state.percepts(0)), "(does me look) first (now 1)");
    assert_eq!(state.goal(0).unwrap(), Goal::Several);
    let before = state.fork();
    step(&mut state, &["look", "(hide 2)"]);
    assert_eq!(
        (spelled(state.percepts(0)), spelled(state.percepts(1))),
        ("(does me look) (now 2)".into(), String::new())
    );
    assert_eq!((state.is_over().unwrap(), state.goal(0).unwrap()), (true, Goal::Points(1)));
    assert_eq!(spelled(before.facts()), "(at 1)");
}

#[test]
fn each_infix_spelling_is_the_same_game() {
    let plain = "% Take one or two.\nrole(a) init(left(4)) less(4,3) less(3,2) less(2,1) less(1,0)
        take(1,X,Y) :- less(X,Y)
        take(2,Xa,XA) :- less(Xa,Y) & less(Y,XA)
        legal(a,take(N)) :- true(left(X)) & take(N,X,_) & ~(terminal | stuck(X)) & less(_,_)
        next(left(Y)) :- does(a,take(N)) & true(left(X)) & take(N,X,Y)
        terminal :- true(left(0))
        goal(a,100)";
    let slides = plain
        .replace(":-", "⇐")
        .replace('&', "∧")
        .replace('|', "∨")
        .replace('~', "¬")
        .replace(")\n", ").\n");
    let prolog = plain.replace(" &", ",").replace('~', "not ");
    let kif = arena_languages::gdl::to_kif(load(plain).unwrap().source()).unwrap();
    for text in [plain, &slides, &prolog, &kif] {
        assert_eq!(count_sequences(&*start(text), 1, 5).unwrap(), [2, 4, 4, 1, 0], "{text}");
    }
}

#[test]
fn the_dialect_follows_from_the_rules() {
    for (more, language) in [
        ("", "GDL"),
        ("(role random)", "GDL-II"),
        ("(sees me x)", "GDL-II"),
        ("(sees x) (expired x)", "GDL"),
    ] {
        assert_eq!(load(&format!("{FRAME} {more}")).unwrap().language(), language);
    }
}

#[test]
fn a_likely_slip_gets_a_warning_with_its_line() {
    let rules = "(init (cell 1 1)) (next done) (index 1)\n(<= a (true (cel 1 1)))\n(<= b (cell 1 1))\n(<= c (index 1 2))\n(<= (next done) (does me og))";
    let doubts = load(&format!("{FRAME} {rules}")).unwrap().doubts();
    let found: Vec<_> = doubts
        .iter()
        .map(|it| (it.place.as_ref().unwrap().line_and_column().0, &*it.fix))
        .collect();
    assert_eq!(
        found[..3],
        [
            (2, "did you mean `cell`?"),
            (3, "a fact of the state is tested inside `true`"),
            (4, "elsewhere it has 1 argument")
        ]
    );
    assert_eq!((found.len(), found[3].0), (4, 5));
}

#[test]
fn millions_of_tests_against_a_small_fixed_relation_fit_in_memory() {
    let cells: String = (1..=36).map(|n| format!("(init (at {n})) (n {n}) ")).collect();
    let mut state = start(&format!(
        "(role me) {cells} (goal me 0) (<= terminal (true never))
         (<= (same ?a ?a ?a ?a ?a ?a ?a ?a) (n ?a))
         (<= (legal me (go ?a ?d)) (true (at ?b)) (true (at ?c)) (true (at ?a)) (true (at ?d))
             (same ?a ?b ?c ?d ?a ?b ?c ?d))"
    ));
    let expected: Vec<_> = (1..=36).map(|n| term(&format!("(go {n} {n})"))).collect();
    assert_eq!(state.legal_terms(0).unwrap(), expected);
}
