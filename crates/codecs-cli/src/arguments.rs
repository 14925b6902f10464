//! The command line.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, CommandFactory, FromArgMatches, Parser};
use clap_complete::Shell;
use codecs::Threads;
use codecs::frame::{Method, Options};
use codecs::{Level, registry};

use crate::analyze::Analyze;
use crate::bare::{Decode, Encode};
use crate::explain::Explain;
use crate::format::Format;
use crate::output::Destination;
use crate::size::{self, ByteRange};

/// The file name that stands for standard input or output.
pub(crate) const STANDARD_STREAM: &str = "-";

/// Fast lossless compression, on every core
#[derive(Parser)]
#[command(name = "codecs", version, args_override_self = true)]
// Only the chosen command's options are built, which shortens every start. The price is that a
// doc comment on a struct of options would replace its command's summary.
#[command(defer = true)]
#[command(
    after_help = "The exit status is 0 for success, 1 for a failure and 2 for a usage error."
)]
pub(crate) enum Command {
    /// Compress each FILE to FILE.cdz, or another format
    Compress(Compress),
    /// Restore each FILE from FILE.cdz, FILE.gz or FILE.Z
    Decompress(Decompress),
    /// Check that compressed files are whole, and print nothing if they are
    Test(Test),
    /// Show the sizes and methods of compressed files, from their headers
    Info(Info),
    /// Write a bare stream, such as the LZW data of a GIF or of a PDF object
    Encode(Encode),
    /// Read a bare stream
    Decode(Decode),
    /// Try every codec on a file, and name the smallest and the fastest
    Analyze(Analyze),
    /// Show an algorithm's steps on a text, as a lecture would
    Explain(Box<Explain>),
    /// Print the script with which a shell completes this command
    #[command(after_help = "For example, in ~/.bashrc: source <(codecs completions bash)")]
    Completions {
        /// The shell that is to read it
        #[arg(ignore_case = true)]
        shell: Shell,
    },
}

#[derive(Args)]
pub(crate) struct Compress {
    #[arg(short, long, value_parser = method_parser())]
    #[arg(help = format!("How to code the blocks of a .cdz file [default: {}]", Method::default()))]
    pub(crate) method: Option<Method>,
    #[command(flatten)]
    pub(crate) level: LevelFlags,
    /// The container to write
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    pub(crate) format: Format,
    /// Decompress instead, as `tar -I` asks
    #[arg(short, long)]
    pub(crate) decompress: bool,
    #[command(flatten)]
    pub(crate) files: Files,
}

#[derive(Args)]
pub(crate) struct Decompress {
    /// Fail rather than write more than SIZE for a file, such as 500M or 2GiB
    #[arg(long, value_name = "SIZE", value_parser = size::parse)]
    pub(crate) max_output: Option<u64>,
    /// Decode just the bytes from START up to END, either of which may be left out
    #[arg(long, value_name = "START..END", conflicts_with = "rm")]
    pub(crate) range: Option<ByteRange>,
    #[command(flatten)]
    pub(crate) files: Files,
}

impl From<Files> for Decompress {
    fn from(files: Files) -> Self {
        Self { max_output: None, range: None, files }
    }
}

#[derive(Args)]
pub(crate) struct Test {
    #[command(flatten)]
    pub(crate) resources: Resources,
    /// The files to check; with none, or -, standard input
    #[arg(value_name = "FILE")]
    pub(crate) paths: Vec<PathBuf>,
}

#[derive(Args)]
pub(crate) struct Info {
    /// Print a JSON list with an object for each file
    #[arg(long)]
    pub(crate) json: bool,
    /// The files to describe; with none, or -, standard input
    #[arg(value_name = "FILE")]
    pub(crate) paths: Vec<PathBuf>,
}

// What to read and where to write.
#[derive(Args)]
pub(crate) struct Files {
    #[command(flatten)]
    pub(crate) resources: Resources,
    /// Write to standard output
    #[arg(short = 'c', long, conflicts_with = "output")]
    pub(crate) stdout: bool,
    /// Write to OUT
    #[arg(short, long, value_name = "OUT")]
    pub(crate) output: Option<PathBuf>,
    /// Overwrite files, and allow binary data on a terminal
    #[arg(short, long)]
    pub(crate) force: bool,
    /// Remove each FILE once its output is safely on disk
    #[arg(long, overrides_with = "keep")]
    pub(crate) rm: bool,
    /// Show no progress bar
    #[arg(short, long)]
    pub(crate) quiet: bool,
    /// Keep each FILE, which is the default
    #[arg(short, long)]
    keep: bool,
    /// The files to read; with none, or -, standard input
    #[arg(value_name = "FILE")]
    pub(crate) paths: Vec<PathBuf>,
}

impl Files {
    pub(crate) fn destination(&self) -> Destination<'_> {
        let path = self.output.as_deref().or(self.stdout.then_some(Path::new(STANDARD_STREAM)));
        Destination { path, force: self.force }
    }
}

#[derive(Args)]
pub(crate) struct Resources {
    /// Use at most N threads; 0 is one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    threads: usize,
    /// When decoding, refuse a model larger than SIZE; each thread has its own
    #[arg(long, value_name = "SIZE", value_parser = size::parse, default_value = "512M")]
    max_memory: u64,
}

impl Resources {
    pub(crate) fn options(&self) -> Options {
        Options::new().with_threads(Threads::new(self.threads)).with_memory_limit(self.max_memory)
    }
}

fn method_parser() -> impl TypedValueParser<Value = Method> {
    let entries = Method::all().filter_map(|method| registry::find(method.name()));
    let values = entries.map(|entry| PossibleValue::new(entry.name()).help(entry.summary()));
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Method>())
}

/// `-1` to `-9`, of which the last one counts.
pub(crate) struct LevelFlags(pub(crate) Level);

const LEVELS: [&str; 9] = ["1", "2", "3", "4", "5", "6", "7", "8", "9"];

impl Args for LevelFlags {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(LEVELS.iter().zip('1'..).map(|(&id, digit)| {
            let flag =
                Arg::new(id).short(digit).action(ArgAction::SetTrue).overrides_with_all(LEVELS);
            match digit {
                '1' => flag.long("fast").help("The fastest level; -2 to -8 lie between"),
                '9' => {
                    flag.long("best").help("The smallest level; some methods are the same at all")
                }
                _ => flag.hide(true),
            }
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for LevelFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = (1..).zip(LEVELS).find(|(_, id)| matches.get_flag(id));
        Ok(Self(given.and_then(|(level, _)| Level::new(level).ok()).unwrap_or_default()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

/// The command, or an exit with status 2.
pub(crate) fn parse() -> Command {
    let command = Command::parse();
    if let Some(conflict) = conflict(&command) {
        exit_for_usage(conflict);
    }
    command
}

pub(crate) fn completions(shell: Shell) -> String {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Command::command(), "codecs", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}

/// Exits with status 2, as for any other fault in the command line.
pub(crate) fn exit_for_usage(fault: impl Display) -> ! {
    clap::Error::raw(ErrorKind::ArgumentConflict, format!("{fault}\n")).exit()
}

fn conflict(command: &Command) -> Option<&'static str> {
    let (files, range) = match command {
        Command::Compress(Compress { method: Some(method), format, .. })
            if !format.takes(*method) =>
        {
            return Some("--method is for --format cdz; the other formats have one method each");
        }
        Command::Compress(Compress { files, .. }) => (files, &None),
        Command::Decompress(Decompress { files, range, .. }) => (files, range),
        _ => return None,
    };
    let names_a_file = files.paths.iter().any(|path| path.as_os_str() != STANDARD_STREAM);
    match files.output {
        Some(_) if files.paths.len() > 1 => {
            Some("--output takes one FILE; use --stdout to join several")
        }
        None if range.is_some() && names_a_file && !files.stdout => Some(
            "--range needs --stdout or --output, since a part must not get the name of the whole",
        ),
        _ => None,
    }
}
