//! The types that have a fixed size in memory, and their values as bytes.
//!
//! A declaration bounds how deeply records nest, which bounds the recursion here.

use crate::numeric::Numeric;
use crate::scalar::{Names, Scalar};
use ronri_machine::{FromTerm, Machine, Text};
use ronri_term::{Cell, Error, Number, Result};

/// How a text of fixed size says where it ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Blanks,
    Nul,
    /// Two bytes in front hold the length.
    Counted,
}

const COUNT_SIZE: usize = size_of::<u16>();

pub enum Type {
    Scalar(Scalar),
    Text(Ending, usize),
    Numeric(Numeric),
    /// Each field has its offset.
    Record {
        fields: Vec<(usize, Type)>,
        size: usize,
    },
}

/// A variable that stands where a value could, with its type and its offset in a buffer.
pub type Hole<'a> = (Cell, &'a Type, usize);

impl Type {
    /// Lays fields out as a C structure, or without padding.
    pub fn record(types: Vec<Type>, is_aligned: bool) -> Type {
        let alignment = |it: &Type| if is_aligned { it.alignment() } else { 1 };
        let (widest, mut size) = (types.iter().map(alignment).max().unwrap_or(1), 0usize);
        let place = |field: Type| {
            let offset = size.next_multiple_of(alignment(&field));
            size = offset + field.size();
            (offset, field)
        };
        let fields = types.into_iter().map(place).collect();
        Type::Record { fields, size: size.next_multiple_of(widest) }
    }

    fn alignment(&self) -> usize {
        match self {
            Type::Scalar(scalar) => scalar.size(),
            Type::Record { fields, .. } => fields.iter().map(|field| field.1.alignment()).max().unwrap_or(1),
            Type::Text(..) | Type::Numeric(_) => 1,
        }
    }

    pub fn size(&self) -> usize {
        match self {
            Type::Scalar(scalar) => scalar.size(),
            Type::Text(Ending::Counted, length) => COUNT_SIZE + length,
            Type::Text(_, size) | Type::Record { size, .. } => *size,
            Type::Numeric(numeric) => numeric.size(),
        }
    }

    /// Turns bytes that are 0 into a valid zero or an empty text.
    pub fn clear(&self, bytes: &mut [u8]) {
        let bytes = &mut bytes[..self.size()];
        match self {
            Type::Text(Ending::Blanks, _) => bytes.fill(b' '),
            Type::Numeric(numeric) => numeric.store_units(0, bytes),
            Type::Record { fields, .. } => {
                fields.iter().for_each(|(at, field)| field.clear(&mut bytes[*at..]))
            }
            Type::Scalar(_) | Type::Text(..) => {}
        }
    }

    /// Writes a dereferenced term at an offset in a cleared buffer. Its variables are added to `holes`.
    pub fn store<'a>(
        &'a self,
        m: &mut Machine,
        names: Names,
        cell: Cell,
        (buffer, offset): (&mut [u8], usize),
        holes: &mut Vec<Hole<'a>>,
    ) -> Result<()> {
        if cell.is_var() {
            holes.push((cell, self, offset));
            return Ok(());
        }
        let bytes = &mut buffer[offset..][..self.size()];
        match self {
            Type::Scalar(scalar) => {
                bytes.copy_from_slice(&scalar.word(&m.heap, names, cell)?.to_le_bytes()[..scalar.size()]);
            }
            Type::Text(ending, length) => {
                store_text(&text(m, cell, *ending == Ending::Nul)?, *ending, *length, bytes)?
            }
            Type::Numeric(numeric) => numeric.store(&Number::from_term(m, cell)?, bytes)?,
            Type::Record { fields, .. } => {
                let record = m.heap.as_compound(cell);
                let record = record.filter(|it| m.name(it.name()) == "record" && it.arity() == fields.len());
                let record = record.ok_or_else(|| Error::type_error("record", cell))?;
                for (index, (at, field)) in fields.iter().enumerate() {
                    field.store(m, names, m.heap.argument(record, index), (buffer, offset + at), holes)?;
                }
            }
        }
        Ok(())
    }

    /// The term for the value that some bytes start with.
    pub fn load(&self, m: &mut Machine, names: Names, bytes: &[u8]) -> Result<Cell> {
        let bytes = &bytes[..self.size()];
        match self {
            Type::Scalar(scalar) => {
                let mut word = [0; 8];
                word[..bytes.len()].copy_from_slice(bytes);
                scalar.term(&mut m.heap, names, u64::from_le_bytes(word))
            }
            Type::Text(ending, _) => m.term(decode(used_text(*ending, bytes)?)?),
            Type::Numeric(numeric) => m.term(numeric.load(bytes)?),
            Type::Record { fields, .. } => {
                let values = fields.iter().map(|(at, field)| field.load(m, names, &bytes[*at..]));
                let values = values.collect::<Result<Vec<_>>>()?;
                m.compound("record", &values)
            }
        }
    }
}

/// The text of a term. One that C will read cannot hold the character that would end it.
pub fn text(m: &mut Machine, cell: Cell, is_terminated: bool) -> Result<Text> {
    let text = if cell == Cell::NIL { Text::default() } else { Text::from_term(m, cell)? };
    if is_terminated && text.contains('\0') {
        return Err(Error::representation("c_string").with_message("the text holds a NUL character"));
    }
    Ok(text)
}

pub fn decode(bytes: &[u8]) -> Result<&str> {
    str::from_utf8(bytes)
        .map_err(|_| Error::representation("character").with_message("the text is not UTF-8"))
}

fn too_long(length: usize, room: usize) -> Error {
    Error::representation("text_length").with_message(format!("{length} bytes do not fit in {room}"))
}

fn store_text(text: &str, ending: Ending, length: usize, bytes: &mut [u8]) -> Result<()> {
    let room = length - usize::from(ending == Ending::Nul);
    if text.len() > room {
        return Err(too_long(text.len(), room));
    }
    let (count, characters) = bytes.split_at_mut(bytes.len() - length);
    count.copy_from_slice(&(text.len() as u16).to_ne_bytes()[..count.len()]);
    characters[..text.len()].copy_from_slice(text.as_bytes());
    Ok(())
}

fn used_text(ending: Ending, bytes: &[u8]) -> Result<&[u8]> {
    match ending {
        Ending::Blanks => {
            Ok(&bytes[..bytes.iter().rposition(|&byte| byte != b' ').map_or(0, |last| last + 1)])
        }
        Ending::Nul => Ok(&bytes[..bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len())]),
        Ending::Counted => {
            let (length, characters) =
                (u16::from_ne_bytes([bytes[0], bytes[1]]).into(), &bytes[COUNT_SIZE..]);
            characters.get(..length).ok_or_else(|| too_long(length, characters.len()))
        }
    }
}
