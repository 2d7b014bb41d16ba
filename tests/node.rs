//! javascripty against Node, on generated programs where the two should agree: those in which a
//! function is only ever called, never converted, compared or printed.

mod support;

use fastrand::Rng;

const PROGRAMS: usize = 400;
const LITERALS: &str = r#"0|1|2|7|.5|0.1|1e21|1e-7|NaN|Infinity|true|false|undefined|""|" "|"0"|"10"|"9"|" 12 "|"0x1f"|"1e3"|"-0"|"a"|"B"|"é"|'\u0041'|"Infinity""#;
const OPERATORS: &str = "+|+|-|*|/|<|<=|>|>=|===|!==|&&|,";

fn pick(choices: &'static str, random: &mut Rng) -> &'static str {
    random.choice(choices.split('|').collect::<Vec<_>>()).unwrap()
}

/// `x` and `y` are always in scope and are often hidden, which is what tells the scopes apart.
fn expression(depth: u32, random: &mut Rng) -> String {
    if depth == 0 {
        return pick(if random.bool() { LITERALS } else { "x|y" }, random).to_owned();
    }
    let [a, b, c] = [(); 3].map(|()| expression(random.u32(depth / 2..depth), random));
    let name = pick("x|y", random);
    match random.u32(..12) {
        0 => format!("({}{a})", pick("-|!", random)),
        1 => format!("({a} ? {b} : {c})"),
        2 => format!("({a} || {b})"),
        3 => format!("(console.log({a}), {b})"),
        4 => format!("({name} => {a})({b})"),
        5 => format!("(x => y => {a})({b})({c})"),
        6 => format!("(function (z) {{ const f = z => {a}; return ({name} => f(0))({b}); }})(0)"),
        7 => format!("(function r(n) {{ return n < 1 ? {a} : r(n - 1) + {b}; }})(2)"),
        _ => format!("({a} {} {b})", pick(OPERATORS, random)),
    }
}

#[test]
fn lexical_scope_and_substitution_agree_with_node() {
    if !support::has("node") {
        return;
    }
    let mut random = Rng::with_seed(1);
    let expressions: Vec<_> = (0..PROGRAMS).map(|_| expression(4, &mut random)).collect();
    // Batches keep the small steps short, and share the cost of starting.
    for batch in expressions.chunks(20) {
        // A string prints bare, so brackets tell it from the number that it spells.
        let show = |it| format!("(v => console.log(v === '' + v ? '[' + v + ']' : v))({it});\n");
        let program = format!("const x = 3; const y = '4';\n{}", batch.iter().map(show).collect::<String>());
        let mut node = assert_cmd::Command::new("node");
        let node = node.env_remove("FORCE_COLOR").write_stdin(program.as_str()).assert().success();
        let wanted = format!("{}undefined\n", String::from_utf8_lossy(&node.get_output().stdout));
        for semantics in ["lexical", "small"] {
            let done = support::run(&["eval", "-l", "jsy", "-s", semantics], &program);
            assert_eq!(done.out, wanted, "{semantics}:\n{program}\n{}", done.err);
        }
    }
}
