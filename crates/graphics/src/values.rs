//! The numbers, points, colours and words that shapes and options are made of.

use color::Srgb;
use ronri_builtins::syntax::term_text;
use ronri_builtins::text::any_text;
use ronri_machine::{FromTerm, Machine};
use ronri_term::arithmetic::to_float;
use ronri_term::{Cell, Error, Formal, Result, Tag, atom};
use tiny_skia::{ColorU8, Point};

/// The largest coordinate, before and after transforms. Up to here an `f32` tells 16ths of a pixel apart.
pub const MAX_COORDINATE: f32 = 1.0e6;
/// The longest text of one shape or title, in characters.
const MAX_TEXT: usize = 10_000;

pub const CLEAR: ColorU8 = ColorU8::from_rgba(0, 0, 0, 0);

/// The name and dereferenced arguments of an atom or compound. No term that this crate knows has many.
pub fn take_apart(m: &Machine, term: Cell) -> Option<(String, Vec<Cell>)> {
    const ENOUGH: usize = 8;
    let (functor, arguments) = m.heap.as_callable(term)?;
    Some((m.name(functor.name()).into(), arguments.iter().take(ENOUGH).map(|&it| m.heap.deref(it)).collect()))
}

/// A number, or the value of a compound expression.
pub fn number(m: &mut Machine, term: Cell) -> Result<f32> {
    let value = if term.tag() == Tag::Struct {
        let dialect = m.dialect();
        let value = m.evaluator.evaluate(&mut m.heap, &m.program.atoms, dialect, term);
        value.and_then(|value| to_float(&value)).map_err(|error| match error.formal() {
            Formal::Type(..) => Error::type_error("number", term),
            _ => error,
        })?
    } else {
        f64::from_term(m, term)?
    };
    if value.abs() <= MAX_COORDINATE.into() {
        Ok(value as f32)
    } else {
        Err(Error::domain("number_within_a_million_of_zero", term))
    }
}

pub fn length(m: &mut Machine, term: Cell) -> Result<f32> {
    Some(number(m, term)?)
        .filter(|&it| it >= 0.0)
        .ok_or_else(|| Error::domain("number_not_less_than_zero", term))
}

pub fn positive(m: &mut Machine, term: Cell) -> Result<f32> {
    Some(number(m, term)?).filter(|&it| it > 0.0).ok_or_else(|| Error::domain("positive_number", term))
}

pub fn point(m: &mut Machine, x: Cell, y: Cell) -> Result<Point> {
    Ok(Point::from_xy(number(m, x)?, number(m, y)?))
}

/// A point written `X-Y`.
pub fn pair(m: &mut Machine, term: Cell) -> Result<Point> {
    let [x, y] = m.heap.matching(term, atom::MINUS).ok_or_else(|| Error::expected("pair", term))?;
    point(m, x, y)
}

/// A number from 0 to `greatest`, as one from 0 to 255.
fn level(m: &mut Machine, term: Cell, greatest: f32, domain: &'static str) -> Result<u8> {
    let value = Some(number(m, term)?).filter(|it| (0.0..=greatest).contains(it));
    value.map(|it| (it * 255.0 / greatest).round() as u8).ok_or_else(|| Error::domain(domain, term))
}

pub fn colour(m: &mut Machine, term: Cell) -> Result<ColorU8> {
    let name = match take_apart(m, term) {
        Some((name, levels)) if matches!((&*name, levels.len()), ("rgb", 3) | ("rgba", 4)) => {
            let [red, green, blue] = [0, 1, 2].map(|at| level(m, levels[at], 255.0, "number_from_0_to_255"));
            let alpha = levels.get(3).map_or(Ok(u8::MAX), |&it| level(m, it, 1.0, "number_from_0_to_1"));
            return Ok(ColorU8::from_rgba(red?, green?, blue?, alpha?));
        }
        _ => any_text(m, term).map_err(|_| Error::expected("colour", term))?,
    };
    if &*name == "none" {
        return Ok(CLEAR);
    }
    let parsed = color::parse_color(&name).map_err(|_| Error::domain("colour", term))?;
    let levels = parsed.to_alpha_color::<Srgb>().to_rgba8();
    Ok(ColorU8::from_rgba(levels.r, levels.g, levels.b, levels.a))
}

/// The characters of a text, or any other term as `write/1` shows it.
pub fn text(m: &mut Machine, term: Cell) -> Result<String> {
    if term.is_var() {
        return Err(Error::instantiation());
    }
    // A list of small numbers is hardly meant as the codes of control characters.
    let is_meant = |text: &str| {
        term.tag() != Tag::List || !text.contains(|it: char| it.is_control() && !matches!(it, '\n' | '\t'))
    };
    let text = match any_text(m, term) {
        _ if term == Cell::NIL => String::new(),
        Ok(text) if is_meant(&text) => text.to_string(),
        _ => term_text(m, term, false),
    };
    if text.chars().count() > MAX_TEXT {
        let advice = format!("a text has at most {MAX_TEXT} characters");
        return Err(Error::representation("max_text_length").with_message(advice));
    }
    Ok(text)
}

/// A term's text, cut short for a message.
fn brief(m: &mut Machine, term: Cell) -> String {
    const LONGEST: usize = 60;
    let text = term_text(m, term, true);
    text.char_indices().nth(LONGEST).map_or_else(|| text.clone(), |(at, _)| format!("{}...", &text[..at]))
}

/// Turns the error for a part of a shape or option into one that names the `whole`, a bad `kind`.
pub fn blame(m: &mut Machine, error: Error, kind: &'static str, whole: Cell) -> Error {
    let (named, expected, part) = match *error.formal() {
        Formal::Type(expected, part) if part != whole => (Error::type_error(kind, whole), expected, part),
        Formal::Domain(expected, part) if part != whole => (Error::domain(kind, whole), expected, part),
        Formal::Instantiation if !whole.is_var() => {
            return error.with_message(format!("in {}", brief(m, whole)));
        }
        _ => return error,
    };
    named.with_message(format!("{} is not a {}", brief(m, part), expected.replace('_', " ")))
}
