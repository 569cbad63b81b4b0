//! A predicate's graphs and machine code, made for looking at and never installed.

use crate::Settings;
use crate::backend::Backend;
use crate::links::{Snapshot, lower_entry};
use ronri_clause::Op;
use ronri_graph::{Graph, Target};
use ronri_machine::{Entry, Kind, Machine, Predicate, Role, Shared};
use rustc_hash::FxHashMap;

/// How many rules are shown of a predicate whose store selects among them.
const MAX_STORED_RULES: usize = 8;

/// One entry of a predicate.
pub struct Part {
    pub entry: Shared<Entry>,
    /// Which clause it is in, counted from 1.
    pub clause: Option<usize>,
    pub lowered: Graph,
    pub optimised: Graph,
    pub machine_code: String,
}

pub struct Explanation {
    pub parts: Vec<Part>,
    /// The entries that the graphs refer to.
    pub targets: FxHashMap<Target, Shared<Entry>>,
}

/// The entries that a hot predicate would have compiled, each with its clause.
fn entries(m: &mut Machine, predicate: Shared<Predicate>) -> Vec<(Shared<Entry>, Option<usize>)> {
    let is_whole = m.whole_code(predicate).is_some();
    let mut entries = Vec::from_iter(is_whole.then(|| (m.program.call_entry(predicate), None)));
    if !is_whole {
        entries.extend(
            [m.program.call_entry(predicate), m.program.cursor_entry(predicate)].map(|it| (it, None)),
        );
    }
    let rules = predicate.clauses().into_iter().zip(1..).filter(|it| is_whole || it.0.is_rule());
    for (clause, number) in rules.take(if is_whole { usize::MAX } else { MAX_STORED_RULES }) {
        let Ok(code) = m.code(predicate, clause) else { continue };
        let sites =
            code.form.iter().flat_map(|form| form.ops.iter().enumerate()).filter_map(|(at, op)| match op {
                Op::Call(..) => Some(code.site(at + 1, Role::Return)),
                Op::Try(label) => Some(code.site(*label, Role::Alternative)),
                _ => None,
            });
        entries.extend(
            code.start().filter(|_| !is_whole).into_iter().chain(sites).map(|entry| (entry, Some(number))),
        );
    }
    entries
}

/// Compiles a predicate as if it were hot, for a target such as `aarch64`, or for this processor.
pub fn explain(
    m: &mut Machine,
    predicate: Shared<Predicate>,
    settings: Settings,
    target: Option<&str>,
) -> Result<Explanation, String> {
    let mut backend = target
        .map_or_else(|| Backend::host(settings.rewrite), |name| Backend::named(name, settings.rewrite))?;
    if settings.modes && !predicate.properties().dynamic {
        m.take_results(predicate);
    }
    let (mut snapshot, mut explanation) =
        (Snapshot::default(), Explanation { parts: Vec::new(), targets: FxHashMap::default() });
    let mut pending = std::collections::VecDeque::from(entries(m, predicate));
    while let Some((entry, clause)) = pending.pop_front() {
        let Some((lowered, targets)) = lower_entry(m, &mut snapshot, settings, entry) else { continue };
        for target in targets {
            let is_new = explanation.targets.insert(crate::links::target(target), target).is_none();
            pending.extend((is_new && matches!(target.kind, Kind::Retry { .. })).then_some((target, None)));
        }
        let (optimised, machine_code) = backend.listing(lowered.clone())?;
        explanation.parts.push(Part { entry, clause, lowered, optimised, machine_code });
    }
    Ok(explanation)
}
