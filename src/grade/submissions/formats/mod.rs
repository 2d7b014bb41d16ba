//! The formats that submissions come wrapped in.

mod archive;
mod gradescope;
mod html;

pub(super) use archive::open_archive;
pub(super) use gradescope::submitters;
pub(super) use html::text_of_page;
