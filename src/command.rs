//! The `ronri` command: what each subcommand does with an engine. None of it is part of the API.

use crate::arguments::{self, Action, Invocation};
use crate::complaint::complain;
use crate::engine::{Engine, atoms};
use crate::explain::{self, ExplainRequest};
use crate::manual;
use crate::memory_cap;
use crate::modes::{self, ModeRequest};
use crate::standalone::Built;
use ronri_builtins::syntax::term_text;
use ronri_builtins::{io, os};
use ronri_machine::{Ending, Machine};
use ronri_term::{Cell, Result, atom};

/// The exit status after an exception that nothing caught.
const UNCAUGHT: i32 = 2;

/// Runs the command on the arguments of the process, and ends the process.
pub fn main() -> ! {
    let built = Built::find().unwrap_or_else(|error| {
        complain(error);
        std::process::exit(2)
    });
    let words = built.as_ref().map_or_else(|| std::env::args_os().collect(), Built::words);
    let Invocation { mut options, mut action } = arguments::parse(words);
    if built.is_some() {
        options.arguments = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into()).collect();
        options.quiet = true;
    }
    let mut engine = Engine::start(&options).unwrap_or_else(|error| {
        let (limit, factor) = (options.stack_limit, Machine::RESERVED_PER_BYTE);
        complain(format!("cannot start with a stack limit of {limit} bytes, which needs {factor} times as much address space: {error}"));
        std::process::exit(2)
    });
    if let Some((file, goals)) = built.map(|built| built.install(&mut engine)) {
        action = Action::Run { files: vec![file], goals, toplevel: "halt".into() };
    }
    memory_cap::guard_program(&mut engine.machine);
    let interrupter = engine.interrupter();
    // Without the handler Ctrl-C ends the process, which is no reason not to run.
    ctrlc::set_handler(move || interrupter.interrupt()).ok();
    // Leaving from here spares a large program the time that it takes to free.
    std::process::exit(match action {
        Action::Run { files, goals, toplevel } => engine.run(&files, &goals, &toplevel),
        Action::Build(request) => engine.build(&request),
        Action::Completions(shell) => manual::print(manual::completions(arguments::definition(), shell)),
        Action::Man => manual::print(manual::man_page(arguments::definition())),
        Action::Test(files) => engine.test(&files),
        Action::Check(files) => engine.check(&files),
        Action::Advise { files, goals } => engine.advise(&files, &goals),
        Action::Explain(files, request) => engine.explain(&files, &request),
        Action::Modes(files, request) => engine.modes(&files, &request),
        Action::Tool(tool) => engine.run_tool(tool),
    })
}

impl Engine {
    /// Loads files, runs each goal once, and then runs the program's main goal or else `toplevel`.
    /// Gives the exit status: that of `halt/1`, 1 after a failure or 2 after an exception.
    pub(crate) fn run(&mut self, files: &[String], goals: &[String], toplevel: &str) -> i32 {
        self.command(|m| {
            let arguments = [atoms(m, files)?, atoms(m, goals)?, m.term(toplevel)?];
            m.compound("$command", &arguments)
        })
    }

    /// Loads files and runs their unit tests. Gives 0 if all passed and loading gave no error.
    pub(crate) fn test(&mut self, files: &[String]) -> i32 {
        self.command(|m| atoms(m, files).and_then(|files| m.compound("$test_command", &[files])))
    }

    /// Reports the faults in files without running them. Gives 0 if there are none.
    pub(crate) fn check(&mut self, files: &[String]) -> i32 {
        self.command(|m| atoms(m, files).and_then(|files| m.compound("$check_command", &[files])))
    }

    /// Loads files, runs each goal once, and prints the declarations that held. Gives the run's status.
    pub(crate) fn advise(&mut self, files: &[String], goals: &[String]) -> i32 {
        crate::advise::start(&mut self.machine);
        self.command(|m| {
            let arguments = [atoms(m, files)?, atoms(m, goals)?, m.term("halt")?];
            let goals = [m.term("$print_advice")?, m.compound("$command", &arguments)?];
            let goals = [m.compound("at_halt", &goals[..1])?, goals[1]];
            m.heap.compound(atom::COMMA, &goals)
        })
    }

    /// Prints the modes of the predicates in files without running them. Gives 0 if it could.
    pub(crate) fn modes(&mut self, files: &[String], request: &ModeRequest) -> i32 {
        self.command(|m| {
            let [files, entries, goals] =
                [files, &request.entries, &request.goals].map(|texts| atoms(m, texts));
            let arguments =
                [files?, entries?, goals?, m.term(request.algorithm.name())?, m.term(request.json)?];
            m.compound("$modes_command", &arguments)
        })
    }

    /// Prints how a predicate in files is compiled, without running them. Gives 0 if it could.
    pub(crate) fn explain(&mut self, files: &[String], request: &ExplainRequest) -> i32 {
        self.machine.host.get::<explain::Asked>().0 = request.clone();
        self.command(|m| {
            let arguments =
                [atoms(m, files)?, atoms(m, &request.entries)?, m.term(request.predicate.as_str())?];
            m.compound("$explain_command", &arguments)
        })
    }

    pub(crate) fn command(&mut self, goal: impl FnOnce(&mut Machine) -> Result<Cell>) -> i32 {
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
