//! The `codecs` command: arguments, files and rendering. The algorithms are in the library.

#![forbid(unsafe_code)]

mod arguments;
mod bare;
mod convert;
mod copy;
mod failure;
mod format;
mod info;
mod input;
mod output;
mod size;
mod temporary;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use arguments::Command;
use failure::Failure;

fn main() -> ExitCode {
    let all_went_well = match arguments::parse() {
        Command::Compress(arguments) if arguments.decompress => {
            convert::decompress(&arguments.files.into())
        }
        Command::Compress(arguments) => convert::compress(&arguments),
        Command::Decompress(arguments) => convert::decompress(&arguments),
        Command::Test(arguments) => convert::test(&arguments),
        Command::Info(arguments) => info::show(&arguments),
        Command::Encode(arguments) => bare::encode(&arguments),
        Command::Decode(arguments) => bare::decode(&arguments),
    };
    if all_went_well { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Does `job` for each file, or for standard input if there is none, and returns
/// whether all went well. One failure does not stop the rest.
fn for_each_file(files: &[PathBuf], mut job: impl FnMut(&Path) -> Result<(), Failure>) -> bool {
    let standard_input = [PathBuf::from(arguments::STANDARD_STREAM)];
    let mut all_went_well = true;
    for path in if files.is_empty() { &standard_input } else { files } {
        match job(path) {
            Ok(()) => {}
            Err(failure) if failure.is_closed_pipe() => {}
            Err(failure) => {
                failure.report();
                all_went_well = false;
            }
        }
    }
    all_went_well
}
