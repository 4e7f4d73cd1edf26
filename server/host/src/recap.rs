//! What a seat was told before its match was saved. Whoever takes the seat then is told all of it in
//! the first message, like an agent that has missed every turn so far.

use arena_rules::{Introduction, Step, Update};

#[derive(Clone, Debug, Default)]
pub(crate) struct Recap {
    introduction: Option<Introduction>,
    steps: Vec<Step>,
}

impl Recap {
    pub fn hear(&mut self, message: &[u8]) {
        let update = Update::read(message);
        self.introduction = self.introduction.take().or(update.introduction);
        self.steps.extend(update.steps);
    }

    /// Appends a message with all that has been heard before its own steps.
    pub fn write_before(&self, mut update: Update, out: &mut Vec<u8>) {
        update.introduction = self.introduction.clone().or(update.introduction);
        update.steps.splice(..0, self.steps.iter().cloned());
        update.write(out);
    }
}
