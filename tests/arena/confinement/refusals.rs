//! Systems that lack one kind of confinement, or both.

use std::thread;

use libc::{ENOSYS, EPERM, SYS_landlock_create_ruleset, SYS_ptrace, SYS_unshare};
use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

use super::{SHORT, kinds};
use crate::support::{Dir, assert_has};

/// Runs a test as if the system failed these calls, each with its error.
fn without(calls: &'static [(libc::c_long, libc::c_int)], test: fn(&Dir)) {
    let restricted = move || {
        for &(call, errno) in calls {
            let (rules, fail) = ([(call, Vec::new())].into(), SeccompAction::Errno(errno as u32));
            let architecture = std::env::consts::ARCH.try_into().unwrap();
            let filter = SeccompFilter::new(rules, SeccompAction::Allow, fail, architecture);
            seccompiler::apply_filter(&BpfProgram::try_from(filter.unwrap()).unwrap()).unwrap();
        }
        let dir = Dir::new();
        test(dir.write("class/student/agent.toml", "run = 'true'"));
    };
    thread::spawn(restricted).join().unwrap();
}

fn kind_used(dir: &Dir) -> String {
    dir.run(&format!("tournament class --out o {SHORT}")).ok();
    dir.json_lines("o/matches.jsonl")[0]["confinement"].as_str().unwrap().to_owned()
}

#[test]
fn each_kind_takes_over_where_the_other_is_missing() {
    if kinds().len() < 2 {
        return;
    }
    without(&[(SYS_landlock_create_ruleset, ENOSYS)], |dir| {
        assert_has(
            dir.run("sandbox").ok(),
            &["in use is namespaces", "landlock does not work", "Linux 6.2"],
        );
        assert_eq!(kind_used(dir), "namespaces");
    });
    without(&[(SYS_unshare, EPERM)], |dir| {
        assert_has(
            dir.run("sandbox").ok(),
            &["in use is landlock", "cannot use UDP", "cannot make a user namespace"],
        );
        assert_eq!(kind_used(dir), "landlock");
        dir.run("sandbox --confinement namespaces").fails(2, &["cannot confine", "For namespaces"]);
    });
}

#[test]
fn a_system_with_neither_refuses_unless_told_otherwise() {
    let refuses = |dir: &Dir| {
        for command in
            ["sandbox", "tournament class --out o --yardstick idle", "grade class --out o"]
        {
            dir.run(command)
                .fails(2, &["cannot confine", "For namespaces", "For landlock", "--no-sandbox"]);
        }
        dir.run(&format!("tournament class --out o --no-sandbox {SHORT}")).ok();
    };
    without(&[(SYS_landlock_create_ruleset, ENOSYS), (SYS_unshare, EPERM)], refuses);
    without(&[(SYS_ptrace, EPERM)], refuses);
}
