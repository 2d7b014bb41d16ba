//! The two promises: a released call keeps its answer, and a released file still opens.
//!
//! `released/answers.jsonl` holds what commit 6aacabc answered in `released/files`, which that
//! release wrote or read. Neither is ever regenerated. A seed gives the same exercises only within
//! one release, so any text may stand for theirs. `released_api.rs` holds the Rust API.

mod support;

use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
struct Call {
    arguments: Vec<String>,
    status: i32,
    output: Option<String>,
    json: Option<Value>,
}

/// A later release may add keys to an object, and nothing else.
fn is_within(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            old.iter().all(|(key, value)| new.get(key).is_some_and(|other| is_within(value, other)))
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_within(old, new))
        }
        _ => old == new,
    }
}

fn without_texts(value: Value) -> Value {
    match value {
        Value::String(_) => Value::String(String::new()),
        Value::Array(all) => all.into_iter().map(without_texts).collect(),
        Value::Object(all) => all.into_iter().map(|(key, it)| (key, without_texts(it))).collect(),
        other => other,
    }
}

#[test]
fn released_calls_keep_their_answers() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/files");
    for line in include_str!("released/answers.jsonl").lines() {
        let call: Call = serde_json::from_str(line).unwrap();
        let arguments: Vec<_> = call.arguments.iter().map(String::as_str).collect();
        let done = support::run_in(&folder, &arguments, "");
        assert_eq!(done.status, call.status, "{arguments:?}\n{}", done.err);
        if let Some(output) = call.output {
            assert_eq!(done.out, output, "{arguments:?}");
        }
        if let Some(mut json) = call.json {
            let mut found = serde_json::from_str(&done.out).unwrap();
            if arguments[0] == "exercise" {
                (json, found) = (without_texts(json), without_texts(found));
            }
            assert!(is_within(&json, &found), "{arguments:?}\nwas {json}\nnow {found}");
        }
    }
}
