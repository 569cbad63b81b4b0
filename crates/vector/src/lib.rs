//! Search on SIMD lanes.
//!
//! A `Plan` is a goal and the clauses that it reaches, copied out of the machine. A `Part` is a stretch of
//! its search tree. The caller runs a part in short turns, and between them looks for interrupts, takes the
//! harvest, and splits work off for idle threads.

mod branches;
mod columns;
mod harvest;
mod kernels;
mod source;

pub use harvest::{Answers, Demand, Harvest, Progress, Statistics};
pub use kernels::Kernel;

use ronri_machine::Machine;
use ronri_term::{Atom, Cell, Error, Result};
use std::sync::Arc;

const TURN: usize = 4000;

/// The two ways to run a goal on lanes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    /// All lanes have terms of one shape, and differ in columns of integers and atoms.
    Columns,
    /// Each lane is a branch with terms of its own.
    Branches,
}

#[derive(Clone)]
enum Layered<C, B> {
    Columns(C),
    Branches(B),
}

/// A goal that is ready for lanes. It is `Send + Sync`, cheap to clone, and does not refer to the machine.
#[derive(Clone)]
pub struct Plan(Layered<Arc<columns::Plan>, Arc<branches::Plan>>);

/// The kernels that `RONRI_SIMD` names, or else the fastest.
fn chosen_kernel(m: &mut Machine) -> Result<Kernel> {
    let wanted = std::env::var_os("RONRI_SIMD").unwrap_or_default();
    Kernel::available().find(|kernel| wanted.is_empty() || wanted == kernel.name()).ok_or_else(|| {
        let names: Vec<&str> = Kernel::available().map(Kernel::name).collect();
        Error::domain("simd_kernel", m.atom(&wanted.to_string_lossy()).into())
            .with_message(format!("on this processor RONRI_SIMD may be {}", names.join(", ")))
    })
}

impl Plan {
    /// Gives nothing if the goal has attributed variables, is cyclic, or is too large to copy, and an error
    /// if `RONRI_SIMD` names no kernel of this processor. It binds nothing and runs no Prolog, so libraries
    /// must be loaded already. It takes from tens of microseconds to a few milliseconds, which a tiny goal
    /// does not repay.
    pub fn compile(
        m: &mut Machine,
        module: Atom,
        template: Cell,
        goal: Cell,
        demand: Demand,
    ) -> Result<Option<Plan>> {
        let kernel = chosen_kernel(m)?;
        Ok(Plan::compile_for(m, module, template, goal, demand, kernel, Layer::Columns))
    }

    /// Like `compile`, for given kernels and a preferred layer.
    pub fn compile_for(
        m: &mut Machine,
        module: Atom,
        template: Cell,
        goal: Cell,
        demand: Demand,
        kernel: Kernel,
        preferred: Layer,
    ) -> Option<Plan> {
        let template = if demand == Demand::Count { Cell::NIL } else { template };
        let (source, query) = source::snapshot(m, module, template, goal)?;
        if preferred == Layer::Columns
            && let Some(plan) = columns::Plan::compile(&source, &query, demand, kernel)
        {
            return Some(Plan(Layered::Columns(Arc::new(plan))));
        }
        Some(Plan(Layered::Branches(Arc::new(branches::Plan { source, query, demand, kernel }))))
    }

    pub fn layer(&self) -> Layer {
        match self.0 {
            Layered::Columns(_) => Layer::Columns,
            Layered::Branches(_) => Layer::Branches,
        }
    }

    /// Whether lanes are expected to beat native code.
    pub fn gains(&self) -> bool {
        matches!(&self.0, Layered::Columns(plan) if plan.gains)
    }

    /// The kernels in use: `avx512`, `avx2` or `scalar`.
    pub fn kernel(&self) -> &'static str {
        match &self.0 {
            Layered::Columns(plan) => plan.kernel.name(),
            Layered::Branches(plan) => plan.kernel.name(),
        }
    }

    /// The whole search.
    pub fn start(&self) -> Part {
        Part(match &self.0 {
            Layered::Columns(plan) => Layered::Columns(columns::Part::new(plan.clone())),
            Layered::Branches(plan) => Layered::Branches(branches::Part::new(plan.clone())),
        })
    }
}

/// A stretch of a search, in Prolog's order. It is `Send`, and its memory is bounded.
pub struct Part(Layered<columns::Part, branches::Part>);

impl Part {
    /// Works for a turn, which is under a millisecond as a rule. A part that has declined is of no more use.
    pub fn run(&mut self) -> Progress {
        self.run_for(TURN)
    }

    /// Like `run`, for a turn of at least one unit of work. A unit is some tens of nanoseconds.
    pub fn run_for(&mut self, work: usize) -> Progress {
        match &mut self.0 {
            Layered::Columns(part) => part.run(work),
            Layered::Branches(part) => part.run(work),
        }
    }

    /// Takes what has been found so far. It comes after every earlier harvest of this part.
    pub fn harvest(&mut self) -> Harvest {
        std::mem::take(match &mut self.0 {
            Layered::Columns(part) => &mut part.harvest,
            Layered::Branches(part) => &mut part.harvest,
        })
    }

    /// Gives away the rightmost pending work: all of the new part comes after all that is left of this
    /// one, and before whatever was split off earlier. If it gives nothing, it may after another turn.
    pub fn split(&mut self) -> Option<Part> {
        match &mut self.0 {
            Layered::Columns(part) => part.split().map(Layered::Columns),
            Layered::Branches(part) => part.split().map(Layered::Branches),
        }
        .map(Part)
    }
}
