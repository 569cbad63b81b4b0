//! Random pure programs give the same results in parallel as sequentially, under every kernel, number of
//! threads and option.
//!
//! `RONRI_RANDOM_PROGRAMS` sets how many are tried for each kernel, and `RONRI_RANDOM_SEED` the first seed.
#![cfg(feature = "search")]

#[allow(dead_code)]
#[path = "random/generator.rs"]
mod generator;
#[path = "random/searches.rs"]
mod searches;
#[path = "random/settings.rs"]
mod settings;

use generator::Generator;
use searches::{COMMON, Searches};
use std::ops::Range;

/// The programs of a batch share a process.
const BATCH: u64 = 6;

fn kernels() -> Vec<&'static str> {
    let mut kernels = vec!["scalar"];
    #[cfg(target_arch = "x86_64")]
    {
        kernels.extend(is_x86_feature_detected!("avx2").then_some("avx2"));
        kernels.extend(is_x86_feature_detected!("avx512vbmi2").then_some("avx512"));
    }
    kernels
}

/// Compares the queries of a batch, and gives the counts of what they exercised.
fn compare(seeds: Range<u64>, kernel: &str, flags: &[&str]) -> String {
    let mut text = format!(":- style_check(-singleton).\n{COMMON}");
    for seed in seeds.clone() {
        // Writing is the only side effect of the general programs.
        text += &Generator::new(seed, false).program().replace("write(", "atomic(");
        text += &Searches::new(seed).program();
        text += &format!("batch :- main{seed}, searches{seed}, fail.\n:- discontiguous(batch/0).\n");
    }
    let file = tempfile::Builder::new().suffix(".pl").tempfile().unwrap();
    std::fs::write(&file, text).unwrap();
    let output = settings::ronri()
        .env("RONRI_SIMD", kernel)
        .args(flags)
        .args(["-q", "-g", "\\+ batch, report", "-t", "halt"])
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/parallel/compare.pl"))
        .arg(file.path())
        .output()
        .unwrap();
    let complaints = String::from_utf8_lossy(&output.stderr);
    if !output.status.success() || !complaints.is_empty() {
        let (_, path) = file.keep().unwrap();
        panic!("{} with {kernel} and {flags:?}: {}\n{complaints}", path.display(), output.status);
    }
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
fn every_way_of_searching_agrees() {
    let seeds = settings::seeds(12);
    let (mut start, count) = (seeds.start, seeds.end - seeds.start);
    for kernel in kernels() {
        let mut counts = String::new();
        for batch in 0..count.div_ceil(BATCH) {
            let flags: &[&str] = if batch % 2 == 0 { &[] } else { &["--tier=bytecode", "--dialect=swi"] };
            counts += &compare(start..start + BATCH, kernel, flags);
            start += BATCH;
        }
        for exercised in ["answers", "errors", "tasks", "clusters", "lane_share"] {
            assert!(counts.contains(exercised), "no query had {exercised}");
        }
    }
}
