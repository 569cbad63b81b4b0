//! DEC-10 input and output, where a file's name stands for its stream and `user` for the terminal.

use super::access::{self, current_input, current_output};
use super::open::{Request, set_input, set_output, source_path};
use super::stream::{EndAction, Mode};
use super::table::{StreamId, Streams};
use ronri_machine::{FromTerm, Machine, Outcome};
use ronri_macros::builtin;
use ronri_term::{Cell, Result, atom};

/// The open stream that a term names, or else a new one on the file that it names.
fn stream_named(m: &mut Machine, file: Cell, mode: Mode) -> Result<StreamId> {
    let input = mode == Mode::Read;
    if file == atom::USER.into() {
        let streams = m.host.get::<Streams>();
        return Ok(if input { streams.user_input() } else { streams.user_output() });
    }
    if StreamId::find(m, file).is_some() || StreamId::from_stream_term(m, file).is_some() {
        return StreamId::from_term(m, file);
    }
    let path = source_path(m, file)?;
    let name = crate::text::any_text(m, file)?.to_string();
    let streams = m.host.get::<Streams>();
    let same: Vec<_> = streams.named_files.iter().filter(|(it, _)| *it == name).map(|(_, id)| *id).collect();
    if let Some(id) = same.into_iter().find(|&id| streams.get_mut(id).is_input() == input) {
        return Ok(id);
    }
    let id = Request::default().open(m, &path, file, mode)?;
    access::stream(m, id).end_action = EndAction::Code;
    m.host.get::<Streams>().named_files.push((name, id));
    Ok(id)
}

fn unify_name(m: &mut Machine, file: Cell, id: StreamId) -> Outcome {
    let streams = m.host.get::<Streams>();
    if id == streams.user_input() || id == streams.user_output() {
        return m.unify(file, atom::USER);
    }
    match streams.named_files.iter().find(|(_, named)| *named == id).map(|(name, _)| name.clone()) {
        Some(name) => m.unify(file, name),
        None => m.unify(file, id),
    }
}

/// Makes File the current input, and opens it unless `see/1` has it open already.
#[builtin]
fn see(m: &mut Machine, file: Cell) -> Outcome {
    let id = stream_named(m, file, Mode::Read)?;
    set_input(m, id)
}

/// Makes File the current output, and creates it unless `tell/1` has it open already.
#[builtin]
fn tell(m: &mut Machine, file: Cell) -> Outcome {
    let id = stream_named(m, file, Mode::Write)?;
    set_output(m, id)
}

/// Like `tell/1`, but adds to the end of File.
#[builtin]
fn append(m: &mut Machine, file: Cell) -> Outcome {
    let id = stream_named(m, file, Mode::Append)?;
    set_output(m, id)
}

/// File is the current input, as `see/1` takes it.
#[builtin]
fn seeing(m: &mut Machine, file: Cell) -> Outcome {
    let id = current_input(m);
    unify_name(m, file, id)
}

/// File is the current output, as `tell/1` takes it.
#[builtin]
fn telling(m: &mut Machine, file: Cell) -> Outcome {
    let id = current_output(m);
    unify_name(m, file, id)
}

/// Closes the current input, which becomes `user`.
#[builtin]
fn seen(m: &mut Machine) -> Outcome {
    let id = current_input(m);
    access::close(m, id)?;
    see(m, atom::USER.into())
}

/// Closes the current output, which becomes `user`.
#[builtin]
fn told(m: &mut Machine) -> Outcome {
    let id = current_output(m);
    access::close(m, id)?;
    tell(m, atom::USER.into())
}

/// Passes on what `user_output` has buffered.
#[builtin]
fn ttyflush(m: &mut Machine) -> Outcome {
    let id = m.host.get::<Streams>().user_output();
    access::flush(m, id).map(|()| true)
}

/// Old is the prompt for reading from a terminal, and New replaces it.
#[builtin]
fn prompt(m: &mut Machine, old: Cell, new: Cell) -> Outcome {
    let current = m.host.get::<Streams>().prompt.clone();
    if !m.unify(old, current)? {
        return Ok(false);
    }
    let new = m.heap.deref(new);
    m.host.get::<Streams>().prompt = crate::text::any_text(m, new)?.to_string();
    Ok(true)
}
