//! The normal form of a clause, shared by both tiers.
