//! A running `ronri` that is given one query at a time, and waits at its toplevel in between.

use rustix::process::{Pid, Signal, kill_process};
use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use tempfile::TempDir;

/// Ends a wait for something that will never come. No test comes near it.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// A process that ends with the test.
pub struct Running(pub Child);

impl Running {
    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Ok(None) = self.0.try_wait() {
            self.signal(Signal::TERM);
            self.0.wait().unwrap();
        }
    }
}

pub fn ronri() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

pub struct Toplevel {
    pub process: Running,
    answers: Receiver<String>,
    folder: TempDir,
}

impl Toplevel {
    pub fn start(command: &mut Command) -> Toplevel {
        let folder = tempfile::tempdir().unwrap();
        let errors = File::create(folder.path().join("errors")).unwrap();
        command.arg("-q").current_dir(&folder).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(errors);
        let mut child = command.spawn().unwrap();
        let (output, (sender, answers)) = (BufReader::new(child.stdout.take().unwrap()), channel());
        std::thread::spawn(move || {
            let mut answers =
                output.lines().map_while(Result::ok).filter_map(|it| Some(it.strip_prefix("=> ")?.into()));
            answers.try_for_each(|answer: String| sender.send(answer))
        });
        Toplevel { process: Running(child), answers, folder }
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn errors(&self) -> String {
        fs::read_to_string(self.file("errors")).unwrap()
    }

    pub fn type_in(&mut self, query: &str) {
        writeln!(self.process.0.stdin.as_ref().unwrap(), "{query}.").unwrap();
    }

    /// Starts a goal, and returns once it is running.
    pub fn begin(&mut self, goal: &str) {
        let outcome = "(subsumes_term(error(_, _), Ball) -> arg(1, Ball, X) ; X = Ball)";
        self.type_in(&format!(
            "\\+ \\+ (catch((format('~n=> begun~n'), flush_output, ({goal}) -> true ; X = failed), Ball, {outcome}), \
             ignore(X = succeeded), format('~n=> ~q~n', [X]), flush_output)"
        ));
        assert_eq!(self.answer(), "begun");
    }

    /// What the goal bound `X` to, or `succeeded`, or `failed`, or what it raised.
    pub fn answer(&mut self) -> String {
        self.answers.recv_timeout(PATIENCE).unwrap_or_else(|error| panic!("{error}\n{}", self.errors()))
    }

    pub fn ask(&mut self, goal: &str) -> String {
        self.begin(goal);
        self.answer()
    }

    #[track_caller]
    pub fn run(&mut self, goal: &str) {
        assert_eq!(self.ask(goal), "succeeded", "{goal}");
    }
}
