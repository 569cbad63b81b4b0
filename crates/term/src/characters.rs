//! Text addressed by character in constant time. Long text that is not ASCII is stored with an index:
//! its number of characters, then the byte offset of every 32nd.

/// Text of at most this many bytes is scanned instead.
const SHORT: usize = 64;
const STRIDE: usize = 32;

/// The index to store with a text. Short text and ASCII need none.
#[inline]
pub(crate) fn index(text: &str) -> Vec<u64> {
    if text.len() <= SHORT || text.is_ascii() {
        return Vec::new();
    }
    let offsets = text.char_indices().step_by(STRIDE).map(|(offset, _)| offset);
    std::iter::once(text.chars().count()).chain(offsets).map(|word| word as u64).collect()
}

/// The text of an atom or string, with its index.
#[derive(Clone, Copy)]
pub struct Characters<'a> {
    pub text: &'a str,
    /// Empty if the text is ASCII or short.
    index: &'a [u64],
    ascii: bool,
}

impl<'a> Characters<'a> {
    #[inline]
    pub(crate) fn new(text: &'a str, index: impl FnOnce() -> &'a [u64]) -> Characters<'a> {
        if text.len() <= SHORT {
            return Characters { text, index: &[], ascii: text.is_ascii() };
        }
        let index = index();
        Characters { text, index, ascii: index.is_empty() }
    }

    /// How many characters there are.
    #[inline]
    pub fn count(&self) -> usize {
        match self.index.first() {
            _ if self.ascii => self.text.len(),
            Some(&count) => count as usize,
            None => self.text.chars().count(),
        }
    }

    /// The text from a character position on, which is empty past the end.
    #[inline]
    pub fn after(&self, position: usize) -> &'a str {
        if self.ascii {
            return self.text.get(position..).unwrap_or_default();
        }
        let (start, skip) = match self.index.get(1 + position / STRIDE) {
            Some(&offset) => (offset as usize, position % STRIDE),
            None if self.index.is_empty() => (0, position),
            None => return "",
        };
        let mut characters = self.text[start..].chars();
        if skip > 0 {
            characters.nth(skip - 1);
        }
        characters.as_str()
    }

    /// This many characters from a position on, or as many as there are.
    #[inline]
    pub fn slice(&self, position: usize, length: usize) -> &'a str {
        let rest = self.after(position);
        &rest[..rest.len() - self.after(position.saturating_add(length)).len()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_slice_agrees_with_a_scan() {
        for unit in ["a", "aé山𠮷"] {
            for repeats in [0, 1, 6, 7, 8, 16, 25, 70] {
                let text = unit.repeat(repeats);
                let (stored, plain) = (index(&text), text.chars().collect::<Vec<_>>());
                let characters = Characters::new(&text, || &stored);
                assert_eq!(characters.count(), plain.len());
                for position in 0..plain.len() + 40 {
                    for length in [0, 1, 33] {
                        let expected: String = plain.iter().skip(position).take(length).collect();
                        assert_eq!(characters.slice(position, length), expected);
                    }
                }
            }
        }
    }
}
