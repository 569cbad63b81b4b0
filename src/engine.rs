//! An engine: one machine with the built-ins and the library, and the ways to run a program on it.

use crate::explain::{self, ExplainRequest};
use crate::modes::{self, ModeRequest};
use ronri_builtins::load::{self, Export, Flags, Library, LibraryFile};
use ronri_builtins::syntax::term_text;
use ronri_builtins::{io, os};
use ronri_machine::{Ending, Interrupter, Machine};
use ronri_native::Settings;
use ronri_syntax::encoding::Encoding;
use ronri_term::{Cell, Dialect, Result, atom};

static LIBRARY: Library = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// The exit status after an exception that nothing caught.
const UNCAUGHT: i32 = 2;

/// How predicates are run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tier {
    /// As bytecode until they are hot, and then as native code.
    #[default]
    Auto,
    Bytecode,
    /// As native code from their first call.
    Native,
}

/// An optimisation that can be turned off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// Specialising code to the modes and types of arguments.
    Modes,
    /// Tracing and rewriting the graph.
    Rewrite,
    /// Compiling small predicates into their callers, and meta-calls as direct calls.
    Inline,
}

/// How an engine starts.
#[derive(Clone, Debug)]
pub struct Options {
    /// The bytes that the stacks may hold together.
    pub stack_limit: usize,
    pub tier: Tier,
    /// With the native tier, how many calls of a predicate are interpreted before it is compiled.
    pub warm_up: u32,
    /// The optimisations to turn off, for measuring them.
    pub without: Vec<Pass>,
    /// Collects garbage at every safe point, to test the collector.
    pub collector_stress: bool,
    /// Checks the inferred modes at every call and exit, to test the analysis. It implies the bytecode tier.
    pub verify_modes: bool,
    /// The dialect of modules that do not choose one.
    pub dialect: Dialect,
    /// The encoding of text files, in place of detection.
    pub encoding: Option<String>,
    /// Hides the banner and informational messages.
    pub quiet: bool,
    /// The value of the flag `argv`.
    pub arguments: Vec<String>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            stack_limit: 1 << 30,
            tier: Tier::Auto,
            warm_up: 0,
            without: Vec::new(),
            collector_stress: false,
            verify_modes: false,
            dialect: Dialect::Iso,
            encoding: None,
            quiet: false,
            arguments: Vec::new(),
        }
    }
}

impl Options {
    fn native_settings(&self) -> Settings {
        let is_on = |pass| !self.without.contains(&pass);
        let (modes, rewrite, inline) = (is_on(Pass::Modes), is_on(Pass::Rewrite), is_on(Pass::Inline));
        let settings = Settings { modes, rewrite, inline, ..Settings::default() };
        match self.tier {
            Tier::Native => Settings {
                threshold: self.warm_up.saturating_add(1),
                background: false,
                infer: (modes && self.warm_up == 0).then_some(modes::infer_from_call),
                ..settings
            },
            Tier::Auto | Tier::Bytecode => settings,
        }
    }
}

/// A Prolog system of its own, which shares nothing with any other in the process.
pub struct Engine {
    pub(crate) machine: Box<Machine>,
}

impl Engine {
    /// Fails if the address space for the stacks cannot be reserved.
    pub fn new(options: &Options) -> std::io::Result<Engine> {
        let mut machine = Machine::new(options.stack_limit)?;
        ronri_builtins::install(&mut machine);
        load::boot(&mut machine, LIBRARY).map_err(std::io::Error::other)?;
        machine.program.compiles_meta_calls = !options.without.contains(&Pass::Inline);
        load::set_default_dialect(&mut machine, options.dialect);
        machine.host.get::<io::Streams>().default_encoding =
            options.encoding.as_deref().and_then(Encoding::named);
        let flags = machine.host.get::<Flags>();
        flags.arguments.clone_from(&options.arguments);
        flags.quiet = options.quiet;
        let settings = options.native_settings();
        machine.host.get::<explain::Asked>().1 = settings;
        if options.verify_modes {
            modes::enable_verification(&mut machine);
        } else if options.tier != Tier::Bytecode {
            ronri_native::attach(&mut machine, settings);
        }
        machine.set_collector_stress(options.collector_stress);
        Ok(Engine { machine })
    }

    /// A handle by which another thread can stop the running goal.
    pub fn interrupter(&self) -> Interrupter {
        self.machine.interrupter()
    }

    /// Loads files, runs each goal once, and then runs the program's main goal or else `toplevel`.
    /// Gives the exit status: that of `halt/1`, 1 after a failure or 2 after an exception.
    pub fn run(&mut self, files: &[String], goals: &[String], toplevel: &str) -> i32 {
        self.command(|m| {
            let arguments = [atoms(m, files)?, atoms(m, goals)?, m.term(toplevel)?];
            m.compound("$command", &arguments)
        })
    }

    /// Loads files and runs their unit tests. Gives 0 if all passed and loading gave no error.
    pub fn test(&mut self, files: &[String]) -> i32 {
        self.command(|m| atoms(m, files).and_then(|files| m.compound("$test_command", &[files])))
    }

    /// Reports the faults in files without running them. Gives 0 if there are none.
    pub fn check(&mut self, files: &[String]) -> i32 {
        self.command(|m| atoms(m, files).and_then(|files| m.compound("$check_command", &[files])))
    }

    /// Prints the modes of the predicates in files without running them. Gives 0 if it could.
    pub fn modes(&mut self, files: &[String], request: &ModeRequest) -> i32 {
        self.command(|m| {
            let [files, entries, goals] =
                [files, &request.entries, &request.goals].map(|texts| atoms(m, texts));
            let arguments =
                [files?, entries?, goals?, m.term(request.algorithm.name())?, m.term(request.json)?];
            m.compound("$modes_command", &arguments)
        })
    }

    /// Prints how a predicate in files is compiled, without running them. Gives 0 if it could.
    pub fn explain(&mut self, files: &[String], request: &ExplainRequest) -> i32 {
        self.machine.host.get::<explain::Asked>().0 = request.clone();
        self.command(|m| {
            let arguments =
                [atoms(m, files)?, atoms(m, &request.entries)?, m.term(request.predicate.as_str())?];
            m.compound("$explain_command", &arguments)
        })
    }

    fn command(&mut self, goal: impl FnOnce(&mut Machine) -> Result<Cell>) -> i32 {
        let status = self.solve(goal).unwrap_or(0);
        modes::stop_verifying(&mut self.machine);
        let status = self.solve(|m| m.term("$run_at_halt")).unwrap_or(status);
        os::delete_temporaries(&mut self.machine);
        // Output that was lost is a failure, whatever the program thought.
        if io::flush_all(&mut self.machine) || status != 0 { status } else { 1 }
    }

    /// Runs a goal of the system, and gives an exit status unless it succeeds.
    fn solve(&mut self, goal: impl FnOnce(&mut Machine) -> Result<Cell>) -> Option<i32> {
        let m = &mut *self.machine;
        let ball = match goal(m).map(|goal| m.solve(atom::SYSTEM, goal)) {
            Ok(Ending::True) => return None,
            Ok(Ending::False) => return Some(1),
            Ok(Ending::Halt(status)) => return Some(status),
            Ok(Ending::Error(ball)) => m.heap.load(&ball),
            Err(error) => Err(error),
        };
        // The system's goals print their own errors, so this one arose in printing another.
        let ball = ball.unwrap_or_else(|error| m.error_term(&error, None));
        let text = format!("error: {}\n", term_text(m, ball, true));
        io::write_text(m, io::StreamId::ERROR, &text).ok();
        Some(UNCAUGHT)
    }
}

fn atoms(m: &mut Machine, texts: &[String]) -> Result<Cell> {
    m.term(texts.iter().map(String::as_str).collect::<Vec<_>>())
}
