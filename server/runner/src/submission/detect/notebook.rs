//! Jupyter notebooks, whose code cells run as one script.

use arena_input::Problem;
use serde::Deserialize;

use super::{
    project::Project,
    python,
    scan::Code,
    source::{Kind, LONGEST_NOTEBOOK, Source},
    unrunnable,
};
use crate::submission::{
    files, paths,
    recipe::{Edit, GENERATED, Language, Place, Recipe, Run, Word},
};

/// What a notebook has without importing it.
const PRELUDE: &str = "display = print\n";

#[derive(Deserialize)]
struct Stored {
    cells: Vec<Cell>,
    #[serde(default)]
    metadata: serde_json::Value,
}

#[derive(Deserialize)]
struct Cell {
    cell_type: String,
    source: Text,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Text {
    Whole(String),
    Lines(Vec<String>),
}

#[derive(Debug, Default)]
pub(super) struct Notebook {
    /// The imports that a script must start with.
    futures: String,
    script: String,
    /// The name and the text of each module that a `%%writefile` cell makes.
    modules: Vec<(String, String)>,
}

impl Notebook {
    /// There is none if it is damaged, or in another language.
    pub fn parse(json: &str) -> Option<Self> {
        let stored: Stored = serde_json::from_str(json).ok()?;
        let language = stored.metadata["kernelspec"]["language"].as_str().unwrap_or("python");
        let mut notebook = language.to_lowercase().starts_with("python").then(Self::default)?;
        for cell in stored.cells.into_iter().filter(|cell| cell.cell_type == "code") {
            let text = match cell.source {
                Text::Whole(text) => text,
                Text::Lines(lines) => lines.concat(),
            };
            notebook.add(&text.replace("\r\n", "\n"));
        }
        Some(notebook)
    }

    pub fn all_code(&self) -> String {
        self.modules.iter().map(|(_, text)| &**text).chain([&*self.script]).collect()
    }

    fn add(&mut self, cell: &str) {
        let Some(magic) = cell.trim_start().strip_prefix("%%") else {
            return self.add_python(cell);
        };
        let (first, body) = magic.split_once('\n').unwrap_or((magic, ""));
        match first.split_whitespace().collect::<Vec<_>>()[..] {
            ["time" | "capture" | "prun", ..] => self.add(body),
            ["writefile" | "file", ref options @ .., name] => {
                let (text, appends) = (format!("{}\n", body.trim_end()), options.contains(&"-a"));
                if paths::extension(name.as_ref()) != "py" || name.contains(['/', '\\', ':']) {
                    let (name, text, mode) =
                        (quote(name), quote(&text), if appends { 'a' } else { 'w' });
                    self.script += &format!(
                        "with open({name}, '{mode}', encoding='utf-8') as _file: _file.write({text})\n"
                    );
                } else if appends
                    && let Some(module) = self.modules.iter_mut().rfind(|it| it.0 == name)
                {
                    module.1 += &text;
                } else {
                    self.modules.push((name.to_owned(), text));
                }
            }
            // The rest are in other languages, or only measure.
            _ => {}
        }
    }

    fn add_python(&mut self, cell: &str) {
        let code = Code::of(cell, Kind::Python);
        let (mut open, mut in_string, mut continues) = (0, false, false);
        for (line, bare) in cell.lines().zip(code.bare.lines().chain(std::iter::repeat(""))) {
            let statement = line.trim();
            // Inside brackets or a string, `%` and `!` are Python's own.
            let is_start = open <= 0 && !in_string && !continues;
            match is_start.then(|| translate(statement, bare.trim())).flatten() {
                Some(python) => {
                    self.script += &line[..line.len() - line.trim_start().len()];
                    self.script += &python;
                }
                None if is_start && line.starts_with("from __future__") => {
                    self.futures.extend([line, "\n"]);
                }
                None => {
                    match line
                        .strip_prefix("await ")
                        .filter(|_| is_start && bare.trim_end().ends_with(')'))
                    {
                        Some(call) => {
                            self.script += &format!("__import__('asyncio').run({call}\n)")
                        }
                        None => self.script += line,
                    }
                    open += bare.matches(['(', '[', '{']).count() as isize;
                    open -= bare.matches([')', ']', '}']).count() as isize;
                    in_string ^= bare.matches('"').count() % 2 == 1;
                    continues = bare.ends_with('\\');
                }
            }
            self.script.push('\n');
        }
        self.script.push('\n');
    }
}

/// The Python for a line that only IPython knows. What installs, downloads or shows things is for the
/// author's own session, and is skipped.
fn translate(line: &str, bare: &str) -> Option<String> {
    let Some(command) = line.strip_prefix(['%', '!']) else {
        let (target, value) = bare.split_once('=').unwrap_or_default();
        return if value.trim_start().starts_with(['!', '%']) {
            Some(format!("{target}= []"))
        } else {
            (bare.ends_with('?') || bare.starts_with('?')).then(|| "pass".into())
        };
    };
    let (name, rest) = command.trim().split_once(' ').unwrap_or((command, ""));
    let last = rest.split_whitespace().last().unwrap_or_default();
    Some(match name {
        "time" if line.starts_with('%') && !rest.is_empty() => rest.trim().to_owned(),
        "cd" if line.starts_with('%') => format!("{}{line}", Recipe::SKIPPED),
        "mkdir" => format!("__import__('os').makedirs({}, exist_ok=True)", quote(last)),
        "env" if rest.contains(['=', ' ']) => {
            let (name, value) = rest.trim().split_once(['=', ' ']).unwrap_or_default();
            format!("__import__('os').environ[{}] = {}", quote(name), quote(value))
        }
        "run" | "python" | "python3" if last == rest.trim() && last.ends_with(".py") => {
            let module =
                quote(&last.trim_start_matches("./").trim_end_matches(".py").replace('/', "."));
            format!(
                "globals().update(__import__('runpy').run_module({module}, run_name='__main__'))"
            )
        }
        _ => "pass".into(),
    })
}

/// Python reads a JSON string as the same text.
fn quote(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

pub(super) fn recipe(project: &Project<'_>, entry: &Source) -> Result<Recipe, Problem> {
    let path = project.files.root.join(&entry.given);
    let notebook = Notebook::parse(&files::decode(&files::beginning(&path, LONGEST_NOTEBOOK)));
    let notebook = notebook.ok_or_else(|| unrunnable::file(&path))?;
    let generated = entry.folder().join(GENERATED);
    // No module can have this name, so it hides none.
    let script = generated.join(format!("{}.ipynb.py", entry.stem()));
    let run = Run::Command(vec![Word::text("python3"), Word::File(Place::Built(script.clone()))]);
    let mut recipe = Recipe::new(Language::Python, entry.folder(), Vec::new(), run);

    let mut text = [&*notebook.futures, PRELUDE, &notebook.script].concat();
    // A notebook that only writes its agent to a file means that file.
    if let Some((name, _)) = notebook.modules.iter().rfind(|(_, text)| text.contains("__main__"))
        && !notebook.script.contains(paths::stem(name.as_ref()))
    {
        text.extend(translate(&format!("%run {name}"), ""));
    }
    recipe.edits.push(Edit::new(script, text));
    let modules = notebook.modules.into_iter();
    recipe.edits.extend(modules.map(|(name, text)| Edit::new(generated.join(name), text)));
    let search = vec![Place::Given(entry.folder().to_owned())];
    python::find_imports(project, entry, &mut recipe, &[], search);
    Ok(recipe)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_lines_that_python_would_refuse_are_changed() {
        let python =
            "a = (7\n  % 2\n  != 0)\nb = '''\n!x\n%y?\n'''\nc = 1 # why?\nd = 1 \\\n % 2\n";
        for (cell, expected) in [
            (python, python),
            ("if a:\n  !pip install it's\n  %time f('x')", "if a:\n  pass\n  f('x')\n"),
            ("files = !ls\nlen?", "files = []\npass\n"),
            ("%%time\nf()", "f()\n"),
            ("%%bash\nls", ""),
        ] {
            let mut notebook = Notebook::default();
            notebook.add(cell);
            assert_eq!(notebook.script.trim_end(), expected.trim_end());
        }
    }
}
