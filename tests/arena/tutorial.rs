//! The tutorial's own code and commands.

use crate::support::{Dir, assert_has, have};

#[test]
fn the_tutorial_ends_with_an_agent_that_beats_reflex() {
    if !have(&["python3"]) {
        return;
    }
    let (dir, mut last) = (Dir::new(), String::new());
    let blocks = include_str!("../../docs/tutorial.md").split("```").skip(1).step_by(2);
    for (language, code) in blocks.map(|block| block.split_once('\n').unwrap()) {
        match language {
            "python" => _ = dir.write("mine/agent.py", code),
            "sh" => {
                for line in code.lines().map(|line| line.strip_prefix("arena ").unwrap()) {
                    last = dir.run(line).ok().to_owned();
                }
            }
            _ => {}
        }
    }
    assert_has(&last, &["mine is stronger than reflex."]);
}
