//! One call of a routine: terms to a frame and buffers, and back. No error is left for after the call
//! that could have been raised before it.

use crate::arrays::{self, Shape};
use crate::convention::{self, Entry, LONG, SHORT};
use crate::declaration::{Direct, Extent, Flow, Parameter, Signature};
use crate::language::Language;
use crate::linking;
use crate::scalar::{Names, Scalar};
use crate::storage::{self, Hole, Type};
use ronri_builtins::{Array, io};
use ronri_machine::{FromTerm, Machine, Outcome};
use ronri_term::{Cell, Compound, Error, Formal, Heap, Result, atom};
use std::sync::Arc;

pub struct Routine {
    pub signature: Signature,
    pub entry: Entry,
    pub names: Names,
}

/// Says which argument an error is about.
#[cold]
fn blame(error: Error, index: usize) -> Error {
    let message = error.message().map_or(String::new(), |text| format!(": {text}"));
    error.with_message(format!("argument {}{message}", index + 1))
}

/// Keeps only a type error. A result that is bound to another value of its type just does not unify.
fn check_type<T>(stored: Result<T>) -> Result<()> {
    stored.err().filter(|error| matches!(error.formal(), Formal::Type(..))).map_or(Ok(()), Err)
}

#[inline]
fn check_result(heap: &Heap, names: Names, scalar: Scalar, cell: Cell) -> Result<()> {
    if cell.is_var() { Ok(()) } else { check_type(scalar.word(heap, names, cell)) }
}

/// Bytes that are 0 at first, and aligned for any type.
struct Buffer {
    bytes: Vec<u8>,
    start: usize,
}

impl Buffer {
    fn new(m: &Machine, size: usize) -> Result<Buffer> {
        const ALIGNMENT: usize = 16;
        if size > m.size_limit() {
            return Err(Error::resource("memory"));
        }
        let bytes = vec![0; size + ALIGNMENT];
        Ok(Buffer { start: bytes.as_ptr().addr().wrapping_neg() % ALIGNMENT, bytes })
    }

    fn bytes(&mut self) -> &mut [u8] {
        &mut self.bytes[self.start..]
    }
}

/// One value or an array of them, as it lies in memory.
pub struct Layout<'a> {
    element: &'a Type,
    shape: Option<Shape>,
    by_columns: bool,
}

impl<'a> Layout<'a> {
    /// The layout that a parameter declares, given the head that its extents refer to.
    pub fn declared(
        m: &mut Machine,
        element: &'a Type,
        extents: &[Extent],
        head: Compound,
    ) -> Result<Layout<'a>> {
        let value = |extent: &Extent| match *extent {
            Extent::Fixed(size) => Ok(size),
            Extent::Argument(index) => {
                let argument = m.heap.argument(head, index);
                usize::from_term(
                    m,
                    m.heap.matching(argument, atom::MINUS).map_or(argument, |[given, _]| given),
                )
            }
        };
        let extents = extents.iter().map(value).collect::<Result<Vec<_>>>()?;
        let shape = if extents.is_empty() { None } else { Some(Shape::new(m, extents)?) };
        Ok(Layout { element, shape, by_columns: false })
    }

    pub fn size(&self) -> usize {
        self.element.size().saturating_mul(self.shape.as_ref().map_or(1, Shape::count))
    }

    /// The offset of each element, in row order.
    fn offsets(&self) -> impl Iterator<Item = usize> {
        let (count, size) = (self.shape.as_ref().map_or(1, Shape::count), self.element.size());
        (0..count)
            .map(move |index| size * self.shape.as_ref().map_or(0, |it| it.position(index, self.by_columns)))
    }

    /// Unifies a term with the contents of memory, or assigns them to it if it is an array.
    pub fn deliver(&self, m: &mut Machine, names: Names, bytes: &[u8], target: Cell) -> Outcome {
        let values = self.offsets().map(|offset| self.element.load(m, names, &bytes[offset..]));
        let values = values.collect::<Result<Vec<_>>>()?;
        let Some(shape) = &self.shape else { return m.unify(target, values[0]) };
        let Some(array) = Array::read(&m.heap, target).filter(|it| it.data.arity() == values.len()) else {
            return shape.nest(m, values).and_then(|lists| m.unify(target, lists));
        };
        for (offset, value) in values.into_iter().enumerate() {
            array.assign(&mut m.heap, offset, value)?;
        }
        Ok(true)
    }
}

/// What an argument receives after the call.
enum Receiver<'a> {
    Nothing,
    Holes(Vec<Hole<'a>>),
    Whole(Cell, Layout<'a>),
    String(Cell),
    Returned(Cell, Option<Scalar>),
}

/// An argument that is ready for the call. Its word is its buffer's address if it has one.
struct Prepared<'a> {
    word: u64,
    length: usize,
    buffer: Option<Buffer>,
    receiver: Receiver<'a>,
}

impl<'a> Prepared<'a> {
    fn value(word: u64, receiver: Receiver<'a>) -> Prepared<'a> {
        Prepared { word, length: 0, buffer: None, receiver }
    }

    fn reference(buffer: Buffer, length: usize, receiver: Receiver<'a>) -> Prepared<'a> {
        Prepared { word: 0, length, buffer: Some(buffer), receiver }
    }
}

/// The term for the C string at an address. The text `null` is a string, to tell it from a null pointer.
pub fn string_term(m: &mut Machine, names: Names, address: u64) -> Result<Cell> {
    if address == 0 {
        return Ok(names.null.into());
    }
    match storage::decode(&convention::string_at(address))? {
        "null" => m.heap.string("null"),
        text => m.term(text),
    }
}

impl Routine {
    /// Calls a routine that needs no buffers. Nothing is allocated but the result.
    #[inline(always)]
    pub fn call_directly(&self, direct: &Direct, heap: &mut Heap, head: Compound) -> Outcome {
        let mut frame = [0; SHORT];
        for &(index, scalar, place) in &direct.values {
            let word = scalar.word(heap, self.names, heap.argument(head, index));
            frame[place % SHORT] = word.map_err(|error| blame(error, index))?;
        }
        let Some((index, scalar)) = direct.result else {
            self.entry.call_short(&frame, false);
            return Ok(true);
        };
        let target = heap.argument(head, index);
        check_result(heap, self.names, scalar, target).map_err(|error| blame(error, index))?;
        let value = scalar.term(heap, self.names, self.entry.call_short(&frame, scalar.is_float()))?;
        if target.is_var() {
            heap.bind(target, value);
            return Ok(true);
        }
        Ok(heap.unify(target, value))
    }

    #[inline(never)]
    pub fn call(self: Arc<Self>, m: &mut Machine, head: Compound) -> Outcome {
        let (mut frame, mut arguments, mut returns_float) = ([0; LONG], Vec::new(), false);
        for (index, placed) in self.signature.parameters.iter().enumerate() {
            let prepared = self.prepare(m, &placed.parameter, head, m.heap.argument(head, index));
            arguments.push(prepared.map_err(|error| blame(error, index))?);
        }
        for (placed, argument) in self.signature.parameters.iter().zip(&mut arguments) {
            if let Receiver::Returned(_, scalar) = argument.receiver {
                returns_float = scalar.is_some_and(Scalar::is_float);
                continue;
            }
            let address =
                argument.buffer.as_mut().map(|it| it.bytes().as_mut_ptr().expose_provenance() as u64);
            frame[placed.place] = address.unwrap_or(argument.word);
            if let Some(place) = placed.length_place {
                frame[place] = argument.length as u64;
            }
        }
        let result = if self.signature.language == Language::Cobol {
            // DISPLAY writes at once, and must not overtake what Prolog has written.
            io::flush(m, io::StreamId::OUTPUT)?;
            let _only_caller = linking::lock_cobol();
            self.entry.call_long(&frame, returns_float)
        } else {
            self.entry.call_long(&frame, returns_float)
        };
        // A returned string may lie in any of the buffers, so they all live to the end.
        for (index, argument) in arguments.iter_mut().enumerate() {
            if !self.receive(m, argument, result).map_err(|error| blame(error, index))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn prepare<'a>(
        &self,
        m: &mut Machine,
        parameter: &'a Parameter,
        head: Compound,
        cell: Cell,
    ) -> Result<Prepared<'a>> {
        let is_fortran = self.signature.language == Language::Fortran;
        if matches!(parameter, Parameter::OutString | Parameter::ReturnString) && !cell.is_var() {
            check_type(storage::text(m, cell, false))?;
        }
        Ok(match parameter {
            Parameter::Value(scalar) => {
                let word = scalar.word(&m.heap, self.names, cell)?;
                Prepared { length: scalar.size(), ..Prepared::value(word, Receiver::Nothing) }
            }
            &Parameter::Return(scalar) => {
                check_result(&m.heap, self.names, scalar, cell)?;
                Prepared::value(0, Receiver::Returned(cell, Some(scalar)))
            }
            Parameter::ReturnString => Prepared::value(0, Receiver::Returned(cell, None)),
            Parameter::OutString => {
                Prepared::reference(Buffer::new(m, size_of::<u64>())?, 0, Receiver::String(cell))
            }
            Parameter::String => {
                let text = storage::text(m, cell, !is_fortran)?;
                let mut buffer = Buffer::new(m, text.len() + 1)?;
                buffer.bytes()[..text.len()].copy_from_slice(text.as_bytes());
                Prepared::reference(buffer, text.len(), Receiver::Nothing)
            }
            Parameter::Reference(flow, element) => {
                let (given, target) = ends(m, *flow, cell)?;
                self.fill(m, *flow, Layout { element, shape: None, by_columns: false }, &[given], target)?
            }
            Parameter::Array(flow, element, extents) => {
                let (given, mut target) = ends(m, *flow, cell)?;
                let mut layout =
                    Layout { by_columns: is_fortran, ..Layout::declared(m, element, extents, head)? };
                let mut elements = Vec::new();
                if given.is_var()
                    && layout.shape.is_some()
                    && matches!((flow, target), (Flow::Out, _) | (Flow::Either, None))
                {
                    target = Some(given);
                } else {
                    let (shape, found) = arrays::flatten(m, given)?;
                    layout.shape.iter().try_for_each(|declared| shape.check(declared, given))?;
                    (layout.shape, elements) = (Some(shape), found);
                }
                self.fill(m, *flow, layout, &elements, target)?
            }
        })
    }

    /// Makes the buffer for some elements. The target, if any, receives the whole of it afterwards.
    fn fill<'a>(
        &self,
        m: &mut Machine,
        flow: Flow,
        layout: Layout<'a>,
        elements: &[Cell],
        target: Option<Cell>,
    ) -> Result<Prepared<'a>> {
        let cleared = |m: &Machine| -> Result<Buffer> {
            let mut buffer = Buffer::new(m, layout.size())?;
            if !matches!(layout.element, Type::Scalar(_)) {
                layout.offsets().for_each(|offset| layout.element.clear(&mut buffer.bytes()[offset..]));
            }
            Ok(buffer)
        };
        let (mut buffer, mut holes) = (cleared(m)?, Vec::new());
        let stored = elements.iter().zip(layout.offsets()).try_for_each(|(&cell, offset)| {
            layout.element.store(m, self.names, cell, (buffer.bytes(), offset), &mut holes)
        });
        if flow == Flow::Out {
            check_type(stored)?;
            buffer = cleared(m)?;
        } else if stored.map(|()| !holes.is_empty() && (flow != Flow::Either || target.is_some()))? {
            return Err(Error::instantiation());
        }
        let length = layout.element.size();
        let receiver = target.map_or(Receiver::Holes(holes), |target| Receiver::Whole(target, layout));
        Ok(Prepared::reference(buffer, length, receiver))
    }

    fn receive(&self, m: &mut Machine, argument: &mut Prepared, result: u64) -> Outcome {
        let bytes = argument.buffer.as_mut().map_or(&[][..], |buffer| buffer.bytes());
        let (target, value) = match &argument.receiver {
            Receiver::Nothing => return Ok(true),
            Receiver::Whole(target, layout) => return layout.deliver(m, self.names, bytes, *target),
            Receiver::Holes(holes) => {
                for &(variable, kind, offset) in holes {
                    let value = kind.load(m, self.names, &bytes[offset..])?;
                    if !m.heap.unify(variable, value) {
                        return Ok(false);
                    }
                }
                return Ok(true);
            }
            Receiver::String(target) => {
                let address = bytes.first_chunk().map_or(0, |&word| u64::from_ne_bytes(word));
                (target, string_term(m, self.names, address)?)
            }
            Receiver::Returned(target, None) => (target, string_term(m, self.names, result)?),
            Receiver::Returned(target, Some(scalar)) => {
                (target, scalar.term(&mut m.heap, self.names, result)?)
            }
        };
        m.unify(*target, value)
    }
}

/// The term that fills an argument's buffer, and the term that receives the whole buffer afterwards.
fn ends(m: &Machine, flow: Flow, cell: Cell) -> Result<(Cell, Option<Cell>)> {
    match (flow, m.heap.matching(cell, atom::MINUS)) {
        (Flow::InOut | Flow::Either, Some([before, after])) => Ok((before, Some(after))),
        (Flow::InOut, None) if Array::read(&m.heap, cell).is_none() => {
            Err(Error::expected("pair", cell).with_message("write Before-After"))
        }
        (Flow::InOut | Flow::Out, _) => Ok((cell, Some(cell))),
        (Flow::In | Flow::Either, _) => Ok((cell, None)),
    }
}
