//! What costs time in a predicate's rewritten graphs, in plain words. Seldom-run blocks do not count.

use super::names::Names;
use ronri_graph::{Exit, Node, Runtime, Types, Value};
use ronri_machine::{Definition, Kind, Predicate, Shared};

fn on_node(names: &Names, node: &Node) -> Option<String> {
    Some(match node {
        Node::PushChoice { .. } => {
            "It leaves a choice point, because another clause or branch could still match. A cut or \
                                    tests that exclude one another would avoid that."
                .into()
        }
        Node::Allocate(_) => "It keeps a frame, because a goal follows a call.".into(),
        Node::Runtime { function: Runtime::Unify | Runtime::UnifyTrailing, .. } => {
            "It may unify two compound terms, which takes the general routine.".into()
        }
        Node::Runtime { function: Runtime::Evaluate | Runtime::Compare, .. } => {
            "Some of its arithmetic is not inline, and goes through the evaluator.".into()
        }
        &Node::Runtime { function: Runtime::Builtin, arguments: [Value::Word(id), _], .. } => {
            format!("It calls the built-in {}.", names.predicate(&names.m.program.numbered(id as usize)))
        }
        _ => return None,
    })
}

fn on_exit(names: &Names, exit: &Exit) -> Option<String> {
    let Exit::Call(target, _) = exit else { return None };
    let Kind::Call(callee) = names.explanation.targets.get(target)?.kind else { return None };
    let reason = match callee.definition() {
        Definition::Builtin(_) => "which steers the machine",
        Definition::Clauses if callee.properties().tabled => "which is tabled",
        Definition::Clauses if callee.properties().dynamic => "which is dynamic",
        _ => return None,
    };
    Some(format!("It leaves native code to call {}, {reason}.", names.predicate(&callee)))
}

pub(super) fn remarks(names: &Names, predicate: Shared<Predicate>) -> Vec<String> {
    let mut remarks = Vec::new();
    let parts = &names.explanation.parts;
    if !parts.iter().any(|part| matches!(part.entry.kind, Kind::Call(_))) {
        let reason = match predicate.properties() {
            properties if properties.tabled => "is tabled",
            properties if properties.dynamic => "is dynamic",
            _ => "has too many or too large clauses",
        };
        remarks.push(format!("It {reason}, so its store selects the clauses, and its facts stay terms."));
    }
    let is_unknown = |&position: &usize| {
        [Types::VAR, Types::NONVAR].map(|it| Types(predicate.expected_tags(position)).meets(it)) == [true; 2]
    };
    let unknown = (0..predicate.arity()).filter(is_unknown);
    remarks.extend(unknown.map(|at| {
        format!("Argument {} is of unknown mode, so there is code to read it and to write it.", at + 1)
    }));
    for block in parts.iter().flat_map(|part| &part.optimised.blocks).filter(|block| !block.cold) {
        for remark in
            block.nodes.iter().filter_map(|node| on_node(names, node)).chain(on_exit(names, &block.exit))
        {
            remarks.extend((!remarks.contains(&remark)).then_some(remark));
        }
    }
    if remarks.is_empty() {
        remarks.push("Nothing: it needs no choice point, no frame and no call of the runtime.".into());
    }
    remarks
}
