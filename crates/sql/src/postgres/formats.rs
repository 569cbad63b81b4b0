//! PostgreSQL's text for parameters and results, under the settings that a session makes.

use crate::column::{SECOND_PLACES, Type};
use crate::value::Value;
use bytes::BytesMut;
use postgres_protocol::{IsNull, Oid};
use std::borrow::Cow;
use std::fmt::{self, Write};

pub const SETTINGS: &str =
    "SET DateStyle = ISO; SET TimeZone = UTC; SET extra_float_digits = 3; SET bytea_output = hex";

const BOOL: Oid = 16;
const BYTEA: Oid = 17;
const INT8: Oid = 20;
const INT2: Oid = 21;
const INT4: Oid = 23;
const FLOAT4: Oid = 700;
const FLOAT8: Oid = 701;
const BPCHAR: Oid = 1042;
const DATE: Oid = 1082;
const TIME: Oid = 1083;
const TIMESTAMP: Oid = 1114;
const TIMESTAMPTZ: Oid = 1184;
const NUMERIC: Oid = 1700;

pub fn result_type(oid: Oid) -> Type {
    match oid {
        BOOL => Type::Boolean,
        NUMERIC => Type::Decimal(None),
        DATE => Type::Date,
        TIME => Type::Time(SECOND_PLACES),
        TIMESTAMP | TIMESTAMPTZ => Type::Timestamp(SECOND_PLACES),
        _ => Type::Any,
    }
}

pub fn write(value: &Value, out: &mut BytesMut) -> Result<IsNull, fmt::Error> {
    match value {
        Value::Null => return Ok(IsNull::Yes),
        Value::Integer(value) => write!(out, "{value}")?,
        Value::Real(value) => write!(out, "{value:?}")?,
        Value::Text(bytes) => out.extend_from_slice(bytes),
        Value::Blob(bytes) => {
            out.extend_from_slice(b"\\x");
            bytes.iter().try_for_each(|byte| write!(out, "{byte:02x}"))?;
        }
    }
    Ok(IsNull::No)
}

pub fn read(oid: Oid, bytes: &[u8]) -> Value<'_> {
    let text = || str::from_utf8(bytes).ok();
    let hexadecimal = |pair: &[u8]| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok();
    let value = match oid {
        BOOL => Some(Value::Integer((bytes == b"t").into())),
        INT2 | INT4 | INT8 => text().and_then(|text| text.parse().ok()).map(Value::Integer),
        FLOAT4 | FLOAT8 => text().and_then(|text| text.parse().ok()).map(Value::Real),
        BYTEA => {
            bytes.strip_prefix(b"\\x").and_then(|it| it.chunks(2).map(hexadecimal).collect()).map(Value::Blob)
        }
        BPCHAR => text().map(|text| Value::Text(text.trim_end_matches(' ').as_bytes().into())),
        TIMESTAMPTZ => bytes.strip_suffix(b"+00").map(|utc| Value::Text(utc.into())),
        _ => None,
    };
    value.unwrap_or(Value::Text(bytes.into()))
}

/// The length of the quotation or comment that a text starts with, or of its first character.
fn token_length(text: &str, has_escapes: bool) -> usize {
    let through =
        |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
    let tag = text.strip_prefix('$').and_then(|rest| rest.split_once('$')).map(|it| it.0);
    match text.as_bytes() {
        [b'\'', rest @ ..] if has_escapes => {
            let mut is_escaped = false;
            let mut is_end = |&byte: &u8| {
                !std::mem::replace(&mut is_escaped, false) && {
                    is_escaped = byte == b'\\';
                    byte == b'\''
                }
            };
            rest.iter().position(&mut is_end).map_or(text.len(), |at| at + 2)
        }
        [b'\'' | b'"', ..] => through(1, &text[..1]),
        [b'-', b'-', ..] => through(2, "\n"),
        [b'/', b'*', ..] => through(2, "*/"),
        _ => match tag.filter(|tag| tag.chars().all(|it| it.is_alphabetic() || it == '_')) {
            Some(tag) => through(tag.len() + 2, &text[..tag.len() + 2]),
            None => text.chars().next().map_or(0, char::len_utf8),
        },
    }
}

/// Turns each `?` into `$1`, `$2` and so on. A statement that has those already may use `?` as an operator.
pub fn numbered_placeholders(text: &str) -> Cow<'_, str> {
    let (mut numbered, mut rest, mut count) = (String::new(), text, 0);
    while !rest.is_empty() {
        let (token, after) = rest.split_at(token_length(rest, numbered.ends_with(['E', 'e'])));
        match token {
            "$" if after.starts_with(|it: char| it.is_ascii_digit()) => return text.into(),
            "?" => {
                count += 1;
                numbered += &format!("${count} ");
            }
            _ => numbered += token,
        }
        rest = after;
    }
    numbered.into()
}

#[cfg(test)]
mod tests {
    use super::numbered_placeholders;

    #[test]
    fn only_placeholders_are_numbered() {
        let quoted = r#"'?''?' "?" E'\'?' $$?$$ $a$ $$ ? $a$ /* ? */ 東 -- ?"#;
        assert_eq!(numbered_placeholders(&format!("?,?{quoted}\n?")), format!("$1 ,$2 {quoted}\n$3 "));
        assert_eq!(numbered_placeholders("a ? $1"), "a ? $1");
        assert_eq!(numbered_placeholders("? 'open"), "$1  'open");
    }
}
