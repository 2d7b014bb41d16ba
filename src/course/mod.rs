//! For instructors: making exercises, grading a class, and testing a semantics, all from the rules alone.

mod assignment;
mod credit;
mod exercise;
mod generator;
mod grade;
mod gradebook;
mod grammar;
mod mistake;
mod property;
mod search;
mod sheet;
mod submissions;
#[cfg(test)]
mod theorems;

pub(crate) use assignment::Assignment;
pub(crate) use exercise::{Exercise, Wishes, exercises};
pub(crate) use grade::Marks;
pub(crate) use property::Property;
pub(crate) use search::{Findings, search};
pub(crate) use sheet::{Kind, Sheet};
pub(crate) use submissions::Submission;
