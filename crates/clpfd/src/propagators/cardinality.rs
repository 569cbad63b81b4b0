//! How often each value occurs among some variables. The operands are the number of variables, those
//! variables, and then each key and its count. The library confines the variables to the keys.

use super::graph::{Graph, afford};
use super::matching::Matching;
use crate::domain::Interval;
use crate::store::{Propagator, Pruned, Solver};
use ronri_term::Result;

pub fn propagate(solver: &mut Solver, propagator: Propagator) -> Pruned {
    let operands = propagator.operands(&solver.m.heap).to_vec();
    let (variables, pairs) = operands[1..].split_at(operands[0].as_int().unwrap_or(0) as usize);
    let keys: Vec<_> = pairs.iter().step_by(2).map(|&key| solver.integer(key)).collect::<Result<_>>()?;
    let (mut certain, mut possible, mut choices) = (vec![0; keys.len()], vec![0; keys.len()], Graph::new());
    for &variable in variables {
        afford(solver.m, choices.edge_count())?;
        let is_fixed = !solver.m.heap.deref(variable).is_var();
        for (index, key) in keys.iter().enumerate() {
            if solver.contains(variable, key)? {
                certain[index] += i64::from(is_fixed);
                possible[index] += 1;
                choices.add_edge(index);
            }
        }
        choices.close_node();
    }
    let (mut capacities, mut needs_all) = (Vec::new(), Vec::new());
    for ((&count, &certain), &possible) in pairs.iter().skip(1).step_by(2).zip(&certain).zip(&possible) {
        solver.within(count, &Interval::small(certain, possible))?;
        let (least, most) = solver.small_bounds(count).unwrap_or((certain, possible));
        capacities.push(most as usize);
        needs_all.push(least == possible);
    }
    let matching = Matching::find(solver, &choices, &capacities)?;
    for (position, &variable) in variables.iter().enumerate() {
        for &index in choices.edges(position) {
            if needs_all[index] {
                solver.fix(variable, &keys[index])?;
            }
            if !matching.allows(position, index) {
                solver.remove(variable, &keys[index])?;
            }
        }
    }
    Ok(())
}
