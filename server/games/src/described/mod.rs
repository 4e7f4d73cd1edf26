//! A game that is described in a file, behind the traits that every game has.

mod keyboard;
mod look_ahead;
mod picture;
mod play;
mod real_time;
mod reply;
mod setup;
mod sheet;

use std::{
    path::Path,
    sync::{Arc, OnceLock},
};

use arena_rules::{LONGEST_GAME, Rules};
pub(crate) use reply::Reply;
pub use setup::read_parameters;

use crate::{
    Game, KeyboardAgent, Outline, Problem, ProtocolCheck, Setup, Source, Spec, plain_text,
};

/// Reads and checks a description.
pub fn describe(source: Arc<Source>) -> Result<Arc<dyn Game>, Problem> {
    Ok(Arc::new(Described::new(name_of_description(&source.name), arena_languages::load(source)?)))
}

/// Whether a file's name ends as a description's does.
pub fn is_description(path: &str) -> bool {
    let is_known = |end: &std::ffi::OsStr| {
        arena_languages::EXTENSIONS.iter().any(|known| end.eq_ignore_ascii_case(known))
    };
    Path::new(path).extension().is_some_and(is_known)
}

/// The name of the game in a file.
pub fn name_of_description(path: &str) -> String {
    let file = path.rsplit(['/', '\\']).next().unwrap_or(path);
    plain_text(
        file.rsplit_once('.').filter(|_| is_description(file)).map_or(file, |(stem, _)| stem),
    )
}

#[derive(Clone)]
struct Described {
    name: String,
    outline: Outline,
    rules: Arc<dyn Rules>,
    /// It is worked out when the game is first drawn.
    layout: Arc<OnceLock<picture::Layout>>,
}

impl Described {
    fn new(name: String, rules: Arc<dyn Rules>) -> Self {
        let (roles, nature) = (rules.roles(), rules.nature());
        let outline = Outline {
            roles: rules.players().into_iter().map(|role| roles[role].name.to_string()).collect(),
            has_chance: roles.iter().any(|role| role.is_chance),
            is_hidden: nature.is_hidden,
            is_real_time: nature.is_real_time,
        };
        Self { name, outline, rules, layout: Arc::default() }
    }
}

impl Game for Described {
    fn name(&self) -> &str {
        &self.name
    }

    fn outline(&self) -> &Outline {
        &self.outline
    }

    fn rules(&self) -> Option<&Arc<dyn Rules>> {
        Some(&self.rules)
    }

    /// In real time, each thing that an agent does is a turn.
    fn default_turns(&self) -> u32 {
        if self.outline.is_real_time { 10 * LONGEST_GAME } else { LONGEST_GAME }
    }

    fn without_an_answer(&self) -> &'static str {
        if self.outline.is_real_time {
            "it waited"
        } else {
            "a random legal move was played for it"
        }
    }

    fn sample_answers(&self) -> &'static [&'static str] {
        &[]
    }

    fn checks(&self) -> Vec<ProtocolCheck> {
        Vec::new()
    }

    fn keyboard(&self) -> Box<dyn KeyboardAgent> {
        Box::new(keyboard::Picker::new(self.clone()))
    }

    fn configure(&self, spec: Spec<'_>) -> Result<Arc<dyn Setup>, Problem> {
        Ok(Arc::new(setup::DescribedSetup::new(self.clone(), &spec)?))
    }
}
