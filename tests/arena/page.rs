//! The replay page, in a browser.

use std::{path::Path, process::Command};

use crate::support::{Dir, Ran, have, python_agent, skip};

/// Runs a script from `tests/browser` on the files in `dir`, if the tools are there.
pub fn in_chromium(script: &str, dir: &Dir) {
    let installed = || {
        Path::new(".ci/node_modules/playwright-core").exists()
            || skip("run `npm ci --prefix .ci` first")
    };
    if have(&["node", "chromium"]) && installed() {
        let mut command = Command::new("node");
        command
            .arg(format!("tests/browser/{script}"))
            .arg(dir.path())
            .arg(which::which("chromium").unwrap());
        Ran::of(command).ok();
    }
}

#[test]
fn a_default_match_fits_in_a_mebibyte_even_with_every_map_and_radar_on() {
    let (dir, both) = (Dir::new(), "{inventory='MMMMRRRR'}");
    dir.run(&format!("demo --seed 1 --replay r --set rules.map_turns=999 --set agent=[{both},{both},{both},{both}]")).ok();
    dir.run("replay r --html r.html").ok();
    assert!(dir.read("r.html").len() < 1 << 20);
    dir.run("replay r --html r").fails(2, &["is not a page"]);
}

#[test]
fn the_page_shows_the_match_and_keeps_what_agents_wrote_as_text() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    let hostile = r#"if t == 0: s.sendall(b'#N </title><img src=x onerror=a()>\0')
print(f'turn {t} </script><script>window.hacked = 1</script>'); s.sendall(b'#T r\0')"#;
    dir.write("hostile.py", python_agent(hostile));
    let result = dir.run("match explorer hostile.py reflex explorer --seed 2 --turns 3000 --replay r --json --set clock.turn_ms=20000");
    dir.write("result.json", result.ok())
        .write("transcript.txt", dir.run("replay r --transcript 2").ok());
    dir.run("replay r --html page.html").ok();
    in_chromium("replay.js", &dir);
}

#[test]
fn the_page_shows_drawings_plots_and_pegs() {
    if !have(&["python3"]) {
        return;
    }
    let dir = Dir::new();
    let drawing = r#"lines = [f'mark red {t % 3} 0', 'heat 0 1 0 1 1 8', 'label 2 1 <img src=x>', f'number {t * t} <i>square']
answer = 'BLBB' if b'#F' not in m else 'N'
s.sendall(''.join(f'#D {line}\0' for line in lines).encode() + f'#T {answer}\0'.encode())"#;
    dir.write("drawer.py", python_agent(drawing));
    for (game, flags) in [("hunt", "--turns 40"), ("mastermind", "--set rules.code=BBLP")] {
        let clock = "--set clock.turn_ms=20000";
        dir.run(&format!(
            "match drawer.py idle --game {game} {flags} --seed 1 --replay {game} {clock}"
        ))
        .ok();
        dir.run(&format!("replay {game} --html {game}.html")).ok();
    }
    in_chromium("drawing.js", &dir);
}
