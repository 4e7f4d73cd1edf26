//! Games that are described in a file.

mod authoring;
mod book;
mod examples;
mod ggp;
mod grading;
mod kits;
mod league;
mod machines;
mod players;
mod protocol;
mod real_time;
mod saving;
mod views;

use crate::support::Dir;

/// Two roles pick a number at once, and the higher one wins.
const HIGHER: &str = "(role left) (role right) (n 1) (n 2) (n 3) (less 1 2) (less 1 3) (less 2 3)
(<= (legal ?r (pick ?n)) (role ?r) (n ?n))
(<= (next (has ?r ?n)) (does ?r (pick ?n)))
(<= terminal (true (has left ?n)))
(<= (behind ?r) (true (has ?r ?a)) (true (has ?s ?b)) (less ?a ?b))
(<= (goal ?r 0) (behind ?r))
(<= (goal ?r 100) (role ?r) terminal (not (behind ?r)))
";

/// Chance hides a coin and a hint that is right three times in four. Then the role guesses.
const COIN: &str = "(role me) (role random) (init fresh) (side heads) (side tails)
(hint heads 1 heads) (hint heads 2 heads) (hint heads 3 heads) (hint heads 4 tails)
(hint tails 1 tails) (hint tails 2 tails) (hint tails 3 tails) (hint tails 4 heads)
(<= (legal random (toss ?s ?n)) (true fresh) (hint ?s ?n ?h))
(<= (legal random noop) (not (true fresh)))
(<= (legal me noop) (true fresh))
(<= (legal me (guess ?s)) (side ?s) (not (true fresh)))
(<= (next (coin ?s)) (does random (toss ?s ?n)))
(<= (sees me (hint ?h)) (does random (toss ?s ?n)) (hint ?s ?n ?h))
(<= (next right) (does me (guess ?s)) (true (coin ?s)))
(<= (next done) (does me (guess ?s)))
(<= terminal (true done))
(<= (goal me 100) (true right))
(<= (goal me 0) (true done) (not (true right)))
";

/// Each role picks its own score, twice. The last pick counts.
fn picking(roles: &[&str]) -> String {
    let roles: String = roles.iter().map(|role| format!("(role {role})")).collect();
    roles
        + "(n 0) (n 10) (n 20) (n 90) (init (step 0)) (succ 0 1) (succ 1 2)
(<= (legal ?r (pick ?n)) (role ?r) (n ?n))
(<= (next (has ?r ?n)) (does ?r (pick ?n)))
(<= (next (step ?b)) (true (step ?a)) (succ ?a ?b))
(<= terminal (true (step 2)))
(<= (goal ?r ?n) (true (has ?r ?n)))
"
}

fn with_games() -> Dir {
    let dir = Dir::new();
    dir.write("higher.kif", HIGHER).write("coin.kif", COIN);
    dir.write("solo.kif", picking(&["me"])).write("trio.kif", picking(&["a", "b", "c"]));
    dir
}
