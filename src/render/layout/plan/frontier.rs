//! Keeping the few ways that are worth trying further.

use crate::render::layout::boxes::Outline;
use crate::render::layout::metrics::Metrics;

pub(super) struct Priced<T> {
    pub item: T,
    pub cost: f64,
    pub outline: Outline,
}

/// Those that no cheaper one beats, the cheapest first. Past `most`, only the narrowest is kept.
pub(super) fn keep_best<T>(mut all: Vec<Priced<T>>, most: usize, metrics: &Metrics) -> Vec<T> {
    // Sums of the same costs in another order must tie.
    let cost = |it: &Priced<T>| (it.cost * 8.0).round();
    all.sort_by(|one, other| {
        let by_size = one
            .outline
            .width
            .total_cmp(&other.outline.width)
            .then(one.outline.height.total_cmp(&other.outline.height));
        cost(one).total_cmp(&cost(other)).then(by_size)
    });
    // What sticks out right of the conclusion may hide the next step's label, so it is less of a burden.
    let beats = |one: &Outline, other: &Outline| {
        one.width <= other.width
            && one.text.right <= other.text.right + 2.0 * metrics.em
            && (one.height <= other.height || one.height < metrics.height / 2.0)
    };
    let mut kept = Vec::<Priced<T>>::new();
    for next in all {
        if kept.iter().any(|it| beats(&it.outline, &next.outline)) {
            continue;
        }
        if kept.len() < most {
            kept.push(next);
        } else if next.outline.width < kept[most - 1].outline.width {
            kept[most - 1] = next;
        }
    }
    kept.into_iter().map(|it| it.item).collect()
}
