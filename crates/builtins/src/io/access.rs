//! Reading, writing and closing for every built-in, with the checks that ISO asks for.

use super::input::Input;
use super::output::{Output, Target};
use super::stream::{Channel, EndAction, Stream};
use super::table::{StreamId, Streams};
use ronri_machine::Machine;
use ronri_syntax::Source;
use ronri_term::{Dialect, Error, Result};
use std::io::{self, ErrorKind, Write};

/// The status of a process that SIGPIPE ends, which shells pass over in silence.
const BROKEN_PIPE_STATUS: i32 = 141;
/// With less text than this at hand, reading a term or a line may well have to wait.
const AMPLE_TEXT: usize = 4096;

/// What a built-in reads or writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Byte,
    Char,
    /// Any amount of text.
    Text,
}

#[inline]
pub fn current_input(m: &mut Machine) -> StreamId {
    m.host.get::<Streams>().input
}

#[inline]
pub fn current_output(m: &mut Machine) -> StreamId {
    m.host.get::<Streams>().output
}

#[inline]
pub(super) fn stream(m: &mut Machine, id: StreamId) -> &mut Stream {
    m.host.get::<Streams>().get_mut(id)
}

/// The display column of the next character written.
pub fn column(m: &mut Machine, id: StreamId) -> usize {
    stream(m, id).position().column
}

/// What the system said, without Rust's suffix.
pub(crate) fn reason(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().into()
}

/// The Prolog error for a transfer that failed.
#[cold]
pub fn failure(m: &mut Machine, id: StreamId, error: io::Error) -> Error {
    if let Err(interrupt) = m.check_interrupt() {
        return interrupt;
    }
    let stream = stream(m, id);
    let operation = if stream.is_input() { "read" } else { "write" };
    let place = stream.file_name.as_ref().map_or(String::new(), |name| format!("{name}: "));
    let formal = match error.kind() {
        ErrorKind::BrokenPipe if id == StreamId::OUTPUT || id == StreamId::ERROR => {
            return Error::halt(BROKEN_PIPE_STATUS);
        }
        ErrorKind::OutOfMemory => return Error::resource("memory"),
        ErrorKind::InvalidData => Error::representation("character"),
        _ => {
            let operation = m.atom(operation).into();
            let formal = m.term(id).and_then(|stream| m.compound("io_error", &[operation, stream]));
            formal.map_or_else(|full| full, Error::formal_term)
        }
    };
    formal.with_message(place + &reason(&error))
}

/// Checks that a stream is open and goes the right way.
pub(super) fn check_direction(m: &mut Machine, id: StreamId, input: bool) -> Result<()> {
    if !m.host.get::<Streams>().is_open(id) {
        Err(id.blame(m, |culprit| Error::existence("stream", culprit)))
    } else if stream(m, id).is_input() != input {
        Err(id
            .blame(m, |culprit| Error::permission(if input { "input" } else { "output" }, "stream", culprit)))
    } else {
        Ok(())
    }
}

/// Checks direction and type. Programs for SWI-Prolog mix bytes and text on one stream.
fn check_use(m: &mut Machine, id: StreamId, input: bool, unit: Unit) -> Result<()> {
    check_direction(m, id, input)?;
    let binary = stream(m, id).binary;
    if binary == (unit == Unit::Byte) || m.dialect() == Dialect::Swi {
        return Ok(());
    }
    let (action, kind) =
        (if input { "input" } else { "output" }, if binary { "binary_stream" } else { "text_stream" });
    let advice = "open it with the other type(...), or use the swi dialect, which allows both";
    Err(id.blame(m, |culprit| Error::permission(action, kind, culprit).with_message(advice)))
}

/// Lets interrupts reach a standard stream, which was made without a machine at hand.
fn watch(m: &mut Machine, id: StreamId) {
    if stream(m, id).device().is_some_and(|device| device.interrupter.is_none()) {
        let interrupter = m.interrupter();
        if let Some(device) = stream(m, id).device() {
            device.interrupter = Some(interrupter);
        }
    }
}

/// Everything that comes before a read that cannot be served from the buffer alone.
fn prepare_input(m: &mut Machine, id: StreamId, unit: Unit) -> Result<()> {
    check_use(m, id, true, unit)?;
    let Stream { channel: Channel::Input(input), end_action, .. } = stream(m, id) else { return Ok(()) };
    let may_wait = input.may_block() && input.buffered().len() < AMPLE_TEXT;
    match end_action {
        EndAction::Error if input.past_end => {
            return Err(id.blame(m, |culprit| Error::permission("input", "past_end_of_stream", culprit)));
        }
        EndAction::Reset if input.past_end => input.reset_end(),
        _ => {}
    }
    if may_wait { before_waiting(m, id) } else { Ok(()) }
}

/// Shows the user all there is to see, and a prompt, before input may block.
pub(super) fn before_waiting(m: &mut Machine, id: StreamId) -> Result<()> {
    watch(m, id);
    flush(m, StreamId::OUTPUT)?;
    if id == StreamId::INPUT && stream(m, id).is_terminal() && stream(m, StreamId::OUTPUT).is_terminal() {
        let prompt = (column(m, StreamId::OUTPUT) == 0).then(|| m.host.get::<Streams>().prompt.clone());
        if let Channel::Input(input) = &mut stream(m, id).channel {
            input.prompt = prompt;
        }
    }
    Ok(())
}

/// The checks before text is read from the stream as a `Source`.
pub fn text_input(m: &mut Machine, id: StreamId) -> Result<()> {
    prepare_input(m, id, Unit::Text)
}

/// Reads from a stream, after the checks.
#[inline]
pub(super) fn read<T>(
    m: &mut Machine,
    id: StreamId,
    unit: Unit,
    action: impl FnOnce(&mut Input) -> io::Result<T>,
) -> Result<T> {
    let result = match stream(m, id) {
        Stream { channel: Channel::Input(input), binary, .. }
            if unit != Unit::Text && *binary == (unit == Unit::Byte) && input.has_pending() =>
        {
            action(input)
        }
        _ => {
            prepare_input(m, id, unit)?;
            match &mut stream(m, id).channel {
                Channel::Input(input) => action(input),
                Channel::Output(_) => Err(ErrorKind::Unsupported.into()),
            }
        }
    };
    result.map_err(|error| failure(m, id, error))
}

fn prepare_output(m: &mut Machine, id: StreamId, unit: Unit) -> Result<()> {
    check_use(m, id, false, unit)?;
    watch(m, id);
    if id == StreamId::ERROR { flush(m, StreamId::OUTPUT) } else { Ok(()) }
}

/// The checks before text is written, for a caller that must make them before it has the text.
pub fn text_output(m: &mut Machine, id: StreamId) -> Result<()> {
    check_use(m, id, false, Unit::Text)
}

/// Writes to a stream, after the checks.
#[inline]
pub(super) fn write(
    m: &mut Machine,
    id: StreamId,
    unit: Unit,
    action: impl FnOnce(&mut Output) -> io::Result<()>,
) -> Result<()> {
    let result = match stream(m, id) {
        Stream { channel: Channel::Output(output), binary, .. }
            if *binary == (unit == Unit::Byte) && output.position.chars > 0 && id != StreamId::ERROR =>
        {
            action(output)
        }
        _ => {
            prepare_output(m, id, unit)?;
            match &mut stream(m, id).channel {
                Channel::Output(output) => action(output),
                Channel::Input(_) => Err(ErrorKind::Unsupported.into()),
            }
        }
    };
    result.map_err(|error| failure(m, id, error))
}

#[inline]
pub fn write_text(m: &mut Machine, id: StreamId, text: &str) -> Result<()> {
    write(m, id, Unit::Text, |output| output.write_text(text))
}

/// Passes on a stream's buffered output.
pub fn flush(m: &mut Machine, id: StreamId) -> Result<()> {
    stream(m, id).flush().map_err(|error| failure(m, id, error))
}

/// Passes on all buffered output, for when no program is left to catch an error: a failure is reported
/// on standard error and makes the result false. A reader that has gone away is no failure.
pub fn flush_all(m: &mut Machine) -> bool {
    let mut complete = true;
    for stream in &mut m.host.get::<Streams>().open {
        if let Err(error) = stream.flush()
            && error.kind() != ErrorKind::BrokenPipe
        {
            let name = stream.file_name.as_deref().unwrap_or("output");
            writeln!(io::stderr(), "error: cannot write {name}: {}", reason(&error)).ok();
            complete = false;
        }
    }
    complete
}

/// Puts a stream into use.
pub(super) fn register(m: &mut Machine, stream: Stream) -> StreamId {
    let id = m.host.get::<Streams>().add(stream);
    watch(m, id);
    id
}

/// Opens a stream that reads this text.
pub fn open_text(m: &mut Machine, text: String) -> StreamId {
    register(m, Stream { reposition: true, ..Stream::new(Channel::Input(Input::from_text(text))) })
}

/// Opens a stream that keeps what is written, for `close_memory`. It holds what the heap could.
pub fn open_memory(m: &mut Machine) -> StreamId {
    let limit = m.heap.end - m.heap.base();
    register(m, Stream::new(Channel::Output(Output::new(Target::Memory(limit)))))
}

/// Closes a stream from `open_memory` and returns its text.
pub fn close_memory(m: &mut Machine, id: StreamId) -> String {
    match m.host.get::<Streams>().remove(id) {
        Some(Stream { channel: Channel::Output(mut output), .. }) => output.take_text(),
        _ => String::new(),
    }
}

/// Closes a stream, even if its last output is then lost. A standard stream is only flushed.
pub fn close(m: &mut Machine, id: StreamId) -> Result<()> {
    let flushed = flush(m, id);
    if let Some(Stream { channel, command: Some(command), .. }) = m.host.get::<Streams>().remove(id)
        && let Some(mut command) = std::sync::Arc::into_inner(command)
    {
        drop(channel);
        crate::os::wait_for(m, &mut command, None)?;
    }
    flushed
}
