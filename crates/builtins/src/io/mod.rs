//! Streams and the built-ins that read and write characters and bytes.
