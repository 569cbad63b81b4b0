//! What the rest of a clause does after a call, as far as that decides whether the call can wait.
//!
//! A call that waits fails for now, and the rest of the clause runs later on a copy of its frame. That is
//! wrong if the rest would have cut away what ran meanwhile, or if it runs for its effects.

use crate::linkage::{Entry, Site};
use crate::shared::Shared;
use fixedbitset::FixedBitSet;
use ronri_clause::{Form, Label, Op, Term, Var};
use ronri_term::{Atoms, atom};
use rustc_hash::FxHashMap;

/// Why a call cannot wait for the answers of its own loop.
#[derive(Clone, Copy)]
pub(crate) enum Obstacle {
    Negation,
    Cut,
    Aggregation,
    /// A cleanup or a delayed goal is under way.
    Frame,
}

impl Obstacle {
    /// The action in the permission error.
    pub fn action(self) -> &'static str {
        match self {
            Obstacle::Negation => "negate",
            Obstacle::Cut => "cut",
            Obstacle::Aggregation => "aggregate",
            Obstacle::Frame => "suspend",
        }
    }
}

/// A slot that holds a choice point to cut back to.
pub(crate) struct Mark {
    pub slot: usize,
    /// Whether the clause does nothing but succeed after each such cut.
    pub is_final: bool,
    pub obstacle: Obstacle,
}

pub(crate) struct Outlook {
    pub marks: Vec<Mark>,
    /// Whether it does nothing but succeed.
    pub is_final: bool,
    /// Whether it gathers solutions: it acts and then fails, or assigns to a term that it had before.
    pub gathers: bool,
    /// Whether it interprets goals, whose cuts are then among its terms.
    pub interprets: bool,
}

#[derive(Default)]
pub(crate) struct Outlooks(FxHashMap<Shared<Entry>, Outlook>);

impl Outlooks {
    #[inline]
    pub fn of(&mut self, entry: Shared<Entry>, site: &Site, atoms: &Atoms) -> &Outlook {
        self.0.entry(entry).or_insert_with(|| outlook(site, atoms))
    }
}

/// The first operation from a label on that can fail or has an effect other than a cut.
fn next_deed(form: &Form, mut at: Label) -> &Op {
    loop {
        match &form.ops[at] {
            Op::Jump(label) => at = *label,
            Op::Wake | Op::Cut(_) | Op::Fresh(_) | Op::Result(_) => at += 1,
            op => return op,
        }
    }
}

fn only_succeeds(form: &Form, at: Label) -> bool {
    matches!(next_deed(form, at), Op::Proceed | Op::Return(_))
}

/// Whether a clause does nothing but fail from a site on.
pub(crate) fn only_fails(site: &Site) -> bool {
    site.code.form.as_ref().is_some_and(|form| {
        form.ops[site.label..].iter().find(|op| **op != Op::Wake).is_some_and(|op| *op == Op::Fail)
    })
}

/// The operations that can be reached from a label without failing back.
fn reachable(form: &Form, from: Label) -> Vec<(Label, &Op)> {
    let mut reached = FixedBitSet::with_capacity(form.ops.len() + 1);
    reached.insert(from);
    let mut found = Vec::new();
    for (at, op) in form.ops.iter().enumerate().skip(from) {
        if reached[at] {
            reached.extend(op.falls_through().then_some(at + 1).into_iter().chain(op.label()));
            found.push((at, op));
        }
    }
    found
}

fn mark(form: &Form, rest: &[(Label, &Op)], var: Var, slot: usize) -> Mark {
    let mut mark = Mark { slot, is_final: true, obstacle: Obstacle::Cut };
    for &(at, op) in rest {
        let mut is_used = false;
        op.variables(&mut |other| is_used |= other == var);
        mark.is_final &=
            !is_used || matches!(op, Op::Cut(_) | Op::Builtin(..)) && only_succeeds(form, at + 1);
        if is_used && *next_deed(form, at) == Op::Fail {
            mark.obstacle = Obstacle::Negation;
        }
    }
    mark
}

#[cold]
fn outlook(site: &Site, atoms: &Atoms) -> Outlook {
    let form = site.code.form.as_deref().expect("a clause with sites has a normal form");
    let rest = reachable(form, site.label);
    let marks = form.live_slots(site.label).filter(|it| form.is_mark(it.0));
    let has = |test: &dyn Fn(&Op) -> bool| rest.iter().any(|it| test(it.1));
    let succeeds = has(&|op| matches!(op, Op::Proceed | Op::Return(_) | Op::Execute(..)));
    let acts = has(&|op| matches!(op, Op::Builtin(..) | Op::Call(..)));
    let assigns = has(&|op| match op {
        Op::Builtin(callee, terms) | Op::Call(callee, terms) | Op::Execute(callee, terms) => {
            matches!(atoms.name(callee.functor.name()), "nb_setarg" | "nb_linkarg" | "add_nb_set")
                && matches!(terms[..], [_, Term::Var(target), _] if form.live[site.label][target])
        }
        _ => false,
    });
    let owner = site.code.predicate;
    Outlook {
        marks: marks.map(|(var, slot)| mark(form, &rest, var, slot)).collect(),
        is_final: only_succeeds(form, site.label),
        gathers: acts && !succeeds || assigns,
        interprets: owner.module == atom::SYSTEM
            && matches!(atoms.name(owner.functor.name()), "$call_body" | "$call_disjunction"),
    }
}
