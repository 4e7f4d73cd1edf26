//! Java. Maven and Gradle would need the network, so `javac` builds their layouts too.

use std::{
    collections::HashSet,
    ffi::OsString,
    fs::File,
    path::{Path, PathBuf},
};

use arena_input::Problem;

use super::{
    local,
    project::Project,
    source::{Kind, Source},
};
use crate::submission::{
    paths,
    recipe::{Edit, KitPlace, Language, Place, Recipe, Run, Word, Words, words},
};

/// The serial collector suits one core, and the performance data would be a file in a shared folder.
const JAVA: &str = "java -XX:+UseSerialGC -XX:-UsePerfData -Dfile.encoding=UTF-8";
const CLASSES: &str = "classes-built";
const BUILD_FILES: [&str; 3] = ["pom.xml", "build.gradle", "build.gradle.kts"];
const JDK: [&str; 8] =
    ["java.", "javax.", "jdk.", "sun.", "com.sun.", "org.w3c.", "org.xml.", "org.ietf."];

fn java(rest: Vec<Word>) -> Run {
    Run::Command(JAVA.split(' ').map(Word::text).chain(rest).collect())
}

pub(super) fn jar(project: &Project<'_>, entry: &Source) -> Recipe {
    let run = java(vec![Word::text("-jar"), Word::File(Place::Given(entry.path.clone()))]);
    let base = project.base(entry);
    Recipe {
        kit: vec![KitPlace::new(&base)],
        ..Recipe::new(Language::Java, &base, Vec::new(), run)
    }
}

/// What follows `keyword` in each statement that starts with it.
fn statements<'a>(source: &'a Source, keyword: &'a str) -> impl Iterator<Item = String> {
    let statements = source.code.bare.split(';').filter_map(move |statement| {
        statement.trim().strip_prefix(keyword).filter(|rest| rest.starts_with(char::is_whitespace))
    });
    statements.map(|rest| rest.split_whitespace().filter(|word| *word != "static").collect())
}

fn package(source: &Source) -> String {
    statements(source, "package").next().unwrap_or_default()
}

fn class(source: &Source) -> String {
    format!("{}.{}", package(source), source.stem()).trim_start_matches('.').to_owned()
}

/// The main classes that a build file names.
pub(super) fn declared(project: &Project<'_>) -> Vec<PathBuf> {
    let texts: Vec<String> = project.called(&BUILD_FILES).map(|it| project.text_of(it)).collect();
    let lines = texts.iter().flat_map(|text| text.lines());
    let lines = lines.filter(|line| line.contains("mainClass") || line.contains("Main-Class"));
    let named: HashSet<&str> = lines.flat_map(|line| line.split(['<', '>', '"', '\''])).collect();
    let mains = project.of_kind(Kind::Java).filter(|source| source.has_main);
    mains.filter(|source| named.contains(&*class(source))).map(|it| it.path.clone()).collect()
}

pub(super) fn recipe(project: &Project<'_>, entry: &Source) -> Result<Recipe, Problem> {
    let build_file = project.nearest(entry.folder(), &BUILD_FILES);
    let base = build_file.as_deref().map_or(project.base(entry), |it| paths::parent(it).to_owned());
    let is_module = |source: &Source| source.name() == "module-info.java";
    let own = || {
        let inside = project.of_kind(Kind::Java).filter(|source| source.path.starts_with(&base));
        inside.filter(|it| it.path == entry.path || !it.is_test && !is_module(it))
    };
    let depth = package(entry).split('.').filter(|part| !part.is_empty()).count();
    let source_root = entry.folder().ancestors().nth(depth);
    let reached = project.reach(entry);
    let jars = libraries(project, &reached, build_file.as_deref())?;

    let mut class_path = vec![Place::Built(base.join(CLASSES))];
    if reached.iter().any(|source| {
        source.code.has_any(&[
            "getResource",
            "ResourceBundle",
            "getSystemResource",
            "ServiceLoader",
        ])
    }) {
        class_path.extend(resources(project, source_root.unwrap_or(&base)).map(Place::Given));
    }
    class_path.extend(jars.iter().map(|jar| Place::Given(jar.to_path_buf())));
    let run = java(vec![Word::text("-cp"), Word::Search(class_path), Word::text(class(entry))]);
    let mut javac = words(["javac", "-encoding", "UTF-8", "-d", CLASSES]);
    if !jars.is_empty() {
        let list: Words = jars.iter().map(|jar| local(&base, jar)).collect();
        javac.extend([
            "-cp".into(),
            list.join(&OsString::from(if cfg!(windows) { ";" } else { ":" })),
        ]);
    }
    let mut recipe = Recipe::new(Language::Java, &base, Vec::new(), run);
    // It would hide the jars, and the agent runs on the class path anyway.
    let modules = project.of_kind(Kind::Java).filter(|source| is_module(source));
    recipe.stale = modules.map(|source| source.given.clone()).collect();
    let mut all: Vec<PathBuf> = own().map(|source| source.path.clone()).collect();
    place_kit(project, &reached, source_root, &mut recipe, &mut all);

    let compiling = |sources: Words| Recipe {
        build: vec![[javac.clone(), sources].concat()],
        ..recipe.clone()
    };
    let whole = compiling(all.iter().map(|path| local(&base, path)).collect());
    let Some(root) = source_root.filter(|root| root.starts_with(&base)) else { return Ok(whole) };
    // From its source path, javac takes only what the entry needs, and so no half-written class.
    let needed =
        compiling(vec!["-sourcepath".into(), local(&base, root), local(&base, &entry.path)]);
    let loads_by_name = reached.iter().any(|it| it.code.has_any(&["forName", "ServiceLoader"]));
    let is_misplaced = |it: &&Source| it.folder() != root.join(package(it).replace('.', "/"));
    Ok(if loads_by_name && build_file.is_some() {
        whole.or(needed)
    } else if reached.iter().any(is_misplaced) {
        needed.or(whole)
    } else {
        needed
    })
}

/// The folders that an IDE or a build tool would copy among the classes.
fn resources(project: &Project<'_>, source_root: &Path) -> impl Iterator<Item = PathBuf> {
    let beside = source_root.ancestors().flat_map(|it| [it.join("resources"), it.join("res")]);
    beside.filter(|folder| project.has(folder)).chain([source_root.to_owned()])
}

/// A class in a package cannot use one outside any, so the kit goes into the package that uses it.
fn place_kit(
    project: &Project<'_>,
    reached: &[&Source],
    source_root: Option<&Path>,
    recipe: &mut Recipe,
    all: &mut Vec<PathBuf>,
) {
    let Some(user) = reached.iter().find(|it| !it.is_kit() && it.code.has_word("Arena")) else {
        return recipe.kit.push(KitPlace::new(&recipe.folder));
    };
    let imported = statements(user, "import").find_map(|name| {
        let (package, rest) = name.split_once(".Arena")?;
        (rest.is_empty() || rest.starts_with('.')).then(|| package.to_owned())
    });
    let wanted =
        imported.filter(|name| name.chars().all(|c| c.is_alphanumeric() || "._".contains(c)));
    let inside = |name: &String| paths::follow(source_root?, name.replace('.', "/"));
    let folder = wanted.as_ref().and_then(inside).unwrap_or_else(|| user.folder().to_owned());
    let wanted = wanted.unwrap_or_else(|| package(user));
    let heading = if wanted.is_empty() { String::new() } else { format!("package {wanted}; ") };
    let path = folder.join("Arena.java");
    match project.of_kind(Kind::Java).find(|source| source.is_kit()) {
        Some(kit) if package(kit).is_empty() && !wanted.is_empty() => {
            all.retain(|other| *other != kit.path);
            recipe.edits.push(Edit::new(path.clone(), heading + &kit.text));
        }
        Some(_) => return,
        // It may be a class of the student's own, or in a jar.
        None if reached.iter().any(|it| it.code.has_any(&["class Arena ", "class Arena{"])) => {
            return recipe.kit.push(KitPlace::new(&recipe.folder));
        }
        None => recipe.kit.push(KitPlace { folder, heading }),
    }
    all.push(path);
}

/// The jars to put on the class path. It fails if a declared library is needed, and is not among them.
fn libraries<'a>(
    project: &'a Project<'_>,
    reached: &[&Source],
    build_file: Option<&Path>,
) -> Result<Vec<&'a Path>, Problem> {
    let own: HashSet<String> = project.of_kind(Kind::Java).map(package).collect();
    let prefixes = |name: &str| -> Vec<String> {
        name.match_indices('.').map(|(end, _)| name[..end].to_owned()).collect()
    };
    let mut foreign: Vec<String> = reached.iter().flat_map(|it| statements(it, "import")).collect();
    foreign.retain(|name| {
        !JDK.iter().any(|start| name.starts_with(start))
            && !name.split('.').any(|part| part == "Arena")
            && !prefixes(name).iter().any(|prefix| own.contains(prefix))
    });
    let mut jars = Vec::new();
    for jar in project.of_kind(Kind::Jar) {
        let (packages, before) = (packages(&project.files.root.join(&jar.path)), foreign.len());
        foreign.retain(|name| !prefixes(name).iter().any(|prefix| packages.contains(prefix)));
        let is_for_tests = ["junit", "hamcrest"].iter().any(|name| jar.name().starts_with(name));
        let is_library = paths::is_under(&jar.path, &["lib", "libs", "jars"]) && !is_for_tests;
        if is_library || foreign.len() < before {
            jars.push(&*jar.path);
        }
    }
    let (Some(import), Some(file)) = (foreign.first(), build_file) else { return Ok(jars) };
    let text = project.text_of(file);
    let declared = dependencies(&text);
    if declared.is_empty() {
        return Ok(jars);
    }
    let how = match paths::name(file) {
        "pom.xml" => "run `mvn dependency:copy-dependencies -DoutputDirectory=lib`",
        _ => "copy the jars of those libraries into lib/",
    };
    Err(Problem::new(
        format!(
            "it imports {import}, which is in no jar that it holds; its {} asks for {}, but the arena downloads nothing",
            paths::name(file),
            declared.join(", ")
        ),
        format!("{how}, and hand in that folder too"),
    ))
}

fn packages(jar: &Path) -> HashSet<String> {
    let open = || zip::ZipArchive::new(std::io::BufReader::new(File::open(jar).ok()?)).ok();
    let Some(zip) = open() else { return HashSet::new() };
    let package = |index| {
        let name = String::from_utf8_lossy(zip.by_index_data(index).ok()?.name_raw()).into_owned();
        Some(name.strip_suffix(".class")?.rsplit_once('/')?.0.replace('/', "."))
    };
    (0..zip.len()).filter_map(package).collect()
}

/// The first few libraries that a build file asks for, other than for its tests.
fn dependencies(text: &str) -> Vec<&str> {
    let blocks =
        text.split("<dependency>").skip(1).filter_map(|it| it.split("</dependency>").next());
    let maven = blocks
        .filter(|block| !block.contains("<scope>test"))
        .filter_map(|block| block.split_once("<artifactId>")?.1.split('<').next());
    let gradle = (text.lines().map(str::trim))
        .filter(|line| ["implementation", "api", "compile"].iter().any(|it| line.starts_with(it)))
        .filter_map(|line| line.split(['"', '\'']).nth(1).or(line.split([' ', '(', ')']).nth(1)));
    maven.chain(gradle).filter(|name| !name.is_empty() && name.len() < 100).take(6).collect()
}
