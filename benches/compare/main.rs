//! `cargo bench`: derivant beside SWI-Prolog, and how checking, writing and grading grow.
//!
//! Each figure is the best of a few runs of the whole process. Memory needs GNU time.

mod shapes;

use std::error::Error;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const DERIVANT: &str = env!("CARGO_BIN_EXE_derivant");
const GNU_TIME: &str = "/usr/bin/time";

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    mebibytes: f64,
    bytes_written: u64,
}

/// No goal of this program repeats, so sharing cannot stand in for speed.
fn tree(bound: u32) -> String {
    format!("const t = function t(n) {{ return n > {bound} ? 1 : t(2 * n) + t(2 * n + 1) }}; t(1)")
}

fn derive(bound: u32, format: &str) -> Vec<String> {
    [DERIVANT, "derive", "-l", "jsy", "-e", &tree(bound), "-f", format].map(String::from).into()
}

/// The command's output is left in `out`.
fn once(command: &[String], folder: &Path) -> Outcome<Cost> {
    let (out, memory) = (folder.join("out"), folder.join("memory"));
    let mut process = Command::new(GNU_TIME);
    process
        .args(["-f", "%M", "-o"])
        .arg(&memory)
        .args(command)
        .stdout(fs::File::create(&out)?)
        .stderr(Stdio::null());
    let start = Instant::now();
    let status = process.status().map_err(|cause| format!("cannot run {GNU_TIME}: {cause}"))?;
    let seconds = start.elapsed().as_secs_f64();
    // Some of the proofs are wrong on purpose.
    let is_verdict = command[1] == "check" && matches!(status.code(), Some(1 | 3));
    if !status.success() && !is_verdict {
        return Err(format!("{} failed: {status}", command[0]).into());
    }
    let mebibytes = fs::read_to_string(memory)?.lines().last().unwrap_or_default().parse::<f64>()? / 1024.0;
    Ok(Cost { seconds, mebibytes, bytes_written: fs::metadata(out)?.len() })
}

/// Runs the commands in turn, so that a change in the machine's load meets all of them.
fn best<const N: usize>(commands: [Vec<String>; N], rounds: usize, folder: &Path) -> Outcome<[Cost; N]> {
    let mut costs = [Cost { seconds: f64::INFINITY, mebibytes: 0.0, bytes_written: 0 }; N];
    for _ in 0..rounds {
        for (command, best) in commands.iter().zip(&mut costs) {
            let cost = once(command, folder)?;
            *best = if cost.seconds < best.seconds { cost } else { *best };
        }
    }
    Ok(costs)
}

fn against_prolog(what: &str, bound: u32, rounds: usize, folder: &Path) -> Outcome {
    let baseline = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/tree.pl");
    let prolog = ["swipl", "-O", "--stack-limit=8g", baseline, &bound.to_string()].map(String::from).into();
    let [ours, theirs] = best([derive(bound, "summary"), prolog], rounds, folder)?;
    println!(
        "{what}: {:.3} s and {:.0} MiB; SWI-Prolog {:.3} s and {:.0} MiB; {:.1} times as fast, in 1/{:.1} of the memory",
        ours.seconds,
        ours.mebibytes,
        theirs.seconds,
        theirs.mebibytes,
        theirs.seconds / ours.seconds,
        theirs.mebibytes / ours.mebibytes,
    );
    Ok(())
}

fn growth(what: &str, [small, large]: [Cost; 2], work: f64) {
    let ratio = large.seconds / small.seconds * 10.0 / work;
    println!(
        "{what}: {:.3} s, then {:.3} s; {ratio:.1} times as long for 10 times the work",
        small.seconds, large.seconds
    );
}

fn checking(folder: &Path) -> Outcome {
    let command = |bound: u32| -> Outcome<Vec<String>> {
        let proof = folder.join(format!("{bound}.proof"));
        once(&derive(bound, "outline"), folder)?;
        fs::rename(folder.join("out"), &proof)?;
        Ok([DERIVANT, "check", "-l", "jsy", &proof.to_string_lossy()].map(String::from).into())
    };
    growth("check 4,410 and 44,010 nodes", best([command(200)?, command(2000)?], 3, folder)?, 10.0);
    Ok(())
}

fn shaped(shape: &shapes::Shape, folder: &Path) -> Outcome {
    let command = |size: usize| -> Outcome<Vec<String>> {
        let input = folder.join(format!("{size}.{}", shape.extension));
        fs::write(&input, (shape.text)(size))?;
        let words = std::iter::once(DERIVANT).chain(shape.call.split(' '));
        Ok(words.map(|word| word.replace("INPUT", &input.to_string_lossy())).collect())
    };
    let sizes = [shape.size, 10 * shape.size];
    let costs = best([command(sizes[0])?, command(sizes[1])?], 3, folder)?;
    growth(&format!("{} and {} {}", sizes[0], sizes[1], shape.what), costs, 10.0);
    Ok(())
}

/// Twenty trees in five languages, with no language named.
fn guessing(folder: &Path) -> Outcome {
    const PROBLEMS: [(&str, &str); 5] = [
        ("expr", "if 1 + 2 = # then 2 * 2 else 7"),
        ("tapl", "(λf:Nat → Nat. f (f #)) (λk:Nat. succ k)"),
        ("imp", "k := #; if k <= 2 then j := k else skip"),
        ("hm", "let id = λx. x in (id #, id true)"),
        ("jsy", "const k = #; (x => x + k)(1)"),
    ];
    let mut sheet = String::new();
    for number in 1..=4 {
        for (language, program) in PROBLEMS {
            let program = program.replace('#', &number.to_string());
            once(
                &[DERIVANT, "derive", "-l", language, "-e", &program, "-f", "latex", "--width", "none"]
                    .map(String::from),
                folder,
            )?;
            sheet += &fs::read_to_string(folder.join("out"))?;
        }
    }
    let proof = folder.join("sheet.tex");
    fs::write(&proof, sheet)?;
    let [cost] = best([[DERIVANT, "check", &proof.to_string_lossy()].map(String::from).into()], 3, folder)?;
    println!("choose the languages of 20 trees, and check them: {:.2} s", cost.seconds);
    Ok(())
}

fn grading(folder: &Path) -> Outcome {
    let mut assignment = String::new();
    for problem in 1..=5 {
        let goal = format!("if {problem} + 2 = 3 * 1 then 2 * {problem} else 7 - {problem} ⇓ ?");
        assignment += &format!(
            "[[problem]]\nid = \"p{problem}\"\nlanguage = \"expr\"\ngoal = \"{goal}\"\npoints = 2\n"
        );
        let format = if problem % 2 == 0 { "latex" } else { "outline" };
        once(&[DERIVANT, "derive", "-l", "expr", "-e", &goal, "-f", format].map(String::from), folder)?;
        for student in 1..=500 {
            let own = folder.join(format!("class/student-{student}"));
            fs::create_dir_all(&own)?;
            fs::copy(folder.join("out"), own.join(format!("p{problem}")))?;
        }
    }
    fs::write(folder.join("assignment.toml"), assignment)?;
    let path = |name: &str| folder.join(name).to_string_lossy().into_owned();
    let [cost] = best(
        [vec![DERIVANT.to_owned(), "grade".to_owned(), path("assignment.toml"), path("class")]],
        2,
        folder,
    )?;
    println!("grade 500 students with 5 problems each: {:.2} s", cost.seconds);
    Ok(())
}

fn main() -> Outcome {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    against_prolog("2,200,010 nodes", 100_000, 3, folder)?;
    against_prolog("54 nodes", 2, 10, folder)?;
    growth(
        "derive 440,010 and 4,400,010 nodes",
        best([derive(20_000, "summary"), derive(200_000, "summary")], 3, folder)?,
        10.0,
    );
    checking(folder)?;
    shapes::ALL.iter().try_for_each(|shape| shaped(shape, folder))?;
    guessing(folder)?;
    for format in [
        "text", "outline", "braces", "json", "latex", "markdown", "typst", "dot", "svg", "html", "pdf", "png",
    ] {
        let bound = if format == "png" { 4 } else { 80 };
        let costs = best([derive(bound, format), derive(10 * bound, format)], 2, folder)?;
        let work = costs[1].bytes_written as f64 / costs[0].bytes_written as f64;
        growth(&format!("write {format}"), costs, work);
    }
    grading(folder)
}
