//! Built-ins that read and write terms: the reader, the writer, operators and `format/2`.
