//! PostgreSQL's text for parameters and results, under the settings that a session makes.

use crate::column::{SECOND_PLACES, Type};
use crate::value::Value;
use bytes::BytesMut;
use postgres_protocol::{IsNull, Oid};
use std::fmt::{self, Write};

/// Given at the start, these are what `RESET` and `DISCARD` go back to. A connection pool refuses most others there.
pub const DEFAULTS: [(&str, &str); 3] =
    [("client_encoding", "UTF8"), ("DateStyle", "ISO"), ("TimeZone", "UTC")];
pub const SETTINGS: &str = "SET extra_float_digits = 3; SET bytea_output = hex";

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
