use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use arena_games::{Game, Source};
use arena_league::{
    FormatOptions, Plan, Yardstick,
    grade::{Rubric, autograder::Autograder},
};
use clap::{Args, value_parser};

use crate::{
    agents, bundled, config,
    failure::Result,
    league::{self, ClassFlags},
    log, output, starter,
};

#[derive(Debug, Args)]
pub struct Grade {
    /// What earns points [default: see --print-rubric]
    #[arg(long, value_name = "FILE")]
    rubric: Option<PathBuf>,
    /// Print the default rubric, to start your own from, and do nothing else
    #[arg(long, conflicts_with_all = ["submissions", "rubric", "autograder"])]
    print_rubric: bool,
    /// Show what the bundled agents, the starters and the tutorial's agent earn, and do nothing else
    #[arg(long, conflicts_with_all = ["submissions", "print_rubric", "autograder", "out", "dry_run"])]
    calibrate: bool,
    /// Write an autograder for Gradescope, with these settings and a hidden seed, and do nothing else
    #[arg(long, value_name = "ZIP", conflicts_with = "submissions")]
    autograder: Option<PathBuf>,
    /// The build of arena to put in the autograder [default: this one]
    #[arg(long, value_name = "FILE", requires = "autograder")]
    program: Option<PathBuf>,
    /// The time limit that you set on Gradescope; a slow agent gets credit for what finished in it
    #[arg(long, value_name = "MINUTES", default_value_t = 10, requires = "autograder", value_parser = value_parser!(u32).range(1..=600))]
    time_limit: u32,
    #[command(flatten)]
    class: ClassFlags,
}

impl Grade {
    pub fn run(self) -> Result {
        let settings = self.class.load()?;
        let setup = settings.venues[0].setup.clone();
        let game = setup.game();
        let source = self.rubric_text(game)?;
        if self.print_rubric {
            return output::print(&source.text);
        }
        let folder = self.rubric.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let mut opponents: Vec<Yardstick> = Vec::new();
        let rubric = Rubric::parse(&source, |written| {
            let opponent = Yardstick::find(game, written, folder)?;
            if !opponents.contains(&opponent) {
                opponents.push(opponent.clone());
            }
            Ok(opponent.name)
        })?;
        let Some(zip) = &self.autograder else {
            let mut options =
                self.class.options(settings, FormatOptions::Grade { rubric }, opponents);
            options.given = starter::given(game);
            options.teachers_files.extend(self.rubric.clone());
            return match self.calibrate {
                true => league::calibrate(&self.class, options),
                false => league::hold(&self.class, options),
            };
        };
        let (venues, assignment) = (settings.venues.clone(), settings.assignment.clone());
        let autograder = Autograder {
            program: &self.program.clone().map_or_else(agents::own_program, Ok)?,
            rubric: &source.text,
            rubric_folder: folder,
            opponents: &opponents,
            venues: &venues,
            assignment: &assignment,
            minutes: self.time_limit,
        };
        if game.rules().is_some() {
            autograder.check(zip)?;
            let options =
                self.class.options(settings, FormatOptions::Grade { rubric }, opponents.clone());
            let rubric =
                league::measure_scale(&self.class, options, &source.text, self.time_limit)?;
            Autograder { rubric: &rubric, ..autograder }.write(zip)?;
        } else {
            autograder.write(zip)?;
        }
        log::say(&format!(
            "wrote {}; upload it under Configure Autograder, and set the time limit there to {} min. It holds the seed, so keep it from students",
            zip.display(),
            self.time_limit
        ));
        Ok(())
    }

    /// Today's default, unless the folder was graded under an earlier one.
    fn default_rubric(&self, game: &dyn Game) -> Result<Arc<Source>> {
        let plan = self.class.out.as_deref().map(Plan::load).transpose()?.flatten();
        let default = bundled::default_rubric(game);
        let Some(earlier) = plan.as_ref().and_then(|plan| plan.format.rubric()) else {
            return Ok(default);
        };
        let is_earlier = |text: &Arc<Source>| {
            Rubric::parse(text, |name| Ok(name.to_owned())).is_ok_and(|it| it == *earlier)
        };
        if let Some(first) = bundled::FIRST_RUBRICS
            .get(game.name())
            .filter(|_| game.rules().is_none())
            .filter(is_earlier)
        {
            tracing::warn!(
                "this folder keeps the earlier default rubric that it was graded under. That gives an untouched starter much of the points; for today's, give another --out, or --rubric"
            );
            return Ok(first);
        }
        if !is_earlier(&default) {
            tracing::warn!(
                "this folder was graded under another rubric, and without --rubric it is now graded under the default. If you did not mean that, give --rubric again; no result is lost"
            );
        }
        Ok(default)
    }

    fn rubric_text(&self, game: &dyn Game) -> Result<Arc<Source>> {
        let Some(path) = &self.rubric else {
            return self.default_rubric(game);
        };
        let bytes = config::read_bytes(path, 1)?;
        if Source::is_in_a_code_page(&bytes) {
            tracing::warn!(
                "{} is not in UTF-8, so names with letters beyond English may be garbled in the feedback; save it as UTF-8",
                arena_games::visible_text(&path.display().to_string())
            );
        }
        Ok(Source::decode(path.display().to_string(), &bytes))
    }
}
