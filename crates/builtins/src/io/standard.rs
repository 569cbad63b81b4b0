//! Cutting an embedded engine's standard streams off from those of the process.

use super::input::Input;
use super::output::{Output, Target};
use super::stream::Channel;
use super::table::{StreamId, Streams};
use ronri_machine::Machine;

/// Makes the standard output and error streams keep what is written, up to the stacks' limit each.
pub fn capture_standard_output(m: &mut Machine) {
    let limit = m.size_limit();
    for id in [StreamId::OUTPUT, StreamId::ERROR] {
        m.host.get::<Streams>().get_mut(id).channel = Channel::Output(Output::new(Target::Memory(limit)));
    }
}

/// What a captured stream has kept since this was last asked.
pub fn take_captured(m: &mut Machine, id: StreamId) -> String {
    match &mut m.host.get::<Streams>().get_mut(id).channel {
        Channel::Output(output) if matches!(output.target, Target::Memory(_)) => output.take_text(),
        _ => String::new(),
    }
}

/// Leaves the standard input with nothing to read.
pub fn empty_standard_input(m: &mut Machine) {
    m.host.get::<Streams>().get_mut(StreamId::INPUT).channel =
        Channel::Input(Input::from_text(String::new()));
}
