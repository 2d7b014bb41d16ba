//! Submissions, as they are downloaded.

use std::io::Write;

use flate2::Compression;
use flate2::write::{DeflateEncoder, GzEncoder};

use crate::support::run_in;
use crate::{SUM, add_file, assignment, class_of, folder_of, refusal, succeed, words};

const WITH_MACRO: &str = r"\input{macros} \[ \frac{1 \gives 1 \quad 2 \gives 2}{1 + 2 \gives 3} \]";
const MACROS: &str = r"\newcommand{\gives}{\Downarrow}";

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut archive = rawzip::ZipArchiveWriter::new(&mut bytes);
    for (name, content) in files {
        let file = archive.new_file(rawzip::path::EntryPath::verbatim(name.as_bytes()));
        let (mut entry, config) =
            file.compression_method(rawzip::CompressionMethod::DEFLATE).start().unwrap();
        let mut writer = config.wrap(DeflateEncoder::new(&mut entry, Compression::fast()));
        writer.write_all(content).unwrap();
        let (encoder, descriptor) = writer.finish().unwrap();
        encoder.finish().unwrap();
        entry.finish(descriptor).unwrap();
    }
    archive.finish().unwrap();
    bytes
}

fn tarred(name: &str, content: &str) -> Vec<u8> {
    let mut archive = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::fast()));
    let mut header = tar::Header::new_gnu();
    header.set_size(content.len() as u64);
    archive.append_data(&mut header, name, content.as_bytes()).unwrap();
    archive.into_inner().unwrap().finish().unwrap()
}

#[test]
fn one_submission_cannot_use_or_spoil_another() {
    let folder = folder_of(&[
        ("hw.toml", &assignment("expr", "1 ⇓ ?", 2)),
        ("class/=A1.tex", r"\[ \frac{}{1 \Downarrow 1} \]"),
        ("class/beside.tex", r"\input{=A1.tex}"),
        ("class/climber/a.tex", r"\input{../=A1.tex}"),
        ("class/huge/a.proof", &"1 ⇓ 1\n".repeat(400_000)),
        ("class/linker/.keep", ""),
        ("class/scan/a.pdf", "%PDF-1.4\n\0"),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("../=A1.tex", folder.path().join("class/linker/a.tex")).unwrap();
    let done = run_in(folder.path(), &words("grade hw.toml class --feedback reports"), "");
    assert_eq!(
        done.out,
        "student,p,total\n'=A1,2,2\nbeside,0,0\nclimber,0,0\nhuge,0,0\nlinker,0,0\nscan,0,0\n"
    );
    assert!(["beside", "climber", "huge", "scan"].iter().all(|name| done.err.contains(name)), "{}", done.err);
    assert_eq!(folder.path().join("reports").read_dir().unwrap().count(), 6);
}

#[test]
fn a_canvas_download_is_marked_as_it_is() {
    let entry = "<html><head><title>Week 3: Cy</title></head><body><h1>Week 3: Cy</h1><div style='padding: 20px'>\n  \
        <p>1 + 2 ==&gt; 3</p>\n<p style='padding-left: 40px'>1 &dArr; 1<br>2 &dArr; 2</p></div></body></html>";
    let formula = r#"<p><img data-equation-content="\frac{1 \Downarrow 1 \quad 2 \Downarrow 2}{1 + 2 \Downarrow 3}"></p>"#;
    let folder = class_of(&[]);
    let download = zipped(&[
        ("ada_7_901_hw.tex", WITH_MACRO.as_bytes()),
        ("ada_7_902_macros-1.tex", MACROS.as_bytes()),
        ("ada_7_903_hw.log", b"1 ==> junk"),
        ("ben_LATE_42_904_hw.zip", &zipped(&[("inner.zip", &zipped(&[("../../a.txt", SUM.as_bytes())]))])),
        ("cy_43_text.html", entry.as_bytes()),
        ("dee_44_905_hw.tar.gz", &tarred("hw/a.txt", SUM)),
        ("eve_45_906_hw.tex", WITH_MACRO.as_bytes()),
        ("LATE_anon_x7Gk2_text.html", formula.as_bytes()),
        ("__MACOSX/._ada", b"\0"),
    ]);
    add_file(folder.path(), "submissions.zip", download);
    let done = run_in(folder.path(), &words("grade hw.toml submissions.zip"), "");
    assert_eq!(done.out, "student,p,total\nada,6,6\nanon_x7Gk2,6,6\nben,6,6\ncy,6,6\ndee,6,6\neve,0,0\n");
    assert!(
        done.err.lines().all(|it| it.contains("from eve")) && done.err.contains("macros"),
        "{}",
        done.err
    );
}

#[test]
fn a_folder_around_the_class_is_looked_through() {
    let folder = class_of(&[]);
    add_file(
        folder.path(),
        "all.zip",
        zipped(&[("week/ada.txt", SUM.as_bytes()), ("week\\ben\\a.txt", SUM.as_bytes())]),
    );
    assert_eq!(succeed(folder.path(), "grade hw.toml all.zip"), "student,p,total\nada,6,6\nben,6,6\n");
    add_file(folder.path(), "one.zip", zipped(&[("Ada King_3_assignsubmission_file/a.txt", SUM.as_bytes())]));
    assert_eq!(succeed(folder.path(), "grade hw.toml one.zip"), "student,p,total\nAda King,6,6\n");
}

#[test]
fn a_gradescope_export_gives_each_submitter_a_mark() {
    let metadata = "---\nsubmission_1:\n  :submitters:\n  - :name: Ada King\n    :sid: '1'\n    :email: a@example.edu\n  \
        - :name: \"Ben: Ode\"\n    :sid:\n  :results:\n    tests:\n    - name: p\n      output: |\n        :name: Nobody\n  \
        :history:\n  - :submitters:\n    - :name: Earlier\nsubmission_2:\n  :score: 1.0\n  :submitters:\n  - :name: Cy\n";
    let folder = class_of(&[
        ("in/export/submission_metadata.yml", metadata),
        ("in/export/submission_1/a.txt", SUM),
        ("in/export/submission_2/a.txt", "1 + 2 ⇓ 4\n  1 ⇓ 1\n  2 ⇓ 2"),
    ]);
    assert_eq!(
        succeed(folder.path(), "grade hw.toml in"),
        "student,p,total\nAda King,6,6\nBen: Ode,6,6\nCy,2,2\n"
    );
}

#[test]
fn the_roster_settles_whose_a_file_is() {
    let folder = class_of(&[
        ("class.csv", "First name,Last name,Login\nAda,King,aking\nBen,Öde,bode\nCy,Young,cy\n"),
        ("in/cs_3155_101_aking.tex", r"\[ \frac{1 \Downarrow 1 \quad 2 \Downarrow 2}{1 + 2 \Downarrow 3} \]"),
        ("in/cs_3155_102_Ode_Ben.txt", "1 + 2 ⇓ 3"),
        ("in/bode-second-try.txt", SUM),
        ("in/somebody.txt", SUM),
    ]);
    let done = run_in(folder.path(), &words("grade hw.toml in --roster class.csv"), "");
    assert_eq!(done.out, "student,p,total\nAda King,6,6\nBen Öde,6,6\nsomebody,6,6\n");
    assert_eq!(
        done.err,
        "to review, from somebody: not on the roster\non the roster, with no submission: Cy Young\n"
    );
}

#[test]
fn a_broken_archive_is_named() {
    let folder = class_of(&[("in/good.txt", SUM), ("plain.txt", SUM)]);
    let whole = zipped(&[("a.txt", SUM.as_bytes())]);
    add_file(folder.path(), "in/cut.zip", &whole[..whole.len() / 2]);
    add_file(folder.path(), "in/deep.zip", (0..4).fold(whole, |inner, _| zipped(&[("a.zip", &inner)])));
    add_file(folder.path(), "in/large.zip", zipped(&[("a.txt", &vec![b' '; 3 << 20])]));
    let done = run_in(folder.path(), &words("grade hw.toml in"), "");
    assert_eq!(done.out, "student,p,total\ncut,0,0\ndeep,0,0\ngood,6,6\nlarge,0,0\n");
    for reason in ["cannot read the archive in/cut.zip", "3 archives inside", "limit of 2 MiB"] {
        assert!(done.err.contains(reason), "{}", done.err);
    }
    assert!(refusal(folder.path(), "grade hw.toml in/cut.zip").contains("cannot read the archive"));
    assert!(refusal(folder.path(), "grade hw.toml plain.txt").contains("no folder, and no zip"));
}

#[test]
fn costly_work_is_cut_off_and_the_rest_is_marked() {
    let numerals: String = (0..200).map(|it| format!("pred {} ⇓ 0\n", 999_999 - it)).collect();
    let doubling: String =
        (0..40).map(|it| format!("where M{} = if M{it} then M{it} else M{it}\n", it + 1)).collect();
    let right = "pred 0 ⇓ 0\n  0 ⇓ 0\n";
    let folder = folder_of(&[
        ("hw.toml", &assignment("arith", "pred 0 ⇓ ?", 1)),
        ("in/lines/a.txt", &"1,2\n".repeat(200_000)),
        ("in/lines/b.txt", right),
        ("in/names.txt", &format!("{right}M40 ⇓ true\nwhere M0 = true\n{doubling}")),
        ("in/numerals.txt", &(numerals + right)),
    ]);
    let done = run_in(folder.path(), &words("grade hw.toml in"), "");
    assert_eq!(done.out, "student,p,total\nlines,1,1\nnames,1,1\nnumerals,1,1\n", "{}", done.err);
    for reason in ["too many lines", "this step is too large", "this numeral is too large"] {
        assert!(done.err.contains(reason), "{}", done.err);
    }
}

#[test]
fn lines_that_each_walk_every_small_step_are_cut_off() {
    let walks = "1 + 2 → 3\n".repeat(2_000) + &"1 + 2 →* 4\n".repeat(2_000);
    let folder = folder_of(&[
        ("hw.toml", &assignment("expr", "1 + 2 ->* ?", 1)),
        ("in/ada/a.txt", &walks),
        ("in/ada/b.txt", "1 + 2 → 3\n"),
    ]);
    let done = run_in(folder.path(), &words("grade hw.toml in"), "");
    assert_eq!(done.out, "student,p,total\nada,1,1\n", "{}", done.err);
    assert!(done.err.contains("a.txt is not marked: it takes more work"), "{}", done.err);
}

#[test]
fn no_output_replaces_a_submission() {
    let folder = class_of(&[("in/ada.txt", SUM), ("in/ben/ben.txt", SUM), ("class.csv", "Name\nada\n")]);
    let folder = folder.path();
    for options in [
        "-o in/ada.txt",
        "-o in/ben/../ben/ben.txt",
        "--feedback in",
        "--feedback in/ben",
        "--roster class.csv -o class.csv",
    ] {
        refusal(folder, &format!("grade hw.toml in {options}"));
    }
    refusal(folder, "grade hw.toml in/ada.txt --single --student ada --feedback in");
    assert!(
        ["in/ada.txt", "in/ben/ben.txt"]
            .iter()
            .all(|it| std::fs::read_to_string(folder.join(it)).unwrap() == SUM)
    );
    // What an earlier run wrote among the submissions is no submission.
    for format in ["csv", "json", "summary", "csv"] {
        succeed(folder, &format!("grade hw.toml in -f {format} -o in/marks --feedback in/reports"));
    }
    assert_eq!(
        std::fs::read_to_string(folder.join("in/marks")).unwrap(),
        "student,p,total\nada,6,6\nben,6,6\n"
    );
}

#[cfg(unix)]
#[test]
fn an_escape_in_a_name_reaches_no_table_or_report() {
    let folder = class_of(&[("class/a\x1b[31m.txt", "junk ⇓")]);
    let table = succeed(folder.path(), "grade hw.toml class --review --feedback reports");
    let report = std::fs::read_to_string(folder.path().join("reports/a_[31m.txt")).unwrap();
    for text in [table, report] {
        assert!(text.contains("a\u{FFFD}[31m") && !text.contains('\x1b'), "{text}");
    }
}
