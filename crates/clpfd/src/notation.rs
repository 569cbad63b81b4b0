//! Domains as terms, such as `1..3 \/ 7`, and the limit on reading a term that is cyclic or vastly shared.

use crate::domain::{Domain, Interval};
use crate::store::Solver;
use ronri_machine::Machine;
use ronri_term::{Cell, Error, Result, atom};

/// The count of the steps taken over a term.
pub struct Budget {
    term: Cell,
    /// What the term should be, for the error if it is cyclic.
    expected: &'static str,
    steps: usize,
}

impl Budget {
    const SUSPICIOUS: usize = 1 << 12;
    /// How many more steps may be taken than the heap could spell out.
    const SHARED: usize = 1 << 20;

    pub fn new(term: Cell, expected: &'static str) -> Budget {
        Budget { term, expected, steps: 0 }
    }

    #[inline]
    pub fn spend(&mut self, m: &mut Machine) -> Result<()> {
        self.steps += 1;
        if self.steps < Budget::SUSPICIOUS { Ok(()) } else { self.check(m) }
    }

    fn check(&self, m: &mut Machine) -> Result<()> {
        if self.steps == Budget::SUSPICIOUS && !m.heap.is_acyclic(self.term) {
            Err(Error::domain(self.expected, self.term))
        } else if self.steps > Budget::SHARED + m.bytes_used()[0] / ronri_term::WORD {
            Err(Error::resource("expression_size"))
        } else {
            m.check_interrupt()
        }
    }
}

pub fn read_domain(solver: &mut Solver, whole: Cell) -> Result<Domain> {
    const EXPECTED: &str = "clpfd_domain";
    enum Task {
        Read(Cell),
        /// Replaces the intervals from this position on by their complement.
        Complement(usize),
    }
    let range = solver.m.atom("..");
    let (mut tasks, mut budget) = (smallvec::SmallVec::<[Task; 4]>::new(), Budget::new(whole, EXPECTED));
    let mut intervals = smallvec::SmallVec::<[Interval; 2]>::new();
    tasks.push(Task::Read(whole));
    while let Some(task) = tasks.pop() {
        budget.spend(solver.m)?;
        let heap = &solver.m.heap;
        let malformed = || match heap.is_ground(whole) {
            true => Error::domain(EXPECTED, whole),
            false => Error::instantiation(),
        };
        match task {
            Task::Complement(start) => {
                let inner: Domain = intervals.drain(start..).collect();
                intervals.extend(inner.complement().intervals().iter().cloned());
            }
            Task::Read(term) => {
                if let Some([low, high]) = heap.matching(term, range) {
                    let end =
                        |end, infinity| solver.as_bound(end).filter(|it| it.is_finite() || it == infinity);
                    let ends = end(low, &Interval::ALL.low).zip(end(high, &Interval::ALL.high));
                    intervals.push(ends.map(|(low, high)| Interval::new(low, high)).ok_or_else(malformed)?);
                } else if let Some([left, right]) = heap.matching(term, atom::BIT_OR) {
                    tasks.extend([Task::Read(right), Task::Read(left)]);
                } else if let Some([inner]) = heap.matching(term, atom::BACKSLASH) {
                    tasks.extend([Task::Complement(intervals.len()), Task::Read(inner)]);
                } else {
                    intervals.push(Interval::point(solver.as_integer(term).ok_or_else(malformed)?));
                }
            }
        }
    }
    Ok(intervals.into_iter().collect())
}

/// The shortest term for a domain. That of the empty one is `1..0`.
pub fn domain_term(solver: &mut Solver, domain: &Domain) -> Result<Cell> {
    let mut whole = None;
    for interval in domain.intervals() {
        let (low, high) = (solver.cell(&interval.low)?, solver.cell(&interval.high)?);
        let part = if interval.value().is_some() { low } else { solver.m.compound("..", &[low, high])? };
        whole = Some(whole.map_or(Ok(part), |left| solver.m.heap.compound(atom::BIT_OR, &[left, part]))?);
    }
    whole.map_or_else(|| solver.m.compound("..", &[Cell::int(1), Cell::int(0)]), Ok)
}
