//! What tabling stores: calls, answers, and the state of the evaluation that is under way.

pub(crate) mod evaluation;
pub(crate) mod group;
pub(crate) mod outlook;
pub(crate) mod rows;
pub(crate) mod space;
pub(crate) mod variant;
