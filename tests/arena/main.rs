//! The whole program, run as a user runs it, over real sockets on loopback.

mod bad_input;
mod check;
mod clock;
mod confinement;
mod detection;
mod durability;
mod gallery;
mod games;
mod grading;
mod kits;
mod launching;
mod limits;
mod lobby;
mod misbehaviour;
mod page;
mod protocol;
mod replays;
mod slurm;
mod support;
mod terminal;
mod tools;
mod tournaments;
mod tutorial;
