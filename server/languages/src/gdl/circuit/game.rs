//! A compiled game, which never changes and which all threads share.

use std::ops::Range;

use arena_rules::{Goal, Move, Term};

use super::{
    budget::{Budget, GivenUp, fit},
    cost::{self, Costs},
    ground::{Ground, ground},
    lanes::{self, LANES, Plan, Scoring},
    literal::set_bit,
    logic::{self, Circuit, Layout, phases, ranges},
    single::{Network, Snapshot},
};
use crate::gdl::{goal_of, program::Program};

/// The nodes and inputs that the phases of a game may start from together.
const ROOM_FOR_PHASES: usize = 4_000_000;

pub struct Game {
    /// What may ever hold, in order.
    pub facts: Vec<Term>,
    /// These lists have the part of each role in turn, each in order.
    pub moves: Vec<Term>,
    pub percepts: Vec<Term>,
    pub goals: Vec<Goal>,
    /// By role, its part of each list.
    pub moves_of: Vec<Range<usize>>,
    pub percepts_of: Vec<Range<usize>>,
    pub goals_of: Vec<Range<usize>>,
    /// By [`Move`], a place in `moves`. Roles that have the same term have the same [`Move`].
    pub spellings: Vec<u32>,
    pub phases: Vec<Phase>,
    pub start: Snapshot,
    pub costs: Costs,
}

/// The circuit for the steps that have one place in a cycle, in both of its forms.
pub struct Phase {
    pub layout: Layout,
    /// For each move of the layout, its [`Move`] and its place in [`Game::moves`].
    pub moves: Vec<Move>,
    pub places: Vec<u32>,
    pub network: Network,
    pub plan: Plan,
    pub scoring: Scoring,
}

impl Game {
    pub fn compile(program: &Program) -> Result<Self, GivenUp> {
        let budget = &mut Budget::default();
        let ground = ground(program, budget)?;
        let (circuit, first) = logic::build(&ground, budget)?;
        let Ground { facts, moves, percepts, goals, bodies, .. } = ground;
        drop(bodies);
        let circuit = circuit.simplified(budget)?.simplified(budget)?;
        let known = phases::find(&circuit, &first, ROOM_FOR_PHASES / circuit.gates.size(), budget)?;

        let may_hold = |fact: usize| known.iter().any(|it| it.facts[fact] != phases::FALSE);
        let may_be_legal = |index: usize| known.iter().any(|it| it.may_be_legal[index]);
        let kept_facts: Vec<usize> = (0..facts.len()).filter(|&fact| may_hold(fact)).collect();
        let kept_of = |all: &Range<usize>| all.clone().filter(|&index| may_be_legal(index)).count();
        let all_moves = moves.into_iter().flatten().enumerate();
        let (kept_moves, moves): (Vec<usize>, Vec<Term>) =
            all_moves.filter(|&(at, _)| may_be_legal(at)).map(|(at, it)| (at, it.term)).unzip();
        let (spellings, numbers) = number_moves(&moves);

        let (mut phases, mut bytes) = (Vec::new(), 0);
        for known in &known {
            let own = circuit.in_phase(known, &kept_facts, budget)?;
            let places =
                (0..moves.len() as u32).filter(|&it| known.may_be_legal[kept_moves[it as usize]]);
            let is_false = |fact: usize| known.facts[kept_facts[fact]] == phases::FALSE;
            budget.spend(6 * own.gates.size())?;
            // Making both forms takes about this much for a moment.
            fit(bytes + 16 * own.gates.size())?;
            phases.push(Phase::new(own, places.collect(), &numbers, is_false));
            bytes += phases[phases.len() - 1].bytes();
            fit(bytes)?;
        }

        let percepts_of = ranges(percepts.iter().map(Vec::len));
        let percepts: Vec<Term> = percepts.into_iter().flatten().map(|(term, _)| term).collect();
        let mut bits = vec![0; kept_facts.len().div_ceil(64) + percepts.len().div_ceil(64)];
        (0..kept_facts.len())
            .filter(|&it| first[kept_facts[it]])
            .for_each(|it| set_bit(&mut bits, it));
        let facts = facts.into_iter().enumerate().filter(|&(fact, _)| may_hold(fact));
        let mut game = Self {
            facts: facts.map(|(_, fact)| fact.term).collect(),
            moves,
            percepts,
            goals: goals.iter().flatten().map(|(score, _)| goal_of(score)).collect(),
            moves_of: ranges(circuit.layout.moves.iter().map(kept_of)),
            percepts_of,
            goals_of: ranges(goals.iter().map(Vec::len)),
            spellings,
            phases,
            start: Snapshot { phase: 0, bits: bits.into() },
            costs: Costs::default(),
        };
        fit(64 * game.slots())?;
        game.costs = cost::count(&game);
        Ok(game)
    }

    pub fn roles(&self) -> usize {
        self.moves_of.len()
    }

    #[inline(always)]
    pub fn phase_after(&self, phase: usize) -> usize {
        if phase + 1 < self.phases.len() { phase + 1 } else { 0 }
    }

    /// How many slots the lanes need in any phase.
    pub fn slots(&self) -> usize {
        self.phases.iter().map(|phase| phase.plan.slots).max().unwrap_or(0)
    }

    /// About how many nanoseconds a step of one game takes when there are many to play.
    pub fn least_step_cost(&self) -> u64 {
        self.costs.lanes.div_ceil(LANES as u64).min(self.costs.single)
    }
}

impl Phase {
    fn new(
        circuit: Circuit,
        places: Vec<u32>,
        numbers: &[Move],
        is_false: impl Fn(usize) -> bool,
    ) -> Self {
        let (plan, scoring) = lanes::plan(&circuit, is_false);
        let network = Network::new(&circuit, &scoring.inputs);
        let moves = places.iter().map(|&place| numbers[place as usize]).collect();
        Self { layout: circuit.layout, moves, places, network, plan, scoring }
    }

    /// Its bytes, with those of the working memory for one game.
    fn bytes(&self) -> usize {
        let Plan { status, step, show, advance, .. } = &self.plan;
        let code =
            [status, step, show, advance, &self.scoring.code].map(|code| code.operands.len());
        let Network { counts, wires, .. } = &self.network;
        16 * counts.len()
            + 12 * wires.len()
            + 4 * code.iter().sum::<usize>()
            + 64 * self.scoring.slots
    }
}

/// Numbers the different terms in order. Returns a place for each number, and the number of each place.
fn number_moves(moves: &[Term]) -> (Vec<u32>, Vec<Move>) {
    let mut places: Vec<u32> = (0..moves.len() as u32).collect();
    places.sort_by_key(|&place| &moves[place as usize]);
    let (mut spellings, mut numbers) = (Vec::new(), vec![Move(0); moves.len()]);
    for same in places.chunk_by(|&a, &b| moves[a as usize] == moves[b as usize]) {
        same.iter().for_each(|&place| numbers[place as usize] = Move(spellings.len() as u32));
        spellings.push(same[0]);
    }
    (spellings, numbers)
}
