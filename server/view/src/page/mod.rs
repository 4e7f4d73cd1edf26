//! A replay as one web page that needs no network.
//!
//! The page knows no rules. It holds every frame and every line, compressed in chunks that are
//! unpacked when the viewer seeks to them. So text from agents is never markup: it reaches the page
//! as base64, and the script shows it only as text nodes.

mod beliefs;
mod data;
mod panels;
mod records;

use std::io::Write;

use arena_games::Problem;
use arena_host::replay::Playback;
use askama::Template;
use base64::{Engine, prelude::BASE64_STANDARD};
use flate2::{Compression, write::ZlibEncoder};

/// How much JSON goes into a chunk before the next one starts.
const CHUNK: usize = 1 << 20;
const MAX_PAGE_MIB: usize = 128;

/// The colours and type that the replay page shares with a tournament's report.
pub const BASE_STYLE: &str = include_str!("base.css");

const STYLE: &str = include_str!("replay.css");
const SCRIPT: &str = concat!(
    include_str!("data.js"),
    include_str!("board.js"),
    include_str!("sidebar.js"),
    include_str!("drawing.js"),
    include_str!("plots.js"),
    include_str!("pegs.js"),
    include_str!("panels.js"),
    include_str!("replay.js")
);

/// What a page may show.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Names to show instead of the recorded ones, by seat. With these, the page also leaves out the
    /// seed, the times of answers, and everything that an agent wrote or drew, so it is safe to
    /// publish.
    pub public_names: Option<Vec<String>>,
    /// Why the replay stops early.
    pub warning: Option<String>,
}

#[derive(Template)]
#[template(path = "replay.html")]
struct Page {
    title: String,
    summary: String,
    /// Each with its first position.
    chunks: Vec<(usize, String)>,
}

/// The page for a match.
pub fn render(playback: &mut Playback, options: &Options) -> Result<String, Problem> {
    let (mut chunks, mut json, mut first, mut size) = (Vec::new(), Vec::new(), 0, 0);
    let mut known = data::Known::default();
    for position in 0..=playback.last_position() {
        playback.seek(position);
        json.push(if json.is_empty() { b'[' } else { b',' });
        serde_json::to_writer(&mut json, &data::moment(playback, options, &mut known))
            .expect("it has only string keys");
        if json.len() >= CHUNK || position == playback.last_position() {
            json.push(b']');
            let packed = pack(&std::mem::take(&mut json));
            size += packed.len();
            chunks.push((std::mem::replace(&mut first, position + 1), packed));
            known = data::Known::default();
        }
        if size > MAX_PAGE_MIB << 20 {
            let cause = format!("the page would be over the limit of {MAX_PAGE_MIB} MiB");
            return Err(Problem::new(cause, "watch this match in the terminal instead"));
        }
    }
    let summary = data::summary(playback, options);
    let page = Page {
        title: summary.title(),
        summary: pack(&serde_json::to_vec(&summary).expect("it has only string keys")),
        chunks,
    };
    Ok(page.render().expect("writing to memory cannot fail"))
}

fn pack(json: &[u8]) -> String {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(3));
    let packed = encoder.write_all(json).and_then(|()| encoder.finish());
    BASE64_STANDARD.encode(packed.expect("writing to memory cannot fail"))
}

#[cfg(test)]
mod tests {
    use std::io::read_to_string;

    use flate2::read::ZlibDecoder;

    use super::*;
    use crate::test_match::{MASTERMIND, SNAKE, played};

    fn unpacked(playback: &mut Playback, public_names: Option<Vec<String>>) -> String {
        let page = render(playback, &Options { public_names, warning: None }).unwrap();
        let unpack = |script: &str| {
            let packed = BASE64_STANDARD.decode(script.split(['>', '<']).nth(1).unwrap()).unwrap();
            read_to_string(ZlibDecoder::new(&packed[..])).unwrap()
        };
        page.split(r#"<script type="text/plain""#).skip(1).map(unpack).collect()
    }

    #[test]
    fn the_page_knows_which_turns_were_missed() {
        let mut late = played(SNAKE, "", "", &[("N", ""), ("-", ""), ("N", ""), ("-", "")]);
        assert!(unpacked(&mut late, None).contains(r#""missed":[1,3]"#));
    }

    #[test]
    fn a_public_page_holds_no_drawing_number_or_time() {
        let drawn = r#"{"marks":[["red",[1,1]]],"labels":[["my plan",[1,1]]],"numbers":[["my odds",0.125]]}"#;
        for (game, answer) in [(SNAKE, "N"), (MASTERMIND, "BALV")] {
            let mut drawing = played(game, "", "", &[(answer, drawn), (answer, "")]);
            let names = || Some(vec!["anon".to_owned()]);
            let (own, public) = (unpacked(&mut drawing, None), unpacked(&mut drawing, names()));
            for secret in ["my plan", "my odds", "0.125", "42.5", "marks", "ada"] {
                assert!(own.contains(secret) && !public.contains(secret), "{game}: {secret}");
            }
            let mut plain = played(game, "", "", &[(answer, ""), (answer, "")]);
            assert_eq!(public, unpacked(&mut plain, names()));
        }
    }

    #[test]
    fn a_cell_is_sent_only_when_it_changes() {
        let mut turns = [("N", ""); 20];
        turns[0].1 = r#"{"labels":[["my plan",[1,1]]]}"#;
        let data = unpacked(&mut played(SNAKE, "", "", &turns), None);
        assert_eq!([data.matches("my plan").count(), data.matches("labels").count()], [1, 21]);
    }
}
