//! The classes of characters, which the reader and the writer must agree on.

use unicode_width::UnicodeWidthChar;

/// The part that a character plays outside quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Layout,
    /// Starts an atom: a small letter, or a letter of a script without case.
    Small,
    /// Starts a variable.
    Capital,
    Digit,
    Symbol,
    /// A quote, bracket or other character that is a token by itself.
    Solo,
    Illegal,
}

pub(crate) const ASCII: [Class; 128] = {
    let mut classes = [Class::Illegal; 128];
    let mut code = 0;
    while code < 128 {
        classes[code] = match code as u8 {
            b' ' | b'\t'..=b'\r' => Class::Layout,
            b'a'..=b'z' => Class::Small,
            b'A'..=b'Z' | b'_' => Class::Capital,
            b'0'..=b'9' => Class::Digit,
            b'#' | b'$' | b'&' | b'*' | b'+' | b'-' | b'.' | b'/' | b':' | b'<' | b'=' | b'>' | b'?'
            | b'@' | b'\\' | b'^' | b'~' => Class::Symbol,
            b'!'..=b'~' => Class::Solo,
            _ => Class::Illegal,
        };
        code += 1;
    }
    classes
};

#[inline]
pub fn class(character: char) -> Class {
    if character.is_ascii() { ASCII[character as usize] } else { unicode_class(character) }
}

fn unicode_class(character: char) -> Class {
    if unicode_ident::is_xid_start(character) {
        if character.is_uppercase() { Class::Capital } else { Class::Small }
    } else if character.is_whitespace() {
        Class::Layout
    } else if unicode_ident::is_xid_continue(character)
        || character.width().unwrap_or(0) == 0
        || character == char::REPLACEMENT_CHARACTER
        || lookalike(character).is_some()
        || matches!(character, '\u{3001}'..='\u{303f}' | '\u{ff00}'..='\u{ffef}')
    {
        Class::Illegal
    } else {
        Class::Symbol
    }
}

/// Whether a character may continue a name or a variable.
#[inline]
pub fn is_alphanumeric(character: char) -> bool {
    unicode_ident::is_xid_continue(character)
}

/// The name of a character that input methods and word processors put for an ASCII one, and that one.
fn lookalike(character: char) -> Option<(&'static str, char)> {
    Some(match character {
        '、' | '､' => ("ideographic comma", ','),
        '。' | '｡' => ("ideographic full stop", '.'),
        '「' | '」' | '『' | '』' | '｢' | '｣' => ("corner bracket", '\''),
        '‘' | '’' => ("curly quote", '\''),
        '“' | '”' => ("curly double quote", '"'),
        '−' => ("typographic minus sign", '-'),
        '〜' => ("wave dash", '~'),
        '￥' => ("full-width yen sign", '\\'),
        '！'..='～' => {
            let ascii = char::from((character as u32 - 0xfee0) as u8);
            let name = match ascii {
                '(' | ')' => "full-width parenthesis",
                '[' | ']' => "full-width square bracket",
                '{' | '}' => "full-width curly bracket",
                ',' => "full-width comma",
                '.' => "full-width full stop",
                ':' => "full-width colon",
                ';' => "full-width semicolon",
                '-' => "full-width minus sign",
                '=' => "full-width equals sign",
                '!' => "full-width exclamation mark",
                '?' => "full-width question mark",
                '%' => "full-width percent sign",
                '|' => "full-width bar",
                '_' => "full-width underscore",
                '\'' | '"' => "full-width quote",
                '0'..='9' => "full-width digit",
                _ => "full-width character",
            };
            (name, ascii)
        }
        _ => return None,
    })
}

/// What to tell someone who wrote a character of the class `Illegal`.
pub(crate) fn complaint(character: char) -> String {
    let code = character as u32;
    match lookalike(character) {
        Some((name, ascii)) => format!("{name} `{character}` (U+{code:04X}); write `{ascii}` instead"),
        None if character == char::REPLACEMENT_CHARACTER => {
            "bytes that are not valid in this text's encoding".to_owned()
        }
        None => match character.width() {
            None | Some(0) => format!("invisible character U+{code:04X} outside quotes"),
            Some(1) => format!("character `{character}` (U+{code:04X}) needs quotes"),
            Some(_) => format!("full-width character `{character}` (U+{code:04X}) needs quotes"),
        },
    }
}

/// The control characters that have an escape of one letter.
pub(crate) const CONTROL_ESCAPES: [(char, char); 7] =
    [('a', '\x07'), ('b', '\x08'), ('t', '\t'), ('n', '\n'), ('v', '\x0b'), ('f', '\x0c'), ('r', '\r')];
