//! The dependencies that a submission declares in its manifests.

use std::collections::BTreeSet;

use super::{
    Severity, Topic, Warning,
    languages::{GO, JAVA, JAVASCRIPT, RUST, TYPESCRIPT},
    requirement::Requirement,
    sources::{self, Sources, file_name, folder_of},
    start::Start,
    warning::list,
};

const MOST_REQUIREMENTS: usize = 2000;

/// A Python package that a file asks for.
#[derive(Debug)]
pub(super) struct Declared {
    pub requirement: Requirement,
    pub file: String,
    pub line: Option<usize>,
}

/// What the topmost requirements.txt and pyproject.toml ask for on every system.
pub(super) fn python(sources: &Sources<'_>) -> Vec<Declared> {
    let (mut declared, mut seen) = (Vec::new(), BTreeSet::new());
    let mut waiting = Vec::from_iter(topmost(sources, "requirements.txt"));
    while let Some(file) = waiting.pop() {
        let text = seen.insert(file.clone()).then(|| sources.text(&file));
        for (line, text) in (1..).zip(text.flatten().unwrap_or_default().lines()) {
            let text = without_comment(text);
            if let Some(other) = ["--requirement", "-r"].iter().find_map(|f| text.strip_prefix(f)) {
                let other = other.trim_start_matches('=').trim().replace('\\', "/");
                waiting.extend(sources::join(folder_of(&file), &other));
            } else if declared.len() < MOST_REQUIREMENTS
                && let Some(requirement) = requirement(text)
            {
                declared.push(Declared { requirement, file: file.clone(), line: Some(line) });
            }
        }
    }
    if let Some(file) = topmost(sources, "pyproject.toml") {
        let found = in_pyproject(&table(sources, &file)).into_iter().take(MOST_REQUIREMENTS);
        declared.extend(found.map(|requirement| Declared {
            requirement,
            file: file.clone(),
            line: None,
        }));
    }
    declared
}

fn topmost(sources: &Sources<'_>, wanted: &str) -> Option<String> {
    let namesakes = sources.own().filter(|name| file_name(name).eq_ignore_ascii_case(wanted));
    namesakes.min_by_key(|name| name.matches('/').count()).map(str::to_owned)
}

fn without_comment(line: &str) -> &str {
    let is_comment =
        |&(index, _): &(usize, &str)| index == 0 || line[..index].ends_with([' ', '\t']);
    line[..line.match_indices('#').find(is_comment).map_or(line.len(), |(index, _)| index)].trim()
}

/// One line of a requirements file, unless it is an option, a path, or for some systems only.
fn requirement(line: &str) -> Option<Requirement> {
    if let Some((_, name)) = line.split_once("#egg=") {
        return Requirement::parse(name.split('&').next()?);
    }
    // Hashes and an address may follow, and `conda list --export` writes numpy=1.26=py311.
    let line = line.split(" --").next()?.trim_end_matches('\\');
    let line = line.split('@').next().filter(|_| !line.contains(';'))?;
    Requirement::parse(line).or_else(|| Requirement::parse(line.split_once('=')?.0))
}

fn table(sources: &Sources<'_>, file: &str) -> toml::Table {
    sources.text(file).and_then(|text| text.parse().ok()).unwrap_or_default()
}

fn in_pyproject(project: &toml::Table) -> Vec<Requirement> {
    let standard = || project.get("project")?.get("dependencies")?.as_array();
    let poetry = || project.get("tool")?.get("poetry")?.get("dependencies")?.as_table();
    let lines = standard().into_iter().flatten().filter_map(toml::Value::as_str);
    let names = poetry().into_iter().flat_map(toml::Table::keys).map(String::as_str);
    lines.chain(names.filter(|&name| name != "python")).filter_map(requirement).collect()
}

/// What npm, Cargo, Go, Maven or Gradle would download at home, and cannot at grading.
pub(super) fn downloads(sources: &Sources<'_>, start: &Start) -> Vec<Warning> {
    let is_node = start.uses(JAVASCRIPT) || start.uses(TYPESCRIPT);
    type Reader = fn(&Sources<'_>, &str) -> Vec<String>;
    let manifests: [(bool, &str, Reader, &str); 6] = [
        (is_node, "package.json", of_npm, "hand in node_modules too"),
        (start.uses(RUST), "Cargo.toml", of_cargo, "copy the source in and give its `path`"),
        (start.uses(GO), "go.mod", of_go, "run `go mod vendor` and hand in that folder too"),
        (start.uses(JAVA), "pom.xml", of_maven, "hand in the jar too"),
        (start.uses(JAVA), "build.gradle", of_gradle, "hand in the jar too"),
        (start.uses(JAVA), "build.gradle.kts", of_gradle, "hand in the jar too"),
    ];
    let warning = |(is_used, file, read, instead): (bool, &str, Reader, &str)| {
        let file = is_used.then(|| topmost(sources, file))??;
        let names = Some(read(sources, &file)).filter(|names| !names.is_empty())?;
        let cause = format!("it depends on {}, and grading downloads nothing", list(names));
        let fix = format!("do without, or {instead}");
        Some(Warning::new(Severity::Warning, Topic::Package, &cause, &fix).at(&file, None))
    };
    manifests.into_iter().filter_map(warning).collect()
}

fn is_beside(sources: &Sources<'_>, file: &str, path: &str) -> bool {
    sources::join(folder_of(file), path).is_some_and(|name| sources.holds(&name))
}

fn of_npm(sources: &Sources<'_>, file: &str) -> Vec<String> {
    let package: serde_json::Value =
        sources.text(file).and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default();
    let names = package["dependencies"].as_object().into_iter().flat_map(|all| all.keys());
    let is_missing = |name: &&String| !is_beside(sources, file, &format!("node_modules/{name}"));
    names.filter(|name| !name.starts_with("@types/")).filter(is_missing).cloned().collect()
}

fn of_cargo(sources: &Sources<'_>, file: &str) -> Vec<String> {
    let manifest = table(sources, file);
    let tables = ["dependencies", "build-dependencies"].map(|key| manifest.get(key)?.as_table());
    let is_local = |how: &toml::Value| {
        let path = how.get("path").and_then(toml::Value::as_str);
        how.get("workspace").is_some()
            || path.is_some_and(|path| sources::join(folder_of(file), path).is_some())
    };
    let all = tables.into_iter().flatten().flatten();
    all.filter(|(_, how)| !is_local(how)).map(|(name, _)| name.clone()).collect()
}

fn of_go(sources: &Sources<'_>, file: &str) -> Vec<String> {
    let text =
        sources.text(file).filter(|_| !is_beside(sources, file, "vendor")).unwrap_or_default();
    let words = |line| str::split_whitespace(line).skip_while(|&word| word == "require");
    let replaced: BTreeSet<&str> =
        text.lines().filter(|line| line.contains("=> .")).flat_map(words).collect();
    let required = text.lines().filter_map(|line| match words(line).collect::<Vec<_>>()[..] {
        [name, version, ..] if name.contains('.') && version.starts_with('v') => Some(name),
        _ => None,
    });
    required.filter(|name| !replaced.contains(name)).map(str::to_owned).collect()
}

fn lacks_jar(sources: &Sources<'_>) -> impl Fn(&&str) -> bool {
    let jars = sources.names.iter().filter(|name| name.ends_with(".jar"));
    let jars: Vec<&str> = jars.map(|name| file_name(name)).take(200).collect();
    move |artifact| !artifact.contains("junit") && !jars.iter().any(|jar| jar.starts_with(artifact))
}

fn of_maven(sources: &Sources<'_>, file: &str) -> Vec<String> {
    let text = sources.text(file).unwrap_or_default();
    let blocks =
        text.split("<dependency>").skip(1).filter_map(|rest| rest.split("</dependency>").next());
    let names = blocks
        .filter(|block| !block.contains("<scope>test"))
        .filter_map(|block| Some(block.split_once("<artifactId>")?.1.split('<').next()?.trim()));
    names.filter(lacks_jar(sources)).map(str::to_owned).collect()
}

fn of_gradle(sources: &Sources<'_>, file: &str) -> Vec<String> {
    let text = sources.text(file).unwrap_or_default();
    let lines = text.lines().filter(|line| line.trim_start().starts_with("implementation"));
    let names = lines.filter_map(|line| line.split(['"', '\'']).nth(1)?.split(':').nth(1));
    names.filter(|name| !name.is_empty()).filter(lacks_jar(sources)).map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_in_a_requirements_file_is_understood() {
        for (line, expected) in [
            ("numpy >= 1.26  # fast", "numpy>=1.26"),
            ("# torch", ""),
            ("torch==2.3.0+cpu --hash=sha256:0 \\", "torch==2.3.0+cpu"),
            ("six==1.16.0 \\", "six==1.16.0"),
            ("pywin32==306; sys_platform == 'win32'", ""),
            ("tqdm @ file:///C:/b/tqdm", "tqdm"),
            ("-e git+https://example.org/a.git@main#egg=thing", "thing"),
            ("numpy=1.26.4=py311_0", "numpy"),
            ("--index-url=https://example.org", ""),
            ("-e .", ""),
        ] {
            let found = requirement(without_comment(line)).map(|found| found.to_string());
            assert_eq!(found.unwrap_or_default(), expected, "{line}");
        }
    }
}
