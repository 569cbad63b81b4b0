//! Drops the nodes whose results are never read, which a back end may keep because they load.

use crate::graph::{Graph, Node, Reg, Value};
use fixedbitset::FixedBitSet;

fn add_inputs(live: &mut FixedBitSet, inputs: impl IntoIterator<Item = Value>) {
    live.extend(
        inputs.into_iter().filter_map(|input| if let Value::Reg(reg) = input { Some(reg.0) } else { None }),
    );
}

/// Steps back over a node, and says whether it is needed.
fn is_needed(node: &Node, live: &mut FixedBitSet) -> bool {
    let output = node.output().filter(|&reg| reg != Reg::HEAP);
    let is_unread = output.is_some_and(|reg| !live.contains(reg.0));
    if matches!(node, Node::Assume(..))
        || is_unread && !matches!(node, Node::Variable(..) | Node::Runtime { .. })
    {
        return false;
    }
    output.into_iter().for_each(|reg| live.remove(reg.0));
    add_inputs(live, node.inputs());
    true
}

/// Runs last, since it also drops the assumptions.
pub(crate) fn prune(graph: &mut Graph) {
    let mut entries = vec![FixedBitSet::with_capacity(graph.registers); graph.blocks.len()];
    let at_exit = |graph: &Graph, entries: &[FixedBitSet], id: usize| {
        let (exit, mut live) = (&graph.blocks[id].exit, FixedBitSet::with_capacity(graph.registers));
        exit.successors().into_iter().for_each(|next| live.union_with(&entries[next]));
        add_inputs(&mut live, exit.inputs());
        live
    };
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for id in (0..graph.blocks.len()).rev() {
            let mut live = at_exit(graph, &entries, id);
            graph.blocks[id].nodes.iter().rev().for_each(|node| _ = is_needed(node, &mut live));
            changed |= live != entries[id];
            entries[id] = live;
        }
    }
    for id in 0..graph.blocks.len() {
        let mut live = at_exit(graph, &entries, id);
        let nodes = &mut graph.blocks[id].nodes;
        nodes.reverse();
        nodes.retain(|node| is_needed(node, &mut live));
        nodes.reverse();
    }
}
