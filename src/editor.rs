//! The terminal under the toplevel: line editing, history, completion and single keys.

use ronri_builtins::access::{Access, require};
use ronri_builtins::io::{StreamId, Streams};
use ronri_builtins::load::visible_predicates;
use ronri_machine::{Machine, Outcome, State, Text};
use ronri_macros::builtin;
use ronri_syntax::Source;
use ronri_term::{Atom, Cell, Error, Result, atom};
use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex};
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};
use std::io::IsTerminal;
use std::path::PathBuf;

const HISTORY_SIZE: usize = 2000;
const END_OF_INPUT: char = '\u{4}';

/// Completes the names of predicates, and those of files inside quotes.
#[derive(Default)]
struct Completions {
    /// Sorted.
    predicates: Vec<String>,
    files: FilenameCompleter,
}

impl Completer for Completions {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..cursor];
        if before.matches('\'').count() % 2 == 1 {
            return self.files.complete_path(line, cursor);
        }
        let start = before.trim_end_matches(|it: char| it.is_alphanumeric() || it == '_').len();
        let names =
            self.predicates.iter().filter(|name| start < cursor && name.starts_with(&before[start..]));
        Ok((start, names.map(|name| Pair { display: name.clone(), replacement: name.clone() }).collect()))
    }
}

impl rustyline::hint::Hinter for Completions {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completions {}

impl rustyline::validate::Validator for Completions {}

impl rustyline::Helper for Completions {}

/// Made at the first prompt.
#[derive(Default)]
struct Terminal(Option<Editor<Completions, FileHistory>>);

impl State for Terminal {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

fn history_file() -> Option<PathBuf> {
    std::env::var_os("HOME").map(|home| PathBuf::from(home).join(".ronri_history"))
}

fn editor(m: &mut Machine) -> Result<&mut Editor<Completions, FileHistory>> {
    require(m, Access::Files)?;
    match &mut m.host.get::<Terminal>().0 {
        Some(editor) => Ok(editor),
        empty => {
            let config =
                Config::builder().completion_type(CompletionType::List).max_history_size(HISTORY_SIZE);
            let mut editor = config.and_then(|it| Editor::with_config(it.build())).map_err(Error::system)?;
            // A history that is missing or unreadable is no reason to refuse a prompt.
            history_file().and_then(|file| editor.load_history(&file).ok());
            Ok(empty.insert(editor))
        }
    }
}

/// The user's input and output are both a terminal.
#[builtin(name = "$terminal")]
fn terminal(m: &mut Machine) -> Outcome {
    let is_standard = m.host.get::<Streams>().user_input() == StreamId::INPUT;
    Ok(is_standard && std::io::stdin().is_terminal() && std::io::stdout().is_terminal())
}

/// Result is line(Text), or `interrupted` after Ctrl-C, or `end_of_file`.
#[builtin(name = "$edit_line")]
fn edit_line(m: &mut Machine, prompt: Text, result: Cell) -> Outcome {
    let mut predicates: Vec<String> = visible_predicates(m, atom::USER).into_iter().map(|it| it.0).collect();
    predicates.dedup();
    // The end of a line that the last query read from is not meant for the next.
    let input = m.host.get::<Streams>().get_mut(StreamId::INPUT);
    input.consume(input.buffered().len() - input.buffered().trim_start().len());
    let editor = editor(m)?;
    editor.set_helper(Some(Completions { predicates, ..Completions::default() }));
    let found = match editor.readline(&*prompt) {
        Ok(line) => m.heap.string(&line).and_then(|text| m.compound("line", &[text]))?,
        Err(ReadlineError::Interrupted) => m.term("interrupted")?,
        Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
            m.term("interrupted")?
        }
        // A terminal that has failed has no more input.
        Err(_) => atom::END_OF_FILE.into(),
    };
    m.unify(result, found)
}

/// Adds Query to the history.
#[builtin(name = "$add_history")]
fn add_history(m: &mut Machine, query: Text) -> Outcome {
    let editor = editor(m)?;
    if editor.add_history_entry(query.trim()).is_ok_and(|added| added) {
        history_file().and_then(|file| editor.append_history(&file).ok());
    }
    Ok(true)
}

/// Shows Prompt on the error output, and waits for one Key without echoing it.
#[builtin(name = "$read_key")]
fn read_key(m: &mut Machine, prompt: Atom, key: Cell) -> Outcome {
    let input = std::io::stdin();
    let cooked = termios::tcgetattr(&input).map_err(Error::system)?;
    let mut raw = cooked.clone();
    raw.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG;
    (raw.special_codes[SpecialCodeIndex::VMIN], raw.special_codes[SpecialCodeIndex::VTIME]) = (1, 0);
    termios::tcsetattr(&input, OptionalActions::Now, &raw).map_err(Error::system)?;
    // The answer and the prompt appear only now, so that a key pressed in reply is not echoed or taken for a signal.
    let prompt = m.name(prompt).to_owned();
    let flushed = ronri_builtins::io::flush(m, StreamId::OUTPUT)
        .and_then(|()| ronri_builtins::io::write_text(m, StreamId::ERROR, &prompt));
    let mut byte = [0];
    let count = rustix::io::read(&input, &mut byte).unwrap_or(0);
    termios::tcsetattr(&input, OptionalActions::Now, &cooked).map_err(Error::system)?;
    flushed?;
    m.unify(key, if count == 0 { END_OF_INPUT } else { char::from(byte[0]) })
}
