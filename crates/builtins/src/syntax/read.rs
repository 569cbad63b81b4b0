//! Reading terms from streams and texts, and the options of `read_term/2,3`.

use super::Syntax;
use super::positions::subterm_positions;
use crate::io::options::{Setting, Words};
use crate::io::{self, StreamId, Streams};
use crate::load::{self, Flags};
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_syntax::{Converted, Position, Quotes, Read, ReadError, ReadOptions, Source, TextSource, Variable};
use ronri_term::{Atom, Cell, Error, ListEnd, Result, atom};

const QUOTES: &Words<Quotes> =
    &[("codes", Quotes::Codes), ("chars", Quotes::Chars), ("atom", Quotes::Atom), ("string", Quotes::String)];

/// What a syntax error leads to.
#[derive(Clone, Copy, PartialEq)]
enum Recovery {
    Throw,
    Fail,
    /// Read the next clause.
    Skip,
}

const RECOVERIES: &Words<Recovery> = &[
    ("error", Recovery::Throw),
    ("fail", Recovery::Fail),
    ("quiet", Recovery::Fail),
    ("dec10", Recovery::Skip),
];

/// What an option asks to be told.
#[derive(Clone, Copy, PartialEq)]
enum Report {
    Variables,
    Names,
    Singletons,
    Start,
    Subterms,
}

/// Where a term is read from.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    Stream(StreamId),
    /// A text, whose full stop is optional.
    Text(&'a str),
}

/// How to read a term.
#[derive(Clone, Copy)]
struct Manner {
    module: Atom,
    double_quotes: Option<Quotes>,
    spans: bool,
}

/// Reads a clause as a module would. After a syntax error the stream is past the clause's full stop.
pub fn read_clause(m: &mut Machine, stream: StreamId, module: Atom) -> Result<Read> {
    read_or_throw(m, stream, Manner { module, double_quotes: None, spans: false })
}

/// Like `read_clause`, and fills `Read::spans`.
pub fn read_clause_with_spans(m: &mut Machine, stream: StreamId, module: Atom) -> Result<Read> {
    read_or_throw(m, stream, Manner { module, double_quotes: None, spans: true })
}

#[inline]
fn read_or_throw(m: &mut Machine, stream: StreamId, manner: Manner) -> Result<Read> {
    io::text_input(m, stream)?;
    let origin = Origin::Stream(stream);
    attempt(m, origin, manner).map_err(|error| explain(m, origin, error))
}

/// Reads a text that is exactly one term, with or without a full stop, as a module would.
pub fn read_text(m: &mut Machine, text: &str, module: Atom) -> Result<Read> {
    let (mut source, manner) = (TextSource::new(text), Manner { module, double_quotes: None, spans: false });
    let complaint = |message: &str, position| Err(ReadError::Syntax { message: message.into(), position });
    let read = attempt_with(m, Origin::Text(text), &mut source, manner).and_then(|read| {
        if read.at_end {
            return complaint("expected a term", Position::default());
        } else if source.buffered().is_empty() {
            return Ok(read);
        }
        let next = attempt_with(m, Origin::Text(text), &mut source, manner)?;
        if next.at_end { Ok(read) } else { complaint("expected nothing after the full stop", next.start) }
    });
    read.map_err(|error| explain(m, Origin::Text(text), error))
}

fn attempt(m: &mut Machine, origin: Origin, manner: Manner) -> Result<Read, ReadError> {
    let text = if let Origin::Text(text) = origin { text } else { "" };
    attempt_with(m, origin, &mut TextSource::new(text), manner)
}

/// `unread` is what is left of an origin that is a text.
fn attempt_with(
    m: &mut Machine,
    origin: Origin,
    unread: &mut TextSource,
    manner: Manner,
) -> Result<Read, ReadError> {
    let double_quotes = manner.double_quotes.unwrap_or_else(|| load::double_quotes(m, manner.module));
    let (dialect, converting) = (m.program.dialect(manner.module), m.host.get::<Flags>().char_conversion);
    let (syntax, streams) = m.host.pair::<Syntax, Streams>();
    let conversions = (converting && !syntax.conversions.is_empty()).then(|| syntax.conversions.clone());
    let options = ReadOptions {
        operators: syntax.scope(&mut m.program, manner.module),
        dialect,
        double_quotes,
        spans: manner.spans,
        full_stop_optional: matches!(origin, Origin::Text(_)),
    };
    let (heap, atoms) = (&mut m.heap, &mut m.program.atoms);
    let stream = match origin {
        Origin::Text(_) => return ronri_syntax::read_term(unread, heap, atoms, &options),
        Origin::Stream(id) => streams.get_mut(id),
    };
    let read = match &conversions {
        Some(table) => ronri_syntax::read_term(&mut Converted::new(stream, table), heap, atoms, &options)?,
        None => ronri_syntax::read_term(stream, heap, atoms, &options)?,
    };
    if read.at_end {
        stream.pass_end();
    }
    Ok(read)
}

#[cold]
fn explain(m: &mut Machine, origin: Origin, error: ReadError) -> Error {
    match (error, origin) {
        (ReadError::Syntax { message, position }, _) => {
            syntax_ball(m, origin, &message, position).map_or_else(|full| full, Error::ball)
        }
        (ReadError::Io(error), Origin::Stream(id)) => io::failure(m, id, error),
        (ReadError::Io(error), Origin::Text(_)) => Error::system(error),
        (ReadError::Term(error), _) => error,
    }
}

fn syntax_ball(m: &mut Machine, origin: Origin, message: &str, position: Position) -> Result<Cell> {
    let [line, column, chars] =
        [position.line, position.column, position.chars].map(|it| Cell::int(it as i64));
    let place = match origin {
        Origin::Stream(id) => {
            let stream = m.term(id)?;
            m.compound("stream", &[stream, line, column, chars])?
        }
        Origin::Text(text) => {
            let text = m.heap.string(text)?;
            m.compound("string", &[text, chars])?
        }
    };
    let message = m.atom(message).into();
    let formal = m.compound("syntax_error", &[message])?;
    m.heap.compound(atom::ERROR, &[formal, place])
}

/// The list of `Name = Variable`.
pub(crate) fn bindings<'a>(m: &mut Machine, variables: impl Iterator<Item = &'a Variable>) -> Result<Cell> {
    let mut pairs = Vec::new();
    for variable in variables {
        let name = m.atom(&variable.name).into();
        pairs.push(m.heap.compound(atom::EQUALS, &[name, variable.cell])?);
    }
    m.heap.list(pairs)
}

/// Reads a term under the options of `read_term/2,3`, and unifies it and what they ask for.
pub(super) fn read_with_options(m: &mut Machine, origin: Origin, term: Cell, options: Cell) -> Outcome {
    let mut manner = Manner { module: m.context, double_quotes: None, spans: false };
    let (mut recovery, mut reports) = (Recovery::Throw, Vec::new());
    for setting in Setting::list(m, options, "read_option")? {
        let is_list = !matches!(m.heap.skip_list(setting.value).1, ListEnd::Other(_));
        match &*setting.name {
            "variables" | "variable_names" | "singletons" if !is_list => return Err(setting.invalid()),
            "variables" => reports.push((Report::Variables, setting.value)),
            "variable_names" => reports.push((Report::Names, setting.value)),
            "singletons" => reports.push((Report::Singletons, setting.value)),
            "term_position" => reports.push((Report::Start, setting.value)),
            "subterm_positions" => reports.push((Report::Subterms, setting.value)),
            "double_quotes" => manner.double_quotes = Some(setting.choice(m, QUOTES)?),
            "syntax_errors" => recovery = setting.choice(m, RECOVERIES)?,
            "module" => manner.module = setting.value.as_atom().ok_or_else(|| setting.invalid())?,
            _ => setting.unknown(m)?,
        }
    }
    manner.spans = reports.iter().any(|report| report.0 == Report::Subterms);
    let mut byte_offset = None;
    let read = loop {
        if let Origin::Stream(id) = origin {
            io::text_input(m, id)?;
            if reports.iter().any(|report| report.0 == Report::Start) {
                let (dialect, limit) = (m.program.dialect(manner.module), m.heap.end - m.heap.base());
                let stream = m.host.get::<Streams>().get_mut(id);
                let offset = ronri_syntax::skip_layout(stream, dialect, limit).map(|()| stream.byte_offset());
                byte_offset = Some(offset.map_err(|error| explain(m, origin, error))?);
            }
        }
        match (attempt(m, origin, manner), recovery, origin) {
            (Ok(read), ..) => break read,
            (Err(ReadError::Syntax { .. }), Recovery::Skip, Origin::Stream(_)) => m.check_interrupt()?,
            (Err(ReadError::Syntax { .. }), Recovery::Fail | Recovery::Skip, _) => return Ok(false),
            (Err(error), ..) => return Err(explain(m, origin, error)),
        }
    };
    // Everything is built before anything is bound, since unifying the term may bind its variables.
    let mut pairs = vec![(term, read.term)];
    for (report, wanted) in reports {
        let found = match report {
            Report::Variables => m.heap.list(m.heap.term_variables(read.term))?,
            Report::Names => bindings(m, read.variables.iter())?,
            Report::Singletons => bindings(m, read.singletons())?,
            Report::Start => {
                io::position_term(m, read.start, byte_offset.unwrap_or(read.start.chars as u64))?
            }
            Report::Subterms => subterm_positions(m, &read.spans)?,
        };
        pairs.push((wanted, found));
    }
    Ok(pairs.into_iter().all(|(wanted, found)| m.heap.unify(wanted, found)))
}

/// Term is the next term of the current input, or end_of_file.
#[builtin(iso)]
fn read(m: &mut Machine, term: Cell) -> Outcome {
    let stream = io::current_input(m);
    read_from(m, stream, term)
}

/// Term is the next term of Stream, or end_of_file.
#[builtin(iso, name = "read")]
fn read_from(m: &mut Machine, stream: StreamId, term: Cell) -> Outcome {
    let read = read_clause(m, stream, m.context)?;
    m.unify(term, read.term)
}

/// Reads Term from the current input; see read_term/3.
#[builtin(iso)]
fn read_term(m: &mut Machine, term: Cell, options: Cell) -> Outcome {
    let stream = io::current_input(m);
    read_with_options(m, Origin::Stream(stream), term, options)
}

/// Reads Term from Stream. The Options are variables(List), variable_names(List), singletons(List),
/// term_position(Position), subterm_positions(Positions), double_quotes(Form), syntax_errors(Action)
/// and module(Module).
#[builtin(iso, name = "read_term")]
fn read_term_from(m: &mut Machine, stream: StreamId, term: Cell, options: Cell) -> Outcome {
    read_with_options(m, Origin::Stream(stream), term, options)
}
