//! A utility-based agent, in three parts: where it is, where the others are, and how a fight would go.

mod bearings;
mod belief;
mod duel;

use arena_client::{
    draw::Drawing,
    hunt::{Action, Cell, Facing, Heading, Item, Percept},
};
use bearings::Bearings;
use belief::Belief;
use duel::{Body, Duel, Move};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{
    Agent, Reflex,
    chart::{Route, Square},
    geometry::Place,
    kit::{Kit, RESPAWN},
    sketch::{cell, draw_chart},
};

const DEFAULT_BUDGET: u32 = 1500;
/// How long an enemy's wounds are assumed to last.
const MEMORY: u32 = 40;

/// Keeps one map across its lives, tracks its enemies, and fights by expected value.
#[derive(Clone, Debug)]
pub struct Hunter {
    budget: u32,
    chance: ChaCha8Rng,
    /// For when no plan is possible.
    reflex: Reflex,
    turn: u32,
    last: Action,
    body: Body,
    kit: Kit,
    bearings: Bearings,
    belief: Belief,
    /// The last enemy seen, and when.
    quarry: (Body, u32),
    /// The last turn when an enemy showed itself, and the last when one hit from so far that it must have acuity.
    contact: u32,
    sniped: Option<u32>,
    /// What its last action followed, if that was a route.
    route: Option<Route>,
}

impl Hunter {
    /// The agent for this seed.
    pub fn new(seed: u64) -> Self {
        Self::with_budget(seed, DEFAULT_BUDGET)
    }

    /// The same, searching up to this many nodes for a move.
    pub fn with_budget(seed: u64, budget: u32) -> Self {
        let mut chance = ChaCha8Rng::seed_from_u64(seed);
        Self {
            budget,
            reflex: Reflex::new(chance.random()),
            chance,
            turn: 0,
            last: Action::Wait,
            body: Body::FRESH,
            kit: Kit::FRESH,
            bearings: Bearings::new(),
            belief: Belief::default(),
            quarry: (Body::FRESH, 0),
            contact: 0,
            sniped: None,
            route: None,
        }
    }

    /// Returns whether it was hit by someone who is not ahead.
    fn observe(&mut self, percept: &Percept) -> bool {
        self.turn += 1;
        self.kit.update(self.last, percept);
        let before = std::mem::replace(&mut self.body, Body::new(percept.health, percept.armor));
        let was_hit = self.turn > 1
            && !percept.died()
            && (self.body.armor < before.armor || self.body.health < before.health);
        if self.bearings.update(self.last, percept, self.turn) {
            self.belief = Belief::default();
        }
        if percept.kills.iter().any(|kill| kill.killer == percept.id)
            || self.turn - self.quarry.1 > MEMORY
        {
            self.quarry.0 = Body::FRESH;
        }
        if let Some(enemy) = percept.enemy {
            self.quarry = (Body::new(enemy.health, enemy.armor), self.turn);
        }
        let ambushed = was_hit && percept.enemy.is_none();
        let sees_someone =
            self.bearings.pose().view(percept).any(|(_, cell)| matches!(cell, Cell::Agent(_)));
        if was_hit || sees_someone || !percept.radar.is_empty() {
            self.contact = self.turn;
        }
        if was_hit && percept.enemy_distance().is_some_and(|distance| distance > 6) {
            self.sniped = Some(self.turn);
        }
        self.belief.update(&self.bearings.chart, self.bearings.pose(), percept, ambushed);
        ambushed
    }

    /// A fight with the last enemy seen, as it would start.
    fn duel(&self, distance: usize, enemy_turns: u32, can_dodge: bool) -> Duel {
        let items = std::array::from_fn(|index| self.kit.count(Item::ALL[index]));
        Duel {
            own: self.body,
            enemy: self.quarry.0,
            distance,
            enemy_turns,
            rounds: self.kit.rounds,
            has_acuity: self.kit.acuity > 0,
            enemy_has_acuity: self.sniped.is_some_and(|turn| self.turn - turn < 20),
            can_dodge,
            items,
        }
    }

    /// How many more hits it can take than it must deal, or a large deficit if it lacks the rounds.
    fn edge(&self) -> f32 {
        let needed = self.quarry.0.stamina();
        if (self.kit.rounds as i32) < needed {
            -6.0
        } else {
            self.duel(1, 0, false).reserves() - needed as f32
        }
    }

    fn fight(&self, percept: &Percept) -> Option<Action> {
        let (enemy, distance) = percept.enemy.zip(percept.enemy_distance())?;
        let enemy_turns = match enemy.facing {
            Facing::Towards => 0,
            Facing::Left | Facing::Right => 1,
            Facing::Away => 2,
        };
        let is_open = |cell| matches!(cell, Cell::Empty | Cell::Item(_));
        let way_out = [(percept.left, Action::StepLeft), (percept.right, Action::StepRight)]
            .into_iter()
            .find(|&(cell, _)| is_open(cell));
        // From close by, an enemy would only follow, and dodging would waste a shot.
        match self
            .duel(
                distance,
                enemy_turns,
                way_out.is_some() && enemy_turns == 0 && (distance > 6 || self.kit.rounds == 0),
            )
            .best_move(self.budget)
        {
            Move::Do(Action::Wait) => None,
            Move::Do(action) => Some(action),
            Move::Dodge => way_out.map(|(_, step)| step),
        }
    }

    /// Turns to an enemy that is probably in a line of fire beside or behind.
    fn face_danger(&self, ambushed: bool) -> Option<Action> {
        let pose = self.bearings.pose();
        let odds = |direction: Heading| {
            (self.belief.along(&self.bearings.chart, pose.place, direction), direction)
        };
        let sides = [pose.heading.left(), pose.heading.right(), pose.heading.opposite()].map(odds);
        let (most, direction) =
            sides.into_iter().reduce(|best, next| if next.0 > best.0 { next } else { best })?;
        (self.kit.rounds > 0
            && (ambushed || (most > 0.3 && self.contact > 0 && self.turn - self.contact < 3)))
            .then(|| pose.head(direction))
    }

    fn use_inventory(&self, percept: &Percept) -> Option<Action> {
        let pose = self.bearings.pose();
        // A trap goes where there is a way round it for the agent that knows of it.
        let has_way_round = [1, -1].into_iter().any(|left| {
            [1, 0, -1]
                .into_iter()
                .all(|forward| self.bearings.chart.is_floor(pose.offset(forward, left)))
        });
        let useful = |item: &Item| match item {
            Item::FirstAid => percept.health <= 76,
            Item::ArmorRepair => percept.armor <= 60,
            Item::Ammo => true,
            Item::Acuity => self.kit.acuity == 0 && self.kit.count(Item::Acuity) > 1,
            Item::Map => !self.bearings.knows_the_maze() && percept.map.is_none(),
            Item::Radar => percept.radar.is_empty() && self.edge() >= 0.0,
            Item::TeleportTrap | Item::ConfusionTrap => {
                has_way_round
                    && self.last == Action::Forward
                    && self.bearings.chart.get(pose.place).supply.is_none()
            }
        };
        Item::ALL.into_iter().filter(|&item| self.kit.has(item)).find(useful).map(Action::Use)
    }

    /// What finding an item is worth, in steps.
    fn want(&self, item: Item) -> f32 {
        let (held, hurt) = (self.kit.count(item) as f32, (6 - self.body.stamina()).max(0) as f32);
        match item {
            Item::ArmorRepair => (70.0 + 10.0 * hurt) / (1.0 + held * held),
            Item::FirstAid => (50.0 + 10.0 * hurt) / (1.0 + held * held),
            Item::Ammo => [120.0, 50.0, 25.0, 8.0][(self.kit.rounds as usize / 8).min(3)],
            Item::Acuity | Item::Radar => 30.0 / (1.0 + held),
            Item::Map if !self.bearings.knows_the_maze() && held == 0.0 => 35.0,
            _ => 0.0,
        }
    }

    /// The value of going to a place, for each step that it takes.
    fn appeal(&self, place: Place, square: Square, distance: i32, edge: f32) -> f32 {
        let arrival = self.turn + distance as u32;
        let supply = match (square.cell, square.supply) {
            (None, _) => 14.0,
            (Some(Cell::Item(item)), _) => self.want(item),
            (_, Some((item, gone)))
                if arrival >= gone + RESPAWN && self.turn - square.seen > 10 =>
            {
                0.8 * self.want(item)
            }
            _ => ((self.turn - square.seen) as f32 / 40.0).min(4.0),
        };
        let prey = if edge > 0.0 {
            150.0 * edge.min(3.0) * self.belief.at(place) * self.belief.coverage()
        } else {
            0.0
        };
        (supply + prey) / (distance + 6) as f32
    }

    fn travel(&mut self, percept: &Percept) -> Option<Action> {
        if percept.failed == Some('F') && self.chance.random_ratio(1, 3) {
            return Some(Action::Wait);
        }
        let (pose, edge) = (self.bearings.pose(), self.edge());
        let enemies = pose.view(percept).filter(|(_, cell)| matches!(cell, Cell::Agent(_)));
        let blocked: Vec<Place> = enemies.map(|(place, _)| place).filter(|_| edge < 0.0).collect();
        let appeal =
            |place, square, distance| (1000.0 * self.appeal(place, square, distance, edge)) as i32;
        self.route = self.bearings.chart.route(pose, blocked, appeal);
        self.route.as_ref().map(|route| pose.head(route.first_step))
    }
}

impl Agent for Hunter {
    fn act(&mut self, percept: &Percept) -> Action {
        self.route = None;
        let ambushed = self.observe(percept);
        let plan = self
            .fight(percept)
            .or_else(|| self.face_danger(ambushed))
            .or_else(|| self.use_inventory(percept));
        self.last =
            plan.or_else(|| self.travel(percept)).unwrap_or_else(|| self.reflex.act(percept));
        self.last
    }

    /// Its heat is the probability that an enemy is in a place.
    fn draw(&self, drawing: &mut Drawing) {
        let (chart, pose) = (&self.bearings.chart, self.bearings.pose());
        draw_chart(drawing, chart, pose, self.route.as_ref());
        let odds = self.belief.near(pose.place).map(|(place, odds)| (place, (1e4 * odds).round()));
        let odds = odds.filter(|&(_, odds)| odds > 0.0);
        drawing.heat(odds.map(|(place, odds)| (cell(place), f64::from(odds) / 1e4)));
        drawing.number("rounds", self.kit.rounds);
        drawing.number("edge in hits", (10.0 * f64::from(self.edge())).round() / 10.0);
    }
}
