use std::{fs, path::PathBuf};

use arena_games::Problem;
use clap::Args;

use crate::{
    bundled,
    failure::{Result, file_problem},
    games,
    output::{self, quoted},
    starter::{self, Language},
};

#[derive(Debug, Args)]
pub struct New {
    /// The language
    #[arg(value_name = "LANG", ignore_case = true)]
    language: Language,
    /// The folder to write; nothing in it is replaced
    dir: PathBuf,
    /// A bundled game, or a file that describes one
    #[arg(long, value_name = "NAME|FILE", default_value = arena_games::GAMES[0].name())]
    game: String,
}

impl New {
    pub fn run(self) -> Result {
        let game = &*games::find(&self.game, "".as_ref())?;
        let files: Vec<_> = self
            .language
            .files(game)?
            .into_iter()
            .map(|(path, text)| (self.dir.join(path), text))
            .collect();
        if let Some((taken, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
            return Err(Problem::new(
                format!("{} exists already", taken.display()),
                "choose a new folder",
            )
            .into());
        }
        for (path, text) in &files {
            let written = fs::create_dir_all(path.parent().unwrap_or(&self.dir))
                .and_then(|()| fs::write(path, text));
            written.map_err(|error| file_problem("write", path, &error))?;
        }

        let dir = self.dir.to_string_lossy();
        let needs_dot = bundled::find(game, &dir).is_ok()
            || dir == super::r#match::OPEN
            || dir.starts_with('-');
        let agent = quoted(&format!("{}{dir}", if needs_dot { "./" } else { "" }));
        let (rival, edit) =
            (bundled::roster(game).first_rival, quoted(&files[0].0.to_string_lossy()));
        let rivals = format!(" {rival}").repeat(game.outline().seats().unwrap_or(2) - 1);
        let (flag, note) = match starter::is_withheld(game) {
            true => (
                format!(" --game {}", quoted(&self.game)),
                "The game's file holds its solution, so it was not copied, and each command needs --game.\n",
            ),
            false => (String::new(), ""),
        };
        let steps = [
            (format!("arena check {agent}{flag}"), "test it against the protocol"),
            (format!("arena match {agent}{rivals}{flag} --replay first.replay"), "watch it play"),
            ("arena replay first.replay".to_owned(), "see why it did what it did: press i"),
            (format!("arena compare {agent} {rival}{flag}"), "is it stronger?"),
            (
                format!("arena pack {agent}{flag}"),
                "write the zip to hand in, and try it as grading will",
            ),
        ];
        let steps: String = steps
            .iter()
            .map(|(command, purpose)| format!("  {command}\n      {purpose}\n"))
            .collect();
        output::print(&format!(
            "{note}Wrote an agent that plays at once. Yours to edit is {edit}. Next:\n\n{steps}"
        ))
    }
}
