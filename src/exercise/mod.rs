//! Fresh problems and their solutions, from the rule file alone.

mod breeding;
mod candidate;
mod choosing;
mod mistake;
mod readability;
mod sampling;
mod setter;
mod variants;
mod worksheet;

pub use setter::ExerciseOptions;
pub(crate) use setter::{Exercise, Sheet, sheets};
pub use worksheet::ExerciseKind;
pub(crate) use worksheet::{Paper, Worksheet};
