//! Where the result goes, and the rules that keep it from destroying anything.

use std::fs::{self, File, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::arguments::STANDARD_STREAM;
use crate::failure::{Failure, Name};
use crate::input::Input;
use crate::temporary::{Existing, Model, Temporary};

/// What the command line says about the output.
#[derive(Clone, Copy)]
pub(crate) struct Destination<'a> {
    /// With none, a named input gives its name.
    pub(crate) path: Option<&'a Path>,
    pub(crate) force: bool,
}

pub(crate) struct Output {
    pub(crate) name: Name,
    sink: Sink,
    /// Whether this is a terminal that binary data must not reach.
    takes_only_text: bool,
}

enum Sink {
    /// Standard output, a pipe or a device.
    Stream(Handle),
    File {
        temporary: Temporary,
        path: PathBuf,
        existing: Existing,
    },
}

impl Output {
    pub(crate) fn standard() -> Result<Self, Failure> {
        let name = Name("standard output".into());
        let sink = Sink::Stream(Handle::stdout().map_err(|error| name.failed(error))?);
        Ok(Self { name, sink, takes_only_text: false })
    }

    /// The output for `input` at `destination`. `derive` names it if that does not.
    pub(crate) fn open(
        input: &Input,
        destination: Destination<'_>,
        derive: impl FnOnce(&Path) -> Result<PathBuf, Failure>,
    ) -> Result<Self, Failure> {
        let existing = if destination.force { Existing::Replace } else { Existing::Keep };
        let mut output = match (destination.path, &input.path) {
            (Some(path), _) if path != Path::new(STANDARD_STREAM) => {
                Self::named(path, input, existing)?
            }
            (None, Some(path)) => Self::file(derive(path)?, input, existing)?,
            _ => Self::standard()?,
        };
        if let Sink::Stream(stream) = &output.sink
            && stream.as_file().metadata().is_ok_and(|metadata| metadata.is_file())
            && *stream == input.handle
        {
            return Err(is_the_input(&output.name));
        }
        output.takes_only_text = output.is_terminal() && !destination.force;
        Ok(output)
    }

    /// A path that the user chose. It may be a device, or a link to a file.
    fn named(path: &Path, input: &Input, existing: Existing) -> Result<Self, Failure> {
        let name = Name::of(path);
        match fs::metadata(path) {
            Ok(metadata) if metadata.is_file() => {
                let stdout = Handle::stdout().ok();
                if stdout.is_some() && Handle::from_path(path).ok() == stdout {
                    return Self::standard();
                }
                let target = fs::canonicalize(path).map_err(|error| name.failed(error))?;
                Self::file_shown_as(name, target, input, existing)
            }
            Ok(metadata) if !metadata.is_dir() => {
                if is_disk(&metadata) && existing == Existing::Keep {
                    return Err(already_exists(&name));
                }
                let stream = OpenOptions::new().write(true).open(path).and_then(Handle::from_file);
                let sink = Sink::Stream(stream.map_err(|error| name.failed(error))?);
                Ok(Self { name, sink, takes_only_text: false })
            }
            _ => Self::file(path.to_owned(), input, existing),
        }
    }

    fn file(path: PathBuf, input: &Input, existing: Existing) -> Result<Self, Failure> {
        Self::file_shown_as(Name::of(&path), path, input, existing)
    }

    fn file_shown_as(
        name: Name,
        path: PathBuf,
        input: &Input,
        existing: Existing,
    ) -> Result<Self, Failure> {
        if path.is_dir() {
            return Err(name.refused("is a directory"));
        }
        if path.is_file() && Handle::from_path(&path).is_ok_and(|handle| handle == input.handle) {
            return Err(is_the_input(&name));
        }
        if existing == Existing::Keep && path.symlink_metadata().is_ok() {
            return Err(already_exists(&name));
        }
        let model = match input.file_metadata() {
            Some(input) => Some(Model::Input(input.clone())),
            None => fs::metadata(&path).ok().map(Model::Replaced),
        };
        let temporary = Temporary::beside(&path, model).map_err(|error| name.failed(error))?;
        Ok(Self { name, sink: Sink::File { temporary, path, existing }, takes_only_text: false })
    }

    fn as_file(&self) -> &File {
        match &self.sink {
            Sink::Stream(handle) => handle.as_file(),
            Sink::File { temporary, .. } => temporary.as_file(),
        }
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.as_file().is_terminal()
    }

    /// Fails if binary data must not go here.
    pub(crate) fn allow_binary(&self) -> io::Result<()> {
        if self.takes_only_text {
            return Err(io::Error::other("binary data is not written to a terminal without -f"));
        }
        Ok(())
    }

    /// Gives a file its name. Dropping the output instead leaves nothing behind.
    pub(crate) fn commit(self) -> Result<(), Failure> {
        let Sink::File { temporary, path, existing } = self.sink else { return Ok(()) };
        temporary.rename(&path, existing).map_err(|error| match error.kind() {
            io::ErrorKind::AlreadyExists => already_exists(&self.name),
            _ => self.name.failed(error),
        })
    }

    /// Commits, and removes `input` once a crash can no longer lose both.
    pub(crate) fn commit_in_place_of(self, input: &Input) -> Result<(), Failure> {
        let Sink::File { temporary, .. } = &self.sink else {
            if input.file_metadata().is_some() {
                input.name.refused("is kept, since the output is not a file").report();
            }
            return Ok(());
        };
        temporary.as_file().sync_all().map_err(|error| self.name.failed(error))?;
        let folder = File::open(temporary.folder());
        self.commit()?;
        // Not every system can open or sync a folder.
        let _ = folder.and_then(|folder| folder.sync_all());
        input.remove()
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Text has no control codes but those from bell to return, and escape.
        if self.takes_only_text
            && bytes.iter().any(|byte| matches!(byte, 0..=6 | 14..=26 | 28..=31))
        {
            self.allow_binary()?;
        }
        self.as_file().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn is_the_input(name: &Name) -> Failure {
    name.refused("is the input too; choose another output")
}

fn already_exists(name: &Name) -> Failure {
    name.refused("already exists; use -f to overwrite it")
}

#[cfg(unix)]
fn is_disk(metadata: &fs::Metadata) -> bool {
    std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type())
}

#[cfg(not(unix))]
fn is_disk(_: &fs::Metadata) -> bool {
    false
}
