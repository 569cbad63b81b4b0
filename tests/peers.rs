//! Random programs give the answers that SWI-Prolog and GNU Prolog give. Each of those departs from ISO in
//! places, so an answer counts as fixed where the two agree.
//!
//! `RONRI_RANDOM_PROGRAMS` sets how many are tried, and `RONRI_RANDOM_SEED` the first one's seed.

#[allow(dead_code)]
#[path = "random/generator.rs"]
mod generator;
#[path = "random/settings.rs"]
mod settings;

use generator::Generator;
use std::collections::BTreeMap;
use std::ops::Range;
use std::process::{Command, Stdio};

/// The programs of a batch share a process.
const BATCH: u64 = 20;
const DRIVER: &str = include_str!("random/portable.pl");

/// GNU Prolog has no `ignore/1`, and reads no integer of more than 61 bits. No list ends in `[]`, since
/// each system has its own extension for evaluating `[X]`.
fn program(seed: u64) -> String {
    let text = Generator::new(seed, false).program().replace("ignore(", "ignoring(").replace("[]", "nil");
    text.replace("115292150460684697", "1000").replace("100000000000000000000", "65536")
}

/// The batch without the queries that are `skipped`.
fn batch(seeds: Range<u64>, skipped: &[&str]) -> String {
    let mains: Vec<String> = seeds.clone().map(|seed| format!("main{seed}")).collect();
    let facts: String = skipped.iter().map(|name| format!("skipped({name}).\n")).collect();
    let programs: String = seeds.map(program).collect();
    format!(
        ":- dynamic(skipped/1).\n:- dynamic(answers/1).\n{facts}{programs}main :- {}.\n",
        mains.join(", ")
    )
}

/// What each query printed, by its name. The command's last argument is the file.
fn answers(command: &mut Command, text: &str) -> BTreeMap<String, String> {
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    std::fs::write(&file, format!("{text}{DRIVER}")).unwrap();
    let output = command.arg(file.path()).stdin(Stdio::null()).output().unwrap();
    let printed = String::from_utf8_lossy(&output.stdout);
    let lines = printed.lines().filter(|line| line.starts_with('q') && line.ends_with("end"));
    lines.filter_map(|line| line.split_once(' ')).map(|(name, rest)| (name.into(), rest.into())).collect()
}

/// A peer may loop on a cyclic term, and then gives no more answers.
fn peer(words: &[&str]) -> Command {
    let mut command = Command::new("timeout");
    command.args(["--signal=KILL", "30"]).args(words);
    command
}

fn swi(goal: &str) -> Command {
    peer(&["swipl", "--traditional", "-q", "-f", "none", "-g", goal, "-t", "halt"])
}

#[test]
fn answers_that_both_peers_give_are_ours() {
    let (mut queries, mut fixed) = (0, 0);
    for start in settings::seeds(100).step_by(BATCH as usize) {
        let seeds = start..start + BATCH;
        // ISO leaves open what a query does once it has made a cyclic term.
        let checking = batch(seeds.clone(), &[]).replace("catch(", "attempt(");
        let checked = answers(&mut swi("set_prolog_flag(occurs_check, error), main"), &checking);
        let cyclic = checked.iter().filter(|(_, printed)| printed.contains("cyclic"));
        let text = batch(seeds, &cyclic.map(|(name, _)| name.as_str()).collect::<Vec<_>>());

        let first = answers(&mut swi("main"), &text);
        let second = answers(&mut peer(&["gprolog", "--query-goal", "main, halt", "--consult-file"]), &text);
        let tier = if (start / BATCH).is_multiple_of(2) { "--tier=bytecode" } else { "--tier=native" };
        let ours = answers(settings::ronri().args([tier, "-q", "-g", "main", "-t", "halt"]), &text);
        queries += ours.len();
        for (name, expected) in first.iter().filter(|&(name, printed)| second.get(name) == Some(printed)) {
            fixed += 1;
            let seed = name[1..].split('_').next().unwrap().parse().unwrap();
            let got = ours.get(name).map_or("nothing", String::as_str);
            assert!(
                got == expected,
                "{tier} at {name}:\nexpected {expected}\n     got {got}\n{}",
                program(seed)
            );
        }
    }
    assert!(2 * fixed > queries, "the peers agree on only {fixed} of {queries} queries");
    println!("the peers agree on {fixed} of {queries} queries");
}
