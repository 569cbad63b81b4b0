//! Windows on an X server, reached through its socket and so with no system library.
//!
//! An engine's built-ins only change its `Desktop`. One thread makes the server show what that says, and
//! another files the server's events in it, so neither Prolog nor a window ever waits for the other.

mod desktop;
mod event;
mod keyboard;
mod listener;
mod painter;
mod predicates;
mod server;
mod session;
