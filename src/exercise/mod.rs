//! Fresh problems and their solutions, from the rules alone.

mod mistake;
mod setter;
mod worksheet;

pub(crate) use setter::{Exercise, Wishes, exercises};
pub(crate) use worksheet::{Kind, Worksheet};
