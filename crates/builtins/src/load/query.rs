//! What the toplevel needs to read a query that is still being typed, and to show its answer.

use crate::io::{self, Streams};
use crate::syntax;
use ronri_machine::{Machine, Outcome, Text};
use ronri_macros::builtin;
use ronri_syntax::Source;
use ronri_term::{Cell, atom};

/// Result is `blank`, `incomplete`, query(Goal, Bindings) or invalid(Error) for the first query in
/// Text, and Rest is the text after it.
#[builtin(name = "$parse_query")]
fn parse_query(m: &mut Machine, text: Text, result: Cell, rest: Cell) -> Outcome {
    // The reader stops after a full stop, so these line ends are left only if it found one.
    let stream = io::open_text(m, format!("{}\n\n", &*text));
    let read = syntax::read_clause(m, stream, atom::USER);
    let left = m.host.get::<Streams>().get_mut(stream).buffered().to_owned();
    io::close(m, stream)?;
    let found = match read {
        Ok(read) if read.at_end => m.atom("blank").into(),
        Ok(read) => {
            let bindings = syntax::bindings(m, read.variables.iter())?;
            m.compound("query", &[read.term, bindings])?
        }
        Err(_) if left.is_empty() => m.atom("incomplete").into(),
        Err(error) => {
            let ball = m.error_term(&error, None);
            m.compound("invalid", &[ball])?
        }
    };
    let left = m.heap.string(left.trim())?;
    Ok(m.unify(result, found)? && m.unify(rest, left)?)
}

/// Every cycle in Term passes through one of the compounds in Cuts.
#[builtin(name = "$cut_points")]
fn cut_points(m: &mut Machine, term: Cell, cuts: Cell) -> Outcome {
    let found = ronri_syntax::cut_points(&m.heap, term);
    m.unify(cuts, found)
}
