//! Dates and times as terms and as the ISO 8601 text that both databases use.

use crate::column::Type;
use ronri_builtins::decimal::Decimal;
use ronri_machine::{FromTerm, Machine};
use ronri_term::{Cell, Error, Number, Result};

/// The name of a type's terms, and whether they have a date and a time.
fn form(kind: Type) -> (&'static str, bool, bool) {
    match kind {
        Type::Date => ("date", true, false),
        Type::Time(_) => ("time", false, true),
        _ => ("timestamp", true, true),
    }
}

fn date_text(year: i64, month: i64, day: i64) -> Option<String> {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let days = match month {
        2 => 28 + i64::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    };
    let exists = (1..=9999).contains(&year) && (1..=12).contains(&month) && (1..=days).contains(&day);
    exists.then(|| format!("{year:04}-{month:02}-{day:02}"))
}

fn time_text(hour: i64, minute: i64, second: &Decimal) -> Option<String> {
    let second = second.to_string();
    let whole: u8 = second.split('.').next()?.parse().ok()?;
    let exists = (0..24).contains(&hour) && (0..60).contains(&minute) && whole < 60;
    exists.then(|| format!("{hour:02}:{minute:02}:{}{second}", if whole < 10 { "0" } else { "" }))
}

/// The text for whole fields and the seconds, if there is such a day and time.
fn fields_text(fields: &[i64], second: Option<&Decimal>) -> Option<String> {
    match (fields, second) {
        (&[year, month, day], None) => date_text(year, month, day),
        (&[hour, minute], Some(second)) => time_text(hour, minute, second),
        (&[year, month, day, hour, minute], Some(second)) => {
            Some(format!("{} {}", date_text(year, month, day)?, time_text(hour, minute, second)?))
        }
        _ => None,
    }
}

/// The text for a term of a date or time type.
pub fn text(m: &mut Machine, kind: Type, term: Cell) -> Result<String> {
    let (name, has_date, has_time) = form(kind);
    let arity = 3 * (usize::from(has_date) + usize::from(has_time));
    let compound = m.heap.as_compound(term).filter(|it| m.name(it.name()) == name && it.arity() == arity);
    let compound = compound.ok_or_else(|| Error::expected(name, term))?;
    let whole = (0..arity - usize::from(has_time)).map(|at| i64::from_term(m, m.heap.argument(compound, at)));
    let whole = whole.collect::<Result<Vec<_>>>()?;
    let second = has_time.then(|| Number::from_term(m, m.heap.argument(compound, arity - 1))).transpose()?;
    let second = second.as_ref().and_then(Decimal::from_number);
    fields_text(&whole, second.as_ref()).ok_or_else(|| Error::domain(name, term))
}

/// The term for a text, if that is just what the term would be written as. Any other text has to stay text,
/// or a call could not find its row again.
pub fn term(m: &mut Machine, kind: Type, text: &str) -> Result<Option<Cell>> {
    let (name, has_date, has_time) = form(kind);
    let mut parts: Vec<_> = text.splitn(6, ['-', ' ', ':']).collect();
    if parts.len() != 3 * (usize::from(has_date) + usize::from(has_time)) {
        return Ok(None);
    }
    let second = parts.pop_if(|_| has_time).and_then(Decimal::parse);
    let whole: Vec<i64> = parts.iter().map_while(|part| part.parse().ok()).collect();
    if whole.len() < parts.len() || fields_text(&whole, second.as_ref()).is_none_or(|written| written != text)
    {
        return Ok(None);
    }
    let mut arguments: Vec<_> = whole.into_iter().map(Cell::int).collect();
    arguments.extend(second.map(|second| m.term(second.to_number())).transpose()?);
    m.compound(name, &arguments).map(Some)
}
