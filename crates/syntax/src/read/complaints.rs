//! The words for each way in which tokens fail to make a term.

use super::lexer::{Fault, Kind};
use super::parser::{Failure, Parser, Role, starts_term};
use crate::operators::Operator;
use ronri_term::{Atom, Cell};

/// The characters of a token that a message shows.
const SHOWN: usize = 24;

fn fault(offset: usize, message: impl Into<String>) -> Failure {
    Failure::Syntax(Box::new(Fault { offset, message: message.into() }))
}

impl Parser<'_> {
    /// The next token, as a message names it.
    fn found(&self) -> String {
        let text = &self.lexer.text[self.token.start..self.token.end];
        let shown: String = text.chars().take_while(|&character| character != '\n').take(SHOWN).collect();
        match self.token.kind {
            Kind::End => "the full stop".to_owned(),
            Kind::Exhausted => "the end of the text".to_owned(),
            _ if shown.len() < text.len() => format!("`{shown}...`"),
            _ => format!("`{shown}`"),
        }
    }

    /// An error at the next token, unless that is itself at fault.
    pub(super) fn here(&mut self, message: impl Into<String>) -> Failure {
        match self.token.kind {
            Kind::Invalid => Failure::Syntax(Box::new(std::mem::take(&mut self.lexer.fault))),
            _ => fault(self.token.start, message),
        }
    }

    #[cold]
    pub(super) fn missing_term(&mut self) -> Failure {
        match self.token.kind {
            Kind::Quoted { .. } => self.here("text in back quotes is not a term"),
            _ => self.here(format!("expected a term before {}", self.found())),
        }
    }

    #[cold]
    pub(super) fn priority_clash(&self, name: Atom, operator: Operator, offset: usize) -> Failure {
        let (name, priority) = (self.atoms.name(name), operator.priority);
        fault(
            offset,
            format!("operator priority clash: `{name}` ({priority}) needs parentheses around its term"),
        )
    }

    #[cold]
    pub(super) fn duplicate_key(&self, offset: usize) -> Failure {
        fault(offset, "this dict has the same key twice")
    }

    #[cold]
    pub(super) fn bare_operator(&mut self, name: Atom, offset: usize) -> Failure {
        let name = self.atoms.name(name);
        let message = format!("the operator `{name}` lacks an operand; write `({name})` for the atom");
        if self.token.kind == Kind::Invalid { self.here(message) } else { fault(offset, message) }
    }

    /// The next token cannot follow the finished term `left`.
    #[cold]
    pub(super) fn unexpected(&mut self, left: Cell) -> Failure {
        if let Some((name, operator)) = self.next_operator() {
            return self.priority_clash(name, operator, self.token.start);
        }
        let wanted = match self.frame.bracket {
            Role::Argument(_) => "`,` or `)`",
            Role::Element => "`,`, `|` or `]`",
            Role::Tail => "`]`",
            Role::Parenthesised => "`)`",
            Role::Curly => "`}`",
            Role::Dict => "`,` or `}`",
            Role::Clause | Role::Operand(..) => "a full stop",
        };
        let found = self.found();
        self.here(match self.token.kind {
            Kind::Punctuation(b'(') if left.as_atom().is_some() && self.token.spaced => {
                "no space may come between a name and its `(`".to_owned()
            }
            Kind::Punctuation(b'(') if left.is_var() => {
                "a variable cannot name a compound; use call/N".to_owned()
            }
            Kind::Name if found == "`.`" => {
                "a full stop must be followed by a space or a new line".to_owned()
            }
            Kind::Punctuation(b')' | b']' | b'}') if self.frame.role == Role::Clause => {
                format!("{found} has no opening bracket")
            }
            _ if starts_term(self.token) => format!("expected an operator or {wanted} before {found}"),
            _ => format!("expected {wanted} before {found}"),
        })
    }
}
