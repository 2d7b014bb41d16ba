#![no_main]

use std::sync::LazyLock;

use derivant::{Monitor, Workbench};

static WORKBENCH: LazyLock<Workbench> = LazyLock::new(Workbench::default);

libfuzzer_sys::fuzz_target!(|request: &[u8]| {
    assert!(WORKBENCH.answer(request, &Monitor::default()).starts_with('{'));
});
