//! A goal-based agent: it keeps a model of the maze, picks a goal, and searches for a route.

use arena_client::{
    draw::{Colour, Drawing},
    hunt::{Action, Cell, Item, Percept},
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{
    Agent, Reflex,
    chart::{Chart, Route, Square},
    geometry::{Place, Pose, is_motion},
    kit::{Kit, RESPAWN},
    sketch::{cell, draw_chart, nearby},
};

/// How many turns a sighting of an enemy is worth following.
const TRAIL_TURNS: u32 = 10;

/// Maps the maze by dead reckoning, plans routes to items and enemies, and uses its inventory.
///
/// When it loses its place (a death, a teleport, a confused step) it starts a new map.
#[derive(Clone, Debug)]
pub struct Explorer {
    chance: ChaCha8Rng,
    /// Takes over while confusion makes plans useless.
    reflex: Reflex,
    turn: u32,
    last: Action,
    was_confused: bool,
    armor_and_health: u32,
    kit: Kit,
    pose: Pose,
    chart: Chart,
    has_read_map: bool,
    /// Where enemies were last seen, and when.
    trail: (Vec<Place>, u32),
    /// What its last action followed, if that was a route.
    route: Option<Route>,
}

impl Explorer {
    /// The agent for this seed.
    pub fn new(seed: u64) -> Self {
        let mut chance = ChaCha8Rng::seed_from_u64(seed);
        Self {
            reflex: Reflex::new(chance.random()),
            chance,
            turn: 0,
            last: Action::Wait,
            was_confused: false,
            armor_and_health: 0,
            kit: Kit::FRESH,
            pose: Pose::ORIGIN,
            chart: Chart::default(),
            has_read_map: false,
            trail: (Vec::new(), 0),
            route: None,
        }
    }

    fn update_model(&mut self, percept: &Percept) {
        self.turn += 1;
        self.kit.update(self.last, percept);
        if percept.failed.is_none() {
            self.pose = self.pose.after(self.last);
        }
        let teleported = percept.trap.is_some() && !percept.confused;
        let stumbled = self.was_confused && is_motion(self.last);
        if percept.died() || teleported || stumbled || !self.chart.agrees(self.pose, percept) {
            (self.pose, self.chart, self.has_read_map) = (Pose::ORIGIN, Chart::default(), false);
            self.trail.0.clear();
        }
        self.was_confused = percept.confused;
        self.chart.record(self.pose, percept, self.turn);
        if let Some(map) = percept.map.as_ref().filter(|_| !self.has_read_map) {
            self.has_read_map = self.chart.absorb(self.pose, map);
        }
        let blips = percept.radar.iter().map(|blip| self.pose.offset(blip.forward, blip.left));
        let enemies: Vec<Place> = self.agents_in_view(percept).chain(blips).collect();
        if !enemies.is_empty() || !percept.kills.is_empty() {
            self.trail = (enemies, self.turn);
        }
    }

    fn agents_in_view(&self, percept: &Percept) -> impl Iterator<Item = Place> {
        self.pose
            .view(percept)
            .filter(|(_, cell)| matches!(cell, Cell::Agent(_)))
            .map(|(place, _)| place)
    }

    fn fight(&self, percept: &Percept, was_hit: bool) -> Option<Action> {
        if self.kit.rounds == 0 {
            return None;
        }
        let range = if self.kit.acuity > 0 { 9 } else { 6 };
        match (percept.enemy_distance(), percept.left, percept.right) {
            (Some(_), ..) if percept.armor <= 40 && self.kit.has(Item::ArmorRepair) => {
                Some(Action::Use(Item::ArmorRepair))
            }
            (Some(distance), ..) if distance <= range => Some(Action::Shoot),
            (Some(_), ..) if self.kit.acuity == 0 && self.kit.has(Item::Acuity) => {
                Some(Action::Use(Item::Acuity))
            }
            (_, Cell::Agent(_), _) => Some(Action::TurnLeft),
            (_, _, Cell::Agent(_)) => Some(Action::TurnRight),
            // Shot from out of sight: keep turning until the shooter shows.
            (None, left, _) if was_hit && left != Cell::Wall && self.last != Action::TurnRight => {
                Some(Action::TurnLeft)
            }
            (None, ..) if was_hit => {
                Some(if self.last == Action::TurnLeft { self.last } else { Action::TurnRight })
            }
            _ => None,
        }
    }

    fn use_inventory(&self, percept: &Percept) -> Option<Action> {
        let in_a_room = percept.left != Cell::Wall && percept.right != Cell::Wall;
        let useful = |item: &Item| match item {
            Item::FirstAid => percept.health <= 60,
            Item::ArmorRepair => percept.armor <= 60,
            Item::Ammo => true,
            Item::Acuity => false,
            Item::Map => !self.has_read_map && percept.map.is_none(),
            Item::Radar => self.kit.rounds > 0 && percept.radar.is_empty(),
            // It avoids its own traps, so one in a corridor could wall it in.
            Item::TeleportTrap | Item::ConfusionTrap => in_a_room && self.last == Action::Forward,
        };
        Item::ALL.into_iter().filter(|&item| self.kit.has(item)).find(useful).map(Action::Use)
    }

    /// How much going to a place is worth, in steps.
    fn worth(&self, place: Place, square: Square) -> i32 {
        let (enemies, seen) = &self.trail;
        let hunting = self.kit.rounds > 0 && self.turn - seen < TRAIL_TURNS;
        let near = |enemy: &Place| enemy.distance(place) <= 1;
        if hunting && enemies.iter().any(near) {
            return 70;
        }
        // An item that was taken a while ago is probably back.
        let item = square
            .supply
            .filter(|&(_, gone)| gone == 0 || self.turn - gone.max(square.seen) > RESPAWN)
            .map(|(item, _)| item);
        match (item, square.cell) {
            (Some(Item::Ammo), _) if self.kit.rounds < 10 => 90,
            (Some(item @ (Item::FirstAid | Item::ArmorRepair)), _) if self.kit.count(item) < 2 => {
                70
            }
            (Some(Item::Radar), _) => 60,
            (Some(item), Some(Cell::Item(_))) if !self.kit.has(item) && self.kit.rounds < 30 => 50,
            (_, None) => 44,
            // Look again where it has not looked for longest: items return, and enemies move.
            _ => ((self.turn - square.seen) / 6).min(42) as i32,
        }
    }

    fn travel(&mut self, percept: &Percept) -> Option<Action> {
        // Two agents can step for one cell, or chase each other in a circle, for ever. An occasional
        // pause breaks the tie.
        let close = [percept.ahead_left, percept.ahead_right]
            .iter()
            .any(|cell| matches!(cell, Cell::Agent(_)));
        if (close || percept.failed == Some('F')) && self.chance.random_ratio(1, 3) {
            return Some(Action::Wait);
        }
        let unarmed = self.kit.rounds == 0;
        let blocked: Vec<Place> = self.agents_in_view(percept).filter(|_| unarmed).collect();
        self.route = self.chart.route(self.pose, blocked, |place, square, distance| {
            self.worth(place, square) - distance
        });
        self.route.as_ref().map(|route| self.pose.head(route.first_step))
    }
}

impl Agent for Explorer {
    fn act(&mut self, percept: &Percept) -> Action {
        self.route = None;
        self.update_model(percept);
        let before = std::mem::replace(&mut self.armor_and_health, percept.armor + percept.health);
        let was_hit = self.armor_and_health < before;
        let mut plan = self.fight(percept, was_hit).or_else(|| self.use_inventory(percept));
        if plan.is_none() && !percept.confused {
            plan = self.travel(percept);
        }
        self.last = plan.unwrap_or_else(|| self.reflex.act(percept));
        self.last
    }

    /// Its heat is how long it has not seen a place, and red is where it last saw enemies.
    fn draw(&self, drawing: &mut Drawing) {
        draw_chart(drawing, &self.chart, self.pose, self.route.as_ref());
        let floor = nearby(&self.chart, self.pose).filter(|(_, it)| it.cell != Some(Cell::Wall));
        drawing.heat(floor.map(|(place, it)| (cell(place), f64::from(self.turn - it.seen))));
        let (enemies, seen) = &self.trail;
        if self.turn - seen < TRAIL_TURNS {
            drawing.mark(enemies.iter().copied().map(cell), Colour::Red);
        }
        drawing.number("rounds", self.kit.rounds);
    }
}
