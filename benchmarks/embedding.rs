//! What the Rust API costs: a trivial query, and making an engine. Run with `cargo bench --bench embedding`.

use ronri::Engine;
use std::hint::black_box;
use std::time::{Duration, Instant};

const BATCHES: usize = 21;

/// Prints the mean time of a step in the median batch and in the best, and the median against a bound.
fn report(
    name: &str,
    bound: Duration,
    steps: u32,
    mut step: impl FnMut() -> ronri::Result<()>,
) -> ronri::Result<()> {
    let mut times = Vec::new();
    for _ in 0..BATCHES {
        let start = Instant::now();
        (0..steps).try_for_each(|_| step())?;
        times.push(start.elapsed() / steps);
    }
    times.sort();
    let (median, best) = (times[BATCHES / 2], times[0]);
    println!(
        "{name:<36}{median:>10.2?}  (best {best:.2?})  {:.2} of {bound:?}",
        median.div_duration_f64(bound)
    );
    Ok(())
}

fn main() -> ronri::Result<()> {
    let (query, start) = (Duration::from_micros(2), Duration::from_millis(2));
    let mut engine = Engine::new()?;
    engine.consult("parent(tom, bob). parent(bob, ann).")?;
    for goal in ["true", "X = 1", "X is 1 + 2", "parent(tom, Child)"] {
        report(goal, query, 20_000, || {
            engine.query(black_box(goal)).once().map(|answer| drop(black_box(answer)))
        })?;
    }
    report("parent(Parent, Child), Parent bound", query, 20_000, || {
        let answer = engine.query("parent(Parent, Child)").bind("Parent", black_box("tom")).once()?;
        assert_eq!(answer.expect("tom has a child").get::<&str>("Child")?, "bob");
        Ok(())
    })?;
    let mut endless = engine.query("between(1, inf, X)");
    report("one more answer", query, 20_000, || {
        endless.next().transpose().map(|answer| drop(black_box(answer)))
    })?;
    report("make and drop an engine", start, 50, || Engine::new().map(drop))
}
