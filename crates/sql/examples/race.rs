//! Races SQLite tables as predicates against the same statements through `rusqlite`.
//!
//! The argument is the `ronri` executable. The peer prepares each statement once, and reads every column.

use cpu_time::ThreadTime;
use rusqlite::{Connection, Row};
use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::process::Command;

type Outcome<T> = Result<T, Box<dyn Error>>;

const ROWS: i64 = 1_000_000;
const LOOKUPS: i64 = 200_000;
const REPEATS: usize = 5;
const PROGRAM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../benchmarks/data/sqlite.pl");

/// Every name is different, so each row of a scan makes a new atom.
const FILL: &str = "CREATE TABLE item(id INTEGER PRIMARY KEY, name TEXT, price INTEGER);
    WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i + 1 < 1000000)
    INSERT INTO item SELECT i, 'item ' || i, i * 31 % 1000 FROM n";

fn lookups(database: &Connection, keys: i64) -> Outcome<i64> {
    let (mut statement, mut sum) = (database.prepare("SELECT name, price FROM item WHERE id = ?1")?, 0);
    for count in (1..=LOOKUPS).rev() {
        let mut rows = statement.query([count * 7919 % keys])?;
        while let Some(row) = rows.next()? {
            black_box(row.get::<_, String>(0)?);
            sum += row.get::<_, i64>(1)?;
        }
    }
    Ok(sum)
}

fn scan(database: &Connection, text: &str, price: impl Fn(&Row) -> rusqlite::Result<i64>) -> Outcome<i64> {
    Ok(database.prepare(text)?.query_map([], price)?.sum::<Result<_, _>>()?)
}

/// The seconds that a workload takes, and the sum that it finds.
fn directly(file: &Path, workload: &str) -> Outcome<(f64, i64)> {
    let (mut database, start) = (Connection::open(file)?, ThreadTime::now());
    let sum = match workload {
        "lookup" => lookups(&database, ROWS),
        "lookup_in_transaction" => lookups(&*database.transaction()?, ROWS),
        "lookup_of_cached_rows" => lookups(&*database.transaction()?, 1000),
        "scan" => scan(&database, "SELECT id, name, price FROM item", |row| {
            black_box((row.get::<_, i64>(0)?, row.get::<_, String>(1)?));
            row.get(2)
        }),
        _ => scan(&database, "SELECT id, price FROM item", |row| {
            black_box(row.get::<_, i64>(0)?);
            row.get(1)
        }),
    }?;
    Ok((start.elapsed().as_secs_f64(), sum))
}

fn through_ronri(ronri: &str, file: &Path, workload: &str) -> Outcome<(f64, i64)> {
    let sizes = [ROWS, LOOKUPS].map(|size| size.to_string());
    let output = Command::new(ronri).args([PROGRAM, "--"]).arg(file).arg(workload).args(sizes).output()?;
    let printed = String::from_utf8(output.stdout)?;
    let (seconds, sum) = printed.trim().split_once(' ').ok_or(String::from_utf8(output.stderr)?)?;
    Ok((seconds.parse()?, sum.parse()?))
}

fn main() -> Outcome<()> {
    let ronri = std::env::args().nth(1).ok_or("the argument is the ronri executable")?;
    let folder = tempfile::tempdir()?;
    let file = folder.path().join("items.db");
    Connection::open(&file)?.execute_batch(FILL)?;
    println!("{:24}{:>12}{:>12}{:>8}", "ns a row", "rusqlite", "Ronri", "ratio");
    for (workload, rows) in [
        ("lookup", LOOKUPS),
        ("lookup_in_transaction", LOOKUPS),
        ("lookup_of_cached_rows", LOOKUPS),
        ("scan", ROWS),
        ("scan_of_integers", ROWS),
    ] {
        let mut best = [f64::INFINITY; 2];
        for _ in 0..REPEATS {
            let (peer, ours) = (directly(&file, workload)?, through_ronri(&ronri, &file, workload)?);
            assert_eq!(peer.1, ours.1, "the sums of {workload} differ");
            best = [best[0].min(peer.0), best[1].min(ours.0)];
        }
        let [peer, ours] = best.map(|seconds| seconds * 1e9 / rows as f64);
        println!("{workload:24}{peer:12.0}{ours:12.0}{:8.2}", ours / peer);
    }
    Ok(())
}
