//! The tests of the command, through the built binary.

mod analyze;
mod bare;
mod explain;
mod files;
mod formats;
mod help;
mod lectures;
#[cfg(target_os = "linux")]
mod limits;
mod pictures;
mod sandbox;
mod streams;
#[cfg(target_os = "linux")]
mod system;
mod unsupported;
mod weights;
