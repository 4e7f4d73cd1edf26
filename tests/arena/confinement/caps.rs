//! Memory, files and processes.

use std::fs;

use super::{Results, kinds, tournament};
use crate::support::{Dir, Ran, assert_has, have, python_agent};

/// Plays each entry once, against `idle`.
fn grade<'a>(dir: &'a Dir, kind: &'a str, caps: &str) -> Results<'a> {
    let rubric = "[[criterion]]\nkind = 'wins'\nopponent = 'idle'\ngames = 1\npoints = 1";
    dir.write("rubric.toml", rubric).write("tmp/.keep", "");
    let flags =
        format!("--rubric rubric.toml --turns 3 --watch 0 --set clock.turn_ms=30000 {caps}");
    let like = tournament(dir, kind, &flags);
    let mut run = crate::support::command(dir.path(), "grade");
    run.args(like.get_args().skip(1)).env("TMPDIR", dir.path().join("tmp"));
    Ran::of(run).ok();
    assert_eq!(
        fs::read_dir(dir.path().join("tmp")).unwrap().count(),
        1,
        "something was left behind"
    );
    Results::read(dir, kind)
}

#[test]
fn every_way_of_holding_memory_or_files_counts_once() {
    if !have(&["python3"]) {
        return;
    }
    const MEMORY: &str = "more than 64 MiB of memory";
    const FILES: &str = "more than 4 MiB of files";
    let over = [
        ("memory", "hog = b'x' * (200 << 20)", MEMORY),
        ("family", "[os.fork() for _ in 'ab']; hog = b'x' * (25 << 20)", MEMORY),
        (
            "copied",
            "hog = bytearray(b'x') * (40 << 20)\nif not os.fork(): hog[::4096] = b'y' * 10240",
            MEMORY,
        ),
        (
            "mapped",
            "import mmap; m = mmap.mmap(-1, 90 << 20)\nfor at in range(0, len(m), 1 << 20): m[at:at + (1 << 20)] = b'x' * (1 << 20); m.madvise(mmap.MADV_DONTNEED)",
            MEMORY,
        ),
        (
            "named",
            "[open(f'/dev/shm/{n}', 'wb').write(b'x' * (1 << 20)) for n in range(66)]",
            MEMORY,
        ),
        (
            "nameless",
            "[os.write(os.memfd_create('m'), b'x' * (1 << 20)) for n in range(66)]",
            MEMORY,
        ),
        ("disk", "[open(str(n), 'wb').write(b'x' * (1 << 20)) for n in range(9)]", FILES),
        ("temporary", "open('/tmp/one', 'wb').write(b'x' * (30 << 20))", FILES),
        ("many", "[open(str(n), 'w').close() for n in range(3000)]", FILES),
        // At 4 MiB over the cap a write would fail, and these files could be gone before they are measured.
        (
            "deleted",
            "import tempfile; fs = [tempfile.TemporaryFile() for _ in range(6)]; [f.write(b'x' * (1 << 20)) for f in fs]",
            FILES,
        ),
        (
            "threads",
            "import _thread; _thread.stack_size(1 << 16); [_thread.start_new_thread(time.sleep, (20,)) for n in range(600)]",
            "more than 512 threads",
        ),
    ];
    let under = [
        ("inherited", "table = b'x' * (35 << 20)\n[os.fork() or time.sleep(20) for _ in 'abc']"),
        (
            "shared",
            "import mmap; m = mmap.mmap(-1, 35 << 20); [m.write(b'x' * (1 << 20)) for _ in range(35)]\n[os.fork() or (m[::4096], time.sleep(20)) for _ in 'abc']",
        ),
        ("freed", "import mmap; [mmap.mmap(-1, 30 << 20).close() for _ in range(9)]"),
        ("spawns", "table = b'x' * (40 << 20); [subprocess.run('true') for _ in range(100)]"),
        ("reserves", "import mmap; m = mmap.mmap(-1, 4 << 30, mmap.MAP_PRIVATE)"),
    ];
    let dir = Dir::new();
    for (name, code, _) in over {
        dir.write(&format!("class/{name}.py"), python_agent(&format!("{code}\ntime.sleep(20)")));
    }
    for (name, code) in under {
        let first_turn = format!("{code}\ntime.sleep(0.4)").replace('\n', "\n    ");
        dir.write(
            &format!("class/{name}.py"),
            python_agent(&format!("if t == 0:\n    {first_turn}\nwait()")),
        );
    }
    for kind in kinds() {
        let results = grade(&dir, kind, "--memory 64 --disk 4");
        for (name, _, evidence) in over {
            assert_eq!(results.of(name)["status"], "over_limit", "{kind}: {}", results.of(name));
            assert_has(&results.of(name)["detail"].to_string(), &[evidence]);
        }
        for (name, _) in under {
            assert_eq!(results.of(name)["status"], "finished", "{kind}: {}", results.of(name));
        }
    }
}

/// Forty threads each ask for a process at the same moment.
const FORKS_AT_ONCE: &str = r#"
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>
static pthread_barrier_t ready;
static _Atomic int processes = 1;
static void *ask(void *nothing) {
    pthread_barrier_wait(&ready);
    long child = syscall(SYS_clone, SIGCHLD, 0, 0, 0, 0);
    while (child == 0) pause();
    if (child > 0) processes++;
    return nothing;
}
int main(void) {
    pthread_t threads[40];
    pthread_barrier_init(&ready, NULL, 40);
    for (int i = 0; i < 40; i++) pthread_create(&threads[i], NULL, ask, NULL);
    for (int i = 0; i < 40; i++) pthread_join(threads[i], NULL);
    printf("%d processes.", processes);
    return 1;
}
"#;

#[test]
fn the_cap_on_processes_is_exact_even_for_forks_at_once() {
    if !have(&["cc", "python3"]) {
        return;
    }
    let dir = Dir::new();
    dir.write("class/at-once.c", FORKS_AT_ONCE);
    dir.write(
        "class/in-turn.py",
        python_agent("[subprocess.run('true') for _ in range(20)]; wait()"),
    );
    dir.write("class/again.py", python_agent("socket.create_connection(s.getpeername())"));
    for kind in kinds() {
        let results = grade(&dir, kind, "--processes 5");
        assert_has(&results.of("at-once")["detail"].to_string(), &["\\n5 processes."]);
        assert_eq!(results.of("in-turn")["status"], "finished", "{kind}");
        assert_has(&results.of("again")["detail"].to_string(), &["ConnectionRefusedError"]);
    }
}
