//! The `codecs` command: arguments, files and rendering. The algorithms are in the library.

#![forbid(unsafe_code)]

mod analyze;
mod arguments;
mod bare;
mod canvas;
mod convert;
mod copy;
mod encoding;
mod explain;
mod failure;
mod format;
mod info;
mod input;
mod numbers;
mod output;
mod picture;
mod size;
mod symbol;
mod table;
mod temporary;
mod weights;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use arguments::Command;
use failure::Failure;
use output::Output;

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
        Command::Analyze(arguments) => went_well(analyze::run(&arguments)),
        Command::Explain(arguments) => went_well(explain::run(&arguments)),
        Command::Completions { shell } => {
            went_well(print(arguments::completions(shell).trim_end()))
        }
    };
    if all_went_well { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Does `job` for each file, or for standard input if there is none, and returns
/// whether all went well. One failure does not stop the rest.
fn for_each_file(files: &[PathBuf], mut job: impl FnMut(&Path) -> Result<(), Failure>) -> bool {
    let standard_input = [PathBuf::from(arguments::STANDARD_STREAM)];
    let mut all_went_well = true;
    for path in if files.is_empty() { &standard_input } else { files } {
        all_went_well &= went_well(job(path));
    }
    all_went_well
}

/// Reports a failure, unless it is only that the reader of the output has had enough.
fn went_well(outcome: Result<(), Failure>) -> bool {
    let failure = outcome.err().filter(|failure| !failure.is_closed_pipe());
    failure.inspect(Failure::report).is_none()
}

/// Writes `text` and a line end to standard output.
fn print(text: &str) -> Result<(), Failure> {
    let mut output = Output::standard()?;
    writeln!(output, "{text}").map_err(|error| output.name.failed(error))
}
