//! Brackets and quotes, as JSON, Python and Mathematica nest them. Nothing here recurses.

use std::borrow::Cow;

pub(super) fn closer_of(opener: u8) -> Option<u8> {
    match opener {
        b'[' => Some(b']'),
        b'(' => Some(b')'),
        b'{' => Some(b'}'),
        _ => None,
    }
}

pub(super) fn is_opener(byte: u8) -> bool {
    closer_of(byte).is_some()
}

pub(super) fn is_quote(byte: u8) -> bool {
    matches!(byte, b'"' | b'\'')
}

/// How deep a text is, after the bytes so far.
#[derive(Default)]
pub(super) struct Nesting {
    pub depth: usize,
    quote: Option<u8>,
    last: u8,
}

impl Nesting {
    /// Returns whether some bracket or quote is open after this byte.
    pub fn feed(&mut self, mut byte: u8) -> bool {
        match (self.quote, byte) {
            (Some(_), _) if self.last == b'\\' => byte = 0,
            (Some(quote), _) if byte == quote => self.quote = None,
            (Some(_), _) => {}
            // As in `5'UTR`, one within a word opens nothing.
            (None, b'"' | b'\'') if !self.last.is_ascii_alphanumeric() => self.quote = Some(byte),
            (None, b'[' | b'(' | b'{') => self.depth += 1,
            (None, b']' | b')' | b'}') => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        self.last = byte;
        self.is_open()
    }

    pub fn is_open(&self) -> bool {
        self.depth > 0 || self.quote.is_some()
    }
}

/// The first place outside all brackets and quotes at which the rest of the text is `wanted`.
pub(super) fn find_outside(text: &[u8], wanted: impl Fn(&[u8]) -> bool) -> Option<usize> {
    let mut nesting = Nesting::default();
    (0..text.len()).find(|&at| {
        let is_found = !nesting.is_open() && wanted(&text[at..]);
        nesting.feed(text[at]);
        is_found
    })
}

/// The length of the list or string that the text starts with, if it ends.
pub(super) fn enclosed_length(text: &[u8]) -> Option<usize> {
    let mut nesting = Nesting::default();
    text.iter().position(|&byte| !nesting.feed(byte)).filter(|&last| last > 0).map(|last| last + 1)
}

/// Whether a text is one list, from its first byte to its last.
pub(super) fn is_whole(text: &[u8]) -> bool {
    enclosed_length(text) == Some(text.len()) && closer_of(text[0]) == text.last().copied()
}

/// The parts between a list's commas. If the list is cut short, so is its last part.
pub(super) fn items(list: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut rest = list.split_first().filter(|(first, _)| is_opener(**first)).map(|(_, rest)| rest);
    let next = move || {
        let text = rest?;
        let end = find_outside(text, |rest| b",])}".contains(&rest[0]));
        rest = end.filter(|&end| text[end] == b',').map(|end| &text[end + 1..]);
        Some(text[..end.unwrap_or(text.len())].trim_ascii())
    };
    std::iter::from_fn(next).filter(|item| !item.is_empty())
}

/// An object's keys and values.
pub(super) fn members(object: &[u8]) -> impl Iterator<Item = (Cow<'_, [u8]>, &[u8])> {
    items(if object.starts_with(b"{") { object } else { &[] }).filter_map(|item| {
        let colon = find_outside(item, |rest| rest[0] == b':')?;
        Some((unquoted(item[..colon].trim_ascii()), item[colon + 1..].trim_ascii()))
    })
}

pub(super) fn member<'a>(object: &'a [u8], key: &str) -> Option<&'a [u8]> {
    members(object).find(|member| *member.0 == *key.as_bytes()).map(|member| member.1)
}

/// What a string says, or else the text itself.
pub(super) fn unquoted(text: &[u8]) -> Cow<'_, [u8]> {
    match text {
        [first, inner @ .., last] if is_quote(*first) && first == last => {
            let decoded = inner
                .contains(&b'\\')
                .then(|| serde_json::from_slice::<String>(&[b"\"", inner, b"\""].concat()).ok());
            decoded.flatten().map_or(inner.into(), |text| text.into_bytes().into())
        }
        _ => text.into(),
    }
}
