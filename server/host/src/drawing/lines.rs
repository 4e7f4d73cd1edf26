//! Reading one `#D` line.

use arena_games::frame::Pos;
use serde::{Deserialize, de::value};

use super::{Colour, Stance, cell, short_text};

/// What a line adds to a drawing.
#[derive(Debug, PartialEq)]
pub(super) enum Shape {
    At(Stance),
    Mark(Colour, Vec<Pos>),
    Path(Colour, Vec<Pos>),
    Label(Pos, String),
    Heat(Vec<(Pos, f64)>),
    Number(String, f64),
}

const KINDS: &str = "after #D comes mark, path, label, heat, number or at";
const COLOURS: &str = "the colours are red, orange, yellow, green, blue, purple, white and grey";
const CELLS: &str = "a cell is two whole numbers from -1000000 to 1000000, with spaces between";
const VALUES: &str =
    "a value is a finite decimal, such as 3 or -0.25, and follows its cell in `heat`";
const NUMBER: &str = "write `#D number VALUE NAME`, with a finite decimal for the value";
const AT: &str = "write `#D at X Y DX DY`, where DX DY is 1 0, -1 0, 0 1 or 0 -1, and then `up` if y grows upwards";

impl Shape {
    /// Reads the text after `#D`, or says how to write it.
    pub fn parse(text: &str) -> Result<Self, &'static str> {
        let mut words = Words(text);
        Ok(match words.next() {
            "mark" => Self::Mark(words.colour()?, words.all(Words::cell)?),
            "path" => Self::Path(words.colour()?, words.all(Words::cell)?),
            "label" => Self::Label(words.cell()?, short_text(words.0)),
            "heat" => Self::Heat(words.all(|it| Ok((it.cell()?, it.value().ok_or(VALUES)?)))?),
            "number" => {
                let (value, name) = (words.value(), short_text(words.0));
                let value = value.filter(|_| !name.is_empty()).ok_or(NUMBER)?;
                Self::Number(name, value)
            }
            "at" => Self::At(words.stance().ok_or(AT)?),
            _ => return Err(KINDS),
        })
    }

    pub fn size(&self) -> usize {
        match self {
            Self::Mark(_, cells) | Self::Path(_, cells) => cells.len(),
            Self::Heat(cells) => cells.len(),
            Self::Label(..) => 1,
            Self::At(_) | Self::Number(..) => 0,
        }
    }
}

/// What is left of a line.
struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    fn next(&mut self) -> &'a str {
        let text = self.0.trim_ascii_start();
        let end = text.bytes().position(|byte| byte.is_ascii_whitespace()).unwrap_or(text.len());
        self.0 = &text[end..];
        &text[..end]
    }

    fn all<T>(
        &mut self,
        one: impl Fn(&mut Self) -> Result<T, &'static str>,
    ) -> Result<Vec<T>, &'static str> {
        std::iter::from_fn(|| (!self.0.trim_ascii_start().is_empty()).then(|| one(self))).collect()
    }

    fn value(&mut self) -> Option<f64> {
        self.next().parse().ok().filter(|value: &f64| value.is_finite())
    }

    /// Many languages print a whole number as `3.0`.
    fn whole(&mut self) -> Option<i32> {
        let word = self.next();
        word.strip_suffix(".0").unwrap_or(word).parse().ok()
    }

    fn cell(&mut self) -> Result<Pos, &'static str> {
        self.whole().zip(self.whole()).and_then(|(x, y)| cell(x, y)).ok_or(CELLS)
    }

    fn colour(&mut self) -> Result<Colour, &'static str> {
        let name = self.next().to_ascii_lowercase();
        Colour::deserialize(value::StrDeserializer::<value::Error>::new(&name)).map_err(|_| COLOURS)
    }

    fn stance(&mut self) -> Option<Stance> {
        let numbers = [self.whole()?, self.whole()?, self.whole()?, self.whole()?];
        Stance::new(numbers, self.next() == "up")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn untidy_lines_mean_what_they_say() {
        let at = |x, y| Pos { x, y };
        for (line, shape) in [
            ("mark  Gray 1 -2\t3.0 -0.0 ", Shape::Mark(Colour::Grey, vec![at(1, -2), at(3, 0)])),
            (" path red", Shape::Path(Colour::Red, Vec::new())),
            ("label 1 2  two \x1bwords ", Shape::Label(at(1, 2), "two words".into())),
            ("heat 0 0 1e-6 1 0 -2", Shape::Heat(vec![(at(0, 0), 1e-6), (at(1, 0), -2.0)])),
            ("number .5 odds to win", Shape::Number("odds to win".into(), 0.5)),
            ("at 0 0 1 0 up", Shape::At(Stance::RADAR)),
        ] {
            assert_eq!(Shape::parse(line), Ok(shape), "{line}");
        }
    }

    #[test]
    fn a_wrong_line_gets_the_advice_for_its_mistake() {
        for (line, advice) in [
            ("", KINDS),
            ("circle 1 2", KINDS),
            ("mark 1 2", COLOURS),
            ("mark pink 1 2", COLOURS),
            ("mark red 1 2 3", CELLS),
            ("path red (1, 2)", CELLS),
            ("label 0.5 1 half", CELLS),
            ("mark red 1000001 0", CELLS),
            ("heat 1 2", VALUES),
            ("heat 1 2 NaN", VALUES),
            ("number rounds 7", NUMBER),
            ("number 7", NUMBER),
            ("number inf cost", NUMBER),
            ("at 1 2 1 1", AT),
            ("at 1 2 N", AT),
        ] {
            assert_eq!(Shape::parse(line), Err(advice), "{line}");
        }
    }
}
