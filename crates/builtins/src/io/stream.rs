//! One open stream: its direction and the properties it was opened with.

use super::device::Device;
use super::input::Input;
use super::output::{Output, Target};
use ronri_syntax::encoding::Encoding;
use ronri_syntax::{Position, Source};
use std::io;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Read,
    Write,
    Append,
    /// Writing from the start without emptying the file.
    Update,
}

/// What reading past the end does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EndAction {
    Error,
    Code,
    Reset,
}

pub(crate) enum Channel {
    Input(Input),
    Output(Output),
}

/// An open stream.
pub struct Stream {
    pub(super) number: usize,
    pub(crate) channel: Channel,
    /// The absolute name of its file.
    pub file_name: Option<String>,
    pub(super) mode: Mode,
    pub(super) binary: bool,
    pub(super) end_action: EndAction,
    pub(super) reposition: bool,
    /// The process at the other end, which closing the last of its pipes waits for.
    pub(crate) command: Option<std::sync::Arc<std::process::Child>>,
}

impl Stream {
    pub(super) fn new(channel: Channel) -> Stream {
        let mode = if matches!(channel, Channel::Input(_)) { Mode::Read } else { Mode::Write };
        Stream {
            number: 0,
            channel,
            file_name: None,
            mode,
            binary: false,
            end_action: EndAction::Code,
            reposition: false,
            command: None,
        }
    }

    pub(crate) fn device(&mut self) -> Option<&mut Device> {
        match &mut self.channel {
            Channel::Input(input) => input.device.as_mut(),
            Channel::Output(Output { target: Target::Device(device), .. }) => Some(device),
            Channel::Output(_) => None,
        }
    }

    /// The memory that it takes.
    pub(super) fn bytes(&self) -> usize {
        size_of::<Stream>()
            + match &self.channel {
                Channel::Input(input) => input.held_bytes(),
                Channel::Output(output) => output.held_bytes(),
            }
    }

    pub fn is_input(&self) -> bool {
        self.mode == Mode::Read
    }

    pub fn is_terminal(&mut self) -> bool {
        self.device().is_some_and(|device| device.terminal)
    }

    pub fn encoding(&mut self) -> Encoding {
        match &mut self.channel {
            Channel::Input(input) => input.encoding(),
            Channel::Output(output) => output.encoding,
        }
    }

    /// Changes the encoding of what is read or written from here on.
    pub fn set_encoding(&mut self, encoding: Encoding) {
        match &mut self.channel {
            Channel::Input(input) => input.set_encoding(encoding),
            Channel::Output(output) => output.encoding = encoding,
        }
    }

    pub(super) fn set_line_end_translation(&mut self, translate: bool) {
        match &mut self.channel {
            Channel::Input(input) => {
                input.forget_text();
                input.translates_line_ends = translate;
            }
            Channel::Output(output) => output.translates_line_ends = translate,
        }
    }

    /// Records that the end was read, so that the next read meets the stream's `eof_action`.
    pub fn pass_end(&mut self) {
        if let Channel::Input(input) = &mut self.channel {
            input.past_end = true;
        }
    }

    /// The offset in the file of the next byte.
    pub fn byte_offset(&mut self) -> u64 {
        match &mut self.channel {
            Channel::Input(input) => input.byte_offset(),
            Channel::Output(output) => output.byte_offset(),
        }
    }

    pub(super) fn position_mut(&mut self) -> &mut Position {
        match &mut self.channel {
            Channel::Input(input) => &mut input.position,
            Channel::Output(output) => &mut output.position,
        }
    }

    pub(super) fn seek(&mut self, offset: u64) -> io::Result<()> {
        match &mut self.channel {
            Channel::Input(input) => input.seek(offset),
            Channel::Output(output) => output.seek(offset),
        }
    }

    pub(super) fn flush(&mut self) -> io::Result<()> {
        if let Channel::Output(output) = &mut self.channel { output.flush() } else { Ok(()) }
    }
}

impl Source for Stream {
    #[inline]
    fn buffered(&self) -> &str {
        if let Channel::Input(input) = &self.channel { input.buffered() } else { "" }
    }

    fn fill(&mut self) -> io::Result<bool> {
        if let Channel::Input(input) = &mut self.channel { input.fill() } else { Ok(false) }
    }

    #[inline]
    fn consume(&mut self, bytes: usize) {
        if let Channel::Input(input) = &mut self.channel {
            input.consume(bytes);
        }
    }

    #[inline]
    fn position(&self) -> Position {
        match &self.channel {
            Channel::Input(input) => input.position,
            Channel::Output(output) => output.position,
        }
    }
}
