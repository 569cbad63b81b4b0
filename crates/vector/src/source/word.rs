//! The word of which the engine's own terms are made. It holds an index, never an address, so a run of
//! words can be copied to another lane or thread as it is.

/// A term, or the header of a compound. A variable always has a word of its own, outside any compound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Word(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Integer(i64),
    /// An index into the lane's store. An unbound variable refers to itself.
    Variable(usize),
    /// An atom or a boxed value, as an index into the source's constants.
    Constant(usize),
    /// A compound in the lane's store.
    Local(usize),
    /// A ground compound in the source. Equal ones are the same word.
    Shared(usize),
    /// While a goal is unfolded: an integer or an atom that differs from lane to lane.
    IntegerColumn(usize),
    AtomColumn(usize),
    /// While a goal is unfolded: a term whose shape differs from lane to lane, and so cannot be looked at.
    Unknown,
}

impl Word {
    pub const TAG: i64 = 7;
    pub const VARIABLE_TAG: i64 = 1;
    pub const HEADER_TAG: i64 = 7;
    pub const UNKNOWN: Word = Word(7);
    pub const MAX_INTEGER: i64 = (1 << 60) - 1;

    /// The constants that every source starts with.
    pub const NIL: Word = Word::constant(0);
    pub const DOT: usize = 1;
    pub const COLON: usize = 2;
    pub const LIST: Word = Word::header(Word::DOT, 2);

    const fn tagged(index: usize, tag: u64) -> Word {
        Word((index as u64) << 3 | tag)
    }

    /// An integer that is known to fit 61 bits.
    pub const fn integer(value: i64) -> Word {
        Word((value << 3) as u64)
    }

    pub fn try_integer(value: i64) -> Option<Word> {
        ((value << 3) >> 3 == value).then_some(Word::integer(value))
    }

    pub const fn variable(index: usize) -> Word {
        Word::tagged(index, 1)
    }

    pub const fn constant(index: usize) -> Word {
        Word::tagged(index, 2)
    }

    pub const fn local(index: usize) -> Word {
        Word::tagged(index, 3)
    }

    pub const fn shared(index: usize) -> Word {
        Word::tagged(index, 4)
    }

    pub const fn integer_column(index: usize) -> Word {
        Word::tagged(index, 5)
    }

    pub const fn atom_column(index: usize) -> Word {
        Word::tagged(index, 6)
    }

    /// The header of a compound whose name is a constant.
    pub const fn header(name: usize, arity: usize) -> Word {
        Word((name as u64) << 32 | (arity as u64) << 4 | 7)
    }

    /// The header of a goal, whose name is the number of an operation.
    pub const fn goal_header(operation: usize, arity: usize) -> Word {
        Word(Word::header(operation, arity).0 | 8)
    }

    pub const fn name(self) -> usize {
        (self.0 >> 32) as usize
    }

    pub const fn arity(self) -> usize {
        (self.0 as u32 >> 4) as usize
    }

    pub const fn bits(self) -> i64 {
        self.0 as i64
    }

    #[inline(always)]
    pub const fn view(self) -> View {
        let index = (self.0 >> 3) as usize;
        match self.0 & 7 {
            0 => View::Integer(self.0 as i64 >> 3),
            1 => View::Variable(index),
            2 => View::Constant(index),
            3 => View::Local(index),
            4 => View::Shared(index),
            5 => View::IntegerColumn(index),
            6 => View::AtomColumn(index),
            _ => View::Unknown,
        }
    }

    pub const fn is_variable(self) -> bool {
        self.0 & 7 == 1
    }

    /// Whether it is an index into a lane's store: a variable or a local compound.
    pub const fn is_local(self) -> bool {
        self.0 & 5 == 1
    }

    /// The same word, in a run that has been moved up by `base`.
    #[inline(always)]
    pub const fn moved(self, base: usize) -> Word {
        Word(self.0 + if self.is_local() { (base as u64) << 3 } else { 0 })
    }
}
