//! A clause's normal form: a head and a flat list of operations with forward jumps.
//!
//! Both tiers are generated from one `Form`, which also fixes where each variable lives and what is
//! live before each operation. That is why they can share frames and hand over in mid-clause.
#![forbid(unsafe_code)]

mod body;
pub mod declaration;
mod expression;
mod flow;
mod form;
mod homes;
mod normalise;
mod operation;
mod profile;
mod results;

pub use body::{convert_body, has_variable_goal, is_control};
pub use expression::{Comparison, Expression, Operator, Var};
pub use form::{Form, Home};
pub use normalise::{CALLED, MAX_NODES, Resolver, normalise};
pub use operation::{Callee, CalleeKind, Label, Op, Term, Test, TypeTest};
pub use profile::{Observation, Profile};
