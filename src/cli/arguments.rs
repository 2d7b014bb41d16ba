//! The command line.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::api::{
    CheckOptions, DeriveOptions, Error, ErrorKind, Format, GraphOptions, RenderOptions, Result, Width,
};

const NARROWEST_TERMINAL: usize = 40;

const STATUSES: &str = "\
Exit status:
  0  derived, or valid
  1  no derivation, a stuck term, an invalid proof, a counterexample
  2  a wrong call, input that cannot be read, output that cannot be written
  3  a proof with holes, and no wrong step
  4  a limit was reached, or the derivation is infinite";

/// Derive, typeset and check the inference-rule trees of programming-language semantics
#[derive(Parser)]
#[command(name = "derivant", version, after_help = STATUSES)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Show the derivation of a program, or one for each of its small steps
    #[command(after_help = "Examples:
  derivant derive -l ruse -e '(if (< 1 2) (+ 1 2) 0)'
  derivant derive fib.jsy --standalone -o fib.tex
  derivant derive -l arith -s small --depth 1 -e 'pred (succ (pred 0))'
  derivant derive -l jsy -e '[x ↦ 2] ⊢ x + 1 ⇓ ?'")]
    Derive {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        output: Output,
        /// Stop a trace after this many steps
        #[arg(long, value_name = "N")]
        steps: Option<usize>,
    },
    /// Show only what a program prints, then its result
    #[command(after_help = "Examples:
  derivant eval -l expr -e '3 + 5 * 9'
  derivant eval -s lexical scope.jsy")]
    Eval {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        spelling: Spelling,
        /// Write to this file, whole or not at all
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Show every term that a small-step semantics reaches, and the steps between them
    #[command(after_help = "Examples:
  derivant graph -l el -e '(3+5)*(4+2)'
  derivant graph -l el -e '(1+1, 2+2)' -f dot | dot -Tpng -o steps.png")]
    Graph {
        #[command(flatten)]
        input: Input,
        #[command(flatten)]
        output: Output,
        /// The most terms in the graph
        #[arg(long, value_name = "N", default_value_t = GraphOptions::default().max_terms)]
        max_terms: usize,
    },
    /// Judge hand-written derivations
    #[command(after_help = "Examples:
  derivant check -l expr hw3.tex
  derivant check -l arith --goal 'pred (succ 0) ->* 0' --require names hw3.proof
  derivant check -l ruse --json submissions/*")]
    Check {
        /// Files in any proof format, or - for standard input
        #[arg(value_name = "PROOF", required = true)]
        proofs: Vec<PathBuf>,
        #[command(flatten)]
        judging: Judging,
        /// Write the verdicts and findings as JSON
        #[arg(long)]
        json: bool,
    },
    /// Write a hand-written derivation in another format, holes and all
    #[command(after_help = "Examples:
  derivant render -l expr hw3.proof -o hw3.tex
  derivant render -l expr hw3.tex -o marked.html")]
    Render {
        /// A file in any proof format, or - for standard input
        #[arg(value_name = "PROOF")]
        proof: PathBuf,
        #[command(flatten)]
        judging: Judging,
        /// Derive the holes, the links of chains and the premises that are left out
        #[arg(long)]
        fill: bool,
        #[command(flatten)]
        output: Output,
    },
    /// Show a language's grammar and rules
    #[command(after_help = "Examples:
  derivant rules -l arith -s small
  derivant rules -l jsy --rule EvalCall --rule EvalCallRec -f latex
  derivant rules -l expr --source > mine.rules")]
    Rules {
        /// The language, as -l names it
        #[arg(value_name = "LANGUAGE", conflicts_with = "language")]
        name: Option<String>,
        #[command(flatten)]
        choice: Choice,
        #[command(flatten)]
        output: Output,
        /// Show only this rule; may be repeated
        #[arg(long = "rule", value_name = "NAME")]
        rules: Vec<String>,
        /// Print the rule file itself
        #[arg(long, conflicts_with = "rules")]
        source: bool,
    },
    /// List the bundled languages and their semantics
    #[command(after_help = "Example:\n  derivant languages")]
    Languages,
    /// Make fresh problems of a chosen size, and their solutions
    #[command(after_help = "Examples:
  derivant exercise -l expr --seed 7 --count 4 --size 6..12 --uses Case-Neg
  derivant exercise -l stlc -o sheet.pdf --solutions key.pdf --assignment hw.toml
  derivant exercise -l jsy --roster class.csv -f pdf -o sheets --assignment hw.toml
  derivant exercise -l ruse --kind mistake --standalone -o quiz.tex --solutions key.tex")]
    Exercise(super::exercise::Exercise),
    /// Mark a folder or an archive of submissions, with partial credit
    #[command(after_help = "Examples:
  derivant grade hw3.toml submissions -o marks.csv --feedback reports
  derivant grade hw3.toml submissions.zip -f canvas --roster gradebook.csv -o upload.csv
  derivant grade hw3.toml submission --single -f gradescope -o results.json")]
    Grade(super::grade::Grade),
    /// Look for a counterexample to a property of the semantics
    #[command(after_help = "Examples:
  derivant test -l jsy --agree big,small
  derivant test -l el --deterministic small
  derivant test -l mine.rules --sound small --count 100000")]
    Test(super::test::Test),
    /// Open the workbench in a browser: derive and check as you type
    #[command(after_help = "Examples:
  derivant serve
  derivant serve -l mine.rules --port 0 --no-open")]
    Serve(super::serve::Serve),
    /// Be an editor's language server, for proofs and rule files
    #[command(after_help = "Examples:
  derivant lsp
  derivant lsp -l stlc --require names --preamble course.sty")]
    Lsp {
        #[command(flatten)]
        judging: Judging,
        /// Some editors pass this, and there is no other way to talk
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  derivant completions bash > ~/.local/share/bash-completion/completions/derivant"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(super) struct Choice {
    /// A bundled language, or the path of a rule file [default: from the file's extension or header]
    #[arg(short, long, value_name = "NAME|FILE")]
    pub language: Option<String>,
    /// Which of the language's semantics [default: the first that fits]
    #[arg(short, long, value_name = "NAME")]
    pub semantics: Option<String>,
}

#[derive(Args)]
pub(super) struct Input {
    /// A program, or a judgment whose unknowns are `?` [default: standard input]
    #[arg(value_name = "INPUT")]
    pub file: Option<PathBuf>,
    /// The input itself
    #[arg(
        short = 'e',
        long = "expression",
        value_name = "TEXT",
        allow_hyphen_values = true,
        conflicts_with = "file"
    )]
    pub text: Option<String>,
    #[command(flatten)]
    pub choice: Choice,
    /// The most rule applications for one program
    #[arg(long, value_name = "N", default_value_t = DeriveOptions::default().max_nodes)]
    pub max_nodes: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Notation {
    Concrete,
    Abstract,
}

#[derive(Args)]
pub(super) struct Spelling {
    /// Write terms in the language's own syntax, or as constructors
    #[arg(long, value_enum, default_value = "concrete")]
    notation: Notation,
    /// Write ==>, ->, |- and |-> for the symbols
    #[arg(long)]
    ascii: bool,
}

impl Spelling {
    pub fn options(&self) -> RenderOptions {
        let mut options = RenderOptions::default();
        options.abstract_notation = self.notation == Notation::Abstract;
        options.ascii = self.ascii;
        options
    }
}

#[derive(Args)]
pub(super) struct Output {
    /// text, outline, braces, latex, markdown, typst, dot, json, svg, html, pdf, png or summary [default: from -o, else text]
    #[arg(short, long)]
    pub format: Option<String>,
    /// Write to this file, whole or not at all
    #[arg(short = 'o', long = "output", value_name = "FILE")]
    pub path: Option<PathBuf>,
    /// For LaTeX: bussproofs, ebproof, mathpartir, proof or frac
    #[arg(long, default_value = "bussproofs")]
    package: String,
    /// For LaTeX and Typst: a whole document, not a fragment
    #[arg(long)]
    standalone: bool,
    /// One box with no paragraph or page around it, for a figure or a table; a PDF is cropped
    #[arg(long)]
    bare: bool,
    /// Which side conditions to show: computed, all or none [default: all for outline, braces and json, else computed]
    #[arg(long, value_name = "WHICH")]
    conditions: Option<String>,
    /// Columns for text; for the rest a length such as 345pt, or letter, a4, column or slide; none never splits
    #[arg(long)]
    width: Option<String>,
    /// Show this many levels of each tree; for a trace, 1 gives one term a line
    #[arg(long, value_name = "N")]
    depth: Option<std::num::NonZeroUsize>,
    #[command(flatten)]
    spelling: Spelling,
}

impl Output {
    /// The width for a file, which no terminal limits.
    pub fn width(&self) -> Result<Width> {
        self.width.as_deref().map_or(Ok(Width::Usual), str::parse)
    }

    pub fn options(&self) -> Result<RenderOptions> {
        let named = self.format.as_deref().map(str::parse).transpose()?;
        if named.is_none()
            && let Some(error) = self.path.as_deref().and_then(super::pointers::lacking_format)
        {
            return Err(error);
        }
        let format = named.or_else(|| Format::of_file(self.path.as_ref()?)).unwrap_or_default();
        let is_terminal = self.path.is_none() && std::io::stdout().is_terminal();
        if is_terminal && matches!(format, Format::Pdf | Format::Png) {
            return Err(Error::new(ErrorKind::Input, "a PDF or PNG would garble the terminal")
                .with_help("name a file with -o"));
        }
        let usual = match terminal_size::terminal_size() {
            Some((terminal_size::Width(columns), _)) if is_terminal && format == Format::Text => {
                Width::Columns(usize::from(columns).max(NARROWEST_TERMINAL))
            }
            _ => Width::Usual,
        };
        let mut options = self.spelling.options();
        options.format = format;
        options.package = self.package.parse()?;
        options.standalone = self.standalone;
        options.bare = self.bare;
        options.conditions = self.conditions.as_deref().map(str::parse).transpose()?;
        options.width = self.width.as_deref().map_or(Ok(usual), str::parse)?;
        options.depth = self.depth.map(usize::from);
        options.colour =
            is_terminal && anstream::AutoStream::choice(&std::io::stdout()) != anstream::ColorChoice::Never;
        Ok(options)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Requirement {
    Names,
    Order,
    Conditions,
    Trees,
}

#[derive(Args)]
pub(super) struct Judging {
    #[command(flatten)]
    pub choice: Choice,
    /// What must be proved; it may hold ?, and for a trace it is `t ->* v`
    #[arg(long, value_name = "JUDGMENT", allow_hyphen_values = true)]
    goal: Option<String>,
    /// Insist on rule names, on the order of premises, on side conditions, or on a tree for each link of a chain
    #[arg(long, value_enum, value_delimiter = ',', value_name = "WHAT")]
    require: Vec<Requirement>,
    /// Do not look at rule names, for a course that has its own
    #[arg(long)]
    ignore_names: bool,
    /// A LaTeX file with the course's macros
    #[arg(long, value_name = "FILE")]
    pub preamble: Option<PathBuf>,
}

impl Judging {
    pub fn options(&self) -> CheckOptions {
        let mut options = CheckOptions::default();
        options.semantics.clone_from(&self.choice.semantics);
        options.goal.clone_from(&self.goal);
        options.require_names = self.require.contains(&Requirement::Names);
        options.require_order = self.require.contains(&Requirement::Order);
        options.require_conditions = self.require.contains(&Requirement::Conditions);
        options.require_trees = self.require.contains(&Requirement::Trees);
        options.ignore_names = self.ignore_names;
        options
    }
}
