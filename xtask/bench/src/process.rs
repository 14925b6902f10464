//! Whole processes: our command against another, from a file to a pipe.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, mem};

use anyhow::{Context, Result, ensure};
use tempfile::NamedTempFile;

use crate::race::Runner;

/// A program, and its arguments to encode and to decode standard input.
struct Process {
    program: PathBuf,
    arguments: [&'static [&'static str]; 2],
    input: NamedTempFile,
    streams: Vec<Vec<u8>>,
    decoded: Vec<u8>,
    working: Duration,
}

pub fn build(
    program: impl Into<PathBuf>,
    arguments: [&'static [&'static str]; 2],
) -> Result<Box<dyn Runner>> {
    let (streams, decoded, working) = Default::default();
    let (program, input) = (program.into(), NamedTempFile::new()?);
    Ok(Box::new(Process { program, arguments, input, streams, decoded, working }))
}

/// Builds the `codecs` command, and runs it with `arguments` to encode.
pub fn ours(arguments: &'static [&'static str]) -> Result<Box<dyn Runner>> {
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let target = env::var_os("CARGO_TARGET_DIR").map_or(workspace.join("target"), PathBuf::from);
    let status = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["build", "--release", "--package", "entropy-codecs-cli", "--manifest-path"])
        .arg(workspace.join("Cargo.toml"))
        .status()?;
    ensure!(status.success(), "cannot build the command");
    build(target.join("release/codecs"), [arguments, &["decompress"]])
}

impl Process {
    fn run(&mut self, direction: usize, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        fs::write(&self.input, input)?;
        output.clear();
        let mut command = Command::new(&self.program);
        command.args(self.arguments[direction]).stdin(self.input.reopen()?).stdout(Stdio::piped());
        let start = Instant::now();
        let mut child =
            command.spawn().with_context(|| format!("cannot run {}", self.program.display()))?;
        child.stdout.take().context("it is piped")?.read_to_end(output)?;
        ensure!(child.wait()?.success(), "{} failed", self.program.display());
        self.working += start.elapsed();
        Ok(())
    }
}

impl Runner for Process {
    fn take_own_time(&mut self) -> Option<Duration> {
        Some(mem::take(&mut self.working))
    }

    fn encode(&mut self, pieces: &[&[u8]]) -> Result<usize> {
        let mut streams = mem::take(&mut self.streams);
        streams.resize(pieces.len(), Vec::new());
        pieces
            .iter()
            .zip(&mut streams)
            .try_for_each(|(piece, stream)| self.run(0, piece, stream))?;
        self.streams = streams;
        Ok(self.streams.iter().map(Vec::len).sum())
    }

    fn decode(&mut self, pieces: &mut [&mut [u8]]) -> Result<()> {
        let (streams, mut decoded) = (mem::take(&mut self.streams), mem::take(&mut self.decoded));
        for (piece, stream) in pieces.iter_mut().zip(&streams) {
            self.run(1, stream, &mut decoded)?;
            ensure!(decoded.len() == piece.len(), "{} bytes came back", decoded.len());
            piece.copy_from_slice(&decoded);
        }
        (self.streams, self.decoded) = (streams, decoded);
        Ok(())
    }
}
