//! The native half of the `hunt_arena` Python package. `hunt_arena/_native.pyi` declares it.

mod batch;
mod described;
mod encoder;
#[path = "../../cli/bundled/folder.rs"]
mod folder;
#[path = "../../cli/bundled/games.rs"]
mod games;
#[path = "../../cli/bundled/mazes.rs"]
mod mazes;
mod observation;
mod render;

use arena_client::hunt::Action;
use arena_games::{
    Problem,
    hunt::{self, Blueprint},
};
use pyo3::{exceptions::PyValueError, prelude::*};

fn value_error(problem: Problem) -> PyErr {
    PyValueError::new_err(problem.to_string())
}

/// The text of the maze that `arena maze new` makes from this seed.
#[pyfunction]
#[pyo3(signature = (seed, width = 25, height = 19))]
fn generate_maze(seed: u64, width: usize, height: usize) -> PyResult<String> {
    let maze = hunt::generate(&Blueprint { width, height, ..Blueprint::default() }, seed)
        .map_err(value_error)?;
    Ok(maze.rows().join("\n") + "\n")
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<batch::Matches>()?;
    module.add_class::<encoder::Encoder>()?;
    module.add_class::<render::Picture>()?;
    module.add_class::<described::Rules>()?;
    module.add_class::<described::Position>()?;
    module.add_class::<described::Games>()?;
    module.add("GAMES", games::FILES)?;
    module.add_function(wrap_pyfunction!(generate_maze, module)?)?;
    module.add("ACTIONS", Action::ALL.map(|action| action.to_string()))?;
    module.add("MAZES", mazes::FILES)
}
