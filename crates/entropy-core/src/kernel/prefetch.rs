//! Fetching memory for a later pass while the present one works in the cache.

/// Asks for the cache line at `address`, which need not be valid. Without `simd` it does nothing.
#[inline(always)]
pub fn prefetch<T>(_address: *const T) {
    #[cfg(x86_simd)]
    super::x86::prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
    #[cfg(neon_simd)]
    super::neon::prefetch::<1>(_address.cast());
}

/// Walks over some memory in a given number of steps, and prefetches at each.
#[derive(Clone, Copy, Debug)]
pub struct Prefetcher {
    address: *const u8,
    stride: usize,
}

impl Prefetcher {
    /// Covers `bytes` in about `steps` calls of [`step`](Self::step), or as much of
    /// them as that many cache lines hold.
    pub fn new(bytes: &[u8], steps: usize) -> Self {
        const CACHE_LINE: usize = 64;
        // An empty slice's address may be unmapped, and each prefetch of it a page walk.
        let address = if bytes.is_empty() { &0 } else { bytes.as_ptr() };
        Self { address, stride: bytes.len().div_ceil(steps.max(1)).min(CACHE_LINE) }
    }

    /// The walk for the next `steps`, which this one then leaves out.
    #[must_use]
    pub fn take(&mut self, steps: usize) -> Self {
        let taken = *self;
        self.address = self.address.wrapping_add(steps * self.stride);
        taken
    }

    /// Prefetches, and moves on.
    #[inline(always)]
    pub fn step(&mut self) {
        // Into the second-level cache only, since the present pass needs the first.
        #[cfg(x86_simd)]
        super::x86::prefetch::<{ core::arch::x86_64::_MM_HINT_T1 }>(self.address);
        #[cfg(neon_simd)]
        super::neon::prefetch::<2>(self.address);
        self.address = self.address.wrapping_add(self.stride);
    }
}
