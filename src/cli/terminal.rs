//! Messages and progress, on standard error.

use std::io::Write;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::api::{Diagnostic, Monitor, Setting, Source, inert};

pub(super) fn report(diagnostic: &Diagnostic) {
    let has_colour = anstream::AutoStream::choice(&std::io::stderr()) != anstream::ColorChoice::Never;
    // There is nowhere left to report that standard error is closed.
    let _ = writeln!(anstream::stderr(), "{}\n", with_flags(diagnostic).report(has_colour));
}

/// One line, which may hold names that others chose.
pub(super) fn warn(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", inert(line));
}

/// For an input whose letters reach the output, where a wrong guess would go unnoticed.
pub(super) fn warn_of_encoding(source: &Source) {
    if let Some(encoding) = source.guessed_encoding() {
        warn(&format!("{} is not in UTF-8, and is read as {encoding}", source.name()));
    }
}

/// The message, with the flags that its help is about.
pub(super) fn with_flags(diagnostic: &Diagnostic) -> Diagnostic {
    let flags: Vec<_> = diagnostic.settings().iter().filter_map(flag).collect();
    match diagnostic.help() {
        Some(help) if !flags.is_empty() => {
            diagnostic.clone().with_help(format!("{help} ({})", flags.join(", ")))
        }
        _ => diagnostic.clone(),
    }
}

#[allow(unreachable_patterns, reason = "outside this crate, `Setting` may have more cases")]
fn flag(setting: &Setting) -> Option<String> {
    Some(match setting {
        Setting::Semantics(name) => format!("-s {name}"),
        Setting::Format(name) => format!("-f {name}"),
        Setting::Language => "with -l".to_owned(),
        Setting::LanguageNamed(name) => format!("-l {name}"),
        Setting::Preamble => "--preamble FILE".to_owned(),
        Setting::Depth => "--depth N".to_owned(),
        Setting::Steps => "--steps N".to_owned(),
        Setting::MaxNodes => "--max-nodes N".to_owned(),
        Setting::MaxTerms => "--max-terms N".to_owned(),
        Setting::IgnoreNames => "--ignore-names".to_owned(),
        Setting::Size => "--size".to_owned(),
        Setting::Uses => "--uses".to_owned(),
        Setting::Count => "--count".to_owned(),
        _ => return None,
    })
}

/// A monitor that shows a count of `what` until its last clone is dropped.
pub(super) fn counter(what: &str) -> Monitor {
    let counter = progress(None, what);
    Monitor::default().on_progress(move |done| counter.set_position(done))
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
