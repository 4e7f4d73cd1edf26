//! Random draws that can be saved and taken up again.

use arena_rules::Chance;

/// A seed, and the number of words that have been drawn from it.
pub type SavedLuck = (u64, u128);

#[derive(Clone)]
pub struct Luck {
    pub seed: u64,
    /// It is made when it is first needed, since most copies of a state never draw.
    chance: Option<Box<Chance>>,
}

impl Luck {
    pub fn new(seed: u64) -> Self {
        Self { seed, chance: None }
    }

    pub fn chance(&mut self) -> &mut Chance {
        self.chance.get_or_insert_with(|| Box::new(Chance::new(self.seed, 0)))
    }

    pub fn save(&self) -> SavedLuck {
        (self.seed, self.chance.as_ref().map_or(0, |chance| chance.position()))
    }

    pub fn restore((seed, position): SavedLuck) -> Self {
        let mut luck = Self::new(seed);
        if position > 0 {
            luck.chance().skip_to(position);
        }
        luck
    }
}
