//! Parallel search on threads and lanes.
