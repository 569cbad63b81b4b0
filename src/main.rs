//! The `ronri` command.

mod arguments;

use arguments::{Action, Invocation};
use ronri::Engine;

fn main() {
    let Invocation { options, action } = arguments::parse(std::env::args_os().collect());
    let mut engine = Engine::new(&options).unwrap_or_else(|error| {
        eprintln!("error: cannot start with a stack limit of {} bytes: {error}", options.stack_limit);
        std::process::exit(2)
    });
    let interrupter = engine.interrupter();
    // Without the handler Ctrl-C ends the process, which is no reason not to run.
    ctrlc::set_handler(move || interrupter.interrupt()).ok();
    // Leaving from here spares a large program the time that it takes to free.
    std::process::exit(match action {
        Action::Run { files, goals, toplevel } => engine.run(&files, &goals, &toplevel),
        Action::Test(files) => engine.test(&files),
        Action::Check(files) => engine.check(&files),
        Action::Explain(files, request) => engine.explain(&files, &request),
        Action::Modes(files, request) => engine.modes(&files, &request),
    })
}
