//! No argument can crash a built-in: each call gives answers, fails or raises an error term. The built-ins
//! and functions come from the registry, so a new one is covered without being listed.
//!
//! The pure built-ins get every combination of arguments. All built-ins and library predicates get a sample:
//! `RONRI_RANDOM_PROGRAMS` sets how many calls of each, and `RONRI_RANDOM_SEED` chooses them.

#[path = "random/settings.rs"]
mod settings;

use ronri_machine::BUILTINS;
use ronri_term::arithmetic::Function;
use ronri_term::{Atoms, Functor};
use std::fmt::Write;
use std::fs;
use std::path::Path;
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
    fs::write(&file, facts).unwrap();
    let output = settings::ronri()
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

/// How often a sample calls each predicate.
const CALLS: u64 = 24;
/// The predicates that exit with any status they are given.
const EXITS: [&str; 2] = [" halt/1 ", " '$must'/2 "];

/// Samples a group of `robustness/sample.pl`, and gives the faults and the number of calls. A call may end
/// the process, as `halt/0` does, so a new one carries on after it.
fn sample(group: &str, calls: u64) -> (Vec<String>, u64) {
    let seeds = settings::seeds(calls);
    let (seed, count) = (seeds.start, seeds.end - seeds.start);
    let (folder, logs) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (report, mut faults, mut next) = (logs.path().join("report"), Vec::new(), 0);
    loop {
        fs::write(&report, "").unwrap();
        // The caps end a call that hangs or takes memory without bound.
        let status = Command::new("sh")
            .args(["-c", "ulimit -v 4000000; ulimit -c 0; exec timeout -s KILL 300 \"$@\"", "sh"])
            .arg(settings::ronri().get_program())
            .args(["-q", "--stack-limit=64m", "-t", "halt", "-g"])
            .arg(format!("sample({group}, {seed}, {count}, {next}, '{}')", report.display()))
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/robustness/sample.pl"))
            .current_dir(&folder)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status()
            .unwrap();
        let text = fs::read_to_string(&report).unwrap();
        faults.extend(text.lines().filter(|line| line.starts_with('!')).map(str::to_owned));
        let numbered = |line: &str| Some((line.split(' ').next()?.parse::<u64>().ok()?, line.to_owned()));
        let last = text.lines().rev().find_map(numbered);
        next = last.as_ref().map_or(next, |(number, _)| number + 1);
        if text.ends_with("done\n") {
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 0, "{group} reached a file");
            return (faults, next);
        }
        // A predicate that ends the process needs fewer calls, which each take a new one.
        next = (next + count / 4).min(next.next_multiple_of(count));
        let (_, call) = last.unwrap_or_else(|| panic!("{group} does not start: {status}"));
        if !matches!(status.code(), Some(0..=3)) && !EXITS.iter().any(|it| call.contains(it)) {
            faults.push(format!("{status} in {group} at {call}"));
        }
    }
}

fn sample_all(groups: impl IntoIterator<Item = String>) {
    let (faults, calls): (Vec<_>, Vec<_>) = groups.into_iter().map(|group| sample(&group, CALLS)).unzip();
    assert_eq!(faults.concat(), [""; 0]);
    assert!(
        calls.iter().sum::<u64>() >= 400 * settings::seeds(CALLS).count() as u64,
        "predicates are missing"
    );
}

/// A group for each module in a folder of the library.
fn libraries(root: &Path, folder: &Path) -> Vec<String> {
    let groups = |entry: std::io::Result<fs::DirEntry>| {
        let path = entry.unwrap().path();
        if path.is_dir() {
            return libraries(root, &path);
        }
        let (text, name) = (fs::read_to_string(&path).unwrap(), path.with_extension(""));
        let module = text.lines().find_map(|line| line.strip_prefix(":- module(")?.split(',').next());
        let name = name.strip_prefix(root).unwrap().display();
        module.map(|module| format!("library({name}, {module})")).into_iter().collect()
    };
    fs::read_dir(folder).unwrap().flat_map(groups).collect()
}

#[test]
fn every_built_in_survives_a_sample() {
    sample_all((0..16).map(|part| format!("built_in({part}, 16)")));
}

#[test]
fn every_library_predicate_survives_a_sample() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("library");
    sample_all(libraries(&root, &root));
}

#[test]
fn damaged_examples_survive() {
    let features = [
        ("core", true),
        ("clpfd", cfg!(feature = "clpfd")),
        ("graphics", cfg!(feature = "graphics")),
        ("search", cfg!(feature = "search")),
        ("sql", cfg!(feature = "sql")),
    ];
    for (feature, _) in features.into_iter().filter(|feature| feature.1) {
        let (faults, calls) = sample(&format!("examples({feature})"), 5 * CALLS);
        assert!(faults.is_empty() && calls > 0, "{faults:#?}");
    }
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
