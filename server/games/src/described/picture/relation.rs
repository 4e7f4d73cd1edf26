//! The facts of a sample that have the same name and the same number of words.

use std::collections::{BTreeMap, HashMap, HashSet};

use arena_rules::Term;

use super::{axis, sample::Sample};

/// A fact's arguments. Coordinates in brackets, as in `(at (xy 1 2) rook)`, are a word each.
fn words(fact: &Term) -> Vec<String> {
    let is_coordinate = |term: &Term| term.args.is_empty() && axis::counts(&term.name);
    let mut words = Vec::new();
    for arg in &fact.args {
        if arg.args.len() >= 2 && arg.args.iter().all(is_coordinate) {
            words.extend(arg.args.iter().map(Term::to_string));
        } else {
            words.push(arg.to_string().replace(['(', ')'], ""));
        }
    }
    words
}

/// Makes two words of one such as `e4`.
fn split_square(mut words: Vec<String>, index: usize) -> Option<Vec<String>> {
    let (letter, number) = words[index].split_at_checked(1)?;
    let is_square =
        letter.bytes().all(|it| it.is_ascii_lowercase()) && number.parse::<u8>().is_ok();
    let halves = is_square.then(|| [letter.to_owned(), number.to_owned()])?;
    words.splice(index..=index, halves);
    Some(words)
}

/// How to tell a relation's facts, and read them.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub name: String,
    length: usize,
    /// The word that is split into a letter and a number.
    split: Option<usize>,
}

impl Shape {
    pub fn splits_squares(&self) -> bool {
        self.split.is_some()
    }

    pub fn read(&self, fact: &Term) -> Option<Vec<String>> {
        let words = (*fact.name == self.name).then(|| words(fact))?;
        match self.split {
            _ if words.len() != self.length => None,
            Some(index) => split_square(words, index),
            None => Some(words),
        }
    }
}

pub(super) struct Relation {
    pub shape: Shape,
    /// The words of each different fact.
    pub facts: Vec<Vec<String>>,
    /// For each state of the sample, the indices of the facts that hold.
    pub states: Vec<Vec<usize>>,
}

impl Relation {
    pub fn all_in(sample: &Sample) -> Vec<Self> {
        let mut numbers = BTreeMap::new();
        let (mut relations, mut places) = (Vec::<Self>::new(), vec![(0, 0); sample.terms.len()]);
        let in_order: BTreeMap<usize, &Term> =
            sample.terms.iter().map(|(term, &number)| (number, term)).collect();
        for (number, term) in in_order {
            let words = words(term);
            let relation = *numbers.entry((&term.name, words.len())).or_insert_with(|| {
                let shape = Shape { name: term.name.to_string(), length: words.len(), split: None };
                relations.push(Self { shape, facts: Vec::new(), states: Vec::new() });
                relations.len() - 1
            });
            places[number] = (relation, relations[relation].facts.len());
            relations[relation].facts.push(words);
        }
        let can_be_a_board = |relation: &Self| relation.width() > 0 && relation.facts.len() > 1;
        for relation in relations.iter_mut().filter(|relation| can_be_a_board(relation)) {
            relation.states = vec![Vec::new(); sample.states.len()];
        }
        for (index, state) in sample.states.iter().enumerate() {
            for (relation, fact) in state.iter().map(|&number| places[number]) {
                relations[relation].states.get_mut(index).into_iter().for_each(|it| it.push(fact));
            }
        }
        relations.retain(can_be_a_board);
        relations
    }

    /// The number of words in each fact.
    pub fn width(&self) -> usize {
        self.facts[0].len()
    }

    pub fn column(&self, index: usize) -> impl Iterator<Item = &str> {
        self.facts.iter().map(move |words| words[index].as_str())
    }

    /// The most facts that hold at once.
    pub fn most_at_once(&self) -> usize {
        self.states.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// The same relation with a word such as `e4` read as two, if it has one.
    pub fn with_split_squares(&self) -> Option<Self> {
        (0..self.width()).find_map(|index| {
            let split = |words: &Vec<String>| split_square(words.clone(), index);
            let facts = self.facts.iter().map(split).collect::<Option<_>>()?;
            let shape = Shape { split: Some(index), ..self.shape.clone() };
            Some(Self { shape, facts, states: self.states.clone() })
        })
    }

    /// How well some of the words name a cell.
    pub fn cover(&self, key: std::ops::Range<usize>) -> Cover {
        let mut numbers = HashMap::new();
        let mut number = |words| {
            let next = numbers.len();
            *numbers.entry(words).or_insert(next)
        };
        let cells: Vec<usize> = self.facts.iter().map(|it| number(&it[key.clone()])).collect();
        let (mut clashes, mut gaps, mut states) = (0, 0, 0);
        for state in self.states.iter().filter(|state| !state.is_empty()) {
            let filled = state.iter().map(|&fact| cells[fact]).collect::<HashSet<_>>().len();
            clashes += state.len() - filled;
            gaps += numbers.len() - filled;
            states += 1;
        }
        let facts: usize = self.states.iter().map(Vec::len).sum();
        Cover {
            cells: numbers.len(),
            is_single: 50 * clashes <= facts,
            is_full: 20 * gaps <= states * numbers.len(),
        }
    }
}

/// Each test allows a few exceptions, as when a cell is said to be both blank and marked.
#[derive(Clone, Copy)]
pub(super) struct Cover {
    /// How many different cells there are.
    pub cells: usize,
    /// A cell has one fact at most.
    pub is_single: bool,
    /// Every cell has a fact in every state.
    pub is_full: bool,
}
