//! Reads a declaration into what a call needs: how each argument travels, and its place in the frame.

use crate::arrays::MAX_RANK;
use crate::convention::{LONG, Places, SHORT};
use crate::language::{Language, module_symbol};
use crate::numeric::{Numeric, Usage};
use crate::scalar::Scalar;
use crate::storage::{Ending, Type};
use ronri_machine::{FromTerm, Machine};
use ronri_term::{Atom, Cell, Error, Functor, Result, Tag, atom};

/// The most types that one declaration may name, those inside records included.
const MAX_TYPES: usize = 4096;
const MAX_DEPTH: usize = 16;
const MAX_TEXT: usize = i32::MAX as usize;

/// Which way an argument that is passed by reference carries values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    In,
    Out,
    InOut,
    /// What is bound goes in, and what is unbound comes out.
    Either,
}

#[derive(Clone, Copy)]
pub enum Extent {
    Fixed(usize),
    /// The value of the argument with this index.
    Argument(usize),
}

pub enum Parameter {
    Value(Scalar),
    Reference(Flow, Type),
    /// The extents are empty if the argument decides them.
    Array(Flow, Type, Vec<Extent>),
    /// Text of any length.
    String,
    /// The address of a pointer that the routine sets to a C string.
    OutString,
    Return(Scalar),
    ReturnString,
}

/// A parameter, with its place in the frame and that of its hidden length.
pub struct Placed {
    pub parameter: Parameter,
    pub place: usize,
    pub length_place: Option<usize>,
}

/// A routine that takes and returns only values, which all fit a short frame.
pub struct Direct {
    /// The index, type and place of each argument.
    pub values: Vec<(usize, Scalar, usize)>,
    pub result: Option<(usize, Scalar)>,
}

pub struct Signature {
    pub functor: Functor,
    pub language: Language,
    pub parameters: Vec<Placed>,
    pub direct: Option<Direct>,
}

pub struct Declaration {
    pub module: Atom,
    pub signature: Signature,
    /// The symbols to look for, and the term that named them.
    pub symbols: Vec<String>,
    pub name: Cell,
}

/// The name and the dereferenced arguments of a term.
fn parts(m: &Machine, term: Cell, domain: &'static str) -> Result<(String, Vec<Cell>)> {
    let Some((functor, arguments)) = m.heap.as_callable(term) else {
        return Err(if term.is_var() { Error::instantiation() } else { Error::domain(domain, term) });
    };
    Ok((m.name(functor.name()).to_owned(), arguments.iter().map(|&it| m.heap.deref(it)).collect()))
}

fn refuse<T>(term: Cell, reason: &str) -> Result<T> {
    Err(Error::domain("foreign_type", term).with_message(reason))
}

/// Reads types for a language.
pub struct Reader<'a> {
    m: &'a mut Machine,
    language: Language,
    count: usize,
}

impl Reader<'_> {
    pub fn new(m: &mut Machine, language: Language) -> Reader<'_> {
        Reader { m, language, count: 0 }
    }

    fn size(&mut self, term: Cell, cell: Cell, range: std::ops::RangeInclusive<usize>) -> Result<usize> {
        let size = usize::from_term(self.m, cell)?;
        if range.contains(&size) {
            return Ok(size);
        }
        refuse(term, &format!("{size} is not from {} to {}", range.start(), range.end()))
    }

    fn fixed(&mut self, term: Cell, depth: usize) -> Result<Type> {
        self.count += 1;
        if depth > MAX_DEPTH || self.count > MAX_TYPES {
            return Err(Error::representation("foreign_type").with_message("the record is too large"));
        }
        let (name, arguments) = parts(self.m, term, "foreign_type")?;
        let is_c = self.language == Language::C;
        Ok(match (name.as_str(), &arguments[..]) {
            ("char", []) if !is_c => Type::Text(Ending::Blanks, 1),
            (name, []) if let Some(scalar) = Scalar::named(name) => Type::Scalar(scalar),
            ("char", &[length]) => Type::Text(
                if is_c { Ending::Nul } else { Ending::Blanks },
                self.size(term, length, 1..=MAX_TEXT)?,
            ),
            ("varying", &[length]) => {
                Type::Text(Ending::Counted, self.size(term, length, 1..=i16::MAX as usize)?)
            }
            (name, &[digits] | &[digits, _]) if let Some(usage) = Usage::named(name) => {
                let digits = self.size(term, digits, 1..=usage.max_digits())?;
                let scale = arguments.get(1).map_or(Ok(0), |&scale| self.size(term, scale, 0..=digits))?;
                Type::Numeric(Numeric { usage, digits, scale, is_signed: true })
            }
            ("unsigned", &[inner]) => match self.fixed(inner, depth + 1)? {
                Type::Numeric(numeric) => Type::Numeric(Numeric { is_signed: false, ..numeric }),
                Type::Scalar(Scalar::Signed { bytes }) => Type::Scalar(Scalar::Unsigned { bytes }),
                _ => return refuse(term, "only an integer or a decimal can be unsigned"),
            },
            ("record", [_, ..]) => {
                let fields =
                    arguments.iter().map(|&field| self.fixed(field, depth + 1)).collect::<Result<_>>()?;
                Type::record(fields, self.language != Language::Cobol)
            }
            ("string" | "array", _) if depth > 0 => {
                return refuse(term, "a field or an element has a fixed size");
            }
            _ => return Err(Error::domain("foreign_type", term)),
        })
    }

    fn extent(&mut self, term: Cell, arity: usize) -> Result<Extent> {
        let name = self.m.atom("arg");
        match self.m.heap.matching(term, name) {
            Some([position]) => Ok(Extent::Argument(self.size(term, position, 1..=arity)? - 1)),
            None => usize::from_term(self.m, term).map(Extent::Fixed),
        }
    }

    /// Reads a type that is passed by reference, in a head with so many arguments.
    pub fn reference(&mut self, flow: Flow, term: Cell, arity: usize) -> Result<Parameter> {
        let (name, arguments) = parts(self.m, term, "foreign_type")?;
        match (name.as_str(), &arguments[..]) {
            ("string", []) => match flow {
                Flow::In | Flow::Either => Ok(Parameter::String),
                Flow::Out if self.language == Language::C => Ok(Parameter::OutString),
                _ => refuse(term, "text that a routine writes needs a size, as in char(80)"),
            },
            ("array", &[element]) => Ok(Parameter::Array(flow, self.fixed(element, 1)?, Vec::new())),
            ("array", &[element, extents]) => {
                let extents =
                    if extents.tag() == Tag::List { self.m.heap.list_items(extents)? } else { vec![extents] };
                if extents.len() > MAX_RANK {
                    return refuse(term, "there are too many dimensions");
                }
                let extents = extents.into_iter().map(|it| self.extent(it, arity)).collect::<Result<_>>()?;
                Ok(Parameter::Array(flow, self.fixed(element, 1)?, extents))
            }
            _ => Ok(Parameter::Reference(flow, self.fixed(term, 0)?)),
        }
    }

    /// Reads a parameter, and says whether it is the routine's result.
    fn parameter(&mut self, term: Cell, arity: usize) -> Result<(Parameter, bool)> {
        let (name, arguments) = parts(self.m, term, "foreign_type")?;
        let is_c = self.language == Language::C;
        let parameter = match (name.as_str(), &arguments[..]) {
            ("in", &[inner]) => self.reference(Flow::In, inner, arity)?,
            ("out", &[inner]) => self.reference(Flow::Out, inner, arity)?,
            ("inout", &[inner]) => self.reference(Flow::InOut, inner, arity)?,
            ("value", &[inner]) => match self.fixed(inner, 0)? {
                Type::Scalar(scalar) => Parameter::Value(scalar),
                Type::Text(Ending::Blanks, 1) if self.language == Language::Fortran => {
                    Parameter::Value(Scalar::Character)
                }
                _ => return refuse(term, "this type cannot be passed by value"),
            },
            ("return", &[inner]) => match self.reference(Flow::In, inner, arity)? {
                Parameter::Reference(_, Type::Scalar(scalar)) => Parameter::Return(scalar),
                Parameter::String if is_c => Parameter::ReturnString,
                Parameter::Reference(_, text @ Type::Text(Ending::Blanks, _))
                    if self.language == Language::Fortran =>
                {
                    Parameter::Reference(Flow::Out, text)
                }
                _ => return refuse(term, "this type cannot be returned"),
            },
            _ => match self.reference(if is_c { Flow::In } else { Flow::Either }, term, arity)? {
                Parameter::Reference(_, Type::Scalar(scalar)) if is_c => Parameter::Value(scalar),
                Parameter::Reference(_, Type::Record { .. }) if is_c => {
                    return refuse(term, "C gets a record by address, through in/1, out/1 or inout/1");
                }
                other => other,
            },
        };
        Ok((parameter, name == "return"))
    }
}

impl Parameter {
    fn is_text(&self) -> bool {
        matches!(
            self,
            Parameter::String
                | Parameter::Value(Scalar::Character)
                | Parameter::Reference(_, Type::Text(Ending::Blanks, _))
                | Parameter::Array(_, Type::Text(Ending::Blanks, _), _)
        )
    }
}

/// Fortran takes the length of each text after all the arguments, and a text result before them.
fn place(language: Language, parameters: Vec<Parameter>, result: Option<usize>) -> (Vec<Placed>, Places) {
    let mut places = Places::default();
    let mut placed: Vec<_> =
        parameters.into_iter().map(|parameter| Placed { parameter, place: 0, length_place: None }).collect();
    if let Some(text) = result.map(|index| &mut placed[index]).filter(|it| it.parameter.is_text()) {
        (text.place, text.length_place) = (places.take(false), Some(places.take(false)));
    }
    for (_, argument) in placed.iter_mut().enumerate().filter(|(index, _)| Some(*index) != result) {
        argument.place = places.take(matches!(argument.parameter, Parameter::Value(it) if it.is_float()));
    }
    for text in placed.iter_mut().filter(|it| language == Language::Fortran && it.parameter.is_text()) {
        text.length_place.get_or_insert_with(|| places.take(false));
    }
    (placed, places)
}

fn direct(parameters: &[Placed]) -> Option<Direct> {
    let mut direct = Direct { values: Vec::new(), result: None };
    for (index, placed) in parameters.iter().enumerate() {
        match placed.parameter {
            Parameter::Value(scalar) if placed.length_place.is_none() => {
                direct.values.push((index, scalar, placed.place))
            }
            Parameter::Return(scalar) => direct.result = Some((index, scalar)),
            _ => return None,
        }
    }
    Some(direct)
}

fn signature(m: &mut Machine, language: Language, head: Cell) -> Result<Signature> {
    let (functor, _) = m.heap.as_callable(head).ok_or_else(|| Error::expected("callable", head))?;
    let types = parts(m, head, "callable")?.1;
    let (mut reader, mut parameters, mut result) = (Reader::new(m, language), Vec::new(), None);
    for (index, &term) in types.iter().enumerate() {
        let (parameter, is_result) = reader.parameter(term, types.len())?;
        if is_result && result.replace(index).is_some() {
            return refuse(term, "a routine returns one value");
        }
        parameters.push(parameter);
    }
    let (parameters, places) = place(language, parameters, result);
    if !places.fit(LONG) {
        return Err(Error::representation("foreign_arguments").with_message("the routine has too many"));
    }
    let direct = direct(&parameters).filter(|_| places.fit(SHORT) && language != Language::Cobol);
    Ok(Signature { functor, language, parameters, direct })
}

fn symbols(m: &mut Machine, language: Language, name: Cell) -> Result<Vec<String>> {
    let text = |m: &mut Machine, cell| Atom::from_term(m, cell).map(|name| m.name(name).to_owned());
    let exact = m.atom("symbol");
    if let Some([name]) = m.heap.matching(name, exact) {
        return Ok(vec![text(m, name)?]);
    }
    match m.heap.matching(name, atom::COLON).filter(|_| language == Language::Fortran) {
        Some([module, name]) => Ok(vec![module_symbol(&text(m, module)?, &text(m, name)?)]),
        None => Ok(language.symbols(&text(m, name)?)),
    }
}

impl FromTerm for Declaration {
    fn from_term(m: &mut Machine, term: Cell) -> Result<Declaration> {
        let (module, term) = m.strip_module(term)?;
        let (language, arguments) = parts(m, term, "foreign_declaration")?;
        let (Some(language), &[head] | &[head, _]) = (Language::named(&language), &arguments[..]) else {
            let advice = "write Language(Head, Routine), where Language is c, fortran, cobol or pli";
            return Err(Error::domain("foreign_declaration", term).with_message(advice));
        };
        let (module, head) = m.strip_module_in(module, head)?;
        let signature = signature(m, language, head)?;
        let name = arguments.get(1).copied().unwrap_or(signature.functor.name().into());
        Ok(Declaration { module, signature, symbols: symbols(m, language, name)?, name })
    }
}
