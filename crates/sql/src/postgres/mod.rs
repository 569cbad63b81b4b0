//! A PostgreSQL client that blocks, can be interrupted, and fetches rows in batches.

mod formats;
mod login;
mod session;
mod settings;
mod socket;
mod tls;
mod wire;

pub use session::{Fetch, Session};
pub use settings::Settings;
