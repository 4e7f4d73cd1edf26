//! What an honest program finds when it is confined. The gallery has many more.

use std::{fs, process::Command};

use super::{FREE, kinds, play};
use crate::support::{Dir, assert_has, have, python_agent};

#[test]
fn every_language_builds_and_plays_confined_even_from_a_virtual_environment() {
    if !have(&["python3", "javac", "node", "cc", "c++", "make"]) {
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
    for kind in kinds().into_iter().chain([FREE]) {
        let results = play(&dir, kind, "", &[("PATH", path.as_ref())]);
        for name in names {
            assert_eq!(results.of(name)["status"], "finished", "{kind}: {}", results.of(name));
        }
    }
}

/// It changes everything that it was handed in with, and fails if an earlier match's changes are there.
const REARRANGES: &str = r#"
import os, shutil, tempfile
assert open("log").read() == "old\n" and os.path.getsize("data/table") == SIZE
assert os.listdir("junk") == ["gone"] and open("saved").read() == "old"
for folder in ["/tmp", "/dev/shm", tempfile.gettempdir(), os.path.expanduser("~")] if CONFINED else []:
    assert not os.path.exists(folder + "/left-by-a-match")
for folder in ["/tmp", "/dev/shm", tempfile.gettempdir(), os.path.expanduser("~")] if CONFINED else []:
    open(folder + "/left-by-a-match", "w").close()
open("log", "a").write("new\n")
with open("data/table", "r+b") as table:
    table.write(b"changed")
shutil.rmtree("junk"); os.mkdir("junk")
os.replace(tempfile.mkstemp()[1], "saved")
assert open(__file__, "a").write(" ") and open("data/table", "rb").read(7) == b"changed"
import time; time.sleep(0.1)
print("root is", [line.split()[2] for line in open("/proc/mounts") if line.split()[1] == "/"] if NAMESPACES else "")
"#;

#[test]
fn each_match_has_a_private_copy_of_a_small_or_a_large_submission() {
    if !have(&["python3"]) {
        return;
    }
    for kind in kinds().into_iter().chain([FREE]) {
        let dir = Dir::new();
        for (name, size) in [("small", 100), ("large", 40 << 20)] {
            let (confined, namespaces) = (u8::from(kind != FREE), u8::from(kind == "namespaces"));
            let facts = format!("SIZE, CONFINED, NAMESPACES = {size}, {confined}, {namespaces}");
            let agent = format!("{facts}{REARRANGES}{}", python_agent("wait()"));
            dir.write(&format!("class/{name}/agent.py"), agent)
                .write(&format!("class/{name}/data/table"), vec![1; size])
                .write(&format!("class/{name}/log"), "old\n")
                .write(&format!("class/{name}/saved"), "old")
                .write(&format!("class/{name}/junk/gone"), "");
        }
        // The table that it changes is larger than what it may add.
        let results = play(&dir, kind, "--disk 2", &[]);
        assert_eq!(results.lines.len(), 3);
        for agent in results.lines.iter().flat_map(|line| line["agents"].as_array().unwrap()) {
            assert_eq!(agent["status"], "finished", "{kind}: {agent}");
        }
        assert_eq!(dir.read("class/large/log"), "old\n");
        let release = fs::read_to_string("/proc/sys/kernel/osrelease").unwrap();
        let version: Vec<u32> = release.split('.').map_while(|part| part.parse().ok()).collect();
        if kind == "namespaces" && version >= vec![6, 6] {
            assert_has(&results.transcript("large"), &["root is ['overlay']"]);
            assert_has(&results.transcript("small"), &["root is ['tmpfs']"]);
        }
    }
}

#[test]
fn a_client_with_the_usual_port_written_in_reaches_its_own_seat() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    for (name, host) in [("numeric", "'127.0.0.1'"), ("named", "'localhost'")] {
        let agent = python_agent("wait()").replace(r#"int(os.environ["ARENA_PORT"])"#, "4868");
        assert_has(&agent, &["4868"]);
        dir.write(&format!("class/{name}.py"), agent.replace(r#"os.environ["ARENA_HOST"]"#, host));
    }
    for kind in kinds() {
        let results = play(&dir, kind, "", &[]);
        let statuses = results.lines.iter().flat_map(|line| line["agents"].as_array().unwrap());
        assert_eq!(statuses.filter(|agent| agent["status"] == "finished").count(), 6, "{kind}");
    }
}

#[test]
fn a_fork_is_never_interrupted_by_a_signal() {
    let dir = Dir::new();
    dir.write("class/pipes/agent.toml", "run = 'sh pipes.sh'").write(
        "class/pipes/pipes.sh",
        "n=0; while [ $n -lt 200 ]; do echo a | cat | cat > /dev/null; n=$((n+1)); done; echo ran $n",
    );
    for kind in kinds() {
        let results = play(&dir, kind, "--set clock.first_turn_ms=50000", &[]);
        assert_has(&results.of("pipes")["detail"].to_string(), &["ran 200"]);
    }
}

#[test]
fn a_result_records_the_machine_the_release_and_what_each_agent_used() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    let each_turn = "if t == 1:\n    table, start = b'x' * (80 << 20), time.process_time()\n    \
                     while time.process_time() < start + 0.3: pass\nwait()";
    dir.write("class/worker.py", python_agent(each_turn));
    for kind in kinds().into_iter().chain([FREE]) {
        let results = play(&dir, kind, "", &[]);
        let (line, host) = (&results.lines[0], fs::read_to_string("/proc/sys/kernel/hostname"));
        assert_eq!(line["machine"], host.unwrap().trim());
        assert_eq!(line["release"], env!("CARGO_PKG_VERSION"));
        assert_eq!(line["confinement"].as_str(), (kind != FREE).then_some(kind));
        let [usage] = &line["usage"].as_array().unwrap()[..] else { panic!("{line}") };
        let figure = |name: &str| usage[name].as_f64().unwrap();
        assert_eq!(usage["id"], results.of("worker")["id"]);
        assert!(
            figure("cpu_ms") >= 300.0 && figure("slowest_answer_ms") >= 290.0,
            "{kind}: {usage}"
        );
        assert!((80.0..120.0).contains(&figure("peak_memory_mib")), "{kind}: {usage}");
    }
}

#[test]
fn an_agent_is_told_of_four_processors() {
    if !have(&["python3", "node"]) {
        return;
    }
    let dir = Dir::new();
    dir.write("class/python.py", "import os; print('sees', os.cpu_count())");
    dir.write("class/node.js", "console.log('sees', require('os').cpus().length)");
    for kind in kinds() {
        let results = play(&dir, kind, "", &[]);
        for name in ["python", "node"] {
            assert_has(&results.of(name)["detail"].to_string(), &["sees 4\""]);
        }
    }
}
