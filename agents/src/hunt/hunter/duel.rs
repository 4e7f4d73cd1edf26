//! What to do with an enemy in the line of fire: expectimax over the real hit and injury formulas.
//!
//! The search is anytime. It deepens one turn at a time until its nodes are spent, and answers with
//! the best move of the last depth that it finished. Counting nodes rather than time keeps it
//! deterministic.

use arena_client::hunt::{Action, Item};

use crate::hunt::kit::{FIRST_ROUNDS, ROUNDS_A_PACK, hit_chance};

/// A kill gains 10 points and costs the victim 5, so a lead changes by 15.
const KILL: f32 = 15.0;
/// What being able to take one more hit is worth in later fights, and what a round is.
const STAMINA: f32 = 1.9;
const ROUND: f32 = 0.15;
/// Sooner is better, which also keeps it from dithering.
const PATIENCE: f32 = 0.99;
const DEEPEST: u32 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Body {
    pub health: i32,
    pub armor: i32,
}

impl Body {
    pub const FRESH: Self = Self { health: 100, armor: 100 };

    /// Health beyond the default is cut off, which bounds the arithmetic.
    pub fn new(health: u32, armor: u32) -> Self {
        Self { health: health.min(400) as i32, armor: armor.min(100) as i32 }
    }

    pub fn after_hit(self) -> Self {
        // (100 − armor)/2.5, rounded half up.
        Self {
            health: self.health - (4 * (100 - self.armor) + 5) / 10,
            armor: (self.armor - 20).max(0),
        }
    }

    /// The number of hits that kills it.
    pub fn stamina(self) -> i32 {
        std::iter::successors(Some(self), |body| Some(body.after_hit()))
            .take_while(|body| body.health > 0)
            .count() as i32
    }
}

/// What the search chooses between.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    Do(Action),
    /// Step out of the line of fire.
    Dodge,
}

/// The state of a fight along one line.
#[derive(Clone, Copy, Debug)]
pub(super) struct Duel {
    pub own: Body,
    pub enemy: Body,
    pub distance: usize,
    /// How many turns the enemy needs to face this way.
    pub enemy_turns: u32,
    pub rounds: u32,
    pub has_acuity: bool,
    pub enemy_has_acuity: bool,
    pub can_dodge: bool,
    /// How many of the first four items it carries: first aid, repairs, ammunition and pills.
    pub items: [u32; 4],
}

impl Duel {
    /// The best move that `budget` nodes can find.
    pub fn best_move(self, budget: u32) -> Move {
        let (mut nodes, mut best) =
            (budget, Move::Do(if self.rounds > 0 { Action::Shoot } else { Action::Wait }));
        for depth in 1..=DEEPEST {
            match self.search(depth, &mut nodes) {
                Some((_, found)) => best = found,
                None => break,
            }
        }
        best
    }

    /// The value of the best move, or `None` if the nodes ran out.
    fn search(self, depth: u32, nodes: &mut u32) -> Option<(f32, Move)> {
        let mut best = (f32::MIN, Move::Do(Action::Wait));
        for candidate in self.moves() {
            let mut value = 0.0;
            for (probability, next) in
                self.outcomes(candidate).into_iter().filter(|&(probability, _)| probability > 0.0)
            {
                *nodes = nodes.checked_sub(1)?;
                let is_over =
                    next.own.health <= 0 || next.enemy.health <= 0 || candidate == Move::Dodge;
                value += probability
                    * match (is_over, depth) {
                        (true, _) => next.worth(),
                        (_, 1) => next.forecast(),
                        _ => next.search(depth - 1, nodes)?.0,
                    };
            }
            let value = value - (1.0 - PATIENCE) * KILL;
            if value > best.0 {
                best = (value, candidate);
            }
        }
        Some(best)
    }

    fn moves(self) -> impl Iterator<Item = Move> {
        let using = |item: Item, is_useful: bool| {
            (Move::Do(Action::Use(item)), is_useful && self.items[item as usize] > 0)
        };
        let options = [
            (Move::Do(Action::Shoot), self.rounds > 0),
            using(Item::ArmorRepair, self.own.armor <= 60),
            using(Item::FirstAid, self.own.health <= 60),
            using(Item::Ammo, self.rounds == 0),
            using(Item::Acuity, !self.has_acuity && self.distance > 5),
            (Move::Do(Action::Forward), self.distance > 5 && self.rounds > 0),
            (Move::Dodge, self.can_dodge),
            (Move::Do(Action::Wait), self.rounds == 0),
        ];
        options.into_iter().filter_map(|(option, is_open)| is_open.then_some(option))
    }

    /// The enemy is assumed to turn this way, to shoot when that is worth a round, and else to close in.
    fn outcomes(self, own_move: Move) -> [(f32, Self); 4] {
        let enemy_shoots =
            self.enemy_turns == 0 && self.distance <= if self.enemy_has_acuity { 10 } else { 6 };
        let their_odds =
            if enemy_shoots { hit_chance(self.distance, self.enemy_has_acuity) } else { 0.0 };
        let our_odds = if own_move == Move::Do(Action::Shoot) {
            hit_chance(self.distance, self.has_acuity)
        } else {
            0.0
        };
        [(true, true), (true, false), (false, true), (false, false)].map(|(we_hit, they_hit)| {
            let mut next = Self { enemy_turns: self.enemy_turns.saturating_sub(1), ..self };
            next.enemy = if we_hit { self.enemy.after_hit() } else { self.enemy };
            next.own = if they_hit { self.own.after_hit() } else { self.own };
            next.distance -= usize::from(self.enemy_turns == 0 && !enemy_shoots);
            match own_move {
                Move::Do(Action::Shoot) => next.rounds -= 1,
                Move::Do(Action::Forward) => next.distance -= 1,
                Move::Do(Action::Use(item)) if next.own.health > 0 => next.apply(item),
                _ => {}
            }
            let chance = |happens, odds: f32| if happens { odds } else { 1.0 - odds };
            (chance(we_hit, our_odds) * chance(they_hit, their_odds), next)
        })
    }

    fn apply(&mut self, item: Item) {
        self.items[item as usize] -= 1;
        match item {
            Item::FirstAid => self.own.health = (self.own.health + 50).min(100),
            Item::ArmorRepair => self.own.armor = (self.own.armor + 50).min(100),
            Item::Ammo => self.rounds += ROUNDS_A_PACK,
            _ => self.has_acuity = true,
        }
    }

    /// How many hits it could take, if it had the time to use all that it carries.
    pub fn reserves(self) -> f32 {
        self.own.stamina() as f32
            + 1.2 * self.items[Item::FirstAid as usize].min(2) as f32
            + 2.0 * self.items[Item::ArmorRepair as usize].min(2) as f32
    }

    /// What it is worth for the fight to end here. The dead come back fresh.
    fn worth(self) -> f32 {
        let fresh = Body::FRESH.stamina() as f32;
        let ours = if self.own.health <= 0 {
            -KILL + ROUND * FIRST_ROUNDS as f32
        } else {
            STAMINA * (self.reserves() - fresh) + ROUND * self.rounds.min(20) as f32
        };
        let theirs = if self.enemy.health <= 0 {
            -KILL
        } else {
            STAMINA * (self.enemy.stamina() as f32 - fresh)
        };
        ours - theirs
    }

    /// At the search's horizon: the fight goes on as a race of shots at the present odds.
    fn forecast(mut self) -> f32 {
        let (our_rate, their_rate) = (
            hit_chance(self.distance.min(5), self.has_acuity),
            hit_chance(self.distance.min(5), self.enemy_has_acuity),
        );
        let (mut ours, mut theirs) = (0.5, 0.5 - self.enemy_turns as f32);
        while self.own.health > 0 && self.enemy.health > 0 {
            (ours, theirs) =
                (ours + if self.rounds > 0 { our_rate } else { 0.0 }, theirs + their_rate);
            self.rounds = self.rounds.saturating_sub(1);
            for (progress, body) in [(&mut ours, &mut self.enemy), (&mut theirs, &mut self.own)] {
                if *progress >= 1.0 {
                    (*progress, *body) = (*progress - 1.0, body.after_hit());
                }
            }
        }
        self.worth()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const EVEN: Duel = Duel {
        own: Body::FRESH,
        enemy: Body::FRESH,
        distance: 2,
        enemy_turns: 0,
        rounds: 10,
        has_acuity: false,
        enemy_has_acuity: false,
        can_dodge: true,
        items: [0; 4],
    };

    #[test]
    fn its_model_of_injury_is_the_rules() {
        let healths: Vec<i32> =
            std::iter::successors(Some(Body::FRESH), |body| Some(body.after_hit()))
                .take(7)
                .map(|body| body.health)
                .collect();
        assert_eq!((healths, Body::FRESH.stamina()), (vec![100, 100, 92, 76, 52, 20, -20], 6));
    }

    #[test]
    fn it_finishes_a_weak_enemy_and_dodges_with_an_empty_gun_on_any_budget() {
        for budget in [20, 2000] {
            assert_eq!(
                Duel { enemy: Body { health: 20, armor: 0 }, ..EVEN }.best_move(budget),
                Move::Do(Action::Shoot)
            );
            assert_eq!(Duel { rounds: 0, ..EVEN }.best_move(budget), Move::Dodge);
        }
        assert_eq!(EVEN.best_move(0), Move::Do(Action::Shoot));
    }

    #[test]
    fn it_repairs_its_armor_when_that_turns_a_lost_race() {
        let survives = |repairs| {
            let [own, enemy] = [60, 80].map(|armor| Body { health: 100, armor });
            let mut duel = Duel {
                own,
                enemy,
                enemy_turns: 1,
                can_dodge: false,
                items: [0, repairs, 0, 0],
                ..EVEN
            };
            while duel.own.health > 0 && duel.enemy.health > 0 {
                // At this distance no shot misses.
                duel = duel
                    .outcomes(duel.best_move(2000))
                    .into_iter()
                    .find(|&(odds, _)| odds == 1.0)
                    .unwrap()
                    .1;
            }
            duel.own.health > 0
        };
        assert_eq!([survives(0), survives(1)], [false, true]);
    }
}
