//! Snake from the keyboard.

use arena_client::Message;

use super::{MAX_SIDE, draw};
use crate::{
    Key, KeyboardAgent, KeyboardView, Seat, compass,
    frame::{Frame, Heading, Pos},
};

#[derive(Debug, Default)]
pub(super) struct SnakeKeyboard {
    /// The ID, the width, the height and the target length.
    terms: [u16; 4],
    vitamin: Option<Pos>,
    snakes: Vec<(Seat, Vec<Pos>)>,
    was_blocked: bool,
    last: Option<String>,
}

impl KeyboardAgent for SnakeKeyboard {
    fn keys(&self) -> &'static [(&'static str, &'static str)] {
        compass::KEYS
    }

    fn read(&mut self, message: Message<'_>) {
        if let Some(line) = message.line('I') {
            self.terms = std::array::from_fn(|index| line.field(index).unwrap_or(1));
        }
        let cells = |numbers: &[u16]| -> Vec<Pos> {
            numbers.chunks_exact(2).map(|xy| Pos { x: xy[0].into(), y: xy[1].into() }).collect()
        };
        self.vitamin =
            message.line('v').and_then(|line| cells(&line.fields().collect::<Vec<_>>()).pop());
        let snakes = message
            .lines()
            .filter(|line| line.tag() == 's')
            .map(|line| line.fields().collect::<Vec<u16>>());
        self.snakes = snakes
            .filter_map(|numbers| {
                numbers.split_first().map(|(&id, rest)| (Seat::nearest(id), cells(rest)))
            })
            .collect();
        self.was_blocked = message.line('f').is_some();
    }

    fn press(&mut self, key: Key) -> Option<String> {
        compass::for_key(key).inspect(|answer| self.last = Some(answer.clone()))
    }

    fn coast(&self) -> Option<String> {
        self.last.clone().or_else(|| Some("E".to_owned()))
    }

    fn view(&self) -> KeyboardView {
        let ([id, width, height, target], side) =
            (self.terms, |length: u16| i32::from(length).clamp(1, MAX_SIDE));
        let away_from_neck = |body: &[Pos]| {
            Heading::ALL
                .into_iter()
                .find(|&heading| body.get(1) == Some(&body[0].towards(heading, -1)))
        };
        let bodies = self.snakes.iter().filter(|(_, body)| !body.is_empty());
        let bodies = bodies.map(|(seat, body)| {
            (*seat, body.clone(), away_from_neck(body).unwrap_or(Heading::North))
        });
        let (field, own) =
            (draw::field(side(width), side(height), self.vitamin, bodies), Seat::nearest(id));
        let length = field.tokens.iter().filter(|token| token.seat == own).count();
        let vitals = vec![draw::vitals(length, target.into())];
        let remarks = [
            Some(format!("You are snake {id}.")),
            self.was_blocked.then(|| "That move failed.".to_owned()),
        ];
        KeyboardView {
            frame: Frame::of_field("north is up", field.known_to(own, draw::FULL_SIGHT), vitals),
            remarks: remarks.into_iter().flatten().collect(),
            menu: None,
        }
    }
}
