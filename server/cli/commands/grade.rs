use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use arena_games::{Game, Problem, Source};
use arena_host::{Terms, submission::Submission};
use arena_league::{
    Format,
    grade::{Rubric, autograder},
};
use clap::Args;

use crate::{
    bundled, config, entrants,
    failure::{Result, file_problem},
    league::{self, ClassFlags, Yardstick},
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
        let venues = self.class.venues(None)?;
        let game = venues[0].setup.game();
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
        match &self.autograder {
            Some(zip) => self.write_autograder(zip, &source, &opponents, &venues),
            None => league::hold(&self.class, &venues, &opponents, |_| Format::Grade {
                rubric: rubric.clone(),
            }),
        }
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

    fn write_autograder(
        &self,
        zip: &Path,
        rubric: &Source,
        opponents: &[Yardstick],
        venues: &[Terms],
    ) -> Result {
        if zip.extension().is_none_or(|extension| extension != "zip") {
            return Err(Problem::new(
                format!("{} is not a zip's name", zip.display()),
                "give --autograder a name that ends in .zip",
            )
            .into());
        }
        let mut settings = venues[0].settings();
        (settings["game"], settings["seed"]) =
            (venues[0].setup.game().name().into(), venues[0].seed.to_string().into());
        let settings = toml::to_string(&settings).expect("settings are tables of numbers and text");
        let mut files = vec![
            ("rubric/rubric.toml".to_owned(), rubric.text.clone().into_bytes()),
            ("settings.toml".to_owned(), settings.into_bytes()),
        ];
        let mut arguments = ["--rubric", "rubric/rubric.toml", "--config", "settings.toml"]
            .map(String::from)
            .to_vec();
        for (index, rows) in venues.iter().filter_map(|venue| venue.setup.maze()).enumerate() {
            files.push((format!("maze-{}.txt", index + 1), rows.join("\n").into_bytes()));
            arguments.push(format!("--mazes=maze-{}.txt", index + 1));
        }
        arguments.extend(self.class.limits.arguments());
        for opponent in opponents {
            files.extend(self.opponent_files(opponent)?);
        }

        autograder::write(
            zip,
            &config::read_bytes(
                &self.program.clone().map_or_else(entrants::own_program, Ok)?,
                1024,
            )?,
            &files,
            &arguments,
        )?;
        log::say(&format!(
            "wrote {}; upload it under Configure Autograder. It holds the seed, so keep it from students",
            zip.display()
        ));
        Ok(())
    }

    /// The teacher's own agent, at the same path from the rubric.
    fn opponent_files(
        &self,
        Yardstick { name, path }: &Yardstick,
    ) -> Result<Vec<(String, Vec<u8>)>> {
        let Some(path) = path else { return Ok(Vec::new()) };
        let refused = |why: String| {
            Problem::new(
                format!("the opponent {name} cannot go into an autograder: {why}"),
                "keep a working agent inside the rubric's folder",
            )
        };
        if Path::new(name).is_absolute() || name.contains("..") {
            return Err(refused("it is elsewhere".into()).into());
        }
        let submission = Submission::open(path, self.class.limits.intake().limits)
            .map_err(|fault| refused(fault.to_string()))?;
        let base = std::path::absolute(self.rubric.as_deref().unwrap_or(path))
            .map_err(|error| file_problem("find", path, &error))?;
        let whole: Vec<PathBuf> = match arena_host::submission::is_zip(path) {
            true => vec![base.with_file_name(name)],
            false => {
                submission.files.paths.iter().map(|file| submission.files.root.join(file)).collect()
            }
        };
        let packed = |file: &PathBuf| {
            let relative = file
                .strip_prefix(base.parent().unwrap_or(&base))
                .map_err(|_| refused("it is elsewhere".into()))?;
            Ok((
                format!("rubric/{}", relative.to_string_lossy().replace('\\', "/")),
                config::read_bytes(file, 1024)?,
            ))
        };
        whole.iter().map(packed).collect()
    }
}
