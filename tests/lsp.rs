//! The language server, as an editor uses it.

mod support;

use std::io::BufReader;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};
use support::{folder_with, has};

struct Editor {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    folder: tempfile::TempDir,
}

impl Editor {
    fn start(options: &[&str], files: &[(&str, &str)]) -> Editor {
        let mut command = Command::new(env!("CARGO_BIN_EXE_derivant"));
        let mut server =
            command.arg("lsp").args(options).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, output) = (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let mut editor = Editor { server, input, output, folder: folder_with(files) };
        editor.ask("initialize", json!({ "capabilities": {} })).unwrap();
        editor.tell("initialized", json!({}));
        editor
    }

    fn uri(&self, name: &str) -> String {
        format!("file://{}/{}", self.folder.path().display(), name.replace(' ', "%20"))
    }

    fn tell(&mut self, method: &str, parameters: Value) {
        Message::from(Notification::new(method.to_owned(), parameters)).write(&mut self.input).unwrap();
    }

    /// An `Err` has the error's code.
    fn ask(&mut self, method: &str, parameters: Value) -> Result<Value, i32> {
        Message::from(Request::new(1.into(), method.to_owned(), parameters)).write(&mut self.input).unwrap();
        loop {
            if let Message::Response(response) = Message::read(&mut self.output).unwrap().unwrap() {
                return response.response_result.map_err(|it| it.code);
            }
        }
    }

    fn ask_at(&mut self, method: &str, name: &str, line: u32, character: u32) -> Value {
        let position = json!({ "line": line, "character": character });
        let range = json!({ "start": position, "end": position });
        let parameters =
            json!({ "textDocument": { "uri": self.uri(name) }, "position": position, "range": range });
        self.ask(&format!("textDocument/{method}"), parameters).unwrap()
    }

    /// The next diagnostics of a file, each as its start, its severity and its message.
    fn findings(&mut self, name: &str) -> Vec<String> {
        loop {
            if let Message::Notification(told) = Message::read(&mut self.output).unwrap().unwrap()
                && told.params["uri"] == self.uri(name)
            {
                let line = |it: &Value| {
                    let start = &it["range"]["start"];
                    format!(
                        "{}:{} {} {}",
                        start["line"],
                        start["character"],
                        it["severity"],
                        it["message"].as_str().unwrap()
                    )
                };
                return told.params["diagnostics"].as_array().unwrap().iter().map(line).collect();
            }
        }
    }

    fn open(&mut self, name: &str, text: &str) -> Vec<String> {
        self.tell(
            "textDocument/didOpen",
            json!({ "textDocument": { "uri": self.uri(name), "version": 1, "text": text } }),
        );
        self.findings(name)
    }

    fn change(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "version": 2 });
        self.tell(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [{ "text": text }] }),
        );
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        self.server.wait().unwrap();
    }
}

#[track_caller]
fn assert_starts(found: &[String], starts: &[&str]) {
    assert!(
        found.len() == starts.len() && found.iter().zip(starts).all(|(it, start)| it.starts_with(start)),
        "{found:#?}"
    );
}

#[test]
fn a_proof_has_diagnostics_a_rule_on_hover_names_to_complete_and_fixes() {
    let mut editor = Editor::start(&[], &[]);
    let name = "my hw[1].proof";
    let found = editor.open(name, "language: expr\r\n1 + 2 * 3 ⇓ 7 by Mu\r\n  1 ⇓ 1\r\n  2 * 3 ⇓ 6\r\n");
    assert_starts(&found, &["1:17 1 there is no rule `Mu`", "3:2 2 this judgment is not derived"]);
    assert_eq!(editor.ask_at("hover", name, 2, 3)["contents"]["value"], "───── Num\ni ⇓ i\n\ni = 1");

    let items = editor.ask_at("completion", name, 1, 19);
    let mul = items.as_array().unwrap().iter().find(|it| it["label"] == "Mul").unwrap();
    assert_eq!(
        (items.as_array().unwrap().len(), &mul["textEdit"]["range"]["start"]["character"]),
        (14, &json!(17))
    );

    assert_eq!(editor.ask_at("codeAction", name, 1, 0)[0]["title"], "Use the rule Add");
    let fill = editor.ask_at("codeAction", name, 3, 0)[0].clone();
    let edits = fill["edit"]["changes"][editor.uri(name)].as_array().unwrap().clone();
    let added: String = edits.iter().map(|it| it["newText"].as_str().unwrap()).collect();
    assert_eq!(added, "   by Mul\r\n    2 ⇓ 2     by Num\r\n    3 ⇓ 3     by Num");
}

#[test]
fn a_document_with_no_derivation_gets_no_word() {
    let mut editor = Editor::start(&[], &[]);
    let documents = [
        (
            "paper.tex",
            "\\documentclass{article}\\input{absent}\\begin{document} Let $f : A \\to B$. \\[ \\frac{\\dd y}{\\dd x} = \\sqrt{2} \\] {\\bf \\end{document}",
        ),
        ("notes.md", "---\nlanguage: de\n---\n# Plan\nEinkaufen -> Kochen\n"),
        ("readme.md", "# Use\nRun it -> done.\n\n```sh\nmake all\n```\n"),
    ];
    for (name, text) in documents {
        assert_starts(&editor.open(name, text), &[]);
        assert_eq!(editor.ask_at("completion", name, 0, 0), json!([]));
    }
    assert_starts(
        &editor.open("hw.md", "# One\n$$\\frac{}{1 \\Downarrow 2}$$\n"),
        &["1:10 3 this is read in expr", "1:23 1 "],
    );
}

#[test]
fn a_rule_file_is_checked_unsaved_and_its_proofs_follow_it() {
    let rules = "format 1\nextends expr\n\nsemantics big\n  --- Odd, replaces Num\n  i ⇓ 7\n";
    let mut editor = Editor::start(&[], &[("odd.rules", rules)]);
    assert_starts(&editor.open("hw.proof", "language: odd.rules\n1 ⇓ 7\n"), &[]);
    assert_starts(&editor.open("odd.rules", rules), &[]);
    assert_starts(&editor.findings("hw.proof"), &[]);
    assert_eq!(editor.ask_at("hover", "odd.rules", 4, 7)["contents"]["value"], "───── Odd\ni ⇓ 7");
    editor.change("odd.rules", &rules.replace('7', "8"));
    assert_starts(&editor.findings("hw.proof"), &["1:4 1 "]);
    editor.change("odd.rules", &rules.replace("Num", "Nu"));
    assert_starts(&editor.findings("odd.rules"), &["4:20 1 "]);
    assert!(editor.ask_at("completion", "odd.rules", 4, 22).to_string().contains("If-True"));
}

#[test]
fn options_count_for_every_proof_and_the_protocol_is_kept() {
    let mut editor = Editor::start(&["-l", "arith", "--require", "names", "--stdio"], &[]);
    assert_starts(&editor.open("a.proof", "0 ⇓ 0"), &["0:0 1 this step does not name its rule"]);
    assert_eq!(editor.ask("textDocument/rename", json!({})), Err(-32601));
    assert_eq!(editor.ask("textDocument/hover", json!(7)), Err(-32602));
    assert_eq!(editor.ask_at("hover", "a.proof", 99, 99), Value::Null);
    assert_eq!(editor.ask_at("hover", "closed.proof", 0, 0), Value::Null);
    editor.tell("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri("a.proof") } }));
    assert_starts(&editor.findings("a.proof"), &[]);
    assert_eq!(editor.ask("shutdown", Value::Null), Ok(Value::Null));
    editor.tell("exit", Value::Null);
    assert!(editor.server.wait().unwrap().success());
}

#[test]
fn neovim_shows_a_mistake_and_applies_its_fix_with_the_manuals_set_up() {
    const USE: &str = r#"
local function settle(count) assert(vim.wait(60000, function() return #vim.diagnostic.get(0) == count end)) end
settle(1)
vim.ui.select = function(items, _, choose) choose(items[1]) end
vim.api.nvim_win_set_cursor(0, { 2, 0 })
vim.lsp.buf.code_action()
settle(0)
vim.cmd("write")
"#;
    if !has("nvim") {
        return;
    }
    let set_up =
        include_str!("../docs/editors.md").split("```lua\n").nth(1).unwrap().split("```").next().unwrap();
    let set_up = set_up.replace("{ \"derivant\"", &format!("{{ \"{}\"", env!("CARGO_BIN_EXE_derivant")));
    let proof = "language: jsy\n· ⊢ \"😀\" ⇓ 7\n";
    let folder = folder_with(&[("init.lua", &set_up), ("use.lua", USE), ("hw.proof", proof)]);
    let arguments =
        ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "hw.proof", "+luafile use.lua", "+qa!"];
    support::tool(folder.path(), "nvim", &arguments);
    assert_eq!(
        std::fs::read_to_string(folder.path().join("hw.proof")).unwrap(),
        proof.replace('7', "\"😀\"")
    );
}
