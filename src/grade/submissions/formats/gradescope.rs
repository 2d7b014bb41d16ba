//! The file in which Gradescope's export says who handed in each submission.

use std::collections::BTreeMap;

use yaml_rust2::parser::{Event, Parser};

use crate::base::error::{Error, Result};
use crate::base::source::Source;
use crate::grade::roster::Owner;

/// A mapping or a list that is being read.
enum Open {
    /// With the key whose value is next, once that key is read.
    Mapping(Option<String>),
    List,
}

/// By the name of a submission's folder. Events are read rather than a document, since most of
/// the file is the results of earlier runs.
pub(in crate::grade::submissions) fn submitters(metadata: &Source) -> Result<BTreeMap<String, Vec<Owner>>> {
    let mut parser = Parser::new_from_str(metadata.text());
    let mut found = BTreeMap::<String, Vec<Owner>>::new();
    let mut open = Vec::new();
    loop {
        let (event, _) = parser.next_token().map_err(|fault| {
            let text = metadata.text();
            let at =
                text.split_inclusive('\n').take(fault.marker().line().saturating_sub(1)).map(str::len).sum();
            Error::input(format!("cannot read who handed in what: {}", fault.info()))
                .at(metadata.span(at..at))
        })?;
        match event {
            Event::StreamEnd => break,
            Event::MappingStart(..) => {
                if let Some(folder) = list_of_submitters(&open) {
                    found.entry(folder.to_owned()).or_default().push(Owner::default());
                }
                open.push(Open::Mapping(None));
                continue;
            }
            Event::SequenceStart(..) => {
                open.push(Open::List);
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => drop(open.pop()),
            Event::Scalar(text, ..) => match &mut open[..] {
                [.., Open::Mapping(key @ None)] => {
                    *key = Some(text.trim_start_matches(':').to_owned());
                    continue;
                }
                [outer @ .., Open::Mapping(Some(key))] => {
                    let owner = list_of_submitters(outer).and_then(|it| found.get_mut(it)?.last_mut());
                    owner.into_iter().for_each(|owner| describe(owner, key, &text));
                }
                _ => {}
            },
            _ => {}
        }
        // A value has ended.
        if let Some(Open::Mapping(key)) = open.last_mut() {
            *key = None;
        }
    }
    found.values_mut().for_each(|owners| owners.retain(|it| !it.name.is_empty()));
    found.retain(|_, owners| !owners.is_empty());
    Ok(found)
}

/// The submission, if this is the way to the list of its submitters.
fn list_of_submitters(open: &[Open]) -> Option<&str> {
    match open {
        [Open::Mapping(Some(folder)), Open::Mapping(Some(key)), Open::List] if key == "submitters" => {
            Some(folder)
        }
        _ => None,
    }
}

fn describe(owner: &mut Owner, key: &str, value: &str) {
    match key {
        _ if ["", "~", "null"].contains(&value) => {}
        "name" => value.clone_into(&mut owner.name),
        "sid" | "email" => {
            owner.ids.push(value.to_owned());
            if owner.name.is_empty() {
                value.clone_into(&mut owner.name);
            }
        }
        _ => {}
    }
}
