//! Jobs go in, run on any thread, and come out in order.
//!
//! The caller's thread does all the I/O. When it would wait for a job it runs one
//! itself, so it needs no help to finish, and a busy pool cannot deadlock it.

#[cfg_attr(feature = "rayon", path = "parallel.rs")]
#[cfg_attr(not(feature = "rayon"), path = "serial.rs")]
mod chosen;

pub(crate) use chosen::Pipeline;
#[cfg(feature = "std")]
pub(crate) use chosen::Spawner;
#[cfg(feature = "frame")]
pub(crate) use chosen::scope;

use crate::Result;

/// One thread's working memory.
pub(crate) trait Worker: Send + 'static {
    /// What each is made from.
    type Setup: Copy + Send + Sync;

    fn with_setup(setup: Self::Setup) -> Self;
}

/// A block's worth of work.
pub(crate) trait Job: Send {
    type Worker: Worker;

    /// What becomes of the job, buffers included.
    type Done: Send;

    /// How many may be in flight for each thread. Three keep the others busy while
    /// the caller's thread is on a job of its own.
    #[cfg(feature = "rayon")]
    const PER_THREAD: usize = 3;

    /// The bytes of data that the job holds or will make.
    #[cfg_attr(not(feature = "rayon"), allow(dead_code))]
    fn weight(&self) -> usize;

    fn run(self, worker: &mut Self::Worker) -> Result<Self::Done>;
}
