//! The toplevel on a pseudo-terminal.

#[cfg(feature = "debug")]
#[path = "terminal/debugger.rs"]
mod debugger;

use rustix::fs::{Mode, OFlags};
use rustix::process::{Pid, Signal, kill_process};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{Winsize, tcsetwinsize};
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;
use tempfile::TempDir;

/// Only keeps a broken toplevel from hanging the test.
const PATIENCE: Duration = Duration::from_secs(120);

struct Session {
    child: Child,
    keyboard: File,
    screen: Receiver<Vec<u8>>,
    unread: String,
}

impl Session {
    fn start(home: &Path) -> Session {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::grantpt(&master).and_then(|()| pty::unlockpt(&master)).unwrap();
        tcsetwinsize(&master, Winsize { ws_row: 24, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 }).unwrap();
        let name = pty::ptsname(&master, Vec::new()).unwrap();
        let end = || {
            rustix::fs::open(&name, OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC, Mode::empty()).unwrap()
        };
        let mut command = Command::new(env!("CARGO_BIN_EXE_ronri"));
        command.env("HOME", home).env("TERM", "xterm").env("NO_COLOR", "1");
        let child = command.stdin(end()).stdout(end()).stderr(end()).spawn().unwrap();
        let (keyboard, (sender, screen)) = (File::from(master), channel());
        let mut display = keyboard.try_clone().unwrap();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = display.read(&mut bytes)
                && sender.send(bytes[..count].to_vec()).is_ok()
            {}
        });
        Session { child, keyboard, screen, unread: String::new() }
    }

    /// Waits until the terminal shows more, which should lead to this text.
    #[track_caller]
    fn wait_for(&mut self, text: &str) {
        let Ok(bytes) = self.screen.recv_timeout(PATIENCE) else {
            panic!("no {text:?} in {:?}", self.unread)
        };
        self.unread += &String::from_utf8_lossy(&bytes).replace('\r', "");
    }

    /// Waits until the terminal shows this text, and passes over all up to its end.
    #[track_caller]
    fn see(&mut self, text: &str) -> &mut Session {
        while !self.unread.contains(text) {
            self.wait_for(text);
        }
        self.unread = self.unread.split_once(text).unwrap().1.to_owned();
        self
    }

    fn press(&mut self, keys: &str) -> &mut Session {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    #[track_caller]
    fn ask(&mut self, keys: &str) -> &mut Session {
        self.see("?- ").press(keys)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

#[test]
fn answers_come_one_key_at_a_time() {
    let home = TempDir::new().unwrap();
    let mut session = Session::start(home.path());
    session.see("Ronri").ask("member(X, [a, b, c]).\r").see("X = a ").press(";").see(";\nX = b ");
    session.press(" ").see(";\nX = c.\n");
    session.ask("between(1, inf, N).\r").see("N = 1 ").press("\r").see(".\n");
    session.ask("numlist(1, 30, L) ; true.\r").see("|...] ").press("w").see("29, 30] ").press("\r");
    session.ask("\u{4}");
    assert!(session.child.wait().unwrap().success());
}

#[test]
fn lines_are_joined_completed_and_remembered() {
    let home = TempDir::new().unwrap();
    let mut session = Session::start(home.path());
    session.ask("X is 6 *\r").see("|    ").press("7.\r").see("X = 42.");
    session.ask("atom_leng\t(hello, N).\r").see("N = 5.");
    session.ask("a b.\r").see("syntax error").see("1 | a b.\n  |   ^");
    session.ask("Y is 2 ** 3.0.\r").see("Y = 8.0.").ask("halt.\r").child.wait().unwrap();
    Session::start(home.path()).ask("\u{1b}[A").see("halt.").press("\u{1b}[A\r").see("Y = 8.0.");
}

#[test]
fn ctrl_c_returns_to_the_prompt() {
    let home = TempDir::new().unwrap();
    let mut session = Session::start(home.path());
    session.ask("unfinished(\r").see("|    ").press("\u{3}");
    for waiting in ["repeat, fail", "read(_)", "sleep(1000)"] {
        session.ask(&format!("X is 6 * 7, write(X), nl, {waiting}.\r")).see("42\n");
        kill_process(Pid::from_child(&session.child), Signal::INT).unwrap();
        session.see("interrupted");
    }
    session.ask("X is 1 + 1.\r").see("X = 2.");
}

#[cfg(feature = "search")]
#[test]
fn a_parallel_search_shows_its_progress_until_ctrl_c() {
    let home = TempDir::new().unwrap();
    let mut session = Session::start(home.path());
    for vector in ["true", "false"] {
        let options = format!("[threads(3), vector({vector}), progress(true)]");
        session.ask(&format!("par_count((between(1, inf, X), X mod 9 =:= 0), N, {options}).\r"));
        session.see("searching for ").see("answers: ").see("threads: 3");
        kill_process(Pid::from_child(&session.child), Signal::INT).unwrap();
        session.see("interrupted");
    }
    session.ask("par_count(between(1, 9, _), N, [grain(0), threads(3)]).\r").see("N = 9.");
}
