//! The atom table. The first 256 atoms are the characters of Latin-1, and the well-known names
//! follow them, so both are constants that are never reclaimed.

use crate::characters::{self, Characters};
use compact_str::CompactString;
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// An interned name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Atom(u32);

const CHARACTERS: u32 = 256;

impl Atom {
    #[inline(always)]
    pub const fn from_index(index: u32) -> Atom {
        Atom(index)
    }

    #[inline(always)]
    pub const fn index(self) -> u32 {
        self.0
    }

    /// The atom of one Latin-1 character.
    #[inline(always)]
    pub const fn latin1(code: u8) -> Atom {
        Atom(code as u32)
    }
}

macro_rules! characters {
    ($($name:ident $code:literal)*) => { $(pub const $name: Atom = Atom::latin1($code);)* };
}

characters! {
    DOT b'.' COMMA b',' SEMICOLON b';' BAR b'|' CUT b'!' COLON b':' EQUALS b'=' LESS b'<' GREATER b'>'
    PLUS b'+' MINUS b'-' STAR b'*' SLASH b'/' BACKSLASH b'\\' CARET b'^' QUESTION b'?' E b'e'
}

macro_rules! well_known {
    ($($name:ident $text:literal)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Position { $($name),* }
        $(pub const $name: Atom = Atom(CHARACTERS + Position::$name as u32);)*
        const WELL_KNOWN: &[&str] = &[$($text),*];
    };
}

well_known! {
    EMPTY "" NIL "[]" CURLY "{}" TRUE "true" FALSE "false" FAIL "fail" NECK ":-" QUERY "?-"
    GRAMMAR_ARROW "-->" RULE_ARROW "=>" IF_THEN "->" SOFT_IF "*->" NOT "\\+" CALL "call" ONCE "once"
    NOT_UNIFIABLE "\\=" IDENTICAL "==" NOT_IDENTICAL "\\==" BEFORE "@<" AFTER "@>" NOT_AFTER "@=<"
    NOT_BEFORE "@>=" IS "is" EQUAL "=:=" NOT_EQUAL "=\\=" AT_MOST "=<" AT_LEAST ">=" VAR "var"
    NONVAR "nonvar" ATOM "atom" NUMBER "number" ATOMIC "atomic" COMPOUND "compound" INTEGER "integer"
    FLOAT "float" CALLABLE "callable" FUNCTOR "functor" ARG "arg" ERROR "error" CONTEXT "context"
    USER "user" SYSTEM "system" END_OF_FILE "end_of_file" NUMBERED_VAR "$VAR" ATT "att" RECORD "$record"
    INTEGER_DIVIDE "//" MOD "mod" REM "rem" DIV "div" MIN "min" MAX "max" ABS "abs" SHIFT_LEFT "<<"
    SHIFT_RIGHT ">>" BIT_AND "/\\" BIT_OR "\\/" XOR "xor"
    POWER "**" RDIV "rdiv" SIGN "sign" GCD "gcd" LCM "lcm" MSB "msb" LSB "lsb" POPCOUNT "popcount"
    GETBIT "getbit" POWM "powm" SUCC "succ" PLUS_WORD "plus" EVAL "eval" MAXR "maxr" MINR "minr"
    CMPR "cmpr" TRUNCATE "truncate" TRUNC "trunc" ROUND "round" CEILING "ceiling" CEIL "ceil"
    FLOOR "floor" FLOAT_INTEGER_PART "float_integer_part" FLOAT_FRACTIONAL_PART "float_fractional_part"
    RATIONAL "rational" RATIONALIZE "rationalize" NUMERATOR "numerator" DENOMINATOR "denominator"
    SQRT "sqrt" EXP "exp" LOG "log" LOG2 "log2" LOG10 "log10" SIN "sin" COS "cos" TAN "tan" COT "cot"
    ASIN "asin" ACOS "acos" ATAN "atan" ATAN2 "atan2" ACOT "acot" SINH "sinh" COSH "cosh" TANH "tanh"
    ASINH "asinh" ACOSH "acosh" ATANH "atanh" ACOTH "acoth" ERF "erf" ERFC "erfc" LGAMMA "lgamma"
    COPYSIGN "copysign" NEXTTOWARD "nexttoward" PI "pi" INF "inf" INFINITE "infinite" NAN "nan"
    EPSILON "epsilon" MAX_INTEGER "max_integer" MIN_INTEGER "min_integer"
    MAX_TAGGED_INTEGER "max_tagged_integer" MIN_TAGGED_INTEGER "min_tagged_integer" RANDOM "random"
    RANDOM_FLOAT "random_float" CPUTIME "cputime" REALTIME "realtime" ARRAY "$array" TERM "term"
    COMPARE "compare" STREAM "$stream" ARRAY_GET "array_get" ARRAY_SET "array_set" ARRAY_NB_SET "array_nb_set"
    ALNUM "alnum" ALPHA "alpha" CSYM "csym" CSYMF "csymf" ASCII "ascii" WHITE "white" SPACE "space"
    CNTRL "cntrl" DIGIT "digit" XDIGIT "xdigit" GRAPH "graph" PRINT "print" PUNCT "punct" UPPER "upper"
    LOWER "lower" TO_LOWER "to_lower" TO_UPPER "to_upper" END_OF_LINE "end_of_line" NEWLINE "newline"
    PERIOD "period" QUOTE "quote" PAREN "paren" WIDTH "width" PROLOG_VAR_START "prolog_var_start"
    PROLOG_ATOM_START "prolog_atom_start" PROLOG_IDENTIFIER_CONTINUE "prolog_identifier_continue"
    PROLOG_SYMBOL "prolog_symbol"
    DICT "$dict" ACCESS "$dot" NO_ARGUMENTS "()"
}

/// The names of all live atoms.
pub struct Atoms {
    names: Vec<CompactString>,
    table: HashTable<Atom>,
    free: Vec<Atom>,
    /// The character index of each name that needs one.
    indexes: FxHashMap<Atom, Vec<u64>>,
    /// The bytes taken by atoms made since the last sweep.
    recent_bytes: usize,
}

fn hash(text: &str) -> u64 {
    FxBuildHasher.hash_one(text)
}

impl Default for Atoms {
    fn default() -> Atoms {
        let table = HashTable::with_capacity(3000);
        let mut atoms = Atoms {
            names: Vec::with_capacity(3000),
            table,
            free: Vec::new(),
            indexes: FxHashMap::default(),
            recent_bytes: 0,
        };
        for code in 0..=u8::MAX {
            atoms.intern(char::from(code).encode_utf8(&mut [0; 4]));
        }
        for text in WELL_KNOWN {
            atoms.intern(text);
        }
        atoms
    }
}

impl Atoms {
    /// The atom with this name. It lives until a sweep finds it unused, which never happens inside
    /// a built-in.
    pub fn intern(&mut self, text: &str) -> Atom {
        let code = hash(text);
        if let Some(&atom) = self.table.find(code, |&atom| self.name(atom) == text) {
            return atom;
        }
        let atom = self.free.pop().unwrap_or_else(|| {
            self.names.push(CompactString::default());
            Atom(self.names.len() as u32 - 1)
        });
        self.names[atom.0 as usize] = text.into();
        let index = characters::index(text);
        if !index.is_empty() {
            self.indexes.insert(atom, index);
        }
        self.recent_bytes += size_of::<CompactString>() + text.len();
        let names = &self.names;
        self.table.insert_unique(code, atom, |atom| hash(&names[atom.0 as usize]));
        atom
    }

    /// The atom with this name, if there is one already.
    #[inline]
    pub fn find(&self, text: &str) -> Option<Atom> {
        self.table.find(hash(text), |&atom| self.name(atom) == text).copied()
    }

    /// The atom of one character.
    #[inline]
    pub fn character(&mut self, character: char) -> Atom {
        match u8::try_from(character) {
            Ok(code) => Atom::latin1(code),
            Err(_) => self.intern(character.encode_utf8(&mut [0; 4])),
        }
    }

    #[inline]
    pub fn name(&self, atom: Atom) -> &str {
        &self.names[atom.0 as usize]
    }

    /// The name, for access by character position.
    #[inline]
    pub fn characters(&self, atom: Atom) -> Characters<'_> {
        Characters::new(self.name(atom), || self.indexes.get(&atom).map_or(&[], Vec::as_slice))
    }

    /// Every live atom, in no particular order.
    pub fn iter(&self) -> impl Iterator<Item = Atom> {
        self.table.iter().copied()
    }

    /// How many atoms are live.
    pub fn count(&self) -> usize {
        self.table.len()
    }

    /// One more than the greatest index in use.
    pub fn capacity(&self) -> usize {
        self.names.len()
    }

    /// The bytes taken by atoms made since the last sweep.
    #[inline]
    pub fn recent_bytes(&self) -> usize {
        self.recent_bytes
    }

    /// Frees every atom that is neither constant nor used.
    pub fn sweep(&mut self, used: impl Fn(Atom) -> bool) {
        let constants = CHARACTERS + WELL_KNOWN.len() as u32;
        let keeps = |atom: Atom| atom.0 < constants || used(atom);
        // Going by index, here and when the places are used again, keeps the names in the cache.
        self.free.clear();
        self.free.extend((0..self.names.len() as u32).rev().map(Atom).filter(|&atom| !keeps(atom)));
        self.free.iter().for_each(|atom| self.names[atom.0 as usize] = CompactString::default());
        // Removing leaves marks that slow the table down, so after a flood of atoms it is filled afresh.
        if (self.names.len() - self.free.len()) * 4 < self.table.len() {
            let kept: Vec<_> = self.table.iter().copied().filter(|&atom| keeps(atom)).collect();
            let rehash = |atom: &Atom| hash(&self.names[atom.0 as usize]);
            self.table.clear();
            kept.into_iter().for_each(|atom| _ = self.table.insert_unique(rehash(&atom), atom, rehash));
        } else {
            self.table.retain(|&mut atom| keeps(atom));
        }
        self.indexes.retain(|&atom, _| used(atom));
        self.recent_bytes = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_keeps_the_used_atoms_and_gives_the_places_of_the_others_again() {
        for step in [2, 100] {
            let mut atoms = Atoms::default();
            let old: Vec<_> = (0..9000).map(|number| atoms.intern(&format!("old {number}"))).collect();
            let (capacity, is_used) = (atoms.capacity(), |atom: Atom| atom.0.is_multiple_of(step));
            atoms.sweep(is_used);
            atoms.sweep(is_used);
            let new: Vec<_> = (0..4000).map(|number| atoms.intern(&format!("new {number}"))).collect();
            for (number, &atom) in old.iter().enumerate() {
                assert_eq!(atoms.find(&format!("old {number}")), is_used(atom).then_some(atom));
            }
            assert!(
                new.iter().enumerate().all(|(number, &atom)| atoms.name(atom) == format!("new {number}"))
            );
            assert_eq!((atoms.capacity(), atoms.find("[]")), (capacity, Some(NIL)));
        }
    }

    #[test]
    fn each_well_known_name_has_its_own_constant() {
        let atoms = Atoms::default();
        for (index, name) in (CHARACTERS..).zip(WELL_KNOWN) {
            assert_eq!(atoms.find(name), Some(Atom(index)), "{name} is listed twice or is one character");
        }
    }
}
