//! Copying terms between Rust and a heap, in time linear in their size even where parts are shared.

use super::term::{Node, Parts, Term};
use ronri_machine::Machine;
use ronri_syntax::{Operators, WriteOptions, Writer};
use ronri_term::{Atom, Atoms, Cell, Error, Heap, ListEnd, Result, View, WORD, atom};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc;

/// How many parts are copied before sharing and cycles are looked for.
const FREE_PARTS: usize = 1 << 10;

/// Copies terms to a heap. Those that one loader copies share their variables.
#[derive(Default)]
pub(super) struct Loader {
    pub variables: FxHashMap<usize, Cell>,
    /// How many occurrences of variables have been copied.
    pub occurrences: usize,
}

/// The compounds of one term that are still to be filled in, and those that are shared.
#[derive(Default)]
struct Unfilled<'a> {
    /// The address of the first item, the distance between items, and the items.
    pending: Vec<(usize, usize, &'a [Term])>,
    shared: FxHashMap<*const Parts, Cell>,
}

impl Loader {
    pub fn load(&mut self, m: &mut Machine, term: &Term) -> Result<Cell> {
        self.load_into(&mut m.heap, &mut m.program.atoms, term)
    }

    fn load_into(&mut self, heap: &mut Heap, atoms: &mut Atoms, term: &Term) -> Result<Cell> {
        let mut unfilled = Unfilled::default();
        let root = self.outline(heap, atoms, term, &mut unfilled)?;
        while let Some((first, stride, items)) = unfilled.pending.pop() {
            for (index, item) in items.iter().enumerate() {
                let cell = self.outline(heap, atoms, item, &mut unfilled)?;
                heap.write(first + index * stride, cell);
            }
        }
        Ok(root)
    }

    /// The term, with room for any arguments.
    fn outline<'a>(
        &mut self,
        heap: &mut Heap,
        atoms: &mut Atoms,
        term: &'a Term,
        unfilled: &mut Unfilled<'a>,
    ) -> Result<Cell> {
        let parts = match &term.0 {
            Node::Variable(number) => return self.variable(heap, *number),
            Node::Atom(name) => return Ok(atoms.intern(name).into()),
            Node::String(text) => return heap.string(text),
            Node::List(parts) | Node::Compound(parts) => parts,
            _ => return heap.number(&term.number().expect("every other term is a number")),
        };
        if let Some(&cell) = unfilled.shared.get(&Arc::as_ptr(parts)) {
            return Ok(cell);
        }
        let (cell, stride) = match term.0 {
            Node::List(_) => (heap.list(parts.items.iter().map(|_| Cell::NIL))?, 2 * WORD),
            _ => (heap.skeleton(atoms.intern(&parts.name), parts.items.len())?, WORD),
        };
        let first = heap.as_compound(cell).expect("a term with parts is a compound").address(0);
        unfilled.pending.push((first, stride, &parts.items));
        if Arc::strong_count(parts) > 1 {
            unfilled.shared.insert(Arc::as_ptr(parts), cell);
        }
        Ok(cell)
    }

    fn variable(&mut self, heap: &mut Heap, number: usize) -> Result<Cell> {
        self.occurrences += 1;
        match self.variables.get(&number) {
            Some(&cell) => Ok(cell),
            None => heap.variable().inspect(|&cell| _ = self.variables.insert(number, cell)),
        }
    }
}

enum Task {
    Copy(Cell),
    /// Makes a term of the last copies.
    Join {
        original: Cell,
        shape: Shape,
        count: usize,
    },
}

enum Shape {
    Compound(Atom),
    List,
    /// The last of the copies is its tail.
    PartialList,
}

/// Copies terms from a heap. Those that one reader copies number their variables together.
#[derive(Default)]
pub(super) struct Reader {
    /// In the order of their numbers.
    pub variables: Vec<Cell>,
    numbers: FxHashMap<Cell, usize>,
    parts: usize,
    /// Each compound's copy, or nothing while that is being made.
    seen: FxHashMap<Cell, Option<Term>>,
}

fn cyclic() -> Error {
    Error::representation("acyclic_term").with_message("a cyclic term cannot leave the engine")
}

impl Reader {
    pub fn read(&mut self, m: &Machine, term: Cell) -> Result<Term> {
        if let Some(leaf) = self.leaf(m, term) {
            return Ok(leaf);
        }
        let (mut tasks, mut copies) = (vec![Task::Copy(term)], Vec::new());
        while let Some(task) = tasks.pop() {
            let copy = match task {
                Task::Copy(cell) => match self.leaf(m, cell) {
                    Some(leaf) => Some(leaf),
                    None => self.open(&m.heap, m.heap.deref(cell), &mut tasks)?,
                },
                Task::Join { original, shape, count } => {
                    let joined = join(m, shape, copies.split_off(copies.len() - count));
                    if let Some(slot) = self.seen.get_mut(&original) {
                        *slot = Some(joined.clone());
                    }
                    Some(joined)
                }
            };
            copies.extend(copy);
        }
        Ok(copies.pop().expect("the root has been joined"))
    }

    /// The arguments of a compound, or none for an atom.
    pub fn arguments(&mut self, m: &Machine, term: Cell) -> Result<Vec<Term>> {
        let arguments = m.heap.as_callable(term).map_or(&[][..], |it| it.1);
        arguments.iter().map(|&argument| self.read(m, argument)).collect()
    }

    fn leaf(&mut self, m: &Machine, cell: Cell) -> Option<Term> {
        match m.heap.view(cell) {
            View::Var(variable) => Some(Term::variable(*self.numbers.entry(variable).or_insert_with(|| {
                self.variables.push(variable);
                self.variables.len() - 1
            }))),
            View::Int(value) => Some(value.into()),
            View::Atom(name) => Some(Term::atom(m.name(name))),
            View::String => m.heap.as_string(cell).map(Term::string),
            View::Float(_) | View::Big | View::Rational => m.heap.as_number(cell).map(Term::from_number),
            View::Compound(_) => None,
        }
    }

    /// Gives the earlier copy of a compound, or else plans one.
    fn open(&mut self, heap: &Heap, original: Cell, tasks: &mut Vec<Task>) -> Result<Option<Term>> {
        if self.parts > FREE_PARTS {
            if let Some(earlier) = self.seen.get(&original) {
                return earlier.clone().map(Some).ok_or_else(cyclic);
            }
            self.seen.insert(original, None);
        }
        let start = tasks.len() + 1;
        let mut plan = |shape, count| tasks.push(Task::Join { original, shape, count });
        match heap.skip_list(original) {
            (0, _) => {
                let compound = heap.as_compound(original).expect("what is no leaf is a compound");
                plan(Shape::Compound(compound.name()), compound.arity());
                tasks.extend(heap.arguments(compound).iter().copied().map(Task::Copy));
            }
            (count, ListEnd::Nil) => {
                plan(Shape::List, count);
                tasks.extend(heap.elements(original).map(Task::Copy));
            }
            (_, ListEnd::Other(tail)) if heap.as_list_cell(tail).is_some() => return Err(cyclic()),
            (count, ListEnd::Var(tail) | ListEnd::Other(tail)) => {
                plan(Shape::PartialList, count + 1);
                tasks.extend(heap.elements(original).chain([tail]).map(Task::Copy));
            }
        }
        tasks[start..].reverse();
        self.parts += tasks.len() - start;
        Ok(None)
    }
}

fn join(m: &Machine, shape: Shape, parts: Vec<Term>) -> Term {
    match shape {
        Shape::Compound(name) => Term::compound(m.name(name), parts),
        Shape::List => parts.into(),
        Shape::PartialList => (parts.into_iter().rev())
            .reduce(|tail, head| Term::compound(m.name(atom::DOT), [head, tail]))
            .expect("a partial list has a tail"),
    }
}

/// The text that `writeq/1` gives under the standard operators. Variable N is `_N`.
impl fmt::Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (mut atoms, mut room) = (Atoms::default(), 1 << 20);
        let (heap, cell, loader) = loop {
            let (mut heap, mut loader) = (Heap::new(room).map_err(|_| fmt::Error)?, Loader::default());
            match loader.load_into(&mut heap, &mut atoms, self) {
                Ok(cell) => break (heap, cell, loader),
                Err(_) => room = room.checked_mul(16).ok_or(fmt::Error)?,
            }
        };
        let names = loader.variables.iter().map(|(number, &cell)| (cell, format!("_{number}"))).collect();
        let options = WriteOptions { quoted: true, names, ..WriteOptions::default() };
        let (operators, mut text) = (Operators::new(&mut atoms), String::new());
        let scope = operators.scope(atom::USER, true);
        Writer::new(&heap, cell, options).write(&heap, &atoms, scope, &mut text, usize::MAX);
        formatter.pad(&text)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
