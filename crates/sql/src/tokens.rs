//! Divides SQL text as its database does, so that nothing in a quotation or a comment is taken for syntax.

use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Sqlite,
    Postgres,
}

fn is_letter(character: char) -> bool {
    character.is_ascii_alphabetic() || character == '_' || !character.is_ascii()
}

/// The length of an `E'...'`, in which a backslash or a second quote escapes a quote.
fn escaped_length(text: &[u8]) -> usize {
    let mut at = 2;
    loop {
        match text.get(at..).unwrap_or_default() {
            [] => return text.len(),
            [b'\\', ..] | [b'\'', b'\'', ..] => at += 2,
            [b'\'', ..] => return at + 1,
            _ => at += 1,
        }
    }
}

/// The length of a comment that may hold others.
fn nested_length(text: &[u8]) -> usize {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 && at < text.len() {
        (at, depth) = match text[at..] {
            [b'/', b'*', ..] => (at + 2, depth + 1),
            [b'*', b'/', ..] => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    at
}

/// The length of the word, quotation or comment that a text starts with, or of its first character.
fn token_length(text: &str, dialect: Dialect) -> usize {
    let through =
        |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
    let is_alphanumeric = |it: char| is_letter(it) || it.is_ascii_digit();
    match (text.as_bytes(), dialect) {
        ([b'E' | b'e', b'\'', ..], Dialect::Postgres) => escaped_length(text.as_bytes()),
        ([b'\'' | b'"', ..], _) | ([b'`', ..], Dialect::Sqlite) => through(1, &text[..1]),
        ([b'[', ..], Dialect::Sqlite) => through(1, "]"),
        ([b'-', b'-', ..], Dialect::Sqlite) => through(2, "\n"),
        ([b'-', b'-', ..], Dialect::Postgres) => text.find(['\n', '\r']).unwrap_or(text.len()),
        ([b'/', b'*', ..], Dialect::Sqlite) => through(2, "*/"),
        ([b'/', b'*', ..], Dialect::Postgres) => nested_length(text.as_bytes()),
        ([b'$', b'0'..=b'9', ..], _) => 2,
        ([b'$', ..], Dialect::Postgres) => {
            match text[1..].trim_start_matches(is_alphanumeric).strip_prefix('$') {
                Some(body) => through(text.len() - body.len(), &text[..text.len() - body.len()]),
                None => 1,
            }
        }
        _ if text.starts_with(is_letter) => {
            text.find(|it| !is_alphanumeric(it) && it != '$').unwrap_or(text.len())
        }
        _ => 1,
    }
}

fn tokens(mut text: &str, dialect: Dialect) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (token, rest) = (!text.is_empty()).then(|| text.split_at(token_length(text, dialect)))?;
        text = rest;
        Some(token)
    })
}

/// The first word of each statement.
pub fn first_words(text: &str, dialect: Dialect) -> impl Iterator<Item = &str> {
    let is_blank =
        |token: &str| token.trim().is_empty() || token.starts_with("--") || token.starts_with("/*");
    let mut has_ended = true;
    tokens(text, dialect).filter(move |&token| {
        !is_blank(token) && std::mem::replace(&mut has_ended, token == ";") && token != ";"
    })
}

/// Turns each `?` into `$1`, `$2` and so on. A statement that has those already may use `?` as an operator.
pub fn numbered_placeholders(text: &str) -> Cow<'_, str> {
    let (mut numbered, mut count) = (String::new(), 0);
    for token in tokens(text, Dialect::Postgres) {
        match token.as_bytes() {
            [b'$', b'0'..=b'9'] => return text.into(),
            b"?" => {
                count += 1;
                // Without the spaces, a word on either side would run into it.
                numbered += &format!(" ${count} ");
            }
            _ => numbered += token,
        }
    }
    numbered.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_placeholders_are_numbered() {
        for quoted in [
            r#"'?''?' "?" E'\'?' e'''\'?' $$?$$ $a$ $$ ? $a$ $a1$?$a1$ 東 -- ?"#,
            r"/* /* ? */ ? */ LIKE'\' a$1 b$c$",
        ] {
            assert_eq!(numbered_placeholders(&format!("?,?{quoted}\n?")), format!(" $1 , $2 {quoted}\n $3 "));
        }
        assert_eq!(numbered_placeholders("a ? $1"), "a ? $1");
        for open in ["'?", "E'?\\", "/* /* */ ?", "$a$ ?", "$"] {
            assert_eq!(numbered_placeholders(open), open);
        }
    }

    #[test]
    fn statements_end_only_outside_quotations_and_comments() {
        let words = |text, dialect| first_words(text, dialect).collect::<Vec<_>>();
        assert_eq!(words("/* ; */ a ';b' [;c] `;d`;; -- ;e\n f;", Dialect::Sqlite), ["a", "f"]);
        assert_eq!(words("a $$; b$$ x[1]; c", Dialect::Postgres), ["a", "c"]);
    }
}
