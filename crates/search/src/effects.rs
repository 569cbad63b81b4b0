//! What the system's own predicates do that matters to a parallel search, where their declarations do
//! not say enough.

use ronri_machine::{Definition, Machine, Predicate};
use ronri_term::{Atom, atom};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing but binding its arguments.
    None,
    /// Whatever its clauses do.
    Clauses,
    /// It runs goals, or reads clauses, that cannot be told from the call.
    Open,
    /// It reads state that only the calling machine has.
    Local,
    /// It may delay goals or run cleanups, which ties it to the calling machine too.
    Delays,
    /// It overwrites part of a term.
    Assigns,
    Side,
}

/// Built-ins that leave no trace once they are backtracked over, although the compiler may not move them.
const HARMLESS: &str = "call catch throw $mark $cut $soft_cut $bag_open $bag_add $bag_close $copy_lambda \
    same_term duplicate_term term_size strip_module context_module array_new list_to_array array_to_list \
    array_get $proper_list get_attr get_attrs stamp_date_time date_time_stamp";
const OPEN: &str = ", ; | -> *-> clause";
const LOCAL: &str = "nb_getval b_getval nb_current get_flag recorded current_key current_op \
    current_prolog_flag current_predicate current_module current_char_conversion term_to_atom term_string \
    atom_to_term read_term_from_atom is_stream $is_tabled";
const DELAYS: &str = "put_attr put_attrs del_attr del_attrs call_cleanup";
const ASSIGNS: &str = "setarg nb_setarg nb_linkarg";

/// These keep their state in terms, and meta-call the goals that they are given.
const DELAYING_MODULES: &str =
    "dif when freeze residue clpfd clpfd_globals clpfd_residue clpfd_sets depth_limit";
/// These assign only to terms that they have made for one call.
const COUNTING_MODULES: &str = "aggregate solution_sequences nb_set";

fn has(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// Whether a module is part of `library(parallel)`.
pub fn is_own_module(m: &Machine, module: Atom) -> bool {
    let name = m.name(module);
    name == "parallel" || name.starts_with("$parallel")
}

pub fn may_assign(m: &Machine, module: Atom) -> bool {
    has(COUNTING_MODULES, m.name(module))
}

/// `must_be/2` is called all over the library. It asks about streams and clauses only for types that
/// a pure goal has no use for, and to word an error.
pub fn is_type_checker(m: &Machine, module: Atom) -> bool {
    m.name(module) == "error"
}

/// The effect of a predicate that is built in or comes from the library.
pub fn effect(m: &Machine, predicate: &Predicate) -> Effect {
    let (name, module) = (m.name(predicate.functor.name()), m.name(predicate.module));
    match predicate.definition() {
        Definition::Builtin(builtin) if builtin.pure || has(HARMLESS, name) => Effect::None,
        Definition::Builtin(_) if has(OPEN, name) => Effect::Open,
        Definition::Builtin(_) if has(LOCAL, name) => Effect::Local,
        Definition::Builtin(_) if has(DELAYS, name) => Effect::Delays,
        Definition::Builtin(_) if has(ASSIGNS, name) => Effect::Assigns,
        Definition::Builtin(_) => Effect::Side,
        _ if predicate.module == atom::SYSTEM && name == "between" => Effect::None,
        _ if predicate.module == atom::SYSTEM && name == "predicate_property" => Effect::Local,
        _ if is_own_module(m, predicate.module) => Effect::None,
        _ if has(DELAYING_MODULES, module) => Effect::Delays,
        _ if module == "nb_set" && name == "add_nb_set" => Effect::Assigns,
        _ => Effect::Clauses,
    }
}
