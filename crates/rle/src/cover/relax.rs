//! Lower bounds, from the relaxation in which a cover may take a share of a rectangle.
//!
//! Put any price of 0 or more on each pixel, and call 1 less the prices in a rectangle its
//! *margin*. A cover pays for each pixel at least once, so its size is at least the sum of all
//! prices plus the margins of its rectangles, and so at least the prices plus all negative margins.
//! That holds for any prices: rounding in the search for good ones can weaken a bound but never
//! falsify it.
//!
//! Good prices come from the method of multipliers. A sweep moves each share towards the
//! rectangles that are worth their cost, and then raises the prices of pixels that lack cover.

use alloc::vec::Vec;

use super::budget::Meter;
use super::problem::Problem;

/// Shares and prices are in fixed point, so that all machines agree.
pub(super) const ONE: i32 = 1 << 20;

/// A sweep changes a price by the pixel's lack of cover, shifted right by this.
const STEP_SHIFT: u32 = 2;

const SWEEPS_PER_CHECK: usize = 8;

/// A bound this near to the best possible is not worth more sweeps.
const CLOSE_ENOUGH: i64 = ONE as i64 / 16;

/// A lower bound on the size of a cover, in fixed point.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Bound(i64);

impl Bound {
    /// What the prices of `problem` prove.
    pub(super) fn of(problem: &Problem) -> Self {
        Self(total(&problem.prices) + margins(problem).map(|margin| margin.min(0)).sum::<i64>())
    }

    /// The bound for covers that take a rectangle whose `margin` is positive, or lack one whose
    /// margin is negative.
    pub(super) fn against(self, margin: i64) -> Self {
        Self(self.0 + margin.abs())
    }

    /// The bound in whole rectangles.
    pub(super) fn rectangles(self) -> usize {
        self.0.max(0).cast_unsigned().div_ceil(ONE as u64) as usize
    }
}

/// Each rectangle's cost, less the prices in it.
pub(super) fn margins(problem: &Problem) -> impl Iterator<Item = i64> {
    problem.pixels_in.iter().map(|pixels| one_less(pixels, &problem.prices))
}

/// 1, less the `values` at `indices`.
fn one_less(indices: &[u32], values: &[i32]) -> i64 {
    i64::from(ONE) - indices.iter().map(|&index| i64::from(values[index as usize])).sum::<i64>()
}

fn total(values: &[i32]) -> i64 {
    values.iter().copied().map(i64::from).sum()
}

/// Improves the shares and prices until they prove `goal`, can prove no more, or have had
/// `sweeps`. It leaves the best prices, and returns their bound.
pub(super) fn relax(problem: &mut Problem, goal: usize, sweeps: usize, meter: &mut Meter) -> Bound {
    let (mut best, mut best_prices) = (Bound::of(problem), problem.prices.clone());
    meter.charge(2 * problem.size());
    let mut lacks: Vec<i64> =
        problem.rectangles_on.iter().map(|on| one_less(on, &problem.shares)).collect();
    for _ in 0..sweeps / SWEEPS_PER_CHECK {
        if best.rectangles() >= goal || meter.is_spent() {
            break;
        }
        (0..SWEEPS_PER_CHECK).for_each(|_| sweep(problem, &mut lacks));
        meter.charge((SWEEPS_PER_CHECK + 1) * problem.size());
        let bound = Bound::of(problem);
        if bound >= best {
            best = bound;
            best_prices.copy_from_slice(&problem.prices);
        }
        // Shares that are made up to a fractional cover show the most that prices can prove.
        let ceiling = total(&problem.shares) + lacks.iter().map(|&lack| lack.max(0)).sum::<i64>();
        if ceiling - best.0 < CLOSE_ENOUGH {
            break;
        }
    }
    problem.prices = best_prices;
    best
}

/// `lacks` has, for each pixel, 1 less the shares on it.
fn sweep(problem: &mut Problem, lacks: &mut [i64]) {
    let next_price = |price: i32, lack: i64| (i64::from(price) + (lack >> STEP_SHIFT)).max(0);
    for (pixels, share) in problem.pixels_in.iter().zip(&mut problem.shares) {
        let price_of =
            |&pixel: &u32| next_price(problem.prices[pixel as usize], lacks[pixel as usize]);
        let profit = pixels.iter().map(price_of).sum::<i64>() - i64::from(ONE);
        if (profit <= 0 && *share == 0) || (profit >= 0 && *share == ONE) {
            continue;
        }
        let step = (profit << STEP_SHIFT) / pixels.len() as i64;
        let change = step.clamp((-*share).into(), (ONE - *share).into());
        *share += change as i32;
        pixels.iter().for_each(|&pixel| lacks[pixel as usize] -= change);
    }
    for (price, &lack) in problem.prices.iter_mut().zip(&*lacks) {
        *price = next_price(*price, lack).min(ONE.into()) as i32;
    }
}
