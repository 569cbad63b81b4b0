//! Copying terms and goals out of the machine's stored cells. Each step gives nothing once the copy is
//! too large, or if a term is cyclic or has attributes.

use super::program::{Boxed, Constant, Inspection, Operation, Relation, Source};
use super::word::Word;
use ronri_machine::{Definition, Machine, Predicate, Shared};
use ronri_term::{Atom, Cell, Functor, Tag, View, WORD, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

const MAX_WORDS: usize = 1 << 21;
const MAX_NESTING: usize = 100;

pub struct Copier<'a> {
    pub m: &'a mut Machine,
    pub source: Source,
    /// The machine's predicate for each of the source's.
    pub reached: Vec<Shared<Predicate>>,
    /// The name and arity of every atom and compound met as data, any of which may be a closure.
    pub closures: FxHashSet<Word>,
    /// The numbers of arguments that calls add to closures, one bit each.
    pub extras: u32,
    /// The present clause's words.
    pub local: Vec<Word>,
    /// What each variable and compound of the present clause became, by its cell.
    pub copies: FxHashMap<Cell, Word>,
    budget: usize,
    constants: FxHashMap<Constant, usize>,
    compounds: FxHashMap<Box<[Word]>, Word>,
    operations: FxHashMap<Operation, usize>,
    predicates: FxHashMap<usize, usize>,
}

/// The functor and the arguments of a stored atom or compound.
fn callable(cells: &[Cell], cell: Cell) -> Option<(Functor, &[Cell])> {
    let at = cell.address() / WORD;
    match cell.tag() {
        Tag::Atom => Some((Functor::new(cell.as_atom()?, 0), &[])),
        Tag::List => Some((Functor::LIST, &cells[at..at + 2])),
        Tag::Struct => {
            let functor = Functor::from_header(cells[at]);
            Some((functor, &cells[at + 1..][..functor.arity()]))
        }
        _ => None,
    }
}

fn operands(cells: &[Cell], cell: Cell, name: Atom) -> Option<[Cell; 2]> {
    callable(cells, cell).filter(|it| it.0.name() == name)?.1.try_into().ok()
}

/// The operation of a built-in that lanes run themselves.
fn primitive(name: &str, arity: usize) -> Option<Operation> {
    use Operation::{Arithmetic, Inspect, Standard};
    Some(match (name, arity) {
        ("true", 0) => Operation::And,
        ("fail" | "false", 0) => Operation::Or,
        ("=", 2) => Operation::Unify,
        ("\\=", 2) => Operation::Differ,
        ("between", 3) => Operation::Between,
        ("throw", 1) => Operation::Raise,
        ("is", 2) => Operation::Is,
        ("=:=", 2) => Arithmetic(Relation::Equal),
        ("=\\=", 2) => Arithmetic(Relation::NotEqual),
        ("<", 2) => Arithmetic(Relation::Less),
        ("=<", 2) => Arithmetic(Relation::AtMost),
        (">", 2) => Arithmetic(Relation::Greater),
        (">=", 2) => Arithmetic(Relation::AtLeast),
        ("==", 2) => Standard(Relation::Equal),
        ("\\==", 2) => Standard(Relation::NotEqual),
        ("@<", 2) => Standard(Relation::Less),
        ("@=<", 2) => Standard(Relation::AtMost),
        ("@>", 2) => Standard(Relation::Greater),
        ("@>=", 2) => Standard(Relation::AtLeast),
        ("var", 1) => Inspect(Inspection::Var),
        ("nonvar", 1) => Inspect(Inspection::Nonvar),
        ("atom", 1) => Inspect(Inspection::Atom),
        ("number", 1) => Inspect(Inspection::Number),
        ("integer", 1) => Inspect(Inspection::Integer),
        ("float", 1) => Inspect(Inspection::Float),
        ("atomic", 1) => Inspect(Inspection::Atomic),
        ("compound", 1) => Inspect(Inspection::Compound),
        ("callable", 1) => Inspect(Inspection::Callable),
        ("is_list", 1) => Inspect(Inspection::IsList),
        ("ground", 1) => Inspect(Inspection::Ground),
        ("functor", 3) => Inspect(Inspection::Functor),
        ("arg", 3) => Inspect(Inspection::Arg),
        ("=..", 2) => Inspect(Inspection::Univ),
        ("$skip_list", 3) => Inspect(Inspection::SkipList),
        ("$fresh_list", 2) => Inspect(Inspection::FreshList),
        _ => return None,
    })
}

impl<'a> Copier<'a> {
    pub fn new(m: &'a mut Machine) -> Copier<'a> {
        let mut copier = Copier {
            m,
            source: Source::default(),
            reached: Vec::new(),
            closures: FxHashSet::default(),
            extras: 0,
            local: Vec::new(),
            copies: FxHashMap::default(),
            budget: MAX_WORDS,
            constants: FxHashMap::default(),
            compounds: FxHashMap::default(),
            operations: FxHashMap::default(),
            predicates: FxHashMap::default(),
        };
        for name in [atom::NIL, atom::DOT, atom::COLON] {
            copier.atom(name);
        }
        for operation in Operation::FIXED {
            copier.number(operation);
        }
        copier
    }

    pub fn spend(&mut self, words: usize) -> Option<()> {
        self.budget.checked_sub(words).map(|rest| self.budget = rest)
    }

    fn constant(&mut self, constant: Constant) -> usize {
        *self.constants.entry(constant).or_insert_with_key(|constant| {
            self.source.constants.push(constant.clone());
            self.source.constants.len() - 1
        })
    }

    pub fn atom(&mut self, atom: Atom) -> usize {
        self.constant(Constant::Atom(atom))
    }

    pub fn number(&mut self, operation: Operation) -> usize {
        *self.operations.entry(operation).or_insert_with(|| {
            self.source.operations.push(operation);
            self.source.operations.len() - 1
        })
    }

    /// A compound from its header and arguments: shared if it is ground, and else the clause's own.
    fn compound(&mut self, parts: &[Word]) -> Word {
        if parts[1..].iter().any(|word| word.is_local()) {
            self.local.extend_from_slice(parts);
            return Word::local(self.local.len() - parts.len());
        }
        self.compounds.get(parts).copied().unwrap_or_else(|| {
            let word = Word::shared(self.source.shared.len());
            self.source.shared.extend_from_slice(parts);
            self.compounds.insert(parts.into(), word);
            word
        })
    }

    pub fn build(&mut self, operation: Operation, arguments: &[Word]) -> Word {
        let mut parts = SmallVec::<[Word; 8]>::new();
        parts.push(Word::goal_header(self.number(operation), arguments.len()));
        parts.extend_from_slice(arguments);
        self.compound(&parts)
    }

    fn boxed(&mut self, cells: &[Cell]) -> Option<Word> {
        let words = &cells[..=cells[0].raw_words()];
        self.spend(words.len())?;
        let address = self.m.heap.load_cells(words).ok()?;
        let kind = match self.m.heap.view(Cell::pointer(address, Tag::Boxed)) {
            View::Float(_) => Boxed::Float,
            View::Big => Boxed::Integer,
            View::Rational => Boxed::Rational,
            _ => Boxed::String,
        };
        Some(Word::constant(self.constant(Constant::Boxed(kind, words.into()))))
    }

    pub fn term(&mut self, cells: &[Cell], root: Cell) -> Option<Word> {
        // A compound is met twice: before its arguments, and again when their copies are on `done`.
        let mut later = SmallVec::<[(Cell, bool); 8]>::from_slice(&[(root, false)]);
        let mut done = SmallVec::<[Word; 8]>::new();
        while let Some((cell, is_ready)) = later.pop() {
            self.spend(1)?;
            let word = match (cell.tag(), callable(cells, cell)) {
                (Tag::Int, _) => Word::integer(cell.as_int()?),
                (Tag::Boxed, _) => self.boxed(&cells[cell.address() / WORD..])?,
                (Tag::Ref, _) if cells[cell.address() / WORD] == cell => {
                    *self.copies.entry(cell).or_insert_with(|| {
                        self.local.push(Word::variable(self.local.len()));
                        self.local[self.local.len() - 1]
                    })
                }
                (Tag::Atom, Some((functor, _))) => {
                    let name = self.atom(functor.name());
                    self.closures.insert(Word::header(name, 0));
                    Word::constant(name)
                }
                (_, Some((_, arguments))) if is_ready => {
                    let start = done.len() - arguments.len() - 1;
                    let word = self.compound(&done[start..]);
                    done.truncate(start);
                    self.copies.insert(cell, word);
                    word
                }
                (_, Some((functor, arguments))) => match self.copies.get(&cell) {
                    Some(&Word::UNKNOWN) => return None,
                    Some(&word) => word,
                    None => {
                        self.copies.insert(cell, Word::UNKNOWN);
                        later.push((cell, true));
                        later.extend(arguments.iter().rev().map(|&argument| (argument, false)));
                        let header = Word::header(self.atom(functor.name()), functor.arity());
                        self.closures.insert(header);
                        header
                    }
                },
                _ => return None,
            };
            done.push(word);
        }
        done.pop()
    }

    pub fn terms(&mut self, cells: &[Cell], roots: &[Cell]) -> Option<Vec<Word>> {
        roots.iter().map(|&root| self.term(cells, root)).collect()
    }

    /// The operation of a plain call of a defined predicate.
    pub fn operation(&mut self, module: Atom, target: Shared<Predicate>) -> Operation {
        let primitive = primitive(self.m.name(target.functor.name()), target.arity());
        if let Some(operation) = primitive.filter(|_| target.module == atom::SYSTEM) {
            return operation;
        }
        if !matches!(target.definition(), Definition::Clauses) || target.properties().tabled {
            return Operation::Unsupported;
        }
        let predicate = *self.predicates.entry(target.id).or_insert_with(|| {
            self.reached.push(target);
            self.reached.len() - 1
        });
        Operation::Call { predicate, module: self.atom(module) }
    }

    /// A goal as `call/1` runs it. That converts the whole goal first, so a variable under a control
    /// construct may turn out to be a cut, and anything uncallable is an error before any of it runs.
    pub fn called(&mut self, cells: &[Cell], module: Atom, goal: Cell, nesting: usize) -> Option<Word> {
        let mut later = vec![goal];
        while let Some(part) = later.pop().filter(|_| !goal.is_var()) {
            self.spend(1)?;
            let Some((functor, arguments)) = callable(cells, part) else {
                return Some(self.build(Operation::Unsupported, &[]));
            };
            match (functor.name(), arguments) {
                (atom::COMMA | atom::SEMICOLON | atom::BAR | atom::IF_THEN | atom::SOFT_IF, [_, _]) => {
                    later.extend_from_slice(arguments);
                }
                (atom::COLON, &[_, inner]) => later.push(inner),
                _ => {}
            }
        }
        self.goal(cells, module, goal, nesting)
    }

    pub fn goal(&mut self, cells: &[Cell], module: Atom, goal: Cell, nesting: usize) -> Option<Word> {
        self.spend(1)?;
        if goal.is_var() {
            return self.apply(cells, module, &[goal]);
        }
        let Some((functor, arguments)) = callable(cells, goal).filter(|_| nesting < MAX_NESTING) else {
            return Some(self.build(Operation::Unsupported, &[]));
        };
        let (nesting, fail) = (nesting + 1, self.build(Operation::Or, &[]));
        match (functor.name(), arguments) {
            (atom::CUT, []) => Some(self.build(Operation::Cut, &[])),
            (atom::COMMA, [_, _]) => {
                let (mut later, mut goals) = (vec![goal], Vec::new());
                while let Some(part) = later.pop() {
                    self.spend(1)?;
                    match operands(cells, part, atom::COMMA) {
                        Some([first, second]) => later.extend([second, first]),
                        None => goals.push(self.goal(cells, module, part, nesting)?),
                    }
                }
                Some(self.build(Operation::And, &goals))
            }
            (atom::SEMICOLON, &[left, right]) => {
                let right = self.goal(cells, module, right, nesting)?;
                self.disjunction(cells, module, left, right, nesting)
            }
            (atom::IF_THEN | atom::SOFT_IF, [_, _]) => self.disjunction(cells, module, goal, fail, nesting),
            (atom::COLON, &[prefix, inner]) => match prefix.as_atom() {
                Some(module) => self.goal(cells, module, inner, nesting),
                None => self.apply(cells, module, &[goal]),
            },
            _ => match self.m.program.resolve(module, functor) {
                Some(target) => self.call(cells, module, target, arguments, nesting),
                None => Some(self.build(Operation::Unsupported, &[])),
            },
        }
    }

    fn disjunction(
        &mut self,
        cells: &[Cell],
        module: Atom,
        left: Cell,
        right: Word,
        nesting: usize,
    ) -> Option<Word> {
        let (hard, soft) = (operands(cells, left, atom::IF_THEN), operands(cells, left, atom::SOFT_IF));
        let Some([condition, then]) = hard.or(soft) else {
            let left = self.goal(cells, module, left, nesting)?;
            return Some(self.build(Operation::Or, &[left, right]));
        };
        let condition = self.goal(cells, module, condition, nesting)?;
        let then = self.goal(cells, module, then, nesting)?;
        if hard.is_some() {
            return Some(self.build(Operation::If, &[condition, then, right]));
        }
        // A pure condition may be run a second time to see whether it had a solution.
        let (scope, fail) = (self.build(Operation::Scope, &[condition]), self.build(Operation::Or, &[]));
        let branches = [
            self.build(Operation::And, &[scope, then]),
            self.build(Operation::If, &[condition, fail, right]),
        ];
        Some(self.build(Operation::Or, &branches))
    }

    fn apply(&mut self, cells: &[Cell], module: Atom, arguments: &[Cell]) -> Option<Word> {
        let (words, module) = (self.terms(cells, arguments)?, self.atom(module));
        self.extras |= 1 << (words.len() - 1);
        Some(self.build(Operation::Apply { module }, &words))
    }

    fn negation(&mut self, goal: Word) -> Word {
        let arguments = [goal, self.build(Operation::Or, &[]), self.build(Operation::And, &[])];
        self.build(Operation::If, &arguments)
    }

    fn call(
        &mut self,
        cells: &[Cell],
        module: Atom,
        target: Shared<Predicate>,
        arguments: &[Cell],
        nesting: usize,
    ) -> Option<Word> {
        let name =
            if target.module == atom::SYSTEM { self.m.name(target.functor.name()) } else { "" }.to_owned();
        let (succeed, fail) = (self.build(Operation::And, &[]), self.build(Operation::Or, &[]));
        let mut called = |goal: Cell| self.called(cells, module, goal, nesting);
        let (operation, words) = match (name.as_str(), arguments) {
            ("call", &[goal]) => (Operation::Scope, vec![called(goal)?]),
            ("\\+" | "not", &[goal]) => (Operation::If, vec![called(goal)?, fail, succeed]),
            ("once", &[goal]) => (Operation::If, vec![called(goal)?, succeed, fail]),
            ("ignore", &[goal]) => (Operation::If, vec![called(goal)?, succeed, succeed]),
            ("forall", &[condition, action]) => {
                let (condition, action) = (called(condition)?, called(action)?);
                let parts = [self.build(Operation::Scope, &[condition]), self.negation(action)];
                (Operation::If, vec![self.build(Operation::And, &parts), fail, succeed])
            }
            ("findall", &[template, goal, list]) => {
                let goal = called(goal)?;
                (Operation::FindAll, vec![self.term(cells, template)?, goal, self.term(cells, list)?])
            }
            ("call", _) if arguments.len() <= 12 => return self.apply(cells, module, arguments),
            (name, _) => {
                let words = self.terms(cells, arguments)?;
                return Some(self.derived(name, &words).unwrap_or_else(|| {
                    let operation = self.operation(module, target);
                    self.build(operation, &words)
                }));
            }
        };
        Some(self.build(operation, &words))
    }

    /// A built-in that can be spelt with the primitive ones.
    fn derived(&mut self, name: &str, arguments: &[Word]) -> Option<Word> {
        use Operation::{And, Arithmetic, If, Inspect, Is, Or, Raise, Standard, Unify};
        match (name, arguments) {
            ("compare", &[order, a, b]) => {
                let names =
                    [atom::LESS, atom::EQUALS, atom::GREATER].map(|name| Word::constant(self.atom(name)));
                let [less, equal, greater] = names.map(|name| self.build(Unify, &[order, name]));
                let before = self.build(Standard(Relation::Less), &[a, b]);
                let identical = self.build(Standard(Relation::Equal), &[a, b]);
                let unequal = self.build(If, &[before, less, greater]);
                let body = self.build(If, &[identical, equal, unequal]);
                let (is_order, raise) = (self.build(Or, &[less, equal, greater]), self.build(Raise, &[]));
                let is_not_order = self.negation(is_order);
                Some(self.build(If, &[is_not_order, raise, body]))
            }
            ("succ", &[previous, next]) => {
                let [is_previous, is_next] = [previous, next].map(|word| {
                    let is_integer = self.build(Inspect(Inspection::Integer), &[word]);
                    let is_natural = self.build(Arithmetic(Relation::AtLeast), &[word, Word::integer(0)]);
                    self.build(And, &[is_integer, is_natural])
                });
                let [no_previous, no_next] =
                    [previous, next].map(|word| self.build(Inspect(Inspection::Var), &[word]));
                let plus = Word::header(self.atom(atom::PLUS), 2);
                let [up, down] = [(next, previous, 1), (previous, next, -1)].map(|(result, given, step)| {
                    let sum = self.compound(&[plus, given, Word::integer(step)]);
                    self.build(Is, &[result, sum])
                });
                let is_positive = self.build(Arithmetic(Relation::Greater), &[next, Word::integer(0)]);
                let (down, raise) = (self.build(And, &[is_positive, down]), self.build(Raise, &[]));
                let may_be_next = self.build(Or, &[no_next, is_next]);
                let goes_up = self.build(And, &[is_previous, may_be_next]);
                let goes_down = self.build(And, &[no_previous, is_next]);
                let otherwise = self.build(If, &[goes_down, down, raise]);
                Some(self.build(If, &[goes_up, up, otherwise]))
            }
            _ => None,
        }
    }
}
