//! Buffered input. Bytes are kept beside the text decoded from them until that text is consumed, so
//! the byte offset is always known and the encoding can change at any point.

use super::device::Device;
use ronri_syntax::Position;
use ronri_syntax::encoding::Encoding;
use std::io::{self, ErrorKind, Write};

/// How much is read at once, and how much detection sees.
const BLOCK: usize = 1 << 16;
/// The longest line or term.
const MOST_BUFFERED: usize = 1 << 30;

pub struct Input {
    /// None if `bytes` is all there is.
    pub device: Option<Device>,
    bytes: Vec<u8>,
    /// The offset in the file of `bytes[0]`.
    offset: u64,
    /// How many of `bytes` have been decoded or taken.
    decoded: usize,
    text: String,
    /// How much of `text` has been consumed.
    consumed: usize,
    /// Offsets into `bytes` and `text` of the same character, at or before the first unconsumed one.
    anchor: (usize, usize),
    /// Whether the text after the anchor is a copy of its bytes.
    verbatim: bool,
    /// None while all the text has been ASCII, and so could be in any of several encodings.
    encoding: Option<Encoding>,
    /// Whether the start of the file is still to be searched for a byte-order mark.
    pub expects_mark: bool,
    pub has_mark: bool,
    /// Whether CR LF and CR are read as LF.
    pub translates_line_ends: bool,
    /// Whether a terminal has said that input is over, which it says only once.
    ended: bool,
    /// Whether the end has been read.
    pub past_end: bool,
    /// What to show before the next read from a terminal.
    pub prompt: Option<String>,
    pub position: Position,
}

impl Input {
    /// Input whose encoding is detected if it is not given.
    pub fn new(device: Option<Device>, encoding: Option<Encoding>) -> Input {
        Input {
            device,
            bytes: Vec::new(),
            offset: 0,
            decoded: 0,
            text: String::new(),
            consumed: 0,
            anchor: (0, 0),
            verbatim: true,
            encoding,
            expects_mark: true,
            has_mark: false,
            translates_line_ends: true,
            ended: false,
            past_end: false,
            prompt: None,
            position: Position::default(),
        }
    }

    /// Input that gives exactly this text.
    pub fn from_text(text: String) -> Input {
        let plain = Input::new(None, Some(Encoding::Utf8));
        Input { bytes: text.into_bytes(), expects_mark: false, translates_line_ends: false, ..plain }
    }

    pub(super) fn held_bytes(&self) -> usize {
        self.bytes.len() + self.text.len()
    }

    /// The same input, with these bytes in place of a device.
    pub fn holding(self, bytes: Vec<u8>) -> Input {
        Input { device: None, bytes, ..self }
    }

    /// Whether a read may have to wait for someone.
    pub fn may_block(&self) -> bool {
        self.device.as_ref().is_some_and(|device| !device.regular)
    }

    pub fn encoding(&mut self) -> Encoding {
        if self.expects_mark && !self.may_block() {
            // A failure comes again, and is reported, at the first read.
            self.read_mark().ok();
        }
        self.encoding.unwrap_or(Encoding::Utf8)
    }

    pub fn set_encoding(&mut self, encoding: Encoding) {
        self.forget_text();
        self.expects_mark &= encoding.mark().is_some();
        self.encoding = Some(encoding);
    }

    /// Lets a terminal or a growing file be read again after its end.
    pub fn reset_end(&mut self) {
        (self.ended, self.past_end) = (false, false);
    }

    /// The text that is decoded and not yet consumed.
    #[inline]
    pub fn buffered(&self) -> &str {
        &self.text[self.consumed..]
    }

    /// Whether something can be read without asking the device.
    #[inline]
    pub fn has_pending(&self) -> bool {
        self.consumed < self.text.len() || self.decoded < self.bytes.len()
    }

    #[inline]
    pub fn consume(&mut self, length: usize) {
        self.position = self.position.after(&self.buffered()[..length]);
        self.consumed += length;
    }

    /// Buffers text until `find` gives an offset in it, and returns that offset. Each part of the text
    /// is shown to `find` once. None means that the rest of the input is buffered.
    #[inline]
    pub fn buffer_until(&mut self, mut find: impl FnMut(&str) -> Option<usize>) -> io::Result<Option<usize>> {
        let mut searched = 0;
        loop {
            if let Some(offset) = find(&self.buffered()[searched..]) {
                return Ok(Some(searched + offset));
            }
            searched = self.buffered().len();
            if !self.fill()? {
                return Ok(None);
            }
        }
    }

    #[inline]
    pub fn peek_char(&mut self) -> io::Result<Option<char>> {
        if self.consumed == self.text.len() {
            self.fill()?;
        }
        Ok(self.buffered().chars().next())
    }

    #[inline]
    pub fn take_char(&mut self) -> io::Result<Option<char>> {
        let next = self.peek_char()?;
        match next {
            None => self.past_end = true,
            Some(character) => {
                self.consumed += character.len_utf8();
                let Position { line, column, chars } = &mut self.position;
                *chars += 1;
                (*line, *column) = if character == '\n' { (*line + 1, 0) } else { (*line, *column + 1) };
            }
        }
        Ok(next)
    }

    #[inline]
    pub fn peek_byte(&mut self) -> io::Result<Option<u8>> {
        if !self.text.is_empty() {
            self.forget_text();
        }
        self.expects_mark = false;
        if self.decoded == self.bytes.len() {
            self.read_more()?;
        }
        Ok(self.bytes.get(self.decoded).copied())
    }

    #[inline]
    pub fn take_byte(&mut self) -> io::Result<Option<u8>> {
        let next = self.peek_byte()?;
        match next {
            None => self.past_end = true,
            Some(_) => {
                self.decoded += 1;
                self.anchor.0 = self.decoded;
                self.position.chars += 1;
            }
        }
        Ok(next)
    }

    /// The offset in the file of the next character or byte.
    pub fn byte_offset(&mut self) -> u64 {
        self.advance_anchor();
        self.offset + self.anchor.0 as u64
    }

    /// The size of the whole input.
    pub fn length(&self) -> io::Result<u64> {
        self.device.as_ref().map_or(Ok(self.bytes.len() as u64), Device::length)
    }

    pub fn seek(&mut self, offset: u64) -> io::Result<()> {
        if self.expects_mark {
            self.read_mark()?;
        }
        self.forget_text();
        let mark = self.encoding.and_then(Encoding::mark).filter(|_| self.has_mark);
        let offset = offset.max(mark.map_or(0, |mark| mark.len() as u64));
        self.decoded = match &mut self.device {
            None => self.bytes.len().min(offset as usize),
            Some(device) => {
                device.seek(offset)?;
                self.bytes.clear();
                self.offset = offset;
                0
            }
        };
        self.anchor.0 = self.decoded;
        self.reset_end();
        Ok(())
    }

    /// Moves the anchor up to the first unconsumed character.
    fn advance_anchor(&mut self) {
        let (mut at, from) = self.anchor;
        if self.consumed == self.text.len() {
            (at, self.verbatim) = (self.decoded, true);
        } else if self.verbatim {
            at += self.consumed - from;
        } else {
            let (encoding, mut pair) = (self.encoding.unwrap_or(Encoding::Ascii), Vec::new());
            let translated = encoding.encode("\r\n", &mut pair).is_ok() && self.translates_line_ends;
            for character in self.text[from..self.consumed].chars() {
                let rest = &self.bytes[at..];
                let is_pair = character == '\n' && translated && rest.starts_with(&pair);
                at += if is_pair { pair.len() } else { encoding.measure(rest, character) };
            }
        }
        self.anchor = (at, self.consumed);
    }

    /// Takes back all decoding beyond what was consumed.
    pub fn forget_text(&mut self) {
        self.advance_anchor();
        self.text.clear();
        (self.decoded, self.consumed, self.anchor.1, self.verbatim) = (self.anchor.0, 0, 0, true);
    }

    /// Drops what was consumed and reads on. False at the end.
    fn read_more(&mut self) -> io::Result<bool> {
        self.advance_anchor();
        let Some(device) = self.device.as_mut().filter(|_| !self.ended) else { return Ok(false) };
        let (bytes, text) = std::mem::take(&mut self.anchor);
        self.bytes.drain(..bytes);
        self.text.drain(..text);
        (self.offset, self.decoded, self.consumed) = (self.offset + bytes as u64, self.decoded - bytes, 0);
        if self.bytes.len() >= MOST_BUFFERED {
            return Err(ErrorKind::OutOfMemory.into());
        }
        if let Some(prompt) = self.prompt.take() {
            write!(io::stdout(), "{prompt}").and_then(|()| io::stdout().flush())?;
        }
        // Doubling keeps the cost linear for a reader that starts over after each fill.
        let wanted = BLOCK.max(self.bytes.len());
        // Under a cap on memory, growing can fail long before the longest line.
        self.bytes.try_reserve(wanted).and_then(|()| self.text.try_reserve(wanted))?;
        let more = device.read(&mut self.bytes, wanted)? > 0;
        self.ended = !more && device.terminal;
        Ok(more)
    }

    /// Whether the undecoded bytes are too few to judge. A line end is never part of a character, and
    /// whoever sent it may be waiting for an answer.
    fn is_cut_short(&self) -> bool {
        let rest = &self.bytes[self.decoded..];
        let narrow = self.encoding.is_none_or(|encoding| encoding.unit() == 1);
        rest.len() < Encoding::LONGEST && !(narrow && rest.ends_with(b"\n"))
    }

    fn read_mark(&mut self) -> io::Result<()> {
        let may_be_mark = |bytes: &[u8]| bytes.first().is_none_or(|&byte| byte == 0 || byte >= 0xEF);
        while may_be_mark(&self.bytes) && self.is_cut_short() && self.read_more()? {}
        self.expects_mark = false;
        if let Some(encoding) = Encoding::from_mark(&self.bytes) {
            (self.encoding, self.has_mark) = (Some(encoding), true);
            self.decoded = encoding.mark().map_or(0, <[u8]>::len);
            self.anchor.0 = self.decoded;
        } else if self.encoding.is_none() {
            self.encoding = Encoding::unmarked_utf16(&self.bytes);
        }
        Ok(())
    }

    /// Decodes more text. False at the end. An invalid code unit is an error once, and from then on
    /// reads as U+FFFD.
    pub fn fill(&mut self) -> io::Result<bool> {
        if self.expects_mark {
            self.read_mark()?;
        }
        let mut more = true;
        while !self.decode(more) {
            let undecoded = self.bytes.len() - self.decoded;
            if more && (self.is_cut_short() || self.holds_back_return(undecoded)) {
                more = self.read_more()?;
            } else if undecoded == 0 {
                return Ok(false);
            } else if let Some(encoding) = self.encoding {
                return Err(self.replace_invalid(encoding));
            } else {
                more &= self.may_block() || self.read_more()?;
                let sample = &self.bytes[self.decoded..];
                self.encoding = Some(Encoding::guess(sample, !more || sample.ends_with(b"\n")));
            }
        }
        Ok(true)
    }

    /// Whether the undecoded bytes may be a carriage return that waits to see if a line feed follows.
    fn holds_back_return(&self, undecoded: usize) -> bool {
        undecoded < 2 * self.encoding.map_or(1, Encoding::unit)
    }

    /// Decodes the valid bytes that are at hand, and says whether there were any.
    fn decode(&mut self, more_follows: bool) -> bool {
        let (encoding, start) = (self.encoding.unwrap_or(Encoding::Ascii), self.text.len());
        let bytes = &self.bytes[self.decoded..];
        let mut used = encoding.decode(bytes, &mut self.text);
        if self.translates_line_ends && self.text[start..].contains('\r') {
            if more_follows && self.text.ends_with('\r') && bytes.len() - used < encoding.unit() {
                self.text.pop();
                used -= encoding.unit();
            }
            let original = self.text.split_off(start);
            for (index, piece) in original.split('\r').enumerate() {
                if index > 0 && !piece.starts_with('\n') {
                    self.text.push('\n');
                }
                self.text.push_str(piece);
            }
            self.verbatim = false;
        }
        self.verbatim &= matches!(encoding, Encoding::Ascii | Encoding::Utf8);
        self.decoded += used;
        used > 0
    }

    fn replace_invalid(&mut self, encoding: Encoding) -> io::Error {
        let line = self.position.line + self.buffered().matches('\n').count();
        let (byte, name) = (self.bytes[self.decoded], encoding.name());
        self.decoded = self.bytes.len().min(self.decoded + encoding.unit());
        self.text.push(char::REPLACEMENT_CHARACTER);
        self.verbatim = false;
        let message =
            format!("byte 0x{byte:02X} on line {line} is not valid {name}; name the text's encoding");
        io::Error::new(ErrorKind::InvalidData, message)
    }
}
