//! Pictures in files and in real windows, checked pixel by pixel with programs that are not Ronri's.
#![cfg(feature = "graphics")]

mod display;
mod embedded;
mod examples;
mod files;
mod image;
mod toplevel;
mod windows;
