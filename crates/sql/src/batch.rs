//! Rows as a chain of terms on the heap, and the goal that backtracks through them.
//!
//! Each width has a predicate of its own, so that unifying a row is inline code. For two columns it is:
//!
//! ```prolog
//! '$sql_rows'(row(A, B, _), A, B).
//! '$sql_rows'(row(_, _, More), A, B) :- '$sql_rows'(More, A, B).
//! '$sql_rows'(last(A, B, _), A, B).
//! ```

use ronri_machine::{Machine, Origin, Placement};
use ronri_term::{Atom, Cell, Functor, Result, Tag, WORD, atom};

/// A batch ends once its terms and atoms take this many bytes.
const MAX_BYTES: usize = 32 << 10;

pub struct Batch {
    predicate: Atom,
    row: Functor,
    last: Functor,
    count: usize,
    /// The addresses of the first and the newest row.
    first: usize,
    newest: usize,
    atom_bytes: usize,
}

impl Batch {
    pub fn new(m: &mut Machine, width: usize) -> Result<Batch> {
        let [row, last] = ["row", "last"].map(|name| Functor::new(m.atom(name), width + 1));
        let predicate = m.atom("$sql_rows");
        if m.program.resolve(atom::SYSTEM, Functor::new(predicate, width + 1)).is_none() {
            define(m, predicate, row, last)?;
        }
        let (top, atom_bytes) = (m.heap.top, m.program.atoms.recent_bytes());
        Ok(Batch { predicate, row, last, count: 0, first: top, newest: top, atom_bytes })
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    #[inline]
    pub fn is_full(&self, m: &Machine, limit: usize) -> bool {
        self.count == limit
            || m.heap.top - self.first + m.program.atoms.recent_bytes() - self.atom_bytes > MAX_BYTES
    }

    /// Adds a row, whose values `fill` writes from an address on. After an error no more may be added.
    #[inline(always)]
    pub fn add(
        &mut self,
        m: &mut Machine,
        fill: impl FnOnce(&mut Machine, usize) -> Result<()>,
    ) -> Result<()> {
        let link = self.row.arity() * WORD;
        let address = m.heap.allocate(self.row.arity() + 1)?;
        if let Err(error) = fill(m, address + WORD) {
            // The collector may scan these cells, and the error may have terms above them.
            m.heap.slice_mut(address, self.row.arity() + 1).fill(Cell::NIL);
            return Err(error);
        }
        m.heap.write(address, self.row.header());
        m.heap.write(self.newest + link, Cell::pointer(address, Tag::Struct));
        m.heap.write(address + link, Cell::NIL);
        (self.newest, self.count) = (address, self.count + 1);
        Ok(())
    }

    /// The goal that unifies some terms with the values of each row, of which there is at least one.
    pub fn goal(self, m: &mut Machine, parts: &[Cell]) -> Result<Cell> {
        m.heap.write(self.newest, self.last.header());
        m.heap.compound(self.predicate, &[&[Cell::pointer(self.first, Tag::Struct)], parts].concat())
    }
}

#[cold]
fn define(m: &mut Machine, predicate: Atom, row: Functor, last: Functor) -> Result<()> {
    let mut variables = || (1..row.arity()).map(|_| m.heap.variable()).collect::<Result<Vec<_>>>();
    let (values, others) = (variables()?, variables()?);
    let more = m.heap.variable()?;
    let mut link =
        |functor: Functor, values: &[Cell]| m.heap.compound(functor.name(), &[values, &[more]].concat());
    let chains = [link(row, &values)?, link(row, &others)?, more, link(last, &values)?];
    let [this, passed, next, only] =
        chains.map(|chain| m.heap.compound(predicate, &[&[chain], &values[..]].concat()));
    for clause in [this?, m.heap.compound(atom::NECK, &[passed?, next?])?, only?] {
        m.add_clause(atom::SYSTEM, clause, Placement::Last, Origin::Source { file: atom::SYSTEM, line: 0 })?;
    }
    Ok(())
}
