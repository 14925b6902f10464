//! The pipeline on rayon.

use std::boxed::Box;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::vec::Vec;

use super::{Job, Worker};
use crate::{Result, Threads};

/// Jobs beyond one for each thread are queued only while they hold less than this for each.
const BYTES_PER_THREAD: usize = 8 << 20;

/// Starts helpers for jobs that live for `'scope`.
pub(crate) enum Spawner<'a, 'scope> {
    #[cfg_attr(not(feature = "frame"), allow(dead_code))]
    Scoped(&'a rayon::Scope<'scope>),
    Unscoped(fn(Task<'scope>)),
}

type Setup<J> = <<J as Job>::Worker as Worker>::Setup;

type Task<'scope> = Box<dyn FnOnce() + Send + 'scope>;

impl Spawner<'static, 'static> {
    /// For jobs that own their data.
    pub(crate) const DETACHED: Self = Self::Unscoped(rayon::spawn);
}

/// Runs `work`, whose jobs may borrow.
#[cfg(feature = "frame")]
pub(crate) fn scope<'scope, T>(
    threads: Threads,
    work: impl FnOnce(&Spawner<'_, 'scope>) -> T,
) -> T {
    if threads == Threads::ONE {
        // No helper is ever started, so the pool need not be either.
        return work(&Spawner::Unscoped(|task| task()));
    }
    rayon::in_place_scope(|scope| work(&Spawner::Scoped(scope)))
}

pub(crate) struct Pipeline<J: Job> {
    shared: Arc<Shared<J>>,
    threads: usize,
    /// The weight of each job that has been pushed and not popped.
    in_flight: VecDeque<usize>,
}

struct Shared<J: Job> {
    setup: Setup<J>,
    state: Mutex<State<J>>,
    job_done: Condvar,
}

struct State<J: Job> {
    waiting: VecDeque<J>,
    /// A slot for each job that has been started and not popped, the oldest first.
    started: VecDeque<Option<std::thread::Result<Result<J::Done>>>>,
    popped: usize,
    helpers: usize,
    idle_workers: Vec<J::Worker>,
}

impl<J: Job> Pipeline<J> {
    pub(crate) fn new(setup: Setup<J>, threads: Threads, idle_workers: Vec<J::Worker>) -> Self {
        let threads = match threads {
            Threads::ONE => 1,
            Threads(most) => most.min(rayon::current_num_threads()),
        };
        let (waiting, started) = Default::default();
        let state = Mutex::new(State { waiting, started, popped: 0, helpers: 0, idle_workers });
        let shared = Arc::new(Shared { setup, state, job_done: Condvar::new() });
        Self { shared, threads, in_flight: VecDeque::new() }
    }

    /// Whether another job would only take memory.
    pub(crate) fn is_full(&self) -> bool {
        let jobs = self.in_flight.len();
        let is_heavy = || self.in_flight.iter().sum::<usize>() / self.threads >= BYTES_PER_THREAD;
        jobs >= self.threads
            && (self.threads == 1 || jobs >= J::PER_THREAD * self.threads || is_heavy())
    }

    pub(crate) fn push<'scope>(&mut self, job: J, spawner: &Spawner<'_, 'scope>)
    where
        J: 'scope,
    {
        self.in_flight.push_back(job.weight());
        let mut state = self.shared.lock();
        state.waiting.push_back(job);
        // The caller counts as a thread, and can take a lone job itself.
        if state.helpers + 1 >= self.threads.min(self.in_flight.len()) {
            return;
        }
        state.helpers += 1;
        drop(state);
        let shared = Arc::clone(&self.shared);
        match spawner {
            Spawner::Scoped(scope) => scope.spawn(move |_| shared.help()),
            Spawner::Unscoped(spawn) => spawn(Box::new(move || shared.help())),
        }
    }

    /// The result of the oldest job, if there is one.
    pub(crate) fn pop(&mut self) -> Option<Result<J::Done>> {
        self.in_flight.pop_front()?;
        let mut state = self.shared.lock();
        loop {
            if let Some(outcome) = state.started.front_mut().and_then(Option::take) {
                state.started.pop_front();
                state.popped += 1;
                return Some(outcome.unwrap_or_else(|panic| resume_unwind(panic)));
            }
            state = match state.waiting.pop_front() {
                Some(job) => self.shared.run(job, state),
                None => self.shared.job_done.wait(state).unwrap_or_else(PoisonError::into_inner),
            };
        }
    }

    /// The workers with their working memory, for the next pipeline.
    #[cfg(feature = "frame")]
    pub(crate) fn take_workers(&mut self) -> Vec<J::Worker> {
        std::mem::take(&mut self.shared.lock().idle_workers)
    }
}

impl<J: Job> Drop for Pipeline<J> {
    fn drop(&mut self) {
        self.shared.lock().waiting.clear();
    }
}

impl<J: Job> Shared<J> {
    fn lock(&self) -> MutexGuard<'_, State<J>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn help(&self) {
        let mut state = self.lock();
        while let Some(job) = state.waiting.pop_front() {
            state = self.run(job, state);
            self.job_done.notify_one();
        }
        state.helpers -= 1;
    }

    /// Runs `job` with the lock released.
    fn run<'a>(&'a self, job: J, mut state: MutexGuard<'a, State<J>>) -> MutexGuard<'a, State<J>> {
        let number = state.popped + state.started.len();
        state.started.push_back(None);
        let mut worker = state.idle_workers.pop().unwrap_or_else(|| Worker::with_setup(self.setup));
        drop(state);

        // A bug in a codec must reach the caller, who would otherwise wait for ever.
        let outcome = catch_unwind(AssertUnwindSafe(|| job.run(&mut worker)));

        let mut state = self.lock();
        let slot = number - state.popped;
        state.started[slot] = Some(outcome);
        state.idle_workers.push(worker);
        state
    }
}
