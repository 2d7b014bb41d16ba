//! The workbench: its engine, its server, and its page in a browser.

mod support;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;

use derivant::{Monitor, Workbench};
use serde_json::{Value, json};
use support::{folder_with, for_each_language, has, has_library};

static WORKBENCH: LazyLock<Workbench> = LazyLock::new(Workbench::default);

fn ask(job: Value, work: &Value) -> Value {
    let request = json!({ "job": job, "work": work }).to_string();
    serde_json::from_str(&WORKBENCH.answer(request.as_bytes(), &Monitor::default())).unwrap()
}

#[track_caller]
fn done(job: Value, work: &Value) -> Value {
    let answer = ask(job, work);
    answer.get("done").unwrap_or_else(|| panic!("{answer}\n{work}")).clone()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

fn has_examples(language: &str) {
    let all: toml::Table = include_str!("../grammars/examples.toml").parse().unwrap();
    let description = done(json!({ "kind": "describe" }), &json!({ "language": language }));
    for semantics in items(&description["semantics"]) {
        let shown = items(&description["examples"]).iter().filter(|it| it["semantics"] == *semantics).count();
        let listed = all.get(language).and_then(|it| it.get(semantics.as_str()?)?.as_array());
        assert!(shown > 0 && listed.is_none_or(|it| it.len() == shown), "{semantics} has {shown}");
    }
}

mod examples {
    use super::*;
    for_each_language!(has_examples);
}

fn edited(work: &mut Value, step: usize, change: Value) {
    work["text"] = done(json!({ "kind": "edit", "step": step, "change": change }), work);
}

/// The first open step with no open one over it.
fn next_goal(steps: &[Value], step: usize) -> Option<usize> {
    let above = items(&steps[step]["premises"]).iter().find_map(|it| next_goal(steps, it.as_u64()? as usize));
    above.or((steps[step]["state"] == "open").then_some(step))
}

/// Takes each first hint's rule, and then fills in the result. It gives the proof once that is valid.
fn clicked_through(language: &str, semantics: &str, start: &str) -> String {
    let mut work = json!({ "language": language, "semantics": semantics, "text": start });
    for _ in 0..60 {
        let judged = done(json!({ "kind": "check" }), &work);
        assert_eq!(judged["errors"], 0, "{}\n{}", work["text"], judged["messages"]);
        let steps = items(&judged["steps"]);
        let Some(step) = (0..steps.len()).find_map(|it| next_goal(steps, it)) else {
            let Some(end) = judged["trace_end"].as_u64() else {
                assert_eq!(judged["verdict"], "valid");
                return work["text"].as_str().unwrap().to_owned();
            };
            edited(&mut work, end as usize, json!({ "kind": "continue" }));
            continue;
        };
        let advice = done(json!({ "kind": "advise", "step": step }), &work);
        let hint =
            advice["hints"][0].as_str().unwrap_or_else(|| panic!("no hint at {step}: {}", work["text"]));
        let rule = hint.strip_prefix("The rule is ").unwrap().trim_end_matches('.');
        let needs_rule = advice["named"].is_null() && !items(&advice["rules"]).is_empty();
        let change = if needs_rule {
            json!({ "kind": "rule", "name": rule })
        } else {
            json!({ "kind": "fix", "fix": "result" })
        };
        edited(&mut work, step, change);
    }
    panic!("it does not end: {}", work["text"]);
}

#[test]
fn clicking_builds_a_proof_with_each_kind_of_rule() {
    let goals = [
        ("ruse", "big", "(car (list (+ 1 2) 4)) ⇓ ?", "(+ 1 2) ⇓ 3"),
        ("el", "small", "(1, 2 + 3) → ?", "  2 + 3 → 5"),
        ("jsy", "big", "· ⊢ (x => x + 1)(2) ⇓ ?", "[x ↦ 2] ⊢ x + 1 ⇓ 3"),
        ("imp", "small", "⟨x := 1 + 1, []⟩ → ?", "→ ⟨skip, [x ↦ 2]⟩"),
        ("lambda", "by-value", "(λx. x) ((λy. y) (λz. z)) → ?", "  (λy. y) (λz. z) → λz. z"),
        ("hm", "types", "⊢ λn. n + 1 : ?", "n : int ⊢ n + 1 : int"),
        ("logic", "intuitionistic", "p → q, p ⊢ q", "⊢ p → q"),
        ("copl-comparenat1", "big", "Z is less than S(S(Z))", "Z is less than S(Z)"),
    ];
    for (language, semantics, start, line) in goals {
        let proof = clicked_through(language, semantics, start);
        assert!(proof.contains(line), "{proof}");
    }
}

#[test]
fn a_result_is_carried_into_the_premises_after_it() {
    let mut work = json!({ "language": "jsy", "text": "· ⊢ const x = 1; x ⇓ ?\n" });
    edited(&mut work, 0, json!({ "kind": "rule", "name": "EvalConst" }));
    assert_eq!(work["text"], "· ⊢ const x = 1; x ⇓ ?   by EVALCONST\n  · ⊢ 1 ⇓ ?\n  [x ↦ ?] ⊢ x ⇓ ?\n");
    edited(&mut work, 1, json!({ "kind": "blanks", "values": ["1\n"] }));
    assert_eq!(work["text"], "· ⊢ const x = 1; x ⇓ ?   by EVALCONST\n  · ⊢ 1 ⇓ 1\n  [x ↦ 1] ⊢ x ⇓ ?\n");
}

#[test]
fn another_rule_keeps_the_premises_that_it_needs_and_one_that_cannot_fit_says_why() {
    let guard = "  // the guard\n  1 = 2 ⇓ false by Eq\n    1 ⇓ 1\n    2 ⇓ 2\n";
    let mut work = json!({ "language": "expr", "text": format!("if 1 = 2 then 3 else 4 ⇓ ? by If-True\n{guard}  3 ⇓ ?\n") });
    let refused =
        ask(json!({ "kind": "edit", "step": 0, "change": { "kind": "rule", "name": "Add" } }), &work);
    assert_eq!(refused["failed"][0]["title"], "Add is only for `e1 + e2 ⇓ ?`");
    edited(&mut work, 0, json!({ "kind": "rule", "name": "If-False" }));
    assert_eq!(work["text"], format!("if 1 = 2 then 3 else 4 ⇓ ? by If-False\n{guard}  4 ⇓ ?\n"));
}

#[test]
fn a_trace_that_stops_short_is_incomplete_and_one_with_a_wrong_step_is_invalid() {
    let verdict = |text: &str| {
        done(
            json!({ "kind": "check" }),
            &json!({ "language": "expr", "goal": "1 + 2 + 3 →* ?", "text": text }),
        )["verdict"]
            .clone()
    };
    assert_eq!(verdict("1 + 2 + 3 → 3 + 3\n  1 + 2 → 3"), "incomplete");
    assert_eq!(verdict("1 + 2 + 3 → 4 + 3\n  1 + 2 → 4"), "invalid");
    assert_eq!(verdict("1 + 1 → 2"), "invalid");
}

#[test]
fn a_large_or_endless_derivation_is_drawn_in_part() {
    let derived = |semantics: &str, text: &str| {
        done(json!({ "kind": "derive" }), &json!({ "language": "imp", "semantics": semantics, "text": text }))
    };
    let large = derived("big", "n := 900; while 1 <= n do n := n - 1");
    assert!(large["is_cut"] == true && large["results"][0] == "[n ↦ 0]", "{}", large["results"]);
    assert!(items(&large["drawing"]["steps"]).len() < 2000);
    let endless = derived("small", "while true do skip");
    assert!(items(&endless["results"]).is_empty() && endless["messages"][0]["severity"] == "error");
}

#[test]
fn no_request_reads_a_file() {
    let folder = folder_with(&[
        ("secret.rules", "format 1\nextends expr\n"),
        ("secret.tex", r"\[ \frac{}{1 \Downarrow 1} \]"),
    ]);
    let [rules, latex] =
        ["secret.rules", "secret.tex"].map(|it| folder.path().join(it).display().to_string());
    let beside = folder.path().join("main.tex");
    let works = [
        json!({ "language": rules, "text": "1 ⇓ 1" }),
        json!({ "language": "expr", "text": format!("language: {rules}\n1 ⇓ 1") }),
        json!({ "language": "expr", "detects": true, "text": format!("language: {rules}\n1 ⇓ 1") }),
        json!({ "language": "own.rules", "files": { "own.rules": format!("format 1\nextends \"{rules}\"\n") }, "text": "1 ⇓ 1" }),
        json!({ "language": "expr", "text": format!("\\begin{{document}}\\input{{{latex}}}\\end{{document}}") }),
        json!({ "language": "expr", "name": beside, "text": "\\begin{document}\\input{secret}\\end{document}" }),
    ];
    for work in &works {
        assert_ne!(ask(json!({ "kind": "check" }), work)["done"]["verdict"], "valid", "{work}");
    }
    let mut given = works[5].clone();
    given["files"] = json!({ latex: r"\[ \frac{}{1 \Downarrow 1} \]" });
    assert_eq!(done(json!({ "kind": "check" }), &given)["verdict"], "valid");
}

#[test]
fn a_bad_request_gets_an_answer() {
    let large = vec![b' '; Workbench::LARGEST_REQUEST + 1];
    let no_step =
        br#"{"job": {"kind": "advise", "step": 9}, "work": {"language": "expr", "text": "1 ==> 1"}}"#;
    for (request, words) in
        [(&b"\xFF"[..], "cannot read"), (&large, "limit of 2 MiB"), (no_step, "no such step")]
    {
        assert!(WORKBENCH.answer(request, &Monitor::default()).contains(words));
    }
}

struct Server {
    process: Child,
    host: String,
}

impl Server {
    fn start(options: &[&str]) -> Server {
        let mut command = Command::new(env!("CARGO_BIN_EXE_derivant"));
        command
            .args(["serve", "--port", "0", "--no-open"])
            .args(options)
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut process = command.spawn().unwrap();
        let mut address = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut address).unwrap();
        Server {
            process,
            host: address.trim_end().trim_start_matches("http://").trim_end_matches('/').to_owned(),
        }
    }

    /// `HOST` in the request stands for the server's own.
    fn status(&self, request: &str) -> u16 {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.write_all(request.replace("HOST", &self.host).replace('\n', "\r\n").as_bytes()).unwrap();
        let mut response = Vec::new();
        stream.read_to_end(&mut response).unwrap();
        String::from_utf8_lossy(&response[9..12]).parse().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
fn the_server_answers_only_its_own_page() {
    let server = Server::start(&[]);
    assert!(server.host.starts_with("127.0.0.1:"));
    let cases = [
        ("GET / HTTP/1.1\nHost: HOST\n\n", 200),
        ("POST /answer HTTP/1.1\nHost: HOST\nOrigin: http://HOST\nContent-Length: 2\n\n{}", 200),
        ("GET / HTTP/1.1\n\n", 403),
        ("GET / HTTP/1.1\nHost: other.invalid\n\n", 403),
        ("GET / HTTP/1.1\nHost: 127.0.0.1:1\n\n", 403),
        ("GET / HTTP/1.1\nHost: HOST\nHost: other.invalid\n\n", 403),
        ("POST /answer HTTP/1.1\nHost: HOST\nOrigin: http://other.invalid\nContent-Length: 2\n\n{}", 403),
        ("POST /answer HTTP/1.1\nHost: HOST\nOrigin: null\nContent-Length: 2\n\n{}", 403),
        ("GET /../Cargo.toml HTTP/1.1\nHost: HOST\n\n", 404),
        ("GET /Cargo.toml HTTP/1.1\nHost: HOST\n\n", 404),
        ("PUT /index.html HTTP/1.1\nHost: HOST\n\n", 405),
        ("POST /answer HTTP/1.1\nHost: HOST\n\n", 411),
        ("POST /answer HTTP/1.1\nHost: HOST\nContent-Length: 99999999999999999999\n\n", 413),
        ("nonsense\n\n", 400),
    ];
    for (request, status) in cases {
        assert_eq!(server.status(request), status, "{request}");
    }
}

#[test]
fn the_journeys_in_a_browser() {
    if !has("chromium") || !has_library("playwright-core", &["node", "-e", "require('playwright-core')"]) {
        return;
    }
    let server = Server::start(&["-l", "examples/extensions/expr-let.rules"]);
    support::tool(".".as_ref(), "node", &["tests/browser/journeys.mjs", &format!("http://{}/", server.host)]);
}
