//! Finding the modules that a description names: in its own files, beside them, or among the libraries.

use std::sync::Arc;

use arena_input::{Problem, Source, nearest};

use crate::{
    files::{File, Files, Folder, base_name, error, join, split},
    syntax::{self, Module, Name},
};

macro_rules! libraries {
    ($($name:literal),+) => {
        &[$(($name, include_str!(concat!("../libraries/", $name, ".mc")))),+]
    };
}

/// The modules that come with the arena: each one's name and text.
pub const LIBRARIES: &[(&str, &str)] = libraries![
    "Betting",
    "Buttons",
    "Cards",
    "Choice",
    "Evaluation",
    "Grid",
    "Pieces",
    "Rounds",
    "Shapes",
    "Solution"
];

const MOST_FILES: usize = 100;

/// The modules of a program.
#[derive(Clone, Default)]
pub(crate) struct Modules {
    pub files: Files,
    pub all: Vec<Arc<Module>>,
}

impl Modules {
    /// Adds some files, and then those of the modules that they name.
    pub fn add(&mut self, files: Vec<File>, folder: &dyn Folder) -> Result<(), Problem> {
        files.into_iter().try_for_each(|file| self.add_file(file))?;
        while let Some(name) = self.missing() {
            let library = LIBRARIES.iter().find(|(known, _)| *known == name.text);
            let file = match (self.beside(&name, folder)?, library) {
                (Some(source), _) => File::new(source),
                (None, Some((name, text))) => {
                    let source = Source::decode(format!("library {name}.mc"), text.as_bytes());
                    File { is_library: true, ..File::new(source) }
                }
                (None, None) => return Err(self.unknown(&name)),
            };
            self.add_file(file)?;
        }
        Ok(())
    }

    fn add_file(&mut self, file: File) -> Result<(), Problem> {
        if self.files.0.len() == MOST_FILES {
            let cause = format!("the description has more than {MOST_FILES} files");
            return Err(Problem::new(cause, "put several modules in one file"));
        }
        let (source, number) = (file.source.clone(), self.files.0.len() as u32);
        self.files.0.push(file);
        for module in syntax::parse(&source.text, number).map_err(|it| self.files.problem(*it))? {
            let name = &module.name;
            if let Some(twin) = self.all.iter().find(|known| known.name.text == name.text) {
                let line = self.files.line(twin.name.span, name.span);
                let cause = format!("there is already a module `{}`, on {line}", name.text);
                return Err(self.files.problem(*error(name.span, cause, "rename one of them")));
            }
            self.all.push(Arc::new(module));
        }
        Ok(())
    }

    pub fn index(&self, name: &str) -> Option<usize> {
        self.all.iter().position(|module| module.name.text == name)
    }

    fn missing(&self) -> Option<Name> {
        let mut named = self.all.iter().flat_map(|module| &module.mentions);
        named.find(|name| self.index(&name.text).is_none()).cloned()
    }

    /// The file of the module's name, or else the only one that declares it.
    fn beside(&self, name: &Name, folder: &dyn Folder) -> Result<Option<Arc<Source>>, Problem> {
        let is_read = |file: &str| self.files.0.iter().any(|it| base_name(&it.source.name) == file);
        let mut found = Vec::new();
        for file in folder.names().into_iter().filter(|file| !is_read(file)) {
            let Some(stem) = file.to_lowercase().strip_suffix(".mc").map(str::to_owned) else {
                continue;
            };
            let is_named = stem == name.text.to_lowercase();
            let source = match folder.read(&file) {
                Ok(source) => source,
                Err(problem) if is_named => {
                    return Err(self.files.problem(*error(name.span, problem.cause, problem.fix)));
                }
                Err(_) => continue,
            };
            if syntax::declares(&source.text, &name.text) {
                if is_named {
                    return Ok(Some(source));
                }
                found.push(source);
            }
        }
        if let [first, second, ..] = &found[..] {
            let [first, second] = [first, second].map(|source| base_name(&source.name));
            let cause = format!("both {first} and {second} have a module `{}`", name.text);
            let fix = format!("call the right one {}.mc, or move the other away", name.text);
            return Err(self.files.problem(*error(name.span, cause, fix)));
        }
        Ok(found.pop())
    }

    fn unknown(&self, name: &Name) -> Problem {
        let own = self.all.iter().map(|module| &*module.name.text);
        let guess = nearest(&name.text, own.chain(LIBRARIES.iter().map(|(name, _)| *name)));
        let guess = guess.map(|guess| format!("did you mean `{guess}`? ")).unwrap_or_default();
        let fix =
            format!("{guess}write it in this file, or in {}.mc in the same folder", name.text);
        self.files.problem(*error(name.span, format!("there is no module `{}`", name.text), fix))
    }

    /// The files from this number on, without the libraries, as one text.
    pub fn joined(&self, first: usize) -> Arc<Source> {
        let own = self.files.0[first..].iter().filter(|file| !file.is_library);
        join(&own.map(|file| file.source.clone()).collect::<Vec<_>>())
    }
}

/// The files of a description, which may have been joined.
pub(crate) fn files_of(source: &Arc<Source>) -> Vec<File> {
    split(source).into_iter().map(File::new).collect()
}

/// A description with every file that it needs from its folder, as one text.
pub fn gather(source: &Arc<Source>, folder: &dyn Folder) -> Result<Arc<Source>, Problem> {
    let mut modules = Modules::default();
    modules.add(files_of(source), folder)?;
    Ok(modules.joined(0))
}
