//! Room for recursion on input.

/// Runs one level of a recursion whose depth the input controls. When the stack runs low, the
/// recursion carries on in a new segment on the heap.
pub(crate) fn deep<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}
