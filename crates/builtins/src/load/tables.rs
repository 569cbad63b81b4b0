//! The declaration `table/1`, and the built-ins that list and drop tables.

use super::declarations::{indicated, items};
use ronri_machine::{Machine, Outcome, Predicate, Properties, Shared, TableMode};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Functor, Result, atom};

const SIMPLE_MODES: [(&str, TableMode); 6] = [
    ("first", TableMode::First),
    ("-", TableMode::First),
    ("last", TableMode::Last),
    ("min", TableMode::Min),
    ("max", TableMode::Max),
    ("sum", TableMode::Sum),
];

struct Declaration {
    predicate: Shared<Predicate>,
    modes: Vec<(usize, TableMode)>,
    is_dynamic: bool,
}

fn is_indicator(m: &Machine, term: Cell) -> bool {
    [atom::SLASH, atom::INTEGER_DIVIDE].iter().any(|&name| m.heap.matching::<2>(term, name).is_some())
}

/// The predicate of an arity that a mode names by its name, its indicator or its head.
fn helper(m: &mut Machine, module: Atom, term: Cell, arity: usize) -> Result<Shared<Predicate>> {
    let (module, term) = m.strip_module_in(module, term)?;
    let (module, functor) = match (term.as_atom(), m.heap.as_callable(term)) {
        (Some(name), _) => (module, Functor::new(name, arity)),
        (_, Some((functor, _))) if !is_indicator(m, term) => (module, functor),
        _ => indicated(m, module, term)?,
    };
    if functor.arity() != arity {
        return Err(Error::domain("tabled_mode", term).with_message(format!("its arity must be {arity}")));
    }
    m.program.predicate(module, functor)
}

/// The mode of an argument, or nothing if it tells answers apart.
fn mode(m: &mut Machine, module: Atom, term: Cell) -> Result<Option<TableMode>> {
    let term = m.heap.deref(term);
    let (name, arguments) =
        m.heap.as_callable(term).map_or(("", &[][..]), |(functor, rest)| (m.name(functor.name()), rest));
    let simple = SIMPLE_MODES.iter().find(|known| known.0 == name).map(|known| known.1);
    match (name, arguments) {
        _ if term.is_var() => Ok(None),
        ("index" | "+", []) => Ok(None),
        (_, []) if simple.is_some() => Ok(simple),
        ("lattice", &[join]) => helper(m, module, join, 3).map(|join| Some(TableMode::Lattice(join))),
        ("po", &[order]) => helper(m, module, order, 2).map(|order| Some(TableMode::Order(order))),
        _ => Err(Error::domain("tabled_mode", term)),
    }
}

/// Checks the options after `as`, and says whether `dynamic` is among them.
fn has_dynamic_option(m: &mut Machine, options: Cell) -> Result<bool> {
    let mut found = false;
    for (_, option) in items(m, m.context, options)? {
        match m.heap.as_callable(option).map(|it| (m.name(it.0.name()), it.0.arity())) {
            None if option.is_var() => return Err(Error::instantiation()),
            Some(("dynamic", 0)) => found = true,
            Some(("variant" | "subsumptive" | "private" | "shared" | "opaque", 0)) => {}
            Some(("incremental" | "monotonic" | "lazy", 0)) => {
                let advice = "tables do not follow updates; call abolish_all_tables/0 after them";
                return Err(Error::domain("table_option", option).with_message(advice));
            }
            _ => return Err(Error::domain("table_option", option)),
        }
    }
    Ok(found)
}

fn declaration(m: &mut Machine, module: Atom, term: Cell, is_dynamic: bool) -> Result<Declaration> {
    let mut modes = Vec::new();
    let predicate = if is_indicator(m, term) || !term.is_compound() {
        let (module, functor) = indicated(m, module, term)?;
        m.program.predicate(module, functor)?
    } else {
        let predicate = m.head_predicate(module, term)?;
        let arguments = m.heap.as_callable(term).map_or(Vec::new(), |it| it.1.to_vec());
        for (position, argument) in arguments.into_iter().enumerate() {
            modes.extend(mode(m, module, argument)?.map(|mode| (position, mode)));
        }
        predicate
    };
    Ok(Declaration { predicate, modes, is_dynamic })
}

fn declarations(m: &mut Machine, specifications: Cell) -> Result<Vec<Declaration>> {
    let (name, mut found) = (m.atom("as"), Vec::new());
    for (module, item) in items(m, m.context, specifications)? {
        let [group, options] = m.heap.matching(item, name).unwrap_or([item, Cell::NIL]);
        let is_dynamic = has_dynamic_option(m, options)?;
        for (module, term) in items(m, module, group)? {
            found.push(declaration(m, module, term, is_dynamic)?);
        }
    }
    Ok(found)
}

/// These predicates remember the answers of each call, so that left recursion ends and no answer comes
/// twice. A specification is `Name/Arity`, `Name//Arity`, or a head whose arguments are variables and
/// the modes `min`, `max`, `first`, `last`, `sum`, `lattice(Name/3)` and `po(Name/2)`.
#[builtin]
fn table(m: &mut Machine, specifications: Cell) -> Outcome {
    for Declaration { predicate, modes, is_dynamic } in declarations(m, specifications)? {
        m.table(predicate, modes)?;
        let properties = predicate.properties();
        m.set_properties(predicate, Properties { dynamic: properties.dynamic || is_dynamic, ..properties });
    }
    Ok(true)
}

/// These predicates lose their tables, and run as ordinary ones.
#[builtin]
fn untable(m: &mut Machine, specifications: Cell) -> Outcome {
    for declared in declarations(m, specifications)? {
        if let Some(predicate) = m.program.target(declared.predicate) {
            m.abolish_tables(predicate);
            m.set_properties(predicate, Properties { tabled: false, ..predicate.properties() });
        }
    }
    Ok(true)
}

/// Drops all tables. A call that is under way still gets all its answers.
#[builtin]
fn abolish_all_tables(m: &mut Machine) -> Outcome {
    m.abolish_all_tables();
    Ok(true)
}

/// The tabled predicate that a goal calls, if any, and the goal without its module.
fn tabled(m: &mut Machine, goal: Cell) -> Result<Option<(Shared<Predicate>, Cell)>> {
    let (module, head) = m.strip_module(goal)?;
    let own = m.head_predicate(module, head)?;
    Ok(m.program.target(own).filter(|it| it.properties().tabled).map(|predicate| (predicate, head)))
}

/// Drops the tables of the calls that unify with Goal.
#[builtin]
fn abolish_table_subgoals(m: &mut Machine, goal: Cell) -> Outcome {
    if let Some((predicate, head)) = tabled(m, goal)? {
        m.abolish_matching_tables(predicate, head)?;
    }
    Ok(true)
}

/// Drops the tables of the predicates of Module.
#[builtin]
fn abolish_module_tables(m: &mut Machine, module: Atom) -> Outcome {
    let mut predicates = m.program.predicates().to_vec();
    predicates.retain(|it| it.module == module && it.properties().tabled);
    predicates.into_iter().for_each(|predicate| m.abolish_tables(predicate));
    Ok(true)
}

/// Goal calls a tabled predicate.
#[builtin(name = "$is_tabled")]
fn is_tabled(m: &mut Machine, goal: Cell) -> Outcome {
    Ok(tabled(m, goal)?.is_some())
}

/// Tables holds `Call-Status` for each table of the tabled predicate that Goal calls.
#[builtin(name = "$tables")]
fn tables(m: &mut Machine, goal: Cell, tables: Cell) -> Outcome {
    let Some((predicate, _)) = tabled(m, goal)? else { return Ok(false) };
    let mut pairs = Vec::new();
    for (call, is_complete) in m.tabled_goals(predicate)? {
        let status = m.term(if is_complete { "complete" } else { "incomplete" })?;
        pairs.push(m.heap.compound(atom::MINUS, &[call, status])?);
    }
    m.unify(tables, pairs)
}

fn mode_term(m: &mut Machine, module: Atom, mode: TableMode) -> Result<Cell> {
    let (name, helper) = match mode {
        TableMode::Lattice(join) => ("lattice", join),
        TableMode::Order(order) => ("po", order),
        _ => return m.term(SIMPLE_MODES.iter().find(|known| known.1 == mode).map_or("", |known| known.0)),
    };
    let plain = m.heap.indicator(helper.functor)?;
    let indicator = if helper.module == module { plain } else { m.qualify(helper.module, plain)? };
    m.compound(name, &[indicator])
}

/// Specification is what table/1 takes to declare the tabled predicate that Goal calls.
#[builtin(name = "$table_specification")]
fn table_specification(m: &mut Machine, goal: Cell, specification: Cell) -> Outcome {
    let Some((predicate, _)) = tabled(m, goal)? else { return Ok(false) };
    let modes = m.table_modes(predicate).to_vec();
    if modes.is_empty() {
        let indicator = m.heap.indicator(predicate.functor)?;
        return m.unify(specification, indicator);
    }
    let mut arguments = (0..predicate.arity()).map(|_| m.heap.variable()).collect::<Result<Vec<_>>>()?;
    for (position, mode) in modes {
        arguments[position] = mode_term(m, predicate.module, mode)?;
    }
    let head = m.heap.compound(predicate.functor.name(), &arguments)?;
    m.unify(specification, head)
}
