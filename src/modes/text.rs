//! The result of mode inference as text and as JSON.

use super::program::own_predicates;
use ronri_analysis::{Argument, Facts, Mode, Report};
use ronri_builtins::syntax::term_text;
use ronri_machine::{Machine, Predicate, Shared};
use ronri_term::{Atom, Functor, atom};

const DEMAND_NOTE: &str = "? marks a mode that rests on what a built-in demands, and is not proved.\n";

pub(super) fn indicator(m: &mut Machine, module: Atom, functor: Functor) -> String {
    let prefix = if module == atom::USER { String::new() } else { term_text(m, module.into(), true) + ":" };
    format!("{prefix}{}/{}", term_text(m, functor.name().into(), true), functor.arity())
}

/// A mode, and a type if that says more.
pub(super) fn argument(argument: Argument) -> String {
    let mark = if argument.rests_on_demand() { "?" } else { "" };
    match (argument.proved, argument.kinds.name()) {
        (Mode::Free, _) | (Mode::Closed, "nonvar") | (_, "any") => {
            format!("{}{mark}", argument.likely.letter())
        }
        (_, kind) => format!("{}{mark} {kind}", argument.likely.letter()),
    }
}

fn joined<T>(items: impl IntoIterator<Item = T>, text: impl FnMut(T) -> String) -> String {
    items.into_iter().map(text).collect::<Vec<_>>().join(", ")
}

pub(super) fn facts(name: &str, facts: &Facts) -> String {
    let solutions = if facts.exit.is_some() { facts.determinism.name() } else { "never succeeds" };
    let mut text = format!("{name}: {solutions}, {}\n", if facts.pure { "pure" } else { "impure" });
    for (port, arguments) in [("call", Some(&facts.call)), ("exit", facts.exit.as_ref())] {
        if let Some(arguments) = arguments.filter(|arguments| !arguments.is_empty()) {
            text += &format!("    {port}: {}\n", joined(arguments.iter().copied(), argument));
        }
    }
    text
}

/// The program's predicates in the order of their clauses: those that the entries reach, and the others.
fn listed(m: &mut Machine, report: &Report) -> (Vec<Shared<Predicate>>, Vec<Shared<Predicate>>) {
    let mut own = own_predicates(m);
    own.retain(|it| {
        it.clause_count() > 0 || report.predicates.contains_key(&it.id) && !it.properties().multifile
    });
    own.sort_by_key(|it| match it.first_clause().map(|clause| clause.origin()) {
        Some(ronri_machine::Origin::Source { file, line }) => (false, Some(file), line),
        _ => (true, None, 0),
    });
    own.into_iter().partition(|it| report.predicates.contains_key(&it.id))
}

/// Why nothing is proved, if an unknown goal is the reason.
pub(super) fn unknown_goal(m: &mut Machine, report: &Report) -> Option<String> {
    let caller = report.unknown_goal_in.map(|id| m.program.numbered(id));
    let caller = caller.map_or("an entry".into(), |it| indicator(m, it.module, it.functor));
    report.has_unknown_goal.then(|| format!("{caller} calls a goal that is not known before it runs"))
}

pub(super) fn listing(m: &mut Machine, report: &Report) -> String {
    let (reached, others) = listed(m, report);
    let mut text: String = reached.iter().map(|it| super::describe(m, it.module, it.functor)).collect();
    let mut notes = String::new();
    let facts = reached.iter().map(|it| &report.predicates[&it.id]);
    if facts.flat_map(|it| it.call.iter().chain(it.exit.iter().flatten())).any(|it| it.rests_on_demand()) {
        notes += DEMAND_NOTE;
    }
    if let Some(reason) = unknown_goal(m, report) {
        notes += &format!("Little is proved, as {reason}.\n");
    }
    if !others.is_empty() {
        notes += &format!("Not reached: {}\n", joined(others, |it| indicator(m, it.module, it.functor)));
    }
    if !text.is_empty() && !notes.is_empty() {
        text.push('\n');
    }
    text + &notes
}

fn quoted(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        ..' ' => format!("\\u{:04x}", character as u32),
        _ => character.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn json_name(m: &Machine, predicate: &Predicate) -> String {
    let [name, module] = [predicate.functor.name(), predicate.module].map(|it| quoted(m.name(it)));
    format!(r#""name": {name}, "arity": {}, "module": {module}"#, predicate.arity())
}

fn json_facts(facts: &Facts) -> String {
    let unknown = vec![Argument::UNKNOWN; facts.call.len()];
    let ports = [("call", &facts.call), ("exit", facts.exit.as_ref().unwrap_or(&unknown))];
    let field = |suffix: &str, value: fn(&Argument) -> String| {
        joined(ports, |(port, arguments)| format!(r#""{port}{suffix}": [{}]"#, joined(arguments, value)))
    };
    format!(
        r#"{}, {}, {}, "determinism": "{}", "succeeds": {}, "pure": {}"#,
        field("", |it| format!("\"{}\"", it.likely.letter())),
        field("_on_demand", |it| it.rests_on_demand().to_string()),
        field("_types", |it| quoted(it.kinds.name())),
        facts.determinism.name(),
        facts.exit.is_some(),
        facts.pure,
    )
}

pub(super) fn json(m: &mut Machine, report: &Report) -> String {
    let (reached, others) = listed(m, report);
    let entry = |it: &Shared<Predicate>| {
        format!("\n  {{{}, {}}}", json_name(m, it), json_facts(&report.predicates[&it.id]))
    };
    format!(
        "{{\"predicates\": [{}],\n \"unreached\": [{}],\n \"unknown_goal\": {}}}\n",
        reached.iter().map(entry).collect::<Vec<_>>().join(","),
        joined(others, |it| format!("{{{}}}", json_name(m, &it))),
        report.has_unknown_goal,
    )
}
