//! What the page's script reads. `data.js` declares the same types.

use arena_games::{
    Seat,
    frame::{self, Card, Kind},
};
use arena_host::{
    Standing, Status,
    replay::{Playback, Spoken},
};
use serde::Serialize;

use super::{
    Options,
    records::{Agent, Beam, Burst, Gauge, News, Sight, Tally, Thing, Token},
};
use crate::palette;

#[derive(Serialize)]
pub(super) struct Summary {
    game: String,
    maze: Option<String>,
    seed: Option<String>,
    last: usize,
    width: i32,
    height: i32,
    /// `1` for a wall, row by row.
    walls: String,
    legend: &'static [Kind],
    agents: Vec<Agent>,
    news: Vec<News>,
    warning: Option<String>,
    has_lines: bool,
}

impl Summary {
    pub fn title(&self) -> String {
        let names: Vec<&str> =
            self.agents.iter().take(4).map(|agent| agent.name.as_str()).collect();
        format!(
            "{}: {}{}",
            self.game,
            names.join(" v "),
            if self.agents.len() > 4 { " …" } else { "" }
        )
    }
}

pub(super) fn summary(playback: &Playback, options: &Options) -> Summary {
    let referee = playback.latest();
    let (terms, terrain) = (referee.terms(), referee.game().frame().terrain);
    let public = options.public_names.as_ref();
    let name =
        |seat: Seat| public.map_or(referee.name(seat), |names| &names[seat.index()]).to_owned();
    Summary {
        game: terms.setup.game().name().to_uppercase(),
        maze: terms.maze_name.clone(),
        seed: public.is_none().then(|| terms.seed.to_string()),
        last: playback.last_position(),
        width: terrain.width,
        height: terrain.height,
        walls: terrain.walls.iter().map(|&wall| if wall { '1' } else { '0' }).collect(),
        legend: terms.setup.game().legend(),
        agents: referee
            .seats()
            .map(|seat| Agent { name: name(seat), colour: palette::colour(seat) })
            .collect(),
        news: playback.news().iter().map(News::from).collect(),
        warning: options.warning.clone(),
        has_lines: public.is_none(),
    }
}

#[derive(Serialize)]
pub(super) struct Moment {
    turn: u32,
    /// Absent if nothing has changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    things: Option<Vec<Thing>>,
    tokens: Vec<Token>,
    beams: Vec<Beam>,
    bursts: Vec<Burst>,
    seats: Vec<SeatState>,
}

#[derive(Serialize)]
struct SeatState {
    tally: Tally,
    #[serde(skip_serializing_if = "Option::is_none")]
    out: Option<Status>,
    gauges: Vec<Gauge>,
    badges: Vec<String>,
    sight: Sight,
    /// One a line, each after a mark: `<` received, `>` sent, `|` printed or `!` a remark.
    lines: String,
}

/// The moment at the cursor. `known_things` is what the page has been told lies on the board.
pub(super) fn moment(
    playback: &mut Playback,
    options: &Options,
    known_things: &mut Option<Vec<frame::Thing>>,
) -> Moment {
    let frame = playback.now().game().frame();
    let have_changed = known_things.as_ref() != Some(&frame.things);
    let things = have_changed.then(|| frame.things.iter().map(Thing::from).collect());
    let outcome = playback.now().outcome();
    let seat = |(standing, card): (&Standing, Card)| SeatState {
        tally: Tally::from(standing),
        out: Some(standing.status).filter(|&status| status != Status::Finished),
        gauges: card.gauges.iter().map(Gauge::from).collect(),
        badges: card.badges,
        sight: Sight {
            cells: card.sight.cells.iter().filter_map(|&at| frame.terrain.index(at)).collect(),
            whole_board: card.sight.whole_board,
            all_tokens: card.sight.all_tokens,
        },
        lines: match options.public_names {
            Some(_) => String::new(),
            None => playback
                .exchange(standing.id)
                .iter()
                .map(Spoken::parts)
                .flat_map(|(mark, text)| [mark, text, "\n"])
                .collect(),
        },
    };
    let seats = outcome.agents.iter().zip(frame.cards).map(seat).collect();
    *known_things = Some(frame.things);
    Moment {
        turn: outcome.turns,
        things,
        tokens: frame.tokens.iter().map(Token::from).collect(),
        beams: frame.beams.iter().map(Beam::from).collect(),
        bursts: frame.bursts.iter().map(|at| Burst { x: at.x, y: at.y }).collect(),
        seats,
    }
}
