//! "Did you mean": the known names that are closest to an unknown one.

use super::library::Library;
use super::modules::{is_system_module, qualified_indicator};
use ronri_machine::{Definition, Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Functor, Result, atom};
use std::collections::BTreeSet;

const MAX_SUGGESTIONS: usize = 3;

/// The name and arity of each predicate that a module can call, autoloaded ones included.
pub fn visible_predicates(m: &mut Machine, module: Atom) -> BTreeSet<(String, usize)> {
    let mut names = defined_in(m, module, |_| true);
    names.extend(Library::of(m).exports.iter().map(|export| (export.name.to_owned(), export.arity)));
    names.retain(|(name, _)| !name.starts_with('$'));
    names
}

fn defined_in(m: &Machine, module: Atom, wanted: impl Fn(&Atom) -> bool) -> BTreeSet<(String, usize)> {
    let chain: Vec<Atom> =
        std::iter::successors(Some(module), |&module| m.program.module(module).base).filter(wanted).collect();
    let defined =
        m.program.predicates().iter().filter(|it| !matches!(it.definition(), Definition::Undefined));
    defined
        .filter(|it| chain.contains(&it.module))
        .map(|it| (m.name(it.functor.name()).into(), it.arity()))
        .collect()
}

/// The number of edits between two names, if they are few enough for a slip.
fn slip(name: &str, other: &str) -> Option<usize> {
    let length = name.chars().count();
    let allowed = (length / 3).min(2);
    if length > 100 || length.abs_diff(other.chars().count()) > allowed {
        return None;
    }
    Some(strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase())).filter(|&edits| edits <= allowed)
}

/// The candidates that share the best rank.
fn best<R: Ord + Copy, T>(ranked: Vec<(R, T)>) -> impl Iterator<Item = T> {
    let least = ranked.iter().map(|candidate| candidate.0).min();
    ranked.into_iter().filter(move |it| Some(it.0) == least).map(|it| it.1).take(MAX_SUGGESTIONS)
}

/// Similar holds the indicators that a call of Name/Arity in Module may have meant. Arity may be unbound.
#[builtin(name = "$similar_predicates")]
fn similar_predicates(
    m: &mut Machine,
    module: Atom,
    name: Atom,
    arity: Option<usize>,
    similar: Cell,
) -> Outcome {
    let mut elsewhere = m.program.predicates().to_vec();
    elsewhere.retain(|it| it.functor.name() == name && Some(it.arity()) == arity && it.is_defined());
    elsewhere.retain(|it| !is_system_module(m, it.module));
    let found: Result<Vec<Cell>> = if elsewhere.is_empty() {
        let (text, own) = (m.name(name).to_owned(), defined_in(m, module, |&module| module != atom::SYSTEM));
        let rank = |candidate: (String, usize)| {
            let (edits, differs) =
                (slip(&text, &candidate.0)?, arity.is_some_and(|arity| arity != candidate.1));
            (if edits == 0 { differs || candidate.0 != text } else { !differs })
                .then(|| ((edits + usize::from(differs), !own.contains(&candidate)), candidate))
        };
        let ranked = visible_predicates(m, module).into_iter().filter_map(rank).collect();
        let indicator = |(name, arity): (String, usize)| {
            let name = m.atom(&name);
            m.heap.indicator(Functor::new(name, arity))
        };
        best(ranked).map(indicator).collect()
    } else {
        elsewhere.into_iter().take(MAX_SUGGESTIONS).map(|it| qualified_indicator(m, it)).collect()
    };
    m.unify(similar, found?)
}

/// Similar holds those of Known that Name may have meant.
#[builtin(name = "$similar_names")]
fn similar_names(m: &mut Machine, name: Atom, known: Vec<Atom>, similar: Cell) -> Outcome {
    let ranked =
        known.into_iter().filter_map(|other| Some((slip(m.name(name), m.name(other))?, other))).collect();
    m.unify(similar, best(ranked).collect::<Vec<Atom>>())
}
