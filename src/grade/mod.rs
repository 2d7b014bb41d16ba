//! Marking a class's submissions, with partial credit.

mod assignment;
mod credit;
mod gradebook;
mod marks;
mod submissions;

pub use assignment::Assignment;
pub(crate) use assignment::write_assignment;
pub use marks::Marks;
pub use submissions::Submission;
