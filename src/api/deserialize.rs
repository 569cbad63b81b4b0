//! A term as any serde value. Serde recurses, so the depth is bounded here.

use super::error::{Error, Result};
use super::serialize::{NULL, atom_name};
use super::term::{Term, View};
use ronri_term::Number;
use serde::de::value::{BorrowedStrDeserializer, Error as Fault, MapDeserializer, SeqDeserializer};
use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, Error as _, IntoDeserializer, Visitor};

const MAX_DEPTH: usize = 256;

/// A type's name without its paths, such as `Vec<String>`.
fn short_name<T>() -> String {
    let is_in_name = |character: char| character.is_alphanumeric() || character == '_';
    let pieces = std::any::type_name::<T>().split_inclusive("::");
    pieces.map(|piece| piece.strip_suffix("::").map_or(piece, |it| it.trim_end_matches(is_in_name))).collect()
}

impl Term {
    /// This term as any type that serde can deserialize, by the table of [`Term::from_value`].
    ///
    /// Besides, a string converts as an atom does, any number to a float, an unbound variable to `None`, any
    /// compound to a tuple of its arguments, and a list of `Key-Value` or `Key=Value` to a map or a struct.
    /// The error is a type error, or an instantiation error for a variable. Nesting is limited to 256 levels.
    ///
    /// ```
    /// let answer = ronri::Engine::new()?.query("Ages = [ann-31, bob-25]").once()?.unwrap();
    /// let ages: Vec<(&str, u8)> = answer["Ages"].to()?;
    /// assert_eq!(ages, [("ann", 31), ("bob", 25)]);
    /// assert_eq!(answer["Ages"].to::<bool>().unwrap_err().kind(), ronri::ErrorKind::Type);
    /// # Ok::<(), ronri::Error>(())
    /// ```
    pub fn to<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        T::deserialize(Source { term: self, depth: 0 }).map_err(|fault| match self.view() {
            View::Variable(_) => Error::standard("instantiation_error", [], fault.to_string()),
            _ => Error::standard("type_error", [short_name::<T>().into(), self.clone()], fault.to_string()),
        })
    }
}

#[derive(Clone, Copy)]
struct Source<'a> {
    term: &'a Term,
    depth: usize,
}

impl<'a> IntoDeserializer<'a, Fault> for Source<'a> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'a> Source<'a> {
    fn inner(self, term: &'a Term) -> Result<Source<'a>, Fault> {
        match self.depth {
            MAX_DEPTH => Err(Fault::custom(format!("the term is nested more than {MAX_DEPTH} deep"))),
            depth => Ok(Source { term, depth: depth + 1 }),
        }
    }

    fn sequence(
        self,
        items: &'a [Term],
    ) -> Result<SeqDeserializer<impl Iterator<Item = Self>, Fault>, Fault> {
        let depth = self.inner(self.term)?.depth;
        Ok(SeqDeserializer::new(items.iter().map(move |term| Source { term, depth })))
    }

    fn mismatch<T>(self, expected: &dyn de::Expected) -> Result<T, Fault> {
        let found = match self.term.view() {
            View::Variable(_) => "an unbound variable".into(),
            View::List(_) => "a list".into(),
            View::Compound(name, arguments) => format!("a term {}/{}", Term::atom(name), arguments.len()),
            _ => self.term.to_string(),
        };
        Err(Fault::invalid_type(de::Unexpected::Other(&found), expected))
    }

    /// The name and the arguments of an atom or a compound.
    fn callable(self) -> Option<(&'a str, &'a [Term])> {
        match self.term.view() {
            View::Compound(name, arguments) => Some((name, arguments)),
            _ => Some((self.term.text()?, &[])),
        }
    }

    /// The fields of a struct, by position.
    fn fields<V: Visitor<'a>>(self, name: &str, visitor: V) -> Result<V::Value, Fault> {
        match self.callable().filter(|(own, _)| *own == atom_name(name)) {
            Some((_, arguments)) => self.sequence(arguments)?.deserialize_any(visitor),
            None => self.mismatch(&visitor),
        }
    }
}

macro_rules! same_as {
    ($other:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
            self.$other(visitor)
        }
    )*};
}

impl<'a> Deserializer<'a> for Source<'a> {
    type Error = Fault;

    /// A compound is a map from its name to its arguments, as serde's self-describing formats show a variant.
    fn deserialize_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.term.view() {
            View::Atom(name @ ("true" | "false")) => visitor.visit_bool(name == "true"),
            View::Atom(NULL) => visitor.visit_unit(),
            View::Atom(text) | View::String(text) => visitor.visit_borrowed_str(text),
            View::Integer(value) => visitor.visit_i64(value),
            View::BigInteger(_) => match self.term.whole() {
                Some(value) if let Ok(value) = u64::try_from(&value) => visitor.visit_u64(value),
                Some(value) if let Ok(value) = i128::try_from(&value) => visitor.visit_i128(value),
                Some(value) if let Ok(value) = u128::try_from(&value) => visitor.visit_u128(value),
                _ => self.mismatch(&visitor),
            },
            View::Float(_) | View::Rational(..) => self.deserialize_f64(visitor),
            View::List(items) => self.sequence(items)?.deserialize_any(visitor),
            View::Compound(name, arguments) => {
                MapDeserializer::new([(name, self.sequence(arguments)?)].into_iter()).deserialize_any(visitor)
            }
            View::Variable(_) => self.mismatch(&visitor),
        }
    }

    fn deserialize_f64<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.term.number() {
            Some(Number::Int(value)) => visitor.visit_f64(value as f64),
            Some(Number::Float(value)) => visitor.visit_f64(value),
            Some(Number::Big(value)) => visitor.visit_f64(value.to_f64().value()),
            Some(Number::Rational(value)) => visitor.visit_f64(value.to_f64().value()),
            None => self.mismatch(&visitor),
        }
    }

    fn deserialize_str<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.term.text() {
            Some(text) => visitor.visit_borrowed_str(text),
            None => self.mismatch(&visitor),
        }
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self.term.view() {
            View::Atom(NULL) | View::Variable(_) => visitor.visit_none(),
            _ => visitor.visit_some(self.inner(self.term)?),
        }
    }

    fn deserialize_unit_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        if self.term.text() == Some(&atom_name(name)) {
            visitor.visit_unit()
        } else {
            self.mismatch(&visitor)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        visitor.visit_newtype_struct(self.inner(self.term)?)
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value, Fault> {
        match self.term.view() {
            View::List(items) | View::Compound(_, items) => self.sequence(items)?.deserialize_any(visitor),
            _ => self.mismatch(&visitor),
        }
    }

    fn deserialize_tuple_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.fields(name, visitor)
    }

    fn deserialize_map<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
        let View::List(items) = self.term.view() else { return self.mismatch(&visitor) };
        let pair = |item: &'a Term| match item.view() {
            View::Compound("-" | "=", [key, value]) => Ok((self.inner(key)?, self.inner(value)?)),
            _ => self.inner(item)?.mismatch(&"a pair Key-Value"),
        };
        let pairs = items.iter().map(pair).collect::<Result<Vec<_>, Fault>>()?;
        MapDeserializer::new(pairs.into_iter()).deserialize_any(visitor)
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        name: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        match self.term.view() {
            View::List(_) => self.deserialize_map(visitor),
            _ => self.fields(name, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        let Some((name, arguments)) = self.callable() else { return self.mismatch(&visitor) };
        let name = variants.iter().copied().find(|variant| atom_name(variant) == name).unwrap_or(name);
        visitor.visit_enum(Variant { source: self, name, arguments })
    }

    fn deserialize_ignored_any<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_unit()
    }

    same_as!(deserialize_f64: deserialize_f32);
    same_as!(deserialize_str: deserialize_char deserialize_string deserialize_identifier);
    same_as!(deserialize_any: deserialize_bool deserialize_unit deserialize_seq deserialize_bytes deserialize_byte_buf);
    same_as!(deserialize_any: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_i128);
    same_as!(deserialize_any: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64 deserialize_u128);
}

struct Variant<'a> {
    source: Source<'a>,
    name: &'a str,
    arguments: &'a [Term],
}

impl<'a> de::EnumAccess<'a> for Variant<'a> {
    type Error = Fault;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<(S::Value, Self), Fault> {
        Ok((seed.deserialize(BorrowedStrDeserializer::<Fault>::new(self.name))?, self))
    }
}

impl<'a> de::VariantAccess<'a> for Variant<'a> {
    type Error = Fault;

    fn unit_variant(self) -> Result<(), Fault> {
        if self.arguments.is_empty() { Ok(()) } else { self.source.mismatch(&"an atom") }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<S::Value, Fault> {
        let [argument] = self.arguments else { return self.source.mismatch(&"a term with one argument") };
        seed.deserialize(self.source.inner(argument)?)
    }

    fn tuple_variant<V: Visitor<'a>>(self, _: usize, visitor: V) -> Result<V::Value, Fault> {
        self.source.sequence(self.arguments)?.deserialize_any(visitor)
    }

    fn struct_variant<V: Visitor<'a>>(
        self,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.tuple_variant(0, visitor)
    }
}
