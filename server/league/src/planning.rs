//! From the teacher's options and the class's download to a plan.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use arena_games::Problem;
use arena_host::Terms;
use arena_rules::{LONGEST_GAME, survey::Survey};
use arena_runner::{
    Confinement,
    inspect::{Inspector, Severity},
    submission::{Builder, Files, fingerprint},
};
use tokio_util::sync::CancellationToken;

use crate::{
    Entry, Error, Folder, Format, Options, Plan, Preview, Progress, Result, Role, Schedule,
    Session, Yardstick, batch,
    error::file_problem,
    grade::Marking,
    intake::{self, Admitted, Bundle},
    preview::{self, Rows},
    require_confinement, review,
};

/// A class whose submissions have been found, and not yet opened.
pub struct Class<'a> {
    options: &'a Options,
    bundles: Vec<Bundle>,
    format: Format,
    confinement: Option<Confinement>,
    out: Option<PathBuf>,
}

impl<'a> Class<'a> {
    /// Finds the submissions. `out` is passed over if it lies among them.
    pub fn find(options: &'a Options, out: Option<&Path>, progress: &dyn Progress) -> Result<Self> {
        let mut bundles = intake::survey(&options.submissions, out, &options.hints, progress)?;
        for bundle in &mut bundles {
            while options.yardsticks.iter().any(|yardstick| yardstick.name == bundle.name) {
                bundle.name += " (submission)";
            }
        }
        Self::of(options, bundles, out, progress)
    }

    /// A class with only the teacher's agents. Its plan measures a rubric's scale.
    pub fn without_students(options: &'a Options, progress: &dyn Progress) -> Result<Self> {
        Self::of(options, Vec::new(), None, progress)
    }

    fn of(
        options: &'a Options,
        bundles: Vec<Bundle>,
        out: Option<&Path>,
        progress: &dyn Progress,
    ) -> Result<Self> {
        options.venues.iter().try_for_each(|terms| try_rules(terms, progress))?;
        let entries = bundles.len() + options.yardsticks.len();
        let format = options.format.for_class(entries, &options.venues);
        Ok(Self {
            options,
            bundles,
            format,
            confinement: options.confinement,
            out: out.map(Path::to_owned),
        })
    }

    /// Fails if an entry that the teacher names is not there, or if a grade could not be given without a
    /// guess. Otherwise it says where each grade would go.
    pub fn check_marking(&self, marking: &Marking) -> Result<Rows> {
        let students: Vec<Entry> = self.bundles.iter().map(Entry::of_bundle).collect();
        let students: Vec<&Entry> = students.iter().collect();
        let is_teachers =
            |name: &&String| self.options.yardsticks.iter().any(|it| it.name == **name);
        for name in self.options.again.iter().filter(|name| !is_teachers(name)) {
            Entry::find(&students, name)?;
        }
        let Some(rubric) = self.format.rubric() else { return Ok(Rows::default()) };
        let settled = marking.settle(rubric, &students, self.out.as_deref())?;
        Ok(Rows::new(&students, marking, settled))
    }

    /// Says how each submission would be run, and what is wrong with it. It plays nothing, builds
    /// only in confinement, and writes only in a temporary folder.
    pub fn preview(
        self,
        jobs: usize,
        stop: &CancellationToken,
        progress: &dyn Progress,
    ) -> Result<Preview> {
        let (options, out) = (self.options, self.out.as_deref());
        let temporary = tempfile::tempdir()
            .map_err(|error| Error::refused("make a temporary folder", &error))?;
        let folder = Folder::create(temporary.path(), None)?;
        let session = Session { folder: &folder, jobs, stop, progress };
        let inspector = Inspector::new(options.intake.offer.clone());
        let (entries, builds) = preview::entries(options, self.bundles, out, &inspector, &session)?;
        let added = options
            .yardsticks
            .iter()
            .map(|Yardstick { name, .. }| Entry::bundled(name.clone(), name, Role::Yardstick));
        let all = added.chain(entries.clone()).collect();
        let plan = Plan::new(self.format, None, &options.venues, String::new(), all)?;
        let obstacle = inspector.check_machine().err();
        Ok(Preview { entries, schedule: Schedule::opening(&plan), builds, obstacle })
    }

    /// Chooses the confinement, and fails if this machine cannot run the class as the options ask.
    pub fn check_machine(&mut self) -> Result {
        for path in &self.options.allow_read {
            path.metadata().map_err(|error| file_problem("read", path, &error))?;
        }
        Inspector::new(self.options.intake.offer.clone()).check_machine()?;
        if self.options.caps.is_some() {
            self.confinement = Some(require_confinement(self.options.confinement)?);
        }
        Ok(())
    }

    /// Builds every submission, and saves the plan in the session's folder.
    pub fn plan(self, session: &Session<'_>) -> Result<Plan> {
        let (options, folder) = (self.options, session.folder);
        let _planning = folder.wait_to_plan()?;
        let earlier = Plan::load(folder.root())?;
        if earlier.as_ref().is_some_and(|plan| plan.format.is_grading() != self.format.is_grading())
        {
            let (has, wants) = match self.format.is_grading() {
                true => ("tournament", "grade"),
                false => ("grade", "tournament"),
            };
            let root = folder.root().display();
            let cause = format!("{root} holds the results of `{has}`, and not of `{wants}`");
            return Err(Problem::new(cause, "give --out another folder").into());
        }
        let confinement = self.confinement.unwrap_or_default();
        let mut admitted =
            admit_all(options, confinement, self.bundles, self.format.is_grading(), session)?;
        count_repeats(&mut admitted, earlier.as_ref(), &options.again)?;
        intake::save_programs(folder, &admitted)?;

        let kept_seed = earlier.as_ref().filter(|_| !options.seed_is_chosen).map(Plan::seed);
        let with_seed =
            |terms: &Terms| Terms { seed: kept_seed.unwrap_or(terms.seed), ..terms.clone() };
        let venues: Vec<Terms> = options.venues.iter().map(with_seed).collect();
        let salt = match &earlier {
            Some(earlier) => earlier.salt.clone(),
            None => format!("{:032x}", rand::random::<u128>()),
        };
        let entries = admitted.into_iter().map(|admitted| admitted.entry).collect();
        let plan = Plan::new(self.format, options.caps, &venues, salt, entries)?;
        plan.save(folder)?;
        warn_of(&plan, earlier.as_ref(), session.progress);
        // Every shard needs these, and gets here in turn.
        session.play_references(&plan, self.confinement)?;
        Ok(plan)
    }
}

/// Plays a described game at random for a moment, so that most faults in its rules show before any match.
fn try_rules(terms: &Terms, progress: &dyn Progress) -> Result {
    const GAMES: u64 = 200;
    const USUAL: Duration = Duration::from_secs(1);
    const LONGEST: Duration = Duration::from_secs(60);
    let Some(rules) = terms.setup.game().rules() else { return Ok(()) };
    rules.doubts().iter().for_each(|doubt| progress.warn(&doubt.to_string()));
    if terms.clock.is_on_the_wall() {
        progress.warn("on the wall clock a result depends on the machine's speed, and does not repeat; for grades, leave out clock.play_clock_ms");
    }
    if rules.nature().has_secret_rules {
        progress.warn("the description holds the solution, and so does each replay; give students no replay while they may still hand in");
    }
    let outline = terms.setup.game().outline();
    if outline.seats() == Some(1) && !outline.has_chance {
        progress.warn("this game has one role and no chance, so a stored list of moves scores as well as a search; to prevent that, let `random` choose the start, or grade on a file that the students have not seen");
    }
    let start = Instant::now();
    let mut may_go_on =
        |games| games < GAMES && start.elapsed() < if games == 0 { LONGEST } else { USUAL };
    match Survey::run(rules, 0, &mut may_go_on).fault {
        // A match that is cut off on purpose need not reach the end.
        Some((_, steps))
            if steps.len() >= terms.setup.turns() as usize
                && terms.setup.turns() < LONGEST_GAME =>
        {
            Ok(())
        }
        Some((mut fault, _)) => {
            fault.fix += "\nThis came up in a random game, before any match. `arena game check` shows its moves.";
            Err(fault.into())
        }
        None => Ok(()),
    }
}

fn admit_all(
    options: &Options,
    confinement: Confinement,
    bundles: Vec<Bundle>,
    is_grading: bool,
    session: &Session<'_>,
) -> Result<Vec<Admitted>> {
    let folder = session.folder;
    let builder =
        Builder::isolated(&folder.path("work/builds"), options.sandbox(folder.root(), confinement))
            .map_err(|error| Error::system("find the folder", &error))?;
    let mut admitted = Vec::new();
    for Yardstick { name, path } in &options.yardsticks {
        admitted.push(match path {
            Some(path) => batch::block_on(options.intake.admit_yardstick(name, path, &builder))??,
            None => Admitted {
                entry: Entry::bundled(name.clone(), name, Role::Yardstick),
                program: None,
                player: None,
            },
        });
    }
    if is_grading {
        review::begin(folder, &options.given)?;
    }
    let read = |entry: &Entry, files: &Files| match is_grading {
        true => review::keep_sources(folder, entry, files),
        false => Ok(()),
    };
    admitted.extend(options.intake.admit_all(bundles, &builder, read, session)?);
    Ok(admitted)
}

/// An entry that plays again gets a new fingerprint, and so its matches get new IDs. The seeds stay.
fn count_repeats(admitted: &mut [Admitted], earlier: Option<&Plan>, again: &[String]) -> Result {
    let entries: Vec<&Entry> = admitted.iter().map(|one| &one.entry).collect();
    let named = again.iter().map(|name| Ok(Entry::find(&entries, name)?.name.clone()));
    let named: Vec<String> = named.collect::<Result<_>>()?;
    for Admitted { entry, .. } in admitted {
        let before =
            earlier.and_then(|plan| plan.entries.iter().find(|it| it.name == entry.name)?.again);
        entry.again =
            if named.contains(&entry.name) { Some(before.unwrap_or(0) + 1) } else { before };
        if let Some(count) = entry.again {
            entry.fingerprint = fingerprint([&*entry.fingerprint, "again", &count.to_string()]);
        }
    }
    Ok(())
}

fn warn_of(plan: &Plan, earlier: Option<&Plan>, progress: &dyn Progress) {
    if earlier.is_some_and(|earlier| earlier.venues != plan.venues || earlier.caps != plan.caps) {
        progress.warn(
            "the settings, the seed or the caps have changed; results under the old ones move to superseded.jsonl",
        );
    }
    for entry in &plan.entries {
        if let Some(exit) = &entry.broken {
            let reason = exit.detail.lines().next().unwrap_or_default();
            progress.warn(&format!("{} forfeits: {reason}", entry.name));
        }
        // A forfeit has been told, and a note is for those who ask with a dry run.
        let is_news = |severity| matches!(severity, Severity::Error | Severity::Warning);
        for warning in entry.warnings.iter().filter(|warning| is_news(warning.severity)) {
            progress.warn(&format!("{}: {warning}", entry.name));
        }
    }
}
