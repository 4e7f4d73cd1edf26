//! The described games that are built into the program, and into the Python package.

macro_rules! games {
    ($($name:literal $extension:literal),+ $(,)?) => {
        &[$(($name, concat!($name, $extension), include_str!(concat!("../../../config/games/", $name, $extension)))),+]
    };
}

/// Each game's name, its file's name, and its text.
pub const FILES: &[(&str, &str, &str)] = games!["tic-tac-toe" ".kif"];
