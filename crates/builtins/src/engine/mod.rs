//! Built-ins that steer the machine: control, the database, solutions and mutable state.
