//! A picture for a terminal.

use unicode_width::UnicodeWidthStr;

use super::{Board, Colour, INK, Picture};

pub fn write(picture: &Picture, in_colour: bool) -> String {
    let mut lines = vec![picture.title.clone()];
    for board in &picture.boards {
        lines.extend((!board.title.is_empty()).then(|| format!("{}:", board.title)));
        add_board(&mut lines, board, in_colour);
    }
    lines.extend(picture.notes.iter().cloned());
    lines.extend(picture.seats.iter().map(|(colour, line)| tinted(line, *colour, in_colour)));
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}

fn tinted(text: &str, [red, green, blue]: Colour, in_colour: bool) -> String {
    // What has no colour of its own takes the terminal's, which suits its background.
    if in_colour && [red, green, blue] != INK {
        format!("\x1b[38;2;{red};{green};{blue}m{text}\x1b[0m")
    } else {
        text.to_owned()
    }
}

fn add_board(lines: &mut Vec<String>, board: &Board, in_colour: bool) {
    if board.tiles.is_empty() {
        return;
    }
    let rows = board.tiles.chunks(board.columns.len());
    let margin = board.rows.iter().map(|name| name.width()).max().unwrap_or(0);
    let is_named = board.columns.iter().any(|name| !name.is_empty());
    // Named columns are all alike, so that they stay in place from turn to turn.
    let widest = board.tiles.iter().map(|tile| &tile.glyph).chain(&board.columns);
    let least = widest.map(|text| text.width()).max().filter(|_| is_named).unwrap_or(0);
    let gap = if board.is_ruled { " " } else { "" };
    let padding = |text: &str, width: usize| " ".repeat(width.saturating_sub(text.width()));
    if is_named {
        let names = board.columns.iter().map(|name| format!("{gap}{}{name}", padding(name, least)));
        lines.push(padding("", margin) + &names.collect::<String>());
    }
    for (name, tiles) in board.rows.iter().zip(rows) {
        let tiles = tiles.iter().map(|tile| {
            let glyph = tinted(&tile.glyph, tile.colour, in_colour);
            format!("{gap}{}{glyph}", padding(&tile.glyph, least))
        });
        lines.push(padding(name, margin) + name + &tiles.collect::<String>());
    }
}
