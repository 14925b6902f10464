//! Running a coder in one call and in pieces, and data to run it on.

use proptest::prelude::*;
use rle::stream::{Feed, Quirk, Resumable, Status};
use rle::{Error, ErrorKind, Limit};

#[derive(Debug, PartialEq)]
pub(crate) struct Outcome {
    pub(crate) output: Vec<u8>,
    /// The bytes read, or the fault and its offset.
    pub(crate) verdict: Result<usize, (ErrorKind, u64)>,
    pub(crate) quirks: Vec<Quirk>,
}

fn fault(error: &Error) -> (ErrorKind, u64) {
    (error.kind(), error.offset().expect("an offset"))
}

/// What `coder` makes of `input`, which must be the same in one call and in small steps.
#[track_caller]
pub(crate) fn outcome(mut coder: impl Resumable, input: &[u8]) -> Outcome {
    let mut output = Vec::new();
    let verdict = coder.run(input, &mut output, Limit::NONE).map_err(|error| fault(&error));
    let whole = Outcome { output, verdict, quirks: coder.tolerated().to_vec() };
    for sizes in [(1, 1), (7, 5), (700, 900)] {
        coder.reset();
        assert_eq!(in_steps(&mut coder, input, sizes), whole, "in {sizes:?}");
    }
    whole
}

fn in_steps(coder: &mut impl Resumable, input: &[u8], (more, room): (usize, usize)) -> Outcome {
    let (mut output, mut read, mut buffer) = (Vec::new(), 0, vec![0; room]);
    loop {
        let feed = if read == input.len() { Feed::End } else { Feed::More };
        let progress = coder.step(&input[read..input.len().min(read + more)], &mut buffer, feed);
        output.extend(&buffer[..progress.written]);
        read += progress.read;
        if matches!(progress.status, Ok(Status::Done) | Err(_)) {
            let verdict = progress.status.map(|_| read).map_err(|error| fault(&error));
            return Outcome { output, verdict, quirks: coder.tolerated().to_vec() };
        }
    }
}

/// Checks that all of `input` is read, with just these `quirks`.
#[track_caller]
pub(crate) fn check(coder: impl Resumable, input: &[u8], output: &[u8], quirks: &[Quirk]) {
    let expected =
        Outcome { output: output.into(), verdict: Ok(input.len()), quirks: quirks.into() };
    assert_eq!(outcome(coder, input), expected);
}

/// Stretches below `values` that repeat 1 to 4 bytes or nothing, with lengths around those at
/// which a packet is full.
pub(crate) fn stretches(values: u16) -> impl Strategy<Value = Vec<u8>> {
    let byte = (0..values).prop_map(|value| value as u8);
    let len =
        prop_oneof![4 => 1..14usize, 1 => 60..68usize, 1 => 124..134usize, 1 => 250..520usize];
    let period = prop_oneof![3 => 1..5usize, 1 => Just(61)];
    let stretch = (period.prop_flat_map(move |len| prop::collection::vec(byte.clone(), len)), len)
        .prop_map(|(period, len)| period.into_iter().cycle().take(len).collect::<Vec<u8>>());
    prop::collection::vec(stretch, 0..25).prop_map(|stretches| stretches.concat())
}
