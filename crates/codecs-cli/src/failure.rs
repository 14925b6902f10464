//! What went wrong with which file, in one line.

use std::io::{self, Write};
use std::path::Path;

/// A file's name as it is shown: on one line, whatever bytes it has.
#[derive(Clone, Debug)]
pub(crate) struct Name(pub(crate) String);

impl Name {
    pub(crate) fn of(path: &Path) -> Self {
        match path.to_str() {
            Some(text) if !text.is_empty() && !text.contains(char::is_control) => Self(text.into()),
            _ => Self(format!("{path:?}")),
        }
    }

    pub(crate) fn failed(&self, error: io::Error) -> Failure {
        Failure { name: self.clone(), error }
    }

    pub(crate) fn warn(&self, warning: &str) {
        self.refused(format!("warning: {warning}")).report();
    }

    pub(crate) fn refused(&self, reason: impl Into<String>) -> Failure {
        self.failed(io::Error::other(reason.into()))
    }
}

#[derive(Debug)]
pub(crate) struct Failure {
    name: Name,
    error: io::Error,
}

impl Failure {
    /// Whether the reader of the output has had enough, as `head` does.
    pub(crate) fn is_closed_pipe(&self) -> bool {
        self.error.kind() == io::ErrorKind::BrokenPipe
    }

    pub(crate) fn report(&self) {
        let message = self.error.to_string();
        let message = message.split(" (os error").next().unwrap_or_default();
        // If standard error is gone too, the exit status is all that is left.
        let _ = writeln!(io::stderr(), "codecs: {}: {message}", self.name.0);
    }
}
