//! `ronri explain`: a predicate's modes, its graphs before and after rewriting, and what keeps it slow.

mod names;
mod remarks;

use crate::modes;
use names::Names;
use ronri_builtins::io;
use ronri_machine::{Machine, Outcome, Predicate, Shared, State};
use ronri_macros::builtin;
use ronri_native::{Explanation, Settings};
use ronri_term::{Atom, Cell, Error, Result};

/// What to explain, and how.
#[derive(Clone, Debug, Default)]
pub struct ExplainRequest {
    /// `Name/Arity`, perhaps with a module.
    pub predicate: String,
    /// Heads with a mode for each argument, such as `append(c, c, f)`.
    pub entries: Vec<String>,
    /// Whether to show machine code too.
    pub machine_code: bool,
    /// The processor to compile for, `x86_64` or `aarch64`, if not this one.
    pub target: Option<String>,
    /// Whether to print only the rewritten graphs, for Graphviz.
    pub dot: bool,
}

/// What the command has been asked for.
#[derive(Default)]
pub(crate) struct Asked(pub ExplainRequest, pub Settings);

impl State for Asked {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

fn drawing(names: &Names, explanation: &Explanation) -> String {
    let cluster = |(index, part): (usize, &ronri_native::Part)| {
        ronri_graph::dot_cluster(&part.optimised, index, &names.title(part), &|text| names.readable(text))
    };
    let clusters: String = explanation.parts.iter().enumerate().map(cluster).collect();
    format!("digraph {{\n  node [shape=box, fontname=monospace];\n{clusters}}}\n")
}

fn report(
    m: &mut Machine,
    predicate: Shared<Predicate>,
    explanation: &Explanation,
    machine_code: bool,
) -> String {
    let mut text = modes::describe(m, predicate.module, predicate.functor);
    let names = Names { m, explanation };
    text += "\nWhat keeps it slow:\n";
    text.extend(remarks::remarks(&names, predicate).iter().map(|remark| format!("  - {remark}\n")));
    for part in &explanation.parts {
        let title = names.title(part);
        for (stage, graph) in [("before", &part.lowered), ("after", &part.optimised)] {
            text += &format!("\n== {title}, {stage} rewriting\n{}", names.readable(&graph.to_string()));
        }
        if machine_code {
            text += &format!("\n== {title}, machine code\n{}", part.machine_code);
        }
    }
    text
}

fn with_clauses(m: &mut Machine, head: Cell) -> Result<Shared<Predicate>> {
    let (module, head) = m.strip_module(head)?;
    let own = m.head_predicate(module, head)?;
    let predicate =
        m.program.target(own).filter(|it| matches!(it.definition(), ronri_machine::Definition::Clauses));
    predicate
        .ok_or_else(|| m.refusal("access", "private_procedure", own.functor).with_message("it is built in"))
}

/// Writes what the command line has asked about the predicate of Head.
#[builtin(name = "$explain")]
fn explain(m: &mut Machine, head: Cell) -> Outcome {
    let (predicate, asked) = (with_clauses(m, head)?, m.host.get::<Asked>());
    let (request, settings) = (asked.0.clone(), asked.1);
    modes::expect_inferred(m);
    let explanation =
        ronri_native::explain(m, predicate, settings, request.target.as_deref()).map_err(Error::system)?;
    let text = match request.dot {
        true => drawing(&Names { m, explanation: &explanation }, &explanation),
        false => report(m, predicate, &explanation, request.machine_code),
    };
    let output = io::current_output(m);
    io::write_text(m, output, &text).map(|()| true)
}
