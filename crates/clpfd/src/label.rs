//! Labeling. Each branch is a choice point of the machine, so cuts, exceptions and delayed goals work as usual.

use crate::blame::on_behalf_of;
use crate::domain::{Domain, Interval};
use crate::fixpoint::{propagate, take_up};
use crate::integer::Int;
use crate::reflect::degree;
use crate::store::{Pruned, Solver, Stop};
use ronri_machine::{Machine, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result, WORD};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Selection {
    Leftmost,
    Smallest,
    SmallestThenBusiest,
    LeastMin,
    GreatestMax,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branching {
    Step,
    Enumerate,
    Bisect,
}

const SELECTIONS: [(&str, Selection); 5] = [
    ("leftmost", Selection::Leftmost),
    ("ff", Selection::Smallest),
    ("ffc", Selection::SmallestThenBusiest),
    ("min", Selection::LeastMin),
    ("max", Selection::GreatestMax),
];
const BRANCHINGS: [(&str, Branching); 3] =
    [("step", Branching::Step), ("enum", Branching::Enumerate), ("bisect", Branching::Bisect)];
const ORDERS: [(&str, bool); 2] = [("up", false), ("down", true)];

/// The state of a search, as its choice points keep it.
#[derive(Clone, Copy)]
struct Search {
    /// The list of variables, without some at its start that are fixed.
    variables: Cell,
    /// Three digits: the positions of the selection, the order and the branching in their tables.
    strategy: usize,
    /// `[]`, or `Cost-Best` if only solutions of a lower cost are wanted. The caller assigns to `Best`.
    limit: Cell,
}

impl Search {
    fn selection(self) -> Selection {
        SELECTIONS[self.strategy / 100 % SELECTIONS.len()].1
    }

    fn is_downward(self) -> bool {
        ORDERS[self.strategy / 10 % 10 % ORDERS.len()].1
    }

    fn branching(self) -> Branching {
        BRANCHINGS[self.strategy % 10 % BRANCHINGS.len()].1
    }

    /// Takes a first step, and then first branches until every variable is fixed.
    fn run(mut self, m: &mut Machine, first: impl FnOnce(&mut Solver) -> Pruned) -> Result<Step> {
        let search = |solver: &mut Solver| {
            first(solver)?;
            if let Some([cost, best]) = solver.m.heap.matching(self.limit, ronri_term::atom::MINUS) {
                solver.as_integer(best).map_or(Ok(()), |best| solver.at_most(cost, &best.plus(-1)))?;
            }
            let mut has_branched = false;
            loop {
                let (due, heap) = (propagate(solver)?, &solver.m.heap);
                // Delayed goals must run before the next choice point, and a call is where they do.
                if due != Cell::NIL || heap.woken() != Cell::NIL || (has_branched && heap.needs_attention()) {
                    let arguments = [self.variables, Cell::int(self.strategy as i64), self.limit, due];
                    return Ok(Step::Call(solver.m.compound(SEARCH.name, &arguments)?));
                }
                let Some(variable) = self.select(solver)? else { return Ok(Step::True) };
                self.branch(solver, variable)?;
                has_branched = true;
            }
        };
        Ok(on_behalf_of(m, Some(("labeling", 2)), |m| Solver::visit(m, search))?.unwrap_or(Step::False))
    }

    fn select(&mut self, solver: &Solver) -> Result<Option<Cell>> {
        let heap = &solver.m.heap;
        // A proper list has fewer elements. Checking the list at each pause would take quadratic time.
        let mut steps = 0..(heap.top - heap.base()) / WORD;
        let first = loop {
            match steps.next().and_then(|_| heap.as_list_cell(self.variables)) {
                None => return Ok(None),
                Some((head, _)) if head.is_var() => break head,
                Some((_, rest)) => self.variables = rest,
            }
        };
        let selection = self.selection();
        let rank = |variable| match selection {
            Selection::LeastMin => Ok(solver.bounds(variable)?.low),
            Selection::GreatestMax => Ok(-&solver.bounds(variable)?.high),
            _ => solver.size(variable),
        };
        if selection == Selection::Leftmost {
            return Ok(Some(first));
        }
        let (mut best, mut least, mut busiest) = (first, rank(first)?, None);
        for variable in heap.elements(self.variables).take(steps.len()).skip(1).filter(|it| it.is_var()) {
            if selection == Selection::Smallest && least == Int::Small(2) {
                break;
            }
            let rank = rank(variable)?;
            if rank < least {
                (best, least, busiest) = (variable, rank, None);
            } else if selection == Selection::SmallestThenBusiest && rank == least {
                let constraints = degree(solver, variable);
                if constraints > *busiest.get_or_insert_with(|| degree(solver, best)) {
                    (best, busiest) = (variable, Some(constraints));
                }
            }
        }
        Ok(Some(best))
    }

    /// Leaves a choice point for the other side of a pivot.
    fn leave_choice(self, solver: &mut Solver, variable: Cell, pivot: &Int) -> Result<()> {
        let pivot = solver.cell(pivot)?;
        solver.m.retry(
            &OTHER_BRANCH,
            &[self.variables, Cell::int(self.strategy as i64), self.limit, variable, pivot],
        )
    }

    fn branch(self, solver: &mut Solver, variable: Cell) -> Pruned {
        let Interval { low, high } = finite_bounds(solver, variable)?;
        if self.branching() != Branching::Bisect {
            let value = if self.is_downward() { high } else { low };
            self.leave_choice(solver, variable, &value)?;
            return solver.fix(variable, &value);
        }
        let middle = (&low + &high).div_truncate(&Int::Small(2)).min(high.plus(-1));
        self.leave_choice(solver, variable, &middle)?;
        if self.is_downward() {
            solver.at_least(variable, &middle.plus(1))
        } else {
            solver.at_most(variable, &middle)
        }
    }

    fn take_other_branch(self, solver: &mut Solver, variable: Cell, pivot: &Int) -> Pruned {
        match (self.branching(), self.is_downward()) {
            (Branching::Step | Branching::Bisect, false) => solver.at_least(variable, &pivot.plus(1)),
            (Branching::Step, true) => solver.at_most(variable, &pivot.plus(-1)),
            (Branching::Bisect, true) => solver.at_most(variable, pivot),
            (Branching::Enumerate, downward) => {
                let untried = match downward {
                    true => Interval::new(Int::Inf, pivot.plus(-1)),
                    false => Interval::new(pivot.plus(1), Int::Sup),
                };
                let rest = solver.domain(variable)?.intersection(&Domain::from(untried));
                let Interval { low, high } = rest.bounds().ok_or(Stop::Failure)?;
                let value = if downward { &high } else { &low };
                if low != high {
                    self.leave_choice(solver, variable, value)?;
                }
                solver.fix(variable, value)
            }
        }
    }
}

fn finite_bounds(solver: &Solver, operand: Cell) -> Result<Interval> {
    Some(solver.bounds(operand)?)
        .filter(Interval::is_finite)
        .ok_or_else(|| Error::instantiation().with_message("a variable to label has no finite domain"))
}

fn position<T>(m: &Machine, table: &[(&str, T)], option: Atom) -> Result<usize> {
    let found = table.iter().position(|entry| entry.0 == m.name(option));
    found.ok_or_else(|| Error::domain("labeling_option", option.into()))
}

/// Gives each of Variables a value. Limit is [], or Cost-Best to prune where Cost is not below the integer Best.
#[builtin(name = "$fd_label", control)]
fn label(
    m: &mut Machine,
    variables: Cell,
    selection: Atom,
    order: Atom,
    branching: Atom,
    limit: Cell,
) -> Result<Step> {
    let strategy = 100 * position(m, &SELECTIONS, selection)?
        + 10 * position(m, &ORDERS, order)?
        + position(m, &BRANCHINGS, branching)?;
    Search { variables, strategy, limit }.run(m, |solver| {
        let items = solver.m.heap.list_items(variables)?;
        Ok(items.into_iter().try_for_each(|item| finite_bounds(solver, item).map(drop))?)
    })
}

/// Goes on with a search that has paused.
#[builtin(name = "$fd_search", control)]
fn search(m: &mut Machine, variables: Cell, strategy: usize, limit: Cell, due: Cell) -> Result<Step> {
    Search { variables, strategy, limit }.run(m, |solver| take_up(solver, due))
}

/// Takes the second branch of a choice.
#[builtin(name = "$fd_other_branch", control, internal)]
fn other_branch(
    m: &mut Machine,
    variables: Cell,
    strategy: usize,
    limit: Cell,
    variable: Cell,
    pivot: Cell,
) -> Result<Step> {
    let search = Search { variables, strategy, limit };
    m.check_interrupt()?;
    search.run(m, |solver| search.take_other_branch(solver, variable, &solver.integer(pivot)?))
}
