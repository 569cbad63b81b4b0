//! Assigning variables to values of limited capacity, and finding the choices that no assignment makes.
//! This is Régin's method: one assignment, and then the cycles along which it can be changed.

use super::graph::Graph;
use crate::store::{Pruned, Solver, Stop};

pub struct Matching {
    assigned: Vec<usize>,
    /// The component of each value, and last that of spare capacity.
    components: Vec<usize>,
    is_full: Vec<bool>,
}

impl Matching {
    /// Assigns each node of `choices` to one of its targets, or fails.
    pub fn find(solver: &mut Solver, choices: &Graph, capacities: &[usize]) -> Pruned<Matching> {
        let values = capacities.len();
        let (mut assigned, mut holders) = (vec![0; choices.nodes()], vec![Vec::new(); values]);
        // For each value, the last search that reached it, and the variable from which it did.
        let (mut reached, mut pending) = (vec![(usize::MAX, 0); values], Vec::new());
        for start in 0..choices.nodes() {
            solver.m.check_interrupt()?;
            pending.clear();
            pending.push(start);
            let mut value = loop {
                let variable = pending.pop().ok_or(Stop::Failure)?;
                let edges = choices.edges(variable);
                if let Some(&value) = edges.iter().find(|&&value| holders[value].len() < capacities[value]) {
                    reached[value] = (start, variable);
                    break value;
                }
                for &value in edges {
                    if reached[value].0 != start {
                        reached[value] = (start, variable);
                        pending.extend(&holders[value]);
                    }
                }
            };
            loop {
                let variable = reached[value].1;
                holders[value].push(variable);
                value = std::mem::replace(&mut assigned[variable], value);
                if variable == start {
                    break;
                }
                holders[value].retain(|&holder| holder != variable);
            }
        }
        let is_full: Vec<bool> =
            holders.iter().zip(capacities).map(|(held, &room)| held.len() >= room).collect();
        let mut moves = Graph::new();
        for (held, &full) in holders.iter().zip(&is_full) {
            held.iter().flat_map(|&variable| choices.edges(variable)).for_each(|&to| moves.add_edge(to));
            if !full {
                moves.add_edge(values);
            }
            moves.close_node();
        }
        (0..values).filter(|&value| !holders[value].is_empty()).for_each(|value| moves.add_edge(value));
        moves.close_node();
        Ok(Matching { assigned, components: moves.components(), is_full })
    }

    /// Whether some assignment gives a variable one of its choices.
    pub fn allows(&self, variable: usize, value: usize) -> bool {
        self.components[self.assigned[variable]] == self.components[value]
    }

    /// Whether every assignment uses up a value.
    pub fn exhausts(&self, value: usize) -> bool {
        self.is_full[value] && self.components.last() != self.components.get(value)
    }
}
