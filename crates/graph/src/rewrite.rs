//! Rewriting with what tracing has found: arms that cannot be taken go, an edge jumps past a test whose
//! outcome is known on it, and unreachable blocks go. The two steps repeat until nothing changes.

use crate::graph::{Block, BlockId, Exit, Graph, Reg, Value};
use crate::prune::prune;
use crate::trace::{Facts, trace};
use crate::types::Types;
use crate::verify::verify;

/// How many tests one edge may jump past, which also ends a walk round a loop of empty blocks.
const MAX_SKIPPED: usize = 16;
/// Rewriting a loop can peel it again and again, so the rounds are bounded.
const MAX_ROUNDS: usize = 4;

/// Tracing keeps a fact for each register at each block. Only a head of hundreds of arguments has more.
const MAX_FACTS: usize = 1 << 24;

/// Simplifies a graph, and leaves its blocks in the order in which to lay them out.
pub fn optimise(graph: &mut Graph, with_rewriting: bool) {
    tidy(graph);
    let is_affordable = graph.blocks.len() * graph.registers <= MAX_FACTS;
    for _ in 0..if with_rewriting && is_affordable { MAX_ROUNDS } else { 0 } {
        debug_assert_eq!(verify(graph), Ok(()));
        let changed = rewrite(graph);
        tidy(graph);
        if !changed {
            break;
        }
    }
    prune(graph);
    debug_assert_eq!(verify(graph), Ok(()));
}

/// The one successor of an exit that the facts leave, if they leave only one.
fn decided(exit: &Exit, facts: &Facts) -> Option<BlockId> {
    match *exit {
        Exit::Jump(next) => Some(next),
        Exit::Type(reg, ref arms) => {
            let mut possible =
                arms.iter().filter(|arm| arm.0.meets(facts.types(reg.into()))).map(|arm| arm.1);
            possible.next().filter(|&first| possible.all(|other| other == first))
        }
        Exit::Compare { comparison, operands: [Value::Constant(a), Value::Constant(b)], yes, no } => {
            Some(if comparison.holds((a.bits() as i64).cmp(&(b.bits() as i64))) { yes } else { no })
        }
        Exit::Compare { yes, no, .. } if yes == no || facts.along(exit, 0).is_none() => Some(no),
        Exit::Compare { yes, .. } if facts.along(exit, 1).is_none() => Some(yes),
        _ => None,
    }
}

/// The first block from `next` on that does something when entered with these facts.
fn skip_tests(graph: &Graph, mut next: BlockId, facts: &Facts) -> BlockId {
    for _ in 0..MAX_SKIPPED {
        let block = &graph.blocks[next];
        match block.nodes.is_empty().then(|| decided(&block.exit, facts)).flatten() {
            Some(further) if graph.blocks[further].cold >= block.cold => next = further,
            Some(further) if matches!(block.exit, Exit::Type(..)) => next = further,
            _ => break,
        }
    }
    next
}

/// The arms that can be taken, with any second test of the same register folded in.
fn possible_arms(graph: &Graph, reg: Reg, arms: &[(Types, BlockId)], types: Types) -> Vec<(Types, BlockId)> {
    let mut merged: Vec<(Types, BlockId)> = Vec::new();
    for &(outer, next) in arms {
        let inner = match &graph.blocks[next] {
            Block { nodes, exit: Exit::Type(again, inner), cold: false, .. }
                if nodes.is_empty() && *again == reg =>
            {
                &inner[..]
            }
            _ => &[(Types::ANY, next)],
        };
        for (types, next) in
            inner.iter().map(|arm| (arm.0 & outer & types, arm.1)).filter(|arm| !arm.0.is_empty())
        {
            match merged.iter_mut().find(|arm| arm.1 == next) {
                Some(arm) => arm.0 = arm.0 | types,
                None => merged.push((types, next)),
            }
        }
    }
    merged
}

fn rewrite(graph: &mut Graph) -> bool {
    let mut changed = false;
    // Every block is rewritten against the traced graph, since the facts hold of that one alone.
    let mut blocks = graph.blocks.clone();
    for (block, facts) in blocks.iter_mut().zip(trace(graph)) {
        let Some(mut facts) = facts else { continue };
        block.nodes.retain(|node| {
            let is_needless = facts.makes_needless(node);
            facts.apply(node);
            !is_needless
        });
        let mut exit = match (decided(&block.exit, &facts), &block.exit) {
            (Some(next), _) => Exit::Jump(next),
            (None, Exit::Type(reg, arms)) => {
                Exit::Type(*reg, possible_arms(graph, *reg, arms, facts.types((*reg).into())))
            }
            (None, exit) => exit.clone(),
        };
        let unchanged = exit.clone();
        for (edge, next) in exit.successors_mut().into_iter().enumerate() {
            if let Some(facts) = facts.along(&unchanged, edge) {
                *next = skip_tests(graph, *next, &facts);
            }
        }
        changed |= exit != block.exit;
        block.exit = exit;
    }
    graph.blocks = blocks;
    changed
}

/// Drops unreachable blocks, joins a block to its only predecessor, and spreads coldness.
fn tidy(graph: &mut Graph) {
    let order = graph.order();
    let mut predecessors = vec![0; graph.blocks.len()];
    let mut warm = vec![false; graph.blocks.len()];
    (predecessors[0], warm[0]) = (1, true);
    for &id in &order {
        let block = &mut graph.blocks[id];
        block.cold |= !warm[id];
        for next in block.exit.successors() {
            predecessors[next] += 1;
            warm[next] |= !block.cold;
        }
    }
    for id in order {
        while let Exit::Jump(next) = graph.blocks[id].exit
            && predecessors[next] == 1
            && next != id
        {
            let absorbed = std::mem::replace(&mut graph.blocks[next], Block::new(Exit::Backtrack, true));
            let block = &mut graph.blocks[id];
            block.nodes.extend(absorbed.nodes);
            (block.exit, block.cold) = (absorbed.exit, block.cold || absorbed.cold && id != 0);
        }
    }

    let order = graph.order();
    let mut position = vec![0; graph.blocks.len()];
    order.iter().enumerate().for_each(|(new, &old)| position[old] = new);
    let mut old: Vec<Option<Block>> = graph.blocks.drain(..).map(Some).collect();
    graph.blocks = order.into_iter().filter_map(|id| old[id].take()).collect();
    for next in graph.blocks.iter_mut().flat_map(|block| block.exit.successors_mut()) {
        *next = position[*next];
    }
}
