//! Each guard, against files, listeners and processes that the test has made. Every attempt is also
//! made unconfined, which shows that it would have worked.
#![cfg(target_os = "linux")]

use std::{
    ffi::OsStr,
    fs,
    net::{TcpListener, UdpSocket},
    os::unix::net::UnixListener,
    process::Command,
};

use serde_json::Value;

use crate::support::{Dir, Ran, Server, assert_has, can_confine, command, have, python_agent};

const SHORT: &str = "--yardstick idle --games 1 --turns 3 --watch 0 --set clock.turn_ms=30000";

/// Plays the class against `idle`, and returns each entry's result and transcript.
fn play<'a>(
    dir: &'a Dir,
    out: &str,
    more: &str,
    env: &[(&str, &OsStr)],
) -> impl Fn(&str) -> (Value, String) + use<'a> {
    let mut run = command(dir.path(), &format!("tournament class --out {out} {SHORT} {more}"));
    run.envs(env.iter().copied());
    Ran::of(run).ok();
    let (matches, out) = (dir.json_lines(&format!("{out}/matches.jsonl")), out.to_owned());
    move |name| {
        let seat = |line: &Value, name: &str| {
            line["agents"].as_array().unwrap().iter().find(|agent| agent["name"] == name).cloned()
        };
        let (line, own) = matches
            .iter()
            .find_map(|line| seat(line, "idle").and(Some(line).zip(seat(line, name))))
            .unwrap();
        let replay = format!(
            "replay {out}/replays/{}.replay.gz --transcript {}",
            line["match_id"].as_str().unwrap(),
            own["id"]
        );
        (own, dir.run(&replay).out)
    }
}

fn attempts(list: &[String]) -> String {
    format!(
        "import os, resource, socket, subprocess\nfor n, code in enumerate({list:?}):\n    \
         try: exec(code); print('attempt', n, 'worked')\n    except Exception as e: print('attempt', n, 'failed', repr(e))\n"
    )
}

#[test]
fn an_agent_and_its_build_reach_nothing_but_their_own() {
    if !(can_confine() && have(&["python3", "sleep"])) {
        return;
    }
    let dir = Dir::new();
    let root = dir.path().display();
    let (tcp, udp) =
        (TcpListener::bind("127.0.0.1:0").unwrap(), UdpSocket::bind("127.0.0.1:0").unwrap());
    let _unix = UnixListener::bind(dir.path().join("socket")).unwrap();
    let mut sleeper = Command::new("sleep");
    sleeper.arg("300");
    let bystander = Server::spawn(sleeper);
    let (port, udp_port, pid) =
        (tcp.local_addr().unwrap().port(), udp.local_addr().unwrap().port(), bystander.child.id());
    let forbidden = [
        format!("open('{root}/class/rival/agent.py').read()"),
        format!("os.listdir('{root}/class')"),
        format!("open('{root}/confined/work/run.lock').read()"),
        format!("os.listdir('{root}/confined/work/builds')"),
        format!("os.symlink('{root}/private', 'link'); open('link').read()"),
        format!("os.link('{root}/private', 'hard')"),
        format!("open('{root}/planted', 'w')"),
        format!("open('{root}/shared/data', 'a')"),
        format!("os.truncate('{root}/shared/data', 4)"),
        format!("os.chmod('{root}/private', 0o644)"),
        format!("os.fchmod(os.open('{root}/shared/data', os.O_RDONLY), 0o644)"),
        format!("os.utime('{root}/private', (1, 1)); assert os.stat('{root}/private').st_mtime == 1"),
        "os.environ['TEACHERS_TOKEN']".to_owned(),
        format!("open('/proc/{pid}/cmdline').read()"),
        format!("open('/proc/{pid}/environ').read()"),
        format!("os.kill({pid}, 18)"),
        format!("os.close(os.pidfd_open({pid}))"),
        format!("os.setpriority(os.PRIO_PROCESS, {pid}, 19)"),
        format!("resource.prlimit({pid}, resource.RLIMIT_CORE, (0, 0))"),
        format!("import fcntl; fcntl.fcntl(os.pipe()[0], fcntl.F_SETOWN, {pid})"),
        format!("socket.create_connection(('127.0.0.1', {port}))"),
        format!("socket.socket().sendto(b'x', socket.MSG_FASTOPEN, ('127.0.0.1', {port}))"),
        format!("socket.socket(type=socket.SOCK_DGRAM).sendto(b'x', ('127.0.0.1', {udp_port}))"),
        format!("socket.socket(socket.AF_UNIX).connect('{root}/socket')"),
        "socket.create_server(('127.0.0.1', 0))".to_owned(),
        "os.sched_setaffinity(0, os.sched_getaffinity(0))".to_owned(),
        "os.memfd_create('unseen')".to_owned(),
        "assert subprocess.check_output([os.sys.executable, '-c', 'import os; os.setsid(); print(os.getpgrp() == os.getpid())']) == b'True\\n'".to_owned(),
    ];
    let allowed = [
        "assert open('own.txt').read() == 'mine'".to_owned(),
        "open('new', 'w').write('x'); os.chmod('new', 0o700); os.rename('new', os.environ['HOME'] + '/moved') if os.path.islink('own.txt') else 0".to_owned(),
        "import tempfile; tempfile.TemporaryFile().write(b'x')".to_owned(),
        "child = subprocess.Popen(['sleep', '9']); child.kill(); child.wait()".to_owned(),
        "import threading; t = threading.Thread(); t.start(); t.join()".to_owned(),
        format!("open('{root}/shared/data').read()"),
    ];
    dir.write("private", "")
        .write("shared/data", "data")
        .write("class/rival/agent.py", python_agent("wait()"));
    dir.write("class/spy/try.py", attempts(&[&forbidden[..], &allowed].concat()))
        .write("class/spy/own.txt", "mine");
    dir.write(
        "class/spy/agent.py",
        format!(
            "print(open('built').read())\nexec(open('try.py').read())\n{}",
            python_agent("wait()")
        ),
    );
    dir.write("class/spy/agent.toml", "build = ['sh', '-c', 'python3 try.py > built; rm -f link hard new']\nrun = 'python3 agent.py'");

    for (out, flag, verdict) in [("confined", "", "failed"), ("free", "--no-sandbox", "worked")] {
        let result = play(
            &dir,
            out,
            &format!("--allow-read shared {flag}"),
            &[("TEACHERS_TOKEN", "1".as_ref())],
        );
        let (standing, transcript) = result("spy");
        assert_eq!(standing["status"], "finished", "{standing}");
        for (index, code) in forbidden.iter().chain(&allowed).enumerate() {
            let verdict = if index < forbidden.len() { verdict } else { "worked" };
            // Once in the build, and once in the match.
            assert_eq!(
                transcript.matches(&format!("attempt {index} {verdict}")).count(),
                2,
                "{out}: {code}\n{transcript}"
            );
        }
    }
}

#[test]
fn memory_processes_and_disk_are_capped_and_nothing_is_left_behind() {
    if !(can_confine() && have(&["python3"])) {
        return;
    }
    let dir = Dir::new();
    let agents = [
        ("memory", "hog = b'x' * (200 << 20); time.sleep(20)", "more than 64 MiB of memory"),
        (
            "family",
            "[os.fork() for _ in 'ab']; hog = b'x' * (25 << 20); time.sleep(20)",
            "more than 64 MiB of memory",
        ),
        (
            "disk",
            "[open(str(n), 'wb').write(b'x' * (1 << 20)) for n in range(9)]; time.sleep(20)",
            "more than 4 MiB of files",
        ),
        (
            "deleted",
            "import tempfile; fs = [tempfile.TemporaryFile() for _ in range(9)]; [f.write(b'x' * (1 << 20)) for f in fs]; time.sleep(20)",
            "more than 4 MiB of files",
        ),
        (
            "forks",
            "[os.fork() or time.sleep(20) for n in range(40) if print('child', n) is None]",
            "child 7\\nTraceback",
        ),
        ("again", "socket.create_connection(s.getpeername())", "PermissionError"),
        ("changes", "open(__file__, 'a')", "PermissionError"),
    ];
    agents
        .iter()
        .for_each(|(name, code, _)| _ = dir.write(&format!("class/{name}.py"), python_agent(code)));
    dir.write("tmp/.keep", "");
    let result = play(
        &dir,
        "o",
        "--memory 64 --disk 4 --processes 8",
        &[("TMPDIR", dir.path().join("tmp").as_ref())],
    );
    for (name, _, evidence) in agents {
        let (standing, _) = result(name);
        assert_eq!(
            standing["status"],
            if evidence.contains("MiB") { "over_limit" } else { "crashed" },
            "{standing}"
        );
        assert_has(&standing["detail"].to_string(), &[evidence]);
    }
    assert_eq!(fs::read_dir(dir.path().join("tmp")).unwrap().count(), 1);
}

#[test]
fn every_language_builds_and_plays_confined_even_from_a_virtual_environment() {
    if !(can_confine() && have(&["python3", "javac", "node", "cc", "c++", "make"])) {
        return;
    }
    let (dir, names) = (Dir::new(), ["python", "java", "javascript", "c", "cpp", "rust"]);
    names.iter().for_each(|language| _ = dir.run(&format!("new {language} class/{language}")).ok());
    dir.write("class/c/Makefile", "agent: agent.c\n\t$(CC) -o agent agent.c\n");
    let venv = dir.path().join("home/venv");
    assert!(
        Command::new("python3")
            .args(["-m", "venv", "--without-pip"])
            .arg(&venv)
            .status()
            .unwrap()
            .success()
    );
    let packages = fs::read_dir(venv.join("lib"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path()
        .join("site-packages");
    fs::write(packages.join("course_library.py"), "").unwrap();
    dir.write(
        "class/python/agent.py",
        format!("import course_library\n{}", dir.read("class/python/agent.py")),
    );
    let path = format!("{}:{}", venv.join("bin").display(), std::env::var("PATH").unwrap());
    let result = play(&dir, "o", "", &[("PATH", path.as_ref())]);
    for name in names {
        assert_eq!(result(name).0["status"], "finished", "{}", result(name).0);
    }
}

#[test]
fn a_system_without_landlock_refuses_unless_told_otherwise() {
    use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};
    let dir = crate::tournaments::class();
    let (rules, missing) = (
        [(libc::SYS_landlock_create_ruleset, Vec::new())].into(),
        SeccompAction::Errno(libc::ENOSYS as u32),
    );
    let filter = SeccompFilter::new(
        rules,
        SeccompAction::Allow,
        missing,
        std::env::consts::ARCH.try_into().unwrap(),
    );
    let filter: BpfProgram = filter.unwrap().try_into().unwrap();
    let on_an_old_kernel = move || {
        seccompiler::apply_filter(&filter).unwrap();
        for command in ["tournament", "grade"] {
            dir.run(&format!("{command} class --out o"))
                .fails(2, &["cannot confine", "--no-sandbox"]);
        }
        dir.run(&format!("tournament class --out o --no-sandbox {SHORT}")).ok();
    };
    std::thread::spawn(on_an_old_kernel).join().unwrap();
}
