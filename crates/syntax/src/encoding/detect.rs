//! Telling a file's encoding from its bytes.

use super::{ByteOrder, Encoding};

impl Encoding {
    /// The encoding whose byte-order mark starts these bytes.
    pub fn from_mark(bytes: &[u8]) -> Option<Encoding> {
        use ByteOrder::{Big, Little};
        // The little-endian mark of UTF-32 starts with that of UTF-16, so it is tried first.
        [
            Encoding::Utf8,
            Encoding::Utf32(Little),
            Encoding::Utf32(Big),
            Encoding::Utf16(Little),
            Encoding::Utf16(Big),
        ]
        .into_iter()
        .find(|encoding| encoding.mark().is_some_and(|mark| bytes.starts_with(mark)))
    }

    /// UTF-16, if a file's first bytes have zeros where its ASCII characters would put them.
    pub fn unmarked_utf16(bytes: &[u8]) -> Option<Encoding> {
        let units = bytes[..bytes.len().min(4096)].chunks_exact(2);
        let count = |wanted: [bool; 2]| units.clone().filter(|it| [it[0] == 0, it[1] == 0] == wanted).count();
        let (little, big) = (count([false, true]), count([true, false]));
        let (order, most) = if little > big { (ByteOrder::Little, little) } else { (ByteOrder::Big, big) };
        let plausible = most >= 2 && most * 8 >= units.len() && little.min(big) * 2 < most;
        (plausible && count([true, true]) == 0).then_some(Encoding::Utf16(order))
    }

    /// The encoding of unmarked text that is not all ASCII. `whole` says that no more bytes follow.
    ///
    /// Most Western text is valid Shift_JIS by accident, so validity alone is not enough: the text
    /// must also look Japanese.
    pub fn guess(sample: &[u8], whole: bool) -> Encoding {
        let slack = if whole { 0 } else { Encoding::LONGEST - 1 };
        let decoded = |encoding: Encoding| {
            let mut text = String::new();
            let valid = encoding.decode(sample, &mut text);
            (valid + slack >= sample.len() && !text.is_ascii()).then_some(text)
        };
        if decoded(Encoding::Utf8).is_some() {
            return Encoding::Utf8;
        }
        [Encoding::EUC_JP, Encoding::SHIFT_JIS]
            .into_iter()
            .find(|&encoding| decoded(encoding).is_some_and(|text| looks_japanese(&text)))
            .unwrap_or(if is_damaged_utf8(sample) { Encoding::Utf8 } else { Encoding::WINDOWS_1252 })
    }
}

/// Whether the text has kana or two adjacent kanji. Half-width kana do not count, since in Shift_JIS
/// they are the bytes of accented capitals.
fn looks_japanese(text: &str) -> bool {
    let mut after_kanji = false;
    text.chars().any(|character| {
        let kanji = matches!(character, '\u{4E00}'..='\u{9FFF}' | '々');
        std::mem::replace(&mut after_kanji, kanji) && kanji || matches!(character, 'ぁ'..='ヿ')
    })
}

/// Whether valid multibyte characters outnumber the faults. Reading such text as a code page would
/// garble every one of them in silence, where UTF-8 reports each fault.
fn is_damaged_utf8(sample: &[u8]) -> bool {
    let valid = sample.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|it| !it.is_ascii());
    valid.count() > sample.utf8_chunks().filter(|chunk| !chunk.invalid().is_empty()).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(encoding: Encoding, text: &str) -> Vec<u8> {
        let mut bytes = Vec::new();
        encoding.encode(text, &mut bytes).unwrap();
        bytes
    }

    #[test]
    fn short_japanese_text_is_recognised() {
        for encoding in [Encoding::Utf8, Encoding::EUC_JP, Encoding::SHIFT_JIS] {
            for text in ["親子(波平, サザエ).", "a(の).", "% 東京\n"] {
                assert_eq!(Encoding::guess(&bytes(encoding, text), true), encoding, "{text}");
            }
        }
    }

    #[test]
    fn western_text_is_not_taken_for_japanese() {
        for text in ["café", "Müller und Söhne", "“quoted” €5", "déjà vu", "ÀÉÎ", "größer"] {
            assert_eq!(Encoding::guess(&bytes(Encoding::WINDOWS_1252, text), true), Encoding::WINDOWS_1252);
        }
    }

    #[test]
    fn a_sample_may_end_inside_a_character() {
        let sample = bytes(Encoding::Utf8, "é親");
        assert_eq!(Encoding::guess(&sample[..4], false), Encoding::Utf8);
    }

    #[test]
    fn one_stray_byte_does_not_turn_utf8_into_a_code_page() {
        assert_eq!(Encoding::guess(&["é ü ñ ".as_bytes(), b"\xFF."].concat(), true), Encoding::Utf8);
    }

    #[test]
    fn utf16_is_found_without_a_mark() {
        for order in [ByteOrder::Little, ByteOrder::Big] {
            let encoding = Encoding::Utf16(order);
            assert_eq!(Encoding::unmarked_utf16(&bytes(encoding, "親子(一, サザエ).\n")), Some(encoding));
        }
        assert_eq!(Encoding::unmarked_utf16(b"plain\0text"), None);
    }
}
