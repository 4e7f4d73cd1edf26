//! Whose a file in the class's download is.

/// The owner of a file or folder at the top of the download.
#[derive(Clone, Debug)]
pub(super) struct Owner {
    pub name: String,
    pub id: Option<String>,
    pub late: bool,
    /// What the student called it. It is empty for a folder, which is the submission itself.
    pub file: String,
    /// The same name, if Canvas may have numbered it.
    pub numbered: Option<Numbered>,
}

impl Owner {
    pub fn of(top: &str, is_folder: bool) -> Self {
        let plain = || {
            let stem = top.rsplit_once('.').filter(|_| !is_folder).map_or(top, |(stem, _)| stem);
            // In `entry.tar.gz`, both are the extension.
            let inner =
                stem.rsplit_once('.').filter(|(_, inner)| inner.eq_ignore_ascii_case("tar"));
            let stem = inner.filter(|_| !is_folder).map_or(stem, |(stem, _)| stem);
            Self {
                name: stem.to_owned(),
                id: None,
                late: false,
                file: if is_folder { "" } else { top }.to_owned(),
                numbered: None,
            }
        };
        moodle(top).or_else(|| canvas(top).filter(|_| !is_folder)).unwrap_or_else(plain)
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `<Full Name>_<participant>_assignsubmission_file[_<file name>]`
fn moodle(top: &str) -> Option<Owner> {
    let (student, rest) = top.split_once("_assignsubmission_")?;
    let (name, id) = student.rsplit_once('_').filter(|(_, id)| is_number(id))?;
    let file = rest.split_once('_').map_or("", |(_plugin, file)| file);
    Some(Owner {
        name: name.to_owned(),
        id: Some(id.to_owned()),
        late: false,
        file: file.to_owned(),
        numbered: None,
    })
}

/// `<lastfirst>[_LATE]_<user>_<attachment>_<file name>`
fn canvas(top: &str) -> Option<Owner> {
    let parts: Vec<&str> = top.split('_').collect();
    let id = (1..parts.len().saturating_sub(2))
        .find(|&index| is_number(parts[index]) && is_number(parts[index + 1]))?;
    let late = id > 1 && parts[id - 1].eq_ignore_ascii_case("late");
    let name = parts[..id - usize::from(late)].join("_");
    let file = parts[id + 2..].join("_");
    Some(Owner { name, id: Some(parts[id].to_owned()), late, numbered: Numbered::of(&file), file })
}

/// A name such as `Agent-1.java`. Canvas adds the number to a file that is handed in again, but a student
/// may have put it there too.
#[derive(Clone, Debug)]
pub(super) struct Numbered {
    stem: String,
    number: String,
    extension: String,
}

impl Numbered {
    fn of(file: &str) -> Option<Self> {
        let (stem, extension) = file.rsplit_once('.')?;
        let (stem, number) = stem.rsplit_once('-').filter(|(_, number)| is_number(number))?;
        Some(Self { stem: stem.into(), number: number.into(), extension: extension.into() })
    }

    pub fn given(&self) -> String {
        format!("{}-{}.{}", self.stem, self.number, self.extension)
    }

    pub fn plain(&self) -> String {
        format!("{}.{}", self.stem, self.extension)
    }

    /// Whether the code spells the name with its number, or fills a number in.
    pub fn is_named_in(&self, code: &str) -> bool {
        let start = format!("{}-", self.stem);
        code.match_indices(&start).any(|(at, _)| {
            let rest = &code[at + start.len()..];
            let ends = |rest: &str| rest.starts_with(['"', '\'']);
            rest.strip_prefix(&self.number).is_some_and(|rest| {
                ends(rest)
                    || rest.strip_prefix('.').is_some_and(|it| it.starts_with(&self.extension))
            }) || (ends(rest) || rest.starts_with(['{', '%', '$', '*']))
                && !code.contains(&self.plain())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_systems_names_are_read() {
        for (top, is_folder, expected) in [
            ("one_two_LATE_12_345_my_agent-2.py", false, "one_two 12 true my_agent.py"),
            ("student_12_345_1_2_a.zip", false, "student 12 false 1_2_a.zip"),
            ("Student_One É_77_assignsubmission_file_", true, "Student_One É 77 false "),
            ("Student One_77_assignsubmission_file", true, "Student One 77 false "),
            (
                "Student One_77_assignsubmission_file_my_agent-2.py",
                false,
                "Student One 77 false my_agent-2.py",
            ),
            ("team_1_2_final.v2", true, "team_1_2_final.v2  false "),
            ("team.one.TAR.gz", false, "team.one  false team.one.TAR.gz"),
            ("team.tar", false, "team  false team.tar"),
            ("student_12_345_work.tar-2.gz", false, "student 12 false work.tar.gz"),
            ("team.one.zip", false, "team.one  false team.one.zip"),
        ] {
            let Owner { name, id, late, file, numbered } = Owner::of(top, is_folder);
            let file = numbered.map_or(file, |it| it.plain());
            assert_eq!(format!("{name} {} {late} {file}", id.unwrap_or_default()), expected);
        }
    }
}
