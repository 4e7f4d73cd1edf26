//! Watching and playing a described game, in a terminal and in a browser.

use crate::{
    page::in_chromium,
    support::{Dir, assert_has},
};

/// Hidden information, a board and cards. Its symbols are markup, wide or very long.
fn strange() -> String {
    "(role <img/src=x/onerror=a>) (role 名前) (role random) (init (step 0)) (succ 0 1) (succ 1 2)
(init (cell 1 1 <script>window.hacked=1</script>)) (init (cell 2 2 blank)) (init (note LONG))
(init (has ace hearts)) (init (secret </ul><b>gold))
(<= (legal ?r (say ?word)) (role ?r) (word ?r ?word))
(word <img/src=x/onerror=a> <i>hello) (word 名前 plot) (word random dice)
(<= (next ?f) (true ?f) (not (passing ?f)))
(passing (step 0)) (passing (step 1)) (passing (cell 2 2 blank))
(<= (next (cell 2 2 名前)) (true (step 0)))
(<= (next (step ?b)) (true (step ?a)) (succ ?a ?b))
(sees <img/src=x/onerror=a> <u>smoke)
(<= terminal (true (step 2))) (<= (goal ?r 40) (role ?r))"
        .replace("LONG", &"w".repeat(3000))
}

#[test]
fn the_page_draws_the_panels_hides_what_a_seat_does_not_see_and_keeps_symbols_as_text() {
    let dir = Dir::new();
    dir.write("strange.kif", strange());
    dir.run("match random random --game strange.kif --replay r").ok();
    dir.run("replay r --html page.html").ok();
    assert!(!dir.read("page.html").contains("window.hacked"));
    in_chromium("described.js", &dir);
}

#[cfg(unix)]
mod terminal {
    use super::{super::with_games, *};
    use crate::support::Pty;

    #[test]
    fn a_demo_is_drawn_to_its_end_and_so_is_its_replay() {
        let dir = Dir::new();
        let mut view = Pty::arena(dir.path(), "demo --game tic-tac-toe --seed 1 --replay r");
        view.shows("live, 2 turns/s");
        view.press("++++").shows("q quits, Home rewinds");
        assert_eq!(view.press("q").ends_with("Rank"), 0);
        let mut view = Pty::arena(dir.path(), "replay r");
        view.shows("replay, 2 turns/s");
        view.press("g1\r").shows("replay, paused");
        view.shows("[x]");
        view.shows("1 x (mark ");
    }

    #[test]
    fn a_person_picks_moves_in_a_role_and_sees_the_result() {
        let dir = with_games();
        let args = "play random random --game trio.kif --role b --replay r";
        let mut view = Pty::arena(dir.path(), args);
        view.shows("You are b.");
        view.press("q").shows("no move fits");
        view.press("\x7f\x1b[B\r").shows("1. b (pick 10)");
        view.press("90\r").shows("over: rank 1, score 90");
        assert_eq!(view.press("q").ends_with("you"), 0);
        assert_has(dir.run("replay r --transcript 2").ok(), &["#T (pick 10)", "#T (pick 90)"]);
    }

    #[test]
    fn with_hidden_information_a_person_sees_only_percepts() {
        let dir = with_games();
        let mut view = Pty::arena(dir.path(), "play --game coin.kif");
        let screen = view.shows("Ctrl-C quit");
        view.shows("1. saw (hint ");
        assert!(!screen.contains("toss") && !screen.contains("coin"), "{screen}");
        view.press("tai\r").shows("2. played (guess tails)");
        view.shows("over: rank 1");
    }

    #[test]
    fn on_the_wall_clock_a_person_is_told_unasked_and_moves_at_any_moment() {
        let dir = Dir::new();
        dir.write(
            "bell.kif",
            "(role me) (init 0.2 quiet) (init 900 day) (<= (next ?t ?f) (true ?t ?f))
             (<= (next infinity ringing) (expired quiet)) (legal me hum)
             (<= (legal me open) (true infinity ringing)) (<= (next infinity done) (does me open))
             (<= terminal (true infinity done)) (<= terminal (expired day)) (goal me 80)",
        );
        let mut view = Pty::arena(dir.path(), "play --game bell.kif --replay r");
        view.shows("press Enter");
        view.press("\r").shows("ringing");
        view.shows(" s left");
        view.press("hum\r").shows("me hum");
        view.press("op\r").shows("over: rank 1, score 80");
        assert_eq!(view.press("q").ends_with("you"), 0);
        dir.run("replay r --verify").ok();
    }
}
