//! The described games that are built into the program, and into the Python package.

macro_rules! games {
    ($($name:literal $extension:literal),+ $(,)?) => {
        &[$(($name, concat!($name, $extension), include_str!(concat!("../../../config/games/", $name, $extension)))),+]
    };
}

/// Each game's name, its file's name, and its text.
pub const FILES: &[(&str, &str, &str)] = games![
    "tic-tac-toe" ".kif",
    "connect-four" ".kif",
    "breakthrough" ".kif",
    "nim" ".hrf",
    "knights-tour" ".kif",
    "light-cycles" ".kif",
    "dots-and-boxes" ".kif",
    "monty-hall" ".kif",
    "liars-dice" ".kif",
    "pancakes" ".kif",
    "orchard" ".kif",
    "fishing" ".kif",
    "chess" ".egg",
    "four-in-a-row" ".egg",
    "fox-and-hounds" ".egg",
    "kuhn-poker" ".egg",
    "lights-out" ".egg",
    "rock-paper-scissors" ".egg",
    "mastermind-machine" ".mc",
    "snake-machine" ".mc",
    "wumpus-machine" ".mc",
];
