//! An engine: one machine with the built-ins and the library.

use crate::api::Session;
use crate::options::{Options, Pass, Tier};
use crate::{explain, modes};
use ronri_builtins::load::{self, Export, Flags, Library, LibraryFile};
use ronri_builtins::{access, io};
use ronri_machine::{Interrupter, Machine};
use ronri_syntax::encoding::Encoding;
use ronri_term::{Cell, Result};

static LIBRARY: Library = include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// A Prolog system of its own, which shares nothing with any other in the process.
///
/// It can move to another thread, and many can run at once. Dropping one frees its stacks, clauses, atoms
/// and native code, and closes its files.
///
/// ```
/// let mut engine = ronri::Engine::new()?;
/// let worker = std::thread::spawn(move || engine.query("between(1, 10, _)").count());
/// assert_eq!(worker.join().unwrap(), 10);
/// # Ok::<(), ronri::Error>(())
/// ```
pub struct Engine {
    pub(crate) machine: Box<Machine>,
    pub(crate) session: Session,
}

impl std::fmt::Debug for Engine {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.debug_struct("Engine").finish_non_exhaustive()
    }
}

impl Engine {
    /// Fails if the address space for the stacks cannot be reserved.
    pub(crate) fn start(options: &Options) -> std::io::Result<Engine> {
        let mut machine = Machine::new(options.stack_limit)?;
        ronri_builtins::install(&mut machine);
        load::boot(&mut machine, LIBRARY).map_err(std::io::Error::other)?;
        machine.program.uses_declarations = !options.without.contains(&Pass::Declarations);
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
        options.denied.iter().for_each(|&denied| access::deny(&mut machine, denied));
        machine.set_collector_stress(options.collector_stress);
        Ok(Engine { session: Session::new(&machine), machine })
    }

    /// A handle by which another thread can stop the running goal.
    pub(crate) fn interrupter(&self) -> Interrupter {
        self.machine.interrupter()
    }
}

/// A list of atoms, for a goal of the system.
pub(crate) fn atoms(m: &mut Machine, texts: &[String]) -> Result<Cell> {
    m.term(texts.iter().map(String::as_str).collect::<Vec<_>>())
}
