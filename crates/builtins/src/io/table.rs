//! An engine's open streams and their aliases. A number is never used twice, so the term of a closed
//! stream stays invalid.

use super::device::Device;
use super::input::Input;
use super::output::{Buffering, Output, Target};
use super::stream::{Channel, EndAction, Mode, Stream};
use compact_str::CompactString;
use ronri_machine::{FromTerm, IntoTerm, Machine, State};
use ronri_syntax::encoding::Encoding;
use ronri_term::{Atom, Cell, Error, NumberOrder, Result, atom};

/// The aliases that always name a stream, in the order of the standard streams' numbers.
pub(super) const STANDARD_ALIASES: [&str; 3] = ["user_input", "user_output", "user_error"];

/// Names a stream, open or not.
#[derive(Clone, Copy, Debug)]
pub struct StreamId {
    pub(super) number: usize,
    /// The alias that the program used, which errors must repeat.
    alias: Option<Atom>,
}

impl PartialEq for StreamId {
    fn eq(&self, other: &StreamId) -> bool {
        self.number == other.number
    }
}

impl Eq for StreamId {}

impl StreamId {
    /// The process's standard input, whatever `user_input` now names.
    pub const INPUT: StreamId = StreamId::numbered(0);
    /// The process's standard output.
    pub const OUTPUT: StreamId = StreamId::numbered(1);
    /// The process's standard error.
    pub const ERROR: StreamId = StreamId::numbered(2);

    pub(super) const fn numbered(number: usize) -> StreamId {
        StreamId { number, alias: None }
    }

    /// The stream that a term `'$stream'(N)` names, open or not.
    pub(super) fn from_stream_term(m: &Machine, cell: Cell) -> Option<StreamId> {
        let compound = m.heap.as_compound(cell).filter(|it| it.arity() == 1 && it.name() == atom::STREAM)?;
        usize::try_from(m.heap.argument(compound, 0).as_int()?).ok().map(StreamId::numbered)
    }

    /// The open stream that a term or alias names.
    pub fn find(m: &mut Machine, cell: Cell) -> Option<StreamId> {
        match cell.as_atom() {
            Some(alias) => {
                // Libraries pass these names on, so they count once any module of the program is `swi`.
                let is_swi = m.heap.number_order == NumberOrder::ByValue;
                let name = m.program.atoms.name(alias);
                let streams = m.host.get::<Streams>();
                let id = streams.aliased(name).or(match name {
                    "current_input" if is_swi => Some(streams.input),
                    "current_output" if is_swi => Some(streams.output),
                    _ => None,
                })?;
                Some(StreamId { alias: Some(alias), ..id })
            }
            None => StreamId::from_stream_term(m, cell).filter(|&id| m.host.get::<Streams>().is_open(id)),
        }
    }

    /// An error that names the stream as the program did.
    #[cold]
    pub(super) fn blame(self, m: &mut Machine, error: impl FnOnce(Cell) -> Error) -> Error {
        self.alias.map_or_else(|| m.term(self), |alias| Ok(alias.into())).map_or_else(|full| full, error)
    }
}

impl FromTerm for StreamId {
    #[inline]
    fn from_term(m: &mut Machine, cell: Cell) -> Result<StreamId> {
        StreamId::find(m, cell).ok_or_else(|| {
            if cell.is_var() {
                Error::instantiation()
            } else if cell.as_atom().is_some() || StreamId::from_stream_term(m, cell).is_some() {
                Error::existence("stream", cell)
            } else {
                Error::domain("stream_or_alias", cell)
            }
        })
    }
}

impl IntoTerm for StreamId {
    fn into_term(self, m: &mut Machine) -> Result<Cell> {
        m.heap.compound(atom::STREAM, &[Cell::int(self.number as i64)])
    }
}

/// The streams of one engine.
pub struct Streams {
    /// In order of number. The first three are the standard streams, which never close.
    pub(super) open: Vec<Stream>,
    next_number: usize,
    /// The first three are `STANDARD_ALIASES`.
    aliases: Vec<(CompactString, StreamId)>,
    pub(super) input: StreamId,
    pub(super) output: StreamId,
    /// The files that `see/1` and `tell/1` opened, under the names that they were given.
    pub(super) named_files: Vec<(String, StreamId)>,
    pub(super) prompt: String,
    /// The encoding of input files that have no mark and name none. Without one, it is detected.
    pub default_encoding: Option<Encoding>,
    /// Stands in for a stream that was closed behind its user's back.
    closed: Stream,
}

impl State for Streams {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}

    /// What is captured of the standard streams has a limit of its own.
    fn bytes(&self) -> usize {
        self.open[STANDARD_ALIASES.len()..].iter().map(Stream::bytes).sum()
    }
}

impl Default for Streams {
    fn default() -> Streams {
        let keyboard = Device::standard(std::io::stdin());
        let encoding = keyboard.as_ref().is_some_and(|it| it.terminal).then_some(Encoding::Utf8);
        let output = |device: Option<Device>| Output::new(device.map_or(Target::Nowhere, Target::Device));
        let mut errors = output(Device::standard(std::io::stderr()));
        errors.buffering = Buffering::Immediate;
        let channels = [
            Channel::Input(Input::new(keyboard, encoding)),
            Channel::Output(output(Device::standard(std::io::stdout()))),
            Channel::Output(errors),
        ];
        let standard = |(number, channel)| {
            let mode = if number == 0 { Mode::Read } else { Mode::Append };
            Stream { number, mode, end_action: EndAction::Reset, ..Stream::new(channel) }
        };
        Streams {
            open: channels.into_iter().enumerate().map(standard).collect(),
            next_number: STANDARD_ALIASES.len(),
            aliases: (0..)
                .zip(STANDARD_ALIASES)
                .map(|(at, name)| (name.into(), StreamId::numbered(at)))
                .collect(),
            input: StreamId::INPUT,
            output: StreamId::OUTPUT,
            named_files: Vec::new(),
            prompt: "|: ".into(),
            default_encoding: None,
            closed: Stream::new(Channel::Input(Input::from_text(String::new()))),
        }
    }
}

impl Streams {
    #[inline]
    pub(super) fn index(&self, id: StreamId) -> Option<usize> {
        if id.number < STANDARD_ALIASES.len() {
            return Some(id.number);
        }
        self.open.binary_search_by_key(&id.number, |stream| stream.number).ok()
    }

    #[inline]
    pub fn is_open(&self, id: StreamId) -> bool {
        self.index(id).is_some()
    }

    /// The stream. A closed one looks like empty input.
    #[inline]
    pub fn get_mut(&mut self, id: StreamId) -> &mut Stream {
        match self.index(id) {
            Some(index) => &mut self.open[index],
            None => &mut self.closed,
        }
    }

    pub(crate) fn ids(&self) -> Vec<StreamId> {
        self.open.iter().map(|stream| StreamId::numbered(stream.number)).collect()
    }

    pub(super) fn add(&mut self, mut stream: Stream) -> StreamId {
        stream.number = self.next_number;
        self.open.push(stream);
        self.next_number += 1;
        StreamId::numbered(self.next_number - 1)
    }

    /// Takes a stream out of use, unless it is a standard one.
    pub(super) fn remove(&mut self, id: StreamId) -> Option<Stream> {
        let stream = self.open.remove(self.index(id).filter(|&index| index >= STANDARD_ALIASES.len())?);
        for (number, (_, named)) in self.aliases.iter_mut().take(STANDARD_ALIASES.len()).enumerate() {
            if *named == id {
                *named = StreamId::numbered(number);
            }
        }
        self.aliases.retain(|(_, named)| *named != id);
        self.named_files.retain(|(_, named)| *named != id);
        if self.input == id {
            self.input = self.user_input();
        }
        if self.output == id {
            self.output = self.user_output();
        }
        Some(stream)
    }

    pub fn user_input(&self) -> StreamId {
        self.aliases[0].1
    }

    pub fn user_output(&self) -> StreamId {
        self.aliases[1].1
    }

    pub fn user_error(&self) -> StreamId {
        self.aliases[2].1
    }

    #[inline]
    pub fn aliased(&self, alias: &str) -> Option<StreamId> {
        self.aliases.iter().find(|(name, _)| name == alias).map(|(_, id)| *id)
    }

    pub(super) fn aliases_of(&self, id: StreamId) -> Vec<String> {
        self.aliases.iter().filter(|(_, named)| *named == id).map(|(name, _)| name.to_string()).collect()
    }

    /// Makes an alias name this stream, and no longer any other.
    pub(super) fn set_alias(&mut self, alias: &str, id: StreamId) {
        let id = StreamId::numbered(id.number);
        match self.aliases.iter_mut().find(|(name, _)| name == alias) {
            Some((_, named)) => *named = id,
            None => self.aliases.push((alias.into(), id)),
        }
    }

    /// Makes a stream the current input or the current output, as its direction says.
    pub fn select(&mut self, id: StreamId) {
        if self.is_open(id) {
            let current = if self.get_mut(id).is_input() { &mut self.input } else { &mut self.output };
            *current = StreamId::numbered(id.number);
        }
    }
}
