//! This kit as text, for `arena new`. It is not part of the kit's interface.

macro_rules! files {
    ($($path:literal),+) => { &[$(($path, include_str!($path))),+] };
}

/// Each path under `src`, with its text.
pub const FILES: &[(&str, &str)] = files!(
    "lib.rs",
    "client.rs",
    "codec.rs",
    "connection.rs",
    "direction.rs",
    "endpoint.rs",
    "mastermind.rs",
    "message.rs",
    "native.rs",
    "snake.rs",
    "source.rs",
    "time.rs",
    "wumpus.rs",
    "described/mod.rs",
    "described/link.rs",
    "described/state.rs",
    "described/terms.rs",
    "described/turn.rs",
    "draw/mod.rs",
    "draw/drawing.rs",
    "hunt/mod.rs",
    "hunt/action.rs",
    "hunt/cell.rs",
    "hunt/heading.rs",
    "hunt/percept.rs",
    "hunt/wire.rs"
);
