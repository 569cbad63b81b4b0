//! Dates and their text. A stamp is seconds since 1970; an offset is seconds west of Greenwich, as in
//! SWI-Prolog. Years run from -9999 to 9999.

use super::environment::Environment;
use crate::io::{self, Sink, StreamId};
use jiff::fmt::strtime::{BrokenDownTime, Config};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Span, Timestamp, Zoned, civil};
use ronri_machine::{FromTerm, Machine, Outcome, Text};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result, atom};

fn out_of_range(error: jiff::Error) -> Error {
    Error::representation("time").with_message(error)
}

/// The zone that the engine's `TZ` names, or else the system's.
fn local_zone(m: &mut Machine) -> TimeZone {
    let named =
        |name: String| TimeZone::get(name.trim_start_matches(':')).or_else(|_| TimeZone::posix(&name)).ok();
    m.host.get::<Environment>().variable("TZ").and_then(named).unwrap_or_else(TimeZone::system)
}

/// The zone for `local`, a name such as `'Asia/Tokyo'`, or an offset. A variable means `local`.
fn zone(m: &mut Machine, term: Cell) -> Result<TimeZone> {
    let zone = match term.as_atom().map(|name| m.name(name)) {
        Some("local") => Some(local_zone(m)),
        Some(name) => TimeZone::get(name).ok(),
        None if term.is_var() => Some(local_zone(m)),
        None => term
            .as_int()
            .and_then(|west| Offset::from_seconds((-west).try_into().ok()?).ok())
            .map(TimeZone::fixed),
    };
    zone.ok_or_else(|| Error::domain("timezone", term))
}

/// A float this large has no digits to spare below microseconds, so the rest is rounded away.
fn duration(seconds: f64) -> Result<SignedDuration> {
    let whole = SignedDuration::try_from_secs_f64(seconds.floor()).map_err(out_of_range)?;
    Ok(whole.saturating_add(SignedDuration::from_micros(((seconds - seconds.floor()) * 1e6).round() as i64)))
}

fn timestamp(seconds: f64) -> Result<Timestamp> {
    Timestamp::from_duration(duration(seconds)?).map_err(out_of_range)
}

/// The moment in `date/9` or `date/3`. A field outside its range carries into the next.
fn moment(m: &mut Machine, date: Cell) -> Result<Zoned> {
    let compound =
        m.heap.as_compound(date).filter(|it| m.name(it.name()) == "date" && matches!(it.arity(), 3 | 9));
    let compound = compound.ok_or_else(|| Error::expected("date", date))?;
    let unbound = m.heap.variable()?;
    let [year, month, day, hour, minute, second, offset, name] = std::array::from_fn(|index| {
        if index < compound.arity() { m.heap.argument(compound, index) } else { unbound }
    });
    let year = i64::from_term(m, year)?;
    let mut field = |cell, first: i64| {
        Ok::<_, Error>(Option::<i64>::from_term(m, cell)?.unwrap_or(first).saturating_sub(first))
    };
    let (months, days, hours, minutes) =
        (field(month, 1)?, field(day, 1)?, field(hour, 0)?, field(minute, 0)?);
    let seconds = duration(Option::<f64>::from_term(m, second)?.unwrap_or(0.0))?;
    let zone = zone(m, if offset.is_var() && name != atom::MINUS.into() { name } else { offset })?;
    let build = || {
        let mut time = civil::DateTime::ZERO.checked_add(Span::new().try_years(year)?)?;
        time = time.checked_add(Span::new().try_months(months)?)?.checked_add(Span::new().try_days(days)?)?;
        time = time
            .checked_add(Span::new().try_hours(hours)?)?
            .checked_add(Span::new().try_minutes(minutes)?)?;
        time.checked_add(seconds)?.to_zoned(zone)
    };
    build().map_err(out_of_range)
}

/// Date is `date(Year, Month, Day, Hour, Minute, Second, Offset, Name, Summer)` for Stamp in Zone, which
/// is `local`, `'UTC'`, a name such as `'Asia/Tokyo'`, or seconds west of Greenwich.
#[builtin]
fn stamp_date_time(m: &mut Machine, stamp: f64, date: Cell, zone: Cell) -> Outcome {
    let time = timestamp(stamp)?.to_zoned(self::zone(m, zone)?);
    let info = time.time_zone().to_offset_info(time.timestamp());
    let whole =
        [time.year(), time.month().into(), time.day().into(), time.hour().into(), time.minute().into()];
    let mut fields = whole.map(|field| Cell::int(field.into())).to_vec();
    fields.push(m.term(f64::from(time.second()) + f64::from(time.subsec_nanosecond()) / 1e9)?);
    fields.push(Cell::int(-i64::from(time.offset().seconds())));
    fields.extend(match zone.as_atom().map(|name| m.name(name)) {
        _ if zone.as_int().is_some() => [atom::MINUS.into(); 2],
        Some("UTC") => [zone, atom::MINUS.into()],
        _ => [m.term(info.abbreviation())?, m.term(info.dst().is_dst())?],
    });
    let found = m.compound("date", &fields)?;
    Ok(m.unify(date, found)? && (!m.heap.deref(zone).is_var() || m.unify(zone, "local")?))
}

/// Stamp is the moment in Date, a `date/9` or `date/3` term. Without an offset or zone, it is local time.
#[builtin]
fn date_time_stamp(m: &mut Machine, date: Cell, stamp: Cell) -> Outcome {
    let seconds = moment(m, date)?.timestamp().as_duration().as_secs_f64();
    m.unify(stamp, seconds)
}

/// Rewrites the directives that mean something else to the formatter than to C and SWI-Prolog.
fn translate(format: &str) -> String {
    let (mut translated, mut rest) = (String::new(), format);
    while let Some((before, after)) = rest.split_once('%') {
        let length = after.chars().next().map_or(0, char::len_utf8);
        translated.extend([before, "%"]);
        translated.push_str(match &after[..length] {
            "+" | "c" => "a %b %e %H:%M:%S %Y",
            "x" => "m/%d/%y",
            "r" => "I:%M:%S %p",
            "f" => "6f",
            other => other,
        });
        rest = &after[length..];
    }
    translated + rest
}

/// Writes Time, a stamp or a date term, to Output, a stream or a term such as `atom(A)`. Format has the
/// directives of C's `strftime`, and `%3f` for three digits of a second's fraction.
#[builtin]
fn format_time(m: &mut Machine, output: Cell, format: Text, time: Cell) -> Outcome {
    let time = if time.is_compound() {
        moment(m, time)?
    } else {
        timestamp(f64::from_term(m, time)?)?.to_zoned(local_zone(m))
    };
    let text =
        BrokenDownTime::from(&time).to_string_with_config(&Config::new().lenient(true), translate(&format));
    let text = text.map_err(out_of_range)?;
    match Sink::find(m, output) {
        Some(sink) => sink.unify(m, &text),
        None => StreamId::from_term(m, output).and_then(|id| io::write_text(m, id, &text)).map(|()| true),
    }
}
