//! Wumpus from the keyboard, with the notes that a person would keep on paper.

use std::collections::BTreeMap;

use arena_client::Message;

use super::{MAX_SIDE, cave::RoomFeature, draw};
use crate::{Key, KeyboardAgent, KeyboardView, Seat, compass, frame::Pos};

#[derive(Debug, Default)]
pub(super) struct WumpusKeyboard {
    id: u16,
    here: (i32, i32),
    senses: [bool; 2],
    is_dead: bool,
    visited: BTreeMap<(i32, i32), Option<RoomFeature>>,
    remarks: Vec<String>,
}

impl KeyboardAgent for WumpusKeyboard {
    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        compass::KEYS
    }

    fn read(&mut self, message: Message<'_>) {
        self.id = message.line('I').and_then(|line| line.field(0)).unwrap_or(self.id);
        let coordinate = |index| {
            message.line('a').and_then(|line| line.field(index)).unwrap_or(1i32).clamp(1, MAX_SIDE)
        };
        self.here = (coordinate(0), coordinate(1));
        let has = |tag| message.line(tag).is_some();
        (self.senses, self.is_dead) = ([has('s'), has('b')], has('T'));
        let met = match message.line('T').map(|line| line.field(0)) {
            Some(Some('P')) => Some(RoomFeature::Pit),
            Some(_) => Some(RoomFeature::Wumpus),
            None => has('g').then_some(RoomFeature::Treasure),
        };
        self.visited.insert(self.here, met.or(RoomFeature::of_senses(has('s'), has('b'))));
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
        let (seat, room) = (Seat::nearest(self.id), |(x, y)| Pos { x, y });
        let notes = self.visited.iter().filter_map(|(&at, feature)| Some((room(at), (*feature)?)));
        let own = draw::Explorer {
            seat,
            room: room(self.here),
            heading: None,
            senses: self.senses,
            is_dead: self.is_dead,
            is_gone: false,
            visited: self.visited.keys().copied().map(room).collect(),
        };
        let (title, own) = ("your rooms", [own].into_iter());
        let frame = draw::frame(title, (side, side), notes, own, Some(seat));
        KeyboardView { frame, remarks: self.remarks.clone(), menu: None }
    }
}
