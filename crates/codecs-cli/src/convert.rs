//! `compress`, `decompress` and `test`.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use codecs::deflate::{Deflate, GzipWriter, TRAILING_JUNK, Wrapper};
use codecs::frame::{self, Options};
use codecs::lz::lzw::{Dialect, Lzw};
use codecs::stream::{Resumable, StreamCodec};
use codecs::{Level, Limit};

use crate::arguments::{Compress, Decompress, Files, STANDARD_STREAM, Test, exit_for_usage};
use crate::copy::{buffered, copy, copy_through, decoding_failed};
use crate::failure::{Failure, Name};
use crate::for_each_file;
use crate::format::Format;
use crate::input::Input;
use crate::output::Output;
use crate::size::ByteRange;

/// After a seek, the frame's threads work on as many blocks as one read asks for.
const RANGE_READ_LEN: usize = 4 << 20;

pub(crate) fn compress(arguments: &Compress) -> bool {
    let Compress { method, level, format, files, .. } = arguments;
    let options =
        files.resources.options().with_method(method.unwrap_or_default()).with_level(level.0);
    let to_standard_output =
        files.paths.iter().filter(|path| files.stdout || *path == Path::new(STANDARD_STREAM));
    if *format == Format::Z && to_standard_output.count() > 1 {
        exit_for_usage(
            "--format Z writes one FILE to standard output, since .Z files cannot be joined",
        );
    }
    let derive = |path: &Path| {
        if Format::of_name(path) == Some(*format) && !files.force {
            return Err(
                Name::of(path).refused("is named as if compressed already; use -f to do it again")
            );
        }
        Ok(path.with_added_extension(format.extension()))
    };
    convert_each(files, derive, |input, output| {
        let (from, to) = (input.name.clone(), output.name.clone());
        output.allow_binary().map_err(|error| to.failed(error))?;
        match format {
            Format::Cdz => {
                let mut writer = frame::Writer::new(output, options);
                copy(buffered(input), |error| from.failed(error), &mut writer, &to)?;
                writer.finish().map(drop).map_err(|error| to.failed(error))
            }
            Format::Gz => {
                let mut writer = GzipWriter::new(output, level.0, options.threads());
                copy(buffered(input), |error| from.failed(error), &mut writer, &to)?;
                writer.finish().map(drop).map_err(|error| to.failed(error))
            }
            Format::Z => {
                copy_through(Lzw::new(Dialect::COMPRESS).encoder(), input, &from, output, &to)
                    .map(drop)
            }
        }
    })
}

pub(crate) fn decompress(arguments: &Decompress) -> bool {
    let Decompress { max_output, range, files } = arguments;
    let limit = max_output.map_or(Limit::NONE, Limit::new);
    convert_each(files, Format::without_extension, |input, output| {
        let (options, to) = (files.resources.options(), output.name.clone());
        match range {
            None => decode_all(input, limit, options, output, &to),
            Some(range) => decode_range(input, *range, limit, options, output),
        }
    })
}

pub(crate) fn test(arguments: &Test) -> bool {
    for_each_file(&arguments.paths, |path| {
        let mut input = Input::open(path)?;
        input.show_progress();
        let name = input.name.clone();
        decode_all(&mut input, Limit::NONE, arguments.resources.options(), &mut io::sink(), &name)
    })
}

fn decode_all(
    input: &mut Input,
    limit: Limit,
    options: Options,
    output: &mut impl Write,
    to: &Name,
) -> Result<(), Failure> {
    let from = input.name.clone();
    let warnings = match Format::of_data(input)? {
        Format::Cdz => {
            let reader = frame::Reader::with_options(input, limit, options);
            return copy(reader, |error| decoding_failed(&from, error), output, to);
        }
        Format::Gz => {
            let decoder = Deflate::new(Wrapper::Gzip, Level::default()).decoder().with_limit(limit);
            copy_through(decoder, &mut *input, &from, output, to)?
        }
        Format::Z => {
            let decoder = Lzw::new(Dialect::COMPRESS).decoder().with_limit(limit);
            copy_through(decoder, &mut *input, &from, output, to)?
        }
    };
    warnings.iter().for_each(|warning| from.warn(warning));
    input.has_unused_data = warnings.contains(&TRAILING_JUNK.to_string());
    Ok(())
}

fn decode_range(
    input: &mut Input,
    ByteRange { start, end }: ByteRange,
    limit: Limit,
    options: Options,
    output: &mut Output,
) -> Result<(), Failure> {
    let (from, to) = (input.name.clone(), output.name.clone());
    Format::of_data(input)?.require_frame(&from, "--range")?;
    let read_failed = |error| decoding_failed(&from, error);
    let mut reader = frame::Reader::with_options(input, limit, options);
    reader.seek(SeekFrom::Start(start)).map_err(read_failed)?;
    let wanted = BufReader::with_capacity(RANGE_READ_LEN, (&mut reader).take(end - start));
    copy(wanted, read_failed, output, &to)?;
    if start > 0 && reader.stream_position().map_err(read_failed)? == start {
        let len = reader.seek(SeekFrom::End(0)).map_err(read_failed)?;
        if start > len {
            return Err(from
                .refused(format!("the range starts at {start}, and there are only {len} bytes")));
        }
    }
    Ok(())
}

/// Opens each input and its output, and commits the output if `convert` succeeds.
fn convert_each(
    files: &Files,
    derive: impl Fn(&Path) -> Result<PathBuf, Failure>,
    convert: impl Fn(&mut Input, &mut Output) -> Result<(), Failure>,
) -> bool {
    for_each_file(&files.paths, |path| {
        let mut input = Input::open(path)?;
        let mut output = Output::open(&input, files.destination(), &derive)?;
        if !files.quiet && !output.is_terminal() {
            input.show_progress();
        }
        convert(&mut input, &mut output)?;
        input.hide_progress();
        if files.rm { output.commit_in_place_of(&input) } else { output.commit() }
    })
}
