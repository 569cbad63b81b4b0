//! Mode inference on the loaded program: running it, showing its result, and checking that as the
//! program runs. `library/system/modes.pl` gathers the entries and loads the libraries that it asks for.

mod hints;
mod program;
mod text;
mod verify;

pub(crate) use hints::{expect_inferred, infer_from_call};
pub(crate) use verify::{enable_verification, stop_verifying};

use program::Loaded;
use ronri_analysis::{Algorithm, Entry, Mode, Report, Unloaded, analyse};
use ronri_builtins::io;
use ronri_machine::{Machine, Outcome, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Attributes, Cell, Error, Functor, Result, atom};

/// What to infer, besides what the files themselves ask for.
#[derive(Clone, Debug, Default)]
pub struct ModeRequest {
    /// Heads with a mode for each argument, such as `append(c, c, f)`.
    pub entries: Vec<String>,
    /// Goals that the program may be given.
    pub goals: Vec<String>,
    pub algorithm: Algorithm,
    /// Whether to print JSON in place of text.
    pub json: bool,
}

/// The result of the last analysis.
#[derive(Default)]
struct Inferred(Report);

impl State for Inferred {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

/// The modes, types, determinism and purity of the predicate that a goal in a module calls, in lines.
/// They come from the last `'$infer_program_modes'/4`; if that did not reach it, they hold for any call.
pub(crate) fn describe(m: &mut Machine, module: Atom, functor: Functor) -> String {
    let Some(predicate) = m.program.resolve(module, functor) else {
        return format!("{} is not defined\n", text::indicator(m, module, functor));
    };
    let facts = m.host.get::<Inferred>().0.predicates.get(&predicate.id).cloned().or_else(|| {
        let entries =
            [Entry::Modes { module, name: functor.name(), modes: vec![Mode::Unknown; functor.arity()] }];
        analyse(&mut Loaded { m, can_load: false }, &entries, Algorithm::Bi)
            .ok()?
            .predicates
            .remove(&predicate.id)
    });
    let name = text::indicator(m, predicate.module, functor);
    facts.map_or_else(|| format!("{name} is not analysed\n"), |facts| text::facts(&name, &facts))
}

fn mode(m: &mut Machine, letter: Cell) -> Result<Mode> {
    match m.heap.deref(letter).as_atom().map(|letter| m.name(letter)) {
        Some("c" | "+" | "++") => Ok(Mode::Closed),
        Some("f" | "-" | "--") => Ok(Mode::Free),
        Some("d" | "?" | "@" | ":") => Ok(Mode::Unknown),
        _ => Err(Error::domain("mode", letter).with_message("write c, f or d")),
    }
}

/// Adds what `goal(Module:Goal)`, `modes(Module:Head)` or `roots` stands for.
fn add_entry(m: &mut Machine, term: Cell, entries: &mut Vec<Entry>) -> Result<()> {
    let Some((kind, &[inner])) = m.heap.as_callable(term) else {
        entries.extend(program::roots(m));
        return Ok(());
    };
    if m.name(kind.name()) == "goal" {
        entries.push(Entry::Goal { module: atom::SYSTEM, goal: m.heap.store(inner, Attributes::Keep) });
        return Ok(());
    }
    let (module, head) = m.strip_module(inner)?;
    let (functor, letters) = m.heap.as_callable(head).ok_or_else(|| Error::expected("callable", head))?;
    let modes = Vec::from(letters).into_iter().map(|letter| mode(m, letter)).collect::<Result<_>>()?;
    entries.push(Entry::Modes { module, name: functor.name(), modes });
    Ok(())
}

/// Analyses the program from Entries and keeps the result, unless there are Unloaded library goals.
#[builtin(name = "$analyse_modes")]
fn analyse_modes(m: &mut Machine, entries: Vec<Cell>, algorithm: Atom, unloaded: Cell) -> Outcome {
    let algorithm =
        Algorithm::named(m.name(algorithm)).ok_or_else(|| Error::domain("algorithm", algorithm.into()))?;
    let mut all = Vec::new();
    entries.into_iter().try_for_each(|entry| add_entry(m, entry, &mut all))?;
    all.extend(program::hook_entries(m));
    let mut goals = Vec::new();
    // The report goes by the numbers of predicates.
    m.program.keep_records();
    match analyse(&mut Loaded { m, can_load: true }, &all, algorithm) {
        Ok(report) => m.host.get::<Inferred>().0 = report,
        Err(Unloaded(ids)) => {
            for id in ids {
                let predicate = m.program.numbered(id);
                let head = m.heap.skeleton(predicate.functor.name(), predicate.arity())?;
                goals.push(m.qualify(predicate.module, head)?);
            }
        }
    }
    m.unify(unloaded, goals)
}

/// Writes the result of the last analysis to the current output, as JSON or as text.
#[builtin(name = "$write_modes")]
fn write_modes(m: &mut Machine, as_json: bool) -> Outcome {
    let report = m.host.get::<Inferred>().0.clone();
    let text = if as_json { text::json(m, &report) } else { text::listing(m, &report) };
    let output = io::current_output(m);
    io::write_text(m, output, &text).map(|()| true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Engine;
    use crate::options::Options;

    #[test]
    fn a_predicate_that_no_analysis_has_reached_is_described_for_any_call() {
        let mut engine = Engine::start(&Options::default()).unwrap();
        assert_eq!(engine.run(&[], &["assertz((next(X, Y) :- Y is X + 1))".into()], "halt"), 0);
        let m = &mut *engine.machine;
        let [next, missing] = ["next", "missing"].map(|name| Functor::new(m.atom(name), 2));
        assert_eq!(
            describe(m, atom::USER, next),
            "next/2: nondet, impure\n    call: d, d\n    exit: c, c number\n"
        );
        assert_eq!(describe(m, atom::USER, missing), "missing/2 is not defined\n");
    }
}
