//! Random draws that can be saved and taken up again.

use arena_rules::Chance;

/// A seed, and the number of words that have been drawn from it.
pub type SavedLuck = (u64, u128);

#[derive(Clone)]
pub struct Luck {
    pub seed: u64,
    /// It is made when it is first needed, since most copies of a state never draw.
    chance: Option<Box<Chance>>,
    /// At least this many words have been drawn.
    drawn: u128,
}

impl Luck {
    pub fn new(seed: u64) -> Self {
        Self { seed, chance: None, drawn: 0 }
    }

    pub fn chance(&mut self) -> &mut Chance {
        self.chance.get_or_insert_with(|| Box::new(Chance::new(self.seed, 0)))
    }

    /// [`Chance`] does not tell its position, so this looks for its next words in the stream.
    pub fn save(&mut self) -> SavedLuck {
        if let Some(chance) = &self.chance {
            let (next, mut stream) = (chance.clone().word(), Chance::new(self.seed, 0));
            stream.skip_to(self.drawn);
            let mut pair = stream.word();
            while pair != next {
                let after = stream.word();
                let is_between = pair >> 32 | after << 32 == next;
                (pair, self.drawn) =
                    if is_between { (next, self.drawn + 1) } else { (after, self.drawn + 2) };
            }
        }
        (self.seed, self.drawn)
    }

    pub fn restore((seed, position): SavedLuck) -> Self {
        let mut luck = Self { drawn: position, ..Self::new(seed) };
        if position > 0 {
            luck.chance().skip_to(position);
        }
        luck
    }
}
