//! Where the items of collections are kept.

use std::{
    cmp::Ordering,
    ops::Range,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use super::{Halt, Kind, MOST_WORK, Outcome, Word, fault};

/// How many words one step may make, with those of the state. That is 32 MiB.
pub(super) const MOST_WORDS: usize = 4 << 20;
/// How many words a state may have. Its facts and its copies take time in step with that.
const MOST_IN_STATE: usize = 1 << 20;

#[derive(Clone, Default)]
pub(crate) struct Heap {
    pub(super) words: Vec<Word>,
    /// The collections that all states of a program share.
    constants: Arc<Vec<Word>>,
    /// How many words were in use when it was last tidied.
    in_use: usize,
    /// How much of the budget is spent.
    pub work: Counter,
}

/// A cell that lets threads share the heap that they copy their first states from.
#[derive(Default)]
pub(crate) struct Counter(AtomicU64);

impl Counter {
    #[inline]
    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }

    #[inline]
    pub fn set(&self, count: u64) {
        self.0.store(count, Relaxed);
    }
}

impl Clone for Counter {
    fn clone(&self) -> Self {
        Self(self.get().into())
    }
}

#[cold]
pub(super) fn too_large() -> Box<Halt> {
    fault(
        format!("this makes more than {MOST_WORDS} items of lists, sets and maps in one step"),
        "look for a range that is too wide, a collection that keeps growing or a loop that never ends, or spread the work over several steps",
    )
}

#[cold]
pub(super) fn too_slow() -> Box<Halt> {
    fault(
        format!("this takes more than {MOST_WORK} operations in one step"),
        "look for a loop or a recursion that never ends, or spread the work over several steps",
    )
}

impl Heap {
    #[inline]
    pub fn items(&self, of: Word) -> &[Word] {
        let words = if of.is_constant() { &self.constants[..] } else { &self.words[..] };
        words.get(of.range()).unwrap_or_default()
    }

    pub fn len(&self) -> usize {
        self.words.len()
    }

    /// Frees all that was made since it had this length.
    pub fn truncate(&mut self, length: usize) {
        self.words.truncate(length);
    }

    #[inline]
    pub fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work as u64);
    }

    pub fn check_work(&self) -> Outcome<()> {
        if self.work.get() > MOST_WORK { Err(too_slow()) } else { Ok(()) }
    }

    /// Appends some of a collection's items.
    #[inline]
    pub(super) fn copy(&mut self, of: Word, part: Range<usize>) {
        let start = of.range().start;
        match of.is_constant() {
            true => {
                self.words.extend_from_slice(&self.constants[start + part.start..start + part.end])
            }
            false => self.words.extend_from_within(start + part.start..start + part.end),
        }
    }

    /// The collection of all that has been appended since `start`.
    #[inline]
    pub(super) fn seal(&self, kind: Kind, start: usize) -> Outcome {
        self.spend((self.words.len() - start) / 4);
        match self.words.len() {
            MOST_WORDS.. => Err(too_large()),
            end => Ok(Word::collection(kind, false, start, end - start)),
        }
    }

    /// The items must be in the order of their kind.
    #[inline]
    pub fn make(&mut self, kind: Kind, items: &[Word]) -> Outcome {
        let start = self.words.len();
        self.words.extend_from_slice(items);
        self.seal(kind, start)
    }

    /// Puts the items in order, if their kind has one.
    pub fn build(&mut self, kind: Kind, items: &mut [Word]) -> Outcome {
        let start = self.words.len();
        match kind {
            Kind::List | Kind::Record => self.words.extend_from_slice(items),
            Kind::Set if items.len() < 2 => self.words.extend(items.first()),
            Kind::Set => {
                self.sort(items)?;
                for (index, &item) in items.iter().enumerate() {
                    if index == 0 || !self.equal(items[index - 1], item) {
                        self.words.push(item);
                    }
                }
            }
            Kind::Map => {
                let (pairs, _) = items.as_chunks_mut::<2>();
                self.afford(pairs.iter().map(|pair| pair[0]))?;
                pairs.sort_by(|left, right| self.order::<false>(left[0], right[0]));
                for (index, pair) in pairs.iter().enumerate() {
                    match pairs[..index].last().filter(|last| self.equal(last[0], pair[0])) {
                        Some(last) if !self.equal(last[1], pair[1]) => {
                            return Err(fault(
                                "this map gives one key two values",
                                "make the keys differ",
                            ));
                        }
                        None if pair[1] != Word::UNDEFINED => self.words.extend(pair),
                        _ => {}
                    }
                }
            }
        }
        self.seal(kind, start)
    }

    pub fn text(&mut self, text: &str) -> Outcome {
        let start = self.words.len();
        self.words.extend(text.chars().map(|letter| Word(letter as i64)));
        self.seal(Kind::List, start)
    }

    pub(super) fn sort(&self, items: &mut [Word]) -> Outcome<()> {
        self.afford(items.iter().copied())?;
        items.sort_unstable_by(|&left, &right| self.order::<false>(left, right));
        Ok(())
    }

    /// Checks that the budget covers going through these values. Values share their parts, so a few words
    /// may stand for very many.
    pub fn afford(&self, mut values: impl Iterator<Item = Word>) -> Outcome<()> {
        values.try_for_each(|value| {
            self.spend(4);
            if value.is_collection() {
                self.check_work()?;
                let items: &mut dyn Iterator<Item = Word> = &mut self.items(value).iter().copied();
                self.afford(items)?;
            }
            Ok(())
        })
    }

    /// Once the budget is spent, its answer means nothing.
    #[inline]
    pub fn compare(&self, left: Word, right: Word) -> Ordering {
        self.order::<true>(left, right)
    }

    #[inline(always)]
    pub fn equal(&self, left: Word, right: Word) -> bool {
        left == right
            || left.is_collection()
                && right.is_collection()
                && left.len() == right.len()
                && self.order_items::<true>(left, right).is_eq()
    }

    #[inline]
    pub(super) fn order<const MAY_GIVE_UP: bool>(&self, left: Word, right: Word) -> Ordering {
        match left != right && left.is_collection() && right.is_collection() {
            true => self.order_items::<MAY_GIVE_UP>(left, right),
            false => left.cmp(&right),
        }
    }

    fn order_items<const MAY_GIVE_UP: bool>(&self, left: Word, right: Word) -> Ordering {
        let (left, right) = (self.items(left), self.items(right));
        for (&left, &right) in left.iter().zip(right) {
            self.spend(1);
            match self.order::<MAY_GIVE_UP>(left, right) {
                Ordering::Equal if MAY_GIVE_UP && self.work.get() > MOST_WORK => break,
                Ordering::Equal => {}
                unequal => return unequal,
            }
        }
        left.len().cmp(&right.len())
    }

    /// Where a key is among the items of a set or a map, or else where it would go.
    #[inline(always)]
    pub fn search(&self, within: Word, is_map: bool, key: Word) -> Result<usize, usize> {
        let (items, shift) = (self.items(within), usize::from(is_map));
        // Keys often count up by one.
        let guess =
            (key.0.wrapping_sub(items.first().map_or(0, |first| first.0)) as usize) << shift;
        if items.get(guess) == Some(&key) {
            return Ok(guess);
        }
        self.search_by_halves(items, shift, key)
    }

    fn search_by_halves(&self, items: &[Word], shift: usize, key: Word) -> Result<usize, usize> {
        let (mut low, mut high) = (0, items.len() >> shift);
        while low < high {
            let middle = (low + high) / 2;
            match self.compare(items[middle << shift], key) {
                Ordering::Less => low = middle + 1,
                Ordering::Greater => high = middle,
                Ordering::Equal => return Ok(middle << shift),
            }
        }
        Err(low << shift)
    }

    /// What a collection has at a key. A list counts from 1.
    #[inline(always)]
    pub fn part(&self, kind: Kind, of: Word, key: Word) -> Word {
        let index = match kind {
            Kind::List => key.0.wrapping_sub(1) as usize,
            Kind::Record => key.0 as usize,
            Kind::Set => return self.search(of, false, key).is_ok().into(),
            Kind::Map => self.search(of, true, key).map_or(usize::MAX, |index| index + 1),
        };
        self.items(of).get(index).copied().unwrap_or(Word::UNDEFINED)
    }

    /// It is the same for equal values, on every machine and in every release.
    pub fn digest(&self, sum: u64, value: Word) -> u64 {
        let mix = |sum: u64, word: i64| {
            let product =
                u128::from(sum ^ word as u64 ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
            product as u64 ^ (product >> 64) as u64
        };
        self.spend(1);
        if !value.is_collection() || self.work.get() > MOST_WORK {
            return mix(sum, value.0);
        }
        self.items(value)
            .iter()
            .fold(mix(sum, Word::EMPTY.0 + value.len() as i64), |sum, &item| self.digest(sum, item))
    }

    /// Appends a copy that needs no heap, and is the same for equal values.
    pub fn freeze(&self, value: Word, out: &mut Vec<Word>) -> Outcome<()> {
        if out.len() > MOST_IN_STATE {
            return Err(too_large());
        }
        if !value.is_collection() {
            out.push(value);
            return Ok(());
        }
        out.push(if value.len() == 0 {
            Word::EMPTY
        } else {
            Word::collection(value.kind(), false, 0, value.len())
        });
        self.items(value).iter().try_for_each(|&item| self.freeze(item, out))
    }

    /// Reads what [`freeze`](Self::freeze) wrote.
    pub fn thaw(&mut self, frozen: &mut std::slice::Iter<'_, Word>) -> Word {
        let head = frozen.next().copied().unwrap_or(Word::UNDEFINED);
        if !head.is_collection() {
            return head;
        }
        let start = self.words.len();
        self.words.resize(start + head.len(), Word::UNDEFINED);
        for index in start..start + head.len() {
            self.words[index] = self.thaw(frozen);
        }
        Word::collection(head.kind(), false, start, head.len())
    }

    /// Copies a value to the end of `out`, whose first word will be at `offset`.
    fn relocate(
        &self,
        value: Word,
        is_constant: bool,
        offset: usize,
        out: &mut Vec<Word>,
    ) -> Outcome {
        let start = out.len();
        out.extend_from_slice(self.items(value));
        if offset + out.len() > if is_constant { MOST_WORDS } else { MOST_IN_STATE } {
            let what = if is_constant {
                format!("the constants have more than {MOST_WORDS}")
            } else {
                format!("the state has more than {MOST_IN_STATE}")
            };
            return Err(fault(
                format!("{what} items"),
                "look for a collection that keeps growing, or a range that is too wide",
            ));
        }
        for index in start..start + value.len() {
            if out[index].is_collection() && !out[index].is_constant() {
                out[index] = self.relocate(out[index], is_constant, offset, out)?;
            }
        }
        Ok(Word::collection(value.kind(), is_constant, offset + start, value.len()))
    }

    /// Moves a value among the constants, and frees all else.
    pub fn keep_for_good(&mut self, mut value: Word) -> Outcome {
        if value.is_collection() && !value.is_constant() {
            let mut added = Vec::new();
            value = self.relocate(value, true, self.constants.len(), &mut added)?;
            Arc::make_mut(&mut self.constants).extend(added);
        }
        self.words.clear();
        Ok(value)
    }

    pub(super) fn tidy(&mut self, roots: &mut [Word], spare: &mut Vec<Word>) -> Outcome<()> {
        const SLACK: usize = 256;
        if self.words.len() <= 2 * self.in_use + SLACK {
            return Ok(());
        }
        spare.clear();
        let mut moved = Vec::with_capacity(roots.len());
        for &root in &*roots {
            moved.push(if root.is_collection() && !root.is_constant() {
                self.relocate(root, false, 0, spare)?
            } else {
                root
            });
        }
        roots.copy_from_slice(&moved);
        self.in_use = spare.len();
        self.words.clear();
        self.words.shrink_to(4 * self.in_use + 16 * SLACK);
        self.words.append(spare);
        Ok(())
    }
}
