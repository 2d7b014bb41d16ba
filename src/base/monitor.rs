//! Watching long work, and stopping it.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::error::{Error, ErrorKind, Result};

type Observer = Arc<dyn Fn(u64) + Send + Sync>;

/// Lets a caller follow long work and cancel it, from any thread. Its clones are one monitor.
///
/// Work that is cancelled soon ends with an error of the kind [`ErrorKind::Cancelled`].
///
/// ```
/// use derivant::{DeriveOptions, ErrorKind, Language, Monitor, Source};
///
/// let monitor = Monitor::default();
/// let switch = monitor.clone();
/// let mut options = DeriveOptions::default();
/// options.monitor = monitor.on_progress(move |nodes| if nodes > 1000 { switch.cancel() });
/// let endless = Source::new("example", "x := 0; while true do x := x + 1");
/// let error = Language::load("imp")?.derive(&endless, &options).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Cancelled);
/// # Ok::<(), derivant::Error>(())
/// ```
#[derive(Default)]
pub struct Monitor {
    is_cancelled: Arc<AtomicBool>,
    /// Options were unwind safe before they had a monitor, and an observer is only ever called.
    observer: Option<AssertUnwindSafe<Observer>>,
}

impl Monitor {
    /// The same monitor, with a function that is told now and then how much is done: the nodes that
    /// are derived, the steps that are judged, or the programs that are tried.
    pub fn on_progress(self, observer: impl Fn(u64) + Send + Sync + 'static) -> Monitor {
        Monitor { observer: Some(AssertUnwindSafe(Arc::new(observer))), ..self }
    }

    /// Stops all work that has this monitor, now and later.
    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`Monitor::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    /// For a part of the work whose own count would confuse the observer.
    pub(crate) fn unobserved(&self) -> Monitor {
        Monitor { is_cancelled: Arc::clone(&self.is_cancelled), observer: None }
    }

    pub(crate) fn go_on(&self) -> Result<()> {
        if self.is_cancelled() {
            Err(Error::new(ErrorKind::Cancelled, "the work was cancelled"))
        } else {
            Ok(())
        }
    }

    pub(crate) fn report(&self, done: u64) -> Result<()> {
        if let Some(observer) = &self.observer {
            observer.0(done);
        }
        self.go_on()
    }
}

impl Clone for Monitor {
    fn clone(&self) -> Monitor {
        let observer = self.observer.as_ref().map(|it| AssertUnwindSafe(Arc::clone(it)));
        Monitor { observer, ..self.unobserved() }
    }
}

impl std::fmt::Debug for Monitor {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Monitor").field("is_cancelled", &self.is_cancelled()).finish_non_exhaustive()
    }
}
