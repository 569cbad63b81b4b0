//! Calling, cutting, exceptions and cleanups. The compiler expands the control constructs that it can
//! see; `library/boot/control.pl` interprets the others with the help of these.

use ronri_machine::{Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result, atom};

macro_rules! calls {
    ($($function:ident $extra:literal ($($argument:ident)*);)*) => {$(
        /// Calls Goal with the other arguments added to it. A cut in Goal is local to it.
        #[builtin(name = "call", iso, control)]
        fn $function(_: &mut Machine, _goal: Cell, $($argument: Cell),*) -> Result<Step> {
            Ok(Step::Apply { extra: $extra })
        }
    )*};
}

calls! {
    call_1 0 ();
    call_2 1 (_a);
    call_3 2 (_a _b);
    call_4 3 (_a _b _c);
    call_5 4 (_a _b _c _d);
    call_6 5 (_a _b _c _d _e);
    call_7 6 (_a _b _c _d _e _f);
    call_8 7 (_a _b _c _d _e _f _g);
    call_9 8 (_a _b _c _d _e _f _g _h);
    call_10 9 (_a _b _c _d _e _f _g _h _i);
    call_11 10 (_a _b _c _d _e _f _g _h _i _j);
    call_12 11 (_a _b _c _d _e _f _g _h _i _j _k);
}

/// Succeeds.
#[builtin(name = "true", iso, pure)]
fn succeed(_: &mut Machine) -> Outcome {
    Ok(true)
}

/// Succeeds.
#[builtin(pure)]
fn otherwise(_: &mut Machine) -> Outcome {
    Ok(true)
}

/// Fails.
#[builtin(iso, pure)]
fn fail(_: &mut Machine) -> Outcome {
    Ok(false)
}

/// Fails.
#[builtin(name = "false", iso, pure)]
fn falsehood(_: &mut Machine) -> Outcome {
    Ok(false)
}

/// Discards the alternatives of the clause that it stands in.
#[builtin(name = "!", iso, pure)]
fn cut_alone(_: &mut Machine) -> Outcome {
    Ok(true)
}

macro_rules! constructs {
    ($($(#[$doc:meta])* $function:ident $name:literal $atom:ident;)*) => {$(
        $(#[$doc])*
        #[builtin(name = $name, iso, control)]
        fn $function(m: &mut Machine, first: Cell, second: Cell) -> Result<Step> {
            m.heap.compound(atom::$atom, &[first, second]).map(Step::Call)
        }
    )*};
}

constructs! {
    /// Runs First and then Second.
    conjunction "," COMMA;
    /// Runs First, and Second on backtracking. With `If -> Then` as First, Second is the else part.
    disjunction ";" SEMICOLON;
    /// The same as `First ; Second`.
    bar "|" BAR;
    /// Runs Second for the first solution of First.
    if_then "->" IF_THEN;
    /// Runs Second for each solution of First. An else part runs only if First has none.
    soft_if "*->" SOFT_IF;
}

/// Runs Goal. If it throws a ball that unifies with Catcher, its bindings are undone and Recovery runs.
#[builtin(iso, control)]
fn catch(m: &mut Machine, goal: Cell, catcher: Cell, recovery: Cell) -> Result<Step> {
    m.enter_catch(catcher, recovery)?;
    Ok(Step::Call(goal))
}

/// Ends the running goals up to the nearest catch/3 whose catcher unifies with a copy of Ball.
#[builtin(iso, control)]
fn throw(_: &mut Machine, ball: Cell) -> Result<Step> {
    Err(if ball.is_var() { Error::instantiation() } else { Error::ball(ball) })
}

/// Ends the process with Status.
#[builtin(name = "halt", iso)]
fn halt_with(_: &mut Machine, status: i64) -> Outcome {
    Err(Error::halt(status as i32))
}

/// Ends the process with status 0.
#[builtin(iso)]
fn halt(_: &mut Machine) -> Outcome {
    Err(Error::halt(0))
}

/// Runs Goal, and Cleanup once Goal has failed, raised, succeeded for the last time or been cut.
#[builtin(control)]
fn call_cleanup(m: &mut Machine, goal: Cell, cleanup: Cell) -> Result<Step> {
    check_callable(m, cleanup)?;
    m.enter_cleanup(cleanup)?;
    Ok(Step::Call(goal))
}

/// Raises the error that calling Goal would, if it is unbound or no callable term.
#[builtin(name = "$check_callable", pure)]
fn check_callable(m: &mut Machine, goal: Cell) -> Outcome {
    let (_, goal) = m.strip_module(goal)?;
    m.heap.as_callable(goal).map(|_| true).ok_or_else(|| Error::expected("callable", goal))
}

/// Body is Goal with call/1 around each variable that stands as a goal.
#[builtin(name = "$convert_body", pure)]
fn convert_body(m: &mut Machine, goal: Cell, body: Cell) -> Outcome {
    let converted = ronri_clause::convert_body(&mut m.heap, goal)?;
    m.unify(body, converted)
}

/// Mark stands for the newest choice point.
#[builtin(name = "$mark")]
fn mark(m: &mut Machine, mark: Cell) -> Outcome {
    m.unify(mark, m.mark())
}

/// Discards the choice points that are newer than Mark.
#[builtin(name = "$cut", control)]
fn cut(m: &mut Machine, mark: Cell) -> Result<Step> {
    mark.as_int().ok_or_else(|| Error::expected("integer", mark))?;
    let Some(cleanup) = m.cut(mark) else { return Ok(Step::True) };
    m.context = atom::SYSTEM;
    m.compound("$clean_up_and_cut", &[cleanup, mark]).map(Step::Call)
}

/// The debugger, or another monitor, is watching calls.
#[builtin(name = "$is_monitored")]
fn is_monitored(m: &mut Machine) -> Outcome {
    Ok(m.is_monitored())
}

/// Discards the one choice point that Mark stands for. Only the compiler can call it.
#[builtin(name = "$soft_cut")]
fn soft_cut(m: &mut Machine, mark: Cell) -> Outcome {
    m.soft_cut(mark);
    Ok(true)
}
