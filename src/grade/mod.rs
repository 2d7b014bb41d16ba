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
pub use marks::Marks;
pub use output::Gradebook;
pub(crate) use output::{Goals, write_assignment};
pub use roster::Roster;
pub use submissions::Submission;
