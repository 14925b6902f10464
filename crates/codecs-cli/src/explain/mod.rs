//! `explain`: the libraries' traces as tables, as JSON and as pictures.
//!
//! A [`Job`] is the input, read and checked. Each algorithm's module fills a [`Report`] from it.

mod adaptive;
mod algorithm;
mod arguments;
mod arith;
mod bits;
mod building;
mod draw;
mod entropy;
mod files;
mod job;
mod kraft;
mod lz;
mod lzw;
mod pbm;
mod ppm;
mod prefix;
mod rectangles;
mod report;
mod runs;
mod written;

use anyhow::Result;
use codecs::rle::textbook::{BitScheme, Scheme};

use crate::arguments::exit_for_usage;
use crate::failure::{Failure, Name};
use algorithm::Algorithm;
pub(crate) use arguments::Explain;
use job::Job;
use report::Report;

pub(crate) fn run(arguments: &Explain) -> Result<(), Failure> {
    if let Some(option) = arguments.misplaced_option() {
        exit_for_usage(format!("explain {} has no option {option}", arguments.name()));
    }
    if arguments.json && arguments.picture.is_printed() {
        exit_for_usage("--json and --svg - cannot both have standard output");
    }
    let job = Job::read(arguments)?;
    arguments.picture.check()?;
    let mut report = Report::new(arguments);
    report.notes.clone_from(&job.notes);
    explain(&job, &mut report).map_err(|error| refused(&job.name, &error))?;
    report.deliver()
}

fn explain(job: &Job, report: &mut Report) -> Result<()> {
    match job.arguments.algorithm {
        Algorithm::Entropy => entropy::explain(job, report),
        Algorithm::Kraft => kraft::explain(job, report),
        Algorithm::Prefix => prefix::given(job, report),
        Algorithm::Fixed => prefix::built(job, report, building::fixed),
        Algorithm::Shannon => prefix::built(job, report, building::shannon),
        Algorithm::Fano => prefix::built(job, report, building::fano),
        Algorithm::Huffman if job.arguments.adaptive => adaptive::explain(job, report),
        Algorithm::Huffman => prefix::built(job, report, building::huffman),
        Algorithm::Arith => arith::explain(job, report),
        Algorithm::Ppm => ppm::explain(job, report),
        Algorithm::Lzw => lzw::explain(job, report),
        Algorithm::Lz77 => lz::lz77(job, report),
        Algorithm::Lz78 => lz::lz78(job, report),
        Algorithm::Lz78Rl => lz::lz78_rl(job, report),
        Algorithm::RlePairs => runs::of_symbols(job, report, Scheme::Pairs),
        Algorithm::RleShortPairs => runs::of_symbols(job, report, Scheme::ShortPairs),
        Algorithm::RleLiterals => runs::of_symbols(job, report, Scheme::Literals),
        Algorithm::RleBinary => runs::in_binary(job, report),
        Algorithm::RleBits => runs::of_bits(job, report, BitScheme::TopBit),
        Algorithm::RleAlternating => runs::of_bits(job, report, BitScheme::Alternating),
        Algorithm::Rectangles => rectangles::explain(job, report),
    }
}

fn refused(name: &Name, error: &anyhow::Error) -> Failure {
    // A byte's offset in a library's buffer means nothing to someone who typed bits.
    name.refused(
        error.downcast_ref().map_or(error.to_string(), |it: &codecs::Error| it.message().into()),
    )
}
