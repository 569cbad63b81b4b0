//! Terms to text, over an explicit stack. Quoted output reads back as the same term under the same
//! operators and dialect, with no more spaces and parentheses than that and the standard call for.

mod cycles;
mod tokens;

pub(crate) use tokens::push_escape;
pub use tokens::{needs_quotes, number_text};

pub use cycles::cut_points;

use crate::characters::{Class, class, is_alphanumeric};
use crate::dict::{self, Dict};
use crate::operators::{ARGUMENT_PRIORITY, Definitions, Fixity, MAX_PRIORITY, Operator, Scope, Standing};
use ronri_term::{Atom, Atoms, Cell, Compound, Dialect, Functor, Heap, Number, View, WORD, atom};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// How a term is written. The default is that of `write_term/2` with no options.
#[derive(Clone, Debug)]
pub struct WriteOptions {
    pub dialect: Dialect,
    pub quoted: bool,
    pub ignore_ops: bool,
    /// Whether lists and curly terms are written as plain compounds.
    pub ignore_brackets: bool,
    pub numbervars: bool,
    /// Whether a space follows each comma.
    pub spacing: bool,
    /// Subterms deeper than this are written as `...`; 0 sets no limit.
    pub max_depth: usize,
    /// A term of greater priority is put in parentheses.
    pub priority: u16,
    /// Whether the term is an operand, so that an atom that is an operator needs parentheses.
    pub operand: bool,
    /// Whether a full stop follows the term.
    pub full_stop: bool,
    /// The text to write for these dereferenced variables or compounds.
    pub names: FxHashMap<Cell, String>,
}

impl Default for WriteOptions {
    fn default() -> WriteOptions {
        WriteOptions {
            dialect: Dialect::Iso,
            quoted: false,
            ignore_ops: false,
            ignore_brackets: false,
            numbervars: false,
            spacing: false,
            max_depth: 0,
            priority: MAX_PRIORITY,
            operand: false,
            full_stop: false,
            names: FxHashMap::default(),
        }
    }
}

/// The name that `'$VAR'(number)` is written as: `A` to `Z`, then `A1` and so on.
pub fn variable_name(number: u64) -> String {
    let letter = char::from(b'A' + (number % 26) as u8);
    if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) }
}

/// Where a term stands.
#[derive(Clone, Copy)]
struct Slot {
    limit: u16,
    operand: bool,
    /// The priority of the operator that follows, which the term must not be able to take in.
    before: Option<u16>,
    depth: usize,
}

impl Slot {
    fn argument(depth: usize) -> Slot {
        Slot { limit: ARGUMENT_PRIORITY, operand: false, before: None, depth }
    }

    fn operand(limit: u16, depth: usize) -> Slot {
        Slot { limit, operand: true, before: None, depth }
    }
}

/// Something yet to be written.
#[derive(Clone, Copy)]
enum Task {
    Term(Cell, Slot),
    /// A cut point, as `Name=Compound`.
    Equation(Cell),
    /// The arguments from an index on, at a depth, and the closing parenthesis.
    Arguments(Compound, usize, usize),
    /// The pairs from an index on, at a depth, and the closing brace.
    Pairs(Dict, usize, usize),
    /// What follows an element at a depth.
    Tail(Cell, usize),
    Infix(Atom),
    Postfix(Atom),
    Text(&'static str),
}

/// What the last token was, as far as it matters to the next.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    Other,
    Word,
    Symbol,
    Number,
    Quote,
}

/// The writing of one term, which can be done a piece at a time while the heap stays as it is.
pub struct Writer {
    options: WriteOptions,
    tasks: SmallVec<[Task; 8]>,
    last: Last,
    /// The operator just written, if what comes right after it could look like part of it.
    after_operator: Option<Atom>,
}

impl Writer {
    /// A cyclic term is written as `@(Skeleton, [_S1=Subterm, ...])`, unless `max_depth` ends it.
    pub fn new(heap: &Heap, term: Cell, mut options: WriteOptions) -> Writer {
        let endless = options.max_depth == 0 && heap.deref(term).is_compound();
        let cuts = if endless { cut_points(heap, term) } else { Vec::new() };
        let mut tasks = SmallVec::new();
        if options.full_stop {
            tasks.push(Task::Text("."));
        }
        if cuts.is_empty() {
            let slot = Slot { operand: options.operand, ..Slot::operand(options.priority, 1) };
            tasks.push(Task::Term(term, slot));
        } else {
            tasks.push(Task::Text("])"));
            for (index, &cut) in cuts.iter().enumerate().rev() {
                options.names.insert(cut, format!("_S{}", index + 1));
                tasks.extend([Task::Equation(cut), Task::Text(if index == 0 { ",[" } else { "," })]);
            }
            tasks.extend([Task::Term(term, Slot::argument(1)), Task::Text("@(")]);
        }
        Writer { options, tasks, last: Last::Other, after_operator: None }
    }

    /// Appends text until `out` has `enough` bytes or the term is finished, which it tells.
    pub fn write(
        &mut self,
        heap: &Heap,
        atoms: &Atoms,
        operators: Scope,
        out: &mut String,
        enough: usize,
    ) -> bool {
        let mut pen = Pen { writer: self, heap, atoms, operators, out };
        while pen.out.len() < enough
            && let Some(task) = pen.writer.tasks.pop()
        {
            pen.perform(task);
        }
        self.tasks.is_empty()
    }
}

/// A writer with everything that it borrows.
struct Pen<'a> {
    writer: &'a mut Writer,
    heap: &'a Heap,
    atoms: &'a Atoms,
    operators: Scope<'a>,
    out: &'a mut String,
}

impl Pen<'_> {
    fn iso(&self) -> bool {
        self.writer.options.dialect == Dialect::Iso
    }

    #[inline(always)]
    fn later(&mut self, task: Task) {
        self.writer.tasks.push(task);
    }

    /// Writes a space if a token that starts with this character would run into the last one.
    #[inline]
    fn separate(&mut self, first: char) {
        let touches = match self.writer.last {
            Last::Other => false,
            Last::Word if self.writer.after_operator.is_some() && class(first) == Class::Symbol => true,
            Last::Word => is_alphanumeric(first),
            Last::Symbol => class(first) == Class::Symbol,
            Last::Number => is_alphanumeric(first) || first == '\'',
            Last::Quote => first == '\'',
        };
        let misleads = self.writer.after_operator.take().is_some_and(|name| {
            first == '(' || (!self.iso() && (first == '{' || (name == atom::MINUS && first.is_ascii_digit())))
        });
        if touches || misleads {
            self.out.push(' ');
        }
    }

    fn token(&mut self, text: &str) {
        let (Some(first), Some(last)) = (text.chars().next(), text.chars().next_back()) else { return };
        self.separate(first);
        self.out.push_str(text);
        self.writer.last = match class(last) {
            _ if is_alphanumeric(last) => Last::Word,
            Class::Symbol => Last::Symbol,
            _ => Last::Other,
        };
    }

    /// Writes punctuation that never needs a space before it.
    #[inline]
    fn punctuation(&mut self, character: char) {
        self.out.push(character);
        (self.writer.last, self.writer.after_operator) = (Last::Other, None);
    }

    fn comma(&mut self) {
        self.punctuation(',');
        if self.writer.options.spacing {
            self.out.push(' ');
        }
    }

    fn open_parenthesis(&mut self) {
        self.token("(");
        self.later(Task::Text(")"));
    }

    fn quoted(&mut self, text: &str, quote: char) {
        self.separate(quote);
        tokens::push_quoted(self.out, text, quote);
        self.writer.last = if quote == '\'' { Last::Quote } else { Last::Other };
    }

    fn name(&mut self, name: Atom) {
        let text = self.atoms.name(name);
        if self.writer.options.quoted && needs_quotes(text) {
            self.quoted(text, '\'')
        } else {
            self.token(text)
        }
    }

    fn perform(&mut self, task: Task) {
        match task {
            Task::Term(term, slot) => self.term(self.heap.deref(term), slot),
            Task::Equation(cut) => {
                self.named(cut);
                self.token("=");
                if let Some(compound) = self.heap.as_compound(cut) {
                    self.compound(compound, Slot::operand(699, 1));
                }
            }
            Task::Arguments(compound, index, depth) => {
                if index == compound.arity() {
                    return self.punctuation(')');
                }
                if index > 0 {
                    self.comma();
                }
                self.later(Task::Arguments(compound, index + 1, depth));
                self.term(self.heap.argument(compound, index), Slot::argument(depth));
            }
            Task::Pairs(dict, index, depth) => {
                let Some(&[key, value]) = dict.pairs(self.heap).get(index) else {
                    return self.punctuation('}');
                };
                if index > 0 {
                    self.comma();
                }
                self.term(self.heap.deref(key), Slot::argument(0));
                self.token(":");
                self.later(Task::Pairs(dict, index + 1, depth));
                self.later(Task::Term(value, Slot::argument(depth)));
            }
            Task::Tail(Cell::NIL, _) => self.punctuation(']'),
            Task::Tail(tail, depth) => match self.heap.as_list_cell(tail) {
                Some((head, rest)) if !self.too_deep(depth + 1) && !self.has_name(tail) => {
                    self.comma();
                    self.later(Task::Tail(rest, depth + 1));
                    self.term(head, Slot::argument(depth + 1));
                }
                cell => {
                    self.punctuation('|');
                    self.later(Task::Text("]"));
                    self.later(Task::Term(tail, Slot::argument(depth + usize::from(cell.is_some()))));
                }
            },
            Task::Infix(atom::COMMA) => self.comma(),
            Task::Infix(atom::BAR) => self.punctuation('|'),
            Task::Infix(name) => {
                self.name(name);
                self.writer.after_operator = (self.writer.last == Last::Word).then_some(name);
            }
            Task::Postfix(name) => self.name(name),
            Task::Text(text) => self.token(text),
        }
    }

    fn too_deep(&self, depth: usize) -> bool {
        (1..depth).contains(&self.writer.options.max_depth)
    }

    fn has_name(&self, term: Cell) -> bool {
        self.writer.options.names.contains_key(&term)
    }

    /// Writes the name that the options give a term, if they do.
    #[inline]
    fn named(&mut self, term: Cell) -> bool {
        self.writer.options.names.get(&term).cloned().map(|name| self.token(&name)).is_some()
    }

    fn term(&mut self, term: Cell, slot: Slot) {
        if self.too_deep(slot.depth) {
            return self.token("...");
        }
        if self.named(term) {
            return;
        }
        match self.heap.view(term) {
            View::Var(_) => {
                self.token("_");
                self.out.push_str(
                    itoa::Buffer::new().format(term.address().wrapping_sub(self.heap.base()) / WORD),
                );
            }
            View::Atom(name) => {
                if slot.operand && (self.definitions(name).is_operator() || self.is_read_as_infix(name)) {
                    self.open_parenthesis();
                }
                self.name(name);
            }
            View::Compound(compound) => self.compound(compound, slot),
            _ => match (self.heap.as_number(term), self.heap.as_string(term).unwrap_or_default()) {
                (Some(number), _) => {
                    self.separate(if is_negative(&number) { '-' } else { '0' });
                    tokens::push_number(self.out, &number);
                    self.writer.last = Last::Number;
                }
                (None, text) if self.writer.options.quoted => self.quoted(text, '"'),
                (None, text) => self.token(text),
            },
        }
    }

    fn definitions(&self, name: Atom) -> Definitions {
        Some(self.operators.get(name))
            .filter(|found| found.standing != Standing::ReadOnly)
            .unwrap_or_default()
    }

    fn is_read_as_infix(&self, name: Atom) -> bool {
        self.operators.get(name).get(Fixity::Infix).is_some()
    }

    /// The name of a `'$VAR'/1` term that is to be written as a variable.
    fn numbered(&self, compound: Compound) -> Option<String> {
        if !self.writer.options.numbervars || compound.functor != Functor::new(atom::NUMBERED_VAR, 1) {
            return None;
        }
        match self.heap.view(self.heap.argument(compound, 0)) {
            View::Int(number) => u64::try_from(number).ok().map(variable_name),
            View::Atom(name) if !self.iso() => {
                let name = self.atoms.name(name);
                (name.starts_with(|first| class(first) == Class::Capital)
                    && name.chars().all(is_alphanumeric))
                .then(|| name.to_owned())
            }
            _ => None,
        }
    }

    /// The dict that a compound is, if it would read back in the notation for one.
    fn dict(&self, compound: Compound) -> Option<Dict> {
        let dict = Dict::of(compound).filter(|_| !self.iso())?;
        let has_tag = match self.heap.view(dict.tag(self.heap)) {
            View::Var(_) => true,
            View::Atom(name) => self.atoms.name(name).starts_with(is_alphanumeric),
            View::Compound(tag) => self.numbered(tag).is_some(),
            _ => false,
        };
        (has_tag && dict::is_ordered(self.heap, self.atoms, dict.pairs(self.heap))).then_some(dict)
    }

    /// The operator that a compound is written with, if any.
    fn operator(&self, compound: Compound) -> Option<Operator> {
        if self.writer.options.ignore_ops || compound.arity() > 2 || compound.functor == Functor::LIST {
            return None;
        }
        let definitions = self.definitions(compound.name());
        match compound.arity() {
            2 => definitions.get(Fixity::Infix),
            _ => definitions.get(Fixity::Prefix).or(definitions.get(Fixity::Postfix)),
        }
        .filter(|_| self.numbered(compound).is_none())
    }

    /// The first operand of a term whose text starts with it.
    fn left_operand(&self, term: Cell) -> Option<Cell> {
        let compound = self.heap.as_compound(term).filter(|_| !self.has_name(term))?;
        (self.operator(compound)?.specifier.fixity() != Fixity::Prefix)
            .then(|| self.heap.argument(compound, 0))
    }

    /// Whether a prefix operator could be read as the left operand of its own operand's first token.
    fn is_mistakable(&self, name: Atom, operand: Cell) -> bool {
        if self.definitions(name).standing == Standing::Strict {
            return false;
        }
        let steps = Some(self.writer.options.max_depth).filter(|&depth| depth > 0).unwrap_or(usize::MAX);
        let spine = std::iter::successors(Some(operand), |&term| self.left_operand(term));
        let first = spine.take(steps).last().unwrap_or(operand);
        match self.heap.as_compound(first) {
            Some(compound) => self.is_read_as_infix(compound.name()),
            None => self.heap.as_number(first).is_some_and(|number| is_negative(&number)),
        }
    }

    fn compound(&mut self, compound: Compound, slot: Slot) {
        let (name, first, depth) = (compound.name(), self.heap.argument(compound, 0), slot.depth + 1);
        let brackets = !self.writer.options.ignore_brackets;
        if compound.functor == Functor::LIST && brackets {
            self.token("[");
            self.later(Task::Tail(self.heap.argument(compound, 1), depth));
            self.later(Task::Term(first, Slot::argument(depth)));
        } else if compound.functor == Functor::new(atom::CURLY, 1) && brackets {
            self.token("{");
            self.later(Task::Text("}"));
            self.later(Task::Term(first, Slot { limit: MAX_PRIORITY, ..Slot::argument(depth) }));
        } else if let Some(dict) = self.dict(compound) {
            self.term(first, Slot::argument(0));
            self.punctuation('{');
            self.later(Task::Pairs(dict, 0, depth));
        } else if let Some(variable) = self.numbered(compound) {
            self.token(&variable);
        } else if let Some(operator) = self.operator(compound)
            && !(operator.specifier.fixity() == Fixity::Prefix && self.is_mistakable(name, first))
        {
            self.operation(compound, operator, slot);
        } else {
            self.name(name);
            self.punctuation('(');
            self.later(Task::Arguments(compound, 0, depth));
        }
    }

    fn operation(&mut self, compound: Compound, operator: Operator, slot: Slot) {
        let (name, first, depth) = (compound.name(), self.heap.argument(compound, 0), slot.depth + 1);
        let fixity = operator.specifier.fixity();
        if operator.priority > slot.limit || slot.before.is_some_and(|next| next <= operator.right()) {
            self.open_parenthesis();
        }
        let right = Slot::operand(operator.right(), depth);
        let left = Slot { before: Some(operator.priority), ..Slot::operand(operator.left(), depth) };
        match fixity {
            Fixity::Prefix => {
                self.name(name);
                self.writer.after_operator = Some(name);
                // ISO reads `- 1` as a number, so no digit may come next.
                let unsigned = self.heap.as_number(first).is_some_and(|number| !is_negative(&number));
                if name == atom::MINUS && self.iso() && (unsigned || self.left_operand(first).is_some()) {
                    self.open_parenthesis();
                    self.later(Task::Term(first, Slot { limit: MAX_PRIORITY, ..right }));
                } else {
                    self.later(Task::Term(first, right));
                }
            }
            Fixity::Infix => {
                let second = Task::Term(self.heap.argument(compound, 1), right);
                self.writer.tasks.extend([second, Task::Infix(name), Task::Term(first, left)]);
            }
            Fixity::Postfix => self.writer.tasks.extend([Task::Postfix(name), Task::Term(first, left)]),
        }
    }
}

/// Whether a number's text starts with a minus sign.
fn is_negative(number: &Number) -> bool {
    match number {
        Number::Float(value) => value.is_sign_negative() && !value.is_nan(),
        _ => number.compare(&Number::Int(0)).is_some_and(|order| order.is_lt()),
    }
}
