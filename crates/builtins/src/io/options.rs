//! Lists of options of the form `name(Value)`, and the words that stand for values.

use super::output::Buffering;
use super::stream::{EndAction, Mode};
use compact_str::CompactString;
use ronri_machine::Machine;
use ronri_syntax::encoding::Encoding;
use ronri_term::{Cell, Dialect, Error, ListEnd, Result, atom};

/// The atoms that stand for the values of a type.
pub type Words<T> = [(&'static str, T)];

pub const BOOLEANS: &Words<bool> = &[("true", true), ("false", false)];
/// Whether a stream is binary.
pub(crate) const TYPES: &Words<bool> = &[("text", false), ("binary", true)];
/// Whether line ends are translated.
pub(super) const NEWLINES: &Words<bool> = &[("posix", false), ("dos", true), ("detect", true)];
pub(super) const MODES: &Words<Mode> =
    &[("read", Mode::Read), ("write", Mode::Write), ("append", Mode::Append), ("update", Mode::Update)];
pub(super) const END_ACTIONS: &Words<EndAction> =
    &[("error", EndAction::Error), ("eof_code", EndAction::Code), ("reset", EndAction::Reset)];
pub(super) const BUFFERINGS: &Words<Buffering> =
    &[("full", Buffering::Full), ("line", Buffering::Line), ("false", Buffering::Immediate)];

/// The value that an atom stands for.
pub(crate) fn meaning<T: Copy>(m: &Machine, words: &Words<T>, cell: Cell) -> Option<T> {
    let name = m.name(cell.as_atom()?);
    words.iter().find(|(word, _)| *word == name).map(|(_, value)| *value)
}

/// The word for a value.
pub(super) fn word<T: PartialEq>(words: &Words<T>, value: T) -> &'static str {
    words.iter().find(|(_, it)| *it == value).map_or("", |(word, _)| word)
}

/// One option. An ill-formed one has an empty name.
pub struct Setting {
    pub name: CompactString,
    pub value: Cell,
    term: Cell,
    domain: &'static str,
}

impl Setting {
    /// The option in a term, which is blamed as outside `domain` if it turns out to be wrong.
    pub fn new(m: &Machine, term: Cell, domain: &'static str) -> Setting {
        let plain = m.heap.as_compound(term).filter(|it| it.arity() == 1);
        let equation = || {
            let [name, value] =
                m.heap.matching(term, atom::EQUALS).filter(|_| m.dialect() == Dialect::Swi)?;
            Some((name.as_atom()?, value))
        };
        let parts = plain.map(|it| (it.name(), m.heap.argument(it, 0))).or_else(equation);
        let (name, value) = parts.unwrap_or((atom::EMPTY, term));
        Setting { name: m.name(name).into(), value, term, domain }
    }

    /// The options in a list, with ISO's errors in ISO's order.
    pub fn list(m: &Machine, list: Cell, domain: &'static str) -> Result<Vec<Setting>> {
        let (length, end) = m.heap.skip_list(list);
        if matches!(end, ListEnd::Var(_)) || m.heap.elements(list).take(length).any(Cell::is_var) {
            return Err(Error::instantiation());
        }
        Ok(m.heap.list_items(list)?.into_iter().map(|term| Setting::new(m, term, domain)).collect())
    }

    /// The error for a value that this option cannot have.
    pub fn invalid(&self) -> Error {
        if self.value.is_var() { Error::instantiation() } else { Error::domain(self.domain, self.term) }
    }

    /// Refuses an option with an unknown name, unless the dialect passes over such options.
    pub fn unknown(&self, m: &Machine) -> Result<()> {
        let ignored = m.dialect() == Dialect::Swi && !self.name.is_empty();
        if ignored { Ok(()) } else { Err(Error::domain(self.domain, self.term)) }
    }

    pub fn choice<T: Copy>(&self, m: &Machine, words: &Words<T>) -> Result<T> {
        meaning(m, words, self.value).ok_or_else(|| self.invalid())
    }

    pub fn atom(&self, m: &Machine) -> Result<String> {
        self.value.as_atom().map(|name| m.name(name).into()).ok_or_else(|| self.invalid())
    }

    pub fn encoding(&self, m: &Machine) -> Result<Encoding> {
        let advice = "try utf8, utf16le, utf16be, shift_jis, euc_jp, windows_1252 or iso_latin_1";
        Encoding::named(&self.atom(m)?).ok_or_else(|| self.invalid().with_message(advice))
    }
}
