//! Small ordinary projects, each of which must do the same at home and at grading.
//!
//! They are in `tests/gallery`, whose README says how to add one.
#![cfg(target_os = "linux")]

use std::{collections::BTreeMap, fs, path::Path, process::Command, time::Duration};

use serde::Deserialize;
use serde_json::Value;

use crate::support::{Dir, Ran, command, have, skip};

const CONFINEMENTS: [&str; 2] = ["namespaces", "landlock"];
/// Generous clocks, since the tests share the machine.
const TERMS: &str = "--turns 2 --seed 1 --set clock.first_turn_ms=60000 --set clock.turn_ms=60000";
/// A tournament builds a whole group.
const PATIENCE: Duration = Duration::from_secs(900);
/// What a project prints after this is its evidence.
const MARK: &str = "shows: ";

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Project {
    shows: String,
    #[serde(default)]
    kit: String,
    #[serde(default)]
    kit_is_supplied: bool,
    #[serde(default)]
    prepare: String,
    archive: Option<String>,
    #[serde(default)]
    keeps: Vec<String>,
}

struct Group {
    name: &'static str,
    /// From the repository's top.
    kit: &'static str,
    dir: Dir,
    projects: BTreeMap<String, Project>,
}

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn shell(folder: &Path, script: &str) {
    let mut sh = Command::new("sh");
    sh.current_dir(folder).args(["-ec", script]).env("REPOSITORY", repository());
    Ran::of(sh).ok();
}

impl Group {
    fn new(name: &'static str, kit: &'static str) -> Self {
        let folder = repository().join("tests/gallery").join(name);
        let index = fs::read_to_string(folder.join("projects.toml")).unwrap();
        let projects: BTreeMap<String, Project> = toml::from_str(&index).unwrap();
        let listed = fs::read_dir(&folder).unwrap().flatten().filter(|it| it.path().is_dir());
        assert_eq!(listed.count(), projects.len(), "each folder of {name} is in its projects.toml");
        Self { name, kit, dir: Dir::new(), projects }
    }

    /// Makes the project as its student has it, in `place`, and returns its path.
    fn lay_out(&self, place: &str, name: &str, with_kit: bool) -> String {
        let (project, path) = (&self.projects[name], format!("{place}/{name}"));
        let original = format!("\"$REPOSITORY\"/tests/gallery/{}/{name}", self.name);
        shell(self.dir.path(), &format!("mkdir -p {place}; cp -R {original} {path}"));
        if with_kit {
            let mut text = fs::read_to_string(repository().join(self.kit)).unwrap();
            let package = project.kit.rsplit_once("java/").map(|(_, it)| it.replace('/', "."));
            text.insert_str(0, &package.map(|it| format!("package {it};\n")).unwrap_or_default());
            let file = self.kit.rsplit('/').next().unwrap();
            self.dir.write(&format!("{path}/{}/{file}", project.kit), text);
        }
        shell(&self.dir.path().join(&path), &project.prepare);
        let Some(extension) = &project.archive else { return path };
        let pack = match &**extension {
            "zip" => "python3 -m zipfile -c",
            _ => "tar -caf",
        };
        shell(
            &self.dir.path().join(place),
            &format!("{pack} {name}.{extension} {name}; rm -r {name}"),
        );
        format!("{path}.{extension}")
    }

    /// What is wrong with how an agent played, if anything is.
    fn judge(&self, name: &str, agent: &Value, replay: &str) -> Option<String> {
        if agent["status"] != "finished" {
            return Some(format!(
                "{}: {}",
                agent["status"],
                agent["detail"].as_str().unwrap_or("")
            ));
        }
        let transcript = self.dir.run(&format!("replay {replay} --transcript {}", agent["id"])).out;
        let shown = transcript.lines().filter_map(|line| Some(line.split_once(MARK)?.1.trim_end()));
        let (shown, expected) = (shown.collect::<Vec<_>>().join("|"), &self.projects[name].shows);
        (shown != *expected).then(|| format!("it shows {shown:?}, and not {expected:?}"))
    }

    fn at_home(&self, name: &str) -> Option<String> {
        let (path, replay) = (self.lay_out("home", name, true), format!("{name}.replay.gz"));
        let args = format!("match {path} --json --replay {replay} {TERMS}");
        let ran = patiently(command(self.dir.path(), &args));
        let Ok(result) = serde_json::from_str::<Value>(&ran.out) else { return Some(ran.err) };
        self.judge(name, &result["agents"][0], &replay).or_else(|| {
            let mut kept = self.projects[name].keeps.iter();
            let lost = kept.find(|file| !self.dir.path().join(&path).join(file).exists())?;
            Some(format!("{lost} is not in its folder"))
        })
    }

    /// The failures in one tournament, in which each project plays one match.
    fn at_grading(&self, confinement: &str) -> Vec<String> {
        let arena = |args: &str| {
            let mut command = command(self.dir.path(), args);
            command.env("ARENA_CONFINEMENT", confinement);
            patiently(command)
        };
        let probe = arena("sandbox");
        if probe.code != Some(0) {
            if !cfg!(portable) {
                skip(&format!("{confinement}: {}", probe.err.lines().next().unwrap_or_default()));
            }
            return Vec::new();
        }
        let even = if self.projects.len() % 2 == 1 { "--yardstick idle" } else { "" };
        let format = "--format swiss --rounds 1 --games 1 --watch 0 --jobs 1";
        arena(&format!("tournament class --out {confinement} {format} {even} {TERMS}")).ok();
        let matches = self.dir.json_lines(&format!("{confinement}/matches.jsonl"));
        let failure = |name: &String| {
            let seat = |line: &Value| {
                line["agents"].as_array()?.iter().find(|agent| agent["name"] == **name).cloned()
            };
            let (line, agent) = matches.iter().find_map(|line| Some((line, seat(line)?))).unwrap();
            let id = line["match_id"].as_str().unwrap();
            // A project that does not build forfeits, and then its rival has not played either.
            let wrong = match line["turns"] == 0 && agent["status"] == "finished" {
                true => "its rival forfeited".to_owned(),
                false => {
                    self.judge(name, &agent, &format!("{confinement}/replays/{id}.replay.gz"))?
                }
            };
            Some(format!("{name}, with {confinement}: {wrong}"))
        };
        self.projects.keys().filter_map(failure).collect()
    }
}

fn patiently(command: Command) -> Ran {
    let output = assert_cmd::Command::from_std(command).timeout(PATIENCE).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

fn same_everywhere(name: &'static str, kit: &'static str, tools: &[&str]) {
    if !have(tools) {
        return;
    }
    let (group, mut failures) = (Group::new(name, kit), Vec::new());
    for (name, project) in &group.projects {
        failures.extend(group.at_home(name).map(|wrong| format!("{name}, at home: {wrong}")));
        group.lay_out("class", name, !project.kit_is_supplied);
    }
    failures.extend(CONFINEMENTS.into_iter().flat_map(|confinement| group.at_grading(confinement)));
    assert!(failures.is_empty(), "{} failures:\n\n{}", failures.len(), failures.join("\n\n"));
}

#[test]
fn python_layouts() {
    same_everywhere("python-layouts", "client-sdk/python/arena.py", &["python3", "iconv", "tar"]);
}

#[test]
fn python_habits() {
    same_everywhere("python-habits", "client-sdk/python/arena.py", &["python3"]);
}

#[test]
fn java() {
    same_everywhere("java", "client-sdk/java/Arena.java", &["javac", "jar", "iconv"]);
}

#[test]
fn c() {
    same_everywhere("c", "client-sdk/c/arena.h", &["cc", "c++", "make", "cmake", "iconv"]);
}

#[test]
fn javascript() {
    same_everywhere("javascript", "client-sdk/javascript/arena.js", &["node", "tsc", "iconv"]);
}

#[test]
fn go() {
    same_everywhere("go", "tests/gallery/wire.go", &["go"]);
}

#[test]
fn rust() {
    same_everywhere("rust", "tests/gallery/wire.rs", &["cargo", "rustc"]);
}

#[test]
fn shell_scripts() {
    same_everywhere("shell", "tests/gallery/wire.sh", &["bash"]);
}
