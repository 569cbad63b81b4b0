//! The Prolog flags. `double_quotes` and `dialect` belong to a module, and the others to the engine.

use super::loading::Loading;
use crate::io::Streams;
use crate::io::options::Setting;
use ronri_machine::{FromTerm, MAX_ARITY, Machine, Module, Outcome, State, Step};
use ronri_macros::builtin;
use ronri_syntax::Quotes;
use ronri_syntax::encoding::Encoding;
use ronri_term::{
    Atom, Attributes, Cell, Dialect, Error, Functor, NumberOrder, Result, StoredTerm, atom, stored_atoms,
};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What a call of an undefined predicate does.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Unknown {
    #[default]
    Error,
    Fail,
    Warning,
}

struct Created {
    value: StoredTerm,
    read_only: bool,
}

#[derive(Default)]
pub struct Flags {
    pub char_conversion: bool,
    /// The value of `argv`.
    pub arguments: Vec<String>,
    /// Whether informational messages are hidden.
    pub quiet: bool,
    pub(super) unknown: Unknown,
    debug: bool,
    /// The modules that have set `double_quotes`.
    pub(super) quotes: FxHashMap<Atom, Quotes>,
    created: BTreeMap<String, Created>,
}

impl State for Flags {
    fn mark_atoms(&self, mark: &mut dyn FnMut(Atom)) {
        self.quotes.keys().copied().for_each(&mut *mark);
        self.created.values().for_each(|flag| stored_atoms(flag.value.cells(), &mut *mark));
    }
}

const OWN: &[&str] = &[
    "bounded",
    "broken_declaration",
    "max_integer",
    "min_integer",
    "integer_rounding_function",
    "char_conversion",
    "cpu_count",
    "debug",
    "max_arity",
    "unknown",
    "double_quotes",
    "argv",
    "os_argv",
    "dialect",
    "encoding",
    "executable",
    "max_procedure_arity",
    "max_tagged_integer",
    "min_tagged_integer",
    "occurs_check",
    "pid",
    "prefer_rationals",
    "stack_limit",
    "table_space",
    "unix",
    "verbose",
    "version",
    "version_data",
];

/// Flags that programs for other systems set or test, and that change nothing here.
const INERT: &[(&str, &str)] = &[
    ("autoload", "true"),
    ("gc", "true"),
    ("generate_debug_info", "false"),
    ("last_call_optimisation", "true"),
    ("optimise", "false"),
    ("threads", "false"),
    ("verbose_load", "silent"),
    ("windows", "false"),
    ("xref", "false"),
];

const SWITCH: &[(&str, bool)] = &[("on", true), ("off", false), ("true", true), ("false", false)];
const UNKNOWN: &[(&str, Unknown)] =
    &[("error", Unknown::Error), ("fail", Unknown::Fail), ("warning", Unknown::Warning)];
const QUOTES: &[(&str, Quotes)] =
    &[("codes", Quotes::Codes), ("chars", Quotes::Chars), ("atom", Quotes::Atom), ("string", Quotes::String)];
const BREACH: &[(&str, bool)] = &[("warning", false), ("error", true)];
const VERBOSITY: &[(&str, bool)] = &[("silent", true), ("normal", false)];
pub(super) const DIALECTS: &[(&str, Dialect)] = &[("iso", Dialect::Iso), ("swi", Dialect::Swi)];

pub(super) fn word_for<T: PartialEq>(words: &[(&'static str, T)], value: T) -> &'static str {
    words.iter().find(|word| word.1 == value).map_or("", |word| word.0)
}

fn meaning<T: Copy>(words: &[(&str, T)], word: &str) -> Option<T> {
    words.iter().find(|known| known.0 == word).map(|known| known.1)
}

/// What text in double quotes stands for in a module.
pub fn double_quotes(m: &mut Machine, module: Atom) -> Quotes {
    m.host.get::<Flags>().quotes.get(&module).copied().unwrap_or(match m.program.dialect(module) {
        Dialect::Iso => Quotes::Codes,
        Dialect::Swi => Quotes::String,
    })
}

/// Sets the dialect of `user` and of the modules that the program will declare.
pub fn set_default_dialect(m: &mut Machine, dialect: Dialect) {
    m.program.default_dialect = dialect;
    set_dialect(m, atom::USER, dialect, true);
}

fn set_dialect(m: &mut Machine, module: Atom, dialect: Dialect, of_program: bool) {
    m.set_module(module, Module { dialect, ..m.program.module(module) });
    // The order of terms is the same for all modules, so loading a library must not change it.
    if of_program && dialect == Dialect::Swi {
        m.heap.number_order = NumberOrder::ByValue;
    }
}

/// Makes the module being loaded, or else the caller's, follow Dialect, which is `iso` or `swi`.
#[builtin]
fn expects_dialect(m: &mut Machine, dialect: Atom) -> Outcome {
    let known = meaning(DIALECTS, m.name(dialect)).ok_or_else(|| Error::domain("dialect", dialect.into()))?;
    let load = m.host.get::<Loading>().current().map(|load| (load.module, !load.is_library));
    let (module, of_program) = load.unwrap_or((m.context, true));
    set_dialect(m, module, known, of_program);
    Ok(true)
}

fn version() -> [i64; 3] {
    [env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")]
        .map(|part| part.parse().unwrap_or(0))
}

fn value(m: &mut Machine, name: &str) -> Result<Option<Cell>> {
    let (quotes, dialect, [major, minor, patch]) = (double_quotes(m, m.context), m.dialect(), version());
    let flags = m.host.get::<Flags>();
    let switch = |on| word_for(&SWITCH[if dialect == Dialect::Swi { 2 } else { 0 }..], on);
    let word = match name {
        "bounded" | "occurs_check" => "false",
        "integer_rounding_function" => "toward_zero",
        "char_conversion" => switch(flags.char_conversion),
        "debug" => switch(flags.debug),
        "unknown" => word_for(UNKNOWN, flags.unknown),
        "double_quotes" => word_for(QUOTES, quotes),
        "dialect" => word_for(DIALECTS, dialect),
        "broken_declaration" => word_for(BREACH, m.program.enforces_declarations),
        "prefer_rationals" => word_for(&SWITCH[2..], m.heap.prefers_rationals),
        "unix" => "true",
        "cpu_count" => return m.term(std::thread::available_parallelism().map_or(1, usize::from)).map(Some),
        "verbose" => word_for(VERBOSITY, flags.quiet),
        "max_integer" => return m.term(i64::MAX).map(Some),
        "min_integer" => return m.term(i64::MIN).map(Some),
        "max_tagged_integer" => return m.term(Cell::MAX_INT).map(Some),
        "min_tagged_integer" => return m.term(Cell::MIN_INT).map(Some),
        "max_arity" => return m.term(Functor::MAX_ARITY).map(Some),
        "max_procedure_arity" => return m.term(MAX_ARITY).map(Some),
        "pid" => return m.term(i64::from(std::process::id())).map(Some),
        "stack_limit" => return m.term(m.size_limit()).map(Some),
        "table_space" => return m.term(m.table_space()).map(Some),
        "version" => return m.term(major * 10_000 + minor * 100 + patch).map(Some),
        "version_data" => {
            let parts = [Cell::int(major), Cell::int(minor), Cell::int(patch), Cell::NIL];
            return m.compound("ronri", &parts).map(Some);
        }
        "argv" => {
            let arguments = flags.arguments.clone();
            return m.term(arguments).map(Some);
        }
        "os_argv" => {
            let arguments = std::env::args_os().map(|word| word.to_string_lossy().into_owned());
            return m.term(arguments.collect::<Vec<_>>()).map(Some);
        }
        "encoding" => {
            let encoding = m.host.get::<Streams>().default_encoding.map(Encoding::name);
            return m.term(encoding.as_deref().unwrap_or("auto")).map(Some);
        }
        "executable" => {
            return m.term(&*std::env::current_exe().unwrap_or_default().to_string_lossy()).map(Some);
        }
        _ => match (flags.created.get(name), meaning(INERT, name)) {
            (Some(flag), _) => return m.heap.load(&flag.value).map(Some),
            (None, Some(word)) => word,
            (None, None) => return Ok(None),
        },
    };
    m.term(word).map(Some)
}

/// Value is the value of Flag. An unknown flag is an error, but in the `swi` dialect it fails.
#[builtin(iso, control)]
fn current_prolog_flag(m: &mut Machine, flag: Option<Atom>, value: Cell) -> Result<Step> {
    if let Some(flag) = flag {
        let name = m.name(flag).to_owned();
        return match self::value(m, &name)? {
            Some(found) => m.unify(value, found).map(Step::from),
            None if m.dialect() == Dialect::Swi => Ok(Step::False),
            None => Err(Error::domain("prolog_flag", flag.into())),
        };
    }
    let created = m.host.get::<Flags>().created.keys().filter(|name| meaning(INERT, name).is_none());
    let known = OWN.iter().copied().chain(INERT.iter().map(|flag| flag.0));
    let names: Vec<String> = known.map(String::from).chain(created.cloned()).collect();
    let mut pairs = Vec::new();
    for name in names {
        if let Some(found) = self::value(m, &name)? {
            let name = m.atom(&name).into();
            pairs.push(m.heap.cons(name, found)?);
        }
    }
    let flag = m.argument::<Cell>(0)?;
    let pattern = m.heap.cons(flag, value)?;
    m.answers(pattern, pairs)
}

fn read_only(flag: Atom) -> Error {
    Error::permission("modify", "flag", flag.into())
}

/// Sets Flag to Value. An unknown flag is an error, but in the `swi` dialect it is created.
#[builtin(iso)]
fn set_prolog_flag(m: &mut Machine, flag: Cell, value: Cell) -> Outcome {
    if value.is_var() {
        return Err(Error::instantiation());
    }
    let flag = Atom::from_term(m, flag)?;
    let pair = m.heap.compound(atom::PLUS, &[flag.into(), value])?;
    let invalid = || Error::domain("flag_value", pair);
    let (name, word) = (m.name(flag).to_owned(), value.as_atom().map_or("", |it| m.name(it)).to_owned());
    let (module, lenient) = (m.context, m.dialect() == Dialect::Swi);
    let flags = m.host.get::<Flags>();
    match name.as_str() {
        "char_conversion" => flags.char_conversion = meaning(SWITCH, &word).ok_or_else(invalid)?,
        "debug" => flags.debug = meaning(SWITCH, &word).ok_or_else(invalid)?,
        "unknown" => flags.unknown = meaning(UNKNOWN, &word).ok_or_else(invalid)?,
        "broken_declaration" => {
            m.program.enforces_declarations = meaning(BREACH, &word).ok_or_else(invalid)?
        }
        "prefer_rationals" => m.heap.prefers_rationals = meaning(SWITCH, &word).ok_or_else(invalid)?,
        "verbose" => flags.quiet = meaning(VERBOSITY, &word).ok_or_else(invalid)?,
        "double_quotes" => drop(flags.quotes.insert(module, meaning(QUOTES, &word).ok_or_else(invalid)?)),
        "encoding" if word == "auto" => m.host.get::<Streams>().default_encoding = None,
        "encoding" => {
            m.host.get::<Streams>().default_encoding = Some(Encoding::named(&word).ok_or_else(invalid)?)
        }
        "table_space" => {
            let bytes = usize::from_term(m, value).ok().filter(|&bytes| bytes <= Machine::MAX_TABLE_SPACE);
            m.set_table_space(bytes.ok_or_else(invalid)?);
        }
        "occurs_check" if word == "false" => {}
        "occurs_check" => return Err(invalid()),
        "argv" => {
            let words = Vec::<Atom>::from_term(m, value).map_err(|_| invalid())?;
            m.host.get::<Flags>().arguments = words.iter().map(|&word| m.name(word).to_owned()).collect();
        }
        "bounded" if !matches!(word.as_str(), "true" | "false") => return Err(invalid()),
        "integer_rounding_function" if !matches!(word.as_str(), "down" | "toward_zero") => {
            return Err(invalid());
        }
        "max_integer" | "min_integer" | "max_arity" if m.heap.as_number(value).is_none() => {
            return Err(invalid());
        }
        own if OWN.contains(&own) => return Err(read_only(flag)),
        other => match flags.created.get(other) {
            Some(Created { read_only: true, .. }) => return Err(read_only(flag)),
            None if !lenient && meaning(INERT, other).is_none() => {
                return Err(Error::domain("prolog_flag", flag.into()));
            }
            _ => create(m, name, value, false),
        },
    }
    Ok(true)
}

fn create(m: &mut Machine, name: String, value: Cell, read_only: bool) {
    let value = m.heap.store(value, Attributes::Drop);
    m.host.get::<Flags>().created.insert(name, Created { value, read_only });
}

/// Makes a new Flag with Value. The Options are access(read_write|read_only), and keep(true), which
/// leaves a flag that exists as it is.
#[builtin]
fn create_prolog_flag(m: &mut Machine, flag: Atom, value: Cell, options: Cell) -> Outcome {
    if !m.heap.is_ground(value) {
        return Err(Error::instantiation());
    }
    let (mut fixed, mut keep) = (false, false);
    for setting in Setting::list(m, options, "prolog_flag_option")? {
        match &*setting.name {
            "access" => fixed = setting.choice(m, &[("read_only", true), ("read_write", false)])?,
            "keep" => keep = setting.choice(m, &SWITCH[2..])?,
            "type" => {}
            _ => setting.unknown(m)?,
        }
    }
    let name = m.name(flag).to_owned();
    let existing = m.host.get::<Flags>().created.get(&name).map(|flag| flag.read_only);
    match existing.or(OWN.contains(&name.as_str()).then_some(true)) {
        Some(_) if keep => {}
        Some(true) => return Err(read_only(flag)),
        _ => create(m, name, value, fixed),
    }
    Ok(true)
}
