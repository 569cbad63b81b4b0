//! Directed graphs and their strongly connected components.

use ronri_machine::Machine;
use ronri_term::{Error, Result};

/// Checks that work on this many edges may go on. They are not on the heap, so nothing else bounds them.
pub fn afford(m: &mut Machine, edges: usize) -> Result<()> {
    const BYTES_PER_EDGE: usize = 32;
    if edges > m.size_limit() / BYTES_PER_EDGE { Err(Error::resource("memory")) } else { m.check_interrupt() }
}

/// Nodes are numbered in the order in which they are closed.
pub struct Graph {
    /// Where each node's edges start, and where the last one's end.
    starts: Vec<usize>,
    targets: Vec<usize>,
}

impl Graph {
    pub fn new() -> Graph {
        Graph { starts: vec![0], targets: Vec::new() }
    }

    /// Adds an edge from the next node.
    pub fn add_edge(&mut self, target: usize) {
        self.targets.push(target);
    }

    pub fn close_node(&mut self) {
        self.starts.push(self.targets.len());
    }

    pub fn nodes(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn edge_count(&self) -> usize {
        self.targets.len()
    }

    pub fn edges(&self, node: usize) -> &[usize] {
        &self.targets[self.starts[node]..self.starts[node + 1]]
    }

    /// A number for each node, which two nodes share if each reaches the other. This is Tarjan's algorithm.
    pub fn components(&self) -> Vec<usize> {
        const NONE: usize = usize::MAX;
        let (mut order, mut component) = (vec![NONE; self.nodes()], vec![NONE; self.nodes()]);
        let (mut open, mut visited) = (Vec::new(), 0);
        // Each node on the path, its edges yet to follow, and the earliest open node that it reaches.
        let mut path = Vec::new();
        for root in 0..self.nodes() {
            let mut entering = Some(root).filter(|&root| order[root] == NONE);
            loop {
                if let Some(node) = entering.take() {
                    order[node] = visited;
                    path.push((node, self.edges(node).iter(), visited));
                    open.push(node);
                    visited += 1;
                }
                let Some((node, edges, earliest)) = path.last_mut() else { break };
                match edges.next() {
                    Some(&next) if order[next] == NONE => entering = Some(next),
                    Some(&next) if component[next] == NONE => *earliest = order[next].min(*earliest),
                    Some(_) => {}
                    None => {
                        let (node, earliest) = (*node, *earliest);
                        path.pop();
                        if earliest == order[node] {
                            while let Some(member) = open.pop_if(|member| order[*member] >= earliest) {
                                component[member] = node;
                            }
                        } else if let Some(parent) = path.last_mut() {
                            parent.2 = parent.2.min(earliest);
                        }
                    }
                }
            }
        }
        component
    }
}
