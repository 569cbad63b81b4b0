//! Pictures, windows and their events.
