//! Files as people save them.

mod support;

use std::io::Read;

use derivant::{ErrorKind, Source};
use support::{Done, run_in};

/// The same text in each encoding and with each line end.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::new();
    for end in ["\n", "\r\n", "\r", "\r\r\n", "\u{85}", "\u{2028}"] {
        for mark in ["", "\u{FEFF}"] {
            let text = format!("{mark}{}", text.replace('\n', end));
            all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            all.push(text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect());
            all.push(text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect());
            all.push(text.into_bytes());
        }
    }
    all
}

fn text_of(bytes: &[u8]) -> String {
    Source::read("saved", bytes).unwrap().text().to_owned()
}

fn with_file(name: &str, bytes: &[u8], arguments: &[&str]) -> Done {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    run_in(folder.path(), &[arguments, &[name]].concat(), "")
}

#[test]
fn every_saving_gives_the_same_text() {
    let picture = "e' ⇓ 1\n──────────────────────────────────────── Rule\ne ⇓ 1\n";
    for text in ["1", "", "1 + 2 ⇓ 3\n  1 ⇓ 1\n\n  \"é日😀\"\n", picture] {
        for bytes in savings(text) {
            assert_eq!(text_of(&bytes), text, "{bytes:?}");
        }
    }
}

#[test]
fn windows_1252_is_read_alone_or_among_utf_8() {
    assert_eq!(text_of(b"\x93caf\xE9\x94 2 \xD7 3\r\n\x1A"), "“café” 2 × 3\n");
    assert_eq!(text_of(b"caf\xE9 \xE2\x87\x93"), "café ⇓");
}

#[test]
fn regional_encodings_are_told_apart() {
    use encoding_rs::{
        BIG5, EUC_JP, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253,
    };
    for (encoding, text) in [
        (SHIFT_JIS, "\\section{導出の表を書く} 1 + 1 → 2"),
        (SHIFT_JIS, "1 + 1 → 2"),
        (EUC_JP, "次の式を評価せよ: 1 + 1 → 2"),
        (GBK, "第三次作业：求值 1 + 1 → 2"),
        (BIG5, "第三次作業：求值 1 + 1 → 2"),
        (EUC_KR, "다음 식을 계산하시오 1 + 1 → 2"),
        (WINDOWS_1251, "Домашнее задание: 1 + 1"),
        (WINDOWS_1253, "Άσκηση πρώτη: λx. x"),
        (WINDOWS_1250, "Zadanie: wyprowadź wartość wyrażenia, korzystając z reguł. Rozwiązanie poniżej."),
        (WINDOWS_1252, "2 × 3 × 4 × 5 × 6 × 7 × 8 × 9 × 1 ¬ “a”"),
        (WINDOWS_1252, "Übung: Lösung für ¬b und 2×3, geprüft – größer als 5·2"),
    ] {
        assert_eq!(text_of(&encoding.encode(text).0), text, "{}", encoding.name());
    }
}

#[test]
fn the_inside_of_a_string_is_kept() {
    let text = "\"a\u{2028}b\" + 'c\u{85}\u{A0}\u{FEFF}'";
    assert_eq!(text_of(text.as_bytes()), text);
}

#[test]
fn a_mistake_keeps_its_line_and_column() {
    for bytes in savings("1 +\n\n2 * $\n").iter().step_by(7) {
        let done = with_file("sum.expr", bytes, &["eval"]);
        assert!(done.status == 2 && done.err.contains("sum.expr:3:5"), "{}", done.err);
    }
}

#[test]
fn a_rule_file_is_decoded_too() {
    for bytes in savings(include_str!("../grammars/courses/arith.rules")).iter().step_by(11) {
        let done = with_file("mine.rules", bytes, &["eval", "-e", "pred 1", "-l"]);
        assert_eq!(done.out, "0\n", "{}", done.err);
    }
}

#[test]
fn pasted_characters_and_a_capital_extension_are_read() {
    let done = with_file("PASTED.JSY", "“a−b”\u{A0}+\t(3 −\u{200B} 1)".as_bytes(), &["eval"]);
    assert_eq!(done.out, "\"a−b2\"\n", "{}", done.err);
}

#[test]
fn what_is_not_text_is_named() {
    let files: [(&[u8], &str); 8] = [
        (b"%PDF-1.7\n", "PDF"),
        (b"\x89PNG\r\n\x1A\n\0\0", "PNG image"),
        (b"\xFF\xD8\xFF\xE0\0\x10JFIF", "JPEG image"),
        (b"\0\0\0\x18ftypheic", "image"),
        (b"PK\x03\x04\x14\0word/document.xml", "Word"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1", "Word"),
        (b"{\\rtf1\\ansi 1 + 2}", "RTF"),
        (b"\x01\x02\0\0\0\0\0\xFE\x03", "binary"),
    ];
    for (bytes, kind) in files {
        let done = with_file("answer", bytes, &["eval", "-l", "expr"]);
        assert!(done.status == 2 && done.err.lines().next().unwrap().contains(kind), "{}", done.err);
    }
}

#[test]
fn an_endless_stream_meets_the_limit() {
    let error = Source::read("stream", b"1".chain(std::io::repeat(b' '))).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("256 MiB"), "{error}");
}

#[test]
fn a_guessed_encoding_is_named_where_it_could_garble() {
    let program = with_file("a.jsy", &encoding_rs::SHIFT_JIS.encode("'田中'").0, &["eval"]);
    assert!(program.err.contains("a.jsy is not in UTF-8, and is read as "), "{}", program.err);
    let proof = with_file(
        "a.proof",
        &encoding_rs::GBK.encode("pred 0 → 0 by E-PredZero").0,
        &["check", "-l", "arith"],
    );
    assert!(proof.err.contains("this file is not in UTF-8"), "{}", proof.err);
    assert_eq!(with_file("a.jsy", "'田中'".as_bytes(), &["eval"]).err, "");
}
