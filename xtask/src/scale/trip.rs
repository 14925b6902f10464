//! One round trip through pipes, with each side under GNU time.

use std::io::{Read, Write};
use std::ops::Range;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;

use anyhow::{Context, Result, bail, ensure};

use super::data::Kind;

#[derive(Clone, Copy)]
pub(super) struct Cost {
    /// In the process and in the kernel, on all threads.
    pub(super) seconds: f64,
    /// The most that was resident.
    pub(super) kibibytes: u64,
}

pub(super) struct Trip<'a> {
    pub(super) program: &'a Path,
    /// Those that encode.
    pub(super) arguments: &'static str,
    pub(super) kind: Kind,
}

impl Trip<'_> {
    /// Sends `len` bytes, and checks that all of them, or just `part`, come back. Returns the
    /// costs of encoding and decoding.
    pub(super) fn run(&self, len: u64, part: Option<Range<u64>>) -> Result<[Cost; 2]> {
        let mut decoding = match self.arguments.strip_prefix("encode") {
            Some(format) => format!("decode{}", format.trim_end_matches(" -1")),
            None => "decompress -T2".into(),
        };
        decoding.extend(part.iter().map(|part| format!(" --range {part:?}")));
        let mut encoder = self.start(self.arguments, Stdio::piped())?;
        let mut decoder =
            self.start(&decoding, encoder.stdout.take().context("no pipe")?.into())?;
        let (mut input, output) =
            encoder.stdin.take().zip(decoder.stdout.take()).context("no pipe")?;

        let is_right = thread::scope(|scope| {
            // A failure shows in the exit status, and a part ends the pipes early.
            scope.spawn(move || self.kind.pieces(0..len).try_for_each(|it| input.write_all(it)));
            yields(output, self.kind.pieces(part.unwrap_or(0..len)))
        });
        let [encoding, decoding] = [encoder, decoder].map(cost);
        let failed = || format!("`{}` fails on {len} bytes", self.arguments);
        let costs = [encoding.with_context(failed)?, decoding.with_context(failed)?];
        ensure!(is_right, "{}: other data comes back", failed());
        Ok(costs)
    }

    fn start(&self, arguments: &str, input: Stdio) -> Result<Child> {
        Command::new("time")
            .args(["-f", "%U %S %M"])
            .arg(self.program)
            .args(arguments.split(' '))
            .stdin(input)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .context("cannot run GNU time")
    }
}

fn yields<'a>(mut output: impl Read, mut pieces: impl Iterator<Item = &'a [u8]>) -> bool {
    let mut buffer = Vec::new();
    let are_equal = pieces.all(|piece| {
        buffer.resize(piece.len(), 0);
        output.read_exact(&mut buffer).is_ok() && buffer == piece
    });
    are_equal && output.read(&mut [0]).is_ok_and(|len| len == 0)
}

fn cost(child: Child) -> Result<Cost> {
    let output = child.wait_with_output()?;
    let report = String::from_utf8_lossy(&output.stderr);
    match report.split_whitespace().collect::<Vec<_>>()[..] {
        [user, system, peak] if output.status.success() => Ok(Cost {
            seconds: user.parse::<f64>()? + system.parse::<f64>()?,
            kibibytes: peak.parse()?,
        }),
        _ => bail!("{}", report.trim()),
    }
}
