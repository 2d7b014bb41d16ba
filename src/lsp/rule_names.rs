//! A rule on hover, and the completion of its name.

use lsp_types::{
    CompletionItem, CompletionItemKind, Documentation, Hover, HoverContents, MarkupContent, MarkupKind,
    Position, Range, TextEdit,
};

use super::document::{Document, editor_position};
use crate::api::{Language, RenderOptions, RuleSheet, RuleSheetOptions, StepReport, Width};

/// One semantics of a language.
struct Scope<'a> {
    language: &'a Language,
    semantics: &'a str,
}

impl Scope<'_> {
    fn sheet(&self, rule: Option<&str>) -> Option<RuleSheet> {
        let mut options = RuleSheetOptions::default();
        options.semantics = Some(self.semantics.to_owned());
        options.rules.extend(rule.map(str::to_owned));
        self.language.rule_sheet(&options).ok()
    }

    /// The rule of this name as on paper, if there is one.
    fn picture(&self, rule: &str) -> Option<String> {
        let mut options = RenderOptions::default();
        options.width = Width::Unlimited;
        let mut text = Vec::new();
        self.sheet(Some(rule))?.render(&options, &mut text).ok()?;
        Some(String::from_utf8_lossy(&text).trim_end().to_owned())
    }
}

/// The semantics of a step, or else all that the file has to do with.
fn scopes<'a>(document: &'a Document, step: Option<&StepReport>) -> Vec<Scope<'a>> {
    let all = document
        .languages
        .iter()
        .flat_map(|language| language.semantics().map(move |semantics| Scope { language, semantics }));
    all.filter(|it| {
        step.is_none_or(|step| it.language.name() == step.language && it.semantics == step.semantics)
    })
    .collect()
}

fn is_of_name(character: char) -> bool {
    !character.is_whitespace() && !",;()[]{}$=\"\\".contains(character)
}

/// The name that a position is in: its part before the position, and the rest.
fn name_at(document: &Document, position: Position) -> (&str, &str) {
    let (before, after) = document.lines.around(editor_position(position));
    (
        &before[before.trim_end_matches(is_of_name).len()..],
        &after[..after.len() - after.trim_start_matches(is_of_name).len()],
    )
}

fn verbatim(text: &str, markup: &MarkupKind) -> MarkupContent {
    // A string of the proof may hold a shorter fence.
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    let value = if *markup == MarkupKind::Markdown {
        format!("{fence}text\n{text}\n{fence}")
    } else {
        text.to_owned()
    };
    MarkupContent { kind: markup.clone(), value }
}

/// The rule that fits the step there, with what its metavariables stand for, or else the rule that is named there.
pub(super) fn hover(document: &Document, position: Position, markup: &MarkupKind) -> Option<Hover> {
    let step = document.step_at(position);
    let scopes = scopes(document, step.map(|it| &it.report));
    let picture = |rule: &str| scopes.iter().find_map(|it| it.picture(rule));
    let fitting = || {
        let step = step?;
        // An instance of a schema has its numbers after the name.
        let rule = picture(step.report.rule.as_deref()?.split(" (").next()?)?;
        let bindings = document.report.as_ref()?.bindings(step.index);
        let lines: Vec<_> = bindings.iter().map(|it| format!("{} = {}", it.metavariable, it.term)).collect();
        Some(format!("{rule}\n\n{}", lines.join("\n")))
    };
    let named = || {
        let (before, after) = document.lines.around(editor_position(position));
        let (start, rest) = name_at(document, position);
        let line = format!("{before}{after}");
        picture(&format!("{start}{rest}"))
            .or_else(|| picture(line.rsplit_once(" by ")?.1.split(|it| !is_of_name(it)).next()?))
    };
    let text = fitting().or_else(named)?;
    Some(Hover { contents: HoverContents::Markup(verbatim(text.trim_end(), markup)), range: None })
}

pub(super) fn completions(
    document: &Document,
    position: Position,
    markup: &MarkupKind,
) -> Vec<CompletionItem> {
    let step = document.step_at(position).map(|it| &it.report);
    let (typed, rest) = name_at(document, position);
    let units = |text: &str| text.encode_utf16().count() as u32;
    let at = |character| Position { character, ..position };
    let range =
        Range::new(at(position.character.saturating_sub(units(typed))), at(position.character + units(rest)));
    let mut items = Vec::<CompletionItem>::new();
    for scope in scopes(document, step) {
        for rule in scope.sheet(None).map(|it| it.data().rules).unwrap_or_default() {
            let name = rule.name.trim_end_matches(" (n,i)");
            if items.iter().all(|it| it.label != name) {
                items.push(CompletionItem {
                    label: name.to_owned(),
                    kind: Some(CompletionItemKind::CONSTANT),
                    detail: Some(rule.conclusion),
                    documentation: scope
                        .picture(name)
                        .map(|it| Documentation::MarkupContent(verbatim(&it, markup))),
                    text_edit: Some(TextEdit::new(range, name.to_owned()).into()),
                    ..CompletionItem::default()
                });
            }
        }
    }
    items
}
