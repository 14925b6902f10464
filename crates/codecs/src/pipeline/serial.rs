//! The pipeline without threads: a job runs when its result is asked for.

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::marker::PhantomData;

use super::{Job, Worker};
use crate::{Result, Threads};

pub(crate) struct Spawner<'a, 'scope>(PhantomData<(&'a (), &'scope ())>);

#[cfg(feature = "std")]
impl Spawner<'static, 'static> {
    pub(crate) const DETACHED: Self = Self(PhantomData);
}

#[cfg(feature = "frame")]
pub(crate) fn scope<'scope, T>(_: Threads, work: impl FnOnce(&Spawner<'_, 'scope>) -> T) -> T {
    work(&Spawner(PhantomData))
}

pub(crate) struct Pipeline<J: Job> {
    jobs: VecDeque<J>,
    /// One, until it is taken.
    workers: Vec<J::Worker>,
}

impl<J: Job> Pipeline<J> {
    pub(crate) fn new(
        setup: <J::Worker as Worker>::Setup,
        _: Threads,
        mut workers: Vec<J::Worker>,
    ) -> Self {
        workers.resize_with(1, || Worker::with_setup(setup));
        Self { jobs: VecDeque::new(), workers }
    }

    pub(crate) fn is_full(&self) -> bool {
        !self.jobs.is_empty()
    }

    pub(crate) fn push(&mut self, job: J, _: &Spawner<'_, '_>) {
        self.jobs.push_back(job);
    }

    pub(crate) fn pop(&mut self) -> Option<Result<J::Done>> {
        Some(self.jobs.pop_front()?.run(self.workers.first_mut()?))
    }

    #[cfg(feature = "frame")]
    pub(crate) fn take_workers(&mut self) -> Vec<J::Worker> {
        core::mem::take(&mut self.workers)
    }
}
