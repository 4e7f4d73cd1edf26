//! A match of Wumpus. Rooms count from (1, 1), with y growing to the north.

use std::sync::Arc;

use super::{Rules, draw};
use crate::{
    Answer, Chance, Fault, Match, Prompt, Seat, Statistic, Tally,
    chance::digest,
    compass,
    frame::{Frame, Heading, News, Pos, Terrain},
    wire::Lines,
};

const ENTRANCE: Pos = Pos { x: 1, y: 1 };

/// What is in a room, or else sensed there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RoomFeature {
    Wumpus,
    Pit,
    Treasure,
    Stench,
    Breeze,
    StenchAndBreeze,
}

impl RoomFeature {
    pub fn of_senses(stench: bool, breeze: bool) -> Option<Self> {
        match (stench, breeze) {
            (false, false) => None,
            (true, false) => Some(Self::Stench),
            (false, true) => Some(Self::Breeze),
            (true, true) => Some(Self::StenchAndBreeze),
        }
    }

    /// The news of an agent that walks into it.
    fn verb(self) -> Option<&'static str> {
        match self {
            Self::Wumpus => Some("was eaten"),
            Self::Pit => Some("fell into a pit"),
            Self::Treasure => Some("found the treasure"),
            Self::Stench | Self::Breeze | Self::StenchAndBreeze => None,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Agent {
    at: Pos,
    heading: Heading,
    /// What it has walked into.
    met: Option<RoomFeature>,
    is_gone: bool,
    /// The direction in which it met the edge, until it has been told.
    bumped: Option<Heading>,
}

#[derive(Clone, Debug)]
pub(super) struct Cave {
    rules: Rules,
    /// The cave in a ring of wall, so that rooms are its positions, upside down.
    terrain: Arc<Terrain>,
    contents: Arc<[Option<RoomFeature>]>,
    agents: Vec<Agent>,
    /// For the views: whether each agent has walked into each room.
    visited: Vec<bool>,
    turn: u32,
    news: Vec<News>,
}

impl Cave {
    pub fn new(rules: Rules, count: usize, seed: u64) -> Self {
        let terrain = Terrain::walled(rules.width, rules.height);
        let mut rooms: Vec<usize> = terrain
            .positions()
            .filter(|&at| at != ENTRANCE && !terrain.is_wall(at))
            .filter_map(|at| terrain.index(at))
            .collect();
        Chance::new(seed, 0).shuffle(&mut rooms);
        let mut contents = vec![None; terrain.walls.len()];
        let hidden = [RoomFeature::Wumpus, RoomFeature::Treasure]
            .into_iter()
            .chain(std::iter::repeat_n(RoomFeature::Pit, rules.pits));
        rooms.into_iter().zip(hidden).for_each(|(room, feature)| contents[room] = Some(feature));
        let agent = Agent {
            at: ENTRANCE,
            heading: Heading::North,
            met: None,
            is_gone: false,
            bumped: None,
        };
        Self {
            rules,
            terrain: Arc::new(terrain),
            visited: vec![false; count * contents.len()],
            contents: contents.into(),
            agents: vec![agent; count],
            turn: 0,
            news: Vec::new(),
        }
    }

    fn content(&self, at: Pos) -> Option<RoomFeature> {
        self.contents[self.terrain.index(at)?]
    }

    /// Whether there is a stench, and whether there is a breeze.
    fn senses(&self, at: Pos) -> [bool; 2] {
        [RoomFeature::Wumpus, RoomFeature::Pit].map(|source| {
            Heading::ALL
                .into_iter()
                .any(|heading| self.content(at.towards(heading, 1)) == Some(source))
        })
    }

    /// The element of `visited` for a seat and a room.
    fn visit(&self, seat: Seat, room: Pos) -> usize {
        seat.index() * self.contents.len() + (room.y * self.terrain.width + room.x) as usize
    }
}

impl Match for Cave {
    fn is_over(&self) -> bool {
        let is_found = self.agents.iter().any(|agent| agent.met == Some(RoomFeature::Treasure));
        self.turn >= self.rules.turns
            || is_found
            || !Seat::all(self.agents.len()).any(|seat| self.must_act(seat))
    }

    fn must_act(&self, seat: Seat) -> bool {
        let agent = &self.agents[seat.index()];
        agent.met.is_none() && !agent.is_gone
    }

    fn moves(&self, _: Seat) -> Box<dyn Iterator<Item = Answer> + '_> {
        compass::all()
    }

    fn write_percept(&mut self, seat: Seat, prompt: Prompt<'_>, out: &mut Vec<u8>) {
        let out = &mut Lines(out);
        let Agent { at, met, bumped, .. } = self.agents[seat.index()];
        if prompt.first {
            out.tag(b'I')
                .number(seat.id())
                .number(self.agents.len())
                .number(self.rules.turns)
                .end();
        }
        out.tag(b'a').number(at.x).number(at.y).end();
        let [stench, breeze] = self.senses(at);
        let glitter = met == Some(RoomFeature::Treasure);
        for (tag, is_sensed) in [(b's', stench), (b'b', breeze), (b'g', glitter)] {
            if is_sensed {
                out.tag(tag).end();
            }
        }
        out.failure(prompt.refused, bumped.map(compass::letter));
        if let Some(doom @ (RoomFeature::Wumpus | RoomFeature::Pit)) = met {
            out.tag(b'T').letter(if doom == RoomFeature::Pit { 'P' } else { 'W' }).end();
        }
    }

    fn mark_told(&mut self, seat: Seat) {
        self.agents[seat.index()].bumped = None;
    }

    fn withdraw(&mut self, seat: Seat) {
        self.agents[seat.index()].is_gone = true;
    }

    fn step(&mut self, answers: &[Option<Answer>]) -> Result<(), Fault> {
        self.turn += 1;
        self.news.clear();
        for (seat, answer) in Seat::all(answers.len()).zip(answers) {
            let Some(heading) =
                answer.as_ref().filter(|_| self.must_act(seat)).map(compass::heading)
            else {
                continue;
            };
            let (from, (dx, dy)) = (self.agents[seat.index()].at, heading.delta());
            let to = Pos { x: from.x + dx, y: from.y - dy };
            let (is_edge, met) = (self.terrain.is_wall(to), self.content(to));
            self.agents[seat.index()] = Agent {
                at: if is_edge { from } else { to },
                heading,
                met,
                is_gone: false,
                bumped: is_edge.then_some(heading),
            };
            let visit = self.visit(seat, to);
            self.visited[visit] = true;
            if let Some(verb) = met.and_then(RoomFeature::verb) {
                self.news.push(News::major(seat, verb, None));
            }
        }
        Ok(())
    }

    fn tally(&self, seat: Seat) -> Tally {
        match self.agents[seat.index()].met {
            None => Tally::default(),
            Some(RoomFeature::Treasure) => Tally { score: 1, ..Tally::default() },
            Some(_) => Tally { score: -1, deaths: 1, ..Tally::default() },
        }
    }

    fn statistics(&self, seat: Seat) -> Vec<Statistic> {
        vec![Statistic { name: "deaths", value: self.tally(seat).deaths }]
    }

    fn digest(&self) -> u64 {
        let parts = |a: &Agent| {
            let [stench, breeze] = self.senses(a.at);
            [
                a.at.x as u64,
                a.at.y as u64,
                a.met.map_or(0, |feature| feature as u64 + 1),
                stench.into(),
                breeze.into(),
            ]
        };
        self.agents.iter().flat_map(parts).fold(self.turn.into(), digest)
    }

    fn news(&self) -> Vec<News> {
        self.news.clone()
    }

    fn frame(&self, viewer: Option<Seat>) -> Frame {
        let rooms = || self.terrain.positions().filter(|&room| !self.terrain.is_wall(room));
        let feature = |room: Pos| {
            let [stench, breeze] = self.senses(room);
            Some((room, self.content(room).or(RoomFeature::of_senses(stench, breeze))?))
        };
        let explorer = |(seat, agent): (Seat, &Agent)| draw::Explorer {
            seat,
            room: agent.at,
            heading: Some(agent.heading),
            senses: self.senses(agent.at),
            is_dead: self.tally(seat).deaths > 0,
            is_gone: agent.is_gone,
            visited: rooms()
                .filter(|&room| room == ENTRANCE || self.visited[self.visit(seat, room)])
                .collect(),
        };
        let explorers = Seat::all(self.agents.len()).zip(&self.agents).map(explorer);
        let size = (self.rules.width, self.rules.height);
        draw::frame("", size, rooms().filter_map(feature), explorers, viewer)
    }

    fn fork(&self) -> Box<dyn Match> {
        Box::new(self.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Wumpus is at (1, 3), a pit at (3, 1) and the treasure at (2, 2).
    fn after(turns: &str) -> (Vec<String>, Vec<i64>, bool) {
        let agents = turns.split(' ').next().unwrap().len();
        let mut cave = Cave::new(Rules { width: 3, height: 3, pits: 1, turns: 9 }, agents, 0);
        let place = |at: Pos| {
            [
                ((1, 3), RoomFeature::Wumpus),
                ((3, 1), RoomFeature::Pit),
                ((2, 2), RoomFeature::Treasure),
            ]
            .into_iter()
            .find(|(xy, _)| *xy == (at.x, at.y))
        };
        cave.contents =
            cave.terrain.positions().map(|at| place(at).map(|(_, feature)| feature)).collect();
        turns.split(' ').for_each(|turn| {
            cave.step(&turn.bytes().map(|letter| compass::parse(&[letter])).collect::<Vec<_>>())
                .unwrap()
        });
        let mut told = |seat| {
            let mut out = Vec::new();
            cave.write_percept(seat, Prompt::default(), &mut out);
            String::from_utf8(out).unwrap().replace('\0', "|")
        };
        let messages = Seat::all(agents).map(&mut told).collect();
        (messages, Seat::all(agents).map(|seat| cave.tally(seat).score).collect(), cave.is_over())
    }

    #[test]
    fn north_and_east_add_one_the_edge_stays_put_and_dangers_are_sensed_beside_them() {
        assert_eq!(after("NES-").0, ["#a 1 2|#s|", "#a 2 1|#b|", "#a 1 1|#f S|", "#a 1 1|"]);
    }

    #[test]
    fn the_dead_play_no_more_and_those_who_find_the_treasure_together_tie() {
        assert_eq!(
            after("NE- NE- SW-"),
            (
                vec!["#a 1 3|#T W|".into(), "#a 3 1|#T P|".into(), "#a 1 1|".into()],
                vec![-1, -1, 0],
                false
            )
        );
        assert_eq!(
            after("NEN EN-"),
            (
                vec!["#a 2 2|#g|".into(), "#a 2 2|#g|".into(), "#a 1 2|#s|".into()],
                vec![1, 1, 0],
                true
            )
        );
        assert!(after("N N").2);
    }

    #[test]
    fn each_thing_has_a_room_of_its_own_and_never_the_entrance() {
        for seed in 0..50 {
            let cave = Cave::new(Rules { width: 3, height: 2, pits: 3, turns: 1 }, 1, seed);
            assert_eq!((cave.contents.iter().flatten().count(), cave.content(ENTRANCE)), (5, None));
        }
    }
}
