//! What the page's script reads. `data.js` declares the same types.

use std::collections::HashMap;

use arena_games::{
    Seat,
    frame::{self, Axes, Field, Kind, Terrain, Vitals},
};
use arena_host::{
    Standing, Status,
    drawing::Drawing,
    replay::{Playback, Spoken},
};
use serde::Serialize;

use super::{
    Options,
    beliefs::{self, Beliefs, Redrawn},
    panels::{self, Panel},
    records::{Agent, Beam, Burst, Carried, Gauge, News, Sight, Tally, Thing, Token},
};
use crate::palette::Palette;

#[derive(Serialize)]
pub(super) struct Summary {
    game: String,
    maze: Option<String>,
    seed: Option<String>,
    last: usize,
    /// The size of the field, or 0 if there is none.
    width: i32,
    height: i32,
    /// `1` for a wall, row by row.
    walls: String,
    axes: Option<Axes>,
    shows_visits: bool,
    legend: &'static [Kind],
    /// The names of the game's statistics.
    statistics: Vec<&'static str>,
    agents: Vec<Agent>,
    news: Vec<News>,
    warning: Option<String>,
    has_lines: bool,
    /// One for each seat, or none on a public page.
    reports: Vec<Beliefs>,
    colours: [[u8; 3]; 8],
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
    let (terms, frame) = (referee.terms(), referee.game().frame(None));
    let (outline, no_terrain) = (terms.setup.game().outline(), Terrain::open(0, 0));
    let terrain = frame.field().map_or(&no_terrain, |field| &field.terrain);
    let statistics = referee.game().statistics(Seat::from_index(0));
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
        axes: frame.field().and_then(|field| field.axes),
        shows_visits: frame.field().is_some_and(|field| field.shows_visits),
        legend: terms.setup.game().legend(),
        statistics: statistics.iter().map(|statistic| statistic.name).collect(),
        agents: referee
            .seats()
            .map(|seat| Agent {
                name: name(seat),
                colour: Palette::of(outline).colour(seat),
                role: outline.roles.get(seat.index()).cloned(),
            })
            .collect(),
        news: playback.news().iter().map(News::from).collect(),
        warning: options.warning.clone(),
        has_lines: public.is_none(),
        reports: match public {
            Some(_) => Vec::new(),
            None => referee.seats().map(|seat| beliefs::report(playback, seat)).collect(),
        },
        colours: beliefs::colours(),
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
    #[serde(skip_serializing_if = "Vec::is_empty")]
    panels: Vec<Panel>,
    /// In real time, the seconds since the start.
    #[serde(skip_serializing_if = "Option::is_none")]
    time: Option<f64>,
    seats: Vec<SeatState>,
}

#[derive(Serialize)]
struct SeatState {
    tally: Tally,
    #[serde(skip_serializing_if = "Option::is_none")]
    out: Option<Status>,
    gauges: Vec<Gauge>,
    badges: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    items: Vec<Carried>,
    /// Which parts of the field it perceives.
    sight: Sight,
    /// What it is shown in place of the spectator's panels, if that differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    panels: Option<Vec<Panel>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    hides_scores: bool,
    /// One a line, each after a mark: `<` received, `>` sent, `|` printed or `!` a remark.
    lines: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    drawing: Option<Redrawn>,
}

/// What the chunk has told the page so far.
#[derive(Default)]
pub(super) struct Known {
    things: Option<Vec<frame::Thing>>,
    drawings: HashMap<Seat, Drawing>,
}

/// The moment at the cursor.
pub(super) fn moment(playback: &mut Playback, options: &Options, known: &mut Known) -> Moment {
    let (frame, outcome) = (playback.now().game().frame(None), playback.now().outcome());
    let no_field = Field::empty(Terrain::open(0, 0).into());
    let (field, panels) = (frame.field().unwrap_or(&no_field), panels::of(&frame));
    let have_changed = known.things.as_ref() != Some(&field.things);
    let things = have_changed.then(|| field.things.iter().map(Thing::from).collect());
    // A field for each seat would make the page several times as large, so its sight stands for that.
    let has_own_panels =
        !panels.is_empty() && playback.now().terms().setup.game().outline().is_hidden;
    let seat = |(standing, vitals): (&Standing, &Vitals)| {
        let (game, id) = (playback.now().game(), standing.id);
        let own = has_own_panels.then(|| game.frame(Some(id)));
        let statistics = game.statistics(id).iter().map(|statistic| statistic.value).collect();
        let sight = field.sights.get(id.index()).cloned().unwrap_or_default();
        SeatState {
            tally: Tally { rank: standing.rank, score: standing.score, statistics },
            out: Some(standing.status).filter(|&status| status != Status::Finished),
            gauges: vitals.gauges.iter().map(Gauge::from).collect(),
            badges: vitals.badges.clone(),
            items: vitals
                .items
                .iter()
                .map(|it| Carried { kind: it.kind, count: it.count })
                .collect(),
            sight: Sight {
                cells: sight.cells.iter().filter_map(|&at| field.terrain.index(at)).collect(),
                whole_board: sight.whole_board,
                all_tokens: sight.all_tokens,
            },
            panels: own.as_ref().map(panels::of),
            hides_scores: own.is_some_and(|own| own.hides_scores),
            lines: match options.public_names {
                Some(_) => String::new(),
                None => playback
                    .exchange(id)
                    .iter()
                    .map(Spoken::parts)
                    .flat_map(|(mark, text)| [mark, text, "\n"])
                    .collect(),
            },
            drawing: match options.public_names {
                Some(_) => None,
                None => {
                    beliefs::redrawn(playback, &frame, id, known.drawings.entry(id).or_default())
                }
            },
        }
    };
    let seats = outcome.agents.iter().zip(&frame.vitals).map(seat).collect();
    if have_changed {
        known.things = Some(field.things.clone());
    }
    Moment {
        turn: outcome.turns,
        things,
        tokens: field.tokens.iter().map(Token::from).collect(),
        beams: field.beams.iter().map(Beam::from).collect(),
        bursts: field.bursts.iter().map(|at| Burst { x: at.x, y: at.y }).collect(),
        panels,
        time: frame.time.map(panels::seconds),
        seats,
    }
}
