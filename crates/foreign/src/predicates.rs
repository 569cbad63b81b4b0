//! The built-ins behind `library(foreign)`.

use crate::call::{self, Layout, Routine};
use crate::convention;
use crate::declaration::{Declaration, Flow, Parameter, Reader};
use crate::language::Language;
use crate::linking::{self, Libraries};
use crate::scalar::{Names, Scalar};
use ronri_builtins::access::{Access, require};
use ronri_builtins::io::options::{BOOLEANS, Setting};
use ronri_builtins::{external, os};
use ronri_machine::{FromTerm, Machine, Outcome, State, Step, Text};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Compound, Error, Functor, Result};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Default)]
struct Foreign {
    libraries: Libraries,
    /// A handle is an index here.
    routines: Vec<Arc<Routine>>,
}

impl State for Foreign {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        for routine in &self.routines {
            [routine.names.null, routine.names.pointer].into_iter().for_each(&mut *mark);
        }
    }
}

/// Loads the shared library File. A relative path is tried in Directory first.
#[builtin(name = "$load_foreign")]
fn load_foreign(m: &mut Machine, file: Cell, directory: Text, options: Cell) -> Outcome {
    require(m, Access::Foreign)?;
    let (name, mut is_global) = (Text::from_term(m, file)?, false);
    for setting in Setting::list(m, options, "foreign_option")? {
        match setting.name.as_str() {
            "global" => is_global = setting.choice(m, BOOLEANS)?,
            _ => setting.unknown(m)?,
        }
    }
    let missing = || Error::existence("foreign_library", file);
    // The system searches for a name without a slash, and takes an empty one for the process itself.
    let path = match &*name {
        "" => return Err(missing()),
        name if name.contains('/') => {
            let beside = os::absolute(m, &directory).join(name);
            if beside.exists() { beside } else { os::absolute(m, name) }
        }
        name => PathBuf::from(name),
    };
    match m.host.get::<Foreign>().libraries.load(&path, is_global) {
        Ok(()) => Ok(true),
        Err(reason) if path.is_absolute() && path.exists() => {
            Err(Error::permission("load", "foreign_library", file).with_message(reason))
        }
        Err(reason) => Err(missing().with_message(reason)),
    }
}

/// Defines the predicate that Declaration describes.
#[builtin(name = "$extassert", control)]
fn extassert(m: &mut Machine, declaration: Declaration) -> Result<Step> {
    require(m, Access::Foreign)?;
    if !convention::IS_SUPPORTED {
        return Err(Error::system("foreign calls need Linux on x86-64 or AArch64"));
    }
    let Declaration { module, signature, symbols, name } = declaration;
    let found = m.host.get::<Foreign>().libraries.find(&symbols).ok_or_else(|| {
        let message = format!("no library that is loaded has the symbol {}", symbols.join(" or "));
        Error::existence("foreign_routine", name).with_message(message)
    })?;
    if signature.language == Language::Cobol {
        let not_cobol = || Error::existence("foreign_routine", name).with_message("its library is not COBOL");
        linking::start_cobol(found.cobol.ok_or_else(not_cobol)?);
    }
    let (functor, handle) = (signature.functor, m.host.get::<Foreign>().routines.len());
    external::define(m, (module, functor), "$foreign", handle, None)?;
    let routine = Routine { signature, entry: found.entry, names: Names::new(m) };
    m.host.get::<Foreign>().routines.push(Arc::new(routine));
    Ok(Step::True)
}

/// Calls the routine that has Handle, with the arguments of Head.
#[builtin(name = "$foreign")]
#[inline(always)]
fn foreign(m: &mut Machine, handle: Cell, head: Cell) -> Outcome {
    let routines = &m.host.get::<Foreign>().routines;
    let empty = || head.as_atom().map(|name| Compound { functor: Functor::new(name, 0), arguments: 0 });
    let found =
        handle.as_int().and_then(|it| routines.get(it as usize)).zip(m.heap.as_compound(head).or_else(empty));
    let Some((routine, head)) = found.filter(|(routine, head)| routine.signature.functor == head.functor)
    else {
        return Err(Error::existence("foreign_routine", head));
    };
    let outcome = match &routine.signature.direct {
        Some(direct) => routine.call_directly(direct, &mut m.heap, head),
        None => Arc::clone(routine).call(m, head),
    };
    outcome.map_err(|error| external::raised_by(m, error, head.functor))
}

/// Value is what Pointer points at, which has Type.
#[builtin(name = "$pointer_value")]
fn pointer_value(m: &mut Machine, pointer: Cell, r#type: Cell, value: Cell) -> Outcome {
    require(m, Access::Foreign)?;
    let names = Names::new(m);
    let address = Scalar::Pointer.word(&m.heap, names, pointer)?;
    let parameter = Reader::new(m, Language::C).reference(Flow::In, r#type, 0)?;
    if address == 0 {
        return Err(Error::domain("not_null", pointer));
    }
    let (element, extents) = match &parameter {
        Parameter::String => {
            return call::string_term(m, names, address).and_then(|text| m.unify(value, text));
        }
        Parameter::Reference(_, element) => (element, &[][..]),
        Parameter::Array(_, element, extents) if !extents.is_empty() => (element, &extents[..]),
        _ => return Err(Error::domain("foreign_type", r#type).with_message("the array needs dimensions")),
    };
    let no_arguments = Compound { functor: Functor::new(names.null, 0), arguments: 0 };
    let layout = Layout::declared(m, element, extents, no_arguments)?;
    if layout.size() > m.size_limit() {
        return Err(Error::resource("memory"));
    }
    layout.deliver(m, names, &convention::bytes_at(address, layout.size()), value)
}
