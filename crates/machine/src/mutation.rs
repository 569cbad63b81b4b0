//! Assignments that survive backtracking, and global variables. Their values stay on the heap: the
//! choice points that would cut a value off have their heap tops raised above it.

use crate::machine::Machine;
use ronri_term::{Atom, Attributes, Cell, Result, atom};

impl Machine {
    /// Keeps the whole present heap from being cut back to anywhere above an address.
    fn protect_heap_above(&mut self, address: usize) {
        let top = self.heap.top;
        self.choice
            .chain()
            .take_while(|choice| choice.heap_top() > address)
            .for_each(|choice| choice.set_heap_top(top));
        if self.heap.boundary > address {
            self.heap.boundary = top;
        }
    }

    /// Overwrites a heap cell with a copy of a term. Backtracking does not undo it.
    pub fn assign_permanently(&mut self, address: usize, value: Cell) -> Result<()> {
        let copy = self.heap.copy(value, Attributes::Keep)?;
        self.link_permanently(address, copy);
        Ok(())
    }

    /// Overwrites a heap cell with a term itself. Backtracking undoes only the bindings in the term.
    pub fn link_permanently(&mut self, address: usize, value: Cell) {
        if value.is_pointer() {
            self.protect_heap_above(address);
        }
        self.heap.write(address, value);
    }

    /// The address of a global variable's value, if it has been given one.
    #[inline]
    pub fn global(&self, name: Atom) -> Option<usize> {
        self.globals
            .get(&name)
            .and_then(|&holder| self.heap.as_compound(holder))
            .map(|holder| holder.address(0))
    }

    /// The address of a global variable's value, which starts as `initial`.
    pub fn make_global(&mut self, name: Atom, initial: Atom) -> Result<usize> {
        if let Some(address) = self.global(name) {
            return Ok(address);
        }
        let holder = self.heap.compound(atom::CURLY, &[initial.into()])?;
        self.protect_heap_above(0);
        self.globals.insert(name, holder);
        Ok(holder.address() + ronri_term::WORD)
    }

    pub fn remove_global(&mut self, name: Atom) {
        self.globals.remove(&name);
    }

    pub fn global_names(&self) -> Vec<Atom> {
        self.globals.keys().copied().collect()
    }
}
