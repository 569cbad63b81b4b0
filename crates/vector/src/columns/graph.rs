//! The values of a plan: expressions over the rows of its generators, each with the range of its integers.
//!
//! A range gives the width of a column, and settles many tests at once. It holds in the lanes that are
//! alive where the value is used; other lanes may hold anything, except that a truth is always 0 or 1.

use crate::kernels::{Binary, Width, gcd};
use crate::source::{Function, Relation, Word};
use rustc_hash::FxHashMap;

const MAX_VALUES: usize = 1 << 15;
/// Scheduling recurses over a value.
const MAX_DEPTH: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Value(pub usize);

pub const FALSE: Value = Value(0);
pub const TRUE: Value = Value(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Constant(i64),
    /// Which row of a generator a lane is, counted from 0. Generators are numbered from 1.
    Row(usize),
    Binary(Binary, Value, Value),
    /// The first operand of a comparison is never a constant.
    Less(Value, Value),
    Equal(Value, Value),
    Not(Value),
    Select(Value, Value, Value),
    LookUp {
        table: usize,
        index: Value,
    },
    /// A value that is known to be within a range.
    Within(Value, i64, i64),
}

#[derive(Clone, Copy)]
struct Entry {
    node: Node,
    range: (i64, i64),
    generator: usize,
    depth: usize,
}

pub struct Graph {
    entries: Vec<Entry>,
    values: FxHashMap<Node, Value>,
    pub tables: Vec<Vec<i64>>,
    table_numbers: FxHashMap<Vec<i64>, usize>,
    generators: usize,
    /// Whether it is too large, or has a value that may leave the small integers. It is then of no use.
    pub is_spoilt: bool,
}

impl Graph {
    pub fn new() -> Graph {
        let mut graph = Graph {
            entries: Vec::new(),
            values: FxHashMap::default(),
            tables: Vec::new(),
            table_numbers: FxHashMap::default(),
            generators: 0,
            is_spoilt: false,
        };
        assert_eq!([graph.constant(0), graph.constant(1)], [FALSE, TRUE]);
        graph
    }

    pub fn node(&self, value: Value) -> Node {
        self.entries[value.0].node
    }

    pub fn range(&self, value: Value) -> (i64, i64) {
        self.entries[value.0].range
    }

    pub fn width(&self, value: Value) -> Width {
        let (low, high) = self.range(value);
        Width::of(low, high)
    }

    /// The last generator that a value depends on, or 0.
    pub fn generator(&self, value: Value) -> usize {
        self.entries[value.0].generator
    }

    pub fn as_constant(&self, value: Value) -> Option<i64> {
        if let Node::Constant(constant) = self.node(value) { Some(constant) } else { None }
    }

    fn add(&mut self, node: Node, operands: &[Value], (low, high): (i128, i128)) -> Value {
        let limit = i128::from(Word::MAX_INTEGER);
        self.is_spoilt |= low < -limit - 1 || high > limit;
        let range = (low.clamp(-limit - 1, limit) as i64, high.clamp(-limit - 1, limit) as i64);
        if range.0 >= range.1 && node != Node::Constant(range.0) {
            return self.constant(range.0);
        }
        let operands = operands.iter().map(|operand| self.entries[operand.0]);
        let (generator, depth) =
            operands.fold((0, 0), |most, it| (most.0.max(it.generator), most.1.max(it.depth)));
        let generator = if let Node::Row(generator) = node { generator } else { generator };
        self.is_spoilt |= depth > MAX_DEPTH || self.entries.len() > MAX_VALUES;
        *self.values.entry(node).or_insert_with(|| {
            self.entries.push(Entry { node, range, generator, depth: depth + 1 });
            Value(self.entries.len() - 1)
        })
    }

    fn bounds(&self, value: Value) -> (i128, i128) {
        let (low, high) = self.range(value);
        (low.into(), high.into())
    }

    pub fn constant(&mut self, constant: i64) -> Value {
        self.add(Node::Constant(constant), &[], (constant.into(), constant.into()))
    }

    /// The row of a new generator that has at most this many, which is at least two.
    pub fn row(&mut self, count: i64) -> Value {
        self.generators += 1;
        self.add(Node::Row(self.generators), &[], (0, i128::from(count) - 1))
    }

    pub fn within(&mut self, value: Value, low: i64, high: i64) -> Value {
        let old = self.range(value);
        let (low, high) = (low.max(old.0), high.min(old.1));
        if (low, high) == old {
            value
        } else {
            self.add(Node::Within(value, low, high), &[value], (low.into(), high.into()))
        }
    }

    /// The distance of a shift must be from 0 to 62.
    pub fn binary(&mut self, function: Binary, a: Value, b: Value) -> Value {
        use Binary::*;
        let commutes = matches!(function, Add | Multiply | Gcd | Min | Max | And | Or | Xor);
        let is_swapped = commutes && (self.generator(a), a) < (self.generator(b), b);
        let (a, b) = if is_swapped { (b, a) } else { (a, b) };
        let (x, y) = (self.bounds(a), self.bounds(b));
        let is_truth = x.0 >= 0 && x.1 <= 1;
        match (function, self.as_constant(a), self.as_constant(b)) {
            (Add | Subtract | Or | Xor | ShiftLeft | ShiftRight, _, Some(0))
            | (Multiply | Quotient, _, Some(1)) => return a,
            (And, _, Some(1)) if is_truth => return a,
            (Or, _, Some(1)) if is_truth => return TRUE,
            (And | Or | Min | Max, ..) if a == b => return a,
            (Quotient, Some(a), Some(b)) => return self.constant(a.checked_div(b).unwrap_or(0)),
            (Remainder, Some(a), Some(b)) => return self.constant(a.checked_rem(b).unwrap_or(0)),
            (Gcd, Some(a), Some(b)) => return self.constant(gcd(a, b)),
            (And, Some(a), Some(b)) => return self.constant(a & b),
            (Or, Some(a), Some(b)) => return self.constant(a | b),
            (Xor, Some(a), Some(b)) => return self.constant(a ^ b),
            (And | Or, ..) if self.node(a) == Node::Not(b) || self.node(b) == Node::Not(a) => {
                return if function == Or { TRUE } else { FALSE };
            }
            _ => {}
        }
        let corners = |apply: fn(i128, i128) -> i128| {
            let all = [apply(x.0, y.0), apply(x.0, y.1), apply(x.1, y.0), apply(x.1, y.1)];
            all.into_iter().fold((i128::MAX, i128::MIN), |(low, high), it| (low.min(it), high.max(it)))
        };
        let size = |(low, high): (i128, i128)| low.abs().max(high.abs());
        let range = match function {
            Add => corners(|a, b| a + b),
            Subtract => corners(|a, b| a - b),
            Multiply => corners(|a, b| a * b),
            Gcd => (0, size(x).max(size(y))),
            Min => corners(i128::min),
            Max => corners(i128::max),
            ShiftLeft => corners(|a, b| a << b),
            ShiftRight => corners(|a, b| a >> b),
            Quotient if y.0 > 0 || y.1 < 0 => corners(|a, b| a / b),
            Quotient if x.0 >= 0 && y.0 >= 0 => (0, x.1),
            Quotient => (-size(x), size(x)),
            Remainder => (x.0.max(1 - size(y)).min(0), x.1.min(size(y) - 1).max(0)),
            And if x.0 >= 0 && y.0 >= 0 => (0, x.1.min(y.1)),
            And if x.0 >= 0 || y.0 >= 0 => (0, if x.0 >= 0 { x.1 } else { y.1 }),
            And | Or | Xor => {
                let ones = (size(x).max(size(y)) as u128 + 1).next_power_of_two() as i128 - 1;
                (if x.0 >= 0 && y.0 >= 0 { 0 } else { !ones }, ones)
            }
        };
        self.add(Node::Binary(function, a, b), &[a, b], range)
    }

    pub fn offset(&mut self, value: Value, by: i64) -> Value {
        let by = self.constant(by);
        self.binary(Binary::Add, value, by)
    }

    pub fn not(&mut self, truth: Value) -> Value {
        match self.node(truth) {
            Node::Constant(constant) => self.constant(1 - constant),
            Node::Not(inner) => inner,
            _ => self.add(Node::Not(truth), &[truth], (0, 1)),
        }
    }

    pub fn all(&mut self, truths: &[Value]) -> Value {
        truths.iter().fold(TRUE, |all, &truth| self.binary(Binary::And, all, truth))
    }

    pub fn less(&mut self, a: Value, b: Value) -> Value {
        let (x, y) = (self.range(a), self.range(b));
        if x.1 < y.0 {
            TRUE
        } else if x.0 >= y.1 || a == b {
            FALSE
        } else if x.0 == x.1 {
            let next = self.constant(x.0 + 1);
            let at_most = self.less(b, next);
            self.not(at_most)
        } else {
            self.add(Node::Less(a, b), &[a, b], (0, 1))
        }
    }

    pub fn equal(&mut self, a: Value, b: Value) -> Value {
        let (a, b) = if (self.generator(a), a) < (self.generator(b), b) { (b, a) } else { (a, b) };
        let (x, y) = (self.range(a), self.range(b));
        if a == b {
            TRUE
        } else if x.1 < y.0 || y.1 < x.0 {
            FALSE
        } else {
            self.add(Node::Equal(a, b), &[a, b], (0, 1))
        }
    }

    pub fn relate(&mut self, relation: Relation, a: Value, b: Value) -> Value {
        let truth = match relation {
            Relation::Equal | Relation::NotEqual => self.equal(a, b),
            Relation::Less | Relation::AtLeast => self.less(a, b),
            Relation::Greater | Relation::AtMost => self.less(b, a),
        };
        if matches!(relation, Relation::Equal | Relation::Less | Relation::Greater) {
            truth
        } else {
            self.not(truth)
        }
    }

    pub fn select(&mut self, truth: Value, a: Value, b: Value) -> Value {
        match self.node(truth) {
            _ if truth == TRUE || a == b => a,
            _ if truth == FALSE => b,
            Node::Not(inner) => self.select(inner, b, a),
            _ => {
                let (x, y) = (self.bounds(a), self.bounds(b));
                self.add(Node::Select(truth, a, b), &[truth, a, b], (x.0.min(y.0), x.1.max(y.1)))
            }
        }
    }

    /// An entry of a table, whose indices must include every one that a living lane has.
    pub fn look_up(&mut self, entries: &[i64], index: Value) -> Value {
        let (low, high) = self.range(index);
        let last = high.clamp(0, entries.len() as i64 - 1) as usize;
        let first = (low.max(0) as usize).min(last);
        let (used, index) = (&entries[first..=last], self.within(index, first as i64, last as i64));
        let stride = used.get(1).map_or(0, |second| second - used[0]);
        if used.windows(2).all(|pair| pair[1] - pair[0] == stride) {
            let (position, stride) = (self.offset(index, -(first as i64)), self.constant(stride));
            let distance = self.binary(Binary::Multiply, position, stride);
            return self.offset(distance, used[0]);
        }
        let range = used.iter().fold((i64::MAX, i64::MIN), |(low, high), &it| (low.min(it), high.max(it)));
        // A dead lane may read any entry, and a truth must be 0 or 1 there too.
        let kept: Vec<i64> = entries[..=last].iter().map(|&entry| entry.clamp(range.0, range.1)).collect();
        let table = *self.table_numbers.entry(kept).or_insert_with_key(|kept| {
            self.tables.push(kept.clone());
            self.tables.len() - 1
        });
        self.add(Node::LookUp { table, index }, &[index], (range.0.into(), range.1.into()))
    }

    /// The value whose position is a lane's row.
    pub fn pick(&mut self, row: Value, values: &[Value]) -> Value {
        if let Some(entries) = values.iter().map(|&value| self.as_constant(value)).collect::<Option<Vec<_>>>()
        {
            return self.look_up(&entries, row);
        }
        let mut picked = values[values.len() - 1];
        for position in (1..values.len()).rev().filter(|&position| values[position - 1] != values[position]) {
            let boundary = self.constant(position as i64);
            let is_before = self.less(row, boundary);
            picked = self.select(is_before, values[position - 1], picked);
        }
        picked
    }

    /// An arithmetic function. The caller rules out a zero divisor.
    pub fn function(&mut self, function: Function, a: Value, b: Value) -> Option<Value> {
        let minus_one = self.constant(-1);
        let direct = match function {
            Function::Identity => return Some(a),
            Function::Negate => return Some(self.binary(Binary::Multiply, a, minus_one)),
            Function::Complement => return Some(self.binary(Binary::Xor, a, minus_one)),
            Function::Absolute => {
                let negated = self.binary(Binary::Multiply, a, minus_one);
                let larger = self.binary(Binary::Max, a, negated);
                return Some(self.within(larger, 0, i64::MAX));
            }
            Function::Sign => {
                let capped = self.binary(Binary::Min, a, TRUE);
                return Some(self.binary(Binary::Max, capped, minus_one));
            }
            Function::Power => {
                let exponent = self.as_constant(b).filter(|exponent| (0..62).contains(exponent))?;
                return Some((0..exponent).fold(TRUE, |power, _| self.binary(Binary::Multiply, power, a)));
            }
            Function::FloorQuotient | Function::Modulo => return Some(self.floored(function, a, b)),
            Function::ShiftLeft | Function::ShiftRight if self.range(b).0 < 0 || self.range(b).1 > 62 => {
                return None;
            }
            Function::ShiftLeft => Binary::ShiftLeft,
            Function::ShiftRight => Binary::ShiftRight,
            Function::Add => Binary::Add,
            Function::Subtract => Binary::Subtract,
            Function::Multiply => Binary::Multiply,
            Function::Quotient => Binary::Quotient,
            Function::Remainder => Binary::Remainder,
            Function::Gcd => Binary::Gcd,
            Function::Min => Binary::Min,
            Function::Max => Binary::Max,
            Function::And => Binary::And,
            Function::Or => Binary::Or,
            Function::Xor => Binary::Xor,
        };
        Some(self.binary(direct, a, b))
    }

    fn floored(&mut self, function: Function, a: Value, b: Value) -> Value {
        let remainder = self.binary(Binary::Remainder, a, b);
        let is_negative = self.less(b, FALSE);
        let (above, below) = (self.less(FALSE, remainder), self.less(remainder, FALSE));
        let rounds_down = self.select(is_negative, above, below);
        if function == Function::FloorQuotient {
            let quotient = self.binary(Binary::Quotient, a, b);
            return self.binary(Binary::Subtract, quotient, rounds_down);
        }
        let (correction, (low, high)) = (self.select(rounds_down, b, FALSE), self.range(b));
        let modulo = self.binary(Binary::Add, remainder, correction);
        self.within(modulo, (low + 1).min(0), (high - 1).max(0))
    }

    /// A truth as a comparison of two values, and the outcomes that it allows: less, equal and greater as bits.
    fn as_comparison(&self, truth: Value) -> (Value, Value, u8) {
        match self.node(truth) {
            Node::Less(a, b) => (a, b, 0b001),
            Node::Equal(a, b) => (a, b, 0b010),
            Node::Not(inner) => {
                let (a, b, outcomes) = self.as_comparison(inner);
                (a, b, outcomes ^ 0b111)
            }
            _ => (truth, FALSE, 0b101),
        }
    }

    /// Whether two truths are seen at a glance never to hold together.
    pub fn excludes(&self, first: Value, second: Value) -> bool {
        let ((a, b, these), (c, d, those)) = (self.as_comparison(first), self.as_comparison(second));
        let interval = |bound: Value, outcomes: u8| {
            let bound = self.as_constant(bound)?;
            let low = if outcomes & 0b001 != 0 { i64::MIN } else { bound };
            Some((low, if outcomes & 0b100 != 0 { i64::MAX } else { bound - i64::from(outcomes == 0b001) }))
        };
        if (a, b) == (c, d) {
            these & those == 0
        } else if (a, b) == (d, c) {
            these & those.reverse_bits() >> 5 == 0
        } else {
            a == c && interval(b, these).zip(interval(d, those)).is_some_and(|(x, y)| x.1 < y.0 || y.1 < x.0)
        }
    }
}
