//! Turning a term into a goal, as ISO 7.6.2 has it, without recursion.

use ronri_term::{Cell, Compound, Error, Functor, Heap, Result, View, Visited, atom};

/// Whether a functor is a control construct whose arguments are goals and which lets a cut through.
#[inline]
pub fn is_control(functor: Functor) -> bool {
    functor.arity() == 2
        && matches!(functor.name(), atom::COMMA | atom::SEMICOLON | atom::BAR | atom::IF_THEN | atom::SOFT_IF)
}

fn as_control(heap: &Heap, goal: Cell) -> Option<Compound> {
    heap.as_compound(goal).filter(|compound| is_control(compound.functor))
}

/// Whether a variable stands as a goal in a body, or nothing if something uncallable does.
pub fn has_variable_goal(heap: &Heap, body: Cell) -> Option<bool> {
    let (mut visited, mut later) = (Visited::default(), Vec::new());
    let (mut found, mut next) = (false, Some(body));
    while let Some(goal) = next.take().or_else(|| later.pop()) {
        match heap.view(goal) {
            View::Var(_) => found = true,
            View::Compound(control) if is_control(control.functor) => {
                if visited.visit(control.arguments, 2, ()).is_none() {
                    later.push(heap.argument(control, 1));
                    next = Some(heap.argument(control, 0));
                }
            }
            View::Atom(_) | View::Compound(_) => {}
            _ => return None,
        }
    }
    Some(found)
}

/// The body with `call/1` around each variable that stands as a goal.
pub fn convert_body(heap: &mut Heap, body: Cell) -> Result<Cell> {
    if !has_variable_goal(heap, body).ok_or_else(|| Error::type_error("callable", body))? {
        return Ok(body);
    }
    let root = heap.allocate(1)?;
    heap.write(root, body);
    let mut holes = vec![root];
    while let Some(hole) = holes.pop() {
        let goal = heap.deref(heap.read(hole));
        let converted = match as_control(heap, goal) {
            Some(control) => {
                let copy =
                    heap.compound(control.name(), &[0, 1].map(|index| heap.argument(control, index)))?;
                holes
                    .extend(as_control(heap, copy).into_iter().flat_map(|it| [it.address(0), it.address(1)]));
                copy
            }
            None if goal.is_var() => heap.compound(atom::CALL, &[goal])?,
            None => goal,
        };
        heap.write(hole, converted);
    }
    Ok(heap.read(root))
}
