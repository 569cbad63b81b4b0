//! Terms to atoms and strings, and back.

use super::read::{Origin, read_with_options};
use super::write::Style;
use crate::text::any_text;
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_syntax::Quotes;
use ronri_term::Cell;

/// Reads the term if there is a text, and otherwise writes it as the kind of text that `form` says.
fn convert(m: &mut Machine, term: Cell, text: Cell, options: Cell, form: Quotes) -> Outcome {
    if !text.is_var() {
        return read_term_from_atom(m, text, term, options);
    }
    let mut written = String::new();
    Style::standard(m, true).with_options(m, options)?.append(m, term, &mut written)?;
    let written = form.term(&mut m.heap, &mut m.program.atoms, &written)?;
    m.unify(text, written)
}

/// Atom is the text of Term. If Atom is given it is read, and otherwise Term is written with quotes.
#[builtin]
fn term_to_atom(m: &mut Machine, term: Cell, atom: Cell) -> Outcome {
    convert(m, term, atom, Cell::NIL, Quotes::Atom)
}

/// String is the text of Term. If String is given it is read, and otherwise Term is written with quotes.
#[builtin]
fn term_string(m: &mut Machine, term: Cell, string: Cell) -> Outcome {
    convert(m, term, string, Cell::NIL, Quotes::String)
}

/// Like term_string/2, with the Options of read_term/3 or write_term/3.
#[builtin(name = "term_string")]
fn term_string_with_options(m: &mut Machine, term: Cell, string: Cell, options: Cell) -> Outcome {
    convert(m, term, string, options, Quotes::String)
}

/// Term is read from the text Atom, and Bindings lists its variables as Name = Variable.
#[builtin]
fn atom_to_term(m: &mut Machine, atom: Cell, term: Cell, bindings: Cell) -> Outcome {
    let option = m.compound("variable_names", &[bindings])?;
    let options = m.heap.list([option])?;
    read_term_from_atom(m, atom, term, options)
}

/// Term is read from the text Atom, which needs no full stop, with the Options of read_term/3.
#[builtin]
fn read_term_from_atom(m: &mut Machine, atom: Cell, term: Cell, options: Cell) -> Outcome {
    let text = any_text(m, atom)?;
    read_with_options(m, Origin::Text(&text), term, options)
}
