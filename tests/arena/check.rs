//! `arena check` names each fault.

use crate::support::{Dir, arena, assert_has, have, python_agent};

/// Checks that the first check to fail is `title`, and what is said about it.
#[track_caller]
fn assert_fault(agent: &str, title: &str, parts: &[&str]) {
    if !have(&["python3"]) {
        return;
    }
    let ran = Dir::new().write("a.py", agent).run("check a.py --set clock.first_turn_ms=4000");
    ran.fails(1, &["failed"]);
    let report = ran.out.split("FAIL  ").nth(1).unwrap();
    assert!(report.starts_with(title), "{}", ran.out);
    assert_has(report, parts);
}

#[test]
fn a_bundled_agent_passes() {
    let result = arena("check explorer --json --set clock.turn_ms=20000").json();
    assert_eq!(
        (result["passed"].as_bool(), result["checks"].as_array().unwrap().len()),
        (Some(true), 11)
    );
}

#[test]
fn no_terminator() {
    assert_fault(
        &python_agent("s.sendall(b'#T F')"),
        "the first",
        &["\"#T F\" with no terminator", "NUL"],
    );
}

#[test]
fn a_typed_backslash_zero() {
    assert_fault(&python_agent(r"s.sendall(rb'#T F\0')"), "the first", &["a backslash and a zero"]);
}

#[test]
fn nothing_flushed() {
    assert_fault(
        &python_agent(r"f = s.makefile('wb'); f.write(b'#T F\0')"),
        "the first",
        &["nothing was flushed", "flush the socket"],
    );
}

#[test]
fn two_answers_to_one_message() {
    assert_fault(
        &python_agent(r"s.sendall(b'#T N\0' * 2)"),
        "the first",
        &["two answers", "exactly one"],
    );
}

#[test]
fn an_unknown_action_or_line() {
    assert_fault(
        &python_agent(r"s.sendall(b'#T shoot\0')"),
        "the first",
        &["unknown action: \"#T shoot\"", "case"],
    );
    assert_fault(
        &python_agent(r"s.sendall(b'F\0')"),
        "the first",
        &["ignored \"F\"", "an answer is #T"],
    );
}

#[test]
fn too_slow() {
    assert_fault(
        &python_agent("time.sleep(1.2 * t); wait()"),
        "the first",
        &["too slow", "1000 ms are allowed"],
    );
}

#[test]
fn a_crash_on_a_map_a_death_or_a_long_id() {
    assert_fault(
        &python_agent("assert b'#m' not in m; wait()"),
        "a map",
        &["status 1", "AssertionError", "#m line"],
    );
    assert_fault(
        &python_agent("assert m.count(b'#K') < 2; wait()"),
        "kills and death",
        &["several #K"],
    );
    assert_fault(
        &python_agent("assert t or m[4] == 32; wait()"),
        "an ID above 9",
        &["several digits"],
    );
    assert_fault(
        &python_agent("assert len(m) < 65536; wait()"),
        "a very large",
        &["buffer that grows"],
    );
}

#[test]
fn taking_one_read_for_one_message() {
    let agent = python_agent("wait()").replace("while not m.endswith(b\"#E\\0\"):", "if True:");
    assert_fault(&agent, "split messages", &["before the whole message", "until the line #E"]);
}

#[test]
fn not_stopping_or_not_connecting() {
    assert_fault(
        &(python_agent("wait()") + "time.sleep(99)"),
        "the first",
        &["did not stop", "#G"],
    );
    assert_fault(
        &(python_agent("wait()") + "1 / 0"),
        "the first",
        &["at the end of the match", "ZeroDivisionError"],
    );
    assert_fault("print('hello')", "the first", &["without connecting", "ARENA_PORT"]);
}
