//! Predicates that are Rust closures. Each is an ordinary clause that calls one of the built-ins here.

use super::error::{Error, Result};
use super::term::{Term, View};
use super::transfer::{Loader, Reader};
use crate::engine::Engine;
use ronri_machine::{Machine, Origin, Outcome, Placement, State, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Functor, atom};
use rustc_hash::FxHashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Values for the last arguments of a call.
type Row = Vec<Term>;
type Rows = Box<dyn Iterator<Item = Result<Row>> + Send>;
type Closure = Box<dyn FnMut(&[Term]) -> Result<Rows> + Send>;

#[derive(Default)]
struct Closures {
    defined: FxHashMap<Functor, Closure>,
    /// The calls that may have more answers.
    calls: FxHashMap<i64, Rows>,
    count: i64,
}

impl State for Closures {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        self.defined.keys().for_each(|functor| mark(functor.name()));
    }
}

impl Engine {
    /// Defines a predicate in `user` as a closure with at most one answer, in place of any definition.
    ///
    /// The closure gets all the arguments. It returns `None` to fail, or values that are unified with the
    /// last arguments, of which there may be none. An error is thrown as its term, and a panic as a
    /// `system_error`.
    ///
    /// ```
    /// let mut engine = ronri::Engine::new()?;
    /// engine.define("shout", 2, |arguments| Ok(Some([arguments[0].to::<&str>()?.to_uppercase().into()])))?;
    /// engine.define("even", 1, |arguments| Ok((arguments[0].to::<i64>()? % 2 == 0).then_some([])))?;
    /// assert_eq!(engine.query("even(4), shout(hi, X)").once()?.unwrap()["X"], "HI".into());
    /// # Ok::<(), ronri::Error>(())
    /// ```
    pub fn define<R: Into<Vec<Term>>>(
        &mut self,
        name: &str,
        arity: usize,
        mut closure: impl FnMut(&[Term]) -> Result<Option<R>> + Send + 'static,
    ) -> Result<()> {
        let closure = move |arguments: &[Term]| -> Result<Rows> {
            Ok(Box::new(closure(arguments)?.map(|row| Ok(row.into())).into_iter()))
        };
        self.install(name, arity, Box::new(closure), |m, head| m.compound("$call_closure", &[head]))
    }

    /// Like [`Engine::define`], for a closure that returns an iterator over its answers.
    ///
    /// The iterator is advanced on backtracking, and dropped when it ends or is cut.
    ///
    /// ```
    /// let mut engine = ronri::Engine::new()?;
    /// engine.define_nondeterministic("multiple", 2, |arguments| {
    ///     let step: i64 = arguments[0].to()?;
    ///     Ok((1..).map(move |count: i64| Ok([(count * step).into()])))
    /// })?;
    /// assert_eq!(engine.query("multiple(7, X), X > 20").once()?.unwrap()["X"], 21.into());
    /// # Ok::<(), ronri::Error>(())
    /// ```
    pub fn define_nondeterministic<R, I>(
        &mut self,
        name: &str,
        arity: usize,
        mut closure: impl FnMut(&[Term]) -> Result<I> + Send + 'static,
    ) -> Result<()>
    where
        R: Into<Vec<Term>> + 'static,
        I: IntoIterator<Item = Result<R>, IntoIter: Send + 'static>,
    {
        let closure = move |arguments: &[Term]| -> Result<Rows> {
            Ok(Box::new(closure(arguments)?.into_iter().map(|row| row.map(R::into))))
        };
        self.install(name, arity, Box::new(closure), |m, head| {
            let (call, variables) = (m.heap.variable()?, m.heap.variable()?);
            let goals = [
                m.compound("$open_closure", &[head, variables, call])?,
                m.compound("$resume_closure", &[head, variables, call])?,
                m.compound("$close_closure", &[call])?,
            ];
            let body = m.compound("setup_call_cleanup", &goals)?;
            m.qualify(atom::SYSTEM, body)
        })
    }

    fn install(
        &mut self,
        name: &str,
        arity: usize,
        closure: Closure,
        body: impl FnOnce(&mut Machine, Cell) -> ronri_term::Result<Cell>,
    ) -> Result<()> {
        self.session.with_heap(&mut self.machine, |m| {
            let functor = Functor::new(m.atom(name), arity.min(Functor::MAX_ARITY));
            let predicate = m.program.predicate(atom::USER, functor)?;
            let head = m.heap.skeleton(functor.name(), arity)?;
            let body = body(m, head)?;
            let (clause, file) = (m.heap.compound(atom::NECK, &[head, body])?, m.atom("<closure>"));
            m.wipe(predicate)?;
            m.add_clause(atom::USER, clause, Placement::Last, Origin::Source { file, line: 1 })?;
            m.host.get::<Closures>().defined.insert(functor, closure);
            Ok(())
        })
    }
}

fn contained<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let reason = owned.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
        Err(Error::standard("system_error", [], format!("the closure panicked: {reason}")))
    })
}

/// The ball for a closure's error, with the predicate as its context if it names no other.
fn ball(m: &mut Machine, head: Cell, error: &Error) -> ronri_term::Error {
    let with_context = |m: &mut Machine| {
        let ball = Loader::default().load(m, error.term())?;
        if let (View::Compound("error", _), Some([_, context]), Some((functor, _))) =
            (error.term().view(), m.heap.matching(ball, atom::ERROR), m.heap.as_callable(head))
        {
            let parts = [m.heap.indicator(functor)?, m.heap.variable()?];
            let own = m.heap.compound(atom::CONTEXT, &parts)?;
            if m.heap.tentatively(|heap| heap.unify(context, own)) {
                m.heap.unify(context, own);
            }
        }
        Ok(ball)
    };
    with_context(m).map_or_else(|error| error, ronri_term::Error::ball)
}

/// Calls the closure for a head, and gives its answers and the head's variables in the order of their numbers.
fn start(m: &mut Machine, head: Cell) -> ronri_term::Result<(Rows, Vec<Cell>)> {
    let mut reader = Reader::default();
    let (arguments, functor) = (reader.arguments(m, head)?, m.heap.as_callable(head).map(|it| it.0));
    let closure = functor.and_then(|functor| m.host.get::<Closures>().defined.get_mut(&functor));
    let closure = closure.ok_or_else(|| ronri_term::Error::existence("closure", head))?;
    let rows = contained(|| closure(&arguments)).map_err(|error| ball(m, head, &error))?;
    Ok((rows, reader.variables))
}

fn unify_row(m: &mut Machine, head: Cell, variables: &[Cell], row: &[Term]) -> Outcome {
    let compound = m.heap.as_compound(head);
    let Some(first) = compound.map_or(0, |it| it.arity()).checked_sub(row.len()) else {
        let excess = ronri_term::Error::system("the closure gave more values than there are arguments");
        return Err(excess);
    };
    let mut loader = Loader { variables: variables.iter().copied().enumerate().collect(), occurrences: 0 };
    for (index, value) in row.iter().enumerate() {
        let value = loader.load(m, value)?;
        if compound.is_some_and(|it| !m.heap.unify(m.heap.argument(it, first + index), value)) {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Head has the first answer of its closure.
#[builtin(name = "$call_closure")]
fn call_closure(m: &mut Machine, head: Cell) -> Outcome {
    let (mut rows, variables) = start(m, head)?;
    let row = contained(|| rows.next().transpose()).map_err(|error| ball(m, head, &error))?;
    row.map_or(Ok(false), |row| unify_row(m, head, &variables, &row))
}

/// Call stands for the answers that the closure of Head gives, which know Variables by number.
#[builtin(name = "$open_closure")]
fn open_closure(m: &mut Machine, head: Cell, variables: Cell, call: Cell) -> Outcome {
    let (rows, numbered) = start(m, head)?;
    let (numbered, closures) = (m.heap.list(numbered)?, m.host.get::<Closures>());
    closures.count += 1;
    let number = closures.count;
    closures.calls.insert(number, rows);
    Ok(m.unify(variables, numbered)? && m.unify(call, number)?)
}

/// Head has each of the answers that are left in Call.
#[builtin(name = "$resume_closure", control)]
fn resume_closure(m: &mut Machine, head: Cell, variables: Cell, call: i64) -> ronri_term::Result<Step> {
    let Some(rows) = m.host.get::<Closures>().calls.get_mut(&call) else { return Ok(Step::False) };
    let next = contained(|| Ok(rows.next().transpose()?.map(|row| (row, rows.size_hint().1 == Some(0)))));
    let Some((row, is_last)) = next.map_err(|error| ball(m, head, &error))? else { return Ok(Step::False) };
    // A run of answers that do not unify passes no other safe point.
    m.check_interrupt()?;
    if !is_last {
        m.retry(&RESUME_CLOSURE, &[head, variables, Cell::int(call)])?;
    }
    let variables = m.heap.list_items(variables)?;
    unify_row(m, head, &variables, &row).map(Step::from)
}

/// Drops the answers that are left in Call.
#[builtin(name = "$close_closure")]
fn close_closure(m: &mut Machine, call: i64) -> Outcome {
    m.host.get::<Closures>().calls.remove(&call);
    Ok(true)
}
