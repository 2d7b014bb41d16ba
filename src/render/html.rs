//! One page that works offline. The steps go in as data, and its script draws the open ones.

use std::io::Write;

use askama::Template;
use serde_json::{Value, json};

use super::document::{Block, Document, ShownStep, StepShape};
use super::{Format, Page, Width};
use crate::base::error::Result;
use crate::phrase::PhraseId;

#[derive(Template)]
#[template(path = "page.html")]
struct Html<'a> {
    title: String,
    small_capitals: bool,
    /// JSON with no `<` in it, so that nothing can end its element.
    data: String,
    latex: &'a str,
}

fn written(document: &Document, page: &Page) -> Result<String> {
    let mut bytes = Vec::new();
    super::write(document.clone(), page, &mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub(super) fn write(document: Document, page: &Page, out: &mut dyn Write) -> Result<()> {
    let text = |phrase: &PhraseId| document.phrases.text(*phrase);
    let bound = document.steps.iter().flat_map(|step| &step.instance).flat_map(|it| &it.bindings);
    super::check_size(
        bound.fold(document.characters(), |sum, it| sum.saturating_add(document.phrases.columns(it.1))),
    )?;
    let step = |step: &ShownStep| {
        json!({
            "conclusion": text(&step.conclusion),
            "label": if step.shape == StepShape::Hole { Some("?") } else { step.rule.as_deref() },
            "bar": step.shape != StepShape::Bare,
            "premises": step.premises,
            "conditions": step.conditions.iter().map(text).collect::<Vec<_>>(),
            "mistake": step.mistake,
            "rule": step.instance.as_ref().map(|it| it.rule),
            "bindings": step.instance.iter().flat_map(|it| &it.bindings).map(|it| [text(&it.0), text(&it.1)]).collect::<Vec<_>>(),
        })
    };
    let block = |block: &Block| -> Result<Value> {
        Ok(match block {
            Block::Run(run) if run.chain.is_empty() => {
                json!({"roots": run.roots, "trace": run.is_trace, "text": document.remarks(run).join("\n")})
            }
            Block::Rules(rules) => json!({"roots": rules, "trace": false, "text": ""}),
            _ => {
                let alone = Document { blocks: vec![block.clone()], ..document.clone() };
                json!({"roots": [], "trace": false, "text": written(&alone, &Page { format: Format::Text, width: Width::Usual, colour: false, ..page.clone() })?})
            }
        })
    };
    let blocks = document.blocks.iter().map(block).collect::<Result<Vec<_>>>()?;
    let data = json!({"steps": document.steps.iter().map(step).collect::<Vec<_>>(), "blocks": blocks})
        .to_string()
        .replace('<', "\\u003c");
    let latex = written(&document, &Page { format: Format::Latex, ..page.clone() })?;
    let title = format!("{} ({})", document.language, document.semantics);
    Html { title, small_capitals: document.small_capitals, data, latex: &latex }.write_into(out)?;
    Ok(writeln!(out)?)
}
