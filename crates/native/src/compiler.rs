//! The machine's `Compiler`: lowers a hot entry, has it compiled, and installs the code. Whatever cannot
//! be compiled or installed simply stays in the bytecode tier.

use crate::Settings;
use crate::backend::{Backend, Object};
use crate::linker::Linker;
use crate::links::{Snapshot, lower_entry, target};
use crate::symbols::PerfMap;
use crate::worker::{Job, Worker};
use ronri_machine::{Compiler, Entry, Kind, Machine, Predicate, Shared};
use std::collections::VecDeque;
use std::io;

/// Dead code is not reclaimed piece by piece. When the memory holds this much, all code is dropped and what
/// is still hot is compiled again; the figure doubles whenever that happens with little of it dead.
const FIRST_BUDGET: usize = 8 << 20;

enum Engine {
    Inline(Box<Backend>),
    Background(Worker),
}

enum Setup {
    Pending,
    Ready(Linker, Engine),
    /// This processor or system cannot run native code.
    Impossible,
}

pub(crate) struct NativeCompiler {
    settings: Settings,
    setup: Setup,
    snapshot: Snapshot,
    /// The entries that the worker has yet to answer for, or nothing where the answer is no longer wanted.
    pending: VecDeque<Option<Shared<Entry>>>,
    /// Whether all code has been dropped, so that its memory is free once none is running.
    discarded: bool,
    budget: usize,
    perf_map: Option<PerfMap>,
}

impl NativeCompiler {
    pub fn new(settings: Settings) -> NativeCompiler {
        let (snapshot, pending) = (Snapshot::default(), VecDeque::new());
        NativeCompiler {
            settings,
            setup: Setup::Pending,
            snapshot,
            pending,
            discarded: false,
            budget: FIRST_BUDGET,
            perf_map: PerfMap::open(),
        }
    }

    fn set_up(&self, m: &mut Machine) -> io::Result<Setup> {
        let mut backend = Backend::host(self.settings.rewrite).map_err(io::Error::other)?;
        let linker = Linker::new(m, &mut backend)?;
        let engine = match !self.settings.background {
            true => Engine::Inline(Box::new(backend)),
            false => Engine::Background(Worker::start(backend, m.interrupter())?),
        };
        Ok(Setup::Ready(linker, engine))
    }

    fn install(&mut self, m: &mut Machine, entry: Shared<Entry>, object: Result<Object, String>) {
        debug_assert!(object.is_ok(), "{:?}", object.err());
        let (Setup::Ready(linker, _), Ok(object)) = (&mut self.setup, object) else { return };
        let placed = linker.place(&object).and_then(|address| match entry.kind {
            Kind::Site(_) => Ok(address),
            _ => linker.redirect(target(entry), Some(address)).map(|()| address),
        });
        match placed {
            Ok(address) => {
                entry.install(address);
                if let (Some(map), Some(predicate)) = (&mut self.perf_map, entry.owner()) {
                    map.add(m, &predicate, &entry, address, object.bytes.len());
                }
                m.statistics.native_entries += 1;
            }
            Err(_) => self.drop_everything(m),
        }
    }

    fn seal(&mut self, m: &mut Machine) {
        if let Setup::Ready(linker, _) = &mut self.setup
            && linker.seal().is_err()
        {
            self.drop_everything(m);
        }
    }

    fn drop_everything(&mut self, m: &mut Machine) {
        self.discard_all(m);
        m.reset_entries();
    }

    /// Frees the memory of dropped code. It is called only from the run loop, when none is running.
    fn recycle(&mut self, m: &mut Machine) {
        let Setup::Ready(linker, _) = &mut self.setup else { return };
        if !self.discarded && linker.used() > self.budget {
            if m.statistics.reclaimed_codes < m.statistics.native_entries / 4 {
                self.budget *= 2;
            }
            self.drop_everything(m);
        }
        if let (Setup::Ready(linker, _), true) = (&mut self.setup, std::mem::take(&mut self.discarded)) {
            linker.clear();
        }
    }
}

impl Compiler for NativeCompiler {
    fn request(&mut self, m: &mut Machine, entry: Shared<Entry>) {
        if let Setup::Pending = self.setup {
            self.setup = self.set_up(m).unwrap_or(Setup::Impossible);
        }
        self.recycle(m);
        if let (Some(infer), Kind::Call(predicate)) = (self.settings.infer, &entry.kind) {
            infer(m, *predicate);
        }
        let stress = m.is_under_stress();
        let Some((graph, _)) = matches!(self.setup, Setup::Ready(..))
            .then(|| lower_entry(m, &mut self.snapshot, self.settings, entry))
            .flatten()
        else {
            return;
        };
        match &mut self.setup {
            Setup::Ready(_, Engine::Inline(backend)) => {
                let object = backend.compile(graph, stress);
                self.install(m, entry, object);
                self.seal(m);
            }
            Setup::Ready(_, Engine::Background(worker)) => {
                self.pending.extend(worker.submit(Job { graph, stress }).then_some(Some(entry)));
            }
            Setup::Pending | Setup::Impossible => {}
        }
    }

    fn install_finished(&mut self, m: &mut Machine, wait: bool) {
        while let Setup::Ready(_, Engine::Background(worker)) = &self.setup
            && !self.pending.is_empty()
            && let Some(object) = worker.next(wait)
        {
            let is_current =
                |entry: &Shared<Entry>| !matches!(&entry.kind, Kind::Site(site) if !site.code.is_current());
            if let Some(entry) = self.pending.pop_front().flatten().filter(is_current) {
                self.install(m, entry, object);
            }
        }
        self.seal(m);
    }

    fn unlink(&mut self, m: &mut Machine, predicate: Shared<Predicate>, changed: bool) {
        if changed && self.snapshot.inlined.contains(&predicate.id) {
            return self.drop_everything(m);
        }
        let (Some(version), Setup::Ready(linker, _)) =
            (self.snapshot.versions.remove(&predicate.id), &mut self.setup)
        else {
            return;
        };
        let is_stale =
            |entry: &Shared<Entry>| !matches!(entry.kind, Kind::Site(_)) && entry.owner() == Some(predicate);
        self.pending.iter_mut().for_each(|entry| _ = entry.take_if(|entry| is_stale(entry)));
        version.entries.values().for_each(|&entry| linker.forget(target(entry)));
        if linker.redirect(target(m.program.call_entry(predicate)), None).is_err() {
            self.drop_everything(m);
        }
        self.seal(m);
        // Code of the old clauses may be looping further up the stack; it leaves at its next poll.
        m.heap.request_attention();
    }

    fn discard_all(&mut self, m: &mut Machine) {
        self.snapshot = Snapshot::default();
        self.pending.iter_mut().for_each(|entry| *entry = None);
        self.discarded = true;
        m.heap.request_attention();
    }
}
