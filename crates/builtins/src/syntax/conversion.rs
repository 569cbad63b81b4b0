//! The table of characters that the reader converts while the flag `char_conversion` is on.

use super::Syntax;
use ronri_machine::{FromTerm, Machine, Outcome, Step};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result, atom};

/// Outside quotes, the reader takes the character From for To while the flag char_conversion is on.
#[builtin(iso)]
fn char_conversion(m: &mut Machine, from: Cell, to: Cell) -> Outcome {
    if from.is_var() || to.is_var() {
        return Err(Error::instantiation());
    }
    let mut character = |cell| char::from_term(m, cell).map_err(|_| Error::representation("character"));
    let (from, to) = (character(from)?, character(to)?);
    let conversions = &mut m.host.get::<Syntax>().conversions;
    if from == to {
        conversions.remove(&from);
    } else {
        conversions.insert(from, to);
    }
    Ok(true)
}

/// The reader converts From to To. Of the characters that stay as they are, only Latin-1 is enumerated.
#[builtin(iso, control)]
fn current_char_conversion(m: &mut Machine, from: Cell, to: Cell) -> Result<Step> {
    let (source, target) = (Option::<char>::from_term(m, from)?, Option::<char>::from_term(m, to)?);
    let conversions = &m.host.get::<Syntax>().conversions;
    let mut sources: Vec<char> = match source {
        Some(source) => vec![source],
        None => ('\0'..='\u{ff}').chain(conversions.keys().copied()).chain(target).collect(),
    };
    sources.sort_unstable();
    sources.dedup();
    let pairs =
        sources.into_iter().map(|source| [source, conversions.get(&source).copied().unwrap_or(source)]);
    let pairs: Vec<_> = pairs.filter(|pair| target.is_none_or(|target| target == pair[1])).collect();
    let mut answers = Vec::new();
    for pair in pairs {
        let pair = pair.map(|character| m.program.atoms.character(character).into());
        answers.push(m.heap.compound(atom::MINUS, &pair)?);
    }
    let pattern = m.heap.compound(atom::MINUS, &[from, to])?;
    m.answers(pattern, answers)
}
