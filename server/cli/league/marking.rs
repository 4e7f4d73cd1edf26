//! The flags that turn results into grades.

use std::path::{Path, PathBuf};

use arena_league::{
    grade::{Change, Marking, Override},
    gradebook::{self, Gradebook, Groups},
};
use clap::Args;

use crate::{config, failure::Result};

#[derive(Debug, Args)]
#[command(next_help_heading = "Grading")]
pub struct MarkingFlags {
    /// Fill in this export from Canvas, Moodle, Blackboard or Brightspace, as DIR/gradebook.csv
    #[arg(long, value_name = "FILE")]
    gradebook: Option<PathBuf>,
    /// The column to fill, if the export has several: all or part of its title
    #[arg(long, value_name = "TITLE", requires = "gradebook")]
    column: Option<String>,
    /// Give each group's grade to all its members, by a CSV file with a row for each student
    #[arg(long, value_name = "FILE", requires = "gradebook")]
    groups: Option<PathBuf>,
    /// Replace marks that were entered by hand; an excused student's is never replaced
    #[arg(long, requires = "gradebook")]
    overwrite: bool,
    /// Also put the feedback into this column of Moodle's worksheet [default: Feedback comments]
    #[arg(long, value_name = "TITLE", requires = "gradebook", num_args = 0..=1, require_equals = true, default_missing_value = "Feedback comments")]
    comments: Option<String>,
    /// Change a grade, in this run and all later ones: 85, +5, -5, on-time, late:DAYS, or none to
    /// take that back; may be repeated
    #[arg(long = "override", value_name = "NAME=CHANGE", value_parser = name_and_change)]
    overrides: Vec<(String, Change)>,
    /// Why, for the student and for the record
    #[arg(long, value_name = "TEXT", requires = "overrides")]
    reason: Option<String>,
}

fn name_and_change(text: &str) -> std::result::Result<(String, Change), &'static str> {
    let (name, change) = text.rsplit_once('=').unwrap_or((text, ""));
    Ok((name.to_owned(), change.parse()?))
}

impl MarkingFlags {
    /// The first of these flags that is given.
    pub fn given(&self) -> Option<&'static str> {
        let with_gradebook = self.gradebook.as_ref().map(|_| "--gradebook");
        with_gradebook.or(self.overrides.first().map(|_| "--override"))
    }

    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        self.gradebook.iter().chain(&self.groups).cloned()
    }

    pub fn read(&self) -> Result<Marking> {
        const MAX_MIB: u64 = 64;
        let read = |path: &Path| {
            config::read_bytes(path, MAX_MIB).map(|it| (path.display().to_string(), it))
        };
        let groups = self
            .groups
            .as_deref()
            .map(|path| read(path).and_then(|(name, it)| Groups::parse(&name, &it)));
        let options = gradebook::Options {
            column: self.column.clone(),
            groups: groups.transpose()?,
            overwrite: self.overwrite,
            comments: self.comments.clone(),
        };
        let gradebook = self
            .gradebook
            .as_deref()
            .map(|path| read(path).and_then(|(name, it)| Gradebook::parse(&name, &it, options)));
        let reason = self.reason.as_deref().unwrap_or_default();
        let overrides =
            self.overrides.iter().map(|(name, change)| Override::new(name, *change, reason));
        Ok(Marking {
            gradebook: gradebook.transpose()?,
            overrides: overrides.collect(),
            is_partial: false,
        })
    }

    /// The same choices, as arguments for a merge in another folder.
    pub fn arguments(&self) -> impl Iterator<Item = String> {
        let path = |flag: &str, path: &PathBuf| {
            format!("--{flag}={}", std::path::absolute(path).as_ref().unwrap_or(path).display())
        };
        let given = [
            self.gradebook.as_ref().map(|it| path("gradebook", it)),
            self.groups.as_ref().map(|it| path("groups", it)),
            self.column.as_ref().map(|title| format!("--column={title}")),
            self.overwrite.then(|| "--overwrite".to_owned()),
            self.comments.as_ref().map(|title| format!("--comments={title}")),
            self.reason.as_ref().map(|reason| format!("--reason={reason}")),
        ];
        let overrides =
            self.overrides.iter().map(|(name, change)| format!("--override={name}={change}"));
        given.into_iter().flatten().chain(overrides)
    }
}
