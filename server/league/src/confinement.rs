//! Choosing how this machine confines agents.

use arena_games::Problem;
use arena_runner::Confinement;

use crate::{Result, batch};

/// The best kind of confinement that works here, or the `wanted` one if that does.
pub fn require_confinement(wanted: Option<Confinement>) -> Result<Confinement> {
    let (mut causes, mut fixes) = (Vec::new(), Vec::new());
    for kind in Confinement::ALL.into_iter().filter(|&kind| wanted.is_none_or(|w| w == kind)) {
        let Err(problem) = batch::block_on(kind.probe())? else { return Ok(kind) };
        causes.push(format!("{kind}: {}", problem.cause));
        fixes.push(format!("For {kind}, {}.", problem.fix));
    }
    fixes.push(
        "Or give --no-sandbox, if you trust every submission with your files and your network."
            .into(),
    );
    let cause = format!("this system cannot confine agents ({})", causes.join("; "));
    Err(Problem::new(cause, fixes.join("\n")).into())
}
