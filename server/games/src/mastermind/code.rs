//! Codes, and the pegs that compare two.

pub(super) const COLOURS: [u8; 6] = *b"BALVMP";
pub(super) const MAX_LENGTH: usize = 8;

/// A number in base 6, whose lowest digit is the first peg. Its length is the rules'.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Code(pub u32);

impl Code {
    /// Reads the first `length` letters. Whatever follows them is an extra field.
    pub fn parse(text: &[u8], length: usize) -> Option<Self> {
        let mut letters = text.iter().filter(|byte| !byte.is_ascii_whitespace());
        let digit = |place: u32| {
            let letter = letters.next()?;
            COLOURS
                .iter()
                .position(|colour| colour == letter)
                .map(|colour| colour as u32 * 6u32.pow(place))
        };
        (0..length as u32).map(digit).sum::<Option<u32>>().map(Self)
    }

    /// Each peg's index in [`COLOURS`].
    pub fn colours(self, length: usize) -> impl Iterator<Item = usize> + Clone {
        (0..length as u32).map(move |place| (self.0 / 6u32.pow(place) % 6) as usize)
    }

    pub fn letters(self, length: usize) -> impl Iterator<Item = u8> {
        self.colours(length).map(|colour| COLOURS[colour])
    }

    /// The black and the white pegs.
    pub fn pegs(self, other: Self, length: usize) -> [usize; 2] {
        let black = self
            .colours(length)
            .zip(other.colours(length))
            .filter(|(ours, theirs)| ours == theirs)
            .count();
        let count = |code: Self, colour| code.colours(length).filter(|&peg| peg == colour).count();
        [
            black,
            (0..COLOURS.len())
                .map(|colour| count(self, colour).min(count(other, colour)))
                .sum::<usize>()
                - black,
        ]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pegs_count_each_peg_once() {
        let code = |text: &str| Code::parse(text.as_bytes(), 4).unwrap();
        for (guess, pegs) in [
            ("BLBB", [1, 2]),
            ("B B L P x", [4, 0]),
            ("PLBB", [0, 4]),
            ("AAAA", [0, 0]),
            ("LLLL", [1, 0]),
        ] {
            assert_eq!(code("BBLP").pegs(code(guess), 4), pegs, "{guess}");
        }
        assert_eq!(["BBL", "BBLp", "BXLP"].map(|text| Code::parse(text.as_bytes(), 4)), [None; 3]);
    }
}
