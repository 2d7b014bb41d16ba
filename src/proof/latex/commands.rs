//! What LaTeX's usual commands mean to a proof, apart from those that build trees.

use crate::phrase::SYMBOLS;

/// Their commands are known, so a local copy of one is not read.
pub(super) const PACKAGES: [&str; 6] =
    ["bussproofs", "ebproof", "mathpartir", "proof", "semantic", "prftree"];

pub(super) enum Meaning {
    Text(&'static str),
    Symbol(char),
    /// Its argument is a word of its own, in some font.
    Font,
    /// Nothing, along with this many arguments and any options.
    Skip(usize),
    /// Enough space to part two premises.
    Gap,
    /// The start or end of a formula or paragraph.
    Edge,
    Unknown,
}

const FONTS: &str = "text textrm texttt textbf textit textsf textsc textsl textup textmd textnormal emph mathrm mathtt mathbf \
    mathit mathsf mathnormal mathbb mathfrak boldsymbol bm operatorname mathop mbox hbox lstinline tag";
const NOTHING: &str = "displaystyle textstyle scriptstyle scriptscriptstyle tiny scriptsize footnotesize small normalsize large Large \
    LARGE huge Huge rm tt bf it sf sc sl em cal rmfamily ttfamily sffamily bfseries mdseries itshape scshape upshape normalfont \
    big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr middle mathbin mathrel mathord mathopen mathclose mathpunct mathinner \
    ensuremath underline boxed fbox smash strut mathstrut relax xspace protect limits nolimits nonumber notag allowbreak \
    centering noindent selectfont nopagebreak ! / - @ dvSize begingroup endgroup fCenter singleLine doubleLine solidLine \
    dashedLine dottedLine EnableBpAbbreviations rootAtBottom rootAtTop alwaysSingleLine centerAlignProof bottomAlignProof \
    normalAlignProof mathclap mathllap mathrlap rlap llap vcenter vbox shortstack substack";
const GAPS: &str = "quad qquad hfill hfil and enskip \\ cr crcr newline linebreak";
const EDGES: &str = "[ ] ( ) par item";

#[rustfmt::skip]
const SKIPPED: [(&str, usize); 20] = [
    ("color", 1), ("textcolor", 1), ("colorbox", 1), ("fcolorbox", 2), ("resizebox", 2), ("scalebox", 1), ("adjustbox", 1),
    ("rotatebox", 1), ("raisebox", 1), ("makebox", 0), ("parbox", 1), ("vspace", 1), ("label", 1), ("phantom", 1),
    ("vphantom", 1), ("hphantom", 1), ("fontsize", 2), ("setlength", 2), ("multicolumn", 2), ("insertBetweenHyps", 1),
];

#[rustfmt::skip]
const SPELLINGS: [(&str, &str); 33] = [
    (", ; : > space thinspace medspace thickspace enspace nobreakspace", " "),
    ("rightarrow longrightarrow rarr textrightarrow leadsto rightsquigarrow hookrightarrow", "→"),
    ("Longrightarrow implies", "⇒"), ("longmapsto", "↦"), ("varnothing empty", "∅"), ("ne", "≠"), ("le leqslant", "≤"),
    ("ge geqslant", "≥"), ("lt textless", "<"), ("gt textgreater", ">"), ("lnot", "¬"), ("land", "∧"), ("lor", "∨"),
    ("ast star textasteriskcentered", "*"), ("div slash", "/"), ("colon", ":"), ("coloneqq coloneq", ":="),
    ("triangleq", "="), ("dots cdots dotsc dotsb", "…"), ("vdots", "⋮"), ("mid vert lvert rvert textbar", "|"),
    ("| Vert parallel", "||"), ("lbrace textbraceleft", "{"), ("rbrace textbraceright", "}"), ("lbrack", "["),
    ("rbrack", "]"), ("textbackslash setminus", "\\"), ("prime textquotesingle", "'"), ("textquotedbl", "\""),
    ("epsilon", "ε"), ("textunderscore", "_"), ("sharp", "#"), ("textasciitilde sim", "~"),
];

pub(super) fn is_own(name: &str) -> bool {
    ["dvKeyword", "dvVariable", "dvString", "dvFunction", "dvRule", "dvStack", "dvSize"].contains(&name)
}

pub(super) fn meaning(name: &str) -> Meaning {
    let is_in = |list: &str| list.split(' ').any(|it| it == name);
    let environment = name.strip_prefix("begin ").or(name.strip_prefix("end "));
    match name {
        " " => Meaning::Text(" "),
        "#" | "$" | "%" | "&" | "_" | "^" | "~" => Meaning::Symbol(char::from(name.as_bytes()[0])),
        "begin array" | "begin tabular" | "begin subarray" | "begin minipage" | "begin adjustbox" => {
            Meaning::Skip(1)
        }
        "dvStack" => Meaning::Skip(0),
        _ if environment.is_some_and(|it| {
            ["array", "tabular", "subarray", "matrix", "gathered", "aligned"].contains(&it)
        }) =>
        {
            Meaning::Text("")
        }
        _ if environment.is_some() || is_in(EDGES) => Meaning::Edge,
        _ if let Some(symbol) = SYMBOLS.iter().find(|it| it.1 == name) => Meaning::Symbol(symbol.0),
        _ if is_in(NOTHING) => Meaning::Text(""),
        _ if is_own(name) || is_in(FONTS) => Meaning::Font,
        _ if is_in(GAPS) => Meaning::Gap,
        _ => {
            let spelled = SPELLINGS.iter().find(|it| is_in(it.0)).map(|it| Meaning::Text(it.1));
            spelled
                .or_else(|| SKIPPED.iter().find(|it| it.0 == name).map(|it| Meaning::Skip(it.1)))
                .unwrap_or(Meaning::Unknown)
        }
    }
}
