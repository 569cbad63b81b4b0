//! Mutable arrays. An array is the term `'$array'(Type, Dimensions, Data)`, where the arguments of `Data`
//! are the elements in row-major order.
//!
//! Unbound elements live outside `Data`, since assignment would otherwise overwrite the variable itself.
//! A program can forge the term, so only the arity of `Data` is trusted.

use super::structure::argument_list;
use super::{is_integer, optional_size};
use ronri_machine::{FromTerm, Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::arithmetic::to_float;
use ronri_term::{Atom, Cell, Compound, Error, Functor, Heap, ListEnd, Number, Result, Tag, WORD, atom};

/// What an array holds.
#[derive(Clone, Copy)]
enum Element {
    Integer,
    Float,
    Term,
}

impl Element {
    #[inline]
    fn named(name: Cell) -> Option<Element> {
        match name.as_atom()? {
            atom::INTEGER => Some(Element::Integer),
            atom::FLOAT => Some(Element::Float),
            atom::TERM => Some(Element::Term),
            _ => None,
        }
    }

    fn name(self) -> Atom {
        [atom::INTEGER, atom::FLOAT, atom::TERM][self as usize]
    }

    /// The term that is stored for a value.
    #[inline]
    fn admit(self, heap: &mut Heap, value: Cell) -> Result<Cell> {
        match self {
            Element::Term => Ok(value),
            Element::Integer if is_integer(heap, value) => Ok(value),
            Element::Integer => Err(Error::expected("integer", value)),
            Element::Float => match heap.as_number(value) {
                Some(Number::Float(_)) => Ok(value),
                Some(number) => heap.float(to_float(&number)?),
                None => Err(Error::expected("number", value)),
            },
        }
    }
}

impl FromTerm for Element {
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Element> {
        Atom::from_term(m, cell)?;
        Element::named(cell).ok_or_else(|| Error::domain("array_type", cell))
    }
}

/// The dimensions of a new array, given as a size or a list of sizes.
struct Shape {
    dimensions: Cell,
    size: usize,
}

impl FromTerm for Shape {
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Shape> {
        let extents = if cell.tag() == Tag::List { m.heap.list_items(cell)? } else { vec![cell] };
        let size = extents.iter().try_fold(1, |size: usize, &extent| -> Result<usize> {
            Ok(size.saturating_mul(optional_size(m, extent)?.ok_or_else(Error::instantiation)?))
        })?;
        m.heap.reserve(size)?;
        Ok(Shape { dimensions: m.heap.list(extents)?, size })
    }
}

/// An array on the heap.
#[derive(Clone, Copy)]
pub struct Array {
    element: Element,
    pub dimensions: Cell,
    /// Of arity 0 in an empty array.
    pub data: Compound,
}

impl FromTerm for Array {
    #[inline]
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Array> {
        Array::read(&m.heap, cell).ok_or_else(|| Error::expected("array", cell))
    }
}

impl Array {
    #[inline]
    pub fn read(heap: &Heap, cell: Cell) -> Option<Array> {
        let [element, dimensions, data] = heap.matching(cell, atom::ARRAY)?;
        let empty = || data.as_atom().map(|name| Compound { functor: Functor::new(name, 0), arguments: 0 });
        Some(Array {
            element: Element::named(element)?,
            dimensions,
            data: heap.as_compound(data).or_else(empty)?,
        })
    }

    /// Assigns the element at an offset from 0, until backtracking.
    pub fn assign(&self, heap: &mut Heap, offset: usize, value: Cell) -> Result<()> {
        let value = self.element.admit(heap, value)?;
        heap.assign(self.data.address(offset), value)
    }

    /// The address of the element at a position, or at a list of one subscript a dimension.
    #[inline]
    fn address(&self, heap: &Heap, index: Cell) -> Result<usize> {
        let size = self.data.arity();
        let offset = match index.tag() {
            Tag::List => self.row_major(heap, index)?.filter(|&offset| offset < size),
            _ => subscript(heap, index, size)?,
        };
        offset.map(|offset| self.data.address(offset)).ok_or_else(|| self.out_of_bounds(heap, index))
    }

    fn row_major(&self, heap: &Heap, index: Cell) -> Result<Option<usize>> {
        match heap.skip_list(index).1 {
            ListEnd::Nil => {}
            _ => return heap.list_items(index).map(|_| None),
        }
        let (mut dimensions, mut offset) = (self.dimensions, 0usize);
        for given in heap.elements(index) {
            let Some((extent, rest)) = heap.as_list_cell(dimensions) else { return Ok(None) };
            let extent = extent.as_int().unwrap_or(0).max(0) as usize;
            let Some(within) = subscript(heap, given, extent)? else { return Ok(None) };
            (dimensions, offset) = (rest, offset.saturating_mul(extent).saturating_add(within));
        }
        Ok((dimensions == Cell::NIL).then_some(offset))
    }

    #[cold]
    fn out_of_bounds(&self, heap: &Heap, index: Cell) -> Error {
        let extents = heap.list_items(self.dimensions).unwrap_or_default();
        let extents: Vec<_> = extents.into_iter().filter_map(Cell::as_int).collect();
        Error::domain("array_index", index)
            .with_message(format!("indexes start at 1 and the dimensions are {extents:?}"))
    }
}

/// The offset for a subscript, if it is from 1 to the extent.
#[inline]
fn subscript(heap: &Heap, cell: Cell, extent: usize) -> Result<Option<usize>> {
    match cell.as_int() {
        Some(position) => Ok(Some((position - 1) as usize).filter(|&offset| offset < extent)),
        None if is_integer(heap, cell) => Ok(None),
        None => Err(Error::expected("integer", cell)),
    }
}

/// The element at an address. Copying an array can leave a variable in the cell itself; it moves out here.
#[inline]
fn element_at(heap: &mut Heap, address: usize) -> Result<Cell> {
    let value = heap.deref(heap.read(address));
    if value.tag() != Tag::Ref || value.address() != address {
        return Ok(value);
    }
    let outside = heap.variable()?;
    heap.bind_plain(value, outside);
    Ok(outside)
}

/// Unifies a term with a new array whose elements come from `next`.
fn create(
    m: &mut Machine,
    element: Element,
    shape: Shape,
    array: Cell,
    mut next: impl FnMut(&mut Heap) -> Result<Cell>,
) -> Outcome {
    let name = m.atom("data");
    let data = m.heap.skeleton(name, shape.size)?;
    for index in 1..=shape.size {
        let value = next(&mut m.heap)?;
        m.heap.write(data.address() + index * WORD, value);
    }
    let made = m.heap.compound(atom::ARRAY, &[element.name().into(), shape.dimensions, data])?;
    m.unify(array, made)
}

/// Array is a new array of Kind (`integer`, `float` or `term`) with Dimensions, a size or a list of sizes.
/// Its elements are 0, 0.0 or distinct variables.
#[builtin]
fn array_new(m: &mut Machine, kind: Element, dimensions: Shape, array: Cell) -> Outcome {
    match kind {
        Element::Term => create(m, kind, dimensions, array, Heap::variable),
        _ => array_new_filled(m, kind, dimensions, Cell::int(0), array),
    }
}

/// As array_new/3, with every element Initial.
#[builtin(name = "array_new")]
fn array_new_filled(
    m: &mut Machine,
    kind: Element,
    dimensions: Shape,
    initial: Cell,
    array: Cell,
) -> Outcome {
    let value = kind.admit(&mut m.heap, initial)?;
    create(m, kind, dimensions, array, |_| Ok(value))
}

/// Array is a new one-dimensional array of Kind with the elements of List.
#[builtin]
fn list_to_array(m: &mut Machine, kind: Element, list: Cell, array: Cell) -> Outcome {
    let shape = Shape::from_term(m, Cell::int(m.heap.skip_list(list).0 as i64))?;
    list_to_shaped_array(m, kind, shape, list, array)
}

/// Array is a new array of Kind and Dimensions, with the elements of List row by row.
#[builtin(name = "list_to_array")]
fn list_to_shaped_array(
    m: &mut Machine,
    kind: Element,
    dimensions: Shape,
    list: Cell,
    array: Cell,
) -> Outcome {
    let mut items = m.heap.list_items(list)?.into_iter();
    if items.len() != dimensions.size {
        let message = format!("the dimensions need {} elements", dimensions.size);
        return Err(Error::domain("array_elements", list).with_message(message));
    }
    create(m, kind, dimensions, array, |heap| kind.admit(heap, items.next().unwrap_or(Cell::NIL)))
}

/// List has the elements of Array, row by row.
#[builtin]
fn array_to_list(m: &mut Machine, array: Array, list: Cell) -> Outcome {
    (0..array.data.arity())
        .try_for_each(|index| element_at(&mut m.heap, array.data.address(index)).map(drop))?;
    argument_list(&mut m.heap, array.data).map(|made| m.heap.unify(list, made))
}

/// Value is the element of Array at Index: a position from 1, or a list with one for each dimension.
#[builtin]
fn array_get(m: &mut Machine, array: Array, index: Cell, value: Cell) -> Outcome {
    let address = array.address(&m.heap, index)?;
    element_at(&mut m.heap, address).map(|element| m.heap.unify(value, element))
}

/// Makes Value the element of Array at Index, until backtracking.
#[builtin]
fn array_set(m: &mut Machine, array: Array, index: Cell, value: Cell) -> Outcome {
    let address = array.address(&m.heap, index)?;
    let value = array.element.admit(&mut m.heap, value)?;
    m.heap.assign(address, value).map(|()| true)
}

/// Makes a copy of Value the element of Array at Index. Backtracking does not undo this.
#[builtin]
fn array_nb_set(m: &mut Machine, array: Array, index: Cell, value: Cell) -> Outcome {
    let address = array.address(&m.heap, index)?;
    let value = array.element.admit(&mut m.heap, value)?;
    m.assign_permanently(address, value).map(|()| true)
}

/// Makes Value every element of Array, until backtracking.
#[builtin]
fn array_fill(m: &mut Machine, array: Array, value: Cell) -> Outcome {
    let value = array.element.admit(&mut m.heap, value)?;
    (0..array.data.arity())
        .try_for_each(|index| m.heap.assign(array.data.address(index), value))
        .map(|()| true)
}

/// Array has Size elements in all.
#[builtin(pure)]
fn array_size(m: &mut Machine, array: Array, size: Cell) -> Outcome {
    m.unify(size, array.data.arity())
}

/// Dimensions lists the extent of each dimension of Array.
#[builtin(pure)]
fn array_dimensions(m: &mut Machine, array: Array, dimensions: Cell) -> Outcome {
    m.unify(dimensions, array.dimensions)
}

/// The elements of Array are of Kind: `integer`, `float` or `term`.
#[builtin(pure)]
fn array_type(m: &mut Machine, array: Array, kind: Cell) -> Outcome {
    m.unify(kind, array.element.name())
}

/// Term is an array.
#[builtin(pure)]
fn is_array(m: &mut Machine, term: Cell) -> Outcome {
    Ok(Array::read(&m.heap, term).is_some())
}
