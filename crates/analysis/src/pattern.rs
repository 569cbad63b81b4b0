//! Patterns: states whose first nodes are some terms, cut to a size and laid out in one fixed way.
//! Joining a pattern with anything never adds structure to it, which is why the analysis ends.

use crate::kinds::Kinds;
use crate::state::{Holds, Id, Ids, Leaf, Node, State};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// How much of a term a pattern keeps.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    depth: usize,
    /// How many arguments its compounds have in all.
    size: usize,
    /// Whether it keeps integers and ground compounds, of which the kind is usually enough.
    values: bool,
}

impl Detail {
    pub const CALL: Detail = Detail { depth: 2, size: 16, values: false };
    pub const EXIT: Detail = Detail { depth: 3, size: 16, values: true };
    /// Enough to call the term.
    pub const GOAL: Detail = Detail { depth: 200, size: 600, values: true };
}

/// A term of each of two states, or nothing for a root that is not in use.
pub(crate) type Pair = Option<([Id; 2], Detail)>;

struct Join<'a> {
    sides: [&'a State; 2],
    result: State,
    /// The compounds that the term being joined lies in.
    path: SmallVec<[[Id; 2]; 8]>,
    /// The open leaf that was made for a pair of nodes.
    made: FxHashMap<[Id; 2], Id>,
    /// Each open leaf of the result, with a side and a group that it draws on there.
    sources: SmallVec<[((usize, u32), Id); 16]>,
}

impl Join<'_> {
    fn term(&mut self, at: Id, pair: [Id; 2], detail: &mut Detail) {
        let [a, b] = self.sides;
        let pair = [a.resolve(pair[0]), b.resolve(pair[1])];
        self.result.nodes[at] = match (a.nodes[pair[0]], b.nodes[pair[1]]) {
            (Node::Constant(x), Node::Constant(y)) if x == y && (detail.values || x.as_atom().is_some()) => {
                Node::Constant(x)
            }
            (Node::Compound(f, x), Node::Compound(g, y))
                if f == g
                    && self.path.len() < detail.depth
                    && !self.path.contains(&pair)
                    && f.arity() <= detail.size
                    && (detail.values || !a.is_ground(pair[0]) || !b.is_ground(pair[1])) =>
            {
                detail.size -= f.arity();
                let first = self.result.nodes.len();
                self.result.nodes.resize(first + f.arity(), Node::Unused);
                self.path.push(pair);
                for index in 0..f.arity() {
                    self.term(first + index, [x as Id + index, y as Id + index], detail);
                }
                self.path.pop();
                Node::Compound(f, first as u32)
            }
            _ => self.leaf(at, pair),
        };
    }

    fn leaf(&mut self, at: Id, pair: [Id; 2]) -> Node {
        if let Some(&made) = self.made.get(&pair) {
            return Node::Link(made as u32);
        }
        let is_projection = std::ptr::eq(self.sides[0], self.sides[1]) && pair[0] == pair[1];
        let (mut kinds, known) = (Kinds::NONE, self.sources.len());
        for (side, state) in self.sides.into_iter().enumerate().take(if is_projection { 1 } else { 2 }) {
            kinds = kinds | state.kinds(pair[side]);
            for leaf in state.open_leaves(&[pair[side]]) {
                let group = Some(state.group(leaf)).filter(|&group| group != 0).unwrap_or(leaf as u32 + 1);
                self.sources.push(((side, group), at));
            }
        }
        let ground = self.sources.len() == known;
        if !ground {
            self.made.insert(pair, at);
        }
        Node::Leaf(Leaf::new(kinds, ground))
    }

    /// Puts leaves that draw on the same group of a side in one group, named after its first member.
    fn share(mut self) -> State {
        if self.made.len() < 2 {
            return self.result;
        }
        fn find(parents: &mut [Id], mut id: Id) -> Id {
            while parents[id] != id {
                parents[id] = parents[parents[id]];
                id = parents[id];
            }
            id
        }
        let mut parents: Vec<Id> = (0..self.result.nodes.len()).collect();
        self.sources.sort_unstable();
        for pair in self.sources.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let (a, b) = (find(&mut parents, pair[0].1), find(&mut parents, pair[1].1));
            parents[a.max(b)] = a.min(b);
        }
        for id in 0..parents.len() {
            let first = find(&mut parents, id);
            for member in [first, id].into_iter().filter(|_| first != id) {
                if let Node::Leaf(leaf) = &mut self.result.nodes[member] {
                    leaf.group = first as u32 + 1;
                }
            }
        }
        self.result
    }
}

/// The most exact pattern that covers some terms in either of two states.
pub(crate) fn join(sides: [&State; 2], roots: impl ExactSizeIterator<Item = Pair>) -> State {
    let result = State::with_roots(roots.len());
    let mut join =
        Join { sides, result, path: SmallVec::new(), made: FxHashMap::default(), sources: SmallVec::new() };
    for (at, root) in roots.enumerate() {
        if let Some((pair, mut detail)) = root {
            join.term(at, pair, &mut detail);
        }
    }
    join.share()
}

impl State {
    /// The pattern of some terms. `detail` is given each one's position.
    pub fn project(&self, terms: &[Id], detail: impl Fn(usize) -> Detail) -> State {
        join([self, self], terms.iter().enumerate().map(|(at, &term)| Some(([term, term], detail(at)))))
    }

    /// Unifies some terms with a copy of a pattern's, and says whether that can succeed.
    pub fn apply(&mut self, terms: &[Id], pattern: &State) -> bool {
        let base = self.import(pattern);
        terms.iter().enumerate().all(|(at, &term)| self.unify(term, base + at) != Holds::Never)
    }
}

/// Makes a pattern, which may cover nothing yet, cover some terms as well. Says whether it changed.
pub(crate) fn widen(
    pattern: &mut Option<State>,
    state: &State,
    terms: &[Id],
    detail: impl Fn(usize) -> Detail,
) -> bool {
    let wider = match pattern {
        Some(old) => {
            join([old, state], terms.iter().enumerate().map(|(at, &term)| Some(([at, term], detail(at)))))
        }
        None => state.project(terms, detail),
    };
    let changed = pattern.as_ref() != Some(&wider);
    *pattern = Some(wider);
    changed
}

/// The roots of a pattern.
pub(crate) fn roots(count: usize) -> Ids {
    (0..count).collect()
}
