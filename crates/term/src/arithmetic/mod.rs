//! Evaluation of arithmetic expressions. A term and its postfix program run through the same `apply`,
//! from left to right, so they give the same value and the same first error.

mod big;
mod float;
mod function;
mod general;
mod in_place;
mod integer;
mod limbs;
mod operand;
mod power;
mod random;
mod rational;
mod scalar;

pub use big::push_decimal;
pub use float::to_float;
pub use function::Function;
pub use in_place::IntegerStep;
pub use integer::floor_division;
pub use random::Random;

use crate::{Atoms, Cell, Dialect, Error, Functor, Heap, Number, Result, Scalar, View, WORD, atom};
use function::{Kind, Nullary, Unary};
use operand::Context;
use std::time::{SystemTime, UNIX_EPOCH};

/// The depth at which an expression is checked for cycles.
const SUSPICIOUS_DEPTH: usize = 1 << 12;
/// Sharing lets a small term stand for an astronomically large expression, and evaluation cannot be
/// interrupted. It may apply this many functions more than the heap could spell out.
const SHARED_STEPS: usize = 1 << 24;

/// A function that waits for the values of its arguments.
struct Frame {
    function: Function,
    /// The address of the next argument.
    next: usize,
    remaining: usize,
}

/// The state that evaluation needs.
#[derive(Default)]
pub struct Evaluator {
    pub random: Random,
    frames: Vec<Frame>,
    values: Vec<Number>,
}

impl Evaluator {
    /// The value of a term.
    #[inline]
    pub fn evaluate(
        &mut self,
        heap: &mut Heap,
        atoms: &Atoms,
        dialect: Dialect,
        term: Cell,
    ) -> Result<Number> {
        match heap.as_number(term).or_else(|| heap.evaluate_scalar(atoms, dialect, term).map(Number::from)) {
            Some(number) => Ok(number),
            None => self.evaluate_expression(&mut Context { heap, dialect }, atoms, term),
        }
    }

    /// Replaces a function's arguments, on top of the stack, by its value.
    #[inline]
    pub fn apply(
        &mut self,
        heap: &mut Heap,
        dialect: Dialect,
        function: Function,
        stack: &mut Vec<Number>,
    ) -> Result<()> {
        Context { heap, dialect }.apply(&mut self.random, function, stack)
    }

    fn evaluate_expression(&mut self, context: &mut Context, atoms: &Atoms, root: Cell) -> Result<Number> {
        let Evaluator { random, frames, values } = self;
        frames.clear();
        values.clear();
        let mut steps = SHARED_STEPS + (context.heap.top - context.heap.base()) / WORD;
        let (mut term, mut finite) = (root, false);
        loop {
            match context.heap.view(term) {
                View::Int(value) => values.push(Number::Int(value)),
                View::Float(value) => values.push(Number::Float(value)),
                View::Var(_) => return Err(Error::instantiation()),
                View::Atom(name) => {
                    let function = context.function(atoms, Functor::new(name, 0))?;
                    frames.push(Frame { function, next: 0, remaining: 0 });
                }
                View::Compound(compound) => {
                    if frames.len() == SUSPICIOUS_DEPTH && !finite {
                        finite = context.heap.is_acyclic(root);
                        if !finite {
                            return Err(Error::type_error("expression", root).with_message("it is cyclic"));
                        }
                    }
                    steps = steps.checked_sub(1).ok_or_else(|| Error::resource("expression_size"))?;
                    let next = compound.arguments;
                    if compound.functor != Functor::LIST {
                        let function = context.function(atoms, compound.functor)?;
                        frames.push(Frame { function, next, remaining: compound.arity() });
                    } else if let Some(code) = context.singleton_code(atoms, term)? {
                        values.push(code);
                    } else {
                        frames.push(Frame {
                            function: Function(Kind::Unary(Unary::Identity)),
                            next,
                            remaining: 1,
                        });
                    }
                }
                View::Big | View::Rational | View::String => {
                    let heap = &*context.heap;
                    let value = heap.as_number(term).or_else(|| only_code(heap.as_string(term)?));
                    values.push(value.ok_or_else(|| Error::type_error("evaluable", term))?);
                }
            }
            term = loop {
                let Some(frame) = frames.last_mut() else { return Ok(pop(values)) };
                if frame.remaining > 0 {
                    (frame.next, frame.remaining) = (frame.next + WORD, frame.remaining - 1);
                    break context.heap.read(frame.next - WORD);
                }
                context.apply(random, frame.function, values)?;
                frames.pop();
            };
        }
    }
}

#[inline(always)]
fn pop(stack: &mut Vec<Number>) -> Number {
    stack.pop().expect("a function's arguments are on the stack")
}

/// The code of a text of one character.
fn only_code(text: &str) -> Option<Number> {
    text.parse::<char>().ok().map(|character| Number::Int(u32::from(character).into()))
}

impl Context<'_> {
    #[inline(always)]
    fn function(&mut self, atoms: &Atoms, functor: Functor) -> Result<Function> {
        Function::lookup(atoms, functor).ok_or_else(|| self.not_evaluable(functor))
    }

    #[cold]
    fn not_evaluable(&mut self, functor: Functor) -> Error {
        self.heap.indicator(functor).map_or_else(|full| full, |name| Error::type_error("evaluable", name))
    }

    /// Checks that a list has one element, and gives its code if that is a character.
    fn singleton_code(&mut self, atoms: &Atoms, list: Cell) -> Result<Option<Number>> {
        match self.heap.matching(list, atom::DOT) {
            Some([head, Cell::NIL]) => Ok(head.as_atom().and_then(|name| only_code(atoms.name(name)))),
            _ => Err(self.not_evaluable(Functor::LIST)),
        }
    }

    #[inline(always)]
    fn apply(&mut self, random: &mut Random, function: Function, stack: &mut Vec<Number>) -> Result<()> {
        // The commonest cases change the stack in place, with no number to move or drop.
        let done = match (function.0, stack.as_mut_slice()) {
            (Kind::Binary(_) | Kind::Integral(_), [.., a @ (Number::Int(_) | Number::Float(_)), b]) => {
                let operands = Scalar::of(a).zip(Scalar::of(b));
                let value =
                    operands.and_then(|(a, b)| self.heap.apply_to_scalars(function, self.dialect, a, b));
                value.map(|value| std::mem::forget(std::mem::replace(a, value.into())))
            }
            _ => None,
        };
        match done {
            Some(()) => stack.truncate(stack.len() - 1),
            None => self.value(random, function, stack).map(|value| stack.push(value))?,
        }
        Ok(())
    }

    #[inline(never)]
    fn value(&mut self, random: &mut Random, function: Function, stack: &mut Vec<Number>) -> Result<Number> {
        match function.0 {
            Kind::Nullary(function) => nullary(random, function),
            Kind::Unary(function) => self.unary(random, function, pop(stack)),
            Kind::Rounding(function) => self.rounding(function, pop(stack)),
            Kind::Real(function) => float::real(function, &pop(stack)),
            Kind::Binary(function) => {
                let (b, a) = (pop(stack), pop(stack));
                self.binary(function, a, b)
            }
            Kind::Integral(function) => {
                let (b, a) = (pop(stack), pop(stack));
                self.integral(function, a, b)
            }
            Kind::ModularPower => {
                let (modulus, exponent, base) = (pop(stack), pop(stack), pop(stack));
                self.modular_power(base, exponent, modulus)
            }
        }
    }
}

fn nullary(random: &mut Random, function: Nullary) -> Result<Number> {
    Ok(match function {
        Nullary::Pi => Number::Float(std::f64::consts::PI),
        Nullary::E => Number::Float(std::f64::consts::E),
        Nullary::Infinity => Number::Float(f64::INFINITY),
        Nullary::NotANumber => Number::Float(f64::NAN),
        Nullary::Epsilon => Number::Float(f64::EPSILON),
        Nullary::MaxInteger => Number::Int(i64::MAX),
        Nullary::MinInteger => Number::Int(i64::MIN),
        Nullary::MaxTagged => Number::Int(Cell::MAX_INT),
        Nullary::MinTagged => Number::Int(Cell::MIN_INT),
        Nullary::RandomFloat => Number::Float(random.fraction()),
        Nullary::CpuTime => Number::Float(
            cpu_time::ProcessTime::try_now().map_err(Error::system)?.as_duration().as_secs_f64(),
        ),
        Nullary::RealTime => {
            Number::Int(SystemTime::now().duration_since(UNIX_EPOCH).map_err(Error::system)?.as_secs() as i64)
        }
    })
}
