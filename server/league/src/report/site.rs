//! The pages. The templates escape all text, and the pages have no script but the replays' own.

use std::{collections::HashMap, fs::File, io::BufReader};

use arena_games::{Seat, visible_lines};
use arena_host::{Status, replay::Playback};
use arena_view::page::{self, BASE_STYLE};
use askama::Template;

use super::{Graded, evidence::Appearance, grades::GradesPage, tables};
use crate::{
    Entry, Fixture, Format, Ledger, MatchId, Plan, PlayedFixture, Result, Role, Row, Session,
    Standings, folder::file_name, grade::Grade,
};

pub(super) const STYLE: &str = include_str!("../../templates/site.css");
/// The most faults, and the most lines of a log, on one page.
const FAULTS: usize = 3;
const LOG_LINES: usize = 300;

/// One form of the report.
pub(super) struct Site<'a> {
    pub plan: &'a Plan,
    pub ledger: &'a Ledger,
    pub standings: &'a Standings,
    pub matches: &'a [Vec<Appearance<'a>>],
    /// What each entry is called here.
    pub names: Vec<String>,
    /// The grades, in a form that shows them.
    pub graded: Option<Graded<'a>>,
    /// Leaves out seeds, replay files, and all that students wrote.
    pub is_public: bool,
    /// Whether a public form is written too.
    pub has_public_form: bool,
}

#[derive(Template)]
#[template(path = "index.html")]
struct Index<'a> {
    site: &'a Site<'a>,
    rows: &'a [Row],
    links: &'a [String],
    /// The ends of the axis that the intervals are drawn on.
    axis: (f64, f64),
}

#[derive(Template)]
#[template(path = "entry.html")]
struct EntryPage<'a> {
    site: &'a Site<'a>,
    row: &'a Row,
    entry: &'a Entry,
    rows: &'a [Row],
    links: &'a [String],
    faults: Vec<(MatchId, String)>,
    log: Option<(MatchId, String)>,
    grade: Option<&'a Grade>,
    usage: Option<String>,
}

impl Index<'_> {
    fn percent(&self, rating: &f64) -> String {
        format!("{:.1}%", 100.0 * (rating - self.axis.0) / (self.axis.1 - self.axis.0).max(1.0))
    }

    /// The class and the text of a cell of the cross table.
    fn cell(&self, row: &Row, column: &Row) -> (u32, String) {
        let record = self.site.standings.cross[row.entry][column.entry];
        let games = record.games();
        match (50 * (2 * record.wins + record.draws) + games / 2).checked_div(games) {
            Some(percent) => ((percent + 12) / 25, percent.to_string()),
            None => (5, String::new()),
        }
    }
}

impl Site<'_> {
    pub fn write(&self, session: &Session<'_>) -> Result {
        let (folder, top) = (session.folder, if self.is_public { "public/" } else { "" });
        let rows = self.rows();
        let links: Vec<String> =
            self.names.iter().map(|name| format!("{}.html", file_name(name))).collect();
        folder.write(format!("{top}standings.csv"), tables::standings(&rows))?;
        let json = serde_json::json!({ "version": 1, "game": self.plan.venues[0].game, "format": self.plan.format, "standings": rows });
        folder.write(format!("{top}standings.json"), format!("{json:#}\n"))?;
        let low = rows.iter().filter_map(|row| row.rating_low).fold(f64::MAX, f64::min);
        let axis = (low, rows.iter().filter_map(|row| row.rating_high).fold(low, f64::max));
        let index = match self.graded {
            Some(graded) => render(&GradesPage { site: self, graded, links: &links }),
            None => render(&Index { site: self, rows: &rows, links: &links, axis }),
        };
        folder.write(format!("{top}index.html"), index)?;

        folder.clear(&format!("{top}entries"))?;
        let write_entry = async |row: &Row, _: &_| {
            let (entry, faults, log) = (
                &self.plan.entries[row.entry],
                self.faults(row.entry)?,
                self.log(session, row.entry),
            );
            let page = render(&EntryPage {
                site: self,
                row,
                entry,
                rows: &rows,
                links: &links,
                faults,
                log,
                grade: self
                    .graded
                    .and_then(|it| it.grades.iter().find(|grade| grade.entry == row.entry)),
                usage: self.usage(row.entry)?,
            });
            folder.write(format!("{top}entries/{}", links[row.entry]), page).map(Some)
        };
        session.each("pages", rows.iter().collect(), write_entry, Ok)?;

        let featured = self.matches.iter().flatten().filter(|appearance| appearance.is_featured);
        let featured: HashMap<MatchId, &Fixture> =
            featured.map(|a| (a.fixture.id, a.fixture)).collect();
        let path = |fixture: &Fixture| format!("{top}watch/{}.html", fixture.id);
        let missing =
            featured.into_values().filter(|fixture| !folder.path(path(fixture)).exists()).collect();
        let write_replay = async |fixture: &Fixture, _: &_| match self.replay_page(session, fixture)
        {
            Some(page) => folder.write(path(fixture), page).map(Some),
            None => Ok(Some(())),
        };
        session.each("replay pages", missing, write_replay, Ok)
    }

    /// The standings under this form's names.
    fn rows(&self) -> Vec<Row> {
        let mut rows = self.standings.rows.clone();
        if self.is_public {
            for row in &mut rows {
                row.name.clone_from(&self.names[row.entry]);
                row.note.truncate(row.note.find(':').unwrap_or(row.note.len()));
            }
            // Entries that tie would otherwise be in the order of their real names.
            for tied in rows.chunk_by_mut(|a, b| a.rank == b.rank) {
                let apart: Vec<bool> = tied.iter().map(|row| row.apart_from_next).collect();
                tied.sort_by(|a, b| a.name.cmp(&b.name));
                tied.iter_mut().zip(apart).for_each(|(row, apart)| row.apart_from_next = apart);
            }
        }
        rows
    }

    fn faults(&self, entry: usize) -> Result<Vec<(MatchId, String)>> {
        let is_fault = |a: &&Appearance<'_>| {
            !self.is_public && a.was_played && a.result().status != Status::Finished
        };
        let fault = |appearance: &Appearance<'_>| {
            let (id, status) = (appearance.fixture.id, appearance.result().status);
            Ok((
                id,
                format!("{status}: {}", visible_lines(&self.ledger.detail(id, appearance.seat)?)),
            ))
        };
        self.matches[entry].iter().filter(is_fault).take(FAULTS).map(fault).collect()
    }

    /// What it used in its most useful match.
    fn usage(&self, entry: usize) -> Result<Option<String>> {
        let Some(first) = self.matches[entry].first().filter(|a| a.was_played && !self.is_public)
        else {
            return Ok(None);
        };
        let PlayedFixture { usage, machine, .. } = self.ledger.line(first.fixture.id)?;
        Ok(usage.iter().find(|used| used.id.index() == first.seat).map(|used| {
            let figures = [
                used.cpu_ms.map(|ms| format!("{ms:.0} ms of CPU time")),
                used.slowest_answer_ms.map(|ms| format!("{ms:.1} ms for its slowest answer")),
                used.peak_memory_mib.map(|mib| format!("{mib:.0} MiB of memory")),
            ];
            let figures = figures.into_iter().flatten().collect::<Vec<_>>().join(", ");
            format!("In the first of these, on {}: {figures}.", machine.unwrap_or_default())
        }))
    }

    /// The end of what an entry printed in its most useful match.
    fn log(&self, session: &Session<'_>, entry: usize) -> Option<(MatchId, String)> {
        let first = self.matches[entry].first().filter(|a| a.was_played && !self.is_public)?;
        let printed = load(session, first.fixture)?.printed(Seat::from_index(first.seat));
        let last = printed[printed.len().saturating_sub(LOG_LINES)..].iter();
        let text: String =
            last.flat_map(|line| line.parts().1.chars().take(500).chain(['\n'])).collect();
        (!text.is_empty()).then_some((first.fixture.id, text))
    }

    fn replay_page(&self, session: &Session<'_>, fixture: &Fixture) -> Option<String> {
        let public_names = self
            .is_public
            .then(|| fixture.seats.iter().map(|&entry| self.names[entry].clone()).collect());
        let page = page::render(
            &mut load(session, fixture)?,
            &page::Options { public_names, warning: None },
        );
        page.inspect_err(|problem| {
            session.progress.warn(&format!("match {} has no page: {problem}", fixture.id))
        })
        .ok()
    }

    pub fn title(&self) -> String {
        let format = match self.plan.format {
            Format::RoundRobin { .. } => "round robin",
            Format::Swiss { .. } => "Swiss",
            Format::Knockout { .. } => "knockout",
            Format::Melee { .. } => "melee",
            Format::Grade { .. } => "grading",
        };
        format!("{} {format}", self.plan.venues[0].game.to_uppercase())
    }

    pub fn about(&self) -> String {
        let mazes: Vec<&str> =
            self.plan.venues.iter().filter_map(|venue| venue.maze_name.as_deref()).collect();
        let facts = [
            Some(format!(
                "{} entries",
                self.graded.map_or(self.plan.entries.len(), |it| it.grades.len())
            )),
            (!mazes.is_empty()).then(|| mazes.join(", ")),
            (!self.is_public).then(|| format!("seed {}", self.plan.seed())),
            self.plan.caps.is_none().then(|| "agents were not confined".to_owned()),
        ];
        facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
    }

    fn is_cut_short(&self, row: &Row) -> bool {
        self.matches[row.entry].len() < row.matches as usize
    }

    fn has_mazes(&self) -> bool {
        self.plan.venues.iter().any(|venue| venue.maze_name.is_some())
    }

    /// Its role, or else the number of its seat.
    fn seat(&self, appearance: &Appearance<'_>) -> String {
        let description = self.plan.venues[appearance.fixture.venue].description.as_ref();
        description.map_or((appearance.seat + 1).to_string(), |it| {
            visible_lines(&it.roles[appearance.seat])
        })
    }

    fn is_yardstick(&self, row: &Row) -> bool {
        self.plan.entries[row.entry].role == Role::Yardstick
    }

    /// The others in a match, each with its score.
    fn opponents(&self, appearance: &Appearance<'_>) -> Vec<(usize, i64)> {
        let seats = appearance.fixture.seats.iter().zip(appearance.results).enumerate();
        seats
            .filter(|&(seat, _)| seat != appearance.seat)
            .map(|(_, (&entry, result))| (entry, result.score))
            .collect()
    }
}

fn load(session: &Session<'_>, fixture: &Fixture) -> Option<Playback> {
    let path = session.folder.replay(fixture.id);
    let loaded =
        File::open(&path).map_err(Into::into).and_then(|file| Playback::load(BufReader::new(file)));
    match loaded {
        Ok((playback, None)) => return Some(playback),
        Ok((_, Some(flaw))) => session.progress.warn(&format!("{} {flaw}", path.display())),
        Err(error) => session.progress.warn(&format!("{} {error}", path.display())),
    }
    None
}

pub(super) fn render(page: &impl Template) -> String {
    page.render().expect("writing to memory cannot fail")
}
