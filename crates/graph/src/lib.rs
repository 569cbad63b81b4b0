//! The low-level graph: lowering, passes, verifier and text form.
