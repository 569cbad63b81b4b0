//! Carries the messages of the Debug Adapter Protocol over the process's standard input and output.
//! Whatever the program or its children print becomes `output` events, so nothing can corrupt them.

use ronri_builtins::access::{Access, require};
use ronri_machine::{Machine, Outcome, State, Text};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result, atom};
use rustix::event::{PollFd, PollFlags, poll};
use serde_json::{Value, json};
use std::fs::File;
use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::os::fd::{AsFd, AsRawFd, RawFd};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// What a pipe holds, so one read takes all that was written before it.
const PIPE_CAPACITY: usize = 1 << 16;
const MAX_HEADER_BYTES: u64 = 1 << 12;
/// How long a program that is blocked has to notice that the client has left.
const GRACE: Duration = Duration::from_secs(2);

/// One of the program's two outputs.
struct Capture {
    category: &'static str,
    pipe: PipeReader,
    /// The start of a character whose end has not been read.
    partial: Vec<u8>,
}

impl Capture {
    fn new(category: &'static str, descriptor: RawFd) -> io::Result<Capture> {
        let (pipe, writer) = io::pipe()?;
        rustix::io::ioctl_fionbio(&pipe, true)?;
        redirect(&writer, descriptor)?;
        Ok(Capture { category, pipe, partial: Vec::new() })
    }

    fn take_text(&mut self) -> String {
        let mut bytes = std::mem::take(&mut self.partial);
        // An empty pipe gives an error, and what was read before that is kept.
        (&self.pipe).take(PIPE_CAPACITY as u64).read_to_end(&mut bytes).ok();
        let unfinished = bytes.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
        self.partial = bytes.split_off(bytes.len() - unfinished);
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

struct Outgoing {
    client: File,
    sent: u64,
    captures: [Capture; 2],
}

impl Outgoing {
    fn write(&mut self, mut message: Value) {
        self.sent += 1;
        message["seq"] = self.sent.into();
        let body = message.to_string();
        // A client that has gone is noticed at the end of its input.
        self.client.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes()).ok();
    }

    fn forward_output(&mut self) {
        for index in 0..self.captures.len() {
            let (output, category) = (self.captures[index].take_text(), self.captures[index].category);
            if !output.is_empty() {
                let body = json!({"category": category, "output": output});
                self.write(json!({"type": "event", "event": "output", "body": body}));
            }
        }
    }
}

fn lock(outgoing: &Mutex<Outgoing>) -> MutexGuard<'_, Outgoing> {
    outgoing.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Makes a standard descriptor a copy of another.
#[allow(unsafe_code)]
fn redirect(from: &impl AsRawFd, standard: RawFd) -> io::Result<()> {
    // SAFETY: `from` is open, and a standard descriptor stays open when it is replaced in one step.
    if unsafe { libc::dup2(from.as_raw_fd(), standard) } < 0 {
        Err(io::Error::last_os_error())
    } else {
        Ok(())
    }
}

/// The body of the next message, unless the input has ended.
fn read_message(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length: Option<u64> = None;
    loop {
        let mut line = Vec::new();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if let Some(value) = line.strip_prefix("content-length:") {
            length = value.trim().parse().ok();
        } else if let Some(length) = length.filter(|_| line.is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
            return Some(body);
        }
    }
}

/// Passes requests on until the client leaves, and then makes sure that the process ends.
fn receive_requests(client: File, requests: Sender<String>, outgoing: &Mutex<Outgoing>) {
    let (mut input, mut farewell) = (BufReader::new(client), None);
    while farewell.is_none()
        && let Some(body) = read_message(&mut input)
    {
        match serde_json::from_slice::<Value>(&body) {
            Ok(request) if request["command"].is_string() && request["seq"].is_i64() => {
                requests.send(request.to_string()).ok();
                farewell = Some(request).filter(|request| request["command"] == "disconnect");
            }
            _ => {
                _ = writeln!(
                    io::stderr(),
                    "warning: the debug adapter ignored a message that is not a request"
                )
            }
        }
    }
    drop(requests);
    std::thread::sleep(GRACE);
    if let Some(request) = farewell {
        let answer = json!({"type": "response", "request_seq": request["seq"], "command": "disconnect", "success": true});
        lock(outgoing).write(answer);
    }
    std::process::exit(0)
}

struct Connection {
    requests: Receiver<String>,
    outgoing: Arc<Mutex<Outgoing>>,
}

impl Connection {
    fn open() -> io::Result<Connection> {
        let input = File::from(io::stdin().as_fd().try_clone_to_owned()?);
        let client = File::from(io::stdout().as_fd().try_clone_to_owned()?);
        redirect(&File::open("/dev/null")?, libc::STDIN_FILENO)?;
        let captures =
            [Capture::new("stdout", libc::STDOUT_FILENO)?, Capture::new("stderr", libc::STDERR_FILENO)?];
        let pipes = [captures[0].pipe.try_clone()?, captures[1].pipe.try_clone()?];
        let outgoing = Arc::new(Mutex::new(Outgoing { client, sent: 0, captures }));
        let ((sender, requests), receiving, forwarding) = (channel(), outgoing.clone(), outgoing.clone());
        std::thread::Builder::new().spawn(move || receive_requests(input, sender, &receiving))?;
        std::thread::Builder::new().spawn(move || {
            while let Ok(_) | Err(rustix::io::Errno::INTR) =
                poll(&mut pipes.each_ref().map(|pipe| PollFd::new(pipe, PollFlags::IN)), None)
            {
                lock(&forwarding).forward_output();
                // The pause lets the machine's own messages in between those of a program that prints a lot.
                std::thread::sleep(Duration::from_millis(1));
            }
        })?;
        Ok(Connection { requests, outgoing })
    }
}

#[derive(Default)]
struct Adapter(Option<Connection>);

impl State for Adapter {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

fn connection(m: &mut Machine) -> Result<&mut Connection> {
    m.host.get::<Adapter>().0.as_mut().ok_or_else(|| Error::system("no editor is connected"))
}

/// Takes over the standard input and output of the process for the protocol.
#[builtin(name = "$dap_open")]
fn open(m: &mut Machine) -> Outcome {
    require(m, Access::Processes)?;
    let adapter = m.host.get::<Adapter>();
    if adapter.0.is_none() {
        adapter.0 = Some(Connection::open().map_err(Error::system)?);
    }
    Ok(true)
}

/// Request is the text of the next request, or `end_of_file`. Unless Wait is true, it fails if none has come.
#[builtin(name = "$dap_receive")]
fn receive(m: &mut Machine, wait: bool, request: Cell) -> Outcome {
    let requests = &connection(m)?.requests;
    let next = if wait { requests.recv().map_err(TryRecvError::from) } else { requests.try_recv() };
    let found = match next {
        Ok(text) => m.heap.string(&text)?,
        Err(TryRecvError::Empty) => return Ok(false),
        Err(TryRecvError::Disconnected) => atom::END_OF_FILE.into(),
    };
    m.unify(request, found)
}

/// Sends the JSON object in Message, after all that the program has printed.
#[builtin(name = "$dap_send")]
fn send(m: &mut Machine, message: Text) -> Outcome {
    let message = serde_json::from_str(&message).map(Value::Object).map_err(Error::system)?;
    let mut outgoing = lock(&connection(m)?.outgoing);
    outgoing.forward_output();
    outgoing.write(message);
    Ok(true)
}
