//! Lays out an error or a warning: its title, the source line with a caret, and remarks.

use super::excerpt::{self, Excerpt, Part};
use super::passwords;
use super::short_paths::short_name;
use crate::io::Streams;
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use ronri_machine::{FromTerm, Machine, Outcome, State, Text};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result, atom};

/// The most places that one message marks.
const MAX_MARKS: usize = 8;

#[derive(Default)]
struct Located {
    /// The file's name and a line in it.
    origin: Option<(String, usize)>,
    excerpt: Option<Excerpt>,
}

fn parts<const N: usize>(m: &mut Machine, term: Cell, name: &str) -> Option<[Cell; N]> {
    let name = m.atom(name);
    m.heap.matching(term, name)
}

fn part(m: &mut Machine, term: Cell) -> Result<Part> {
    if let Some([names]) = parts(m, term, "variables") {
        return Ok(Part::Variables(Vec::from_term(m, names)?.into_iter().take(MAX_MARKS).collect()));
    }
    match parts(m, term, "goal").and_then(|[indicator]| m.heap.matching(indicator, atom::SLASH)) {
        Some([name, arity]) => Ok(Part::Goal(Atom::from_term(m, name)?, usize::from_term(m, arity)?)),
        None => Ok(parts(m, term, "head").and_then(|[name]| name.as_atom()).map_or(Part::Whole, Part::Head)),
    }
}

fn locate(m: &mut Machine, place: Cell) -> Result<Located> {
    let (place, part) = match parts(m, place, "inside") {
        Some([clause, inner]) => (clause, part(m, inner)?),
        None => (place, Part::Whole),
    };
    if let Some([text, offset]) = parts(m, place, "text") {
        let text = passwords::hide(&Text::from_term(m, text)?);
        let excerpt = excerpt::in_text(&text, 1, usize::from_term(m, offset)?);
        return Ok(Located { origin: None, excerpt: Some(excerpt) });
    }
    let Some([file, line, detail]) = parts(m, place, "clause").or_else(|| parts(m, place, "point")) else {
        return Ok(Located::default());
    };
    let (file, line) = (Atom::from_term(m, file)?, usize::from_term(m, line)?);
    let excerpt = match detail.as_atom() {
        Some(module) => excerpt::in_clause(m, file, line, module, &part),
        None => usize::from_term(m, detail).map(|column| excerpt::at_point(m, file, line, column))?,
    };
    Ok(Located { origin: Some((short_name(m, file), line)), excerpt })
}

/// Report is the text of a message of Kind `error` or `warning`. Remarks are `label-Text`, which goes
/// beside the caret, `note-Text` and `help-Text`.
#[builtin(name = "$diagnostic")]
fn diagnostic(
    m: &mut Machine,
    kind: Atom,
    title: Text,
    place: Cell,
    remarks: Vec<Cell>,
    report: Cell,
) -> Outcome {
    let Located { origin, excerpt } = locate(m, place).unwrap_or_default();
    let mut texts = Vec::new();
    for remark in remarks {
        let [role, text] =
            m.heap.matching(remark, atom::MINUS).ok_or_else(|| Error::expected("pair", remark))?;
        texts.push((Text::from_term(m, role)?, Text::from_term(m, text)?));
    }
    let label = texts.iter().position(|(role, _)| &**role == "label").filter(|_| excerpt.is_some());
    let label = label.map(|index| texts.remove(index).1);

    let level = if kind == atom::ERROR { Level::ERROR } else { Level::WARNING };
    let title = passwords::hide(&title);
    let (first, more) =
        title.trim_end().split_once('\n').map_or((title.trim_end(), None), |it| (it.0, Some(it.1)));
    let mut group = Group::with_title(level.clone().primary_title(first));
    if let Some(Excerpt { text, first_line, marks }) = &excerpt {
        let annotation = |(index, mark): (usize, &std::ops::Range<usize>)| {
            AnnotationKind::Primary.span(mark.clone()).label(label.as_deref().filter(|_| index == 0))
        };
        let snippet = Snippet::source(text).line_start(*first_line).path(origin.as_ref().map(|it| &it.0));
        group = group.element(snippet.annotations(marks.iter().enumerate().map(annotation)));
    } else if let Some((file, line)) = &origin {
        group = group.element(Origin::path(file).line(*line));
    }
    group = group.elements(more.map(|lines| level.no_name().message(lines)));
    for (role, text) in &texts {
        group = group.element(if &**role == "note" { Level::NOTE } else { Level::HELP }.message(&**text));
    }
    let streams = m.host.get::<Streams>();
    let is_coloured =
        streams.get_mut(streams.user_error()).is_terminal() && std::env::var_os("NO_COLOR").is_none();
    let text = if is_coloured { Renderer::styled() } else { Renderer::plain() }.render(&[group]);
    let text = m.heap.string(&text)?;
    m.unify(report, text)
}

/// How many errors and warnings have been printed.
#[derive(Default)]
struct Counts([usize; 2]);

impl State for Counts {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

fn count_of(m: &mut Machine, kind: Atom) -> &mut usize {
    &mut m.host.get::<Counts>().0[usize::from(kind != atom::ERROR)]
}

/// Counts a message of Kind `error` or `warning`.
#[builtin(name = "$count_message")]
fn count_message(m: &mut Machine, kind: Atom) -> Outcome {
    *count_of(m, kind) += 1;
    Ok(true)
}

/// Count messages of Kind `error` or `warning` have been printed.
#[builtin(name = "$message_count")]
fn message_count(m: &mut Machine, kind: Atom, count: Cell) -> Outcome {
    let found = *count_of(m, kind);
    m.unify(count, found)
}
