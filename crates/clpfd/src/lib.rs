//! Finite-domain constraints: the domains, the propagators and the search behind `library(clpfd)`.

mod blame;
mod domain;
mod expression;
mod fixpoint;
mod integer;
mod label;
mod notation;
mod post;
mod propagators;
mod reflect;
mod store;
