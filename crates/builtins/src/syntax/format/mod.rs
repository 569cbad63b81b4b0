//! Formatted output.
//!
//! A built-in cannot call Prolog halfway. So the goals that `~@` and `portray/1` need are run first, by
//! `'$format_calling'/5`, and the format is then carried out with their texts at hand.

mod columns;
mod directives;
mod numbers;

use super::write::{Style, has_portray};
use crate::io::{self, Sink, StreamId};
use crate::text::any_text;
use columns::Columns;
use dashu_int::IBig;
use directives::{Directive, Directives};
use numbers::Groups;
use ronri_machine::{FromTerm, Machine, Outcome, Step, Text};
use ronri_macros::builtin;
use ronri_syntax::number_text;
use ronri_term::arithmetic::to_float;
use ronri_term::{Cell, Error, ListEnd, Number, Result, View, atom};

const THOUSANDS: Groups = Groups { size: 3, separator: ',' };
const DEFAULT_DECIMALS: usize = 6;
const DEFAULT_COLUMN_WIDTH: usize = 8;
const DEFAULT_RADIX: usize = 8;
/// The division behind more decimals than this would keep an interrupt waiting.
const MAX_RATIONAL_DECIMALS: usize = 1_000_000;

/// Where formatted text goes.
#[derive(Clone, Copy)]
enum Destination {
    Stream(StreamId),
    Term(Sink),
}

impl FromTerm for Destination {
    fn from_term(m: &mut Machine, cell: Cell) -> Result<Destination> {
        match Sink::find(m, cell) {
            Some(sink) => Ok(Destination::Term(sink)),
            None => StreamId::from_term(m, cell).map(Destination::Stream),
        }
    }
}

/// Writes Format, a text without directives that take arguments, to the current output.
#[builtin(control, name = "format")]
fn format_alone(m: &mut Machine, format: Cell) -> Result<Step> {
    format_current(m, format, Cell::NIL)
}

/// Writes Format to the current output, with Arguments in place of its directives: ~w writes a term,
/// ~q quotes it, ~a is an atom, ~s a text, ~d an integer, ~2f a number with two decimals and ~n a new
/// line; ~t marks where to pad and ~20| is a column stop.
#[builtin(control, name = "format")]
fn format_current(m: &mut Machine, format: Cell, arguments: Cell) -> Result<Step> {
    let stream = io::current_output(m);
    start(m, Destination::Stream(stream), None, format, arguments)
}

/// Like format/2. Output is a stream, or atom(A), string(S), codes(Codes) or chars(Chars).
#[builtin(control, name = "format")]
fn format_to(m: &mut Machine, output: Cell, format: Cell, arguments: Cell) -> Result<Step> {
    let destination = Destination::from_term(m, output)?;
    start(m, destination, Some(output), format, arguments)
}

/// Carries out Format, with Texts in place of the directives that call Prolog.
#[builtin(name = "$format_with_texts")]
fn format_with_texts(
    m: &mut Machine,
    output: Destination,
    format: Cell,
    arguments: Cell,
    texts: Vec<Option<Text>>,
) -> Outcome {
    let format = text_of(m, format)?;
    run(m, output, Directives::new(&format, arguments), &texts)
}

/// A text in which `[]` is the empty list.
fn text_of(m: &mut Machine, cell: Cell) -> Result<Text> {
    any_text(m, if cell == Cell::NIL { atom::EMPTY.into() } else { cell })
}

fn start(
    m: &mut Machine,
    destination: Destination,
    output: Option<Cell>,
    format: Cell,
    arguments: Cell,
) -> Result<Step> {
    let text = text_of(m, format)?;
    let arguments =
        if m.heap.skip_list(arguments).1 == ListEnd::Nil { arguments } else { m.heap.list([arguments])? };
    let directives = Directives::new(&text, arguments);
    let may_call = text.bytes().any(|byte| byte == b'@')
        || (text.bytes().any(|byte| matches!(byte, b'p' | b'W')) && has_portray(m));
    if !may_call {
        return run(m, destination, directives, &[]).map(Step::from);
    }
    let goals = goals(m, directives)?;
    let output = match (output, destination) {
        (None, Destination::Stream(stream)) => m.term(stream)?,
        _ => output.unwrap_or(Cell::NIL),
    };
    m.compound("$format_calling", &[m.context.into(), goals, output, format, arguments]).map(Step::Call)
}

/// A list with an element for each directive: the goal whose output it stands for, or else a variable.
fn goals(m: &mut Machine, mut directives: Directives) -> Result<Cell> {
    let mut goals = Vec::new();
    loop {
        directives.text();
        let Some(Directive { letter, arguments, .. }) = directives.directive(m)? else {
            return m.heap.list(goals);
        };
        goals.push(match letter {
            '@' => m.heap.compound(atom::CALL, &arguments[..1])?,
            'p' => m.compound("print", &arguments[..1])?,
            'W' => m.compound("write_term", &arguments)?,
            _ => m.heap.variable()?,
        });
    }
}

fn run(m: &mut Machine, destination: Destination, directives: Directives, texts: &[Option<Text>]) -> Outcome {
    match destination {
        Destination::Term(sink) => {
            let mut out = Columns::starting_at(0);
            render(m, directives, texts, &mut out)?;
            sink.unify(m, &out.text)
        }
        Destination::Stream(stream) => {
            let mut out = Columns::starting_at(io::column(m, stream));
            // What comes before an error is written all the same, since it shows where the error is.
            let rendered = render(m, directives, texts, &mut out);
            io::write_text(m, stream, &out.text).and(rendered).map(|()| true)
        }
    }
}

fn render(
    m: &mut Machine,
    mut directives: Directives,
    texts: &[Option<Text>],
    out: &mut Columns,
) -> Result<()> {
    let mut texts = texts.iter();
    loop {
        out.text.push_str(directives.text());
        let Some(directive) = directives.directive(m)? else { return Ok(()) };
        // The number of most directives is a count of characters, each of which may take four bytes.
        let wanted = directive.number.filter(|_| !matches!(directive.letter, 't' | 'r' | 'R')).unwrap_or(0);
        m.heap.reserve(wanted / 2 + out.text.len() / ronri_term::WORD)?;
        match texts.next() {
            Some(Some(text)) => out.text.push_str(text),
            _ => perform(m, directive, out)?,
        }
    }
}

fn perform(m: &mut Machine, directive: Directive, out: &mut Columns) -> Result<()> {
    let Directive { letter, number, arguments: [argument, options], .. } = directive;
    let repeated = |character| std::iter::repeat_n(character, number.unwrap_or(1));
    match letter {
        'w' | 'a' if let Some(name) = argument.as_atom() => out.text.push_str(m.name(name)),
        'w' => Style::standard(m, false).append(m, argument, &mut out.text)?,
        'q' | 'p' => Style::standard(m, true).append(m, argument, &mut out.text)?,
        'k' => Style::canonical(m, argument).append(m, argument, &mut out.text)?,
        'W' => Style::from_options(m, options)?.append(m, argument, &mut out.text)?,
        'a' if argument.is_compound() => return Err(Error::type_error("atomic", argument)),
        'a' | 's' => out.text.push_str(&text_of(m, argument)?),
        'c' => out.text.extend(repeated(character(usize::try_from(i64::from_term(m, argument)?).ok())?)),
        'n' => out.text.extend(repeated('\n')),
        'N' if out.column() > 0 => out.text.push('\n'),
        '~' => out.text.push('~'),
        't' => out.add_fill(character(number.or(Some(' ' as usize)))?),
        '|' => out.stop_at(number.unwrap_or(0)),
        '+' => {
            let target = out.last_stop() + number.unwrap_or(DEFAULT_COLUMN_WIDTH);
            out.stop_at(target);
        }
        'd' | 'D' | 'I' | 'r' | 'R' => out.text.push_str(&integer_text(m, directive)?),
        'e' | 'E' | 'f' | 'g' | 'G' => out.text.push_str(&real_text(m, directive)?),
        _ => {}
    }
    Ok(())
}

fn character(code: Option<usize>) -> Result<char> {
    let character = code.and_then(|code| char::from_u32(u32::try_from(code).ok()?));
    character.ok_or_else(|| Error::representation("character_code"))
}

fn integer_text(m: &mut Machine, directive: Directive) -> Result<String> {
    let Directive { letter, number, colon, arguments: [argument, _] } = directive;
    let value = match m.heap.view(argument) {
        View::Compound(_) => Some(evaluate(m, argument)?),
        _ => m.heap.as_number(argument),
    };
    let Some(value @ (Number::Int(_) | Number::Big(_))) = value else {
        return Err(Error::expected("integer", argument));
    };
    if matches!(letter, 'r' | 'R') {
        let radix = number.unwrap_or(DEFAULT_RADIX);
        if !(2..=36).contains(&radix) {
            return Err(Error::domain("radix", m.heap.number(&IBig::from(radix).into())?));
        }
        let text = value.to_rational().unwrap_or_default().numerator().in_radix(radix as _).to_string();
        return Ok(if letter == 'R' { text.to_uppercase() } else { text });
    }
    let digits = number_text(&value);
    if letter == 'I' {
        return Ok(numbers::grouped(
            &digits,
            Groups { size: number.unwrap_or(THOUSANDS.size), separator: '_' },
        ));
    }
    let text = numbers::with_point(digits, number.unwrap_or(0));
    Ok(if letter == 'D' || colon { numbers::grouped(&text, THOUSANDS) } else { text })
}

fn real_text(m: &mut Machine, directive: Directive) -> Result<String> {
    let (value, decimals) =
        (evaluate(m, directive.arguments[0])?, directive.number.unwrap_or(DEFAULT_DECIMALS));
    let text = match (directive.letter, &value) {
        ('f', Number::Float(value)) => numbers::fixed(*value, decimals),
        ('f', Number::Rational(_)) if decimals > MAX_RATIONAL_DECIMALS => {
            return Err(Error::resource("memory").with_message("a rational has at most a million decimals"));
        }
        ('f', _) => numbers::exact_fixed(value.to_rational().unwrap_or_default(), decimals),
        ('e' | 'E', _) => numbers::scientific(to_float(&value)?, decimals),
        _ => numbers::general(to_float(&value)?, decimals),
    };
    let text = if directive.letter.is_ascii_uppercase() { text.to_uppercase() } else { text };
    Ok(if directive.colon { numbers::grouped(&text, THOUSANDS) } else { text })
}

fn evaluate(m: &mut Machine, expression: Cell) -> Result<Number> {
    let dialect = m.dialect();
    m.evaluator.evaluate(&mut m.heap, &m.program.atoms, dialect, expression)
}
