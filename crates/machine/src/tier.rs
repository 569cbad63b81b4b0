//! The machine's side of the native tier: installing and dropping code, entering native code and taking control back.
//!
//! Native code runs only inside `run_native`, and every entry keeps its meaning in bytecode. So outside
//! that call any native code can be dropped at once, whatever frames and choice points exist.

use crate::entry::Stubs;
use crate::linkage::{Code, Definition, Entry, Kind, Predicate};
use crate::machine::{Compiler, Enter, Machine, Tier};
use crate::next::Next;
use crate::pace::{Pace, Policy};
use crate::program::CODE_BYTES;
use crate::shared::Shared;
use ronri_term::Error;

/// Why native code gave control back. It has stored the heap top and the frame, and any arguments.
#[derive(Clone, Copy)]
pub enum Exit {
    Proceed,
    Backtrack,
    /// A runtime function has raised an error.
    Raised,
    StackOverflow,
    /// Go on at an entry, by whichever tier has code for it.
    Enter(Shared<Entry>),
    /// Go on at an entry in the bytecode tier.
    Interpret(Shared<Entry>),
}

impl Exit {
    /// The bit that tells `Interpret` from `Enter`, whose word is the entry's address.
    pub const INTERPRET: usize = 1;

    pub fn to_word(self) -> usize {
        match self {
            Exit::Proceed => 0,
            Exit::Backtrack => 1,
            Exit::Raised => 2,
            Exit::StackOverflow => 3,
            Exit::Enter(entry) => entry.address(),
            Exit::Interpret(entry) => entry.address() | Exit::INTERPRET,
        }
    }

    #[inline(always)]
    fn from_word(word: usize) -> Exit {
        match word {
            0 => Exit::Proceed,
            1 => Exit::Backtrack,
            2 => Exit::Raised,
            3 => Exit::StackOverflow,
            _ if word & Exit::INTERPRET == 0 => Exit::Enter(Shared::from_address(word)),
            _ => Exit::Interpret(Shared::from_address(word - Exit::INTERPRET)),
        }
    }
}

impl Tier {
    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.pace.policy.threshold != 0
    }
}

impl Machine {
    /// Turns the native tier on.
    pub fn set_compiler(&mut self, compiler: Box<dyn Compiler>, policy: Policy) {
        (self.tier.compiler, self.tier.pace) = (Some(compiler), Pace::new(policy));
    }

    /// Gives the machine the ways into and out of native code, before any is installed.
    pub fn connect_native_code(&mut self, enter: Enter, stubs: Stubs) {
        (self.tier.enter, self.program.stubs) = (Some(enter), stubs);
        self.program.each_entry(|entry| {
            let heat = entry.heat.get();
            entry.reset(stubs);
            entry.heat.set(heat);
        });
    }

    /// Whether native code must allow for woken goals and for cleanups under a cut.
    pub fn expects_wakeups(&self) -> bool {
        self.tier.wakeups
    }

    /// Whether the heap is collected at every safe point.
    pub fn is_under_stress(&self) -> bool {
        self.stress
    }

    /// Must be called before the first attributed variable is made, and only from a control built-in.
    /// Until then native code leaves out every test for one.
    #[inline]
    pub fn expect_wakeups(&mut self) {
        if !std::mem::replace(&mut self.tier.wakeups, true) {
            self.discard_native_code();
        }
    }

    pub(crate) fn with_compiler(&mut self, work: impl FnOnce(&mut dyn Compiler, &mut Machine)) {
        if let Some(mut compiler) = self.tier.compiler.take() {
            work(&mut *compiler, self);
            self.tier.compiler = Some(compiler);
        }
    }

    /// Sends every entry back to the bytecode tier. It must not be called from a plain built-in.
    pub fn discard_native_code(&mut self) {
        self.with_compiler(|compiler, m| compiler.discard_all(m));
        self.reset_entries();
    }

    /// Forgets all native code, for a compiler that is about to reuse its memory.
    pub fn reset_entries(&mut self) {
        for index in 0..self.program.numbered.len() {
            self.retire_selections(self.program.numbered[index]);
        }
        self.program.each_entry(|entry| entry.reset(self.program.stubs));
    }

    pub(crate) fn install_compiled(&mut self) {
        self.charging(|m| m.with_compiler(|compiler, m| compiler.install_finished(m)));
    }

    /// Drops the native code that selects among a predicate's clauses.
    #[inline]
    pub(crate) fn drop_selection(&mut self, predicate: Shared<Predicate>, changed: bool) {
        predicate.is_steady.update(|is_steady| is_steady && !changed);
        let Some(entries) = predicate.entries.get() else { return };
        if predicate.is_native_source.get() {
            predicate.is_native_source.set(!changed);
            self.with_compiler(|compiler, m| compiler.unlink(m, predicate, changed));
            self.retire_selections(predicate);
        }
        entries.iter().for_each(|entry| entry.reset(self.program.stubs));
    }

    fn retire_selections(&mut self, predicate: Shared<Predicate>) {
        let selections = predicate.selections.take();
        if !selections.is_empty() {
            self.program.retired_selections.push(selections);
            self.program.garbage += CODE_BYTES;
        }
    }

    /// The code of each clause of a predicate, if all of them are compiled.
    pub(crate) fn compiled_clauses(&mut self, predicate: Shared<Predicate>) -> Option<Vec<Shared<Code>>> {
        if !matches!(predicate.definition(), Definition::Clauses) || !predicate.is_compiled_whole() {
            return None;
        }
        let codes = predicate.clauses().into_iter().map(|clause| self.code(predicate, clause).ok());
        codes.map(|code| code.filter(|code| code.form.is_some())).collect()
    }

    /// The code of each clause of a predicate, if native code can select among them. The compiler is told
    /// when they change.
    pub fn whole_code(&mut self, predicate: Shared<Predicate>) -> Option<Vec<Shared<Code>>> {
        let codes = self.compiled_clauses(predicate)?;
        self.note_native_source(predicate);
        Some(codes)
    }

    /// Has the compiler told when a predicate's definition changes.
    pub fn note_native_source(&mut self, predicate: Shared<Predicate>) {
        self.program.call_entry(predicate);
        predicate.is_native_source.set(true);
    }

    /// A new `Select` or `Retry` entry, which lives until the predicate changes and nothing refers to it.
    pub fn add_selection(&mut self, predicate: Shared<Predicate>, kind: Kind) -> Shared<Entry> {
        let entry = Entry::new(kind, predicate.arity(), self.program.stubs);
        // Only native code leads here, so each visit costs a change of tier.
        entry.heat.set(self.tier.pace.nearly_hot());
        predicate.selections.borrow_mut().push(entry);
        entry
    }

    #[inline(always)]
    pub(crate) fn run_native(&mut self, entry: Shared<Entry>) -> Next {
        let enter = self.tier.enter.expect("native code is installed after the way into it");
        if self.stress {
            // Native code passes one safe point, and lowers the limit again behind it.
            self.set_limit(self.heap.top);
        }
        let exit = Exit::from_word(enter(self, entry.address.get()));
        if self.stress {
            self.heap.request_attention();
        }
        match exit {
            Exit::Proceed => Next::Proceed,
            Exit::Backtrack => Next::Backtrack,
            Exit::Raised => self.tier.raised.take().expect("a runtime function has raised an error"),
            Exit::StackOverflow => self.raise(Error::resource("memory"), None),
            Exit::Enter(entry) => match entry.kind {
                Kind::Call(predicate) => Next::Call(predicate),
                _ if self.warm(entry) => Next::Native(entry),
                _ => self.interpret_entry(entry),
            },
            Exit::Interpret(entry) => {
                self.count_escape(entry);
                self.interpret_entry(entry)
            }
        }
    }
}
