//! Finding sources that are alike, by the runs of tokens that they share.

use std::collections::{BTreeMap, HashMap, HashSet};

use arena_games::visible_text;

use super::{
    Finding, Given, Kind, Part, Side, SourceFile,
    sources::Sources,
    tokens::{Token, Vocabulary},
};

/// The tokens in a run.
const RUN: usize = 7;
/// Two entries are listed if they share this much of the smaller one's own runs, and at least this many.
const ALIKE: f64 = 0.36;
const FEWEST_RUNS: usize = 60;
const MOST_PAIRS: usize = 200;

fn hash(numbers: impl Iterator<Item = u64>) -> u64 {
    numbers.fold(0, |so_far, number| {
        (so_far.rotate_left(7) ^ number).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

/// A file, with the run that starts at each token.
struct Read<'a> {
    file: &'a SourceFile,
    tokens: Vec<Token>,
    runs: Vec<u64>,
}

impl<'a> Read<'a> {
    fn new(file: &'a SourceFile, vocabulary: &Vocabulary) -> Self {
        let tokens = vocabulary.read(file);
        let runs =
            tokens.windows(RUN).map(|run| hash(run.iter().map(|token| token.shape))).collect();
        Self { file, tokens, runs }
    }

    fn part(&self, shared: &HashSet<u64>) -> Part {
        let mut lines: Vec<(String, bool)> =
            self.file.text.split('\n').map(|it| (visible_text(it), false)).collect();
        for (start, _) in self.runs.iter().enumerate().filter(|(_, run)| shared.contains(run)) {
            self.tokens[start..start + RUN].iter().for_each(|token| lines[token.line].1 = true);
        }
        Part { title: self.file.path.clone(), lines }
    }
}

/// An entry without its kit.
struct Work<'a> {
    name: &'a str,
    files: Vec<Read<'a>>,
    /// Its runs that were not given.
    own: HashSet<u64>,
}

impl Work<'_> {
    /// The same whatever the files are called.
    fn digest(&self, of: fn(&Token) -> u64) -> u64 {
        let files = self.files.iter().filter(|it| !it.tokens.is_empty());
        files.map(|it| hash(it.tokens.iter().map(of))).fold(0, u64::wrapping_add)
    }

    fn runs(&self) -> HashSet<u64> {
        self.files.iter().flat_map(|file| &file.runs).copied().collect()
    }

    fn side(&self, shared: &HashSet<u64>) -> Side {
        Side {
            title: self.name.to_owned(),
            parts: self.files.iter().map(|it| it.part(shared)).collect(),
        }
    }
}

/// The class's code, and the starters.
struct Class<'a> {
    works: Vec<Work<'a>>,
    starters: Vec<Work<'a>>,
}

impl<'a> Class<'a> {
    fn read(given: &'a [Given], class: &'a [Sources]) -> Self {
        let kits = || given.iter().filter(|it| it.name.is_none()).map(|it| &it.file);
        let vocabulary = Vocabulary::of(kits());
        let runs = |file| Read::new(file, &vocabulary).runs;
        let of_kits: HashSet<u64> = kits().flat_map(runs).collect();
        let of_all: HashSet<u64> = given.iter().flat_map(|it| runs(&it.file)).collect();
        // An earlier release's kit differs a little from today's.
        let is_kit = |read: &Read<'_>| {
            10 * read.runs.iter().filter(|run| of_kits.contains(run)).count() > 7 * read.runs.len()
        };
        let work = |name: &'a str, files: &'a [SourceFile]| {
            let files = files.iter().filter(|file| !kits().any(|kit| kit.text == file.text));
            let files: Vec<_> =
                files.map(|it| Read::new(it, &vocabulary)).filter(|it| !is_kit(it)).collect();
            let own = files
                .iter()
                .flat_map(|it| &it.runs)
                .filter(|run| !of_all.contains(run))
                .copied()
                .collect();
            Work { name, files, own }
        };
        let starter = |it: &'a Given| Some(work(it.name.as_ref()?, std::slice::from_ref(&it.file)));
        Self {
            works: class.iter().map(|sources| work(&sources.name, &sources.files)).collect(),
            starters: given.iter().filter_map(starter).collect(),
        }
    }

    fn starter(&self, work: &Work<'_>) -> Option<Finding> {
        let runs = Some(work).filter(|it| it.own.is_empty())?.runs();
        let overlap = |starter: &&Work<'_>| starter.runs().intersection(&runs).count();
        let starter = self
            .starters
            .iter()
            .rev()
            .max_by_key(overlap)
            .filter(|it| 2 * overlap(it) > it.runs().len())?;
        let what = match starter.digest(|it| it.spelling) == work.digest(|it| it.spelling) {
            true => format!("it is {}, untouched", starter.name),
            false => {
                format!("it adds no code to {}; names, numbers or texts may differ", starter.name)
            }
        };
        Some(Finding::new(
            Kind::Starter,
            vec![work.name.to_owned()],
            &what,
            vec![work.side(&runs), starter.side(&runs)],
        ))
    }
}

/// Each pair that shares enough runs to count, with the share of the smaller one's, the highest first.
fn shares(works: &[&Work<'_>]) -> Vec<(f64, usize, usize)> {
    let mut holders: HashMap<u64, Vec<usize>> = HashMap::new();
    for (index, work) in works.iter().enumerate() {
        work.own.iter().for_each(|&run| holders.entry(run).or_default().push(index));
    }
    // What much of a class has is from the lectures, or is the language's own way to say it.
    holders.retain(|_, holders| holders.len() <= (works.len() / 5).max(10));
    let (mut sizes, mut shared) = (vec![0; works.len()], vec![0; works.len().pow(2)]);
    for holders in holders.values() {
        for (place, &a) in holders.iter().enumerate() {
            sizes[a] += 1;
            holders[place + 1..].iter().for_each(|&b| shared[a * works.len() + b] += 1);
        }
    }
    let pair = |(at, &count): (usize, &usize)| {
        let (a, b) = (at / works.len(), at % works.len());
        (count >= FEWEST_RUNS)
            .then(|| (count as f64 / f64::from(i32::min(sizes[a], sizes[b])), a, b))
    };
    let mut pairs: Vec<_> = shared.iter().enumerate().filter_map(pair).collect();
    pairs.sort_by(|x, y| y.0.total_cmp(&x.0));
    pairs
}

pub(super) fn compare(given: &[Given], sources: &[Sources]) -> Vec<Finding> {
    let class = Class::read(given, sources);
    let (mut findings, mut copies) = (Vec::new(), BTreeMap::<u64, Vec<&Work<'_>>>::new());
    for work in class.works.iter().filter(|work| work.digest(|it| it.shape) != 0) {
        // Short programs often have one shape by chance.
        let of: fn(&Token) -> u64 =
            if work.own.len() < FEWEST_RUNS { |it| it.spelling } else { |it| it.shape };
        match class.starter(work) {
            Some(finding) => findings.push(finding),
            None => copies.entry(work.digest(of)).or_default().push(work),
        }
    }
    let mut groups: Vec<Vec<&Work<'_>>> = copies.into_values().collect();
    groups.sort_by_key(|group| group[0].name);
    let names = |group: &[&Work<'_>]| group.iter().map(|it| it.name.to_owned()).collect::<Vec<_>>();
    for group in groups.iter().filter(|group| group.len() > 1) {
        let spelling = |work: &Work<'_>| work.digest(|it| it.spelling);
        let what = match group.iter().all(|work| spelling(work) == spelling(group[0])) {
            true => "the same code, apart from comments and layout",
            false => "the same code, apart from names, numbers, texts, comments and layout",
        };
        let sides = group[..2].iter().map(|work| work.side(&group[0].own)).collect();
        findings.push(Finding::new(Kind::SameSource, names(group), what, sides));
    }
    let firsts: Vec<&Work<'_>> = groups.iter().map(|group| group[0]).collect();
    for (share, a, b) in shares(&firsts).into_iter().take_while(|it| it.0 >= ALIKE).take(MOST_PAIRS)
    {
        let shared = firsts[a].own.intersection(&firsts[b].own).copied().collect();
        let what = format!("{:.0}% of the shorter one's own code is in the other", 100.0 * share);
        let sides = vec![firsts[a].side(&shared), firsts[b].side(&shared)];
        findings.push(Finding::new(
            Kind::SimilarSource,
            names(&[firsts[a], firsts[b]]),
            &what,
            sides,
        ));
    }
    findings
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn file(path: &str) -> SourceFile {
        let text = fs::read_to_string(format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR")));
        SourceFile { path: path.into(), text: text.unwrap() }
    }

    fn given() -> Vec<Given> {
        let starter = file("client-sdk/starters/hunt/agent.py");
        vec![
            Given { name: None, file: file("client-sdk/python/arena.py") },
            Given { name: Some("the starter".into()), file: starter },
        ]
    }

    fn entry(name: &str, own: SourceFile) -> Sources {
        Sources {
            name: name.into(),
            files: vec![own, file("client-sdk/python/arena.py")],
            program: None,
        }
    }

    /// `--nocapture` shows the figures in docs/review.md.
    #[test]
    fn disguised_copies_are_listed_and_independent_agents_are_not() {
        let names = ["a1", "a2", "a3", "a4", "b1", "b2", "b3", "b4"];
        let names = names.into_iter().flat_map(|name| [name.to_owned(), format!("{name}_copy")]);
        let sources: Vec<_> =
            names.map(|it| entry(&it, file(&format!("tests/review/{it}.py")))).collect();
        let given = given();
        let class = Class::read(&given, &sources);
        let pairs = shares(&class.works.iter().collect::<Vec<_>>());
        let (copies, others): (Vec<&(f64, usize, usize)>, Vec<_>) =
            pairs.iter().partition(|it| it.1 / 2 == it.2 / 2);
        println!("copies: {copies:.2?}\nthe likest of the others: {:.2?}", others.first());
        let mut listed: Vec<String> =
            compare(&given, &sources).iter().map(|it| it.entries.join(" ")).collect();
        listed.sort();
        let expected: Vec<String> =
            sources.chunks(2).map(|it| format!("{} {}", it[0].name, it[1].name)).collect();
        // One copy has hardly a statement left as it was.
        assert_eq!(listed, [&expected[..6], &expected[7..]].concat());
    }

    #[test]
    fn a_starter_is_named_and_new_names_and_layout_hide_nothing() {
        let edited = |path: &str, edits: &[(&str, &str)]| {
            let SourceFile { text, .. } = file(path);
            let text = edits.iter().fold(text, |text, (old, new)| text.replace(old, new));
            SourceFile { path: "main.py".into(), text }
        };
        let (starter, own) = ("client-sdk/starters/hunt/agent.py", "tests/review/a2.py");
        let sources = [
            entry("untouched", edited(starter, &[("\n\n", "\n# Mine.\n")])),
            entry("tuned", edited(starter, &[("0.8", "0.9"), ("chance", "dice")])),
            entry("original", edited(own, &[])),
            entry("renamed", edited(own, &[("percept", "seen"), ("    ", "\t"), ("\"", "'")])),
        ];
        let summaries: Vec<String> =
            compare(&given(), &sources).into_iter().map(|it| it.summary).collect();
        assert_eq!(
            summaries,
            [
                "untouched: it is the starter, untouched",
                "tuned: it adds no code to the starter; names, numbers or texts may differ",
                "original, renamed: the same code, apart from names, numbers, texts, comments and layout"
            ]
        );
    }
}
