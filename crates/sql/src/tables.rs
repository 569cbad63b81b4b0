//! A table as a predicate: its declaration, and what a call, `assertz`, `retract` and `retractall` do.

use crate::answers::{self, Bindings};
use crate::column::Type;
use crate::connection::{Connection, Plan, Purpose, Reading};
use crate::failure::{Kind, OrRaise};
use crate::mapping;
use crate::query::{self, Parameters, Query, Restriction};
use crate::registry::{Declaration, Table, with_registry};
use crate::schema::TableName;
use ronri_builtins::external::{self, Facts};
use ronri_machine::{FromTerm, MAX_ARITY, Machine, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Compound, Error, Functor, Result, atom};
use smallvec::SmallVec;
use std::sync::Arc;

static FACTS: Facts = Facts { insert, retract, retract_all };

const MAX_PLANS: usize = 32;

type Pattern = SmallVec<[Restriction; 16]>;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Call,
    Retract,
}

fn name(m: &mut Machine, term: Cell) -> Result<String> {
    Atom::from_term(m, term).map(|name| m.name(name).to_owned())
}

fn arguments<T>(
    m: &mut Machine,
    term: Compound,
    read: fn(&mut Machine, Cell) -> Result<T>,
) -> Result<Vec<T>> {
    (0..term.arity()).map(|index| read(m, m.heap.argument(term, index))).collect()
}

/// Reads `rdb(Head, Table)`, and gives the module of the predicate too.
fn declaration(m: &mut Machine, connection: Atom, term: Cell) -> Result<(Atom, Declaration)> {
    let ((module, term), rdb) = (m.strip_module(term)?, m.atom("rdb"));
    let Some([head, table]) = m.heap.matching(term, rdb) else {
        let error =
            if term.is_var() { Error::instantiation() } else { Error::domain("table_declaration", term) };
        return Err(error.with_message("write rdb(Head, Table)"));
    };
    let (module, head) = m.strip_module_in(module, head)?;
    let (functor, types) = match m.heap.matching(head, atom::SLASH) {
        Some([name, arity]) => match (Atom::from_term(m, name)?, usize::from_term(m, arity)?) {
            (name, arity @ ..=MAX_ARITY) => (Functor::new(name, arity), None),
            _ => return Err(Error::representation("max_procedure_arity")),
        },
        None => {
            let head = m.heap.as_compound(head).ok_or_else(|| Error::expected("compound", head))?;
            (head.functor, Some(arguments(m, head, Type::from_term)?))
        }
    };
    let (schema, table) = match m.heap.matching(table, atom::COLON) {
        Some([schema, table]) => (Some(name(m, schema)?), table),
        None => (None, table),
    };
    let (name, columns) = match m.heap.as_compound(table) {
        Some(table) => (m.name(table.name()).to_owned(), Some(arguments(m, table, name)?)),
        None => (name(m, table)?, None),
    };
    Ok((module, Declaration { functor, connection, table: TableName { schema, name }, columns, types }))
}

/// Defines the predicate that Term declares, for a table of Connection.
#[builtin(name = "$sql_define", control)]
fn define(m: &mut Machine, connection: Atom, term: Cell) -> Result<Step> {
    let (module, declaration) = declaration(m, connection, term)?;
    with_registry(m, |m, registry| {
        let (functor, connection) = (declaration.functor, registry.connection(m, connection)?);
        let table = Table::describe(m, connection, Arc::new(declaration))?;
        external::define(m, (module, functor), "$sql_table", registry.tables.len(), Some(&FACTS))?;
        registry.tables.push(table);
        Ok(Step::True)
    })
}

/// Does something with a table, its connection, and the arguments of one of its heads.
#[inline(always)]
fn with_table<T>(
    m: &mut Machine,
    handle: usize,
    head: Cell,
    work: impl FnOnce(&mut Machine, &mut Table, &mut Connection, Compound) -> Result<T>,
) -> Result<T> {
    with_registry(m, |m, registry| {
        let is_its_head = |it: &Compound| {
            registry.tables.get(handle).is_some_and(|table| table.declaration.functor == it.functor)
        };
        let head =
            m.heap.as_compound(head).filter(is_its_head).ok_or_else(|| Error::existence("table", head))?;
        let (table, connection) = registry.table(m, handle)?;
        work(m, table, connection, head)
    })
}

impl Table {
    /// Finds how the arguments of a head restrict the columns, and says whether any row can match.
    #[inline(always)]
    fn restrict(
        &self,
        m: &mut Machine,
        head: Compound,
        pattern: &mut Pattern,
        parameters: &mut Parameters,
    ) -> Result<bool> {
        for (index, column) in self.columns.iter().enumerate() {
            let Some(restriction) = query::restrict(m, column, m.heap.argument(head, index), parameters)?
            else {
                return Ok(false);
            };
            pattern.push(restriction);
        }
        Ok(true)
    }

    fn query(&self, pattern: &[Restriction]) -> Query {
        let mut query = Query::default();
        let table = query.add_table(&self.quoted_name);
        self.columns.iter().zip(pattern).for_each(|(column, &it)| query.add_restriction(table, column, it));
        query
    }

    /// Selects what tells a row from all others, and gives the statement that deletes the row by that.
    /// SQLite uses the key of a deleted row again, so there the values must match as well.
    fn identify(&self, query: &mut Query) -> String {
        let (mut deletion, is_sqlite) = (self.query(&[]), self.columns[0].is_sqlite());
        let values = self.columns.iter().filter(|_| is_sqlite).map(|column| query::reference(0, column));
        for name in self.key.iter().map(|name| format!("t0.{name}")).chain(values) {
            let placeholder = deletion.next_placeholder();
            deletion.conditions.push(format!("{name} {} {placeholder}", if is_sqlite { "IS" } else { "=" }));
            query.selected.push(name);
        }
        deletion.delete()
    }

    #[cold]
    fn plan(&self, pattern: &[Restriction], usage: Use) -> Plan {
        let mut query = self.query(pattern);
        let purpose = match usage {
            Use::Call => Purpose::Arguments,
            Use::Retract => Purpose::Retract(self.identify(&mut query)),
        };
        let free = (0..pattern.len()).filter(|&index| pattern[index] == Restriction::Free);
        let outputs = free.map(|index| (self.columns[index].declared, index)).collect();
        Plan::new(query.select(), Reading { culprit: self.declaration.functor, outputs, purpose })
    }

    /// Selects the rows that may match a head, and gives a cursor if there are any.
    #[inline(always)]
    fn open(
        &mut self,
        m: &mut Machine,
        connection: &mut Connection,
        head: Compound,
        usage: Use,
    ) -> Result<Option<i64>> {
        if usage == Use::Retract && self.key.is_empty() {
            return Err(m.refusal("modify", "view", head.functor).with_message("its rows have no identity"));
        }
        let (mut pattern, mut parameters) = (Pattern::new(), Parameters::new());
        if !self.restrict(m, head, &mut pattern, &mut parameters)? {
            return Ok(None);
        }
        let known = self.plans[usage as usize].iter().rposition(|(known, _)| known.iter().eq(&pattern));
        let position = known.unwrap_or_else(|| {
            let (plan, plans) = (self.plan(&pattern, usage), &mut self.plans[usage as usize]);
            plans.drain(..plans.len().saturating_sub(MAX_PLANS - 1));
            plans.push((pattern[..].into(), plan));
            plans.len() - 1
        });
        connection.select(&mut self.plans[usage as usize][position].1, &parameters).or_raise(m)
    }
}

/// Head is a row of the table that has Handle.
#[builtin(name = "$sql_table", control)]
fn call(m: &mut Machine, handle: usize, head: Cell) -> Result<Step> {
    let step = with_table(m, handle, head, |m, table, connection, arguments| {
        let cursor = table.open(m, connection, arguments, Use::Call)?;
        answers::start(m, connection, cursor, head)
    });
    step.map_err(|error| match m.heap.as_compound(head) {
        Some(head) => external::raised_by(m, error, head.functor),
        None => error,
    })
}

fn insert(m: &mut Machine, handle: usize, head: Cell) -> Result<()> {
    with_table(m, handle, head, |m, table, connection, head| {
        let value = |(index, column)| mapping::stored(m, column, m.heap.argument(head, index));
        let values = table.columns.iter().enumerate().map(value).collect::<Result<Parameters>>()?;
        connection.update(&table.insertion, &values).or_raise(m).map(drop)
    })
}

fn retract(m: &mut Machine, handle: usize, head: Cell) -> Result<Step> {
    with_table(m, handle, head, |m, table, connection, arguments| {
        let cursor = table.open(m, connection, arguments, Use::Retract)?;
        answers::start(m, connection, cursor, head)
    })
}

fn retract_all(m: &mut Machine, handle: usize, head: Cell) -> Result<()> {
    with_table(m, handle, head, |m, table, connection, arguments| {
        let (mut pattern, mut parameters) = (Pattern::new(), Parameters::new());
        if !table.restrict(m, arguments, &mut pattern, &mut parameters)? {
            return Ok(());
        }
        let free = (0..pattern.len()).filter(|&index| pattern[index] == Restriction::Free);
        let free: Vec<_> = free.map(|index| m.heap.argument(arguments, index)).collect();
        if free.iter().enumerate().all(|(index, cell)| cell.is_var() && !free[..index].contains(cell)) {
            return match connection.update(&table.query(&pattern).delete(), &parameters) {
                Err(failure) if failure.kind() == Kind::Parameter => Ok(()),
                outcome => outcome.or_raise(m).map(drop),
            };
        }
        let deletion = connection.atomically(|connection| {
            let Some(id) = table.open(m, connection, arguments, Use::Retract)? else { return Ok(()) };
            let outcome = delete_matching(m, connection, id, head);
            answers::close(connection, id);
            outcome
        });
        deletion.or_raise(m)?
    })
}

/// Deletes the rows of a cursor that unify with a head, for a pattern that only Prolog can match.
fn delete_matching(m: &mut Machine, connection: &mut Connection, id: i64, head: Cell) -> Result<()> {
    let index = connection.find(id).expect("the cursor has just been opened");
    let (reading, top) = (connection.reading(index).clone(), m.heap.top);
    let Purpose::Retract(text) = &reading.purpose else { unreachable!("it was opened to retract") };
    loop {
        m.check_interrupt()?;
        let (mut row, mut bindings) = (connection.row(index).or_raise(m)?, Bindings::new());
        answers::read(m, &reading, &mut row, head, &mut bindings)?;
        if m.heap.tentatively(|heap| bindings.iter().all(|&(part, value)| heap.unify(part, value))) {
            let identity = row.rest();
            connection.update(text, &identity).or_raise(m)?;
        }
        m.heap.top = top;
        if !connection.advance(index) {
            return Ok(());
        }
    }
}
