//! Buffered output to a device, to memory or to nowhere. Its column counts display width.

use super::device::Device;
use ronri_syntax::Position;
use ronri_syntax::encoding::Encoding;
use std::io::{self, ErrorKind};
use unicode_width::UnicodeWidthChar;

const BLOCK: usize = 1 << 16;
const TAB_STOP: usize = 8;

pub enum Target {
    Device(Device),
    /// The buffer is the result, and may grow to this many bytes.
    Memory(usize),
    Nowhere,
}

/// When buffered output is passed on, besides when there is a block of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Buffering {
    Full,
    Line,
    Immediate,
}

pub struct Output {
    pub target: Target,
    buffer: Vec<u8>,
    /// The offset in the file of `buffer[0]`.
    pub offset: u64,
    pub buffering: Buffering,
    pub encoding: Encoding,
    pub has_mark: bool,
    /// Whether LF is written as CR LF.
    pub translates_line_ends: bool,
    pub position: Position,
}

/// The column after writing a character in a column.
#[inline]
pub fn column_after(column: usize, character: char) -> usize {
    match character {
        ' '..='~' => column + 1,
        '\n' | '\r' => 0,
        '\t' => (column / TAB_STOP + 1) * TAB_STOP,
        '\x08' => column.saturating_sub(1),
        _ => column + character.width().unwrap_or(0),
    }
}

impl Output {
    pub fn new(target: Target) -> Output {
        let terminal = matches!(&target, Target::Device(device) if device.terminal);
        Output {
            target,
            buffer: Vec::new(),
            offset: 0,
            buffering: if terminal { Buffering::Line } else { Buffering::Full },
            encoding: Encoding::Utf8,
            has_mark: false,
            translates_line_ends: false,
            position: Position::default(),
        }
    }

    #[inline]
    pub fn write_text(&mut self, text: &str) -> io::Result<()> {
        let encoded = if self.translates_line_ends {
            self.encoding.encode(&text.replace('\n', "\r\n"), &mut self.buffer)
        } else {
            self.encoding.encode(text, &mut self.buffer)
        };
        encoded.map_err(|character| self.unmappable(character))?;
        let Position { mut line, mut column, mut chars } = self.position;
        for character in text.chars() {
            line += usize::from(character == '\n');
            column = column_after(column, character);
            chars += 1;
        }
        let ends_line = line != self.position.line;
        self.position = Position { line, column, chars };
        self.pass_on(ends_line)
    }

    #[cold]
    fn unmappable(&self, character: char) -> io::Error {
        let (code, name) = (u32::from(character), self.encoding.name());
        io::Error::new(
            ErrorKind::InvalidData,
            format!("{character} (U+{code:04X}) cannot be written in {name}"),
        )
    }

    #[inline]
    pub fn write_byte(&mut self, byte: u8) -> io::Result<()> {
        self.buffer.push(byte);
        self.position.chars += 1;
        self.pass_on(false)
    }

    /// Starts the text with a byte-order mark, if its encoding has one.
    pub fn write_mark(&mut self) {
        if let Some(mark) = self.encoding.mark() {
            self.buffer.extend_from_slice(mark);
            self.has_mark = true;
        }
    }

    #[inline]
    fn pass_on(&mut self, ends_line: bool) -> io::Result<()> {
        let due = match self.buffering {
            Buffering::Full => false,
            Buffering::Line => ends_line,
            Buffering::Immediate => true,
        };
        if due || self.buffer.len() >= BLOCK { self.flush() } else { Ok(()) }
    }

    pub fn flush(&mut self) -> io::Result<()> {
        let end = self.byte_offset();
        let result = match &mut self.target {
            Target::Device(device) => device.drain(&mut self.buffer),
            Target::Memory(limit) if self.buffer.len() > *limit => {
                self.buffer.truncate(*limit);
                return Err(ErrorKind::OutOfMemory.into());
            }
            Target::Memory(_) => Ok(()),
            Target::Nowhere => {
                self.buffer.clear();
                Ok(())
            }
        };
        self.offset = end - self.buffer.len() as u64;
        result
    }

    pub(super) fn held_bytes(&self) -> usize {
        self.buffer.len()
    }

    pub fn byte_offset(&self) -> u64 {
        self.offset + self.buffer.len() as u64
    }

    pub fn seek(&mut self, offset: u64) -> io::Result<()> {
        self.flush()?;
        if let Target::Device(device) = &mut self.target {
            device.seek(offset)?;
            self.offset = offset;
        }
        Ok(())
    }

    /// Takes the text that was written to memory.
    pub fn take_text(&mut self) -> String {
        String::from_utf8(std::mem::take(&mut self.buffer))
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // Whoever cares about failure has flushed already.
        self.flush().ok();
    }
}
