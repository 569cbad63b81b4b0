//! Links the extensions, whose built-ins register themselves.

#[cfg(feature = "clpfd")]
use ronri_clpfd as _;
#[cfg(feature = "debug")]
use ronri_debug as _;
#[cfg(feature = "foreign")]
use ronri_foreign as _;
#[cfg(feature = "graphics")]
use ronri_graphics as _;
#[cfg(feature = "search")]
use ronri_search as _;
#[cfg(feature = "sql")]
use ronri_sql as _;
