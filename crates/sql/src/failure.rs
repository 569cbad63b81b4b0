//! What a database or the way to it can report, and the Prolog error for that.

use ronri_machine::Machine;
use ronri_term::Error;

pub type Attempt<T> = Result<T, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Connection,
    Locked,
    Constraint,
    /// The server cannot read a parameter as a value of its type.
    Parameter,
    Data,
    Interrupted,
    Transaction,
    Statement,
    Storage,
}

#[derive(Clone, Debug)]
pub struct Details {
    pub kind: Kind,
    /// PostgreSQL's SQLSTATE or SQLite's extended result code, and empty for a failure of our own.
    pub code: String,
    pub reason: String,
}

/// One word wide, so that results stay in registers.
#[derive(Clone, Debug)]
pub struct Failure(pub Box<Details>);

impl Failure {
    #[cold]
    pub fn new(kind: Kind, reason: impl ToString) -> Failure {
        Failure::coded(kind, String::new(), reason)
    }

    #[cold]
    pub fn coded(kind: Kind, code: String, reason: impl ToString) -> Failure {
        Failure(Box::new(Details { kind, code, reason: reason.to_string() }))
    }

    pub fn connection(reason: impl ToString) -> Failure {
        Failure::new(Kind::Connection, reason)
    }

    pub fn kind(&self) -> Kind {
        self.0.kind
    }

    /// `sql_error(Kind, Code, Reason)`, or the interrupt or time-out that stopped the statement.
    #[cold]
    pub fn raise(self, m: &mut Machine) -> Error {
        if matches!(self.kind(), Kind::Interrupted | Kind::Locked | Kind::Connection)
            && let Err(interrupt) = m.check_interrupt()
        {
            return interrupt;
        }
        let kind = match self.kind() {
            Kind::Connection => "connection",
            Kind::Locked => "locked",
            Kind::Constraint => "constraint",
            Kind::Parameter | Kind::Data => "data",
            Kind::Interrupted => "interrupted",
            Kind::Transaction => "transaction",
            Kind::Statement => "statement",
            Kind::Storage => "storage",
        };
        let arguments = [kind, &self.0.code, &self.0.reason].map(|text| m.atom(text).into());
        m.compound("sql_error", &arguments).map_or_else(|error| error, Error::formal_term)
    }
}

/// Turns the failure of an attempt into a Prolog error.
pub trait OrRaise<T> {
    fn or_raise(self, m: &mut Machine) -> Result<T, Error>;
}

impl<T> OrRaise<T> for Attempt<T> {
    #[inline(always)]
    fn or_raise(self, m: &mut Machine) -> Result<T, Error> {
        self.map_err(|failure| failure.raise(m))
    }
}
