//! Marking a class's submissions, with partial credit.

mod assignment;
mod credit;
mod gradebook;
mod marks;
mod submissions;

pub(crate) use assignment::Assignment;
pub(crate) use marks::Marks;
pub(crate) use submissions::Submission;
