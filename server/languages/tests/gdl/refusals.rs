//! Each bad file gets its line, the cause and the fix.

use arena_input::Problem;

use crate::{FRAME, load};

#[track_caller]
fn assert_refused(problem: &Problem, line: usize, cause: &str, rules: &str) {
    let found = problem.place.as_ref().unwrap().line_and_column().0;
    assert!(
        found == line && problem.cause.contains(cause) && !problem.fix.is_empty(),
        "{rules:.200}: {problem}"
    );
}

#[test]
fn rules_that_are_not_valid_are_refused_as_they_are_read() {
    let deep = format!("(a {}", "(f ".repeat(100_000));
    let wide = format!("(a (f {}))", "x ".repeat(3000));
    let ors: String = (0..30).map(|n| format!("(or (p ?x{n}) (q ?x{n}))")).collect();
    let ors = format!("(<= a {ors})");
    for (rules, line, cause) in [
        ("(<= a\n  (b 1)\n(<= c d)\n(e)", 2, "never closed"),
        ("(a 1)\n(b (c 2)\n(d 3)", 3, "never closed"),
        ("(a 1))\n(b)", 2, "closes nothing"),
        ("(<= a (b ?x))\n (not (c ?x)))", 3, "closes nothing"),
        ("(a ())", 2, "empty"),
        ("((a) b)", 2, "no name between"),
        ("(a \u{1b}[2J)", 2, "U+001B"),
        (&deep, 2, "200 deep"),
        (&wide, 2, "2000 symbols"),
        (&ors, 2, "too many ways"),
        ("a :- b", 2, "infix"),
        ("(<= (a ?x) (b ?y))", 2, "gives `?x` its values"),
        ("(<= a (not (b ?y)))", 2, "gives `?y` its values"),
        ("(<= a (b ?x) (distinct ?x ?y))", 2, "gives `?y` its values"),
        ("(<= (a ?x) (or (b ?x) c))", 2, "gives `?x` its values"),
        ("(a ?x)", 2, "this fact has the variable"),
        ("(<= a\n(not a))", 3, "not stratified"),
        (
            "(n 1) (<= (a ?x) (n ?x) (b ?x))\n(<= (b ?x) (n ?x) (not (a ?x)))",
            3,
            "`b` denies `a`, which needs `b`",
        ),
        ("(<= moved (does me go))\n(<= terminal moved)", 3, "`terminal` may not depend on `does`"),
        ("(<= (init a) (true b))", 2, "`init` may not depend on `true`"),
        ("(<= (true a) b)", 2, "game manager"),
        ("(<= (role you) b)", 2, "cannot make a role"),
        ("(legal go)", 2, "takes 2"),
        ("(<= a (true cell 1))", 2, "takes 1"),
        ("(<= a (not b c))", 2, "one condition"),
        ("(distinct a b)", 2, "only among the conditions"),
        ("(<= a (?x 1))", 2, "variable cannot"),
    ] {
        assert_refused(&load(&format!("{FRAME}\n{rules}")).err().unwrap(), line, cause, rules);
    }
}

#[test]
fn a_whole_file_that_is_no_game_is_refused() {
    for (text, line, cause) in [
        ("", 1, "no role"),
        ("(role random) (legal random a)", 1, "no role"),
        ("\n(role a) (legal a b) (goal a 1)", 2, "no rule for `terminal`"),
        ("role(a)\nmark(X) :: p(X) ==> q(X)", 2, "Stanford's newer dialect"),
        ("role(a)\nlegal(a,go :- b\nc", 2, "never closed"),
        ("role(a)\nlegal(a,go) :- b &", 2, "ends in the middle"),
        ("role(a)\nlegal(a,go) :- X < 3", 2, "`<`"),
        ("(role a) (init 1 b) (init 2 c)\n(init soon d)", 2, "not a lifetime"),
        ("(role a) (init 1 b) (init 2 c)\n(init 0.0000001 d)", 2, "not a lifetime"),
        ("(role a) (init 1 b) (init 2 c)\n(init d)", 2, "needs a lifetime"),
    ] {
        assert_refused(&load(text).err().unwrap(), line, cause, text);
    }
    assert!(load("").err().unwrap().fix.contains("`(role white)`"));
}

#[test]
fn rules_that_outgrow_a_budget_are_stopped_at_their_line() {
    for (rules, cause) in [
        ("(n z) (<= (init ?x) (n ?x))\n(<= (n (s ?x)) (n ?x))", "terms without end"),
        ("(n z) (<= (init ?x) (n ?x))\n(<= (n (pair ?x ?x)) (n ?x))", "terms without end"),
        ("(<= (init a) (up z))\n(<= (up ?x) (up (s ?x)))", "terms without end"),
    ] {
        let fault = load(&format!("{FRAME} {rules}")).unwrap().start().err().unwrap();
        assert_refused(&fault, 2, cause, rules);
    }
}
