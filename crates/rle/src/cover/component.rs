//! One component, whose cover and lower bound close in on each other.

use alloc::vec::Vec;

use super::budget::Meter;
use super::problem::Problem;
use super::relax::relax;
use super::round::{dive, round};
use super::search::{Outcome, search};

/// The sweeps of the relaxation, for each unit of a turn's effort.
const ROOT_SWEEPS: usize = 128;

/// The work of branch and bound for each unit of effort, in passes over the component.
const SEARCH_PASSES: u64 = 4096;

/// Effort doubles this often, which keeps the products of the above in range.
const LAST_DOUBLING: u32 = 24;

pub(super) struct Component {
    problem: Problem,
    cover: Vec<u32>,
    floor: usize,
    turns: u32,
    nodes: u64,
}

impl Component {
    pub(super) fn new(problem: Problem, meter: &mut Meter) -> Self {
        Self { cover: round(&problem, meter), problem, floor: 1, turns: 0, nodes: 0 }
    }

    /// The names of the best cover so far.
    pub(super) fn cover(&self) -> &[u32] {
        &self.cover
    }

    /// The best lower bound so far.
    pub(super) fn floor(&self) -> usize {
        self.floor
    }

    pub(super) fn nodes(&self) -> u64 {
        self.nodes
    }

    pub(super) fn is_open(&self) -> bool {
        self.floor < self.cover.len()
    }

    /// Works on both ends, for longer than in any turn before.
    pub(super) fn take_turn(&mut self, meter: &mut Meter) {
        let effort = 1 << self.turns.min(LAST_DOUBLING);
        self.turns += 1;
        let bound = relax(&mut self.problem, self.cover.len(), ROOT_SWEEPS * effort, meter);
        self.floor = self.floor.max(bound.rectangles());
        self.offer(round(&self.problem, meter));
        if self.is_open() {
            self.offer(dive(&self.problem, meter));
        }
        // There is no branching in the first turn, so that every component soon has a good cover.
        let passes = SEARCH_PASSES * (effort as u64 - 1);
        meter.lend(passes * self.problem.size() as u64, |meter| self.branch(meter));
    }

    fn branch(&mut self, meter: &mut Meter) {
        while self.is_open() && !meter.is_spent() {
            // A high cutoff finds better covers, and a low one is sooner proven out of reach.
            let cutoff =
                if self.turns.is_multiple_of(2) { self.cover.len() } else { self.floor + 1 };
            let Outcome { cover, is_exhaustive, nodes } = search(&self.problem, cutoff, meter);
            self.nodes += nodes;
            if let Some(cover) = cover {
                self.offer(cover);
            }
            if !is_exhaustive {
                return;
            }
            self.floor = cutoff.min(self.cover.len());
        }
    }

    fn offer(&mut self, cover: Vec<u32>) {
        if cover.len() < self.cover.len() {
            self.cover = cover;
        }
    }
}
