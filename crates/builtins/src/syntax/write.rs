//! Writing terms to streams and texts, and the options of `write_term/2,3`.

use super::Syntax;
use crate::io::options::{BOOLEANS, Setting, Words};
use crate::io::{self, StreamId};
use ronri_machine::{Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_syntax::{MAX_PRIORITY, WriteOptions, Writer, variable_name};
use ronri_term::{Atom, Cell, Dialect, Error, Functor, ListEnd, Result, WORD, atom};
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

/// The bytes written between two looks at interrupts and limits. A term that shares its subterms can
/// have a text far larger than memory.
const PIECE: usize = 1 << 16;
const SPACINGS: &Words<bool> = &[("standard", false), ("next_argument", true)];

/// Everything that decides a term's text.
pub(super) struct Style {
    options: WriteOptions,
    module: Atom,
    newline: bool,
    /// Whether `portray/1` is to be offered each subterm.
    portray: bool,
}

impl Style {
    fn new(m: &Machine) -> Style {
        let options = WriteOptions { dialect: m.dialect(), ..WriteOptions::default() };
        Style { options, module: m.context, newline: false, portray: false }
    }

    /// That of `write/1`, or of `writeq/1`.
    pub fn standard(m: &Machine, quoted: bool) -> Style {
        let mut style = Style::new(m);
        (style.options.numbervars, style.options.quoted) = (true, quoted);
        style
    }

    /// That of `write_canonical/1`.
    pub fn canonical(m: &Machine, term: Cell) -> Style {
        let mut style = Style::new(m);
        (style.options.quoted, style.options.ignore_ops) = (true, true);
        match m.dialect() {
            Dialect::Iso => style.options.ignore_brackets = true,
            Dialect::Swi => style.options.names = letter_names(m, term),
        }
        style
    }

    /// That of `write_term/2`, on top of this one.
    pub fn with_options(mut self, m: &Machine, list: Cell) -> Result<Style> {
        let options = &mut self.options;
        for setting in Setting::list(m, list, "write_option")? {
            let natural = |limit: usize| {
                let value = setting.value.as_int().and_then(|value| usize::try_from(value).ok());
                value.filter(|&value| value <= limit).ok_or_else(|| setting.invalid())
            };
            match &*setting.name {
                "quoted" => options.quoted = setting.choice(m, BOOLEANS)?,
                "numbervars" => options.numbervars = setting.choice(m, BOOLEANS)?,
                "ignore_ops" => {
                    options.ignore_ops = setting.choice(m, BOOLEANS)?;
                    options.ignore_brackets = options.ignore_ops && options.dialect == Dialect::Iso;
                }
                "variable_names" => add_names(m, &setting, &mut options.names)?,
                "max_depth" => options.max_depth = natural(usize::MAX)?,
                "priority" => {
                    options.priority = natural(MAX_PRIORITY.into())? as u16;
                    options.operand = options.priority < ronri_syntax::ARGUMENT_PRIORITY;
                }
                "spacing" => options.spacing = setting.choice(m, SPACINGS)?,
                "fullstop" => options.full_stop = setting.choice(m, BOOLEANS)?,
                "nl" => self.newline = setting.choice(m, BOOLEANS)?,
                "portray" | "portrayed" => self.portray = setting.choice(m, BOOLEANS)?,
                "module" => self.module = setting.value.as_atom().ok_or_else(|| setting.invalid())?,
                // A cyclic term is always written finitely.
                "cycles" => _ = setting.choice(m, BOOLEANS)?,
                _ => setting.unknown(m)?,
            }
        }
        Ok(self)
    }

    pub fn from_options(m: &Machine, list: Cell) -> Result<Style> {
        Style::new(m).with_options(m, list)
    }

    /// Whether the text depends on Prolog code.
    pub fn calls_portray(&self, m: &mut Machine) -> bool {
        self.portray && has_portray(m)
    }

    /// Appends a term's text to `text`, which `drain` is given whenever it has grown by a piece.
    fn write(
        self,
        m: &mut Machine,
        term: Cell,
        text: &mut String,
        mut drain: impl FnMut(&mut Machine, &mut String) -> Result<()>,
    ) -> Result<()> {
        let ending = if self.newline {
            "\n"
        } else if self.options.full_stop {
            " "
        } else {
            ""
        };
        let mut writer = Writer::new(&m.heap, term, self.options);
        loop {
            let scope = m.host.get::<Syntax>().scope(&mut m.program, self.module);
            if writer.write(&m.heap, &m.program.atoms, scope, text, text.len() + PIECE) {
                text.push_str(ending);
                return Ok(());
            }
            drain(m, text)?;
        }
    }

    /// Appends a term's text, which may be as large as the heap has room for.
    pub fn append(self, m: &mut Machine, term: Cell, text: &mut String) -> Result<()> {
        self.write(m, term, text, |m, text| {
            m.check_interrupt().and_then(|()| m.heap.reserve(text.len() / WORD))
        })
    }

    fn send(self, m: &mut Machine, stream: StreamId, term: Cell) -> Outcome {
        let mut text = String::with_capacity(64);
        self.write(m, term, &mut text, |m, text| {
            io::write_text(m, stream, text)?;
            text.clear();
            m.check_interrupt()
        })?;
        io::write_text(m, stream, &text).map(|()| true)
    }
}

pub(super) fn has_portray(m: &mut Machine) -> bool {
    let portray = Functor::new(m.atom("portray"), 1);
    m.program.resolve(atom::USER, portray).is_some_and(|predicate| predicate.clause_count() > 0)
}

/// Takes in the option `variable_names`. The first name for a variable wins.
fn add_names(m: &Machine, setting: &Setting, names: &mut FxHashMap<Cell, String>) -> Result<()> {
    let (length, end) = m.heap.skip_list(setting.value);
    let mut valid = end == ListEnd::Nil;
    for pair in m.heap.elements(setting.value).take(length) {
        let [name, variable] = m.heap.matching(pair, atom::EQUALS).unwrap_or([pair, Cell::NIL]);
        match name.as_atom().filter(|_| name != pair) {
            None if name.is_var() => return Err(Error::instantiation()),
            None => valid = false,
            Some(name) if variable.is_var() => {
                _ = names.entry(variable).or_insert_with(|| m.name(name).into())
            }
            Some(_) => {}
        }
    }
    match end {
        ListEnd::Var(_) => Err(Error::instantiation()),
        _ if valid => Ok(()),
        _ => Err(setting.invalid()),
    }
}

/// Names the variables of a term `A`, `B` and so on, and those that occur once `_`.
fn letter_names(m: &Machine, term: Cell) -> FxHashMap<Cell, String> {
    let variables = m.heap.term_variables(term);
    // A walk may pass over a shared subterm, so every variable in one counts as repeated.
    let (mut seen, mut repeated) = (rustc_hash::FxHashSet::default(), Vec::new());
    let _: ControlFlow<()> = m.heap.walk(term, |cell| {
        if !variables.is_empty() && (cell.is_var() || cell.is_compound()) && !seen.insert(cell) {
            repeated.push(cell);
        }
        ControlFlow::Continue(())
    });
    seen.clear();
    while let Some(cell) = repeated.pop() {
        if let (true, Some(compound)) = (seen.insert(cell), m.heap.as_compound(cell)) {
            repeated.extend(m.heap.arguments(compound).iter().map(|&argument| m.heap.deref(argument)));
        }
    }
    let mut letters = (0..).map(variable_name);
    let mut name = |variable| if seen.contains(&variable) { letters.next() } else { None };
    variables.into_iter().map(|variable| (variable, name(variable).unwrap_or("_".into()))).collect()
}

/// A term as `write/1` or `writeq/1` shows it, for a message. It ends in `...` if it runs to megabytes.
pub fn term_text(m: &mut Machine, term: Cell, quoted: bool) -> String {
    const LONGEST: usize = 64 * PIECE;
    let mut text = String::new();
    let limit = |_: &mut Machine, text: &mut String| {
        if text.len() < LONGEST { Ok(()) } else { Err(Error::resource("memory")) }
    };
    if Style::standard(m, quoted).write(m, term, &mut text, limit).is_err() {
        text.push_str("...");
    }
    text
}

/// Writes Term to the current output, with operators and without quotes.
#[builtin(iso)]
fn write(m: &mut Machine, term: Cell) -> Outcome {
    let stream = io::current_output(m);
    write_to(m, stream, term)
}

/// Writes Term to Stream, with operators and without quotes.
#[builtin(iso, name = "write")]
fn write_to(m: &mut Machine, stream: StreamId, term: Cell) -> Outcome {
    match term.as_atom() {
        Some(name) => {
            io::write_text(m, stream, &compact_str::CompactString::from(m.name(name))).map(|()| true)
        }
        None => Style::standard(m, false).send(m, stream, term),
    }
}

/// Writes Term and a new line to the current output.
#[builtin]
fn writeln(m: &mut Machine, term: Cell) -> Outcome {
    let stream = io::current_output(m);
    writeln_to(m, stream, term)
}

/// Writes Term and a new line to Stream.
#[builtin(name = "writeln")]
fn writeln_to(m: &mut Machine, stream: StreamId, term: Cell) -> Outcome {
    Style { newline: true, ..Style::standard(m, false) }.send(m, stream, term)
}

/// Writes Term to the current output with quotes where reading it back needs them.
#[builtin(iso)]
fn writeq(m: &mut Machine, term: Cell) -> Outcome {
    let stream = io::current_output(m);
    writeq_to(m, stream, term)
}

/// Writes Term to Stream with quotes where reading it back needs them.
#[builtin(iso, name = "writeq")]
fn writeq_to(m: &mut Machine, stream: StreamId, term: Cell) -> Outcome {
    Style::standard(m, true).send(m, stream, term)
}

/// Writes Term to the current output so that it reads back under any operators.
#[builtin(iso)]
fn write_canonical(m: &mut Machine, term: Cell) -> Outcome {
    let stream = io::current_output(m);
    write_canonical_to(m, stream, term)
}

/// Writes Term to Stream so that it reads back under any operators.
#[builtin(iso, name = "write_canonical")]
fn write_canonical_to(m: &mut Machine, stream: StreamId, term: Cell) -> Outcome {
    Style::canonical(m, term).send(m, stream, term)
}

/// Writes Term to the current output without operators or quotes.
#[builtin]
fn display(m: &mut Machine, term: Cell) -> Outcome {
    let stream = io::current_output(m);
    display_to(m, stream, term)
}

/// Writes Term to Stream without operators or quotes.
#[builtin(name = "display")]
fn display_to(m: &mut Machine, stream: StreamId, term: Cell) -> Outcome {
    let mut style = Style::new(m);
    style.options.ignore_ops = true;
    style.send(m, stream, term)
}

/// Writes Term to the current output as writeq/1 does, but lets portray/1 write any subterm.
#[builtin(control)]
fn print(m: &mut Machine, term: Cell) -> Result<Step> {
    let stream = io::current_output(m);
    print_to(m, stream, term)
}

/// Writes Term to Stream as writeq/2 does, but lets portray/1 write any subterm.
#[builtin(control, name = "print")]
fn print_to(m: &mut Machine, stream: StreamId, term: Cell) -> Result<Step> {
    if !has_portray(m) {
        return writeq_to(m, stream, term).map(Step::from);
    }
    let options =
        [m.compound("quoted", &[atom::TRUE.into()])?, m.compound("numbervars", &[atom::TRUE.into()])?];
    let options = m.heap.list(options)?;
    portray(m, stream, term, options)
}

fn portray(m: &mut Machine, stream: StreamId, term: Cell, options: Cell) -> Result<Step> {
    io::text_output(m, stream)?;
    let arguments = [m.context.into(), m.term(stream)?, term, options];
    m.compound("$write_portrayed", &arguments).map(Step::Call)
}

/// Writes Term to the current output; see write_term/3.
#[builtin(iso, control)]
fn write_term(m: &mut Machine, term: Cell, options: Cell) -> Result<Step> {
    let stream = io::current_output(m);
    write_term_to(m, stream, term, options)
}

/// Writes Term to Stream. The Options are quoted(Bool), ignore_ops(Bool), numbervars(Bool),
/// variable_names(List), max_depth(Depth), priority(Priority), spacing(next_argument), portray(Bool),
/// fullstop(Bool), nl(Bool) and module(Module).
#[builtin(iso, control, name = "write_term")]
fn write_term_to(m: &mut Machine, stream: StreamId, term: Cell, options: Cell) -> Result<Step> {
    let style = Style::from_options(m, options)?;
    if style.calls_portray(m) {
        portray(m, stream, term, options)
    } else {
        style.send(m, stream, term).map(Step::from)
    }
}
