//! Habits from other languages are named, in the form that the file has.

use arena_input::Problem;
use arena_languages::gdl::parse_terms;

use crate::{load, spelled};

const KIF: &str = "(role me) (init on) (legal me go) (<= terminal (true on)) (goal me 0) (n 1)";
const INFIX: &str = "role(me). init(on). legal(me,go). terminal :- true(on). goal(me,0). n(1). b.";

#[track_caller]
fn assert_says(problem: &Problem, line: usize, words: &str) {
    let found = problem.place.as_ref().unwrap().line_and_column().0;
    let text = format!("{}: {}", problem.cause, problem.fix);
    assert!(found == line && text.contains(words), "line {found}: {text}");
}

#[test]
fn what_is_read_in_another_way_gets_a_warning() {
    for (frame, rules, line, words) in [
        (INFIX, "a :- n(1) ; true(on).", 2, "write `|`"),
        (INFIX, "a :- n(1) ; b", 2, "write `|`"),
        (INFIX, "a :- n(1)\n  ; n(2).", 3, "write `|`"),
        (INFIX, "a :- n(1) ;\n  n(2).", 2, "write `|`"),
        (KIF, "(<= a (n ?x) (n ?y) (not (= ?x ?y)))", 2, "`(distinct ?x ?y)`"),
        (KIF, "(<= a (n ?x) (< ?x 3))", 2, "no arithmetic"),
        (KIF, "(<= a (expired on))", 2, "a lifetime"),
        (KIF, "(=> (n 1) a)", 2, "write `(<= head"),
        (KIF, "# my # game", 2, "`#` does not start a comment"),
        (KIF, "//terminal states", 2, "`//` does not start a comment"),
        (KIF, "(legal mee stay)", 2, "did you mean `me`?"),
        (KIF, "(<= (next on) (does nobody go))", 2, "add `(role nobody)`"),
        (INFIX, "goal(nobody,1) :- b.", 2, "add `role(nobody)`"),
    ] {
        let doubts = load(&format!("{frame}\n{rules}")).unwrap().doubts();
        assert_eq!(doubts.len(), 1, "{rules}: {doubts:?}");
        assert_says(&doubts[0], line, words);
    }
}

#[test]
fn real_comments_and_signs_that_are_symbols_get_none() {
    for (frame, rules) in [
        (INFIX, "a :- n(1). ; n(2)"),
        (INFIX, "a :- n(1) ; the first case"),
        (INFIX, "a :- n(1) % n(2)"),
        ("role(me) legal(me,go) terminal goal(me,0) n(1)", "a :- n(1)\n; n(2)"),
        (KIF, "(wall # --) (-> a b) (<= c (-> a b)) (< 1 2) (<= d (< 1 2))"),
    ] {
        let doubts = load(&format!("{frame}\n{rules}")).unwrap().doubts();
        assert!(doubts.is_empty(), "{rules}: {doubts:?}");
    }
}

#[test]
fn a_refusal_names_the_habit_that_caused_it() {
    for (frame, rules, words) in [
        ("(role a) (init 5 clock)", "(init (pts 0))", "`(init infinity FACT)`"),
        ("(role a) (init 5 c) (<= terminal (expired c))", "(init d) (init e)", "needs a lifetime"),
        ("(role a)", "(init 5s clock)", "not a lifetime"),
        ("(role a) (init b) (init c)", "(init 5 clock)", "For a game in real time"),
        ("(role a) (legal a b) terminal", "(<- (goal a 1) terminal)", "`<-` does not make a rule"),
        (KIF, "(=> (n ?x) (m ?x))", "`=>` does not make a rule"),
        (KIF, "# 1) the board", "`#` does not start a comment"),
        (KIF, "% the next state", "`%` does not start a comment"),
        (KIF, "(<= a (n ?x) (<= ?x 3))", "no arithmetic"),
        (INFIX, "role(Иван)", "`Иван`: a name that starts with a capital"),
        (INFIX, "a :- n(X) & n(Y) & X != Y", "write `distinct(X,Y)`"),
        (INFIX, "a :- n(X) & n(Y) & X ~= Y", "write `distinct(X,Y)`"),
        (INFIX, "a :- n(X) & X <= 3", "no arithmetic"),
        (INFIX, "a :- (n(1) ; n(2)).", "write `|`"),
        (INFIX, "road(Rome,paris)", "starts with a capital"),
        (INFIX, "a <- b", "`head :- conditions`"),
        (INFIX, "# my game", "with `%`"),
        (INFIX, "a(Who) :- ~n(Who)", "such as `role(Who)`"),
        ("role(a) terminal", "goal(a,1)", "`legal(R,wait) :- role(R)`"),
    ] {
        assert_says(&load(&format!("{frame}\n{rules}")).err().unwrap(), 2, words);
    }
}

#[test]
fn typed_terms_may_have_either_form() {
    for (typed, kif) in [
        ("legal(björn, take(3))", "(legal björn (take 3))"),
        ("noop, mark(1,2) pass", "noop (mark 1 2) pass"),
        ("noop (pass)", "noop pass"),
        ("noop(mark 1 2)", "noop (mark 1 2)"),
    ] {
        assert_eq!(spelled(parse_terms(typed).unwrap()), kif);
    }
    assert_eq!(parse_terms("take(2"), None);
}
