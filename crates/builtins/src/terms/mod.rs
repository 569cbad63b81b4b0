//! Built-ins that inspect, compare, sort and evaluate terms.
