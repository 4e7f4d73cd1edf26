//! Many matches: comparing two agents, ranking a class, and grading.

pub mod sprt;
