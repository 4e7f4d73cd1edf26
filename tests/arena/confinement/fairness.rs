//! Nobody pays for time that another takes. These count processor time, which no load can add to.

use std::{thread, time::Duration};

use super::{Process, kinds, play, tournament};
use crate::support::{Dir, Server, have, python_agent, wait_for};

/// It has files to measure, computes in the background, and tries every way to be continued.
const RESTLESS: &str = r#"
#include <signal.h>
#include <time.h>
#include "arena.h"
static hunt_action act(const hunt_percept *percept, void *state) { return HUNT_WAIT; }
int main(int argc, char **argv) {
    char name[16];
    for (int i = 0; i < 2000; i++) { sprintf(name, "%d", i); fclose(fopen(name, "w")); }
    for (int child = 0; child < 4; child++) {
        if (fork() != 0) continue;
        if (child % 2) setsid();
        struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGCONT};
        struct itimerspec often = {{0, 1000000}, {0, 1000000}};
        timer_t timer;
        if (timer_create(CLOCK_MONOTONIC, &event, &timer) || timer_settime(timer, 0, &often, NULL)) abort();
        for (;;) if (child < 2) kill(0, SIGCONT);
    }
    return hunt_run(argc, argv, "", act, NULL);
}
"#;

#[test]
fn while_an_agents_clock_runs_neither_its_rival_nor_the_rivals_supervisor_runs_at_all() {
    if !have(&["cc", "python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.write("class/restless.c", RESTLESS);
    dir.write(
        "class/slow.py",
        python_agent("subprocess.run(['sleep', '50']) if t == 2 else wait()"),
    );
    for kind in kinds() {
        let run = Server::spawn(tournament(&dir, kind, "--games 1 --set clock.turn_ms=99000"));
        let arena = Process(run.child.id());
        let slow = arena.await_branch_with("sleep");
        let rival = arena.children().into_iter().find(|child| *child != slow[0]).unwrap().family();
        let agents = || rival.iter().filter(|process| process.name() != "supervisor");
        assert_eq!(agents().count(), 5, "{kind}");
        let times = || rival.iter().map(|process| process.read("schedstat")).collect::<Vec<_>>();
        wait_for("true", || {
            let before = times();
            thread::sleep(Duration::from_millis(50));
            let is_stopped =
                agents().all(|process| process.read("status").contains("(tracing stop)"));
            (is_stopped && times() == before).to_string()
        });
        let before = times();
        thread::sleep(Duration::from_millis(400));
        assert_eq!(times(), before, "{kind}");
        assert!(slow.last().unwrap().read("status").contains("(sleeping)"));
    }
}

#[test]
fn the_time_that_its_own_supervisor_takes_is_not_counted_for_an_agent() {
    if !have(&["python3"]) {
        return;
    }
    // Each signal stops for the supervisor, which then takes well over a microsecond.
    let each_turn = "start = time.monotonic()\n[os.kill(0, 0) for _ in range(50000 * (t == 1))]\n\
                     t == 1 and print('took', 1000 * (time.monotonic() - start), 'ms')\nwait()";
    let dir = Dir::new();
    dir.write("class/busy.py", python_agent(each_turn));
    for kind in kinds() {
        let results = play(&dir, kind, "", &[]);
        let transcript = results.transcript("busy");
        let took: f64 =
            transcript.split("took ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
        let counted = results.lines[0]["usage"][0]["slowest_answer_ms"].as_f64().unwrap();
        assert!(counted < took - 50.0, "{kind}: {counted} of {took} ms");
    }
}
