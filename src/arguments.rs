//! The command line, and what it asks for.

use crate::debugging::Tool;
use crate::explain::ExplainRequest;
use crate::memory_cap;
use crate::modes::ModeRequest;
use crate::options::{Options, Pass, Tier};
use crate::standalone::BuildRequest;
use clap::{CommandFactory, Parser, Subcommand, ValueEnum, ValueHint};
use clap_complete::Shell;
use ronri_analysis::Algorithm;
use ronri_syntax::encoding::Encoding;
use ronri_term::Dialect;
use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};

pub struct Invocation {
    pub options: Options,
    pub action: Action,
}

pub enum Action {
    Run { files: Vec<String>, goals: Vec<String>, toplevel: String },
    Build(BuildRequest),
    Completions(Shell),
    Man,
    Test(Vec<String>),
    Check(Vec<String>),
    Advise { files: Vec<String>, goals: Vec<String> },
    Explain(Vec<String>, ExplainRequest),
    Modes(Vec<String>, ModeRequest),
    Tool(Tool),
}

const EXIT_STATUS: &str = "The exit status is 0 on success, 1 if a goal failed or a file could not be loaded, \
    2 after an exception or a wrong command line, 130 after Ctrl-C, and N after halt(N).";

/// A fast Prolog system with a native compiler
///
/// Loads the files, runs each -g goal, and then starts the interactive toplevel.
#[derive(Parser)]
#[command(name = "ronri", version, disable_help_subcommand = true, after_long_help = EXIT_STATUS)]
#[command(override_usage = "ronri [OPTIONS] [FILE...] [-- ARGS]\n       ronri [OPTIONS] <COMMAND> FILE...")]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    /// Prolog files to load
    #[arg(value_name = "FILE")]
    files: Vec<String>,
    /// Arguments for the program, in the flag argv
    #[arg(last = true, value_name = "ARGS")]
    arguments: Option<Vec<String>>,
    /// Run GOAL after loading; exit with 1 if it fails and 2 if it raises
    #[arg(short, value_name = "GOAL", allow_hyphen_values = true)]
    goal: Vec<String>,
    /// Run GOAL in place of the interactive toplevel, usually `halt`
    #[arg(short, value_name = "GOAL")]
    toplevel: Option<String>,
    /// Print no banner or informational messages
    #[arg(short, long, global = true)]
    quiet: bool,
    /// Memory for the stacks, in bytes or with k, m or g [default: 1g, or what ulimit allows]
    #[arg(long, alias = "stack_limit", global = true, value_name = "SIZE", value_parser = size)]
    stack_limit: Option<usize>,
    /// How predicates run
    #[arg(long, global = true, default_value = "auto")]
    tier: TierName,
    /// With --tier=native, interpret each predicate N times first
    #[arg(long, global = true, value_name = "N", default_value = "0")]
    warm_up: u32,
    /// Turn optimisations off, to measure them
    #[arg(long, global = true, value_name = "PASSES", value_delimiter = ',')]
    without: Vec<PassName>,
    /// The dialect of modules that do not choose one
    #[arg(long, global = true, default_value = "iso")]
    dialect: DialectName,
    /// Read text files in this encoding in place of detecting it
    #[arg(long, global = true, value_parser = encoding)]
    encoding: Option<String>,
    /// Collect garbage at every safe point, to test the collector
    #[arg(long, global = true)]
    gc_stress: bool,
    /// Check every inferred mode, type and determinism as the program runs; exit with 3 if one is false
    #[arg(long, global = true)]
    verify_modes: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Load files and run their plunit tests
    Test {
        #[arg(value_name = "FILE", required = true)]
        files: Vec<String>,
    },
    /// Report errors, warnings and calls to undefined predicates, without running the program
    Check {
        #[arg(value_name = "FILE", required = true)]
        files: Vec<String>,
    },
    /// Watch a run, and print the property/2 declarations that held throughout, hottest predicate first
    Advise {
        #[arg(value_name = "FILE", required = true)]
        files: Vec<String>,
        /// The goal to watch
        #[arg(short, value_name = "GOAL", allow_hyphen_values = true)]
        goal: Vec<String>,
    },
    /// Print the inferred modes, types, determinism and purity, without running the program
    Modes {
        #[arg(value_name = "FILE", required = true)]
        files: Vec<String>,
        /// A call of the program, such as 'nrev(c,f)': c is ground, f is unbound and d is anything
        #[arg(long, value_name = "HEAD")]
        entry: Vec<String>,
        /// A goal that the program may be given
        #[arg(short, value_name = "GOAL", allow_hyphen_values = true)]
        goal: Vec<String>,
        /// si1 goes top-down, si2 adds what built-ins guarantee, and bi what they demand
        #[arg(long, default_value = "bi", value_parser = algorithm)]
        algorithm: Algorithm,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    #[command(flatten)]
    Tool(Tool),
    /// Show a predicate's modes, its graph before and after rewriting, and what keeps it slow
    Explain {
        file: String,
        #[arg(value_name = "NAME/ARITY")]
        predicate: String,
        /// A call of the program, such as 'nrev(c,f)': c is ground, f is unbound and d is anything
        #[arg(long, value_name = "HEAD")]
        entry: Vec<String>,
        /// Show the machine code too
        #[arg(long)]
        code: bool,
        /// Compile for this processor
        #[arg(long, value_parser = ["x86_64", "aarch64"])]
        target: Option<String>,
        /// Print only the rewritten graphs, for Graphviz
        #[arg(long)]
        dot: bool,
    },
    /// Write one executable that holds a program and every file that it loads
    Build {
        file: String,
        /// The executable to write; by default FILE without its folder and extension
        #[arg(short, long, value_name = "PATH")]
        output: Option<PathBuf>,
        /// Run GOAL at the start; by default the program's main goal, or main
        #[arg(short, value_name = "GOAL", allow_hyphen_values = true)]
        goal: Vec<String>,
        /// Hold this file or folder too: data, or sources whose names are computed
        #[arg(long, value_name = "PATH")]
        include: Vec<PathBuf>,
    },
    /// Print a script that completes this command's words in a shell
    Completions { shell: Shell },
    /// Print the man page
    Man,
}

#[derive(Clone, Copy, ValueEnum)]
enum TierName {
    Auto,
    Bytecode,
    Native,
}

#[derive(Clone, Copy, ValueEnum)]
enum PassName {
    Modes,
    Rewrite,
    Inline,
    Declarations,
}

#[derive(Clone, Copy, ValueEnum)]
enum DialectName {
    Iso,
    Swi,
}

fn size(text: &str) -> Result<usize, &'static str> {
    let digits = text.trim_end_matches(|it: char| it.is_ascii_alphabetic());
    let shift = match text[digits.len()..].to_ascii_lowercase().as_str() {
        "" | "b" => 0,
        "k" | "kb" => 10,
        "m" | "mb" => 20,
        "g" | "gb" => 30,
        _ => return Err("the unit must be k, m or g"),
    };
    let count: usize = digits.parse().map_err(|_| "expected a whole number, as in 512m")?;
    count
        .checked_mul(1 << shift)
        .filter(|&bytes| bytes <= 1 << 42)
        .ok_or("that is more than can be addressed")
}

fn algorithm(name: &str) -> Result<Algorithm, &'static str> {
    Algorithm::named(name).ok_or("try si1, si2 or bi")
}

fn encoding(name: &str) -> Result<String, &'static str> {
    Encoding::named(name).map(Encoding::name).ok_or("try utf8, utf16le, shift_jis, euc_jp or windows_1252")
}

/// The definition of the command line, with file names offered wherever a FILE goes.
pub fn definition() -> clap::Command {
    let hint = |argument: clap::Arg| match argument.get_value_names().and_then(<[_]>::first) {
        Some(name) if name == "FILE" => argument.value_hint(ValueHint::FilePath),
        _ => argument,
    };
    Arguments::command().mut_args(hint).mut_subcommands(|subcommand| subcommand.mut_args(hint))
}

/// The index of the first word that is neither an option, an option's value nor a subcommand.
fn first_operand(words: &[OsString]) -> Option<usize> {
    let command = Arguments::command();
    let takes_value = |word: &str| {
        command.get_arguments().filter(|option| option.get_action().takes_values()).any(|option| {
            match word.strip_prefix("--") {
                Some(long) => option.get_long() == Some(long),
                None => option.get_short().is_some_and(|short| word.find(short) == Some(word.len() - 1)),
            }
        })
    };
    let mut index = 1;
    loop {
        match &*words.get(index)?.to_string_lossy() {
            "--" => return None,
            word if word.starts_with('-') => index += 1 + usize::from(takes_value(word)),
            word if command.find_subcommand(word).is_some() => return None,
            _ => return Some(index),
        }
    }
}

/// Whether a file starts with `#!`. A pipe is not opened, as that would eat it.
fn is_script(path: &Path) -> bool {
    let mut start = [0; 2];
    path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"#!"
}

fn is_source(name: &str) -> bool {
    Path::new(name).extension().is_some_and(|it| ["pl", "prolog", "pro"].iter().any(|known| it == *known))
}

/// Ends the process after printing the help, the version or what is wrong.
pub fn parse(mut words: Vec<OsString>) -> Invocation {
    // The words after a script are the script's, even those that look like options.
    if let Some(index) = first_operand(&words)
        && words.get(index + 1).is_some_and(|next| next != "--")
        && is_script(Path::new(&words[index]))
    {
        words.insert(index + 1, "--".into());
    }
    let mut given = Arguments::parse_from(words);
    let arguments = given.arguments.unwrap_or_else(|| {
        let sources = given.files.iter().skip(1).take_while(|name| is_source(name)).count();
        given.files.split_off(given.files.len().min(1 + sources))
    });
    let mut options = Options {
        stack_limit: given.stack_limit.unwrap_or_else(memory_cap::default_stack_limit),
        tier: match given.tier {
            TierName::Auto => Tier::Auto,
            TierName::Bytecode => Tier::Bytecode,
            TierName::Native => Tier::Native,
        },
        warm_up: given.warm_up,
        without: (given.without.iter())
            .map(|name| match name {
                PassName::Modes => Pass::Modes,
                PassName::Rewrite => Pass::Rewrite,
                PassName::Inline => Pass::Inline,
                PassName::Declarations => Pass::Declarations,
            })
            .collect(),
        collector_stress: given.gc_stress,
        verify_modes: given.verify_modes,
        dialect: match given.dialect {
            DialectName::Iso => Dialect::Iso,
            DialectName::Swi => Dialect::Swi,
        },
        encoding: given.encoding,
        quiet: given.quiet,
        arguments,
        denied: Vec::new(),
    };
    let action = match given.command {
        Some(Command::Build { file, output, goal, include }) => {
            Action::Build(BuildRequest { file, output, goals: goal, includes: include })
        }
        Some(Command::Completions { shell }) => Action::Completions(shell),
        Some(Command::Man) => Action::Man,
        Some(Command::Test { files }) => Action::Test(files),
        Some(Command::Check { files }) => Action::Check(files),
        Some(Command::Advise { files, goal }) => {
            (options.tier, options.verify_modes) = (Tier::Bytecode, false);
            options.without.push(Pass::Declarations);
            Action::Advise { files, goals: goal }
        }
        Some(Command::Explain { file, predicate, entry, code, target, dot }) => Action::Explain(
            vec![file],
            ExplainRequest { predicate, entries: entry, machine_code: code, target, dot },
        ),
        Some(Command::Modes { files, entry, goal, algorithm, json }) => {
            Action::Modes(files, ModeRequest { entries: entry, goals: goal, algorithm, json })
        }
        Some(Command::Tool(tool)) => Action::Tool(tool),
        None => {
            let toplevel = given.toplevel.unwrap_or_else(|| "prolog".into());
            Action::Run { files: given.files, goals: given.goal, toplevel }
        }
    };
    Invocation { options, action }
}
