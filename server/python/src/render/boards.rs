//! Panels as boards of tiles.

use arena_games::{
    Seat,
    frame::{Card, Field, Grid, Guess, Heading, Kind, Pegs, Pos, Token},
    plain_text,
};

use super::{Board, Colour, FLOOR, Figure, INK, PAGE, Tile, WALL};

const VISITED: Colour = [58, 58, 78];
const DANGER: Colour = [175, 0, 0];
/// The first colours of the viewers, with the roles that are known to want one.
const SEATS: [Colour; 8] = [
    [0, 215, 255],
    [255, 175, 0],
    [135, 255, 95],
    [255, 95, 175],
    [175, 135, 255],
    [255, 255, 135],
    [255, 135, 95],
    [95, 215, 175],
];
const NAMED: [(&str, Colour); 6] = [
    ("black", [135, 135, 175]),
    ("white", [255, 255, 255]),
    ("red", [255, 95, 95]),
    ("blue", [95, 175, 255]),
    ("green", [135, 255, 95]),
    ("yellow", [255, 255, 135]),
];

impl Tile {
    fn bare(ground: Colour, glyph: &str) -> Self {
        Self { ground, figure: Figure::None, colour: INK, glyph: glyph.into() }
    }

    fn set(&mut self, figure: Figure, colour: Colour, glyph: &str) {
        (self.figure, self.colour, self.glyph) = (figure, colour, plain_text(glyph));
    }
}

impl Board {
    fn new(title: String, columns: Vec<String>, rows: Vec<String>) -> Self {
        let tiles = vec![Tile::bare(FLOOR, "·"); columns.len() * rows.len()];
        Self { title, columns, rows, tiles, is_ruled: true }
    }

    fn change(&mut self, at: Pos, change: impl FnOnce(&mut Tile)) {
        let (x, y) = (at.x as usize, at.y as usize);
        if x < self.columns.len() && y < self.rows.len() {
            change(&mut self.tiles[y * self.columns.len() + x]);
        }
    }
}

pub struct Maker<'a> {
    pub legend: &'a [Kind],
    pub names: &'a [String],
}

impl Maker<'_> {
    pub fn colour(&self, seat: Seat) -> Colour {
        let name = self.names.get(seat.index());
        let named = NAMED.iter().find(|(known, _)| name.is_some_and(|name| name == known));
        named.map_or(SEATS[seat.index() % SEATS.len()], |&(_, colour)| colour)
    }

    pub fn field(&self, title: String, field: &Field) -> Board {
        let terrain = &field.terrain;
        let cell = |x, y| field.axes.map(|axes| axes.coordinates(Pos { x, y }));
        let name = |number: Option<i32>| number.map_or(String::new(), |it| it.to_string());
        let columns = (0..terrain.width).map(|x| name(cell(x, 0).map(|it| it.x))).collect();
        let rows = (0..terrain.height).map(|y| name(cell(0, y).map(|it| it.y))).collect();
        let mut board =
            Board { is_ruled: field.axes.is_some(), ..Board::new(title, columns, rows) };
        for (tile, &is_wall) in board.tiles.iter_mut().zip(&terrain.walls) {
            if is_wall {
                *tile = Tile { colour: WALL, ..Tile::bare(WALL, "██") };
            } else if !board.is_ruled {
                tile.glyph = "  ".into();
            }
        }
        for &at in field.sights.iter().filter(|_| field.shows_visits).flat_map(|it| &it.cells) {
            board.change(at, |tile| *tile = Tile::bare(VISITED, "░░"));
        }
        for thing in &field.things {
            let Kind { colour, glyph, .. } = self.legend[thing.kind];
            board.change(thing.at, |tile| tile.set(Figure::Disc, colour, glyph));
        }
        for beam in &field.beams {
            let glyph = [" │", "──"][beam.heading as usize % 2];
            for steps in 1..=beam.length {
                board.change(beam.from.towards(beam.heading, steps), |tile| {
                    tile.set(Figure::Beam(beam.heading), self.colour(beam.seat), glyph);
                });
            }
        }
        for &at in &field.bursts {
            board.change(at, |tile| *tile = Tile::bare(DANGER, "**"));
        }
        field.hits.iter().for_each(|&at| board.change(at, |tile| tile.ground = DANGER));
        field.bodies().for_each(|body| self.add_body(&mut board, body));
        board
    }

    fn add_body(&self, board: &mut Board, body: &[Token]) {
        for (index, &Token { seat, at, heading }) in body.iter().enumerate() {
            let near = &body[index.saturating_sub(1)..body.len().min(index + 2)];
            let joins = Heading::ALL.map(|way| near.iter().any(|it| it.at == at.towards(way, 1)));
            let arrow = heading.map_or(' ', |heading| ['▲', '►', '▼', '◄'][heading as usize]);
            let glyph = format!("{}{arrow}", seat.id() % 10);
            board.change(at, |it| {
                it.set(Figure::Body { joins, heading }, self.colour(seat), &glyph)
            });
        }
    }

    pub fn grid(&self, title: String, grid: &Grid) -> Board {
        let plain = |names: &[String]| names.iter().map(|name| plain_text(name)).collect();
        let mut board = Board::new(title, plain(&grid.columns), plain(&grid.rows));
        for &at in &grid.holes {
            board.change(at, |tile| *tile = Tile::bare(PAGE, " "));
        }
        for square in &grid.squares {
            let Some(piece) = square.piece.map(|index| &grid.pieces[index]) else { continue };
            board.change(square.at, |tile| match (piece.fill, piece.owner) {
                (Some(fill), _) => {
                    tile.set(Figure::None, fill, &piece.glyph);
                    tile.ground = fill;
                }
                (None, Some(seat)) => tile.set(Figure::Disc, self.colour(seat), &piece.glyph),
                (None, None) => tile.set(Figure::Label, INK, &piece.glyph),
            });
        }
        board
    }

    /// Each board has the code above its guesses, and their key pegs in the last column.
    pub fn pegs(&self, pegs: &Pegs) -> impl Iterator<Item = Board> {
        pegs.boards.iter().map(|guesses| {
            let rows =
                ["code".to_owned()].into_iter().chain((1..=pegs.rows).map(|n| n.to_string()));
            let title = format!("{} {}", guesses.seat, self.names[guesses.seat.index()]);
            let mut board = Board::new(title, vec![String::new(); pegs.length + 1], rows.collect());
            let made = guesses.guesses.iter().map(Option::as_ref).chain(std::iter::repeat(None));
            let rows = [None].into_iter().chain(made).zip(board.tiles.chunks_mut(pegs.length + 1));
            for (row, (guess, tiles)) in rows.enumerate() {
                let code = pegs.code.as_ref().filter(|_| row == 0);
                let colours = code.or(guess.map(|it: &Guess| &it.colours)).into_iter().flatten();
                for (tile, kind) in tiles.iter_mut().zip(colours.map(|&it| self.legend[it])) {
                    tile.set(Figure::Disc, kind.colour, kind.glyph.trim());
                }
                tiles[pegs.length] = Tile::bare(PAGE, "");
                if let Some(&Guess { black, white, .. }) = guess {
                    let glyph = "●".repeat(black) + &"○".repeat(white);
                    tiles[pegs.length] = Tile::bare(WALL, &glyph);
                    tiles[pegs.length].figure = Figure::KeyPegs { black, white };
                }
            }
            board
        })
    }
}

pub fn cards(title: String, cards: &[Card]) -> Board {
    let mut board = Board::new(title, vec![String::new(); cards.len()], vec![String::new()]);
    for (tile, card) in board.tiles.iter_mut().zip(cards) {
        match card {
            Card::FaceDown => tile.set(Figure::Card, WALL, "??"),
            Card::FaceUp { rank, suit } => {
                let is_red = suit.is_some_and(|suit| suit.is_red());
                let glyph: String = rank.chars().chain(suit.map(|suit| suit.symbol())).collect();
                tile.set(Figure::Card, if is_red { [255, 135, 135] } else { INK }, &glyph);
            }
        }
    }
    board
}
