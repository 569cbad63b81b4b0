//! What the machine does at a safe point when its heap limit has been passed or lowered: it installs
//! native code, collects, throws interrupts and time-outs, and runs woken goals.

use crate::interrupt::Interrupter;
use crate::linkage::{Entry, Kind, Predicate};
use crate::machine::Machine;
use crate::next::{Next, Order};
use crate::shared::Shared;
use crate::system::System;
use ronri_term::{Cell, Error, Result, atom};
use std::sync::atomic::Ordering;
use std::time::Instant;

/// The status of a process that Ctrl-C ends.
const INTERRUPTED: i32 = 130;

impl Machine {
    /// A handle with which another thread can interrupt this machine.
    pub fn interrupter(&self) -> Interrupter {
        self.interrupter.clone()
    }

    /// Makes the machine throw `time_limit_exceeded` when it next attends after a deadline. The caller
    /// asks for attention at that time.
    pub fn set_deadline(&mut self, id: i64, deadline: Option<Instant>) {
        self.deadlines.retain(|(other, _)| *other != id);
        self.deadlines.extend(deadline.map(|deadline| (id, deadline)));
        *self.interrupter.deadline() = self.deadlines.iter().map(|(_, deadline)| *deadline).min();
    }

    /// The error for an interrupt or time-out that is due. A built-in that may block or run long calls this.
    pub fn check_interrupt(&mut self) -> Result<()> {
        if !self.interrupter.is_called() {
            return Ok(());
        }
        self.due_interrupt()
    }

    fn due_interrupt(&mut self) -> Result<()> {
        self.interrupter.poll();
        if self.interrupter.take_interrupt() {
            if self.interrupter.take_forced() {
                return Err(Error::halt(INTERRUPTED));
            }
            return Err(Error::ball(self.atom("$interrupt").into()));
        }
        let Some(at) = self.deadlines.iter().position(|(_, deadline)| *deadline <= Instant::now()) else {
            return Ok(());
        };
        self.set_deadline(self.deadlines[at].0, None);
        // Another deadline may be due as well.
        self.interrupter.request_attention();
        Err(Error::ball(self.atom("time_limit_exceeded").into()))
    }

    /// Sets the heap limit, without losing a request for attention that arrives meanwhile.
    pub(crate) fn set_limit(&mut self, limit: usize) {
        self.heap.limit.store(limit, Ordering::SeqCst);
        if self.interrupter.is_called() {
            self.heap.request_attention();
        }
    }

    /// Attends before a call, or before a return if there is no predicate. Says what to do instead, if anything.
    #[cold]
    #[inline(never)]
    pub(crate) fn attend(&mut self, predicate: Option<Shared<Predicate>>) -> Option<Next> {
        let called = self.interrupter.take_call();
        if called {
            self.install_compiled();
        }
        let mut result = self.tend_memory(predicate);
        if called {
            result = result.and_then(|()| self.check_quota(predicate));
        }
        self.sampling.sampler.into_iter().for_each(|sampler| sampler(self, predicate));
        self.set_limit(if self.stress || self.monitor.is_some() { 0 } else { self.collect_at });
        if called {
            let (due, supervisor) = (self.due_interrupt(), self.supervisor);
            let order = match supervisor {
                Some(supervisor) => supervisor(self, due),
                None => due.map(|()| Order::Continue),
            };
            match order.and_then(|order| result.map(|()| self.obey(order, predicate))) {
                Ok(Some(next)) => return Some(next),
                other => result = other.map(drop),
            }
        }
        if let Err(error) = result {
            return Some(self.raise(error, None));
        }
        let entry = predicate.map(|predicate| self.program.call_entry(predicate));
        let woken = (self.heap.woken() != Cell::NIL).then(|| self.pause_for_woken(entry));
        woken.or_else(|| self.print_notice(entry)).or_else(|| self.report_call(predicate?))
    }

    /// Prints the notices before a call. At a return they wait, and so they do while a supervisor may
    /// stop the goal.
    fn print_notice(&mut self, entry: Option<Shared<Entry>>) -> Option<Next> {
        if self.notices.is_empty() || self.supervisor.is_some() {
            return None;
        }
        self.heap.request_attention();
        let entry = entry?;
        let notices = std::mem::take(&mut self.notices);
        let next = self.pause(entry).and_then(|()| {
            let terms = notices.iter().map(|notice| self.heap.load(notice)).collect::<Result<Vec<_>>>()?;
            let list = self.heap.list(terms)?;
            self.compound("$print_warnings", &[list]).map(|goal| self.call_goal(atom::SYSTEM, goal))
        });
        Some(self.or_raise(next))
    }

    /// Runs the woken goals, and then goes on at an entry, or returns if there is none.
    #[cold]
    pub(crate) fn pause_for_woken(&mut self, entry: Option<Shared<Entry>>) -> Next {
        let woken = self.heap.take_woken();
        let next = entry
            .map_or(Ok(()), |entry| self.pause(entry))
            .and_then(|()| self.call_system("$wake", &[woken]));
        self.or_raise(next)
    }

    /// Runs the newest cleanup, and then tries a cut again.
    #[cold]
    pub(crate) fn pause_for_cleanup(&mut self, entry: Shared<Entry>) -> Next {
        let cleanup = self.take_cleanup();
        let next = self.pause(entry).and_then(|()| self.call_system("$run_cleanup", &[cleanup]));
        self.or_raise(next)
    }

    /// Pushes a frame that holds the registers live at an entry, and returns to it next.
    pub(crate) fn pause(&mut self, entry: Shared<Entry>) -> Result<()> {
        let mut cells = vec![self.context.into()];
        cells.extend(live_registers(&entry).map(|register| self.registers[register]));
        let saved = self.heap.compound(atom::CURLY, &cells)?;
        // The clause's own frame needs a continuation that describes it.
        if matches!(&entry.kind, Kind::Site(site) if site.code.has_frame()) {
            self.continuation = entry;
        }
        self.push_system_frame(System::Resume, &[entry.to_cell(), saved])
    }

    pub(crate) fn resume(&mut self) -> Next {
        let frame = self.pop_frame();
        let entry = Shared::<Entry>::from_cell(frame.slot(0));
        let saved = self.heap.as_callable(frame.slot(1)).map_or(&[][..], |it| it.1);
        self.context = saved[0].as_atom().unwrap_or(atom::USER);
        live_registers(&entry).zip(&saved[1..]).for_each(|(register, &cell)| self.registers[register] = cell);
        match entry.kind {
            Kind::Call(predicate) => Next::Call(predicate),
            _ => self.interpret_entry(entry),
        }
    }
}

fn live_registers(entry: &Entry) -> impl Iterator<Item = usize> {
    let (arity, registers) = match &entry.kind {
        Kind::Call(predicate) => (predicate.arity(), &[][..]),
        Kind::Site(site) => (0, &site.registers[..]),
        _ => (0, &[][..]),
    };
    (0..arity).chain(registers.iter().map(|&register| register as usize))
}
