//! The output of one call of `format`, in which column stops spread padding. Columns are display widths.

use crate::io::column_after;
use smallvec::SmallVec;

pub(super) struct Columns {
    pub text: String,
    /// The column reached by the first `measured` bytes of the text.
    column: usize,
    measured: usize,
    /// The column of the last stop on this line.
    stop: usize,
    /// Where padding may go since the last stop, and with which character.
    fills: SmallVec<[(usize, char); 4]>,
}

impl Columns {
    pub fn starting_at(column: usize) -> Columns {
        Columns { text: String::with_capacity(120), column, measured: 0, stop: 0, fills: SmallVec::new() }
    }

    /// The column of the next character.
    pub fn column(&mut self) -> usize {
        for character in self.text[self.measured..].chars() {
            self.column = column_after(self.column, character);
            if character == '\n' {
                self.stop = 0;
                self.fills.clear();
            }
        }
        self.measured = self.text.len();
        self.column
    }

    pub fn last_stop(&mut self) -> usize {
        self.column();
        self.stop
    }

    pub fn add_fill(&mut self, character: char) {
        self.column();
        self.fills.push((self.text.len(), character));
    }

    fn pad(&mut self, offset: usize, character: char, count: usize) {
        const SPACES: &str = "                                                                ";
        match SPACES.get(..count) {
            Some("") => {}
            Some(spaces) if character == ' ' => self.text.insert_str(offset, spaces),
            _ => self.text.insert_str(offset, &character.encode_utf8(&mut [0; 4]).repeat(count)),
        }
    }

    /// Pads the text since the last stop up to a column. Text that is already past it stays as it is.
    pub fn stop_at(&mut self, target: usize) {
        let mut padding = target.saturating_sub(self.column());
        self.column += padding;
        if self.fills.is_empty() {
            self.fills.push((self.text.len(), ' '));
        }
        // From the right, so that the offsets hold and the last fills get what does not divide evenly.
        while let Some((offset, character)) = self.fills.pop() {
            let share = padding.div_ceil(self.fills.len() + 1);
            let width = column_after(0, character).max(1);
            self.pad(offset, ' ', share % width);
            self.pad(offset, character, share / width);
            padding -= share;
        }
        (self.stop, self.measured) = (self.column, self.text.len());
    }
}
