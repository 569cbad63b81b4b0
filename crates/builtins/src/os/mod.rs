//! Built-ins that reach the operating system.
