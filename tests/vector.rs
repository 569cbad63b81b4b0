//! The vector engine gives what `findall/3` gives: in both layers, under every kernel, however it is split.
//!
//! The test runs itself as the `ronri` command with `lanes/6` added. `RONRI_RANDOM_PROGRAMS` sets how many
//! programs are tried, and `RONRI_RANDOM_SEED` the first one's seed.

#[path = "vector/programs.rs"]
mod programs;
#[allow(dead_code)]
#[path = "random/settings.rs"]
mod settings;

use libtest_mimic::{Arguments, Failed, Trial};
use ronri_machine::{Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Result, atom};
use ronri_vector::{Demand, Kernel, Layer, Plan, Progress};
use std::process::Command;

const AS_COMMAND: &str = "RONRI_VECTOR_TEST_COMMAND";
const CHECK: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/vector/check.pl");
const CASES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/vector/cases.pl");
/// The programs of a batch share a process.
const BATCH: u64 = 25;

/// Names are the kernels of this processor.
#[builtin]
fn kernels(m: &mut Machine, names: Cell) -> Outcome {
    let atoms: Vec<Cell> = Kernel::available().map(|kernel| m.atom(kernel.name()).into()).collect();
    let list = m.heap.list(atoms)?;
    m.unify(names, list)
}

/// Runs the parts of a plan in order. With a `turn` it splits after each turn of that much work.
fn search(m: &mut Machine, plan: &Plan, demand: Demand, turn: usize) -> Result<Cell> {
    let (mut parts, mut count, mut answers) = (vec![plan.start()], 0, Vec::new());
    while let Some(mut part) = parts.pop().filter(|_| demand != Demand::First || count == 0) {
        let progress = if turn == 0 { part.run() } else { part.run_for(turn) };
        let harvest = part.harvest();
        count += harvest.count;
        answers.extend(harvest.answers.load(&mut m.heap)?);
        match progress {
            Progress::Paused if turn > 0 && parts.len() < 20 => {
                parts.extend(part.split().into_iter().chain([part]))
            }
            Progress::Paused => parts.push(part),
            Progress::Finished => {}
            Progress::Declined => return Ok(m.atom("declined").into()),
        }
    }
    let answers = m.heap.list(answers)?;
    m.heap.compound(atom::MINUS, &[Cell::int(count as i64), answers])
}

/// Query is Template-Goal, and Result is refused, or Layer:declined, or Layer:(Count-Answers).
#[builtin]
fn lanes(
    m: &mut Machine,
    layer: Atom,
    kernel: Atom,
    demand: Atom,
    turn: i64,
    query: Cell,
    result: Cell,
) -> Outcome {
    let layer = if m.name(layer) == "columns" { Layer::Columns } else { Layer::Branches };
    let kernel = Kernel::available().find(|it| it.name() == m.name(kernel)).expect("a kernel");
    let demand = match m.name(demand) {
        "count" => Demand::Count,
        "first" => Demand::First,
        _ => Demand::All,
    };
    let [template, goal] = m.heap.matching(query, atom::MINUS).expect("a pair");
    let Some(plan) = Plan::compile_for(m, atom::USER, template, goal, demand, kernel, layer) else {
        return m.unify(result, "refused");
    };
    let used = m.atom(if plan.layer() == Layer::Columns { "columns" } else { "branches" }).into();
    let found = search(m, &plan, demand, turn as usize)?;
    let found = m.heap.compound(atom::COLON, &[used, found])?;
    m.unify(result, found)
}

/// Lanes are expected to count the solutions of Goal faster than native code.
#[builtin]
fn gains(m: &mut Machine, goal: Cell) -> Outcome {
    Ok(Plan::compile(m, atom::USER, Cell::NIL, goal, Demand::Count)?.is_some_and(|plan| plan.gains()))
}

/// Name is the kernel that a plan gets.
#[builtin]
fn chosen_kernel(m: &mut Machine, name: Cell) -> Outcome {
    let plan = Plan::compile(m, atom::USER, Cell::NIL, atom::TRUE.into(), Demand::Count)?.expect("a plan");
    m.unify(name, plan.kernel())
}

/// What a goal prints, if it succeeds without a complaint.
fn run(file: &str, goal: &str) -> std::result::Result<String, Failed> {
    run_with_kernel(file, goal, "")
}

fn run_with_kernel(file: &str, goal: &str, kernel: &str) -> std::result::Result<String, Failed> {
    let mut command = Command::new(std::env::current_exe()?);
    command.env("RONRI_SIMD", kernel);
    command.env(AS_COMMAND, "1").args(["-q", "-g", goal, "-t", "halt", CHECK, file]);
    let output = command.output()?;
    let [printed, complaints] =
        [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
    if output.status.success() && complaints.is_empty() { Ok(printed) } else { Err(complaints.into()) }
}

/// Most runs must be answered by the layer that the programs are made for, or declining would pass.
fn random(program: fn(u64) -> String, layer: &str) -> std::result::Result<(), Failed> {
    let seeds = settings::seeds(100);
    let mut outcomes = String::new();
    for start in seeds.clone().step_by(BATCH as usize) {
        let text: String = (start..(start + BATCH).min(seeds.end)).map(program).collect();
        let file = tempfile::Builder::new().suffix(".pl").tempfile()?;
        std::fs::write(&file, format!(":- style_check(-singleton).\n:- discontiguous(query/3).\n{text}"))?;
        match run(&file.path().to_string_lossy(), "check_queries") {
            Ok(printed) => outcomes += &printed,
            Err(failure) => {
                return Err(format!("{:?}: {}", file.keep()?.1, failure.message().unwrap_or("")).into());
            }
        }
    }
    let (answered, all) = (outcomes.lines().filter(|&line| line == layer).count(), outcomes.lines().count());
    if 2 * answered > all { Ok(()) } else { Err(format!("{layer} answered {answered} of {all}").into()) }
}

fn forced_kernels() -> std::result::Result<(), Failed> {
    let goal = "catch(chosen_kernel(K), error(K, _), true), write(K)";
    let chosen = |name| run_with_kernel(CASES, goal, name);
    let names: Vec<&str> = Kernel::available().map(Kernel::name).collect();
    assert_eq!(chosen("")?, names[0]);
    for name in names {
        assert_eq!(chosen(name)?, name);
    }
    assert_eq!(chosen("mmx")?, "domain_error(simd_kernel,mmx)");
    Ok(())
}

fn main() {
    if std::env::var_os(AS_COMMAND).is_some() {
        ronri::run_command();
    }
    let trials = vec![
        Trial::test("chosen_cases", || run(CASES, "check_cases").map(drop)),
        Trial::test("expected_gains", || run(CASES, "check_gains").map(drop)),
        Trial::test("forced_kernels", forced_kernels),
        Trial::test("random_finite_domains", || random(programs::finite_domain, "columns")),
        Trial::test("random_open_terms", || random(programs::open_terms, "branches")),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}
