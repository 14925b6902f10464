//! The tests of the command, through the built binary.

mod bare;
mod explain;
mod files;
mod formats;
mod lectures;
mod pictures;
mod sandbox;
mod streams;
#[cfg(target_os = "linux")]
mod system;
mod weights;
