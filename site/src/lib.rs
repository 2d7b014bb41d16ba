//! [`Workbench::answer`] for WebAssembly. `templates/workbench/worker.js` is the other side.
//!
//! Bytes go both ways through one buffer. That is little enough to need no binding generator, which
//! everyone who builds the site would have to install.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use derivant::{Monitor, Workbench};

static WORKBENCH: LazyLock<Workbench> = LazyLock::new(Workbench::default);
static BUFFER: Mutex<Vec<u8>> = Mutex::new(Vec::new());

fn buffer() -> MutexGuard<'static, Vec<u8>> {
    BUFFER.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes the buffer this long, keeps what it holds, and says where it is.
#[unsafe(no_mangle)]
pub extern "C" fn resize(length: usize) -> *mut u8 {
    let mut buffer = buffer();
    buffer.resize(length, 0);
    buffer.as_mut_ptr()
}

/// Puts the answer in place of the request, and gives its length.
#[unsafe(no_mangle)]
pub extern "C" fn answer() -> usize {
    let mut buffer = buffer();
    *buffer = WORKBENCH.answer(&buffer, &Monitor::default()).into_bytes();
    buffer.len()
}
