//! What the threads of one search share: a queue of tasks for each, and the records of what was found.
//! Tasks are long enough for one lock to serve all of it.

use crate::clock::{Dial, TICK};
use crate::grain::PATIENCE;
use crate::records::{AndRecord, Focus, OrRecord};
use crate::task::{Chunk, Demand, Place, Retreat, Stop, Task, Work};
use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long a thread without work sleeps before it looks for interrupts.
const NAP: Duration = Duration::from_millis(5);
/// Work that is stopped to be divided may be this part of the useful work, and a few tasks more.
const WASTE_SHARE: u32 = 20;
const FREE_DIVISIONS: u32 = 8;
/// A thread with this many tasks in its queue for each thread works on them instead of making more.
const STOCK: usize = 8;

#[derive(Clone, Copy)]
pub struct Rules {
    pub demand: Demand,
    pub threads: usize,
    /// Tasks are taken in turn, and whatever is found first counts.
    pub fair: bool,
    /// The first answer found will do.
    pub any_order: bool,
    /// The clusters' goals alternate, so only a search in which all end normally tells what Prolog does.
    pub interleaved: bool,
    pub grain: Duration,
    pub size_limit: usize,
}

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub tasks: u64,
    pub steals: u64,
    pub lanes: ronri_vector::Statistics,
    pub in_lanes: Duration,
    pub running: Duration,
    pub dividing: Duration,
    pub wasted: Duration,
    pub idle: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// As the records say.
    Settled(Focus),
    Retreat(Retreat),
    Cancelled,
}

pub struct Ledger {
    rules: Rules,
    pub records: AndRecord,
    queues: Vec<BTreeMap<Place, Work>>,
    queued_bytes: usize,
    /// How many threads have been waiting for a task, and since when.
    idle: usize,
    idle_since: Instant,
    serial: u64,
    /// No task is divided before it has run this long, because shorter ones proved indivisible.
    pub least_patience: u32,
    /// Whether running work has been cancelled, or a task queued, since the lock was taken.
    has_cancelled: bool,
    has_queued: bool,
    pub tally: Tally,
    pub ending: Option<Ending>,
}

pub struct Board {
    pub rules: Rules,
    pub dial: Arc<Dial>,
    pub started: Instant,
    ledger: Mutex<Ledger>,
    changed: Condvar,
}

impl Ledger {
    pub fn is_wanted(&self, place: &Place) -> bool {
        self.ending.is_none() && self.records.is_open(place)
    }

    fn record(&mut self, place: &Place) -> Option<&mut OrRecord> {
        self.is_wanted(place).then(|| &mut self.records.clusters[place.cluster])
    }

    fn set_idle(&mut self, idle: usize) {
        let (now, before) = (Instant::now(), std::mem::replace(&mut self.idle, idle));
        self.tally.idle += (now - std::mem::replace(&mut self.idle_since, now)) * before as u32;
    }

    pub fn end(&mut self, ending: Ending) {
        if self.ending.is_none() {
            self.set_idle(self.idle);
            (self.ending, self.has_cancelled) = (Some(ending), true);
            self.queues.iter_mut().for_each(BTreeMap::clear);
        }
    }

    /// Opens a place for work that is split off the work at another.
    pub fn branch(&mut self, from: &Place, place: &Place) {
        self.record(from).into_iter().for_each(|record| _ = record.open.insert(place.path.clone()));
    }

    pub fn close(&mut self, place: &Place) {
        self.record(place).into_iter().for_each(|record| _ = record.open.remove(&place.path));
    }

    /// Moves the work at a place to its first child, which leaves room for others to the right.
    pub fn descend(&mut self, place: &mut Place) {
        let child = place.child(0);
        self.branch(place, &child);
        self.close(&std::mem::replace(place, child));
    }

    /// Undoes `descend`, and cancels the children, which have reported this many solutions.
    pub fn ascend(&mut self, place: &mut Place, count: u64) {
        let parent = place.path[..place.path.len() - 1].to_vec();
        if let Some(record) = self.record(place) {
            record.reopen(&parent, count);
            (place.path, self.has_cancelled) = (parent, true);
        }
    }

    pub fn enqueue(&mut self, worker: usize, Task { place, work }: Task) {
        if self.is_wanted(&place) {
            self.queued_bytes += work.bytes();
            self.queues[worker].insert(place, work);
            self.has_queued = true;
        }
    }

    /// Puts work that comes from a place behind all other.
    pub fn enqueue_last(&mut self, worker: usize, from: &Place, work: Work) {
        self.serial += 1;
        let place = Place { cluster: from.cluster, path: vec![self.serial] };
        self.branch(from, &place);
        self.enqueue(worker, Task { place, work });
        if self.queued_bytes + self.records.clusters[from.cluster].bytes > self.rules.size_limit {
            self.stop(from, Stop::Memory);
        }
    }

    /// Counts solutions. With none, it only tells that the work at a place has one.
    pub fn note_answers(&mut self, place: &Place, count: u64) {
        if let Some(record) = self.record(place) {
            record.note_answer(&place.path);
            record.count += count;
        }
    }

    pub fn add(&mut self, place: &Place, chunk: Chunk) {
        let Rules { demand, fair, any_order, size_limit, .. } = self.rules;
        let Some(record) = self.record(place) else { return };
        if demand == Demand::First {
            let path = if fair || any_order { Vec::new() } else { place.path.clone() };
            record.note_answer(&path);
            record.add(&path, chunk);
            record.stop_at(&path, Stop::Answer);
            self.has_cancelled = true;
            return;
        }
        record.add(&place.path, chunk);
        let clusters = &mut self.records.clusters;
        if clusters.iter().map(|cluster| cluster.bytes).sum::<usize>() <= size_limit {
            return;
        }
        match &mut clusters[..] {
            [only] => {
                let path = if fair { Some(Vec::new()) } else { only.overflow(size_limit) };
                path.into_iter().for_each(|path| only.stop_at(&path, Stop::Memory));
                self.has_cancelled = true;
            }
            _ => self.end(Ending::Retreat(Retreat::FromClusters)),
        }
    }

    pub fn discard(&mut self, place: &Place) {
        self.record(place).into_iter().for_each(|record| record.discard(&place.path));
    }

    pub fn stop(&mut self, place: &Place, stop: Stop) {
        let path = if self.rules.fair { Vec::new() } else { place.path.clone() };
        if let Some(record) = self.record(place) {
            record.stop_at(&path, stop);
            self.has_cancelled = true;
        }
    }

    fn holder(&self, place: &Place) -> Option<usize> {
        self.queues.iter().position(|queue| queue.contains_key(place))
    }

    /// The work that sequential Prolog would do next, if it is waiting and no thread is free for it.
    pub fn starving(&self) -> Option<Place> {
        self.records
            .urgent()
            .filter(|place| self.idle == 0 && !self.rules.fair && self.holder(place).is_some())
    }

    pub fn is_hungry(&self) -> bool {
        self.idle > self.queued()
    }

    pub fn queued(&self) -> usize {
        self.queues.iter().map(BTreeMap::len).sum()
    }

    pub fn is_stocked(&self, worker: usize) -> bool {
        self.queues[worker].len() >= STOCK * self.rules.threads
    }

    /// Whether one more task may be stopped, and its work thrown away.
    pub fn can_waste(&self) -> bool {
        let Tally { running, dividing, wasted, .. } = self.tally;
        match self.rules.fair {
            true => wasted <= running + dividing,
            false => wasted < running / WASTE_SHARE + TICK * PATIENCE * FREE_DIVISIONS,
        }
    }

    fn remove(&mut self, worker: usize, owner: usize, place: Place) -> Option<Task> {
        let work = self.queues[owner].remove(&place)?;
        self.queued_bytes -= work.bytes();
        self.tally.tasks += 1;
        self.tally.steals += u64::from(owner != worker);
        Some(Task { place, work })
    }

    fn take_urgent(&mut self, worker: usize) -> Option<Task> {
        let place = self.records.urgent()?;
        self.remove(worker, self.holder(&place)?, place)
    }

    /// The urgent task, or the thread's own leftmost, or else the leftmost of any other's.
    fn take(&mut self, worker: usize) -> Option<Task> {
        self.take_urgent(worker).or_else(|| {
            let fronts =
                self.queues.iter().enumerate().filter_map(|(owner, it)| Some((owner, it.keys().next()?)));
            let is_foreign = |owner| owner != worker && !self.rules.fair;
            let (owner, place) = fronts.min_by_key(|&(owner, place)| (is_foreign(owner), place))?;
            self.remove(worker, owner, place.clone())
        })
    }

    /// A task that a thread may run on top of its work at a place, because that must wait for it anyway.
    pub fn take_before(&mut self, worker: usize, place: &Place) -> Option<Task> {
        self.take_urgent(worker).or_else(|| {
            let start = Place { cluster: place.cluster, path: Vec::new() };
            let (leftmost, _) = self.queues[worker].range(start..place.clone()).next()?;
            self.remove(worker, worker, leftmost.clone())
        })
    }

    fn settle(&mut self) {
        if self.ending.is_some() {
            return;
        }
        if self.rules.interleaved && self.records.is_troubled() {
            let mut stops = self.records.clusters.iter().filter_map(|cluster| cluster.stop.as_ref());
            let asked =
                stops.find_map(|stop| if let Stop::Retreat(retreat) = stop.1 { Some(retreat) } else { None });
            return self.end(Ending::Retreat(asked.unwrap_or(Retreat::FromClusters)));
        }
        self.has_cancelled |= self.records.cancel_unreachable();
        if self.has_cancelled {
            self.queues.iter_mut().for_each(|queue| queue.retain(|place, _| self.records.is_open(place)));
            self.queued_bytes = self.queues.iter().flat_map(BTreeMap::values).map(Work::bytes).sum();
        }
        match self.records.focus() {
            Focus::On(_) => {}
            focus => self.end(Ending::Settled(focus)),
        }
    }
}

impl Board {
    /// A board with the whole of each cluster in the first thread's queue.
    pub fn new(rules: Rules, dial: Arc<Dial>, clusters: Vec<Work>) -> Board {
        let mut ledger = Ledger {
            rules,
            records: AndRecord { clusters: clusters.iter().map(|_| OrRecord::default()).collect() },
            queues: (0..rules.threads).map(|_| BTreeMap::new()).collect(),
            queued_bytes: 0,
            idle: 0,
            idle_since: Instant::now(),
            serial: 0,
            least_patience: 0,
            has_cancelled: false,
            has_queued: false,
            tally: Tally::default(),
            ending: None,
        };
        for (cluster, work) in clusters.into_iter().enumerate() {
            ledger.records.clusters[cluster].open.insert(vec![0]);
            ledger.enqueue(0, Task { place: Place { cluster, path: vec![0] }, work });
        }
        ledger.settle();
        Board { rules, dial, started: Instant::now(), ledger: Mutex::new(ledger), changed: Condvar::new() }
    }

    fn lock(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn read<T>(&self, look: impl FnOnce(&Ledger) -> T) -> T {
        look(&self.lock())
    }

    /// Makes a change, draws its consequences, and tells the threads that they concern.
    pub fn update<T>(&self, change: impl FnOnce(&mut Ledger) -> T) -> T {
        let mut ledger = self.lock();
        let result = change(&mut ledger);
        ledger.settle();
        let has_cancelled = std::mem::take(&mut ledger.has_cancelled);
        let must_wake =
            (std::mem::take(&mut ledger.has_queued) || ledger.ending.is_some()) && ledger.idle > 0;
        let is_for_all = ledger.ending.is_some() || ledger.queued() > 1;
        drop(ledger);
        if has_cancelled {
            self.dial.alert();
        }
        match (must_wake, is_for_all) {
            (true, true) => self.changed.notify_all(),
            (true, false) => self.changed.notify_one(),
            (false, _) => {}
        }
        result
    }

    /// Waits for a task until the search is over, and calls `attend` now and then meanwhile.
    pub fn next_task(&self, worker: usize, attend: &mut dyn FnMut()) -> Option<Task> {
        loop {
            let mut ledger = self.lock();
            if ledger.ending.is_none() && ledger.queued() == 0 {
                let idle = ledger.idle;
                ledger.set_idle(idle + 1);
                ledger = self.changed.wait_timeout(ledger, NAP).unwrap_or_else(PoisonError::into_inner).0;
                let idle = ledger.idle;
                ledger.set_idle(idle - 1);
            }
            if ledger.ending.is_some() {
                return None;
            }
            if let Some(task) = ledger.take(worker) {
                return Some(task);
            }
            drop(ledger);
            attend();
        }
    }
}
