//! Calls of C, Fortran, COBOL and PL/I routines.
