//! The prefix form, as in `(<= (legal ?r noop) (role ?r))`.

use std::{ops::Range, sync::Arc};

use arena_input::{Problem, Source};
use arena_rules::Term;

use super::{MAX_DEPTH, Node, other_dialect, slips, stray, too_deep};

pub fn parse(source: &Arc<Source>, slips: &mut Vec<Problem>) -> Result<Vec<Node>, Problem> {
    let mut reader = Reader { source, slips, open: Vec::new(), sentences: Vec::new() };
    let (text, mut at) = (&source.text, 0);
    while let Some(letter) = text[at..].chars().next() {
        let length = match letter {
            ';' => text[at..].find('\n'),
            _ if Term::fits_in_a_symbol(letter) => text[at..].find(|c| !Term::fits_in_a_symbol(c)),
            _ => Some(letter.len_utf8()),
        };
        let span = at..length.map_or(text.len(), |length| at + length);
        at = span.end;
        match letter {
            '(' => reader.open(span)?,
            ')' => reader.close(span)?,
            _ if Term::fits_in_a_symbol(letter) => reader.symbol(span)?,
            // An old editor ends a file with Ctrl-Z.
            _ if letter.is_whitespace() || matches!(letter, ';' | '\u{1a}' | '\u{feff}') => {}
            _ => return Err(stray(letter).at(source, span)),
        }
    }
    match reader.open.first() {
        Some(unclosed) => Err(reader.unclosed(unclosed.span.start)),
        None => Ok(reader.sentences),
    }
}

struct Reader<'a> {
    source: &'a Arc<Source>,
    slips: &'a mut Vec<Problem>,
    /// The lists that are open. One has no name until its first symbol comes.
    open: Vec<Node>,
    sentences: Vec<Node>,
}

impl Reader<'_> {
    fn unclosed(&self, start: usize) -> Problem {
        let fix = "add the `)` that is missing in this sentence";
        Problem::new("this bracket is never closed", fix).at(self.source, start..start + 1)
    }

    fn open(&mut self, span: Range<usize>) -> Result<(), Problem> {
        if self.open.last().is_some_and(|list| list.name.is_empty()) {
            let fix = "take away one pair of brackets, or put a name after the first";
            let problem =
                Problem::new("a bracket is followed by another, with no name between", fix);
            return Err(problem.at(self.source, span));
        }
        if self.open.len() >= MAX_DEPTH {
            return Err(too_deep().at(self.source, span));
        }
        self.open.push(Node { name: String::new(), args: Vec::new(), span });
        Ok(())
    }

    fn close(&mut self, span: Range<usize>) -> Result<(), Problem> {
        let Some(mut list) = self.open.pop() else {
            let fix = "delete it, or look for a `)` too many or a `(` too few in the lines above";
            return Err(Problem::new("this bracket closes nothing", fix).at(self.source, span));
        };
        list.span.end = span.end;
        list.args.shrink_to_fit();
        if list.name.is_empty() {
            let problem =
                Problem::new("these brackets are empty", "delete them, or put a name inside");
            return Err(problem.at(self.source, list.span));
        }
        self.add(list);
        Ok(())
    }

    /// Inside a term, a sign such as `#` is an ordinary symbol.
    fn note_comment(&mut self, start: usize) {
        let rest = &self.source.text[start..];
        let Some(sign) = slips::comment_sign(rest) else { return };
        let is_sentence = match &self.open[..] {
            [] => true,
            [rule] => rule.name == "<=",
            _ => false,
        };
        let last = self.slips.last().and_then(|slip| slip.place.as_ref());
        if is_sentence && last.is_none_or(|place| place.span.end <= start) {
            let cause =
                format!("`{sign}` does not start a comment, so these words are read as GDL");
            let line = start..start + rest.find('\n').unwrap_or(rest.len());
            self.slips.push(
                Problem::new(cause, "start each line of a comment with `;`").at(self.source, line),
            );
        }
    }

    fn symbol(&mut self, span: Range<usize>) -> Result<(), Problem> {
        self.note_comment(span.start);
        let name = match self.source.text[span.clone()].to_lowercase().as_str() {
            "⇐" => "<=".to_owned(),
            "::" | "==>" => return Err(other_dialect().at(self.source, span)),
            ":-" | "&" | "∧" if self.open.is_empty() => {
                let fix =
                    "write the whole file in one form, with rules like `(<= head condition…)`";
                let cause = "this is the infix form, but the file began in KIF";
                return Err(Problem::new(cause, fix).at(self.source, span));
            }
            name => name.to_owned(),
        };
        // No rule stands inside another, so the one before has lost a bracket.
        if name == "<=" && self.open.len() > 1 {
            let next = self.source.text[span.end..].trim_start();
            if next.starts_with(|first: char| first == '?' || first.is_ascii_digit())
                && let Some(fix) = slips::in_place_of(&name)
            {
                let problem = Problem::new("`<=` starts a rule, and does not compare", fix);
                return Err(problem.at(self.source, span));
            }
            return Err(self.unclosed(self.open[0].span.start));
        }
        match self.open.last_mut() {
            Some(list) if list.name.is_empty() => list.name = name,
            _ => self.add(Node { name, args: Vec::new(), span }),
        }
        Ok(())
    }

    fn add(&mut self, node: Node) {
        match self.open.last_mut() {
            Some(list) => list.args.push(node),
            None => self.sentences.push(node),
        }
    }
}
