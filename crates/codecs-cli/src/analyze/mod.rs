//! `analyze`: what each codec makes of a file.

mod json;
mod plot;
mod text;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use codecs::ErrorKind;
use codecs::analysis::{Analysis, Measurement, Sample};
use codecs::frame::Method;
use codecs::registry::{self, Entry};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::arguments::{STANDARD_STREAM, exit_for_usage};
use crate::failure::{Failure, Name};
use crate::picture::PictureFile;
use crate::print;

/// For the whole answer, less a margin for a busy machine.
const TIME: Duration = Duration::from_secs(8);
/// The part of it in which a pipe has to end.
const TIME_TO_READ: Duration = Duration::from_secs(4);

/// A codec that saves less than about a twentieth is not worth its speed.
const USEFUL_RATIO: f64 = 1.05;

#[derive(clap::Args)]
#[command(after_help = "It takes up to about 10 seconds. A file of over 8 MiB is sampled.")]
pub(crate) struct Analyze {
    /// The file to try them on; with none, or -, standard input
    #[arg(default_value = STANDARD_STREAM, hide_default_value = true)]
    file: PathBuf,
    /// Print the rows as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: PictureFile,
    /// Show no progress bar
    #[arg(short, long)]
    quiet: bool,
}

/// All that is known of a file.
struct Findings {
    name: Name,
    /// `None` for standard input.
    path: Option<PathBuf>,
    sample: Sample,
    entropies: [f64; 4],
    analysis: Analysis,
}

type Choice<'a> = (&'static Entry, &'a Measurement);

pub(crate) fn run(arguments: &Analyze) -> Result<(), Failure> {
    if arguments.json && arguments.picture.is_printed() {
        exit_for_usage("--json and --svg - cannot both have standard output");
    }
    let findings = Findings::of(arguments)?;
    if arguments.json {
        print(&format!("{:#}", json::report(&findings)))?;
    } else if !arguments.picture.is_printed() {
        print(&text::report(&findings))?;
    }
    if arguments.picture.is_wanted() {
        arguments.picture.write(plot::size_against_speed(&findings))?;
    }
    let mut errors = findings
        .analysis
        .rows()
        .iter()
        .filter_map(|(it, outcome)| Some((it, outcome.as_ref().err()?)));
    match errors.find(|(_, error)| error.kind() == ErrorKind::Checksum) {
        Some((entry, error)) => Err(findings.name.refused(format!("{}: {error}", entry.name()))),
        None => Ok(()),
    }
}

impl Findings {
    fn of(arguments: &Analyze) -> Result<Self, Failure> {
        let mut input = arguments.picture.open_input(&arguments.file)?;
        input.refuse_terminal()?;
        arguments.picture.check()?;
        let start = Instant::now();
        let bar = if arguments.quiet { ProgressBar::hidden() } else { progress_bar() };
        let sample =
            Sample::read(&mut input, TIME_TO_READ).map_err(|error| input.name.failed(error))?;
        let entropies = sample.entropies();
        // A slow source does not take the codecs' time too.
        let time =
            TIME.saturating_sub(start.elapsed()).max(TIME - TIME_TO_READ - Duration::from_secs(1));
        let analysis = Analysis::of(&sample, registry::all(), time, |entry| {
            bar.set_position(start.elapsed().as_millis() as u64);
            bar.set_message(entry.name());
        });
        Ok(Self { name: input.name, path: input.path, sample, entropies, analysis })
    }

    fn len(&self) -> u64 {
        self.sample.source_len()
    }

    fn is_estimate(&self, measurement: &Measurement) -> bool {
        measurement.sample_len < self.len()
    }

    /// The whole file's size at so many bits for each byte.
    fn size_at(&self, entropy: f64) -> u64 {
        (entropy * self.len() as f64 / 8.0).ceil() as u64
    }

    fn bits_for_each_byte(measurement: &Measurement) -> Option<f64> {
        (measurement.sample_len > 0).then(|| 8.0 / measurement.ratio())
    }

    fn fastest(&self) -> Option<Choice<'_>> {
        self.analysis.fastest(0.0)
    }

    fn fastest_useful(&self) -> Option<Choice<'_>> {
        self.analysis.fastest(USEFUL_RATIO)
    }
}

/// It draws only on a terminal.
fn progress_bar() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {msg:20} {wide_bar} {elapsed}");
    let bar = ProgressBar::new(TIME.as_millis() as u64)
        .with_style(style.expect("the template is valid"))
        .with_message("reading")
        .with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(200));
    }
    bar
}

/// The command that runs `entry`, less the file.
fn command(entry: &Entry) -> String {
    match entry.name() {
        // The higher levels try order 1 too.
        "rans" => "codecs compress -m rans -3".into(),
        name if name.parse::<Method>().is_ok() => format!("codecs compress -m {name}"),
        "gzip" => "codecs compress --format gz".into(),
        "bmp-rle8" => format!("codecs encode bmp-rle8 --width {}", entry.row_len()),
        name => format!("codecs encode {name}"),
    }
}
