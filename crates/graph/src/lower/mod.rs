//! Lowering: from the normal form to the graph of one entry.
//!
//! A graph runs from its entry to the next call, return or failure on each path. Between those points
//! variables stay in registers and the frame may not exist yet; wherever control can reach the
//! machine, the state is what the normal form prescribes.

mod arithmetic;
mod arrays;
mod body;
mod builder;
mod calls;
mod chain;
mod guards;
mod inspection;
mod loops;
mod neck;
mod rounds;
mod scope;
mod select;
mod shallow;
mod stores;
mod unify;
mod units;

pub use stores::{Action, Special, Table, Update};

use crate::graph::{Field, Graph, Node, Reg, Target};
use crate::types::Types;
use builder::Lowerer;
use ronri_clause::{Callee, Form, Label, Op};
use ronri_term::{Atom, Cell, Dialect, Functor};
use scope::{Ending, Scope};
use std::sync::Arc;

#[derive(Clone)]
pub struct Clause {
    pub form: Arc<Form>,
    /// What `Links::site` knows it by.
    pub id: usize,
}

/// A static predicate whose clauses all have a normal form.
pub struct Procedure {
    /// Its number, as in a `Callee`.
    pub id: usize,
    pub clauses: Vec<Clause>,
    /// For each argument, what it has been seen to hold.
    pub seen: Vec<Types>,
}

/// What selection has found out about an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Known {
    pub types: Types,
    /// The constant, or the structure's header.
    pub key: Option<Cell>,
}

/// A stage of clause selection.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Selection {
    /// The clauses that may still match, in order.
    pub clauses: Vec<usize>,
    pub known: Vec<Known>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SiteRole {
    Start,
    Return,
    Alternative,
    Pause,
}

/// The entries that a graph may refer to.
pub trait Links {
    /// A call of the predicate with this number.
    fn call(&mut self, predicate: usize) -> Target;
    /// Going on from a stage of selection in the unit's procedure.
    fn select(&mut self, selection: &Selection) -> Target;
    /// Backtracking into a stage of selection in the unit's procedure.
    fn retry(&mut self, selection: &Selection) -> Target;
    fn site(&mut self, clause: usize, label: Label, role: SiteRole) -> Target;
    /// A predicate's clauses, if it is static and has at most this many. Code that inlines them must be
    /// dropped when they change.
    fn procedure(&mut self, predicate: usize, max_clauses: usize) -> Option<Arc<Procedure>>;
    /// Notes whether a predicate's clauses went into the graph. If not, it need not be offered again.
    fn inlined(&mut self, predicate: usize, succeeded: bool);
    /// Backtracking into a cursor on the store of the predicate with this number.
    fn cursor(&mut self, predicate: usize) -> Target;
    /// A predicate's table, if it has a special store. Code that uses it must be dropped when that changes.
    fn declared(&mut self, predicate: usize) -> Option<Table>;
    /// A module's dialect as it is now. Code may expect it, but not rely on it.
    fn dialect(&self, module: Atom) -> Dialect;
    /// Whether a built-in has no side effects.
    fn is_pure(&self, builtin: &Callee) -> bool;
    /// What a built-in does to the facts with a functor, if it is an update and their predicate is dynamic.
    fn update(&mut self, builtin: &Callee, functor: Functor) -> Option<Update>;
}

/// What to make a graph of.
#[derive(Clone, Copy)]
pub enum Unit<'a> {
    Call(&'a Procedure),
    Select(&'a Procedure, &'a Selection),
    Retry(&'a Procedure, &'a Selection),
    /// One clause that its store has selected.
    Start(&'a Clause),
    Return(&'a Clause, Label),
    Alternative(&'a Clause, Label),
    /// The next piece of a long clause.
    Resume(&'a Clause, Label),
    /// A call of a predicate that has only facts in its store, and backtracking into one.
    Table(&'a Table),
    Cursor(&'a Table),
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Whether attributed variables and pending cleanups may exist.
    pub wakeups: bool,
    /// Whether every return is a safe point.
    pub poll_returns: bool,
    /// Whether small predicates are compiled into their callers.
    pub inline: bool,
    /// Whether code is made only for the modes and types that have been seen.
    pub modes: bool,
    /// Whether the unit has met the unexpected too often to count on floats staying floats.
    pub erratic: bool,
}

/// The graph of a unit.
pub fn lower(unit: Unit, links: &mut dyn Links, options: Options) -> Graph {
    let arity = match unit {
        Unit::Call(procedure) | Unit::Select(procedure, _) => procedure.seen.len(),
        Unit::Start(clause) => clause.form.head.len(),
        Unit::Return(clause, label) => matches!(clause.form.ops[label], Op::Result(_)).into(),
        Unit::Table(table) => table.seen.len(),
        Unit::Retry(..) | Unit::Alternative(..) | Unit::Resume(..) | Unit::Cursor(_) => 0,
    };
    let mut lowerer = Lowerer::new(links, options, arity);
    let arguments: Vec<Reg> = (0..arity).map(Reg::argument).collect();
    match unit {
        Unit::Call(procedure) => lowerer.call_unit(procedure, &arguments),
        Unit::Select(procedure, selection) => lowerer.select_unit(procedure, selection, &arguments),
        Unit::Retry(procedure, selection) => lowerer.retry_unit(procedure, selection),
        Unit::Table(table) => lowerer.table_unit(table, &arguments),
        Unit::Cursor(table) => lowerer.cursor_unit(table),
        Unit::Start(clause) => {
            let mut scope = Scope::new(clause, Ending::Return(None));
            let barrier = lowerer.get(Field::Barrier);
            scope.set_barrier(barrier);
            lowerer.escape_to_site(&mut scope, 0, SiteRole::Start, &arguments);
            lowerer.head(&mut scope, &arguments, &vec![Known::NOTHING; arity]);
            lowerer.body(scope, 0);
        }
        Unit::Return(clause, label) => {
            lowerer.unpolled_returns = true;
            let mut scope = Scope::resumed(clause, label);
            lowerer.escape_to_site(&mut scope, label, SiteRole::Return, &arguments);
            scope.result = arguments.first().copied();
            lowerer.body(scope, label);
        }
        Unit::Resume(clause, label) => {
            let mut scope = Scope::resumed(clause, label);
            for (var, register) in clause.form.live_registers(label) {
                let value = lowerer.get(Field::Register(register));
                scope.define(var, value.into());
            }
            lowerer.unpolled_returns = true;
            lowerer.body(scope, label);
        }
        Unit::Alternative(clause, label) => {
            let mut scope = Scope::resumed(clause, label);
            lowerer.emit(Node::Restore);
            for (index, (var, _)) in clause.form.live_registers(label).enumerate() {
                let saved = lowerer.get(Field::Saved(index));
                scope.define(var, saved.into());
            }
            lowerer.pop_choice();
            lowerer.body(scope, label);
        }
    }
    lowerer.finish()
}
