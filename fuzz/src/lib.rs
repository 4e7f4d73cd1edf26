//! What the fuzz targets share.

use std::sync::Arc;

use arena_games::{Game, Problem, Prompt, Seat, Setup, Source, Spec, settings::Section};

/// A game with these settings, in a small maze if it needs one.
pub fn configure(game: &dyn Game, settings: Section<'_>) -> Result<Arc<dyn Setup>, Problem> {
    let maze =
        game.default_maze().map(|_| Source::decode("duel", include_bytes!("../../mazes/duel.txt")));
    game.configure(Spec { turns: 20, maze, settings })
}

/// Whatever was refused must say why, and what to do.
pub fn require_advice(problem: &Problem) {
    assert!(!problem.cause.is_empty() && !problem.fix.is_empty());
}

/// Whatever was accepted must be playable.
pub fn play(setup: Result<Arc<dyn Setup>, Problem>) {
    const AGENTS: usize = 3;
    let setup = match setup.and_then(|setup| setup.admits(AGENTS).map(|()| setup)) {
        Ok(setup) => setup,
        Err(problem) => return require_advice(&problem),
    };
    assert!(!setup.rule_sheet().is_empty());
    let mut answers =
        setup.game().sample_answers().iter().cycle().map(|text| setup.parse(text.as_bytes()));
    let mut game = setup.start(AGENTS, 1).expect("a game in Rust has no fault");
    while !game.is_over() {
        for seat in Seat::all(AGENTS) {
            let mut message = Vec::new();
            game.write_percept(seat, Prompt { first: true, refused: None }, &mut message);
            assert!(message.is_ascii() && message.ends_with(b"\0"));
        }
        game.step(&answers.by_ref().take(AGENTS).collect::<Vec<_>>())
            .expect("a game in Rust has no fault");
    }
    assert_eq!(game.frame(None).vitals.len(), AGENTS);
}

/// Loads a machine, runs it a little, and plays it if it is a game. Every problem must point into the file.
pub fn try_machine(name: &str, bytes: &[u8]) {
    const STEPS: usize = 6;
    let check = |problem: &arena_games::Problem| {
        let is_in_file =
            |place: &arena_games::Place| place.source.text.get(place.span.clone()).is_some();
        assert!(
            !problem.fix.is_empty() && problem.place.as_ref().is_none_or(is_in_file),
            "{problem}"
        );
    };
    let play = || {
        let machine = arena_languages::load_machine(arena_games::Source::decode(name, bytes))?;
        machine.doubts().iter().for_each(check);
        let mut run = machine.run(1);
        for _ in 0..STEPS {
            run.step(true, &mut |_| Some("1".to_owned()))?;
        }
        run.state();
        let (rules, mut steps) = (machine.into_game()?, 0..STEPS);
        rules.in_words();
        let survey = arena_rules::survey::Survey::run(&rules, 1, &mut |_| steps.next().is_some());
        survey.fault.map_or(Ok(()), |(fault, _)| Err(*fault))
    };
    play().unwrap_or_else(|problem| check(&problem));
}
