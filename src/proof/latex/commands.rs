//! What LaTeX's usual commands mean to a proof, apart from those that build trees.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::flat::Edge;
use crate::phrase::SYMBOLS;

/// Their commands are known, so a local copy of one is not read.
#[rustfmt::skip]
pub(super) const PACKAGES: [&str; 10] = [
    "bussproofs", "bussproofs-extra", "ebproof", "mathpartir", "proof", "semantic", "prftree", "bcprules", "trfrac", "prooftree",
];

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Text(&'static str),
    Symbol(char),
    /// This text, unless the language writes a token of its own with the command.
    Usually(&'static str),
    /// A sign that some courses' judgments have. Outside a step it may hide one, as an unknown macro may.
    Relation(char),
    /// Its argument is a word of its own, in some font.
    Font,
    /// Nothing, along with this many arguments and any options.
    Skip(usize),
    /// Nothing, along with the length that it is set to.
    Setting,
    /// Enough space to part two premises.
    Gap,
    NewRow,
    Edge(Edge),
    /// A horizontal line, along with this many arguments.
    Bar(usize),
    /// A symbol or function of ordinary mathematics, which no judgment has.
    Mathematics,
    Unknown,
}

const FONTS: &str = "text textrm texttt textbf textit textsf textsc textsl textup textmd textnormal emph mathrm mathtt mathbf \
    mathit mathsf mathnormal mathbb mathfrak boldsymbol bm operatorname mathop mbox hbox lstinline \
    TirName RefTirName DefTirName LabTirName LeftTirName RightTirName TirNameStyle rn predicate pmb Bbb bold mathbbm mathds \
    textcode textsans mathbfit symbf symit symsf symtt";
const NOTHING: &str = "displaystyle textstyle scriptstyle scriptscriptstyle tiny scriptsize footnotesize small normalsize large Large \
    LARGE huge Huge rm tt bf it sf sc sl em cal rmfamily ttfamily sffamily bfseries mdseries itshape scshape upshape normalfont \
    big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr middle mathbin mathrel mathord mathopen mathclose mathpunct mathinner \
    ensuremath underline underbar boxed fbox smash strut mathstrut relax xspace protect limits nolimits nonumber notag allowbreak \
    centering noindent selectfont nopagebreak ! / - @ dvSize begingroup endgroup fCenter solidLine \
    dashedLine dottedLine EnableBpAbbreviations rootAtBottom rootAtTop centerAlignProof bottomAlignProof \
    normalAlignProof mathclap mathllap mathrlap rlap llap vcenter vbox shortstack substack \
    checkmark qed qedhere square blacksquare Box smallskip medskip bigskip alert texorpdfstring hl therefore global \
    alwaysSolidLine alwaysDashedLine alwaysDottedLine alwaysRootAtTop alwaysRootAtBottom proofSkipAmount straightDeduce \
    branchDeduce ddotsDeduce dotsdDeduce shortDeduce hva smallrulenames leavevmode bgroup egroup ignorespaces unskip \
    ignorespacesafterend makeatletter makeatother displaylimits nobreak negthinspace negmedspace negthickspace Biggl Biggr \
    bigm Bigm biggm Biggm boldmath unboldmath slshape raggedright raggedleft NoValue";
const SETTINGS: &str = "thickness shiftright proofrulebreadth proofdotseparation proofdotnumber inferLineSkip inferLabelSkip \
    prflinepadbefore prflinepadafter prflineextra prflinethickness prfemptylinethickness prfrulenameskip prflabelskip \
    prfinterspace prfdoublelineinterspace prfboundedstyle prfsummarystyle trtopgap trbotgap";
const GAPS: &str = "quad qquad hfill hfil andalso enskip eqno leqno";
const NEW_ROWS: &str = "\\ cr crcr newline linebreak tabularnewline kill and atop";
const PARAGRAPHS: &str = "par item chapter section subsection subsubsection paragraph caption footnote title author date \
    frametitle framesubtitle centerline question part";
const DISPLAYS: &str = "equation align alignat flalign gather multline eqnarray IEEEeqnarray dmath displaymath mathpar mathparpagebreakable prooftree bprooftree";
const INNER_ENVIRONMENTS: &str =
    "array tabular subarray matrix gathered aligned split prfenv trgather tralign";
const MATHEMATICS: &str = "sum prod int oint lim sup inf max min log ln exp sin cos tan sqrt partial nabla infty pm mp approx \
    propto binom lfloor rfloor lceil rceil bigcup bigcap bigsqcup sqsubseteq subset supset supseteq iff Leftrightarrow \
    Longleftrightarrow leftrightarrow rightharpoonup";
/// The other commands of LaTeX and the AMS that stand between terms or take them as arguments. They
/// have no reading, but unlike an author's own macro they hide no judgment. Arrows and turnstiles
/// are left out, since a course may use any of them for its judgments.
const STANDARD: &str = "dbinom tbinom choose sideset sfrac nicefrac \
    hat widehat tilde widetilde bar vec dot ddot check breve acute grave overrightarrow SI qty \
    bmod pmod mod gcd deg dim det ker hom arg Pr lg cot sec csc sinh cosh tanh arcsin arccos arctan liminf limsup \
    coprod iint iiint bigoplus bigotimes bigwedge bigvee ll gg nmid ncong cong simeq asymp doteq perp nparallel \
    prec preceq succ succeq nleq ngeq nless ngtr lesssim gtrsim ni subsetneq supsetneq nsubseteq sqsubset \
    sqsupset sqsupseteq sqcup sqcap uplus ominus odot oslash diamond dagger wr amalg smallsetminus ddots aleph hbar";
/// What authors call a macro of their own that only sets its argument in a font.
const NAMES_OF_FONTS: &str = "kw keyword keyw key code mcode src ttt mtt msf mono var variable ident identifier num \
    numeral intsym const type rulename rulelabel rname";
/// They only join the parts of a term, so a macro around one can do no more than set it. A language's
/// other words will not do: `\twice{succ}` is no font.
const KEYWORDS: &str = "if then else let in while do fun";

#[rustfmt::skip]
const SKIPPED: [(&str, usize); 42] = [
    ("color", 1), ("textcolor", 1), ("colorbox", 1), ("fcolorbox", 2), ("resizebox", 2), ("scalebox", 1), ("adjustbox", 1),
    ("rotatebox", 1), ("raisebox", 1), ("makebox", 0), ("parbox", 1), ("vspace", 1), ("label", 1), ("phantom", 1),
    ("vphantom", 1), ("hphantom", 1), ("fontsize", 2), ("setlength", 2), ("multicolumn", 2), ("documentclass", 1), ("insertBetweenHyps", 1),
    ("newunicodechar", 2), ("DeclareUnicodeCharacter", 2), ("lstset", 1), ("lstdefinelanguage", 2), ("lstdefinestyle", 2),
    ("kernHyps", 1), ("ebproofset", 1), ("ebproofnewstyle", 2), ("ebproofnewrulestyle", 2), ("treemark", 1), ("mprset", 1),
    ("typicallabel", 1), ("setpremisesend", 1), ("setpremisesspace", 1), ("setnamespace", 1), ("addtolength", 2), ("framebox", 0),
    ("hyperref", 0), ("hypertarget", 1), ("hyperlink", 1), ("index", 1),
];

#[rustfmt::skip]
const SPELLINGS: [(&str, &str); 35] = [
    (", ; : > space thinspace medspace thickspace enspace nobreakspace", " "),
    ("rightarrow longrightarrow rarr textrightarrow leadsto rightsquigarrow hookrightarrow", "→"),
    ("Longrightarrow implies", "⇒"), ("longmapsto", "↦"), ("varnothing empty", "∅"), ("ne", "≠"), ("le leqslant", "≤"),
    ("ge geqslant", "≥"), ("lt textless", "<"), ("gt textgreater", ">"), ("lnot", "¬"), ("land", "∧"), ("lor", "∨"),
    ("ast star textasteriskcentered", "*"), ("div slash", "/"), ("colon", ":"), ("coloneqq coloneq", ":="),
    ("triangleq", "="), ("dots cdots dotsc dotsb", "…"), ("vdots", "⋮"), ("mid vert lvert rvert textbar", "|"),
    ("| Vert parallel", "||"), ("lbrace textbraceleft", "{"), ("rbrace textbraceright", "}"), ("lbrack", "["),
    ("rbrack", "]"), ("textbackslash setminus", "\\"), ("prime textquotesingle", "'"), ("textquotedbl", "\""),
    ("epsilon", "ε"), ("textunderscore", "_"), ("sharp", "#"), ("textasciitilde sim", "~"), ("llbracket", "⟦"), ("rrbracket", "⟧"),
];

/// Those of other packages, and of KaTeX and MathJax.
#[rustfmt::skip]
const USUAL_SPELLINGS: [(&str, &str); 67] = [
    ("nrightarrow nleadsto", "↛"), ("nRightarrow", "⇏"), ("nvdash", "⊬"),
    ("dArr", "⇓"), ("darr", "↓"), ("uArr", "⇑"), ("rArr Rarr", "⇒"), ("twoheadrightarrow", "→*"), ("shortrightarrow", "→"),
    ("lang textlangle", "⟨"), ("rang textrangle", "⟩"), ("llangle lAngle", "⟪"), ("rrangle rAngle", "⟫"), ("lparen", "("),
    ("rparen", ")"), ("lBrack textlbrackdbl", "⟦"), ("rBrack textrbrackdbl", "⟧"), ("lVert rVert", "||"), ("Coloneqq coloncolonequals", "::="),
    ("colonequals", ":="), ("eqqcolon equalscolon", "=:"), ("dblcolon coloncolon Colon", "::"), ("vcentcolon ratio", ":"), ("ldotp", "."),
    ("cdotp sdot centerdot textperiodcentered", "·"), ("bull textbullet", "•"), ("isin", "∈"), ("exist", "∃"), ("sube", "⊆"),
    ("texttimes", "×"), ("textminus", "-"), ("textlnot", "¬"), ("textellipsis mathellipsis dotsm dotso", "…"), ("textasciicircum", "^"),
    ("textlambda uplambda lambdaup", "λ"), ("textGamma varGamma upGamma", "Γ"), ("textDelta varDelta", "Δ"), ("varLambda", "Λ"),
    ("textSigma varSigma", "Σ"), ("varPi", "Π"), ("varOmega", "Ω"), ("textsigma upsigma", "σ"), ("texttau uptau", "τ"),
    ("textalpha upalpha", "α"), ("textbeta upbeta", "β"), ("textrho uprho", "ρ"), ("textmu upmu", "μ"), ("phi", "φ"),
    ("vartheta thetasym", "ϑ"), ("varpi", "ϖ"), ("varrho", "ϱ"), ("varsigma", "ς"), ("varkappa", "ϰ"), ("omicron", "ο"),
    ("Theta varTheta", "Θ"), ("Xi varXi", "Ξ"), ("Upsilon varUpsilon", "Υ"), ("Phi varPhi", "Φ"), ("Psi varPsi", "Ψ"),
    ("textquoteright", "'"), ("textquotedblleft textquotedblright", "\""), ("textdollar", "$"), ("textvisiblespace", " "),
    ("gets larr longleftarrow textleftarrow", "←"), ("leqq", "≤"), ("geqq", "≥"), ("textdownarrow", "↓"),
];

#[rustfmt::skip]
const RELATIONS: [(&str, char); 8] = [
    ("triangleright rhd vartriangleright", '▷'), ("triangleleft lhd vartriangleleft", '◁'), ("blacktriangleright", '▶'),
    ("Vdash", '⊩'), ("vDash", '⊨'), ("dashv", '⊣'), ("Leftarrow Longleftarrow lArr Larr", '⇐'), ("uparrow uarr", '↑'),
];

/// Signs of ordinary mathematics, which are only read inside a step.
#[rustfmt::skip]
const OTHER_SIGNS: [(&str, char); 25] = [
    ("ni", '∋'), ("approx", '≈'), ("simeq", '≃'), ("cong", '≅'), ("prec", '≺'), ("preceq", '⪯'), ("succ", '≻'), ("succeq", '⪰'),
    ("subset", '⊂'), ("supset", '⊃'), ("supseteq", '⊇'), ("sqsubset", '⊏'), ("sqsubseteq", '⊑'), ("sqsupseteq", '⊒'),
    ("sqcup", '⊔'), ("sqcap", '⊓'), ("uplus", '⊎'), ("infty", '∞'), ("perp", '⊥'), ("diamond", '⋄'), ("leftrightarrow", '↔'),
    ("iff", '⇔'), ("Leftrightarrow", '⇔'), ("Longleftrightarrow", '⇔'), ("rightharpoonup", '⇀'),
];

pub(super) fn sign_in_step(name: &str) -> Option<char> {
    match meaning(name) {
        Meaning::Relation(sign) => Some(sign),
        _ => OTHER_SIGNS.iter().find(|it| it.0 == name).map(|it| it.1),
    }
}

/// What `\mathbb` makes of a letter, where that is more than the letter.
pub(super) fn number_set(letter: &str) -> Option<char> {
    [("N", 'ℕ'), ("Z", 'ℤ'), ("B", '𝔹')].into_iter().find(|it| it.0 == letter.trim()).map(|it| it.1)
}

/// Whether a list of words, parted by spaces, has this one.
pub(super) fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|it| it == word)
}

pub(super) fn is_standard(name: &str) -> bool {
    is_among(STANDARD, name)
}

pub(super) fn is_name_of_font(name: &str) -> bool {
    is_among(NAMES_OF_FONTS, name)
}

pub(super) fn is_keyword(word: &str) -> bool {
    is_among(KEYWORDS, word)
}

/// Whether it is one of the macros that the product's own LaTeX defines.
pub(super) fn is_own(name: &str) -> bool {
    ["dvKeyword", "dvVariable", "dvString", "dvFunction", "dvRule", "dvStack", "dvSize"].contains(&name)
}

pub(super) fn meaning(name: &str) -> Meaning {
    match name {
        " " => Meaning::Text(" "),
        "#" | "$" | "%" | "&" | "_" | "^" | "~" => Meaning::Symbol(char::from(name.as_bytes()[0])),
        "(" | "begin math" => Meaning::Edge(Edge::OpenInline),
        ")" | "end math" => Meaning::Edge(Edge::CloseInline),
        "[" => Meaning::Edge(Edge::OpenDisplay),
        "]" => Meaning::Edge(Edge::CloseDisplay),
        "begin minipage" | "begin adjustbox" => Meaning::Skip(1),
        "dvStack" => Meaning::Skip(0),
        "hline" | "hdashline" | "midrule" | "toprule" | "bottomrule" | "hrule" | "hrulefill"
        | "justifies" => Meaning::Bar(0),
        "cline" | "cmidrule" => Meaning::Bar(1),
        "rule" => Meaning::Bar(2),
        _ if let Some(environment) = name.strip_prefix("begin ") => {
            environment_edge(environment, Edge::OpenDisplay)
        }
        _ if let Some(environment) = name.strip_prefix("end ") => {
            environment_edge(environment, Edge::CloseDisplay)
        }
        _ if is_own(name) => Meaning::Font,
        _ => LISTED.get(name).copied().unwrap_or(Meaning::Unknown),
    }
}

/// The commands of the lists above. Where two lists have one, the earlier here counts.
static LISTED: LazyLock<FxHashMap<&str, Meaning>> = LazyLock::new(|| {
    let symbols = SYMBOLS.iter().map(|&(symbol, command, _)| (command, Meaning::Symbol(symbol)));
    let lists = [
        (NOTHING, Meaning::Text("")),
        (FONTS, Meaning::Font),
        (SETTINGS, Meaning::Setting),
        (GAPS, Meaning::Gap),
        (NEW_ROWS, Meaning::NewRow),
        (PARAGRAPHS, Meaning::Edge(Edge::Paragraph)),
        (MATHEMATICS, Meaning::Mathematics),
    ];
    let spellings = SPELLINGS.map(|(names, text)| (names, Meaning::Text(text)));
    let usual = USUAL_SPELLINGS.map(|(names, text)| (names, Meaning::Usually(text)));
    let relations = RELATIONS.map(|(names, sign)| (names, Meaning::Relation(sign)));
    let skipped = SKIPPED.map(|(name, arguments)| (name, Meaning::Skip(arguments)));
    let mut listed = FxHashMap::default();
    for (names, meaning) in symbols.chain(lists).chain(spellings).chain(usual).chain(relations).chain(skipped)
    {
        for name in names.split_whitespace() {
            listed.entry(name).or_insert(meaning);
        }
    }
    listed
});

fn environment_edge(environment: &str, of_display: Edge) -> Meaning {
    let is_in = |list: &str| is_among(list, environment.trim_end_matches('*'));
    if is_in(DISPLAYS) {
        Meaning::Edge(of_display)
    } else if is_in(INNER_ENVIRONMENTS) {
        Meaning::Text("")
    } else {
        Meaning::Edge(Edge::Paragraph)
    }
}
