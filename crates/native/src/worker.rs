//! The thread that optimises and compiles graphs while the bytecode tier carries on. It sees graphs and
//! bytes, and nothing of the machine.

use crate::backend::Backend;
use crate::object::Object;
use crate::stubs::FixedCode;
use ronri_graph::Graph;
use ronri_machine::Interrupter;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Weak;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

/// Installing costs two system calls however much is installed, so results gather this long while more follow.
const BATCH: Duration = Duration::from_millis(2);

pub(crate) struct Job {
    pub graph: Graph,
    pub stress: bool,
    /// The job is skipped if the other end of this has been dropped.
    pub wanted: Weak<()>,
}

/// Results come back in the order of the jobs. The thread ends when this is dropped.
pub(crate) struct Worker {
    jobs: Sender<Job>,
    fixed_code: Receiver<FixedCode>,
    /// A job comes back with its result, to be freed by the thread that made it. Freeing its many small
    /// blocks on the other would have both threads wait for one lock of the allocator.
    results: Receiver<(Result<Object, String>, Job)>,
}

impl Worker {
    pub fn start(rewrite: bool, interrupter: Interrupter) -> std::io::Result<Worker> {
        let ((jobs, queue), (finished, results)) = (channel::<Job>(), channel());
        let (ready, fixed_code) = channel();
        std::thread::Builder::new().name("ronri-compiler".into()).spawn(move || {
            // If this fails, so does every later `submit`, and everything stays in bytecode.
            let Ok(mut backend) = Backend::host(rewrite) else { return };
            let Ok(fixed) = FixedCode::compile(&mut backend) else { return };
            ready.send(fixed).ok();
            let (mut next, mut announced) = (queue.recv().ok(), Instant::now());
            while let Some(job) = next {
                // After a panic the back end is in no state to go on; what is left stays in bytecode.
                let compile = || match job.wanted.strong_count() {
                    0 => Err("it is no longer wanted".into()),
                    _ => backend.compile(job.graph.clone(), job.stress),
                };
                let Ok(result) = catch_unwind(AssertUnwindSafe(compile)) else { return };
                if finished.send((result, job)).is_err() {
                    return;
                }
                next = queue.try_recv().ok();
                if next.is_none() || announced.elapsed() > BATCH {
                    interrupter.request_attention();
                    announced = Instant::now();
                }
                next = next.or_else(|| queue.recv().ok());
            }
        })?;
        Ok(Worker { jobs, fixed_code, results })
    }

    /// The fixed code, once. It is ready before the first result.
    pub fn take_fixed_code(&self) -> Option<FixedCode> {
        self.fixed_code.try_recv().ok()
    }

    pub fn submit(&self, job: Job) -> bool {
        self.jobs.send(job).is_ok()
    }

    /// The next result, if it is ready.
    pub fn next(&self) -> Option<Result<Object, String>> {
        self.results.try_recv().ok().map(|(result, _)| result)
    }
}
