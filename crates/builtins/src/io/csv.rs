//! The records and fields of CSV text, for `library(csv)`.

use super::access::write_text;
use super::data::{Fault, Reader, decimal_number, read_data};
use super::input::Input;
use super::table::StreamId;
use crate::text::any_text;
use ronri_machine::{FromTerm, Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Error, Result, atom};
use std::borrow::Cow;
use std::io;

/// The separators that are detected. Of two that fit equally well the later wins, since commas also
/// occur in prose and in numbers.
const SEPARATORS: [char; 4] = ['|', ',', ';', '\t'];
/// How many records, and how many bytes, detection looks at.
const SAMPLE_RECORDS: usize = 50;
const SAMPLE_BYTES: usize = 1 << 15;

/// How records are written.
#[derive(Clone, Copy)]
struct Format {
    separator: char,
    /// Whether spaces around a field are dropped.
    strip: bool,
    /// Whether double quotes enclose fields.
    quotes: bool,
}

/// Why no record could be taken from the text at hand.
enum Stop {
    /// It may go on.
    Incomplete,
    /// What is wrong, and at which offset.
    Invalid(&'static str, usize),
}

/// The text of a field, and whether it was in quotes.
type Field<'a> = (Cow<'a, str>, bool);

impl Format {
    fn is_padding(self, character: char) -> bool {
        character != self.separator && matches!(character, ' ' | '\t' | '\r' | '\u{A0}' | '\u{3000}')
    }

    /// Splits off the first record and returns its length. `whole` says that no more text follows.
    fn record<'a>(self, text: &'a str, whole: bool, fields: &mut Vec<Field<'a>>) -> Result<usize, Stop> {
        let mut rest = text;
        fields.clear();
        loop {
            let unpadded = rest.trim_start_matches(|it| self.is_padding(it));
            if let Some(quoted) = unpadded.strip_prefix('"').filter(|_| self.quotes) {
                let unclosed = Stop::Invalid("this quote is never closed", text.len() - unpadded.len());
                let end = closing_quote(quoted).ok_or(if whole { unclosed } else { Stop::Incomplete })?;
                let inside = &quoted[..end];
                fields.push((
                    if inside.contains('"') { inside.replace("\"\"", "\"").into() } else { inside.into() },
                    true,
                ));
                rest = quoted[end + 1..].trim_start_matches(|it| self.is_padding(it));
            } else {
                let (field, after) = rest.split_at(rest.find([self.separator, '\n']).unwrap_or(rest.len()));
                let field = if after.starts_with('\n') { field.trim_end_matches('\r') } else { field };
                fields.push((
                    if self.strip { field.trim_matches(|it| self.is_padding(it)) } else { field }.into(),
                    false,
                ));
                rest = after;
            }
            match rest.chars().next() {
                Some(next) if next == self.separator => rest = &rest[next.len_utf8()..],
                Some('\n') => return Ok(text.len() - rest.len() + 1),
                None if whole => return Ok(text.len()),
                None => return Err(Stop::Incomplete),
                Some(_) => {
                    let message = "text follows a closing quote; a quote inside a field is written twice";
                    return Err(Stop::Invalid(message, text.len() - rest.len()));
                }
            }
        }
    }

    /// How many records at the start of the text agree on having the same several fields.
    fn fit(self, mut text: &str, whole: bool) -> usize {
        let (mut fields, mut widths) = (Vec::new(), Vec::new());
        while !text.is_empty() && widths.len() < SAMPLE_RECORDS {
            let Ok(length) = self.record(text, whole, &mut fields) else { break };
            widths.extend((!is_blank(&fields)).then_some(fields.len()));
            text = &text[length..];
        }
        let agreeing = |&width: &usize| widths.iter().filter(|&&other| other == width && width > 1).count();
        // A single column may have a separator in some of its values, but hardly in its heading too.
        let best = widths.iter().map(agreeing).max().unwrap_or(0);
        let customary = self.separator == ',' || widths.first() != Some(&1);
        if customary || best * 2 >= widths.len() && best > 1 { best } else { 0 }
    }
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut at = text.find('"')?;
    while text[at + 1..].starts_with('"') {
        at += 2 + text[at + 2..].find('"')?;
    }
    Some(at)
}

/// Whether a record is an empty line, or the bare separators that a spreadsheet writes for an empty row.
fn is_blank(fields: &[Field]) -> bool {
    fields.iter().all(|(text, quoted)| !quoted && text.trim().is_empty())
}

/// The separator that the coming text uses. A line such as `sep=;` names it, and is consumed.
fn detect_separator(input: &mut Input, quotes: bool) -> io::Result<Option<char>> {
    let mut whole = input.buffer_until(|text| text.find('\n'))?.is_none();
    // An invalid byte further on is reported as well now as later.
    while !whole && !input.may_block() && input.buffered().len() < SAMPLE_BYTES {
        whole = !input.fill()?;
    }
    let text = input.buffered();
    let line = text.split_inclusive('\n').next().unwrap_or_default();
    let named = line.trim_end_matches(['\n', '\r']).trim_matches('"').strip_prefix("sep=");
    if let Some(separator) = named.and_then(|name| name.parse().ok()) {
        input.consume(line.len());
        return Ok(Some(separator));
    }
    let fits =
        SEPARATORS.map(|separator| (Format { separator, strip: false, quotes }.fit(text, whole), separator));
    Ok(fits
        .into_iter()
        .filter(|(fit, _)| *fit > 0)
        .max_by_key(|(fit, _)| *fit)
        .map(|(_, separator)| separator))
}

/// Separator is the character between the fields that come next on Stream. Fails if they show none.
#[builtin(name = "$csv_separator")]
fn csv_separator(m: &mut Machine, stream: StreamId, ignore_quotes: bool, separator: Cell) -> Outcome {
    let found = read_data(m, stream, |reader| Ok(detect_separator(reader.input, !ignore_quotes)?))?;
    found.map_or(Ok(false), |found| m.unify(separator, found))
}

/// What `library(csv)` asks of each record, from its term
/// `syntax(Separator, Strip, IgnoreQuotes, SkipBlank, Convert, DecimalMark)`.
struct Syntax {
    format: Format,
    skip_blank: bool,
    convert: bool,
    decimal_mark: char,
}

impl FromTerm for Syntax {
    fn from_term(m: &mut Machine, term: Cell) -> Result<Syntax> {
        let name = m.atom("syntax");
        let [separator, strip, ignore_quotes, skip_blank, convert, decimal_mark] =
            m.heap.matching(term, name).ok_or_else(|| Error::expected("csv_syntax", term))?;
        let (separator, strip) = (char::from_term(m, separator)?, bool::from_term(m, strip)?);
        Ok(Syntax {
            format: Format { separator, strip, quotes: !bool::from_term(m, ignore_quotes)? },
            skip_blank: bool::from_term(m, skip_blank)?,
            convert: bool::from_term(m, convert)?,
            decimal_mark: char::from_term(m, decimal_mark)?,
        })
    }
}

impl Syntax {
    fn number(&self, text: &str) -> Option<ronri_term::Number> {
        match self.decimal_mark {
            _ if !self.convert => None,
            '.' => decimal_number(text.trim()),
            _ if text.contains('.') => None,
            mark => decimal_number(&text.trim().replace(mark, ".")),
        }
    }

    /// The list of the next record's fields, and its line.
    fn read(&self, Reader { input, heap, atoms }: Reader) -> Result<(Cell, usize), Fault> {
        let mut whole = false;
        loop {
            let (text, line, mut fields) = (input.buffered(), input.position.line, Vec::new());
            match self.format.record(text, whole, &mut fields) {
                Ok(0) => return Ok((atom::END_OF_FILE.into(), line)),
                Ok(length) if self.skip_blank && is_blank(&fields) => input.consume(length),
                Ok(length) => {
                    let value = |(text, _): &Field| match self.number(text) {
                        Some(number) => heap.number(&number),
                        None => Ok(atoms.intern(text).into()),
                    };
                    let values = fields.iter().map(value).collect::<Result<Vec<_>>>()?;
                    input.consume(length);
                    return Ok((heap.list(values)?, line));
                }
                Err(Stop::Incomplete) => whole = !input.fill()?,
                Err(Stop::Invalid(message, offset)) => {
                    let position = input.position.after(&text[..offset]);
                    input.consume(text[offset..].find('\n').map_or(text.len(), |end| offset + end + 1));
                    return Err(Fault::Syntax(message.into(), position));
                }
            }
        }
    }
}

/// Fields is the list of values in the next record of Stream, which starts on Line, or `end_of_file`.
#[builtin(name = "$csv_record")]
fn csv_record(m: &mut Machine, stream: StreamId, syntax: Syntax, fields: Cell, line: Cell) -> Outcome {
    let (values, start) = read_data(m, stream, |reader| syntax.read(reader))?;
    Ok(m.unify(fields, values)? && m.unify(line, start)?)
}

/// Writes the atomic Fields to Stream as one record, in quotes where a reader needs them.
#[builtin(name = "$csv_write_record")]
fn csv_write_record(m: &mut Machine, stream: StreamId, separator: char, fields: Vec<Cell>) -> Outcome {
    let texts = fields.into_iter().map(|field| any_text(m, field)).collect::<Result<Vec<_>>>()?;
    let blank = texts.iter().all(|text| text.trim().is_empty());
    let mut record = String::new();
    for (index, text) in texts.iter().enumerate() {
        record.extend((index > 0).then_some(separator));
        if blank || text.contains([separator, '"', '\n', '\r', ';', '\t']) {
            record.extend(["\"", &text.replace('"', "\"\""), "\""]);
        } else {
            record.push_str(text);
        }
    }
    write_text(m, stream, &(record + "\r\n")).map(|()| true)
}
