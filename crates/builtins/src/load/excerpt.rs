//! From the place that a message names to the source line and the characters in it to mark. Clauses
//! keep only their file and line, so the parts of one are found by reading it again.

use super::passwords;
use super::sources::{encoding_of, is_bundled, modified};
use crate::io::{self, Mode, Request, Streams};
use crate::syntax::{self, Read};
use ronri_machine::{Machine, Outcome, State};
use ronri_macros::builtin;
use ronri_syntax::{Shape, Source, Span};
use ronri_term::{Atom, Cell, atom};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::SystemTime;

/// The parts of a longer clause are not looked for.
const MAX_CLAUSE_BYTES: usize = 32 << 10;
/// A larger file is not read again.
const MAX_FILE_BYTES: u64 = 256 << 20;

/// Whole lines of source.
pub(super) struct Excerpt {
    pub text: String,
    pub first_line: usize,
    /// In bytes, each within one line.
    pub marks: Vec<Range<usize>>,
}

/// What to mark in a clause.
pub(super) enum Part {
    Whole,
    Head(Atom),
    Goal(Atom, usize),
    Variables(Vec<Atom>),
}

struct FileText {
    name: String,
    modified: SystemTime,
    text: String,
    line_starts: Vec<usize>,
}

/// The file of the last message, since a file with one warning often has many.
#[derive(Default)]
struct LastFile(Option<Arc<FileText>>);

impl State for LastFile {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

fn file_text(m: &mut Machine, file: Atom) -> Option<Arc<FileText>> {
    let (name, modified) = (m.name(file).to_owned(), modified(m, file)?);
    if let Some(last) =
        m.host.get::<LastFile>().0.as_ref().filter(|it| it.name == name && it.modified == modified)
    {
        return Some(last.clone());
    }
    let (path, encoding) = (PathBuf::from(&name), encoding_of(m, file));
    if !is_bundled(m, file) {
        path.metadata().ok().filter(|found| found.is_file() && found.len() <= MAX_FILE_BYTES)?;
    }
    let id = Request::default().open(m, &path, file.into(), Mode::Read).ok()?;
    let stream = m.host.get::<Streams>().get_mut(id);
    if let Some(encoding) = encoding.filter(|it| it.mark().is_none()) {
        stream.set_encoding(encoding);
    }
    while stream.fill().unwrap_or(false) {}
    let text = passwords::hide(stream.buffered());
    io::close(m, id).ok()?;
    let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    Some(m.host.get::<LastFile>().0.insert(Arc::new(FileText { name, modified, text, line_starts })).clone())
}

/// Text is at most this many Bytes of a source File, from the start of a Line on.
#[builtin(name = "$source_text")]
fn source_text(m: &mut Machine, file: Atom, line: usize, bytes: usize, text: Cell) -> Outcome {
    let Some(source) = file_text(m, file) else { return Ok(false) };
    let Some(&start) = source.line_starts.get(line.wrapping_sub(1)) else { return Ok(false) };
    let rest = &source.text[start..];
    let found = m.heap.string(&rest[..rest.floor_char_boundary(bytes)])?;
    m.unify(text, found)
}

fn byte_offset(text: &str, chars: usize) -> usize {
    text.char_indices().nth(chars).map_or(text.len(), |(offset, _)| offset)
}

/// The lines of a text that hold some ranges of characters, each cut to its first line.
fn excerpt(text: &str, first_line: usize, ranges: &[Range<usize>]) -> Excerpt {
    let line_end = |from: usize| text[from..].find('\n').map_or(text.len(), |length| from + length);
    let mark = |range: &Range<usize>| {
        let start = byte_offset(text, range.start);
        start..byte_offset(text, range.end).min(line_end(start))
    };
    let marks: Vec<_> = ranges.iter().map(mark).collect();
    let end = line_end(marks.iter().map(|mark| mark.end).max().unwrap_or(0));
    Excerpt { text: text[..end].to_owned(), first_line, marks }
}

/// Marks the word or character at an offset, or the last character if the text ends there.
pub(super) fn in_text(text: &str, first_line: usize, chars: usize) -> Excerpt {
    let chars = chars.min(text.trim_end().chars().count());
    let word = text.chars().skip(chars).take_while(|&it| it.is_alphanumeric() || it == '_').count();
    excerpt(text, first_line, std::slice::from_ref(&(chars..chars + word.max(1))))
}

pub(super) fn at_point(m: &mut Machine, file: Atom, line: usize, column: usize) -> Option<Excerpt> {
    let source = file_text(m, file)?;
    let rest = &source.text[*source.line_starts.get(line.checked_sub(1)?)?..];
    Some(in_text(rest.lines().next()?, line, column))
}

/// Marks a part of the clause that starts on a line, or else the whole of the first clause there.
pub(super) fn in_clause(
    m: &mut Machine,
    file: Atom,
    line: usize,
    module: Atom,
    part: &Part,
) -> Option<Excerpt> {
    let source = file_text(m, file)?;
    let rest = &source.text[*source.line_starts.get(line.checked_sub(1)?)?..];
    let text = &rest[..rest.floor_char_boundary(MAX_CLAUSE_BYTES)];
    let (stream, mut ranges) = (io::open_text(m, text.to_owned()), Vec::new());
    while ranges.is_empty() && m.host.get::<Streams>().get_mut(stream).position().line == 1 {
        match syntax::read_clause_with_spans(m, stream, module) {
            Ok(read) if read.at_end || read.start.line > 1 => break,
            Ok(read) => ranges = find(m, &read, part),
            Err(_) if m.host.get::<Streams>().get_mut(stream).buffered().is_empty() => break,
            Err(_) => {}
        }
    }
    io::close(m, stream).ok()?;
    if ranges.is_empty() {
        let first = text.lines().next()?;
        ranges.push(
            first.chars().take_while(|it| it.is_whitespace()).count()..first.trim_end().chars().count(),
        );
    }
    Some(excerpt(text, line, &ranges))
}

fn find(m: &Machine, read: &Read, part: &Part) -> Vec<Range<usize>> {
    let necks = [atom::NECK, atom::GRAMMAR_ARROW, atom::RULE_ARROW];
    let head = necks.iter().find_map(|&neck| m.heap.matching(read.term, neck)).map(|[head, _]| head);
    let span_of =
        |term: Cell| read.spans.iter().find(|it| it.shape != Shape::Name && m.heap.deref(it.term) == term);
    // A compound is marked by its name, unless an operand comes before that.
    let name_of = |span: &Span| {
        let name = read
            .spans
            .iter()
            .find(|it| it.shape == Shape::Name && it.start == span.start && it.term == span_name(m, span));
        span.start.chars..name.unwrap_or(span).end.chars
    };
    match part {
        Part::Whole => read.spans.last().map(|span| span.start.chars..span.end.chars).into_iter().collect(),
        &Part::Head(name) => {
            let own = span_of(head.unwrap_or(read.term)).filter(|span| span_name(m, span) == name.into());
            own.map(name_of).into_iter().collect()
        }
        &Part::Goal(name, arity) => {
            let body = head.and_then(span_of).map_or(0, |span| span.end.chars);
            let goals = read.spans.iter().filter(|it| it.shape != Shape::Name && it.start.chars >= body);
            // A closure or a nonterminal is written with fewer arguments than it is called with.
            let missing = |span: &Span| {
                let (functor, _) = m.heap.as_callable(span.term).filter(|it| it.0.name() == name)?;
                arity.checked_sub(functor.arity())
            };
            let closest = goals.filter_map(|span| Some((missing(span)?, span))).min_by_key(|it| it.0);
            closest.map(|(_, span)| name_of(span)).into_iter().collect()
        }
        Part::Variables(names) => {
            let named = read.singletons().filter(|it| names.iter().any(|&name| m.name(name) == it.name));
            named.map(|it| it.position.chars..it.position.chars + it.name.chars().count()).collect()
        }
    }
}

fn span_name(m: &Machine, span: &Span) -> Cell {
    m.heap.as_callable(span.term).map_or(Cell::NIL, |(functor, _)| functor.name().into())
}
