//! An agent whose policy is learned, by evolution.
//!
//! What is written: dead reckoning, counting rounds and items, and the features below. What is
//! learned: the weight of each feature, which is all that says when to shoot, turn, walk or heal.
//! The agent adds up weight times feature for each action, and takes the action with the most.
//! `examples/train.rs` finds the weights.

use arena_client::hunt::{Action, Cell, Item, Percept};

use super::{
    Agent,
    geometry::Pose,
    grid::Grid,
    kit::{Kit, hit_chance},
};

macro_rules! features {
    ($($name:ident)+) => {
        #[derive(Clone, Copy)]
        enum Feature { $($name),+ }

        /// The name of each feature, in the order of the weights.
        pub const FEATURES: &[&str] = &[$(stringify!($name)),+];
    };
}

features! {
    Forward ForwardToWall ForwardToItem ForwardToEnemy ForwardAgainstEnemy ForwardToStale ForwardAgain ForwardToRadar
    Turn TurnToWall TurnToItem TurnToEnemy TurnToStale TurnAgain TurnBack TurnWhenHit TurnToRadar
    Step StepToWall StepToItem StepFromGun StepFromStrongerGun
    Shoot ShootOdds ShootWhenEmpty ShootWithPlenty ShootAtWeaker
    Use UseUnderFire FirstAidNeeded RepairNeeded AmmoPack AcuityAtEnemy Radar Trap
}

/// One for each of [`FEATURES`].
pub type Weights = [f32; FEATURES.len()];

/// Plays by a linear policy.
#[derive(Clone, Debug)]
pub struct Learner {
    weights: Weights,
    kit: Kit,
    pose: Pose,
    /// The turn when it last stood in each place.
    visits: Grid<u32>,
    turn: u32,
    last: Action,
    strength: u32,
    was_hit: bool,
}

impl Default for Learner {
    /// The agent with the weights that ship with the arena.
    fn default() -> Self {
        let mut numbers = include_str!("learner.txt")
            .lines()
            .filter_map(|line| line.split_once(' ')?.1.parse().ok());
        Self::new(std::array::from_fn(|_| numbers.next().unwrap_or_default()))
    }
}

impl Learner {
    /// The agent with these weights.
    pub fn new(weights: Weights) -> Self {
        Self {
            weights,
            kit: Kit::FRESH,
            pose: Pose::ORIGIN,
            visits: Grid::default(),
            turn: 0,
            last: Action::Wait,
            strength: 0,
            was_hit: false,
        }
    }

    fn remember(&mut self, percept: &Percept) {
        self.turn += 1;
        self.kit.update(self.last, percept);
        if percept.failed.is_none() {
            self.pose = self.pose.after(self.last);
        }
        if percept.died() || percept.trap.is_some() {
            (self.pose, self.visits) = (Pose::ORIGIN, Grid::default());
        }
        self.visits.set(self.pose.place, self.turn);
        let before = std::mem::replace(&mut self.strength, percept.health + percept.armor);
        self.was_hit = self.strength < before;
    }

    /// From 0 for the place it has just left, to 1 for one where it has never been.
    fn staleness(&self, left: i32) -> f32 {
        match self.visits.get(self.pose.offset(1 - left.abs(), left)) {
            0 => 1.0,
            turn => (self.turn - turn) as f32 / (self.turn - turn + 40) as f32,
        }
    }

    fn value(&self, action: Action, percept: &Percept) -> f32 {
        use Feature::*;
        let sum = |terms: &[(Feature, f32)]| {
            terms.iter().map(|&(feature, value)| self.weights[feature as usize] * value).sum()
        };
        let (is_item, is_agent) = (
            |cell| f32::from(matches!(cell, Cell::Item(_))),
            |cell| f32::from(matches!(cell, Cell::Agent(_))),
        );
        let (cell, left) = match action {
            Action::TurnLeft | Action::StepLeft => (percept.left, 1),
            Action::TurnRight | Action::StepRight => (percept.right, -1),
            _ => (percept.next_cell(), 0),
        };
        let (wall, armed) = (f32::from(cell == Cell::Wall), f32::from(self.kit.rounds > 0));
        let stale = (1.0 - wall) * self.staleness(left);
        let blip = percept
            .radar
            .first()
            .map_or(0, |blip| if left == 0 { blip.forward } else { blip.left * left })
            .signum() as f32
            * (1.0 - wall);
        let enemy = f32::from(percept.enemy.is_some());
        let gun = f32::from(
            percept.enemy.is_some_and(|enemy| enemy.facing == arena_client::hunt::Facing::Towards),
        );
        let lead = percept.enemy.map_or(0.0, |enemy| {
            (self.strength as f32 - (enemy.health + enemy.armor) as f32) / 100.0
        });
        match action {
            Action::Wait => 0.0,
            Action::Forward => {
                let item = percept.ahead.iter().map(|&cell| is_item(cell)).fold(0.0, f32::max);
                let facts = [
                    (ForwardToEnemy, enemy * armed),
                    (ForwardAgainstEnemy, is_agent(cell)),
                    (ForwardToStale, stale),
                    (ForwardAgain, f32::from(percept.failed == Some('F'))),
                    (ForwardToRadar, blip),
                ];
                sum(&[(Forward, 1.0), (ForwardToWall, wall), (ForwardToItem, item)]) + sum(&facts)
            }
            Action::TurnLeft | Action::TurnRight => {
                let (again, turned) = (
                    f32::from(self.last == action),
                    f32::from(matches!(self.last, Action::TurnLeft | Action::TurnRight)),
                );

                sum(&[
                    (Turn, 1.0),
                    (TurnToWall, wall),
                    (TurnToItem, is_item(cell)),
                    (TurnToEnemy, is_agent(cell) * armed),
                    (TurnToStale, stale),
                ]) + sum(&[
                    (TurnAgain, again),
                    (TurnBack, turned - again),
                    (TurnWhenHit, f32::from(self.was_hit) * (1.0 - enemy)),
                    (TurnToRadar, blip),
                ])
            }
            Action::StepLeft | Action::StepRight => sum(&[
                (Step, 1.0),
                (StepToWall, wall),
                (StepToItem, is_item(cell)),
                (StepFromGun, gun),
                (StepFromStrongerGun, -gun * lead),
            ]),
            Action::Shoot => {
                let odds = percept
                    .enemy_distance()
                    .map_or(0.0, |distance| hit_chance(distance, self.kit.acuity > 0));
                let plenty = enemy * f32::from(self.kit.rounds > 10);
                sum(&[
                    (Shoot, 1.0),
                    (ShootOdds, odds),
                    (ShootWhenEmpty, 1.0 - armed),
                    (ShootWithPlenty, plenty),
                    (ShootAtWeaker, lead),
                ])
            }
            Action::Use(item) => {
                let own = match item {
                    Item::FirstAid => {
                        (FirstAidNeeded, 1.0 - percept.health.min(100) as f32 / 100.0)
                    }
                    Item::ArmorRepair => (RepairNeeded, 1.0 - percept.armor as f32 / 100.0),
                    Item::Ammo => (AmmoPack, 1.0),
                    Item::Acuity => (AcuityAtEnemy, enemy),
                    Item::Radar | Item::Map => (Radar, 1.0),
                    Item::TeleportTrap | Item::ConfusionTrap => (Trap, 1.0),
                };
                sum(&[(Use, 1.0), (UseUnderFire, gun), own])
            }
        }
    }
}

impl Agent for Learner {
    fn act(&mut self, percept: &Percept) -> Action {
        self.remember(percept);
        let possible = Action::ALL
            .into_iter()
            .filter(|action| !matches!(action, Action::Use(item) if !self.kit.has(*item)));
        let valued = possible.map(|action| (self.value(action, percept), action));
        self.last = valued
            .reduce(|best, next| if next.0 > best.0 { next } else { best })
            .map_or(Action::Wait, |(_, action)| action);
        self.last
    }
}
