//! The rules of HUNT, one sentence a test.

mod files;
mod items;
mod messages;
mod moves;
mod properties;
mod rates;
mod scene;
mod shots;
mod traps;
mod world;
