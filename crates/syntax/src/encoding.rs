//! Character encodings. None of them keeps state between characters, so decoding can stop, restart
//! or change encoding at any character boundary.

mod detect;

use encoding_rs::{DecoderResult, EncoderResult};

/// A way to store text as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Ascii,
    /// Each byte is the character with that code.
    Latin1,
    Utf8,
    Utf16(ByteOrder),
    Utf32(ByteOrder),
    /// Shift_JIS, EUC-JP, GBK, EUC-KR or a single-byte code page.
    Legacy(&'static encoding_rs::Encoding),
}

/// Which byte of a code unit comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    fn read(self, unit: &[u8]) -> u32 {
        let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        match self {
            ByteOrder::Big => unit.iter().fold(0, append),
            ByteOrder::Little => unit.iter().rev().fold(0, append),
        }
    }

    fn write(self, value: u32, size: usize, out: &mut Vec<u8>) {
        match self {
            ByteOrder::Big => out.extend_from_slice(&value.to_be_bytes()[4 - size..]),
            ByteOrder::Little => out.extend_from_slice(&value.to_le_bytes()[..size]),
        }
    }
}

impl Encoding {
    pub const SHIFT_JIS: Encoding = Encoding::Legacy(encoding_rs::SHIFT_JIS);
    pub const EUC_JP: Encoding = Encoding::Legacy(encoding_rs::EUC_JP);
    pub const WINDOWS_1252: Encoding = Encoding::Legacy(encoding_rs::WINDOWS_1252);
    /// The most bytes that one character takes.
    pub const LONGEST: usize = 4;

    /// The encoding with this Prolog or IANA name, whatever its case and hyphens.
    pub fn named(name: &str) -> Option<Encoding> {
        Some(match name.to_ascii_lowercase().replace(['-', '_'], "").as_str() {
            "ascii" | "usascii" => Encoding::Ascii,
            "isolatin1" | "latin1" | "iso88591" | "octet" => Encoding::Latin1,
            "utf8" | "text" => Encoding::Utf8,
            "utf16" | "utf16le" | "unicodele" | "ucs2" | "ucs2le" => Encoding::Utf16(ByteOrder::Little),
            "utf16be" | "unicodebe" | "ucs2be" => Encoding::Utf16(ByteOrder::Big),
            "utf32" | "utf32le" => Encoding::Utf32(ByteOrder::Little),
            "utf32be" => Encoding::Utf32(ByteOrder::Big),
            "shiftjis" | "sjis" | "cp932" | "windows31j" => Encoding::SHIFT_JIS,
            "eucjp" => Encoding::EUC_JP,
            "gbk" | "gb2312" | "cp936" => Encoding::Legacy(encoding_rs::GBK),
            "euckr" | "cp949" => Encoding::Legacy(encoding_rs::EUC_KR),
            _ => {
                let page = encoding_rs::Encoding::for_label(name.replace('_', "-").as_bytes())?;
                return page.is_single_byte().then_some(Encoding::Legacy(page));
            }
        })
    }

    /// The name that Prolog programs see.
    pub fn name(self) -> String {
        match self {
            Encoding::Ascii => "ascii",
            Encoding::Latin1 => "iso_latin_1",
            Encoding::Utf8 => "utf8",
            Encoding::Utf16(ByteOrder::Little) => "utf16le",
            Encoding::Utf16(ByteOrder::Big) => "utf16be",
            Encoding::Utf32(ByteOrder::Little) => "utf32le",
            Encoding::Utf32(ByteOrder::Big) => "utf32be",
            Encoding::Legacy(page) => return page.name().to_ascii_lowercase().replace('-', "_"),
        }
        .into()
    }

    /// The bytes in a code unit, which is what an ASCII character takes.
    pub fn unit(self) -> usize {
        match self {
            Encoding::Utf16(_) => 2,
            Encoding::Utf32(_) => 4,
            _ => 1,
        }
    }

    /// The byte-order mark, if this is an encoding of all Unicode.
    pub fn mark(self) -> Option<&'static [u8]> {
        match self {
            Encoding::Utf8 => Some(b"\xEF\xBB\xBF"),
            Encoding::Utf16(ByteOrder::Little) => Some(b"\xFF\xFE"),
            Encoding::Utf16(ByteOrder::Big) => Some(b"\xFE\xFF"),
            Encoding::Utf32(ByteOrder::Little) => Some(b"\xFF\xFE\0\0"),
            Encoding::Utf32(ByteOrder::Big) => Some(b"\0\0\xFE\xFF"),
            _ => None,
        }
    }

    /// Appends the text of the longest valid prefix of `bytes`, and returns that prefix's length.
    pub fn decode(self, bytes: &[u8], out: &mut String) -> usize {
        match self {
            Encoding::Ascii => {
                Encoding::Utf8.decode(&bytes[..encoding_rs::Encoding::ascii_valid_up_to(bytes)], out)
            }
            Encoding::Latin1 => {
                out.push_str(&encoding_rs::mem::decode_latin1(bytes));
                bytes.len()
            }
            Encoding::Utf8 => {
                let valid = str::from_utf8(bytes).or_else(|end| str::from_utf8(&bytes[..end.valid_up_to()]));
                let valid = valid.unwrap_or_default();
                out.push_str(valid);
                valid.len()
            }
            Encoding::Utf16(order) => {
                let units = bytes.chunks_exact(2).map(|unit| order.read(unit) as u16);
                let characters = char::decode_utf16(units).map_while(Result::ok);
                characters.inspect(|&it| out.push(it)).map(|it| 2 * it.len_utf16()).sum()
            }
            Encoding::Utf32(order) => {
                let characters = bytes.chunks_exact(4).map_while(|unit| char::from_u32(order.read(unit)));
                4 * characters.inspect(|&it| out.push(it)).count()
            }
            Encoding::Legacy(page) => {
                out.reserve(3 * bytes.len() + 16);
                let mut decoder = page.new_decoder_without_bom_handling();
                match decoder.decode_to_string_without_replacement(bytes, out, true) {
                    (DecoderResult::Malformed(bad, after), read) => read - usize::from(bad + after),
                    (_, read) => read,
                }
            }
        }
    }

    /// How many of these bytes gave `character`. U+FFFD may stand for one invalid code unit.
    #[inline]
    pub fn measure(self, bytes: &[u8], character: char) -> usize {
        let replaced = character == char::REPLACEMENT_CHARACTER;
        let length = match self {
            Encoding::Utf8 if replaced && !bytes.starts_with("\u{FFFD}".as_bytes()) => 1,
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16(_) => 2 * character.len_utf16(),
            Encoding::Legacy(page) if !replaced && !page.is_single_byte() => match bytes {
                [0x8F, ..] if self == Encoding::EUC_JP => 3,
                [0xA1..=0xDF, ..] if self == Encoding::SHIFT_JIS => 1,
                [0x81..=0xFF, b'0'..=b'9', ..] => 4,
                [0x81..=0xFF, ..] => 2,
                _ => 1,
            },
            _ => self.unit(),
        };
        length.min(bytes.len())
    }

    /// Appends the bytes of `text`. If a character has none, appends nothing and returns it.
    #[inline]
    pub fn encode(self, text: &str, out: &mut Vec<u8>) -> Result<(), char> {
        if self == Encoding::Utf8 {
            out.extend_from_slice(text.as_bytes());
            return Ok(());
        }
        let start = out.len();
        self.convert(text, out).inspect_err(|_| out.truncate(start))
    }

    fn convert(self, text: &str, out: &mut Vec<u8>) -> Result<(), char> {
        match self {
            Encoding::Utf16(order) => text.encode_utf16().for_each(|unit| order.write(unit.into(), 2, out)),
            Encoding::Utf32(order) => text.chars().for_each(|it| order.write(it.into(), 4, out)),
            Encoding::Legacy(page) => {
                let start = out.len();
                out.resize(start + 2 * text.len() + 16, 0);
                let (result, _, written) =
                    page.new_encoder().encode_from_utf8_without_replacement(text, &mut out[start..], true);
                out.truncate(start + written);
                if let EncoderResult::Unmappable(character) = result {
                    return Err(character);
                }
            }
            _ => {
                for character in text.chars() {
                    let byte = u8::try_from(character).ok();
                    out.push(byte.filter(|it| it.is_ascii() || self == Encoding::Latin1).ok_or(character)?);
                }
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_survives_a_round_trip_and_each_character_is_measured() {
        let samples = [
            ("utf8", "aé親😀\u{FFFD}"),
            ("UTF-16BE", "aé親😀"),
            ("utf32le", "aé親😀"),
            ("Shift_JIS", "a表ｶソ"),
            ("euc_jp", "a表ｶソ"),
            ("gbk", "a€汉字"),
            ("cp949", "a한듕"),
            ("windows_1252", "a€é"),
            ("iso_latin_1", "a\u{80}é"),
        ];
        for (name, text) in samples {
            let encoding = Encoding::named(name).unwrap();
            assert_eq!(Encoding::named(&encoding.name()), Some(encoding));
            let (mut bytes, mut decoded) = (Vec::new(), String::new());
            encoding.encode(text, &mut bytes).unwrap();
            assert_eq!(encoding.decode(&bytes, &mut decoded), bytes.len());
            assert_eq!(decoded, text);
            assert_eq!(text.chars().fold(0, |at, it| at + encoding.measure(&bytes[at..], it)), bytes.len());
        }
    }

    #[test]
    fn decoding_stops_before_a_character_that_is_cut_short() {
        for name in ["utf8", "utf16le", "utf32be", "sjis", "euc_jp"] {
            let (encoding, mut bytes, mut text) = (Encoding::named(name).unwrap(), Vec::new(), String::new());
            encoding.encode("a親", &mut bytes).unwrap();
            assert_eq!(encoding.decode(&bytes[..bytes.len() - 1], &mut text), encoding.unit());
            assert_eq!(text, "a");
        }
    }

    #[test]
    fn an_unmappable_character_writes_nothing() {
        for encoding in [Encoding::Ascii, Encoding::Latin1, Encoding::SHIFT_JIS, Encoding::WINDOWS_1252] {
            let mut bytes = vec![b'x'];
            assert_eq!(encoding.encode("a😀", &mut bytes), Err('😀'));
            assert_eq!(bytes, b"x");
        }
    }
}
