//! Playing the same random games on the Datalog evaluator, on a circuit and in a batch.

use std::{fmt, sync::Arc};

use arena_input::Source;
use arena_rules::{Batch, Chance, OneByOne, Playouts, Rules, State, Term};

pub fn load(text: &str) -> Arc<dyn Rules> {
    let rules = arena_languages::load(Source::decode("game.kif", text.as_bytes()));
    rules.unwrap_or_else(|problem| panic!("{}\n{text}", problem.cause))
}

/// For each game, the terms that `write` marks.
fn rows(games: usize, terms: &[Term], write: impl Fn(&mut [bool])) -> Vec<Vec<Term>> {
    assert!(terms.is_sorted());
    let mut marks = vec![true; games * terms.len()];
    write(&mut marks);
    let row = |game: usize| {
        let marked = terms.iter().zip(&marks[game * terms.len()..]).filter(|(_, is)| **is);
        marked.map(|(term, _)| term.clone()).collect()
    };
    (0..games).map(row).collect()
}

/// All that can be asked of a state. The lists are by role.
#[derive(PartialEq)]
struct Answers {
    facts: Vec<Term>,
    is_over: bool,
    legal: Vec<Vec<Term>>,
    percepts: Vec<Vec<Term>>,
    points: Vec<i64>,
}

impl fmt::Debug for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text =
            |terms: &Vec<Term>| terms.iter().map(Term::to_string).collect::<Vec<_>>().join(" ");
        let lists = [&self.legal, &self.percepts].map(|it| it.iter().map(text).collect::<Vec<_>>());
        (text(&self.facts), self.is_over, lists, &self.points).fmt(f)
    }
}

impl Answers {
    fn of_state(state: &mut dyn State, roles: usize) -> Self {
        Self {
            facts: state.facts(),
            is_over: state.is_over().unwrap(),
            legal: (0..roles).map(|role| state.legal_terms(role).unwrap()).collect(),
            percepts: (0..roles).map(|role| state.percepts(role)).collect(),
            points: (0..roles)
                .map(|role| state.goal(role).unwrap().points().unwrap_or(0))
                .collect(),
        }
    }

    fn of_batch(batch: &mut dyn Batch, roles: usize) -> Vec<Self> {
        let games = batch.games();
        let (mut is_over, mut points) = (vec![true; games], vec![-1; games * roles]);
        batch.write_over(&mut is_over);
        batch.write_scores(&mut points);
        let facts = rows(games, batch.facts(), |out| batch.write_facts(out));
        let legal = |role| rows(games, batch.moves(role), |out| batch.write_legal(role, out));
        let seen = |role| rows(games, batch.percepts(role), |out| batch.write_percepts(role, out));
        let (legal, seen): (Vec<_>, Vec<_>) = (0..roles).map(|it| (legal(it), seen(it))).unzip();
        let answers = |(game, facts): (usize, Vec<Term>)| Self {
            facts,
            is_over: is_over[game],
            legal: legal.iter().map(|rows| rows[game].clone()).collect(),
            percepts: seen.iter().map(|rows| rows[game].clone()).collect(),
            points: points[game * roles..][..roles].to_vec(),
        };
        facts.into_iter().enumerate().map(answers).collect()
    }

    /// A batch also ends a game in which a role cannot move, and has no moves after the end.
    fn in_a_batch(mut self) -> Self {
        self.is_over |= self.legal.iter().any(Vec::is_empty);
        if self.is_over {
            self.legal.iter_mut().for_each(Vec::clear);
        }
        self
    }
}

/// Games are started again at random, so that they get out of step with each other.
pub fn compare(rules: &dyn Rules, games: usize, steps: usize) {
    let first = [rules.start().unwrap(), rules.start_for_search().unwrap()];
    assert_eq!(first.each_ref().map(|state| state.evaluator()), ["datalog", "circuit"]);
    let (roles, mut chance) = (rules.roles().len(), Chance::new(1, 0));
    let (mut batch, mut pairs) = (first[1].batch(games).unwrap(), vec![first.clone(); games]);
    for _ in 0..steps {
        let (mut moves, mut is_reset) = (vec![u32::MAX; games * roles], vec![false; games]);
        let in_batch = Answers::of_batch(&mut *batch, roles);
        for (game, (pair, in_batch)) in pairs.iter_mut().zip(in_batch).enumerate() {
            let [datalog, circuit] = pair.each_mut().map(|it| Answers::of_state(&mut **it, roles));
            assert_eq!(circuit, datalog);
            assert_eq!(in_batch, datalog.in_a_batch());
            (0..roles)
                .for_each(|role| assert_eq!(pair[1].goal(role).ok(), pair[0].goal(role).ok()));
            if !in_batch.is_over {
                let pick =
                    |legal: &Vec<Term>| legal[chance.below(legal.len() as u32) as usize].clone();
                let joint: Vec<Term> = in_batch.legal.iter().map(pick).collect();
                pair.iter_mut().for_each(|state| play(&mut **state, &joint));
                for (role, made) in joint.iter().enumerate() {
                    moves[game * roles + role] =
                        batch.moves(role).binary_search(made).unwrap() as u32;
                }
            }
            if chance.happens(1, if in_batch.is_over { 2 } else { 12 }) {
                (*pair, is_reset[game]) = (first.clone(), true);
            }
        }
        batch.step(&moves).unwrap();
        batch.reset(&is_reset);
    }
    compare_playouts(&pairs, roles);
}

fn compare_playouts(pairs: &[[Box<dyn State>; 2]], roles: usize) {
    let [datalog, circuit] =
        [0, 1].map(|side| pairs.iter().map(|pair| &*pair[side]).collect::<Vec<_>>());
    let (mut plain, mut fast) = (OneByOne::new(roles), circuit[0].playouts(roles));
    let run = |playouts: &mut dyn Playouts, starts: &[&dyn State], each, longest| {
        playouts.run(starts, each, longest, &mut Chance::new(2, 0)).unwrap()
    };
    // One game alone takes the same draws.
    assert_eq!(run(&mut *fast, &circuit[..1], 1, 30), run(&mut plain, &datalog[..1], 1, 30));
    // With no step, or one, chance has no say in the scores, or in the length.
    let (lanes, once) = (run(&mut *fast, &circuit, 300, 0), run(&mut plain, &datalog, 1, 0));
    for (lanes, once) in lanes.iter().zip(once) {
        assert_eq!(lanes.points, once.points.iter().map(|it| 300 * it).collect::<Vec<_>>());
    }
    let (lanes, once) = (run(&mut *fast, &circuit, 300, 1), run(&mut plain, &datalog, 1, 1));
    lanes.iter().zip(once).for_each(|(lanes, once)| assert_eq!(lanes.steps, 300 * once.steps));
}

/// Plays a move for each role.
pub fn play(state: &mut dyn State, joint: &[Term]) {
    let found = |(role, made)| Some(state.find_move(role, made).unwrap().expect("it is legal"));
    let moves: Vec<_> = joint.iter().enumerate().map(found).collect();
    state.step(&moves).unwrap();
}
