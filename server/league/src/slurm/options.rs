//! The teacher's options for sbatch, which must leave the chain of jobs whole.

use arena_games::Problem;

/// Each option that would break the chain, with its letter if it has one, and why.
const REFUSED: [(&str, &str, &str); 6] = [
    ("--array", "-a", "the arena numbers the tasks itself; give their number to --slurm"),
    ("--wrap", "", "the arena writes the jobs' scripts itself"),
    ("--test-only", "", "no job would be submitted for the next to wait for"),
    ("--quiet", "-Q", "the arena needs each job's number"),
    ("--wait", "-W", "the later jobs would not be submitted until the first has ended"),
    ("--chdir", "-D", "the logs belong in the results' folder"),
];
/// The letters that take no value.
const SWITCHES: [&str; 6] = ["-H", "-k", "-O", "-s", "-v", "-h"];

/// Options for sbatch, checked.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// For every job.
    pub(super) all: Vec<String>,
    /// What the first job waits for. Each later one waits for the one before.
    pub(super) dependency: Option<String>,
    pub(super) has_memory: bool,
}

/// sbatch takes any start of a long option that no other has.
fn is(word: &str, long: &str, letter: &str) -> bool {
    let name = word.split('=').next().unwrap_or_default();
    (name.len() >= 5 && long.starts_with(name)) || (!letter.is_empty() && word.starts_with(letter))
}

impl Options {
    /// Each text is one option, with or without its value.
    pub fn parse(given: &[String]) -> Result<Self, Problem> {
        // `-p short` is two words, and `--comment=two words` is one.
        let split = |text: &String| match text.split_once(' ') {
            Some((first, _))
                if first.starts_with('-') && (!first.contains('=') || text.contains(" -")) =>
            {
                shlex::split(text)
            }
            _ => None,
        };
        let mut words =
            given.iter().flat_map(|text| split(text).unwrap_or(vec![text.clone()])).peekable();
        let mut options = Self::default();
        while let Some(word) = words.next() {
            if !word.starts_with('-') || word == "--" {
                let cause = format!("sbatch would take `{word}` for the script to run");
                return Err(Problem::new(
                    cause,
                    "write each option whole, as in --sbatch=--partition=short",
                ));
            }
            if let Some((.., why)) =
                REFUSED.iter().find(|(long, letter, _)| is(&word, long, letter))
            {
                return Err(Problem::new(
                    format!("sbatch cannot be given {word}: {why}"),
                    "leave it out",
                ));
            }
            let is_bare =
                if word.starts_with("--") { !word.contains('=') } else { word.len() == 2 };
            let value = words
                .next_if(|next| is_bare && !SWITCHES.contains(&&*word) && !next.starts_with('-'));
            if is(&word, "--dependency", "-d") {
                let attached = word.split_once('=').map_or(&word[2..], |(_, value)| value);
                options.dependency = Some(value.unwrap_or_else(|| attached.to_owned()));
                continue;
            }
            options.has_memory |= word.starts_with("--mem") && !word.starts_with("--mem-bind");
            // Joined, a value can never be taken for the script.
            options.all.push(match value {
                Some(value) if word.starts_with("--") => format!("{word}={value}"),
                value => word + &value.unwrap_or_default(),
            });
        }
        Ok(options)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_taken_in_any_spelling_unless_they_would_break_the_chain() {
        let parse =
            |given: &[&str]| Options::parse(&given.iter().map(|&it| it.into()).collect::<Vec<_>>());
        let given =
            ["-p short", "--time", "60", "--comment=two words", "--dep=afterok:7", "--mem 1G"];
        let options = parse(&given).unwrap();
        assert_eq!(options.all, ["-pshort", "--time=60", "--comment=two words", "--mem=1G"]);
        assert_eq!((options.dependency.as_deref(), options.has_memory), (Some("afterok:7"), true));
        assert_eq!(parse(&["--wait-all-nodes=1 --account=x"]).unwrap().all.len(), 2);
        for refused in ["--array=1-3", "-a1", "--arr=1", "--wrap=x", "-W", "short", "-H short"] {
            assert!(parse(&[refused]).is_err(), "{refused}");
        }
    }
}
