//! Successors that form one cycle through all the nodes. Operand `i` is the successor of node `i + 1`.

use super::distinct;
use super::graph::{Graph, afford};
use crate::domain::Interval;
use crate::integer::Int;
use crate::store::{Propagator, Pruned, Solver};

pub fn propagate(solver: &mut Solver, propagator: Propagator) -> Pruned {
    let (nodes, mut graph) = (propagator.count, Graph::new());
    for node in 0..nodes {
        afford(solver.m, graph.edge_count())?;
        let successor = solver.operand(propagator, node);
        solver.within(successor, &Interval::small(1, nodes as i64))?;
        let domain = solver.domain(successor)?;
        domain.values().filter_map(|value| value.small()).for_each(|next| graph.add_edge(next as usize - 1));
        graph.close_node();
    }
    let components = graph.components();
    solver.require(components.iter().all(|&component| component == components[0]))?;

    let known_successor = |node| if let [next] = graph.edges(node) { Some(*next) } else { None };
    let mut is_entered = vec![false; nodes];
    for next in (0..nodes).filter_map(known_successor) {
        solver.require(!std::mem::replace(&mut is_entered[next], true))?;
    }
    // A path may not return to its start until it holds every node.
    for start in (0..nodes).filter(|&node| !is_entered[node]) {
        let path = std::iter::successors(Some(start), |&node| known_successor(node));
        if let Some((steps, end)) = path.enumerate().last()
            && steps + 1 < nodes
        {
            solver.remove(solver.operand(propagator, end), &Int::from(start + 1))?;
        }
    }
    distinct::prune(solver, propagator).map(drop)
}
