//! Machine code from the low-level graph, through Cranelift.
