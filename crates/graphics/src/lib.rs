//! Pictures, windows and their events.
//!
//! A picture term is read into a scene, which needs no machine and no font to be painted. The scene goes
//! to a PNG or SVG file, or to the threads that serve an engine's windows. Nothing is loaded or started
//! before its first use.

mod fonts;
mod hit;
mod page;
mod picture;
mod predicates;
mod raster;
mod scene;
mod shapes;
mod svg;
mod values;
mod waiting;
mod window;
