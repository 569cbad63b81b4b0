//! The term that the read option `subterm_positions` gives. Its numbers count characters.

use ronri_machine::Machine;
use ronri_syntax::{Position, Shape, Span};
use ronri_term::{Cell, Result, atom};

fn offset(position: Position) -> Cell {
    Cell::int(position.chars as i64)
}

/// Folds spans, which come with the parts before the whole, into one term.
pub(super) fn subterm_positions(m: &mut Machine, spans: &[Span]) -> Result<Cell> {
    let mut stack: Vec<Cell> = Vec::new();
    for span in spans {
        let (from, to) = (offset(span.start), offset(span.end));
        let mut take = |count: usize| stack.split_off(stack.len() - count);
        let term = match span.shape {
            Shape::Primitive | Shape::Name => m.heap.compound(atom::MINUS, &[from, to])?,
            Shape::Text => m.compound("string_position", &[from, to])?,
            Shape::Curly => m.compound("brace_term_position", &[from, to, take(1)[0]])?,
            Shape::Parenthesised => m.compound("parentheses_term_position", &[from, to, take(1)[0]])?,
            Shape::Dict { pairs } => {
                let parts = take(2 * pairs + 1);
                let [tag_from, tag_to] = m.heap.matching(parts[0], atom::MINUS).unwrap_or([from, to]);
                let parts = m.heap.list(parts[1..].iter().copied())?;
                m.compound("dict_position", &[from, to, tag_from, tag_to, parts])?
            }
            Shape::List { elements, has_tail } => {
                let tail = if has_tail { take(1)[0] } else { m.atom("none").into() };
                let elements = m.heap.list(take(elements))?;
                m.compound("list_position", &[from, to, elements, tail])?
            }
            Shape::Compound { arity, name } => {
                let mut parts = take(arity + 1);
                let [name_from, name_to] =
                    m.heap.matching(parts.remove(name), atom::MINUS).unwrap_or([from, to]);
                let arguments = m.heap.list(parts)?;
                m.compound("term_position", &[from, to, name_from, name_to, arguments])?
            }
        };
        stack.push(term);
    }
    Ok(stack.pop().unwrap_or(Cell::NIL))
}
