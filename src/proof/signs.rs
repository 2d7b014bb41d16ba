//! Finding any of a few short strings in one pass, since most of a long file has none of them.

pub(super) struct Signs<'a> {
    by_first_byte: Vec<Vec<&'a str>>,
}

impl<'a> Signs<'a> {
    pub fn new(signs: impl IntoIterator<Item = &'a str>) -> Signs<'a> {
        let mut by_first_byte = vec![Vec::new(); 256];
        for sign in signs {
            if let Some(first) = sign.bytes().next()
                && !by_first_byte[usize::from(first)].contains(&sign)
            {
                by_first_byte[usize::from(first)].push(sign);
            }
        }
        Signs { by_first_byte }
    }

    /// Whether the text has a sign that passes the test, which is told the byte where it starts.
    pub fn any(&self, text: &str, test: impl Fn(usize, &str) -> bool) -> bool {
        text.bytes().enumerate().any(|(at, byte)| {
            let signs = &self.by_first_byte[usize::from(byte)];
            signs.iter().any(|sign| {
                let rest = &text.as_bytes()[at..];
                rest.len() >= sign.len() && sign.bytes().zip(rest).all(|(a, &b)| a == b) && test(at, sign)
            })
        })
    }
}
