//! Random terms under random operators read back as they were written, and no text upsets the reader.

use ronri_syntax::{
    Fixity, Operator, Operators, Position, Quotes, ReadError, ReadOptions, Source, Specifier, TextSource,
    WriteOptions, Writer, parse_number, read_term,
};
use ronri_term::{Atom, Atoms, Cell, Dialect, Heap, atom};

const NAMES: &[&str] = &[
    "a", "e", "f", "b1", "x", "r2", "[]", "{}", "-", "-", "+", "*", "^", "=", "\\", "\\+", ":-", ",", "|",
    ";", "!", ".", "", " ", "mod", "dynamic", "mode", "as", ":", "/*", "/", "A", "it's", "\n\0\\", "親子",
    "→", "。", "$VAR",
];
const NUMBERS: &[&str] = &[
    "0",
    "1",
    "16",
    "-1",
    "1.5",
    "-0.0",
    "1.0e100",
    "2.5e-7",
    "1r3",
    "-1.0Inf",
    "1.5NaN",
    "-9223372036854775808",
    "123456789012345678901234567890",
];
const SPECIFIERS: &[&str] = &["fx", "fy", "xfx", "xfy", "yfx", "xf", "yf"];

struct World {
    seed: u64,
    heap: Heap,
    atoms: Atoms,
    operators: Operators,
    dialect: Dialect,
}

impl World {
    fn new(seed: u64) -> World {
        let mut atoms = Atoms::default();
        let (heap, operators) = (Heap::new(1 << 24).unwrap(), Operators::new(&mut atoms));
        World { seed, heap, atoms, operators, dialect: [Dialect::Iso, Dialect::Swi][seed as usize % 2] }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.seed >> 33) as usize % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn name(&mut self) -> Atom {
        let name = self.pick(NAMES);
        self.atoms.intern(name)
    }

    /// Defines an operator, if `op/3` would.
    fn add_operator(&mut self) {
        let (name, specifier) = (self.name(), Specifier::from_name(self.pick(SPECIFIERS)).unwrap());
        let rival = if specifier.fixity() == Fixity::Infix { Fixity::Postfix } else { Fixity::Infix };
        let clashes = specifier.fixity() != Fixity::Prefix
            && self.operators.scope(atom::USER, true).get(name).get(rival).is_some();
        if !clashes && ![atom::COMMA, atom::BAR, atom::NIL, atom::CURLY].contains(&name) {
            let priority = self.pick(&[0, 9, 200, 200, 700, 999, 1000, 1200]);
            self.operators.define(atom::USER, name, Operator { priority, specifier });
        }
    }

    fn term(&mut self, depth: usize) -> Cell {
        let arity = if depth == 0 { 0 } else { self.pick(&[0, 1, 1, 2, 2, 2, 3]) };
        match self.below(8) {
            0..3 if arity == 0 => {
                let number = parse_number(self.pick(NUMBERS), self.dialect).unwrap();
                self.heap.number(&number)
            }
            3 if arity == 0 => self.heap.string("a \"b\"\n"),
            _ => {
                let arguments: Vec<Cell> = (0..arity).map(|_| self.term(depth - 1)).collect();
                let name = self.name();
                self.heap.compound(name, &arguments)
            }
        }
        .unwrap()
    }

    fn write(&self, term: Cell, options: WriteOptions) -> String {
        let options = WriteOptions { dialect: self.dialect, quoted: true, full_stop: true, ..options };
        let (mut text, scope) = (String::new(), self.operators.scope(atom::USER, true));
        Writer::new(&self.heap, term, options).write(&self.heap, &self.atoms, scope, &mut text, usize::MAX);
        text
    }

    /// Every term or error in a source, with the place of each error.
    fn read_all(&mut self, source: &mut dyn Source) -> Vec<Result<Cell, Position>> {
        let options = ReadOptions {
            operators: self.operators.scope(atom::USER, true),
            dialect: self.dialect,
            double_quotes: Quotes::String,
            spans: true,
            full_stop_optional: false,
        };
        std::iter::from_fn(|| match read_term(source, &mut self.heap, &mut self.atoms, &options) {
            Ok(read) => (!read.at_end).then_some(Ok(read.term)),
            Err(ReadError::Syntax { position, .. }) => Some(Err(position)),
            Err(error) => panic!("{error:?}"),
        })
        .collect()
    }
}

#[test]
fn written_terms_read_back() {
    for seed in 0..600 {
        let mut world = World::new(seed);
        (0..seed % 15).for_each(|_| world.add_operator());
        for round in 0..500 {
            let term = world.term(1 + round % 4);
            let options = WriteOptions {
                ignore_ops: round % 11 == 0,
                spacing: round % 3 == 0,
                ..WriteOptions::default()
            };
            let text = world.write(term, options);
            let read = world.read_all(&mut TextSource::new(&text));
            assert!(
                matches!(read[..], [Ok(back)] if world.heap.identical(term, back)),
                "seed {seed}: {} was written as {text}",
                world.write(term, WriteOptions { ignore_ops: true, ..WriteOptions::default() })
            );
        }
    }
}

/// A source that gives one character at a time.
struct Trickle<'a> {
    text: TextSource<'a>,
    available: usize,
}

impl Source for Trickle<'_> {
    fn buffered(&self) -> &str {
        &self.text.buffered()[..self.available]
    }

    fn fill(&mut self) -> std::io::Result<bool> {
        let next = self.text.buffered()[self.available..].chars().next();
        self.available += next.map_or(0, char::len_utf8);
        Ok(next.is_some())
    }

    fn consume(&mut self, bytes: usize) {
        self.text.consume(bytes);
        self.available -= bytes;
    }

    fn position(&self) -> Position {
        self.text.position()
    }
}

#[test]
fn the_size_of_the_buffer_changes_nothing() {
    const PIECES: &[&str] = &[
        "a", "f(", "(", ")", "[", "]", "{", "}", ",", "|", ". ", ". ", ".\n", ".", " ", "\n", "'", "\"", "`",
        "\\", "0", "0'", "1", "1.5", "e", "x", "r", "-", "/*", "*/", "%", "1_ 0", "語", "、", "\u{3000}",
        "\0",
    ];
    for seed in 0..400 {
        let mut world = World::new(seed);
        for _ in 0..100 {
            let text: String = (0..12).map(|_| world.pick(PIECES)).collect();
            let whole = world.read_all(&mut TextSource::new(&text));
            let trickled = world.read_all(&mut Trickle { text: TextSource::new(&text), available: 0 });
            let show = |terms: Vec<Result<Cell, Position>>| -> Vec<_> {
                terms
                    .into_iter()
                    .map(|term| term.map(|term| world.write(term, WriteOptions::default())))
                    .collect()
            };
            assert_eq!(show(whole), show(trickled), "{text:?}");
        }
    }
}
