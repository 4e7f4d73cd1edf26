//! Drawing a described game.

use std::sync::Arc;

use super::play::DescribedMatch;
use crate::frame::{Card, Frame, News, Terrain};

pub(super) fn frame(played: &DescribedMatch) -> Frame {
    let cards = vec![Card::default(); played.players.len()];
    Frame { cards, ..Frame::empty(Arc::new(Terrain::open(1, 1))) }
}

pub(super) fn news(_: &DescribedMatch) -> Vec<News> {
    Vec::new()
}
