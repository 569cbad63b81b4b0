//! Any serde value as a term.

use super::error::{Error, Result};
use super::term::Term;
use serde::de::value::Error as Fault;
use serde::ser::{self, Serialize};

/// The atom for `None` and `()`.
pub(super) const NULL: &str = "null";

/// The atom for a type or a variant: `LinePlot` becomes `line_plot`.
pub(super) fn atom_name(name: &str) -> String {
    if !name.starts_with(char::is_uppercase) {
        return name.to_owned();
    }
    let mut words = String::new();
    for character in name.chars() {
        if character.is_uppercase() && !words.is_empty() && !words.ends_with('_') {
            words.push('_');
        }
        words.extend(character.to_lowercase());
    }
    words
}

impl Term {
    /// The term for a value that serde can serialize. [`Term::to`] is the reverse.
    ///
    /// | Rust | Prolog |
    /// |---|---|
    /// | Integer, float | Integer, float |
    /// | `bool` | `true`, `false` |
    /// | `char`, `&str`, `String` | Atom |
    /// | `None`, `()` | `null` |
    /// | `Some(x)`, a newtype struct | The term for what is inside |
    /// | Sequence, tuple | List |
    /// | Map | List of `Key-Value` |
    /// | Struct or variant, such as `LinePlot { x, y }` | `line_plot(X, Y)`, or an atom without fields |
    ///
    /// ```
    /// # use serde_derive::{Deserialize, Serialize};
    /// #[derive(Serialize, Deserialize, Debug, PartialEq)]
    /// enum Shape {
    ///     Circle { radius: f64 },
    ///     Group(Vec<Shape>),
    /// }
    ///
    /// let shape = Shape::Group(vec![Shape::Circle { radius: 0.5 }]);
    /// let term = ronri::Term::from_value(&shape)?;
    /// assert_eq!(term.to_string(), "group([circle(0.5)])");
    /// assert_eq!(term.to::<Shape>()?, shape);
    /// # Ok::<(), ronri::Error>(())
    /// ```
    pub fn from_value<T: Serialize + ?Sized>(value: &T) -> Result<Term> {
        let refusal =
            |fault: Fault| Error::standard("representation_error", ["term".into()], fault.to_string());
        value.serialize(Maker).map_err(refusal)
    }
}

struct Maker;

/// The parts of a list, or of a compound if there is a name.
struct Gathered {
    name: Option<&'static str>,
    parts: Vec<Term>,
}

impl Gathered {
    fn new(name: Option<&'static str>) -> Result<Gathered, Fault> {
        Ok(Gathered { name, parts: Vec::new() })
    }

    fn add<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Fault> {
        value.serialize(Maker).map(|term| self.parts.push(term))
    }

    fn term(self) -> Result<Term, Fault> {
        Ok(match self.name {
            Some(name) => Term::compound(&atom_name(name), self.parts),
            None => self.parts.into(),
        })
    }
}

macro_rules! plain_values {
    ($($method:ident $type:ty;)*) => {$(
        fn $method(self, value: $type) -> Result<Term, Fault> {
            Ok(value.into())
        }
    )*};
}

impl ser::Serializer for Maker {
    type Ok = Term;
    type Error = Fault;
    type SerializeSeq = Gathered;
    type SerializeTuple = Gathered;
    type SerializeTupleStruct = Gathered;
    type SerializeTupleVariant = Gathered;
    type SerializeMap = Gathered;
    type SerializeStruct = Gathered;
    type SerializeStructVariant = Gathered;

    plain_values! {
        serialize_bool bool; serialize_char char; serialize_str &str; serialize_f32 f32; serialize_f64 f64;
        serialize_i8 i8; serialize_i16 i16; serialize_i32 i32; serialize_i64 i64; serialize_i128 i128;
        serialize_u8 u8; serialize_u16 u16; serialize_u32 u32; serialize_u64 u64; serialize_u128 u128;
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<Term, Fault> {
        Ok(bytes.iter().copied().collect())
    }

    fn serialize_none(self) -> Result<Term, Fault> {
        Ok(NULL.into())
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<Term, Fault> {
        value.serialize(self)
    }

    fn serialize_unit(self) -> Result<Term, Fault> {
        Ok(NULL.into())
    }

    fn serialize_unit_struct(self, name: &'static str) -> Result<Term, Fault> {
        Ok(atom_name(name).into())
    }

    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<Term, Fault> {
        Ok(atom_name(variant).into())
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        value: &T,
    ) -> Result<Term, Fault> {
        value.serialize(self)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<Term, Fault> {
        Ok(Term::compound(&atom_name(variant), [value.serialize(self)?]))
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Gathered, Fault> {
        Gathered::new(None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Gathered, Fault> {
        Gathered::new(None)
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Gathered, Fault> {
        Gathered::new(None)
    }

    fn serialize_tuple_struct(self, name: &'static str, _: usize) -> Result<Gathered, Fault> {
        Gathered::new(Some(name))
    }

    fn serialize_struct(self, name: &'static str, _: usize) -> Result<Gathered, Fault> {
        Gathered::new(Some(name))
    }

    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Gathered, Fault> {
        Gathered::new(Some(name))
    }

    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        name: &'static str,
        _: usize,
    ) -> Result<Gathered, Fault> {
        Gathered::new(Some(name))
    }
}

macro_rules! gathering {
    ($($trait:ident $method:ident($($key:ty)?) { $($more:item)* })*) => {$(
        impl ser::$trait for Gathered {
            type Ok = Term;
            type Error = Fault;

            fn $method<T: Serialize + ?Sized>(&mut self, $(_: $key,)? value: &T) -> Result<(), Fault> {
                self.add(value)
            }

            fn end(self) -> Result<Term, Fault> {
                self.term()
            }

            $($more)*
        }
    )*};
}

// A field is known by its position, so one that is skipped keeps its place.
gathering! {
    SerializeSeq serialize_element() {}
    SerializeTuple serialize_element() {}
    SerializeTupleStruct serialize_field() {}
    SerializeTupleVariant serialize_field() {}
    SerializeStruct serialize_field(&'static str) {
        fn skip_field(&mut self, _: &'static str) -> Result<(), Fault> {
            self.add(&())
        }
    }
    SerializeStructVariant serialize_field(&'static str) {
        fn skip_field(&mut self, _: &'static str) -> Result<(), Fault> {
            self.add(&())
        }
    }
    SerializeMap serialize_key() {
        fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<(), Fault> {
            let pair = self.parts.pop().into_iter().chain([value.serialize(Maker)?]);
            self.parts.push(Term::compound("-", pair));
            Ok(())
        }
    }
}
