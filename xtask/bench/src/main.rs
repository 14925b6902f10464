//! `cargo xtask bench`: each codec beside its peers, in memory, in one process.

mod growth;
mod peers;
mod process;
mod race;
mod report;
mod stepped;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::Parser;
use codecs::Threads;
use codecs::frame::{Frame, Options};
use codecs::registry::{self, Entry};
use codecs::{Isa, Level};

use peers::{DUELS, Duel, Peer};
use race::{Ours, Runner, Score, race};
use report::Pairing;

const SMALL_INPUT: usize = 4 << 10;

/// Small inputs come from this much of a file's start, and stay in the cache.
const SMALL_INPUTS_SPAN: usize = 1 << 20;

/// The registry's name for the frame.
const FRAME: &str = "cdz";

/// Times each codec beside its peers
#[derive(Parser)]
#[command(name = "cargo xtask bench", bin_name = "cargo xtask bench")]
struct Arguments {
    /// Print one row for each codec, peer and file, as JSON
    #[arg(long)]
    json: bool,
    /// Time just this codec, which may be one that has no peer
    #[arg(long, value_name = "CODEC")]
    only: Option<String>,
    /// A folder of files to compress
    dir: PathBuf,
}

#[derive(Clone)]
struct File {
    name: String,
    data: Vec<u8>,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let entries = chosen_codecs(arguments.only.as_deref())?;
    let files = read_files(&arguments.dir)?;

    let mut rows = Vec::new();
    for entry in entries {
        let peers: Vec<&Peer> = peers_of(entry).collect();
        // A codec of images is timed on the files that can be its images.
        let is_in_rows = |file: &&File| file.data.len().is_multiple_of(entry.row_len());
        let files: Vec<File> = files.iter().filter(is_in_rows).cloned().collect();
        if files.is_empty() {
            eprintln!(
                "{} is left out: no file has whole rows of {} bytes",
                entry.name(),
                entry.row_len()
            );
        } else if arguments.json {
            if !peers.is_empty() {
                let scores = race_files(runners(entry, &[Isa::best()], &peers)?, &files, None)?;
                for (peer, theirs) in peers.iter().zip(&scores[1..]) {
                    rows.extend(report::rows(entry, peer, &files, Pairing(&scores[0], theirs)));
                }
            }
        } else if entry.name() == FRAME {
            show_threads(&files)?;
        } else {
            show_codec(entry, &peers, &files)?;
            show_duels(entry, &files)?;
            growth::show(entry, &files)?;
        }
    }
    if arguments.json {
        println!("{}", serde_json::to_string_pretty(&rows)?);
    }
    Ok(())
}

fn peers_of(entry: &Entry) -> impl Iterator<Item = &'static Peer> {
    peers::all().filter(|peer| peer.codec == entry.name())
}

fn duels_of(entry: &Entry) -> impl Iterator<Item = &'static Duel> {
    DUELS.iter().filter(|duel| duel.peer.codec == entry.name())
}

fn chosen_codecs(only: Option<&str>) -> Result<Vec<&'static Entry>> {
    let Some(name) = only else {
        let is_timed = |entry: &&Entry| {
            entry.name() == FRAME
                || growth::is_shown(entry)
                || peers_of(entry).count() + duels_of(entry).count() > 0
        };
        return Ok(registry::all().filter(is_timed).collect());
    };
    let Some(entry) = registry::find(name) else {
        let names: Vec<_> = registry::all().map(Entry::name).collect();
        bail!("there is no codec {name:?}; choose from {}", names.join(", "));
    };
    Ok(vec![entry])
}

/// The files in `dir` by name. Empty ones have no speed, and are left out.
fn read_files(dir: &Path) -> Result<Vec<File>> {
    let cannot_read = |path: &Path| format!("cannot read {}", path.display());
    let mut files = Vec::new();
    for entry in fs::read_dir(dir).with_context(|| cannot_read(dir))? {
        let entry = entry?;
        if entry.path().is_file() {
            let data = fs::read(entry.path()).with_context(|| cannot_read(&entry.path()))?;
            files.push(File { name: entry.file_name().to_string_lossy().into_owned(), data });
        }
    }
    files.retain(|file| !file.data.is_empty());
    files.sort_by(|a, b| a.name.cmp(&b.name));
    ensure!(!files.is_empty(), "{} has no file with data in it", dir.display());
    Ok(files)
}

/// Our codec on each of `isas`, and then each peer.
fn runners(entry: &Entry, isas: &[Isa], peers: &[&Peer]) -> Result<Vec<Box<dyn Runner>>> {
    let ours = isas.iter().map(|&isa| Ok(Ours::boxed(entry.codec_with(Level::default(), isa))));
    ours.chain(peers.iter().map(|peer| (peer.build)())).collect()
}

/// Each runner's scores on the files, whole or in pieces of `piece_len`.
fn race_files(
    mut runners: Vec<Box<dyn Runner>>,
    files: &[File],
    piece_len: Option<usize>,
) -> Result<Vec<Vec<Score>>> {
    let mut by_runner = vec![Vec::new(); runners.len()];
    for File { name, data } in files {
        let data = &data
            [..data.len().min(piece_len.map_or(usize::MAX, |len| SMALL_INPUTS_SPAN / len * len))];
        let scores = race(&mut runners, data, piece_len.unwrap_or(data.len()))
            .with_context(|| format!("cannot time {name}"))?;
        by_runner.iter_mut().zip(scores).for_each(|(all, score)| all.push(score));
    }
    Ok(by_runner)
}

fn show_codec(entry: &Entry, peers: &[&Peer], files: &[File]) -> Result<()> {
    if peers.is_empty() && (growth::is_shown(entry) || duels_of(entry).count() > 0) {
        return Ok(());
    }
    if peers.is_empty() {
        let scores = race_files(runners(entry, &[Isa::best()], peers)?, files, None)?;
        println!("{}, which has no peer\n\n{}\n", entry.name(), report::alone(files, &scores[0]));
        return Ok(());
    }
    let mut isas: Vec<Isa> = Isa::available().collect();
    isas.reverse();
    // PPM is slow to time, and hardly uses vectors.
    isas.truncate(if entry.name() == "ppm" { 1 } else { isas.len() });
    let whole = race_files(runners(entry, &isas, peers)?, files, None)?;
    let small_len = SMALL_INPUT.next_multiple_of(entry.row_len());
    let small = race_files(runners(entry, &isas, peers)?, files, Some(small_len))?;

    for (index, peer) in (isas.len()..).zip(peers) {
        println!("{} on {} against {}\n", entry.name(), isas[0], peer.name);
        println!("{}\n", report::by_file(files, Pairing(&whole[0], &whole[index])));
        let means = [("whole files", &whole), ("4 KiB", &small)].into_iter().flat_map(
            |(inputs, scores)| {
                let label = move |isa| format!("{isa}, {inputs}");
                isas.iter()
                    .zip(scores)
                    .map(move |(isa, ours)| (label(isa), Pairing(ours, &scores[index])))
            },
        );
        println!("{}\n", report::means(means));
    }
    Ok(())
}

fn show_duels(entry: &Entry, files: &[File]) -> Result<()> {
    for Duel { label, ours, peer } in duels_of(entry) {
        let scores = race_files(vec![ours(entry)?, (peer.build)()?], files, None)?;
        let pairing = Pairing(&scores[0], &scores[1]);
        println!("{} against {}, {label}\n", entry.name(), peer.name);
        println!("{}\n", report::by_file(files, pairing));
        println!("{}\n", report::means([(label.to_string(), pairing)].into_iter()));
    }
    Ok(())
}

/// Two threads against one. A file of one block has no use for a second thread, so the
/// files are timed joined as well.
fn show_threads(files: &[File]) -> Result<()> {
    let data = files.iter().flat_map(|file| &file.data).copied().collect();
    let files = [files, &[File { name: "all joined".into(), data }]].concat();
    let frame = |count| Frame::new(Options::new().with_threads(Threads::new(count)));
    let runners = [2, 1].map(|count| Ours::boxed(Box::new(frame(count))));
    let scores = race_files(runners.into(), &files, None)?;
    println!("{FRAME} on two threads against one\n");
    println!("{}\n", report::by_file(&files, Pairing(&scores[0], &scores[1])));
    Ok(())
}
