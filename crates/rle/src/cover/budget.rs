//! How long a search may go on.

/// The work that a search may do.
///
/// A unit is about one look at one pixel of one rectangle, and takes a few nanoseconds. No clock
/// is read, so the same budget gives the same cover on every machine. A few passes over the bitmap
/// and the greedy cover are free, so even a budget of 0 gives a cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Budget(u64);

impl Budget {
    /// Allows `units` of work.
    pub const fn new(units: u64) -> Self {
        Self(units)
    }

    /// The units of work allowed.
    pub const fn get(self) -> u64 {
        self.0
    }
}

/// 2^30 units, which last a few seconds.
impl Default for Budget {
    fn default() -> Self {
        Self(1 << 30)
    }
}

/// Counts work against a limit.
pub(super) struct Meter {
    spent: u64,
    limit: u64,
}

impl Meter {
    pub(super) fn new(budget: Budget) -> Self {
        Self { spent: 0, limit: budget.0 }
    }

    pub(super) fn charge(&mut self, units: usize) {
        self.spent += units as u64;
    }

    /// Runs `task` with no more than `allowance` of what is left.
    pub(super) fn lend<T>(&mut self, allowance: u64, task: impl FnOnce(&mut Self) -> T) -> T {
        let limit = self.limit.min(self.spent.saturating_add(allowance));
        let mut lent = Self { spent: self.spent, limit };
        let result = task(&mut lent);
        self.spent = lent.spent;
        result
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent
    }

    pub(super) fn is_spent(&self) -> bool {
        self.spent >= self.limit
    }
}
