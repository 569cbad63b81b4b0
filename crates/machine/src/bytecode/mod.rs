//! The bytecode tier: a plain WAM, compiled clause by clause. It is the oracle for native code.

mod compile;
mod interpret;

pub(crate) use compile::compile;
