//! The tests of the command, through the built binary.

mod bare;
mod files;
mod formats;
mod sandbox;
mod streams;
#[cfg(target_os = "linux")]
mod system;
