//! Random programs give the same answers, in the same order and with the same errors, on every tier.
//!
//! `RONRI_RANDOM_PROGRAMS` sets how many are tried, and `RONRI_RANDOM_SEED` the first one's seed.

#[path = "random/generator.rs"]
mod generator;
#[path = "random/settings.rs"]
mod settings;

use generator::{DRIVER, Generator};
use std::ops::Range;

/// The programs of a batch share a process.
const BATCH: u64 = 20;

/// Once a process has delayed a goal its native code changes, so only every third batch does.
fn program(seed: u64) -> String {
    Generator::new(seed, seed / BATCH % 3 == 2).program()
}

fn run(seeds: Range<u64>, flags: &[&str]) -> String {
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    let mains: Vec<String> = seeds.clone().map(|seed| format!("main{seed}")).collect();
    let text = format!(":- style_check(-singleton).\n{DRIVER}{}", seeds.map(program).collect::<String>());
    std::fs::write(&file, text + &format!("main :- {}.\n", mains.join(", "))).unwrap();
    let mut command = settings::ronri();
    let output =
        command.args(flags).args(["-q", "-g", "main", "-t", "halt"]).arg(file.path()).output().unwrap();
    let (printed, complaints) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(
        output.status.success() && complaints.is_empty(),
        "{flags:?} on {mains:?}: {}\n{complaints}",
        output.status
    );
    printed.into_owned()
}

fn compare(seeds: Range<u64>, expected: &str, flags: &[&str]) {
    let printed = run(seeds, flags);
    let mut query = "";
    for (wanted, got) in expected.lines().zip(printed.lines()) {
        query = wanted
            .rfind('q')
            .map(|at| &wanted[at..])
            .filter(|name| name.matches('_').count() == 2)
            .unwrap_or(query);
        if wanted != got {
            let seed = query[1..].split('_').next().and_then(|seed| seed.parse().ok());
            panic!(
                "{flags:?} at {query}:\nexpected {wanted}\n     got {got}\n{}",
                seed.map(program).unwrap_or_default()
            );
        }
    }
    assert_eq!(expected.len(), printed.len(), "{flags:?} printed more or less");
}

#[test]
fn every_tier_agrees() {
    for start in settings::seeds(600).step_by(BATCH as usize) {
        let seeds = start..start + BATCH;
        let expected = run(seeds.clone(), &["--tier=bytecode"]);
        assert!(
            expected.contains("raised(") && expected.contains("\np"),
            "the programs give answers and errors"
        );
        // With some calls interpreted first, code is specialised to what those happened to meet.
        let warm_up = format!("--warm-up={}", [0, 1, 2, 4][(start / BATCH % 4) as usize]);
        compare(seeds.clone(), &expected, &["--tier=native", &warm_up]);
        if start / BATCH % 10 < 3 {
            compare(seeds, &expected, &["--tier=native", &warm_up, "--gc-stress"]);
        }
    }
}

#[test]
#[cfg_attr(not(feature = "debug"), ignore = "needs the debugger")]
fn the_debugger_changes_no_answer() {
    for start in settings::seeds(120).step_by(BATCH as usize) {
        // Boxes are kept while tracing, and dropped while looking for a spy point.
        let switch = if (start / BATCH).is_multiple_of(2) { "debug" } else { "visible(none), trace" };
        compare(start..start + BATCH, &run(start..start + BATCH, &["--tier=bytecode"]), &["-g", switch]);
    }
}

/// Makes each query an entry of its own, since the other driver's counter would void most facts.
const VERIFYING_DRIVER: &str = "
query(Name, Goal) :- write(Name), initialization(catch((limit(20, Goal), fail ; true), _, true), now).
";

#[test]
fn inferred_modes_hold() {
    for start in settings::seeds(600).step_by(BATCH as usize) {
        let programs = (start..start + BATCH).map(|seed| format!("{}:- main{seed}.\n", program(seed)));
        let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
        let text = format!(":- style_check(-singleton).\n{VERIFYING_DRIVER}{}", programs.collect::<String>());
        std::fs::write(&file, text).unwrap();
        let mut command = settings::ronri();
        // Without -q, a query that leaves nothing to verify is a complaint as well.
        let output = command.args(["--verify-modes", "-t", "halt"]).arg(file.path()).output().unwrap();
        let complaints = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && complaints.is_empty(), "from seed {start}: {complaints}");
        let last_query = format!("q{}_0_0", start + BATCH - 1);
        assert!(String::from_utf8_lossy(&output.stdout).contains(&last_query), "the queries run");
    }
}
