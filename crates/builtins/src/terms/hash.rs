//! Hashes of ground terms. They depend on names and values only, so they are the same in every run.

use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, View};
use rustc_hash::FxHasher;
use smallvec::{SmallVec, smallvec};
use std::hash::{Hash, Hasher};

/// How many subterms count, nearest the root first. A bound that does not depend on sharing gives
/// identical terms one hash however they are laid out, even if they are cyclic.
const SUBTERMS: usize = 1 << 16;
const DEFAULT_RANGE: usize = 1 << 24;

/// The hash of a term down to a depth, unless a variable is met.
fn hash(m: &Machine, term: Cell, depth: usize) -> Option<u64> {
    let (mut hasher, mut room) = (FxHasher::default(), SUBTERMS);
    let mut queue: SmallVec<[(Cell, usize); 32]> = smallvec![(term, 0)];
    let mut next = 0;
    while let Some(&(cell, level)) = queue.get(next).filter(|&&(_, level)| level < depth) {
        next += 1;
        match m.heap.view(cell) {
            View::Var(_) => return None,
            View::Int(value) => value.hash(&mut hasher),
            View::Atom(name) => m.name(name).hash(&mut hasher),
            View::Compound(compound) => {
                (m.name(compound.name()), compound.arity()).hash(&mut hasher);
                let arguments = &m.heap.arguments(compound)[..compound.arity().min(room)];
                room -= arguments.len();
                queue.extend(arguments.iter().map(|&argument| (argument, level + 1)));
            }
            _ => m.heap.box_words(m.heap.deref(cell)).hash(&mut hasher),
        }
    }
    Some(hasher.finish())
}

/// Hash is a 24-bit integer that is the same for identical terms. It stays unbound unless Term is ground.
#[builtin(pure)]
fn term_hash(m: &mut Machine, term: Cell, hash: Cell) -> Outcome {
    Ok(!m.heap.is_ground(term) || term_hash_to_depth(m, term, usize::MAX, DEFAULT_RANGE, hash)?)
}

/// Hash is an integer below Range for the top Depth levels of Term. It stays unbound unless those are ground.
#[builtin(pure, name = "term_hash")]
fn term_hash_to_depth(m: &mut Machine, term: Cell, depth: usize, range: usize, hash: Cell) -> Outcome {
    if range == 0 {
        return Err(Error::domain("not_less_than_one", Cell::int(0)));
    }
    self::hash(m, term, depth).map_or(Ok(true), |value| m.unify(hash, value as usize % range))
}
