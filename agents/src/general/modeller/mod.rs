//! An opponent that learns a repeated rival's habits, and that bluffs.
//!
//! The ideas are from chapter 4 of Jon Orwant's thesis on EGGG (MIT, 2000).

mod bluff;
mod habits;
mod repeated;

use arena_rules::{Fault, Knowledge, Move, Rules, State, Update};

use super::search::Search;

/// What it has learned in one match.
#[derive(Default)]
pub struct Modeller {
    rivals: repeated::Rivals,
    bluffer: bluff::Bluffer,
}

impl Modeller {
    pub fn hear(&mut self, rules: &dyn Rules, update: &Update) {
        update.steps.iter().for_each(|step| self.rivals.hear(rules, step));
    }

    /// `None` where there is nobody to model or to bluff, or there are too many moves.
    pub fn choose(
        &mut self,
        search: &mut Search<'_>,
        knowledge: &mut Knowledge,
        root: &mut dyn State,
        legal: &[Move],
    ) -> Result<Option<Move>, Fault> {
        let nature = search.rules.nature();
        if nature.is_real_time || search.rules.players().len() < 2 {
            Ok(None)
        } else if nature.is_hidden {
            self.bluffer.choose(search, knowledge, root, legal)
        } else {
            self.rivals.choose(search, root)
        }
    }
}
