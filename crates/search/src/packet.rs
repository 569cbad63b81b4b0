//! Terms on their way between machines. Each machine numbers its atoms in its own way, so a packet
//! carries the names of those that it mentions.

use ronri_machine::Machine;
use ronri_term::{Atom, Attributes, Cell, Functor, Result, WORD, stored_atoms};
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::{Hash, Hasher};

/// The atoms below this index are the same characters in every machine.
const COMMON: u32 = 256;

#[derive(Debug, PartialEq)]
pub struct Packet {
    cells: Box<[Cell]>,
    /// In order of first mention, each with the end of its name.
    atoms: Vec<(Atom, usize)>,
    names: String,
}

/// The receiver's atom for each of the sender's that differs.
pub struct Renaming(FxHashMap<Atom, Atom>);

impl Renaming {
    pub fn apply(&self, cells: &mut [Cell]) {
        let mut index = if self.0.is_empty() { cells.len() } else { 0 };
        while let Some(cell) = cells.get_mut(index) {
            index += cell.span();
            if let Some(&own) = cell.mentioned_atom().and_then(|atom| self.0.get(&atom)) {
                *cell = match cell.as_atom() {
                    Some(_) => own.into(),
                    None => Functor::new(own, Functor::from_header(*cell).arity()).header(),
                };
            }
        }
    }
}

impl Packet {
    /// Takes cells that are laid out as those of stored terms.
    pub fn new(m: &Machine, cells: Box<[Cell]>) -> Packet {
        let (mut atoms, mut names, mut seen) = (Vec::new(), String::new(), FxHashSet::default());
        // Answers repeat a few atoms very often, and this spares most of them the hashing.
        let mut recent = [0; 64];
        stored_atoms(&cells, |atom| {
            let index = atom.index();
            if index >= COMMON
                && std::mem::replace(&mut recent[index as usize % 64], index) != index
                && seen.insert(atom)
            {
                names.push_str(m.name(atom));
                atoms.push((atom, names.len()));
            }
        });
        Packet { cells, atoms, names }
    }

    pub fn of_term(m: &mut Machine, term: Cell) -> Packet {
        let mut cells = vec![term];
        m.heap.store_in_place(&mut cells, 0, Attributes::Drop);
        Packet::new(m, cells.into())
    }

    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn bytes(&self) -> usize {
        size_of::<Packet>() + size_of_val(&*self.cells) + size_of_val(&*self.atoms) + self.names.len()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        let starts = std::iter::once(0).chain(self.atoms.iter().map(|it| it.1));
        starts.zip(&self.atoms).map(|(start, &(_, end))| &self.names[start..end])
    }

    /// It holds until the running built-in returns.
    pub fn renaming(&self, m: &mut Machine) -> Renaming {
        let pairs = self.atoms.iter().zip(self.names()).map(|(&(atom, _), name)| (atom, m.atom(name)));
        Renaming(pairs.filter(|(theirs, own)| theirs != own).collect())
    }

    /// Copies the cells to a machine's heap, and gives the address of the first.
    pub fn load_cells(&self, m: &mut Machine) -> Result<usize> {
        let (renaming, base) = (self.renaming(m), m.heap.load_cells(&self.cells)?);
        renaming.apply(m.heap.slice_mut(base, self.cells.len()));
        Ok(base)
    }

    pub fn load(&self, m: &mut Machine) -> Result<Cell> {
        self.load_cells(m).map(|root| m.heap.read(root))
    }

    /// A number that is the same for the same term in every machine, and for no other in practice.
    pub fn digest(&self) -> u128 {
        let numbers = self.atoms.iter().zip(COMMON..).map(|(it, index)| (it.0, Atom::from_index(index)));
        let mut cells = self.cells.clone();
        Renaming(numbers.collect()).apply(&mut cells);
        let mut hasher = std::hash::DefaultHasher::new();
        cells.hash(&mut hasher);
        self.names().for_each(|name| name.hash(&mut hasher));
        let low = hasher.finish();
        (cells.len() * WORD).hash(&mut hasher);
        u128::from(hasher.finish()) << 64 | u128::from(low)
    }
}
