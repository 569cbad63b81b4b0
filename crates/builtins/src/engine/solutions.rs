//! The steps of `findall/3`, which the compiler also emits in place of a call of it.

use ronri_machine::{Machine, Out, Outcome};
use ronri_macros::builtin;
use ronri_term::Cell;

/// Starts gathering the solutions that will be unified with List.
#[builtin(name = "$bag_open")]
fn bag_open(m: &mut Machine, _list: Out<Vec<Cell>>) -> Outcome {
    m.open_bag();
    Ok(true)
}

/// Adds a copy of Solution to the newest bag.
#[builtin(name = "$bag_add")]
fn bag_add(m: &mut Machine, solution: Cell) -> Outcome {
    m.add_to_bag(solution).map(|()| true)
}

/// Ends the newest bag, whose solutions are List.
#[builtin(name = "$bag_close")]
fn bag_close(m: &mut Machine, list: Cell) -> Outcome {
    bag_close_with_tail(m, list, Cell::NIL)
}

/// Ends the newest bag, whose solutions followed by Tail are List.
#[builtin(name = "$bag_close")]
fn bag_close_with_tail(m: &mut Machine, list: Cell, tail: Cell) -> Outcome {
    let solutions = m.close_bag(tail)?;
    m.unify(list, solutions)
}
