//! The subcommands of the debugger and the profiler, which are goals of their libraries.

use crate::engine::Engine;
use crate::engine::atoms;
use clap::Subcommand;

#[derive(Subcommand)]
pub enum Tool {
    /// Run a goal and write a page that shows its procedure and clause boxes beside the source
    Trace {
        #[arg(value_name = "FILE", required = true)]
        files: Vec<String>,
        /// The goal to trace
        #[arg(short, value_name = "GOAL", allow_hyphen_values = true)]
        goal: String,
        /// The page to write
        #[arg(short, long, value_name = "PAGE", default_value = "run.html")]
        output: String,
        /// Stop the goal after this many ports
        #[arg(long, value_name = "PORTS", default_value = "10000")]
        #[arg(value_parser = clap::value_parser!(i64).range(1..=1_000_000))]
        limit: i64,
    },
    /// Run a goal and show the time that each predicate took
    Profile {
        #[arg(value_name = "FILE", required = true)]
        files: Vec<String>,
        /// The goal to profile
        #[arg(short, value_name = "GOAL", allow_hyphen_values = true)]
        goal: String,
        /// Write a flame graph too
        #[arg(short = 'o', long, alias = "flamegraph", value_name = "SVG")]
        flame_graph: Option<String>,
        /// Show this many predicates
        #[arg(long, value_name = "N", default_value = "25")]
        top: u32,
    },
    /// Debug for an editor, which speaks the Debug Adapter Protocol on standard input and output
    Dap,
}

impl Engine {
    /// Gives the exit status.
    pub(crate) fn run_tool(&mut self, tool: Tool) -> i32 {
        match tool {
            Tool::Trace { files, goal, output, limit } => self.command(|m| {
                let arguments = [atoms(m, &files)?, m.term(goal)?, m.term(output)?, m.term(limit)?];
                m.compound("$trace_command", &arguments)
            }),
            Tool::Profile { files, goal, flame_graph, top } => self.command(|m| {
                let pictures = atoms(m, flame_graph.as_slice())?;
                let arguments = [atoms(m, &files)?, m.term(goal)?, pictures, m.term(i64::from(top))?];
                m.compound("$profile_command", &arguments)
            }),
            Tool::Dap => {
                // The program may end by halting, and the editor is still to be told.
                let status = self.command(|m| m.term("$dap_command"));
                self.command(|m| {
                    m.term(i64::from(status)).and_then(|status| m.compound("$dap_finish", &[status]))
                })
            }
        }
    }
}
