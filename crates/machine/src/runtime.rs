//! The functions that native code calls for the general case of an operation. They take the machine
//! and two words, and none of them collects or runs Prolog. Addresses passed in point into a `Form`
//! whose code is running.

use crate::backtrace::Raised;
use crate::linkage::Predicate;
use crate::machine::{FIRST_OPERAND, Machine};
use crate::shared::Shared;
use ronri_clause::{Comparison, Expression, Test, TypeTest, Var};
use ronri_term::{Atom, Cell, Functor, Result, Scalar, StoredTerm, arithmetic, atom};

/// The type of every runtime function.
pub type Function = extern "C" fn(&mut Machine, u64, u64) -> u64;

/// What a function returns after it has raised an error. It is neither a term nor a truth value.
pub const RAISED: u64 = 7;

/// What a function returns when it has done nothing, and the goal must be called after all.
pub const DECLINED: u64 = 2;

#[inline(always)]
fn finish(m: &mut Machine, result: Result<u64>, culprit: Option<Functor>, place: Raised) -> u64 {
    result.unwrap_or_else(|error| {
        m.tier.raised = Some(m.raise(error, culprit));
        m.raised = place;
        RAISED
    })
}

fn module(index: u64) -> Atom {
    Atom::from_index(index as u32)
}

/// Reads the values that native code has stored for an expression's variables, in order.
fn operands() -> impl FnMut(&Machine, Var) -> Cell + Clone {
    let mut next = FIRST_OPERAND..;
    move |m, _| m.register(next.next().unwrap_or(FIRST_OPERAND))
}

/// Unifies two dereferenced terms.
pub extern "C" fn unify(m: &mut Machine, a: u64, b: u64) -> u64 {
    m.heap.unify_quickly::<false>(Cell::from_bits(a), Cell::from_bits(b))
}

/// Like `unify`, and trails every binding, for code that may have to undo it without a choice point.
pub extern "C" fn unify_trailing(m: &mut Machine, a: u64, b: u64) -> u64 {
    m.heap.unify_quickly::<true>(Cell::from_bits(a), Cell::from_bits(b))
}

pub extern "C" fn identical(m: &mut Machine, a: u64, b: u64) -> u64 {
    m.heap.identical(Cell::from_bits(a), Cell::from_bits(b)).into()
}

/// The standard order of two terms, as the small integer -1, 0 or 1.
pub extern "C" fn order(m: &mut Machine, a: u64, b: u64) -> u64 {
    Cell::int(m.heap.compare(&m.program.atoms, Cell::from_bits(a), Cell::from_bits(b)) as i64).bits()
}

pub extern "C" fn has_type(m: &mut Machine, test: u64, term: u64) -> u64 {
    Shared::<TypeTest>::from_address(test as usize).holds(m.heap.view(Cell::from_bits(term))).into()
}

pub extern "C" fn load(m: &mut Machine, stored: u64, _: u64) -> u64 {
    let term = m.heap.load(&Shared::<StoredTerm>::from_address(stored as usize));
    finish(m, term.map(Cell::bits), None, Raised::Unknown)
}

pub extern "C" fn qualify(m: &mut Machine, index: u64, term: u64) -> u64 {
    let term = m.qualify(module(index), Cell::from_bits(term));
    finish(m, term.map(Cell::bits), None, Raised::Unknown)
}

pub extern "C" fn evaluate(m: &mut Machine, address: u64, index: u64) -> u64 {
    let expression = Shared::<Expression>::from_address(address as usize);
    let value = m.evaluate_expression(module(index), &expression, &mut operands());
    finish(m, value.map(Cell::bits), Some(Functor::new(atom::IS, 2)), Raised::At(address as usize))
}

/// Applies the function whose address is the first operand, in the context's dialect, to the bits of floats
/// or to small integers. It gives the one or the other, or else `RAISED` without raising.
pub extern "C" fn apply<const ON_FLOATS: bool, const GIVES_FLOAT: bool>(
    m: &mut Machine,
    a: u64,
    b: u64,
) -> u64 {
    let function = *Shared::<arithmetic::Function>::from_address(m.register(FIRST_OPERAND).bits() as usize);
    let value = if ON_FLOATS {
        function.on_floats(m.dialect(), f64::from_bits(a), f64::from_bits(b))
    } else {
        function.on_integers(m.dialect(), (a as i64 >> 3).into(), (b as i64 >> 3).into())
    };
    match value {
        Some(Scalar::Float(value)) if GIVES_FLOAT => value.to_bits(),
        Some(Scalar::Int(value)) if !GIVES_FLOAT => {
            i64::try_from(value).ok().and_then(Cell::try_int).map_or(RAISED, Cell::bits)
        }
        _ => RAISED,
    }
}

fn comparison(test: &Test) -> (Comparison, [&Expression; 2]) {
    match test {
        Test::Arithmetic(comparison, a, b) => (*comparison, [a, b]),
        _ => unreachable!("native code compares only for an arithmetic test"),
    }
}

pub extern "C" fn compare(m: &mut Machine, address: u64, index: u64) -> u64 {
    let test = Shared::<Test>::from_address(address as usize);
    let (comparison, sides) = comparison(&test);
    let holds = m.compare_expressions(module(index), comparison, sides, &mut operands());
    finish(m, holds.map(u64::from), Some(Functor::new(comparison.name(), 2)), Raised::At(address as usize))
}

/// Like `compare`, for a test that runs ahead of its turn. Unless every variable is a number and
/// nothing goes wrong, it returns `RAISED` and leaves the outcome to the test in its proper place.
pub extern "C" fn compare_early(m: &mut Machine, test: u64, index: u64) -> u64 {
    let test = Shared::<Test>::from_address(test as usize);
    let (comparison, sides) = comparison(&test);
    let (mut value_of, mut all_numbers) = (operands(), true);
    for side in sides {
        side.variables(&mut |var| all_numbers &= TypeTest::Number.holds(m.heap.view(value_of(m, var))));
    }
    if !all_numbers {
        return RAISED;
    }
    m.compare_expressions(module(index), comparison, sides, &mut operands()).map_or(RAISED, u64::from)
}

/// Runs the plain built-in with a predicate number on the registers.
pub extern "C" fn builtin(m: &mut Machine, id: u64, index: u64) -> u64 {
    let predicate = m.program.numbered[id as usize];
    m.context = module(index);
    let succeeded = m.run_plain(predicate);
    finish(m, succeeded.map(u64::from), Some(predicate.functor), Raised::InBuiltin(id as usize))
}

/// Runs a pure control built-in on the registers, if success or failure is all that comes of it.
pub extern "C" fn attempt(m: &mut Machine, id: u64, index: u64) -> u64 {
    m.context = module(index);
    m.attempt(m.program.numbered[id as usize]).map_or(DECLINED, u64::from)
}

/// For `call/N` on the registers: the entry of a callee that has native code, with its arguments in the
/// registers. Otherwise it gives zero, and has changed nothing.
pub extern "C" fn resolve(m: &mut Machine, extra: u64, index: u64) -> u64 {
    m.resolve_natively(module(index), extra as usize).map_or(0, |entry| entry.address() as u64)
}

fn outcome(result: Result<Option<bool>>) -> Result<u64> {
    result.map(|done| done.map_or(DECLINED, u64::from))
}

/// Calls the predicate with a number on the registers, if it has only facts.
pub extern "C" fn call_facts(m: &mut Machine, id: u64, _: u64) -> u64 {
    let result = outcome(m.call_facts(m.program.numbered[id as usize]));
    finish(m, result, None, Raised::Unknown)
}

/// Like `call_facts`, for the cursor in the newest choice point.
pub extern "C" fn next_fact(m: &mut Machine, id: u64, _: u64) -> u64 {
    let result = outcome(m.next_fact(m.program.numbered[id as usize]));
    finish(m, result, None, Raised::Unknown)
}

/// Runs an update of a dynamic predicate. The first word is twice its number plus a flag, and the second
/// is the number of the built-in that the update stands for.
#[inline(always)]
fn update(
    m: &mut Machine,
    [word, builtin]: [u64; 2],
    run: impl FnOnce(&mut Machine, Shared<Predicate>, bool) -> Result<Option<bool>>,
) -> u64 {
    let predicate = m.updated_predicate(m.program.numbered[word as usize / 2]);
    if !predicate.properties().dynamic {
        return DECLINED;
    }
    match outcome(run(m, predicate, word & 1 == 1)) {
        Ok(word) => word,
        failed => {
            let culprit = m.program.numbered[builtin as usize].functor;
            finish(m, failed, Some(culprit), Raised::InBuiltin(builtin as usize))
        }
    }
}

/// Adds the fact whose arguments are in the registers; with the flag, before the others.
pub extern "C" fn assert(m: &mut Machine, word: u64, builtin: u64) -> u64 {
    update(m, [word, builtin], |m, predicate, first| m.assert_fact(predicate, first).map(|()| Some(true)))
}

/// Retracts the fact that unifies with the registers; with the flag, the first of several.
pub extern "C" fn retract(m: &mut Machine, word: u64, builtin: u64) -> u64 {
    update(m, [word, builtin], Machine::retract_fact)
}

/// Erases every clause.
pub extern "C" fn clear(m: &mut Machine, word: u64, builtin: u64) -> u64 {
    update(m, [word, builtin], |m, predicate, _| m.clear(predicate).map(|()| Some(true)))
}
