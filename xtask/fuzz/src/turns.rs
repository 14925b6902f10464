//! Sharing the time between codecs whose speeds differ a thousandfold.

use std::collections::BTreeMap;
use std::env;
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

/// How far one may get ahead, so that a corpus is loaded whole and a single input always runs.
const LEAD: Duration = Duration::from_secs(1);

/// Runs `test`, unless `name` has had twice its share of the time, or `CODECS` leaves it out.
pub fn in_turn(name: &'static str, test: impl FnOnce()) {
    static CHOSEN: LazyLock<Option<String>> = LazyLock::new(|| env::var("CODECS").ok());
    static SPENT: Mutex<BTreeMap<&str, Duration>> = Mutex::new(BTreeMap::new());
    if CHOSEN.as_ref().is_some_and(|names| names.split(',').all(|chosen| chosen != name)) {
        return;
    }
    let mut spent = SPENT.lock().unwrap();
    let share = spent.values().sum::<Duration>() / spent.len().max(1) as u32;
    let own = spent.entry(name).or_default();
    if *own <= 2 * share + LEAD {
        let start = Instant::now();
        test();
        *own += start.elapsed();
    }
}
