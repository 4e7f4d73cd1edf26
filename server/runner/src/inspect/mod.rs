//! Reading a submission, without running it, for what would go wrong when it is graded.

mod assignment;
mod commands;
mod declared;
mod gate;
mod helper;
mod javascript;
mod js_imports;
mod languages;
mod packages;
mod paths;
mod python;
mod quoted;
mod requirement;
mod sources;
mod start;
mod survey;
mod warning;

use std::path::{Path, PathBuf};

use arena_input::Problem;
pub use assignment::{Assignment, Offer};
pub use warning::{Severity, Topic, Warning};

use self::{
    javascript::Node,
    packages::{Judge, Place},
    python::Python,
    sources::Sources,
    start::Start,
    survey::Survey,
};
use crate::submission::{Installations, Submission};

/// Reads submissions. One inspector serves a whole class, from any number of threads.
#[derive(Debug)]
pub struct Inspector {
    offer: Offer,
    installations: Installations,
    python: Python,
    node: Node,
}

/// What was found in an agent on its author's computer.
#[derive(Debug)]
pub struct Inspection {
    /// What would or might go wrong at grading.
    pub warnings: Vec<Warning>,
    /// For a single file: the files and folders beside it that it uses, from its folder.
    pub companions: Option<Vec<PathBuf>>,
}

impl Inspector {
    /// An inspector for a course that offers this. It starts no interpreter until it needs one.
    pub fn new(offer: Offer) -> Self {
        let installations = Installations::default();
        Self { offer, installations, python: Python::default(), node: Node::default() }
    }

    /// Fails if this machine lacks a package that the course offers.
    pub fn check_machine(&self) -> Result<(), Problem> {
        self.judge(&Place::Grading).check_machine()
    }

    /// Reads a submission on the machine that grades it. No file outside it is looked at.
    pub fn at_grading(&self, submission: &Submission) -> Vec<Warning> {
        let sources = Sources::new(submission);
        let start = Start::of(submission, &sources);
        let survey = self.survey(&sources, &start, &[]);
        let mut warnings = self.anywhere(submission, &sources, &start, &survey, &Place::Grading);
        warning::tidy(&mut warnings, &sources);
        warnings
    }

    /// Reads the agent that was opened from `path`, and what lies around it.
    pub fn at_home(&self, submission: &Submission, path: &Path) -> Inspection {
        let sources = Sources::new(submission);
        let start = Start::of(submission, &sources);
        let environments = python::environments(submission, path);
        let mut survey = self.survey(&sources, &start, &environments);
        let single = paths::single_file(submission, path);
        if let Some(file) = &single {
            paths::narrow_to(file, &sources, &mut survey);
        }
        let mut unlisted = paths::take_unlisted(&sources, &mut survey);
        let place = Place::Home { environments };
        let mut warnings = self.anywhere(submission, &sources, &start, &survey, &place);
        let companions = match &single {
            Some(_) if submission.recipe.player().is_some() => Some(submission.files.paths.clone()),
            Some(file) => {
                unlisted.extend(paths::folders(&sources, &survey));
                let (companions, more) = paths::beside(file, &survey, unlisted);
                warnings.extend(more);
                Some(companions)
            }
            None => {
                warnings.extend(unlisted.iter().map(paths::Mention::left_out));
                None
            }
        };
        warning::tidy(&mut warnings, &sources);
        Inspection { warnings, companions }
    }

    fn survey(&self, sources: &Sources<'_>, start: &Start, environments: &[PathBuf]) -> Survey {
        let mut survey = Survey::of_other_languages(sources, start);
        survey.add(self.python.survey(&self.installations, sources, start, environments));
        survey.add(self.node.survey(&self.installations, sources, start));
        survey
    }

    /// The warnings that both the student and the teacher get.
    fn anywhere(
        &self,
        submission: &Submission,
        sources: &Sources<'_>,
        start: &Start,
        survey: &Survey,
        place: &Place,
    ) -> Vec<Warning> {
        let offered = self.offer.languages.as_deref();
        let mut warnings = Vec::from_iter(offered.and_then(|all| languages::check(start, all)));
        warnings.extend(survey.warnings.iter().cloned());
        warnings.extend(self.judge(place).imports(&survey.imports));
        if start.uses(languages::PYTHON) {
            warnings.extend(self.judge(place).requirements(&declared::python(sources)));
        }
        warnings.extend(declared::downloads(sources, start));
        warnings.extend(paths::in_commands(submission, sources));
        warnings.extend(paths::in_sources(sources, survey));
        warnings.extend(paths::guessed(submission, sources, survey));
        warnings.extend(commands::check(submission, sources, start));
        warnings
    }

    fn judge<'a>(&'a self, place: &'a Place) -> Judge<'a> {
        Judge {
            offered: self.offer.packages.as_deref(),
            place,
            python: &self.python,
            installations: &self.installations,
        }
    }
}
