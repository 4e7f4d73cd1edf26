//! The encoder of a socket agent.

use arena_client::Message;
use numpy::PyArray1;
use pyo3::{
    exceptions::{PyRuntimeError, PyValueError},
    prelude::*,
};

use crate::{observation, value_error};

/// Turns the messages of one match, in order, into the observations that the environments give.
#[pyclass(module = "hunt_arena._native")]
pub struct Encoder(observation::Encoder);

#[pymethods]
impl Encoder {
    #[new]
    #[pyo3(signature = (game = "hunt"))]
    fn new(game: &str) -> PyResult<Self> {
        observation::Encoder::new(game).map(Self).map_err(value_error)
    }

    #[getter]
    fn layout(&self) -> observation::Layout {
        self.0.layout()
    }

    #[getter]
    fn choices(&self) -> usize {
        self.0.choices()
    }

    #[getter]
    fn pegs(&self) -> Option<usize> {
        self.0.pegs()
    }

    /// The observation for one whole message, with its NUL bytes.
    fn encode<'py>(
        &mut self,
        py: Python<'py>,
        message: &[u8],
    ) -> PyResult<Bound<'py, PyArray1<u8>>> {
        if !message.ends_with(b"#E\0") {
            return Err(PyValueError::new_err(
                "that is not a whole message; read up to and including b'#E\\0'",
            ));
        }
        if self.0.lacks_the_guess_for(Message::new(message)) {
            return Err(PyRuntimeError::new_err(
                "these pegs are for a guess that the encoder has not seen; \
                 send the text that encoder.answer(action) returns",
            ));
        }
        let mut bytes = vec![0; self.0.size()];
        self.0.read(Message::new(message));
        self.0.write(&mut bytes);
        Ok(PyArray1::from_slice(py, &bytes))
    }

    /// The text after `#T`, for numbers that Python has checked.
    fn answer(&mut self, action: Vec<u8>) -> String {
        let mut text = String::new();
        self.0.answer(&action, &mut text);
        text
    }

    fn __getstate__(&self) -> String {
        serde_json::to_string(&self.0).expect("an encoder is plain data")
    }

    fn __setstate__(&mut self, state: &str) -> PyResult<()> {
        self.0 = serde_json::from_str(state).map_err(|error| {
            PyValueError::new_err(format!("another version saved this encoder: {error}"))
        })?;
        Ok(())
    }

    fn __getnewargs__(&self) -> (&'static str,) {
        // The state says which game it is.
        ("hunt",)
    }
}
