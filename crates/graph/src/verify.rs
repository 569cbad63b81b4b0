//! The verifier, which debug builds run after every pass.

use crate::graph::{Exit, Graph, Reg, Value};
use crate::types::Types;
use fixedbitset::FixedBitSet;

fn check_shape(graph: &Graph) -> Result<(), String> {
    for (id, block) in graph.blocks.iter().enumerate() {
        if let Some(next) =
            block.exit.successors().into_iter().find(|&next| next == 0 || next >= graph.blocks.len())
        {
            return Err(format!("b{id} goes to b{next}, which is the start or does not exist"));
        }
        if let Exit::Type(_, arms) = &block.exit {
            let disjoint = |seen: Types, arm: &(Types, _)| (!seen.meets(arm.0)).then_some(seen | arm.0);
            arms.iter()
                .try_fold(Types::NONE, disjoint)
                .ok_or_else(|| format!("the arms of b{id} overlap"))?;
        }
    }
    Ok(())
}

/// Checks that edges lead to blocks, that arms are disjoint, and that every register is assigned on
/// every path before it is read.
pub fn verify(graph: &Graph) -> Result<(), String> {
    check_shape(graph)?;
    let mut start = FixedBitSet::with_capacity(graph.registers);
    start.insert_range(..Reg::argument(graph.arity).0);
    let mut assigned = vec![None; graph.blocks.len()];
    assigned[0] = Some(start);
    let mut pending = std::collections::BTreeSet::from([0]);
    while let Some(id) = pending.pop_first() {
        let (block, Some(mut set)): (_, Option<FixedBitSet>) = (&graph.blocks[id], assigned[id].clone())
        else {
            continue;
        };
        let check = |inputs: Vec<Value>, set: &FixedBitSet| {
            inputs.into_iter().try_for_each(|input| match input {
                Value::Reg(reg) if !set.contains(reg.0) => {
                    Err(format!("b{id} reads r{} before it is assigned", reg.0))
                }
                _ => Ok(()),
            })
        };
        for node in &block.nodes {
            check(node.inputs(), &set)?;
            set.extend(node.output().map(|reg| reg.0));
        }
        check(block.exit.inputs(), &set)?;
        for (edge, next) in block.exit.successors().into_iter().enumerate() {
            let mut set = set.clone();
            if let (Exit::Arithmetic { to, .. }, 0) = (&block.exit, edge) {
                set.insert(to.0);
            }
            assigned[next].iter().for_each(|known| set.intersect_with(known));
            if assigned[next].as_ref() != Some(&set) {
                assigned[next] = Some(set);
                pending.insert(next);
            }
        }
    }
    Ok(())
}
