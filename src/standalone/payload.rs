//! What follows the code of a built executable: sections of byte strings, each with its length in front,
//! and then a trailer that says where they start.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

const MAGIC: &[u8; 16] = b"\0ronri payload 1";
/// The offset of the first section, and the magic.
const TRAILER: usize = size_of::<u64>() + MAGIC.len();

#[derive(Debug, Default, PartialEq)]
pub struct Payload {
    /// The command line of the build, which holds the engine's options.
    pub words: Vec<OsString>,
    pub goals: Vec<String>,
    /// The folder of the main file, and the working directory of the build.
    pub folders: Vec<PathBuf>,
    /// By absolute name, the main file first.
    pub files: Vec<(PathBuf, Vec<u8>)>,
}

fn write_section<'a>(out: &mut impl Write, items: impl ExactSizeIterator<Item = &'a [u8]>) -> io::Result<()> {
    out.write_all(&(items.len() as u64).to_le_bytes())?;
    items.into_iter().try_for_each(|item| {
        out.write_all(&(item.len() as u64).to_le_bytes())?;
        out.write_all(item)
    })
}

fn take_number(rest: &mut &[u8]) -> Option<usize> {
    let (number, after) = rest.split_first_chunk()?;
    *rest = after;
    usize::try_from(u64::from_le_bytes(*number)).ok()
}

fn take_section<T>(rest: &mut &[u8], make: impl Fn(Vec<u8>) -> Option<T>) -> Option<Vec<T>> {
    let mut items = Vec::new();
    for _ in 0..take_number(rest)? {
        let length = take_number(rest)?;
        items.push(make(rest.split_off(..length)?.to_vec())?);
    }
    Some(items)
}

impl Payload {
    /// Writes it after `start` bytes of code.
    pub fn write(&self, out: &mut impl Write, start: u64) -> io::Result<()> {
        write_section(out, self.words.iter().map(|word| word.as_bytes()))?;
        write_section(out, self.goals.iter().map(String::as_bytes))?;
        write_section(out, self.folders.iter().map(|path| path.as_os_str().as_bytes()))?;
        write_section(out, self.files.iter().map(|file| file.0.as_os_str().as_bytes()))?;
        write_section(out, self.files.iter().map(|file| &file.1[..]))?;
        out.write_all(&start.to_le_bytes())?;
        out.write_all(MAGIC)
    }

    /// The payload of an executable, if it has one.
    pub fn read(executable: &File) -> io::Result<Option<Payload>> {
        let Some(end) = executable.metadata()?.len().checked_sub(TRAILER as u64) else { return Ok(None) };
        let mut trailer = [0; TRAILER];
        executable.read_exact_at(&mut trailer, end)?;
        let Some(mut start) = trailer.strip_suffix(MAGIC) else { return Ok(None) };
        let damaged = || io::Error::new(ErrorKind::InvalidData, "the program in it is damaged");
        let start = take_number(&mut start).filter(|&start| start as u64 <= end).ok_or_else(damaged)?;
        let mut bytes = vec![0; end as usize - start];
        executable.read_exact_at(&mut bytes, start as u64)?;
        Payload::parse(&bytes).map(Some).ok_or_else(damaged)
    }

    fn parse(mut rest: &[u8]) -> Option<Payload> {
        let path = |bytes| Some(PathBuf::from(OsString::from_vec(bytes)));
        let words = take_section(&mut rest, |bytes| Some(OsString::from_vec(bytes)))?;
        let goals = take_section(&mut rest, |bytes| String::from_utf8(bytes).ok())?;
        let (folders, names) = (take_section(&mut rest, path)?, take_section(&mut rest, path)?);
        let contents = take_section(&mut rest, Some)?;
        let is_whole = rest.is_empty() && !names.is_empty() && names.len() == contents.len();
        is_whole.then(|| Payload { words, goals, folders, files: names.into_iter().zip(contents).collect() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_payload_reads_back_and_no_part_of_one_does() {
        let payload = Payload {
            words: vec!["ronri".into(), OsString::from_vec(vec![0xff])],
            goals: vec!["main".into()],
            folders: vec!["/a".into()],
            files: vec![("/a/b.pl".into(), b"p.".to_vec()), ("/a/empty".into(), Vec::new())],
        };
        let mut bytes = Vec::new();
        payload.write(&mut bytes, 0).unwrap();
        let sections = &bytes[..bytes.len() - TRAILER];
        assert_eq!(Payload::parse(sections), Some(payload));
        assert!((0..sections.len()).all(|length| Payload::parse(&sections[..length]).is_none()));
    }
}
