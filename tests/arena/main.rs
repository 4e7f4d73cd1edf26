//! The whole program, run as a user runs it, over real sockets on loopback.

mod bad_input;
mod check;
mod clock;
mod detection;
mod kits;
mod launching;
mod lobby;
mod misbehaviour;
mod page;
mod protocol;
mod replays;
mod support;
mod terminal;
mod tools;
mod tutorial;
