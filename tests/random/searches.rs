//! Seeded random generate-and-test programs, with enough solutions to fill lanes and to keep threads busy.
//! Their goals often fall into independent clusters. Every query ends.

use std::fmt::Write;

const RULES: usize = 4;

/// What every program may call.
pub const COMMON: &str = "
pick(X, [X|Xs], Xs).
pick(X, [Y|Ys], [Y|Zs]) :- pick(X, Ys, Zs).
upto(Low, High, Low) :- Low =< High.
upto(Low, High, X) :- Low < High, Next is Low + 1, upto(Next, High, X).
bits(0, 0) :- !.
bits(N, X) :- Less is N - 1, ( Bit = 0 ; Bit = 1 ), bits(Less, Rest), X is 2 * Rest + Bit.
joined([], Ys, Ys).
joined([X|Xs], Ys, [X|Zs]) :- joined(Xs, Ys, Zs).
shape(0, leaf).
shape(1, node(X, X)).
shape(2, node(_, [a|_])).
shape(N, name(Name)) :- N > 2, atomic_list_concat([n, N], Name).
";

pub struct Searches {
    random: fastrand::Rng,
    seed: u64,
    /// Whether a goal may raise an error.
    is_risky: bool,
    /// The variables of the clause at hand that hold integers, and how many it has in all.
    numbers: Vec<String>,
    variables: usize,
}

impl Searches {
    pub fn new(seed: u64) -> Searches {
        let mut random = fastrand::Rng::with_seed(seed.wrapping_mul(0x2545_f491_4f6c_dd1d));
        Searches { is_risky: random.u32(..3) == 0, random, seed, numbers: Vec::new(), variables: 0 }
    }

    fn fresh(&mut self) -> String {
        self.variables += 1;
        format!("V{}", self.variables)
    }

    fn operand(&mut self) -> String {
        match self.random.choice(&self.numbers) {
            Some(variable) if self.random.u32(..4) > 0 => variable.clone(),
            _ => self.random.u32(..6).to_string(),
        }
    }

    fn expression(&mut self) -> String {
        let (a, b) = (self.operand(), self.operand());
        match self.random.u32(..8) {
            0 => format!("{a} + {b}"),
            1 => format!("{a} * {a} - {b}"),
            2 => format!("{a} mod 3"),
            3 if self.is_risky => format!("12 // ({a} - 4)"),
            _ => a,
        }
    }

    fn test(&mut self) -> String {
        let comparison = ["=<", ">=", "=\\=", "=\\=", "<"][self.random.usize(..5)];
        format!("{} {comparison} {}", self.expression(), self.expression())
    }

    /// A goal that gives a variable a few integers. Only the first rules call none.
    fn generator(&mut self, rule: usize, variable: &str) -> String {
        let (seed, size) = (self.seed, self.random.u32(2..7));
        match self.random.u32(..12) {
            0 | 1 if rule > 1 => format!("s{seed}_{}({variable}, _)", self.random.usize(..2)),
            0..=2 => format!("between(0, {size}, {variable})"),
            3 => format!("member({variable}, [3, 1, 4, 1, 5, 9, 2, 6, 5, 3])"),
            4 => format!("pick({variable}, [2, 7, 1, 8], _)"),
            5 => format!("upto(1, {size}, {variable})"),
            6 => format!("bits(2, {variable})"),
            7 => format!("( {variable} = 1 ; {variable} = {size} ; {variable} is {} )", self.expression()),
            8 => format!("e{seed}({}, {variable})", self.operand()),
            9 => format!("e{seed}(_, {variable})"),
            _ => format!("d{seed}({variable})"),
        }
    }

    fn other_goal(&mut self, rule: usize, outputs: &mut Vec<String>) -> String {
        let (test, operand, variable) = (self.test(), self.operand(), self.fresh());
        outputs.push(variable.clone());
        match self.random.u32(..16) {
            0 => format!("\\+ ( {test} )"),
            1 => format!("( {test} -> {variable} = yes ; {} )", self.generator(rule, &variable)),
            2 => format!("( {test} -> ! ; true )"),
            3 => format!("shape({operand}, {variable})"),
            4 => format!("joined({variable}, _, [{operand}, _])"),
            5 => format!("once(( {} ))", self.generator(rule, &variable)),
            6 => format!("{variable} is {}", self.expression()),
            7 if self.is_risky => format!("( {test} -> true ; throw(ball({operand})) )"),
            8 => format!("\\+ e{}({operand}, 1)", self.seed),
            9 if self.random.bool() => "!".into(),
            10 => format!("G{variable} = ( {test} ), call(G{variable})"),
            _ => test,
        }
    }

    /// A clause that gives an integer and a term.
    fn clause(&mut self, rule: usize) -> String {
        let (mut goals, mut outputs) = (Vec::new(), Vec::new());
        let mut strands = [Vec::new(), Vec::new()];
        let is_split = self.random.bool();
        for _ in 0..if rule < 2 { 1 } else { self.random.usize(2..=3) } {
            // Goals that draw their operands from different strands share no variable.
            let (strand, variable) = (usize::from(is_split && self.random.bool()), self.fresh());
            self.numbers = strands[strand].clone();
            goals.push(self.generator(rule, &variable));
            strands[strand].push(variable.clone());
            outputs.push(variable);
            for _ in 0..self.random.usize(..3) {
                self.numbers = strands[if self.random.u32(..3) == 0 { 0 } else { strand }].clone();
                goals.push(self.other_goal(rule, &mut outputs));
            }
        }
        format!("s{}_{rule}({}, [{}]) :- {}.\n", self.seed, outputs[0], outputs.join(", "), goals.join(", "))
    }

    /// The program, with a predicate `searchesSEED/0` that hands its queries to `query/2`.
    pub fn program(mut self) -> String {
        let (seed, mut text) = (self.seed, String::new());
        if self.random.u32(..4) == 0 {
            writeln!(text, ":- dynamic(e{seed}/2).").unwrap();
        }
        for _ in 0..self.random.u32(2..7) {
            writeln!(text, "d{seed}({}).", self.random.u32(..9)).unwrap();
        }
        for _ in 0..self.random.u32(4..24) {
            writeln!(text, "e{seed}({}, {}).", self.random.u32(..6), self.random.u32(..6)).unwrap();
        }
        for rule in 0..RULES {
            (0..[1, 1, 2, 3][self.random.usize(..4)]).for_each(|_| text += &self.clause(rule));
        }
        let pair = format!("( s{seed}_0(A, _), s{seed}_1(B, C) )");
        let queries = [format!("s{seed}_2(A, B)"), format!("s{seed}_3(A, B)"), pair];
        let queries = queries.map(|goal| format!("\\+ \\+ query(s{seed}, {goal})"));
        text + &format!("searches{seed} :- {}.\n", queries.join(", "))
    }
}
