//! Terms as values of a column's type, and back. What is stored reads back as the same value, or is refused.

use crate::calendar;
use crate::column::{Column, SECOND_PLACES, Storage, Type};
use crate::value::Value;
use ronri_builtins::decimal::Decimal;
use ronri_machine::{FromTerm, Machine, Text};
use ronri_term::{Cell, Error, Number, Result, View, arithmetic, atom};

const NULL: &str = "null";
/// The integers up to this are all floats.
pub const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;

#[inline]
fn is_null(m: &Machine, term: Cell) -> bool {
    term.as_atom().is_some_and(|name| m.name(name) == NULL)
}

/// The value for a dereferenced term.
#[inline]
pub fn value(m: &mut Machine, kind: Type, storage: Storage, term: Cell) -> Result<Value<'static>> {
    match (kind, storage, term.as_int()) {
        (Type::Integer, Storage::Numeric | Storage::Parsed, Some(value)) => Ok(Value::Integer(value)),
        _ if is_null(m, term) => Ok(Value::Null),
        _ => typed_value(m, kind, storage, term),
    }
}

fn typed_value(m: &mut Machine, kind: Type, storage: Storage, term: Cell) -> Result<Value<'static>> {
    let view = m.heap.view(term);
    Ok(match (kind, view) {
        // PostgreSQL has such values as `infinity` and `NaN`, and reads their text itself.
        (Type::Decimal(_) | Type::Date | Type::Time(_) | Type::Timestamp(_), View::Atom(name))
            if storage == Storage::Parsed =>
        {
            Value::text(m.name(name))
        }
        (Type::Integer, View::Int(_) | View::Big) | (Type::Decimal(_), _) => {
            let decimal = Decimal::from_number(&Number::from_term(m, term)?);
            exact(&decimal.ok_or_else(|| Error::domain("decimal", term))?, storage)
        }
        (Type::Integer, _) => return Err(Error::expected("integer", term)),
        (Type::Float, _) | (Type::Any, View::Float(_)) => float(&Number::from_term(m, term)?, storage)?,
        (Type::Any, View::Int(_) | View::Big) => Value::Integer(i64::from_term(m, term)?),
        (Type::Any, View::Compound(it)) if m.name(it.name()) == "blob" => blob(m, term)?,
        (Type::Text(_) | Type::Any, _) => Value::text(Text::from_term(m, term)?.0),
        (Type::Blob, _) => blob(m, term)?,
        (Type::Boolean, _) => Value::Integer(bool::from_term(m, term)?.into()),
        (Type::Date | Type::Time(_) | Type::Timestamp(_), _) => Value::text(calendar::text(m, kind, term)?),
    })
}

/// SQLite would round the text of a number that fits neither an integer nor a float, but leaves a blob alone.
fn exact(decimal: &Decimal, storage: Storage) -> Value<'static> {
    let text = decimal.to_string();
    if matches!(storage, Storage::Parsed | Storage::Text) {
        return Value::text(text);
    }
    if let Some(whole) =
        text.parse::<i64>().ok().filter(|it| storage != Storage::Real || it.unsigned_abs() <= EXACT)
    {
        return Value::Integer(whole);
    }
    let is_faithful = |&real: &f64| Decimal::from_number(&Number::Float(real)).as_ref() == Some(decimal);
    let real = text.parse().ok().filter(|real| text.contains('.') && is_faithful(real));
    real.map_or_else(|| Value::Blob(text.into_bytes().into()), Value::Real)
}

fn float(number: &Number, storage: Storage) -> Result<Value<'static>> {
    let real = if let Number::Float(real) = number { *real } else { arithmetic::to_float(number)? };
    let is_rounded = number.compare(&Number::Float(real)).is_some_and(|it| it.is_ne());
    if is_rounded && !matches!(number, Number::Rational(_)) {
        return Err(Error::representation("float").with_message("the integer would be rounded"));
    }
    match storage {
        Storage::Text => Ok(Value::text(format!("{real:?}"))),
        Storage::Parsed => Ok(Value::Real(real)),
        _ if real.is_nan() => Err(Error::representation("float").with_message("SQLite has no NaN")),
        _ => Ok(Value::Real(real)),
    }
}

fn blob(m: &mut Machine, term: Cell) -> Result<Value<'static>> {
    let name = m.atom("blob");
    let [bytes] = m.heap.matching(term, name).ok_or_else(|| Error::expected("blob", term))?;
    let byte = |cell: Cell| {
        cell.as_int().and_then(|it| u8::try_from(it).ok()).ok_or_else(|| Error::expected("byte", cell))
    };
    Ok(Value::Blob(m.heap.list_items(bytes)?.into_iter().map(byte).collect::<Result<Vec<_>>>()?.into()))
}

/// The value for a parameter of raw SQL, whose type only the term can tell.
pub fn parameter(m: &mut Machine, storage: Storage, term: Cell) -> Result<Value<'static>> {
    let kind = match m.heap.view(term) {
        View::Big | View::Rational => Type::Decimal(None),
        // PostgreSQL reads these words as it needs them.
        View::Atom(atom::TRUE | atom::FALSE) if storage != Storage::Parsed => Type::Boolean,
        View::Compound(compound) => match m.name(compound.name()) {
            "date" => Type::Date,
            "time" => Type::Time(SECOND_PLACES),
            "timestamp" => Type::Timestamp(SECOND_PLACES),
            _ => Type::Any,
        },
        _ => Type::Any,
    };
    value(m, kind, storage, term)
}

fn is_round(digits: &str, zeros: usize) -> bool {
    !digits.contains('.') && digits.bytes().rev().take(zeros).all(|digit| digit == b'0')
}

/// The value to insert in a column, which must keep all of it.
pub fn stored(m: &mut Machine, column: &Column, term: Cell) -> Result<Value<'static>> {
    let value = value(m, column.declared, column.storage, term)?;
    let text = if let Value::Text(bytes) = &value { str::from_utf8(bytes).unwrap_or_default() } else { "" };
    let refusal = |limit, reason: String| {
        Err(Error::representation(limit).with_message(format!("column {} {reason}", column.name)))
    };
    for kind in [column.declared, column.own] {
        match kind {
            Type::Text(Some(length)) if text.chars().count() > length => {
                return refusal("text_length", format!("holds {length} characters"));
            }
            Type::Decimal(Some((digits, scale))) => {
                let decimal = m
                    .heap
                    .as_number(term)
                    .map_or_else(|| Decimal::parse(text), |it| Decimal::from_number(&it));
                if decimal.is_some_and(|it| it.units(digits, scale).is_none()) {
                    return refusal(
                        "decimal_digits",
                        format!("holds {digits} digits, {scale} of them after the point"),
                    );
                }
            }
            Type::Time(places) | Type::Timestamp(places)
                if text.split_once('.').is_some_and(|it| it.1.len() > places) =>
            {
                return refusal("decimal_digits", format!("holds seconds to {places} places"));
            }
            _ => {}
        }
    }
    let is_plain_integer = matches!(column.declared, Type::Text(_))
        && column.storage == Storage::Numeric
        && text.parse::<i64>().is_ok_and(|it| it.to_string() == text);
    let looks_numeric = text.contains(|it: char| it.is_ascii_digit()) && text.trim().parse::<f64>().is_ok();
    if matches!(column.storage, Storage::Numeric | Storage::Real) && looks_numeric && !is_plain_integer {
        return refusal("column_affinity", "would turn this text into a number".into());
    }
    // Another declared type says how to turn the number back.
    let is_converted = match (&value, column.storage) {
        (Value::Real(real), Storage::Numeric) => real.fract() == 0.0 && real.abs() < i64::MAX as f64,
        (Value::Integer(_), Storage::Real | Storage::Text) => true,
        _ => false,
    };
    if column.declared == Type::Any && is_converted {
        return refusal("column_affinity", "would change the type of this number".into());
    }
    if let Some(zeros) = column.rounded_digits()
        && Decimal::parse(text).is_some_and(|it| !is_round(&it.to_string(), zeros))
    {
        return refusal("decimal_digits", format!("holds multiples of 10^{zeros}"));
    }
    Ok(value)
}

/// The term for a value. SQLite lets a column hold values of any type, and those keep their own form.
#[inline(always)]
pub fn term(m: &mut Machine, kind: Type, value: Value) -> Result<Cell> {
    match (kind, value) {
        (Type::Integer, Value::Integer(value)) => m.heap.integer(value),
        (Type::Float, Value::Real(value)) => m.heap.float(value),
        (Type::Text(_), Value::Text(bytes)) => text_term(m, decode(&bytes)?),
        (kind, value) => converted_term(m, kind, value),
    }
}

#[inline]
fn decode(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes)
        .map_err(|_| Error::representation("character").with_message("the text is not UTF-8"))
}

/// The text `null` is a string, since the atom stands for NULL.
#[inline]
fn text_term(m: &mut Machine, text: &str) -> Result<Cell> {
    if text == NULL { m.heap.string(text) } else { m.term(text) }
}

fn number(kind: Type, text: &str) -> Option<Number> {
    match kind {
        Type::Integer => {
            Some(Decimal::parse(text)?.to_number()).filter(|it| !matches!(it, Number::Rational(_)))
        }
        Type::Decimal(_) => Some(Decimal::parse(text)?.to_number()),
        Type::Float => text.parse().ok().map(Number::Float),
        _ => None,
    }
}

#[inline(never)]
fn converted_term(m: &mut Machine, kind: Type, value: Value) -> Result<Cell> {
    match (kind, value) {
        (_, Value::Null) => m.term(NULL),
        (Type::Boolean, Value::Integer(value @ (0 | 1))) => m.term(value == 1),
        (Type::Float, Value::Integer(value)) if value as f64 as i128 == value.into() => m.term(value as f64),
        (Type::Text(_), Value::Integer(value)) => m.term(value.to_string()),
        (_, Value::Integer(value)) => m.term(value),
        (Type::Integer, Value::Real(value)) if value.fract() == 0.0 && value.abs() <= EXACT as f64 => {
            m.term(value as i64)
        }
        (Type::Decimal(_), Value::Real(value))
            if let Some(decimal) = Decimal::from_number(&Number::Float(value)) =>
        {
            m.term(decimal.to_number())
        }
        (_, Value::Real(value)) => m.term(value),
        (Type::Date | Type::Time(_) | Type::Timestamp(_), Value::Text(bytes)) => {
            let text = decode(&bytes)?;
            calendar::term(m, kind, text)?.map_or_else(|| text_term(m, text), Ok)
        }
        (_, Value::Text(bytes)) => match (decode(&bytes)?, kind) {
            (text, _) if let Some(number) = number(kind, text) => m.term(number),
            (text, _) => text_term(m, text),
        },
        (Type::Integer | Type::Decimal(_), Value::Blob(bytes))
            if let Some(number) = str::from_utf8(&bytes).ok().and_then(|text| number(kind, text)) =>
        {
            m.term(number)
        }
        (_, Value::Blob(bytes)) => {
            let list = m.heap.list(bytes.iter().map(|&byte| Cell::int(byte.into())))?;
            m.compound("blob", &[list])
        }
    }
}
