//! Tracing: infers, for each block, the kinds of cell that each register may hold on entry.

use crate::graph::{BlockId, Exit, Graph, Node, Reg, Runtime, Value};
use crate::types::Types;
use ronri_clause::Comparison;
use ronri_term::Tag;

/// What is known of every register at one point.
#[derive(Clone, PartialEq)]
pub(crate) struct Facts {
    types: Vec<Types>,
    /// Whether the register may refer to a variable that is older than the newest choice point.
    old: Vec<bool>,
    /// Whether the register may differ from the word of a store that it was last loaded from.
    stale: Vec<bool>,
    /// Every kind that a term can be of.
    any: Types,
}

impl Facts {
    pub fn types(&self, value: Value) -> Types {
        match value {
            Value::Reg(reg) => self.types[reg.0],
            Value::Constant(cell) => Types::of_constant(cell),
            Value::Heap(_, tag) if tag != Tag::Ref => Types::of(tag),
            Value::Heap(..) | Value::Word(_) => self.any,
        }
    }

    /// Whether a node changes nothing here.
    pub fn makes_needless(&self, node: &Node) -> bool {
        match *node {
            Node::Trail(variable) => !self.old[variable.0],
            Node::Refresh { to, .. } => !self.stale[to.0],
            _ => false,
        }
    }

    fn set(&mut self, reg: Reg, types: Types) {
        (self.types[reg.0], self.old[reg.0]) = (types, true);
    }

    fn narrow(&mut self, value: Value, types: Types) {
        if let Value::Reg(reg) = value {
            self.types[reg.0] = self.types[reg.0] & types;
        }
    }

    /// Any register that may hold one of `from` may now hold `to` as well, since two may be aliases.
    fn widen(&mut self, from: Types, to: Types) {
        self.types
            .iter_mut()
            .for_each(|types| *types = *types | if types.meets(from) { to } else { Types::NONE });
    }

    fn run(&mut self, to: Reg, function: Runtime) {
        let may_push_choice = matches!(function, Runtime::CallFacts | Runtime::NextFact);
        if matches!(
            function,
            Runtime::Unify | Runtime::UnifyTrailing | Runtime::Builtin | Runtime::Attempt | Runtime::Retract
        ) || may_push_choice
        {
            self.widen(Types::VAR, Types::LINK);
        }
        if may_push_choice
            || matches!(
                function,
                Runtime::Builtin | Runtime::Attempt | Runtime::Assert | Runtime::Retract | Runtime::Clear
            )
        {
            self.stale.fill(true);
        }
        if may_push_choice {
            self.old.fill(true);
        }
        if function == Runtime::Builtin {
            // An assignment can unbind a cell, and one that is permanent makes every variable old.
            self.widen(Types::LINK, self.any & Types::VAR);
            self.old.fill(true);
        }
        let types = match function {
            Runtime::Evaluate => Types::INT | Types::BOXED,
            Runtime::Load => Types::COMPOUND | Types::BOXED,
            Runtime::Order => Types::INT,
            _ => self.any,
        };
        self.set(to, types);
    }

    pub fn apply(&mut self, node: &Node) {
        match *node {
            Node::Assume(reg, types) => self.narrow(reg.into(), types),
            Node::Move(to, Value::Reg(from)) => {
                (self.types[to.0], self.old[to.0]) = (self.types[from.0], self.old[from.0]);
            }
            Node::Move(to, value) => self.set(to, self.types(value)),
            Node::Name { to, .. } => self.set(to, Types::ATOM),
            Node::Arity { to, .. } => self.set(to, Types::INT),
            Node::Variable(to, _) => (self.types[to.0], self.old[to.0]) = (Types::UNBOUND, false),
            Node::Bind(variable, _) => {
                self.widen(Types::UNBOUND, Types::LINK);
                self.types[variable.0] = Types::LINK;
            }
            Node::Unbind(_) | Node::Undo(_) | Node::Restore => self.widen(Types::LINK, self.any & Types::VAR),
            Node::Assign { .. } => self.widen(Types::VAR, Types::LINK),
            Node::PushChoice { .. } => self.old.fill(true),
            Node::Store { .. } => self.stale.fill(true),
            Node::Refresh { to, .. } if std::mem::take(&mut self.stale[to.0]) => self.set(to, self.any),
            Node::Refresh { .. } => {}
            Node::Runtime { to, function, .. } => self.run(to, function),
            _ => node.output().into_iter().for_each(|to| self.set(to, self.any)),
        }
    }

    /// The facts on an exit's edge, counted in the order of its successors, unless it cannot be taken.
    pub fn along(&self, exit: &Exit, edge: usize) -> Option<Facts> {
        let mut facts = self.clone();
        let tested = match *exit {
            Exit::Type(reg, ref arms) => Some((reg.into(), arms[edge].0)),
            Exit::Compare { comparison, operands: [value, Value::Constant(cell)], .. }
                if matches!((comparison, edge), (Comparison::Equal, 0) | (Comparison::NotEqual, 1))
                    && cell.tag() != Tag::Header =>
            {
                Some((value, Types::of_constant(cell)))
            }
            Exit::Arithmetic { to, .. } if edge == 0 => {
                facts.set(to, Types::INT);
                None
            }
            _ => None,
        };
        if let Some((value, types)) = tested {
            facts.narrow(value, types);
            return facts.types(value).meets(types).then_some(facts);
        }
        Some(facts)
    }

    /// Adds what may hold on another way to the same point, and says whether that was anything.
    fn merge(&mut self, other: &Facts) -> bool {
        let mut grew = false;
        for (own, new) in self.types.iter_mut().zip(&other.types) {
            grew |= !own.contains(*new);
            *own = *own | *new;
        }
        for (own, new) in self.old.iter_mut().zip(&other.old).chain(self.stale.iter_mut().zip(&other.stale)) {
            grew |= *new & !*own;
            *own |= *new;
        }
        grew
    }
}

/// The facts on entry to each block, or nothing for a block that cannot be reached.
pub(crate) fn trace(graph: &Graph) -> Vec<Option<Facts>> {
    let any = if graph.attributed { Types::ANY } else { Types::ANY - Types::ATTRIBUTED };
    let (types, old, stale) =
        (vec![Types::NONE; graph.registers], vec![false; graph.registers], vec![true; graph.registers]);
    let mut start = Facts { types, old, stale, any };
    (0..graph.arity).for_each(|index| start.set(Reg::argument(index), any));
    let mut entries: Vec<Option<Facts>> = vec![None; graph.blocks.len()];
    entries[0] = Some(start);

    let order = graph.order();
    let mut rank = vec![0; graph.blocks.len()];
    order.iter().enumerate().for_each(|(position, &block)| rank[block] = position);
    let mut pending = std::collections::BTreeSet::from([0]);
    while let Some(position) = pending.pop_first() {
        let id: BlockId = order[position];
        let (block, Some(mut facts)) = (&graph.blocks[id], entries[id].clone()) else { continue };
        block.nodes.iter().for_each(|node| facts.apply(node));
        for (edge, next) in block.exit.successors().into_iter().enumerate() {
            let Some(facts) = facts.along(&block.exit, edge) else { continue };
            let grew = match &mut entries[next] {
                Some(known) => known.merge(&facts),
                unreached => unreached.replace(facts).is_none(),
            };
            pending.extend(grew.then_some(rank[next]));
        }
    }
    entries
}
