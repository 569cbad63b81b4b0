//! Output that becomes a term, for `with_output_to/2` and `format/3`.

use super::access::{self, close_memory, open_memory};
use super::table::{StreamId, Streams};
use ronri_machine::{FromTerm, Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result};

/// A term such as `atom(A)` that says what to make of some text.
#[derive(Clone, Copy)]
pub struct Sink {
    form: Form,
    result: Cell,
    tail: Cell,
}

#[derive(Clone, Copy)]
enum Form {
    Atom,
    String,
    Codes,
    Chars,
}

impl Sink {
    /// The sink that a term is, if it is one.
    pub fn find(m: &Machine, term: Cell) -> Option<Sink> {
        let (functor, arguments) = m.heap.as_callable(term)?;
        let form = match (m.name(functor.name()), arguments.len()) {
            ("atom", 1) => Form::Atom,
            ("string", 1) => Form::String,
            ("codes", 1 | 2) => Form::Codes,
            ("chars", 1 | 2) => Form::Chars,
            _ => return None,
        };
        Some(Sink { form, result: arguments[0], tail: arguments.get(1).copied().unwrap_or(Cell::NIL) })
    }

    pub fn unify(self, m: &mut Machine, text: &str) -> Outcome {
        let term = match self.form {
            Form::Atom => m.atom(text).into(),
            Form::String => m.heap.string(text)?,
            Form::Codes => m.heap.list_with_tail(text.chars().map(|it| Cell::int(it as i64)), self.tail)?,
            Form::Chars => m
                .heap
                .list_with_tail(text.chars().map(|it| m.program.atoms.character(it).into()), self.tail)?,
        };
        m.unify(self.result, term)
    }
}

impl FromTerm for Sink {
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Sink> {
        let error =
            || if cell.is_var() { Error::instantiation() } else { Error::domain("output_sink", cell) };
        Sink::find(m, cell).ok_or_else(error)
    }
}

/// Makes the new stream Memory the current output in place of Previous, if Sink is a sink.
#[builtin(name = "$begin_capture")]
fn begin_capture(m: &mut Machine, sink: Cell, previous: Cell, memory: Cell) -> Outcome {
    Sink::from_term(m, sink)?;
    let (old, new) = (access::current_output(m), open_memory(m));
    m.host.get::<Streams>().select(new);
    Ok(m.unify(previous, old)? && m.unify(memory, new)?)
}

/// Closes Memory and gives its text to Sink.
#[builtin(name = "$captured")]
fn captured(m: &mut Machine, memory: StreamId, sink: Sink) -> Outcome {
    let text = close_memory(m, memory);
    sink.unify(m, &text)
}

/// Closes Memory and makes Previous the current output again, each if it is still open.
#[builtin(name = "$end_capture")]
fn end_capture(m: &mut Machine, previous: Cell, memory: Cell) -> Outcome {
    if let Some(memory) = StreamId::find(m, memory) {
        close_memory(m, memory);
    }
    if let Some(previous) = StreamId::find(m, previous) {
        m.host.get::<Streams>().select(previous);
    }
    Ok(true)
}
