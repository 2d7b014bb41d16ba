//! All that can be reached in a small graph.

/// The starts, and all that they lead to, each once and the nearest first.
pub(crate) fn reachable<T: Copy + PartialEq, Next: IntoIterator<Item = T>>(
    starts: impl IntoIterator<Item = T>,
    next: impl Fn(T) -> Next,
) -> Vec<T> {
    let mut reached = Vec::from_iter(starts);
    let mut done = 0;
    while let Some(&from) = reached.get(done) {
        for to in next(from) {
            if !reached.contains(&to) {
                reached.push(to);
            }
        }
        done += 1;
    }
    reached
}
