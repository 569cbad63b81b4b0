//! Declaring operators and asking about them.

use super::Syntax;
use ronri_machine::{FromTerm, Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_syntax::{Fixity, MAX_PRIORITY, Operator, Specifier};
use ronri_term::{Atom, Cell, Dialect, Error, ListEnd, Result, View, atom};

/// The least priority that keeps a bar apart from the arguments around it.
const BAR_PRIORITY: u16 = 1001;

fn as_priority(cell: Cell) -> Option<u16> {
    u16::try_from(cell.as_int()?).ok().filter(|&priority| priority <= MAX_PRIORITY)
}

fn as_specifier(m: &Machine, cell: Cell) -> Option<Specifier> {
    Specifier::from_name(m.name(cell.as_atom()?))
}

/// Makes Names, an atom or a list of atoms, operators of this module, or of the one that qualifies them.
/// Priority is from 1 to 1200, or 0 to remove them. Specifier is fx, fy, xfx, xfy, yfx, xf or yf.
#[builtin(iso)]
fn op(m: &mut Machine, priority: Cell, specifier: Cell, names: Cell) -> Outcome {
    let (module, names) = m.strip_module(names)?;
    let (length, end) = m.heap.skip_list(names);
    let items = match names.as_atom() {
        Some(_) => vec![names],
        None => m.heap.elements(names).take(length).collect(),
    };
    if [priority, specifier].iter().chain(&items).any(|cell| cell.is_var()) || matches!(end, ListEnd::Var(_))
    {
        return Err(Error::instantiation());
    }
    if !matches!(m.heap.view(priority), View::Int(_) | View::Big) {
        return Err(Error::type_error("integer", priority));
    }
    Atom::from_term(m, specifier)?;
    if end != ListEnd::Nil && names.as_atom().is_none() {
        return Err(Error::type_error("list", names));
    }
    let mut targets = Vec::new();
    for item in items {
        targets.push(match m.heap.matching(item, atom::COLON) {
            Some([owner, name]) => (Atom::from_term(m, owner)?, Atom::from_term(m, name)?),
            None => (module, Atom::from_term(m, item)?),
        });
    }
    let operator = Operator {
        priority: as_priority(priority).ok_or_else(|| Error::domain("operator_priority", priority))?,
        specifier: as_specifier(m, specifier)
            .ok_or_else(|| Error::domain("operator_specifier", specifier))?,
    };
    targets.iter().try_for_each(|&(module, name)| check_permission(m, module, name, operator))?;
    let table = m.host.get::<Syntax>().operators(&mut m.program.atoms);
    targets.into_iter().for_each(|(module, name)| table.define(module, name, operator));
    Ok(true)
}

fn check_permission(m: &mut Machine, module: Atom, name: Atom, operator: Operator) -> Result<()> {
    let (fixity, strict) = (operator.specifier.fixity(), m.dialect() == Dialect::Iso);
    let known = m.host.get::<Syntax>().scope(&mut m.program, module).get(name);
    let rival = match fixity {
        Fixity::Prefix => None,
        Fixity::Infix => known.get(Fixity::Postfix),
        Fixity::Postfix => known.get(Fixity::Infix),
    };
    let refusal = Error::permission;
    match name {
        atom::COMMA => Err(refusal("modify", "operator", name.into())),
        atom::NIL | atom::CURLY => Err(refusal("create", "operator", name.into())),
        _ if operator.priority == 0 => Ok(()),
        atom::BAR if fixity != Fixity::Infix || operator.priority < BAR_PRIORITY => {
            Err(refusal("create", "operator", name.into()).with_message("a bar must be infix and above 1000"))
        }
        _ if strict && rival.is_some() => Err(refusal("create", "operator", name.into())
            .with_message("only in the swi dialect can a name be both an infix and a postfix operator")),
        _ => Ok(()),
    }
}

/// Name is an operator with this Priority and Specifier, in this module or in the one that qualifies it.
#[builtin(iso, control)]
fn current_op(m: &mut Machine, priority: Cell, specifier: Cell, name: Cell) -> Result<Step> {
    let (module, name) = m.strip_module(name)?;
    let (wanted_priority, wanted_specifier) = (as_priority(priority), as_specifier(m, specifier));
    if !priority.is_var() && wanted_priority.is_none() {
        return Err(Error::domain("operator_priority", priority));
    }
    if !specifier.is_var() && wanted_specifier.is_none() {
        return Err(Error::domain("operator_specifier", specifier));
    }
    let wanted_name = Option::<Atom>::from_term(m, name)?;
    let scope = m.host.get::<Syntax>().scope(&mut m.program, module);
    let mut answers = Vec::new();
    for candidate in wanted_name.map_or_else(|| scope.names(), |name| vec![name]) {
        for operator in scope.get(candidate).iter() {
            if wanted_priority.is_none_or(|wanted| wanted == operator.priority)
                && wanted_specifier.is_none_or(|wanted| wanted == operator.specifier)
            {
                let specifier = m.program.atoms.intern(operator.specifier.name());
                answers.push(m.heap.list([
                    Cell::int(operator.priority.into()),
                    specifier.into(),
                    candidate.into(),
                ])?);
            }
        }
    }
    let pattern = m.heap.list([priority, specifier, name])?;
    m.answers(pattern, answers)
}
