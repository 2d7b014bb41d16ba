//! Fresh problems and their solutions, from the rules alone.

mod mistake;
mod setter;
mod worksheet;

pub use setter::ExerciseOptions;
pub(crate) use setter::{Exercise, exercises};
pub use worksheet::ExerciseKind;
pub(crate) use worksheet::{Paper, Worksheet};
