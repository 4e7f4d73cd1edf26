//! A Python package with the versions that will do, as pip takes it.

use std::fmt;

use pep440_rs::{Operator, Version, VersionSpecifiers};

#[derive(Clone, Debug)]
pub(super) struct Requirement {
    /// The distribution's name, as it was written.
    pub name: String,
    /// With its brackets, or empty.
    extras: String,
    versions: VersionSpecifiers,
}

/// The form in which names are compared: `Scikit_Learn` is `scikit-learn`.
pub(super) fn normal(name: &str) -> String {
    let parts: Vec<&str> = name.split(['-', '_', '.']).filter(|part| !part.is_empty()).collect();
    parts.join("-").to_ascii_lowercase()
}

fn is_in_a_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || "-_.".contains(c)
}

impl Requirement {
    /// Reads a name, extras and versions. A marker or an address is not taken.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let (name, rest) = text.split_at(text.find(|c| !is_in_a_name(c)).unwrap_or(text.len()));
        let rest = rest.trim_start();
        let (extras, rest) =
            if rest.starts_with('[') { rest.split_at(rest.find(']')? + 1) } else { ("", rest) };
        let is_plain = extras.chars().all(|c| is_in_a_name(c) || "[], ".contains(c));
        if !name.starts_with(|c: char| c.is_ascii_alphanumeric()) || !is_plain {
            return None;
        }
        let versions = rest.trim().trim_start_matches('(').trim_end_matches(')').parse().ok()?;
        Some(Self { name: name.to_owned(), extras: extras.to_owned(), versions })
    }

    pub fn key(&self) -> String {
        normal(&self.name)
    }

    pub fn takes_any_version(&self) -> bool {
        self.versions.is_empty()
    }

    /// Whether this version is known not to do.
    pub fn refuses(&self, version: &str) -> bool {
        version.parse::<Version>().is_ok_and(|version| !self.versions.contains(&version))
    }

    /// The one version that it allows, if it names one.
    pub fn pinned(&self) -> Option<String> {
        let exact = self.versions.iter().find(|part| *part.operator() == Operator::Equal)?;
        Some(exact.version().to_string())
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}{}", self.name, self.extras, self.versions.to_string().replace(' ', ""))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_versions_are_read_as_pip_reads_them() {
        let wanted = Requirement::parse(" Scikit_Learn[alldeps] (>= 1.4, <2) ").unwrap();
        assert_eq!(wanted.key(), "scikit-learn");
        assert_eq!(wanted.to_string(), "Scikit_Learn[alldeps]>=1.4,<2");
        assert_eq!(
            ["1.3", "1.10", "2.0", "odd"].map(|v| wanted.refuses(v)),
            [true, false, true, false]
        );
        assert_eq!(Requirement::parse("a==1.2").unwrap().pinned().unwrap(), "1.2");
        assert_eq!(Requirement::parse("a==1.*").unwrap().pinned(), None);
        for bad in ["", "-e", "numpy scipy", "numpy,scipy", "a[$(b)]", "a=1", "./a", "a; rm"] {
            assert!(Requirement::parse(bad).is_none(), "{bad}");
        }
    }
}
