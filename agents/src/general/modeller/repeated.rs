//! The best answer to what the rivals are predicted to play, where all choose at once, round after round.

use arena_rules::{Chance, Fault, Move, Rules, State, Step, Term, nth_combination};

use super::habits::Habits;
use crate::general::search::{Search, best_of};

/// The most joint moves that a round may have.
const MOST_JOINTS: usize = 1024;

/// A model of each rival, by its role, with the options that the model is about.
#[derive(Default)]
pub struct Rivals(Vec<(usize, Vec<Term>, Habits)>);

impl Rivals {
    pub fn hear(&mut self, rules: &dyn Rules, step: &Step) {
        for (rival, options, habits) in &mut self.0 {
            let place = |made: &Term| options.binary_search(made).ok();
            let round = rules.roles().iter().map(|role| step.move_of(&role.name).and_then(place));
            let round: Vec<Option<usize>> = round.collect();
            if let Some(made) = round[*rival] {
                habits.observe(made, round);
            }
        }
    }

    /// `None` unless a rival chooses now, and all will have the same moves again whatever is played.
    pub fn choose(
        &mut self,
        search: &mut Search<'_>,
        root: &mut dyn State,
    ) -> Result<Option<Move>, Fault> {
        let Some(legal) = search.legal(root)? else { return Ok(None) };
        let is_rival = |role: usize| role != search.role && !search.is_chance(role);
        let chooses: Vec<bool> =
            (0..legal.len()).map(|role| is_rival(role) && legal[role].len() > 1).collect();
        if !chooses.contains(&true) || nth_combination(&legal, MOST_JOINTS).is_some() {
            return Ok(None);
        }
        let joints: Vec<_> = (0..).map_while(|number| nth_combination(&legal, number)).collect();
        let mut outcomes = Vec::new();
        for joint in &joints {
            let mut next = search.after(root, joint)?;
            if search.legal(&mut *next)?.is_some_and(|later| later != legal) {
                return Ok(None);
            }
            outcomes.push(next);
        }
        let predict = |(role, moves): (usize, &Vec<Move>)| match chooses[role] {
            true => {
                self.predict(search.rules, role, moves.iter().map(|&it| root.term(it)).collect())
            }
            false => vec![1.0; moves.len()],
        };
        let chances: Vec<Vec<f64>> = legal.iter().enumerate().map(predict).collect();
        let mut values: Vec<(Move, f64)> =
            legal[search.role].iter().map(|&own| (own, 0.0)).collect();
        for (joint, lead) in joints.iter().zip(leads(search, &mut outcomes)?) {
            let place = |role: usize| {
                legal[role].iter().position(|&made| Some(made) == joint[role]).unwrap_or(0)
            };
            let chance: f64 = (0..legal.len()).map(|role| chances[role][place(role)]).product();
            values[place(search.role)].1 += chance * lead;
        }
        search.chance.shuffle(&mut values);
        Ok(best_of(values.iter().map(|&(_, value)| value)).map(|best| values[best].0))
    }

    /// A rival with new options gets a new model.
    fn predict(&mut self, rules: &dyn Rules, rival: usize, options: Vec<Term>) -> Vec<f64> {
        self.0.retain(|(role, known, _)| *role != rival || *known == options);
        if let Some((.., habits)) = self.0.iter().find(|(role, ..)| *role == rival) {
            return habits.predict();
        }
        let others = rules.players().into_iter().filter(|&role| role != rival);
        let habits = Habits::new(options.len(), others);
        let chances = habits.predict();
        self.0.push((rival, options, habits));
        chances
    }
}

/// How far ahead the role is in each state: by the rules' own estimate, or else in random games.
fn leads(search: &mut Search<'_>, states: &mut [Box<dyn State>]) -> Result<Vec<f64>, Fault> {
    let mut leads = Vec::new();
    for state in states.iter_mut() {
        if !state.is_over()? {
            leads.extend(state.estimate(search.role)?.map(|estimate| estimate as f64));
        }
    }
    if leads.len() == states.len() {
        return Ok(leads);
    }
    let (role, players) = (search.role, search.rules.players());
    leads = vec![0.0; states.len()];
    loop {
        // With the same draws from each state, little but the state makes a difference.
        let draws = Chance::new(search.chance.word(), 0);
        for (state, lead) in states.iter().zip(&mut leads) {
            *search.chance = draws.clone();
            let shares = &search.play_out(&[&**state])?[0];
            let rivals = players.iter().filter(|&&rival| rival != role).map(|&rival| shares[rival]);
            *lead += shares[role] - rivals.fold(0.0, f64::max);
        }
        if search.is_spent() {
            return Ok(leads);
        }
    }
}
