//! The report: a static site, and the standings for spreadsheets and programs.

mod aliases;
mod evidence;
mod grades;
mod review;
mod site;
pub(crate) mod tables;

pub(crate) use grades::Graded;
use site::Site;

use crate::{Ledger, Plan, Result, Schedule, Session, Standings};

/// What to write.
#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// How many of each entry's matches get a page to watch; `None` suits the class.
    pub watch: Option<usize>,
    /// Also write a form that is safe to publish.
    pub public: bool,
    /// In that form, hide the students' names.
    pub aliases: bool,
}

/// Writes the report on a finished tournament.
pub(crate) fn write(
    plan: &Plan,
    (schedule, ledger): (&Schedule, &Ledger),
    standings: &Standings,
    graded: Option<Graded<'_>>,
    options: Options,
    session: &Session<'_>,
) -> Result {
    let watch = options.watch.unwrap_or(if plan.entries.len() > 100 { 1 } else { 3 });
    let matches = evidence::select(plan, schedule, ledger, watch);
    let names = plan.entries.iter().map(|entry| entry.name.clone()).collect();
    let private = Site {
        plan,
        ledger,
        standings,
        matches: &matches,
        names,
        graded,
        is_public: false,
        has_public_form: options.public || options.aliases,
    };
    private.write(session)?;
    if let Some(graded) = graded {
        review::write(&private, graded.findings, session.folder)?;
    }
    // An earlier public form would be out of date, and may have had the real names.
    session.folder.clear("public")?;
    if options.aliases {
        let names = aliases::assign(plan);
        let rows = plan
            .entries
            .iter()
            .zip(&names)
            .map(|(entry, alias)| vec![tables::text(&entry.name), tables::text(alias)]);
        session.folder.write("aliases.csv", tables::csv(&["name", "alias"], rows))?;
        Site { names, graded: None, is_public: true, ..private }.write(session)?;
    } else if options.public {
        Site { graded: None, is_public: true, ..private }.write(session)?;
    }
    Ok(())
}
