//! Whose a file or a folder is, by the name that a site or a person gave it.

use std::collections::{BTreeMap, BTreeSet};

use crate::grade::roster::{Directory, Found, Owner, Site};

/// Canvas numbers files across a whole university. A shorter number is more likely a problem's.
const FEWEST_DIGITS_OF_A_FILE: usize = 3;

#[derive(Debug, PartialEq)]
pub(super) struct Named {
    pub owner: Owner,
    /// What the student called it, where the site put something before that.
    pub own_name: Option<String>,
}

/// The name of a file or a folder at the top of a download.
pub(super) struct Listed {
    pub name: String,
    pub is_folder: bool,
}

/// `NAME_4711_90210_hw.tex`, with `LATE` before the first number, or `anon_CODE` for the name and that number.
struct FromCanvas {
    named: Named,
    /// `None` for a text entry or a link.
    file_number: Option<String>,
}

fn is_number(text: &str) -> bool {
    text.starts_with(|it| matches!(it, '1'..='9')) && text.bytes().all(|it| it.is_ascii_digit())
}

/// Without its extension, or both of those of an archive.
pub(super) fn stem(name: &str) -> &str {
    let stem = name.rsplit_once('.').map_or(name, |it| it.0);
    stem.strip_suffix(".tar").unwrap_or(stem)
}

/// `Ada King_31_assignsubmission_file_hw.tex`, or a folder without the last part.
fn from_moodle(name: &str) -> Option<Named> {
    let (student, rest) = name.split_once("_assignsubmission_")?;
    let own_name = rest.split_once('_').map(|it| it.1.to_owned()).filter(|it| !it.is_empty());
    let owner = match student.rsplit_once('_').filter(|it| is_number(it.1)) {
        Some((name, number)) => {
            Owner { name: name.to_owned(), ids: vec![number.to_owned()], site: Some(Site::Moodle) }
        }
        None => Owner::named(student),
    };
    Some(Named { owner, own_name })
}

fn from_canvas(name: &str) -> Option<FromCanvas> {
    let words: Vec<_> = name.split('_').collect();
    let is_late = |word: &&str| word.eq_ignore_ascii_case("late");
    let is_entry = |rest: &[&str]| matches!(rest, ["text.html" | "link.html"]);
    let is_rest = |rest: &[&str]| is_entry(rest) || rest.len() > 1 && is_number(rest[0]);
    let first = usize::from(words.first().is_some_and(is_late));
    let (owner, rest) = match &words[first..] {
        ["anon", code, rest @ ..] if is_rest(rest) => (Owner::named(&format!("anon_{code}")), rest),
        _ => {
            let at = (1..words.len()).find(|&it| is_number(words[it]) && is_rest(&words[it + 1..]))?;
            let student = words[..at - usize::from(at > 1 && is_late(&words[at - 1]))].join("_");
            // Canvas writes a name in lower case, and with no spaces.
            if student.contains(|it: char| it.is_ascii_uppercase() || it == ' ') {
                return None;
            }
            (
                Owner { name: student, ids: vec![words[at].to_owned()], site: Some(Site::Canvas) },
                &words[at + 1..],
            )
        }
    };
    let is_file = !is_entry(rest);
    Some(FromCanvas {
        named: Named { owner, own_name: is_file.then(|| rest[1..].join("_")) },
        file_number: is_file.then(|| rest[0].to_owned()),
    })
}

impl Listed {
    fn as_it_stands(&self) -> Named {
        Named {
            owner: Owner::named(if self.is_folder { &self.name } else { stem(&self.name) }),
            own_name: None,
        }
    }

    fn as_from_canvas(&self) -> Option<FromCanvas> {
        if self.is_folder { None } else { from_canvas(&self.name) }
    }

    pub fn is_from_a_site(&self) -> bool {
        from_moodle(&self.name).is_some() || self.as_from_canvas().is_some()
    }
}

/// The owner of each. `CS_3155_03_ada.txt` has the shape of a download too, so several files of
/// that shape are one student's only on further evidence.
pub(super) fn owners(entries: &[Listed], roster: Option<&Directory>) -> Vec<Named> {
    let from_canvas: Vec<_> = entries.iter().map(Listed::as_from_canvas).collect();
    let mut file_numbers = BTreeMap::<Owner, Vec<String>>::new();
    for it in from_canvas.iter().flatten() {
        file_numbers.entry(it.named.owner.clone()).or_default().extend(it.file_number.clone());
    }
    let is_listed = |owner: &Owner| roster.is_some_and(|it| matches!(it.find(owner), Found::Person(_)));
    let is_confirmed = file_numbers.keys().any(is_listed);
    let all_numbers: Vec<_> = file_numbers.values().flatten().collect();
    let is_a_download = BTreeSet::from_iter(file_numbers.keys().map(|it| &it.name)).len() > 1
        && BTreeSet::from_iter(&all_numbers).len() == all_numbers.len()
        && from_canvas.iter().all(Option::is_some);
    let has_evidence = |owner: &Owner| {
        let numbers = &file_numbers[owner];
        let are_distinct = BTreeSet::from_iter(numbers).len() == numbers.len();
        let are_long = numbers.iter().all(|it| it.len() >= FEWEST_DIGITS_OF_A_FILE);
        owner.site.is_none()
            || numbers.len() <= 1
            || are_distinct && are_long
            || is_a_download
            || is_listed(owner)
    };
    let named = |(entry, from_canvas): (&Listed, Option<FromCanvas>)| {
        let plain = entry.as_it_stands();
        let is_taken = |it: &Named| has_evidence(&it.owner) && (is_confirmed || !is_listed(&plain.owner));
        from_moodle(&entry.name).or(from_canvas.map(|it| it.named).filter(is_taken)).unwrap_or(plain)
    };
    entries.iter().zip(from_canvas).map(named).collect()
}

#[cfg(test)]
mod tests {
    use super::{Listed, owners};

    fn students(names: &[&str]) -> Vec<String> {
        let listed =
            |name: &&str| Listed { name: name.trim_end_matches('/').into(), is_folder: name.ends_with('/') };
        let entries: Vec<_> = names.iter().map(listed).collect();
        owners(&entries, None)
            .into_iter()
            .map(|it| [vec![it.owner.name], it.owner.ids].concat().join(" "))
            .collect()
    }

    #[test]
    fn download_names_give_the_student() {
        for (name, student) in [
            ("Ada King_4711_assignsubmission_file_/", "Ada King 4711"),
            ("Ada King_4711_assignsubmission_onlinetext/", "Ada King 4711"),
            ("Ada King_7_assignsubmission_file_hw_3.tex", "Ada King 7"),
            ("kingada_LATE_4711_90210_hw_3-1.tex", "kingada 4711"),
            ("kingada_7_90210_1_2_a.tex", "kingada 7"),
            ("kingada_42_text.html", "kingada 42"),
            ("LATE_anon_x7Gk2_90210_hw.tex", "anon_x7Gk2"),
            ("anon_12345_text.html", "anon_12345"),
            ("ada.king.tex", "ada.king"),
            ("ada.tar.gz", "ada"),
            ("ada.king/", "ada.king"),
        ] {
            assert_eq!(students(&[name]), [student]);
        }
    }

    #[test]
    fn a_shape_alone_does_not_join_two_files() {
        for names in [
            ["CS_3155_103_a.txt", "CS_3155_104_b.txt"],
            ["cs_3155_03_a.txt", "cs_3155_03_b.txt"],
            ["cs_3155_2026_a.txt", "cs_3155_2026_b.txt"],
            ["homework_101_1_a.txt", "homework_101_2_b.txt"],
        ] {
            assert_eq!(students(&names), names.map(super::stem));
        }
        assert_eq!(students(&["ada_7_901_a.tex", "ada_7_902_b.tex"]), ["ada 7", "ada 7"]);
        assert_eq!(
            students(&["ada_7_1_a.tex", "ada_7_2_b.tex", "ben_8_3_a.tex"]),
            ["ada 7", "ada 7", "ben 8"]
        );
    }
}
