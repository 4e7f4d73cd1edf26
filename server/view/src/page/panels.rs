//! The panels that are not fields, as the page's script reads them.

use arena_games::{
    Time,
    frame::{self, Content, Frame},
};
use serde::Serialize;

use super::records::{Card, Piece, Row, Square};

#[derive(Serialize)]
pub(super) struct Panel {
    title: String,
    #[serde(flatten)]
    body: Body,
}

#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
enum Body {
    Grid {
        columns: Vec<String>,
        rows: Vec<String>,
        block: Option<(usize, usize)>,
        holes: Vec<(i32, i32)>,
        squares: Vec<Square>,
        pieces: Vec<Piece>,
    },
    Pegs(frame::Pegs),
    Cards {
        cards: Vec<Card>,
    },
    Table {
        rows: Vec<Row>,
        left_out: usize,
    },
    Text {
        paragraphs: Vec<String>,
    },
}

pub(super) fn seconds(time: Time) -> f64 {
    time.0 as f64 / 1e6
}

pub(super) fn of(frame: &Frame) -> Vec<Panel> {
    let panel = |panel: &frame::Panel| {
        Some(Panel { title: panel.title.clone(), body: body(&panel.content)? })
    };
    frame.panels.iter().filter_map(panel).collect()
}

fn body(content: &Content) -> Option<Body> {
    let square = |&frame::Square { at, piece, mark }| Square {
        x: at.x,
        y: at.y,
        piece,
        is_marked: mark.is_some(),
    };
    let piece = |frame::Piece { glyph, name, owner, fill }| Piece { glyph, name, owner, fill };
    let row = |frame::Row { cells, left, is_new }| Row { cells, left: left.map(seconds), is_new };
    let card = |card: &frame::Card| match card {
        frame::Card::FaceDown => Card { face: None, is_red: false },
        frame::Card::FaceUp { rank, suit } => Card {
            face: Some(rank.chars().chain(suit.map(frame::Suit::symbol)).collect()),
            is_red: suit.is_some_and(frame::Suit::is_red),
        },
    };
    Some(match content {
        Content::Field(_) => return None,
        Content::Grid(grid) => Body::Grid {
            columns: grid.columns.clone(),
            rows: grid.rows.clone(),
            block: grid.block,
            holes: grid.holes.iter().map(|at| (at.x, at.y)).collect(),
            squares: grid.squares.iter().map(square).collect(),
            pieces: grid.pieces.iter().cloned().map(piece).collect(),
        },
        Content::Pegs(pegs) => Body::Pegs(pegs.clone()),
        Content::Cards(hand) => Body::Cards { cards: hand.iter().map(card).collect() },
        Content::Table(table) => Body::Table {
            rows: table.rows.iter().cloned().map(row).collect(),
            left_out: table.left_out,
        },
        Content::Text(paragraphs) => Body::Text { paragraphs: paragraphs.clone() },
    })
}
