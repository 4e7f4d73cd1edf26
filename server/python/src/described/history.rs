//! The steps that led to a state. An evaluator's state cannot be saved, but these bring it back.

use std::sync::Arc;

use arena_rules::{Term, Time};

use super::luck::SavedLuck;

pub struct Step {
    pub moves: Vec<Option<Term>>,
    pub delay: Option<Time>,
    /// The luck before it.
    pub luck: SavedLuck,
}

/// Copies of a state share the steps that they have in common.
#[derive(Clone, Default)]
pub struct History(Option<Arc<(Step, History)>>);

impl History {
    pub fn push(&mut self, step: Step) {
        *self = Self(Some(Arc::new((step, std::mem::take(self)))));
    }

    pub fn latest_first(&self) -> impl Iterator<Item = &Step> {
        std::iter::successors(self.0.as_deref(), |(_, before)| before.0.as_deref())
            .map(|(step, _)| step)
    }
}

/// In a loop, since a long game would overflow the stack.
impl Drop for History {
    fn drop(&mut self) {
        while let Some((_, mut before)) = self.0.take().and_then(Arc::into_inner) {
            self.0 = before.0.take();
        }
    }
}
