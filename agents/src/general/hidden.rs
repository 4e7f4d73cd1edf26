//! Monte Carlo tree search when the state is hidden.
//!
//! Each try starts from a state drawn from those that agree with the agent's percepts. Every role has a
//! tree of its own, which branches only on that role's moves and percepts, so no role is credited with a
//! plan that needs knowledge it would not have.

use std::collections::HashMap;

use arena_rules::{Fault, Knowledge, Move, State, Term};

use super::search::{Record, Search, best_of};

/// Beyond this many moves in all their nodes, the trees stop growing.
const MOST_MOVES: usize = 2_000_000;

struct Choice {
    made: Move,
    record: Record,
    /// How often it was legal when its node was reached.
    chances: u32,
}

/// The trees of all roles. Each role's root has the role's number.
struct Forest {
    nodes: Vec<Vec<Choice>>,
    children: HashMap<(usize, Move, Vec<Term>), usize>,
    moves: usize,
}

/// A role, a node of its tree, and the index of its choice there.
type Pick = (usize, usize, usize);

pub fn choose(
    search: &mut Search<'_>,
    knowledge: &mut Knowledge,
    legal: &[Move],
) -> Result<Option<Move>, Fault> {
    let nodes = (0..search.roles()).map(|_| Vec::new()).collect();
    let mut forest = Forest { nodes, children: HashMap::new(), moves: 0 };
    while !search.is_spent() {
        let mut tries = Vec::new();
        for _ in 0..search.batch() {
            let Some(world) = knowledge.sample()? else { return Ok(None) };
            tries.push(forest.descend(search, world.in_turns())?);
        }
        let leaves: Vec<&dyn State> = tries.iter().map(|(_, leaf)| &**leaf).collect();
        for (shares, (picks, _)) in search.play_out(&leaves)?.iter().zip(&tries) {
            picks.iter().for_each(|&(role, node, index)| {
                forest.nodes[node][index].record.sum += shares[role]
            });
        }
    }
    let root: Vec<&Choice> =
        forest.nodes[search.role].iter().filter(|choice| legal.contains(&choice.made)).collect();
    let share_of_tries = |choice: &&Choice| {
        (f64::from(choice.record.tries) + choice.record.mean()) / f64::from(choice.chances + 1)
    };
    Ok(best_of(root.iter().map(share_of_tries)).map(|best| root[best].made))
}

impl Forest {
    /// Plays on until the searching role comes to something new.
    fn descend(
        &mut self,
        search: &mut Search<'_>,
        mut state: Box<dyn State>,
    ) -> Result<(Vec<Pick>, Box<dyn State>), Fault> {
        let (mut picks, mut at) = (Vec::new(), (0..search.roles()).map(Some).collect::<Vec<_>>());
        search.spend_a_step();
        while let Some(mut legal) = search.legal(&mut *state)?.filter(|_| at[search.role].is_some())
        {
            let (mut joint, choosers) =
                (Vec::new(), legal.iter().filter(|it| it.len() > 1).count());
            for (role, moves) in legal.iter_mut().enumerate() {
                search.chance.shuffle(moves);
                joint.push(match at[role].filter(|_| moves.len() > 1 && !search.is_chance(role)) {
                    Some(node) => {
                        let index = self.pick(node, moves, search.should_stray(choosers));
                        picks.push((role, node, index));
                        Some(self.nodes[node][index].made)
                    }
                    None => moves.first().copied(),
                });
            }
            state = search.after(&*state, &joint)?;
            for (role, place) in
                at.iter_mut().enumerate().filter(|(role, _)| !search.is_chance(*role))
            {
                *place = place
                    .zip(joint[role])
                    .and_then(|(node, made)| self.child((node, made, state.percepts(role))));
            }
        }
        Ok((picks, state))
    }

    /// The node that follows, unless it is reached for the first time.
    fn child(&mut self, edge: (usize, Move, Vec<Term>)) -> Option<usize> {
        let known = self.children.get(&edge).copied();
        if known.is_none() && self.moves < MOST_MOVES {
            self.moves += 8 * (1 + edge.2.len());
            self.children.insert(edge, self.nodes.len());
            self.nodes.push(Vec::new());
        }
        known
    }

    /// `legal` is in random order.
    fn pick(&mut self, node: usize, legal: &[Move], is_straying: bool) -> usize {
        let choices = &mut self.nodes[node];
        let known: HashMap<Move, usize> =
            choices.iter().enumerate().map(|(index, choice)| (choice.made, index)).collect();
        let place = |&made: &Move| {
            let index = known.get(&made).copied().unwrap_or_else(|| {
                choices.push(Choice { made, record: Record::default(), chances: 0 });
                choices.len() - 1
            });
            choices[index].chances += 1;
            index
        };
        let places: Vec<usize> = legal.iter().map(place).collect();
        self.moves += choices.len() - known.len();
        let promise = |&index: &usize| choices[index].record.promise(choices[index].chances);
        let index =
            places[best_of(places.iter().map(promise)).filter(|_| !is_straying).unwrap_or(0)];
        choices[index].record.tries += 1;
        index
    }
}
