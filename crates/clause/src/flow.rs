//! Data flow over the operations: what is defined, what is still needed, and where goals may have
//! woken. Jumps only go forward, so one pass in each direction is exact.

use crate::expression::Var;
use crate::form::Form;
use crate::homes;
use crate::operation::{Label, Op, Term};
use crate::profile::Profile;
use fixedbitset::FixedBitSet;
use ronri_term::Atom;

/// What holds before an operation.
#[derive(Clone)]
struct Before {
    defined: FixedBitSet,
    /// Whether anything may have been bound since the last wake.
    bound: bool,
}

fn successors(at: Label, op: &Op) -> impl Iterator<Item = Label> {
    op.falls_through().then_some(at + 1).into_iter().chain(op.label())
}

/// For each operation, what holds before it, or nothing if it cannot be reached.
fn forward(entry: &Before, ops: &[Op]) -> Vec<Option<Before>> {
    let mut states = vec![None; ops.len() + 1];
    states[0] = Some(entry.clone());
    for (at, op) in ops.iter().enumerate() {
        let Some(mut state): Option<Before> = states[at].clone() else { continue };
        state.bound = match op {
            Op::Unify(var, Term::Var(other)) if !state.defined[*other] && other != var => state.bound,
            Op::Unify(var, _) => state.bound || state.defined[*var],
            Op::Builtin(..) => true,
            Op::Wake | Op::Call(..) => false,
            _ => state.bound,
        };
        op.variables(&mut |var| state.defined.insert(var));
        for next in successors(at, op) {
            let merged = states[next].get_or_insert_with(|| state.clone());
            merged.defined.union_with(&state.defined);
            merged.bound |= state.bound;
        }
    }
    states
}

/// For each operation, the variables that occur in it or on some path from it.
fn needed(ops: &[Op], variables: usize) -> Vec<FixedBitSet> {
    let mut sets = vec![FixedBitSet::with_capacity(variables); ops.len() + 1];
    for (at, op) in ops.iter().enumerate().rev() {
        let (before, after) = sets.split_at_mut(at + 1);
        successors(at, op).for_each(|next| before[at].union_with(&after[next - at - 1]));
        op.variables(&mut |var| before[at].insert(var));
    }
    sets
}

/// Settles each `Fresh`, and drops the operations that have no effect or cannot be reached.
fn tidy(entry: &Before, mut ops: Vec<Op>, variables: usize) -> Vec<Op> {
    let (states, needed) = (forward(entry, &ops), needed(&ops, variables));
    let mut keep = vec![false; ops.len()];
    for at in 0..ops.len() {
        let Some(state) = &states[at] else { continue };
        let join = if let Some(Op::Jump(label)) = ops.get(at + 1) { Some(*label) } else { None };
        keep[at] = match &mut ops[at] {
            Op::Fresh(vars) => {
                if let Some((label, Some(joined))) = join.map(|label| (label, &states[label])) {
                    vars.extend(joined.defined.intersection(&needed[label]));
                }
                let mut defined = state.defined.clone();
                vars.retain(|&var| !defined.put(var));
                !vars.is_empty()
            }
            Op::Wake => state.bound,
            Op::Mark(var) => needed[at + 1][*var],
            _ => true,
        };
    }
    let positions: Vec<Label> = keep
        .iter()
        .chain([&false])
        .scan(0, |count, &kept| Some(std::mem::replace(count, *count + usize::from(kept))))
        .collect();
    let mut ops: Vec<Op> = ops.into_iter().zip(keep).filter_map(|(op, kept)| kept.then_some(op)).collect();
    for label in ops.iter_mut().filter_map(Op::label_mut) {
        *label = positions[*label];
    }
    ops
}

pub(crate) fn finish(module: Atom, head: Vec<Term>, barrier: Var, ops: Vec<Op>, variables: usize) -> Form {
    let mut entry = Before { defined: FixedBitSet::with_capacity(variables), bound: false };
    let mut occurrences = vec![0usize; variables];
    for argument in &head {
        entry.bound |= !matches!(argument, Term::Var(var) if !entry.defined[*var]);
        argument.variables(&mut |var| {
            entry.defined.insert(var);
            occurrences[var] += 1;
        });
    }
    entry.defined.insert(barrier);
    let ops = tidy(&entry, ops, variables);
    ops.iter().for_each(|op| op.variables(&mut |var| occurrences[var] += 1));
    let barrier = (occurrences[barrier] > 0).then_some(barrier);

    let mut live = needed(&ops, variables);
    for (set, state) in live.iter_mut().zip(forward(&entry, &ops)) {
        state.inspect(|state| set.intersect_with(&state.defined));
    }
    let mut void = FixedBitSet::with_capacity(variables);
    void.extend((0..variables).filter(|&var| occurrences[var] == 1 && Some(var) != barrier));
    let profile = Profile::new(&head, &ops, variables);
    let mut form = Form {
        profile,
        returns: false,
        head,
        barrier,
        ops,
        live,
        homes: Vec::new(),
        slots: None,
        free_register: 0,
        void,
        module,
    };
    homes::assign(&mut form, variables);
    form
}
