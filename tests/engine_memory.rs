//! Dropping an engine frees everything. This is the only test in its process, which it measures.
#![cfg(target_os = "linux")]

use ronri::Engine;
use std::time::Duration;

const PROGRAM: &str = "
    count(0) :- !.
    count(N) :- M is N - 1, count(M).
    compiled :- repeat, count(5000), statistics(native_entries, Entries), Entries > 0, !.";

fn use_an_engine(compiles: bool) {
    let mut engine = Engine::builder().time_limit(Duration::from_secs(600)).build().unwrap();
    engine.consult(PROGRAM).unwrap();
    engine.define_nondeterministic("held", 0, |_| Ok([Ok([]), Ok([])])).unwrap();
    let goal = if compiles { "compiled, held" } else { "assertz(fact(atom)), length(_, 10000), held" };
    let mut open = engine.query(goal).detach();
    assert!(engine.advance(&mut open).unwrap().is_some());
}

/// Resident kilobytes, mappings of code that come from no file, open files, and threads.
fn usage() -> [usize; 4] {
    let read = |name| std::fs::read_to_string(format!("/proc/self/{name}")).unwrap();
    let count = |name| std::fs::read_dir(format!("/proc/self/{name}")).unwrap().count();
    let status = read("status");
    let resident = status.split_whitespace().skip_while(|word| *word != "VmRSS:").nth(1).unwrap();
    let is_code = |line: &&str| line.contains(" r-xp ") && line.split_whitespace().count() == 5;
    [resident.parse().unwrap(), read("maps").lines().filter(is_code).count(), count("fd"), count("task")]
}

#[test]
fn a_thousand_engines_leave_memory_flat() {
    let [_, code, files, threads] = usage();
    let settle = |engines| {
        (0..engines).for_each(|number| use_an_engine(number % 25 == 0));
        // An engine's threads end by themselves once it is gone.
        let mut looks =
            std::iter::repeat_with(usage).inspect(|_| std::thread::sleep(Duration::from_millis(10)));
        looks.by_ref().take(3000).find(|usage| usage[3] == threads).expect("the threads end")
    };
    let (before, after) = (settle(100), settle(1000));
    assert_eq!(after[1..], [code, files, threads]);
    assert!(after[0] < before[0] + 4096, "{} kB became {} kB", before[0], after[0]);
}
