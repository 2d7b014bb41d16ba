//! Messages and progress, on standard error.

use std::io::Write;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::base::diagnostic::Diagnostic;

pub(super) fn report(diagnostic: &Diagnostic) {
    let has_colour = anstream::AutoStream::choice(&std::io::stderr()) != anstream::ColorChoice::Never;
    // There is nowhere left to report that standard error is closed.
    let _ = writeln!(anstream::stderr(), "{}\n", diagnostic.report(has_colour));
}

/// A bar over `total` things or, without one, a counter. It shows only on a terminal, and clears itself.
pub(super) fn progress(total: Option<usize>, what: &str) -> ProgressBar {
    let template = if total.is_some() { "{bar:30} {pos}/{len} {msg}" } else { "{spinner} {human_pos} {msg}" };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let target = if total == Some(1) { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() };
    let bar = ProgressBar::with_draw_target(total.map(|total| total as u64), target);
    bar.with_style(style).with_message(what.to_owned()).with_finish(ProgressFinish::AndClear)
}

/// Runs work that uses rayon on all cores, or on this thread alone if no other can be started.
pub(super) fn in_parallel<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let pool = || rayon::ThreadPoolBuilder::new().stack_size(super::THREAD_STACK);
    match pool().build().or_else(|_| pool().num_threads(1).use_current_thread().build()) {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
