//! The one error type of the API.

use super::term::{Term, View};
use std::fmt;

/// The result of anything that an engine does.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What kind of [`Error`] it is. The first eleven are the classes of ISO Prolog's `error/2` terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument is unbound and must not be.
    Instantiation,
    /// An argument is bound and must not be.
    Uninstantiation,
    /// An argument has the wrong type, or a term does not convert to a Rust type.
    Type,
    /// An argument has the right type and a wrong value.
    Domain,
    /// A predicate, a file or a variable does not exist.
    Existence,
    /// The action is not allowed, as when the engine was made without the [`Access`](crate::Access).
    Permission,
    /// A value cannot be represented, as when an answer is a cyclic term.
    Representation,
    /// Arithmetic has no result.
    Evaluation,
    /// Memory or another resource ran out.
    Resource,
    /// Text is not Prolog.
    Syntax,
    /// The operating system reported a failure, or a closure panicked.
    System,
    /// Any other term was thrown.
    Other,
    /// A time limit ran out. The term is `time_limit_exceeded`.
    TimeLimit,
    /// The query was cancelled. The term is `cancelled`.
    Cancelled,
    /// The program called `halt/1` with this status. The term is `halt(Status)`, and the engine lives on.
    Halt(i32),
}

/// A Prolog exception, or another reason why a query or a conversion did not end well.
///
/// ```
/// let error = ronri::Engine::new()?.query("X is 1 / 0").once().unwrap_err();
/// assert_eq!(error.kind(), ronri::ErrorKind::Evaluation);
/// assert!(error.term().to_string().starts_with("error(evaluation_error(zero_divisor),"));
/// # Ok::<(), ronri::Error>(())
/// ```
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    term: Term,
    /// Without one, the term speaks for itself.
    message: Option<String>,
}

pub(super) const TIME_LIMIT: &str = "time_limit_exceeded";

fn classify(ball: &Term) -> ErrorKind {
    let formal = match ball.view() {
        View::Compound("error", [formal, _]) => formal,
        View::Atom(TIME_LIMIT) => return ErrorKind::TimeLimit,
        _ => return ErrorKind::Other,
    };
    let (View::Atom(name) | View::Compound(name, _)) = formal.view() else { return ErrorKind::Other };
    match name {
        "instantiation_error" => ErrorKind::Instantiation,
        "uninstantiation_error" => ErrorKind::Uninstantiation,
        "type_error" => ErrorKind::Type,
        "domain_error" => ErrorKind::Domain,
        "existence_error" => ErrorKind::Existence,
        "permission_error" => ErrorKind::Permission,
        "representation_error" => ErrorKind::Representation,
        "evaluation_error" => ErrorKind::Evaluation,
        "resource_error" => ErrorKind::Resource,
        "syntax_error" => ErrorKind::Syntax,
        "system_error" | "io_error" => ErrorKind::System,
        _ => ErrorKind::Other,
    }
}

impl Error {
    /// What kind of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The term that was thrown, which for the ISO kinds is `error(Formal, Context)`.
    pub fn term(&self) -> &Term {
        &self.0.term
    }

    pub(super) fn new(kind: ErrorKind, term: Term, message: String) -> Error {
        Error(Box::new(Details { kind, term, message: Some(message) }))
    }

    /// `error(name(arguments...), context(_, Message))`.
    pub(super) fn standard<const N: usize>(name: &str, arguments: [Term; N], message: String) -> Error {
        // No term in the arguments has a variable with this number.
        let context = Term::compound("context", [Term::variable(usize::MAX), Term::atom(&message)]);
        Error::from(Term::compound("error", [Term::compound(name, arguments), context])).saying(message)
    }

    pub(super) fn saying(mut self, message: String) -> Error {
        self.0.message = Some(message);
        self
    }

    pub(super) fn has_message(&self) -> bool {
        self.0.message.is_some()
    }
}

/// The error that throws a term, for a closure to return.
impl From<Term> for Error {
    fn from(term: Term) -> Error {
        Error(Box::new(Details { kind: classify(&term), term, message: None }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match &self.0.message {
            Some(message) => formatter.write_str(message),
            None => write!(formatter, "uncaught exception: {}", self.0.term),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{:?}: {self}", self.0.kind)
    }
}

impl std::error::Error for Error {}
