//! Outputs in registers. If a call passes a new variable, it can call a version of the predicate that lacks
//! that argument and hands back its value, so that no variable is made, bound, trailed or dereferenced.
//! A new variable has no alias and no attributes, so the two mean the same.

use crate::expression::Var;
use crate::flow;
use crate::form::Form;
use crate::operation::{Callee, CalleeKind, Label, Op, Term};

/// Finds the version of a predicate that returns the argument at a position.
pub type Returning<'a> = dyn FnMut(&Callee, usize) -> Option<Callee> + 'a;

/// Whether the argument at a position is a variable that occurs there first, and in no other argument.
fn is_new_output(form: &Form, at: Label, terms: &[Term], position: usize) -> Option<Var> {
    let Term::Var(var) = terms[position] else { return None };
    (!form.live[at][var] && terms.iter().filter(|term| term.mentions(var)).count() == 1).then_some(var)
}

fn without(terms: &[Term], position: usize) -> Vec<Term> {
    [&terms[..position], &terms[position + 1..]].concat()
}

/// The form with another head, and each operation replaced by a sequence.
fn rebuilt(
    form: &Form,
    head: Vec<Term>,
    mut replace: impl FnMut(Label, &Op) -> Option<Vec<Op>>,
) -> Option<Form> {
    let (mut ops, mut starts) = (Vec::new(), Vec::new());
    for (at, op) in form.ops.iter().enumerate() {
        starts.push(ops.len());
        // Where paths meet, the flow pass settles again what each must define.
        ops.extend(matches!(op, Op::Jump(_)).then(|| Op::Fresh(Vec::new())));
        ops.extend(replace(at, op)?);
    }
    starts.push(ops.len());
    ops.iter_mut().filter_map(Op::label_mut).for_each(|label| *label = starts[*label]);
    // A clause without a cut has no barrier, so one more variable stands for it.
    let variables = form.homes.len();
    let rebuilt = flow::finish(form.module, head, form.barrier.unwrap_or(variables), ops, variables + 1);
    Some(Form { returns: form.returns, ..rebuilt })
}

/// Whether every operation that only reads its variables still finds them defined.
fn reads_only_defined(form: &Form) -> bool {
    form.ops.iter().zip(&form.live).all(|(op, live)| {
        let mut all_defined = true;
        let mut read = |var: Var| all_defined &= live[var];
        match op {
            Op::Test(..) => op.variables(&mut read),
            Op::Is(_, expression) => expression.variables(&mut read),
            Op::Qualify { source, .. } => read(*source),
            Op::Unify(var, term) if term.mentions(*var) => read(*var),
            _ => {}
        }
        all_defined
    })
}

impl Form {
    /// The form in which each call takes one new output in a register where it can, if any can.
    pub fn taking_results(&self, returning: &mut Returning) -> Option<Form> {
        let mut changed = false;
        let form = rebuilt(self, self.head.clone(), |at, op| {
            if let Op::Call(callee, terms) = op
                && matches!(callee.kind, CalleeKind::Clauses { .. })
                && !matches!(self.ops[at + 1], Op::Result(_))
                && let Some((position, var, version)) = (0..terms.len()).rev().find_map(|position| {
                    let var =
                        is_new_output(self, at, terms, position).filter(|&var| self.live[at + 1][var])?;
                    Some((position, var, returning(callee, position)?))
                })
            {
                changed = true;
                return Some(vec![Op::Call(version, without(terms, position)), Op::Result(var)]);
            }
            Some(vec![op.clone()])
        });
        form.filter(|_| changed)
    }

    /// The form that returns the argument at a position. There is none if that would cost a last call:
    /// each must pass the result on, as a new variable, to a predicate that can return it.
    pub fn returning(&self, position: usize, returning: &mut Returning) -> Option<Form> {
        let result = &self.head[position];
        let form = rebuilt(self, without(&self.head, position), |_, op| match op {
            Op::Proceed => Some(vec![Op::Wake, Op::Return(result.clone())]),
            _ => Some(vec![op.clone()]),
        })?;
        let form = rebuilt(&form, form.head.clone(), |at, op| match op {
            Op::Execute(callee, terms) => {
                let position = terms.iter().position(|term| term == result)?;
                is_new_output(&form, at, terms, position)?;
                Some(vec![Op::Execute(returning(callee, position)?, without(terms, position))])
            }
            _ => Some(vec![op.clone()]),
        })?;
        reads_only_defined(&form).then_some(Form { returns: true, ..form })
    }
}
