//! From sequences back to bytes.
//!
//! Most literals and copies are short, so each moves a fixed number of bytes, and the next
//! one writes over the surplus.

use alloc::vec::Vec;

use entropy_core::kernel::{Kernel, Simd, dispatch};
use entropy_core::{Error, ErrorKind, Isa, Result};

use super::Sequence;

const MOVE_LEN: usize = 32;
const LITERAL_MOVE_LEN: usize = 16;

/// Beyond this, a run is worth a call of `memset`.
const LONG_RUN: usize = 512;

/// Appends the literals of `sequences`, which are those of `data`.
///
/// # Panics
/// If the sequences cover more than `data`.
pub fn gather_literals(data: &[u8], sequences: &[Sequence], literals: &mut Vec<u8>) {
    let mut rest = data;
    for sequence in sequences {
        let (count, end) =
            (sequence.literals as usize, literals.len() + sequence.literals as usize);
        match rest.first_chunk::<LITERAL_MOVE_LEN>() {
            Some(chunk) if count <= chunk.len() => literals.extend_from_slice(chunk),
            _ => literals.extend_from_slice(&rest[..count]),
        }
        literals.truncate(end);
        rest = &rest[count + sequence.len as usize..];
    }
}

/// Writes `sequences` to `output` from `start` on, then the `literals` that they leave over,
/// and returns where that ends. The bytes after it may have changed too.
///
/// # Errors
/// If a copy starts before `output` does, if the literals run out, or if `output` is too short.
#[inline]
pub fn execute(
    sequences: impl IntoIterator<Item = Sequence>,
    literals: &[u8],
    output: &mut [u8],
    start: usize,
) -> Result<usize> {
    execute_with_isa(sequences, literals, output, start, Isa::best())
}

/// [`execute`] on `isa`.
///
/// # Errors
/// As for [`execute`].
#[inline]
pub fn execute_with_isa(
    sequences: impl IntoIterator<Item = Sequence>,
    literals: &[u8],
    output: &mut [u8],
    start: usize,
    isa: Isa,
) -> Result<usize> {
    dispatch(isa, Execute { sequences: sequences.into_iter(), literals, output, start })
}

struct Execute<'a, I> {
    sequences: I,
    literals: &'a [u8],
    output: &'a mut [u8],
    start: usize,
}

impl<I: Iterator<Item = Sequence>> Kernel for Execute<'_, I> {
    type Output = Result<usize>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Result<usize> {
        let Self { mut sequences, mut literals, output, start: mut at } = self;
        let mut unusual = sequences.next();
        while let Some(Sequence { literals: count, len, distance }) = unusual {
            put_literals(literals, count as usize, output.get_mut(at..).ok_or_else(no_room)?)?;
            (literals, at) = (&literals[count as usize..], at + count as usize);
            copy_match(output, at, distance as usize, len as usize)?;
            at += len as usize;
            unusual = execute_short(&mut sequences, &mut literals, output, &mut at);
        }
        put_literals(literals, literals.len(), output.get_mut(at..).ok_or_else(no_room)?)?;
        Ok(at + literals.len())
    }
}

/// Executes sequences while each takes just two moves, and returns the first that does not.
#[inline(always)]
fn execute_short(
    sequences: &mut impl Iterator<Item = Sequence>,
    literals: &mut &[u8],
    output: &mut [u8],
    at: &mut usize,
) -> Option<Sequence> {
    loop {
        let sequence = sequences.next()?;
        let (count, len) = (sequence.literals as usize, sequence.len as usize);
        let distance = sequence.distance as usize;
        // The mask shows the compiler that no later sum overflows.
        let start = *at & usize::MAX >> 1;
        // With 32 bits a huge count can wrap this one, but the sum is then not used.
        let middle = start.wrapping_add(count);
        if let Some(chunk) = literals.first_chunk::<LITERAL_MOVE_LEN>()
            && count <= LITERAL_MOVE_LEN
            && len <= distance.min(MOVE_LEN)
            && distance <= middle
            && let Some(reach) = output.get_mut(..middle + MOVE_LEN)
        {
            reach[start..start + LITERAL_MOVE_LEN].copy_from_slice(chunk);
            let copied = *reach[middle - distance..]
                .first_chunk::<MOVE_LEN>()
                .expect("it is before the end");
            reach[middle..].copy_from_slice(&copied);
            (*literals, *at) = (&literals[count..], middle + len);
        } else {
            return Some(sequence);
        }
    }
}

#[inline(always)]
fn put_literals(literals: &[u8], count: usize, room: &mut [u8]) -> Result<()> {
    if count <= 2 * MOVE_LEN
        && let (Some(chunk), Some(room)) =
            (literals.first_chunk::<{ 2 * MOVE_LEN }>(), room.first_chunk_mut())
    {
        *room = *chunk;
        return Ok(());
    }
    put_literals_exactly(literals, count, room)
}

#[cold]
fn put_literals_exactly(literals: &[u8], count: usize, room: &mut [u8]) -> Result<()> {
    let literals = literals.get(..count).ok_or_else(|| Error::corrupt("the literals run out"))?;
    room.get_mut(..count).ok_or_else(no_room)?.copy_from_slice(literals);
    Ok(())
}

/// Puts at `at` the `len` bytes that start `distance` before it, which may be among those that
/// it puts. Up to 32 bytes after them may change too.
///
/// # Errors
/// If the copy starts before `output` does or at `at` itself, or ends beyond `output`.
#[inline(always)]
pub fn copy_match(output: &mut [u8], at: usize, distance: usize, len: usize) -> Result<()> {
    if let Some(last) = output.len().checked_sub(MOVE_LEN)
        && at <= last
        && let Some(from) = at.checked_sub(distance)
    {
        if len <= MOVE_LEN && len <= distance {
            move_chunk(output, from, at);
            return Ok(());
        }
        if distance >= MOVE_LEN && len <= last - at {
            let reach = &mut output[from..at + len + MOVE_LEN];
            let mut to = distance;
            while to < reach.len() - MOVE_LEN {
                move_chunk(reach, to - distance, to);
                to += MOVE_LEN;
            }
            return Ok(());
        }
        if distance == 1 && len <= (last - at).min(LONG_RUN) {
            let chunk = [output[from]; MOVE_LEN];
            output[at..at + len + MOVE_LEN].as_chunks_mut().0.fill(chunk);
            return Ok(());
        }
    }
    copy_near(output, at, distance, len)
}

#[inline(always)]
fn move_chunk(output: &mut [u8], from: usize, to: usize) {
    let chunk: [u8; MOVE_LEN] = output[from..from + MOVE_LEN].try_into().expect("it is as long");
    output[to..to + MOVE_LEN].copy_from_slice(&chunk);
}

/// A copy from close by or near the end, or a wrong one.
#[cold]
#[inline(never)]
fn copy_near(output: &mut [u8], at: usize, distance: usize, len: usize) -> Result<()> {
    let Some(spare) = output.len().checked_sub(at).and_then(|room| room.checked_sub(len)) else {
        return Err(no_room());
    };
    if len > 0 && !(1..=at).contains(&distance) {
        return Err(Error::corrupt("a copy starts before the start of the output"));
    }
    if len > 0 && distance == 1 {
        let byte = output[at - 1];
        output[at..at + len].fill(byte);
        return Ok(());
    }
    // Each move takes all the periods that there are so far.
    let (from, mut done) = (at.wrapping_sub(distance), 0);
    while done < len {
        let known = distance + done;
        if known <= MOVE_LEN && spare >= MOVE_LEN {
            move_chunk(output, from, at + done);
        } else {
            output.copy_within(from..from + known.min(len - done), at + done);
        }
        done += known;
    }
    Ok(())
}

#[cold]
fn no_room() -> Error {
    Error::new(ErrorKind::OutputLimit, "the sequences are longer than the output")
}
