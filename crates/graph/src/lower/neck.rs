//! Shallow backtracking: a clause's head and guards, or a condition, run before any choice point exists.
//!
//! A binding of an argument that is known to be unbound is undone by code, and trailed only once the
//! attempt has succeeded. Any other binding is trailed whatever the variable's age.

use super::Known;
use super::builder::Lowerer;
use super::scope::Scope;
use super::shallow::Shallow;
use crate::graph::{BlockId, Field, Node, Reg, Target, Value};
use crate::types::Types;
use ronri_clause::Term;

impl Lowerer<'_> {
    pub fn begin_shallow(&mut self, next: BlockId, doubt: Option<BlockId>, has_choice: bool) {
        let (heap, trail) = (self.copy(Reg::HEAP.into()), self.get(Field::TrailTop));
        let (first_own, untrailed) = (Reg(self.graph.registers), Vec::new());
        self.shallow =
            Some(Shallow { next, doubt, heap, trail, first_own, has_choice, untrailed, trailed: false });
    }

    /// Notes that a binding is about to be trailed, and says whether it must be, whatever its age.
    pub fn note_binding(&mut self) -> bool {
        self.shallow.as_mut().is_some_and(|shallow| {
            shallow.trailed = true;
            !shallow.has_choice
        })
    }

    /// A block that undoes the attempt so far, and goes on as `target` picks.
    fn undoing(&mut self, target: impl FnOnce(&Shallow) -> BlockId, otherwise: BlockId) -> BlockId {
        let Some(shallow) = &self.shallow else { return otherwise };
        let mut nodes: Vec<Node> = shallow.untrailed.iter().map(|&variable| Node::Unbind(variable)).collect();
        nodes.extend(shallow.trailed.then_some(Node::Undo(shallow.trail)));
        let next = target(shallow);
        if nodes.is_empty() {
            // Whatever has been built is garbage that nothing refers to.
            return next;
        }
        nodes.push(Node::Move(Reg::HEAP, shallow.heap.into()));
        let block = self.block();
        self.graph.blocks[block].nodes = nodes;
        self.within(block, |this| this.jump(next))
    }

    /// Where a failure goes now.
    pub fn on_failure(&mut self) -> BlockId {
        self.undoing(|shallow| shallow.next, self.backtrack)
    }

    /// Where to go now if an attempt must be left to the bytecode tier.
    pub fn on_doubt(&mut self) -> BlockId {
        self.undoing(|shallow| shallow.doubt.expect("a neck can start again"), self.backtrack)
    }

    /// Where to go now once an error has been raised.
    pub fn on_error(&mut self) -> BlockId {
        let raised = self.raised;
        self.undoing(|_| raised, raised)
    }

    /// Undoes the attempt, and goes on in a block.
    pub fn abandon_attempt(&mut self, block: BlockId) {
        let undoing = self.undoing(|_| block, block);
        self.jump(undoing);
        (self.shallow, self.current) = (None, block);
    }

    /// Ends an attempt that will not be undone. Bindings get the trail test that they have gone without.
    pub fn commit(&mut self) {
        let untrailed = self.shallow.take().into_iter().flat_map(|shallow| shallow.untrailed);
        untrailed.for_each(|variable| self.emit(Node::Trail(variable)));
    }

    /// Ends an attempt under a choice point that goes back to before it.
    pub fn commit_under_choice(&mut self, alternative: Target, arguments: &[Reg]) {
        let Some(Shallow { heap, trail, has_choice, untrailed, .. }) = self.shallow.take() else { return };
        untrailed.into_iter().for_each(|variable| self.emit(Node::TrailAlways(variable)));
        self.emit(if has_choice {
            Node::Set(Field::Alternative, Value::Word(alternative.0 as u64))
        } else {
            Node::PushChoice {
                alternative,
                heap,
                trail,
                saved: arguments.iter().map(|&reg| reg.into()).collect(),
            }
        });
    }

    /// Unifies the whole head.
    pub fn head(&mut self, scope: &mut Scope, arguments: &[Reg], known: &[Known]) {
        self.head_inputs(scope, arguments, known);
        self.head_outputs(scope, arguments, known);
    }

    /// Unifies the arguments that may be bound.
    pub fn head_inputs(&mut self, scope: &mut Scope, arguments: &[Reg], known: &[Known]) {
        for ((term, &reg), known) in scope.form().head.iter().zip(arguments).zip(known) {
            match term {
                _ if known.types == Types::UNBOUND || scope.float_bits(term).is_some() => {}
                Term::Atomic(constant) if known.key == Some(*constant) => {}
                Term::Compound(functor, parts) if known.key == Some(functor.header()) => {
                    self.read_arguments(scope, reg, *functor, parts, 0);
                }
                _ => self.unify(scope, reg.into(), term, false),
            }
        }
    }

    /// Unifies the arguments that selection has found unbound.
    pub fn head_outputs(&mut self, scope: &mut Scope, arguments: &[Reg], known: &[Known]) {
        let outputs =
            scope.form().head.iter().zip(arguments).zip(known).filter(|it| it.1.types == Types::UNBOUND);
        let mut binding = Vec::new();
        for ((term, &reg), _) in outputs {
            match *term {
                Term::Var(var) if !scope.is_defined(var) => scope.define(var, reg.into()),
                _ => binding.push((term, reg)),
            }
        }
        for (term, reg) in binding {
            if self.shallow.is_some() {
                self.bind_output(scope, reg, term)
            } else {
                self.unify(scope, reg.into(), term, false)
            }
        }
    }

    /// Binds an argument without trailing it. If an alias has bound it meanwhile, the attempt is in doubt.
    fn bind_output(&mut self, scope: &mut Scope, argument: Reg, term: &Term) {
        let doubt = self.on_doubt();
        let output = self.expect(argument.into(), Types::UNBOUND, doubt);
        let bound = self.reg();
        if let Term::Compound(functor, parts) = term {
            self.build_then(scope, *functor, parts, |this, root| this.bind_untrailed(bound, output, root));
        } else if let Term::Var(_) = term {
            let value = self.build(scope, term);
            let may_be_unbound = self.seen(scope, term)[1].meets(Types::UNBOUND);
            let [plain, unbound, done] = [(); 3].map(|()| self.block());
            let other = self.inspect(
                value,
                &[(Types::NONVAR | Types::ATTRIBUTED, plain)],
                if may_be_unbound { unbound } else { doubt },
            );
            self.current = unbound;
            let (younger, older) = self.order_variables(output, other, doubt);
            for (block, variable, value) in [(self.current, younger, older), (plain, output, other)] {
                self.current = block;
                self.bind_untrailed(bound, variable, value.into());
                self.jump(done);
            }
            self.current = done;
        } else {
            let value = self.build(scope, term);
            self.bind_untrailed(bound, output, value);
        }
        self.shallow.iter_mut().for_each(|shallow| shallow.untrailed.push(bound));
    }

    fn bind_untrailed(&mut self, bound: Reg, variable: Reg, value: Value) {
        self.emit(Node::Move(bound, variable.into()));
        self.emit(Node::Bind(bound, value));
    }
}
