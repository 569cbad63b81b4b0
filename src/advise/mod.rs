//! `ronri advise`: watches a run, and prints the declarations that held throughout.

mod text;
mod usage;

use ronri_builtins::io;
use ronri_builtins::load::is_system_module;
use ronri_machine::{Change, Clause, Machine, Outcome, Predicate, Shared, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Result};
use std::collections::BTreeMap;
use usage::Usage;

/// What each dynamic predicate of the program has been seen to do, by its number.
#[derive(Default)]
struct Watched(BTreeMap<usize, Usage>);

impl State for Watched {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        self.0.values().flat_map(Usage::atoms).for_each(mark);
    }
}

/// Shows a predicate's usage to `note`, with whether it is new, and so has just taken in the present clauses.
fn watch(m: &mut Machine, predicate: Shared<Predicate>, note: impl FnOnce(&mut Machine, &mut Usage, bool)) {
    if !predicate.properties().dynamic || is_system_module(m, predicate.module) {
        return;
    }
    let known = m.host.get::<Watched>().0.remove(&predicate.id);
    let is_new = known.is_none();
    let mut usage = known.unwrap_or_else(|| Usage::of(m, predicate));
    note(m, &mut usage, is_new);
    m.host.get::<Watched>().0.insert(predicate.id, usage);
}

fn note_call(m: &mut Machine, predicate: Shared<Predicate>, arguments: &[Cell]) -> Result<Option<Cell>> {
    watch(m, predicate, |m, usage, _| usage.note_call(&m.heap, arguments));
    Ok(None)
}

fn note_change(m: &mut Machine, predicate: Shared<Predicate>, clause: Clause, change: Change) {
    watch(m, predicate, |m, usage, is_new| usage.note_change(m, clause, change, is_new));
}

/// Starts to watch. The engine must have no native tier and no special stores.
pub(crate) fn start(m: &mut Machine) {
    m.set_monitor(Some(note_call));
    m.set_watcher(Some(note_change));
}

/// Prints the declarations that have held so far, hottest predicate first.
#[builtin(name = "$print_advice")]
fn print_advice(m: &mut Machine) -> Outcome {
    let mut usages: Vec<Usage> = std::mem::take(&mut m.host.get::<Watched>().0).into_values().collect();
    usages.retain(|usage| usage.heat() > 0 && usage.most_clauses > 0);
    usages.sort_by_key(|usage| std::cmp::Reverse(usage.heat()));
    let mut advice: String = usages.iter().map(|usage| text::declaration(m, usage)).collect();
    if usages.is_empty() {
        advice = "% The run used no dynamic predicate.\n".into();
    }
    let line_break = if io::column(m, io::StreamId::OUTPUT) > 0 { "\n" } else { "" };
    io::write_text(m, io::StreamId::OUTPUT, &format!("{line_break}{advice}")).map(|()| true)
}
