//! Infers the modes, types, determinism and purity of the predicates that some entry goals reach.
//!
//! An upward pass finds what each predicate demands of its arguments. A downward pass runs the clauses
//! on abstract terms until nothing changes. Only what the downward pass finds without the demands is proved.
#![forbid(unsafe_code)]

mod asserted;
mod builtin;
mod catalogue;
mod clause;
mod database;
mod demand;
mod determinism;
mod effects;
mod goal;
mod kinds;
mod known;
mod mode;
mod pattern;
mod program;
mod report;
mod solver;
mod state;
mod stored;
mod table;
mod tabled;

pub use kinds::Kinds;
pub use mode::Mode;
pub use program::{Clause, Definition, Entry, Predicate, PredicateId, Program, Tabling, Unloaded};
pub use report::{Argument, Determinism, Facts, Report};
pub use table::summarised_predicates;

use catalogue::Catalogue;
use solver::{Pass, Solver};

/// The three algorithms of Zhou, Takagi and Ushijima's bidirectional mode extraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Algorithm {
    /// Top-down from the entries.
    Si1,
    /// Also uses what built-ins guarantee when they succeed.
    Si2,
    /// Also propagates upward what built-ins demand.
    #[default]
    Bi,
}

impl Algorithm {
    pub const ALL: [Algorithm; 3] = [Algorithm::Si1, Algorithm::Si2, Algorithm::Bi];

    pub fn name(self) -> &'static str {
        match self {
            Algorithm::Si1 => "si1",
            Algorithm::Si2 => "si2",
            Algorithm::Bi => "bi",
        }
    }

    pub fn named(name: &str) -> Option<Algorithm> {
        Algorithm::ALL.into_iter().find(|it| it.name() == name)
    }
}

/// What holds in every run that starts at one of the entries.
pub fn analyse(
    program: &mut dyn Program,
    entries: &[Entry],
    algorithm: Algorithm,
) -> Result<Report, Unloaded> {
    let mut catalogue = Catalogue::new(program);
    let pass = if algorithm == Algorithm::Si1 { Pass::Structure } else { Pass::Guarantees };
    let mut report = Solver::new(&mut catalogue, pass).solve(entries)?;
    if algorithm == Algorithm::Bi && report.has_open_demand(&catalogue) {
        report.add_demanded(&Solver::new(&mut catalogue, Pass::Demands).solve(entries)?);
    }
    Ok(report)
}
