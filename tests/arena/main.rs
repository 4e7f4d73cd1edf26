//! The whole program, run as a user runs it, over real sockets on loopback.

mod assignment;
mod bad_input;
mod check;
mod clock;
mod confinement;
mod detection;
mod durability;
mod gallery;
mod games;
mod grading;
mod inspection;
mod kits;
mod launching;
mod limits;
mod lobby;
mod misbehaviour;
mod pack;
mod page;
mod protocol;
mod replays;
mod slurm;
mod support;
mod terminal;
mod tools;
mod tournaments;
mod tutorial;
