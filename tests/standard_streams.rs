//! How the command uses its standard streams when they are pipes and files.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

fn ronri(goal: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
    command.args(["-q", "-g", goal, "-t", "halt"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[test]
fn a_reader_that_leaves_ends_the_program_quietly() {
    let mut child = ronri("repeat, catch(write(y), _, true), fail").spawn().unwrap();
    drop(child.stdout.take());
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), &ended.stderr[..]), (Some(141), &b""[..]));
}

#[test]
#[cfg(target_os = "linux")]
fn output_lost_at_halt_is_a_failure() {
    let ended = ronri("write(a)").stdout(std::fs::File::create("/dev/full").unwrap()).output().unwrap();
    assert_eq!(ended.status.code(), Some(1));
    assert!(String::from_utf8(ended.stderr).unwrap().contains("No space left"));
}

#[test]
#[cfg(target_os = "linux")]
fn a_complaint_that_cannot_be_written_is_no_panic() {
    let full = || std::fs::File::create("/dev/full").unwrap();
    for words in [&["man"][..], &["completions", "bash"], &["build", "absent.pl"], &["-g", "absent"]] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
        let status = command.args(words).stdin(Stdio::null()).stdout(full()).stderr(full()).status().unwrap();
        assert!(matches!(status.code(), Some(1 | 2)), "{words:?}: {status}");
    }
}

#[test]
fn each_answer_is_sent_before_the_next_question_is_awaited() {
    let mut child =
        ronri("repeat, read(X), (X == end_of_file -> ! ; Y is X*2, write(Y), nl, fail)").spawn().unwrap();
    let (mut questions, answers) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let mut answers = BufReader::new(answers).lines();
    for number in 1..4 {
        writeln!(questions, "{number}.").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), (number * 2).to_string());
    }
    drop(questions);
    assert!(child.wait().unwrap().success());
}

#[test]
fn output_errors_and_children_keep_their_order() {
    let (mut reader, writer) = std::io::pipe().unwrap();
    let goal = "write(1), write(user_error, 2), write(3), shell('printf 4'), write(5)";
    assert!(ronri(goal).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap().success());
    let mut text = String::new();
    reader.read_to_string(&mut text).unwrap();
    assert_eq!(text, "12345");
}

#[test]
fn the_encoding_of_piped_input_is_detected() {
    let mut child = ronri("read(X), write(X)").spawn().unwrap();
    child.stdin.take().unwrap().write_all(b"\x90\x65\x8E\x71.\r\n").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, "親子".as_bytes());
}

#[test]
fn temporary_files_go_at_halt() {
    let folder = tempfile::tempdir().unwrap();
    let ended = ronri("tmp_file_stream(text, F, _), write(F), halt(3)")
        .env("TMPDIR", folder.path())
        .output()
        .unwrap();
    assert!(String::from_utf8(ended.stdout).unwrap().starts_with(folder.path().to_str().unwrap()));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
