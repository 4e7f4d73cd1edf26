//! Several machines: shards, and Slurm's real daemons.
#![cfg(unix)]

use std::process::Command;

use crate::{
    support::{PROGRAM, Ran, assert_has, command, have, skip},
    tournaments::{QUICK, class},
};

#[test]
fn shards_in_one_folder_or_in_several_give_the_local_standings() {
    let (dir, run) = (class(), format!("tournament class {QUICK}"));
    dir.run(&format!("{run} --out local")).ok();
    std::thread::scope(|scope| {
        for shard in ["1/3", "3/3"] {
            let (dir, run) = (&dir, &run);
            scope.spawn(move || {
                assert_has(
                    dir.run(&format!("{run} --out shared --shard {shard}")).ok(),
                    &["arena merge shared"],
                )
            });
        }
    });
    dir.run("merge shared").fails(1, &["results are missing", "match "]);
    dir.run(&format!("{run} --out elsewhere --shard 2/3")).ok();
    dir.run(&format!("{run} --out elsewhere --shard 3/3")).ok();
    dir.run("merge shared elsewhere").ok();
    for file in ["standings.csv", "matches.jsonl"] {
        assert_eq!(
            dir.read_repeatable(&format!("shared/{file}")),
            dir.read_repeatable(&format!("local/{file}"))
        );
    }
    assert_eq!(std::fs::read_dir(dir.path().join("shared/replays")).unwrap().count(), 12);
    dir.run(&format!("{run} --out other --shard 1/3 --set rules.ammo=3")).ok();
    dir.run("merge shared other").fails(2, &["other settings"]);
    dir.run(&format!("{run} --out x --shard 0/3")).fails(2, &["I from 1 to N"]);
}

#[test]
fn a_swiss_on_slurm_gives_the_local_standings() {
    let (dir, run) = (class(), format!("tournament class {QUICK} --format swiss --rounds 2"));
    let mut bare = command(dir.path(), &format!("{run} --out none --slurm"));
    bare.env("PATH", "");
    Ran::of(bare).fails(2, &["cannot run sbatch", "--shard"]);

    let isolated = |program: &str| {
        let mut command = Command::new("unshare");
        command
            .args(["--net", "--pid", "--fork", "--kill-child", "--mount-proc", program])
            .current_dir(dir.path());
        command
    };
    let may_isolate =
        || isolated("true").status().unwrap().success() || skip("Slurm's daemons need root");
    if !(have(&["unshare", "ip", "munged", "slurmctld", "slurmd", "sbatch"]) && may_isolate()) {
        return;
    }
    let mut cluster = isolated(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/slurm.sh"));
    cluster.arg(dir.path().join("cluster")).arg(PROGRAM).args(run.split(' '));
    cluster.args(["--out", "on the 'cluster'", "--slurm", "3", "--sbatch=--time=5", "--aliases"]);
    assert_has(Ran::of(cluster).ok(), &["Submitted jobs"]);
    dir.run(&format!("{run} --out local")).ok();
    assert_eq!(dir.read("on the 'cluster'/standings.csv"), dir.read("local/standings.csv"));
    assert!(dir.path().join("on the 'cluster'/public/index.html").exists());
}

#[test]
fn a_sites_own_sbatch_and_the_teachers_options_leave_the_chain_whole() {
    use std::os::unix::fs::PermissionsExt;
    let dir = class();
    let sbatch = "#!/bin/sh\necho \"$*\" >>../../calls\n\
        case \"$*\" in *--mem=*) [ -z \"$WHOLE_NODES\" ] || { echo 'do not use --mem'; exit 1; };; esac\n\
        echo 'Welcome to the cluster'; echo 2026; echo \"10$(wc -l <../../calls);north\"; echo 'Have a good day'\n";
    dir.write("bin/sbatch", sbatch);
    std::fs::set_permissions(dir.path().join("bin/sbatch"), PermissionsExt::from_mode(0o755))
        .unwrap();
    let submit = |more: &[&str], whole_nodes: &str| {
        dir.write("calls", "");
        let mut run =
            command(dir.path(), &format!("tournament class --out o --slurm 2 --jobs 2 {QUICK}"));
        let path = format!("{}/bin:{}", dir.path().display(), std::env::var("PATH").unwrap());
        run.args(more).env("PATH", path).env("WHOLE_NODES", whole_nodes);
        (Ran::of(run), dir.read("calls").lines().map(str::to_owned).collect::<Vec<_>>())
    };
    let (ran, calls) = submit(&["--sbatch=-p short", "--sbatch=--dependency=afterok:7"], "");
    assert_has(ran.ok(), &["Submitted jobs 101 102."]);
    assert_has(
        &calls[0],
        &["--mem=3200M -pshort --parsable --array=1-2 --dependency=afterok:7 shard.sh"],
    );
    assert_has(&calls[1], &["--parsable --clusters=north --dependency=afterany:101 merge.sh"]);
    let (ran, calls) = submit(&[], "yes");
    assert_has(ran.ok(), &["Submitted jobs 102 103."]);
    assert!(!calls[1].contains("--mem") && !calls[2].contains("--mem"));
    let (ran, calls) = submit(&["--sbatch=--array=1-9"], "");
    ran.fails(2, &["cannot be given --array"]);
    assert!(calls.is_empty());
}
