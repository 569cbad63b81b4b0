//! Running other programs. Only `shell/0,1,2` and `pipe(Command)` involve a shell.

use super::environment::{Environment, system_text, variable_name};
use super::files::file_error;
use super::names::{FilePath, absolute, unify_path};
use crate::access::{Access, require};
use crate::io::options::{BOOLEANS, Setting, meaning};
use crate::io::{self, Mode, Request, StreamId, Streams};
use ronri_machine::{FromTerm, Machine, Outcome, State};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result, atom};
use rustix::process::{Pid, Signal};
use std::os::fd::OwnedFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

const SYSTEM_SHELL: &str = "/bin/sh";
/// The longest pause between two looks at a running child.
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// The processes that the program has yet to wait for.
#[derive(Default)]
struct Children(Vec<Child>);

impl State for Children {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

pub(crate) fn shell_command(m: &mut Machine, line: Cell) -> Result<Command> {
    let line = system_text(m, line)?;
    let mut command = m.host.get::<Environment>().command(Path::new(SYSTEM_SHELL));
    command.arg("-c").arg(line);
    Ok(command)
}

/// Starts a command once it can see all that was written. Taking the command closes our copies of its pipes.
pub(crate) fn spawn(m: &mut Machine, mut command: Command, culprit: Cell) -> Result<Child> {
    require(m, Access::Processes)?;
    for id in m.host.get::<Streams>().ids() {
        io::flush(m, id)?;
    }
    command.spawn().map_err(|error| file_error(&error, "execute", "source_sink", culprit))
}

/// Waits for a child, or gives None when the patience runs out.
pub(crate) fn wait_for(
    m: &mut Machine,
    child: &mut Child,
    patience: Option<Duration>,
) -> Result<Option<ExitStatus>> {
    let start = Instant::now();
    loop {
        let status = child.try_wait().map_err(Error::system)?;
        if status.is_some() || patience.is_some_and(|patience| start.elapsed() >= patience) {
            return Ok(status);
        }
        m.check_interrupt()?;
        std::thread::sleep((start.elapsed() / 8).clamp(Duration::from_micros(50), LONGEST_PAUSE));
    }
}

/// Waits for a child that the program has no name for, and so could not stop after an interrupt.
fn finish(m: &mut Machine, mut child: Child) -> Result<ExitStatus> {
    let status =
        wait_for(m, &mut child, None).inspect_err(|_| drop(child.kill().and_then(|()| child.wait())))?;
    Ok(status.unwrap_or_default())
}

/// Runs Command with `/bin/sh`. Status is its exit status, or 128 plus the signal that ended it.
#[builtin]
fn shell(m: &mut Machine, command: Cell, status: Cell) -> Outcome {
    let shell = shell_command(m, command)?;
    let child = spawn(m, shell, command)?;
    let ended = finish(m, child)?;
    m.unify(status, i64::from(ended.code().unwrap_or_else(|| 128 + ended.signal().unwrap_or(0))))
}

/// Runs Command with `/bin/sh`, and succeeds if its status is 0.
#[builtin(name = "shell")]
fn shell_succeeds(m: &mut Machine, command: Cell) -> Outcome {
    shell(m, command, Cell::int(0))
}

/// Runs the user's shell until it exits.
#[builtin(name = "shell")]
fn interactive_shell(m: &mut Machine) -> Outcome {
    let environment = m.host.get::<Environment>();
    let program = environment.variable("SHELL").unwrap_or_else(|| SYSTEM_SHELL.into());
    let (command, culprit) = (environment.command(Path::new(&program)), m.term(program)?);
    let child = spawn(m, command, culprit)?;
    finish(m, child).map(|_| true)
}

/// The argument of a term that is `name/1`.
fn wrapped(m: &Machine, term: Cell, name: &str) -> Option<Cell> {
    m.heap.matching(term, m.program.atoms.find(name)?).map(|[inner]| inner)
}

/// The file that a name or `path(Name)` stands for.
fn executable(m: &mut Machine, program: Cell) -> Result<PathBuf> {
    require(m, Access::Processes)?;
    let Some(name) = wrapped(m, program, "path") else { return Ok(FilePath::from_term(m, program)?.path) };
    let name = system_text(m, name)?;
    let directories = m.host.get::<Environment>().variable("PATH").unwrap_or_default();
    let runnable =
        |path: &PathBuf| path.is_file() && rustix::fs::access(path, rustix::fs::Access::EXEC_OK).is_ok();
    let found = directories.split(':').map(|directory| absolute(m, directory).join(&name)).find(runnable);
    found.ok_or_else(|| Error::existence("source_sink", program))
}

/// Our end of a pipe to a child that is about to start.
struct Pipe {
    variable: Cell,
    request: Request,
    mode: Mode,
    ours: OwnedFd,
    theirs: OwnedFd,
}

/// What one of a child's standard streams is connected to. `mode` is our direction.
fn connection(m: &mut Machine, setting: &Setting, mode: Mode, pipes: &mut Vec<Pipe>) -> Result<Stdio> {
    if let Some(null) = meaning(m, &[("std", false), ("null", true)], setting.value) {
        return Ok(if null { Stdio::null() } else { Stdio::inherit() });
    }
    if let Some(stream) = wrapped(m, setting.value, "stream") {
        let id = StreamId::from_term(m, stream)?;
        let device = m
            .host
            .get::<Streams>()
            .get_mut(id)
            .device()
            .ok_or_else(|| Error::domain("file_stream", stream))?;
        return device.file().try_clone().map(Stdio::from).map_err(Error::system);
    }
    let name = m.atom("pipe");
    let plain = wrapped(m, setting.value, "pipe").map(|variable| [variable, Cell::NIL]);
    let [variable, options] =
        plain.or(m.heap.matching(setting.value, name)).ok_or_else(|| setting.invalid())?;
    if !variable.is_var() {
        return Err(Error::uninstantiation(variable));
    }
    if let Some(shared) = pipes.iter().find(|pipe| pipe.variable == variable) {
        let theirs = (shared.mode == mode).then_some(&shared.theirs).ok_or_else(|| setting.invalid())?;
        return theirs.try_clone().map(Stdio::from).map_err(Error::system);
    }
    let request = Request::new(m, &Setting::list(m, options, "stream_option")?)?;
    let (ours, theirs) = io::pipe_ends(mode)?;
    let copy = theirs.try_clone().map_err(Error::system)?;
    pipes.push(Pipe { variable, request, mode, ours, theirs });
    Ok(copy.into())
}

fn add_variables(m: &mut Machine, command: &mut Command, list: Cell) -> Result<()> {
    for pair in m.heap.list_items(list)? {
        let parts = m.heap.matching(pair, atom::EQUALS).or(m.heap.matching(pair, atom::MINUS));
        let [name, value] = parts.ok_or_else(|| Error::expected("pair", pair))?;
        command.env(variable_name(m, name)?, system_text(m, value)?);
    }
    Ok(())
}

/// Runs Program, a file or `path(Name)`, with the list of Arguments, which no shell sees. Options:
/// `stdin(C)`, `stdout(C)` and `stderr(C)`, where C is `std`, `null`, `pipe(S)`, `pipe(S, Options)` or
/// `stream(S)`; `cwd(Directory)`; `env(Pairs)`; `environment(Pairs)`; `detached(B)`; `process(Pid)`.
/// With neither a pipe nor `process(Pid)`, it waits, and a status other than 0 is an error.
#[builtin]
fn process_create(m: &mut Machine, program: Cell, arguments: Vec<Cell>, options: Cell) -> Outcome {
    let file = executable(m, program)?;
    let mut command = m.host.get::<Environment>().command(&file);
    for argument in arguments {
        match wrapped(m, argument, "file") {
            Some(file) => command.arg(FilePath::from_term(m, file)?.path),
            None => command.arg(system_text(m, argument)?),
        };
    }
    let (mut pipes, mut pid) = (Vec::new(), None);
    for setting in Setting::list(m, options, "process_option")? {
        match setting.name.as_str() {
            "stdin" => drop(command.stdin(connection(m, &setting, Mode::Write, &mut pipes)?)),
            "stdout" => drop(command.stdout(connection(m, &setting, Mode::Read, &mut pipes)?)),
            "stderr" => drop(command.stderr(connection(m, &setting, Mode::Read, &mut pipes)?)),
            "cwd" => match FilePath::from_term(m, setting.value)?.path {
                directory if directory.is_dir() => drop(command.current_dir(directory)),
                _ => return Err(Error::existence("directory", setting.value)),
            },
            "env" => add_variables(m, command.env_clear(), setting.value)?,
            "environment" => add_variables(m, &mut command, setting.value)?,
            "detached" if setting.choice(m, BOOLEANS)? => drop(command.process_group(0)),
            "detached" => {}
            "process" if setting.value.is_var() => pid = Some(setting.value),
            "process" => return Err(Error::uninstantiation(setting.value)),
            _ => setting.unknown(m)?,
        }
    }
    let child = spawn(m, command, program)?;
    let mut bindings = Vec::new();
    let unnamed = match pid {
        Some(pid) => {
            bindings.push((pid, Cell::int(child.id().into())));
            m.host.get::<Children>().0.push(child);
            None
        }
        None if pipes.is_empty() => return require_success(m, child, program),
        None => Some(Arc::new(child)),
    };
    for pipe in pipes {
        let id = pipe.request.attach(m, pipe.ours, pipe.mode, None);
        m.host.get::<Streams>().get_mut(id).command = unnamed.clone();
        bindings.push((pipe.variable, m.term(id)?));
    }
    Ok(bindings.into_iter().all(|(variable, value)| m.heap.unify(variable, value)))
}

fn require_success(m: &mut Machine, child: Child, program: Cell) -> Outcome {
    let status = finish(m, child)?;
    if status.success() {
        return Ok(true);
    }
    let status = status_term(m, status)?;
    Err(Error::formal_term(m.compound("process_error", &[program, status])?))
}

fn status_term(m: &mut Machine, status: ExitStatus) -> Result<Cell> {
    let (name, number) =
        status.code().map_or(("killed", status.signal().unwrap_or(0)), |code| ("exit", code));
    m.compound(name, &[Cell::int(number.into())])
}

/// Waits for the process Pid. Status is `exit(Code)`, `killed(Signal)`, or `timeout` if the option
/// `timeout(Seconds)` ran out.
#[builtin]
fn process_wait(m: &mut Machine, pid: i64, status: Cell, options: Cell) -> Outcome {
    let mut patience = None;
    for setting in Setting::list(m, options, "process_option")? {
        match setting.name.as_str() {
            "timeout" if meaning(m, &[("infinite", ())], setting.value).is_some() => {}
            "timeout" => {
                patience = Duration::try_from_secs_f64(f64::from_term(m, setting.value)?.max(0.0)).ok()
            }
            _ => setting.unknown(m)?,
        }
    }
    let children = &mut m.host.get::<Children>().0;
    let Some(index) = children.iter().position(|child| i64::from(child.id()) == pid) else {
        return Err(Error::existence("process", m.term(pid)?));
    };
    let mut child = children.swap_remove(index);
    let ended = wait_for(m, &mut child, patience);
    if let Ok(Some(ended)) = ended {
        return status_term(m, ended).and_then(|term| m.unify(status, term));
    }
    m.host.get::<Children>().0.push(child);
    ended.and_then(|_| m.unify(status, "timeout"))
}

/// Waits for the process Pid. Status is `exit(Code)` or `killed(Signal)`.
#[builtin(name = "process_wait")]
fn process_wait_forever(m: &mut Machine, pid: i64, status: Cell) -> Outcome {
    process_wait(m, pid, status, Cell::NIL)
}

/// Sends the process Pid a Signal: a number, or `hup`, `int`, `quit`, `kill`, `term`, `stop`, `cont`,
/// `usr1` or `usr2`.
#[builtin]
fn process_kill(m: &mut Machine, pid: Cell, signal: Cell) -> Outcome {
    const SIGNALS: [(&str, Signal); 9] = [
        ("hup", Signal::HUP),
        ("int", Signal::INT),
        ("quit", Signal::QUIT),
        ("kill", Signal::KILL),
        ("term", Signal::TERM),
        ("stop", Signal::STOP),
        ("cont", Signal::CONT),
        ("usr1", Signal::USR1),
        ("usr2", Signal::USR2),
    ];
    require(m, Access::Processes)?;
    // To the system, numbers below 1 mean whole groups of processes.
    let target =
        i32::try_from(i64::from_term(m, pid)?).ok().filter(|&number| number > 0).and_then(Pid::from_raw);
    let target = target.ok_or_else(|| Error::domain("process_id", pid))?;
    let numbered = || Signal::from_named_raw(signal.as_int()?.try_into().ok()?);
    let unknown = || if signal.is_var() { Error::instantiation() } else { Error::domain("signal", signal) };
    let signal = meaning(m, &SIGNALS, signal).or_else(numbered).ok_or_else(unknown)?;
    match rustix::process::kill_process(target, signal) {
        Ok(()) => Ok(true),
        Err(rustix::io::Errno::SRCH) => Err(Error::existence("process", pid)),
        Err(_) => Err(Error::permission("kill", "process", pid)),
    }
}

/// Asks the process Pid to end.
#[builtin(name = "process_kill")]
fn process_terminate(m: &mut Machine, pid: Cell) -> Outcome {
    process_kill(m, pid, Cell::int(Signal::TERM.as_raw().into()))
}

/// File is the absolute name for Program, a name or `path(Name)`.
#[builtin(name = "$executable")]
fn executable_file(m: &mut Machine, program: Cell, file: Cell) -> Outcome {
    let path = executable(m, program)?;
    unify_path(m, file, &path)
}
