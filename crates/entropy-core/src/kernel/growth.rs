//! Growing a decoder's output. A few bytes can stand for more than the machine has, so a lack of
//! memory is an error and no abort.

use alloc::format;
use alloc::vec::Vec;

use crate::{Error, ErrorKind, Result};

/// Makes room for `more` items, and returns that number.
///
/// # Errors
/// [`ErrorKind::OutOfMemory`] if the allocator refuses.
#[inline]
pub fn reserve<T>(output: &mut Vec<T>, more: u64) -> Result<usize> {
    let fitting = usize::try_from(more).ok().filter(|&more| output.try_reserve(more).is_ok());
    fitting.ok_or_else(|| out_of_memory(more.saturating_add(output.len() as u64)))
}

#[cold]
fn out_of_memory(len: u64) -> Error {
    let message = format!("there is not enough memory for an output of length {len}");
    Error::new(ErrorKind::OutOfMemory, message)
}
