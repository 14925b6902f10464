//! A file or standard input, with a progress bar.

use std::collections::VecDeque;
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use same_file::Handle;

use crate::arguments::STANDARD_STREAM;
use crate::failure::{Failure, Name};

/// Work that is over sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

pub(crate) struct Input {
    pub(crate) name: Name,
    /// `None` for standard input.
    pub(crate) path: Option<PathBuf>,
    pub(crate) handle: Handle,
    /// Whether it holds more than went into the output.
    pub(crate) has_unused_data: bool,
    metadata: Metadata,
    position: u64,
    /// What is read from the handle, and is yet to be read from this.
    peeked: VecDeque<u8>,
    progress: Progress,
}

enum Progress {
    Hidden,
    Waiting { since: Instant },
    Shown(ProgressBar),
}

impl Input {
    pub(crate) fn open(path: &Path) -> Result<Self, Failure> {
        let (name, path, handle) = if path == Path::new(STANDARD_STREAM) {
            (Name("standard input".into()), None, Handle::stdin())
        } else {
            (Name::of(path), Some(path.to_owned()), File::open(path).and_then(Handle::from_file))
        };
        let handle = handle.map_err(|error| name.failed(error))?;
        let metadata = handle.as_file().metadata().map_err(|error| name.failed(error))?;
        if metadata.is_dir() {
            return Err(name.refused("is a directory"));
        }
        Ok(Self {
            name,
            path,
            handle,
            has_unused_data: false,
            metadata,
            position: 0,
            peeked: VecDeque::new(),
            progress: Progress::Hidden,
        })
    }

    /// Nobody types compressed data, so waiting for it would look like a hang.
    pub(crate) fn refuse_terminal(&self) -> Result<(), Failure> {
        if self.handle.as_file().is_terminal() {
            return Err(self.name.refused("is a terminal; name a file or use a pipe"));
        }
        Ok(())
    }

    /// The first `len` bytes, or all if there are fewer. They are still to be read afterwards.
    pub(crate) fn peek(&mut self, len: u64) -> Result<&[u8], Failure> {
        let peeked = io::copy(&mut self.handle.as_file().take(len), &mut self.peeked);
        peeked.map_err(|error| self.name.failed(error))?;
        Ok(self.peeked.make_contiguous())
    }

    /// Shows a bar on standard error if that is a terminal and the work takes long.
    pub(crate) fn show_progress(&mut self) {
        if io::stderr().is_terminal() && !self.handle.as_file().is_terminal() {
            self.progress = Progress::Waiting { since: Instant::now() };
        }
    }

    pub(crate) fn hide_progress(&mut self) {
        self.progress = Progress::Hidden;
    }

    /// The mode and times to copy, if this is an ordinary file that was named.
    pub(crate) fn file_metadata(&self) -> Option<&Metadata> {
        (self.path.is_some() && self.metadata.is_file()).then_some(&self.metadata)
    }

    /// Removes the file, unless it is no ordinary one or holds something not yet read.
    pub(crate) fn remove(&self) -> Result<(), Failure> {
        let (Some(path), Some(before)) = (&self.path, self.file_metadata()) else { return Ok(()) };
        if self.has_unused_data {
            self.name.warn("it is kept, since the output does not have all of it");
            return Ok(());
        }
        let failed = |error| self.name.failed(error);
        if path.is_symlink() {
            return Err(self.name.refused("is a link, and is not removed"));
        }
        let now = Handle::from_path(path).map_err(failed)?;
        let stamp = |metadata: &Metadata| (metadata.len(), metadata.modified().ok());
        if now != self.handle || stamp(&now.as_file().metadata().map_err(failed)?) != stamp(before)
        {
            return Err(self.name.refused("changed while it was read, and is not removed"));
        }
        fs::remove_file(path).map_err(failed)
    }

    fn advance_to(&mut self, position: u64) {
        self.position = position;
        match &self.progress {
            Progress::Waiting { since } if since.elapsed() >= PATIENCE => {
                self.progress = Progress::Shown(self.new_bar());
            }
            Progress::Shown(bar) => bar.set_position(position),
            _ => {}
        }
    }

    fn new_bar(&self) -> ProgressBar {
        let (bar, template) = if self.metadata.is_file() {
            (
                ProgressBar::new(self.metadata.len()),
                "{msg} {wide_bar} {bytes} of {total_bytes}, {eta} left",
            )
        } else {
            (ProgressBar::no_length(), "{msg} {bytes}, {bytes_per_sec}")
        };
        bar.with_style(ProgressStyle::with_template(template).expect("the template is valid"))
            .with_message(self.name.0.clone())
            .with_position(self.position)
            .with_finish(ProgressFinish::AndClear)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = (&mut self.peeked).chain(self.handle.as_file()).read(buffer)?;
        self.advance_to(self.position + len as u64);
        Ok(len)
    }
}

/// A pipe seeks forwards by reading, which is all that a range or a summary needs.
impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match to {
            SeekFrom::Current(step @ 0..) if !self.metadata.is_file() => {
                io::copy(&mut self.take(step.unsigned_abs()), &mut io::sink())?;
            }
            _ => {
                let to = match to {
                    SeekFrom::Current(step) => SeekFrom::Current(step - self.peeked.len() as i64),
                    absolute => absolute,
                };
                let position = self.handle.as_file().seek(to)?;
                self.peeked.clear();
                self.advance_to(position);
            }
        }
        Ok(self.position)
    }
}
