//! A goal compiled for columns.

use super::graph::Value;
use super::schedule::{Schedule, schedule};
use super::state::Step;
use super::unfold::Unfolder;
use crate::harvest::Demand;
use crate::kernels::Kernel;
use crate::source::{Clause, Hole, Operation, Source};
use ronri_term::Cell;

/// A search that cannot have more candidates than this is over before lanes have filled.
const FEW_CANDIDATES: i64 = 2000;
/// Native code leaves a branch at its first failure, while lanes finish a stretch. Past this many bytes of
/// work that can outweigh their width.
const LONG_STRETCH: usize = 800;

pub struct Plan {
    pub kernel: Kernel,
    pub demand: Demand,
    pub gains: bool,
    pub(super) schedule: Schedule,
    /// An answer's cells, and those of them that come from the results.
    pub(super) answer: Vec<Cell>,
    pub(super) holes: Vec<Hole>,
    /// The cell of each constant that is an atom.
    pub(super) atoms: Vec<Cell>,
}

impl Plan {
    /// Gives nothing unless all lanes can have terms of one shape at each step.
    pub fn compile(source: &Source, query: &Clause, demand: Demand, kernel: Kernel) -> Option<Plan> {
        let mut unfolder = Unfolder::new(source);
        let store = &mut unfolder.state.store;
        let base = store.instantiate(query);
        let goal = store.goal(Operation::Scope, &[query.body.moved(base)]);
        unfolder.emit(vec![goal], 0).ok()?;
        let state = &unfolder.state;
        let (answer, holes) = state.store.export(source, query.head[0].moved(base))?;
        let results: Vec<Value> = holes.iter().map(|hole| Value(hole.column)).collect();
        let schedule = schedule(&state.graph, &state.steps, &results).filter(|_| !state.graph.is_spoilt)?;
        let candidates = state.steps.iter().fold(1i64, |product, step| match *step {
            Step::Generate { count, .. } => product.saturating_mul(state.graph.range(count).1),
            _ => product,
        });
        let gains =
            candidates > FEW_CANDIDATES && schedule.longest_stretch <= LONG_STRETCH && !unfolder.scans;
        let atoms = (0..source.constants.len()).map(|index| source.atom(index).map_or(Cell::NIL, Cell::atom));
        Some(Plan { kernel, demand, gains, schedule, answer, holes, atoms: atoms.collect() })
    }
}
