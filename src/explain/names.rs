//! Words for the numbers in a graph: atoms and entries.

use ronri_graph::Target;
use ronri_machine::{Entry, Kind, Machine, Predicate, Role};
use ronri_native::{Explanation, Part};
use ronri_term::Atom;

pub(super) struct Names<'a> {
    pub m: &'a Machine,
    pub explanation: &'a Explanation,
}

impl Names<'_> {
    /// `Name/Arity`, and for a hidden version, which argument it returns.
    pub fn predicate(&self, predicate: &Predicate) -> String {
        match predicate.source() {
            Some((source, position)) => format!("{}->{}", self.predicate(&source), position + 1),
            None => format!("{}/{}", self.m.name(predicate.functor.name()), predicate.arity()),
        }
    }

    fn entry(&self, entry: &Entry) -> String {
        entry.owner().map_or_else(String::new, |owner| self.predicate(&owner)) + &entry.part_name()
    }

    pub fn title(&self, part: &Part) -> String {
        let place = match (&part.entry.kind, part.clause) {
            (Kind::Site(site), Some(clause)) if site.role == Role::Return => {
                format!("clause {clause} after a call")
            }
            (Kind::Site(site), Some(clause)) if site.role == Role::Start => format!("clause {clause}"),
            (Kind::Site(_), Some(clause)) => format!("clause {clause} on backtracking"),
            (Kind::Retry { .. }, _) => "on backtracking".into(),
            _ => "the call".into(),
        };
        format!("{} ({place})", self.entry(&part.entry))
    }

    fn word(&self, word: &str) -> Option<String> {
        if let Some(index) = word.strip_prefix("atom#") {
            return Some(self.m.name(Atom::from_index(index.parse().ok()?)).escape_debug().to_string());
        }
        let address = usize::from_str_radix(word.strip_prefix("0x")?, 16).ok()?;
        self.explanation.targets.get(&Target(address)).map(|entry| self.entry(entry))
    }

    /// A graph's text with names for its atoms and entries.
    pub fn readable(&self, text: &str) -> String {
        let is_separator = |character: char| character.is_whitespace() || "[]:/".contains(character);
        let named = |piece: &str| {
            let word = piece.trim_end_matches(is_separator);
            self.word(word).map_or_else(|| piece.to_owned(), |name| name + &piece[word.len()..])
        };
        text.split_inclusive(is_separator).map(named).collect()
    }
}
