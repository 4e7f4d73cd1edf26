//! The examples of the two manual pages.

use arena_languages::machina::Player;
use arena_rules::survey::Survey;

use crate::{example, files::Files, source};

fn blocks(page: &str, tag: &str) -> Vec<String> {
    let text = std::fs::read_to_string(format!("../../docs/{page}")).unwrap();
    text.split("```")
        .filter_map(|block| block.strip_prefix(tag)?.strip_prefix('\n'))
        .map(str::to_owned)
        .collect()
}

#[test]
fn every_game_in_them_plays_without_a_fault_or_a_warning() {
    let folder = Files(vec![("four-in-a-row.egg", example("four-in-a-row.egg"))]);
    let eggs = blocks("eggg.md", "eggg").into_iter().map(|text| source("a.egg", &text));
    let games: Vec<_> = eggs.chain([source("a.mc", &blocks("machina.md", "machina")[1])]).collect();
    assert_eq!(games.len(), 7);
    for game in games {
        let rules = arena_languages::gather(game.clone(), &folder)
            .and_then(arena_languages::load)
            .unwrap_or_else(|it| panic!("{it}"));
        let survey = Survey::run(&rules, 0, &mut |games| games < 3);
        assert!(
            survey.fault.is_none() && rules.doubts().is_empty(),
            "{}: {:?}",
            game.text,
            survey.fault.map(|it| it.0)
        );
        if rules.language() != "EGGG" {
            Player::read(&*rules, &source("p.mc", &blocks("machina.md", "machina-player")[0]), &())
                .unwrap_or_else(|it| panic!("{it}"));
        }
    }
}

#[test]
fn the_first_machine_ends_as_shown() {
    assert_eq!(crate::state_of(&blocks("machina.md", "machina")[0]), "a = 12, b = 0");
}
