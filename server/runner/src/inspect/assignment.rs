//! The `[assignment]` table: what the student and the teacher both go by.

use arena_input::{
    Problem,
    settings::{Section, Setting},
};

use super::{
    languages::{self, SourceLanguage},
    requirement::Requirement,
};
use crate::{Caps, submission::SizeLimits};

/// The terms of a course that are no part of a match.
#[derive(Clone, Debug, Default)]
pub struct Assignment {
    /// What an agent may use.
    pub caps: Caps,
    /// How large a submission may be.
    pub limits: SizeLimits,
    /// The languages and the packages.
    pub offer: Offer,
}

/// The languages and the packages that a course offers. By default, all that the grading machine has.
#[derive(Clone, Debug, Default)]
pub struct Offer {
    pub(super) languages: Option<Vec<&'static SourceLanguage>>,
    pub(super) packages: Option<Vec<Requirement>>,
}

impl Assignment {
    /// Reads `[assignment]`, if there is one.
    pub fn read(settings: &Section<'_>) -> Result<Option<Self>, Problem> {
        const MOST_MIB: u64 = 1 << 24;
        let (table, usual) = (settings.section("assignment")?, Self::default());
        let caps = Caps {
            memory_mib: table.whole("memory", 32..=MOST_MIB)?.unwrap_or(usual.caps.memory_mib),
            processes: table.whole("processes", 1..=512)?.unwrap_or(usual.caps.processes),
            disk_mib: table.whole("disk", 1..=MOST_MIB)?.unwrap_or(usual.caps.disk_mib),
        };
        let limits = SizeLimits {
            mib: table.whole("max_size", 1..=MOST_MIB)?.unwrap_or(usual.limits.mib),
            files: table.whole("max_files", 1..=usize::MAX)?.unwrap_or(usual.limits.files),
        };
        let languages = table.get("languages").map(read_languages).transpose()?;
        let packages = table.get("packages").map(|given| each(&given, read_package)).transpose()?;
        let offer = Offer { languages, packages };
        Ok(settings.get("assignment").map(|_| Self { caps, limits, offer }))
    }

    /// The table as a settings file has it, with every cap and limit filled in.
    pub fn settings(&self) -> serde_json::Value {
        let mut table = serde_json::json!({
            "memory": self.caps.memory_mib,
            "processes": self.caps.processes,
            "disk": self.caps.disk_mib,
            "max_size": self.limits.mib,
            // TOML has no larger numbers.
            "max_files": i64::try_from(self.limits.files).unwrap_or(i64::MAX),
        });
        if let Some(languages) = &self.offer.languages {
            table["languages"] = languages.iter().map(|language| language.key()).collect();
        }
        if let Some(packages) = self.offer.packages() {
            table["packages"] = packages.into();
        }
        table
    }
}

impl Offer {
    /// The names of the languages, for a person, unless any will do.
    pub fn languages(&self) -> Option<Vec<&'static str>> {
        Some(self.languages.as_ref()?.iter().map(|language| language.title).collect())
    }

    /// The Python packages, as pip takes them, if the course lists any or says that there are none.
    pub fn packages(&self) -> Option<Vec<String>> {
        Some(self.packages.as_ref()?.iter().map(Requirement::to_string).collect())
    }
}

/// Reads each text of a list. One text counts as a list, which spares `--set` its quotes.
fn each<T>(
    setting: &Setting<'_>,
    read: impl Fn(&str) -> Result<T, Problem>,
) -> Result<Vec<T>, Problem> {
    let items = if setting.text().is_ok() { vec![setting.clone()] } else { setting.list()? };
    items.iter().map(|item| read(item.text()?.trim()).map_err(|why| item.blame(why))).collect()
}

fn read_languages(setting: Setting<'_>) -> Result<Vec<&'static SourceLanguage>, Problem> {
    let languages = each(&setting, languages::named)?;
    if languages.is_empty() {
        let fix = "name at least one, or leave the key out to take any";
        return Err(setting.blame(Problem::new("the course offers no language", fix)));
    }
    Ok(languages)
}

fn read_package(text: &str) -> Result<Requirement, Problem> {
    Requirement::parse(text).ok_or_else(|| {
        Problem::new(
            format!("`{text}` is not a package"),
            r#"write each in its own quotes, as pip takes it: ["numpy", "scikit-learn>=1.4"]"#,
        )
    })
}
