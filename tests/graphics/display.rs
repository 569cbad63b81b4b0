//! An X server of a test's own, and the tools that play its user.

use crate::image::{Colour, Image};
use crate::toplevel::{PATIENCE, Running, ronri};
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// Looks until there is something to find.
#[track_caller]
pub fn eventually<T>(mut find: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = find() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(50));
    }
}

pub struct Display {
    pub name: String,
    _server: Running,
}

impl Display {
    pub fn start() -> Display {
        Display::with_depth(24)
    }

    pub fn with_depth(bits: u8) -> Display {
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-fp",
            "built-ins",
            "-screen",
            "0",
            &format!("1100x800x{bits}"),
        ]);
        let mut server =
            Running(server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb starts"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().expect("Xvfb is ready");
        Display { name: format!(":{}", number.unwrap()), _server: server }
    }

    pub fn ronri(&self) -> Command {
        let mut command = ronri();
        command.env("DISPLAY", &self.name);
        command
    }

    pub fn tool(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("DISPLAY", &self.name).env("LC_ALL", "C.UTF-8");
        command
    }

    /// Runs a command whose words have no spaces, and gives its output if it succeeds.
    pub fn attempt(&self, command: &str) -> Option<String> {
        let mut words = command.split(' ');
        let output = self.tool(words.next()?).args(words).output().expect(command);
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
    }

    #[track_caller]
    pub fn xdotool(&self, arguments: &str) {
        self.attempt(&format!("xdotool {arguments}")).expect(arguments);
    }

    /// The visible window with a title.
    pub fn find(&self, title: &str) -> Option<String> {
        let windows = self.attempt("xdotool search --onlyvisible --class Ronri")?;
        let has_title = |window: &&str| {
            self.attempt(&format!("xdotool getwindowname {window}")).as_deref() == Some(title)
        };
        windows.lines().find(has_title).map(String::from)
    }

    #[track_caller]
    pub fn window(&self, title: &str) -> String {
        eventually(|| self.find(title))
    }

    #[track_caller]
    pub fn await_gone(&self, title: &str) {
        eventually(|| self.find(title).is_none().then_some(()));
    }

    pub fn photograph(&self, window: &str) -> Option<Image> {
        Image::printed_by(&format!("xwd -display {} -silent -nobdrs -id {window} | xwdtopnm", self.name))
    }

    /// Waits until a window has a size, and these colours at these points.
    #[track_caller]
    pub fn await_pixels(&self, window: &str, size: (usize, usize), pixels: &[(usize, usize, Colour)]) {
        let shows =
            |it: &Image| it.size == size && pixels.iter().all(|&(x, y, colour)| it.at(x, y) == colour);
        eventually(|| self.photograph(window).filter(shows));
    }
}
