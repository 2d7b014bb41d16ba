//! Looking for short words in texts that are mostly short too, where the standard search spends most of its time
//! setting up.

/// From this length on, setting up a search is worth its time.
const LONG_TEXT: usize = 1024;

/// Where each occurrence starts. They may overlap.
pub(crate) fn occurrences<'a>(text: &'a str, word: &'a str) -> impl Iterator<Item = usize> + 'a {
    // The symbols of mathematics share their first bytes, so it is the last that tells them apart.
    let last = word.as_bytes().last().copied().unwrap_or(b'\xFF');
    let ends = memchr::memchr_iter(last, text.as_bytes());
    ends.filter(|&end| text.as_bytes()[..=end].ends_with(word.as_bytes())).map(|end| end + 1 - word.len())
}

/// No text has the empty word.
pub(crate) fn occurs(text: &str, word: &str) -> bool {
    if text.len() >= LONG_TEXT && !word.is_empty() {
        return memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
    }
    occurrences(text, word).next().is_some()
}

/// Some words, any of which is found in one pass.
#[derive(Clone, Debug)]
pub(crate) struct Signs {
    /// Sorted, so that those with one first byte stand together.
    all: Vec<String>,
    /// For each first byte, a bit for each byte that may follow it, modulo 64.
    second_bytes: Box<[u64; 256]>,
}

impl Signs {
    pub fn new<'a>(signs: impl IntoIterator<Item = &'a str>) -> Signs {
        let mut all: Vec<_> = signs.into_iter().filter(|it| !it.is_empty()).map(str::to_owned).collect();
        all.sort_unstable();
        all.dedup();
        let mut second_bytes = Box::new([0; 256]);
        for sign in all.iter().map(String::as_bytes) {
            second_bytes[usize::from(sign[0])] |= sign.get(1).map_or(u64::MAX, |second| 1 << (second % 64));
        }
        Signs { all, second_bytes }
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.all.iter().map(String::as_str)
    }

    /// Where the first sign starts that passes the test, which is told that byte too.
    pub fn find(&self, text: &str, test: impl Fn(usize, &str) -> bool) -> Option<usize> {
        let bytes = text.as_bytes();
        if self.all.is_empty() {
            return None;
        }
        let mut at = 0;
        loop {
            at += bytes[at..].iter().position(|&it| self.second_bytes[usize::from(it)] != 0)?;
            let second = bytes.get(at + 1).copied().unwrap_or_default();
            if self.second_bytes[usize::from(bytes[at])] >> (second % 64) & 1 == 1 {
                let later = &self.all[self.all.partition_point(|it| it.as_bytes()[0] < bytes[at])..];
                let mut alike = later.iter().take_while(|it| it.as_bytes()[0] == bytes[at]);
                let is_here = |sign: &str| sign.bytes().eq(bytes[at..].iter().copied().take(sign.len()));
                if alike.any(|sign| is_here(sign) && test(at, sign)) {
                    return Some(at);
                }
            }
            at += 1;
        }
    }

    pub fn any(&self, text: &str, test: impl Fn(usize, &str) -> bool) -> bool {
        self.find(text, test).is_some()
    }
}
