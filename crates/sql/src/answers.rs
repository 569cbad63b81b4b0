//! The rows of a cursor as the answers of a goal.
//!
//! A cursor is one row ahead of the answers, so the last leaves no choice point and a lookup leaves nothing
//! open. Otherwise a cleanup lies under the retry, and closes the cursor on a cut or an exception. After the
//! first row the others come in growing batches, through which native code backtracks by itself.

use crate::batch::Batch;
use crate::connection::{Connection, Purpose, Reading, Row};
use crate::failure::{Failure, OrRaise};
use crate::mapping;
use crate::registry::with_registry;
use ronri_builtins::external;
use ronri_machine::{MAX_ARITY, Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Cell, Formal, Result, WORD, atom};
use smallvec::SmallVec;

const FIRST_BATCH: usize = 4;
const MAX_BATCH: usize = 256;

/// A cursor, and the term that its rows are answers for.
#[derive(Clone, Copy)]
struct Place {
    index: usize,
    id: i64,
    target: Cell,
    /// Whether its cleanup is the newest choice point.
    is_guarded: bool,
}

/// Pairs of a part of the target and its value.
pub type Bindings = SmallVec<[(Cell, Cell); 8]>;

/// Reads the outputs of a row, and gives each term to `take` with its number.
#[inline(always)]
fn read_terms(
    m: &mut Machine,
    reading: &Reading,
    row: &mut Row,
    mut take: impl FnMut(&mut Machine, usize, Cell),
) -> Result<()> {
    if matches!(reading.purpose, Purpose::List) {
        let values = reading.outputs.iter().map(|&(kind, _)| mapping::term(m, kind, row.take()));
        let values = values.collect::<Result<SmallVec<[Cell; 8]>>>()?;
        return m.heap.list(values).map(|list| take(m, 0, list));
    }
    for (number, &(kind, _)) in reading.outputs.iter().enumerate() {
        let term = mapping::term(m, kind, row.take())?;
        take(m, number, term);
    }
    Ok(())
}

impl Reading {
    /// How many terms a row gives.
    #[inline]
    pub fn width(&self) -> usize {
        if matches!(self.purpose, Purpose::List) { 1 } else { self.outputs.len() }
    }

    /// The part of a target that a row's term unifies with.
    #[inline(always)]
    fn part(&self, m: &Machine, target: Cell, number: usize) -> Cell {
        match m.heap.as_compound(target) {
            Some(head) if !matches!(self.purpose, Purpose::List) => {
                m.heap.argument(head, self.outputs[number].1)
            }
            _ => target,
        }
    }
}

#[inline(always)]
pub fn read(
    m: &mut Machine,
    reading: &Reading,
    row: &mut Row,
    target: Cell,
    bindings: &mut Bindings,
) -> Result<()> {
    read_terms(m, reading, row, |m, number, term| bindings.push((reading.part(m, target, number), term)))
}

#[inline(always)]
fn unify(m: &mut Machine, bindings: &Bindings) -> bool {
    bindings.iter().all(|&(part, value)| {
        let part = m.heap.deref(part);
        if part.is_var() {
            m.heap.bind(part, value);
            return true;
        }
        m.heap.unify(part, value)
    })
}

/// Gives the first answer of a new cursor, if there is one.
#[inline]
pub fn start(
    m: &mut Machine,
    connection: &mut Connection,
    cursor: Option<i64>,
    target: Cell,
) -> Result<Step> {
    let Some(id) = cursor else { return Ok(Step::False) };
    let index = connection.find(id).expect("the cursor has just been opened");
    answer(m, connection, Place { index, id, target, is_guarded: false })
        .inspect_err(|_| close(connection, id))
}

pub fn close(connection: &mut Connection, id: i64) {
    if let Some(index) = connection.find(id) {
        connection.close(index);
    }
}

/// Leaves a retry that takes up to so many rows if the cursor has more, and else closes it.
#[inline(always)]
fn go_on(
    m: &mut Machine,
    connection: &mut Connection,
    place: Place,
    has_more: bool,
    limit: usize,
) -> Result<()> {
    let Place { index, id, target, is_guarded } = place;
    let handle = [Cell::int(connection.serial), Cell::int(id)];
    if !has_more {
        connection.close(index);
        if is_guarded {
            m.take_cleanup();
        }
        return Ok(());
    }
    if !is_guarded {
        let cleanup = m.compound("$sql_close", &handle)?;
        m.guard_retries(cleanup)?;
    }
    m.retry(&NEXT_ROWS, &[handle[0], handle[1], target, Cell::int(limit as i64)])
}

/// Answers with the rows of a batch. A row that raises an error ends the batch, and starts the next.
fn answer_batch(m: &mut Machine, connection: &mut Connection, place: Place, limit: usize) -> Result<Step> {
    let reading = connection.reading(place.index).clone();
    let (mut batch, mut has_more) = (Batch::new(m, reading.width())?, true);
    while has_more && !batch.is_full(m, limit) {
        let added = batch.add(m, |m, first| {
            let mut row = connection.row(place.index).or_raise(m)?;
            read_terms(m, &reading, &mut row, |m, number, term| m.heap.write(first + number * WORD, term))
        });
        match added {
            Ok(()) => has_more = connection.advance(place.index),
            // The error for an interrupt can be had only once.
            Err(error) if batch.is_empty() || matches!(error.formal(), Formal::Ball(_)) => return Err(error),
            Err(_) => break,
        }
    }
    let parts: Vec<_> = (0..reading.width()).map(|number| reading.part(m, place.target, number)).collect();
    let goal = batch.goal(m, &parts)?;
    go_on(m, connection, place, has_more, MAX_BATCH.min(limit * 4))?;
    Ok(Step::Call(goal))
}

/// Answers with one row.
#[inline(always)]
fn answer(m: &mut Machine, connection: &mut Connection, place: Place) -> Result<Step> {
    let (index, mut bindings) = (place.index, Bindings::new());
    let (reading, mut row) = (connection.reading(index), connection.row(index).or_raise(m)?);
    read(m, reading, &mut row, place.target, &mut bindings)?;
    let doomed = matches!(reading.purpose, Purpose::Retract(_)).then(|| (reading.clone(), row.rest()));
    let limit = if doomed.is_some() || reading.width() >= MAX_ARITY { 1 } else { FIRST_BATCH };
    let has_more = connection.advance(index);
    go_on(m, connection, place, has_more, limit)?;
    if !unify(m, &bindings) {
        // Only a call attends to interrupts and to the atoms that rows leave behind.
        return Ok(if m.heap.needs_attention() { Step::Call(atom::FAIL.into()) } else { Step::False });
    }
    let Some((reading, identity)) = doomed else { return Ok(Step::True) };
    let Purpose::Retract(text) = &reading.purpose else { return Ok(Step::True) };
    let deleted = if has_more {
        connection.delete_passed(index, text, &identity)
    } else {
        connection.update(text, &identity)
    };
    Ok((deleted.or_raise(m)? > 0).into())
}

fn closed() -> Failure {
    Failure::connection("it was closed while a call was open")
}

#[builtin(control, internal)]
fn next_rows(m: &mut Machine, serial: i64, id: i64, target: Cell, limit: usize) -> Result<Step> {
    with_registry(m, |m, registry| {
        let found = registry.numbered(serial).and_then(|connection| Some((connection.find(id)?, connection)));
        let (index, connection) = found.ok_or_else(closed).or_raise(m)?;
        let (place, culprit) =
            (Place { index, id, target, is_guarded: true }, connection.reading(index).culprit);
        let step =
            if limit == 1 { answer(m, connection, place) } else { answer_batch(m, connection, place, limit) };
        step.map_err(|error| external::raised_by(m, error, culprit))
    })
}

/// Closes the cursor Id of the connection that has Serial, unless it is closed.
#[builtin(name = "$sql_close")]
fn close_cursor(m: &mut Machine, serial: i64, id: i64) -> Outcome {
    with_registry(m, |_, registry| registry.numbered(serial).map(|connection| close(connection, id)));
    Ok(true)
}
