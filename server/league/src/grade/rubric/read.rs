//! Reading a rubric's file.

use std::sync::Arc;

use arena_games::{
    Problem, Source, plain_text,
    settings::{Section, Setting, Settings},
};

use super::{Criterion, Level, Measure, Rubric, Step};
use crate::{Moment, grade::late::LatePolicy};

const VERSION: u32 = 2;
/// Each kind of criterion, with the keys that only some kinds take.
const KINDS: [(&str, &[&str]); 4] = [
    ("check", &[]),
    ("finishes", &[]),
    ("wins", &["opponent", "games", "draw"]),
    ("margin", &["opponent", "games", "from", "to"]),
];
const SPECIAL_KEYS: [&str; 5] = ["opponent", "games", "draw", "from", "to"];
const MOST_POINTS: f64 = 1e6;

type Find<'a> = &'a mut dyn FnMut(&str) -> Result<String, Problem>;

impl Rubric {
    /// Reads a rubric. `find` checks each agent as it is written, and gives its name as an entry.
    pub fn parse(
        source: &Arc<Source>,
        mut find: impl FnMut(&str) -> Result<String, Problem>,
    ) -> Result<Self, Problem> {
        let settings = Settings::parse(source)?;
        let root = settings.root();
        if let Some(setting) = root.get("version").filter(|it| it.whole(1..=VERSION).is_err()) {
            return Err(setting.blame(Problem::new(
                format!("this release reads rubrics up to version {VERSION}"),
                format!("write version = {VERSION}, or upgrade arena"),
            )));
        }
        let (tables, steps) = (root.list("criterion")?, root.list("scale")?);
        let (late, missing) = (root.get("late"), root.get("missing"));
        // A misspelt key is reported as that, and not as the key that is then missing.
        let allow = |tables: &[Setting<'_>], keys: &[&str]| {
            tables.iter().try_for_each(|table| {
                table.section().map(|table| keys.iter().for_each(|key| _ = table.get(key)))
            })
        };
        allow(&tables, &["name", "kind", "points", "zero_at", "full_at"])?;
        allow(&tables, &SPECIAL_KEYS)?;
        allow(&steps, &["name", "from"])?;
        allow(late.as_slice(), &["deadline", "grace_minutes", "points", "points_per_day", "most"])?;
        settings.finish()?;

        let criteria = tables.iter().map(|table| criterion(table, &mut find));
        let mut rubric = Self { criteria: criteria.collect::<Result<_, _>>()?, ..Self::default() };
        let total = rubric.total();
        let refused = |cause, fix| Err(Problem::new(cause, fix).at(source, 0..0));
        if total <= 0.0 {
            return refused(
                "this rubric gives no points",
                "start from `arena grade --print-rubric`",
            );
        }
        if rubric.criteria.iter().any(|criterion| criterion.measure == Measure::Finishes)
            && rubric.win_opponents().is_empty()
            && !rubric.has_margins()
        {
            let fix = "add a criterion of kind `wins` or `margin`";
            return refused("`finishes` has no matches to count", fix);
        }
        rubric.late = late.as_ref().map(late_policy).transpose()?;
        rubric.missing = missing.map(|points| points.real(0.0..=total)).transpose()?;
        for step in &steps {
            let name = plain_text(required(step, "name", "\"Pass\"")?.text()?.trim());
            rubric
                .scale
                .push(Step { name, from: required(step, "from", "50")?.real(0.0..=total)? });
        }
        Ok(rubric)
    }
}

fn required<'a>(table: &Setting<'a>, key: &str, example: &str) -> Result<Setting<'a>, Problem> {
    table.section()?.get(key).ok_or_else(|| {
        let fix = format!("add a line such as {key} = {example}");
        table.blame(Problem::new(format!("this table has no `{key}`"), fix))
    })
}

fn real(table: &Section<'_>, key: &str, most: f64) -> Result<Option<f64>, Problem> {
    table.get(key).map(|setting| setting.real(0.0..=most)).transpose()
}

fn criterion(setting: &Setting<'_>, find: Find<'_>) -> Result<Criterion, Problem> {
    let (table, kind) = (setting.section()?, required(setting, "kind", "\"margin\"")?);
    let written = kind.text()?;
    let Some((_, own_keys)) = KINDS.iter().find(|(name, _)| *name == written) else {
        return Err(kind.blame(Problem::unknown("kind", written, KINDS.map(|(name, _)| name))));
    };
    let mut foreign = SPECIAL_KEYS.into_iter().filter(|key| !own_keys.contains(key));
    if let Some(stray) = foreign.find_map(|key| table.get(key)) {
        let cause = format!("a criterion of kind `{written}` does not take this");
        return Err(stray.blame(Problem::new(cause, "remove it")));
    }
    let mut agent = |it: &Setting<'_>| find(it.text()?).map_err(|problem| it.blame(problem));
    let (measure, usual_name) = match written {
        "check" => (Measure::Check, "Follows the protocol".to_owned()),
        "finishes" => (Measure::Finishes, "Finishes its matches".to_owned()),
        "wins" => {
            let opponent = agent(&required(setting, "opponent", "\"reflex\"")?)?;
            let (games, name) = (table.whole("games", 1..=100_000)?, format!("Beats {opponent}"));
            let draw = real(&table, "draw", 1.0)?.unwrap_or(0.5);
            (Measure::Wins { opponent, games: games.unwrap_or(20), draw }, name)
        }
        _ => {
            let opponent = agent(&required(setting, "opponent", "\"random\"")?)?;
            let mut level = |key, example| {
                let given = required(setting, key, example)?;
                given.real(-1e9..=1e9).map(Level::Lead).or_else(|_| agent(&given).map(Level::Agent))
            };
            let (from, to) = (level("from", "\"idle\"")?, level("to", "100")?);
            if from == to || matches!((&from, &to), (Level::Lead(a), Level::Lead(b)) if a > b) {
                return Err(setting.blame(Problem::new("`to` is not above `from`", "raise it")));
            }
            let games = table.whole("games", 8..=100_000)?.unwrap_or(40);
            let name = format!("Leads {opponent}");
            (Measure::Margin { opponent, games, from, to }, name)
        }
    };
    let zero_at = real(&table, "zero_at", 1.0)?.unwrap_or(0.0);
    let full_at = real(&table, "full_at", 1.0)?.unwrap_or(1.0);
    if zero_at > full_at {
        let fix = "make it lower, or equal for all or nothing";
        return Err(setting.blame(Problem::new("`zero_at` is above `full_at`", fix)));
    }
    let points = required(setting, "points", "20")?.real(0.0..=MOST_POINTS)?;
    let name = table.text("name")?.map_or(usual_name, plain_text);
    Ok(Criterion { name, measure, points, zero_at, full_at })
}

fn late_policy(setting: &Setting<'_>) -> Result<LatePolicy, Problem> {
    let table = setting.section()?;
    let deadline = |given: Setting<'_>| {
        Moment::parse(given.text()?).ok_or_else(|| {
            let fix =
                "write it as \"2026-11-02 23:59\", or with its zone as \"2026-11-02 23:59 -05:00\"";
            given.blame(Problem::new("this is not a date and a time", fix))
        })
    };
    Ok(LatePolicy {
        deadline: table.get("deadline").map(deadline).transpose()?,
        grace_minutes: table.whole("grace_minutes", 0..=1_000_000)?.unwrap_or(0),
        points: real(&table, "points", MOST_POINTS)?.unwrap_or(0.0),
        points_per_day: real(&table, "points_per_day", MOST_POINTS)?.unwrap_or(0.0),
        most: real(&table, "most", MOST_POINTS)?,
    })
}
