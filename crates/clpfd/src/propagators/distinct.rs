//! Operands that all differ. Exclusions remove the value of each that is fixed, and for `all_distinct`
//! a propagator also removes every value that is in no solution.

use super::graph::{Graph, afford};
use super::matching::Matching;
use crate::domain::{Domain, Word, set_bits};
use crate::integer::Int;
use crate::store::{Exclusion, Propagator, Pruned, Solver};
use ronri_term::Cell;
use smallvec::SmallVec;

/// Makes each operand of a propagator exclude its value from the others.
pub fn exclude_each_other(solver: &mut Solver, group: Propagator) -> Pruned {
    for position in 0..group.count {
        solver.exclude(solver.operand(group, position), Exclusion::Group { group, position })?;
    }
    Ok(())
}

/// Removes the value of a variable that has been fixed from those that it must differ from.
#[inline]
pub fn apply_exclusions(solver: &mut Solver, mut chain: Cell, value: Cell) -> Pruned {
    let Some(small) = value.as_int() else { return apply_big_exclusions(solver, chain, value) };
    while let Some((exclusion, rest)) = solver.split_exclusions(chain) {
        match exclusion {
            Exclusion::Offsets { other, offsets } => {
                solver.remove_word(other, Word { base: small + offsets.base, ..offsets })?;
            }
            Exclusion::Group { group, position } => {
                for start in (0..group.count).step_by(64) {
                    let operands = &group.operands(&solver.m.heap)[start..group.count.min(start + 64)];
                    let own = u64::from(position / 64 == start / 64) << (position % 64);
                    for index in set_bits(solver.candidates(operands, small) & !own) {
                        let operand = group.operands(&solver.m.heap)[start + index];
                        solver.remove_word(operand, Word { base: small, bits: 1 })?;
                    }
                }
            }
        }
        chain = rest;
    }
    Ok(())
}

#[cold]
fn apply_big_exclusions(solver: &mut Solver, mut chain: Cell, value: Cell) -> Pruned {
    let value = solver.integer(value)?;
    while let Some((exclusion, rest)) = solver.split_exclusions(chain) {
        match exclusion {
            Exclusion::Offsets { other, offsets } => {
                offsets.values().try_for_each(|offset| solver.remove(other, &value.plus(offset)))
            }
            Exclusion::Group { group, position } => (0..group.count)
                .filter(|&index| index != position)
                .try_for_each(|index| solver.remove(solver.operand(group, index), &value)),
        }?;
        chain = rest;
    }
    Ok(())
}

pub fn propagate(solver: &mut Solver, propagator: Propagator) -> Pruned {
    if prune(solver, propagator)? == 1 { solver.retire(propagator) } else { Ok(()) }
}

/// Prunes the variables and counts them. The exclusions see to the values of the other operands.
pub fn prune(solver: &mut Solver, propagator: Propagator) -> Pruned<usize> {
    let operands = (0..propagator.count).map(|index| solver.operand(propagator, index));
    let variables: SmallVec<[Cell; 16]> = operands.filter(|operand| operand.is_var()).collect();
    // Two variables have two values each, which is enough.
    if variables.len() > 2 {
        match common_words(solver, &variables) {
            Some((base, words)) => prune_words(solver, &variables, base, &words)?,
            None => prune_generally(solver, &variables)?,
        }
    }
    Ok(variables.len())
}

/// The domains as the bits of words with one base, if they fit.
fn common_words(solver: &Solver, variables: &[Cell]) -> Option<(i64, SmallVec<[u64; 16]>)> {
    let words: SmallVec<[Word; 16]> = variables.iter().map(|&it| solver.word(it)).collect::<Option<_>>()?;
    let base = words.iter().map(|word| word.base).min()?;
    let fits = |word: &Word| word.base - base + i64::from(word.bits.ilog2()) < Word::WIDTH;
    words.iter().all(fits).then(|| (base, words.iter().map(|word| word.seen_from(base)).collect()))
}

/// A matching in which each set of values is one word.
struct WordMatching {
    taken: u64,
    /// The domain of the variable that has taken each value, and its position.
    holders: [(u64, usize); 64],
}

impl WordMatching {
    /// Gives a variable a value, moving others as needed. Each level of recursion tries a new bit.
    fn place(&mut self, variable: (u64, usize), tried: &mut u64) -> bool {
        let value = set_bits(variable.0 & !self.taken).next().or_else(|| {
            let candidates = variable.0 & !*tried;
            *tried |= candidates;
            set_bits(candidates).find(|&value| self.place(self.holders[value], tried))
        });
        let Some(value) = value else { return false };
        self.taken |= 1 << value;
        self.holders[value] = variable;
        true
    }
}

fn prune_words(solver: &mut Solver, variables: &[Cell], base: i64, words: &[u64]) -> Pruned {
    let mut matching = WordMatching { taken: 0, holders: [(0, 0); 64] };
    for (position, &word) in words.iter().enumerate() {
        solver.require(matching.place((word, position), &mut 0))?;
    }
    let WordMatching { taken, holders } = matching;
    // The values that can be freed by moving the holder of each, and then the holders of those in turn.
    let mut reach = [0; 64];
    set_bits(taken).for_each(|value| reach[value] = holders[value].0);
    for via in set_bits(taken) {
        let further = reach[via];
        set_bits(taken).for_each(|value| reach[value] |= further & (reach[value] >> via & 1).wrapping_neg());
    }
    for own in set_bits(taken) {
        let ((word, position), ends) = (holders[own], !taken | 1 << own);
        let blocked = set_bits(word & taken).filter(|&value| reach[value] & ends == 0);
        let bits = blocked.fold(0, |bits, value| bits | 1 << value);
        if bits != 0 {
            solver.remove_word(variables[position], Word { base, bits })?;
        }
    }
    Ok(())
}

/// A variable with as many values as there are variables always finds one, so it need not be matched.
fn prune_generally(solver: &mut Solver, variables: &[Cell]) -> Pruned {
    let (mut scarce, mut ample, mut edges) = (Vec::new(), Vec::new(), 0);
    for &variable in variables {
        if let Some(size) = solver.size(variable)?.small().filter(|&size| size < variables.len() as i64) {
            edges += size as usize;
            afford(solver.m, edges)?;
            scarce.push((variable, solver.domain(variable)?));
        } else {
            ample.push(variable);
        }
    }
    let union: Domain = scarce.iter().flat_map(|(_, domain)| domain.intervals()).cloned().collect();
    let values: Vec<Int> = union.values().collect();
    let mut choices = Graph::new();
    for (_, domain) in &scarce {
        for interval in domain.intervals() {
            let first = values.partition_point(|value| *value < interval.low);
            let end = values.partition_point(|value| *value <= interval.high);
            (first..end).for_each(|value| choices.add_edge(value));
        }
        choices.close_node();
    }
    let matching = Matching::find(solver, &choices, &vec![1; values.len()])?;
    for (position, (variable, _)) in scarce.iter().enumerate() {
        let mut spoilt = choices.edges(position).iter().filter(|&&value| !matching.allows(position, value));
        spoilt.try_for_each(|&value| solver.remove(*variable, &values[value]))?;
    }
    for value in (0..values.len()).filter(|&value| matching.exhausts(value)) {
        ample.iter().try_for_each(|&variable| solver.remove(variable, &values[value]))?;
    }
    Ok(())
}
