//! Cranelift, set up for one target: turns a function under construction into relocatable bytes.

use crate::convention::{Symbol, entry_signature};
use crate::frames::{self, Frame};
use crate::object::{Object, Relocation};
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, Signature};
use cranelift_codegen::isa::{self, CallConv, OwnedTargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedRelocTarget};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use ronri_clause::Operator;
use ronri_graph::{Block, Costs, Exit, Graph, Node};

/// Cranelift's optimiser takes a third of the time to compile, and finds little in a graph that has been
/// rewritten. It gets the small graphs, and those in which it can do much.
const MAX_OPTIMISED_BLOCKS: usize = 80;

/// Whether a block divides, which the optimiser may turn into a multiplication, or computes on floats.
fn gains_much(block: &Block) -> bool {
    use Operator::{Divide, Modulo, Quotient, Remainder};
    matches!(block.exit, Exit::Arithmetic { operator: Quotient | Remainder | Divide | Modulo, .. })
        || block.nodes.iter().any(|node| matches!(node, Node::Float { .. }))
}

pub(crate) struct Backend {
    isa: OwnedTargetIsa,
    /// The same target without Cranelift's own optimiser.
    plain_isa: OwnedTargetIsa,
    optimises: bool,
    /// Whether a listing of the code is kept.
    lists: bool,
    rewrite: bool,
    context: Context,
    builder_context: FunctionBuilderContext,
}

impl Backend {
    /// A back end for this processor.
    pub fn host(rewrite: bool) -> Result<Backend, String> {
        Backend::new(cranelift_native::builder()?, rewrite)
    }

    /// A back end for the baseline of an architecture.
    pub fn named(architecture: &str, rewrite: bool) -> Result<Backend, String> {
        let target = isa::lookup_by_name(&format!("{architecture}-unknown-linux-gnu"));
        Backend::new(target.map_err(|error| error.to_string())?, rewrite)
    }

    fn new(target: isa::Builder, rewrite: bool) -> Result<Backend, String> {
        let mut flags = settings::builder();
        let verify = if cfg!(debug_assertions) { "true" } else { "false" };
        for (name, value) in [
            ("enable_verifier", verify),
            ("enable_pinned_reg", "true"),
            // Tail calls need it.
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
        ] {
            flags.set(name, value).map_err(|error| error.to_string())?;
        }
        let plain_isa =
            target.finish(settings::Flags::new(flags.clone())).map_err(|error| error.to_string())?;
        flags.set("opt_level", "speed").map_err(|error| error.to_string())?;
        let isa = target.finish(settings::Flags::new(flags)).map_err(|error| error.to_string())?;
        if !matches!(isa.name(), "x64" | "aarch64") {
            return Err(format!("no native tier for {}", isa.name()));
        }
        Ok(Backend {
            isa,
            plain_isa,
            optimises: false,
            lists: false,
            rewrite,
            context: Context::new(),
            builder_context: FunctionBuilderContext::new(),
        })
    }

    pub fn c_convention(&self) -> CallConv {
        self.isa.default_call_conv()
    }

    fn is_x86(&self) -> bool {
        self.isa.name() == "x64"
    }

    /// The convention by which to call the function that makes the shared frame. On x86-64 it is one
    /// under which no register is kept.
    pub fn entering_convention(&self) -> CallConv {
        if self.is_x86() { CallConv::Winch } else { CallConv::Tail }
    }

    /// Compiles the function that `build` makes. It returns the symbols that the function's user names index.
    pub fn assemble(
        &mut self,
        signature: Signature,
        frame: Frame,
        build: impl FnOnce(&mut FunctionBuilder) -> Vec<Symbol>,
    ) -> Result<Object, String> {
        self.context.clear();
        self.context.set_disasm(self.lists);
        self.context.func.signature = signature;
        let mut builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder_context);
        let symbols = build(&mut builder);
        builder.seal_all_blocks();
        builder.finalize(self.isa.frontend_config());
        let rewrites_frame = self.is_x86() && frame != Frame::Own;
        let names = self.context.func.params.user_named_funcs().clone();
        let compiled = self
            .context
            .compile(
                &**if self.optimises { &self.isa } else { &self.plain_isa },
                &mut ControlPlane::default(),
            )
            .map_err(|error| format!("{:?}", error.inner))?;
        let relocations = compiled.buffer.relocs().iter().map(|reloc| match reloc.target {
            FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
                let symbol = symbols[names[name].index as usize];
                Ok(Relocation {
                    offset: reloc.offset as usize,
                    kind: reloc.kind,
                    addend: reloc.addend,
                    symbol,
                })
            }
            ref other => Err(format!("unexpected relocation {other:?}")),
        });
        let places = compiled.buffer.get_srclocs_sorted().iter().filter(|place| !place.loc.is_default());
        let mut inlined: Vec<_> =
            places.map(|place| (place.start as usize, (place.loc.bits() as usize).checked_sub(1))).collect();
        inlined.dedup_by_key(|stretch| stretch.1);
        let mut object = Object {
            inlined,
            bytes: compiled.code_buffer().to_vec(),
            relocations: relocations.collect::<Result<_, _>>()?,
        };
        if rewrites_frame {
            let call_ends: Vec<_> = compiled.buffer.call_sites().map(|site| site.ret_addr as usize).collect();
            frames::share(&mut object, frame, &call_ends, compiled.buffer.alignment as usize)?;
        }
        Ok(object)
    }

    /// Optimises a graph and compiles it.
    pub fn compile(&mut self, mut graph: Graph, stress: bool) -> Result<Object, String> {
        ronri_graph::optimise(&mut graph, self.rewrite);
        self.emit(&graph, stress)
    }

    /// The optimised graph, and its machine code as text.
    pub fn listing(&mut self, mut graph: Graph) -> Result<(Graph, String), String> {
        ronri_graph::optimise(&mut graph, self.rewrite);
        self.lists = true;
        self.emit(&graph, false)?;
        Ok((graph, self.context.compiled_code().and_then(|code| code.vcode.clone()).unwrap_or_default()))
    }

    fn emit(&mut self, graph: &Graph, stress: bool) -> Result<Object, String> {
        self.optimises = graph.blocks.len() <= MAX_OPTIMISED_BLOCKS || graph.blocks.iter().any(gains_much);
        let costs = if self.is_x86() { Costs::X86_64 } else { Costs::AARCH64 };
        let convention = self.c_convention();
        self.assemble(entry_signature(graph.arity), Frame::Shared, |builder| {
            crate::emit::graph(builder, graph, convention, costs, stress)
        })
    }
}
