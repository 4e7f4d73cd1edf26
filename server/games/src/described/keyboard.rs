//! Playing a described game by picking from the legal moves.

use std::sync::Arc;

use arena_client::Message;
use arena_rules::{Rules, Update};

use crate::{Key, KeyboardAgent, KeyboardView};

pub(super) struct Picker {
    update: Update,
}

impl Picker {
    pub fn new(_: &Arc<dyn Rules>) -> Self {
        Self { update: Update::default() }
    }
}

impl KeyboardAgent for Picker {
    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        &[("enter", "play the move")]
    }

    fn read(&mut self, message: Message<'_>) {
        self.update = Update::read(message.as_bytes());
    }

    fn press(&mut self, key: Key) -> Option<String> {
        self.update.legal.first().filter(|_| key == Key::Enter).map(ToString::to_string)
    }

    fn view(&self) -> KeyboardView {
        KeyboardView { pictures: Vec::new(), remarks: Vec::new() }
    }
}
