//! Game descriptions, in KIF and in infix form.
#![no_main]

use arena_games::Source;
use arena_rules::{Chance, Fault, Move, Rules, Term, survey::Survey};

const STEPS: usize = 8;

/// Wherever Datalog has an answer, the evaluator for search must have the same one.
fn compare_evaluators(rules: &dyn Rules) -> Result<(), Fault> {
    let (mut plain, mut chance) = (rules.start()?, Chance::new(1, 0));
    let mut fast = rules.start_for_search()?;
    for _ in 0..STEPS {
        assert_eq!(plain.facts(), fast.facts());
        let (is_over, mut joint) = (plain.is_over()?, Vec::<Term>::new());
        assert_eq!(is_over, fast.is_over()?);
        for role in 0..rules.roles().len() {
            assert_eq!(plain.percepts(role), fast.percepts(role));
            assert_eq!(plain.goal(role)?, fast.goal(role)?);
            let mut legal = plain.legal_terms(role)?;
            assert!(is_over || legal == fast.legal_terms(role)?);
            if !legal.is_empty() {
                joint.push(legal.swap_remove(chance.below(legal.len() as u32) as usize));
            }
        }
        if is_over || joint.len() < rules.roles().len() {
            break;
        }
        for state in [&mut plain, &mut fast] {
            let moves = joint.iter().enumerate().map(|(role, made)| state.find_move(role, made));
            let moves: Vec<Option<Move>> = moves.collect::<Result<_, _>>()?;
            state.step(&moves)?;
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let fault = match arena_games::describe(Source::decode("game.gdl", bytes)) {
        Err(problem) => Some(Box::new(problem)),
        Ok(game) => {
            let (rules, mut steps) = (game.rules().expect("it is described"), 0..STEPS);
            assert!(rules.doubts().iter().all(|doubt| !doubt.fix.is_empty()));
            let fault = Survey::run(rules, 1, &mut |_| steps.next().is_some()).fault;
            let compared = || compare_evaluators(&**rules).err();
            (!rules.nature().is_real_time).then(compared).flatten().or(fault.map(|(it, _)| it))
        }
    };
    assert!(fault.is_none_or(|it| !it.fix.is_empty() && it.to_string().contains(&it.fix)));
});
