//! Asking about a stream, changing it, and moving in it. Asking never waits for input.

use super::access::{self, check_direction, failure};
use super::options::{BUFFERINGS, END_ACTIONS, MODES, NEWLINES, Setting, TYPES, meaning, word};
use super::stream::{Channel, Stream};
use super::table::{STANDARD_ALIASES, StreamId, Streams};
use ronri_machine::{FromTerm, Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_syntax::{Position, Source};
use ronri_term::{Cell, Error, Result, atom};
use std::io::{self, SeekFrom};
use std::os::fd::AsRawFd;

const POSITION: &str = "$stream_position";
/// The fields of a position term, in order.
const POSITION_FIELDS: [&str; 4] = ["char_count", "line_count", "line_position", "byte_count"];

/// The properties that have a value.
const PROPERTIES: [&str; 15] = [
    "file_name",
    "mode",
    "alias",
    "position",
    "end_of_stream",
    "eof_action",
    "reposition",
    "type",
    "encoding",
    "bom",
    "newline",
    "buffer",
    "tty",
    "file_no",
    "line_count",
];

/// Whether nothing is left to read. This may wait.
fn is_at_end(stream: &mut Stream) -> io::Result<bool> {
    match &mut stream.channel {
        Channel::Input(input) if input.past_end => Ok(true),
        Channel::Input(input) if stream.binary => Ok(input.peek_byte()?.is_none()),
        Channel::Input(input) => Ok(input.peek_char()?.is_none()),
        Channel::Output(_) => Ok(false),
    }
}

fn end_of_stream(stream: &mut Stream) -> Option<&'static str> {
    let Channel::Input(input) = &stream.channel else { return None };
    Some(if input.past_end {
        "past"
    } else if !input.may_block() && !input.has_pending() && is_at_end(stream).unwrap_or(false) {
        "at"
    } else {
        "not"
    })
}

/// The value of a property, if the stream has it and it is an atom.
fn named_value(stream: &mut Stream, property: &str) -> Option<String> {
    let text = !stream.binary;
    let encoding = matches!(property, "encoding" | "bom").then(|| stream.encoding());
    Some(match (property, &stream.channel) {
        ("file_name", _) => stream.file_name.clone()?,
        ("mode", _) => word(MODES, stream.mode).into(),
        ("end_of_stream", _) => end_of_stream(stream)?.into(),
        ("eof_action", _) => word(END_ACTIONS, stream.end_action).into(),
        ("reposition", _) => stream.reposition.to_string(),
        ("type", _) => word(TYPES, stream.binary).into(),
        ("encoding", _) if text => encoding?.name(),
        ("bom", Channel::Input(input)) if text => input.has_mark.to_string(),
        ("bom", Channel::Output(output)) if text => output.has_mark.to_string(),
        ("newline", Channel::Input(input)) if input.translates_line_ends => "detect".into(),
        ("newline", Channel::Input(_)) => "posix".into(),
        ("newline", Channel::Output(output)) => word(NEWLINES, output.translates_line_ends).into(),
        ("buffer", Channel::Output(output)) => word(BUFFERINGS, output.buffering).into(),
        ("tty", _) => stream.is_terminal().then_some("true")?.into(),
        _ => return None,
    })
}

/// The term for a position in a stream.
pub fn position_term(m: &mut Machine, position: Position, byte_offset: u64) -> Result<Cell> {
    let fields = [position.chars, position.line, position.column, byte_offset as usize];
    m.compound(POSITION, &fields.map(|field| Cell::int((field as i64).min(Cell::MAX_INT))))
}

fn position_fields(m: &mut Machine, position: Cell) -> Result<[usize; 4]> {
    let name = m.atom(POSITION);
    let fields = m.heap.matching::<4>(position, name).and_then(|fields| {
        let numbers: Option<Vec<usize>> =
            fields.iter().map(|field| field.as_int()?.try_into().ok()).collect();
        numbers?.try_into().ok()
    });
    let error = || {
        if position.is_var() { Error::instantiation() } else { Error::domain("stream_position", position) }
    };
    fields.ok_or_else(error)
}

/// The values that a stream has for one of `PROPERTIES`.
fn values(m: &mut Machine, id: StreamId, property: &str) -> Result<Vec<Cell>> {
    let stream = access::stream(m, id);
    let value = match property {
        "alias" => return m.host.get::<Streams>().aliases_of(id).into_iter().map(|it| m.term(it)).collect(),
        "position" => {
            let (position, offset) = (stream.position(), stream.byte_offset());
            Some(position_term(m, position, offset)?)
        }
        "file_no" if id.number < STANDARD_ALIASES.len() => Some(Cell::int(id.number as i64)),
        "file_no" => stream.device().map(|device| Cell::int(device.file().as_raw_fd().into())),
        "line_count" => Some(Cell::int(stream.position().line as i64)),
        _ => named_value(stream, property).map(|name| m.atom(&name).into()),
    };
    Ok(value.into_iter().collect())
}

/// The name of the property in a term, or None for a variable.
fn property_name(m: &Machine, property: Cell) -> Result<Option<&'static str>> {
    let known: &[&'static str] = match m.heap.as_callable(property) {
        _ if property.is_var() => return Ok(None),
        Some((_, [])) => &["input", "output"],
        Some((_, [_])) => &PROPERTIES,
        _ => &[],
    };
    let name = m.heap.as_callable(property).map(|(functor, _)| m.name(functor.name()));
    let found = known.iter().copied().find(|&it| Some(it) == name);
    found.map(Some).ok_or_else(|| Error::domain("stream_property", property))
}

/// Property is a property of the open Stream: `input`, `output`, or one of `file_name`, `mode`, `alias`,
/// `position`, `end_of_stream`, `eof_action`, `reposition`, `type`, `encoding`, `bom`, `newline`,
/// `buffer`, `tty`, `file_no` and `line_count` with its value.
#[builtin(iso, control)]
fn stream_property(m: &mut Machine, stream: Cell, property: Cell) -> Result<Step> {
    let ids = match StreamId::find(m, stream) {
        Some(id) => vec![id],
        None if stream.is_var() => m.host.get::<Streams>().ids(),
        None if StreamId::from_stream_term(m, stream).is_some() => {
            return Err(Error::existence("stream", stream));
        }
        None => return Err(Error::domain("stream", stream)),
    };
    let wanted = property_name(m, property)?;
    let is_wanted = |name: &str| wanted.is_none_or(|wanted| wanted == name);
    let mut candidates = Vec::new();
    for id in ids {
        let subject = if stream.is_var() { m.term(id)? } else { stream };
        let direction = if access::stream(m, id).is_input() { "input" } else { "output" };
        if is_wanted(direction) {
            let found = m.atom(direction).into();
            candidates.push(m.heap.compound(atom::MINUS, &[subject, found])?);
        }
        for name in PROPERTIES.into_iter().filter(|name| is_wanted(name)) {
            for value in values(m, id, name)? {
                let found = m.compound(name, &[value])?;
                candidates.push(m.heap.compound(atom::MINUS, &[subject, found])?);
            }
        }
    }
    let pattern = m.heap.compound(atom::MINUS, &[stream, property])?;
    m.answers(pattern, candidates)
}

/// Stream is open on File in Mode.
#[builtin(control)]
fn current_stream(m: &mut Machine, file: Cell, mode: Cell, stream: Cell) -> Result<Step> {
    let mut candidates = Vec::new();
    for id in m.host.get::<Streams>().ids() {
        if let Some(&file) = values(m, id, "file_name")?.first() {
            let fields = [file, values(m, id, "mode")?[0], m.term(id)?];
            candidates.push(m.heap.compound(atom::MINUS, &fields)?);
        }
    }
    let pattern = m.heap.compound(atom::MINUS, &[file, mode, stream])?;
    m.answers(pattern, candidates)
}

/// Term is an open stream or the alias of one.
#[builtin]
fn is_stream(m: &mut Machine, term: Cell) -> Outcome {
    Ok(StreamId::find(m, term).is_some())
}

/// Stream has nothing left to read. This waits for a pipe or a terminal.
#[builtin(iso)]
fn at_end_of_stream(m: &mut Machine, stream: StreamId) -> Outcome {
    check_direction(m, stream, true)?;
    if matches!(&access::stream(m, stream).channel, Channel::Input(it) if it.may_block() && !it.has_pending())
    {
        access::before_waiting(m, stream)?;
    }
    is_at_end(access::stream(m, stream)).map_err(|error| failure(m, stream, error))
}

/// The current input has nothing left to read.
#[builtin(iso, name = "at_end_of_stream")]
fn at_end_of_current_input(m: &mut Machine) -> Outcome {
    let stream = access::current_input(m);
    at_end_of_stream(m, stream)
}

/// Moves in a stream, and returns the new offset.
fn reposition(m: &mut Machine, id: StreamId, target: SeekFrom) -> Result<u64> {
    let stream = access::stream(m, id);
    if !stream.reposition {
        return Err(id.blame(m, |culprit| Error::permission("reposition", "stream", culprit)));
    }
    let mut travel = || {
        stream.flush()?;
        let offset = match (target, &stream.channel) {
            (SeekFrom::Start(offset), _) => Some(offset),
            (SeekFrom::Current(step), _) => stream.byte_offset().checked_add_signed(step),
            (SeekFrom::End(step), Channel::Input(input)) => input.length()?.checked_add_signed(step),
            (SeekFrom::End(step), _) => {
                stream.device().map_or(Ok(0), |it| it.length())?.checked_add_signed(step)
            }
        };
        stream.seek(offset.ok_or(io::ErrorKind::InvalidInput)?)?;
        Ok(stream.byte_offset())
    };
    travel().map_err(|error| failure(m, id, error))
}

/// Moves Stream to a Position that `stream_property/2` gave.
#[builtin(iso)]
fn set_stream_position(m: &mut Machine, stream: StreamId, position: Cell) -> Outcome {
    let [chars, line, column, offset] = position_fields(m, position)?;
    reposition(m, stream, SeekFrom::Start(offset as u64))?;
    *access::stream(m, stream).position_mut() = Position { line, column, chars };
    Ok(true)
}

/// Moves Stream to Offset bytes from Origin (`bof`, `current` or `eof`), which is Location bytes from
/// its start.
#[builtin]
fn seek(m: &mut Machine, stream: StreamId, offset: i64, origin: Cell, location: Cell) -> Outcome {
    let origins = [
        ("bof", SeekFrom::Start(offset as u64)),
        ("current", SeekFrom::Current(offset)),
        ("eof", SeekFrom::End(offset)),
    ];
    ronri_term::Atom::from_term(m, origin)?;
    let target = meaning(m, &origins, origin).ok_or_else(|| Error::domain("seek_method", origin))?;
    let reached = reposition(m, stream, target)?;
    if target == SeekFrom::Start(0) {
        *access::stream(m, stream).position_mut() = Position::default();
    }
    m.unify(location, reached as i64)
}

/// Value is the Field of Position: `char_count`, `line_count`, `line_position` or `byte_count`.
#[builtin(control)]
fn stream_position_data(m: &mut Machine, field: Cell, position: Cell, value: Cell) -> Result<Step> {
    let mut candidates = Vec::new();
    for (name, number) in POSITION_FIELDS.into_iter().zip(position_fields(m, position)?) {
        let pair = [m.atom(name).into(), m.term(number)?];
        candidates.push(m.heap.compound(atom::MINUS, &pair)?);
    }
    let pattern = m.heap.compound(atom::MINUS, &[field, value])?;
    m.answers(pattern, candidates)
}

/// Changes a Property of Stream: `alias`, `buffer`, `encoding`, `eof_action`, `file_name`, `line_position`,
/// `newline` or `type`.
#[builtin]
fn set_stream(m: &mut Machine, stream: StreamId, property: Cell) -> Outcome {
    let setting = Setting::new(m, property, "stream_property");
    match setting.name.as_str() {
        "alias" => {
            let alias = setting.atom(m)?;
            if STANDARD_ALIASES.contains(&alias.as_str()) {
                check_direction(m, stream, alias == STANDARD_ALIASES[0])?;
            }
            m.host.get::<Streams>().set_alias(&alias, stream);
        }
        "buffer" => {
            let buffering = setting.choice(m, BUFFERINGS)?;
            if let Channel::Output(output) = &mut access::stream(m, stream).channel {
                output.buffering = buffering;
            }
            access::flush(m, stream)?;
        }
        "encoding" => {
            let encoding = setting.encoding(m)?;
            access::stream(m, stream).set_encoding(encoding);
        }
        "eof_action" => access::stream(m, stream).end_action = setting.choice(m, END_ACTIONS)?,
        "file_name" => access::stream(m, stream).file_name = Some(setting.atom(m)?),
        "line_position" => {
            access::stream(m, stream).position_mut().column = usize::from_term(m, setting.value)?
        }
        "newline" => {
            let translate = setting.choice(m, NEWLINES)?;
            access::stream(m, stream).set_line_end_translation(translate);
        }
        "type" => access::stream(m, stream).binary = setting.choice(m, TYPES)?,
        _ if property.is_var() => return Err(Error::instantiation()),
        _ => setting.unknown(m)?,
    }
    Ok(true)
}

/// Count is the number of the line that Stream is on, from 1.
#[builtin]
fn line_count(m: &mut Machine, stream: StreamId, count: Cell) -> Outcome {
    let line = access::stream(m, stream).position().line;
    m.unify(count, line)
}

/// Column is where Stream is in its line, from 0. For output it counts display width.
#[builtin]
fn line_position(m: &mut Machine, stream: StreamId, column: Cell) -> Outcome {
    let found = access::column(m, stream);
    m.unify(column, found)
}

/// Count characters have passed through Stream.
#[builtin]
fn character_count(m: &mut Machine, stream: StreamId, count: Cell) -> Outcome {
    let chars = access::stream(m, stream).position().chars;
    m.unify(count, chars)
}

/// Stream is Count bytes from its start.
#[builtin]
fn byte_count(m: &mut Machine, stream: StreamId, count: Cell) -> Outcome {
    let offset = access::stream(m, stream).byte_offset();
    m.unify(count, offset as i64)
}
