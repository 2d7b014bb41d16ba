//! What text and formulas show.

use typst_syntax::ast::{self, AstNode, Expr};

use super::content::{Content, DISPLAY, INLINE, Ink, MATHEMATICS, PARAGRAPH};
use super::evaluate::Evaluator;
use super::value::Value;
use crate::base::error::Result;
use crate::proof::latex::Origin;

impl<'a> Evaluator<'a, '_> {
    pub fn markup(&mut self, markup: ast::Markup<'a>) -> Result<Content> {
        let mut all = Content::default();
        for expression in markup.exprs() {
            all.append(self.content(expression)?);
        }
        Ok(all)
    }

    /// A part of a formula, where a string is a word of its own.
    pub fn operand(&mut self, expression: Expr<'a>) -> Result<Content> {
        let origin = self.origin(expression);
        Ok(match self.value(expression)? {
            Value::Str(text) if text.pieces.is_empty() => text.between([Ink::Open, Ink::Close], origin),
            Value::Str(text) => text.word(origin),
            value => value.shown(origin).enclosed(),
        })
    }

    fn operands(&mut self, expressions: impl IntoIterator<Item = Expr<'a>>) -> Result<Content> {
        let mut all = Content::default();
        for expression in expressions {
            all.append(self.operand(expression)?);
        }
        Ok(all)
    }

    /// An expression that is no code.
    pub fn typeset(&mut self, expression: Expr<'a>, origin: Origin) -> Result<Content> {
        let written = expression.to_untyped().leaf_text();
        let only = |ink| Content::of(ink, origin);
        Ok(match expression {
            Expr::Space(_) if written.contains('\n') => only(Ink::LineEnd),
            Expr::Space(_) => only(Ink::Space),
            Expr::Linebreak(_) => Content::new_row(origin),
            Expr::Parbreak(_) => only(Ink::Edge(PARAGRAPH)),
            Expr::Escape(it) => only(Ink::Character(it.get())),
            Expr::Shorthand(_) if written.starts_with("--") => Content::text(written, origin),
            Expr::Shorthand(it) => only(Ink::Character(it.get())),
            Expr::MathShorthand(it) => only(Ink::Character(it.get())),
            Expr::Strong(it) => self.markup(it.body())?,
            Expr::Emph(it) => self.markup(it.body())?,
            Expr::Raw(it) => self.raw(it, origin),
            Expr::Label(_) => Content::default(),
            Expr::Ref(it) => only(Ink::Unknown(format!("@{}", it.target()).into())),
            Expr::Heading(it) => self.markup(it.body())?.paragraph(origin),
            Expr::ListItem(it) => item(self.markup(it.body())?, origin),
            Expr::EnumItem(it) => item(self.markup(it.body())?, origin),
            Expr::TermItem(it) => {
                let mut all = self.markup(it.term())?;
                all.append(Content::text(": ", origin));
                all.append(self.markup(it.description())?);
                item(all, origin)
            }
            // Its error is reported, and what is left of it is not what was meant.
            Expr::Equation(it) if it.to_untyped().diagnosis().errors => Content::default(),
            Expr::Equation(it) => {
                self.operands(it.body().exprs())?.formula(if it.block() { DISPLAY } else { INLINE }, origin)
            }
            Expr::Math(it) => self.operands(it.exprs())?,
            Expr::MathAlignPoint(_) => only(Ink::Mark('&')),
            Expr::MathDelimited(it) => self.operands([it.open(), Expr::Math(it.body()), it.close()])?,
            Expr::MathAttach(it) => {
                let mut all =
                    self.operands([it.base()].into_iter().chain(it.primes().map(Expr::MathPrimes)))?;
                for (mark, script) in [('_', it.bottom()), ('^', it.top())] {
                    if let Some(script) = script {
                        all = all.with_script(mark, self.operand(script)?, self.origin(script));
                    }
                }
                all
            }
            Expr::MathPrimes(it) => Content::text(&"'".repeat(it.count()), origin),
            Expr::MathFrac(it) => {
                Content::command("frac", [self.operand(it.num())?, self.operand(it.denom())?], origin)
            }
            Expr::MathRoot(it) => Content::command(MATHEMATICS, [self.operand(it.radicand())?], origin),
            _ => Content::text(written, origin),
        })
    }

    fn raw(&self, raw: ast::Raw<'a>, origin: Origin) -> Content {
        let (Some(first), Some(last)) = (raw.lines().next(), raw.lines().next_back()) else {
            return Content::default();
        };
        let mut inside = Origin { end: self.origin(last).end, ..self.origin(first) };
        let span = self.files.span(inside);
        if !raw.block() {
            return Content::text(&span.source.text()[span.bytes], inside).word(origin);
        }
        // The first line keeps its indentation, as the others do.
        let before = &span.source.text()[..span.bytes.start];
        inside.start = before.trim_end_matches([' ', '\t']).len() as u32;
        Content::of(Ink::Listing, inside)
    }
}

pub(super) fn item(body: Content, origin: Origin) -> Content {
    body.between(["item", PARAGRAPH].map(Ink::Edge), origin)
}
