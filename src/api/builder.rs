//! The choices that an embedding program has when it makes an engine.

use super::error::{Error, Result};
use crate::engine::Engine;
use crate::options::Options;
use ronri_builtins::access::Access;
use ronri_builtins::io;
use std::fmt;
use std::time::Duration;

/// What the syntax and the arithmetic of a module follow.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// ISO Prolog. Text in double quotes is a list of codes.
    #[default]
    Iso,
    /// What programs for SWI-Prolog count on. Text in double quotes is a string.
    Swi,
}

/// Makes an [`Engine`] with limits, or with less access.
///
/// ```
/// use ronri::{Engine, ErrorKind};
/// use std::time::Duration;
///
/// let builder = Engine::builder().isolated().memory_limit(16 << 20).time_limit(Duration::from_millis(50));
/// let mut engine = builder.build()?;
/// let mut kind_of = |goal| engine.query(goal).once().unwrap_err().kind();
/// assert_eq!(kind_of("shell(ls)"), ErrorKind::Permission);
/// assert_eq!(kind_of("length(List, 10000000)"), ErrorKind::Resource);
/// assert_eq!(kind_of("repeat, fail"), ErrorKind::TimeLimit);
/// # Ok::<(), ronri::Error>(())
/// ```
#[derive(Default)]
#[must_use = "a builder does nothing until `build` is called"]
pub struct Builder {
    options: Options,
    memory_limit: Option<usize>,
    time_limit: Option<Duration>,
    captures_output: bool,
    cancel_when: Option<Box<dyn Fn() -> bool + Send + Sync>>,
}

impl Engine {
    /// An engine with full access, no time limit, and 1 GB for its stacks. Making one fails only if the
    /// address space for them cannot be reserved.
    pub fn new() -> Result<Engine> {
        Engine::builder().build()
    }

    /// Starts to make an engine with other choices.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

impl Builder {
    /// Limits the stacks to this many bytes, and the clauses, atoms, records, flags and streams to as many
    /// again. Past either, a query raises `resource_error(memory)`. The second is measured some 50 times a
    /// second, so it can be passed by what is added in between.
    pub fn memory_limit(mut self, bytes: usize) -> Builder {
        self.memory_limit = Some(bytes);
        self
    }

    /// Limits the time that each query or consult may run. The time between answers does not count.
    ///
    /// The query is interrupted so that its cleanups run. If it catches that and carries on, it is halted
    /// 200 ms later. Either way it ends with [`ErrorKind::TimeLimit`](crate::ErrorKind::TimeLimit).
    pub fn time_limit(mut self, limit: Duration) -> Builder {
        self.time_limit = Some(limit);
        self
    }

    /// Sets the dialect of queries, and of the modules that do not choose one.
    pub fn dialect(mut self, dialect: Dialect) -> Builder {
        self.options.dialect = match dialect {
            Dialect::Iso => ronri_term::Dialect::Iso,
            Dialect::Swi => ronri_term::Dialect::Swi,
        };
        self
    }

    /// Takes one kind of access away, so that the predicates that need it raise a permission error. Without
    /// [`Access::Files`] the standard input is empty too.
    pub fn without(mut self, access: Access) -> Builder {
        self.options.denied.push(access);
        self
    }

    /// Takes every kind of [`Access`] away, including those that later versions add.
    pub fn isolated(mut self) -> Builder {
        self.options.denied.extend(Access::ALL);
        self
    }

    /// Keeps what is written to `user_output` and `user_error` for [`Engine::take_output`] and
    /// [`Engine::take_messages`]. Otherwise it goes to the standard streams of the process.
    ///
    /// ```
    /// let mut engine = ronri::Engine::builder().capture_output().build()?;
    /// engine.query("format('~w!', [X])").bind("X", "hello").once()?;
    /// assert_eq!(engine.take_output(), "hello!");
    /// # Ok::<(), ronri::Error>(())
    /// ```
    pub fn capture_output(mut self) -> Builder {
        self.captures_output = true;
        self
    }

    /// Has each running query test a condition some 50 times a second, on its own thread. If the condition
    /// holds, that acts as [`Canceller::cancel`](crate::Canceller::cancel). This suits a host that must
    /// poll, such as an interpreter with signal handlers of its own.
    pub fn cancel_when(mut self, condition: impl Fn() -> bool + Send + Sync + 'static) -> Builder {
        self.cancel_when = Some(Box::new(condition));
        self
    }

    /// Makes the engine. It fails only if the address space for the stacks cannot be reserved.
    pub fn build(self) -> Result<Engine> {
        let stack_limit = self.memory_limit.unwrap_or(self.options.stack_limit);
        let options = Options { stack_limit, quiet: true, ..self.options };
        let mut engine = Engine::start(&options).map_err(|error| {
            let message = format!("cannot reserve room for {stack_limit} bytes of stacks: {error}");
            Error::standard("resource_error", ["memory".into()], message)
        })?;
        let (session, m) = (&mut engine.session, &mut *engine.machine);
        session.time_limit = self.time_limit;
        if let Some(bytes) = self.memory_limit {
            m.limit_program(bytes.max(m.size_limit()), None);
            session.watch.tick();
        }
        if let Some(condition) = self.cancel_when {
            session.watch.cancel_when(condition);
        }
        if self.captures_output {
            io::capture_standard_output(m);
        }
        if options.denied.contains(&Access::Files) {
            io::empty_standard_input(m);
        }
        Ok(engine)
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        (formatter.debug_struct("Builder"))
            .field("memory_limit", &self.memory_limit)
            .field("time_limit", &self.time_limit)
            .field("without", &self.options.denied)
            .finish_non_exhaustive()
    }
}
