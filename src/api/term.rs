//! A term that Rust owns. It is immutable, a clone shares its parts, and nothing here recurses over it.

use compact_str::CompactString;
use dashu_int::IBig;
use dashu_ratio::RBig;
use ronri_term::Number;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

const NIL: &str = "[]";
const CONS: &str = ".";

/// A Prolog term, which belongs to no engine. Cloning one is cheap.
///
/// Numbers, text and vectors convert with `into()`, and text becomes an atom. [`Term::view`] takes a term
/// apart, and [`Term::to`] and [`Term::from_value`] convert through serde. A term prints as `writeq/1`
/// shows it, and `==` is Prolog's `==`.
///
/// ```
/// use ronri::Term;
///
/// let term = Term::compound("-", ["Tom".into(), vec![1, 2].into()]);
/// assert_eq!(term.to_string(), "'Tom'-[1,2]");
/// ```
#[derive(Clone)]
pub struct Term(pub(super) Node);

#[derive(Clone)]
pub(super) enum Node {
    Variable(usize),
    Atom(CompactString),
    Integer(i64),
    /// Never one that fits `Integer`, and in the fewest bytes.
    BigInteger(Arc<[u8]>),
    /// In lowest terms, and never whole.
    Rational(Arc<[Term; 2]>),
    Float(f64),
    String(Arc<str>),
    /// Never empty.
    List(Arc<Parts>),
    /// Never without arguments, and never a proper list.
    Compound(Arc<Parts>),
}

pub(super) struct Parts {
    pub name: CompactString,
    pub items: Vec<Term>,
}

impl Drop for Parts {
    fn drop(&mut self) {
        while let Some(item) = self.items.pop() {
            if let Node::List(parts) | Node::Compound(parts) = item.0
                && let Some(mut parts) = Arc::into_inner(parts)
            {
                self.items.append(&mut parts.items);
            }
        }
    }
}

/// What a [`Term`] is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum View<'a> {
    /// An unbound variable. Within an answer or a call, equal numbers mean the same variable.
    Variable(usize),
    /// An atom other than `[]`.
    Atom(&'a str),
    /// An integer that fits 64 bits.
    Integer(i64),
    /// Any other integer, in two's complement with the least significant byte first.
    BigInteger(&'a [u8]),
    /// The numerator and the denominator of a rational number that is not whole.
    Rational(&'a Term, &'a Term),
    /// A float.
    Float(f64),
    /// A string.
    String(&'a str),
    /// A proper list, which may be empty.
    List(&'a [Term]),
    /// The name and the arguments of any other compound term. A partial list is nested `'.'/2` terms.
    Compound(&'a str, &'a [Term]),
}

impl Term {
    /// The atom with this name.
    pub fn atom(name: &str) -> Term {
        Term(Node::Atom(name.into()))
    }

    /// The string with this text.
    pub fn string(text: &str) -> Term {
        Term(Node::String(text.into()))
    }

    /// An unbound variable. Among the parameters of one query, equal numbers mean the same variable.
    pub fn variable(number: usize) -> Term {
        Term(Node::Variable(number))
    }

    /// The term `name(arguments...)`, or the atom if there are no arguments.
    pub fn compound(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        let items: Vec<Term> = arguments.into_iter().collect();
        match &items[..] {
            [] => Term::atom(name),
            [head, tail]
                if name == CONS
                    && let View::List(rest) = tail.view() =>
            {
                std::iter::once(head).chain(rest).cloned().collect()
            }
            _ => Term(Node::Compound(Arc::new(Parts { name: name.into(), items }))),
        }
    }

    /// An integer of any size, from two's complement with the least significant byte first.
    ///
    /// ```
    /// let term = ronri::Term::big_integer(&[0, 0, 0, 0, 0, 0, 0, 0, 1]);
    /// assert_eq!(term.to_string(), "18446744073709551616");
    /// ```
    pub fn big_integer(bytes: &[u8]) -> Term {
        Term::from_number(IBig::from_le_bytes(bytes).into())
    }

    /// The exact quotient of two integers, unless one is no integer or the denominator is 0.
    ///
    /// ```
    /// use ronri::Term;
    ///
    /// assert_eq!(Term::rational(&6.into(), &3.into()), Some(2.into()));
    /// assert_eq!(Term::rational(&6.into(), &0.into()), None);
    /// ```
    pub fn rational(numerator: &Term, denominator: &Term) -> Option<Term> {
        let (numerator, denominator) = (numerator.whole()?, denominator.whole()?);
        let quotient = (!denominator.is_zero()).then(|| RBig::from_parts_signed(numerator, denominator))?;
        Some(Term::from_number(quotient.into()))
    }

    /// What this term is, with its parts.
    ///
    /// ```
    /// use ronri::{Term, View};
    ///
    /// let term = Term::compound("point", [1.into(), 2.into()]);
    /// let View::Compound("point", [x, _]) = term.view() else { panic!() };
    /// assert_eq!(x.view(), View::Integer(1));
    /// ```
    pub fn view(&self) -> View<'_> {
        match &self.0 {
            Node::Variable(number) => View::Variable(*number),
            Node::Atom(name) if name == NIL => View::List(&[]),
            Node::Atom(name) => View::Atom(name),
            Node::Integer(value) => View::Integer(*value),
            Node::BigInteger(bytes) => View::BigInteger(bytes),
            Node::Rational(parts) => View::Rational(&parts[0], &parts[1]),
            Node::Float(value) => View::Float(*value),
            Node::String(text) => View::String(text),
            Node::List(parts) => View::List(&parts.items),
            Node::Compound(parts) => View::Compound(&parts.name, &parts.items),
        }
    }

    /// The name of an atom or the text of a string.
    pub(crate) fn text(&self) -> Option<&str> {
        match &self.0 {
            Node::Atom(name) => Some(name),
            Node::String(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn whole(&self) -> Option<IBig> {
        match &self.0 {
            Node::Integer(value) => Some((*value).into()),
            Node::BigInteger(bytes) => Some(IBig::from_le_bytes(bytes)),
            _ => None,
        }
    }

    pub(super) fn number(&self) -> Option<Number> {
        Some(match &self.0 {
            Node::Integer(value) => Number::Int(*value),
            Node::Float(value) => Number::Float(*value),
            Node::Rational(parts) => RBig::from_parts_signed(parts[0].whole()?, parts[1].whole()?).into(),
            _ => self.whole()?.into(),
        })
    }

    pub(super) fn from_number(number: Number) -> Term {
        Term(match number {
            Number::Int(value) => Node::Integer(value),
            Number::Float(value) => Node::Float(value),
            Number::Big(value) => Node::BigInteger(value.to_le_bytes().into()),
            Number::Rational(value) => {
                let (numerator, denominator) = value.into_parts();
                let parts = [numerator, denominator.into()].map(|part| Term::from_number(part.into()));
                Node::Rational(Arc::new(parts))
            }
        })
    }

    /// The term without its parts, and those parts.
    fn split(&self) -> (Label<'_>, &[Term]) {
        match &self.0 {
            Node::Variable(number) => (Label::Variable(*number), &[]),
            Node::Atom(name) => (Label::Functor(name, 0), &[]),
            Node::Integer(value) => (Label::Integer(*value), &[]),
            Node::BigInteger(bytes) => (Label::BigInteger(bytes), &[]),
            Node::Rational(parts) => (Label::Rational, &parts[..]),
            Node::Float(value) => {
                (Label::Float(if value.is_nan() { f64::NAN } else { *value }.to_bits()), &[])
            }
            Node::String(text) => (Label::String(text), &[]),
            Node::List(parts) => (Label::List(parts.items.len()), &parts.items),
            Node::Compound(parts) => (Label::Functor(&parts.name, parts.items.len()), &parts.items),
        }
    }
}

#[derive(PartialEq, Eq, Hash)]
enum Label<'a> {
    Variable(usize),
    Functor(&'a str, usize),
    Integer(i64),
    BigInteger(&'a [u8]),
    Rational,
    Float(u64),
    String(&'a str),
    List(usize),
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        let (mut next, mut pending) = (Some((self, other)), Vec::new());
        while let Some((left, right)) = next {
            let (left, right) = (left.split(), right.split());
            if left.0 != right.0 {
                return false;
            } else if !std::ptr::eq(left.1, right.1) {
                pending.extend(left.1.iter().zip(right.1));
            }
            next = pending.pop();
        }
        true
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let (mut next, mut pending) = (Some(self), Vec::new());
        while let Some((label, parts)) = next.map(Term::split) {
            label.hash(state);
            pending.extend(parts);
            next = pending.pop();
        }
    }
}

macro_rules! conversions {
    ($($documentation:literal $($type:ty),+ => |$value:ident| $term:expr;)*) => {$($(
        #[doc = $documentation]
        impl From<$type> for Term {
            fn from($value: $type) -> Term {
                $term
            }
        }
    )+)*};
}

conversions! {
    "An integer." i8, i16, i32, u8, u16, u32 => |value| i64::from(value).into();
    "An integer." i64 => |value| Term(Node::Integer(value));
    "An integer." u64, usize, isize, i128, u128 => |value| Term::from_number(IBig::from(value).into());
    "A float." f32 => |value| f64::from(value).into();
    "A float." f64 => |value| Term(Node::Float(value));
    "The atom `true` or `false`." bool => |value| Term::atom(if value { "true" } else { "false" });
    "An atom of one character." char => |value| Term::atom(value.encode_utf8(&mut [0; 4]));
    "An atom." &str, &String, String => |text| Term(Node::Atom(text.into()));
    "The same term." &Term => |term| term.clone();
}

/// A list.
impl<T: Into<Term>> FromIterator<T> for Term {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Term {
        let items: Vec<Term> = items.into_iter().map(T::into).collect();
        if items.is_empty() {
            return Term::atom(NIL);
        }
        Term(Node::List(Arc::new(Parts { name: CompactString::const_new(CONS), items })))
    }
}

/// A list.
impl<T: Into<Term>> From<Vec<T>> for Term {
    fn from(items: Vec<T>) -> Term {
        items.into_iter().collect()
    }
}

/// A list.
impl<T: Into<Term>, const N: usize> From<[T; N]> for Term {
    fn from(items: [T; N]) -> Term {
        items.into_iter().collect()
    }
}
