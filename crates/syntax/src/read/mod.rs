//! Reading one term from a source. However it turns out, the source is left just after the full stop.
//!
//! The parser works on text that is already buffered. If it runs out, or meets an error, the source
//! is filled until the full stop is in the buffer and the parser starts again, so no clause is parsed
//! more than twice and an interactive source is never asked for more than it has.

mod complaints;
mod conversion;
mod lexer;
mod numeral;
mod parser;
mod spans;

pub use conversion::Converted;
pub use numeral::parse_number;
pub use spans::{Shape, Span};

use crate::operators::Scope;
use crate::quotes::Quotes;
use crate::source::{Position, Source};
use compact_str::CompactString;
use lexer::{Fault, Kind, Lexer};
use parser::{Failure, Parser};
use ronri_term::{Atoms, Cell, Dialect, Error, Heap, atom};
use spans::Cursor;

/// What governs the reading of a term.
#[derive(Clone, Copy)]
pub struct ReadOptions<'a> {
    pub operators: Scope<'a>,
    pub dialect: Dialect,
    pub double_quotes: Quotes,
    /// Whether to fill `Read::spans`.
    pub spans: bool,
    /// Whether the term may end with the text. The source must then have all its text buffered.
    pub full_stop_optional: bool,
}

/// A variable with a name other than `_`.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: CompactString,
    pub cell: Cell,
    pub occurrences: usize,
    /// Where it first occurs.
    pub position: Position,
}

/// A term and what is known of its text.
#[derive(Clone, Debug)]
pub struct Read {
    /// The term, or `end_of_file` if only layout was left.
    pub term: Cell,
    /// Whether only layout was left.
    pub at_end: bool,
    /// The place of the first token.
    pub start: Position,
    /// In order of first occurrence.
    pub variables: Vec<Variable>,
    /// Empty unless asked for. The whole term's span is the last.
    pub spans: Vec<Span>,
    /// Whether the text has `Dict.key`.
    pub has_access: bool,
}

impl Read {
    /// The named variables that occur once, including those such as `_X`.
    pub fn singletons(&self) -> impl Iterator<Item = &Variable> {
        self.variables.iter().filter(|variable| variable.occurrences == 1)
    }
}

/// Why no term was read.
#[derive(Debug)]
pub enum ReadError {
    Syntax {
        message: String,
        position: Position,
    },
    Io(std::io::Error),
    /// The term is too large.
    Term(Error),
}

/// Reads the next term onto the heap.
pub fn read_term(
    source: &mut dyn Source,
    heap: &mut Heap,
    atoms: &mut Atoms,
    options: &ReadOptions,
) -> Result<Read, ReadError> {
    let (origin, mut complete) = (source.position(), options.full_stop_optional);
    let mut outcome = parse(source.buffered(), origin, complete, heap, atoms, options);
    let mut end = 0;
    if outcome.is_err() {
        (end, complete) = buffer_clause(source, options.dialect, heap.end - heap.base())?;
        outcome = parse(source.buffered(), origin, complete, heap, atoms, options);
    }
    let (result, end) = match outcome {
        Ok((read, end)) => (Ok(read), end),
        Err(Failure::Term(error)) => (Err(ReadError::Term(error)), end),
        Err(Failure::Syntax(fault)) => {
            let (text, Fault { offset, mut message }) = (source.buffered(), *fault);
            let (dialect, name) = match options.dialect {
                Dialect::Iso => (Dialect::Swi, "swi"),
                Dialect::Swi => (Dialect::Iso, "iso"),
            };
            if parse(text, origin, complete, heap, atoms, &ReadOptions { dialect, ..*options }).is_ok() {
                message += &format!(" (the {name} dialect accepts this: use `:- expects_dialect({name}).`)");
            }
            (Err(ReadError::Syntax { message, position: origin.after(&text[..offset]) }), end)
        }
    };
    source.consume(end);
    result
}

/// Consumes the layout and comments before the next term.
pub fn skip_layout(source: &mut dyn Source, dialect: Dialect, limit: usize) -> Result<(), ReadError> {
    let (_, complete) = buffer_clause(source, dialect, limit)?;
    let first = Lexer::new(source.buffered(), 0, dialect, complete).token();
    source.consume(first.start);
    Ok(())
}

/// The first term in a text, and the offset after its full stop.
fn parse(
    text: &str,
    origin: Position,
    complete: bool,
    heap: &mut Heap,
    atoms: &mut Atoms,
    options: &ReadOptions,
) -> Result<(Read, usize), Failure> {
    let top = heap.top;
    let mut parser = Parser::new(heap, atoms, options, Lexer::new(text, 0, options.dialect, complete));
    let (first, at_end) = (parser.token.start, complete && parser.token.kind == Kind::Exhausted);
    let term = match if at_end { Ok(atom::END_OF_FILE.into()) } else { parser.clause() } {
        Ok(term) => term,
        Err(failure) => {
            heap.top = top;
            return Err(failure);
        }
    };
    let mut cursor = Cursor::new(text, origin);
    let (start, mut variables) = (cursor.advance_to(first), parser.variables);
    for variable in &mut variables {
        variable.position = cursor.advance_to(variable.position.chars);
    }
    let spans = if options.spans { spans::locate(&parser.extents, text, origin) } else { Vec::new() };
    Ok((Read { term, at_end, start, variables, spans, has_access: parser.has_access }, parser.token.end))
}

/// Fills the source until it holds a full stop or has no more to give, which the flag tells. Gives the
/// length of the clause.
fn buffer_clause(
    source: &mut dyn Source,
    dialect: Dialect,
    limit: usize,
) -> Result<(usize, bool), ReadError> {
    // No token before this offset can change when more text arrives.
    let (mut settled, mut complete) = (0, false);
    loop {
        let mut lexer = Lexer::new(source.buffered(), settled, dialect, complete);
        loop {
            let token = lexer.token();
            match token.kind {
                Kind::End => return Ok((token.end, complete)),
                Kind::Exhausted if complete => return Ok((token.end, complete)),
                Kind::Exhausted => break,
                Kind::Punctuation(_) => settled = token.end,
                _ if token.spaced => settled = token.start,
                _ => {}
            }
        }
        // Text without a dot cannot end the clause, so it is not worth a scan.
        loop {
            let length = source.buffered().len();
            if length > limit {
                source.consume(length);
                return Err(ReadError::Term(Error::resource("memory")));
            }
            complete = !source.fill().map_err(ReadError::Io)?;
            if complete || source.buffered().as_bytes()[length.saturating_sub(1)..].contains(&b'.') {
                break;
            }
        }
    }
}
