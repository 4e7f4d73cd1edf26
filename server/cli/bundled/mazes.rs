//! The bundled mazes. The Python package compiles this file too.

macro_rules! mazes {
    ($($name:literal),+) => {
        &[$(($name, include_str!(concat!("../../../mazes/", $name, ".txt")))),+]
    };
}

/// Each name with its text.
pub const FILES: &[(&str, &str)] =
    mazes!("duel", "classic", "pillars", "warren", "minefield", "fortress", "city");
