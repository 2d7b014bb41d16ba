//! Marking a class's submissions, with partial credit.

mod assignment;
mod credit;
mod marks;
mod output;
mod quotes;
mod reading;
mod roster;
mod submissions;

pub use assignment::Assignment;
pub(crate) use assignment::{Goals, write_assignment};
pub use marks::Marks;
pub use output::Gradebook;
pub use roster::Roster;
pub use submissions::Submission;
