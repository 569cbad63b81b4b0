//! Modules: their files and exports, and the links that importing makes.

use super::declarations::{indicated, items};
use super::flags::Flags;
use super::loading::{Load, current_load, warn};
use ronri_machine::{Definition, Machine, Module, Outcome, Predicate, Shared, State, Step};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Dialect, Error, Functor, Result, atom};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

#[derive(Default)]
struct Declared {
    file: Option<Atom>,
    is_library: bool,
    exports: Vec<Functor>,
}

#[derive(Default)]
struct Modules(FxHashMap<Atom, Declared>);

impl State for Modules {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        for (&name, module) in &self.0 {
            module
                .exports
                .iter()
                .map(|functor| functor.name())
                .chain(module.file)
                .chain([name])
                .for_each(&mut *mark);
        }
    }
}

fn table(m: &mut Machine) -> &mut FxHashMap<Atom, Declared> {
    &mut m.host.get::<Modules>().0
}

/// Whether a module is `system` or one of the embedded library.
pub fn is_system_module(m: &mut Machine, module: Atom) -> bool {
    module == atom::SYSTEM || table(m).get(&module).is_some_and(|it| it.is_library)
}

pub fn exports_of(m: &mut Machine, module: Atom) -> &[Functor] {
    table(m).get(&module).map_or(&[], |it| &it.exports)
}

/// The term `Module:Name/Arity`.
pub(super) fn qualified_indicator(m: &mut Machine, predicate: Shared<Predicate>) -> Result<Cell> {
    let indicator = m.heap.indicator(predicate.functor)?;
    m.heap.compound(atom::COLON, &[predicate.module.into(), indicator])
}

fn module_of(m: &mut Machine, file: Atom) -> Option<Atom> {
    table(m).iter().find(|(_, module)| module.file == Some(file)).map(|(&name, _)| name)
}

/// Makes the file being loaded the module Name. Operators are the `op/3` terms among Exports.
#[builtin(name = "$declare_module")]
fn declare_module(m: &mut Machine, name: Atom, exports: Vec<Cell>, operators: Cell) -> Outcome {
    let &mut Load { source, is_library, .. } = current_load(m)?;
    let mut name = name;
    let owner = table(m).get(&name).and_then(|it| it.file).filter(|&file| file != source);
    if is_library && owner.is_some() {
        // The program has taken the name, which says nothing about its wanting the library or not.
        name = m.atom(&format!("library({})", m.name(name)));
    } else if owner.is_some() || name == atom::SYSTEM {
        // The rest of the file would otherwise land in the module that loads it.
        super::loading::current_reading(m)?.ended = true;
        let holder = owner.map_or("the system".into(), |file| super::short_paths::short_name(m, file));
        return Err(
            Error::permission("redefine", "module", name.into()).with_message(format!("{holder} has it"))
        );
    }
    let op = m.atom("op");
    let (declared, predicates): (Vec<Cell>, Vec<Cell>) =
        exports.into_iter().partition(|&item| m.heap.matching::<3>(item, op).is_some());
    let exports =
        predicates.into_iter().map(|item| Ok(indicated(m, name, item)?.1)).collect::<Result<_>>()?;
    if is_library {
        m.set_module(name, Module { dialect: Dialect::Iso, base: Some(atom::SYSTEM) });
    } else if name != atom::USER {
        m.set_module(name, Module { dialect: m.program.default_dialect, base: Some(atom::USER) });
    }
    m.host.get::<Flags>().quotes.remove(&name);
    table(m).values_mut().filter(|module| module.file == Some(source)).for_each(|module| module.file = None);
    table(m).insert(name, Declared { file: Some(source), is_library, exports });
    current_load(m)?.module = name;
    m.unify(operators, declared)
}

/// Warns of the exports that the module in File does not define.
#[builtin(name = "$check_exports")]
fn check_exports(m: &mut Machine, file: Atom) -> Outcome {
    let Some(module) = module_of(m, file) else { return Ok(true) };
    for functor in exports_of(m, module).to_vec() {
        let own = m.program.predicate(module, functor)?;
        if matches!(own.definition(), Definition::Undefined) && m.program.target(own).is_none() {
            let indicator = m.heap.indicator(functor)?;
            warn(m, "undefined_export", &[module.into(), indicator])?;
        }
    }
    Ok(true)
}

fn add_export(m: &mut Machine, module: Atom, functor: Functor) {
    let exports = &mut table(m).entry(module).or_default().exports;
    if !exports.contains(&functor) {
        exports.push(functor);
    }
}

/// Adds Indicators to the exports of Module.
#[builtin(name = "$export")]
fn export(m: &mut Machine, module: Atom, indicators: Cell) -> Outcome {
    for (module, item) in items(m, module, indicators)? {
        let (module, functor) = indicated(m, module, item)?;
        add_export(m, module, functor);
    }
    Ok(true)
}

/// Makes predicates of From visible in Module. A definition of the program wins over a library's.
#[builtin(name = "$import")]
fn import(m: &mut Machine, module: Atom, from: Atom, indicators: Vec<Cell>, reexport: bool) -> Outcome {
    let is_library = is_system_module(m, from);
    for item in indicators {
        let (_, functor) = indicated(m, from, item)?;
        let (own, source) = (m.program.predicate(module, functor)?, m.program.predicate(from, functor)?);
        match own.definition() {
            Definition::Clauses if !is_library && m.program.target(source) != Some(own) => {
                let indicator = qualified_indicator(m, own)?;
                warn(m, "overrides_import", &[indicator, from.into()])?;
            }
            Definition::Imported(kept)
                if !is_system_module(m, kept.module)
                    && m.program.target(kept).is_some_and(|it| m.program.target(source) != Some(it)) =>
            {
                if !is_library {
                    let indicator = qualified_indicator(m, own)?;
                    warn(m, "import_conflict", &[indicator, from.into(), kept.module.into()])?;
                }
            }
            _ => m.import(own, source),
        }
        if reexport {
            add_export(m, module, functor);
        }
    }
    Ok(true)
}

/// File holds Module. One of the two is known.
#[builtin(name = "$file_module")]
fn file_module(m: &mut Machine, file: Cell, module: Cell) -> Outcome {
    let (found, unknown) = match (file.as_atom(), module.as_atom()) {
        (Some(file), _) => (module_of(m, file), module),
        (None, module) => (module.and_then(|module| table(m).get(&module)?.file), file),
    };
    found.map_or(Ok(false), |found| m.unify(unknown, found))
}

/// Exports are the indicators that Module exports.
#[builtin(name = "$module_exports")]
fn module_exports(m: &mut Machine, module: Atom, exports: Cell) -> Outcome {
    let functors = exports_of(m, module).to_vec();
    let indicators =
        functors.into_iter().map(|functor| m.heap.indicator(functor)).collect::<Result<Vec<_>>>()?;
    m.unify(exports, indicators)
}

/// Module has been declared or has a predicate.
#[builtin(control)]
fn current_module(m: &mut Machine, module: Cell) -> Result<Step> {
    if module.as_atom().is_some_and(|name| name == atom::USER || table(m).contains_key(&name)) {
        return Ok(Step::True);
    }
    let mut names: BTreeSet<Atom> = table(m).keys().copied().chain([atom::USER]).collect();
    names.extend(m.program.predicates().iter().filter(|it| it.is_defined()).map(|it| it.module));
    m.answers(module, names.into_iter().map(Cell::from).collect())
}

/// Plain is Term without its module prefixes, and Module is the innermost of them or the caller's.
#[builtin]
fn strip_module(m: &mut Machine, term: Cell, module: Cell, plain: Cell) -> Outcome {
    let (name, inner) = strip_known_modules(m, term)?;
    Ok(m.unify(module, name)? && m.unify(plain, inner)?)
}

/// Like `Machine::strip_module`, but stops at a prefix that is not an atom.
pub(super) fn strip_known_modules(m: &Machine, mut term: Cell) -> Result<(Atom, Cell)> {
    /// More prefixes than this can only be a cyclic term.
    const MAX_PREFIXES: usize = 1 << 20;
    let mut module = m.context;
    for _ in 0..MAX_PREFIXES {
        let parts = m.heap.matching(term, atom::COLON);
        match parts.and_then(|[prefix, inner]| Some((prefix.as_atom()?, inner))) {
            Some(stripped) => (module, term) = stripped,
            None => return Ok((module, term)),
        }
    }
    Err(Error::representation("acyclic_term"))
}

/// Module is the one in which this goal is called.
#[builtin]
fn context_module(m: &mut Machine, module: Cell) -> Outcome {
    m.unify(module, m.context)
}

/// Loads the next clauses into Module.
#[builtin(name = "$set_source_module")]
fn set_source_module(m: &mut Machine, module: Atom) -> Outcome {
    current_load(m)?.module = module;
    Ok(true)
}

/// Makes Module an extension of Base: it has Base's dialect and `double_quotes`, calls Base's predicates
/// unless it has its own, and updates the dynamic ones that Base has now.
#[builtin(name = "$extend_module")]
fn extend_module(m: &mut Machine, module: Atom, base: Atom) -> Outcome {
    m.set_module(module, Module { dialect: m.program.dialect(base), base: Some(base) });
    let quotes = &mut m.host.get::<Flags>().quotes;
    match quotes.get(&base) {
        Some(&inherited) => quotes.insert(module, inherited),
        None => quotes.remove(&module),
    };
    for source in m.program.predicates().to_vec() {
        if source.module == base && m.program.target(source).is_some_and(|it| it.properties().dynamic) {
            let own = m.program.predicate(module, source.functor)?;
            m.import(own, source);
        }
    }
    Ok(true)
}
