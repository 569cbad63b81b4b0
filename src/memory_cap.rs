//! Living under a cap on the memory of the process, such as `ulimit -v` sets. Reserved address space counts
//! against it, and an allocation that fails ends the process, so the limits are set to be met first.

use crate::allocator;
use ronri_machine::Machine;
use rustix::process::{Resource, getrlimit};
use std::time::Duration;

/// The stack limit where nothing asks for less.
const STACK_LIMIT: usize = 1 << 30;
/// The address space of the executable, the code memory, the threads and the slack of the stacks.
const FIXED: usize = 400 << 20;
/// What the allocator holds besides the program: the libraries and the work of the compiler.
const SYSTEM_DATA: usize = 24 << 20;
/// How often a capped program is measured, at most.
const TICK: Duration = Duration::from_millis(10);

/// What the cap leaves for stacks and data, if there is a cap.
fn room() -> Option<usize> {
    let cap = [Resource::As, Resource::Data].into_iter().filter_map(|it| getrlimit(it).current).min()?;
    Some(usize::try_from(cap).ok()?.saturating_sub(FIXED).max(96 << 20))
}

/// The stack limit of an engine that is not given one, in whole megabytes. It leaves a third of the room.
pub fn default_stack_limit() -> usize {
    room()
        .map_or(STACK_LIMIT, |room| STACK_LIMIT.min((room / 3 * 2 / Machine::RESERVED_PER_BYTE) >> 20 << 20))
}

/// Under a cap, makes a program whose data outgrows it raise a resource error.
pub fn guard_program(m: &mut Machine) {
    let Some(room) = room() else { return };
    // Arrays double as they grow, and the measure lags.
    let share = (room.saturating_sub(m.size_limit() * Machine::RESERVED_PER_BYTE) / 3).max(8 << 20);
    let gauge = allocator::start_measuring();
    m.limit_program(share + gauge.map_or(0, |_| SYSTEM_DATA), gauge);
    m.set_table_space(m.table_space().min(share));
    let interrupter = m.interrupter();
    let tick = move || {
        loop {
            std::thread::sleep(TICK);
            interrupter.request_attention();
        }
    };
    // Without the thread the program runs unguarded, which is better than not at all.
    std::thread::Builder::new().name("ronri-cap".into()).stack_size(64 << 10).spawn(tick).ok();
}
