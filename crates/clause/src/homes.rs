//! Gives each variable its home: a slot if it is live across a call, else a register. A variable
//! gets an argument register where that saves a move and nothing overwrites it while it is live.

use crate::expression::Var;
use crate::form::{Form, Home};
use crate::operation::{Label, Op, Term};

/// The operations that write argument registers, in order from the first.
fn writers(form: &Form) -> impl Iterator<Item = (Label, &[Term])> {
    form.ops.iter().enumerate().filter_map(|(at, op)| match op {
        Op::Builtin(_, terms) | Op::Call(_, terms) | Op::Execute(_, terms) => Some((at, &terms[..])),
        Op::Return(term) => Some((at, std::slice::from_ref(term))),
        _ => None,
    })
}

fn fits(form: &Form, var: Var, register: usize) -> bool {
    // The head is matched from left to right, so a register is free once its argument has been read.
    let defined_at = form.head.iter().position(|argument| argument.mentions(var));
    if defined_at.is_some_and(|position| position < register && register < form.head.len()) {
        return false;
    }
    writers(form).all(|(at, terms)| {
        let overwritten = terms.get(register).is_some_and(|term| *term != Term::Var(var));
        let is_builtin = matches!(form.ops[at], Op::Builtin(..));
        let used_from = |start: usize| terms[start..].iter().any(|term| term.mentions(var));
        !overwritten
            || !(used_from(if form.live[at][var] { register } else { 0 })
                || is_builtin && form.live[at + 1][var])
    })
}

pub(crate) fn assign(form: &mut Form, variables: usize) {
    let mut homes = vec![None; variables];
    let mut slots = None;
    for at in (0..form.ops.len()).filter(|&at| matches!(form.ops[at], Op::Call(..))) {
        let count = slots.get_or_insert(0);
        for var in form.live[at + 1].ones() {
            homes[var].get_or_insert_with(|| Home::Slot(std::mem::replace(count, *count + 1)));
        }
    }

    let arity = writers(form).map(|(_, terms)| terms.len()).fold(form.head.len(), usize::max);
    let mut taken = vec![false; arity];
    for terms in writers(form).map(|(_, terms)| terms).chain([&form.head[..]]) {
        for (register, term) in terms.iter().enumerate() {
            if let Term::Var(var) = *term
                && homes[var].is_none()
                && !taken[register]
                && Some(var) != form.barrier
                && fits(form, var, register)
            {
                (homes[var], taken[register]) = (Some(Home::Register(register)), true);
            }
        }
    }

    let mut free = arity..;
    form.homes =
        homes.into_iter().filter_map(|home| home.or_else(|| free.next().map(Home::Register))).collect();
    (form.slots, form.free_register) = (slots, free.start);
}
