//! The file that `--svg` writes.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::arguments::STANDARD_STREAM;
use crate::canvas::{Canvas, SIGNATURE};
use crate::failure::{Failure, Name};
use crate::input::Input;
use crate::print;
use crate::temporary::{Existing, Model, Temporary};

#[derive(clap::Args)]
pub(crate) struct PictureFile {
    /// Draw a picture too, in the file OUT; with -, print it in place of the text
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// Overwrite OUT even if it is no picture of this command's
    #[arg(short, long, requires = "svg")]
    force: bool,
}

impl PictureFile {
    pub(crate) fn is_wanted(&self) -> bool {
        self.svg.is_some()
    }

    /// Whether the picture takes the place of the text.
    pub(crate) fn is_printed(&self) -> bool {
        self.svg.as_deref() == Some(Path::new(STANDARD_STREAM))
    }

    /// Opens `path`, unless the picture would overwrite it.
    pub(crate) fn open_input(&self, path: &Path) -> Result<Input, Failure> {
        let input = Input::open(path)?;
        match self.existing() {
            Some(out) if Handle::from_path(out).is_ok_and(|out| out == input.handle) => {
                Err(Name::of(out).refused("is the input too; choose another output"))
            }
            _ => Ok(input),
        }
    }

    /// Fails if the picture would replace anything but an earlier one.
    pub(crate) fn check(&self) -> Result<(), Failure> {
        let Some(path) = self.existing().filter(|_| !self.force) else { return Ok(()) };
        let mut start = Vec::new();
        let read = File::open(path)
            .and_then(|file| file.take(SIGNATURE.len() as u64).read_to_end(&mut start));
        if read.is_ok() && (start.is_empty() || start == SIGNATURE.as_bytes()) {
            return Ok(());
        }
        Err(Name::of(path).refused("already exists; use -f to overwrite it"))
    }

    pub(crate) fn write(&self, picture: Canvas) -> Result<(), Failure> {
        match &self.svg {
            None => Ok(()),
            Some(_) if self.is_printed() => print(&picture.finish()),
            Some(path) => {
                save(path, &(picture.finish() + "\n")).map_err(|error| Name::of(path).failed(error))
            }
        }
    }

    fn existing(&self) -> Option<&Path> {
        self.svg.as_deref().filter(|path| !self.is_printed() && path.is_file())
    }
}

fn save(path: &Path, text: &str) -> io::Result<()> {
    let (path, replaced) = match fs::metadata(path) {
        Ok(old) if old.is_file() => (fs::canonicalize(path)?, Some(Model::Replaced(old))),
        // A device or a pipe, or a directory, which gives the error.
        Ok(_) => return fs::write(path, text),
        Err(_) => (path.to_owned(), None),
    };
    let temporary = Temporary::beside(&path, replaced)?;
    temporary.as_file().write_all(text.as_bytes())?;
    temporary.rename(&path, Existing::Replace)
}
