//! The whole program, run as a user runs it, over real sockets on loopback.

mod bad_input;
mod clock;
mod lobby;
mod misbehaviour;
mod protocol;
mod replays;
mod support;
mod terminal;
mod tools;
