//! The machine's `Compiler`: lowers a hot entry, has it compiled, and installs the code. Whatever cannot
//! be compiled or installed simply stays in the bytecode tier.

use crate::Settings;
use crate::backend::Backend;
use crate::linker::Linker;
use crate::links::{Snapshot, lower_entry, target};
use crate::object::Object;
use crate::stubs::FixedCode;
use crate::symbols::PerfMap;
use crate::worker::{Job, Worker};
use ronri_machine::{Compiler, Entry, Kind, Machine, Predicate, Shared};
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

/// Dead code is not reclaimed piece by piece. When the memory holds this much, all code is dropped and what
/// is still hot is compiled again; the figure doubles whenever that happens with little of it dead.
const FIRST_BUDGET: usize = 8 << 20;

/// The most jobs that wait for the worker. Further entries ask again later, the hottest most often.
const MAX_PENDING: usize = 48;

/// An entry that the worker is to compile, for as long as this is kept.
struct Request {
    entry: Shared<Entry>,
    _wanted: Arc<()>,
}

enum Engine {
    /// Nothing has been hot yet.
    Idle,
    Inline(Box<Backend>),
    Background(Worker),
    /// This processor or system cannot run native code.
    Impossible,
}

pub(crate) struct NativeCompiler {
    settings: Settings,
    engine: Engine,
    /// There is none until the fixed code has been compiled.
    linker: Option<Linker>,
    snapshot: Snapshot,
    /// The entries that the worker has yet to answer for, or nothing where the answer is no longer wanted.
    pending: VecDeque<Option<Request>>,
    /// Whether all code has been dropped, so that its memory is free once none is running.
    discarded: bool,
    budget: usize,
    perf_map: Option<PerfMap>,
}

impl NativeCompiler {
    pub fn new(settings: Settings) -> NativeCompiler {
        NativeCompiler {
            settings,
            engine: Engine::Idle,
            linker: None,
            snapshot: Snapshot::default(),
            pending: VecDeque::new(),
            discarded: false,
            budget: FIRST_BUDGET,
            perf_map: PerfMap::open(),
        }
    }

    fn start(&mut self, m: &mut Machine) -> Option<Engine> {
        if self.settings.background {
            return Worker::start(self.settings.rewrite, m.interrupter()).ok().map(Engine::Background);
        }
        let mut backend = Backend::host(self.settings.rewrite).ok()?;
        self.linker = Some(Linker::new(m, FixedCode::compile(&mut backend).ok()?).ok()?);
        Some(Engine::Inline(Box::new(backend)))
    }

    fn install(&mut self, m: &mut Machine, entry: Shared<Entry>, object: Result<Object, String>) {
        debug_assert!(object.is_ok(), "{:?}", object.err());
        let (Some(linker), Ok(object)) = (&mut self.linker, object) else { return };
        let placed = linker.place(&object).and_then(|address| match entry.kind {
            Kind::Site(_) => Ok(address),
            _ => linker.redirect(target(entry), Some(address)).map(|()| address),
        });
        let Ok(address) = placed else { return self.drop_everything(m) };
        entry.install(address);
        m.statistics.native_entries += 1;
        if let Some(predicate) = entry.owner() {
            m.note_native_code(address..address + object.bytes.len(), predicate, &object.inlined);
        }
        if let (Some(map), Some(predicate)) = (&mut self.perf_map, entry.owner()) {
            map.add(m, &predicate, &entry, address, object.bytes.len());
        }
    }

    fn cancel(&mut self, is_stale: impl Fn(Shared<Entry>) -> bool) {
        self.pending.iter_mut().for_each(|request| _ = request.take_if(|it| is_stale(it.entry)));
    }

    fn seal(&mut self, m: &mut Machine) {
        if self.linker.as_mut().is_some_and(|linker| linker.seal().is_err()) {
            self.drop_everything(m);
        }
    }

    fn drop_everything(&mut self, m: &mut Machine) {
        self.discard_all(m);
        m.reset_entries();
    }

    /// Frees the memory of dropped code. It is called only from the run loop, when none is running.
    fn recycle(&mut self, m: &mut Machine) {
        if !self.discarded && self.linker.as_ref().is_some_and(|linker| linker.used() > self.budget) {
            if m.statistics.reclaimed_codes < m.statistics.native_entries / 4 {
                self.budget *= 2;
            }
            self.drop_everything(m);
        }
        if std::mem::take(&mut self.discarded) {
            self.linker.iter_mut().for_each(Linker::clear);
        }
    }
}

impl Compiler for NativeCompiler {
    fn request(&mut self, m: &mut Machine, entry: Shared<Entry>) {
        if let Engine::Idle = self.engine {
            self.engine = self.start(m).unwrap_or(Engine::Impossible);
        }
        if let Engine::Impossible = self.engine {
            return;
        }
        self.recycle(m);
        if let (Some(infer), Kind::Call(predicate)) = (self.settings.infer, &entry.kind) {
            infer(m, *predicate);
        }
        // A fault in lowering is reported by the panic hook, and costs the program only speed.
        let lowered =
            catch_unwind(AssertUnwindSafe(|| lower_entry(m, &mut self.snapshot, self.settings, entry)));
        let Ok(Some((graph, _))) = lowered else { return };
        let stress = m.is_under_stress();
        match &mut self.engine {
            Engine::Inline(backend) => {
                let object = backend.compile(graph, stress);
                self.install(m, entry, object);
                self.seal(m);
            }
            Engine::Background(worker) => {
                let wanted = Arc::new(());
                if worker.submit(Job { graph, stress, wanted: Arc::downgrade(&wanted) }) {
                    self.pending.push_back(Some(Request { entry, _wanted: wanted }));
                }
            }
            Engine::Idle | Engine::Impossible => {}
        }
    }

    fn is_busy(&self) -> bool {
        self.pending.len() >= MAX_PENDING
    }

    fn install_finished(&mut self, m: &mut Machine) {
        self.cancel(|entry| matches!(&entry.kind, Kind::Site(site) if !site.code.is_current()));
        while let Engine::Background(worker) = &self.engine
            && !self.pending.is_empty()
            && let Some(object) = worker.next()
        {
            if let Some(fixed) = worker.take_fixed_code() {
                self.linker = Linker::new(m, fixed).ok();
            }
            if let Some(Request { entry, .. }) = self.pending.pop_front().flatten() {
                self.install(m, entry, object);
            }
        }
        self.seal(m);
    }

    fn unlink(&mut self, m: &mut Machine, predicate: Shared<Predicate>, changed: bool) {
        if changed && self.snapshot.inlined.contains(&predicate.id) {
            return self.drop_everything(m);
        }
        let version = self.snapshot.versions.remove(&predicate.id);
        self.cancel(|entry| !matches!(entry.kind, Kind::Site(_)) && entry.owner() == Some(predicate));
        let Some(linker) = &mut self.linker else { return };
        version.iter().flat_map(|it| it.entries.values()).for_each(|&entry| linker.forget(target(entry)));
        if linker.redirect(target(m.program.call_entry(predicate)), None).is_err() {
            self.drop_everything(m);
        }
        self.seal(m);
        // Code of the old clauses may be looping further up the stack; it leaves at its next poll.
        m.heap.request_attention();
    }

    fn forget(&mut self, entry: Shared<Entry>) {
        self.cancel(|pending| pending == entry);
        self.linker.iter_mut().for_each(|linker| linker.forget(target(entry)));
    }

    fn discard_all(&mut self, m: &mut Machine) {
        self.snapshot = Snapshot::default();
        self.cancel(|_| true);
        self.discarded = true;
        m.heap.request_attention();
    }
}
