//! What the readers of CSV and JSON share: input, the heap and the atoms at once, and their errors.

use super::access::{failure, text_input};
use super::input::Input;
use super::stream::Channel;
use super::table::{StreamId, Streams};
use dashu_int::IBig;
use ronri_machine::Machine;
use ronri_syntax::Position;
use ronri_term::{Atoms, Error, Heap, Number, Result};
use std::io;

/// Why data could not be read.
pub(super) enum Fault {
    /// What is wrong with the text, and where.
    Syntax(String, Position),
    Io(io::Error),
    Term(Error),
}

impl From<io::Error> for Fault {
    fn from(error: io::Error) -> Fault {
        Fault::Io(error)
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Fault {
        Fault::Term(error)
    }
}

/// Makes terms from the text of a stream.
pub(super) struct Reader<'a> {
    pub input: &'a mut Input,
    pub heap: &'a mut Heap,
    pub atoms: &'a mut Atoms,
}

/// Runs a reader on a stream. A syntax error has the form of those of `read_term/2`.
pub(super) fn read_data<T>(
    m: &mut Machine,
    id: StreamId,
    read: impl FnOnce(Reader) -> Result<T, Fault>,
) -> Result<T> {
    text_input(m, id)?;
    let result = match &mut m.host.get::<Streams>().get_mut(id).channel {
        Channel::Input(input) => read(Reader { input, heap: &mut m.heap, atoms: &mut m.program.atoms }),
        Channel::Output(_) => Err(Fault::Io(io::ErrorKind::Unsupported.into())),
    };
    match result {
        Ok(value) => Ok(value),
        Err(Fault::Io(error)) => Err(failure(m, id, error)),
        Err(Fault::Term(error)) => Err(error),
        Err(Fault::Syntax(message, position)) => Err(syntax_error(m, id, &message, position)?),
    }
}

fn syntax_error(m: &mut Machine, id: StreamId, message: &str, position: Position) -> Result<Error> {
    let message = m.atom(message).into();
    let place = [m.term(id)?, m.term(position.line)?, m.term(position.column)?, m.term(position.chars)?];
    let parts = [m.compound("syntax_error", &[message])?, m.compound("stream", &place)?];
    m.compound("error", &parts).map(Error::ball)
}

/// The value of a decimal numeral such as `-12`, `1.5` or `2E+06`, if it has a finite one. Prolog's other
/// notations are not numbers in data: `0x1F` and `1r3` may well be part numbers.
pub(super) fn decimal_number(text: &str) -> Option<Number> {
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text).as_bytes();
    if !digits.first()?.is_ascii_digit() || !digits.last()?.is_ascii_digit() {
        None
    } else if digits.iter().all(u8::is_ascii_digit) {
        text.parse().map(Number::Int).or_else(|_| text.parse::<IBig>().map(Number::from)).ok()
    } else {
        text.parse().ok().filter(|value: &f64| value.is_finite()).map(Number::Float)
    }
}
