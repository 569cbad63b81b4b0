//! The types of columns, as a declaration or a database names them.

use ronri_machine::{FromTerm, Machine};
use ronri_term::{Cell, Error, Result};

/// PostgreSQL keeps microseconds.
pub const SECOND_PLACES: usize = 6;
const MAX_DIGITS: usize = 1000;

/// What a column's values are in Prolog, with the limits on what it may be given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Integer,
    Float,
    /// The most digits, and how many of them follow the point.
    Decimal(Option<(usize, usize)>),
    /// The most characters.
    Text(Option<usize>),
    Blob,
    Boolean,
    Date,
    /// The most decimal places in the seconds.
    Time(usize),
    Timestamp(usize),
    Any,
}

/// What a database does to a value that it is given: one of SQLite's affinities, or PostgreSQL's parsing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Text,
    Numeric,
    Real,
    Unchanged,
    Parsed,
}

#[derive(Clone)]
pub struct Column {
    pub name: String,
    /// The type's name in the database, in lower case.
    pub type_name: String,
    /// The type that the program sees, and the one that the table has.
    pub declared: Type,
    pub own: Type,
    pub storage: Storage,
    pub is_nullable: bool,
}

/// A type's name without the numbers in its brackets, and those.
fn split(name: &str) -> (String, Vec<usize>) {
    let Some((before, (inside, after))) =
        name.split_once('(').and_then(|it| Some((it.0, it.1.split_once(')')?)))
    else {
        return (name.to_owned(), Vec::new());
    };
    let sizes = inside.split(',').map(|size| size.trim().parse().ok().filter(|&it| it <= i32::MAX as usize));
    (before.trim_end().to_owned() + after, sizes.collect::<Option<_>>().unwrap_or_default())
}

fn decimal(sizes: &[usize]) -> Type {
    let limits = sizes.first().map(|&digits| (digits, sizes.get(1).copied().unwrap_or(0)));
    Type::Decimal(limits.filter(|&(digits, scale)| digits.max(scale) <= MAX_DIGITS))
}

fn places(sizes: &[usize]) -> usize {
    sizes.first().map_or(SECOND_PLACES, |&places| places.min(SECOND_PLACES))
}

impl Type {
    /// SQLite takes any name, and goes by the words in it.
    pub fn of_sqlite(name: &str) -> (Type, Storage) {
        let (name, sizes) = split(&name.to_lowercase());
        let has = |words: &[&str]| words.iter().any(|word| name.contains(word));
        let numeric = match name.split(' ').next().unwrap_or_default() {
            _ if has(&["int"]) => Type::Integer,
            _ if has(&["char", "clob", "text"]) => {
                return (Type::Text(sizes.first().copied()), Storage::Text);
            }
            _ if has(&["blob"]) => return (Type::Blob, Storage::Unchanged),
            _ if has(&["real", "floa", "doub"]) => return (Type::Float, Storage::Real),
            "" => return (Type::Any, Storage::Unchanged),
            "decimal" | "numeric" => decimal(&sizes),
            "bool" | "boolean" => Type::Boolean,
            "date" => Type::Date,
            "time" => Type::Time(places(&sizes)),
            "timestamp" | "datetime" => Type::Timestamp(places(&sizes)),
            _ => Type::Any,
        };
        (numeric, Storage::Numeric)
    }

    /// Every type of PostgreSQL that has no mapping of its own is its text.
    pub fn of_postgres(name: &str) -> Type {
        let (name, sizes) = split(name);
        match name.as_str() {
            "smallint" | "integer" | "bigint" => Type::Integer,
            "real" | "double precision" => Type::Float,
            "numeric" => decimal(&sizes),
            "character" | "character varying" => Type::Text(sizes.first().copied()),
            "bytea" => Type::Blob,
            "boolean" => Type::Boolean,
            "date" => Type::Date,
            "time without time zone" => Type::Time(places(&sizes)),
            "timestamp without time zone" | "timestamp with time zone" => Type::Timestamp(places(&sizes)),
            _ => Type::Text(None),
        }
    }
}

impl FromTerm for Type {
    fn from_term(m: &mut Machine, term: Cell) -> Result<Type> {
        let unknown = || if term.is_var() { Error::instantiation() } else { Error::domain("sql_type", term) };
        let (functor, arguments) =
            m.heap.as_callable(term).filter(|it| it.1.len() <= 2).ok_or_else(unknown)?;
        let arguments: Vec<_> = arguments.iter().map(|&it| m.heap.deref(it)).collect();
        let sizes = arguments.into_iter().map(|it| usize::from_term(m, it)).collect::<Result<Vec<_>>>()?;
        Ok(match (m.name(functor.name()), &sizes[..]) {
            ("int" | "integer" | "smallint" | "bigint", []) => Type::Integer,
            ("float" | "double" | "real", []) => Type::Float,
            ("decimal" | "numeric", _) if sizes.iter().all(|&size| size <= MAX_DIGITS) => decimal(&sizes),
            ("text" | "varchar" | "nvarchar", []) => Type::Text(None),
            ("char" | "nchar" | "varchar" | "nvarchar", &[length]) => Type::Text(Some(length)),
            ("blob", []) => Type::Blob,
            ("bool" | "boolean", []) => Type::Boolean,
            ("date", []) => Type::Date,
            ("time", []) => Type::Time(SECOND_PLACES),
            ("timestamp", []) => Type::Timestamp(SECOND_PLACES),
            ("any", []) => Type::Any,
            _ => return Err(unknown()),
        })
    }
}

impl Column {
    pub fn is_sqlite(&self) -> bool {
        self.storage != Storage::Parsed
    }

    /// Whether the database keeps the values as text that has a collation.
    pub fn is_collated(&self) -> bool {
        match self.storage {
            Storage::Parsed => matches!(split(&self.type_name).0.as_str(), "text" | "character varying"),
            storage => storage == Storage::Text,
        }
    }

    /// Whether PostgreSQL has no `=` for the type, or one that compares areas.
    pub fn lacks_equality(&self) -> bool {
        let types = ["json", "jsonpath", "xml", "point", "polygon", "path", "box", "circle"];
        !self.is_sqlite() && types.contains(&self.type_name.trim_end_matches("[]"))
    }

    /// How many digits before the point PostgreSQL rounds away, as it does two in a `numeric(5,-2)`.
    pub fn rounded_digits(&self) -> Option<usize> {
        let sizes = self.type_name.strip_prefix("numeric(").filter(|_| !self.is_sqlite())?;
        sizes.strip_suffix(')')?.split_once(",-")?.1.parse().ok()
    }

    /// Whether equal numbers can be stored as different texts, so that only Prolog can compare them.
    pub fn is_spelled_freely(&self) -> bool {
        self.is_collated() && matches!(self.declared, Type::Decimal(_) | Type::Float)
    }
}
