//! One visit to the store, which lasts for one built-in, and the work that it has yet to do.

use super::queue::Queue;
use super::record::{IDLE, Kind, PROPAGATOR, Propagator, QUEUED, RETIRED};
use crate::integer::Int;
use ronri_machine::{Machine, State};
use ronri_term::{Atom, Cell, Error, Functor, Result, Tag, WORD, atom};
use rustc_hash::FxHashMap;

/// Why pruning ends early.
pub enum Stop {
    Failure,
    Error(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Stop {
        Stop::Error(error)
    }
}

pub type Pruned<T = ()> = Result<T, Stop>;

/// Buffers that are empty between two built-ins, and are kept only for their capacity.
#[derive(Default)]
pub(super) struct Agenda {
    /// The exclusions of each variable that has been fixed, and its value.
    pub fixed: Queue<(Cell, Cell)>,
    /// The cheap propagators that are due, and the costly ones.
    pub queues: [Queue<Propagator>; 2],
    /// How much each infinite domain has changed, by the address of its attribute.
    pub churn: FxHashMap<usize, usize>,
}

#[derive(Clone, Copy)]
pub(super) struct Names {
    pub module: Atom,
    pub sup: Atom,
}

#[derive(Default)]
struct Kept {
    names: Option<Names>,
    agenda: Option<Box<Agenda>>,
}

impl State for Kept {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        self.names.iter().flat_map(|names| [names.module, names.sup]).for_each(mark);
    }
}

pub struct Solver<'m> {
    pub m: &'m mut Machine,
    pub(super) names: Names,
    pub(super) agenda: Box<Agenda>,
}

impl Solver<'_> {
    /// Does some work on the store, and gives `None` if that fails. Only a control built-in may narrow domains.
    #[inline]
    pub fn visit<T>(m: &mut Machine, work: impl FnOnce(&mut Solver) -> Pruned<T>) -> Result<Option<T>> {
        let kept = m.host.get::<Kept>();
        let (names, agenda) = (kept.names, kept.agenda.take().unwrap_or_default());
        let names = names.unwrap_or_else(|| Names { module: m.atom("clpfd"), sup: m.atom("sup") });
        let mut solver = Solver { m, names, agenda };
        let result = work(&mut solver);
        while solver.next_due().is_some() {}
        let Solver { m, mut agenda, .. } = solver;
        agenda.fixed.clear();
        agenda.queues.iter_mut().for_each(Queue::clear);
        agenda.churn.clear();
        *m.host.get::<Kept>() = Kept { names: Some(names), agenda: Some(agenda) };
        match result {
            Ok(value) => Ok(Some(value)),
            Err(Stop::Failure) => Ok(None),
            Err(Stop::Error(error)) => Err(error),
        }
    }

    /// The value of a term that is an integer.
    #[inline]
    pub fn as_integer(&self, cell: Cell) -> Option<Int> {
        self.m.heap.as_number(cell).and_then(Int::from_number)
    }

    #[inline]
    pub fn integer(&self, cell: Cell) -> Result<Int> {
        self.as_integer(cell).ok_or_else(|| Error::expected("integer", self.m.heap.deref(cell)))
    }

    /// The value of a dereferenced integer, `inf` or `sup`.
    #[inline]
    pub fn as_bound(&self, cell: Cell) -> Option<Int> {
        match cell.as_atom() {
            None => self.as_integer(cell),
            Some(atom::INF) => Some(Int::Inf),
            Some(name) => (name == self.names.sup).then_some(Int::Sup),
        }
    }

    #[inline]
    pub fn cell(&mut self, value: &Int) -> Result<Cell> {
        match value {
            Int::Small(value) => self.m.heap.integer(*value),
            Int::Inf => Ok(atom::INF.into()),
            _ => value.to_number().map_or(Ok(self.names.sup.into()), |number| self.m.heap.number(&number)),
        }
    }

    /// A new propagator, which is neither due nor watching anything.
    pub fn propagator(&mut self, kind: Kind, operands: &[Cell]) -> Result<Propagator> {
        let (heap, count) = (&mut self.m.heap, operands.len());
        if count + 2 > Functor::MAX_ARITY {
            return Err(Error::representation("max_arity"));
        }
        let address = heap.allocate(3 + count)?;
        let start = [Functor::new(PROPAGATOR, 2 + count).header(), IDLE, Cell::int(kind as i64)];
        heap.slice_mut(address, 3).copy_from_slice(&start);
        heap.slice_mut(address + 3 * WORD, count).copy_from_slice(operands);
        Ok(Propagator { cell: Cell::pointer(address, Tag::Struct), count })
    }

    /// A dereferenced operand.
    #[inline(always)]
    pub fn operand(&self, propagator: Propagator, index: usize) -> Cell {
        self.m.heap.deref(self.m.heap.read(propagator.operand_address(index)))
    }

    /// The first operands, dereferenced.
    #[inline(always)]
    pub fn leading<const N: usize>(&self, propagator: Propagator) -> [Cell; N] {
        std::array::from_fn(|index| self.operand(propagator, index))
    }

    #[inline]
    pub fn schedule(&mut self, propagator: Propagator) {
        self.schedule_if(propagator, true);
    }

    /// Makes a propagator due. The mark needs no trailing, because it is gone when the visit ends.
    #[inline(always)]
    pub(super) fn schedule_if(&mut self, propagator: Propagator, condition: bool) {
        let heap = &mut self.m.heap;
        let status = heap.read(propagator.status_address());
        let is_due = condition & (status == IDLE);
        heap.write(propagator.status_address(), std::hint::select_unpredictable(is_due, QUEUED, status));
        let costly = Kind::is_costly(heap.read(propagator.kind_address()));
        self.agenda.queues[usize::from(costly)].push_if(propagator, is_due);
    }

    #[inline(always)]
    pub fn next_due(&mut self) -> Option<Propagator> {
        loop {
            let [cheap, costly] = &mut self.agenda.queues;
            let propagator = cheap.pop().or_else(|| costly.pop())?;
            if !propagator.is_retired(&self.m.heap) {
                self.m.heap.write(propagator.status_address(), IDLE);
                return Some(propagator);
            }
        }
    }

    /// The exclusions and the value of a variable that has been fixed.
    #[inline(always)]
    pub fn next_fixed(&mut self) -> Option<(Cell, Cell)> {
        self.agenda.fixed.pop()
    }

    /// Whether an infinite domain has changed. The count of such changes is what ends their propagation.
    pub fn is_counting(&self) -> bool {
        !self.agenda.churn.is_empty()
    }

    /// Ends a propagator that can remove nothing more, until backtracking.
    #[inline]
    pub fn retire(&mut self, propagator: Propagator) -> Pruned {
        if !propagator.is_retired(&self.m.heap) {
            self.m.heap.write(propagator.status_address(), IDLE);
            self.m.heap.assign(propagator.status_address(), RETIRED)?;
        }
        Ok(())
    }
}
