//! From the class's download to entries that are ready to play.

mod bundle;
mod code_page;
mod download;
mod layout;
mod listing;
mod programs;
mod renamed;

use std::{fs, io, path::Path, sync::Arc};

use arena_games::{Game, Problem, Source};
use arena_host::{Agent, Exit, Status};
use arena_rules::Rules;
use arena_runner::{
    Program,
    inspect::{Inspector, Offer, Severity, Topic, Warning},
    submission::{
        Builder, Fault, Files, Installations, Language, SizeLimits, Submission, fingerprint,
    },
};
pub use bundle::Bundle;
pub(crate) use download::survey;
pub use layout::{Hints, Layout, Member, Origin};
pub(crate) use programs::{load_agents, save_programs};
use tempfile::TempDir;
use tokio_util::sync::CancellationToken;

use crate::{Entry, Error, Result, Role, Session, bundled, error::OnFile, player};

/// A client kit, for an agent that was handed in without it.
#[derive(Clone, Copy, Debug)]
pub struct Kit {
    /// Whose kit it is.
    pub language: Language,
    /// The name of its file.
    pub name: &'static str,
    /// Its source.
    pub text: &'static str,
}

/// How submissions are taken in.
#[derive(Clone, Default)]
pub struct Intake {
    /// How large each may be.
    pub limits: SizeLimits,
    /// What to supply to a submission that lacks it.
    pub kits: &'static [Kit],
    /// The languages and the packages that it may use.
    pub offer: Offer,
    /// The game that it should be written for.
    pub game: Option<String>,
    /// That game's rules, if it is described.
    pub rules: Option<Arc<dyn Rules>>,
}

/// An entry that has been taken in.
#[derive(Clone, Debug)]
pub struct Admitted {
    /// The entry.
    pub entry: Entry,
    /// Its program, unless it is bundled, broken or in Machĭna.
    pub program: Option<Program>,
    /// All of its text, if it is in Machĭna.
    pub player: Option<Arc<Source>>,
}

impl Admitted {
    /// The agent that plays for it, if this machine has what that needs.
    pub fn agent(&self, game: &dyn Game) -> Result<Agent> {
        if let Some(exit) = &self.entry.broken {
            return Ok(Agent::Broken(exit.clone()));
        }
        if let Some(name) = &self.entry.bundled {
            return Ok(match name.strip_prefix(arena_ggp::PREFIX) {
                Some(address) => arena_ggp::seat(address, game)?,
                None => bundled::in_process(bundled::find(game, name)?),
            });
        }
        if let Some(source) = &self.player {
            return Ok(player::agent(player::compile(source, &(), game.rules())));
        }
        let lacking = match &self.program {
            Some(program) => match program.missing_file() {
                Some(path) => path.display().to_string(),
                None => return Ok(Agent::Program(program.clone())),
            },
            None => "its build".to_owned(),
        };
        Err(Error::Failed(Problem::new(
            format!("{} needs {lacking}, which is not here", self.entry.name),
            "run the command that planned this folder again, on a machine like those that will play",
        )))
    }
}

impl Entry {
    /// A bundled agent under this name.
    pub fn bundled(name: String, agent: &str, role: Role) -> Self {
        // A released agent keeps its play, so its matches still count in every later release.
        let fingerprint = format!("{agent} 0.1.0");
        Self {
            bundled: Some(agent.to_owned()),
            recipe: if agent.starts_with(arena_ggp::PREFIX) { "a GGP player" } else { "bundled" }
                .into(),
            fingerprint,
            ..Self::blank(name, role)
        }
    }

    /// A student's entry, before its files have been opened.
    pub(crate) fn of_bundle(bundle: &Bundle) -> Self {
        Self {
            student_id: bundle.student_id.clone(),
            late: bundle.late,
            origin: Some(bundle.origin.clone()),
            ..Self::blank(bundle.name.clone(), Role::Student)
        }
    }

    fn blank(name: String, role: Role) -> Self {
        Self {
            name,
            role,
            student_id: None,
            late: false,
            origin: None,
            again: None,
            bundled: None,
            recipe: String::new(),
            fingerprint: String::new(),
            broken: None,
            warnings: Vec::new(),
        }
    }

    /// Makes it forfeit, unless the fault is this machine's. Its matches are played again once it is
    /// fixed, even if that is by installing its language.
    fn forfeit(mut self, fault: Fault) -> Result<Self> {
        let exit = match fault {
            Fault::Unusable(problem) => Exit::new(Status::BuildFailed, problem.to_string()),
            Fault::TooLarge(problem) => Exit::new(Status::OverLimit, problem.to_string()),
            Fault::BuildFailed(detail) => Exit::new(Status::BuildFailed, detail),
            Fault::Arena(error) if is_caused_by_its_files(&error) => Exit::new(
                Status::BuildFailed,
                format!("its files cannot be copied: {error}; check their names and permissions"),
            ),
            Fault::Arena(error) => {
                return Err(Error::system(&format!("take in {}", self.name), &error));
            }
        };
        self.fingerprint = fingerprint([&*self.fingerprint, "forfeits"]);
        self.broken = Some(exit);
        Ok(self)
    }

    fn describe(&mut self, submission: &Submission) -> io::Result<()> {
        self.recipe = format!("{}: {}", submission.recipe.language, submission.recipe);
        self.fingerprint = fingerprint([&*submission.files.fingerprint()?, &self.recipe]);
        Ok(())
    }
}

impl Intake {
    /// Unpacks a bundle under `staging`, and builds it. One that is broken becomes an entry that
    /// forfeits.
    pub async fn admit(
        &self,
        bundle: &Bundle,
        builder: &Builder,
        staging: &Path,
    ) -> Result<Admitted> {
        self.open(bundle, staging, &Inspector::new(self.offer.clone()))?.build(builder).await
    }

    /// `read` is shown the files of each entry that has some.
    pub(crate) fn admit_all(
        &self,
        bundles: Vec<Bundle>,
        builder: &Builder,
        read: impl Fn(&Entry, &Files) -> Result + Sync,
        session: &Session<'_>,
    ) -> Result<Vec<Admitted>> {
        let (folder, mut admitted) = (session.folder, Vec::new());
        let staging = folder.path("work/staging");
        folder.clear("work/staging")?;
        fs::create_dir(&staging).on("make", &staging)?;
        let inspector = Inspector::new(self.offer.clone());
        let work = async |bundle: Bundle, stop: &CancellationToken| {
            let opened = self.open(&bundle, &staging, &inspector)?;
            if let Some((submission, _)) = &opened.files {
                read(&opened.entry, &submission.files)?;
            }
            stop.run_until_cancelled(opened.build(builder)).await.transpose()
        };
        session.each("submissions", bundles, work, |one| {
            admitted.push(one);
            Ok(())
        })?;
        Ok(admitted)
    }

    /// Takes in the teacher's own agent, which must work.
    pub(crate) async fn admit_yardstick(
        &self,
        name: &str,
        path: &Path,
        builder: &Builder,
    ) -> Result<Admitted> {
        let mut entry = Entry::blank(name.to_owned(), Role::Yardstick);
        let blame = |why: String| {
            Error::Input(Problem::new(format!("{} cannot be run", path.display()), why))
        };
        let mut submission =
            Submission::open(path, self.limits).map_err(|fault| blame(fault.to_string()))?;
        entry.describe(&submission).on("read", path)?;
        let copy = tempfile::tempdir().on("copy", path)?;
        submission.files.copy_to(copy.path()).on("copy", path)?;
        submission.files.root = copy.path().to_owned();
        self.supply_kit(&mut submission).on("copy", path)?;
        let player = self.compile(&submission).map_err(|fault| blame(fault.to_string()))?;
        let admitted = build(entry, &submission, player, builder).await?;
        match admitted.entry.broken {
            Some(exit) => Err(blame(exit.detail)),
            None => Ok(admitted),
        }
    }

    /// Unpacks a bundle under `staging`, and reads it. Nothing of it is run.
    pub(crate) fn open(
        &self,
        bundle: &Bundle,
        staging: &Path,
        inspector: &Inspector,
    ) -> Result<Opened> {
        let mut entry = Entry::of_bundle(bundle);
        let mut attempt = || -> std::result::Result<_, Fault> {
            let staged = tempfile::tempdir_in(staging)?;
            bundle.stage(staged.path(), self.limits)?;
            let mut submission = Submission::open(staged.path(), self.limits)?;
            self.supply_kit(&mut submission)?;
            entry.describe(&submission)?;
            Ok((self.compile(&submission)?, submission, staged))
        };
        let (player, submission, staged) = match attempt() {
            Ok(files) => files,
            Err(fault) => return Ok(Opened::without_files(entry.forfeit(fault)?)),
        };
        entry.warnings = inspector.at_grading(&submission);
        entry.warnings.extend(self.other_game(&submission));
        match entry.warnings.iter().find(|warning| warning.severity == Severity::Forfeit) {
            Some(warning) => {
                let fault = Fault::BuildFailed(warning.to_string());
                Ok(Opened::without_files(entry.forfeit(fault)?))
            }
            None => Ok(Opened { entry, files: Some((submission, staged)), player }),
        }
    }

    /// The text of a player in Machĭna, once it is known to compile.
    fn compile(&self, submission: &Submission) -> std::result::Result<Option<Arc<Source>>, Fault> {
        match player::read(submission, self.rules.as_ref()).transpose() {
            Ok(player) => Ok(player.map(|player| player.source().clone())),
            Err(problem) => Err(Fault::BuildFailed(player::in_words(&problem))),
        }
    }

    fn supply_kit(&self, submission: &mut Submission) -> io::Result<()> {
        let language = submission.recipe.language;
        let mut kits = self.kits.iter().filter(|kit| kit.language == language);
        kits.try_for_each(|kit| submission.supply(kit.name, kit.text))
    }

    fn other_game(&self, submission: &Submission) -> Option<Warning> {
        let (own, played) =
            (arena_games::name_of_description(submission.game.as_deref()?), self.game.as_deref()?);
        let cause = format!("its agent.toml says that it plays {own}, and the game is {played}");
        let fix =
            "check --game and the settings, or ask the student whether this is the right agent";
        (own != played).then(|| Warning::new(Severity::Warning, Topic::Game, &cause, fix))
    }
}

/// A bundle that has been unpacked and read.
pub(crate) struct Opened {
    pub entry: Entry,
    /// With the folder that holds them. There are none if the entry forfeits.
    files: Option<(Submission, TempDir)>,
    player: Option<Arc<Source>>,
}

impl Opened {
    fn without_files(entry: Entry) -> Self {
        Self { entry, files: None, player: None }
    }

    pub fn needs_a_build(&self) -> bool {
        self.files.as_ref().is_some_and(|(submission, _)| submission.recipe.needs_a_build())
    }

    /// The entry as far as it can be judged without a build.
    pub fn check_tools(self, installations: &Installations) -> Result<Entry> {
        match self.files.map(|(submission, _staged)| submission.check_tools(installations)) {
            Some(Err(problem)) => self.entry.forfeit(problem.into()),
            _ => Ok(self.entry),
        }
    }

    pub async fn build(self, builder: &Builder) -> Result<Admitted> {
        match &self.files {
            Some((submission, _staged)) => {
                build(self.entry, submission, self.player, builder).await
            }
            None => Ok(Admitted { entry: self.entry, program: None, player: None }),
        }
    }
}

fn is_caused_by_its_files(error: &io::Error) -> bool {
    use io::ErrorKind::{
        AlreadyExists, InvalidFilename, InvalidInput, IsADirectory, NotADirectory, PermissionDenied,
    };
    matches!(
        error.kind(),
        PermissionDenied
            | InvalidFilename
            | InvalidInput
            | IsADirectory
            | NotADirectory
            | AlreadyExists
    )
}

async fn build(
    entry: Entry,
    submission: &Submission,
    player: Option<Arc<Source>>,
    builder: &Builder,
) -> Result<Admitted> {
    if player.is_some() {
        return Ok(Admitted { entry, program: None, player });
    }
    Ok(match builder.prepare(submission, || ()).await {
        Ok(program) => Admitted { entry, program: Some(program), player },
        Err(fault) => Admitted { entry: entry.forfeit(fault)?, program: None, player },
    })
}
