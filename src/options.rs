//! Everything that can be chosen when an engine starts. Only the command reaches all of it.

use crate::{memory_cap, modes};
use ronri_builtins::access::Access;
use ronri_native::Settings;
use ronri_term::Dialect;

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
    /// The special stores that `property/2` selects, and the checks that go with them.
    Declarations,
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
    /// What the engine may not reach.
    pub denied: Vec<Access>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            stack_limit: memory_cap::default_stack_limit(),
            tier: Tier::Auto,
            warm_up: 0,
            without: Vec::new(),
            collector_stress: false,
            verify_modes: false,
            dialect: Dialect::Iso,
            encoding: None,
            quiet: false,
            arguments: Vec::new(),
            denied: Vec::new(),
        }
    }
}

impl Options {
    pub fn native_settings(&self) -> Settings {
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
