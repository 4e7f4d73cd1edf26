//! The numbers of `[rules]`, and the formulas that use them.

use serde::Serialize;

use crate::{
    MAX_TURNS, Problem,
    settings::{Millionths, Section},
};

/// The greatest amount of anything that a setting may name.
pub(super) const MOST: u32 = 1_000_000;
/// Armor that stops all injury.
pub(super) const FULL_ARMOR: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub(super) struct Rules {
    pub health: u32,
    pub armor: u32,
    pub ammo: u32,
    pub hit_k: u32,
    pub hit_k_acuity: u32,
    pub injury_divisor: Millionths,
    pub armor_damage: u32,
    pub acuity_turns: u32,
    pub map_turns: u32,
    pub radar_turns: u32,
    pub confusion_turns: u32,
    pub confusion_success: Millionths,
    pub first_aid: u32,
    pub armor_repair: u32,
    pub ammo_pack: u32,
    pub item_respawn_turns: u32,
    pub kill_points: i32,
    pub death_points: i32,
}

impl Rules {
    pub fn read(table: &Section<'_>) -> Result<Self, Problem> {
        let amount = |key, most, default| Ok(table.whole(key, 0..=most)?.unwrap_or(default));
        let duration = |key| amount(key, MAX_TURNS, 50);
        let points = |key| table.whole(key, -(MOST as i32)..=MOST as i32);
        let fraction = |key, range, default| {
            table.fraction(key, range).map(|given| given.unwrap_or(Millionths(default)))
        };
        Ok(Self {
            health: table.whole("health", 1..=MOST)?.unwrap_or(100),
            armor: amount("armor", FULL_ARMOR, 100)?,
            ammo: amount("ammo", MOST, 10)?,
            hit_k: amount("hit_k", 10 * MOST, 20)?,
            hit_k_acuity: amount("hit_k_acuity", 10 * MOST, 60)?,
            injury_divisor: fraction("injury_divisor", 0.001..=1000.0, 2_500_000)?,
            armor_damage: amount("armor_damage", FULL_ARMOR, 20)?,
            acuity_turns: duration("acuity_turns")?,
            map_turns: duration("map_turns")?,
            radar_turns: duration("radar_turns")?,
            confusion_turns: duration("confusion_turns")?,
            confusion_success: fraction("confusion_success", 0.0..=1.0, 800_000)?,
            first_aid: amount("first_aid", MOST, 50)?,
            armor_repair: amount("armor_repair", FULL_ARMOR, 50)?,
            ammo_pack: amount("ammo_pack", MOST, 10)?,
            item_respawn_turns: duration("item_respawn_turns")?,
            kill_points: points("kill_points")?.unwrap_or(10),
            death_points: points("death_points")?.unwrap_or(-5),
        })
    }

    /// The health that one hit takes: (100 − armor) / `injury_divisor`, rounded half up.
    pub fn injury(&self, armor: u32) -> u32 {
        let exposed = u64::from(FULL_ARMOR - armor) * Millionths::ONE;
        let divisor = self.injury_divisor.0;
        ((2 * exposed + divisor) / (2 * divisor)) as u32
    }
}
