//! Seeded random programs and queries. Every query ends: a predicate calls only earlier ones, or itself
//! with less fuel. None depends on the order of two unbound variables, which ISO leaves open.

use std::fmt::Write;

const PREDICATES: usize = 4;
const QUERIES: usize = 5;
const VARIABLES: [&str; 5] = ["A", "B", "C", "D", "E"];
const WIDE: [&str; 7] = [
    "1152921504606846975",
    "-1152921504606846976",
    "1152921504606846976",
    "4294967296",
    "100000000000000000000",
    "1.5",
    "2.0",
];

/// Prints up to twenty answers of each query, or its error.
pub const DRIVER: &str = "
show(Term) :-
    ( acyclic_term(Term) -> copy_term_nat(Term, Copy), numbervars(Copy, 0, _), print(Copy) ; write(cyclic) ), nl.
query(Name, Goal) :-
    write(Name), nl, Count = count(0),
    catch(( call(Goal), show(Goal), arg(1, Count, N), M is N + 1, nb_setarg(1, Count, M), M >= 20 -> true ; true ),
          Ball, show(raised(Ball))).
";

pub struct Generator {
    random: fastrand::Rng,
    seed: u64,
    /// Whether goals may be delayed or have cleanups.
    delays: bool,
    /// Whether this program leans towards arithmetic or towards structures.
    numeric: bool,
    floats: bool,
    arities: Vec<usize>,
}

impl Generator {
    pub fn new(seed: u64, delays: bool) -> Generator {
        let mut random = fastrand::Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let arities = (0..PREDICATES).map(|_| [1, 2, 2, 2, 3, 3, 5][random.usize(..7)]).collect();
        Generator { numeric: random.bool(), floats: random.u32(..4) == 0, random, seed, delays, arities }
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.random.u32(..100) < percent
    }

    fn pick(&mut self, items: &[&str]) -> String {
        items[self.random.usize(..items.len())].to_owned()
    }

    fn variable(&mut self) -> String {
        let among = self.random.usize(2..=VARIABLES.len());
        self.pick(&VARIABLES[..among])
    }

    fn number(&mut self) -> String {
        if self.floats && self.chance(60) {
            return self.pick(&["0.5", "1.5", "-2.25", "3.0", "0.0", "1.0e200"]);
        }
        if self.chance(8) { self.pick(&WIDE) } else { self.random.i32(-1..4).to_string() }
    }

    fn term(&mut self, depth: usize, variables: u32) -> String {
        if self.chance(variables) {
            return if self.chance(12) { "_".into() } else { self.variable() };
        }
        if self.chance(if self.numeric { 70 } else { 10 }) {
            return self.number();
        }
        let part = |this: &mut Self| this.term(depth - 1, variables.max(30));
        match self.random.usize(..if depth == 0 { 1 } else { 6 }) {
            0 | 1 => self.pick(&["a", "b", "[]", "[]"]),
            2 => format!("f({})", part(self)),
            3 => format!("g({},{})", part(self), part(self)),
            _ => format!("[{}|{}]", part(self), part(self)),
        }
    }

    fn terms(&mut self, count: usize, variables: u32) -> String {
        (0..count).map(|_| self.term(2, variables)).collect::<Vec<_>>().join(",")
    }

    fn expression(&mut self, depth: usize) -> String {
        if depth == 0 || self.chance(50) {
            return if self.chance(60) { self.variable() } else { format!("({})", self.number()) };
        }
        let (a, b) = (self.expression(depth - 1), self.expression(depth - 1));
        match self.random.usize(..10) {
            0 if self.floats => {
                format!("{}({a})", self.pick(&["-", "abs", "sqrt", "float", "exp", "floor", "sign"]))
            }
            _ if self.floats => format!("({a} {} {b})", self.pick(&["+", "-", "*", "/"])),
            0 => format!("{}({a})", self.pick(&["-", "abs", "\\"])),
            1 => format!("{}({a},{b})", self.pick(&["min", "max", "xor"])),
            2 => format!("({a} {} ({b} rem 70))", self.pick(&["<<", ">>"])),
            _ => format!(
                "({a} {} {b})",
                self.pick(&["+", "+", "-", "-", "*", "//", "mod", "rem", "div", "/\\", "\\/", "/"])
            ),
        }
    }

    fn test(&mut self) -> String {
        let (a, b) = (self.variable(), self.variable());
        if self.chance(if self.numeric { 70 } else { 10 }) {
            let comparison = self.pick(&["<", ">", "=<", ">=", "=:=", "=\\="]);
            let depth = self.random.usize(..2);
            return format!("{} {comparison} {}", self.expression(depth), self.expression(depth));
        }
        match self.random.usize(..6) {
            0 | 1 => format!("{a} {} {}", self.pick(&["==", "\\=="]), self.term(1, 60)),
            2 => format!("ground({a}-{b}), {a} {} {b}", self.pick(&["@<", "@>="])),
            _ => {
                let tests =
                    ["var", "nonvar", "atom", "integer", "number", "atomic", "compound", "float", "callable"];
                format!("{}({a})", self.pick(&tests))
            }
        }
    }

    fn call(&mut self, predicate: usize, fuel: &str, variables: u32) -> String {
        let mut arguments = self.terms(self.arities[predicate], variables);
        // An output that is a new variable comes back in a register.
        if self.arities[predicate] > 1 && fuel != "Fuel" && self.chance(50) {
            arguments =
                format!("{},{}", self.terms(self.arities[predicate] - 1, variables), self.pick(&["D", "E"]));
        }
        format!("p{}_{predicate}({arguments},{fuel})", self.seed)
    }

    fn simple_goal(&mut self, predicate: usize) -> String {
        let variable = self.variable();
        match self.random.usize(..30) {
            0..=7 if predicate > 0 => {
                let callee = self.random.usize(..predicate);
                self.call(callee, "1", 75)
            }
            0..=4 | 8..=12 => format!("{variable} = {}", self.term(2, 35)),
            5..=7 | 13..=16 => self.test(),
            17..=19 if self.numeric => format!("{variable} is {}", self.expression(2)),
            17 => format!("functor({variable},{},{})", self.term(0, 80), self.pick(&["_", "1", "2"])),
            18 => format!("arg({},{variable},{})", self.pick(&["1", "2", "A"]), self.term(1, 70)),
            19 | 20 => format!("{variable} \\= {}", self.term(1, 40)),
            21..=23 => "!".into(),
            24 => format!("write({})", self.random.u32(..10)),
            25 if self.chance(30) => format!("throw(ball({variable}))"),
            26 => format!("between(0,2,{variable})"),
            27..=29 if self.delays => {
                let woken =
                    if self.chance(50) { format!("write(w{})", self.random.u32(..10)) } else { self.test() };
                format!("freeze({variable},({woken}))")
            }
            27 => {
                let goal = [
                    "atom_concat(V,b,ab)",
                    "atom_concat(V,_,ab)",
                    "sub_atom(aab,_,1,0,V)",
                    "sub_atom(aab,_,1,_,V)",
                ];
                format!("((var(V) ; atom(V)) -> {} ; true)", self.pick(&goal)).replace('V', &variable)
            }
            _ => self.pick(&["true", "true", "fail"]),
        }
    }

    fn goal(&mut self, predicate: usize, depth: usize) -> String {
        if depth == 0 || self.chance(70) {
            return self.simple_goal(predicate);
        }
        let [a, b, c] = [(); 3].map(|()| self.goals(predicate, depth - 1, 2));
        match self.random.usize(..14) {
            0 | 1 => format!("({a} ; {b})"),
            2 | 3 => format!("({a} -> {b} ; {c})"),
            4 | 5 => format!("({} -> {b} ; {c})", self.test()),
            6 => format!("({a} *-> {b} ; {c})"),
            7 => format!("\\+ ({a})"),
            8 => format!("catch(({a}),{},({b}))", self.pick(&["ball(A)", "error(_,_)", "_"])),
            9 => format!("findall({},({a}),{})", self.term(1, 70), self.variable()),
            10 => format!("{}(({a}))", self.pick(&["call", "once", "ignore"])),
            11 => format!("forall(({a}),({b}))"),
            // The last branch fixes when the cleanup runs; a tier may drop any choice point without answers.
            12 if self.delays => format!("setup_call_cleanup(true,(call(({a} ; {b})) ; fail),write(c))"),
            _ => format!("({a} -> {b})"),
        }
    }

    fn goals(&mut self, predicate: usize, depth: usize, most: usize) -> String {
        (0..self.random.usize(1..=most)).map(|_| self.goal(predicate, depth)).collect::<Vec<_>>().join(", ")
    }

    fn clause(&mut self, predicate: usize, head: Option<&str>) -> String {
        let head = head.map_or_else(|| self.call(predicate, "Fuel", 55), str::to_owned);
        let mut body = Vec::new();
        body.extend(self.chance(40).then(|| self.test()));
        body.extend(self.chance(25).then(|| "!".to_owned()));
        body.extend(self.chance(65).then(|| self.goals(predicate, 2, 3)));
        if self.chance(20) {
            body.push(format!("Fuel > 0, Less is Fuel - 1, {}", self.call(predicate, "Less", 80)));
            body.extend(self.chance(30).then(|| self.simple_goal(predicate)));
        }
        if body.is_empty() { format!("{head}.\n") } else { format!("{head} :- {}.\n", body.join(", ")) }
    }

    /// A loop that computes on its arguments or builds a list, of the kinds that get the most rewriting.
    fn looping_predicate(&mut self, predicate: usize) -> String {
        self.arities[predicate] = 3;
        let name = format!("p{}_{predicate}", self.seed);
        let (first, second) = (
            self.expression(2).replace(['C', 'D', 'E'], "A"),
            self.expression(1).replace(['C', 'D', 'E'], "B"),
        );
        let work = match self.random.usize(..3) {
            0 => format!("D is {first}, E is {second}"),
            1 => format!("( A < B -> D is {first} ; D is {second} ), E = B"),
            _ => "D = B, E = A".into(),
        };
        let (last, output) = if self.chance(50) { ("[]", "[D|C]") } else { ("A-B", "C") };
        let (stop, guard) = match self.chance(50) {
            true => (format!("{name}(A,B,{last},Fuel) :- Fuel =< -3"), "Fuel > -3, "),
            false => (format!("{name}(A,B,C,Fuel) :- Fuel =< -3, !, C = {last}"), ""),
        };
        format!(
            "{stop}.\n{name}(A,B,{output},Fuel) :- {guard}{work}, Less is Fuel - 1, {name}(D,E,C,Less).\n"
        )
    }

    /// The program, with a predicate `mainSEED/0` that runs its queries.
    pub fn program(mut self) -> String {
        let mut text = String::new();
        for predicate in 0..PREDICATES {
            if predicate > 0 && self.chance(8) {
                writeln!(text, ":- dynamic(p{}_{predicate}/{}).", self.seed, self.arities[predicate] + 1)
                    .unwrap();
            }
            if predicate == 0 && self.chance(30) {
                text += &self.looping_predicate(predicate);
                continue;
            }
            // Clauses with one head are the ones that only their guards tell apart.
            let head = self.chance(25).then(|| self.call(predicate, "Fuel", 90));
            (0..self.random.usize(1..=4)).for_each(|_| text += &self.clause(predicate, head.as_deref()));
        }
        let mut queries = Vec::new();
        for (predicate, number) in
            (0..PREDICATES).flat_map(|predicate| (0..QUERIES).map(move |it| (predicate, it)))
        {
            let variables = [0, 20, 40, 60][self.random.usize(..4)];
            let delay =
                if self.delays && self.chance(40) { "freeze(A,write(a)), freeze(B,write(b)), " } else { "" };
            let goal = self.call(predicate, "2", variables);
            queries.push(format!("\\+ \\+ query(q{}_{predicate}_{number}, ({delay}{goal}))", self.seed));
        }
        text + &format!("main{} :-\n    {}.\n", self.seed, queries.join(",\n    "))
    }
}
