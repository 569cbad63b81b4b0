//! The debugger through the command: traces, GNU Prolog's ports, an editor's client and a browser.
#![cfg(feature = "debug")]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

const RONRI: &str = env!("CARGO_BIN_EXE_ronri");

fn folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(name)
}

fn run(program: &str, arguments: &[&str], input: &str) -> Output {
    let mut command = Command::new(program);
    command.current_dir(folder("debugger")).args(arguments).env("RONRI", RONRI);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child =
        command.spawn().unwrap_or_else(|error| panic!("{program}: {error}; see scripts/test-tools.sh"));
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

/// What the goal prints on standard output and on standard error.
fn debug(file: &str, goal: &str, options: &[&str], input: &str) -> (String, String) {
    let output = run(RONRI, &[options, &[file, "-g", goal, "-t", "halt"]].concat(), input);
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn the_clause_model_shows_why_a_clause_is_chosen() {
    let expected = std::fs::read_to_string(folder("debugger/figure4.out")).unwrap();
    let goal = "leash(-all), visible(+all), trace, p(1,Y)";
    assert_eq!(debug("figure4.pl", goal, &[], ""), (String::new(), expected.clone()));
    let warmed =
        format!("forall(between(1, 1000, _), p(1, _)), statistics(native_entries, N), N > 0, {goal}");
    assert_eq!(debug("figure4.pl", &warmed, &["--tier=native"], "").1, expected);
}

#[test]
fn native_code_returns_when_the_debugger_is_off() {
    let goal = "leash(none), trace, count(1), nodebug, statistics(inferences, A), count(100000), \
                statistics(inferences, B), Interpreted is B - A, Interpreted < 1000, write(native)";
    assert_eq!(debug("sums.pl", goal, &["--tier=native"], "").0, "native");
}

#[test]
fn commands_come_as_lines_from_a_pipe() {
    let (printed, trace) = debug("sums.pl", "trace, main", &[], "j sum/2\nU sum(_, 21)\nn\n");
    assert_eq!(printed, "total 42\n", "{trace}");
    let (printed, trace) = debug("sums.pl", "trace, main", &[], "c\n");
    assert!(printed == "total 12\n" && trace.contains("input has ended") && trace.ends_with("Exit: main\n"));
}

#[test]
fn a_long_recursion_goes_on_past_what_the_debugger_can_follow() {
    let goal = "leash(none), spy(sum/2), count(300000), sum([], S), write(S)";
    let (printed, trace) = debug("sums.pl", goal, &["--stack-limit=16m"], "");
    assert!(printed == "0" && trace.contains("too deep") && trace.contains("Call: sum([],S)"), "{trace}");
}

#[test]
fn a_page_never_replaces_the_program() {
    let before = std::fs::read(folder("debugger/sums.pl")).unwrap();
    for (output, reason) in [("sums.pl", "source file"), ("missing/run.html", "folder is missing")] {
        let output = run(RONRI, &["trace", "sums.pl", "-g", "main", "-o", output], "");
        assert!(output.status.code() == Some(2) && output.stdout.is_empty());
        assert!(String::from_utf8_lossy(&output.stderr).contains(reason));
    }
    assert_eq!(std::fs::read(folder("debugger/sums.pl")).unwrap(), before);
}

/// The depth, name and goal of a port.
type Port = (usize, String, String);

fn port(line: &str) -> Option<Port> {
    let mut words = line.split_whitespace();
    let (_, depth) = (words.next()?.parse::<usize>().ok()?, words.next()?.parse().ok()?);
    let name = words.next()?.strip_suffix(':')?.to_owned();
    let goal: String = words.take_while(|&word| word != "%").collect();
    // GNU Prolog shows these two by their own names, with more arguments.
    let inner = ["catch(", "throw("].into_iter().find(|name| goal.replace(['\'', '$'], "").starts_with(name));
    let is_variable = |word: &str| word.starts_with(|first: char| first == '_' || first.is_uppercase());
    let words = goal.split_inclusive(|it: char| !it.is_alphanumeric() && it != '_').map(|word| {
        let rest = word.trim_start_matches(|it: char| it.is_alphanumeric() || it == '_');
        if is_variable(word) { format!("_{rest}") } else { word.to_owned() }
    });
    Some((depth, name, inner.map_or_else(|| words.collect(), str::to_owned)))
}

/// The ports of a trace, without the goals that fail as soon as they are redone.
fn ports(trace: &str) -> Vec<Port> {
    let mut kept: Vec<Port> = Vec::new();
    for port in trace.lines().filter_map(port) {
        match kept.last() {
            Some(last) if last.1 == "Redo" && port.1 == "Fail" && last.0 == port.0 => _ = kept.pop(),
            _ => kept.push(port),
        }
    }
    kept
}

#[test]
fn the_ordinary_ports_agree_with_gnu_prolog() {
    let source = std::fs::read_to_string(folder("debugger/control.pl")).unwrap();
    let cases: Vec<_> = source.lines().filter_map(|line| line.split_once(" :- ")).map(|it| it.0).collect();
    let cases: Vec<_> = cases.into_iter().filter(|head| head.starts_with("case(")).collect();
    assert!(cases.len() > 10);
    for case in cases {
        let theirs =
            run("gprolog", &["--consult-file", "control.pl"], &format!("leash(none), trace.\n{case}, !.\n"));
        let theirs = ports(&String::from_utf8_lossy(&theirs.stdout));
        let ours = debug("control.pl", &format!("leash(none), visible(-unify), trace, {case}"), &[], "").1;
        assert!(theirs.len() > 3, "{case}");
        assert_eq!(ports(&ours), theirs, "{case}");
    }
}

fn node_test(file: &str) {
    let output = run("node", &[&folder("clients").join(file).to_string_lossy()], "");
    let report = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{report}");
}

#[test]
fn an_editor_can_debug() {
    node_test("adapter.test.js");
}

#[test]
fn a_browser_shows_the_page() {
    node_test("page.test.js");
}
