//! Questions about predicates, and what a call of an undefined one does.

use super::flags::{Flags, Unknown};
use super::library::Library;
use super::loading::clause_place;
use super::modules::{exports_of, is_system_module, qualified_indicator, strip_known_modules};
use ronri_machine::{
    Caller, Clause, Definition, MAX_ARITY, Machine, Origin, Outcome, Predicate, Shared, Step,
};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Functor, Result, View, atom};

fn named(m: &Machine, head: Cell) -> Result<(Atom, Functor)> {
    let (module, head) = m.strip_module(head)?;
    Ok((module, m.heap.as_callable(head).ok_or_else(|| Error::expected("callable", head))?.0))
}

fn resolved(m: &mut Machine, head: Cell) -> Result<Option<Shared<Predicate>>> {
    let (module, functor) = named(m, head)?;
    Ok(m.program.resolve(module, functor))
}

/// A call of Head reaches a definition without autoloading.
#[builtin(name = "$is_defined")]
fn is_defined(m: &mut Machine, head: Cell) -> Outcome {
    Ok(resolved(m, head)?.is_some())
}

/// The module of Head defines it.
#[builtin(name = "$own_predicate")]
fn own_predicate(m: &mut Machine, head: Cell) -> Outcome {
    let (module, functor) = named(m, head)?;
    Ok(m.program.find(module, functor).is_some_and(|it| it.is_defined()))
}

/// Raises the error for the undefined Goal or fails, as the flag `unknown` says. It succeeds if a
/// warning about Indicator is due.
#[builtin(name = "$unknown")]
fn unknown(m: &mut Machine, goal: Cell, indicator: Cell) -> Outcome {
    let (module, functor) = named(m, goal)?;
    let plain = m.heap.indicator(functor)?;
    let culprit = if module == atom::USER { plain } else { m.qualify(module, plain)? };
    match m.host.get::<Flags>().unknown {
        Unknown::Error => Err(Error::existence("procedure", culprit)),
        Unknown::Fail => Ok(false),
        Unknown::Warning => m.unify(indicator, culprit),
    }
}

/// A hook that has no clauses is declared by the system, and is no part of the program.
fn is_user_defined(predicate: Shared<Predicate>) -> bool {
    matches!(predicate.definition(), Definition::Clauses)
        && predicate.module != atom::SYSTEM
        && (predicate.clause_count() > 0 || !predicate.properties().multifile)
}

/// Whether a module sees a predicate of the program, or of a library that it has imported.
fn is_current(m: &mut Machine, module: Atom, functor: Functor) -> bool {
    let chain = std::iter::successors(Some(module), |&module| m.program.module(module).base);
    let nearest = chain
        .take_while(|&module| module != atom::SYSTEM)
        .filter_map(|module| m.program.find(module, functor))
        .find(|it| !matches!(it.definition(), Definition::Undefined));
    nearest.and_then(|it| m.program.target(it)).is_some_and(is_user_defined)
}

/// Indicator is `Name/Arity` or `Module:Name/Arity` for a predicate that the program defines.
#[builtin(iso, control)]
fn current_predicate(m: &mut Machine, indicator: Cell) -> Result<Step> {
    let invalid = || Error::type_error("predicate_indicator", indicator);
    let (context, inner) = strip_known_modules(m, indicator)?;
    let [mut module, inner] = m.heap.matching(inner, atom::COLON).unwrap_or([context.into(), inner]);
    if inner.is_var() {
        let general = m.heap.skeleton(atom::SLASH, 2)?;
        m.heap.bind(inner, general);
    }
    let plain = m.heap.matching(inner, atom::SLASH).map(|parts| (parts, 0));
    let parts = plain.or_else(|| m.heap.matching(inner, atom::INTEGER_DIVIDE).map(|parts| (parts, 2)));
    let ([mut name, arity], hidden) = parts.ok_or_else(invalid)?;
    if let Some(qualified) = m.heap.matching(name, atom::COLON) {
        [module, name] = qualified;
    }
    if [module, name].iter().any(|cell| !cell.is_var() && cell.as_atom().is_none())
        || !matches!(m.heap.view(arity), View::Var(_) | View::Int(0..) | View::Big)
    {
        return Err(invalid());
    }
    if let (Some(module), Some(name), Some(arity)) = (module.as_atom(), name.as_atom(), arity.as_int()) {
        let arity = arity as usize + hidden;
        return Ok((arity <= MAX_ARITY && is_current(m, module, Functor::new(name, arity))).into());
    }
    let fits = |cell: Cell, atom: Atom| cell.is_var() || cell == atom.into();
    let mut found = m.program.predicates().to_vec();
    found.retain(|&it| fits(module, it.module) && fits(name, it.functor.name()) && it.arity() >= hidden);
    // An import counts only when it is asked for by name.
    found.retain(|&it| match it.definition() {
        Definition::Imported(_) => !name.is_var() && is_current(m, it.module, it.functor),
        _ => is_user_defined(it),
    });
    let triple = |it: &Shared<Predicate>| {
        m.heap.list([it.module.into(), it.functor.name().into(), Cell::int((it.arity() - hidden) as i64)])
    };
    let candidates = found.iter().map(triple).collect::<Result<_>>()?;
    let pattern = m.heap.list([module, name, arity])?;
    m.answers(pattern, candidates)
}

/// Known is `Module:Head` for each predicate that the partly unbound Pattern may name.
#[builtin(pure, control, name = "$predicate_head")]
fn predicate_head(m: &mut Machine, pattern: Cell, known: Cell) -> Result<Step> {
    let (context, inner) = strip_known_modules(m, pattern)?;
    let [module, head] = m.heap.matching(inner, atom::COLON).unwrap_or([context.into(), inner]);
    let functor = m.heap.as_callable(head).map(|it| it.0);
    if functor.is_none() && !head.is_var() {
        return Err(Error::type_error("callable", head));
    }
    let qualified = m.heap.compound(atom::COLON, &[module, head])?;
    m.unify(known, qualified)?;
    if functor.is_some() && !module.is_var() {
        return Ok(Step::True);
    }
    let mut candidates = Vec::new();
    for predicate in m.program.predicates().to_vec() {
        if !matches!(predicate.definition(), Definition::Undefined)
            && functor.is_none_or(|functor| functor == predicate.functor)
            && (module.is_var() || module == predicate.module.into())
        {
            let general = m.heap.skeleton(predicate.functor.name(), predicate.arity())?;
            candidates.push(m.heap.compound(atom::COLON, &[predicate.module.into(), general])?);
        }
    }
    m.answers(qualified, candidates)
}

/// The library's `system` folder holds the built-ins that are not needed at the start.
fn is_built_in(m: &mut Machine, predicate: Shared<Predicate>) -> bool {
    let mut is_deferred = || {
        let home = m.name(predicate.module).to_owned();
        Library::of(m).files.iter().any(|it| it.module == home && it.path.starts_with("library/system/"))
    };
    !predicate.properties().dynamic
        && (predicate.module == atom::SYSTEM || predicate.module != atom::USER && is_deferred())
}

/// Whether a predicate, as a module sees it, has a property that is an atom.
type Mark = fn(&mut Machine, Atom, Shared<Predicate>) -> bool;

const MARKS: &[(&str, Mark)] = &[
    ("defined", |_, _, _| true),
    ("visible", |_, _, _| true),
    ("built_in", |m, _, it| is_built_in(m, it)),
    ("system", |m, _, it| is_built_in(m, it)),
    ("iso", |_, _, it| it.properties().locked),
    ("foreign", |_, _, it| matches!(it.definition(), Definition::Builtin(_)) || it.properties().external),
    ("dynamic", |_, _, it| it.properties().dynamic),
    ("static", |_, _, it| !it.properties().dynamic),
    ("multifile", |_, _, it| it.properties().multifile),
    ("discontiguous", |_, _, it| it.properties().discontiguous),
    ("public", |_, _, it| it.properties().public),
    ("tabled", |_, _, it| it.properties().tabled),
    ("exported", |m, module, it| exports_of(m, module).contains(&it.functor)),
];

/// Property holds of the defined predicate that Head reaches.
#[builtin(pure, control, name = "$predicate_property")]
fn predicate_property(m: &mut Machine, head: Cell, property: Cell) -> Result<Step> {
    let (module, functor) = named(m, head)?;
    let Some(predicate) = m.program.resolve(module, functor) else { return Ok(Step::False) };
    // A meta-interpreter asks one of these at every step.
    if let Some(asked) = property.as_atom() {
        let mark = MARKS.iter().find(|mark| mark.0 == m.name(asked));
        return Ok(mark.is_some_and(|(_, holds)| holds(m, module, predicate)).into());
    }
    let (is_built_in, is_foreign) =
        (is_built_in(m, predicate), matches!(predicate.definition(), Definition::Builtin(_)));
    let marks: Vec<_> = MARKS.iter().filter(|(_, holds)| holds(m, module, predicate)).collect();
    let mut found: Vec<Cell> = marks.iter().map(|(name, _)| m.atom(name).into()).collect();
    found.push(m.compound("implementation_module", &[predicate.module.into()])?);
    if predicate.module != module && !is_built_in {
        found.push(m.compound("imported_from", &[predicate.module.into()])?);
    }
    if let Some(declaration) = predicate.meta_declaration() {
        let declaration = m.heap.load(&declaration)?;
        found.push(m.compound("meta_predicate", &[declaration])?);
    } else if is_built_in && predicate.functor.name() == atom::CALL {
        let mut arguments = vec![atom::QUESTION.into(); predicate.arity()];
        arguments[0] = Cell::int(predicate.arity() as i64 - 1);
        let declaration = m.heap.compound(atom::CALL, &arguments)?;
        found.push(m.compound("meta_predicate", &[declaration])?);
    }
    if !is_foreign {
        found.push(m.compound("number_of_clauses", &[Cell::int(predicate.clause_count() as i64)])?);
    }
    if let Some(Origin::Source { file, line }) = predicate.first_clause().map(Clause::origin) {
        found.push(m.compound("file", &[file.into()])?);
        found.push(m.compound("line_count", &[Cell::int(line.into())])?);
    }
    m.answers(property, found)
}

/// Specification is the meta_predicate/1 declaration of what Head reaches without autoloading.
#[builtin(name = "$meta_declaration")]
fn meta_declaration(m: &mut Machine, head: Cell, specification: Cell) -> Outcome {
    let (module, functor) = named(m, head)?;
    let predicate = m.program.resolve(module, functor).or_else(|| m.program.find(module, functor));
    let Some(declaration) = predicate.and_then(|it| it.meta_declaration()) else { return Ok(false) };
    let declaration = m.heap.load(&declaration)?;
    m.unify(specification, declaration)
}

/// Rules holds `rule(Place, Head-(Module:Body))` for each rule that a file gave to the program's own predicate Head.
#[builtin(name = "$source_rules")]
fn source_rules(m: &mut Machine, head: Cell, rules: Cell) -> Outcome {
    let Some(predicate) = resolved(m, head)? else { return Ok(false) };
    if is_system_module(m, predicate.module) {
        return Ok(false);
    }
    let mut found = Vec::new();
    for clause in predicate.clauses().into_iter().filter(|clause| clause.is_rule()) {
        if let Origin::Source { file, line } = clause.origin() {
            let (head, body) = m.load_clause(predicate, clause)?;
            let body = m.qualify(predicate.module, body)?;
            let parts = [
                clause_place(m, file, line as usize, predicate.module)?,
                m.heap.compound(atom::MINUS, &[head, body])?,
            ];
            found.push(m.compound("rule", &parts)?);
        }
    }
    m.unify(rules, found)
}

/// Frames holds frame(Module:Name/Arity, Place, Role) for each clause of the program that was running
/// when the last exception was thrown, innermost first. Role is `raised` or `waiting`.
#[builtin(name = "$backtrace")]
fn backtrace(m: &mut Machine, frames: Cell) -> Outcome {
    let (raising, mut waiting) = (m.raising_clause(), m.backtrace());
    if let (Some(raising), [first, rest @ ..]) = (raising, waiting)
        && raising == *first
    {
        waiting = rest;
    }
    let waiting = waiting.iter().map(|&caller| (caller, "waiting"));
    let callers: Vec<_> = raising.map(|caller| (caller, "raised")).into_iter().chain(waiting).collect();
    let mut found = Vec::new();
    for (Caller { predicate, origin }, role) in callers {
        if !is_system_module(m, predicate.module) && !predicate.properties().external {
            let place = match origin {
                Origin::Source { file, line } => clause_place(m, file, line as usize, predicate.module)?,
                Origin::Asserted => m.term("none")?,
            };
            let parts = [qualified_indicator(m, predicate)?, place, m.term(role)?];
            found.push(m.compound("frame", &parts)?);
        }
    }
    m.unify(frames, found)
}
