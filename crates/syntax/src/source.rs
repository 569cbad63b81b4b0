//! Where the reader gets its text, and how places in that text are named.

/// A place in a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// Counted from 1.
    pub line: usize,
    /// Characters since the start of the line.
    pub column: usize,
    /// Characters since the start of the text.
    pub chars: usize,
}

impl Default for Position {
    fn default() -> Position {
        Position { line: 1, column: 0, chars: 0 }
    }
}

impl Position {
    /// The place reached by reading `text` from here.
    pub fn after(self, text: &str) -> Position {
        let chars = text.chars().count();
        let (line, column) = match text.bytes().rposition(|byte| byte == b'\n') {
            Some(last) => (
                self.line + text.bytes().filter(|&byte| byte == b'\n').count(),
                text[last + 1..].chars().count(),
            ),
            None => (self.line, self.column + chars),
        };
        Position { line, column, chars: self.chars + chars }
    }
}

/// Decoded text whose line ends are all `\n`.
pub trait Source {
    /// The text that has been decoded and not yet consumed.
    fn buffered(&self) -> &str;
    /// Appends more text to the buffer; false at the end of the input.
    fn fill(&mut self) -> std::io::Result<bool>;
    /// Drops this many bytes from the front of the buffer.
    fn consume(&mut self, bytes: usize);
    /// The place of the first buffered character.
    fn position(&self) -> Position;
}

/// A text that is all in memory.
pub struct TextSource<'a> {
    rest: &'a str,
    position: Position,
}

impl<'a> TextSource<'a> {
    pub fn new(text: &'a str) -> TextSource<'a> {
        TextSource { rest: text, position: Position::default() }
    }
}

impl Source for TextSource<'_> {
    fn buffered(&self) -> &str {
        self.rest
    }

    fn fill(&mut self) -> std::io::Result<bool> {
        Ok(false)
    }

    fn consume(&mut self, bytes: usize) {
        let (consumed, rest) = self.rest.split_at(bytes);
        (self.position, self.rest) = (self.position.after(consumed), rest);
    }

    fn position(&self) -> Position {
        self.position
    }
}
