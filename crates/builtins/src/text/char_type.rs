//! The classes of characters, by Unicode's properties and not by the locale.

use super::case::{lower, upper};
use super::form::{Form, code_cell, from_char, from_code};
use ronri_machine::{Machine, Step};
use ronri_macros::builtin;
use ronri_syntax::Class;
use ronri_term::{Atom, Cell, Error, Result, atom};
use unicode_width::UnicodeWidthChar;

/// What a class says about a character.
#[derive(Clone, Copy)]
enum Property {
    Test(fn(char) -> bool),
    /// A class with an integer argument.
    Weight(fn(char) -> Option<u32>),
    /// A class whose argument is another character. The second function finds the character from it.
    Partner(fn(char) -> Option<char>, fn(char) -> Option<char>),
}

use Property::{Partner, Test, Weight};

const ASCII: char = '\x7f';
const LAST_SPACE: char = '\u{3000}';
const ALL: char = char::MAX;

fn is_graphic(character: char) -> bool {
    !character.is_whitespace() && !character.is_control()
}

fn from_upper(character: char) -> Option<char> {
    character.is_uppercase().then(|| lower(character))
}

fn from_lower(character: char) -> Option<char> {
    character.is_lowercase().then(|| upper(character))
}

/// Each class with the last character that can be in it, which ends an enumeration early.
const CLASSES: &[(Atom, char, Property)] = &[
    (atom::ALNUM, ALL, Test(char::is_alphanumeric)),
    (atom::ALPHA, ALL, Test(char::is_alphabetic)),
    (atom::CSYM, ALL, Test(|it| it.is_alphanumeric() || it == '_')),
    (atom::CSYMF, ALL, Test(|it| it.is_alphabetic() || it == '_')),
    (atom::ASCII, ASCII, Test(|it| it.is_ascii())),
    (atom::WHITE, ASCII, Test(|it| matches!(it, ' ' | '\t'))),
    (atom::SPACE, LAST_SPACE, Test(char::is_whitespace)),
    (atom::CNTRL, '\u{9f}', Test(char::is_control)),
    (atom::DIGIT, ASCII, Test(|it| it.is_ascii_digit())),
    (atom::DIGIT, ASCII, Weight(|it| it.to_digit(10))),
    (atom::XDIGIT, ASCII, Weight(|it| it.to_digit(16))),
    (atom::GRAPH, ALL, Test(is_graphic)),
    (atom::PRINT, ALL, Test(|it| !it.is_control())),
    (atom::PUNCT, ALL, Test(|it| is_graphic(it) && !it.is_alphanumeric())),
    (atom::UPPER, ALL, Test(char::is_uppercase)),
    (atom::LOWER, ALL, Test(char::is_lowercase)),
    (atom::UPPER, ALL, Partner(from_upper, from_lower)),
    (atom::LOWER, ALL, Partner(from_lower, from_upper)),
    (atom::TO_LOWER, ALL, Partner(|it| Some(upper(it)), |it| Some(lower(it)))),
    (atom::TO_UPPER, ALL, Partner(|it| Some(lower(it)), |it| Some(upper(it)))),
    (atom::END_OF_LINE, ASCII, Test(|it| matches!(it, '\n'..='\r'))),
    (atom::NEWLINE, ASCII, Test(|it| it == '\n')),
    (atom::PERIOD, ASCII, Test(|it| matches!(it, '.' | '!' | '?'))),
    (atom::QUOTE, ASCII, Test(|it| matches!(it, '\'' | '"' | '`'))),
    (atom::PAREN, ASCII, Test(|it| matches!(it, '(' | ')' | '[' | ']' | '{' | '}'))),
    (atom::WIDTH, ALL, Weight(|it| it.width().map(|width| width as u32))),
    (atom::PROLOG_VAR_START, ALL, Test(|it| ronri_syntax::class(it) == Class::Capital)),
    (atom::PROLOG_ATOM_START, ALL, Test(|it| ronri_syntax::class(it) == Class::Small)),
    (atom::PROLOG_IDENTIFIER_CONTINUE, ALL, Test(ronri_syntax::is_alphanumeric)),
    (atom::PROLOG_SYMBOL, ALL, Test(|it| ronri_syntax::class(it) == Class::Symbol)),
];

/// A character given as an atom, a code or a string.
fn character(m: &Machine, cell: Cell) -> Result<char> {
    match m.heap.as_string(cell).and_then(|text| text.parse().ok()) {
        Some(character) => Ok(character),
        None if cell.as_int().is_some() => from_code(m, cell),
        None => from_char(m, cell),
    }
}

fn character_term(m: &mut Machine, form: Form, character: char) -> Cell {
    if form == Form::Codes { code_cell(character) } else { m.program.atoms.character(character).into() }
}

/// The position in the table of the class that a bound term names, and its argument or else `[]`.
fn class(m: &Machine, term: Cell) -> Result<(usize, Cell)> {
    let found = m.heap.as_callable(term).and_then(|(functor, arguments)| {
        let index = CLASSES.iter().position(|&(name, _, property)| {
            name == functor.name() && arguments.len() == usize::from(!matches!(property, Test(_)))
        })?;
        Some((index, arguments.first().map_or(Cell::NIL, |&argument| m.heap.deref(argument))))
    });
    found.ok_or_else(|| Error::domain("char_type", term))
}

/// The argument that a class has for a character in it, which is `[]` if the class takes none.
fn argument(m: &mut Machine, form: Form, property: Property, character: char) -> Option<Cell> {
    match property {
        Test(test) => test(character).then_some(Cell::NIL),
        Weight(weight) => weight(character).map(|weight| Cell::int(weight.into())),
        Partner(partner, _) => partner(character).map(|partner| character_term(m, form, partner)),
    }
}

/// Answers with every class that a character is in.
fn all_classes(m: &mut Machine, form: Form, character: char, class: Cell) -> Result<Step> {
    let mut found = Vec::new();
    for &(name, _, property) in CLASSES {
        match argument(m, form, property, character) {
            Some(Cell::NIL) => found.push(name.into()),
            Some(value) => found.push(m.heap.compound(name, &[value])?),
            None => {}
        }
    }
    m.answers(class, found)
}

fn classify(m: &mut Machine, form: Form, subject: Cell, class: Cell) -> Result<Step> {
    let end = Cell::from(atom::END_OF_FILE);
    if subject == Cell::int(-1) || subject == end {
        return Ok(m.heap.unify(class, end).into());
    }
    let known = if subject.is_var() { None } else { Some(character(m, subject)?) };
    if class.is_var() {
        return all_classes(m, form, known.ok_or_else(Error::instantiation)?, class);
    } else if class == end {
        return Ok(m.heap.unify(subject, if form == Form::Codes { Cell::int(-1) } else { end }).into());
    }
    let (index, given) = self::class(m, class)?;
    let answer = match (CLASSES[index].2, known) {
        (Partner(forward, backward), _) if !given.is_var() => {
            let partner = character(m, given)?;
            match (known, backward(partner)) {
                (Some(known), found) => found == Some(known) || forward(known) == Some(partner),
                (None, found) => {
                    found.map(|it| character_term(m, form, it)).is_some_and(|it| m.heap.unify(subject, it))
                }
            }
        }
        (property, Some(known)) => {
            argument(m, form, property, known).is_some_and(|value| m.heap.unify(given, value))
        }
        (_, None) => return next_member(m, subject, given, form as usize, index, 0),
    };
    Ok(answer.into())
}

/// Answers with the first member of a class from a code on, and with the later ones on backtracking.
#[builtin(control, internal)]
fn next_member(
    m: &mut Machine,
    subject: Cell,
    given: Cell,
    form: usize,
    index: usize,
    from: usize,
) -> Result<Step> {
    let (form, (_, last, property)) = (Form::restore(form), CLASSES[index]);
    let mut members = (from as u32..=last.into()).filter_map(char::from_u32).filter_map(|character| {
        let value = argument(m, form, property, character)?;
        (given.is_var() || given == value).then_some((character, value))
    });
    let Some((character, value)) = members.next() else { return Ok(Step::False) };
    if let Some((next, _)) = members.next() {
        m.retry(&NEXT_MEMBER, &[subject, given, form.save(), Cell::int(index as i64), code_cell(next)])?;
    }
    let member = character_term(m, form, character);
    Ok((m.heap.unify(subject, member) && m.heap.unify(given, value)).into())
}

/// The character Char is in Class, such as `alpha`, `space`, `digit(Weight)` or `upper(Lower)`. Either
/// may be unbound.
#[builtin(pure, control)]
fn char_type(m: &mut Machine, char: Cell, class: Cell) -> Result<Step> {
    classify(m, Form::Chars, char, class)
}

/// As char_type/2, but the characters that it finds are codes.
#[builtin(pure, control)]
fn code_type(m: &mut Machine, code: Cell, class: Cell) -> Result<Step> {
    classify(m, Form::Codes, code, class)
}
