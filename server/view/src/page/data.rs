//! What the page's script reads. `data.js` declares the same types.

use arena_games::{
    Seat,
    frame::{Audience, Card, Kind, Thing},
};
use arena_host::{
    Standing, Status,
    replay::{Playback, Spoken},
};
use serde::Serialize;

use super::Options;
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
    agents: Vec<(String, [u8; 3])>,
    /// Position, actor, verb, target, and whether it is major.
    news: Vec<(usize, Seat, &'static str, Option<Seat>, bool)>,
    warning: Option<String>,
    has_lines: bool,
}

impl Summary {
    pub fn title(&self) -> String {
        let names: Vec<&str> = self.agents.iter().take(4).map(|(name, _)| name.as_str()).collect();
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
        agents: referee.seats().map(|seat| (name(seat), palette::colour(seat))).collect(),
        news: playback
            .news()
            .iter()
            .map(|&(at, news)| (at, news.actor, news.verb, news.target, news.major))
            .collect(),
        warning: options.warning.clone(),
        has_lines: public.is_none(),
    }
}

#[derive(Serialize)]
pub(super) struct Moment {
    turn: u32,
    /// x, y, kind and who sees it: an ID, 0 for nobody or -1 for all. Absent if nothing has changed.
    #[serde(skip_serializing_if = "Option::is_none")]
    things: Option<Vec<[i32; 4]>>,
    /// ID, x, y, and a heading clockwise from north, or -1.
    tokens: Vec<[i32; 4]>,
    /// ID, x, y, heading, length, and 1 for a hit.
    beams: Vec<[i32; 6]>,
    bursts: Vec<[i32; 2]>,
    seats: Vec<SeatState>,
}

#[derive(Serialize)]
struct SeatState {
    /// Rank, score, kills and deaths.
    tally: [i64; 4],
    #[serde(skip_serializing_if = "Option::is_none")]
    out: Option<Status>,
    gauges: Vec<(&'static str, u32, Option<u32>)>,
    badges: Vec<String>,
    /// The indices of the cells in view, and whether it knows the whole board and every token.
    sight: (Vec<usize>, bool, bool),
    /// One a line, each after a mark: `<` received, `>` sent, `|` printed or `!` a remark.
    lines: String,
}

/// The moment at the cursor. `known_things` is what the page has been told lies on the board.
pub(super) fn moment(
    playback: &mut Playback,
    options: &Options,
    known_things: &mut Option<Vec<Thing>>,
) -> Moment {
    let frame = playback.now().game().frame();
    let id = |seat: Seat| i32::from(seat.id());
    let things = (known_things.as_ref() != Some(&frame.things)).then(|| {
        let viewer = |audience| match audience {
            Audience::Everyone => -1,
            Audience::Nobody => 0,
            Audience::Only(seat) => id(seat),
        };
        frame
            .things
            .iter()
            .map(|thing| [thing.at.x, thing.at.y, thing.kind as i32, viewer(thing.audience)])
            .collect()
    });
    let outcome = playback.now().outcome();
    let seat = |(standing, card): (&Standing, Card)| SeatState {
        tally: [
            standing.rank as i64,
            standing.score,
            standing.kills.into(),
            standing.deaths.into(),
        ],
        out: Some(standing.status).filter(|&status| status != Status::Finished),
        gauges: card.gauges.iter().map(|gauge| (gauge.name, gauge.value, gauge.full)).collect(),
        badges: card.badges,
        sight: (
            card.sight.cells.iter().filter_map(|&at| frame.terrain.index(at)).collect(),
            card.sight.whole_board,
            card.sight.all_tokens,
        ),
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
        tokens: frame
            .tokens
            .iter()
            .map(|t| [id(t.seat), t.at.x, t.at.y, t.heading.map_or(-1, |h| h as i32)])
            .collect(),
        beams: frame
            .beams
            .iter()
            .map(|b| [id(b.seat), b.from.x, b.from.y, b.heading as i32, b.length, b.hit.into()])
            .collect(),
        bursts: frame.bursts.iter().map(|at| [at.x, at.y]).collect(),
        seats,
    }
}
