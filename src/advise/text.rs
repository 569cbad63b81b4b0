//! The declaration that a usage has kept, as text to paste.

use super::usage::{Position, Usage};
use ronri_builtins::syntax::term_text;
use ronri_machine::Machine;
use ronri_term::{Atom, atom};

/// An atom as it may stand in an argument, operators included.
fn quoted(m: &mut Machine, name: Atom) -> String {
    let text = m.heap.list([name.into()]).map(|list| term_text(m, list, true)).unwrap_or_default();
    text.strip_prefix('[').and_then(|text| text.strip_suffix(']')).unwrap_or(&text).to_owned()
}

fn one_or_list(items: &[String]) -> String {
    if let [only] = items { only.clone() } else { format!("[{}]", items.join(", ")) }
}

/// The values are spelt out for a key, which then gets an array, and for the atoms of a state.
fn types(m: &mut Machine, position: &Position, spells_out: [bool; 2]) -> String {
    let mut types = Vec::new();
    match position.integers {
        Some((low, high)) if spells_out[0] && !position.has_big_integers => {
            types.push(format!("integer({low}, {high})"))
        }
        None if !position.has_big_integers => {}
        _ => types.push("integer".into()),
    }
    match position.listed_atoms().filter(|_| spells_out[1]) {
        _ if position.atoms.is_empty() => {}
        Some(atoms) => {
            let names: Vec<String> = atoms.iter().map(|&name| quoted(m, name)).collect();
            types.push(format!("atom([{}])", names.join(", ")));
        }
        None => types.push("atom".into()),
    }
    types.extend(position.has_floats.then(|| "float".into()));
    types.extend(position.has_compounds.then(|| "struct".into()));
    if position.has_others || types.is_empty() || types.len() > 2 {
        "term".into()
    } else {
        one_or_list(&types)
    }
}

/// The key that the most calls have bound, and of those the shortest.
fn best_key(usage: &Usage) -> &[usize] {
    let bound_calls =
        |key: &[usize]| key.iter().map(|&at| usage.positions[at].ground_calls).min().unwrap_or(0);
    let keys =
        usage.keys.iter().map(|key| &key.0[..]).filter(|key| usage.most_clauses > 1 && bound_calls(key) > 0);
    keys.min_by_key(|key| (std::cmp::Reverse(bound_calls(key)), key.len())).unwrap_or_default()
}

pub(super) fn declaration(m: &mut Machine, usage: &Usage) -> String {
    let (key, mut properties) = (best_key(usage), vec!["dynamic".to_owned()]);
    let name_of = |position: usize| format!("a{}", position + 1);
    let argument = |(at, position): (usize, &Position)| {
        let direction = match usage.calls {
            0 => "io",
            calls if position.ground_calls == calls => "in",
            calls if position.unbound_calls == calls => "out",
            _ => "io",
        };
        let types = types(m, position, [key == [at], key == [at] || usage.most_clauses == 1]);
        format!("{direction}({}, {types}{})", name_of(at), if key == [at] { ", excl" } else { "" })
    };
    let arguments: Vec<String> = usage.positions.iter().enumerate().map(argument).collect();
    properties.extend((!usage.has_rules).then(|| "unit_clause".into()));
    properties
        .extend((usage.most_clauses > 0).then(|| format!("max={}", usage.most_clauses.next_power_of_two())));
    if key.len() > 1 {
        properties
            .push(format!("excl={}", one_or_list(&key.iter().map(|&at| name_of(at)).collect::<Vec<_>>())));
    }
    match usage.added {
        _ if usage.retracted == 0 || usage.out_of_turn || usage.most_clauses < 2 => {}
        [(1..), 0] => properties.push("order=stack".into()),
        [0, (1..)] => properties.push("order=queue".into()),
        _ => {}
    }

    let predicate = usage.predicate;
    let name = quoted(m, predicate.functor.name());
    let module =
        if predicate.module == atom::USER { String::new() } else { quoted(m, predicate.module) + ":" };
    let head = if arguments.is_empty() { name.clone() } else { format!("{name}({})", arguments.join(", ")) };
    let counts =
        format!("calls {}, updates {}, most clauses {}", usage.calls, usage.updates(), usage.most_clauses);
    format!(
        "% {module}{name}/{}: {counts}\n{module}property({head}, [{}]).\n",
        predicate.arity(),
        properties.join(", ")
    )
}
