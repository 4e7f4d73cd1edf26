//! A match of Snake.

use std::{collections::VecDeque, sync::Arc};

use super::{Rules, draw};
use crate::{
    Answer, Chance, Fault, Match, Prompt, Seat, Statistic, Tally,
    chance::digest,
    compass,
    frame::{Frame, Heading, News, Pos, Terrain},
    wire::Lines,
};

#[derive(Clone, Debug)]
struct Snake {
    /// From the head on. It is empty once the agent is out.
    body: VecDeque<Pos>,
    heading: Heading,
    /// Its length, which outlasts its body.
    score: usize,
    /// The direction in which it was blocked, until it has been told.
    blocked: Option<Heading>,
}

#[derive(Clone, Debug)]
pub(super) struct Pit {
    rules: Rules,
    terrain: Arc<Terrain>,
    owners: Vec<Option<Seat>>,
    snakes: Vec<Snake>,
    /// There is none while no cell is free.
    vitamin: Option<Pos>,
    turn: u32,
    news: Vec<News>,
    places: Chance,
    orders: Chance,
}

impl Pit {
    pub fn new(rules: Rules, agents: usize, seed: u64) -> Self {
        let terrain = Arc::new(Terrain::open(rules.width, rules.height));
        let [places, orders] = [0, 1].map(|stream| Chance::new(seed, stream));
        let owners = vec![None; terrain.walls.len()];
        let mut pit = Self {
            rules,
            terrain,
            owners,
            snakes: Vec::new(),
            vitamin: None,
            turn: 0,
            news: Vec::new(),
            places,
            orders,
        };
        for seat in Seat::all(agents) {
            let start = pit.draw_free().expect("the setup admitted them");
            let heading = Heading::ALL[pit.places.below(4) as usize];
            pit.snakes.push(Snake { body: VecDeque::new(), heading, score: 0, blocked: None });
            pit.grow(seat, start);
        }
        pit.vitamin = pit.draw_free();
        pit
    }

    fn draw_free(&mut self) -> Option<Pos> {
        let free: Vec<Pos> = self
            .terrain
            .positions()
            .zip(&self.owners)
            .filter(|(_, owner)| owner.is_none())
            .map(|(at, _)| at)
            .collect();
        self.places.pick(&free)
    }

    fn set_owner(&mut self, at: Pos, owner: Option<Seat>) {
        self.owners[self.terrain.index(at).expect("snakes stay on the grid")] = owner;
    }

    fn grow(&mut self, seat: Seat, head: Pos) {
        self.set_owner(head, Some(seat));
        let snake = &mut self.snakes[seat.index()];
        snake.body.push_front(head);
        snake.score = snake.body.len();
    }

    fn shrink(&mut self, seat: Seat) {
        let snake = &mut self.snakes[seat.index()];
        if snake.body.len() > 1
            && let Some(tail) = snake.body.pop_back()
        {
            snake.score = snake.body.len();
            self.set_owner(tail, None);
        }
    }

    fn advance(&mut self, seat: Seat) {
        let snake = &self.snakes[seat.index()];
        let (ahead, heading) = (snake.body[0].towards(snake.heading, 1), snake.heading);
        let is_tail_of = |other: Seat| {
            other != seat
                && self.snakes[other.index()].body.iter().skip(1).next_back() == Some(&ahead)
        };
        match self.terrain.index(ahead).map(|index| self.owners[index]) {
            Some(None) if self.vitamin == Some(ahead) => {
                self.grow(seat, ahead);
                self.vitamin = None;
                self.news.push(News::minor(seat, "ate the vitamin"));
            }
            Some(None) => {
                self.grow(seat, ahead);
                self.shrink(seat);
            }
            Some(Some(other)) if is_tail_of(other) => {
                self.shrink(other);
                self.grow(seat, ahead);
                self.news.push(News::major(seat, "bit", Some(other)));
            }
            _ => {
                self.shrink(seat);
                self.snakes[seat.index()].blocked = Some(heading);
            }
        }
        if self.vitamin.is_none() {
            self.vitamin = self.draw_free();
        }
    }

    fn living(&self) -> impl Iterator<Item = (Seat, &Snake)> {
        Seat::all(self.snakes.len()).zip(&self.snakes).filter(|(_, snake)| !snake.body.is_empty())
    }

    fn is_won(&self) -> bool {
        self.snakes.iter().any(|snake| snake.score >= self.rules.target_length)
    }
}

impl Match for Pit {
    fn is_over(&self) -> bool {
        self.turn >= self.rules.turns || self.is_won()
    }

    fn must_act(&self, seat: Seat) -> bool {
        !self.snakes[seat.index()].body.is_empty()
    }

    fn moves(&self, _: Seat) -> Box<dyn Iterator<Item = Answer> + '_> {
        compass::all()
    }

    fn write_percept(&mut self, seat: Seat, prompt: Prompt<'_>, out: &mut Vec<u8>) {
        let (out, Rules { width, height, target_length, turns }) = (&mut Lines(out), self.rules);
        if prompt.first {
            out.tag(b'I')
                .number(seat.id())
                .number(width)
                .number(height)
                .number(target_length)
                .number(self.snakes.len())
                .number(turns)
                .end();
        }
        if let Some(Pos { x, y }) = self.vitamin {
            out.tag(b'v').number(x).number(y).end();
        }
        for (owner, snake) in self.living() {
            out.tag(b's').number(owner.id());
            for at in &snake.body {
                out.number(at.x).number(at.y);
            }
            out.end();
        }
        out.failure(prompt.refused, self.snakes[seat.index()].blocked.map(compass::letter));
    }

    fn mark_told(&mut self, seat: Seat) {
        self.snakes[seat.index()].blocked = None;
    }

    fn withdraw(&mut self, seat: Seat) {
        std::mem::take(&mut self.snakes[seat.index()].body)
            .into_iter()
            .for_each(|at| self.set_owner(at, None));
    }

    fn step(&mut self, answers: &[Option<Answer>]) -> Result<(), Fault> {
        self.turn += 1;
        self.news.clear();
        let mut order: Vec<Seat> = self.living().map(|(seat, _)| seat).collect();
        self.orders.shuffle(&mut order);
        for seat in order {
            let snake = &mut self.snakes[seat.index()];
            snake.heading = answers[seat.index()].as_ref().map_or(snake.heading, compass::heading);
            self.advance(seat);
            if self.snakes[seat.index()].score >= self.rules.target_length {
                self.news.push(News::major(seat, "won", None));
                break;
            }
        }
        Ok(())
    }

    fn tally(&self, seat: Seat) -> Tally {
        Tally { score: self.snakes[seat.index()].score as i64, ..Tally::default() }
    }

    fn statistics(&self, _: Seat) -> Vec<Statistic> {
        Vec::new()
    }

    fn digest(&self) -> u64 {
        let cell = |at: &Pos| (at.y * self.rules.width + at.x) as u64;
        let snakes = self.living().flat_map(|(_, snake)| {
            snake.body.iter().map(cell).chain([u64::MAX - snake.heading as u64])
        });
        snakes.chain(self.vitamin.iter().map(cell)).fold(self.turn.into(), digest)
    }

    fn news(&self) -> Vec<News> {
        self.news.clone()
    }

    fn frame(&self, viewer: Option<Seat>) -> Frame {
        let bodies = self
            .living()
            .map(|(seat, snake)| (seat, snake.body.iter().copied().collect(), snake.heading));
        let lengths = self.snakes.iter().map(|snake| snake.score);
        draw::frame(self.rules, self.vitamin, bodies, lengths, viewer)
    }

    fn fork(&self) -> Box<dyn Match> {
        Box::new(self.clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Snakes on a row of `width` cells, above an empty row.
    fn after(
        width: i32,
        vitamin: i32,
        snakes: &[&[i32]],
        answers: &str,
        seed: u64,
    ) -> (String, Pit) {
        let mut pit =
            Pit::new(Rules { width, height: 2, target_length: 4, turns: 9 }, snakes.len(), seed);
        Seat::all(snakes.len()).for_each(|seat| pit.withdraw(seat));
        for (seat, body) in Seat::all(snakes.len()).zip(snakes) {
            body.iter().rev().for_each(|&x| pit.grow(seat, Pos { x, y: 0 }));
            pit.snakes[seat.index()].heading = Heading::East;
        }
        pit.vitamin = Some(Pos { x: vitamin, y: 0 });
        pit.step(&answers.bytes().map(|letter| compass::parse(&[letter])).collect::<Vec<_>>())
            .unwrap();
        (
            pit.owners[..width as usize]
                .iter()
                .map(|owner| owner.map_or(".".into(), |seat| seat.to_string()))
                .collect(),
            pit,
        )
    }

    #[test]
    fn each_row_of_the_table() {
        for (snakes, answers, expected) in [
            (&[&[1, 0][..]][..], "E", ".11...."),
            (&[&[5, 4]], "E", "....111"),
            (&[&[1, 0]], "-", ".11...."),
            (&[&[1, 0]], "W", ".1....."),
            (&[&[1, 0]], "N", ".1....."),
            (&[&[1]], "N", ".1....."),
            (&[&[1, 0], &[2]], "EN", ".12...."),
        ] {
            assert_eq!(after(7, 6, snakes, answers, 1).0, expected, "{snakes:?} {answers}");
        }
    }

    #[test]
    fn a_tail_is_bitten_only_if_its_owner_has_not_moved_yet_and_the_order_is_even() {
        let bites = (0..400).filter(|&seed| match &*after(7, 6, &[&[0], &[2, 1]], "EE", seed).0 {
            "11.2..." => true,
            moved_first => {
                assert_eq!(moved_first, ".122...");
                false
            }
        });
        assert!((160..240).contains(&bites.count()));
    }

    #[test]
    fn reaching_the_target_ends_the_match_and_an_eaten_vitamin_moves_to_a_free_cell() {
        let (_, pit) = after(4, 3, &[&[2, 1, 0]], "E", 1);
        assert!(pit.is_over() && pit.vitamin.is_some_and(|at| at.y == 1));
    }
}
