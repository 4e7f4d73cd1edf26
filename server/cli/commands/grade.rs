use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use arena_games::{Game, Source};
use arena_league::{
    FormatOptions, Yardstick,
    grade::{Rubric, autograder::Autograder},
};
use clap::Args;

use crate::{
    agents, bundled, config,
    failure::Result,
    league::{self, ClassFlags},
    log, output,
};

#[derive(Debug, Args)]
pub struct Grade {
    /// What earns points [default: see --print-rubric]
    #[arg(long, value_name = "FILE")]
    rubric: Option<PathBuf>,
    /// Print the default rubric, to start your own from, and do nothing else
    #[arg(long, conflicts_with_all = ["submissions", "rubric", "autograder"])]
    print_rubric: bool,
    /// Write an autograder for Gradescope, with these settings and a hidden seed, and do nothing else
    #[arg(long, value_name = "ZIP", conflicts_with = "submissions")]
    autograder: Option<PathBuf>,
    /// The build of arena to put in the autograder [default: this one]
    #[arg(long, value_name = "FILE", requires = "autograder")]
    program: Option<PathBuf>,
    #[command(flatten)]
    class: ClassFlags,
}

impl Grade {
    pub fn run(self) -> Result {
        let settings = self.class.load()?;
        let game = settings.game();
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
                self.class.options(settings, FormatOptions::Grade { rubric }, opponents)?;
            options.teachers_files.extend(self.rubric.clone());
            return league::hold(&self.class, &options);
        };
        Autograder {
            program: &self.program.clone().map_or_else(agents::own_program, Ok)?,
            rubric: &source.text,
            rubric_folder: folder,
            opponents: &opponents,
            venues: &settings.venues,
            assignment: &settings.assignment,
        }
        .write(zip)?;
        log::say(&format!(
            "wrote {}; upload it under Configure Autograder. It holds the seed, so keep it from students",
            zip.display()
        ));
        Ok(())
    }

    fn rubric_text(&self, game: &dyn Game) -> Result<Arc<Source>> {
        let Some(path) = &self.rubric else {
            return Ok(bundled::RUBRICS.get(game.name()).expect("every game has a rubric"));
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
