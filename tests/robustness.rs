//! No argument can crash a built-in: each call gives answers, fails or raises an error term. The built-ins
//! and functions come from the registry, so a new one is covered without being listed.

use ronri_machine::BUILTINS;
use ronri_term::arithmetic::Function;
use ronri_term::{Atoms, Functor};
use std::fmt::Write;
use std::process::{Command, Stdio};

// The registry holds the built-ins of the crates that are linked in.
use ronri_builtins as _;

/// Runs a goal of `robustness/probe.pl` on each subject, and checks that all were probed without complaint.
fn probe(goal: &str, options: &[&str], subjects: &[(&str, usize)]) {
    assert!(subjects.len() > 50, "the registry is nearly empty");
    let (mut facts, mut expected) = (String::new(), String::new());
    for (name, arity) in subjects {
        let codes: Vec<u32> = name.chars().map(u32::from).collect();
        writeln!(facts, "subject({codes:?}, {arity}).").unwrap();
        writeln!(expected, "{name}/{arity}").unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("subjects.pl");
    std::fs::write(&file, facts).unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_ronri"))
        .args(["-q", "--stack-limit=256m", "-g", &format!("probe({goal})"), "-t", "halt"])
        .args(options)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/robustness/probe.pl"))
        .arg(file)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let (printed, complaints) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let last = printed.lines().last().unwrap_or_default();
    assert!(output.status.success() && complaints.is_empty(), "{} at {last}\n{complaints}", output.status);
    assert_eq!(printed, expected);
}

/// Those without side effects, and those that touch only their arguments.
fn harmless_built_ins() -> Vec<(&'static str, usize)> {
    let harmless = BUILTINS.iter().filter(|it| it.pure || it.name.contains("array"));
    harmless.map(|it| (it.name, it.parameters.len())).chain([("length", 2), ("duplicate_term", 2)]).collect()
}

fn probe_functions(dialect: &str) {
    let atoms = Atoms::default();
    let functors = atoms.iter().flat_map(|name| (0..=3).map(move |arity| Functor::new(name, arity)));
    let functions: Vec<_> = functors
        .filter(|&functor| Function::lookup(&atoms, functor).is_some())
        .map(|functor| (atoms.name(functor.name()), functor.arity()))
        .collect();
    probe("extreme_numbers", &[dialect], &functions);
}

#[test]
fn built_ins_survive_odd_arguments() {
    probe("odd_arguments", &["--dialect=iso"], &harmless_built_ins());
}

#[test]
fn built_ins_survive_odd_arguments_in_the_swi_dialect() {
    probe("odd_arguments", &["--dialect=swi"], &harmless_built_ins());
}

#[test]
fn built_ins_survive_huge_arguments() {
    probe("huge_arguments", &[], &harmless_built_ins());
}

#[test]
fn functions_survive_extreme_numbers() {
    probe_functions("--dialect=iso");
    probe_functions("--dialect=swi");
}

#[test]
fn forged_marks_do_not_crash() {
    let mut engine = ronri::Engine::builder().isolated().capture_output().build().unwrap();
    engine.consult(include_str!("robustness/marks.pl")).unwrap();
    let mut answered = 0;
    for (distance, number) in (0..60).step_by(3).flat_map(|distance| (0..121).map(move |it| (distance, it))) {
        match engine.query("forge(Distance, Number)").bind("Distance", distance).bind("Number", number).once()
        {
            Ok(answer) => answered += usize::from(answer.is_some()),
            Err(error) => assert!(!error.to_string().contains("internal error"), "{error}"),
        }
    }
    assert!(answered > 500, "only {answered} runs came to their end");
    let refusal = engine.query("'$mark'(Mark), '$soft_cut'(Mark)").once().unwrap_err();
    assert_eq!(refusal.kind(), ronri::ErrorKind::Existence);
}
