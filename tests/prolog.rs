//! Runs the Prolog programs that test the language through the `ronri` command, one test a file.
//! Every way of running a file must succeed and print the same.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use libtest_mimic::{Arguments, Failed, Trial};
use wait4::Wait4;

type Flags = &'static [&'static str];
type Verdict = Result<(), Failed>;

const TIERS: [Flags; 2] = [&["--tier=bytecode"], &["--tier=native"]];
const STRESSED_TIERS: [Flags; 2] = [&["--tier=bytecode", "--gc-stress"], &["--tier=native", "--gc-stress"]];
const CRAMPED_TIERS: [Flags; 2] =
    [&["--tier=bytecode", "--stack-limit=16m"], &["--tier=native", "--stack-limit=16m"]];
/// Code that is made for what a short profile has seen.
const PROFILED: Flags = &["--tier=native", "--warm-up=20"];
const UNINLINED: Flags = &["--without=inline"];
const DEFAULTS: Flags = &[];
const VERIFIED: Flags = &["--verify-modes"];

/// Ends a run that hangs. No test comes near it.
const PATIENCE: Duration = Duration::from_secs(600);
const MEMORY_CASE_BYTES: u64 = 100_000_000;

fn main() {
    let mut trials = Vec::new();
    add_folder(&mut trials, "tests/prolog", |file| {
        unit_tests(file, &[&TIERS[..], &STRESSED_TIERS, &[PROFILED, UNINLINED]].concat())
    });
    add_folder(&mut trials, "tests/scale", |file| unit_tests(file, &TIERS));
    add_folder(&mut trials, "tests/limits", |file| unit_tests(file, &CRAMPED_TIERS));
    add_folder(&mut trials, "tests/cases", case);
    add_folder(&mut trials, "examples", example);
    add_folder(&mut trials, "benchmarks", benchmark);
    add_folder(&mut trials, "benchmarks/database", benchmark);
    add_folder(&mut trials, "benchmarks/database/static", benchmark);
    add_folder(&mut trials, "benchmarks/constraints", benchmark);
    add_folder(&mut trials, "benchmarks/tabling", benchmark);
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn add_folder(trials: &mut Vec<Trial>, folder: &str, check: fn(&Path) -> Verdict) {
    let mut files: Vec<PathBuf> = fs::read_dir(root().join(folder))
        .unwrap_or_else(|error| panic!("{folder}: {error}"))
        .map(|entry| entry.expect("the folder is readable").path())
        .filter(|file| file.extension().is_some_and(|extension| extension == "pl"))
        .collect();
    assert!(!files.is_empty(), "{folder} has no programs");
    files.sort();
    for file in files {
        trials.push(Trial::test(format!("{folder}/{}.pl", stem(&file)), move || check(&file)));
    }
}

fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn unit_tests(file: &Path, ways: &[Flags]) -> Verdict {
    let first = Run::new(&["test"], ways[0], file)?;
    ways[1..].iter().try_for_each(|flags| Run::new(&["test"], flags, file)?.expect(&first.output))
}

fn case(file: &Path) -> Verdict {
    let expected = fs::read_to_string(file.with_extension("out"))?;
    for flags in TIERS {
        let run = Run::new(&["-q", "-g", "main", "-t", "halt"], flags, file)?;
        run.expect(&expected)?;
        if stem(file).ends_with("_memory") && run.peak_bytes > MEMORY_CASE_BYTES {
            return Err(format!("{} peaked at {} bytes", run.command, run.peak_bytes).into());
        }
    }
    Ok(())
}

fn example(file: &Path) -> Verdict {
    let expected = fs::read_to_string(root().join(format!("tests/examples/{}.out", stem(file))))?;
    [DEFAULTS, VERIFIED]
        .iter()
        .chain(&TIERS)
        .try_for_each(|flags| Run::new(&[], flags, file)?.expect(&expected))
}

/// A benchmark's `top/0` checks its own result. The default flags change tier in mid-run.
fn benchmark(file: &Path) -> Verdict {
    let arguments = ["-q", "-g", "top", "-t", "halt"];
    [DEFAULTS, VERIFIED]
        .iter()
        .chain(&TIERS)
        .try_for_each(|flags| Run::new(&arguments, flags, file)?.expect(""))
}

/// A run of the command that ended with status 0.
struct Run {
    command: String,
    output: String,
    peak_bytes: u64,
}

impl Run {
    /// Runs in an empty folder, so that programs may write files, and with no display to wait on.
    fn new(arguments: &[&str], flags: Flags, file: &Path) -> Result<Run, Failed> {
        let command = format!("ronri {} {}", [arguments, flags].concat().join(" "), file.display());
        let (folder, logs) = (tempfile::tempdir()?, tempfile::tempdir()?);
        let (output, errors) = (logs.path().join("output"), logs.path().join("errors"));
        let mut child = Command::new(env!("CARGO_BIN_EXE_ronri"))
            .args(arguments)
            .args(flags)
            .arg(file)
            .current_dir(&folder)
            .env_remove("DISPLAY")
            .stdin(Stdio::null())
            .stdout(File::create(&output)?)
            .stderr(File::create(&errors)?)
            .spawn()?;
        let start = Instant::now();
        let ending = loop {
            if let Some(ending) = child.try_wait4()? {
                break ending;
            }
            if start.elapsed() > PATIENCE {
                child.kill()?;
                child.wait()?;
                return Err(format!("{command} did not end").into());
            }
            sleep(Duration::from_millis(5));
        };
        let output = String::from_utf8_lossy(&fs::read(output)?).into_owned();
        if !ending.status.success() {
            let errors = String::from_utf8_lossy(&fs::read(errors)?).into_owned();
            return Err(format!("{command} ended with {}\n{errors}{output}", ending.status).into());
        }
        Ok(Run { command, output, peak_bytes: ending.rusage.maxrss })
    }

    fn expect(&self, expected: &str) -> Verdict {
        if self.output == expected {
            return Ok(());
        }
        Err(format!("{} printed\n{}\ninstead of\n{expected}", self.command, self.output).into())
    }
}
