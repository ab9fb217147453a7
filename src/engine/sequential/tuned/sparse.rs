//! While few steps are effective: the vector lanes scan for those that pass a [`Sieve`].
//!
//! Steps that pass are gathered before any is taken, so that their cache misses overlap. One of them
//! may widen the sieve. Steps that were passed over could then pass, so the scan starts again there.

use std::ops::Range;
use std::thread;

use super::sieve::Sieve;
use super::{PREFETCH_FROM, Pairs, Run, take_in_order};
use crate::model::{Encounter, Step};

/// The most steps that one thread gathers at a time.
const BATCH: usize = 64;
/// Scanning this many steps takes far longer than starting a thread.
const WORTH_SHARING: u64 = 1 << 17;

pub(super) fn take(
    pairs: &Pairs,
    mut steps: Range<u64>,
    sieve: &mut Sieve,
    has_second_thread: bool,
    run: &mut Run<'_>,
) {
    let most = if run.configuration.n() >= PREFETCH_FROM { BATCH } else { 1 };
    let (mut batch, mut size) = (Vec::with_capacity(most), 1);
    while !steps.is_empty() {
        // A scan that reaches no further than the last widening lies behind wastes at most half its work.
        let reach = (steps.start - sieve.widened_at).min(steps.end - steps.start);
        batch.clear();
        if has_second_thread && reach >= WORTH_SHARING {
            gather_on_two_threads(pairs, steps.start..steps.start + reach, sieve, &mut batch);
            steps.start += reach;
        } else {
            steps.start = gather(pairs, steps.clone(), sieve, size, &mut batch);
            size = (2 * size).min(most);
        }
        if let Some(step) = take_in_order(&batch, |it| it, run, |interaction| !sieve.follow(interaction)) {
            (steps.start, size, sieve.widened_at) = (step.0 + 1, 1, step.0);
        }
    }
}

/// Adds the steps that pass, until the batch has `most` or a few more. Returns the first step that it has not looked at.
fn gather(
    pairs: &Pairs,
    mut steps: Range<u64>,
    sieve: &Sieve,
    most: usize,
    batch: &mut Vec<Encounter>,
) -> u64 {
    while batch.len() < most && !steps.is_empty() {
        let window = pairs.lanes.scan(&pairs.uniform, steps.clone(), &sieve.marks, sieve.need);
        let encounters = window.steps().map(|step| pairs.uniform.encounter(Step(step)));
        batch.extend(encounters.filter(|pair| sieve.marks.pass(pair.u, pair.v, sieve.need)));
        steps.start = window.end;
    }
    steps.start
}

/// Each thread scans one half. If a second cannot be started, this one scans both.
fn gather_on_two_threads(pairs: &Pairs, steps: Range<u64>, sieve: &Sieve, batch: &mut Vec<Encounter>) {
    let middle = steps.start.midpoint(steps.end);
    let second_half = || {
        let mut found = Vec::new();
        gather(pairs, middle..steps.end, sieve, usize::MAX, &mut found);
        found
    };
    thread::scope(|scope| {
        let helper = thread::Builder::new().spawn_scoped(scope, second_half);
        gather(pairs, steps.start..middle, sieve, usize::MAX, batch);
        batch.extend(helper.ok().and_then(|helper| helper.join().ok()).unwrap_or_else(second_half));
    });
}
