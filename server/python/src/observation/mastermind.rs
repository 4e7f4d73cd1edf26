//! MasterMind: the agent's guesses with their pegs, and the codes that still fit them.

use arena_client::Message;
use serde::{Deserialize, Serialize};

pub const COLOURS: [char; 6] = ['B', 'A', 'L', 'V', 'M', 'P'];
/// No code is longer.
const PEGS: usize = 8;
/// How many of the latest guesses are shown.
const ROWS: usize = 10;

layout! {
    guesses_left: 1, up to 100;
    failed: 1, up to 1;
    doubt: 1, up to 207;
    chances: PEGS * COLOURS.len(), up to 100;
    guesses: ROWS * PEGS, up to COLOURS.len() as u8;
    black: ROWS, up to PEGS as u8;
    white: ROWS, up to PEGS as u8;
}

/// Each peg is 1 more than its index in [`COLOURS`], and 0 beyond the end of the code.
type Code = [u8; PEGS];

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Encoder {
    length: usize,
    guesses_left: u8,
    failed: bool,
    /// The guess that has no pegs yet.
    guess: Option<Code>,
    /// The others, with their black and white pegs.
    rows: Vec<(Code, [u8; 2])>,
    /// The codes that fit them. Before the first, all do, and they are not listed.
    fitting: Vec<Code>,
}

impl Encoder {
    pub fn length(&self) -> usize {
        self.length
    }

    pub fn has_guessed(&self) -> bool {
        self.guess.is_some()
    }

    pub fn answer(&mut self, colours: &[u8], text: &mut String) {
        text.extend(colours.iter().map(|&colour| COLOURS[usize::from(colour)]));
        self.guess = Some(std::array::from_fn(|peg| colours.get(peg).map_or(0, |it| it + 1)));
    }

    pub fn read(&mut self, message: Message<'_>) {
        if let Some(line) = message.line('I') {
            let length = line.field(1).unwrap_or(0).min(PEGS);
            let guesses_left = line.field(2).unwrap_or(0).min(100);
            *self = Self { length, guesses_left, ..Self::default() };
            return;
        }
        self.guesses_left = self.guesses_left.saturating_sub(1);
        self.failed = message.line('f').is_some();
        let count = |index| Some(message.line('p')?.field::<u8>(index)?.min(PEGS as u8));
        let (Some(guess), Some(black), Some(white)) = (self.guess.take(), count(0), count(1))
        else {
            return;
        };
        let fits = |code: &Code| pegs(code, &guess) == [black, white];
        if self.rows.is_empty() {
            self.fitting = all_codes(self.length).filter(fits).collect();
        } else {
            self.fitting.retain(fits);
        }
        self.rows.push((guess, [black, white]));
    }

    /// The base-2 logarithm of the number of codes that fit.
    pub fn doubt(&self) -> f64 {
        let all = COLOURS.len().pow(self.length as u32);
        (if self.rows.is_empty() { all } else { self.fitting.len().max(1) } as f64).log2()
    }

    pub fn write(&self, bytes: &mut [u8]) {
        let out = Fields::new(bytes);
        (*out.guesses_left, *out.failed) = ([self.guesses_left], [self.failed.into()]);
        *out.doubt = [(10.0 * self.doubt()).round() as u8];
        let places = out.chances.as_chunks_mut::<{ COLOURS.len() }>().0;
        for (peg, chances) in places.iter_mut().enumerate().take(self.length) {
            let mut counts = [usize::from(self.rows.is_empty()); COLOURS.len()];
            self.fitting.iter().for_each(|code| counts[usize::from(code[peg] - 1)] += 1);
            let all = counts.iter().sum::<usize>().max(1);
            *chances = counts.map(|count| (100 * count).div_ceil(all) as u8);
        }
        for (row, (guess, [black, white])) in self.rows.iter().rev().take(ROWS).enumerate() {
            out.guesses[row * PEGS..][..PEGS].copy_from_slice(guess);
            (out.black[row], out.white[row]) = (*black, *white);
        }
    }
}

fn all_codes(length: usize) -> impl Iterator<Item = Code> {
    let first: Code = std::array::from_fn(|peg| (peg < length).into());
    std::iter::successors(Some(first), move |code| {
        let peg = code[..length].iter().position(|&colour| usize::from(colour) < COLOURS.len())?;
        let mut next = *code;
        next[..peg].fill(1);
        next[peg] += 1;
        Some(next)
    })
}

/// The black and the white pegs.
fn pegs(code: &Code, guess: &Code) -> [u8; 2] {
    let black = code.iter().zip(guess).map(|(&a, &b)| u8::from(a == b && a != 0)).sum();
    let count = |of: &Code, colour| of.iter().map(|&peg| u8::from(peg == colour)).sum::<u8>();
    let shared = (1..=COLOURS.len() as u8).map(|it| count(code, it).min(count(guess, it)));
    [black, shared.sum::<u8>() - black]
}
