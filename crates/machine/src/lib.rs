//! The program, the stacks, the collector and the bytecode tier.
