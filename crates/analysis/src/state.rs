//! Abstract terms and their unification. They are laid out like the heap, may be cyclic, and end in
//! leaves that stand for unknown terms. Two leaves can have a variable in common only if they are in one group.

use crate::kinds::Kinds;
use ronri_term::{Cell, Functor};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

/// The index of a node.
pub(crate) type Id = usize;
pub(crate) type Ids = SmallVec<[Id; 8]>;

/// A walk starts to remember the compounds it has seen after this many, since it may be on a cycle.
const UNWATCHED_STEPS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    /// A variable of the clause before its first occurrence.
    Unused,
    Link(u32),
    Leaf(Leaf),
    /// An atom or a small integer.
    Constant(Cell),
    /// A functor and the first of its arguments, which lie side by side.
    Compound(Functor, u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Leaf {
    pub kinds: Kinds,
    pub ground: bool,
    /// Zero if it shares with nothing; otherwise one more than the index of a past or present member.
    pub group: u32,
}

impl Leaf {
    /// An unbound variable that has no attributes and that nothing binds unseen.
    pub const FREE: Leaf = Leaf { kinds: Kinds::VARIABLE, ground: false, group: 0 };
    pub const ANY: Leaf = Leaf { kinds: Kinds::ANY, ground: false, group: 0 };

    pub fn new(kinds: Kinds, ground: bool) -> Leaf {
        let kinds = if ground { kinds & Kinds::BOUND } else { kinds.closed() };
        Leaf { kinds, ground: ground || kinds.within(Kinds::ATOMIC), group: 0 }
    }

    pub fn is_free(self) -> bool {
        self.kinds == Kinds::VARIABLE
    }
}

/// Whether a unification or test succeeds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Holds {
    Never,
    Maybe,
    Always,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct State {
    pub nodes: Vec<Node>,
}

/// Building and reading.
impl State {
    pub fn with_roots(count: usize) -> State {
        let mut nodes = Vec::with_capacity(2 * count + 8);
        nodes.resize(count, Node::Unused);
        State { nodes }
    }

    pub fn push(&mut self, node: Node) -> Id {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    pub fn leaf(&mut self, leaf: Leaf) -> Id {
        self.push(Node::Leaf(leaf))
    }

    pub fn compound(&mut self, functor: Functor, arguments: &[Id]) -> Id {
        let first = self.nodes.len() as u32;
        self.nodes.extend(arguments.iter().map(|&argument| Node::Link(argument as u32)));
        self.push(Node::Compound(functor, first))
    }

    /// Adds a copy of another state with variables of its own, and gives the index of its first node.
    pub fn import(&mut self, other: &State) -> Id {
        let base = self.nodes.len() as u32;
        self.nodes.extend(other.nodes.iter().map(|&node| match node {
            Node::Link(target) => Node::Link(base + target),
            Node::Compound(functor, first) => Node::Compound(functor, base + first),
            Node::Leaf(leaf) if leaf.group != 0 => Node::Leaf(Leaf { group: base + leaf.group, ..leaf }),
            _ => node,
        }));
        base as Id
    }

    pub fn resolve(&self, mut id: Id) -> Id {
        while let Node::Link(target) = self.nodes[id] {
            id = target as Id;
        }
        id
    }

    pub fn node(&self, id: Id) -> Node {
        self.nodes[self.resolve(id)]
    }

    /// The functor and arguments of a known atom or compound.
    pub fn callable(&self, id: Id) -> Option<(Functor, Ids)> {
        match self.node(id) {
            Node::Constant(constant) => Some((Functor::new(constant.as_atom()?, 0), Ids::new())),
            Node::Compound(functor, first) => {
                Some((functor, (first as Id..).take(functor.arity()).collect()))
            }
            _ => None,
        }
    }

    /// The first argument of a compound that is known to have a functor.
    pub fn matching(&self, id: Id, wanted: Functor) -> Option<Id> {
        match self.node(id) {
            Node::Compound(functor, first) if functor == wanted => Some(first as Id),
            _ => None,
        }
    }

    /// The known elements of a list, and what follows them. On a cyclic list that is a list cell.
    pub fn elements(&self, mut list: Id) -> (Ids, Id) {
        let mut elements = Ids::new();
        while let Some(head) =
            self.matching(list, Functor::LIST).filter(|_| elements.len() < self.nodes.len())
        {
            elements.push(head);
            list = head + 1;
        }
        (elements, self.resolve(list))
    }

    pub fn kinds(&self, id: Id) -> Kinds {
        match self.node(id) {
            Node::Leaf(leaf) => leaf.kinds,
            Node::Constant(constant) => Kinds::of_constant(constant),
            Node::Compound(Functor::LIST, _) => match self.nodes[self.elements(id).1] {
                Node::Constant(Cell::NIL) => Kinds::FULL_LIST,
                Node::Leaf(end) if end.kinds.within(Kinds::LIST) => Kinds::FULL_LIST,
                _ => Kinds::LIST_CELL,
            },
            Node::Compound(..) => Kinds::STRUCTURE,
            Node::Unused | Node::Link(_) => Kinds::VARIABLE,
        }
    }

    /// Adds the leaves of a term that may not be ground, some of them more than once.
    pub fn gather(&self, id: Id, leaves: &mut Ids) {
        let mut later: Ids = smallvec![id];
        let (mut seen, mut steps) = (FxHashSet::default(), 0);
        while let Some(id) = later.pop() {
            let id = self.resolve(id);
            match self.nodes[id] {
                Node::Leaf(leaf) if !leaf.ground => leaves.push(id),
                Node::Compound(functor, first) => {
                    steps += 1;
                    if steps < UNWATCHED_STEPS || seen.insert(id) {
                        later.extend((first as Id..).take(functor.arity()));
                    }
                }
                _ => {}
            }
        }
    }

    pub fn open_leaves(&self, terms: &[Id]) -> Ids {
        let mut leaves = Ids::new();
        terms.iter().for_each(|&term| self.gather(term, &mut leaves));
        leaves
    }

    pub fn is_ground(&self, id: Id) -> bool {
        match self.node(id) {
            Node::Leaf(leaf) => leaf.ground,
            _ => self.open_leaves(&[id]).is_empty(),
        }
    }

    pub fn is_free(&self, id: Id) -> bool {
        matches!(self.node(id), Node::Leaf(leaf) if leaf.is_free())
    }

    pub fn group(&self, leaf: Id) -> u32 {
        if let Node::Leaf(leaf) = self.nodes[leaf] { leaf.group } else { 0 }
    }
}

/// Binding.
impl State {
    /// Changes some leaves and all that share with them.
    fn update_sharers(&mut self, leaves: &[Id], change: impl Fn(&mut Leaf)) {
        let mut groups: SmallVec<[u32; 8]> = leaves.iter().map(|&leaf| self.group(leaf)).collect();
        groups.retain(|group| *group != 0);
        if !groups.is_empty() {
            groups.sort_unstable();
            for node in &mut self.nodes {
                if let Node::Leaf(leaf) = node
                    && groups.binary_search(&leaf.group).is_ok()
                {
                    change(leaf);
                }
            }
        }
        for &id in leaves {
            if let Node::Leaf(leaf) = &mut self.nodes[id] {
                change(leaf);
            }
        }
    }

    /// Notes that the variables in some open leaves may have been bound.
    fn release(&mut self, leaves: &[Id]) {
        self.update_sharers(leaves, |leaf| leaf.kinds = if leaf.is_free() { Kinds::ANY } else { leaf.kinds });
    }

    /// Notes that some open leaves may have variables in common.
    pub fn entangle(&mut self, leaves: &[Id]) {
        if let [first, _, ..] = *leaves {
            let group = Some(self.group(first)).filter(|&group| group != 0).unwrap_or(first as u32 + 1);
            self.update_sharers(leaves, |leaf| leaf.group = group);
        }
    }

    /// Notes that anything may have been bound in some terms, to anything, including their other parts.
    pub fn disturb(&mut self, terms: &[Id]) {
        let leaves = self.open_leaves(terms);
        self.release(&leaves);
        self.entangle(&leaves);
    }

    fn mark_ground(&mut self, leaves: &[Id]) {
        for &id in leaves {
            if let Node::Leaf(leaf) = &mut self.nodes[id] {
                *leaf = Leaf::new(leaf.kinds, true);
            }
        }
    }

    /// Takes a term to be ground without binding anything, unless it is sure to hold a variable.
    pub fn assume_ground(&mut self, id: Id) -> bool {
        let leaves = self.open_leaves(&[id]);
        let possible = !leaves.iter().any(|&leaf| self.is_free(leaf));
        if possible {
            self.mark_ground(&leaves);
        }
        possible
    }

    /// Takes a term to be of some kinds without binding anything, and says whether it can be.
    pub fn narrow(&mut self, id: Id, kinds: Kinds) -> bool {
        let (id, kinds) = (self.resolve(id), self.kinds(id) & kinds);
        if let Node::Leaf(leaf) = &mut self.nodes[id]
            && kinds != Kinds::NONE
        {
            let narrowed = Leaf::new(kinds, leaf.ground);
            *leaf = if narrowed.ground { narrowed } else { Leaf { group: leaf.group, ..narrowed } };
        }
        kinds != Kinds::NONE
    }

    /// Drops all that is known of the terms in use, as destructive assignment may have changed any cell,
    /// even the one that a variable lives in. The `kept` nodes are out of its reach.
    pub fn forget(&mut self, kept: &[Id]) {
        let saved: Vec<Node> = kept.iter().map(|&id| self.nodes[id]).collect();
        let mut group = 0;
        for (id, node) in self.nodes.iter_mut().enumerate().filter(|(_, node)| **node != Node::Unused) {
            if group == 0 && !kept.contains(&id) {
                group = id as u32 + 1;
            }
            *node = Node::Leaf(Leaf { group, ..Leaf::ANY });
        }
        kept.iter().zip(saved).for_each(|(&id, node)| self.nodes[id] = node);
    }

    pub fn unify(&mut self, a: Id, b: Id) -> Holds {
        let mut later: SmallVec<[(Id, Id); 8]> = smallvec![(a, b)];
        let (mut seen, mut steps, mut holds) = (FxHashSet::default(), 0, Holds::Always);
        while let Some((a, b)) = later.pop().filter(|_| holds != Holds::Never) {
            let (a, b) = (self.resolve(a), self.resolve(b));
            holds = holds.min(match (self.nodes[a], self.nodes[b]) {
                _ if a == b => Holds::Always,
                (_, Node::Leaf(leaf)) if leaf.is_free() => self.bind(b, a),
                (Node::Leaf(leaf), _) if leaf.is_free() => self.bind(a, b),
                (_, Node::Leaf(leaf)) => self.meet(b, leaf, a),
                (Node::Leaf(leaf), _) => self.meet(a, leaf, b),
                (Node::Compound(f, x), Node::Compound(g, y)) if f == g => {
                    steps += 1;
                    if steps < UNWATCHED_STEPS || seen.insert((a, b)) {
                        later.extend((x as Id..).zip(y as Id..).take(f.arity()));
                    }
                    Holds::Always
                }
                (a, b) if a == b => Holds::Always,
                _ => Holds::Never,
            });
        }
        holds
    }

    /// Binds a free leaf. Whatever holds or aliases it comes to share with the term.
    fn bind(&mut self, variable: Id, term: Id) -> Holds {
        if self.group(variable) != 0 {
            if !self.is_free(term) {
                self.release(&[variable]);
            }
            let mut leaves = self.open_leaves(&[term]);
            leaves.push(variable);
            self.entangle(&leaves);
        }
        self.nodes[variable] = Node::Link(term as u32);
        Holds::Always
    }

    /// Unifies a leaf that may be bound with a term that is not free.
    fn meet(&mut self, id: Id, leaf: Leaf, term: Id) -> Holds {
        let kinds = leaf.kinds & self.kinds(term);
        if kinds == Kinds::NONE {
            return Holds::Never;
        }
        let mut leaves = self.open_leaves(&[term]);
        let ground = leaf.ground || leaves.is_empty() || kinds.within(Kinds::ATOMIC);
        leaves.extend((!leaf.ground).then_some(id));
        self.release(&leaves);
        if ground {
            self.mark_ground(&leaves)
        } else {
            self.entangle(&leaves)
        }
        self.nodes[id] = Node::Link(term as u32);
        let possible = match self.nodes[term] {
            Node::Compound(..) if kinds == Kinds::FULL_LIST => {
                self.narrow(self.elements(term).1, Kinds::LIST)
            }
            _ => self.narrow(term, kinds),
        };
        if possible { Holds::Maybe } else { Holds::Never }
    }
}
