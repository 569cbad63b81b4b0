//! Loading programs: the embedded library, source files, modules, declarations, flags and messages.

mod boot;
mod clauses;
mod context;
mod declarations;
mod diagnostic;
mod excerpt;
mod flags;
mod hooks;
mod library;
mod loading;
mod manual;
mod modules;
mod passwords;
mod predicates;
mod properties;
mod query;
mod short_paths;
mod sources;
mod suggestions;
mod tables;
mod updates;

pub use boot::boot;
pub use flags::{Flags, double_quotes, set_default_dialect};
pub use library::{Export, Library, LibraryFile, can_autoload};
pub(crate) use loading::contribute;
pub use modules::{exports_of, is_system_module};
pub use suggestions::visible_predicates;
