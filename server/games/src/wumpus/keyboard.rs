//! Wumpus from the keyboard, with the notes that a person would keep on paper.

use std::{collections::BTreeMap, sync::Arc};

use arena_client::Message;

use super::{MAX_SIDE, cave::RoomFeature};
use crate::{
    Key, KeyboardAgent, KeyboardView, Seat, compass,
    frame::{Audience, Field, Frame, Pos, Sight, Terrain, Thing, Token, Vitals},
};

#[derive(Debug, Default)]
pub(super) struct WumpusKeyboard {
    here: (i32, i32),
    visited: BTreeMap<(i32, i32), Option<RoomFeature>>,
    remarks: Vec<String>,
}

impl KeyboardAgent for WumpusKeyboard {
    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        compass::KEYS
    }

    fn read(&mut self, message: Message<'_>) {
        let coordinate = |index| {
            message.line('a').and_then(|line| line.field(index)).unwrap_or(1i32).clamp(1, MAX_SIDE)
        };
        self.here = (coordinate(0), coordinate(1));
        let has = |tag| message.line(tag).is_some();
        self.visited.insert(self.here, RoomFeature::of_senses(has('s'), has('b')));
        let remarks = [
            ('s', "There is a stench."),
            ('b', "There is a breeze."),
            ('g', "The treasure!"),
            ('f', "That move failed."),
            ('T', "You are dead."),
        ];
        self.remarks = remarks
            .into_iter()
            .filter(|&(tag, _)| has(tag))
            .map(|(_, text)| text.to_owned())
            .collect();
    }

    fn press(&mut self, key: Key) -> Option<String> {
        compass::for_key(key)
    }

    fn view(&self) -> KeyboardView {
        // It has room to spare on the far sides, since the cave's size is not known.
        let side = self.visited.keys().map(|&(x, y)| x.max(y) + 1).fold(10, i32::max);
        let (seat, on_screen) = (Seat::from_index(0), |(x, y)| Pos { x: x - 1, y: side - y });
        let mut field = Field::empty(Arc::new(Terrain::open(side, side)));
        let notes = self.visited.iter().filter_map(|(&room, feature)| Some((room, (*feature)?)));
        field.things.extend(notes.map(|(room, feature)| Thing {
            at: on_screen(room),
            kind: feature as usize,
            audience: Audience::Everyone,
        }));
        field.tokens.push(Token { seat, at: on_screen(self.here), heading: None });
        let sight = Sight {
            cells: self.visited.keys().copied().map(on_screen).collect(),
            ..Sight::default()
        };
        let badges = vec![format!("you are at {:?}", self.here)];
        let (field, own) = (field.known_to(seat, sight), Vitals { gauges: Vec::new(), badges });
        KeyboardView {
            frame: Frame::of_field("the rooms that you have been in", field, vec![own]),
            remarks: self.remarks.clone(),
            menu: None,
        }
    }
}
