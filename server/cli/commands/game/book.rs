//! Learning an opening book.

use std::path::PathBuf;

use arena_games::visible_text;
use arena_league::book::{Book, BookMove, PREFIX};
use clap::Args;

use crate::{failure::Result, log, output};

#[derive(Debug, Args)]
pub struct Learn {
    /// A tournament's folder, a folder of replays, or a replay file
    #[arg(required = true, value_name = "SOURCE")]
    sources: Vec<PathBuf>,
    /// Where to write the book. The AGENT book:FILE then plays by it
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
}

impl Learn {
    pub fn run(self) -> Result {
        let (book, left_out) = Book::learn(&self.sources)?;
        book.save(&self.out)?;
        let titles = ["Verdict", "Role", "Move", ">Won", ">Drawn", ">Lost", "After"];
        output::print(&output::table(titles, book.moves.iter().map(row)))?;
        if left_out > 0 {
            log::say(&format!("games left out, as cut short or with an agent out: {left_out}"));
        }
        let agent = output::quoted(&format!("{PREFIX}{}", self.out.display()));
        let (kept, games) = (book.moves.len(), book.games);
        let moves = if kept == 1 { "move" } else { "moves" };
        log::say(&format!("kept {kept} {moves} from {games} games; the agent is {agent}"));
        Ok(())
    }
}

fn row(kept: &BookMove) -> [String; 7] {
    let without_noops = |joint: &String| {
        joint.split(' ').filter(|word| *word != "noop").collect::<Vec<_>>().join(" ")
    };
    let after: Vec<String> = kept.after.iter().map(without_noops).collect();
    [
        if kept.is_winning { "wins" } else { "loses" }.to_owned(),
        visible_text(&kept.role),
        visible_text(&kept.made),
        kept.wins.to_string(),
        kept.draws.to_string(),
        kept.losses.to_string(),
        if after.is_empty() { "the start".to_owned() } else { visible_text(&after.join(", ")) },
    ]
}
