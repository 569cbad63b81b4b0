//! Seeded random pure programs, each with clauses of `query(Name, Template, Goal)`. Every query ends: a
//! predicate calls only earlier ones.

use fastrand::Rng;
use std::fmt::Write;

const PREDICATES: usize = 3;
const QUERIES: usize = 4;
const ATOMS: [&str; 5] = ["red", "green", "blue", "[]", "amber"];
const COMPARISONS: [&str; 8] = ["=:=", "=\\=", "=\\=", "=\\=", "<", "=<", ">", ">="];
const ORDERS: [&str; 8] = ["=", "\\=", "==", "\\==", "@<", "@=<", "@>", "@>="];

fn pick(random: &mut Rng, items: &[impl ToString]) -> String {
    items[random.usize(..items.len())].to_string()
}

/// The variables that are bound at a place in a clause, by what they hold.
#[derive(Clone, Default)]
struct Scope {
    integers: Vec<String>,
    atoms: Vec<String>,
    lists: Vec<String>,
}

struct Domains {
    random: Rng,
    seed: u64,
    variables: usize,
    /// The most solutions of each predicate so far, and of the present clause.
    weights: Vec<usize>,
    weight: usize,
    budget: usize,
}

impl Domains {
    fn fresh(&mut self) -> String {
        self.variables += 1;
        format!("V{}", self.variables)
    }

    fn constant(&mut self) -> String {
        match self.random.u32(..30) {
            0 => pick(
                &mut self.random,
                &["127", "128", "(-128)", "(-129)", "1000", "2147483647", "(-2147483648)"],
            ),
            _ => format!("({})", self.random.i32(-3..9)),
        }
    }

    fn integer(&mut self, scope: &Scope) -> String {
        let is_constant = scope.integers.is_empty() || self.random.u32(..4) == 0;
        if is_constant { self.constant() } else { pick(&mut self.random, &scope.integers) }
    }

    fn atom(&mut self, scope: &Scope) -> String {
        let is_constant = scope.atoms.is_empty() || self.random.u32(..3) == 0;
        if is_constant { pick(&mut self.random, &ATOMS) } else { pick(&mut self.random, &scope.atoms) }
    }

    fn list(&mut self, scope: &Scope) -> String {
        if !scope.lists.is_empty() && self.random.bool() {
            return pick(&mut self.random, &scope.lists);
        }
        format!(
            "[{}]",
            (0..self.random.usize(1..5)).map(|_| self.integer(scope)).collect::<Vec<_>>().join(", ")
        )
    }

    fn expression(&mut self, scope: &Scope, depth: usize) -> String {
        if depth == 0 || self.random.u32(..4) == 0 {
            return self.integer(scope);
        }
        let (a, b) = (self.expression(scope, depth - 1), self.expression(scope, depth - 1));
        let division = pick(&mut self.random, &["//", "rem", "div", "mod"]);
        match self.random.u32(..40) {
            0 => format!("({a} {division} {b})"),
            1..8 => format!("({a} {division} ({b} \\/ 1))"),
            8..12 => format!("({a} {} ({b} /\\ 7))", pick(&mut self.random, &["<<", ">>"])),
            12..17 => format!("{}({a})", pick(&mut self.random, &["-", "abs", "sign", "\\"])),
            17..26 => {
                format!("{}({a}, {b})", pick(&mut self.random, &["min", "max", "gcd", "xor", "/\\", "\\/"]))
            }
            _ => format!("({a} {} {b})", pick(&mut self.random, &["+", "-", "*"])),
        }
    }

    fn affords(&mut self, solutions: usize) -> bool {
        let affords = self.weight * solutions <= self.budget;
        self.weight *= if affords { solutions } else { 1 };
        affords
    }

    /// A goal that gives an integer to a term, which is a new variable or else tested.
    fn producer(&mut self, scope: &mut Scope, value: &str, depth: usize) -> String {
        let (given, predicate) = (self.integer(scope), self.random.usize(..PREDICATES));
        match self.random.u32(..14) {
            0 | 1 if self.affords(8) => {
                format!("between({}, {}, {value})", self.random.i32(-3..2), self.random.i32(1..6))
            }
            2 if self.affords(16) => {
                let high = self.fresh();
                format!(
                    "{high} is {given} + ({} /\\ 15), between({given}, {high}, {value})",
                    self.expression(scope, 1)
                )
            }
            3 if self.affords(140) => format!("between(1, 140, {value})"),
            4 if self.affords(4) => format!("member({value}, {})", self.list(scope)),
            5 if self.affords(4) => {
                let (list, rest) = (self.list(scope), self.fresh());
                scope.lists.push(rest.clone());
                format!("select({value}, {list}, {rest})")
            }
            6 if self.affords(4) => format!("edge{}({given}, {value})", self.seed),
            7 if self.affords(8) => {
                let name = if self.random.bool() { self.atom(scope) } else { self.fresh() };
                scope.atoms.push(name.clone());
                format!("label{}({name}, {value})", self.seed)
            }
            8 | 9 if predicate < self.weights.len() && self.affords(self.weights[predicate]) => {
                format!("p{}_{predicate}({given}, {value})", self.seed)
            }
            10..13 if depth > 0 && self.affords(2) => {
                let condition = self.goals(&mut scope.clone(), 1, depth - 1);
                let [first, second] = [(); 2].map(|()| {
                    let mut scope = scope.clone();
                    format!(
                        "{}, {}",
                        self.goals(&mut scope, 1, depth - 1),
                        self.producer(&mut scope, value, depth - 1)
                    )
                });
                match self.random.u32(..8) {
                    0..3 => format!("( {first} ; {second} )"),
                    3..6 => format!("( {condition} -> {first} ; {second} )"),
                    6 => format!("( {first} *-> true ; {second} )"),
                    _ => format!("once(( {first} ; {second} ))"),
                }
            }
            _ => format!("{value} is {}", self.expression(scope, 2)),
        }
    }

    fn goal(&mut self, scope: &mut Scope, depth: usize) -> String {
        match self.random.u32(..20) {
            0..4 => {
                let (a, b) = (self.expression(scope, 2), self.expression(scope, 1));
                format!("{a} {} {b}", pick(&mut self.random, &COMPARISONS))
            }
            4 => {
                let [a, b] = [(); 2].map(|()| format!("f({}, {})", self.atom(scope), self.integer(scope)));
                format!("{a} {} {b}", pick(&mut self.random, &ORDERS))
            }
            5 | 6 if depth > 0 => format!("\\+ ( {} )", self.goals(&mut scope.clone(), 3, depth - 1)),
            7 => {
                let value = self.integer(scope);
                self.producer(scope, &value, depth)
            }
            _ => {
                let value = self.fresh();
                let goal = self.producer(scope, &value, depth);
                scope.integers.push(value);
                goal
            }
        }
    }

    fn goals(&mut self, scope: &mut Scope, most: usize, depth: usize) -> String {
        (0..self.random.usize(1..=most)).map(|_| self.goal(scope, depth)).collect::<Vec<_>>().join(", ")
    }
}

/// Generate and test over integers and atoms.
pub fn finite_domain(seed: u64) -> String {
    let random = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let mut it = Domains { random, seed, variables: 0, weights: Vec::new(), weight: 1, budget: 20 };
    let mut text = String::new();
    for _ in 0..it.random.usize(1..20) {
        writeln!(text, "edge{seed}({}, {}).", it.constant(), it.constant()).unwrap();
    }
    for _ in 0..it.random.usize(1..9) {
        writeln!(text, "label{seed}({}, {}).", pick(&mut it.random, &ATOMS), it.constant()).unwrap();
    }
    for predicate in 0..PREDICATES {
        let mut total = 0;
        for _ in 0..it.random.usize(1..4) {
            let given = if it.random.u32(..4) == 0 { it.constant() } else { "In".to_owned() };
            let mut scope = Scope { integers: vec![given.clone()], ..Scope::default() };
            it.weight = 1;
            let (guard, cut) = (it.goals(&mut scope, 2, 1), pick(&mut it.random, &["true", "true", "!"]));
            let last = it.producer(&mut scope, "Out", 1);
            writeln!(text, "p{seed}_{predicate}({given}, Out) :- {guard}, {cut}, {last}.").unwrap();
            total += it.weight;
        }
        it.weights.push(total);
    }
    for query in 0..QUERIES {
        let mut scope = Scope { integers: vec!["X".to_owned()], ..Scope::default() };
        (it.weight, it.budget) = (10, 20_000);
        let goals = it.goals(&mut scope, 6, 2);
        let template = [scope.integers, scope.atoms, scope.lists].concat().join(", ");
        writeln!(text, "query({seed}/{query}, [{template}], ( between(-2, 7, X), {goals} )).").unwrap();
    }
    text
}

struct Terms {
    random: Rng,
    seed: u64,
    /// How many predicates may be called.
    defined: usize,
}

impl Terms {
    fn term(&mut self, depth: usize) -> String {
        match self.random.u32(..if depth == 0 { 7 } else { 11 }) {
            0..5 => pick(&mut self.random, &["A", "B", "C", "D", "E", "F", "_"]),
            5 | 6 => pick(&mut self.random, &["a", "b", "[]", "0", "1", "2", "2.5"]),
            7 => format!("f({})", self.term(depth - 1)),
            8 => format!("g({}, {})", self.term(depth - 1), self.term(depth - 1)),
            _ => format!("[{}|{}]", self.term(depth - 1), self.term(depth - 1)),
        }
    }

    fn list(&mut self) -> String {
        format!("[{}]", (0..self.random.usize(1..5)).map(|_| self.term(1)).collect::<Vec<_>>().join(", "))
    }

    fn goal(&mut self, depth: usize) -> String {
        let (seed, a, b) = (self.seed, self.term(0), self.term(2));
        match self.random.u32(..if depth == 0 { 14 } else { 19 }) {
            0..4 if self.defined > 0 => {
                format!("p{seed}_{}({a}, {})", self.random.usize(..self.defined), self.term(1))
            }
            0..6 => format!("member({a}, {})", self.list()),
            6 => format!("append({a}, {}, {})", self.term(0), self.list()),
            7 => format!("select({}, {}, {a})", self.term(1), self.list()),
            8 | 9 => format!("{a} {} {b}", pick(&mut self.random, &["=", "=", "\\=", "==", "\\=="])),
            10 => format!(
                "{}({a})",
                pick(&mut self.random, &["var", "nonvar", "atomic", "ground", "is_list", "\\+ compound"])
            ),
            11 => format!("( integer({a}) -> {} is {a} + 1 ; true )", self.term(0)),
            12 => format!("( nonvar({b}) -> functor({b}, {a}, {}) ; true )", self.term(0)),
            13 => "!".to_owned(),
            14 | 15 => format!("( {} ; {} )", self.goals(2, depth - 1), self.goals(2, depth - 1)),
            16 => {
                let (condition, arrow) =
                    (self.goals(2, depth - 1), pick(&mut self.random, &["->", "->", "*->"]));
                format!("( {condition} {arrow} {} ; {} )", self.goals(2, depth - 1), self.goals(2, depth - 1))
            }
            _ => format!(
                "{}(( {} ))",
                pick(&mut self.random, &["\\+", "once", "call", "ignore"]),
                self.goals(2, depth - 1)
            ),
        }
    }

    fn goals(&mut self, most: usize, depth: usize) -> String {
        (0..self.random.usize(1..=most)).map(|_| self.goal(depth)).collect::<Vec<_>>().join(", ")
    }
}

/// Unification of terms with variables, under every control construct.
pub fn open_terms(seed: u64) -> String {
    let mut it = Terms { random: Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)), seed, defined: 0 };
    let mut text = String::new();
    for predicate in 0..PREDICATES {
        for _ in 0..it.random.usize(1..5) {
            let body = if it.random.u32(..3) == 0 { "true".to_owned() } else { it.goals(2, 1) };
            writeln!(text, "p{seed}_{predicate}({}, {}) :- {body}.", it.term(1), it.term(2)).unwrap();
        }
        it.defined += 1;
    }
    for query in 0..QUERIES {
        let (list, goals) = (it.list(), it.goals(4, 2));
        writeln!(text, "query({seed}/{query}, [A, B, C, D, E], ( member(A, {list}), {goals} )).").unwrap();
    }
    text
}
