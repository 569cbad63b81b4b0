//! Tracing: infers, for each block, the kinds of cell that each register may hold on entry.

use crate::graph::{Exit, Graph, Node, Reg, Runtime, Value};
use crate::types::Types;
use ronri_clause::Comparison;
use ronri_term::Tag;
use std::borrow::Cow;

/// What is known of one register.
#[derive(Clone, Copy)]
struct Fact(u16);

impl Fact {
    /// The register may refer to a variable that is older than the newest choice point.
    const OLD: u16 = 1 << 8;
    /// The register may differ from the word of a store that it was last loaded from.
    const STALE: u16 = 1 << 9;

    fn types(self) -> Types {
        Types(self.0 as u8)
    }

    fn may_be(self, flag: u16) -> bool {
        self.0 & flag != 0
    }

    /// Gives the register another value.
    fn assign(&mut self, types: Types, is_old: bool) {
        self.0 = self.0 & Fact::STALE | u16::from(types.0) | if is_old { Fact::OLD } else { 0 };
    }
}

/// What is known of every register at one point.
#[derive(Clone)]
pub(crate) struct Facts {
    registers: Vec<Fact>,
    /// Every kind that a term can be of.
    any: Types,
}

impl Facts {
    pub fn types(&self, value: Value) -> Types {
        match value {
            Value::Reg(reg) => self.registers[reg.0].types(),
            Value::Constant(cell) => Types::of_constant(cell),
            Value::Heap(_, tag) if tag != Tag::Ref => Types::of(tag),
            Value::Heap(..) | Value::Word(_) => self.any,
        }
    }

    /// Whether a node changes nothing here.
    pub fn makes_needless(&self, node: &Node) -> bool {
        match *node {
            Node::Trail(variable) => !self.registers[variable.0].may_be(Fact::OLD),
            Node::Refresh { to, .. } => !self.registers[to.0].may_be(Fact::STALE),
            _ => false,
        }
    }

    fn set(&mut self, reg: Reg, types: Types) {
        self.registers[reg.0].assign(types, true);
    }

    fn mark_all(&mut self, flag: u16) {
        self.registers.iter_mut().for_each(|fact| fact.0 |= flag);
    }

    fn narrow(&mut self, value: Value, types: Types) {
        if let Value::Reg(reg) = value {
            self.registers[reg.0].0 &= !u16::from(!types.0);
        }
    }

    /// Any register that may hold one of `from` may now hold `to` as well, since two may be aliases.
    fn widen(&mut self, from: Types, to: Types) {
        let gain = |fact: Fact| if fact.types().meets(from) { u16::from(to.0) } else { 0 };
        self.registers.iter_mut().for_each(|fact| fact.0 |= gain(*fact));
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
            self.mark_all(Fact::STALE);
        }
        if may_push_choice {
            self.mark_all(Fact::OLD);
        }
        if function == Runtime::Builtin {
            // An assignment can unbind a cell, and one that is permanent makes every variable old.
            self.widen(Types::LINK, self.any & Types::VAR);
            self.mark_all(Fact::OLD);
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
                let from = self.registers[from.0];
                self.registers[to.0].assign(from.types(), from.may_be(Fact::OLD));
            }
            Node::Move(to, value) => self.set(to, self.types(value)),
            Node::Name { to, .. } => self.set(to, Types::ATOM),
            Node::Arity { to, .. } => self.set(to, Types::INT),
            Node::Variable(to, _) => self.registers[to.0].assign(Types::UNBOUND, false),
            Node::Bind(variable, _) => {
                self.widen(Types::UNBOUND, Types::LINK);
                let fact = &mut self.registers[variable.0];
                fact.assign(Types::LINK, fact.may_be(Fact::OLD));
            }
            Node::Unbind(_) | Node::Undo(_) | Node::Restore => self.widen(Types::LINK, self.any & Types::VAR),
            Node::Assign { .. } => self.widen(Types::VAR, Types::LINK),
            Node::PushChoice { .. } => self.mark_all(Fact::OLD),
            Node::Store { .. } => self.mark_all(Fact::STALE),
            Node::Refresh { to, .. } if self.registers[to.0].may_be(Fact::STALE) => {
                self.registers[to.0].0 &= !Fact::STALE;
                self.set(to, self.any);
            }
            Node::Refresh { .. } => {}
            Node::Runtime { to, function, .. } => self.run(to, function),
            _ => node.output().into_iter().for_each(|to| self.set(to, self.any)),
        }
    }

    /// The facts on an exit's edge, counted in the order of its successors, unless it cannot be taken.
    pub fn along(&self, exit: &Exit, edge: usize) -> Option<Cow<'_, Facts>> {
        let mut facts = Cow::Borrowed(self);
        let tested = match *exit {
            Exit::Type(reg, ref arms) => Some((reg.into(), arms[edge].0)),
            Exit::Compare { comparison, operands: [value, Value::Constant(cell)], .. }
                if matches!((comparison, edge), (Comparison::Equal, 0) | (Comparison::NotEqual, 1))
                    && cell.tag() != Tag::Header =>
            {
                Some((value, Types::of_constant(cell)))
            }
            Exit::Arithmetic { to, .. } if edge == 0 => {
                facts.to_mut().set(to, Types::INT);
                None
            }
            _ => None,
        };
        if let Some((value, types)) = tested {
            if !self.types(value).meets(types) {
                return None;
            } else if !types.contains(self.types(value)) {
                facts.to_mut().narrow(value, types);
            }
        }
        Some(facts)
    }

    /// Adds what may hold on another way to the same point, and says whether that was anything.
    fn merge(&mut self, other: &Facts) -> bool {
        let mut gained = 0;
        for (own, new) in self.registers.iter_mut().zip(&other.registers) {
            gained |= new.0 & !own.0;
            own.0 |= new.0;
        }
        gained != 0
    }
}

/// The facts on entry to each block, or nothing for a block that cannot be reached.
pub(crate) fn trace(graph: &Graph) -> Vec<Option<Facts>> {
    let any = if graph.attributed { Types::ANY } else { Types::ANY - Types::ATTRIBUTED };
    let mut start = Facts { registers: vec![Fact(Fact::STALE); graph.registers], any };
    (0..graph.arity).for_each(|index| start.set(Reg::argument(index), any));
    let mut entries: Vec<Option<Facts>> = vec![None; graph.blocks.len()];
    entries[0] = Some(start);

    let order = graph.order();
    let mut is_pending = vec![false; graph.blocks.len()];
    is_pending[0] = true;
    // Whole sweeps let the ways back from all the cold blocks be followed together.
    let mut sweeps = order.iter().copied().cycle();
    while let Some(id) = sweeps.by_ref().take(order.len()).find(|&id| std::mem::take(&mut is_pending[id])) {
        let (block, Some(mut facts)) = (&graph.blocks[id], entries[id].clone()) else { continue };
        block.nodes.iter().for_each(|node| facts.apply(node));
        for (edge, next) in block.exit.successors().into_iter().enumerate() {
            let Some(facts) = facts.along(&block.exit, edge) else { continue };
            let grew = match &mut entries[next] {
                Some(known) => known.merge(&facts),
                unreached => unreached.replace(facts.into_owned()).is_none(),
            };
            is_pending[next] |= grew;
        }
    }
    entries
}
