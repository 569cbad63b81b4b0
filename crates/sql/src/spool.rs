//! A queue of rows that holds at most two chunks in memory, and the others in a temporary file.

use crate::failure::{Attempt, Failure, Kind};
use crate::value::Value;
use std::collections::VecDeque;
use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;

const CHUNK: usize = 256 << 10;
const WORD: usize = size_of::<u64>();

const NULL: u8 = 0;
const INTEGER: u8 = 1;
const REAL: u8 = 2;
const TEXT: u8 = 3;
const BLOB: u8 = 4;

/// A row is its length and its values. A value is a tag and a word, which for text and blobs counts the
/// bytes that follow.
#[derive(Default)]
pub struct Spool {
    /// The chunk being read, and where the first row starts in it.
    front: Vec<u8>,
    start: usize,
    /// The offset and length of each chunk in the file.
    stored: VecDeque<(u64, usize)>,
    file: Option<File>,
    /// The chunk being written.
    back: Vec<u8>,
}

fn take_word(bytes: &mut &[u8]) -> u64 {
    let (word, rest) = bytes.split_first_chunk().expect("a spool holds whole rows");
    *bytes = rest;
    u64::from_ne_bytes(*word)
}

fn storage_failure(error: io::Error) -> Failure {
    Failure::new(Kind::Storage, format!("cannot set rows aside in a temporary file: {error}"))
}

impl Spool {
    pub fn push<'a>(&mut self, row: impl Iterator<Item = Value<'a>>) -> Attempt<()> {
        let start = self.back.len();
        self.back.extend([0; WORD]);
        for value in row {
            let (tag, word, bytes): (_, _, &[u8]) = match &value {
                Value::Null => (NULL, 0, &[]),
                Value::Integer(value) => (INTEGER, *value as u64, &[]),
                Value::Real(value) => (REAL, value.to_bits(), &[]),
                Value::Text(bytes) => (TEXT, bytes.len() as u64, bytes),
                Value::Blob(bytes) => (BLOB, bytes.len() as u64, bytes),
            };
            self.back.push(tag);
            self.back.extend(word.to_ne_bytes());
            self.back.extend_from_slice(bytes);
        }
        let length = (self.back.len() - start - WORD) as u64;
        self.back[start..][..WORD].copy_from_slice(&length.to_ne_bytes());
        if self.back.len() >= CHUNK { self.store().map_err(storage_failure) } else { Ok(()) }
    }

    fn store(&mut self) -> io::Result<()> {
        let file = match &self.file {
            Some(file) => file,
            None => self.file.insert(tempfile::tempfile()?),
        };
        let offset = self.stored.back().map_or(0, |&(offset, length)| offset + length as u64);
        file.write_all_at(&self.back, offset)?;
        self.stored.push_back((offset, self.back.len()));
        self.back.clear();
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.start == self.front.len() && self.stored.is_empty() && self.back.is_empty()
    }

    /// Brings the first row into memory, and says whether there is one.
    pub fn load(&mut self) -> Attempt<bool> {
        if self.start < self.front.len() {
            return Ok(true);
        }
        self.front.clear();
        self.start = 0;
        match self.file.as_ref().zip(self.stored.pop_front()) {
            Some((file, (offset, length))) => {
                self.front.resize(length, 0);
                file.read_exact_at(&mut self.front, offset).map_err(storage_failure)?;
            }
            None => std::mem::swap(&mut self.front, &mut self.back),
        }
        Ok(!self.front.is_empty())
    }

    /// The first row, which has been loaded.
    pub fn first(&self) -> Values<'_> {
        let mut bytes = &self.front[self.start..];
        let length = take_word(&mut bytes) as usize;
        Values(&bytes[..length])
    }

    pub fn drop_first(&mut self) {
        self.start += WORD + self.first().0.len();
    }
}

/// The values of a row that are still to be read.
pub struct Values<'a>(&'a [u8]);

impl<'a> Iterator for Values<'a> {
    type Item = Value<'a>;

    #[inline]
    fn next(&mut self) -> Option<Value<'a>> {
        let tag = *self.0.split_off_first()?;
        let word = take_word(&mut self.0);
        Some(match tag {
            NULL => Value::Null,
            INTEGER => Value::Integer(word as i64),
            REAL => Value::Real(f64::from_bits(word)),
            TEXT => Value::Text(self.0.split_off(..word as usize)?.into()),
            _ => Value::Blob(self.0.split_off(..word as usize)?.into()),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn row(number: i64) -> Vec<Value<'static>> {
        let bytes = vec![number as u8; number as usize % 3000];
        vec![
            Value::Integer(number),
            Value::Null,
            Value::Blob(bytes.into()),
            Value::Real(0.5),
            Value::text("é"),
        ]
    }

    #[test]
    fn rows_come_back_in_order_however_reads_and_writes_alternate() {
        let (mut spool, mut written, mut read) = (Spool::default(), 0, 0);
        for (writes, reads) in [(3, 1), (2000, 500), (900, 2402), (1, 1), (1500, 1500)] {
            (written..written + writes).for_each(|number| spool.push(row(number).into_iter()).unwrap());
            for number in read..read + reads {
                assert!(spool.load().unwrap());
                assert_eq!(spool.first().collect::<Vec<_>>(), row(number));
                spool.drop_first();
            }
            (written, read) = (written + writes, read + reads);
        }
        assert!(!spool.load().unwrap());
    }
}
