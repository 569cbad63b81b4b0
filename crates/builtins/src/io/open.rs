//! Opening, closing and selecting streams.

use super::access::{self, check_direction, register};
use super::device::Device;
use super::input::Input;
use super::options::{BOOLEANS, BUFFERINGS, END_ACTIONS, MODES, NEWLINES, Setting, TYPES, meaning};
use super::output::{Buffering, Output, Target};
use super::stream::{Channel, EndAction, Mode, Stream};
use super::table::{StreamId, Streams};
use crate::access::{Access, require};
use crate::os;
use ronri_machine::{FromTerm, Machine, Outcome};
use ronri_macros::builtin;
use ronri_syntax::encoding::Encoding;
use ronri_term::{Cell, Dialect, Error, Result, atom};
use std::fs::{File, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::fd::OwnedFd;
use std::path::Path;

/// What a program asks of a new stream.
#[derive(Default)]
pub(crate) struct Request {
    binary: bool,
    aliases: Vec<String>,
    end_action: Option<EndAction>,
    reposition: Option<bool>,
    encoding: Option<Encoding>,
    mark: Option<bool>,
    translates_line_ends: Option<bool>,
    buffering: Option<Buffering>,
}

impl Request {
    /// The request in a list of stream options.
    pub fn new(m: &mut Machine, settings: &[Setting]) -> Result<Request> {
        let mut request = Request::default();
        for setting in settings {
            match setting.name.as_str() {
                "type" => request.binary = setting.choice(m, TYPES)?,
                "alias" => request.aliases.push(setting.atom(m)?),
                "eof_action" => request.end_action = Some(setting.choice(m, END_ACTIONS)?),
                "reposition" => request.reposition = Some(setting.choice(m, BOOLEANS)?),
                "encoding" => request.encoding = Some(setting.encoding(m)?),
                "bom" => request.mark = Some(setting.choice(m, BOOLEANS)?),
                "newline" => request.translates_line_ends = Some(setting.choice(m, NEWLINES)?),
                "buffer" => request.buffering = Some(setting.choice(m, BUFFERINGS)?),
                _ => setting.unknown(m)?,
            }
        }
        match request.aliases.iter().find(|alias| m.host.get::<Streams>().aliased(alias).is_some()) {
            Some(taken) => Err(refusal(m, "alias", taken)?),
            None => Ok(request),
        }
    }

    /// Puts a stream on an open file or pipe.
    pub fn attach(
        &self,
        m: &mut Machine,
        file: impl Into<OwnedFd>,
        mode: Mode,
        path: Option<&Path>,
    ) -> StreamId {
        let device = Device::new(File::from(file.into()));
        let reposition = self.reposition.unwrap_or(device.regular && mode != Mode::Append);
        let channel = match mode {
            Mode::Read => Channel::Input(self.input(m, Some(device))),
            _ => Channel::Output(self.output(device, mode)),
        };
        self.register(m, channel, mode, path, reposition)
    }

    /// Puts a stream on the contents of a file.
    fn attach_bytes(&self, m: &mut Machine, bytes: Vec<u8>, path: &Path) -> StreamId {
        let channel = Channel::Input(self.input(m, None).holding(bytes));
        self.register(m, channel, Mode::Read, Some(path), self.reposition.unwrap_or(true))
    }

    fn register(
        &self,
        m: &mut Machine,
        channel: Channel,
        mode: Mode,
        path: Option<&Path>,
        reposition: bool,
    ) -> StreamId {
        let lenient = m.dialect() == Dialect::Swi;
        let end_action = self.end_action.unwrap_or(if lenient { EndAction::Code } else { EndAction::Error });
        let file_name = path.map(|path| os::normalise(path).to_string_lossy().into_owned());
        let id = register(
            m,
            Stream { file_name, mode, binary: self.binary, end_action, reposition, ..Stream::new(channel) },
        );
        self.aliases.iter().for_each(|alias| m.host.get::<Streams>().set_alias(alias, id));
        id
    }

    fn encoding(&self) -> Option<Encoding> {
        if self.binary { Some(Encoding::Latin1) } else { self.encoding }
    }

    fn input(&self, m: &mut Machine, device: Option<Device>) -> Input {
        let encoding = self.encoding();
        let default = || m.host.get::<Streams>().default_encoding;
        let mut input = Input::new(device, encoding.or_else(default));
        input.expects_mark =
            self.mark.unwrap_or(encoding.is_none_or(|it| it.mark().is_some())) && !self.binary;
        input.translates_line_ends = self.translates_line_ends.unwrap_or(!self.binary);
        input
    }

    fn output(&self, device: Device, mode: Mode) -> Output {
        let offset = if mode == Mode::Append { device.length().unwrap_or(0) } else { 0 };
        let mut output = Output::new(Target::Device(device));
        output.offset = offset;
        output.encoding = self.encoding().unwrap_or(Encoding::Utf8);
        output.buffering = self.buffering.unwrap_or(output.buffering);
        output.translates_line_ends = self.translates_line_ends.unwrap_or(false);
        if offset == 0 && self.mark.unwrap_or(output.encoding.unit() > 1) {
            output.write_mark();
        }
        output
    }

    /// Opens a file. Errors blame `culprit`.
    pub fn open(&self, m: &mut Machine, path: &Path, culprit: Cell, mode: Mode) -> Result<StreamId> {
        require(m, Access::Files)?;
        if mode == Mode::Read
            && let Some(bytes) = os::bundled(m, path).map(<[u8]>::to_vec)
        {
            return Ok(self.attach_bytes(m, bytes, path));
        }
        if self.reposition == Some(true)
            && (mode == Mode::Append || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()))
        {
            return Err(refusal(m, "reposition", "true")?);
        }
        let mut options = OpenOptions::new();
        match mode {
            Mode::Read => options.read(true),
            Mode::Write => options.write(true).create(true).truncate(true),
            Mode::Append => options.append(true).create(true),
            Mode::Update => options.write(true).create(true),
        };
        let refuse_directory = |file: File| match file.metadata()?.is_dir() {
            true => Err(io::Error::from(ErrorKind::IsADirectory)),
            false => Ok(file),
        };
        let file = options.open(path).and_then(refuse_directory);
        let file = file.map_err(|error| os::file_error(&error, "open", "source_sink", culprit))?;
        Ok(self.attach(m, file, mode, Some(path)))
    }

    /// Runs a shell command, and opens its output for reading or its input for writing.
    fn open_pipe(&self, m: &mut Machine, command: Cell, mode: Mode) -> Result<StreamId> {
        let (ours, theirs) = pipe_ends(mode)?;
        let mut shell = os::shell_command(m, command)?;
        match mode {
            Mode::Read => shell.stdout(theirs),
            _ => shell.stdin(theirs),
        };
        let child = os::spawn(m, shell, command)?;
        let id = self.attach(m, ours, mode, None);
        access::stream(m, id).command = Some(child.into());
        Ok(id)
    }
}

/// Opens a stream that reads the contents of a file as `open/3` would read the file.
pub fn open_bytes(m: &mut Machine, bytes: Vec<u8>, path: &Path) -> StreamId {
    Request::default().attach_bytes(m, bytes, path)
}

/// Our end of a new pipe that we use in this mode, and the other end.
pub(crate) fn pipe_ends(mode: Mode) -> Result<(OwnedFd, OwnedFd)> {
    let (reader, writer) = io::pipe().map_err(Error::system)?;
    Ok(if mode == Mode::Read { (reader.into(), writer.into()) } else { (writer.into(), reader.into()) })
}

/// The error for an option that cannot be met.
fn refusal(m: &mut Machine, option: &str, value: &str) -> Result<Error> {
    let value = m.atom(value).into();
    Ok(Error::permission("open", "source_sink", m.compound(option, &[value])?))
}

/// Opens Source, a file name or `pipe(Command)`, in Mode: `read`, `write`, `append` or `update`.
/// Options: `type(T)`, `alias(A)`, `eof_action(A)`, `reposition(B)`, `encoding(E)`, `bom(B)`,
/// `newline(N)`, `buffer(B)`.
#[builtin(iso)]
fn open(m: &mut Machine, source: Cell, mode: Cell, stream: Cell, options: Cell) -> Outcome {
    if source.is_var() || mode.is_var() {
        return Err(Error::instantiation());
    }
    let settings = Setting::list(m, options, "stream_option")?;
    if mode.as_atom().is_none() {
        return Err(Error::type_error("atom", mode));
    }
    if !stream.is_var() {
        return Err(Error::uninstantiation(stream));
    }
    let pipe = m.atom("pipe");
    let target = match m.heap.matching(source, pipe) {
        Some([command]) => Err(command),
        None => Ok(source_path(m, source)?),
    };
    let mode = meaning(m, MODES, mode).ok_or_else(|| Error::domain("io_mode", mode))?;
    let request = Request::new(m, &settings)?;
    let id = match target {
        Ok(path) => request.open(m, &path, source, mode)?,
        Err(command) => request.open_pipe(m, command, mode)?,
    };
    m.unify(stream, id)
}

/// The file that a source or sink names.
pub(super) fn source_path(m: &mut Machine, source: Cell) -> Result<std::path::PathBuf> {
    require(m, Access::Files)?;
    let path = os::FilePath::from_term(m, source).map(|file| file.path);
    path.map_err(|error| if source.is_var() { error } else { Error::domain("source_sink", source) })
}

/// Opens Source in Mode as a text stream.
#[builtin(iso, name = "open")]
fn open_plain(m: &mut Machine, source: Cell, mode: Cell, stream: Cell) -> Outcome {
    open(m, source, mode, stream, Cell::NIL)
}

/// Closes Stream. With the option `force(true)`, output that cannot be written is no error.
#[builtin(iso)]
fn close(m: &mut Machine, stream: Cell, options: Cell) -> Outcome {
    let mut force = false;
    if !stream.is_var() {
        for setting in Setting::list(m, options, "close_option")? {
            match setting.name.as_str() {
                "force" => force = setting.choice(m, BOOLEANS)?,
                _ => setting.unknown(m)?,
            }
        }
    }
    let id = StreamId::from_term(m, stream)?;
    if force {
        access::stream(m, id).flush().ok();
    }
    access::close(m, id).map(|()| true)
}

/// Closes Stream.
#[builtin(iso, name = "close")]
fn close_plain(m: &mut Machine, stream: StreamId) -> Outcome {
    access::close(m, stream).map(|()| true)
}

fn unify_current(m: &mut Machine, stream: Cell, current: StreamId) -> Outcome {
    if stream.is_var() {
        return m.unify(stream, current);
    }
    StreamId::find(m, stream).map(|id| id == current).ok_or_else(|| Error::domain("stream", stream))
}

/// Stream is the current input.
#[builtin(iso)]
fn current_input(m: &mut Machine, stream: Cell) -> Outcome {
    let current = access::current_input(m);
    unify_current(m, stream, current)
}

/// Stream is the current output.
#[builtin(iso)]
fn current_output(m: &mut Machine, stream: Cell) -> Outcome {
    let current = access::current_output(m);
    unify_current(m, stream, current)
}

/// Makes Stream the current input.
#[builtin(iso)]
pub(super) fn set_input(m: &mut Machine, stream: StreamId) -> Outcome {
    check_direction(m, stream, true)?;
    m.host.get::<Streams>().select(stream);
    Ok(true)
}

/// Makes Stream the current output.
#[builtin(iso)]
pub(super) fn set_output(m: &mut Machine, stream: StreamId) -> Outcome {
    check_direction(m, stream, false)?;
    m.host.get::<Streams>().select(stream);
    Ok(true)
}

/// Passes on the output that Stream has buffered.
#[builtin(iso)]
fn flush_output(m: &mut Machine, stream: StreamId) -> Outcome {
    check_direction(m, stream, false)?;
    access::flush(m, stream).map(|()| true)
}

/// Passes on what the current output has buffered.
#[builtin(iso, name = "flush_output")]
fn flush_current_output(m: &mut Machine) -> Outcome {
    let stream = access::current_output(m);
    flush_output(m, stream)
}

/// Stream reads the characters of Text.
#[builtin]
fn open_string(m: &mut Machine, text: Cell, stream: Cell) -> Outcome {
    let text =
        if text == atom::NIL.into() { String::new() } else { crate::text::any_text(m, text)?.to_string() };
    let id = access::open_text(m, text);
    m.unify(stream, id)
}

/// Stream is an output stream that counts what is written to it and keeps nothing.
#[builtin]
fn open_null_stream(m: &mut Machine, stream: Cell) -> Outcome {
    let id = register(m, Stream::new(Channel::Output(Output::new(Target::Nowhere))));
    m.unify(stream, id)
}
