//! Applying the updates of a step all at once, and finding those that clash.

use super::{
    Halt, Heap, Kind, Level, Outcome, Vm, Word, fault,
    heap::{MOST_WORDS, too_large},
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Update {
    pub slot: u32,
    /// A list with the kind and the key of each step into the slot's value.
    pub path: Word,
    pub value: Word,
    /// The instruction that made it.
    pub source: u32,
    /// It is what a private copy came to, and stands for updates of just the parts that differ.
    is_net: bool,
}

impl Update {
    /// `next` is the instruction after the one that makes it.
    pub fn new(slot: u32, path: Word, value: Word, next: usize) -> Self {
        Self { slot, path, value, source: next as u32 - 1, is_net: false }
    }

    fn blame(&self, mut halt: Box<Halt>) -> Box<Halt> {
        if let Halt::Fault { trail, .. } = &mut *halt {
            trail.push(self.source);
        }
        halt
    }
}

impl Heap {
    /// The kind and the key of a path's step, if it has that many.
    pub fn step_of(&self, path: Word, depth: usize) -> Option<(Kind, Word)> {
        match self.items(path).get(2 * depth..)? {
            [kind, key, ..] => Some((Kind::from_number(kind.0), *key)),
            _ => None,
        }
    }

    /// What a value has at the steps of a path from this one on.
    pub fn follow(&self, value: Word, path: Word, depth: usize) -> Word {
        (depth..)
            .map_while(|depth| self.step_of(path, depth))
            .fold(value, |value, (kind, key)| self.part(kind, value, key))
    }

    /// A collection with other values at some keys, which are in order.
    pub fn with(&mut self, kind: Kind, old: Word, changes: &[(Word, Word)]) -> Outcome {
        let start = self.len();
        if let Kind::List | Kind::Record = kind {
            self.copy(old, 0..old.len());
            for &(key, value) in changes {
                let index = key.0.wrapping_sub(i64::from(kind == Kind::List)) as usize;
                *self.words[start..].get_mut(index).ok_or_else(|| no_place(kind, old, key))? =
                    value;
            }
            return self.seal(kind, start);
        }
        let (is_map, mut copied) = (kind == Kind::Map, 0);
        if let (&[(key, value)], true) = (changes, is_map)
            && let Ok(index) = self.search(old, true, key)
            && value != Word::UNDEFINED
        {
            self.copy(old, 0..old.len());
            self.words[start + index + 1] = value;
            return self.seal(kind, start);
        }
        for &(key, value) in changes {
            let found = self.search(old, is_map, key);
            let (Ok(index) | Err(index)) = found;
            self.copy(old, copied..index.max(copied));
            copied =
                copied.max(found.map_or(index, |index| if is_map { index + 2 } else { index + 1 }));
            match is_map {
                true if value != Word::UNDEFINED => self.words.extend([key, value]),
                false if value == Word::TRUE => self.words.push(key),
                _ => {}
            }
        }
        self.copy(old, copied..old.len());
        self.seal(kind, start)
    }

    /// What a value becomes by updates whose paths share their first steps, and are in order.
    fn updated(&mut self, old: Word, updates: &[Update], depth: usize) -> Outcome {
        let first = &updates[0];
        let Some((kind, key)) = self.step_of(first.path, depth) else {
            let differs = |other: &&Update| {
                !self.equal(self.follow(first.value, other.path, depth), other.value)
            };
            return updates[1..]
                .iter()
                .find(differs)
                .map_or(Ok(first.value), |other| Err(Box::new(Halt::Clash([*first, *other]))));
        };
        if updates.len() == 1 {
            let value = match first.path.len() == 2 * depth + 2 {
                true => first.value,
                false => self.updated(self.part(kind, old, key), updates, depth + 1)?,
            };
            return self.with(kind, old, &[(key, value)]).map_err(|halt| first.blame(halt));
        }
        let (mut changes, mut rest) = (Vec::with_capacity(updates.len()), updates);
        while let Some((_, key)) = rest.first().and_then(|first| self.step_of(first.path, depth)) {
            let is_here = |update: &&Update| {
                self.step_of(update.path, depth).is_some_and(|(_, it)| self.equal(it, key))
            };
            let (here, later) = rest.split_at(1 + rest[1..].iter().take_while(is_here).count());
            if kind == Kind::List && !(1..=old.len() as i64).contains(&key.0) {
                return Err(here[0].blame(no_place(kind, old, key)));
            }
            changes.push((key, self.updated(self.part(kind, old, key), here, depth + 1)?));
            rest = later;
        }
        self.with(kind, old, &changes).map_err(|halt| first.blame(halt))
    }

    /// Adds an update for each part in which two values differ.
    fn differences(&mut self, old: Word, update: Update, out: &mut Vec<Update>) -> Outcome<()> {
        let new = update.value;
        self.check_work()?;
        if self.equal(old, new) {
            return Ok(());
        }
        let kind = if new.len() > 0 { new.kind() } else { old.kind() };
        let is_keyed = matches!(kind, Kind::Set | Kind::Map);
        if !(old.is_collection() || is_keyed && old == Word::UNDEFINED)
            || !new.is_collection()
            || !is_keyed && old.len() != new.len()
        {
            out.push(Update { is_net: false, ..update });
            return Ok(());
        }
        let keys: Vec<Word> = match kind {
            Kind::List => (1..=new.len() as i64).map(Word).collect(),
            Kind::Record => (0..new.len() as i64).map(Word).collect(),
            _ => {
                let keys = |of| {
                    self.items(of).iter().copied().step_by(if kind == Kind::Map { 2 } else { 1 })
                };
                keys(old)
                    .chain(
                        keys(new).filter(|&key| self.search(old, kind == Kind::Map, key).is_err()),
                    )
                    .collect()
            }
        };
        self.spend(keys.len());
        for key in keys {
            let (old, value) = (self.part(kind, old, key), self.part(kind, new, key));
            if old != value {
                let start = self.len();
                self.copy(update.path, 0..update.path.len());
                self.words.extend([Word(kind as i64), key]);
                self.differences(
                    old,
                    Update { path: self.seal(Kind::List, start)?, value, ..update },
                    out,
                )?;
            }
        }
        Ok(())
    }
}

#[cold]
fn no_place(kind: Kind, old: Word, key: Word) -> Box<Halt> {
    match (kind, key) {
        (Kind::Record, _) => {
            fault("this updates a field of `undef`", "give it a whole record first")
        }
        (_, Word::UNDEFINED) => {
            fault("this updates a list at `undef`", "give a place, counting from 1")
        }
        _ => fault(
            format!("this updates item {} of a list of {}", key.0, old.len()),
            "items count from 1. To add one, write `items := items + [x]`",
        ),
    }
}

impl Vm<'_> {
    #[inline]
    pub(super) fn add(&mut self, update: Update) -> Outcome<()> {
        self.scratch.updates.push(update);
        if self.scratch.updates.len() > MOST_WORDS / 4 { Err(too_large()) } else { Ok(()) }
    }

    pub(super) fn split(&self, location: Word) -> (u32, Word) {
        match location.is_number() {
            true => (location.0 as u32, Word::EMPTY),
            false => (self.heap.items(location)[0].0 as u32, location.skip(1)),
        }
    }

    pub(super) fn locate(&mut self, outer: Word, kind: Kind, key: Word) -> Outcome {
        let ((slot, path), start) = (self.split(outer), self.heap.len());
        self.heap.words.push(Word(slot.into()));
        self.heap.copy(path, 0..path.len());
        self.heap.words.extend([Word(kind as i64), key]);
        self.heap.seal(Kind::List, start)
    }

    pub(super) fn read(&self, location: Word) -> Word {
        let (slot, path) = self.split(location);
        self.heap.follow(self.slots[slot as usize], path, 0)
    }

    /// The updates, each written as one of the smallest location that it can be.
    pub fn spelled_out(&mut self, updates: &[Update]) -> Outcome<Vec<Update>> {
        let mut out = Vec::with_capacity(updates.len());
        for update in updates {
            match update.is_net {
                true => self
                    .heap
                    .differences(self.slots[update.slot as usize], *update, &mut out)
                    .map_err(|halt| update.blame(halt))?,
                false => out.push(*update),
            }
        }
        Ok(out)
    }

    /// Applies the step's updates. Returns whether they change anything, or might have.
    pub fn commit(&mut self) -> Outcome<bool> {
        (self.scratch.created, self.scratch.largest) = (0, None);
        let has_asked = std::mem::take(&mut self.scratch.has_asked);
        self.apply(0, !has_asked)
    }

    pub(super) fn commit_level(&mut self) -> Outcome<()> {
        let from = self.scratch.levels.last().map_or(0, |level| level.updates);
        if self.scratch.writers.len() < self.slots.len() {
            self.scratch.writers.resize(self.slots.len(), 0);
        }
        for update in &self.scratch.updates[from..] {
            self.scratch.writers[update.slot as usize] = update.source;
        }
        self.apply(from, false).map(drop)
    }

    fn apply(&mut self, from: usize, asks_for_change: bool) -> Outcome<bool> {
        if self.scratch.updates.len() == from {
            return Ok(!asks_for_change);
        }
        let mut all = std::mem::take(&mut self.scratch.updates);
        let (updates, mut has_changed) = (&mut all[from..], !asks_for_change);
        if updates.len() > 1 {
            updates.sort_by_key(|update| update.slot);
        }
        for updates in updates.chunk_by_mut(|left, right| left.slot == right.slot) {
            let (slot, mut spelled) = (updates[0].slot as usize, None);
            let (old, source, mut updates) = (self.slots[slot], updates[0].source, updates);
            if updates.len() > 1 {
                if updates.iter().any(|update| update.is_net) {
                    updates = spelled.insert(self.spelled_out(updates)?);
                }
                let heap = &*self.heap;
                if !updates.is_sorted_by(|left, right| heap.compare(left.path, right.path).is_le())
                {
                    heap.afford(updates.iter().map(|update| update.path))
                        .map_err(|halt| updates[0].blame(halt))?;
                    updates.sort_by(|left, right| heap.order::<false>(left.path, right.path));
                }
            }
            self.slots[slot] = match &*updates {
                [] => old,
                [only] if only.path.len() == 0 => only.value,
                _ => self.heap.updated(old, updates, 0)?,
            };
            self.scratch.largest = self.scratch.largest.max(Some((
                if self.slots[slot].is_collection() { self.slots[slot].len() } else { 0 },
                source,
            )));
            has_changed = has_changed || !self.heap.equal(old, self.slots[slot]);
        }
        self.heap.spend(8 * (all.len() - from));
        all.truncate(from);
        self.scratch.updates = all;
        Ok(has_changed)
    }

    pub(super) fn begin(&mut self, is_loop: bool) -> Outcome<()> {
        let scratch = &mut *self.scratch;
        let (saved, updates, emitted) =
            (scratch.saved.len(), scratch.updates.len(), scratch.emitted.len());
        scratch.levels.push(Level { saved, updates, emitted, heap: self.heap.len(), is_loop });
        scratch.saved.extend_from_slice(self.slots);
        self.heap.spend(self.slots.len() / 2);
        if scratch.saved.len() > MOST_WORDS { Err(too_large()) } else { Ok(()) }
    }

    pub(super) fn end(&mut self) {
        let scratch = &mut *self.scratch;
        let Some(Level { saved, .. }) = scratch.levels.pop() else { return };
        self.slots.truncate(scratch.saved.len() - saved);
        for (slot, (now, before)) in
            self.slots.iter_mut().zip(scratch.saved.drain(saved..)).enumerate()
        {
            if *now != before {
                let (value, source) = (std::mem::replace(now, before), scratch.writers[slot]);
                scratch.updates.push(Update {
                    slot: slot as u32,
                    path: Word::EMPTY,
                    value,
                    source,
                    is_net: true,
                });
            }
        }
    }

    pub(super) fn discard(&mut self, kept: Word) {
        let Some(level) = self.scratch.levels.pop() else { return };
        self.slots.clear();
        self.slots.extend(self.scratch.saved.drain(level.saved..));
        self.scratch.emitted.truncate(level.emitted);
        if !kept.is_collection() {
            self.heap.truncate(level.heap);
        }
    }
}
