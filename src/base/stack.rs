//! Room for recursion on input.

/// Runs one level of a recursion whose depth the input controls. When the stack runs low, the
/// recursion carries on in a new segment on the heap.
pub(crate) fn deep<T>(level: impl FnOnce() -> T) -> T {
    with_stack(128 << 10, 4 << 20, level)
}

/// Runs work on a new stack of `size` bytes, unless `needed` bytes are left of this one.
#[cfg(not(target_arch = "wasm32"))]
pub(crate) fn with_stack<T>(needed: usize, size: usize, work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(needed, size, work)
}

/// WebAssembly's host owns the call stack, so it cannot grow.
#[cfg(target_arch = "wasm32")]
pub(crate) fn with_stack<T>(_needed: usize, _size: usize, work: impl FnOnce() -> T) -> T {
    work()
}
