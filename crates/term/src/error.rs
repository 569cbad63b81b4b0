//! Errors on their way to becoming Prolog exceptions. The machine adds the context and builds the ball.

use crate::cell::Cell;

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong: the first argument of `error/2`, or something else that ends a goal.
#[derive(Debug)]
pub enum Formal {
    Instantiation,
    Uninstantiation(Cell),
    Type(&'static str, Cell),
    Domain(&'static str, Cell),
    Existence(&'static str, Cell),
    Permission(&'static str, &'static str, Cell),
    Representation(&'static str),
    Evaluation(&'static str),
    Resource(&'static str),
    Syntax(String),
    System,
    /// Any other first argument of `error/2`.
    Term(Cell),
    /// A whole ball, thrown as it is.
    Ball(Cell),
    /// Ends the query with an exit status. No `catch/3` sees it.
    Halt(i32),
}

/// An error, one word wide so that results stay in registers.
#[derive(Debug)]
pub struct Error(Box<(Formal, Option<String>)>);

macro_rules! constructors {
    ($($name:ident => $variant:ident($($argument:ident: $type:ty),*);)*) => {$(
        #[cold]
        pub fn $name($($argument: $type),*) -> Error {
            Error::new(Formal::$variant($($argument),*))
        }
    )*};
}

impl Error {
    #[cold]
    pub fn new(formal: Formal) -> Error {
        Error(Box::new((formal, None)))
    }

    #[cold]
    pub fn instantiation() -> Error {
        Error::new(Formal::Instantiation)
    }

    /// `system_error`, with what the system said.
    #[cold]
    pub fn system(message: impl ToString) -> Error {
        Error::new(Formal::System).with_message(message)
    }

    constructors! {
        uninstantiation => Uninstantiation(culprit: Cell);
        type_error => Type(expected: &'static str, culprit: Cell);
        domain => Domain(domain: &'static str, culprit: Cell);
        existence => Existence(kind: &'static str, culprit: Cell);
        permission => Permission(action: &'static str, kind: &'static str, culprit: Cell);
        representation => Representation(limit: &'static str);
        evaluation => Evaluation(what: &'static str);
        resource => Resource(resource: &'static str);
        syntax => Syntax(what: String);
        formal_term => Term(formal: Cell);
        ball => Ball(ball: Cell);
        halt => Halt(status: i32);
    }

    /// An instantiation error if the dereferenced culprit is a variable, else a type error.
    #[cold]
    pub fn expected(expected: &'static str, culprit: Cell) -> Error {
        if culprit.is_var() { Error::instantiation() } else { Error::type_error(expected, culprit) }
    }

    /// Adds words for people, which become the second argument of `context/2`.
    pub fn with_message(mut self, message: impl ToString) -> Error {
        self.0.1 = Some(message.to_string());
        self
    }

    pub fn formal(&self) -> &Formal {
        &self.0.0
    }

    pub fn message(&self) -> Option<&str> {
        self.0.1.as_deref()
    }
}
