//! The meta-predicates that can be specialised, by name and arity.

/// A meta-predicate that can be specialised. The positions are those of goal arguments.
#[derive(Clone, Copy)]
pub(super) enum Meta {
    Call,
    /// The normaliser expands it in place.
    Expanded(&'static [usize]),
    /// It calls each goal at most once, and does not look at it.
    Once(&'static [usize]),
    /// As `Once`, but the goal may be quantified and its variables matter.
    Quantified(usize),
    Loop(Loop),
    /// The number of arguments that make up the lambda itself.
    Lambda(usize),
}

#[derive(Clone, Copy)]
pub(super) enum Loop {
    Map { lists: usize },
    Fold { lists: usize },
    Include,
    Exclude,
    Partition,
}

impl Loop {
    fn named(name: &str, arity: usize) -> Option<Loop> {
        Some(match (name, arity) {
            ("maplist", 2..=7) => Loop::Map { lists: arity - 1 },
            ("foldl", 4..=7) => Loop::Fold { lists: arity - 3 },
            ("include", 3) => Loop::Include,
            ("exclude", 3) => Loop::Exclude,
            ("partition", 4) => Loop::Partition,
            _ => return None,
        })
    }

    /// How many arguments the closure is given.
    pub fn extra(self) -> usize {
        match self {
            Loop::Map { lists } => lists,
            Loop::Fold { lists } => lists + 2,
            Loop::Include | Loop::Exclude | Loop::Partition => 1,
        }
    }
}

/// What a name stands for, if its definition is the system's or else that of a library file.
pub(super) fn classify(name: &str, arity: usize) -> Option<(Meta, Option<&'static str>)> {
    const AGGREGATE: Option<&str> = Some("library/aggregate.pl");
    const SEQUENCES: Option<&str> = Some("library/solution_sequences.pl");
    const YALL: Option<&str> = Some("library/yall.pl");
    Some(match (name, arity) {
        ("call", 1..=12) => (Meta::Call, None),
        ("\\+" | "not" | "once" | "ignore", 1) => (Meta::Expanded(&[0]), None),
        ("forall", 2) => (Meta::Expanded(&[0, 1]), None),
        ("findall", 3) => (Meta::Expanded(&[1]), None),
        ("catch", 3) => (Meta::Once(&[0, 2]), None),
        ("$exactly_once", 3) => (Meta::Once(&[0]), None),
        ("call_cleanup", 2) => (Meta::Once(&[0, 1]), None),
        ("setup_call_cleanup", 3) => (Meta::Once(&[0, 1, 2]), None),
        ("findall", 4) | ("call_with_time_limit" | "with_output_to", 2) => (Meta::Once(&[1]), None),
        ("bagof" | "setof", 3) => (Meta::Quantified(1), None),
        ("aggregate" | "aggregate_all", 3 | 4) => (Meta::Quantified(arity - 2), AGGREGATE),
        ("limit" | "offset", 2) => (Meta::Once(&[1]), SEQUENCES),
        ("call_nth", 2) => (Meta::Once(&[0]), SEQUENCES),
        (">>" | "/", 2..=9) => (Meta::Lambda(2), YALL),
        ("\\", 1..=8) => (Meta::Lambda(1), YALL),
        _ => (Meta::Loop(Loop::named(name, arity)?), Some("library/apply.pl")),
    })
}
