//! Whether the Python packages that an agent wants will be there at grading.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
};

use arena_input::Problem;

use super::{
    Severity, Topic, Warning,
    declared::Declared,
    python::{Distribution, Python},
    requirement::{Requirement, normal},
    survey::{Import, Reach},
    warning::list,
};
use crate::submission::Installations;

/// Distributions that are imported under another name. This serves where they are not installed,
/// and so have no records to ask.
const IMPORTED_AS: &[(&str, &str)] = &[
    ("attrs", "attr"),
    ("beautifulsoup4", "bs4"),
    ("hunt-arena-env", "hunt_arena"),
    ("ipython", "IPython"),
    ("matplotlib", "mpl_toolkits"),
    ("matplotlib", "pylab"),
    ("neat-python", "neat"),
    ("opencv-contrib-python", "cv2"),
    ("opencv-python", "cv2"),
    ("opencv-python-headless", "cv2"),
    ("pillow", "PIL"),
    ("protobuf", "google"),
    ("pygame-ce", "pygame"),
    ("python-constraint", "constraint"),
    ("python-dateutil", "dateutil"),
    ("python-dotenv", "dotenv"),
    ("python-sat", "pysat"),
    ("pyyaml", "yaml"),
    ("scikit-image", "skimage"),
    ("scikit-learn", "sklearn"),
    ("setuptools", "pkg_resources"),
    ("tensorflow-cpu", "tensorflow"),
    ("z3-solver", "z3"),
];
/// `pip freeze --all` lists these in every environment.
const INSTALLERS: [&str; 4] = ["pip", "pkg-resources", "setuptools", "wheel"];

/// Whose computer this is.
#[derive(Debug)]
pub(super) enum Place {
    /// A student's, with the package folders of the agent's own virtual environments.
    Home {
        environments: Vec<PathBuf>,
    },
    Grading,
}

pub(super) struct Judge<'a> {
    pub offered: Option<&'a [Requirement]>,
    pub place: &'a Place,
    pub python: &'a Python,
    pub installations: &'a Installations,
}

/// The normal names of what the course offers, with all that comes with it.
#[derive(Default)]
struct OnOffer {
    distributions: BTreeSet<String>,
    modules: BTreeSet<String>,
}

/// A teacher may list a package by the name that it is imported under, which pip does not know.
fn for_pip(wanted: &Requirement) -> String {
    /// These are also the names of packages.
    const BOTH: [&str; 3] = ["google", "pygame", "tensorflow"];
    let known =
        IMPORTED_AS.iter().filter(|(_, module)| *module == wanted.name && !BOTH.contains(module));
    let name = known.map(|(name, _)| *name).min_by_key(|name| name.len());
    wanted.to_string().replacen(&wanted.name, name.unwrap_or(&wanted.name), 1)
}

/// What a file asks for in vain, each with its line.
type Asked = Vec<(Option<usize>, String)>;

impl Judge<'_> {
    pub fn check_machine(&self) -> Result<(), Problem> {
        let offered = self.offered.unwrap_or_default();
        if offered.is_empty() {
            return Ok(());
        }
        let (Some(python), Some(_)) =
            (self.installations.program("python3"), self.python.installed(self.installations))
        else {
            let cause =
                "the assignment offers Python packages, and this machine has no working Python";
            return Err(Problem::new(cause, "install Python 3.9 or later, and then the packages"));
        };
        let lack = |wanted: &Requirement| match self.installed(wanted) {
            Some(found) => wanted
                .refuses(&found.version)
                .then(|| format!("{wanted} (it has {})", found.version)),
            None => (!self.is_a_module(wanted)).then(|| wanted.to_string()),
        };
        let (lacking, reasons): (Vec<String>, Vec<String>) =
            offered.iter().filter_map(|wanted| Some((for_pip(wanted), lack(wanted)?))).unzip();
        if lacking.is_empty() {
            return Ok(());
        }
        let python = python.display().to_string();
        let words =
            [&*python, "-m", "pip", "install"].into_iter().chain(lacking.iter().map(|s| &**s));
        Err(Problem::new(
            format!("the assignment offers {}, which this machine's Python lacks", list(reasons)),
            format!(
                "run `{}`, or activate an environment that has them, or correct `packages`",
                shlex::try_join(words).unwrap_or_default()
            ),
        ))
    }

    pub fn imports(&self, imports: &[Import]) -> Vec<Warning> {
        // The kit is supplied to a submission that lacks it.
        let imports: Vec<&Import> = imports.iter().filter(|one| one.module != "arena").collect();
        let on_offer = self.offered.filter(|_| !imports.is_empty()).map(|all| self.on_offer(all));
        let warning = |import: &Import| {
            let (severity, which, fix) = self.fault_of(import, on_offer.as_ref())?;
            let cause = format!("it imports `{}`, which {which}", import.module);
            let warning = Warning::new(severity, Topic::Package, &cause, &fix);
            Some(warning.at(&import.file, Some(import.line)))
        };
        imports.into_iter().filter_map(warning).collect()
    }

    fn fault_of(
        &self,
        import: &Import,
        on_offer: Option<&OnOffer>,
    ) -> Option<(Severity, &'static str, String)> {
        use Severity::{Error, Note, Warning};
        let grave = if import.reach == Reach::Sure { Error } else { Warning };
        let is_offered = on_offer.map(|all| all.modules.contains(&normal(&import.module)));
        let ask = "do without it, or ask your teacher whether the grading machine has it";
        let (severity, which, fix) = match (is_offered, self.place) {
            (Some(false), _) => {
                let which = match import.is_in_environment && !import.is_installed {
                    true => "only your own .venv has, and the course does not offer",
                    false => "is not in the submission, and which the course does not offer",
                };
                return Some((grave, which, self.what_is_offered()));
            }
            (Some(true), _) | (None, Place::Grading) if import.is_installed => return None,
            (Some(true), Place::Home { .. }) if import.is_in_environment => (
                Note,
                "the course offers, and which only your own .venv has here",
                "`arena pack` does not use .venv by itself, so activate it first",
            ),
            (Some(true), Place::Home { .. }) => {
                (Warning, "the course offers, and this computer lacks", "install it with pip")
            }
            (_, Place::Grading) => (
                grave,
                "is neither in the submission nor in this machine's Python",
                "install it here if the course offers it",
            ),
            (None, Place::Home { .. }) if import.is_in_environment && !import.is_installed => {
                (Warning, "only your own .venv has, and that is not handed in", ask)
            }
            (None, Place::Home { .. }) => (Warning, "is not in Python's standard library", ask),
        };
        Some((severity, which, fix.to_owned()))
    }

    /// One warning for each file and kind of fault, since `pip freeze` may list hundreds.
    pub fn requirements(&self, declared: &[Declared]) -> Vec<Warning> {
        let on_offer = self.offered.filter(|_| !declared.is_empty()).map(|all| self.on_offer(all));
        let mut absent: BTreeMap<&str, Asked> = BTreeMap::new();
        let mut other_version = absent.clone();
        for Declared { requirement, file, line } in declared {
            let is_there = match (&on_offer, self.place) {
                _ if INSTALLERS.contains(&&*requirement.key()) => continue,
                (Some(on_offer), _) => on_offer.distributions.contains(&requirement.key()),
                (None, Place::Grading) => self.installed(requirement).is_some(),
                (None, Place::Home { .. }) => false,
            };
            if !is_there {
                absent.entry(file).or_default().push((*line, requirement.name.clone()));
            } else if let Some(version) = self.version_at_grading(requirement)
                && requirement.refuses(&version)
            {
                let both = format!("{requirement} (grading has {version})");
                other_version.entry(file).or_default().push((*line, both));
            }
        }
        let (which, fix) = match (self.offered, self.place) {
            (Some(_), _) => (", which the course does not offer", self.what_is_offered()),
            (None, Place::Grading) => (
                ", which this machine's Python lacks",
                "install what the course offers, since grading installs nothing".to_owned(),
            ),
            (None, Place::Home { .. }) => (
                ", and grading installs nothing",
                "ask your teacher which packages the grading machine has".to_owned(),
            ),
        };
        let absent = absent.into_iter().map(|found| (found, which, &*fix));
        let same = "try the agent with the version that grading has";
        let warnings = absent.chain(other_version.into_iter().map(|found| (found, "", same)));
        let warning = |((file, found), which, fix): ((&str, Asked), &str, &str)| {
            let cause = format!("it asks for {}{which}", list(found.iter().map(|(_, name)| name)));
            Warning::new(Severity::Warning, Topic::Package, &cause, fix).at(file, found[0].0)
        };
        warnings.map(warning).collect()
    }

    fn version_at_grading(&self, wanted: &Requirement) -> Option<String> {
        match self.place {
            Place::Grading => Some(self.installed(wanted)?.version.clone()),
            Place::Home { .. } => {
                self.offered?.iter().find(|one| one.key() == wanted.key())?.pinned()
            }
        }
    }

    fn what_is_offered(&self) -> String {
        match self.offered.unwrap_or_default() {
            [] => "use only the standard library".to_owned(),
            all => format!(
                "use only the standard library and what the course offers: {}",
                list(all.iter().map(|one| &one.name))
            ),
        }
    }

    fn installed(&self, wanted: &Requirement) -> Option<&Distribution> {
        let key = wanted.key();
        self.python.installed(self.installations)?.iter().find(|one| normal(&one.name) == key)
    }

    /// A teacher may write `sklearn`, or offer a module that pip did not install.
    fn is_a_module(&self, wanted: &Requirement) -> bool {
        wanted.takes_any_version() && self.python.can_import(self.installations, &wanted.name)
    }

    /// The normal names of the modules on offer, if the course lists its packages.
    pub fn modules_on_offer(&self) -> Option<BTreeSet<String>> {
        Some(self.on_offer(self.offered?).modules)
    }

    fn on_offer(&self, offered: &[Requirement]) -> OnOffer {
        let mut all = OnOffer::default();
        if offered.is_empty() {
            return all;
        }
        let own = match self.place {
            Place::Home { environments } => {
                self.python.installed_in(self.installations, environments)
            }
            Place::Grading => Vec::new(),
        };
        let known = || self.python.installed(self.installations).into_iter().flatten().chain(&own);
        let mut waiting: Vec<String> = offered.iter().map(Requirement::key).collect();
        for wanted in offered.iter().filter(|one| !known().any(|d| normal(&d.name) == one.key())) {
            let aliased = IMPORTED_AS.iter().filter(|(_, module)| *module == wanted.name);
            waiting.extend(aliased.map(|(name, _)| (*name).to_owned()));
            let providers = known().filter(|one| one.modules.contains(&wanted.name));
            waiting.extend(providers.map(|one| normal(&one.name)));
        }
        while let Some(name) = waiting.pop() {
            if !all.distributions.insert(name.clone()) {
                continue;
            }
            for found in known().filter(|one| normal(&one.name) == name) {
                all.modules.extend(found.modules.iter().map(|module| normal(module)));
                waiting.extend(found.requires.iter().map(|other| normal(other)));
            }
            let aliases = IMPORTED_AS.iter().filter(|(distribution, _)| *distribution == name);
            all.modules.extend(aliases.map(|(_, module)| normal(module)));
            all.modules.insert(name);
        }
        all
    }
}
