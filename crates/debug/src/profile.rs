//! The profiler: turns the timer's samples into time per predicate and per chain of callers. A sample
//! says exactly what was running; its callers are read at the machine's next safe point.
//!
//! Every tick counts the same. On a busy machine a thread misses ticks, and weighting one by the time since
//! the last would give all that time to whatever it happened to meet.

use crate::timer::{self, Sample, Timer};
use inferno::flamegraph;
use ronri_builtins::syntax::term_text;
use ronri_machine::{Body, Definition, Machine, Outcome, Predicate, Shared, State, Step, Text, activity};
use ronri_macros::builtin;
use ronri_term::{Atom, Cell, Error, Result, atom};
use rustc_hash::{FxHashMap, FxHashSet};
use std::time::Duration;

/// Each safe point earns a walk of this many frames, so a deep stack is walked whole only now and then.
const FRAMES_PER_SAMPLE: usize = 1000;
const OWN_MODULE: &str = "$profiler";

/// Something that time is spent in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Consumer {
    Predicate(Shared<Predicate>),
    /// The code that the compiler made of a lambda, of a loop such as `maplist/2`, or of a goal argument.
    MetaCall,
    Collector,
    Compiler,
}

#[derive(Clone, Copy, Default)]
struct Ticks {
    own: u32,
    /// The part of `own` that was spent in native code.
    native: u32,
    total: u32,
}

/// The callers at a safe point, outermost first and each once.
#[derive(Default)]
struct Callers {
    /// Those of the last walk that went to the end.
    last_whole: Vec<Consumer>,
    /// The frames that have been walked and not yet earned.
    debt: usize,
}

impl Callers {
    fn read(&mut self, m: &Machine) -> Vec<Consumer> {
        self.debt = self.debt.saturating_sub(FRAMES_PER_SAMPLE);
        let limit = if self.debt == 0 { usize::MAX } else { FRAMES_PER_SAMPLE };
        let (own_module, mut inner, mut walked) = (m.program.atoms.find(OWN_MODULE), Vec::new(), 0);
        for predicate in m.waiting_predicates().take_while(|it| Some(it.module) != own_module).take(limit) {
            walked += 1;
            inner.extend(Some(predicate).filter(|predicate| inner.last() != Some(predicate)));
        }
        let outer = if walked == limit { &self.last_whole[..] } else { &[] };
        let mut seen = FxHashSet::default();
        inner.reverse();
        inner.retain(|&predicate| seen.insert(predicate));
        let mut seen = FxHashSet::default();
        let shown = inner.into_iter().filter(|it| it.module != atom::SYSTEM);
        let callers: Vec<_> = outer
            .iter()
            .copied()
            .chain(shown.map(|it| consumer(m, it)))
            .filter(|&it| seen.insert(it))
            .collect();
        if walked < limit {
            (self.debt, self.last_whole) = (self.debt + walked, callers.clone());
        }
        callers
    }
}

fn consumer(m: &Machine, predicate: Shared<Predicate>) -> Consumer {
    let predicate = predicate.source().map_or(predicate, |source| source.0);
    let is_hidden = m.name(predicate.functor.name()).starts_with("$hidden");
    if is_hidden { Consumer::MetaCall } else { Consumer::Predicate(predicate) }
}

struct Run {
    timer: Timer,
    /// The deterministic built-ins, by the address of their functions.
    builtins: FxHashMap<usize, Shared<Predicate>>,
    callers: Callers,
    /// The clocks of this thread and of the process at the start.
    started: [Duration; 2],
}

#[derive(Default)]
struct Profile {
    run: Option<Run>,
    ticks: u32,
    /// The time that a tick stands for, once the run has ended.
    period: Duration,
    consumers: FxHashMap<Consumer, Ticks>,
    stacks: FxHashMap<Vec<Consumer>, u32>,
}

impl State for Profile {
    fn mark_atoms(&self, _: &mut dyn FnMut(Atom)) {}
}

impl Run {
    /// What a sample found running, outermost first. `next` stands in where the processor was in a stub.
    fn running(&self, m: &Machine, sample: &Sample, next: Option<Shared<Predicate>>) -> Vec<Consumer> {
        let predicates = match sample.activity {
            activity::COLLECTING => return vec![Consumer::Collector],
            activity::COMPILING => return vec![Consumer::Compiler],
            activity::NATIVE => (sample.addresses.iter().find_map(|&address| m.native_code_at(address)))
                .map_or_else(|| next.into_iter().collect(), Vec::from),
            id => vec![m.program.numbered(id)],
        };
        let builtin = self.builtins.get(&sample.builtin).copied();
        predicates.into_iter().chain(builtin).map(|predicate| consumer(m, predicate)).collect()
    }
}

impl Profile {
    fn add(&mut self, sample: &Sample, callers: &[Consumer], running: Vec<Consumer>) {
        // By the safe point, what was running may have made a call, and so be among the callers.
        let called = callers.iter().position(|caller| running.first() == Some(caller));
        let mut stack = [&callers[..called.unwrap_or(callers.len())], &running].concat();
        stack.dedup();
        let Some(&innermost) = stack.last() else { return };
        self.ticks += sample.ticks;
        let ticks = self.consumers.entry(innermost).or_default();
        ticks.own += sample.ticks;
        ticks.native += if sample.activity == activity::NATIVE { sample.ticks } else { 0 };
        for &consumer in callers.iter().chain(&running).collect::<FxHashSet<_>>() {
            self.consumers.entry(consumer).or_default().total += sample.ticks;
        }
        *self.stacks.entry(stack).or_default() += sample.ticks;
    }
}

fn collect_samples(m: &mut Machine, next: Option<Shared<Predicate>>) {
    let Some(first) = m.host.get::<Profile>().run.as_ref().and_then(|run| run.timer.take()) else { return };
    let mut profile = std::mem::take(m.host.get::<Profile>());
    if let Some(mut run) = profile.run.take() {
        let callers = run.callers.read(m);
        for sample in std::iter::successors(Some(first), |_| run.timer.take()) {
            profile.add(&sample, &callers, run.running(m, &sample, next));
        }
        profile.run = Some(run);
    }
    *m.host.get::<Profile>() = profile;
}

/// `Module:Name/Arity` without the modules that go without saying, or an atom for what is no predicate.
fn consumer_term(m: &mut Machine, consumer: Consumer) -> Result<Cell> {
    match consumer {
        Consumer::Predicate(predicate) => {
            let indicator = m.heap.indicator(predicate.functor)?;
            let is_plain = matches!(predicate.module, atom::USER | atom::SYSTEM)
                || m.name(predicate.module).starts_with('$');
            if is_plain { Ok(indicator) } else { m.qualify(predicate.module, indicator) }
        }
        Consumer::MetaCall => m.term("meta_call"),
        Consumer::Collector => m.term("collection"),
        Consumer::Compiler => m.term("compilation"),
    }
}

/// Starts sampling. Fails if it has started already.
#[builtin(name = "$profile_start")]
fn start(m: &mut Machine) -> Outcome {
    if m.host.get::<Profile>().run.is_some() {
        return Ok(false);
    }
    let function = |&predicate: &Shared<Predicate>| match predicate.definition() {
        Definition::Builtin(builtin) => match builtin.body {
            Body::Plain(function) => Some((function.get() as usize, predicate)),
            Body::Control(_) => None,
        },
        _ => None,
    };
    let builtins: FxHashMap<_, _> = m.program.predicates().iter().filter_map(function).collect();
    let timer = Timer::start(m, builtins.keys().copied().collect()).map_err(Error::system)?;
    let started = [timer::thread_time(), timer::process_time()];
    let run = Run { timer, builtins, callers: Callers::default(), started };
    *m.host.get::<Profile>() = Profile { run: Some(run), ..Profile::default() };
    m.set_sampler(Some(collect_samples));
    Ok(true)
}

/// Stops sampling, and fails if it had not started. Seconds is the processor time of this thread and
/// Elsewhere that of all others. Rows holds `row(Name, Own, Total, Native, IsBuiltin)`, in seconds.
#[builtin(name = "$profile_stop", control)]
fn stop(m: &mut Machine, seconds: Cell, elsewhere: Cell, samples: Cell, rows: Cell) -> Result<Step> {
    collect_samples(m, None);
    m.set_sampler(None);
    let profile = m.host.get::<Profile>();
    let Some(started) = profile.run.take().map(|run| run.started) else { return Ok(Step::False) };
    let own = timer::thread_time().saturating_sub(started[0]);
    let others = (timer::process_time() - started[1]).saturating_sub(own);
    profile.period = own / profile.ticks.max(1);
    let (count, period, mut found) = (profile.ticks as usize, profile.period, Vec::new());
    for (consumer, ticks) in profile.consumers.clone() {
        if matches!(consumer, Consumer::Predicate(it) if m.name(it.module) == OWN_MODULE) {
            continue;
        }
        let is_builtin =
            matches!(consumer, Consumer::Predicate(it) if matches!(it.definition(), Definition::Builtin(_)));
        let [own, total, native] =
            [ticks.own, ticks.total, ticks.native].map(|ticks| m.term((period * ticks).as_secs_f64()));
        let parts = [consumer_term(m, consumer)?, own?, total?, native?, m.term(is_builtin)?];
        found.push(m.compound("row", &parts)?);
    }
    let clocks = m.unify(seconds, own.as_secs_f64())? && m.unify(elsewhere, others.as_secs_f64())?;
    Ok((clocks && m.unify(samples, count)? && m.unify(rows, found)?).into())
}

/// Picture is the flame graph of the last profile, as the text of an SVG file.
#[builtin(name = "$flame_graph")]
fn flame_graph(m: &mut Machine, title: Text, picture: Cell) -> Outcome {
    let (period, mut lines) = (m.host.get::<Profile>().period, Vec::new());
    for (stack, ticks) in m.host.get::<Profile>().stacks.clone() {
        let mut names = Vec::new();
        for consumer in stack {
            let term = consumer_term(m, consumer)?;
            // A semicolon parts the names, so one in a name becomes its full-width twin.
            let name = term_text(m, term, true).replace(';', "\u{ff1b}");
            names.push(if matches!(consumer, Consumer::Predicate(_)) { name } else { format!("({name})") });
        }
        lines.push(format!("{} {}", names.join(";"), (period * ticks).as_micros().max(1)));
    }
    lines.extend(lines.is_empty().then(|| "(too short to sample) 1".to_owned()));
    let (mut options, mut bytes) = (flamegraph::Options::default(), Vec::new());
    (options.title, options.count_name, options.name_type) =
        (title.to_string(), "µs".into(), "Predicate:".into());
    options.deterministic = true;
    flamegraph::from_lines(&mut options, lines.iter().map(String::as_str), &mut bytes)
        .map_err(Error::system)?;
    let text = m.heap.string(&String::from_utf8_lossy(&bytes))?;
    m.unify(picture, text)
}
