//! Reasons for an author.

use crate::{start, step, term};

const GAME: &str = "(role me) (init (at a)) (init (wall c))
(door a b) (door b c) (door b a)
(<= (legal me (go ?to)) (true (at ?from)) (door ?from ?to) (not (true (wall ?to))))
(<= (next (at ?to)) (does me (go ?to)))
(<= (next (wall ?x)) (true (wall ?x)))
(<= (reach ?z) (reach ?y) (door ?y ?z))
(<= (reach ?x) (true (at ?x)))
(<= terminal (true (at ?x)) (exit ?x ?y))
(goal me 0)";

#[test]
fn a_proof_names_each_rule_and_never_rests_on_itself() {
    assert_eq!(
        start(GAME).explain(&term("(reach b)"), &[]).unwrap(),
        "(reach b) holds by the rule on line 6, because
  (reach a) holds by the rule on line 7, because
    (true (at a)) holds in this state
  (door a b) holds: it is a fact on line 2
"
    );
}

#[test]
fn a_failure_names_the_condition_at_which_each_rule_stops() {
    let mut state = start(GAME);
    step(&mut state, &["(go b)"]);
    let mut why = |sentence| state.explain(&term(sentence), &[]).map_err(|fault| fault.fix);
    assert_eq!(
        why("(legal me (go c))").unwrap(),
        "(legal me (go c)) does not hold:
  the rule on line 3 gets furthest with ?to = c, ?from = b, and fails because
    (true (wall c)) holds in this state
"
    );
    assert!(why("terminal").unwrap().ends_with("nothing fits (exit b ?y)\n"));
    assert!(why("(legal me fly)").unwrap().ends_with("no rule has such a head\n"));
    assert!(why("(next (at a))").unwrap().ends_with("no move was given\n"));
    assert!(why("(dor a b)").unwrap_err().starts_with("did you mean `door`?"));
    assert!(why("(at b)").unwrap_err().starts_with("did you mean `(true (at b))`?"));
}

#[test]
fn a_condition_that_nothing_fits_is_followed_into_its_rules() {
    let game = format!("{GAME} (<= (exit ?x ?y) (door ?x ?y) (true (wall ?y)))");
    assert!(start(&game).explain(&term("terminal"), &[]).unwrap().ends_with(
        "    nothing fits (exit a ?y)
      the rule on line 9 gets furthest with ?x = a, ?y = b, and fails because
        (true (wall b)) does not hold
"
    ));
}
